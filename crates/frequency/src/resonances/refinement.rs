//! Refines the discretisation of a tile until its physical eigenvalues stay put.
//!
//! The whole tile is searched on a coarse discretisation. From then on its candidates are only followed, which takes
//! two or three solves, unless one of them moves far: then the search was too coarse to trust, and is repeated.

use std::sync::OnceLock;

use job::{Context, Result};
use linalg::complex::{self, Complex};
use linalg::max_norm;

use super::Value;
use super::findings::Findings;
use super::shifted::Shifted;
use super::spectrum::{Discrete, Mode};
use super::tiles::{OVERLAP, Window};
use super::verdict::{Evidence, SENSITIVITY, TAIL, UNSETTLED, condition_limit, partners};
use crate::convergence::{Convergence, unless_too_large};
use crate::plane::tuning::rate;

/// Refinements beyond the tolerance that are spent on the imaginary parts of sharp resonances.
const EXTRA_STEPS: usize = 2;

/// What is asked of the search of a window.
#[derive(Clone, Copy)]
pub struct Goal {
    pub window: Window,
    pub has_fields: bool,
    /// Relative, of a wavenumber and of its imaginary part.
    pub tolerance: f64,
    pub loss_tolerance: f64,
    /// Of the vectors of the first search.
    pub accuracy: f64,
}

/// One discretisation of a tile.
pub trait Rung: Sized + Send + Sync {
    fn discrete(&self) -> &Discrete;
    /// None if the method leaves nothing to refine. `error` is that of the rung before.
    fn refined(&self, context: &Context, modes: &[Mode], error: Option<f64>) -> Result<Option<Self>>;
    /// The next rung, if it can be chosen before this one is solved; `confirm` then judges it by the modes of this.
    fn anticipated(&self, _context: &Context) -> Result<Option<Self>> {
        Ok(None)
    }
    fn confirm(&self, _finer: &mut Self, _modes: &[Mode]) {}
    /// The modes as guesses for a finer rung, if that is cheaper than a new search.
    fn carried(&self, finer: &Self, modes: &[Mode]) -> Option<Vec<Vec<Complex>>>;
    /// The relative error of a mode that the last refinement moved by `drift`.
    fn estimate(&self, mode: &Mode, drift: f64) -> f64;
    fn fields<'m>(&'m self, context: &Context, modes: &[&'m Mode]) -> Result<Vec<Vec<Complex>>>;
    /// The least and the greatest index outside.
    fn indices(&self) -> [f64; 2];
    fn boundary_rate(&self, k: Complex, pole: Complex) -> Option<f64>;
}

fn is_candidate(mode: &Mode) -> bool {
    mode.sensitivity <= SENSITIVITY[1] && mode.tail <= TAIL
}

/// How far each of `modes` is from its partner among `others`.
fn moves(modes: &[Mode], others: &[Mode]) -> Vec<Complex> {
    let [own, other] = [modes, others].map(|modes| modes.iter().map(|mode| mode.k).collect::<Vec<Complex>>());
    partners(&own, &other)
        .into_iter()
        .zip(own)
        .map(|(partner, k)| partner.map_or(k, |j| k - other[j]))
        .collect()
}

/// What the last search of the whole tile showed besides its candidates.
#[derive(Clone, Default)]
struct Survey {
    spurious: Vec<Value>,
    condition_limit: f64,
    count: usize,
}

struct Stage<R> {
    goal: Goal,
    tile: Window,
    rung: R,
    candidates: Vec<Mode>,
    /// By the last refinement.
    moved: Vec<Complex>,
    survey: Survey,
}

impl<R: Rung> Stage<R> {
    /// `modes` are all that the tile has.
    fn new(context: &Context, goal: Goal, tile: Window, rung: R, modes: Vec<Mode>) -> Result<Self> {
        let limit = condition_limit(&modes.iter().map(|mode| mode.condition).collect::<Vec<f64>>());
        let survey = Survey { spurious: Vec::new(), condition_limit: limit, count: modes.len() };
        let (candidates, others): (Vec<Mode>, Vec<Mode>) = modes.into_iter().partition(is_candidate);
        let mut stage =
            Self { goal, tile, rung, moved: vec![Complex::ZERO; candidates.len()], candidates, survey };
        stage.survey.spurious = context.map(others.len(), |n| Ok(stage.value(&others[n], None)))?;
        Ok(stage)
    }

    fn pole(&self) -> Option<Complex> {
        self.rung.discrete().sizes.kappa0.map(|[re, im]| Complex::new(re, im))
    }

