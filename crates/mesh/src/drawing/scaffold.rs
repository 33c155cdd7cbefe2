//! A constrained Delaunay triangulation of the curves' chords, which are split until they neither cross nor cut off
//! a vertex.

use job::{Context, Result};
use spade::handles::{DirectedEdgeHandle, FaceHandle, FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{
    CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Intersection, LineIntersectionIterator, Point2,
    PositionInTriangulation, Triangulation,
};

use super::Drawing;
use super::arrangement::{Arrangement, too_fine};
use super::curve::Curve;
use crate::{Vector, bulge};

/// The widest angle under which a vertex may see a chord of a meshed region.
const OBTUSE: f64 = 130.0_f64.to_radians();

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    OnCurve,
    /// A corner of the box around everything.
    Frame,
    /// Asked for, within this region.
    Fixed(usize),
    Free(usize),
}

pub struct Site {
    pub at: Vector,
    pub role: Role,
}

pub fn point(at: Vector) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(at.x, at.y))
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        point(self.at)
    }
}

/// A constraint carries the number of its segment.
pub type Cdt = ConstrainedDelaunayTriangulation<Site, (), usize, ()>;
pub type Link<'a> = DirectedEdgeHandle<'a, Site, (), CdtEdge<usize>, ()>;
pub type Face<'a> = FaceHandle<'a, InnerTag, Site, (), CdtEdge<usize>, ()>;

/// A part of a piece, which is to be an edge.
pub struct Segment {
    pub piece: usize,
    pub range: [f64; 2],
    pub ends: [FixedVertexHandle; 2],
    pub bulge: Vec<Vector>,
    /// The greatest angle between the curve and its chord.
    pub lean: f64,
    /// Where it must be split to match its curve.
    misfit: Option<f64>,
}

pub struct Scaffold<'a> {
    pub context: &'a Context<'a>,
    pub drawing: &'a Drawing<'a>,
    pub arrangement: &'a Arrangement<'a>,
    pub cdt: Cdt,
    pub segments: Vec<Segment>,
    /// Segments that are not constraints yet.
    pending: Vec<usize>,
    /// Segments that may have a vertex too near.
    suspects: Vec<usize>,
    /// Vertices whose faces have not been judged.
    pub fresh: Vec<FixedVertexHandle>,
}

impl<'a> Scaffold<'a> {
    pub fn new(
        context: &'a Context,
        drawing: &'a Drawing,
        arrangement: &'a Arrangement,
        stops: &[Vec<f64>],
    ) -> Result<Self> {
        let mut sites: Vec<Site> = Vec::new();
        let mut add = |at: Vector, role: Role| {
            sites.push(Site { at, role });
            FixedVertexHandle::from_index(sites.len() - 1)
        };
        let frame = arrangement.bounds.widened(2.0 * arrangement.bounds.size());
        for at in [
            frame.low,
            Vector::new(frame.high.x, frame.low.y),
            frame.high,
            Vector::new(frame.low.x, frame.high.y),
        ] {
            add(at, Role::Frame);
        }
        for (vertex, region) in &arrangement.loose {
            add(arrangement.vertices[*vertex], Role::Fixed(*region));
        }
        let (mut handles, mut parts) = (vec![None; arrangement.vertices.len()], Vec::new());
        for (number, (piece, stops)) in arrangement.pieces.iter().zip(stops).enumerate() {
            let [mut from, end] = piece.ends.map(|end| {
                *handles[end].get_or_insert_with(|| add(arrangement.vertices[end], Role::OnCurve))
            });
            for (index, pair) in stops.windows(2).enumerate() {
                let is_last = index + 2 == stops.len();
                let to = if is_last {
                    end
                } else {
                    add(arrangement.curves[piece.curve].position(pair[1]), Role::OnCurve)
                };
                parts.push((number, [pair[0], pair[1]], [std::mem::replace(&mut from, to), to]));
            }
        }
        let (cdt, segments, [pending, suspects], fresh) =
            (Cdt::new(), Vec::new(), Default::default(), Vec::new());
        let mut scaffold = Self { context, drawing, arrangement, cdt, segments, pending, suspects, fresh };
        // Coarse to fine along the curves, since in their own order each vertex would flip the edges of all before it.
        let mut order: Vec<usize> = (0..sites.len()).collect();
        order[4..].sort_by_key(|index| std::cmp::Reverse(index.trailing_zeros()));
        let mut placed = vec![FixedVertexHandle::from_index(0); sites.len()];
        for index in order {
            let hint = scaffold.fresh.last().copied();
            placed[index] = scaffold.insert(sites[index].at, sites[index].role, hint)?;
        }
        for (piece, range, ends) in parts {
            let segment = scaffold.segment(piece, range, ends.map(|end| placed[end.index()]));
            scaffold.pending.push(scaffold.segments.len());
            scaffold.segments.push(segment);
        }
        scaffold.settle()?;
        Ok(scaffold)
    }

