//! One run. The time up to each stop is cut into a power of two of steps, so that few exponentials serve them all.

use job::{Context, Error, Result};
use linalg::{Complex, Lanes, vectorized};

use super::control::{self, Drift, Errors, PARTS, TICKS};
use super::exponential::{Demand, Exponentials};
use super::line::{Functional, Line};
use super::operator::Quad;
use super::potential::Potential;
use super::state::{Space, greater};
use crate::model::Model;
use crate::run::Run;

/// Steps grow no further once the rows of their operators are this long, which keeps the cost linear.
const MAX_WIDTH: usize = 320;
const LENIENT_STEPS: f64 = 40.0;
/// Short of overflow, at which every step would be refused.
const MAX_PROBABILITY: f64 = 1e200;
const MAX_STEPS: f64 = 1e7;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The errors that a step may add to ψ and to probabilities.
    pub field: f64,
    pub probability: f64,
    pub first: f64,
    pub longest: f64,
    /// Longer steps drive the stiff modes at a sharp edge in resonance, and their errors add up in full.
    pub resonant: f64,
    /// Whether to cut the time up to a stop in three first, so that the steps differ from another run's.
    pub thirds: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Pace {
    Adaptive(Limits),
    Fixed { step: f64, splittings: usize },
}

/// The wave after a splitting, with the probability that went out through each side and, last, was absorbed.
struct Outcome {
    psi: Vec<Quad>,
    lost: [f64; 7],
}

/// The exponentials for the steps `interval / 2ⁿ`, with `n` up to `depth`.
struct Ladder {
    interval: f64,
    depth: u32,
    axes: Vec<Exponentials>,
}

pub struct Stepper {
    pub space: Space,
    potential: Potential,
    demands: Vec<Demand>,
    pace: Pace,
    /// With the start and the end.
    switches: Vec<f64>,
    end: f64,
    ladder: Option<Ladder>,
    time: f64,
    step: f64,
    psi: Vec<Quad>,
    spare: Vec<Quad>,
    /// The probability in the window at t = 0.
    start: f64,
    lost: [f64; 7],
    steps: usize,
    width: usize,
    functionals: Vec<Vec<[Functional; 2]>>,
    /// For each axis and element, the largest part in its highest degrees so far.
    pub tails: Vec<Vec<f64>>,
    pub drift: Drift,
    /// The products of entries so far.
    pub work: f64,
}

/// Multiplies by the phases, if there are any. Returns the probability that this absorbs.
fn kick(space: &Space, psi: &mut [Quad], phases: Option<&[Quad]>, absorbs: bool) -> f64 {
    let Some(phases) = phases else { return 0.0 };
    let before = absorbs.then(|| space.probability(psi));
    vectorized(
        #[inline(always)]
        || {
            for (value, phase) in psi.iter_mut().zip(phases) {
                *value = *value * *phase;
                linalg::lanes::keep_iterations_apart();
            }
        },
    );
    before.map_or(0.0, |before| before - space.probability(psi))
}

/// Writes the extrapolation from all outcomes. Returns its largest difference from that without the first.
fn extrapolate(outcomes: &[Outcome], psi: &mut [Quad]) -> (f64, [[f64; 7]; 2]) {
    let best = control::weights(0, outcomes.len());
    let lower = control::weights(1.min(outcomes.len() - 1), outcomes.len());
    let change: Vec<f64> = best.iter().zip(lower).map(|(best, lower)| best - lower).collect();
    let mut most = Lanes::ZERO;
    vectorized(
        #[inline(always)]
        || {
            for (n, value) in psi.iter_mut().enumerate() {
                let (mut sum, mut gap) = (Quad::ZERO, Quad::ZERO);
                for (outcome, (best, change)) in outcomes.iter().zip(best.iter().zip(&change)) {
                    (sum, gap) = (sum + outcome.psi[n].scaled(*best), gap + outcome.psi[n].scaled(*change));
                    linalg::lanes::keep_iterations_apart();
                }
                (*value, most) = (sum, greater(most, gap.dot(&gap)));
            }
        },
    );
    let lost = [best, change].map(|weights| {
        std::array::from_fn(|side| {
            outcomes.iter().zip(&weights).map(|(outcome, w)| w * outcome.lost[side]).sum()
        })
    });
    (linalg::max_norm(most.0).sqrt(), lost)
}

