//! Fills in what a recipe leaves out: for the tolerance, or else as finely as about ten seconds allow.

use std::f64::consts::{FRAC_PI_4, PI};

use dynamics::axis::{
    self, Designer, Form, Kind, Layer, Timing, largest_within, parts, phase_error, rounded,
};
use job::{Error, Result};
use linalg::complex::{self, Complex};

use super::survey::Survey;
use super::{Boundary, Exterior, Pade, Recipe, Scheme, Settled, Space, grid};
use crate::model::{Model, NAMES};

/// In about nanoseconds.
const BUDGET: f64 = 1e10;
/// The relative error beyond which sizes are not coarsened.
const COARSEST: f64 = 0.1;
const MAX_TERMS: usize = 200;
const MAX_DEGREE: f64 = 4000.0;
const MAX_HARMONICS: f64 = 4096.0;

struct Sizing<'a> {
    model: &'a Model,
    recipe: &'a Recipe,
    survey: &'a Survey,
    timing: &'a Timing,
    /// The error to aim for in each part, relative to the state.
    relative: f64,
}

/// Rounded to so many significant digits.
fn significant(value: f64, digits: i32) -> f64 {
    let scale = 10_f64.powi(digits - 1 - libm::floor(libm::log10(value.abs().max(1e-200))) as i32);
    (value * scale).round() / scale
}

