//! Balls, and the shells between spheres and boxes. A shell is a layer of prisms over a triangulation of all directions.

use std::collections::HashMap;

use super::curve::{Anchor, Curve};
use super::pieces::{Piece, sorted};
use super::refine::subdivide;
use super::{Beyond, FACES, Point};

/// A sphere if `stretch` is 0, and the flat faces of a dome's triangles if `radius` is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Surface {
    pub center: Point,
    pub radius: f64,
    pub stretch: f64,
}

impl Surface {
    pub fn sphere(center: Point, radius: f64) -> Self {
        Self { center, radius, stretch: 0.0 }
    }

    pub fn towards(self, other: Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from * (1.0 - share) + to * share;
        Self {
            center: Point::from_fn(|axis| between(self.center[axis], other.center[axis])),
            radius: between(self.radius, other.radius),
            stretch: between(self.stretch, other.stretch),
        }
    }

    pub fn anchor(self, direction: Point) -> Anchor {
        Anchor {
            center: self.center,
            direction,
            radius: self.radius,
            stretch: self.stretch,
            level: 1.0,
            evenness: 0.0,
        }
    }

    fn middle(self) -> Anchor {
        Anchor { level: 0.0, ..self.anchor(Point::default()) }
    }
}

/// A closed triangulation round a centre, as the front from which the next shell grows.
pub(super) struct Dome {
    pub surface: Surface,
    directions: Vec<Point>,
    /// Of the vertex on `surface` in each direction.
    numbers: Vec<usize>,
    /// Ascending indices of directions.
    triangles: Vec<[usize; 3]>,
}

fn round(vertices: [usize; 4], anchors: [Anchor; 4], region: usize) -> Piece {
    Piece { vertices, curve: Curve::Round(Box::new(anchors)), region, sides: [None; 4] }
}

/// The pieces so far, and the number that the next vertex gets.
#[derive(Default)]
pub(super) struct Heap {
    pub pieces: Vec<Piece>,
    pub vertices: usize,
}

impl Dome {
    /// From the number and the direction of each triangle's vertices.
    pub fn new(surface: Surface, faces: impl IntoIterator<Item = [(usize, Point); 3]>) -> Self {
        let mut dome = Self { surface, directions: Vec::new(), numbers: Vec::new(), triangles: Vec::new() };
        let mut indices = HashMap::new();
        for face in faces {
            let triangle = face.map(|(number, direction)| {
                *indices.entry(number).or_insert_with(|| {
                    dome.directions.push(direction);
                    dome.numbers.push(number);
                    dome.numbers.len() - 1
                })
            });
            dome.triangles.push(sorted(triangle));
        }
        dome
    }

    /// A ball of `20 n³` cells, cut from an icosahedron.
    pub fn ball(surface: Surface, n: usize, region: usize) -> (Self, Heap) {
        let golden = (1.0 + 5f64.sqrt()) / 2.0;
        let corners: Vec<Point> = (0..12)
            .map(|i| {
                let plain = [0.0, [1.0, -1.0][i % 2], [golden, -golden][i / 2 % 2]];
                Point::from_fn(|axis| plain[(axis + i / 4) % 3]).unit()
            })
            .collect();
        let is_face = |[a, b, c]: &[usize; 3]| {
            a < b
                && b < c
                && [(a, b), (b, c), (a, c)].iter().all(|(p, q)| corners[**p].dot(corners[**q]) > 0.0)
        };
        let faces = (0..12 * 12 * 12).map(|i| [i / 144, i / 12 % 12, i % 12]).filter(is_face);
        let mut heap = Heap { pieces: Vec::new(), vertices: 12 };
        Self::new(surface, faces.map(|face| face.map(|i| (i, corners[i])))).fill(&mut heap, region);
        heap.pieces.iter_mut().for_each(|piece| piece.sides[0] = Some(Beyond::Open(region)));
        let mut pieces = subdivide(heap.pieces.into_iter(), n);
        let mut faces = Vec::new();
        for piece in &mut pieces {
            if let (Some(side), Curve::Round(anchors)) =
                (piece.sides.iter().position(Option::is_some), &piece.curve)
            {
                faces.push(FACES[side].map(|i| (piece.vertices[i], anchors[i].direction)));
            }
            piece.sides = [None; 4];
        }
        let vertices = pieces.iter().flat_map(|piece| piece.vertices).max().map_or(0, |last| last + 1);
        (Self::new(surface, faces), Heap { pieces, vertices })
    }

    /// The same on a sphere, with the maps that bend least.
    pub fn evened(self) -> Self {
        Self { directions: self.directions.iter().map(|direction| direction.unit()).collect(), ..self }
    }

    pub fn size(&self) -> usize {
        self.triangles.len()
    }

    /// Fills a sphere with one cell under each triangle.
    pub fn fill(&self, heap: &mut Heap, region: usize) {
        for triangle in &self.triangles {
            let ([a, b, c], [p, q, r]) = (
                triangle.map(|i| self.numbers[i]),
                triangle.map(|i| self.surface.anchor(self.directions[i])),
            );
            heap.pieces.push(round([heap.vertices, a, b, c], [self.surface.middle(), p, q, r], region));
        }
        heap.vertices += 1;
    }

    /// Moves to the surface `next`, and leaves three cells behind each triangle. `region` is given a point in them.
    pub fn advance(&mut self, heap: &mut Heap, next: Surface, region: impl Fn(Point) -> usize) {
        for [a, b, c] in self.triangles.iter().copied() {
            let direction = self.directions[a] + self.directions[b] + self.directions[c];
            let region = region(self.surface.towards(next, 0.5).anchor(direction / 3.0).position());
            let [old, new] = [false, true];
            for corners in [
                [(a, old), (b, old), (c, old), (c, new)],
                [(a, old), (b, old), (b, new), (c, new)],
                [(a, old), (a, new), (b, new), (c, new)],
            ] {
                heap.pieces.push(round(
                    corners.map(|(i, is_new)| if is_new { heap.vertices + i } else { self.numbers[i] }),
                    corners.map(|(i, is_new)| {
                        if is_new { next } else { self.surface }.anchor(self.directions[i])
                    }),
                    region,
                ));
            }
        }
        self.numbers = (heap.vertices..heap.vertices + self.numbers.len()).collect();
        heap.vertices += self.numbers.len();
        self.surface = next;
    }

    /// The greatest distance to another surface.
    pub fn gap(&self, other: Surface) -> f64 {
        let gap = |to: &Point| (other.anchor(*to).position() - self.surface.anchor(*to).position()).length();
        self.directions.iter().map(gap).fold(0.0, f64::max)
    }
}