impl Stepper {
    /// `kinetic` has the greatest kinetic energy along each axis, and `rate` is as in [`Demand`].
    pub fn new(
        model: &Model,
        lines: Vec<Line>,
        kinetic: &[f64],
        rate: f64,
        pace: Pace,
        end: f64,
    ) -> Result<Self> {
        let space = Space::new(lines);
        let (potential, psi) = (Potential::new(model, &space)?, space.initial(model)?);
        let demand = |(parts, kinetic): (&Vec<f64>, &f64)| {
            let [low, high] = linalg::extent(parts.iter().copied());
            Demand {
                energies: if *kinetic > 0.0 { [low, low + kinetic] } else { [high + kinetic, high] },
                rate,
            }
        };
        let mut stepper = Self {
            demands: potential.separable.iter().zip(kinetic).map(demand).collect(),
            functionals: space.lines.iter().map(Line::tails).collect(),
            tails: space.lines.iter().map(|line| vec![0.0; line.elements.len()]).collect(),
            step: match pace {
                Pace::Adaptive(Limits { first, longest, .. }) => first.min(longest),
                Pace::Fixed { step, .. } => step,
            },
            switches: [&[0.0], &model.switches[..], &[end]].concat(),
            start: space.probability(&psi),
            spare: psi.clone(),
            ladder: None,
            time: 0.0,
            lost: [0.0; 7],
            steps: 0,
            width: 0,
            drift: Drift::default(),
            work: 0.0,
            space,
            potential,
            pace,
            end,
            psi,
        };
        stepper.watch_tails();
        Ok(stepper)
    }

    pub fn tail(&self) -> f64 {
        linalg::max_norm(self.tails.iter().flatten().copied())
    }

    /// The probability that is unaccounted for.
    pub fn imbalance(&self) -> f64 {
        (self.probability() + self.lost.iter().sum::<f64>() - self.start).abs()
            / self.start.max(self.probability()).max(1.0)
    }

    fn watch_tails(&mut self) {
        for (axis, (tails, functionals)) in self.tails.iter_mut().zip(&self.functionals).enumerate() {
            for (tail, parts) in tails.iter_mut().zip(functionals) {
                *tail = parts
                    .iter()
                    .fold(*tail, |most, part| most.max(self.space.largest(&self.psi, axis, part)));
            }
        }
    }

    /// Makes the ladder reach `interval / 2^level`, and returns the multiple of its shortest time in a tick of that.
    fn climb(&mut self, context: &Context, interval: f64, level: u32) -> Result<u64> {
        if let Some(ladder) = &self.ladder {
            let halvings = libm::log2(ladder.interval / interval).round();
            let spare = f64::from(ladder.depth) - halvings - f64::from(level);
            if (0.0..50.0).contains(&spare)
                && (interval * libm::exp2(halvings) / ladder.interval - 1.0).abs() < 1e-12
            {
                return Ok(1 << spare as u32);
            }
        }
        let shortest = |depth: u32| interval / (TICKS as f64 * libm::exp2(f64::from(depth)));
        let suffices =
            |depth: &u32| self.demands.iter().all(|demand| demand.stages(shortest(*depth)).is_some());
        let depth = (level + 1..level + 48).find(suffices).unwrap_or(level + 48);
        let axes = context.map(self.demands.len(), |axis| {
            let (line, parts) = (&self.space.lines[axis], &self.potential.separable[axis]);
            Exponentials::new(context, line, parts, self.demands[axis], shortest(depth))
        })?;
        self.ladder = Some(Ladder { interval, depth, axes });
        Ok(1 << (depth - level))
    }

