//! The sizes of a run: what the method gives, and for the rest a first choice divided by a `fineness`.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use discretize::piecewise::Point;
use job::{Error, Result};
use linalg::{complex, max_norm};

use super::{Method, Request, Sizes, Stepper, leapfrog, run};
use crate::drive::drive_step;
use crate::line::grid::Grid;
use crate::line::pole::Pole;
use crate::line::scheme::{Kind, Scheme};
use crate::mesh;
use crate::model::Model;
use crate::scales::{Scales, Wave, rounded};
use crate::spectrum::Spectrum;
use crate::timing::{self, Timing};

const MAX_MODES: usize = 200_000;
const MAX_STEPS: f64 = 1e9;
/// The part of leapfrog's stable step that is taken.
const MARGIN: f64 = 0.9;

pub struct Sizing<'a> {
    request: &'a Request,
    /// The model without its drift.
    still: Model,
    scales: Scales,
    /// The error to aim for, relative to the field.
    accuracy: f64,
    /// The largest wavenumber that matters at the first output.
    pub wavenumber: f64,
    first_time: f64,
    /// The least interval that holds the window and all of the initial state that matters.
    reach: [f64; 2],
}

impl<'a> Sizing<'a> {
    pub fn new(request: &'a Request) -> Result<Self> {
        let model = &request.model;
        let first_time = request.times.iter().copied().find(|time| *time > 0.0).unwrap_or(1.0);
        // The thin layers that a drift makes at walls are left to refinement.
        let mut still = model.clone();
        still.coefficients.retain(|coefficient| coefficient.order == 2);
        let mut scales = Scales::new(
            &still,
            request.tolerance,
            if request.wave { f64::MIN_POSITIVE } else { first_time },
            None,
        )?;
        let accuracy = (scales.target / scales.peak).clamp(1e-14, 1e-2);
        if !request.wave {
            // Diffusion leaves little of short waves by the first output.
            let least = linalg::extent((0..=64).map(|i| model.scalars(across(model.window, i))[0]))[0];
            let cutoff = (-libm::log(accuracy) / (least * first_time)).sqrt();
            let slowed = |wave: &Wave| {
                let k = wave.wavenumber.min(cutoff);
                Wave {
                    wavenumber: k,
                    energies: if k < wave.wavenumber { [least * k * k; 2] } else { wave.energies },
                    ..*wave
                }
            };
            scales.waves = scales.waves.iter().map(slowed).collect();
        }
        let wavenumber = scales
            .top()
            .map_or(0.0, |wave| scales.wavenumber(wave))
            .max(4.0 / (model.window[1] - model.window[0]));
        let profile = Spectrum::new(model, 0.1 * request.tolerance).profile;
        let (stride, felt) = (
            profile[1].0 - profile[0].0,
            profile.iter().filter(|sample| sample.1 > 1e-3 * request.tolerance),
        );
        let reach = linalg::extent(
            felt.flat_map(|sample| [sample.0 - stride, sample.0 + stride]).chain(model.window),
        );
        Ok(Self { request, still, scales, accuracy, wavenumber, first_time, reach })
    }

    /// The largest `N`, `|v|` and `|V|`.
    fn greatest(&self) -> [f64; 3] {
        let model = &self.request.model;
        let at = |point: Point| {
            [model.scalars(point)[0], model.scalars(point)[1], model.starting_potential(point).re]
        };
        let sites: Vec<[f64; 3]> = (0..=64).map(|i| at(across(model.window, i))).collect();
        let [stiffness, drift, level] = [0, 1, 2].map(|i| max_norm(sites.iter().map(|site| site[i])));
        [stiffness, drift, level + self.scales.drift]
    }

    fn pole(&self, method: &Method, fineness: f64) -> Pole {
        let (model, duration) = (&self.request.model, self.request.duration().max(self.first_time));
        let (accuracy, leads) = (self.accuracy / fineness.powi(3), [0, 1].map(|side| model.lead(side)));
        if self.request.wave {
            // The reflection of `L` unknowns is like the Bessel function `J₂ₗ₊₂(t√V)`.
            let turns = 0.5 * duration * max_norm(leads.map(|lead| model.starting_potential(lead).re)).sqrt();
            let modes = turns
                + 0.5 * libm::cbrt(turns) * libm::pow(-libm::log(accuracy), 2.0 / 3.0)
                + if turns > 0.0 { 1.0 + 2.0 * fineness } else { 0.0 };
            return Pole { modes: method.pole.modes.unwrap_or(modes as usize), s0: [-1.0, 0.0], span: 1.0 };
        }
        // The exterior's field falls as `exp(-qx)`, with `Nq² = s + V + v²/4N` along a contour in `s`.
        let slowest = |lead: Point| {
            let [stiffness, drift] = model.scalars(lead);
            ((1.0 / duration + model.starting_potential(lead).re.max(0.0) + 0.25 * drift * drift / stiffness)
                / stiffness)
                .sqrt()
        };
        let [low, high] = linalg::extent(leads.map(slowest));
        let span = 3.0 * self.wavenumber.max(high) / low;
        let wave =
            |i: u32| (complex::phase(FRAC_PI_4) * low * libm::pow(span, f64::from(i) / 31.0), 1.0 / 32.0);
        Pole::design(method.pole, &(0..32).map(wave).collect::<Vec<_>>(), FRAC_PI_2, accuracy)
    }

