//! Splits segments until their chords neither cross nor cut off a vertex.

use job::Result;
use spade::{Intersection, LineIntersectionIterator, PositionInTriangulation, Triangulation};

use super::arrangement::too_fine;
use super::scaffold::{Role, Scaffold, Segment, point};
use crate::Vector;

/// The widest angle under which a vertex may see a chord of a meshed region.
const OBTUSE: f64 = 130.0_f64.to_radians();

impl Scaffold<'_> {
    /// Takes a segment's constraint away for now.
    fn lift(&mut self, segment: usize) {
        let [from, to] = self.segments[segment].ends;
        let link = self.cdt.get_edge_from_neighbors(from, to);
        if let Some(link) = link.filter(|link| self.along(*link).is_some_and(|along| along.0 == segment)) {
            self.cdt.remove_constraint_edge(link.as_undirected().fix());
            self.pending.push(segment);
        }
    }

    /// Splits at `t`, or in the middle, unless the segment is too short. Call `settle` next.
    pub fn split(&mut self, segment: usize, t: Option<f64>) -> Result<bool> {
        let Segment { piece, range: [from, to], ends, .. } = self.segments[segment];
        let t = t.unwrap_or(0.5 * (from + to));
        let at = match self.curve(segment) {
            curve if curve.is_line() => self.at(ends[0]).towards(self.at(ends[1]), (t - from) / (to - from)),
            curve => curve.position(t),
        };
        if ends.iter().any(|end| (at - self.at(*end)).length() < 0.25 * self.arrangement.tolerance) {
            return Ok(false);
        }
        self.lift(segment);
        // The triangulation would bend a constraint through a vertex that fell on it.
        if let PositionInTriangulation::OnEdge(link) = self.cdt.locate_with_hint(point(at), ends[0])
            && let Some((other, _)) = self.along(self.cdt.directed_edge(link))
        {
            self.lift(other);
        }
        let middle = self.insert(at, Role::OnCurve, Some(ends[0]))?;
        self.segments[segment] = self.segment(piece, [from, t], [ends[0], middle]);
        self.pending.push(self.segments.len());
        self.segments.push(self.segment(piece, [t, to], [middle, ends[1]]));
        let opposite: Vec<_> =
            self.cdt.vertex(middle).out_edges().filter_map(|link| self.along(link.next())).collect();
        self.suspects.extend(opposite.iter().map(|along| along.0));
        Ok(true)
    }

    /// The point of a segment that faces `other`, unless that is at an end.
    fn facing(&self, segment: usize, other: Vector) -> Option<f64> {
        let (curve, Segment { range, ends, .. }) = (self.curve(segment), &self.segments[segment]);
        curve.foot(other, *range).filter(|t| {
            let at = curve.position(*t);
            let room = (0.3 * (at - other).length()).max(self.arrangement.tolerance);
            ends.iter().all(|end| (at - self.at(*end)).length() > room)
        })
    }

    /// Makes a segment a constraint, or else splits it or the one in its way, whichever strays more from its chord.
    fn constrain(&mut self, segment: usize) -> Result<()> {
        let [from, to] = self.segments[segment].ends;
        let obstacle =
            LineIntersectionIterator::new_from_handles(&self.cdt, from, to).find_map(|met| match met {
                Intersection::VertexIntersection(vertex) => {
                    (![from, to].contains(&vertex.fix())).then_some(segment)
                }
                Intersection::EdgeIntersection(link) | Intersection::EdgeOverlap(link) => {
                    self.along(link).map(|along| along.0)
                }
            });
        let Some(other) = obstacle else {
            let [link] = self.cdt.try_add_constraint(from, to)[..] else {
                return Err(too_fine(self.at(from)));
            };
            *self.cdt.undirected_edge_data_mut(link.as_undirected()).data_mut() = segment;
            self.suspects.push(segment);
            return Ok(());
        };
        let (wider, closer) =
            if self.stray(other) > self.stray(segment) { (other, segment) } else { (segment, other) };
        let t = self.segments[closer].ends.iter().find_map(|end| self.facing(wider, self.at(*end)));
        self.pending.push(segment);
        if self.segments[wider].lean > 0.0 && self.split(wider, t)? {
            Ok(())
        } else {
            Err(too_fine(self.at(from)))
        }
    }

    /// Splits a segment that misses its curve, or has a vertex close beside it or between it and its curve.
    fn inspect(&mut self, segment: usize) -> Result<bool> {
        let Segment { ends: [from, to], lean, misfit, .. } = self.segments[segment];
        if misfit.is_some() {
            return self.split(segment, misfit);
        }
        let link = self.cdt.get_edge_from_neighbors(from, to).expect("a constraint is an edge");
        let intruder = [link, link.rev()].into_iter().find_map(|link| {
            let apex = link.next().to().data().at;
            let (first, second) = (self.at(from) - apex, self.at(to) - apex);
            let clear = std::f64::consts::PI - 2.0 * lean;
            let widest = || if self.region(link).is_some() { clear.min(OBTUSE) } else { clear };
            (first.dot(second) < 0.0 && first.angle_to(second).abs() > widest()).then_some(apex)
        });
        intruder.map_or(Ok(false), |apex| self.split(segment, self.facing(segment, apex)))
    }

    /// Works until every segment is a constraint, and those that were touched pass inspection.
    pub fn settle(&mut self) -> Result<()> {
        loop {
            if let Some(segment) = self.pending.pop() {
                self.constrain(segment)?;
            } else if let Some(segment) = self.suspects.pop() {
                self.inspect(segment)?;
            } else {
                return Ok(());
            }
        }
    }

    pub fn inspect_all(&mut self) -> Result<()> {
        self.suspects.extend(0..self.segments.len());
        self.settle()
    }
}
