//! What every method can tell of the wave that it follows.

use job::{Context, Result};
use linalg::Complex;

/// Starts at t = 0.
pub trait Run: Send + Sync {
    /// Goes on to `time`, which is not earlier than the last.
    fn advance(&mut self, context: &Context, time: f64) -> Result<()>;

    /// ψ at all combinations of the positions along each axis, which lie in the window. x runs fastest.
    fn on_grid(&self, grid: &[Vec<f64>]) -> Vec<Complex>;

    /// ψ at points of the window. `points` has their coordinates along each axis.
    fn at_points(&self, points: &[Vec<f64>]) -> Vec<Complex> {
        let single = |point: usize| points.iter().map(|axis| vec![axis[point]]).collect::<Vec<_>>();
        (0..points[0].len()).map(|point| self.on_grid(&single(point))[0]).collect()
    }

    /// `∫ |ψ|²` over the window.
    fn probability(&self) -> f64;

    /// For each axis, the net probability that has left through its lower and its upper side; zero unless that is open.
    fn outflow(&self) -> Vec<[f64; 2]>;

    fn unknowns(&self) -> usize;

    /// The steps made so far.
    fn steps(&self) -> usize;
}