    /// The step and its growth.
    fn steps(&self, stepper: Stepper, stages: usize, fineness: f64) -> [f64; 2] {
        let (request, model, [stiffness, drift, level]) =
            (self.request, &self.request.model, self.greatest());
        let (duration, order) =
            (request.duration().max(self.first_time), stepper.family().order(stages).min(stages + 1));
        let driven =
            if model.varies() { drive_step(model, duration, order, self.accuracy.sqrt()) } else { duration };
        if request.wave {
            let frequency = |wave: &Wave| (linalg::max_norm(wave.energies) + self.scales.drift).sqrt();
            let limits = timing::limits(model, &self.scales, duration, (stepper.family(), stages), frequency);
            let [landing, between] = limits.map(|limit| limit.min(driven));
            let unit = Timing::new(&request.times, &model.kinks).outputs.filter(|unit| *unit >= between);
            let landed = |unit: f64| unit / (fineness * (unit / landing).ceil()).ceil();
            return [unit.map_or(rounded(between / fineness), landed), 0.0];
        }
        // The part of its own time that each decaying wave may move in a step.
        let turn = libm::pow(self.accuracy, 1.0 / order as f64) * order as f64;
        let rate = stiffness * self.wavenumber.powi(2) + drift * self.wavenumber + level;
        let step = (turn / rate).min(driven).min(0.25 * self.first_time * turn.min(1.0));
        let (longest, passing) = (driven / duration, (stiffness / (drift * drift * duration)).sqrt());
        [step, (0.25 * turn).min(if model.varies() { longest } else { 1.0 }).min(turn * passing.max(0.02))]
            .map(|size| rounded(size / fineness))
    }

    pub fn settle(&self, method: &Method, fineness: f64) -> Result<(Sizes, Grid)> {
        let (request, model, duration) = (self.request, &self.request.model, self.request.duration());
        let scheme = Scheme {
            kind: method.scheme.unwrap_or(Kind::Elements),
            size: method.size.unwrap_or(self.scales.degree()),
        };
        let length = model.window[1] - model.window[0];
        // Waves gather errors as they cross the window, and diffusion does not.
        let natural =
            self.scales.spacing(model, scheme.law(), if request.wave { f64::MAX.sqrt() } else { 0.0 });
        let spacing = method.spacing.unwrap_or(rounded(
            natural.min(if scheme.is_grid() { length / 20.0 } else { length }) / fineness,
        ));
        let all = if scheme.is_grid() {
            mesh::uniform(model, spacing)?
        } else {
            mesh::graded(&self.still, &self.scales, spacing)?
        };
        let grid = Grid::new(scheme, mesh::within(&all, self.reach), model.window)?;

        let stepper = method.stepper.unwrap_or(if request.wave || method.stages == Some(1) {
            Stepper::Gauss
        } else {
            Stepper::Radau
        });
        let stages = if stepper == Stepper::Leapfrog {
            1
        } else {
            method.stages.unwrap_or(if self.accuracy < 1e-11 { 5 } else { 6 })
        };
        let [step, growth] = self.steps(stepper, stages, fineness);
        let mut sizes = Sizes {
            step: method.step.unwrap_or(step),
            growth: method.growth.unwrap_or(if method.step.is_none() && growth > 0.0 {
                rounded(growth)
            } else {
                0.0
            }),
            pole: self.pole(method, fineness),
            stable_step: None,
            scheme,
            spacing,
            stepper,
            stages,
        };
        if sizes.pole.modes > MAX_MODES {
            let message =
                format!("the run needs {} unknowns in each boundary, too many; shorten it", sizes.pole.modes);
            return Err(Error::invalid("times", message));
        } else if stepper == Stepper::Leapfrog {
            let stable = leapfrog::stable_step(&run::system(request, &grid, sizes.pole), model, duration);
            if method.step.is_some_and(|step| step >= stable) {
                let cure = format!("keep it below {stable:.6e}, or set method.stepper to gauss or radau");
                return Err(Error::invalid("method.step", format!("is unstable on this mesh; {cure}")));
            }
            sizes.step = method.step.unwrap_or(sizes.step.min(rounded(MARGIN * stable)));
            sizes.stable_step = Some(stable);
        }
        if self.step_count(&sizes) > MAX_STEPS {
            let cure = "shorten it, loosen the tolerance, or lengthen method.step";
            return Err(Error::invalid(
                "times",
                format!("the run needs {:.1e} steps, too many; {cure}", self.step_count(&sizes)),
            ));
        }
        Ok((sizes, grid))
    }

    fn step_count(&self, sizes: &Sizes) -> f64 {
        let even = self.request.duration() / sizes.step;
        let restarts = 1.0 + self.request.model.kinks.len() as f64;
        if sizes.growth > 0.0 {
            even.min(restarts * (1.0 + 1.5 * libm::log1p(even * sizes.growth)) / sizes.growth)
        } else {
            even
        }
    }

    /// In about nanoseconds.
    pub fn cost(&self, sizes: &Sizes, grid: &Grid) -> f64 {
        let repeats = if !self.request.model.varies() {
            1.0
        } else if sizes.stages > 1 {
            12.0
        } else {
            3.0
        };
        let solve = (grid.unknowns() * (20 + 4 * grid.scheme.reach()) + 60 * sizes.pole.modes) as f64;
        self.step_count(sizes) * sizes.stages as f64 * solve * repeats
    }
}

/// One of 65 even positions.
fn across(window: [f64; 2], index: u32) -> Point {
    Point::within(window[0] + (window[1] - window[0]) * f64::from(index) / 64.0, window)
}
