//! Vertices, edges, faces and cells, and their maps.

use super::Point;
use super::curve::{Barycentric, Curve};
use super::point::determinant;

/// The corners of a cell's edges.
pub const EDGES: [[usize; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];
/// The corners of a cell's faces. Each lies opposite the corner of its number.
pub const FACES: [[usize; 3]; 4] = [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]];

/// What lies on the far side of a face.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Beyond {
    Cell(usize),
    /// With the wall's region.
    Wall(usize),
    /// With the region of the medium that continues to infinity.
    Open(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Face {
    pub vertices: [usize; 3],
    /// Between its vertices 0 and 1, 0 and 2, 1 and 2.
    pub edges: [usize; 3],
    pub cell: usize,
    /// Its number in `cell`.
    pub side: usize,
    pub beyond: Beyond,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    pub vertices: [usize; 4],
    pub edges: [usize; 6],
    pub faces: [usize; 4],
    pub region: usize,
}

/// A conforming mesh. The vertices of each cell, face and edge ascend, so neighbours orient what they share alike, and
/// the Jacobian of a cell has either sign. The two sides of a wall share nothing, even if it has no thickness.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub vertices: Vec<Point>,
    pub edges: Vec<[usize; 2]>,
    pub faces: Vec<Face>,
    pub cells: Vec<Cell>,
    /// Rays from here through the open faces fill the exterior, and follow the walls and interfaces that reach it.
    pub apex: Point,
    pub(super) curves: Vec<Curve>,
}

impl Face {
    pub fn is_open(&self) -> bool {
        matches!(self.beyond, Beyond::Open(_))
    }

    fn in_cell(&self, [u, v]: [f64; 2]) -> Barycentric {
        let mut at = [0.0; 4];
        FACES[self.side].into_iter().zip([1.0 - u - v, u, v]).for_each(|(corner, share)| at[corner] = share);
        at
    }
}

impl Mesh {
    /// The position, and its derivatives by the coordinates of the tetrahedron with a right angle at vertex 0.
    #[inline]
    pub fn map(&self, cell: usize, [u, v, w]: [f64; 3]) -> (Point, [Point; 3]) {
        self.curves[cell].map([1.0 - u - v - w, u, v, w])
    }

    /// The same for the triangle (0, 0), (1, 0), (0, 1) over a face's vertices.
    pub fn on_face(&self, face: usize, at: [f64; 2]) -> (Point, [Point; 2]) {
        let face = &self.faces[face];
        let (position, [a, b, c]) = self.curves[face.cell].map(face.in_cell(at));
        let [first, second, third] = FACES[face.side].map(|corner| [Point::default(), a, b, c][corner]);
        (position, [second - first, third - first])
    }

    /// The unit normal that points out of the face's cell.
    pub fn normal(&self, face: usize, at: [f64; 2]) -> Point {
        let face = &self.faces[face];
        -gradients(self.curves[face.cell].map(face.in_cell(at)).1)[face.side].unit()
    }

    pub fn is_affine(&self, cell: usize) -> bool {
        matches!(self.curves[cell], Curve::Flat(_))
    }

    /// The greatest distance between the cell's vertices.
    pub fn diameter(&self, cell: usize) -> f64 {
        self.cells[cell].edges.iter().map(|edge| self.span(*edge)).fold(0.0, f64::max)
    }

    /// The distance between an edge's ends.
    pub(super) fn span(&self, edge: usize) -> f64 {
        let [from, to] = self.edges[edge];
        (self.vertices[to] - self.vertices[from]).length()
    }

    pub(super) fn open_faces(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.faces.len()).filter(|face| self.faces[*face].is_open())
    }

    pub(super) fn middle_of(&self, face: usize) -> Point {
        self.on_face(face, [1.0 / 3.0; 2]).0
    }
}

/// Those of the barycentric coordinates, given the derivatives of the map.
pub(super) fn gradients(derivatives @ [a, b, c]: [Point; 3]) -> [Point; 4] {
    let [u, v, w] = [b.cross(c), c.cross(a), a.cross(b)].map(|row| row / determinant(derivatives));
    [-(u + v + w), u, v, w]
}