    fn rate(&self, k: Complex) -> Option<f64> {
        self.pole().map(|pole| max_norm(self.rung.indices().map(|index| rate(k * index, pole))))
    }

    fn value(&self, mode: &Mode, moved: Option<Complex>) -> Value {
        let Mode { k, sensitivity, condition, tail, .. } = *mode;
        let evidence = Evidence {
            sensitivity,
            condition,
            rate: self.rate(k),
            boundary_rate: self.pole().and_then(|pole| self.rung.boundary_rate(k, pole)),
            tail,
            drift: moved.map_or(0.0, |moved| self.rung.estimate(mode, complex::abs(moved / k)).max(1e-14)),
            loss_drift: moved.map_or(0.0, |moved| moved.im.abs()),
        };
        let modes = self.rung.discrete().sizes.modes.unwrap_or(0);
        let reason = evidence.verdict(modes, self.survey.condition_limit, self.goal.tolerance);
        Value { wavenumber: [k.re, k.im], evidence, field: None, reason }
    }

    /// The greatest relative move of those that are in the tile, or may come into it.
    fn drift(&self, modes: &[Mode], moved: &[Complex]) -> f64 {
        let drifts = modes.iter().zip(moved).map(|(mode, moved)| (mode, complex::abs(moved / mode.k)));
        max_norm(
            drifts
                .filter(|(mode, drift)| self.tile.holds(mode.k, OVERLAP + 3.0 * drift))
                .map(|(_, drift)| drift),
        )
    }

    /// Whether the imaginary parts are right to their tolerance, or to rounding.
    fn has_settled_losses(&self) -> bool {
        let allowed = |k: Complex| (self.goal.loss_tolerance * k.im.abs()).max(4e-15 * k.re.abs());
        self.candidates
            .iter()
            .zip(&self.moved)
            .all(|(mode, moved)| moved.im.abs() <= allowed(mode.k) || !self.tile.holds(mode.k, OVERLAP))
    }

    /// The modes of a finer rung, and whether they are all or only the candidates.
    fn modes_of(&self, context: &Context, finer: &R, shifted: &Shifted) -> Result<(Vec<Mode>, bool)> {
        // The error of an eigenvalue is the square of its vector's.
        let losses = self.candidates.iter().map(|mode| 1e-5 * (mode.k.im / mode.k.re).abs());
        let accuracy = (0.3 * losses.fold(self.goal.tolerance, f64::min).sqrt()).max(1e-11);
        let guesses = self.rung.carried(finer, &self.candidates).filter(|guesses| !guesses.is_empty());
        let guesses = guesses.map(|guesses| self.candidates.iter().map(|mode| mode.k).zip(guesses).collect());
        let followed =
            guesses.map(|guesses| shifted.follow(context, accuracy, guesses)).transpose()?.flatten();
        let is_trusted = |found: &Vec<Mode>| {
            found.iter().all(is_candidate)
                && self.drift(&self.candidates, &moves(&self.candidates, found)) <= 3.0 * UNSETTLED
        };
        match followed.filter(is_trusted) {
            Some(candidates) => Ok((candidates, false)),
            None => Ok((shifted.search(context, 0.15 * accuracy, self.survey.count)?, true)),
        }
    }

    /// The next stage, and the error of this one.
    fn refined(&self, context: &Context, error: Option<f64>) -> Result<Option<(Self, f64)>> {
        let Some(rung) = self.rung.refined(context, &self.candidates, error)? else { return Ok(None) };
        let found = self.modes_of(context, &rung, &Shifted::new(context, rung.discrete(), self.tile)?)?;
        self.succeeded(context, rung, found).map(Some)
    }

    fn succeeded(
        &self,
        context: &Context,
        rung: R,
        (modes, is_whole): (Vec<Mode>, bool),
    ) -> Result<(Self, f64)> {
        let Self { goal, tile, .. } = *self;
        let mut next = match is_whole {
            true => Self::new(context, goal, tile, rung, modes)?,
            false => {
                Self { goal, tile, rung, candidates: modes, moved: Vec::new(), survey: self.survey.clone() }
            }
        };
        next.moved = moves(&next.candidates, &self.candidates);
        // A value that has gone counts as much as one that has come.
        let gone = self.drift(&self.candidates, &moves(&self.candidates, &next.candidates));
        let drift = next.drift(&next.candidates, &next.moved).max(gone);
        Ok((next, drift))
    }

