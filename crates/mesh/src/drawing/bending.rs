//! The curved triangle that a face stands for.

use std::borrow::Cow;

use super::cavity::corners;
use super::scaffold::{Face, Link, Scaffold};
use crate::patch::{Patch, Side};
use crate::{Vector, bulge};

/// The least Jacobian of a curved cell, relative to that of its chords.
pub const MIN_JACOBIAN: f64 = 0.35;

/// The least Jacobian of a triangle relative to that of its chords. It may fall linearly to 0 at the corner `tip`, as
/// it does in a cusp.
pub fn soundness(patch: &Patch, tip: Option<usize>) -> f64 {
    let straight = patch.chord(0).cross(patch.chord(1));
    if straight <= 0.0 {
        return 0.0;
    }
    let is_simple =
        patch.terms() <= 14 && patch.sides.iter().filter(|side| !side.bulge.is_empty()).count() < 2;
    let ratios = patch.lattice(if is_simple { 2 } else { 6 }).filter_map(|at| {
        let away = tip.map_or(1.0, |tip| [at.x + at.y, 1.0 - at.x, 1.0 - at.y][tip]);
        (away > 0.0).then(|| patch.jacobian(at) / (straight * away))
    });
    ratios.fold(f64::INFINITY, f64::min)
}

fn chord(link: Link) -> Vector {
    link.to().data().at - link.from().data().at
}

impl Scaffold<'_> {
    /// The bulge of a link, and whether it runs against that.
    pub fn bulge(&self, link: Link) -> (Cow<'_, [Vector]>, bool) {
        match self.along(link) {
            Some((segment, is_reversed)) => (Cow::Borrowed(&self.segments[segment].bulge), is_reversed),
            None => (Cow::Owned(self.bent_diagonal(link).unwrap_or_default()), false),
        }
    }

    /// In a thin curved layer, the diagonal between two facing segments takes the mean of their bulges. A straight
    /// one would limit them to the root of the layer's width.
    fn bent_diagonal(&self, link: Link) -> Option<Vec<Vector>> {
        let flank = |side: Link| {
            let (segment, is_reversed) = self.along(side)?;
            let segment = &self.segments[segment];
            let (diagonal, side) = (chord(link), chord(side));
            let is_close = diagonal.cross(side).abs() < 2.0 * segment.lean * diagonal.dot(side).abs();
            is_close.then_some((&segment.bulge, is_reversed))
        };
        // The left triangle's other sides run against the link, and the right one's with it.
        let ((left, is_left_along), (right, is_right_against)) =
            [(link.next(), link.rev().next()), (link.prev(), link.rev().prev())].into_iter().find_map(
                |(left, right)| {
                    Some((flank(left)?, flank(right)?))
                        .filter(|(left, right)| left.0[0].dot(right.0[0]) > 0.0)
                },
            )?;
        let mut mean = vec![Vector::default(); left.len().max(right.len())];
        for (terms, is_against) in [(left, !is_left_along), (right, is_right_against)] {
            let mut terms = terms.clone();
            if is_against {
                bulge::reverse(&mut terms);
            }
            mean.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term * 0.5);
        }
        Some(mean)
    }

    /// The `soundness` of a face. An acute corner between two segments may be the tip of a cusp.
    pub fn soundness(&self, face: Face) -> f64 {
        let ([a, b, c], links) = (corners(face), face.adjacent_edges());
        let bulges = links.map(|link| self.bulge(link));
        let mut patch = Patch { count: 3, corners: [a, b, c, Vector::default()], ..Patch::default() };
        for (side, (bulge, reversed)) in patch.sides.iter_mut().zip(&bulges) {
            *side = Side { bulge, reversed: *reversed };
        }
        let cosine = |corner: &usize| -chord(links[*corner]).unit().dot(chord(links[*corner].prev()).unit());
        let wedged = (0..3).filter(|corner| {
            links[*corner].is_constraint_edge() && links[*corner].prev().is_constraint_edge()
        });
        soundness(
            &patch,
            wedged.filter(|corner| cosine(corner) > 0.0).max_by(|a, b| cosine(a).total_cmp(&cosine(b))),
        )
    }
}
