//! The sizes of a run: a first choice from the scales, a coarser one to compare with, and finer ones after a miss.

use discretize::Elements;
use discretize::runge_kutta::Family;
use job::{Error, Result};
use linalg::extent;
use serde::Serialize;
use ts_rs::TS;

use super::request::Request;
use crate::drive::drive_step;
use crate::scales::{ErrorLaw, Scales, Wave, rounded};
use crate::timing::{self, Timing, rounding};
use crate::{mesh, space};

const MAX_DEGREE: usize = 16;
/// The weights of one lead, counted as numbers; each takes about 50 bytes.
pub const MAX_WEIGHTS: usize = 24_000_000;
pub const MAX_STEPS: usize = 1_000_000_000;
const MAX_REFINEMENTS: usize = 14;
/// All refinements together may cost this, in about nanoseconds, or `MAX_GROWTH` times the first run.
const BUDGET: f64 = 2e10;
const MAX_GROWTH: f64 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "PacketSizes")]
pub struct Sizes {
    pub degree: usize,
    pub spacing: f64,
    pub stepper: Family,
    pub stages: usize,
    pub step: f64,
    /// Taken out of `H` and restored as a phase, which centres the frequencies that the steps see.
    pub reference_energy: f64,
}

pub struct Plan<'a> {
    request: &'a Request,
    pub scales: Scales,
    pub timing: Timing,
    pub sizes: Sizes,
    ends: Vec<f64>,
    /// The longest steps of the coarser run, if they land on the outputs and if not.
    limits: [f64; 2],
    budget: f64,
    refinements: usize,
}

fn step_limits(
    request: &Request,
    scales: &Scales,
    stepper: Family,
    stages: usize,
    reference: f64,
) -> [f64; 2] {
    let frequency =
        |wave: &Wave| linalg::max_norm(wave.energies.map(|energy| energy - reference)) + scales.drift;
    timing::limits(&request.model, scales, request.duration(), (stepper, stages), frequency)
}

/// The same, within what follows the potential's changes.
pub fn driven_limits(
    request: &Request,
    scales: &Scales,
    stepper: Family,
    stages: usize,
    reference: f64,
) -> [f64; 2] {
    let limits = step_limits(request, scales, stepper, stages, reference);
    if !request.model.varies() {
        return limits;
    }
    let accuracy =
        libm::pow(scales.target / (scales.peak * scales.drift * limits[1]), 0.7).clamp(1e-10, 1e-2);
    let longest = drive_step(&request.model, request.duration(), stages.max(2), accuracy);
    limits.map(|limit| limit.min(longest))
}

/// The scales of a packet, with what its incoming wave and its drive add.
pub fn survey(request: &Request, tolerance: f64) -> Result<Scales> {
    let (model, duration) = (&request.model, request.duration());
    let steady = request.incoming.map(|wave| Wave {
        amplitude: 2.0 * wave.amplitude,
        wavenumber: wave.wavenumber,
        energies: [wave.energy; 2],
    });
    let first = request.times.iter().copied().find(|time| *time > 0.0).unwrap_or(f64::INFINITY);
    let mut scales = Scales::new(model, tolerance, first, steady)?;
    if model.varies() && duration > 0.0 {
        // A drive adds quanta of its frequency.
        scales.swing += scales.swing.min(4.0 / drive_step(model, duration, 8, 1e-5));
    }
    Ok(scales)
}

pub fn best_reference(request: &Request, scales: &Scales, stages: usize) -> f64 {
    let strong = scales.waves.iter().filter(|wave| wave.amplitude > scales.target);
    let [low, high] = extent(strong.flat_map(|wave| wave.energies));
    if let Some(incoming) = request.incoming.filter(|_| scales.waves.len() == 1) {
        return incoming.energy;
    } else if low >= high {
        return 0.0;
    }
    let unit = rounded(0.01 * (high - low));
    let candidates =
        [0.1, 0.2, 0.3, 0.4, 0.5].map(|part| ((low + part * (high - low)) / unit).round() * unit);
    let steps =
        candidates.map(|energy| (energy, step_limits(request, scales, Family::Gauss, stages, energy)[1]));
    steps.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |best| best.0)
}

