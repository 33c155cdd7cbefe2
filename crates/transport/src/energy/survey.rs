//! Samples of `ln W` along each branch, so close that it changes little from one to the next.
//! Across a resonance the phase of `W` falls by π, so the samples gather around every one.

use job::{Context, Error, Result};
use linalg::complex::{self, Complex};
use linalg::lanes::WIDTH;

use super::branch::Branch;
use crate::system::{OpenSystem, over_energies};

/// The change of `ln W` above which an interval is divided.
pub const MAX_CHANGE: f64 = 0.8;
const MAX_SAMPLES: usize = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub u: f64,
    pub log: Complex,
}

pub struct Stretch {
    pub branch: Branch,
    /// `u` runs from 0 to this.
    pub reach: f64,
    /// Intervals of `u` this short are not divided: rounding would blur a narrower peak.
    pub floor: f64,
    /// By rising `u`.
    pub samples: Vec<Sample>,
}

pub struct Survey {
    /// By rising energy.
    pub stretches: Vec<Stretch>,
    /// Of the left and the right lead.
    pub edges: [f64; 2],
}

impl Survey {
    /// `sharpness` scales the width below which a resonance counts as a sharp level.
    pub fn new(
        context: &Context,
        system: &dyn OpenSystem,
        bound_states: bool,
        sharpness: f64,
    ) -> Result<Self> {
        let [bottom, top] = system.window();
        let edges = system.leads().map(|lead| lead.edge);
        let [lower, upper] = linalg::extent(edges);
        let gap = upper - lower;
        let scale = bottom.abs().max(top.abs()).max(top - bottom).sqrt();
        // Closer to a band edge than this, energies round to the edge.
        let margin = (2e-8 * lower.abs().max(upper.abs()).sqrt()).max(1e-12 * scale);
        let branches = [
            (Branch::Below { edge: lower }, if bound_states { bottom } else { lower }),
            (Branch::Between { edge: lower, gap }, top),
            (Branch::Above { edge: upper, gap }, top),
        ];
        let mut stretches = Vec::new();
        for (branch, end) in branches {
            let reach = branch.parameter(end);
            if reach > 4.0 * margin {
                let mut stretch =
                    Stretch { branch, reach, floor: 2e-9 * scale * sharpness, samples: Vec::new() };
                stretch.resolve(context, system, margin)?;
                stretches.push(stretch);
            }
        }
        Ok(Self { stretches, edges })
    }
}

impl Stretch {
    fn resolve(&mut self, context: &Context, system: &dyn OpenSystem, margin: f64) -> Result<()> {
        let span = self.reach - 2.0 * margin;
        let mut fresh: Vec<f64> = (0..WIDTH).map(|i| margin + span * i as f64 / (WIDTH - 1) as f64).collect();
        while !fresh.is_empty() {
            if self.samples.len() + fresh.len() > MAX_SAMPLES {
                let cure = "the device has too many resonances to resolve; shorten it or narrow the range of energies";
                return Err(Error::invalid("layers", cure));
            }
            let energies: Vec<f64> = fresh.iter().map(|u| self.branch.energy(*u)).collect();
            let logs = over_energies(context, system, &energies, |chunk| system.log_jost(chunk))?;
            let old = std::mem::take(&mut self.samples);
            self.samples.reserve(old.len() + fresh.len());
            let mut old = old.into_iter().peekable();
            for (u, log) in fresh.drain(..).zip(logs) {
                self.samples.extend(std::iter::from_fn(|| old.next_if(|sample| sample.u < u)));
                self.samples.push(Sample { u, log });
            }
            self.samples.extend(old);
            self.samples.windows(2).for_each(|pair| self.divide(pair[0], pair[1], margin, &mut fresh));
        }
        Ok(())
    }

    fn divide(&self, from: Sample, to: Sample, margin: f64, fresh: &mut Vec<f64>) {
        let change = to.log - from.log;
        let size = if self.branch.is_bound() { change.im.abs() } else { change.norm_sqr().sqrt() };
        if size > MAX_CHANGE && to.u - from.u > self.resolution(from.u).max(margin * margin / from.u) {
            let parts = if self.branch.is_bound() {
                WIDTH
            } else {
                (size / (0.8 * MAX_CHANGE)).ceil().min(64.0) as usize
            };
            fresh.extend((1..parts).map(|part| from.u + (to.u - from.u) * part as f64 / parts as f64));
        }
    }

    /// The floor, except beside the band edge, where states that spread into the lead lie closer.
    pub fn resolution(&self, u: f64) -> f64 {
        self.floor.min(u / 256.0)
    }

    /// The two samples around `u`, or the nearest two.
    fn bracket(&self, u: f64) -> (Sample, Sample) {
        let next = self.samples.partition_point(|sample| sample.u < u).clamp(1, self.samples.len() - 1);
        (self.samples[next - 1], self.samples[next])
    }

    pub fn phase(&self, u: f64) -> f64 {
        let (from, to) = self.bracket(u);
        from.log.im + (to.log.im - from.log.im) * ((u - from.u) / (to.u - from.u)).clamp(0.0, 1.0)
    }

    /// `|d ln W / dE|` near an energy on the branch.
    pub fn steepness(&self, energy: f64) -> f64 {
        let (from, to) = self.bracket(self.branch.parameter(energy));
        let span = (self.branch.energy(to.u) - self.branch.energy(from.u)).abs();
        complex::abs(to.log - from.log) / span.max(f64::MIN_POSITIVE)
    }
}