impl Sizing<'_> {
    fn scheme(&self) -> axis::Scheme {
        let kind = if self.recipe.scheme == Scheme::Numerov { Kind::Numerov } else { Kind::Differences };
        axis::Scheme { kind, size: self.recipe.order }
    }

    /// The mean energy, unless the step is given. The high-frequency boundary expands in the energy that is left.
    fn reference_energy(&self) -> f64 {
        let shifted = self.recipe.step.is_none() && self.recipe.boundary != Boundary::HighFrequency;
        let mean = || significant(self.survey.moments(0.0, self.relative)[1], 5);
        self.recipe.reference_energy.unwrap_or_else(|| if shifted { mean() } else { 0.0 })
    }

    /// For a step, the error of the phase after some time, and that between two steps.
    fn step_error(&self) -> impl Fn(f64, f64) -> [f64; 2] {
        let (moments, stepper) =
            (self.survey.moments(self.reference_energy(), self.relative), self.recipe.stepper);
        let (order, size) = (stepper.order(1), move |power: usize| moments[2 * power].abs().sqrt());
        move |step, time| {
            [
                phase_error(stepper, 1) * size(order + 1) * step.powi(order as i32) * time,
                size(2) * step * step / 8.0,
            ]
        }
    }

    fn step(&self) -> f64 {
        let duration = self.timing.duration;
        if self.recipe.step.is_some() || duration == 0.0 {
            return self.recipe.step.unwrap_or(1.0);
        }
        let error = self.step_error();
        // `Timing` takes the limits of the coarser of two runs.
        let [landing, between] = [1, 2].map(|parts| {
            1.5 * largest_within(self.relative, duration / 16.0, |step| {
                error(step, duration)[..parts].iter().sum()
            })
        });
        self.timing.step(landing, between)
    }

    /// For a spacing, the error along an axis after some time.
    fn grid_error(&self, axis: usize) -> impl Fn(f64, f64) -> f64 {
        let (waves, law) = (self.survey.shortest(axis, self.relative), self.scheme().law());
        let way =
            if self.model.axes[axis].is_open() { self.model.axes[axis].length() } else { f64::INFINITY };
        move |spacing, time| {
            let turns = |k: f64| (waves.stiffness * k * k * time).min(k * way);
            waves.average(|k| law.error(complex::abs(k) * spacing, turns(complex::abs(k))).min(1.0))
        }
    }

    /// It divides the window evenly.
    fn spacing(&self, axis: usize) -> Result<f64> {
        let (length, least) = (self.model.axes[axis].length(), self.recipe.order + 2);
        let free = || {
            let error = self.grid_error(axis);
            rounded(largest_within(self.relative, length / 20.0, |spacing| {
                error(spacing, self.timing.duration)
            }))
        };
        let cells = parts(length, self.recipe.spacing.as_ref().map_or_else(free, |given| given[axis]));
        if cells < least {
            let message = format!("leaves fewer than {least} cells along {}; lower it", NAMES[axis]);
            return Err(Error::invalid("method.spacing", message));
        }
        Ok(length / cells as f64)
    }

    /// The layer of the `index`-th open axis, designed as on a line for the waves along that axis.
    fn layer(&self, axis: usize, index: usize, spacing: &[f64], step: f64) -> Result<Exterior> {
        let (recipe, length) = (self.recipe, self.model.axes[axis].length());
        let arrivals = &self.survey.arriving(axis, 0.1 * self.relative.min(1e-4));
        // What the interior has gathered when a packet from the middle reaches the edge.
        let gathered = || {
            let time =
                self.timing.duration.min(0.25 * length / (arrivals.stiffness * arrivals.typical(1)[0]));
            self.step_error()(step, time)[0]
                + (0..2).map(|a| self.grid_error(a)(spacing[a], time)).sum::<f64>()
        };
        let interior = recipe.target.unwrap_or_else(|| match recipe.spacing {
            Some(_) => gathered().clamp(self.relative, 0.3),
            None => self.relative,
        });
        let power = recipe.power.unwrap_or(recipe.order as i32 + 2);
        let shape =
            Layer { form: Form::SymmetricPml, thickness: 0.0, damping: 0.0, power, angle: recipe.angle };
        let designer = Designer {
            scheme: self.scheme(),
            spacing: spacing[axis],
            arrivals,
            interior,
            room: 4.0 * length,
        };
        let [thickness, damping] =
            [&recipe.thickness, &recipe.damping].map(|given| given.as_ref().map(|all| all[index]));
        let (layer, budget) = designer.design(shape, thickness, damping)?;
        // The design carries rounding noise, which would give like axes unlike layers.
        let damping = damping.unwrap_or(significant(layer.damping, 3));
        Ok(Exterior::Layer { layer: Layer { damping, ..layer }, budget })
    }

    fn grid(&self, step: f64) -> Result<Space> {
        let (spacing, axes) = (vec![self.spacing(0)?, self.spacing(1)?], &self.model.axes);
        let exterior = |axis: usize| {
            let index = usize::from(axis == 1 && axes[0].is_open());
            match self.recipe.boundary {
                Boundary::SymmetricPml => self.layer(axis, index, &spacing, step),
                Boundary::Wall => Ok(Exterior::Wall {
                    thickness: self.recipe.thickness.as_ref().map_or(0.0, |all| all[index]),
                }),
                _ => Ok(Exterior::Exact),
            }
        };
        let exteriors =
            (0..2).map(|a| axes[a].is_open().then(|| exterior(a)).transpose()).collect::<Result<_>>()?;
        Ok(Space::Grid { spacing, exteriors })
    }

    /// The fewest terms that reflect little enough, about the wavenumber that serves them best. A wave reflects by
    /// `|(√z - k₀)/(√z + k₀)|^(2 terms + 1)`, where `√z = k exp(-iπ/4)`.
    fn pade(&self, axis: usize) -> Pade {
        let arrivals = self.survey.arriving(axis, self.relative);
        let reflection = |Pade { terms, wavenumber }: &Pade| {
            let ratio = |root: Complex| complex::abs((root - wavenumber) / (root + wavenumber));
            arrivals.average(|k| ratio(k * complex::phase(-FRAC_PI_4)).powi(2 * *terms as i32 + 1))
        };
        let typical = arrivals.typical(1)[0];
        let best = |terms: usize| {
            let choice = |i: i32| self.recipe.wavenumber.unwrap_or(rounded(typical * 0.8_f64.powi(i)));
            let choices = (-3..12).map(|i| Pade { terms, wavenumber: choice(i) });
            choices.reduce(|a, b| if reflection(&b) < reflection(&a) { b } else { a })
        };
        let counts = self.recipe.terms.map_or(1..=MAX_TERMS, |terms| terms..=terms);
        let enough = |pade: &Pade| pade.terms == *counts.end() || reflection(pade) <= 0.3 * self.relative;
        counts.clone().filter_map(best).find(enough).unwrap_or(Pade { terms: MAX_TERMS, wavenumber: typical })
    }

    fn legendre(&self) -> Space {
        let (recipe, axes) = (self.recipe, &self.model.axes);
        let open = axes.iter().position(|axis| axis.is_open()).unwrap_or(0);
        let half_waves = |a: usize| self.survey.top(a, 0.3 * self.relative) * axes[a].length() / PI;
        // A wave's Legendre series falls from the degree `kJ` on, as Airy's function does.
        let turn = 0.5 * PI * half_waves(open);
        let degree = recipe.degree.unwrap_or((turn + 3.0 * libm::cbrt(turn) + 8.0).min(MAX_DEGREE) as usize);
        let harmonics = |a: usize| match axes[a].is_periodic() {
            true => 2 * (0.5 * half_waves(a)).min(0.5 * MAX_HARMONICS - 1.0).round() as usize + 1,
            false => (half_waves(a) + 1.5).min(MAX_HARMONICS) as usize,
        };
        let free = || (0..axes.len()).filter(|a| *a != open).map(harmonics).collect();
        let rational = matches!(recipe.boundary, Boundary::NovelPade | Boundary::ConventionalPade);
        Space::Legendre {
            degree,
            harmonics: recipe.harmonics.clone().unwrap_or_else(free),
            pade: rational.then(|| self.pade(open)),
        }
    }

    fn settle(&self) -> Result<Settled> {
        let step = self.step();
        let space = if self.recipe.scheme == Scheme::Legendre { self.legendre() } else { self.grid(step)? };
        Ok(Settled { space, step, reference_energy: self.reference_energy() })
    }

    /// In about nanoseconds.
    fn cost(&self, Settled { space, step, .. }: &Settled) -> f64 {
        let steps = self.timing.duration / step;
        match space {
            Space::Grid { spacing, exteriors } => {
                let [width, height] = grid::counts(self.model, self.recipe.order, spacing, exteriors);
                let reach =
                    if self.recipe.scheme == Scheme::Numerov { 1.0 } else { 0.5 * self.recipe.order as f64 };
                let solves = if self.model.potential_moves() { 5.0 } else { 1.0 };
                width * height * reach * 200.0 * (solves * steps + 50.0 * reach)
            }
            Space::Legendre { degree, harmonics, pade } => {
                let modes = harmonics.iter().map(|count| *count as f64).product::<f64>().max(8.0);
                modes * steps * (2.0 * *degree as f64 + pade.map_or(400.0, |pade| 2.0 * pade.terms as f64))
            }
        }
    }
}

pub fn settle(model: &Model, recipe: &Recipe, times: &[f64], tolerance: f64) -> Result<Settled> {
    let timing = &Timing::new(times, &model.switches);
    let survey = &Survey::new(model, timing.duration)?;
    let relative = (0.25 * tolerance / survey.peak.max(0.1)).clamp(1e-14, COARSEST);
    let mut sizing = Sizing { model, recipe, survey, timing, relative };
    let mut settled = sizing.settle()?;
    // Coarsening stops where it no longer saves much, since the sizes that are given then set the cost.
    while sizing.cost(&settled) > BUDGET && sizing.relative < COARSEST {
        let coarser = Sizing { relative: (4.0 * sizing.relative).min(COARSEST), ..sizing };
        let found = coarser.settle()?;
        if coarser.cost(&found) > 0.8 * sizing.cost(&settled) {
            break;
        }
        (sizing, settled) = (coarser, found);
    }
    Ok(settled)
}
