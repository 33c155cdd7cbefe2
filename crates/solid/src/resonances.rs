//! Resonances in space, by the search and the verdict that serve the plane.

use std::f64::consts::PI;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use frequency::convergence::unless_too_large;
use frequency::method::Sizes;
use frequency::products::Exterior;
use frequency::resonances::{CHANGE, Discrete, Findings, Goal, Mode, Rung, Value, Window, search_tile};
use job::{Context, Error, Progress, Result, Warning};
use linalg::complex::{self, Complex};

use crate::field::{Field, Site};
use crate::phasor::Phasor;
use crate::plan::{Plan, Waves};
use crate::request::{Boundary, Equation, Resonances};
use crate::response::{Overview, Spectrum};
use crate::scene::{MIDDLE, Scene, points};
use crate::system::{Draft, Hardy, Model, System};

/// The vectors of a search, as a guess.
const VECTORS: usize = 300;
/// Gradients in H(curl), and curls in H(div), solve the equation at `k = 0`. No value this much nearer to zero than its
/// shift is taken for a resonance.
const STATIC: f64 = 0.15;
/// Where poles span a range, a wave is left to the last few, and its last coefficient overstates its error.
const TAIL_WEIGHT: f64 = 0.2;
/// A method that fixes the order keeps the modes whose errors are below this.
const PINNED_TOLERANCE: f64 = 0.05;
/// A tile with a doubtful value is searched once more, with this many more.
const SPARE_MODES: usize = 3;
/// The angle from `κ₀` at which the exterior's own eigenvalues crowd.
const SECTOR: f64 = 1.25;

struct Solid<'a> {
    plan: Plan<'a>,
    model: Model<'a>,
    discrete: Discrete,
    /// Of the largest discretisation so far.
    overview: &'a Mutex<Overview>,
}

impl<'a> Solid<'a> {
    fn new(
        context: &Context,
        plan: Plan<'a>,
        multiplicity: usize,
        overview: &'a Mutex<Overview>,
    ) -> Result<Self> {
        context.report(plan.progress(0.0), &format!("resonances at order {}", plan.order));
        let draft = Draft::new(context, plan.scene.clone(), plan.level(), VECTORS)?;
        let (model, System { interior, exterior, layout, .. }, changed) =
            draft.assemble(context, Some(CHANGE))?;
        let (own, space) = (plan.overview(&model), &model.space);
        let exterior = Exterior {
            operator: exterior,
            first: space.interior_size(),
            size: space.size,
            tails: space.tails(),
            sector: model.level.hardy.map(|hardy| (hardy.pole, SECTOR)),
            ..Exterior::default()
        };
        // The monitors judge a wave by the pole that serves it.
        let nearest_pole = |Hardy { pole, span, .. }: Hardy| {
            let (size, [least, most]) = (complex::abs(pole), plan.phases());
            pole * ((least * most).sqrt() / size).clamp(1.0 / span.sqrt().max(1.0), span.sqrt().max(1.0))
        };
        let sizes = Sizes {
            unknowns: own.unknowns,
            cells: own.cells,
            order: plan.order,
            modes: own.method.modes,
            kappa0: model.level.hardy.map(nearest_pole).map(|pole| [pole.re, pole.im]),
            reflection: None,
        };
        let mut largest = overview.lock().expect("no tile fails while it holds the overview");
        if own.unknowns > largest.unknowns {
            *largest = own;
        }
        let discrete = Discrete {
            interior,
            layout,
            vertices: Vec::new(),
            exterior,
            changed,
            sizes,
            multiplicity,
            static_share: STATIC,
            tail_weight: TAIL_WEIGHT,
        };
        Ok(Self { plan, model, discrete, overview })
    }
}

