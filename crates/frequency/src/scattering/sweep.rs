//! Sweeps in the plane. The wavenumbers of a band share their domain, and the two discretisations that the highest of
//! them needs, with their matrices and orderings. Whichever those fail is refined further.

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering};

use job::{Context, Result, Warning};
use linalg::{Complex, max_norm};
use mesh::Vector;

use super::excitation::{Surroundings, Waves};
use super::level::{Level, Solved};
use super::point::Point;
use super::{Request, Response};
use crate::convergence::{Convergence, unless_too_large};
use crate::method::{Method, Sizes};
use crate::plane::adaptivity::Plan;
use crate::plane::enclosure::Needs;
use crate::plane::fields::Sites;
use crate::plane::rim;
use crate::plane::scene::Scene;
use crate::plane::tuning::{Effort, harmonics};
use crate::sampling::Places;
use crate::setup::{Geometry, Overview};

/// The ratio of the highest wavenumber of a band to its lowest.
const BAND: f64 = 2.0;
/// The most room beside a guide, in wavelengths.
const MAX_REACH: f64 = 25.0;
/// Up to this many unknowns, several systems are solved side by side.
const SMALL: usize = 150_000;

fn surround<'a>(
    context: &Context,
    request: &'a Request,
    method: &Method,
    band: [f64; 2],
    probes: &[Vector],
) -> Result<Surroundings<'a>> {
    let build = |reach: f64| {
        let needs = Needs { band, is_eigenproblem: false, source: request.source(), probes, reach };
        Surroundings::new(request, Scene::new(context, &request.setup, method, needs)?, band[1])
    };
    let first = build(0.0)?;
    if method.domain.is_some() || !matches!(request.setup.geometry, Geometry::Shapes { .. }) {
        return Ok(first);
    }
    first.missing_reach(context, band)?.map_or(Ok(first), |reach| build(reach.min(MAX_REACH * TAU / band[1])))
}

fn worst(points: &[Point]) -> f64 {
    max_norm(points.iter().map(|point| point.error))
}

struct Band<'a> {
    around: &'a Surroundings<'a>,
    points: &'a [Vector],
    /// The finer is last.
    levels: Vec<Level<'a>>,
    sizes: Sizes,
}

impl<'a> Band<'a> {
    fn new(context: &Context, around: &'a Surroundings<'a>, points: &'a [Vector], k: f64) -> Result<Self> {
        let (scene, source) = (&around.scene, around.request.source());
        let (tuning, nepers) = (scene.tuning([k; 2], 0.0), scene.setup.nepers());
        let effort = Effort {
            modes: tuning.modes(&scene.method, nepers, &tuning.wavenumbers.map(Complex::from)),
            harmonics: harmonics(tuning.wavenumbers[1] * scene.extent, nepers + 1.0),
        };
        let watched = |mesh: &mesh::Mesh| {
            Sites::new(scene, mesh, points, source).map(|sites| sites.cells(scene, mesh, &rim::chains(mesh)))
        };
        let plan = Plan::new(scene, k, scene.setup.tolerance, effort, source, watched)?;
        Ok(Self {
            around,
            points,
            levels: vec![Level::new(context, around, plan, points)?],
            sizes: Sizes::default(),
        })
    }

    /// The first results, with their difference from coarser ones if two levels could be solved side by side.
    fn begin(&mut self, context: &Context, waves: &Waves) -> Result<(Solved, Option<f64>)> {
        let is_new = self.levels.len() == 1;
        self.levels.drain(..self.levels.len() - 1);
        let first = &self.levels[0];
        let plan = first
            .plan
            .anticipated(&self.around.scene, &first.watched)
            .filter(|plan| is_new && plan.space.size() < SMALL);
        let Some(plan) = plan else { return Ok((first.solve(context, waves)?, None)) };
        let finer = || {
            Level::new(context, self.around, plan, self.points)
                .and_then(|level| Ok((level.solve(context, waves)?, level)))
        };
        let ((mut solved, mut level), coarser) = context.join(finer, || first.solve(context, waves))?;
        level.plan.confirm(&first.plan, &coarser.content, &first.watched);
        let difference = level.compare(&mut solved, &coarser);
        self.levels.push(level);
        Ok((solved, Some(difference)))
    }

    /// Refines until the results at one wavenumber have converged.
    fn adapt(&mut self, context: &Context, waves: &Waves) -> Result<Vec<Point>> {
        let (scene, (mut solved, mut difference)) = (&self.around.scene, self.begin(context, waves)?);
        // The tail that a domain cuts off is no reason to refine.
        let mut convergence = Convergence::new(scene.setup.tolerance.max(waves.cut_off));
        let mut share = 0.0;
        while difference.is_none() || convergence.goes_on(worst(&solved.points)) {
            let Some(last) = self.levels.last().filter(|last| !last.plan.is_pinned(scene)) else { break };
            // The number of refinements is not known, and a sweep's own progress soon overtakes this.
            share = 0.5 * (1.0 + share);
            context.report(share / (self.around.request.wavenumbers.len() + 1) as f64, "refining");
            let attempt = || {
                let level =
                    Level::new(context, self.around, last.refined(&solved.content, difference), self.points)?;
                Ok((level.solve(context, waves)?, level))
            };
            let Some((mut finer, level)) = unless_too_large(attempt(), difference.is_some())? else { break };
            difference = Some(level.compare(&mut finer, &solved));
            self.levels.drain(..self.levels.len() - 1);
            self.levels.push(level);
            solved = finer;
        }
        self.sizes = solved.sizes;
        Ok(solved.points)
    }

