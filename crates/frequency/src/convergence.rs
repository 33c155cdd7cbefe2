//! When to stop refining. Each discretisation is richer than the last, and their difference is the error estimate.

use job::{Error, Result};

const MAX_STEPS: usize = 14;
/// Steps in a row that may fail to halve the error.
const PATIENCE: usize = 3;

pub struct Convergence {
    tolerance: f64,
    best: f64,
    steps: usize,
    idle: usize,
}

impl Convergence {
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, best: f64::INFINITY, steps: 0, idle: 0 }
    }

    /// Takes the latest estimate, and says whether refining is worth another step.
    pub fn goes_on(&mut self, error: f64) -> bool {
        self.steps += 1;
        (self.best, self.idle) =
            if error < 0.5 * self.best { (error, 0) } else { (self.best, self.idle + 1) };
        error > self.tolerance && self.steps < MAX_STEPS && self.idle < PATIENCE
    }
}

/// A discretisation that does not fit in memory ends the refinement, if there is an estimate to report.
pub fn unless_too_large<T>(attempt: Result<T>, has_estimate: bool) -> Result<Option<T>> {
    match attempt {
        Err(Error::InvalidInput { field, .. }) if field.is_empty() && has_estimate => Ok(None),
        other => other.map(Some),
    }
}
