//! Smaller cells with the same maps.

use std::collections::HashMap;

use super::curve::{Barycentric, corner};
use super::pieces::{Piece, sorted};
use super::{EDGES, Mesh};

/// The orders in which a path along the edges of a cube can take the axes. Each path spans one of its six tetrahedra.
pub(super) const PATHS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

pub(super) fn walk(start: [usize; 3], path: [usize; 3]) -> [[usize; 3]; 4] {
    std::array::from_fn(|steps| {
        std::array::from_fn(|axis| start[axis] + usize::from(path[..steps].contains(&axis)))
    })
}

/// Cuts each piece into `n³`, by Freudenthal's rule and along its shortest inner diagonal.
pub(super) fn subdivide(pieces: impl Iterator<Item = Piece>, n: usize) -> Vec<Piece> {
    let starts = (0..n * n * n).map(|i| [i % n, i / n % n, i / (n * n)]);
    let pattern: Vec<[[usize; 4]; 4]> = starts
        .flat_map(|start| PATHS.map(|path| walk(start, path)))
        .filter(|corners| corners.iter().all(|[i, j, k]| i >= j && j >= k))
        .map(|corners| corners.map(|[i, j, k]| [n - i, i - j, j - k, k]))
        .collect();
    let (mut numbers, mut parts) = (HashMap::new(), Vec::new());
    for piece in pieces {
        let points = [0, 1, 2, 3].map(|i| piece.curve.at(corner(i)));
        let diagonal = |[a, b, c, d]: [usize; 4]| (points[a] + points[c] - points[b] - points[d]).length();
        let shorter = |best, other| if diagonal(other) < 0.999 * diagonal(best) { other } else { best };
        let order = [[0, 2, 1, 3], [0, 1, 3, 2]].into_iter().fold([0, 1, 2, 3], shorter);
        for places in &pattern {
            let places = places.map(|place| order.map(|i| place[i]));
            let vertices = places.map(|place| {
                let key = sorted(
                    [0, 1, 2, 3].map(|i| (place[i], if place[i] > 0 { piece.vertices[i] } else { 0 })),
                );
                let next = numbers.len();
                *numbers.entry(key).or_insert(next)
            });
            parts.push(piece.part(vertices, &places.map(|place| place.map(|i| i as f64 / n as f64))));
        }
    }
    parts
}

/// A new vertex on an edge, the share `along` of the way from its first end.
#[derive(Clone, Copy)]
struct Cut {
    ends: [usize; 2],
    along: f64,
    vertex: usize,
}

fn split(piece: Piece, cuts: &[Cut], parts: &mut Vec<Piece>) {
    let Some((cut, later)) = cuts.split_first() else { return parts.push(piece) };
    let [Some(a), Some(b)] = cut.ends.map(|end| piece.vertices.iter().position(|vertex| *vertex == end))
    else {
        return split(piece, later, parts);
    };
    let between: Barycentric =
        std::array::from_fn(|i| corner(a)[i] * (1.0 - cut.along) + corner(b)[i] * cut.along);
    for replaced in [a, b] {
        let (mut vertices, mut corners) = (piece.vertices, [0, 1, 2, 3].map(corner));
        (vertices[replaced], corners[replaced]) = (cut.vertex, between);
        split(piece.part(vertices, &corners), later, parts);
    }
}

impl Mesh {
    /// Every cell in eight.
    pub fn refined(&self) -> Self {
        Self::connect(subdivide(self.pieces(), 2), self.apex)
    }

    /// Cuts the edges for which `along` gives a place. All cells take the longer edges first, so they conform.
    pub(super) fn cut(&self, along: impl Fn(usize) -> Option<f64>) -> Self {
        let mut parts = Vec::new();
        for (cell, piece) in self.cells.iter().zip(self.pieces()) {
            let mut edges = cell.edges;
            edges.sort_by(|a, b| self.span(*b).total_cmp(&self.span(*a)).then(a.cmp(b)));
            let cut = |edge: usize| {
                along(edge).map(|along| Cut {
                    ends: self.edges[edge],
                    along,
                    vertex: self.vertices.len() + edge,
                })
            };
            split(piece, &edges.into_iter().filter_map(cut).collect::<Vec<Cut>>(), &mut parts);
        }
        Self::connect(parts, self.apex)
    }

    /// Halves the longest edge of each marked cell, and of each cell that has another edge halved.
    pub fn bisected(&self, marks: &[bool]) -> Self {
        let longest = |edges: [usize; EDGES.len()]| {
            edges
                .into_iter()
                .max_by(|a, b| self.span(*a).total_cmp(&self.span(*b)).then(b.cmp(a)))
                .unwrap_or(0)
        };
        let longest: Vec<usize> = self.cells.iter().map(|cell| longest(cell.edges)).collect();
        let mut is_halved = vec![false; self.edges.len()];
        let mut has_spread = true;
        while std::mem::take(&mut has_spread) {
            for ((cell, edge), mark) in self.cells.iter().zip(&longest).zip(marks) {
                if !is_halved[*edge] && (*mark || cell.edges.iter().any(|other| is_halved[*other])) {
                    (is_halved[*edge], has_spread) = (true, true);
                }
            }
        }
        self.cut(|edge| is_halved[edge].then_some(0.5))
    }
}
