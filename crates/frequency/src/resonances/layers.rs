//! Resonances of layered media. By default the ends are exact, and the eigenproblem is quadratic.

use std::f64::consts::PI;

use job::{Context, Result};
use linalg::complex::{self, Complex};
use mesh::Vector;

use super::findings::Findings;
use super::refinement::{Rung, search_tile};
use super::spectrum::{CHANGE, Discrete, Mode};
use super::tiles::Window;
use super::{Response, Search};
use crate::line::plane_wave::{Passage, open_ends};
use crate::line::{Line, Resolution, Stack};
use crate::method::{Boundary, Method, Sizes};
use crate::plane::tuning::{Tuning, indices};
use crate::products::Ray;
use crate::sampling::Places;
use crate::setup::Overview;
use crate::system::Layout;

struct Layers<'a> {
    method: &'a Method,
    tuning: Tuning,
    points: &'a [Vector],
    resolution: Resolution,
    modes: usize,
    line: Line<'a>,
    discrete: Discrete,
}

impl<'a> Layers<'a> {
    fn new(
        method: &'a Method,
        tuning: Tuning,
        points: &'a [Vector],
        stack: Stack<'a>,
        resolution: Resolution,
        modes: usize,
    ) -> Result<Self> {
        let (line, pole) = (Line::new(stack, resolution, |_| false)?, tuning.pole(method));
        let ray = method
            .boundary
            .filter(|boundary| *boundary != Boundary::Dtn)
            .map(|_| tuning.ray(method, modes, pole));
        let exterior = open_ends(&line, Complex::ZERO, ray.as_ref())?;
        let changed = |ray: &Ray| {
            open_ends(&line, Complex::ZERO, Some(&Ray { radial: ray.radial.perturbed(CHANGE), ..*ray }))
        };
        let kappa0 = (method.boundary == Some(Boundary::Hardy)).then_some([pole.re, pole.im]);
        let interior = line.operator(|_, c| [c.a, Complex::ZERO, -c.b]);
        let discrete = Discrete {
            multiplicity: 3,
            static_share: 0.0,
            tail_weight: 1.0,
            layout: Layout::new(
                &Context::detached(),
                exterior.size,
                [&interior, &exterior.operator],
                &line.fixed(),
                true,
            )?,
            interior,
            vertices: (1..=line.tips()[1]).collect(),
            changed: ray.as_ref().map(changed).transpose()?.map(|changed| changed.operator),
            sizes: Sizes { modes: ray.map(|_| modes), kappa0, ..line.sizes(exterior.size) },
            exterior,
        };
        Ok(Self { method, tuning, points, resolution, modes, line, discrete })
    }
}

impl Rung for Layers<'_> {
    fn discrete(&self) -> &Discrete {
        &self.discrete
    }

    fn refined(&self, _: &Context, _: &[Mode], _: Option<f64>) -> Result<Option<Self>> {
        let Self { method, tuning, points, .. } = *self;
        let is_pinned = method.order.is_some() && (method.modes.is_some() || self.discrete.changed.is_none());
        let modes = method.modes.unwrap_or(self.modes + 2 + self.modes / 3);
        (!is_pinned)
            .then(|| {
                Self::new(
                    method,
                    tuning,
                    points,
                    self.line.stack.clone(),
                    self.resolution.refined(method),
                    modes,
                )
            })
            .transpose()
    }

    fn carried(&self, _: &Self, _: &[Mode]) -> Option<Vec<Vec<Complex>>> {
        None
    }

    fn estimate(&self, _: &Mode, drift: f64) -> f64 {
        drift
    }

    fn fields<'m>(&'m self, _: &Context, modes: &[&'m Mode]) -> Result<Vec<Vec<Complex>>> {
        let field = |mode: &&Mode| {
            let passage = Passage::of_mode(&self.line, mode.k, mode.vector.clone())?;
            Ok(self.points.iter().map(|point| passage.at(&self.line, point.x, point.x)[0]).collect())
        };
        modes.iter().map(field).collect()
    }

    fn indices(&self) -> [f64; 2] {
        self.line.stack.ends().map_or([1.0; 2], |media| indices(&media))
    }

    fn boundary_rate(&self, _: Complex, _: Complex) -> Option<f64> {
        None
    }
}

pub fn solve(context: &Context, search: Search, breaks: &[f64], regions: &[usize]) -> Result<Response> {
    let Search { setup, window, .. } = search;
    let (whole, highest) = (Stack::new(setup, breaks, regions), window.band()[1]);
    let is_open = whole.walls.iter().any(Option::is_none);
    let method = &Method {
        boundary: is_open.then(|| search.method.boundary.unwrap_or(Boundary::Dtn)),
        ..search.method.clone()
    };
    let [index, path] = whole.clone().trimmed(highest)?.0.optical_size()?;
    let density = |_: f64, reach: f64| 2.0 * reach * path / PI;
    let places = Places::on_line(
        &setup.probes,
        breaks,
        highest * index,
        1 + density(0.0, 0.5 * (window.re[1] - window.re[0])) as usize,
    );
    let (points, outer) = (places.points(&setup.probes), indices(&whole.ends()?));
    let one = |tile: Window| {
        let band = tile.working_band();
        let tuning = Tuning {
            wavenumbers: [0, 1].map(|end| band[end] * outer[end]),
            angle: complex::arg(tile.center()),
            radius: None,
            margin: None,
            has_cut_offs: false,
        };
        let worst: Vec<Complex> = tile.spread(2).flat_map(|k| outer.map(|index| k * index)).collect();
        // A mode grows outward, so uniform ends only spoil its condition, unless the user has sized them.
        let stack = if method.spacing.is_some() { whole.clone() } else { whole.clone().trimmed(band[1])?.0 };
        let (resolution, modes) = (
            Resolution::first(method, 0.6 * setup.nepers(), band[1]),
            tuning.modes(method, setup.nepers(), &worst),
        );
        let rung = Layers::new(method, tuning, &points, stack, resolution, modes)?;
        search_tile(
            &context.parallel_if(false),
            search.goal(),
            tile,
            rung,
            4 + density(0.0, 0.5 * (tile.re[1] - tile.re[0])) as usize,
        )
    };
    let is_tuned =
        method.boundary.is_some_and(|boundary| boundary != Boundary::Dtn) && method.kappa0.is_none();
    let found = Findings::of_tiles(context, &window.tiles(&density, is_tuned)?, one)?;
    let warnings = whole.gain(setup)?;
    let overview =
        Overview { boundary: method.boundary, rays: None, sizes: Sizes::default(), places, warnings };
    Ok(found.into_response(overview))
}
