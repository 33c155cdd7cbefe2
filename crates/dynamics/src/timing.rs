//! How long steps may be, and steps that land on the times that matter: the kinks of the potential, and the outputs where that is cheap.

use discretize::runge_kutta::Family;

use crate::drive::COINCIDENT;
use crate::model::Model;
use crate::scales::{Scales, Wave, factorial, largest_within};

const MAX_DIVISIONS: f64 = 1e7;

/// The rounding error of one step, relative to `ψ`. It follows the condition of the stages' eigenbasis.
pub fn rounding(stages: usize) -> f64 {
    2e-17 * 3.6_f64.powi(stages as i32)
}

/// The `c` of the error `c (ωτ)^(order + 1)` in one step's phase.
pub fn phase_error(stepper: Family, stages: usize) -> f64 {
    let order = stepper.order(stages);
    factorial(stages) * factorial(order - stages) / (factorial(order) * factorial(order + 1))
}

/// The longest steps if they land on the outputs and if not, from each wave's error in phase and between step ends.
pub fn limits(
    model: &Model,
    scales: &Scales,
    duration: f64,
    (stepper, stages): (Family, usize),
    frequency: impl Fn(&Wave) -> f64,
) -> [f64; 2] {
    let collocation = 0.25 * factorial(stages - 1) / factorial(2 * stages)
        * if stepper == Family::Gauss { 1.0 } else { 2.5 };
    let (order, pade) = (stepper.order(stages), phase_error(stepper, stages));
    let error = |step: f64, between: f64, wave: &Wave| {
        let angle = frequency(wave) * step;
        pade * angle.powi(order as i32 + 1) * duration / step
            + between * collocation * angle.powi(stages as i32 + 1)
    };
    // A changing potential has the lower order at the step ends too.
    [f64::from(model.varies()), 1.0].map(|between| {
        let total = |step: f64| {
            scales.waves.iter().map(|wave| wave.amplitude * error(step, between, wave).min(2.0)).sum()
        };
        largest_within(scales.target, duration / 8.0, total)
    })
}

/// The longest time of which all are whole multiples, by Euclid's algorithm.
fn common_unit(times: impl Iterator<Item = f64>, duration: f64) -> Option<f64> {
    let mut unit = None;
    for time in times.filter(|time| *time > COINCIDENT * duration) {
        let (mut larger, mut smaller): (f64, f64) = (time, unit.unwrap_or(time));
        let misses =
            |unit: f64, time: f64| (time - (time / unit).round() * unit).abs() > COINCIDENT * duration;
        while smaller * MAX_DIVISIONS > duration {
            (larger, smaller) = (smaller, (larger - (larger / smaller).round() * smaller).abs());
        }
        let refined = time / (time / larger).round();
        if misses(refined, unit.unwrap_or(time)) || !refined.is_finite() {
            return None;
        }
        unit = Some(refined);
    }
    unit
}

pub struct Timing {
    pub duration: f64,
    /// The common unit of the outputs and the kinks.
    pub outputs: Option<f64>,
    /// Those of the kinks with and without the end of the run, and then the run itself.
    fallbacks: Vec<f64>,
}

impl Timing {
    pub fn new(times: &[f64], kinks: &[f64]) -> Self {
        let duration = times[times.len() - 1];
        let unit = |times: &[f64]| {
            common_unit(times.iter().chain(kinks.iter().filter(|t| **t < duration)).copied(), duration)
        };
        Self {
            duration,
            outputs: unit(times),
            fallbacks: [unit(&[duration]), unit(&[]), Some(duration)].into_iter().flatten().collect(),
        }
    }

    /// A step whose `coarser` one is at most `landing` if it lands on every output, and at most `between` if not.
    pub fn step(&self, landing: f64, between: f64) -> f64 {
        let (unit, longest) = match self.outputs.filter(|unit| *unit >= 0.7 * between) {
            Some(unit) => (unit, landing),
            None => (
                self.fallbacks.iter().copied().find(|unit| 16.0 * unit >= between).unwrap_or(self.duration),
                between,
            ),
        };
        unit / (1.5 * (unit / longest).ceil()).ceil()
    }

    /// A step at least half as long again, which lands where this one does if it can.
    pub fn coarser(&self, step: f64) -> f64 {
        let count = |unit: &f64| {
            Some((*unit, (unit / step).round())).filter(|(_, n)| *n >= 2.0 && (unit / step - n).abs() < 1e-6)
        };
        self.outputs
            .iter()
            .chain(&self.fallbacks)
            .find_map(count)
            .map_or(1.5 * step, |(unit, n)| unit / (n / 1.5).floor())
    }

    pub fn steps(&self, step: f64) -> usize {
        ((self.duration * (1.0 - COINCIDENT) / step).ceil() as usize).max(1)
    }
}
