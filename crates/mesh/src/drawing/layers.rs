//! Which shape is on top.

use super::Drawing;
use crate::boxes::{Bounds, Boxes};
use crate::{Outline, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Zone {
    Outside,
    /// Meshed or a hole.
    Region(usize),
}

/// An outline that runs along a piece, and the side on which it has its inside.
#[derive(Clone, Copy)]
pub struct Owner {
    pub outline: usize,
    pub is_left: bool,
}

/// The outlines: the domain is 0, and the shapes follow.
pub struct Layers<'a> {
    drawing: Drawing<'a>,
    pub bounds: Vec<Bounds>,
    boxes: Boxes,
}

impl<'a> Layers<'a> {
    pub fn new(drawing: &Drawing<'a>) -> Self {
        let outlines = std::iter::once(drawing.domain).chain(drawing.shapes.iter().map(|shape| &shape.0));
        let bounds: Vec<Bounds> = outlines.map(Outline::bounds).collect();
        Self { drawing: *drawing, boxes: Boxes::new(bounds.iter().copied()), bounds }
    }

    pub fn outline(&self, number: usize) -> &'a Outline {
        number.checked_sub(1).map_or(self.drawing.domain, |shape| &self.drawing.shapes[shape].0)
    }

    /// The zones to the left and right of a point that lies on the outlines of `owners`, and on no others.
    pub fn zones(&self, point: Vector, owners: &[Owner]) -> [Zone; 2] {
        let is_other = |number: &usize| owners.iter().all(|owner| owner.outline != *number);
        let near = self.boxes.meeting(Bounds::at(point)).filter(is_other);
        let around: Vec<usize> = near.filter(|number| self.outline(*number).contains(point)).collect();
        [true, false].map(|is_left| {
            let beside = owners.iter().filter(|owner| owner.is_left == is_left).map(|owner| owner.outline);
            let covering = beside.chain(around.iter().copied());
            match (covering.clone().min(), covering.max()) {
                (Some(0), Some(0)) => Zone::Region(self.drawing.background),
                (Some(0), Some(top)) => Zone::Region(self.drawing.shapes[top - 1].1),
                _ => Zone::Outside,
            }
        })
    }
}
