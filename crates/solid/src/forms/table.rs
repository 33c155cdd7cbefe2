//! Forms at the nodes of a rule, and their integrals.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use frequency::system::add_product;
use linalg::Complex;
use mesh::solid::Point;

use super::generators::scalar;
use crate::phasor::Phasor;

/// The columns of a symmetric product that are found together, from their diagonal down.
const STRIP: usize = 32;

/// A weight for each pair of reference components.
pub type Metric = [[f64; 3]; 3];

/// What each reference component of a form becomes under a map with these derivatives: Piola's transformations.
pub fn carriers(degree: usize, [a, b, c]: [Point; 3]) -> [Point; 3] {
    let (inverse, none) = (1.0 / a.dot(b.cross(c)), Point::default());
    match degree {
        0 => [scalar(1.0), none, none],
        1 => [b.cross(c), c.cross(a), a.cross(b)].map(|row| row * inverse),
        2 => [a, b, c].map(|column| column * inverse),
        _ => [scalar(inverse), none, none],
    }
}

pub fn metric(carriers: [Point; 3], weight: f64) -> Metric {
    carriers.map(|row| carriers.map(|column| weight * row.dot(column)))
}

pub struct Table {
    /// The components that are not zero throughout.
    components: Vec<usize>,
    /// A column for each function, with all nodes of one component together.
    entries: Mat<f64>,
    nodes: usize,
}

impl Table {
    /// From the value of each function at each node.
    pub fn new(nodes: usize, functions: usize, value: impl Fn(usize, usize) -> Point) -> Self {
        let is_used = |axis: &usize| (0..nodes).any(|q| (0..functions).any(|j| value(q, j)[*axis] != 0.0));
        let components: Vec<usize> = (0..3).filter(is_used).collect();
        let entries = Mat::from_fn(components.len() * nodes, functions, |i, j| {
            value(i % nodes, j)[components[i / nodes]]
        });
        Self { components, entries, nodes }
    }

    pub fn is_zero(&self) -> bool {
        self.components.is_empty()
    }

    /// `Σ testᵢ · metric · trialⱼ` over the nodes, with these as the test functions.
    pub fn products(&self, metrics: &[Metric], trial: &Self) -> Mat<f64> {
        let (nodes, [rows, columns]) = (self.nodes, [self, trial].map(|table| table.entries.ncols()));
        let pairs = self.components.iter().flat_map(|a| trial.components.iter().map(move |b| (*a, *b)));
        let weights: Vec<f64> =
            pairs.flat_map(|(a, b)| metrics.iter().map(move |metric| metric[a][b])).collect();
        let is_symmetric = std::ptr::eq(self, trial);
        let (mut weighted, mut sum) = (Mat::zeros(self.entries.nrows(), STRIP), Mat::zeros(rows, columns));
        for first in (0..columns).step_by(STRIP) {
            let (width, top) = (STRIP.min(columns - first), if is_symmetric { first } else { 0 });
            linalg::vectorized(
                #[inline(always)]
                || {
                    for j in 0..width {
                        let (mut weights, source) =
                            (weights.chunks(nodes), trial.entries.col_as_slice(first + j));
                        for target in weighted.col_as_slice_mut(j).chunks_mut(nodes) {
                            target.fill(0.0);
                            for (values, weights) in source.chunks(nodes).zip(&mut weights) {
                                for ((sum, value), weight) in target.iter_mut().zip(values).zip(weights) {
                                    *sum += value * weight;
                                }
                            }
                        }
                    }
                },
            );
            let (target, left) =
                (sum.submatrix_mut(top, first, rows - top, width), self.entries.subcols(top, rows - top));
            matmul(target, Accum::Replace, left.transpose(), weighted.subcols(0, width), 1.0, Par::Seq);
            (first..first + width).for_each(|j| (0..top).for_each(|i| sum[(i, j)] = sum[(j, i)]));
        }
        sum
    }

    /// `Σ functionⱼ · density` over the nodes, for densities in reference components.
    pub fn moments(&self, densities: &[Phasor]) -> Vec<Complex> {
        let source: Vec<Complex> = self
            .components
            .iter()
            .flat_map(|axis| densities.iter().map(|density| density.at(*axis)))
            .collect();
        let mut moments = vec![Complex::ZERO; self.entries.ncols()];
        add_product(&mut moments, 1.0, self.entries.transpose(), &source);
        moments
    }

    /// A combination of the functions at each node, in reference components.
    pub fn combine(&self, coefficients: &[Complex]) -> Vec<Phasor> {
        let mut sums = vec![Complex::ZERO; self.entries.nrows()];
        add_product(&mut sums, 1.0, self.entries.as_ref(), coefficients);
        let at = |q: usize| {
            let mut parts = [Complex::ZERO; 3];
            self.components
                .iter()
                .zip(sums.chunks(self.nodes))
                .for_each(|(axis, sums)| parts[*axis] = sums[q]);
            Phasor::from(parts)
        };
        (0..self.nodes).map(at).collect()
    }
}
