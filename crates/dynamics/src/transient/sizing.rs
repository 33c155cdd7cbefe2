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
use crate::scales::{Scales, Wave, rounded};
use crate::spectrum::Spectrum;

const MAX_WAVE_MODES: f64 = 2e5;
const MAX_STEPS: f64 = 1e9;
/// The part of leapfrog's stable step that is taken.
const MARGIN: f64 = 0.9;

pub struct Sizing<'a> {
    request: &'a Request,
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
        let mut scales = Scales::new(
            model,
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
        Ok(Self { request, scales, accuracy, wavenumber, first_time, reach })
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
                + if turns > 0.0 { 3.0 } else { 0.0 };
            return Pole {
                modes: method.pole.modes.unwrap_or(modes.min(MAX_WAVE_MODES) as usize),
                s0: [-1.0, 0.0],
                span: 1.0,
            };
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

    /// The step and its growth, for a stepper whose values between steps have this order.
    fn steps(&self, order: usize, fineness: f64) -> [f64; 2] {
        let (request, [stiffness, drift, level]) = (self.request, self.greatest());
        let turn = libm::pow(self.accuracy, 1.0 / order as f64) * 0.8 * order as f64 / fineness;
        let duration = request.duration().max(self.first_time);
        let driven = if request.model.varies() {
            drive_step(&request.model, duration, order, self.accuracy.sqrt()) / fineness
        } else {
            duration
        };
        if request.wave {
            return [(turn / (stiffness * self.wavenumber.powi(2) + level).sqrt()).min(driven), 0.0];
        }
        let rate = stiffness * self.wavenumber.powi(2) + drift * self.wavenumber + level;
        let step = (turn / rate).min(driven).min(0.25 * self.first_time * turn.min(1.0));
        [step, if request.model.varies() { (0.1 * driven / duration).min(0.2 * turn) } else { 0.2 * turn }]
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
            mesh::graded(model, &self.scales, spacing)?
        };
        let grid = Grid::new(scheme, mesh::within(&all, self.reach), model.window)?;

        let stepper = method.stepper.unwrap_or(if request.wave { Stepper::Gauss } else { Stepper::Radau });
        let stages = if stepper == Stepper::Leapfrog {
            1
        } else {
            method.stages.unwrap_or(if self.accuracy < 1e-11 { 5 } else { 6 })
        };
        let [step, growth] =
            self.steps(stages + usize::from(stepper != Stepper::Radau || stages > 1), fineness);
        let mut sizes = Sizes {
            step: method.step.unwrap_or(rounded(step)),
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
        if stepper == Stepper::Leapfrog {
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