    /// Strang's splitting of a step in `parts`. The trapezoidal rule for the flux has the same kind of error.
    fn split(
        &mut self,
        context: &Context,
        step: f64,
        tick: u64,
        parts: u64,
        flux: &[f64],
    ) -> Result<Outcome> {
        let Self { space, potential, ladder, spare, .. } = self;
        let exponentials = ladder.iter_mut().flat_map(|ladder| ladder.axes.iter_mut().rev()).collect();
        let operators = context
            .map_items(exponentials, |axis: &mut Exponentials| axis.power(context, tick * (TICKS / parts)))?;
        let (length, mut outcome) = (step / parts as f64, Outcome { psi: self.psi.clone(), lost: [0.0; 7] });
        let phases_after = |part: u64| {
            let (share, gap) = (part as f64 / parts as f64, (1e-10 * self.end).min(1e-3 * step));
            let time = self.time + share * step;
            // From inside the step, where that ends on a switch.
            let on_switch = self.switches.iter().any(|switch| (switch - time).abs() < gap);
            potential.phases(if on_switch { time + gap * (1.0 - 2.0 * share) } else { time }, 0.5 * length)
        };
        let (Outcome { psi, lost }, mut phases) = (&mut outcome, phases_after(0)?);
        linalg::add_scaled(lost, 0.5 * length, flux);
        for part in 1..=parts {
            lost[6] += kick(space, psi, phases.as_deref(), potential.is_complex);
            for operator in &operators {
                operator.apply(context, psi, spare)?;
                std::mem::swap(psi, spare);
            }
            if potential.moves() {
                phases = phases_after(part)?;
            }
            lost[6] += kick(space, psi, phases.as_deref(), potential.is_complex);
            linalg::add_scaled(lost, if part < parts { length } else { 0.5 * length }, &space.flux(psi));
        }
        let widths = operators.iter().map(|operator| operator.width());
        self.width = widths.clone().max().unwrap_or(0);
        self.work += (parts as usize * (widths.sum::<usize>() + 40)) as f64 * self.unknowns() as f64;
        Ok(outcome)
    }

    /// Makes a step if its error is small enough, or if it is `forced`. Returns its errors.
    fn attempt(&mut self, context: &Context, step: f64, tick: u64, forced: bool) -> Result<Option<Errors>> {
        let (mut outcomes, mut errors, inside) = (Vec::new(), Errors::default(), self.probability());
        let (flux, mut gaps) = (self.space.flux(&self.psi), Vec::new());
        for parts in PARTS {
            outcomes.push(self.split(context, step, tick, parts, &flux)?);
            if outcomes.len() < if let Pace::Fixed { splittings, .. } = self.pace { splittings } else { 2 } {
                continue;
            }
            let (gap, [lost, change]) = extrapolate(&outcomes, &mut self.spare);
            if let Pace::Adaptive(Limits { field, probability, resonant, .. }) = self.pace {
                gaps.push(gap);
                // Where gain has made the wave grow, its steps stay as accurate as they were, relative to it.
                let error = control::error_from(&gaps);
                let field = field * (inside / self.start.max(1.0)).max(1.0).sqrt();
                // A wave that slips out between the samples of the flux shows in the balance.
                let defect = self.space.probability(&self.spare) + lost.iter().sum::<f64>() - inside;
                let leak = linalg::max_norm(change.into_iter().chain([defect])) / inside.max(1.0);
                // Each step may add less than the last, so that the sum grows only as a logarithm.
                let strictness = 1.0 + self.steps as f64 / LENIENT_STEPS;
                let strictness =
                    if step > resonant { strictness.max(4.0 * self.end / step) } else { strictness };
                errors.0.push((strictness * linalg::max_norm([error / field, leak / probability])).min(1e30));
                if errors.0[errors.0.len() - 1] > 1.0 && !errors.is_hopeless() {
                    continue;
                }
                if errors.0[errors.0.len() - 1] > 1.0 && !forced {
                    return Ok(None);
                }
                let kept = (self.space.probability(&self.spare) / inside).min(1.0).sqrt();
                self.drift.add(error, kept, step > resonant);
            }
            std::mem::swap(&mut self.psi, &mut self.spare);
            linalg::add_scaled(&mut self.lost, 1.0, &lost);
            break;
        }
        self.steps += 1;
        self.time += step;
        if !(0.0..MAX_PROBABILITY).contains(&self.probability()) {
            let cure = "lower its imaginary part, or shorten the run";
            return Err(Error::invalid(
                "potential",
                format!("makes the wave overflow by t = {:.3e}; {cure}", self.time),
            ));
        }
        self.watch_tails();
        context.report((self.time / self.end).min(0.99), "stepping");
        Ok(Some(errors))
    }

