//! Evens out the triangles between the lattice and the curves.

use super::Drawing;
use super::bending::{MIN_JACOBIAN, soundness};
use super::quality::OVERSIZE;
use crate::{Mesh, Vector};

const PASSES: usize = 3;

impl Mesh {
    /// Moves each free vertex to the mean of its neighbours, if that widens the least angle around it.
    pub(super) fn smooth(&mut self, free: &[bool], drawing: &Drawing) {
        let mut first_cells = vec![0; free.len()];
        for (number, cell) in self.cells.iter().enumerate() {
            cell.vertices().iter().for_each(|vertex| first_cells[*vertex] = number);
        }
        // Each cell at the vertex, with the side that leaves it.
        let mut fan: Vec<(usize, usize)> = Vec::new();
        let mut is_restless = free.to_vec();
        for vertex in (0..PASSES).flat_map(|_| 0..free.len()) {
            if !std::mem::take(&mut is_restless[vertex]) {
                continue;
            }
            fan.clear();
            let mut cell = first_cells[vertex];
            while fan.first().is_none_or(|first| first.0 != cell) {
                let side = self.cells[cell]
                    .vertices()
                    .iter()
                    .position(|own| *own == vertex)
                    .expect("the cell is at the vertex");
                fan.push((cell, side));
                let edge = &self.edges[self.cells[cell].edges[side]];
                cell = edge.left + edge.right.expect("a free vertex is inside") - cell;
            }
            let old = self.vertices[vertex];
            let rim = |(cell, side): &(usize, usize)| self.cells[*cell].ends((side + 1) % 3);
            let rays =
                |sector: &(usize, usize), from: Vector| rim(sector).map(|end| self.vertices[end] - from);
            let shift = fan.iter().fold(Vector::default(), |sum, sector| sum + rays(sector, old)[0])
                / fan.len() as f64;
            if shift.length() < 0.03 * rays(&fan[0], old)[0].length() {
                continue;
            }
            // The square of the sine of the least angle, with the sign of the area; and the longest ray.
            let measure = |from: Vector| {
                fan.iter().map(|sector| rays(sector, from)).fold(
                    (f64::INFINITY, 0.0_f64),
                    |(least, longest), [a, b]| {
                        let ([p, q, r], area) = ([a, b, b - a].map(|side| side.dot(side)), a.cross(b));
                        (least.min(area * area.abs() / (p * q).max(q * r).max(r * p)), longest.max(p))
                    },
                )
            };
            let (before, after) = (measure(old), measure(old + shift));
            let limit = OVERSIZE * drawing.inside(self.cells[cell].region);
            if after.0 <= before.0 || after.1 > limit * limit {
                continue;
            }
            fan.iter()
                .map(|sector| rim(sector)[0])
                .for_each(|neighbour| is_restless[neighbour] = free[neighbour]);
            self.vertices[vertex] = old + shift;
            let mut patches = fan.iter().map(|sector| self.patch(sector.0));
            if patches.any(|patch| patch.terms() > 0 && soundness(&patch, None) < MIN_JACOBIAN) {
                self.vertices[vertex] = old;
            }
        }
    }
}
