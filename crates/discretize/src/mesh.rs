//! Meshes of an interval that follow the coefficients of an equation.

use crate::{Gauss, Piecewise, lagrange};

/// Elements are never halved below this fraction of the whole length.
const MIN_WIDTH: f64 = 1e-11;

/// What a mesh must resolve.
pub struct Demands<'a> {
    /// Positions, rising, that must be element ends. The first and last bound the mesh.
    pub joints: &'a [f64],
    /// The largest width allowed within `[from, to]`.
    pub max_width: &'a dyn Fn(f64, f64) -> f64,
    pub coefficients: &'a [&'a Piecewise],
    /// Coefficients are known at these nodes of each element.
    pub rule: &'a Gauss,
    /// Bound on their interpolation error, relative to their size, times `√(width / max_width)`.
    pub accuracy: f64,
    pub max_elements: usize,
}

/// The element ends, or `None` if more than `max_elements` are needed.
pub fn build(demands: &Demands) -> Option<Vec<f64>> {
    let length = demands.joints[demands.joints.len() - 1] - demands.joints[0];
    let scales: Vec<f64> = demands.coefficients.iter().map(|function| function.scale()).collect();
    let misfit = |from: f64, to: f64| {
        let errors =
            demands.coefficients.iter().map(|function| interpolation_error(function, demands.rule, from, to));
        linalg::max_norm(errors.zip(&scales).map(|(error, scale)| error / scale.max(f64::MIN_POSITIVE)))
    };

    let mut ends = vec![demands.joints[0]];
    let mut pending: Vec<f64> = demands.joints[1..].iter().rev().copied().collect();
    while let Some(&to) = pending.last() {
        let from = ends[ends.len() - 1];
        let fill = (to - from) / (demands.max_width)(from, to);
        let parts = if fill > 1.0 {
            // Long stretches are halved first, so that each part gets its own width.
            if fill > 8.0 { 2 } else { fill.ceil() as usize }
        } else if to - from > MIN_WIDTH * length && misfit(from, to) * fill.sqrt() > demands.accuracy {
            2
        } else {
            ends.extend(pending.pop());
            1
        };
        pending.extend((1..parts).rev().map(|part| from + (to - from) * part as f64 / parts as f64));
        if ends.len() + pending.len() > demands.max_elements + 1 {
            return None;
        }
    }
    Some(ends)
}

/// Tested near both ends, mid-element, and beside every break, where narrow features lie.
fn interpolation_error(function: &Piecewise, rule: &Gauss, from: f64, to: f64) -> f64 {
    let width = to - from;
    let inside = || function.jumps(from + 1e-9 * width, to - 1e-9 * width).map(|(x, _)| (x - from) / width);
    if function.is_linear_on(from + 1e-9 * width, to - 1e-9 * width) {
        return 0.0;
    }
    let values: Vec<f64> = rule.on(from, to).map(|(x, _)| function.at(x)).collect();
    let error =
        |t: f64| linalg::dot(&lagrange::basis(&rule.nodes, t), &values) - function.at(from + t * width);
    linalg::max_norm([1e-6, 0.27, 0.5, 0.73, 1.0 - 1e-6].into_iter().chain(inside()).map(error))
}