    fn solve(&self, context: &Context, waves: &Waves) -> Result<Vec<Point>> {
        let mut solved = self.levels[0].solve(context, waves)?;
        for level in &self.levels[1..] {
            let coarser = std::mem::replace(&mut solved, level.solve(context, waves)?);
            level.compare(&mut solved, &coarser);
        }
        Ok(solved.points)
    }
}

/// The points of each wavenumber of a band, which are falling.
fn sweep_band(
    context: &Context,
    band: &mut Band,
    wavenumbers: &[f64],
    finished: &(dyn Fn() + Sync),
) -> Result<(Vec<Vec<Point>>, Option<Warning>)> {
    let (around, mut warning) = (band.around, None);
    let mut found: Vec<Vec<Point>> = wavenumbers.iter().map(|_| Vec::new()).collect();
    let (tolerance, mut pending) =
        (around.scene.setup.tolerance, (0..wavenumbers.len()).collect::<Vec<usize>>());
    while let Some((first, rest)) = pending.split_first() {
        let waves = around.waves(context, wavenumbers[*first])?;
        found[*first] = band.adapt(context, &waves)?;
        warning = warning.or(waves.warning(tolerance));
        finished();
        let is_hopeless = worst(&found[*first]) > tolerance.max(waves.cut_off);
        let one = |index: usize| {
            let waves = around.waves(context, wavenumbers[index])?;
            let points = band.solve(context, &waves)?;
            let is_done = is_hopeless || worst(&points) <= tolerance.max(waves.cut_off);
            is_done.then(finished);
            Ok((index, points, is_done, waves.warning(tolerance)))
        };
        let solved = context.parallel_if(band.sizes.unknowns < SMALL).map_items(rest.to_vec(), one)?;
        pending.clear();
        for (index, points, is_done, note) in solved {
            (found[index], warning) = (points, warning.or(note));
            pending.extend((!is_done).then_some(index));
        }
        pending.sort_by(|a, b| worst(&found[*b]).total_cmp(&worst(&found[*a])));
    }
    Ok((found, warning))
}

pub fn solve(
    context: &Context,
    request: &Request,
    method: &Method,
    mut places: Option<Places>,
) -> Result<Response> {
    let (setup, wavenumbers, done) = (&request.setup, &request.wavenumbers, AtomicUsize::new(0));
    let finished = || {
        context.report(
            (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / (wavenumbers.len() + 1) as f64,
            "wavenumbers",
        )
    };
    let mut order: Vec<usize> = (0..wavenumbers.len()).collect();
    order.sort_by(|a, b| wavenumbers[*b].total_cmp(&wavenumbers[*a]));
    let (mut method, mut found) =
        (method.clone(), wavenumbers.iter().map(|_| Vec::new()).collect::<Vec<Vec<Point>>>());
    let (mut rest, mut first) = (&order[..], None);
    while let Some(highest) = rest.first().map(|index| wavenumbers[*index]) {
        let members = rest
            .split_off(..rest.partition_point(|index| BAND * wavenumbers[*index] >= highest))
            .unwrap_or_default();
        let own: Vec<f64> = members.iter().map(|index| wavenumbers[*index]).collect();
        let probes =
            places.as_ref().map_or_else(|| setup.probes.given(), |places| places.points(&setup.probes));
        let around = surround(context, request, &method, [own[own.len() - 1], highest], &probes)?;
        let points = places
            .get_or_insert_with(|| around.scene.places(highest, request.point_count()))
            .points(&setup.probes);
        let mut band = Band::new(context, &around, &points, highest)?;
        let (solved, warning) = sweep_band(context, &mut band, &own, &finished)?;
        members.iter().zip(solved).for_each(|(index, points)| found[*index] = points);
        method = around.scene.method.clone();
        let (_, _, warnings) =
            first.get_or_insert_with(|| (band.sizes, around.ports(), around.scene.warnings.clone()));
        warnings.extend(warning.filter(|warning| warnings.iter().all(|other| other.code != warning.code)));
    }
    let (sizes, ports, warnings) = first.unwrap_or_default();
    let overview = Overview {
        boundary: method.boundary,
        rays: method.rays,
        sizes,
        places: places.unwrap_or_default(),
        warnings,
    };
    Ok(Response { overview, ports, points: found.into_iter().flatten().collect() })
}
