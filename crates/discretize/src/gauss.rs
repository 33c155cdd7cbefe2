//! Gaussian quadrature: `∫₀¹ f ≈ Σ wᵢ f(xᵢ)`.

use std::f64::consts::PI;

#[derive(Clone, Debug)]
pub struct Gauss {
    /// Rising, in [0, 1].
    pub nodes: Vec<f64>,
    pub weights: Vec<f64>,
}

/// `Pₙ` and `Pₙ₊₁`, from `Pₙ₋₁` and `Pₙ`.
fn raised((previous, value): (f64, f64), n: f64, t: f64) -> (f64, f64) {
    (value, ((2.0 * n + 1.0) * t * value - n * previous) / (n + 1.0))
}

/// `P₀(t)` to `Pₙ(t)`.
pub fn legendre_values(degree: usize, t: f64) -> Vec<f64> {
    let next = |pair: &mut (f64, f64), n: usize| Some(std::mem::replace(pair, raised(*pair, n as f64, t)).1);
    (0..=degree).scan((0.0, 1.0), next).collect()
}

/// `Pₙ(t)`, and for `|t| < 1` its derivative.
pub fn legendre(degree: usize, t: f64) -> (f64, f64) {
    let (previous, value) = (0..degree).fold((0.0, 1.0), |pair, n| raised(pair, n as f64, t));
    (value, degree as f64 * (previous - t * value) / ((1.0 - t) * (1.0 + t)))
}

impl Gauss {
    /// The Gauss-Legendre rule, exact up to degree `2n - 1`.
    pub fn new(count: usize) -> Self {
        let root = |index: usize| {
            let mut t = -libm::cos(PI * (index as f64 + 0.75) / (count as f64 + 0.5));
            for _ in 0..6 {
                let (value, slope) = legendre(count, t);
                t -= value / slope;
            }
            let slope = legendre(count, t).1;
            (0.5 + 0.5 * t, 1.0 / ((1.0 - t) * (1.0 + t) * slope * slope))
        };
        let (nodes, weights) = (0..count).map(root).unzip();
        Self { nodes, weights }
    }

    /// The rule with both ends among its nodes, exact up to degree `2n - 3`.
    pub fn lobatto(count: usize) -> Self {
        let degree = count - 1;
        let eigenvalue = (count * degree) as f64;
        let inner = (1..degree).map(|index| {
            let mut t = -libm::cos(PI * index as f64 / degree as f64);
            for _ in 0..8 {
                let (value, slope) = legendre(degree, t);
                t += (1.0 - t) * (1.0 + t) * slope / (eigenvalue * value);
            }
            (0.5 + 0.5 * t, 1.0 / (eigenvalue * legendre(degree, t).0.powi(2)))
        });
        let end = |x: f64| [(x, 1.0 / eigenvalue)].into_iter();
        let (nodes, weights) = end(0.0).chain(inner).chain(end(1.0)).unzip();
        Self { nodes, weights }
    }

    /// The rule with 1 as its last node, exact up to degree `2n - 2`. The nodes are the roots of `Pₙ - Pₙ₋₁`.
    pub fn radau(count: usize) -> Self {
        let inner = (1..count).rev().map(|index| {
            let mut t = libm::cos(2.0 * PI * (index as f64 + 0.25) / (2 * count) as f64);
            for _ in 0..8 {
                let (high, low) = (legendre(count, t), legendre(count - 1, t));
                t -= (high.0 - low.0) / (high.1 - low.1);
            }
            (0.5 + 0.5 * t, 0.5 * (1.0 + t) / (count as f64 * legendre(count - 1, t).0).powi(2))
        });
        let (nodes, weights) = inner.chain([(1.0, 1.0 / (count * count) as f64)]).unzip();
        Self { nodes, weights }
    }

    /// Nodes and weights on `[from, to]`.
    pub fn on(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
        self.nodes.iter().zip(&self.weights).map(move |(x, w)| (from + x * (to - from), w * (to - from)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integrates_monomials_up_to_its_degree() {
        let legendre = [1, 2, 3, 16, 33].map(|count| (Gauss::new(count), 2 * count));
        let radau = [1, 2, 3, 8, 12].map(|count| (Gauss::radau(count), 2 * count - 1));
        let lobatto = [2, 3, 4, 13, 25].map(|count| (Gauss::lobatto(count), 2 * count - 2));
        for (rule, powers) in [legendre, radau, lobatto].concat() {
            for power in 0..powers as i32 {
                let sum: f64 = rule.on(0.0, 1.0).map(|(x, w)| w * x.powi(power)).sum();
                assert!((sum * f64::from(power + 1) - 1.0).abs() < 3e-14, "{rule:?}, power {power}");
            }
        }
    }
}
