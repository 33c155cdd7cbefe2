//! Solves a band of wavenumbers on ever richer discretisations, each until its results stay put.

use frequency::convergence::Convergence;
use job::{Context, Error, Result, Warning};
use linalg::max_norm;

use super::observation::{Observation, Questions};
use super::rung::{Rung, Solution};
use crate::plan::{Plan, Waves};
use crate::request::Scattering;
use crate::response::{Overview, Values};
use crate::scene::points;
use crate::system::Level;

/// For values at points, and for integrals: the least share of the last change that is taken for the error, and the least
/// share of the change before that the last counts for. Values at points fall less evenly, and may stall for a step.
const CAUTION: [[f64; 2]; 2] = [[1.0, 0.2], [0.25, 0.03]];

/// The error after a step that changed the results by `last`, and the step `before` it.
/// If errors fall by `q` with each step, it is `last · q / (1 - q)`, and half as much again is added for safety.
fn estimate(before: Option<[f64; 2]>, last: [f64; 2], is_sharp: bool) -> f64 {
    max_norm([0, 1].map(|kind| {
        let (last, [least, memory]) = (last[kind], CAUTION[kind]);
        let Some(before) = before.map(|before| before[kind]).filter(|before| *before > 0.0) else {
            return if is_sharp { 2.0 * last } else { last };
        };
        let ratio = (last / before).min(0.9);
        last.max(memory * before)
            * (1.5 * ratio / (1.0 - ratio)).clamp(if is_sharp { 1.5 } else { least }, 3.0)
    }))
}

/// One wavenumber on its way. The lists go by source.
struct Track {
    k: f64,
    convergence: Convergence,
    observations: Vec<Observation>,
    /// By the last step.
    changes: Vec<[f64; 2]>,
    errors: Vec<f64>,
    /// Of an exterior that the steps leave as it is.
    reflections: Vec<f64>,
    is_done: bool,
}

#[derive(Clone, Copy)]
pub struct Ladder<'a> {
    pub context: &'a Context<'a>,
    pub request: &'a Scattering,
    /// Of the job's progress.
    pub share: [f64; 2],
}

