//! Fixed points of a map from potentials to potentials.

use job::Result;
use linalg::anderson::Anderson;
use linalg::{add_scaled, dot, max_norm};

const DEPTH: usize = 20;
/// Iterations without a new least residual, after which an attempt is given up: where a shorter step
/// of the bias is the cheaper cure, close to the goal, and where nothing else is left to try.
const HASTY: usize = 4;
const CLOSE: usize = 9;
const PATIENT: usize = 20;
/// In eV: a residual below this is close to the goal.
const SMALL_RESIDUAL: f64 = 1e-5;
const MIN_DAMPING: f64 = 0.02;
/// Accelerated iterations in one attempt.
const ATTEMPT: usize = 80;

pub type Map<'a> = &'a dyn Fn(&[f64]) -> Result<Vec<f64>>;

#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// The iteration stops once it changes the potential by less.
    pub residual: f64,
    /// Enough if rounding stalls the iteration first.
    pub acceptable: f64,
    pub max_iterations: usize,
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub potential: Vec<f64>,
    pub residual: f64,
    pub iterations: usize,
    pub converged: bool,
    /// How often, on the way here, a branch of solutions ended and the device jumped to another.
    pub jumps: usize,
}

impl Solution {
    fn unsolved(potential: &[f64]) -> Self {
        Self {
            potential: potential.to_vec(),
            residual: f64::INFINITY,
            iterations: 0,
            converged: false,
            jumps: 0,
        }
    }
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    max_norm(a.iter().zip(b).map(|(a, b)| a - b))
}

fn residual(map: Map, potential: &[f64]) -> Result<Vec<f64>> {
    let mut change = map(potential)?;
    add_scaled(&mut change, -1.0, potential);
    Ok(change)
}

/// Its damping falls where the map overshoots, and serves again at a nearby bias.
pub struct Mixer {
    damping: f64,
    patience: usize,
}

impl Default for Mixer {
    fn default() -> Self {
        Self { damping: 1.0, patience: HASTY }
    }
}

impl Mixer {
    /// Takes short steps and many of them, like a Newton-Krylov method, and so also holds on to a state
    /// with several unstable modes.
    pub fn patient() -> Self {
        Self { damping: 0.1, patience: PATIENT }
    }

    /// Anderson mixing. It is fast, but finds any fixed point nearby, stable or not. It gives up once it
    /// stalls, or has strayed further than `leash` from the start.
    pub fn accelerate(&mut self, map: Map, start: &[f64], goal: Goal, leash: f64) -> Result<Solution> {
        let mut best = Solution::unsolved(start);
        let mut potential = start.to_vec();
        let mut history = Anderson::new(DEPTH);
        let (mut since_best, mut last_size) = (0, f64::INFINITY);
        self.damping = (1.5 * self.damping).min(1.0);
        while best.iterations < goal.max_iterations.min(ATTEMPT) {
            best.iterations += 1;
            let change = residual(map, &potential)?;
            let size = max_norm(change.iter().copied());
            since_best = if size < 0.7 * best.residual { 0 } else { since_best + 1 };
            if size < best.residual {
                (best.potential, best.residual) = (potential.clone(), size);
            }
            let patience = match best.residual {
                least if least <= goal.acceptable => HASTY,
                least if least < SMALL_RESIDUAL => self.patience.max(CLOSE),
                _ => self.patience,
            };
            if !size.is_finite() || since_best > patience {
                break;
            }
            if size > 2.0 * last_size && size > SMALL_RESIDUAL {
                self.damping = (0.5 * self.damping).max(MIN_DAMPING);
            }
            last_size = size;

            history.record(&potential, &change);
            let step = history.step(&change, self.damping);
            let length = max_norm(step.iter().copied());
            add_scaled(&mut potential, (30.0 * size / length).min(1.0), &step);
            if size <= goal.residual && length <= 3.0 * goal.residual {
                (best.potential, best.residual) = (potential, size);
                break;
            }
            if !length.is_finite() || (best.iterations > 2 && distance(&potential, start) > leash) {
                break;
            }
        }
        best.converged = best.residual <= goal.acceptable;
        Ok(best)
    }
}

/// Damped steps, which move like the device itself towards a stable state, in ever longer runs.
/// After each run Anderson mixing tries to finish.
pub fn relax(map: Map, start: &[f64], goal: Goal) -> Result<Solution> {
    let mut best = Solution::unsolved(start);
    let mut potential = start.to_vec();
    let (mut damping, mut previous) = (1.0_f64, Vec::new());
    let mut run = 6;
    while best.iterations < goal.max_iterations && !best.converged {
        let mut size = f64::INFINITY;
        for _ in 0..run.min((goal.max_iterations - best.iterations) / 2) {
            best.iterations += 1;
            let change = residual(map, &potential)?;
            size = max_norm(change.iter().copied());
            if !size.is_finite() {
                return Ok(best);
            }
            let overshot = dot(&change, &previous) < 0.0;
            damping = if overshot { 0.5 * damping } else { 1.2 * damping }.clamp(0.1 * MIN_DAMPING, 1.0);
            add_scaled(&mut potential, damping, &change);
            previous = change;
        }
        let remaining = Goal { max_iterations: goal.max_iterations - best.iterations, ..goal };
        let attempt =
            Mixer { damping, patience: CLOSE }.accelerate(map, &potential, remaining, 2e-3 + 20.0 * size)?;
        let iterations = best.iterations + attempt.iterations;
        best = Solution { iterations, ..if attempt.residual < best.residual { attempt } else { best } };
        run += run / 2;
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    const GOAL: Goal = Goal { residual: 1e-12, acceptable: 1e-10, max_iterations: 500 };

    #[test]
    fn acceleration_solves_a_map_that_diverges_on_its_own() {
        let map = |x: &[f64]| Ok(vec![3.0 - 2.0 * x[0] + 0.1 * x[1].sin(), 0.5 * x[0] - 0.5 + 0.9 * x[1]]);
        let solution = Mixer::default().accelerate(&map, &[0.9, 0.1], GOAL, f64::INFINITY).unwrap();
        assert!(
            solution.converged && distance(&map(&solution.potential).unwrap(), &solution.potential) < 1e-11
        );
    }

    #[test]
    fn relaxation_passes_a_vanished_fold_and_finds_the_stable_state() {
        // x - x³ + 0.39 has just lost its two roots near -0.58.
        let map = |x: &[f64]| Ok(vec![x[0] + 0.3 * (x[0] - x[0].powi(3) + 0.39)]);
        let solution = relax(&map, &[-0.6], GOAL).unwrap();
        assert!(solution.converged && (solution.potential[0] - 1.1564).abs() < 1e-3);
    }
}
