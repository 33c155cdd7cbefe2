//! Vertices, edges and cells, and their maps.

use crate::patch::{self, Patch, Side};
use crate::{Vector, bulge};

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub ends: [usize; 2],
    /// The edge is `(1 - t) A + t B + t (1 - t) Σ bulge[j] Pⱼ(2t - 1)` for `t` in [0, 1]. Empty if it is straight.
    pub bulge: Vec<Vector>,
    /// There is always a cell on the left, so boundary edges run with the mesh on their left.
    pub left: usize,
    pub right: Option<usize>,
    /// The hole or the tag beyond a boundary edge; `None` on the domain's own boundary.
    pub beyond: Option<usize>,
}

/// A triangle or a quadrilateral.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    count: usize,
    pub(crate) vertices: [usize; 4],
    pub(crate) edges: [usize; 4],
    pub region: usize,
}

impl Cell {
    /// A cell whose edges are yet to be entered.
    pub(crate) fn new(corners: &[usize], region: usize) -> Self {
        let mut vertices = [0; 4];
        vertices[..corners.len()].copy_from_slice(corners);
        Self { count: corners.len(), vertices, edges: [0; 4], region }
    }

    /// Counter-clockwise.
    #[inline]
    pub fn vertices(&self) -> &[usize] {
        &self.vertices[..self.count]
    }

    /// Edge `i` joins vertex `i` and the next.
    #[inline]
    pub fn edges(&self) -> &[usize] {
        &self.edges[..self.count]
    }

    /// The vertices of a side, counter-clockwise.
    pub(crate) fn ends(&self, side: usize) -> [usize; 2] {
        [self.vertices[side], self.vertices[(side + 1) % self.count]]
    }

    pub(crate) fn side_of(&self, edge: usize) -> usize {
        self.edges().iter().position(|own| *own == edge).expect("the edge belongs to the cell")
    }
}

/// A conforming mesh. Cells that touch in a point alone do not share a vertex there.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub vertices: Vec<Vector>,
    pub edges: Vec<Edge>,
    pub cells: Vec<Cell>,
}

impl Mesh {
    /// The position on an edge and its derivative by `t`.
    pub fn along(&self, edge: usize, t: f64) -> (Vector, Vector) {
        let edge = &self.edges[edge];
        let [from, to] = edge.ends.map(|end| self.vertices[end]);
        let (departure, slope) = bulge::departure(&edge.bulge, t);
        (from.towards(to, t) + departure, to - from + slope)
    }

    /// The position and its derivatives by the coordinates of the triangle (0, 0), (1, 0), (0, 1) or the unit square.
    /// Bulges are blended by `λa λb q(λb - λa)` on triangles, and by Gordon and Hall's formula on quadrilaterals.
    #[inline]
    pub fn map(&self, cell: usize, at: [f64; 2]) -> (Vector, [Vector; 2]) {
        let patch = self.patch(cell);
        let (offset, derivatives) = patch.offset(at.into());
        (patch.corners[0] + offset, derivatives)
    }

    /// Whether the cell is a straight triangle or a parallelogram.
    pub fn is_affine(&self, cell: usize) -> bool {
        let patch = self.patch(cell);
        let is_parallelogram = || {
            let (first, second, twist) = (patch.chord(0), patch.chord(1), patch.twist());
            twist.cross(first).abs() + twist.cross(second).abs() <= 1e-14 * first.cross(second)
        };
        patch.terms() == 0 && (patch.count == 3 || is_parallelogram())
    }

    /// The greatest distance between the cell's vertices.
    pub fn diameter(&self, cell: usize) -> f64 {
        self.patch(cell).diameter()
    }

    /// The reference coordinates in `cell` of the point `t` of one of its edges, in the edge's own direction.
    pub fn on_edge(&self, cell: usize, edge: usize, t: f64) -> [f64; 2] {
        let (side, corners) = (self.cells[cell].side_of(edge), patch::reference(self.cells[cell].count));
        let (from, to) = (corners[side], corners[(side + 1) % corners.len()]);
        if self.edges[edge].left == cell { from.towards(to, t) } else { to.towards(from, t) }.into()
    }

    #[inline]
    pub(crate) fn patch(&self, cell: usize) -> Patch<'_> {
        let cell = &self.cells[cell];
        let mut patch = Patch { count: cell.count, ..Patch::default() };
        for (i, (vertex, edge)) in cell.vertices().iter().zip(cell.edges()).enumerate() {
            let edge = &self.edges[*edge];
            patch.corners[i] = self.vertices[*vertex];
            patch.sides[i] = Side { bulge: &edge.bulge, reversed: edge.ends[0] != *vertex };
        }
        patch
    }

    /// The distance between an edge's ends.
    pub(crate) fn span(&self, edge: usize) -> f64 {
        let [from, to] = self.edges[edge].ends;
        (self.vertices[to] - self.vertices[from]).length()
    }
}
