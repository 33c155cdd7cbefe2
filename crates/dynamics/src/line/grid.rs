//! A scheme on its cells: where the unknowns are, and the field between them.

use std::ops::Range;

use discretize::piecewise::Point;
use discretize::{Gauss, Stencil, lagrange};
use job::{Error, Result};
use linalg::Complex;

use super::scheme::{Kind, Scheme};

/// Bounds the memory of the matrices while they are assembled.
const MAX_ENTRIES: f64 = 1.2e7;

pub struct Grid {
    pub scheme: Scheme,
    pub ends: Vec<f64>,
    /// The cell ends on the edges of the window.
    pub edges: [usize; 2],
    nodes: Vec<f64>,
}

/// A point of a quadrature, with the field and its slope there.
pub struct Sample {
    pub point: Point,
    pub weight: f64,
    pub value: Stencil,
    pub slope: Stencil,
}

pub fn fits(scheme: Scheme, cells: f64) -> bool {
    let points = if matches!(scheme.kind, Kind::Galerkin | Kind::Hermite) { scheme.size + 4 } else { 2 };
    cells * (scheme.width().pow(2) * points + 2 * scheme.reach()) as f64 <= MAX_ENTRIES
}

pub fn too_many_cells(cells: f64) -> Error {
    let cure = "raise method.spacing, or narrow the domain or method.thickness";
    Error::invalid("method", format!("needs {cells:.1e} cells, too many to hold; {cure}"))
}

impl Grid {
    pub fn new(scheme: Scheme, ends: Vec<f64>, window: [f64; 2]) -> Result<Self> {
        let near = 1e-10 * (window[1] - window[0]);
        let edges = window.map(|x| ends.partition_point(|end| *end < x - near).min(ends.len() - 1));
        if !fits(scheme, ends.len() as f64) {
            return Err(too_many_cells(ends.len() as f64));
        } else if scheme.is_grid() && edges[1] - edges[0] < scheme.size + 2 {
            let message = format!("leaves fewer than {} cells in the domain; lower it", scheme.size + 2);
            return Err(Error::invalid("method.spacing", message));
        }
        Ok(Self { scheme, ends, edges, nodes: scheme.nodes() })
    }

    pub fn cells(&self) -> usize {
        self.ends.len() - 1
    }

    pub fn unknowns(&self) -> usize {
        (self.cells() - 1) * self.scheme.stride() + self.scheme.width()
    }

    pub fn length(&self, cell: usize) -> f64 {
        self.ends[cell + 1] - self.ends[cell]
    }

    pub fn outermost_cell(&self, side: usize) -> usize {
        side * (self.cells() - 1)
    }

    /// The position `t` in `[0, 1]` of a cell, as seen from inside it.
    pub fn point(&self, cell: usize, t: f64) -> Point {
        Point::within(self.ends[cell] + t * self.length(cell), [self.ends[cell], self.ends[cell + 1]])
    }

    pub fn shapes(&self, cell: usize, t: f64) -> [Vec<f64>; 2] {
        self.scheme.shapes(&self.nodes, t, self.length(cell))
    }

    /// The value and the slope. On a grid they come from this many nodes, all inside the window if the cell is.
    pub fn stencils(&self, cell: usize, t: f64, count: usize) -> [Stencil; 2] {
        if !self.scheme.is_grid() {
            return self
                .shapes(cell, t)
                .map(|weights| Stencil { first: cell * self.scheme.stride(), weights });
        }
        let [from, to] = if self.window().contains(&cell) { self.edges } else { [0, self.cells()] };
        let first = (cell + 1).saturating_sub(count / 2).clamp(from, to + 1 - count);
        let nodes: Vec<f64> = (first..first + count).map(|node| node as f64 - cell as f64).collect();
        let slopes = lagrange::slopes(&nodes, t).iter().map(|slope| slope / self.length(cell)).collect();
        [lagrange::basis(&nodes, t), slopes].map(|weights| Stencil { first, weights })
    }

    pub fn window(&self) -> Range<usize> {
        self.edges[0]..self.edges[1]
    }

    /// The field at a position in the window, at the scheme's order.
    pub fn probe(&self, x: f64) -> Stencil {
        let cell =
            self.edges[0] + self.ends[self.edges[0] + 1..self.edges[1]].partition_point(|end| *end <= x);
        let [value, _] = self.stencils(cell, (x - self.ends[cell]) / self.length(cell), self.scheme.size);
        value
    }

    pub fn samples(&self, cells: Range<usize>, rule: &Gauss, count: usize) -> Vec<Sample> {
        let sample = |cell: usize, t: f64, weight: f64| {
            let [value, slope] = self.stencils(cell, t, count);
            Sample { point: self.point(cell, t), weight: weight * self.length(cell), value, slope }
        };
        cells.flat_map(|cell| rule.on(0.0, 1.0).map(move |(t, weight)| sample(cell, t, weight))).collect()
    }

    /// The unknowns of a function. Where it jumps, the two cells count by their lengths.
    pub fn interpolate(&self, function: impl Fn(Point) -> Complex) -> Vec<Complex> {
        let mut sums = vec![(Complex::ZERO, 0.0); self.unknowns()];
        let slopes = [0.0, 1.0].map(|t| Stencil { first: 0, weights: lagrange::slopes(&self.nodes, t) });
        for cell in 0..self.cells() {
            let length = self.length(cell);
            let mut local: Vec<Complex> = self.nodes.iter().map(|t| function(self.point(cell, *t))).collect();
            if self.scheme.kind == Kind::Hermite {
                let [left, right] = [0, 1].map(|end| slopes[end].apply(&local) / length);
                local = vec![local[0], left, local[local.len() - 1], right];
            }
            for ((sum, weight), value) in sums[cell * self.scheme.stride()..].iter_mut().zip(local) {
                (*sum, *weight) = (*sum + value * length, *weight + length);
            }
        }
        sums.into_iter().map(|(sum, weight)| sum / weight).collect()
    }
}