impl<'a> Ladder<'a> {
    fn rung(&self, plan: &Plan<'a>, level: Level, questions: &Questions) -> Result<Rung<'a>> {
        Rung::new(self.context, self.request, plan, level, questions)
    }

    /// Takes a track one step further. Returns the solutions, unless they only measure the step before.
    fn step(
        &self,
        plan: &Plan,
        rung: &Rung,
        questions: &Questions,
        track: &mut Track,
    ) -> Result<Option<Vec<Solution>>> {
        let setup = &self.request.setup;
        let may_stand = |n: usize, new: &Observation| {
            let error = track
                .observations
                .get(n)
                .map(|old| estimate(track.changes.get(n).copied(), new.distance(old), plan.is_sharp));
            let is_last = setup
                .method
                .order
                .map_or(error.is_some_and(|error| error <= setup.tolerance), |order| order == plan.order);
            is_last && !plan.has_fixed_exterior()
        };
        let (solutions, observations) = rung.solve(self.context, questions, track.k, may_stand)?;
        let changes: Vec<[f64; 2]> =
            observations.iter().zip(&track.observations).map(|(new, old)| new.distance(old)).collect();
        let pinned = setup.method.order;
        if pinned.is_some_and(|order| order < plan.order) {
            (track.errors, track.is_done) =
                (changes.iter().map(|change| 2.0 * max_norm(*change)).collect(), true);
            return Ok(None);
        }
        let error = |(n, change): (usize, &[f64; 2])| {
            max_norm([
                estimate(track.changes.get(n).copied(), *change, plan.is_sharp),
                observations[n].defect(),
            ])
        };
        track.errors = changes.iter().enumerate().map(error).collect();
        // A fixed exterior spoils the balance of power on every step, so that is no reason to go on.
        let worst = if plan.has_fixed_exterior() { &changes.concat() } else { &track.errors };
        let goes_on = changes.is_empty() || track.convergence.goes_on(max_norm(worst.iter().copied()));
        track.is_done = pinned.map_or(!goes_on, |order| plan.order >= order.max(2));
        (track.observations, track.changes) = (observations, changes);
        Ok(Some(solutions))
    }

    /// By wavenumber and by source. The wavenumbers rise.
    pub fn climb(&self, wavenumbers: &[f64]) -> Result<(Overview, Vec<Vec<Values>>)> {
        let (Self { context, request, share: [from, to] }, setup) = (*self, &self.request.setup);
        let source = request.point_source();
        let waves = Waves { band: [wavenumbers[0], wavenumbers[wavenumbers.len() - 1]], angle: 0.0, source };
        let mut plan = Plan::first(context, setup, waves, 2, request.vectors())?;
        let (questions, plots) = (Questions::new(&plan.scene, &request.far_field), points(&setup.plots));
        let track = |k: &f64| Track {
            k: *k,
            convergence: Convergence::new(setup.tolerance),
            observations: Vec::new(),
            changes: Vec::new(),
            errors: Vec::new(),
            reflections: Vec::new(),
            is_done: false,
        };
        let (mut tracks, mut warnings) =
            (wavenumbers.iter().map(track).collect::<Vec<Track>>(), plan.scene.warnings()?);
        let (mut rung, mut overview) = (self.rung(&plan, plan.level(), &questions)?, Overview::default());
        for step in 0.. {
            // The next step is drafted first, so that plots are made once, on the last that fits.
            let mut refusal = None;
            let next = match plan
                .next()
                .and_then(|next| next.map(|next| next.check(context, request.vectors())).transpose())
            {
                Err(Error::InvalidInput { field, message }) if field.is_empty() && step > 0 => {
                    refusal = Some(message);
                    None
                }
                other => other?,
            };
            let (count, stage) = (
                tracks.len() as f64,
                format!("order {}, {} unknowns", plan.order, rung.model.space.size - 1),
            );
            let mut sites = None;
            for (n, track) in tracks.iter_mut().enumerate().filter(|(_, track)| !track.is_done) {
                let done = plan.progress(n as f64 / count);
                context.report(from + (to - from) * done, &stage);
                let Some(solutions) = self.step(&plan, &rung, &questions, track)? else { continue };
                overview = plan.overview(&rung.model);
                if !(track.is_done || next.is_none() || setup.method.order == Some(plan.order)) {
                    continue;
                }
                let sites = match &sites {
                    Some(sites) => sites,
                    None => sites.insert(plan.scene.locate(context, &plots)?),
                };
                for (observation, solution) in track.observations.iter_mut().zip(&solutions) {
                    observation.plots = rung.field(track.k, solution).at(context, sites, true)?;
                }
            }
            drop(rung);
            let is_unfinished = tracks.iter().any(|track| !track.is_done);
            let Some(next) = next.filter(|_| is_unfinished) else {
                warnings.extend(refusal.filter(|_| is_unfinished).map(|message| Warning {
                    code: "memory",
                    message: format!(
                        "Refinement stopped short of the tolerance, because for its next step {message}."
                    ),
                }));
                break;
            };
            (rung, plan) = (self.rung(&next, next.level(), &questions)?, next);
        }
        if plan.has_fixed_exterior() {
            self.measure_reflections(plan.coarser(), &questions, &mut tracks)?;
        }
        let values = |track: Track| {
            let errors = track
                .errors
                .iter()
                .enumerate()
                .map(|(n, error)| error + track.reflections.get(n).unwrap_or(&0.0));
            track
                .observations
                .into_iter()
                .zip(errors)
                .map(|(own, error)| own.into_values(setup.equation, error))
                .collect()
        };
        Ok((Overview { warnings, ..overview }, tracks.into_iter().map(values).collect()))
    }

    /// By how much a far better exterior changes the results.
    fn measure_reflections(&self, plan: Plan<'a>, questions: &Questions, tracks: &mut [Track]) -> Result<()> {
        let all = |level: Level| {
            let rung = self.rung(&plan, level, questions)?;
            tracks
                .iter()
                .map(|track| Ok(rung.solve(self.context, questions, track.k, |_, _| false)?.1))
                .collect::<Result<Vec<_>>>()
        };
        let (own, better) = (all(plan.level())?, all(plan.enriched())?);
        for (track, (own, better)) in tracks.iter_mut().zip(own.iter().zip(better)) {
            track.reflections =
                better.iter().zip(own).map(|(better, own)| 1.5 * max_norm(better.distance(own))).collect();
        }
        Ok(())
    }
}