impl<'a> Plan<'a> {
    pub fn new(request: &'a Request) -> Result<Self> {
        let (model, method, duration) = (&request.model, request.method, request.duration());
        let scales = survey(request, request.tolerance)?;
        let degree = method.degree.unwrap_or(scales.degree());
        let spacing = method.spacing.unwrap_or_else(|| {
            rounded(
                scales.spacing(model, ErrorLaw::lumped(coarser_degree(degree)), duration)
                    * if degree == 1 { 0.5 } else { 1.0 },
            )
        });
        let stepper = method.stepper.unwrap_or(if scales.rough && method.step.is_none() {
            Family::Radau
        } else {
            Family::Gauss
        });
        let reference_energy = method.reference_energy.unwrap_or_else(|| {
            if method.step.is_some() || duration == 0.0 {
                0.0
            } else {
                best_reference(request, &scales, method.stages.unwrap_or(6))
            }
        });
        let sizes = Sizes { degree, spacing, stepper, stages: 4, step: 1.0, reference_energy };
        let timing = Timing::new(&request.times, &model.kinks);
        let ends = element_ends(request, &scales, spacing)?;
        let nodes = ends.len() * degree;
        let mut plan =
            Self { request, scales, timing, sizes, ends, limits: [1.0; 2], budget: BUDGET, refinements: 0 };

        let options = method.stages.map_or(vec![4, 6, 8], |stages| vec![stages]);
        let timed: Vec<(Sizes, [f64; 2])> = options.into_iter().map(|stages| plan.timed(stages)).collect();
        let rating = |sizes: Sizes| {
            let noisy = rounding(sizes.stages) * plan.timing.steps(sizes.step) as f64 * plan.scales.peak
                > plan.scales.target;
            (noisy && sizes.stages > 4, !plan.fits(sizes), plan.cost(sizes, nodes) as u64)
        };
        (plan.sizes, plan.limits) =
            timed.into_iter().min_by_key(|option| rating(option.0)).unwrap_or((sizes, plan.limits));
        plan.budget = BUDGET.max(MAX_GROWTH * plan.cost(plan.sizes, nodes));
        if !plan.fits(plan.sizes) {
            let steps = plan.timing.steps(plan.sizes.step) as f64;
            let cure = "shorten it, loosen the tolerance, or lengthen method.step";
            return Err(Error::invalid(
                "times",
                format!("the run needs {steps:.1e} steps, too many to remember; {cure}"),
            ));
        }
        Ok(plan)
    }

    /// The present sizes with this many stages, and the step that suits them.
    fn timed(&self, stages: usize) -> (Sizes, [f64; 2]) {
        let (Self { request, scales, sizes, .. }, duration) = (self, self.timing.duration);
        if request.method.step.is_some() || duration == 0.0 {
            return (Sizes { stages, step: request.method.step.unwrap_or(1.0), ..*sizes }, self.limits);
        }
        let limits = driven_limits(request, scales, sizes.stepper, stages, sizes.reference_energy);
        (Sizes { stages, step: self.timing.step(limits[0], limits[1]), ..*sizes }, limits)
    }

    fn fits(&self, sizes: Sizes) -> bool {
        let (steps, model) = (self.timing.steps(sizes.step), &self.request.model);
        let forgetful = self.request.method.exponentials.is_some() || model.walls == [true; 2];
        steps <= MAX_STEPS && (forgetful || steps <= MAX_WEIGHTS / (sizes.stages * model.bands).pow(2))
    }

    fn cost(&self, sizes: Sizes, nodes: usize) -> f64 {
        let (bands, stages) = (self.request.model.bands, sizes.stages);
        let interior = nodes
            * bands
            * (sizes.degree * bands + 8)
            * (1 + stages.div_ceil(4))
            * if self.request.model.varies() { 6 } else { 1 };
        let exterior =
            300 * (stages * bands).pow(2) + if bands > 1 { 20_000 * stages * bands.pow(2) } else { 0 };
        self.timing.steps(sizes.step) as f64 * (interior + exterior) as f64
    }

