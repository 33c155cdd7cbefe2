//! Resonances in the plane.

use std::f64::consts::PI;

use job::{Context, Result};
use linalg::complex::{self, Complex};
use mesh::Vector;

use super::findings::Findings;
use super::refinement::{Rung, search_tile};
use super::spectrum::{CHANGE, Discrete, Mode};
use super::tiles::Window;
use super::{Response, Search, monitor};
use crate::method::{Boundary, Method, Rays, Sizes};
use crate::plane::adaptivity::Plan;
use crate::plane::circle::Multipoles;
use crate::plane::content::{Content, tails};
use crate::plane::enclosure::Needs;
use crate::plane::exterior::Builder;
use crate::plane::fields::{Outgoing, Sites};
use crate::plane::interior::Interior;
use crate::plane::rim::{self, Chain};
use crate::plane::scene::Scene;
use crate::plane::space::Space;
use crate::plane::transfer::transfer;
use crate::plane::tuning::{Effort, Tuning, harmonics, indices};
use crate::setup::Overview;
use crate::system::Layout;

struct Plane<'a> {
    scene: &'a Scene<'a>,
    tuning: Tuning,
    points: &'a [Vector],
    plan: Plan,
    chains: Vec<Chain>,
    discrete: Discrete,
}

impl<'a> Plane<'a> {
    fn new(
        context: &Context,
        scene: &'a Scene<'a>,
        tuning: Tuning,
        points: &'a [Vector],
        plan: Plan,
    ) -> Result<Self> {
        let (space, chains) = (&plan.space, rim::chains(&plan.space.mesh));
        let builder = Builder { scene, space, chains: &chains, effort: plan.effort };
        let (Interior { operator: interior, fixed, .. }, ((exterior, sizes), (changed, _))) = context.join(
            || Interior::new(context, scene.setup, space),
            || {
                context.join(
                    || builder.build(context, &tuning, None, 0.0),
                    || builder.build(context, &tuning, None, CHANGE),
                )
            },
        )?;
        let vertices = (0..space.mesh.vertices.len()).map(Space::of_vertex).collect();
        let layout = Layout::new(context, exterior.size, [&interior, &exterior.operator], &fixed, true)?;
        let discrete = Discrete {
            interior,
            layout,
            vertices,
            exterior,
            changed: Some(changed.operator),
            sizes,
            multiplicity: 3,
            static_share: 0.0,
            tail_weight: 1.0,
        };
        Ok(Self { scene, tuning, points, plan, chains, discrete })
    }

    fn content(&self, modes: &[Mode]) -> Content {
        let (mut content, scaled) =
            (Content::new(&self.plan.space), modes.iter().map(|mode| (&mode.vector[..], mode.scale)));
        content.add(&self.plan.space, &self.discrete.exterior, &scaled.collect::<Vec<_>>());
        content
    }
}

impl Rung for Plane<'_> {
    fn discrete(&self) -> &Discrete {
        &self.discrete
    }

    fn refined(&self, context: &Context, modes: &[Mode], error: Option<f64>) -> Result<Option<Self>> {
        if self.plan.is_pinned(self.scene) {
            return Ok(None);
        }
        let plan = self.plan.refined(self.scene, &self.content(modes), &[], None, error);
        Self::new(context, self.scene, self.tuning, self.points, plan).map(Some)
    }

    fn anticipated(&self, context: &Context) -> Result<Option<Self>> {
        let plan = self.plan.anticipated(self.scene, &[]);
        plan.map(|plan| Self::new(context, self.scene, self.tuning, self.points, plan)).transpose()
    }

    fn confirm(&self, finer: &mut Self, modes: &[Mode]) {
        finer.plan.confirm(&self.plan, &self.content(modes), &[]);
    }

    fn carried(&self, finer: &Self, modes: &[Mode]) -> Option<Vec<Vec<Complex>>> {
        let vectors: Vec<&[Complex]> = modes.iter().map(|mode| &mode.vector[..]).collect();
        Some(transfer(
            (&self.plan.space, &self.discrete.exterior),
            (&finer.plan.space, &finer.discrete.exterior),
            &vectors,
        ))
    }

    fn estimate(&self, mode: &Mode, drift: f64) -> f64 {
        let tails = tails(&self.discrete.exterior, &mode.vector, 1).map(|tail| tail / mode.scale);
        self.plan
            .estimate(drift, tails, false)
            .max(self.plan.unresolved(self.scene, || self.content(std::slice::from_ref(mode))))
    }

    fn fields<'m>(&'m self, context: &Context, modes: &[&'m Mode]) -> Result<Vec<Vec<Complex>>> {
        let (space, sites) =
            (&self.plan.space, Sites::new(self.scene, &self.plan.space.mesh, self.points, None)?);
        let outgoing = |Mode { k, vector, .. }: &'m Mode| {
            let series = Multipoles::of(self.scene, &self.discrete.exterior, *k, vector);
            Outgoing::new(self.scene, (space, &self.chains), &sites, series, *k, vector)
        };
        let (outside, vectors): (Vec<_>, Vec<_>) =
            modes.iter().map(|mode| (outgoing(mode), &mode.vector[..])).unzip();
        sites.fields(context, space, &vectors, |n, point| outside[n].at(point))
    }

    fn indices(&self) -> [f64; 2] {
        indices(&self.scene.outer)
    }

    fn boundary_rate(&self, k: Complex, pole: Complex) -> Option<f64> {
        monitor::boundary_rate(self.scene, k, pole)
    }
}

