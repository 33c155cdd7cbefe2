//! Even steps of one stage `v = θψⁿ⁺¹ + (1 - θ)ψⁿ`, and the state between them.

use discretize::runge_kutta::Family;
use dynamics::axis::{COINCIDENT, Timing};
use job::{Context, Error, Result};
use linalg::complex::{self, Complex};

use super::Settled;
use crate::run::Run;

pub const MAX_STEPS: usize = 100_000_000;
/// Added to a state, it keeps its tails out of the subnormal numbers, which are slow.
pub const FLOOR: Complex = Complex::new(1e-100, 1e-100);

#[derive(Clone, Copy)]
pub struct Clock {
    pub step: f64,
    /// ½ for the trapezoidal rule, and 1 for implicit Euler.
    pub theta: f64,
    /// Taken out of `H`, and restored as a phase.
    pub reference_energy: f64,
    /// Of the whole run.
    pub steps: usize,
    pub tolerance: f64,
    duration: f64,
}

impl Clock {
    pub fn new(stepper: Family, settled: &Settled, duration: f64, tolerance: f64) -> Result<Self> {
        let Settled { step, reference_energy, .. } = *settled;
        if duration / step > MAX_STEPS as f64 {
            let cure = "shorten it, or lengthen method.step";
            return Err(Error::invalid(
                "times",
                format!("the run needs {:.1e} steps, too many; {cure}", duration / step),
            ));
        }
        let theta = if stepper == Family::Gauss { 0.5 } else { 1.0 };
        Ok(Self {
            step,
            theta,
            reference_energy,
            steps: Timing::new(&[duration], &[]).steps(step),
            tolerance,
            duration,
        })
    }

    /// The `ρ` of `∂ₜψ ≈ ρ (v - ψⁿ)`.
    pub fn rate(&self) -> f64 {
        1.0 / (self.theta * self.step)
    }

    /// The `κ` of `ψⁿ⁺¹ = v/θ - κψⁿ`.
    pub fn kappa(&self) -> f64 {
        1.0 / self.theta - 1.0
    }

    /// An energy that turns the phase by a tenth of the tolerance over the run.
    pub fn negligible_energy(&self) -> f64 {
        0.1 * self.tolerance / (self.steps as f64 * self.step)
    }

    pub fn drive<S: Stepping>(self, system: S) -> Stepped<S> {
        Stepped { shown: system.state(), earlier: None, clock: self, system, taken: 0, time: 0.0 }
    }
}

/// Values from which the wave in the window follows linearly, and what has left through each side.
#[derive(Clone)]
pub struct State {
    pub values: Vec<Complex>,
    pub outflow: Vec<[f64; 2]>,
}

pub trait Stepping: Send + Sync {
    /// Makes `count` steps after those `taken`.
    fn advance(&mut self, context: &Context, taken: usize, count: usize) -> Result<()>;
    fn state(&self) -> State;
    fn on_grid(&self, values: &[Complex], grid: &[Vec<f64>]) -> Vec<Complex>;
    fn probability(&self, values: &[Complex]) -> f64;
    fn unknowns(&self) -> usize;
}

pub struct Stepped<S> {
    clock: Clock,
    system: S,
    taken: usize,
    time: f64,
    shown: State,
    /// Before the last step, if the time lies within that.
    earlier: Option<State>,
}

/// Unknowns times steps between two reports.
const REPORT_WORK: usize = 1 << 25;

impl<S: Stepping> Stepped<S> {
    fn step_to(&mut self, context: &Context, goal: usize) -> Result<()> {
        while self.taken < goal {
            let count = (goal - self.taken)
                .min(REPORT_WORK.div_ceil(self.system.unknowns() + 1000).min(self.clock.steps.div_ceil(20)));
            self.system.advance(context, self.taken, count)?;
            self.taken += count;
            context.report((self.taken as f64 / self.clock.steps as f64).min(0.99), "stepping");
        }
        Ok(())
    }
}

impl<S: Stepping> Run for Stepped<S> {
    fn advance(&mut self, context: &Context, time: f64) -> Result<()> {
        let Clock { step, duration, steps, .. } = self.clock;
        let goal = (((time - COINCIDENT * duration) / step).ceil() as usize).min(steps);
        let early = goal as f64 * step - time;
        if early <= COINCIDENT * duration {
            self.earlier = None;
        } else if self.taken < goal {
            self.step_to(context, goal - 1)?;
            self.earlier = Some(self.system.state());
        }
        self.step_to(context, goal)?;
        (self.time, self.shown) = (time, self.system.state());
        // The collocation polynomial of one stage is a straight line.
        if let Some(State { values, outflow }) = &self.earlier {
            self.shown
                .values
                .iter_mut()
                .zip(values)
                .for_each(|(now, then)| *now += (then - *now) * (early / step));
            let flows = self.shown.outflow.as_flattened_mut().iter_mut().zip(outflow.as_flattened());
            flows.for_each(|(now, then)| *now += (then - *now) * (early / step));
        }
        if self.shown.values.iter().all(|value| value.norm_sqr().is_finite()) {
            return Ok(());
        }
        let message = format!(
            "lets the wave grow without bound before t = {time:.6}; shorten method.step, or take another boundary"
        );
        Err(Error::invalid("method", message))
    }

    fn on_grid(&self, grid: &[Vec<f64>]) -> Vec<Complex> {
        let phase = complex::phase(-self.clock.reference_energy * self.time);
        self.system.on_grid(&self.shown.values, grid).into_iter().map(|value| phase * value).collect()
    }

    fn probability(&self) -> f64 {
        self.system.probability(&self.shown.values)
    }

    fn outflow(&self) -> Vec<[f64; 2]> {
        self.shown.outflow.clone()
    }

    fn unknowns(&self) -> usize {
        self.system.unknowns()
    }

    fn steps(&self) -> usize {
        self.taken
    }
}
