//! Two runs side by side, which differ in their elements, their exteriors and their steps. The difference is the error
//! of the coarser one, and bounds that of the finer one. After a miss both start again, refined.

use job::{Context, Result};
use linalg::complex;

use super::design::Plan;
use super::line::Line;
use super::stepper::Stepper;
use super::survey::Survey;
use crate::model::Model;
use crate::request::Pinned;
use crate::run::Run;

/// The products of entries that a refined pair may take: some tens of seconds.
const BUDGET: f64 = 1.5e11;
/// The share of the tolerance that the coarser run aims at.
const AIM: f64 = 0.25;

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
        let inside =
            |axis: &crate::model::Axis| axis.joints.iter().any(|x| (axis.span[0]..axis.span[1]).contains(x));
        let is_slow = model.rough || model.axes.iter().any(inside);
        // Where the error falls slowly, a run shows better than the survey how far it is worth going.
        let accuracy = accuracy_for(&survey, tolerance).max(if model.rough { 1e-4 } else { 0.0 });
        let plan = Plan::new(model, &survey, accuracy, Pinned::default())?;
        let (coarse, fine) = Self::runs(context, model, &survey, &plan, end, is_slow)?;
        Ok(Self { survey, end, plan, is_slow, coarse, fine, is_final: false })
    }

    fn finer(plan: &Plan, is_slow: bool) -> Plan {
        plan.finer(if is_slow { 1.35 } else { 1.05 })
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
            (Self::finer(plan, is_slow), |plan: &Plan| plan.start(model, survey, end, Pinned::default()));
        finer.check(context, model, 2.0)?;
        context.join(|| start(plan), || start(&finer))
    }

    /// The largest difference from the finer run: of ψ at its nodes, of the probability and of the outflow.
    pub fn distance(&self, other: &dyn Run) -> f64 {
        let grid: Vec<Vec<f64>> = self.fine.space.lines.iter().map(Line::positions).collect();
        let fields =
            self.fine.on_window().into_iter().zip(other.on_grid(&grid)).map(|(a, b)| complex::abs(a - b));
        let [ours, theirs] =
            [&self.fine, other].map(|run| [run.outflow().as_flattened(), &[run.probability()]].concat());
        let scale = linalg::max_norm(ours.iter().copied()).max(1.0);
        linalg::max_norm(fields.chain(ours.iter().zip(theirs).map(|(a, b)| (a - b) / scale)))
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
            let rounding = 1e-15 * self.survey.peak * (10 + self.fine.steps()) as f64;
            // Both runs may happen to take the same steps.
            let unseen = self.fine.drift.max(rounding);
            let error = unseen + if self.is_slow { 2.0 } else { 1.0 } * self.distance(&self.coarse);
            let (target, work) = (target(self), self.coarse.work + self.fine.work);
            if std::env::var("DBG").is_ok() {
                eprintln!(
                    "PAIR t {time} error {error:e} drift {unseen:e} {:?} tails {:?} work {work:e}",
                    self.plan, self.coarse.tails
                );
            } // DBG
            if error <= target || self.is_final {
                return Ok(error);
            }
            let gain = (AIM * target / error).max(1e-4);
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
            self.is_final = stalls
                || next > BUDGET.max(if earlier.is_empty() { 4.0 * whole_run * work } else { 0.0 })
                || (foretold > 30.0 * BUDGET && next > 0.05 * BUDGET)
                || Self::finer(&plan, is_slow).check(context, model, 4.0).is_err();
            if self.is_final {
                return Ok(error);
            }
            earlier.push([error, work]);
            (self.coarse, self.fine) = Self::runs(context, model, &self.survey, &plan, self.end, is_slow)?;
            (self.plan, self.is_slow) = (plan, is_slow);
        }
    }
}