/// `∫ |n|² dx` over the cells in which waves travel, by which Weyl's law counts modes.
fn optical_area(scene: &Scene) -> Result<f64> {
    let cell = |(number, cell): (usize, &mesh::Cell)| {
        let (position, [u, v]) = scene.mesh.map(number, [0.35; 2]);
        let index = scene.setup.medium(cell.region).at_point(position)?.index();
        Ok((index * index).re.max(0.0) * u.cross(v) * if cell.vertices().len() == 3 { 0.5 } else { 1.0 })
    };
    scene.mesh.cells.iter().enumerate().map(cell).sum()
}

fn first_plan(scene: &Scene, tuning: &Tuning, tile: Window) -> Result<Plan> {
    let (nepers, highest) = (scene.setup.nepers(), tile.band()[1]);
    let outer = if scene.outer.is_empty() { [1.0; 2] } else { indices(&scene.outer) };
    let worst: Vec<Complex> = tile.spread(2).flat_map(|k| outer.map(|index| k * index)).collect();
    // A whispering mode radiates in its own order, however weakly.
    let inside = highest * linalg::max_norm(scene.indices.iter().copied());
    let size = tuning.wavenumbers[1] * scene.extent;
    let harmonics =
        harmonics(size, 0.5 * nepers).max((inside * scene.extent).min(5.0 * size + 20.0) as usize + 1);
    // A mode grows on its way to the boundary, and its reflection on the way back.
    let growth = -2.0
        * tile.im[0].min(0.0)
        * outer[1]
        * (scene.margin + 0.25 * (scene.view[1] - scene.view[0]).length());
    let effort = Effort { modes: tuning.modes(&scene.method, nepers + growth, &worst), harmonics };
    // The search costs more than any refinement, so it is coarse; the more so if corners need several anyway.
    let goal = (300.0 * scene.setup.tolerance)
        .clamp(if scene.mesh.corners().contains(&true) { 3e-5 } else { 1e-6 }, 1e-4);
    Plan::new(scene, highest, goal, effort, None, |_| Ok(Vec::new()))
}

pub fn solve(context: &Context, search: Search) -> Result<Response> {
    let Search { setup, window, .. } = search;
    let scene_of = |method: &Method, tile: Window, probes: &[Vector]| {
        Scene::new(
            context,
            setup,
            method,
            Needs { band: tile.working_band(), is_eigenproblem: true, source: None, probes, reach: 0.0 },
        )
    };
    let whole = scene_of(search.method, window, &setup.probes.given())?;
    let area = optical_area(&whole)?;
    let density = |k: f64, reach: f64| area * k * reach / PI;
    let expected =
        |tile: Window| density(complex::abs(tile.center()), 0.5 * (tile.re[1] - tile.re[0])) as usize;
    let places = whole.places(window.band()[1], 1 + expected(window));
    let points = if search.has_fields { places.points(&setup.probes) } else { Vec::new() };
    let tiles = window.tiles(&density, !whole.chains.is_empty())?;
    let one = |tile: Window| {
        let own =
            (tiles.len() > 1).then(|| scene_of(&whole.method, tile, &setup.probes.given())).transpose()?;
        let scene = own.as_ref().unwrap_or(&whole);
        let Method { boundary, rays, kappa0, .. } = scene.method;
        let is_free = boundary == Some(Boundary::Hardy) && rays == Some(Rays::Wedges) && kappa0.is_none();
        let has_cut_offs = is_free && scene.chains.iter().any(|chain| chain.is_port(&scene.mesh));
        let tuning =
            Tuning { has_cut_offs, ..scene.tuning(tile.working_band(), complex::arg(tile.center())) };
        let rung = Plane::new(context, scene, tuning, &points, first_plan(scene, &tuning, tile)?)?;
        search_tile(context, search.goal(), tile, rung, 4 + expected(tile))
    };
    let found = Findings::of_tiles(context, &tiles, one)?;
    let warnings = whole.warnings.clone();
    let overview = Overview {
        boundary: whole.method.boundary,
        rays: whole.method.rays,
        sizes: Sizes::default(),
        places,
        warnings,
    };
    Ok(found.into_response(overview))
}
