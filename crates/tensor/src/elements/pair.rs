//! Two runs side by side, which differ in their elements, their exteriors and their steps. The difference is the error
//! of the coarser one, and bounds that of the finer one. After a miss both start again, refined.

use job::{Context, Result};
use linalg::complex;

use super::line::Line;
use super::plan::Plan;
use super::stepper::Stepper;
use super::survey::Survey;
use crate::model::{Axis, Model};
use crate::request::Pinned;
use crate::run::Run;

/// The products of entries that a refined pair may take: some tens of seconds.
const BUDGET: f64 = 1.5e11;
/// The share of the tolerance that the coarser run aims at.
const AIM: f64 = 0.25;
/// Likewise where refinement is dear.
const SLOW_AIM: f64 = 0.6;
/// The first accuracy with sharp edges along the axes, and with others.
const SHARP_START: [f64; 2] = [1e-5, 3e-4];
/// The most that the error is taken to be, in differences.
const MAX_FACTOR: f64 = 3.0;
/// Cheap refinements that gain nothing end after this many.
const MAX_STALLED: usize = 6;

fn accuracy_for(survey: &Survey, tolerance: f64) -> f64 {
    // Probabilities need a faint wave to be accurate too.
    (AIM * tolerance / survey.peak.max(0.2)).clamp(1e-14, 3e-3)
}

/// A run of the default method with sizes of the user's.
pub fn pinned_run(
    context: &Context,
    model: &Model,
    pinned: Pinned,
    end: f64,
    tolerance: f64,
) -> Result<Box<dyn Run>> {
    if pinned.step.is_some_and(|step| end > 1e7 * step) {
        return Err(job::Error::invalid("method.step", "makes more than ten million steps; lengthen it"));
    }
    let survey = Survey::new(model, end)?;
    let plan = Plan::new(model, &survey, 0.1 * accuracy_for(&survey, tolerance), pinned)?;
    plan.check(context, model, 1.0)?;
    Ok(Box::new(plan.start(model, &survey, end, pinned)?))
}

pub struct Pair {
    survey: Survey,
    end: f64,
    plan: Plan,
    /// Whether the error may fall only as a power of the spacing.
    is_slow: bool,
    coarse: Stepper,
    pub fine: Stepper,
    is_final: bool,
}

impl Pair {
    pub fn new(context: &Context, model: &Model, end: f64, tolerance: f64) -> Result<Self> {
        let survey = Survey::new(model, end)?;
        let is_slow = model.rough || model.axes.iter().any(Axis::has_inner_joints);
        // At a sharp edge, a run shows better than the survey how far it is worth going.
        let floor = if survey.is_sharp.contains(&true) { SHARP_START[usize::from(model.rough)] } else { 0.0 };
        let accuracy = accuracy_for(&survey, tolerance).max(floor);
        let plan = Plan::new(model, &survey, accuracy, Pinned::default())?;
        let (coarse, fine) = Self::runs(context, model, &survey, &plan, end, is_slow)?;
        Ok(Self { survey, end, plan, is_slow, coarse, fine, is_final: false })
    }

    fn runs(
        context: &Context,
        model: &Model,
        survey: &Survey,
        plan: &Plan,
        end: f64,
        is_slow: bool,
    ) -> Result<(Stepper, Stepper)> {
        let (finer, start) =
            (plan.finer(survey, is_slow), |plan: &Plan| plan.start(model, survey, end, Pinned::default()));
        finer.check(context, model, 2.0)?;
        context.join(|| start(plan), || start(&finer))
    }

    /// The largest difference from the finer run: of ψ between its nodes, of the probability and of the outflow.
    pub fn distance(&self, other: &dyn Run) -> f64 {
        let grid: Vec<Vec<f64>> = self.fine.space.lines.iter().map(Line::midpoints).collect();
        let fields =
            self.fine.on_grid(&grid).into_iter().zip(other.on_grid(&grid)).map(|(a, b)| complex::abs(a - b));
        let [ours, theirs] =
            [&self.fine, other].map(|run| [run.outflow().as_flattened(), &[run.probability()]].concat());
        let scale = linalg::max_norm(ours.iter().copied()).max(1.0);
        linalg::max_norm(fields.chain(ours.iter().zip(theirs).map(|(a, b)| (a - b) / scale)))
    }

    /// Of the finer run. If it has the share `r` of the other's error, it has `r/(1 - r)` of their difference.
    fn error(&self) -> f64 {
        let (fine, difference) = (&self.fine, self.distance(&self.coarse));
        let ratio = fine.tail() / self.coarse.tail();
        let factor = (2.0 * ratio / (1.0 - ratio).max(0.0)).min(MAX_FACTOR);
        let spatial = (factor * difference)
            .min(2.0 * fine.tail())
            .max(if self.is_slow { 2.0 } else { 1.0 } * difference);
        let temporal = fine.drift.total().max(1e-15 * self.survey.peak * (10 + fine.steps()) as f64);
        spatial.hypot(temporal).max(fine.imbalance())
    }

    /// Goes on to `time`, and returns the error there. `target` gives the error that is good enough.
    pub fn advance(
        &mut self,
        context: &Context,
        model: &Model,
        time: f64,
        target: impl Fn(&Self) -> f64,
    ) -> Result<f64> {
        let (quiet, mut earlier) = (Context { on_progress: &|_| {}, ..*context }, Vec::<[f64; 2]>::new());
        loop {
            let Self { coarse, fine, .. } = self;
            context.join(|| fine.advance(context, time), || coarse.advance(&quiet, time))?;
            let error = self.error();
            let (target, work) = (target(self), self.coarse.work + self.fine.work);
            if error <= target || self.is_final {
                return Ok(error);
            }
            let aim = if self.is_slow { SLOW_AIM } else { AIM };
            let gain = (aim * target / error).max(1e-4);
            let plan = self.plan.mended(&self.coarse, self.survey.peak, error / self.survey.peak, gain);
            // A refinement that gained little foretells what the target would cost.
            let is_slow = self.is_slow || earlier.last().is_some_and(|[before, _]| error > 0.1 * before);
            let foretold = earlier.last().map_or(0.0, |[before, done]| {
                work * libm::pow(
                    error / target,
                    libm::log(work / done).max(0.1) / libm::log(before / error).max(0.01),
                )
            });
            let whole_run = (self.end / time).min(4.0);
            let next = whole_run * work * (plan.nodes() / self.plan.nodes()).powi(2);
            let stalls = earlier.len() >= 2 && error > 0.5 * earlier[earlier.len() - 2][0];
            self.is_final = (stalls && (work > 0.01 * BUDGET || earlier.len() >= MAX_STALLED))
                || next > BUDGET.max(if earlier.is_empty() { 4.0 * whole_run * work } else { 0.0 })
                || (foretold > 30.0 * BUDGET && next > 0.05 * BUDGET)
                || plan.finer(&self.survey, is_slow).check(context, model, 4.0).is_err();
            if self.is_final {
                return Ok(error);
            }
            earlier.push([error, work]);
            (self.coarse, self.fine) = Self::runs(context, model, &self.survey, &plan, self.end, is_slow)?;
            (self.plan, self.is_slow) = (plan, is_slow);
        }
    }
}
