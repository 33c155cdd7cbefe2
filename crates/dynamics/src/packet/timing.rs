//! Steps that land on the times that matter: the kinks of the potential, and the outputs where that is cheap.

use crate::drive::COINCIDENT;

const MAX_DIVISIONS: f64 = 1e7;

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