    fn cross(&mut self, context: &Context, interval: f64) -> Result<()> {
        let Pace::Adaptive(Limits { longest, .. }) = self.pace else {
            let count = (interval / self.step * (1.0 - 1e-9)).ceil();
            let tick = self.climb(context, interval / count, 0)?;
            return (0..count as usize)
                .try_for_each(|_| self.attempt(context, interval / count, tick, true).map(drop));
        };
        let mut level = libm::log2(interval / self.step.min(longest) / 1.2).ceil().clamp(0.0, 60.0) as u32;
        // In steps of the present level.
        let (mut left, mut patience) = (1_u64 << level, 0_u32);
        while left > 0 {
            let step = interval / libm::exp2(f64::from(level));
            if self.steps as f64 > MAX_STEPS {
                return Err(Error::too_large("needs more than ten million steps"));
            }
            let tick = self.climb(context, interval, level)?;
            let forced = step < self.end / (1e3 * MAX_STEPS) || level >= 60;
            let scale = match self.attempt(context, step, tick, forced)? {
                Some(errors) => {
                    (left, patience) = (left - 1, patience.saturating_sub(1));
                    errors.best_scale()
                }
                None => {
                    patience = 3;
                    0.5
                }
            };
            let may_grow = patience == 0 && 2.0 * step <= 1.2 * longest && self.width < MAX_WIDTH;
            if scale < 1.0 && !forced {
                (level, left) = (level + 1, 2 * left);
            } else if scale > 1.0 && may_grow && left % 2 == 0 && level > 0 {
                (level, left) = (level - 1, left / 2);
            }
            // An interval shorter than a step says nothing against that step.
            let next = interval / libm::exp2(f64::from(level));
            self.step =
                if level == 0 { self.step.max(if may_grow { scale * next } else { next }) } else { next };
        }
        Ok(())
    }
}

impl Run for Stepper {
    fn advance(&mut self, context: &Context, time: f64) -> Result<()> {
        let stops: Vec<f64> =
            self.switches.iter().copied().filter(|switch| *switch < time).chain([time]).collect();
        for stop in stops {
            if stop - self.time > 1e-14 * stop {
                let interval = stop - self.time;
                let pieces = if matches!(self.pace, Pace::Adaptive(limits) if limits.thirds) { 3 } else { 1 };
                (0..pieces).try_for_each(|_| self.cross(context, interval / f64::from(pieces)))?;
                self.time = stop;
            }
        }
        Ok(())
    }

    fn on_grid(&self, grid: &[Vec<f64>]) -> Vec<Complex> {
        self.space.on_grid(&self.psi, grid)
    }

    fn at_points(&self, points: &[Vec<f64>]) -> Vec<Complex> {
        (0..points[0].len())
            .map(|n| self.space.at_point(&self.psi, points.iter().map(|axis| axis[n])))
            .collect()
    }

    fn probability(&self) -> f64 {
        self.space.probability(&self.psi)
    }

    fn outflow(&self) -> Vec<[f64; 2]> {
        self.lost.as_chunks().0[..self.space.lines.len()].to_vec()
    }

    fn unknowns(&self) -> usize {
        self.space.lines.iter().map(|line| line.count).product()
    }

    fn steps(&self) -> usize {
        self.steps
    }
}
