//! Resonances as zeros `E_r - iΓ/2` of the Jost function, started from the peaks of the time delay.

use std::f64::consts::PI;

use job::{Context, Result};
use linalg::complex::{self, Complex, I};

use super::branch::Branch;
use super::levels::Level;
use super::survey::{Stretch, Survey};
use crate::system::OpenSystem;

/// The extra phase that a peak of the delay must hold to count as a resonance, not a ripple.
const MIN_EXCESS_PHASE: f64 = 0.7;
/// The least part of a peak's delay that a pole must account for. Deeper poles overlap their
/// neighbours, and `W` grows so fast towards them that rounding blurs their position.
const MIN_SHARE_OF_DELAY: f64 = 0.25;

/// A zero of `W` in the plane of `u`.
#[derive(Clone, Copy, Debug)]
pub struct Pole {
    pub branch: Branch,
    pub u: Complex,
    /// The rate at which the phase falls apart from the pole.
    pub background: f64,
}

impl Pole {
    pub fn energy(&self) -> Complex {
        self.branch.energy_at(self.u)
    }

    /// The secant method from this pole on `system`, with the background and the zeros `known` divided out.
    pub fn polished(&self, system: &dyn OpenSystem, known: &[Pole]) -> Option<Pole> {
        let log = |u: Complex| {
            let deflation: Complex = known.iter().map(|pole| complex::ln(u - pole.u)).sum();
            system.log_jost_at(self.branch.energy_at(u)) + I * self.background * (u - self.u) - deflation
        };
        let mut step = Complex::new(0.1, 0.1) * self.u.im.abs().max(1e-9 * self.u.re);
        let mut u = self.u;
        let mut previous = log(u - step);
        // A short step alone proves nothing: one also follows an excursion to where `W` is huge.
        let small = previous.re - 6.0;
        for _ in 0..40 {
            let current = log(u);
            if current.re == f64::NEG_INFINITY {
                return Some(Pole { u, ..*self });
            }
            let next = step / (complex::exp(previous - current) - 1.0);
            let (size, stalled) = (complex::abs(next), complex::abs(next) >= complex::abs(step));
            if size < 1e-14 * self.u.re || (stalled && size < 1e-10 * self.u.re) {
                return (current.re < small).then_some(Pole { u: u + next, ..*self });
            }
            if !next.is_finite() {
                return None;
            }
            (u, step, previous) = (u + next, next, current);
        }
        None
    }
}

/// A local maximum of the delay `-d(arg W)/du`, between two minima.
struct Peak {
    seed: Pole,
    between: [f64; 2],
    delay: f64,
    excess_phase: f64,
}

fn peaks(stretch: &Stretch) -> Vec<Peak> {
    let samples = &stretch.samples;
    let delays: Vec<f64> =
        samples.windows(2).map(|pair| (pair[0].log.im - pair[1].log.im) / (pair[1].u - pair[0].u)).collect();
    let is_peak = |i: &usize| delays[*i] > delays[*i - 1] && delays[*i] >= delays[*i + 1];
    let peak = |top: usize| {
        let first = (1..top).rev().find(|i| delays[i - 1] > delays[*i]).unwrap_or(0);
        let last =
            (top + 1..delays.len() - 1).find(|i| delays[i + 1] > delays[*i]).unwrap_or(delays.len() - 1);
        let background = delays[first].min(delays[last]).max(0.0);
        let (from, to) = (samples[first], samples[last + 1]);
        let u = Complex::new(0.5 * (samples[top].u + samples[top + 1].u), -1.0 / (delays[top] - background));
        Peak {
            seed: Pole { branch: stretch.branch, u, background },
            between: [from.u, to.u],
            delay: delays[top],
            excess_phase: from.log.im - to.log.im - background * (to.u - from.u),
        }
    };
    (1..delays.len() - 1)
        .filter(is_peak)
        .map(peak)
        .filter(|peak| peak.excess_phase > MIN_EXCESS_PHASE)
        .collect()
}

/// The resonances that stand out of the background, apart from those already among `levels`.
pub fn find(
    context: &Context,
    system: &dyn OpenSystem,
    survey: &Survey,
    levels: &[Level],
) -> Result<Vec<Pole>> {
    let mut poles = Vec::new();
    for (index, stretch) in survey.stretches.iter().enumerate().filter(|(_, s)| !s.branch.is_bound()) {
        let start = poles.len();
        for Peak { seed, between: [from, to], delay, excess_phase } in peaks(stretch) {
            context.check()?;
            if levels.iter().any(|level| level.stretch == index && (from..to).contains(&level.u)) {
                continue;
            }
            // Overlapping resonances share a peak, and each adds π to it.
            for _ in 0..(excess_phase / PI).round().clamp(1.0, 8.0) as usize {
                let neighbours = &poles[start.max(poles.len().saturating_sub(8))..];
                let Some(pole) = seed.polished(system, neighbours) else { break };
                let depth = -pole.u.im;
                let visible = depth > 0.0 && depth < (to - from).min(0.5 * pole.u.re);
                if !(visible && (from..to).contains(&pole.u.re) && MIN_SHARE_OF_DELAY * delay * depth < 1.0) {
                    break;
                }
                poles.push(pole);
            }
        }
    }
    Ok(poles)
}
