//! Solves a band of wavenumbers on ever richer discretisations, each until its results stay put.

use frequency::convergence::Convergence;
use job::{Context, Error, Result, Warning};
use linalg::{Complex, max_norm};

use super::excitation::{Excitation, cover};
use super::observation::{Observation, Questions, Sites};
use crate::field::{Cover, Field};
use crate::plan::{Plan, Waves};
use crate::request::Scattering;
use crate::response::{Overview, Values};
use crate::scene::points;
use crate::system::{Draft, Level, Model, System};

/// The sources that are solved for together, and the vectors that each takes.
const BATCH: usize = 8;
const VECTORS: usize = 10;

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

/// A discretisation that is ready for any wavenumber.
struct Rung<'a> {
    model: Model<'a>,
    system: System,
    sites: Sites,
}

/// The coefficients outside a cover and in it.
type Solution = (Option<Cover>, [Vec<Complex>; 2]);

impl Rung<'_> {
    fn field<'b>(&'b self, k: f64, (cover, [outside, inside]): &'b Solution) -> Field<'b> {
        Field {
            model: &self.model,
            exterior: &self.system.exterior,
            k: k.into(),
            cover: cover.as_ref(),
            vectors: [outside, inside],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Ladder<'a> {
    pub context: &'a Context<'a>,
    pub request: &'a Scattering,
    /// Of the job's progress.
    pub share: [f64; 2],
}

impl<'a> Ladder<'a> {
    fn count(&self) -> usize {
        self.request.sources.len().max(1)
    }

    fn vectors(&self) -> usize {
        VECTORS * self.count().min(BATCH) + 2 * self.count()
    }

    fn rung(&self, plan: &Plan<'a>, level: Level, questions: &Questions) -> Result<Rung<'a>> {
        let source = self.request.sources.first().and_then(|source| source.position());
        let sites = questions.locate(self.context, &plan.scene, source)?;
        let (model, system, _) = Draft::new(self.context, plan.scene.clone(), level, self.vectors())?
            .assemble(self.context, None)?;
        Ok(Rung { model, system, sites })
    }

    fn solve(&self, rung: &Rung, questions: &Questions, k: f64) -> Result<(Vec<Solution>, Vec<Observation>)> {
        let (Self { context, request, .. }, Rung { model, system, sites }) = (self, rung);
        let covers = (0..self.count()).map(|n| {
            request.sources.get(n).map(|source| cover(&model.scene, *source, sites.source, k)).transpose()
        });
        let mut covers = covers.collect::<Result<Vec<Option<Cover>>>>()?.into_iter();
        let solver = system.layout.factor(context, system.parts(), k.into())?;
        let (mut solutions, mut observations) = (Vec::new(), Vec::new());
        while covers.len() > 0 {
            let batch: Vec<Option<Cover>> = covers.by_ref().take(BATCH).collect();
            let excite = |cover: &Option<Cover>| Excitation::new(context, model, system, cover.as_ref(), k);
            let excitations = batch.iter().map(excite).collect::<Result<Vec<Excitation>>>()?;
            let loads: Vec<Complex> =
                (0..model.space.size).flat_map(|n| excitations.iter().map(move |own| own.loads[n])).collect();
            let width = batch.len();
            let (block, residual) =
                solver.solve_checked(context, &loads, width, 1e-3 * request.setup.tolerance)?;
            for (side, (cover, Excitation { mut given, .. })) in
                batch.into_iter().zip(excitations).enumerate()
            {
                for vector in &mut given {
                    vector
                        .iter_mut()
                        .zip(block[side..].iter().step_by(width))
                        .for_each(|(sum, value)| *sum += value);
                }
                let solution = (cover, given);
                let mut observation =
                    Observation::new(context, &rung.field(k, &solution), system, questions, sites)?;
                observation.residual = residual;
                solutions.push(solution);
                observations.push(observation);
            }
        }
        Ok((solutions, observations))
    }

    /// Takes a track one step further. Returns whether it keeps this step's results, and its solutions.
    fn step(
        &self,
        plan: &Plan,
        rung: &Rung,
        questions: &Questions,
        track: &mut Track,
    ) -> Result<Option<Vec<Solution>>> {
        let (solutions, observations) = self.solve(rung, questions, track.k)?;
        let changes: Vec<[f64; 2]> =
            observations.iter().zip(&track.observations).map(|(new, old)| new.distance(old)).collect();
        let pinned = self.request.setup.method.order;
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
        let source = request.sources.first().and_then(|source| source.position());
        let waves = Waves { band: [wavenumbers[0], wavenumbers[wavenumbers.len() - 1]], angle: 0.0, source };
        let mut plan = Plan::first(context, setup, waves, 2, self.vectors())?;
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
                .and_then(|next| next.map(|next| next.check(context, self.vectors())).transpose())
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
                .map(|track| Ok(self.solve(&rung, questions, track.k)?.1))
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