    pub fn at(&self, vertex: FixedVertexHandle) -> Vector {
        self.cdt.vertex(vertex).data().at
    }

    pub fn curve(&self, segment: usize) -> &'a Curve<'a> {
        &self.arrangement.curves[self.arrangement.pieces[self.segments[segment].piece].curve]
    }

    pub fn span(&self, segment: usize) -> f64 {
        let [from, to] = self.segments[segment].ends;
        (self.at(to) - self.at(from)).length()
    }

    /// The segment along a link, and whether that runs against it.
    pub fn along(&self, link: Link) -> Option<(usize, bool)> {
        let edge = link.as_undirected();
        let segment = edge.is_constraint_edge().then(|| *edge.data().data())?;
        Some((segment, self.segments[segment].ends[0] != link.from().fix()))
    }

    /// The meshed region to the left of a link, as told by its first vertex or the nearest segment round that.
    pub fn region(&self, mut link: Link) -> Option<usize> {
        match link.from().data().role {
            Role::Frame => None,
            Role::Fixed(region) | Role::Free(region) => Some(region),
            Role::OnCurve => loop {
                if let Some((segment, is_reversed)) = self.along(link) {
                    let zones = self.arrangement.pieces[self.segments[segment].piece].zones;
                    return self.drawing.meshed(zones[usize::from(is_reversed)]);
                }
                link = link.cw();
            },
        }
    }

    pub fn faces_at(&self, vertex: FixedVertexHandle) -> impl Iterator<Item = FixedFaceHandle<InnerTag>> {
        self.cdt.vertex(vertex).out_edges().filter_map(|link| link.face().as_inner()).map(|face| face.fix())
    }

    pub fn insert(
        &mut self,
        at: Vector,
        role: Role,
        hint: Option<FixedVertexHandle>,
    ) -> Result<FixedVertexHandle> {
        let count = self.cdt.num_vertices();
        if count.is_multiple_of(256) {
            self.drawing.admit(self.context, count as f64)?;
        }
        let vertex = match hint {
            Some(hint) => self.cdt.insert_with_hint(Site { at, role }, hint),
            None => self.cdt.insert(Site { at, role }),
        };
        let vertex = vertex.ok().filter(|_| self.cdt.num_vertices() > count).ok_or_else(|| too_fine(at))?;
        self.fresh.push(vertex);
        Ok(vertex)
    }

    fn segment(&self, piece: usize, range: [f64; 2], ends: [FixedVertexHandle; 2]) -> Segment {
        let (bulge, misfit) = self.arrangement.curves[self.arrangement.pieces[piece].curve].fit(range);
        let chord = self.at(ends[1]) - self.at(ends[0]);
        let lean = |t: f64| chord.angle_to(chord + bulge::departure(&bulge, t).1).abs();
        let lean = if bulge.is_empty() { 0.0 } else { lean(0.0).max(lean(0.5)).max(lean(1.0)) };
        Segment { piece, range, ends, bulge, lean, misfit }
    }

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
        let stray = |segment: usize| self.segments[segment].lean * self.span(segment);
        let (wider, closer) = if stray(other) > stray(segment) { (other, segment) } else { (segment, other) };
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
