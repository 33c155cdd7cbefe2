//! Anderson acceleration of a fixed-point iteration `x ← x + f(x)`: with the recent differences
//! `ΔX`, `ΔF`, the step is `β f - (ΔX + β ΔF) γ`, where `γ` minimises `|f - ΔF γ|`.
//! (D. G. Anderson, J. ACM 12, 547, 1965.)

use std::collections::VecDeque;

use crate::{add_scaled, dense, dot};

/// Added to the unit diagonal of the normal equations, against nearly dependent columns.
const REGULARISATION: f64 = 1e-11;

/// One column of `ΔX` and `ΔF`, scaled to `|Δf| = 1`.
struct Secant {
    position: Vec<f64>,
    residual: Vec<f64>,
    /// Inner products of `residual` with those of this and the older secants, newest first.
    products: Vec<f64>,
}

pub struct Anderson {
    depth: usize,
    /// Newest first.
    secants: VecDeque<Secant>,
    last: Option<(Vec<f64>, Vec<f64>)>,
}

impl Anderson {
    pub fn new(depth: usize) -> Self {
        Self { depth, secants: VecDeque::new(), last: None }
    }

    /// Records the residual at a new position.
    pub fn record(&mut self, position: &[f64], residual: &[f64]) {
        let Some((old_position, old_residual)) = self.last.replace((position.to_vec(), residual.to_vec()))
        else {
            return;
        };
        let difference = |new: &[f64], old: &[f64], scale: f64| -> Vec<f64> {
            new.iter().zip(old).map(|(new, old)| (new - old) * scale).collect()
        };
        let change = difference(residual, &old_residual, 1.0);
        let scale = 1.0 / dot(&change, &change).sqrt();
        if scale.is_finite() {
            self.secants.truncate(self.depth - 1);
            let residual = difference(residual, &old_residual, scale);
            let older = self.secants.iter().map(|secant| dot(&secant.residual, &residual));
            let products = std::iter::once(1.0 + REGULARISATION).chain(older).collect();
            self.secants.push_front(Secant {
                position: difference(position, &old_position, scale),
                residual,
                products,
            });
        }
    }

    /// The step from a position with this residual, for the damping `β`.
    pub fn step(&self, residual: &[f64], damping: f64) -> Vec<f64> {
        let count = self.secants.len();
        let product = |i: usize, j: usize| self.secants[i.min(j)].products[i.abs_diff(j)];
        let mut normal: Vec<f64> = (0..count * count).map(|k| product(k / count, k % count)).collect();
        let mut weights: Vec<[f64; 1]> =
            self.secants.iter().map(|secant| [dot(&secant.residual, residual)]).collect();
        dense::solve_unpivoted(&mut normal, &mut weights);

        let mut step: Vec<f64> = residual.iter().map(|value| damping * value).collect();
        for (secant, [weight]) in self.secants.iter().zip(weights) {
            add_scaled(&mut step, -weight, &secant.position);
            add_scaled(&mut step, -weight * damping, &secant.residual);
        }
        step
    }
}
