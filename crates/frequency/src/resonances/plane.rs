//! Resonances in the plane.

use std::f64::consts::PI;

use job::{Context, Result};
use linalg::complex::{self, Complex};
use mesh::Vector;

use super::refinement::{Rung, search_tile, search_tiles};
use super::spectrum::{CHANGE, Discrete, Mode};
use super::tiles::Window;
use super::{Response, Search, monitor};
use crate::method::Method;
use crate::plane::adaptivity::{Content, Plan};
use crate::plane::exterior::Builder;
use crate::plane::fields::{Outgoing, Sites};
use crate::plane::interior::Interior;
use crate::plane::modal::Multipoles;
use crate::plane::rim::{self, Chain};
use crate::plane::scene::{Needs, Scene};
use crate::plane::space::Space;
use crate::plane::tuning::{Effort, Tuning, harmonics, indices};
use crate::setup::Overview;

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
        let discrete =
            Discrete { interior, fixed, vertices, exterior, changed: Some(changed.operator), sizes };
        Ok(Self { scene, tuning, points, plan, chains, discrete })
    }

    fn content(&self, modes: &[&Mode]) -> Content {
        let mut content = Content::new(&self.plan.space);
        modes.iter().for_each(|mode| {
            content.add(&self.plan.space, &self.discrete.exterior, &mode.vector, mode.scale)
        });
        content
    }
}

impl Rung for Plane<'_> {
    fn discrete(&self) -> &Discrete {
        &self.discrete
    }

    fn refined(&self, context: &Context, modes: &[&Mode], error: Option<f64>) -> Result<Option<Self>> {
        if self.plan.is_pinned(self.scene) {
            return Ok(None);
        }
        let plan = self.plan.refined(context, self.scene, &self.content(modes), &[], None, error)?;
        Self::new(context, self.scene, self.tuning, self.points, plan).map(Some)
    }

    fn unresolved(&self, mode: &Mode) -> f64 {
        self.plan.unresolved(self.scene, &self.content(&[mode]))
    }

    fn fields(&self, context: &Context, modes: &[&Mode]) -> Result<Vec<Vec<Complex>>> {
        let (space, sites) =
            (&self.plan.space, Sites::new(self.scene, &self.plan.space.mesh, self.points, None)?);
        context.map(modes.len(), |n| {
            let Mode { k, vector, .. } = modes[n];
            let series = Multipoles::of(self.scene, &self.discrete.exterior, *k, vector);
            sites.field(
                context,
                space,
                vector,
                &Outgoing::new(self.scene, (space, &self.chains), &sites, series, *k, vector),
                None,
            )
        })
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
    let worst: Vec<Complex> = tile.rim().flat_map(|k| outer.map(|index| k * index)).collect();
    // A whispering mode radiates in its own order, however weakly.
    let inside = highest * linalg::max_norm(scene.indices.iter().copied());
    let orders = |(_, radius): (Vector, f64)| {
        let size = (radius - scene.margin).max(0.5 * radius);
        harmonics(tuning.wavenumbers[1] * size, 0.5 * nepers)
            .max((inside * size).min(5.0 * tuning.wavenumbers[1] * size + 20.0) as usize + 1)
    };
    // A mode grows on its way to the boundary, and its reflection on the way back.
    let growth = -2.0 * tile.im[0].min(0.0) * outer[1] * scene.margin;
    let effort = Effort {
        modes: tuning.modes(&scene.method, nepers + growth, &worst),
        harmonics: scene.circle.map_or(0, orders),
    };
    Plan::new(scene, highest, effort, None, |_| Ok(Vec::new()))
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
    let tiles = window.tiles(&density, !whole.chains.is_empty() && search.method.kappa0.is_none());
    let one = |tile: Window| {
        let own =
            (tiles.len() > 1).then(|| scene_of(&whole.method, tile, &setup.probes.given())).transpose()?;
        let scene = own.as_ref().unwrap_or(&whole);
        let tuning = scene.tuning(tile.working_band(), complex::arg(tile.center()));
        let rung = Plane::new(context, scene, tuning, &points, first_plan(scene, &tuning, tile)?)?;
        search_tile(context, search, tile, rung, 4 + expected(tile))
    };
    let found = search_tiles(context, &tiles, one)?;
    let warnings = whole.warnings.iter().cloned().chain(found.warning()).collect();
    let overview = Overview {
        boundary: whole.method.boundary,
        rays: whole.method.rays,
        sizes: found.sizes,
        places,
        warnings,
    };
    Ok(Response { overview, values: found.values, error: found.error })
}
