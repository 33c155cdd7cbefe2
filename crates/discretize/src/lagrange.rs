//! Polynomial interpolation: `f(x) ≈ Σ ℓᵢ(x) f(xᵢ)`.

use std::iter::Sum;
use std::ops::Mul;

/// The `ℓᵢ(x)`.
pub fn basis(nodes: &[f64], x: f64) -> Vec<f64> {
    let polynomial = |i: usize| {
        let others = nodes.iter().enumerate().filter(|(j, _)| *j != i);
        let (top, bottom) =
            others.fold((1.0, 1.0), |(a, b), (_, node)| (a * (x - node), b * (nodes[i] - node)));
        top / bottom
    };
    (0..nodes.len()).map(polynomial).collect()
}

/// The `ℓᵢ'(x)`.
pub fn slopes(nodes: &[f64], x: f64) -> Vec<f64> {
    let derivative = |i: usize| {
        let others = nodes.iter().enumerate().filter(|(j, _)| *j != i);
        let step = |(value, slope): (f64, f64), (_, node): (usize, &f64)| {
            let gap = nodes[i] - node;
            (value * (x - node) / gap, (slope * (x - node) + value) / gap)
        };
        others.fold((1.0, 0.0), step).1
    };
    (0..nodes.len()).map(derivative).collect()
}

/// The value at one position, as a combination of consecutive nodal values.
#[derive(Clone, Debug)]
pub struct Stencil {
    pub first: usize,
    pub weights: Vec<f64>,
}

impl Stencil {
    pub fn apply<T: Copy + Mul<f64, Output = T> + Sum>(&self, values: &[T]) -> T {
        self.weights.iter().zip(&values[self.first..]).map(|(weight, value)| *value * *weight).sum()
    }
}

/// The values at the positions of `stencils`.
pub fn interpolate<T: Copy + Mul<f64, Output = T> + Sum>(stencils: &[Stencil], values: &[T]) -> Vec<T> {
    stencils.iter().map(|stencil| stencil.apply(values)).collect()
}
