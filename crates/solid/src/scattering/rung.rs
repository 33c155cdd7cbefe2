//! A discretisation that is ready for any wavenumber.

use frequency::system::{Operator, powers};
use job::{Context, Result};
use linalg::{Complex, max_norm};
use mesh::solid::Point;

use super::excitation::{Excitation, cover};
use super::observation::{Observation, Questions, Sites};
use crate::field::{Cover, Field};
use crate::plan::Plan;
use crate::request::Scattering;
use crate::system::{Draft, Level, Model, System};

/// The sources that are solved for together, and the vectors that each takes.
const BATCH: usize = 8;
const VECTORS: usize = 12;
/// The relative change of `κ₀` that shows how much the results depend on it.
const CHANGE: f64 = 1e-3;

impl Scattering {
    fn count(&self) -> usize {
        self.sources.len().max(1)
    }

    /// Those that a solve holds.
    pub(super) fn vectors(&self) -> usize {
        VECTORS * self.count().min(BATCH) + 2 * self.count()
    }

    pub(super) fn point_source(&self) -> Option<Point> {
        self.sources.first().and_then(|source| source.position())
    }
}

pub struct Solution {
    cover: Option<Cover>,
    /// Outside the cover, and in it.
    vectors: [Vec<Complex>; 2],
}

/// Adds one of the `width` vectors of a block to both.
fn add(vectors: &mut [Vec<Complex>; 2], block: &[Complex], side: usize, width: usize) {
    for vector in vectors {
        vector.iter_mut().zip(block[side..].iter().step_by(width)).for_each(|(sum, value)| *sum += value);
    }
}

fn interleaved(vectors: &[&[Complex]]) -> Vec<Complex> {
    (0..vectors[0].len()).flat_map(|n| vectors.iter().map(move |vector| vector[n])).collect()
}

pub struct Rung<'a> {
    request: &'a Scattering,
    pub model: Model<'a>,
    system: System,
    /// The exterior with another `κ₀`.
    changed: Option<Operator>,
    sites: Sites,
}

impl<'a> Rung<'a> {
    pub fn new(
        context: &Context,
        request: &'a Scattering,
        plan: &Plan<'a>,
        level: Level,
        questions: &Questions,
    ) -> Result<Self> {
        let sites = questions.locate(context, &plan.scene, request.point_source())?;
        let draft = Draft::new(context, plan.scene.clone(), level, request.vectors())?;
        let (model, system, changed) = draft.assemble(context, Some(CHANGE))?;
        Ok(Self { request, model, system, changed, sites })
    }

    pub fn field<'b>(
        &'b self,
        k: f64,
        Solution { cover, vectors: [outside, inside] }: &'b Solution,
    ) -> Field<'b> {
        Field {
            model: &self.model,
            exterior: &self.system.exterior,
            k: k.into(),
            cover: cover.as_ref(),
            vectors: [outside, inside],
        }
    }

    /// The error that the exterior leaves in some results. It falls like `ρᴺ`, and so changes with `κ₀` about `N` times as
    /// much. `solve` inverts the system.
    fn reflection(
        &self,
        field: Field,
        own: &Observation,
        solve: impl Fn(Vec<Complex>) -> Result<Vec<Complex>>,
        observe: impl Fn(&Field) -> Result<Observation>,
    ) -> Result<f64> {
        let Some((changed, hardy)) = self.changed.as_ref().zip(self.model.level.hardy) else {
            return Ok(0.0);
        };
        let (mut loads, weights) = (vec![Complex::ZERO; self.model.space.size], powers(field.k));
        field.exterior.apply(weights, field.vector(None), 1, &mut loads);
        changed.apply(weights.map(|weight| -weight), field.vector(None), 1, &mut loads);
        let mut vectors = field.vectors.map(<[Complex]>::to_vec);
        add(&mut vectors, &solve(loads)?, 0, 1);
        let moved = observe(&Field { exterior: changed, vectors: [&vectors[0], &vectors[1]], ..field })?;
        Ok(1.5 * max_norm(own.distance(&moved)) / (CHANGE * (hardy.modes + 1) as f64))
    }

    /// For each source. The exterior's error is measured where the results `may_stand`, given their source's number.
    pub fn solve(
        &self,
        context: &Context,
        questions: &Questions,
        k: f64,
        may_stand: impl Fn(usize, &Observation) -> bool,
    ) -> Result<(Vec<Solution>, Vec<Observation>)> {
        let Self { request, model, system, sites, .. } = self;
        let cover_of = |n: usize| {
            request.sources.get(n).map(|source| cover(&model.scene, *source, sites.source, k)).transpose()
        };
        let mut covers =
            (0..request.count()).map(cover_of).collect::<Result<Vec<Option<Cover>>>>()?.into_iter();
        let solver = system.layout.factor(context, system.parts(), k.into())?;
        let observe = |field: &Field| Observation::new(context, field, system, questions, sites);
        let (mut solutions, mut observations) = (Vec::new(), Vec::new());
        while covers.len() > 0 {
            let batch: Vec<Option<Cover>> = covers.by_ref().take(BATCH).collect();
            let excite = |cover: &Option<Cover>| Excitation::new(context, model, system, cover.as_ref(), k);
            let (excitations, width) =
                (batch.iter().map(excite).collect::<Result<Vec<Excitation>>>()?, batch.len());
            let loads = interleaved(&excitations.iter().map(|own| &own.loads[..]).collect::<Vec<_>>());
            let (block, residual) =
                solver.solve_checked(context, &loads, width, 1e-3 * request.setup.tolerance)?;
            for (side, (cover, Excitation { given, .. })) in batch.into_iter().zip(excitations).enumerate() {
                let mut solution = Solution { cover, vectors: given };
                add(&mut solution.vectors, &block, side, width);
                let mut observation = observe(&self.field(k, &solution))?;
                observation.flaw = residual;
                if may_stand(observations.len(), &observation) {
                    let solve = |loads: Vec<Complex>| solver.solve(context, loads, 1);
                    observation.flaw +=
                        self.reflection(self.field(k, &solution), &observation, solve, observe)?;
                }
                solutions.push(solution);
                observations.push(observation);
            }
        }
        Ok((solutions, observations))
    }
}
