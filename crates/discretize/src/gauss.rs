//! Gauss-Legendre quadrature: `∫₀¹ f ≈ Σ wᵢ f(xᵢ)`, exact up to degree `2n - 1`.

use std::f64::consts::PI;

#[derive(Clone, Debug)]
pub struct Gauss {
    /// Rising, in (0, 1).
    pub nodes: Vec<f64>,
    pub weights: Vec<f64>,
}

/// `Pₙ(t)` and its derivative, for `|t| < 1`.
fn legendre(degree: usize, t: f64) -> (f64, f64) {
    let (mut previous, mut value) = (0.0, 1.0);
    for n in (0..degree).map(|n| n as f64) {
        (previous, value) = (value, ((2.0 * n + 1.0) * t * value - n * previous) / (n + 1.0));
    }
    (value, degree as f64 * (previous - t * value) / ((1.0 - t) * (1.0 + t)))
}

impl Gauss {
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
        for count in [1, 2, 3, 16, 33] {
            for power in 0..2 * count as i32 {
                let sum: f64 = Gauss::new(count).on(0.0, 1.0).map(|(x, w)| w * x.powi(power)).sum();
                assert!((sum * f64::from(power + 1) - 1.0).abs() < 3e-14, "{count} nodes, power {power}");
            }
        }
    }
}