impl Rung for Solid<'_> {
    fn discrete(&self) -> &Discrete {
        &self.discrete
    }

    fn refined(&self, context: &Context, _: &[Mode], _: Option<f64>) -> Result<Option<Self>> {
        self.plan
            .next()?
            .map(|plan| Self::new(context, plan, self.discrete.multiplicity, self.overview))
            .transpose()
    }

    /// Every order is searched anew, since a coarse one may have put a mode outside the tile.
    fn carried(&self, _: &Self, _: &[Mode]) -> Option<Vec<Vec<Complex>>> {
        None
    }

    /// A smooth mode gains about a digit with each order. An error of the exterior that falls like `ρᴺ` changes with `κ₀` about `N` times as much.
    fn estimate(&self, mode: &Mode, drift: f64) -> f64 {
        let reflection = mode.sensitivity / (1 + self.discrete.sizes.modes.unwrap_or(0)) as f64;
        (if self.plan.is_sharp { 1.5 } else { 0.4 } * drift).max(reflection)
    }

    /// Each has a greatest component of one, among the middles of the cells.
    fn fields<'m>(&'m self, context: &Context, modes: &[&'m Mode]) -> Result<Vec<Vec<Complex>>> {
        let (scene, components) = (&self.plan.scene, self.plan.scene.setup.equation.components());
        let (probes, plots) =
            (scene.locate_probes(context)?, scene.locate(context, &points(&scene.setup.plots))?);
        let middles: Vec<_> = (0..scene.mesh.cells.len()).map(|cell| Site::Inside(cell, MIDDLE)).collect();
        let parts = |values: Vec<Phasor>| {
            values.into_iter().flat_map(move |value| (0..components).map(move |axis| value.at(axis)))
        };
        let one = |Mode { k, vector, .. }: &Mode| {
            let field = Field {
                model: &self.model,
                exterior: &self.discrete.exterior.operator,
                k: *k,
                cover: None,
                vectors: [vector, vector],
            };
            let values = [field.at(context, &probes, false)?, field.at(context, &plots, true)?].concat();
            if values.is_empty() {
                return Ok(Vec::new());
            }
            let peak = parts(field.at(context, &middles, false)?)
                .max_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()));
            Ok(parts(values).map(|value| value / peak.unwrap_or(Complex::ONE)).collect())
        };
        modes.iter().map(|mode| one(mode)).collect()
    }

    fn indices(&self) -> [f64; 2] {
        self.plan.scene.paths
    }

    fn boundary_rate(&self, _: Complex, _: Complex) -> Option<f64> {
        None
    }
}

/// Whether the exterior had a value rejected that may not be its own. Its own move with `κ₀` about in proportion.
fn is_doubtful(value: &Value) -> bool {
    let (sensitivity, is_refined) = (value.evidence.sensitivity, value.evidence.drift > 0.0);
    value.reason.is_some() && sensitivity < 0.35 && (sensitivity > 0.01 || !is_refined)
}

/// `∫ n³ dx` over the cells in which waves travel, by which Weyl's law counts modes.
fn optical_volume(scene: &Scene) -> Result<f64> {
    let cell = |cell: usize| {
        let (position, [a, b, c]) = scene.mesh.map(cell, MIDDLE);
        let square = scene.medium(cell).at_point(position)?.index().powi(2).re.max(0.0);
        Ok(square * square.sqrt() * a.dot(b.cross(c)).abs() / 6.0)
    };
    (0..scene.mesh.cells.len()).map(cell).sum()
}

