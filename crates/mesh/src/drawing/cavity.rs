//! What a new vertex would be joined to.

use spade::Triangulation;
use spade::handles::{FixedFaceHandle, InnerTag};

use super::scaffold::{Face, Scaffold};
use crate::Vector;

/// The triangles whose circumcircles hold a point, as far as they can be reached without crossing a segment.
#[derive(Default)]
pub struct Cavity {
    faces: Vec<FixedFaceHandle<InnerTag>>,
    /// The distance to the nearest of their vertices.
    pub clearance: f64,
    /// The longest segment at their rim that the point is beyond or too near.
    pub crowded: Option<usize>,
}

pub fn corners(face: Face) -> [Vector; 3] {
    face.adjacent_edges().map(|link| link.from().data().at)
}

impl Cavity {
    /// `start` is one of the triangles. A straight segment is too near if it is seen under more than `widest`.
    pub fn explore(
        &mut self,
        scaffold: &Scaffold,
        start: FixedFaceHandle<InnerTag>,
        at: Vector,
        widest: f64,
    ) {
        self.faces.clear();
        self.faces.push(start);
        self.crowded = None;
        let (mut next, mut nearest) = (0, f64::INFINITY);
        while let Some(face) = self.faces.get(next) {
            next += 1;
            for link in scaffold.cdt.face(*face).adjacent_edges() {
                let (a, b) = (link.from().data().at - at, link.to().data().at - at);
                nearest = nearest.min(a.dot(a));
                if let Some((segment, _)) = scaffold.along(link) {
                    let own = &scaffold.segments[segment];
                    let bulges_here = own.bulge.first().is_some_and(|mean| (b - a).cross(*mean) > 0.0);
                    let is_crowded = a.cross(b) <= 0.0
                        || a.angle_to(b) > widest - if bulges_here { own.lean } else { 0.0 };
                    if is_crowded
                        && self.crowded.is_none_or(|other| scaffold.span(segment) > scaffold.span(other))
                    {
                        self.crowded = Some(segment);
                    }
                } else if let Some(beyond) =
                    link.rev().face().as_inner().filter(|face| !self.faces.contains(&face.fix()))
                {
                    let c = link.rev().next().to().data().at - at;
                    if a.dot(a) * c.cross(b) + c.dot(c) * b.cross(a) + b.dot(b) * a.cross(c) > 0.0 {
                        self.faces.push(beyond.fix());
                    }
                }
            }
        }
        self.clearance = nearest.sqrt();
    }
}
