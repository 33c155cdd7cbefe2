//! Delaunay refinement, after Ruppert and with Üngör's off-centers, that splits segments on their curves.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use job::Result;
use spade::Triangulation;
use spade::handles::{FixedFaceHandle, InnerTag};

use super::bending::MIN_JACOBIAN;
use super::cavity::{Cavity, corners};
use super::scaffold::{Face, Link, Role, Scaffold};
use crate::Vector;

/// The sine of the least angle, 20°.
const MIN_SINE: f64 = 0.342;
/// The height of an off-center over the shortest side, in lengths of that: its triangle has an angle of 22°.
const OFF_CENTER: f64 = 2.57;
/// The longest edge, relative to the region's size.
pub const OVERSIZE: f64 = 1.4;
/// The ratio of length to width from which a gap keeps stretched triangles.
const THIN: f64 = 55.0;
/// The widest angle under which a new vertex may see a segment.
const WIDEST: f64 = 120.0_f64.to_radians();

enum Remedy {
    Split(usize),
    /// If the point crowds a segment, that is split instead, unless it is shorter than `spare`.
    Insert {
        at: Vector,
        spare: f64,
    },
}

impl Scaffold<'_> {
    /// Refines until no triangle is folded, too large or too sharp, the finest first.
    pub fn improve(&mut self) -> Result<()> {
        let (mut cavity, mut queue) = (Cavity::default(), BinaryHeap::new());
        loop {
            let count = self.cdt.num_vertices();
            self.inspect_all()?;
            self.fresh.clear();
            let urgency = |scaffold: &Self, face: FixedFaceHandle<InnerTag>| {
                scaffold.judge(scaffold.cdt.face(face)).map(|(length, _)| Reverse((length.to_bits(), face)))
            };
            queue.extend(self.cdt.fixed_inner_faces().filter_map(|face| urgency(self, face)));
            while let Some(Reverse((length, face))) = queue.pop() {
                let verdict = self.judge(self.cdt.face(face)).filter(|verdict| verdict.0.to_bits() == length);
                let Some((_, remedy)) = verdict else { continue };
                self.apply(face, remedy, &mut cavity)?;
                let mut changed: Vec<_> =
                    self.fresh.iter().flat_map(|vertex| self.faces_at(*vertex)).collect();
                if !changed.is_empty() && !changed.contains(&face) {
                    changed.push(face);
                }
                queue.extend(changed.into_iter().filter_map(|face| urgency(self, face)));
                self.fresh.clear();
            }
            // Lifting and setting constraints also flips edges away from the new vertices.
            if self.cdt.num_vertices() == count {
                return Ok(());
            }
        }
    }

    fn apply(&mut self, face: FixedFaceHandle<InnerTag>, remedy: Remedy, cavity: &mut Cavity) -> Result<()> {
        let segment = match remedy {
            Remedy::Split(segment) => Some(segment),
            Remedy::Insert { at, spare } => {
                cavity.explore(self, face, at, WIDEST);
                let link = self.cdt.face(face).adjacent_edge();
                if let (None, Some(region)) = (cavity.crowded, self.region(link))
                    && cavity.clearance > self.arrangement.tolerance
                {
                    self.insert(at, Role::Free(region), Some(link.from().fix()))?;
                }
                cavity.crowded.filter(|segment| self.span(*segment) > spare)
            }
        };
        if let Some(segment) = segment {
            self.split(segment, None)?;
        }
        self.settle()
    }

    /// What a triangle needs, with the square of its shortest side.
    fn judge(&self, face: Face) -> Option<(f64, Remedy)> {
        let (links, points) = (face.adjacent_edges(), corners(face));
        let region = self.region(links[0])?;
        let chords = [0, 1, 2].map(|side| points[(side + 1) % 3] - points[side]);
        let squares = chords.map(|chord| chord.dot(chord));
        let short = (0..3).fold(0, |best, side| if squares[side] < squares[best] { side } else { best });
        let (base, [second, third]) = (chords[short], [1, 2].map(|step| (short + step) % 3));
        let area = base.cross(chords[second]);
        // The height of the circumcenter over the shortest side, in lengths of that.
        let height = -0.5 * chords[second].dot(chords[third]) / area.max(0.0);
        let insert = |spare: f64| Remedy::Insert {
            at: points[short] + base * 0.5 + base.left() * height.min(OFF_CENTER),
            spare,
        };
        let verdict = |remedy: Remedy| Some((squares[short], remedy));
        let along = links.map(|link| self.along(link).map(|along| along.0));
        let curved = along.into_iter().flatten().filter(|segment| !self.segments[*segment].bulge.is_empty());
        if let Some(widest) = curved.max_by(|a, b| self.stray(*a).total_cmp(&self.stray(*b)))
            && self.soundness(face) < MIN_JACOBIAN
        {
            // Two segments that continue each other need an edge between them.
            let is_ear = [[0, 1], [1, 2], [2, 0]]
                .into_iter()
                .any(|[a, b]| along[a].is_some() && along[b].is_some() && chords[a].dot(chords[b]) > 0.0);
            return verdict(if is_ear { insert(0.0) } else { Remedy::Split(widest) });
        }
        let is_sharp = area * area < MIN_SINE * MIN_SINE * squares[second] * squares[third]
            && !(along[second].is_some() && along[third].is_some())
            && ![second, third].iter().any(|side| self.spans_thin_gap(links[*side]));
        let longest = OVERSIZE * self.drawing.inside(region);
        let spare = match squares[second].max(squares[third]) > longest * longest {
            true => 0.0,
            // Halving a segment into parts shorter than the side that called for it might never end.
            false if is_sharp => 1.5 * squares[short].sqrt(),
            false => return None,
        };
        verdict(insert(spare))
    }

    /// Whether the triangle on a link lies between its segment and another that runs alongside, close for their sizes.
    fn spans_thin_gap(&self, link: Link) -> bool {
        let Some((segment, _)) = self.along(link) else { return false };
        let (apex, from, to) = (link.next().to(), link.from().data().at, link.to().data().at);
        let (direction, at) = ((to - from).unit(), apex.data().at);
        let width = direction.cross(at - from);
        // The apex may overhang an end by about the width.
        let overhang = direction.dot(from - at).max(direction.dot(at - to));
        let is_alongside = |other: Link| {
            let heading = (other.to().data().at - at).unit();
            self.along(other).is_some_and(|(other, _)| THIN * width < self.curve(other).size())
                && heading.cross(direction).abs() < 0.5
                && heading.dot(direction) * direction.dot(from.towards(to, 0.5) - at) >= 0.0
        };
        overhang < 1.5 * width
            && THIN * width < self.curve(segment).size()
            && apex.out_edges().any(is_alongside)
    }
}