    /// The first stage; or the second with the error of the first, if it could be factored beside the search.
    fn first(
        context: &Context,
        goal: Goal,
        tile: Window,
        rung: R,
        expected: usize,
    ) -> Result<(Self, Option<f64>)> {
        let slot = OnceLock::new();
        let prepare = || {
            let finer = rung.anticipated(context)?.map(|finer| slot.get_or_init(|| finer));
            finer.map(|finer| Ok((finer, Shifted::new(context, finer.discrete(), tile)?))).transpose()
        };
        let (modes, prepared) = context.join(
            || Shifted::new(context, rung.discrete(), tile)?.search(context, goal.accuracy, expected),
            prepare,
        )?;
        let stage = Self::new(context, goal, tile, rung, modes)?;
        let found = prepared.map(|(finer, shifted)| stage.modes_of(context, finer, &shifted)).transpose()?;
        let Some((mut finer, found)) = slot.into_inner().zip(found) else { return Ok((stage, None)) };
        stage.rung.confirm(&mut finer, &stage.candidates);
        stage.succeeded(context, finer, found).map(|(next, drift)| (next, Some(drift)))
    }

    fn findings(self, context: &Context) -> Result<Findings> {
        let (Self { goal, tile, .. }, sizes) = (&self, self.rung.discrete().sizes.clone());
        let judged = context
            .map(self.candidates.len(), |n| Ok(self.value(&self.candidates[n], Some(self.moved[n]))))?;
        let is_inside = |value: &Value| match value.reason {
            None => {
                // A bound state may come out just above the real axis.
                let [re, im] = value.wavenumber;
                let k = Complex::new(re, if im < goal.tolerance * re { im.min(0.0) } else { im });
                tile.holds(k, OVERLAP) && goal.window.holds(k, value.evidence.drift.clamp(1e-13, OVERLAP))
            }
            Some(_) => tile.holds(value.k(), 0.0),
        };
        let (modes, mut values): (Vec<&Mode>, Vec<Value>) =
            self.candidates.iter().zip(judged).filter(|(_, value)| is_inside(value)).unzip();
        let accepted: Vec<&Mode> = modes
            .into_iter()
            .zip(&values)
            .filter(|(_, value)| value.reason.is_none())
            .map(|(mode, _)| mode)
            .collect();
        let fields = if goal.has_fields { self.rung.fields(context, &accepted)? } else { Vec::new() };
        for (value, field) in values.iter_mut().filter(|value| value.reason.is_none()).zip(fields) {
            value.field = Some(field.into_iter().map(|value| (value.re, value.im)).collect());
        }
        values.extend(self.survey.spurious.iter().filter(|value| is_inside(value)).cloned());
        let exponent = 2 * sizes.modes.unwrap_or(0) as i32 + 2;
        let hidden = tile.spread(8).filter(|k| {
            !self.rung.discrete().can_show(*k)
                || self.rate(*k).is_some_and(|rate| rate.powi(exponent) > SENSITIVITY[0])
        });
        let blind = hidden
            .map(|k| k.re)
            .reduce(f64::max)
            .map(|re| (re + (tile.re[1] - tile.re[0]) / 8.0).min(tile.re[1]));
        Ok(Findings { values, sizes, blind })
    }
}

pub fn search_tile<R: Rung>(
    context: &Context,
    goal: Goal,
    tile: Window,
    rung: R,
    expected: usize,
) -> Result<Findings> {
    let (tolerance, (mut stage, mut drift)) =
        (goal.tolerance, Stage::first(context, goal, tile, rung, expected)?);
    let (mut convergence, mut extra) = (Convergence::new(tolerance), 0);
    loop {
        if let Some(drift) = &mut drift {
            let estimates = stage.candidates.iter().map(|mode| stage.rung.estimate(mode, *drift));
            let estimate = estimates.reduce(f64::max).unwrap_or(*drift).min(4.0 * *drift);
            let is_blurred = estimate <= tolerance && extra < EXTRA_STEPS && !stage.has_settled_losses();
            extra += usize::from(is_blurred);
            if !(convergence.goes_on(estimate) || is_blurred) {
                break;
            }
            // Counting it as a miss makes the next step a large one.
            *drift = if is_blurred { 300.0 * tolerance } else { *drift };
        }
        let Some(next) = unless_too_large(stage.refined(context, drift), drift.is_some())?.flatten() else {
            break;
        };
        (stage, drift) = (next.0, Some(next.1));
    }
    stage.findings(context)
}
