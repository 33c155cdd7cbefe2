//! Frames within a tolerance. Two runs of different fineness go side by side, and their difference is the error
//! of each frame. After a miss both start again, finer in time, in space or in both.

use discretize::runge_kutta::Family;
use job::{Array, Context, Error, Result};
use linalg::max_norm;

use super::frames::Source;
use super::plan::{Plan, Sizes};
use super::request::Request;
use super::response::{Frame, LeadBands, Response, Used};
use super::run::{self, Evolving, Snapshot};
use crate::progress::silent;
use crate::{drive, space};

/// The difference bounds the error if the finer run converges at first order or better.
const SAFETY: f64 = 2.0;
/// Below this, relative to `ψ`, an error that refinement does not lower is rounding.
const ROUNDING: f64 = 1e-9;

struct Pair<'a> {
    fine: Box<dyn Evolving + 'a>,
    coarse: Box<dyn Evolving + 'a>,
    /// The probes, then the other positions at which the two are compared.
    positions: Vec<f64>,
}

pub struct Evolution<'a> {
    request: &'a Request,
    plan: Plan<'a>,
    probes: Vec<f64>,
    pair: Option<Pair<'a>>,
    /// The frame that last missed, and its error.
    miss: Option<(usize, f64)>,
}

impl<'a> Evolution<'a> {
    pub fn new(request: &'a Request) -> Result<Self> {
        let plan = Plan::new(request)?;
        let wavenumber = plan.scales.top().map_or(0.0, |wave| plan.scales.wavenumber(wave));
        let probes = space::probes(&request.model, request.probes.as_deref(), wavenumber);
        Ok(Self { request, plan, probes, pair: None, miss: None })
    }

    fn run(&self, context: &Context, sizes: Sizes, positions: &[f64]) -> Result<Box<dyn Evolving + 'a>> {
        run::start(context, self.request, &self.plan, (sizes, self.plan.elements()), positions)
    }

    fn start(&self, context: &Context) -> Result<Pair<'a>> {
        let (request, plan, elements) = (self.request, &self.plan, self.plan.elements());
        let positions =
            space::with_checkpoints(&request.model, &self.probes, &elements.ends, elements.degree);
        let coarser = plan.coarser_elements()?;
        let (fine, coarse) = context.join(
            || run::start(context, request, plan, (plan.sizes, elements), &positions),
            || run::start(context, request, plan, (plan.coarser(), coarser), &positions),
        )?;
        Ok(Pair { fine, coarse, positions })
    }

    /// Whether waves too fast to follow are damped and counted as outflow, as if they had left at once.
    fn damps(&self) -> bool {
        self.plan.sizes.stepper == Family::Radau && self.request.model.walls != [true; 2]
    }

    fn difference(&self, first: Option<&Snapshot>, second: Option<&Snapshot>) -> f64 {
        let Some((first, second)) = first.zip(second) else { return f64::INFINITY };
        let relative = |a: f64, b: f64| (a - b).abs() / a.abs().max(1.0);
        let mut errors = vec![
            space::distance(&first.psi, &second.psi),
            relative(first.moments.probability(), second.moments.probability()),
        ];
        if !self.damps() {
            errors.extend([0, 1].map(|side| relative(first.outflow[side], second.outflow[side])));
        }
        SAFETY * max_norm(errors).min(f64::INFINITY)
    }

    /// Finds which of the step and the mesh is at fault, and refines it if that can help.
    fn refine(
        &mut self,
        context: &Context,
        index: usize,
        error: f64,
        snapshots: [Option<&Snapshot>; 2],
        positions: &[f64],
    ) -> Result<bool> {
        let (time, tolerance) = (self.request.times[index], self.request.tolerance);
        let stalled = self.miss.is_some_and(|(frame, before)| frame >= index && error > 0.7 * before);
        let size = snapshots[0].map_or(0.0, |fine| max_norm(fine.psi.iter().map(|value| value.l1_norm())));
        if (stalled && error < ROUNDING * self.plan.scales.peak.max(size)) || tolerance < f64::EPSILON * size
        {
            self.plan.give_up();
        }
        if !self.plan.can_refine() {
            return Ok(false);
        }
        self.miss = Some((index, error));
        let between =
            self.run(context, self.plan.coarser_in_time(), positions)?.observe(&silent(context), time)?;
        let parts = snapshots.map(|snapshot| self.difference(snapshot, between.as_ref()));
        // Errors tend to grow with time.
        let growth = (self.request.duration() / time).clamp(1.0, 4.0);
        let factors = match parts.iter().all(|part| part.is_finite()) {
            true => parts.map(|part| {
                2.5 * growth * part.max(if part >= parts[0].max(parts[1]) { error } else { 0.0 }) / tolerance
            }),
            false => [1e3, 0.0],
        };
        Ok(self.plan.refine(factors))
    }
}

impl Source for Evolution<'_> {
    fn attempt(&mut self, context: &Context, index: usize) -> Result<Option<Frame>> {
        let (model, time) = (&self.request.model, self.request.times[index]);
        let mut pair = self.pair.take().map_or_else(|| self.start(context), Ok)?;
        let quiet = silent(context);
        let (fine, coarse) =
            context.join(|| pair.fine.observe(context, time), || pair.coarse.observe(&quiet, time))?;
        if fine.as_ref().is_some_and(|fine| !fine.moments.probability().is_finite()) {
            let cure = "lower the gain in the imaginary part, or shorten the run";
            return Err(Error::invalid("potential", format!("the wave overflows before {time}; {cure}")));
        }
        let conserving = model.is_hermitian() && !self.damps();
        let leak = fine.as_ref().filter(|_| conserving).map_or(0.0, |fine| {
            fine.missing.abs() / max_norm([1.0, fine.moments.probability(), fine.outflow[0], fine.outflow[1]])
        });
        let error = self.difference(fine.as_ref(), coarse.as_ref()).max(leak) + self.request.input_error;
        if error > self.request.tolerance
            && self.refine(context, index, error, [fine.as_ref(), coarse.as_ref()], &pair.positions)?
        {
            return Ok(None);
        }
        let Some(fine) = fine else {
            return Err(drive::step_too_long());
        };

        let unresolved = if model.is_hermitian() && self.damps() { fine.missing } else { 0.0 };
        let share = |side: usize| {
            if model.walls[side] { 0.0 } else { unresolved / if model.walls[1 - side] { 1.0 } else { 2.0 } }
        };
        let outflow = [0, 1].map(|side| fine.outflow[side] + share(side));
        let frame = Frame {
            outflow,
            unresolved,
            ..Frame::new(fine, [self.probes.len(), pair.positions.len()], error)
        };
        self.pair = Some(pair);
        Ok(Some(frame))
    }

    fn probes(&self) -> &[f64] {
        &self.probes
    }

    fn respond(&self, frames: Vec<Frame>) -> Response {
        let (request, most) = (self.request, self.plan.scales.top().map_or(1.0, |wave| wave.wavenumber));
        Response {
            method: Used::Sizes(self.plan.sizes),
            probes: Array(self.probes.clone()),
            frames,
            lead_bands: request
                .lead_wavenumbers
                .as_ref()
                .map(|asked| LeadBands::new(&request.model, asked, most)),
            exponentials: self.pair.as_ref().and_then(|pair| pair.fine.exponentials()),
        }
    }
}
