//! A constrained Delaunay triangulation of the curves' chords.

use job::{Context, Result};
use spade::handles::{DirectedEdgeHandle, FaceHandle, FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::Drawing;
use super::arrangement::{Arrangement, too_fine};
use super::curve::Curve;
use super::layers::Zone;
use crate::{Vector, bulge};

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
    pub misfit: Option<f64>,
}

pub struct Scaffold<'a> {
    pub context: &'a Context<'a>,
    pub drawing: &'a Drawing<'a>,
    pub arrangement: &'a Arrangement<'a>,
    pub cdt: Cdt,
    pub segments: Vec<Segment>,
    /// Segments that are not constraints yet.
    pub pending: Vec<usize>,
    /// Segments that may have a vertex too near.
    pub suspects: Vec<usize>,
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

    /// A measure of how far a segment leaves its chord.
    pub fn stray(&self, segment: usize) -> f64 {
        self.segments[segment].lean * self.span(segment)
    }

    /// The segment along a link, and whether that runs against it.
    pub fn along(&self, link: Link) -> Option<(usize, bool)> {
        let edge = link.as_undirected();
        let segment = edge.is_constraint_edge().then(|| *edge.data().data())?;
        Some((segment, self.segments[segment].ends[0] != link.from().fix()))
    }

    /// The meshed region to the left of a link, as told by a vertex of that face or the nearest segment round one.
    pub fn region(&self, link: Link) -> Option<usize> {
        // All three in step, since one may have thousands of links.
        let mut links = [link, link.next(), link.prev()];
        loop {
            for link in &mut links {
                match (link.from().data().role, self.along(*link)) {
                    (Role::Frame, _) => return None,
                    (Role::Fixed(region) | Role::Free(region), _) => return Some(region),
                    (Role::OnCurve, Some(along)) => return self.drawing.meshed(self.zones(along)[0]),
                    (Role::OnCurve, None) => *link = link.cw(),
                }
            }
        }
    }

    /// To the left and right of a link that runs along a segment.
    pub fn zones(&self, (segment, is_reversed): (usize, bool)) -> [Zone; 2] {
        let [left, right] = self.arrangement.pieces[self.segments[segment].piece].zones;
        if is_reversed { [right, left] } else { [left, right] }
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

    pub fn segment(&self, piece: usize, range: [f64; 2], ends: [FixedVertexHandle; 2]) -> Segment {
        let (bulge, misfit) = self.arrangement.curves[self.arrangement.pieces[piece].curve].fit(range);
        let chord = self.at(ends[1]) - self.at(ends[0]);
        let lean = |t: f64| chord.angle_to(chord + bulge::departure(&bulge, t).1).abs();
        let lean = if bulge.is_empty() { 0.0 } else { lean(0.0).max(lean(0.5)).max(lean(1.0)) };
        Segment { piece, range, ends, bulge, lean, misfit }
    }
}