    pub fn elements(&self) -> Elements {
        Elements::lumped(self.ends.clone(), self.sizes.degree)
    }

    pub fn coarser_elements(&self) -> Result<Elements> {
        let Sizes { degree, spacing, .. } = self.coarser();
        let ends = if spacing == self.sizes.spacing {
            self.ends.clone()
        } else {
            element_ends(self.request, &self.scales, spacing)?
        };
        Ok(Elements::lumped(ends, degree))
    }

    /// The present mesh with a longer step.
    pub fn coarser_in_time(&self) -> Sizes {
        Sizes { step: self.timing.coarser(self.sizes.step), ..self.sizes }
    }

    /// The run to compare with: it differs in every element and every step.
    pub fn coarser(&self) -> Sizes {
        let Sizes { degree, spacing, .. } = self.sizes;
        Sizes {
            degree: coarser_degree(degree),
            spacing: if degree == 1 { 2.0 * spacing } else { spacing },
            ..self.coarser_in_time()
        }
    }

    pub fn can_refine(&self) -> bool {
        let method = self.request.method;
        self.refinements < MAX_REFINEMENTS
            && (method.step.is_none() || method.spacing.is_none() || method.degree.is_none())
    }

    /// Moves to sizes that should cut the errors in time and in space by these factors, if there are any such.
    pub fn refine(&mut self, [in_time, in_space]: [f64; 2]) -> bool {
        let (method, before) = (self.request.method, (self.sizes, self.limits));
        let least = if self.sizes.stepper == Family::Radau { 1.5 } else { 1.25 };
        let shrink =
            |factor: f64, order: usize| libm::pow(1.5 * factor, 1.0 / order as f64).clamp(least, 6.0);
        if in_time > 1.0 && method.step.is_none() {
            // Smooth problems pass within two tries. What is left is fast waves, which Gauss steps keep for ever.
            if self.refinements >= 2 && method.stepper.is_none() {
                self.sizes.stepper = Family::Radau;
            }
            let longest = self.timing.coarser(self.sizes.step) / shrink(in_time, self.sizes.stages + 1);
            self.limits = [longest, self.limits[1] * longest / self.limits[0]];
            self.sizes.step =
                self.timing.step(self.limits[0], self.limits[1]).min(self.timing.step(longest, longest));
        }
        let raised = in_space > 1.0 && method.degree.is_none() && self.sizes.degree < MAX_DEGREE;
        self.sizes.degree += 2 * usize::from(raised);
        let left = if raised && self.sizes.stepper == Family::Gauss { in_space / 8.0 } else { in_space };
        if left > 1.0 && method.spacing.is_none() {
            self.sizes.spacing =
                rounded(self.sizes.spacing / shrink(left, coarser_degree(self.sizes.degree) + 1));
        }
        let affordable = |ends: &Vec<f64>| {
            let nodes = ends.len() * self.sizes.degree;
            self.cost(self.sizes, nodes) <= self.budget
                && space::fits(&self.request.model, nodes, self.sizes.degree)
        };
        let ends = element_ends(self.request, &self.scales, self.sizes.spacing).ok().filter(affordable);
        let ends = ends.filter(|_| self.sizes != before.0 && self.fits(self.sizes));
        let moved = ends.is_some();
        self.refinements = if moved { self.refinements + 1 } else { MAX_REFINEMENTS };
        match ends {
            Some(ends) => {
                self.budget -= self.cost(self.sizes, ends.len() * self.sizes.degree);
                self.ends = ends;
            }
            None => (self.sizes, self.limits) = before,
        }
        moved
    }

    pub fn give_up(&mut self) {
        self.refinements = MAX_REFINEMENTS;
    }
}

fn element_ends(request: &Request, scales: &Scales, spacing: f64) -> Result<Vec<f64>> {
    if request.method.uniform {
        mesh::uniform(&request.model, spacing)
    } else {
        mesh::graded(&request.model, scales, spacing)
    }
}

fn coarser_degree(degree: usize) -> usize {
    if degree >= 4 { degree - 2 } else { degree.max(2) - 1 }
}
