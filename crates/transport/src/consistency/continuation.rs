//! Follows one branch of self-consistent solutions as the bias changes.
//!
//! A step is accepted only if its solution lies close to the one extrapolated from the last steps,
//! so the branch is never left while it exists. Where it folds, the steps shrink to their minimum,
//! and the device then relaxes to the state it would jump to.

use job::Result;

use super::iteration::{self, Goal, Mixer, Solution, distance};

/// In eV: how far a solution may lie from its prediction.
const MAX_SURPRISE: f64 = 4e-3;
/// In V: the precision with which a fold is located.
const MIN_STEP: f64 = 1e-3;
const FIRST_STEP: f64 = 0.01;
/// In eV: the residual of the steps between two requested biases.
const PASSING_RESIDUAL: f64 = 1e-5;
/// Relaxations on the way to one bias, after which it is attempted directly.
const MAX_SETBACKS: usize = 32;

/// The map from potentials to potentials at a given bias.
pub type BiasedMap<'a> = &'a dyn Fn(f64, &[f64]) -> Result<Vec<f64>>;

pub struct Continuation<'a> {
    map: BiasedMap<'a>,
    goal: Goal,
    /// A rough `dV/d(bias)`, for the first step on a branch.
    slope: Vec<f64>,
    /// Up to three solutions on the present branch, with their biases; the newest last.
    history: Vec<(f64, Vec<f64>)>,
    step: f64,
    mixer: Mixer,
}

impl<'a> Continuation<'a> {
    pub fn new(map: BiasedMap<'a>, goal: Goal, slope: Vec<f64>, bias: f64, potential: Vec<f64>) -> Self {
        Self { map, goal, slope, history: vec![(bias, potential)], step: FIRST_STEP, mixer: Mixer::default() }
    }

    fn newest(&self) -> &(f64, Vec<f64>) {
        &self.history[self.history.len() - 1]
    }

    fn predict(&self, bias: f64) -> Vec<f64> {
        if self.history.len() == 1 {
            return self.shifted(bias);
        }
        let biases: Vec<f64> = self.history.iter().map(|(bias, _)| *bias).collect();
        let mut potential = vec![0.0; self.slope.len()];
        for (weight, (_, known)) in discretize::lagrange::basis(&biases, bias).into_iter().zip(&self.history)
        {
            linalg::add_scaled(&mut potential, weight, known);
        }

        potential
    }

    fn remember(&mut self, bias: f64, potential: &[f64]) {
        self.history.retain(|(known, _)| (known - bias).abs() > 0.4 * MIN_STEP);
        self.history.drain(..self.history.len().saturating_sub(2));
        self.history.push((bias, potential.to_vec()));
    }

    /// Learns from an accepted step. The step size does not grow while it is `hindered`.
    fn adapt(&mut self, bias: f64, potential: &[f64], surprise: f64, hindered: bool) {
        let (start, previous) = self.newest();
        let change = bias - start;
        if change.abs() >= 0.5 * FIRST_STEP {
            self.slope = potential.iter().zip(previous).map(|(new, old)| (new - old) / change).collect();
        }
        // The error of a quadratic prediction goes as the cube of the step.
        let growth = libm::cbrt(0.5 * MAX_SURPRISE / surprise).min(if hindered { 1.0 } else { 2.5 });
        self.step = (growth * change.abs()).max(if growth >= 1.0 { self.step } else { MIN_STEP });
    }

    /// The newest solution, moved along `slope`: safer than a prediction over a long step.
    fn shifted(&self, bias: f64) -> Vec<f64> {
        let (start, mut potential) = self.newest().clone();
        linalg::add_scaled(&mut potential, bias - start, &self.slope);
        potential
    }

    /// The solution at `target`. Its `iterations` and `jumps` count the whole way there.
    pub fn advance(&mut self, target: f64) -> Result<Solution> {
        let (mut iterations, mut jumps, mut setbacks) = (0, 0, 0);
        // Steps do not grow again until they have passed the last bias that failed.
        let mut obstacle = self.newest().0;
        let passing = Goal { residual: PASSING_RESIDUAL, acceptable: PASSING_RESIDUAL, ..self.goal };
        loop {
            let (start, direct) = (self.newest().0, setbacks == MAX_SETBACKS);
            let steps = if direct { 1.0 } else { ((target - start).abs() / self.step - 0.01).ceil() };
            let bias = if steps > 1.0 { start + (target - start) / steps } else { target };
            let (length, goal) = ((bias - start).abs(), if bias == target { self.goal } else { passing });
            let last_resort = direct || length <= 1.02 * MIN_STEP;
            let biased = self.map;
            let map = |potential: &[f64]| biased(bias, potential);

            let guess = if direct { self.shifted(bias) } else { self.predict(bias) };
            let mut solution = self.mixer.accelerate(&map, &guess, goal, 2.0 * MAX_SURPRISE)?;
            iterations += solution.iterations;
            if last_resort && !solution.converged {
                solution = Mixer::patient().accelerate(&map, &guess, goal, 2.0 * MAX_SURPRISE)?;
                iterations += solution.iterations;
            }
            let surprise = distance(&solution.potential, &guess);
            if solution.converged && surprise <= MAX_SURPRISE {
                self.adapt(bias, &solution.potential, surprise, (obstacle - bias) * (bias - start) > 0.0);
            } else if !last_resort {
                (self.step, obstacle) = (MIN_STEP.max(0.35 * length), bias);
                continue;
            } else {
                solution = iteration::relax(&map, &guess, goal)?;
                iterations += solution.iterations;
                jumps +=
                    usize::from(solution.converged && distance(&solution.potential, &guess) > MAX_SURPRISE);
                setbacks = if solution.converged { MAX_SETBACKS.min(setbacks + 1) } else { MAX_SETBACKS };
                if !solution.converged && bias != target {
                    continue;
                }
                self.history.clear();
                (self.step, obstacle) = (3.0 * MIN_STEP, bias);
            }
            self.remember(bias, &solution.potential);
            if bias == target {
                return Ok(Solution { iterations, jumps, ..solution });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In units of 20 meV, `x³ - x = bias` is bistable for `|bias| < 0.385`.
    #[test]
    fn each_direction_keeps_its_own_branch_up_to_the_fold() {
        let unit = 0.02;
        let map = |bias: f64, v: &[f64]| Ok(vec![v[0] + 0.2 * (v[0] - v[0].powi(3) / (unit * unit) + bias)]);
        let goal = Goal { residual: 1e-12, acceptable: 1e-10, max_iterations: 2000 };
        let mut path = Continuation::new(&map, goal, vec![0.5], 0.0, vec![-unit]);
        for (bias, sign) in [(0.33, -1.0), (0.45, 1.0), (-0.33, 1.0), (-0.45, -1.0), (0.0, -1.0)] {
            let solution = path.advance(bias * unit).unwrap();
            let x = solution.potential[0] / unit;
            assert!(solution.converged && (x.powi(3) - x - bias).abs() < 1e-8);
            assert!(x * sign > 0.577, "bias {bias}: {x}");
        }
    }
}
