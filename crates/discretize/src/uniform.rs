//! Evenly spaced nodes `xⱼ = j h` on `[0, length]`, with a ghost node beyond each end.

use crate::{Piecewise, Stencil, lagrange};

#[derive(Clone, Debug)]
pub struct UniformGrid {
    pub spacing: f64,
    /// From `-h` to `length + h`.
    pub nodes: Vec<f64>,
}

impl UniformGrid {
    pub fn new(length: f64, intervals: usize) -> Self {
        let nodes = (0..intervals + 3).map(|j| length * (j as f64 - 1.0) / intervals as f64).collect();
        Self { spacing: length / intervals as f64, nodes }
    }

    /// The value at `x`, with each jump within `h/2` replaced by its mean over the cell.
    /// Smooth data keep their point values, and a jump on a node gives the mean of both sides.
    fn cell_value(&self, function: &Piecewise, x: f64) -> f64 {
        let jumps = function.jumps(x - 0.5 * self.spacing, x + 0.5 * self.spacing);
        jumps.fold(function.at(x), |value, (position, jump)| {
            let share = 0.5 + (x - position) / self.spacing;
            value + jump * if position <= x { share - 1.0 } else { share }
        })
    }

    pub fn sample(&self, function: &Piecewise) -> Vec<f64> {
        self.nodes.iter().map(|x| self.cell_value(function, *x)).collect()
    }

    /// Entry `j` lies between nodes `j` and `j + 1`.
    pub fn sample_midpoints(&self, function: &Piecewise) -> Vec<f64> {
        self.nodes.windows(2).map(|pair| self.cell_value(function, 0.5 * (pair[0] + pair[1]))).collect()
    }

    /// Interpolation through the `count` nearest nodes that are not ghosts.
    pub fn stencil(&self, x: f64, count: usize) -> Stencil {
        let count = count.min(self.nodes.len() - 2);
        let below = (x / self.spacing) as usize + 1;
        let first = (below + 1).saturating_sub(count / 2).clamp(1, self.nodes.len() - 1 - count);
        Stencil { first, weights: lagrange::basis(&self.nodes[first..first + count], x) }
    }
}