pub fn solve<'a>(context: &Context, Resonances { setup, window }: &'a Resonances) -> Result<Spectrum> {
    if setup.method.boundary == Boundary::Absorbing {
        let message = "absorbing has no parameter by which its own eigenvalues could be told from resonances; use hardy";
        return Err(Error::invalid("method.boundary", message));
    } else if setup.method.order == Some(1) {
        return Err(Error::invalid(
            "method.order",
            "must be at least 2 for resonances, which are judged by two orders",
        ));
    }
    let context = &setup.limit(context);
    let plan_of = |tile: Window| {
        let waves = Waves { band: tile.working_band(), angle: complex::arg(tile.center()), source: None };
        Plan::first(context, setup, waves, 1, VECTORS)
    };
    let whole = plan_of(*window)?;
    whole.scene.locate_probes(context)?;
    let (volume, polarizations) =
        (optical_volume(&whole.scene)?, if setup.equation == Equation::Maxwell { 2.0 } else { 1.0 });
    let density = |k: f64, reach: f64| polarizations * volume * k * k * reach / (PI * PI);
    // Modes come in clusters, so a tile holds more of them than in the plane.
    let tiles = window.tiles(&|k, reach| 0.5 * density(k, reach), true)?;
    let goal = Goal {
        window: *window,
        has_fields: true,
        tolerance: setup.method.order.map_or(setup.tolerance, |_| setup.tolerance.max(PINNED_TOLERANCE)),
        loss_tolerance: setup.tolerance.sqrt() * if whole.is_sharp { 10.0 } else { 1.0 },
        accuracy: 0.05 * setup.tolerance.clamp(1e-9, 1e-3).sqrt(),
    };
    let overview = Mutex::default();
    let begun = AtomicUsize::new(0);
    let one = |tile: Window| {
        let number = begun.fetch_add(1, Ordering::Relaxed) as f64;
        let on_progress = &|Progress { fraction, stage }: Progress| {
            context.report((number + fraction) / (tiles.len() + 1) as f64, stage)
        };
        let context = &Context { on_progress, ..*context };
        let mut plan = if tiles.len() > 1 { plan_of(tile)? } else { whole.clone() };
        // On a sphere, the order `l` has `2l + 1` modes, and it is at most about the size in radians.
        let multiplicity =
            (2.0 * tile.band()[1] * libm::cbrt(0.75 * volume / PI) + 3.0).clamp(7.0, 15.0) as usize;
        let expected = 4 + density(complex::abs(tile.center()), 0.5 * (tile.re[1] - tile.re[0])) as usize;
        let search = |context: &Context, plan: &Plan<'a>| {
            search_tile(
                context,
                goal,
                tile,
                Solid::new(context, plan.clone(), multiplicity, &overview)?,
                expected,
            )
        };
        let found = search(context, &plan)?;
        if setup.method.modes.is_some() || !found.values.iter().any(is_doubtful) {
            return Ok(found);
        }
        plan.spare_modes = SPARE_MODES;
        Ok(unless_too_large(search(&Context { on_progress: &|_| {}, ..*context }, &plan), true)?
            .unwrap_or(found))
    };
    // One tile at a time has all of the memory, and shares the threads within itself.
    let mut found = Findings::of_tiles(&context.parallel_if(false), &tiles, one)?;
    found.values.sort_by(|a, b| a.wavenumber.partial_cmp(&b.wavenumber).unwrap_or(std::cmp::Ordering::Equal));
    let doubt = found.values.iter().find(|value| is_doubtful(value)).map(|value| Warning {
        code: "resonances-doubtful",
        message: format!(
            "The rejected value {:.6} moves less with the exterior than its own do, and may be a resonance that it does not \
             resolve. Raise method.modes, or narrow the window to it.",
            Complex::new(value.wavenumber[0], value.wavenumber[1])
        ),
    });
    let warnings = whole.scene.warnings()?.into_iter().chain(found.warning()).chain(doubt).collect();
    let largest = overview.into_inner().expect("no tile fails while it holds the overview");
    Ok(Spectrum { overview: Overview { warnings, ..largest }, error: found.error(), values: found.values })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{ball, medium, setup, wall};
    use crate::request::{Method, Setup};

    #[test]
    fn a_hard_sphere_rings_three_times_at_the_zero_of_the_slope_of_h1() {
        let setup = setup(
            Equation::Acoustic,
            ball(),
            [medium(Complex::ONE), wall(Some(0.0), None)],
            Method::default(),
        );
        let request = Resonances {
            setup: Setup { tolerance: 0.02, ..setup },
            window: Window { re: [0.85, 1.15], im: [-1.15, -0.85] },
        };
        let found = solve(&Context::detached(), &request).unwrap();
        let accepted = found.values.iter().filter(|value| value.reason.is_none());
        let misses: Vec<f64> =
            accepted.map(|value| libm::hypot(value.wavenumber[0] - 1.0, value.wavenumber[1] + 1.0)).collect();
        assert!(
            misses.len() == 3 && misses.iter().all(|miss| *miss < 2f64.sqrt() * found.error),
            "{misses:?}"
        );
    }
}
