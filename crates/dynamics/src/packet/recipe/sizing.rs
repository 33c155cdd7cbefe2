//! Fills in what a recipe leaves out, for an accuracy.

use discretize::runge_kutta::Family;
use exterior::interpolant::NODES;
use exterior::rational::Rational;
use job::{Error, Result};
use linalg::complex;

use super::arrivals::Arrivals;
use super::design::Designer;
use super::{Boundary, Exterior, Recipe, Settled, Stepper, explicit, layout};
use crate::line::grid::{self, Grid};
use crate::line::layer::{Form, Layer};
use crate::line::pole::Pole;
use crate::line::scheme::{Kind, Scheme};
use crate::mesh;
use crate::packet::plan::{MAX_STEPS, MAX_WEIGHTS, best_reference, driven_limits, survey};
use crate::packet::request::Request;
use crate::scales::{Scales, rounded};
use crate::spectrum::Spectrum;
use crate::timing::{Timing, phase_error};

/// A triple jump's error in the phase is 48 times that of two Gauss stages.
const JUMP_ERROR: f64 = 48.0;
/// The part of the stable step that is taken.
const MARGIN: f64 = 0.9;

/// The interior's sizes, which are cheap to find.
pub struct Sizing<'a> {
    request: &'a Request,
    recipe: &'a Recipe,
    accuracy: f64,
    pub scales: Scales,
    scheme: Scheme,
    spacing: f64,
    reference_energy: f64,
    timing: Timing,
    step: f64,
}

impl Recipe {
    /// The collocation method that errs like this stepper.
    fn collocation(&self) -> (Family, usize) {
        match self.stepper {
            Stepper::Radau => (Family::Radau, self.stages),
            Stepper::TripleJump => (Family::Gauss, 2),
            _ => (Family::Gauss, self.stages),
        }
    }

    /// Whether a tighter accuracy changes anything.
    pub fn is_free(&self) -> bool {
        let layer =
            matches!(self.boundary, Boundary::AbsorbingLayer | Boundary::Pml | Boundary::SymmetricPml);
        self.spacing.is_none()
            || self.step.is_none()
            || (self.boundary == Boundary::Pole && self.pole.modes.is_none())
            || (layer && self.thickness.is_none() && self.target.is_none())
    }
}

impl<'a> Sizing<'a> {
    pub fn new(request: &'a Request, recipe: &'a Recipe, accuracy: f64) -> Result<Self> {
        let (model, duration, scales) = (&request.model, request.duration(), survey(request, accuracy)?);
        let scheme = Scheme { kind: recipe.scheme, size: recipe.size.unwrap_or(scales.degree()) };
        let length = model.window[1] - model.window[0];
        let widest = if scheme.is_grid() { length / 20.0 } else { length };
        let spacing = recipe
            .spacing
            .unwrap_or_else(|| rounded(scales.spacing(model, scheme.law(), duration).min(widest)));
        let (family, stages) = recipe.collocation();
        let free = recipe.step.is_none() && duration > 0.0;
        let shifted = free && recipe.stepper != Stepper::Explicit;
        let reference_energy = recipe
            .reference_energy
            .unwrap_or_else(|| if shifted { best_reference(request, &scales, stages) } else { 0.0 });
        let timing = Timing::new(&request.times, &model.kinks);
        let step = if free {
            // These limits are for the coarser of two runs.
            let [landing, between] =
                driven_limits(request, &scales, family, stages, reference_energy).map(|limit| 1.5 * limit);
            let jump = landing / JUMP_ERROR.sqrt().sqrt();
            if recipe.stepper == Stepper::TripleJump {
                timing.step(jump, jump)
            } else {
                timing.step(landing, between)
            }
        } else {
            recipe.step.unwrap_or(1.0)
        };
        let spacing = if scheme.is_grid() { length / mesh::parts(length, spacing) as f64 } else { spacing };
        Ok(Self { request, recipe, accuracy, scales, scheme, spacing, reference_energy, timing, step })
    }

    /// In about nanoseconds; infinite if it does not fit.
    pub fn cost(&self) -> f64 {
        let (model, recipe, scheme) = (&self.request.model, self.recipe, self.scheme);
        let (cells, steps) =
            ((model.window[1] - model.window[0]) / self.spacing, self.timing.steps(self.step));
        let (unknowns, band) = (cells * scheme.stride() as f64, scheme.reach() as f64);
        if !grid::fits(scheme, 2.0 * cells) || self.check_steps(steps).is_err() {
            return f64::INFINITY;
        } else if recipe.stepper == Stepper::Explicit {
            let stable = 0.3 * self.spacing.powi(2) / model.scalars(model.lead(0))[0];
            return (steps as f64).max(self.timing.duration / stable)
                * (unknowns * (2.0 + band) * recipe.stages as f64 + 1500.0);
        }
        let solves = if recipe.stepper == Stepper::TripleJump { 3 } else { recipe.stages };
        let repeats = if !model.varies() {
            1.0
        } else if recipe.stages > 1 {
            12.0
        } else {
            3.0
        };
        (steps * solves) as f64 * (unknowns * (16.0 + 4.0 * band) * repeats + 1500.0)
    }

    fn check_steps(&self, steps: usize) -> Result<()> {
        use Boundary::*;
        let remembers =
            matches!(self.recipe.boundary, Exact | Truncated | Quadrature | Mayfield | BaskakovPopov);
        if steps <= if remembers { MAX_WEIGHTS / self.recipe.stages.pow(2) } else { MAX_STEPS } {
            return Ok(());
        }
        let cure = "shorten it, loosen the tolerance, or lengthen method.step";
        Err(Error::invalid("times", format!("the run needs {:.1e} steps, too many; {cure}", steps as f64)))
    }

    /// The relative error that the interior has gathered when the packet reaches the edge; compare eq. 4.22 of Nissen
    /// and Kreiss.
    fn interior_error(&self, arrivals: &Arrivals) -> f64 {
        let ((family, stages), (constant, power)) = (self.recipe.collocation(), self.scheme.law().dispersion);
        let (order, stiffness) = (family.order(stages), arrivals.stiffness);
        let pade = phase_error(family, stages)
            * if self.recipe.stepper == Stepper::TripleJump { JUMP_ERROR } else { 1.0 };
        let time = self.timing.duration.min(arrivals.distance / (2.0 * stiffness * arrivals.typical(1)[0]));
        arrivals.average(|k| {
            let (k, kinetic) = (complex::abs(k), stiffness * k.norm_sqr());
            let frequency = (kinetic + arrivals.level - self.reference_energy).abs();
            let drift = kinetic * constant * (k * self.spacing).powi(power)
                + frequency * pade * (frequency * self.step).powi(order as i32);
            (drift * time).min(1.0)
        })
    }

    fn exterior(&self) -> Result<Exterior> {
        let Self { request, recipe, scheme, spacing, .. } = *self;
        let model = &request.model;
        let relative = (self.scales.target / self.scales.peak).min(0.1);
        let spectrum = Spectrum::new(model, 0.1 * self.accuracy);
        let arriving = |sides: &[usize]| {
            Arrivals::new(model, &spectrum, sides, request.duration(), (0.01 * relative.min(1e-4)).powi(2))
        };
        let open: Vec<usize> =
            (0..2).filter(|side| !model.walls[*side] || model.walls == [true; 2]).collect();
        let wavenumbers = |count: usize| {
            recipe.wavenumbers.clone().unwrap_or_else(|| [0, 1].map(|side| arriving(&[side]).typical(count)))
        };
        let layer = |form: Form| -> Result<Exterior> {
            let arrivals = &arriving(&open);
            // Refinement can only tighten a layer if the interior stands still.
            let tightening = (self.accuracy / request.tolerance).min(1.0);
            let pinned = recipe.spacing.map_or(0.0, |_| tightening * self.interior_error(arrivals));
            let interior = recipe.target.unwrap_or(pinned.clamp(relative, 0.3));
            let smooth =
                if scheme.is_grid() && form != Form::AbsorbingLayer { scheme.size as i32 + 2 } else { 2 };
            let shape = Layer {
                form,
                thickness: 0.0,
                damping: 0.0,
                power: recipe.power.unwrap_or(smooth),
                angle: recipe.angle,
            };
            let designer = Designer {
                scheme,
                spacing,
                arrivals,
                interior,
                room: 4.0 * (model.window[1] - model.window[0]),
            };
            let (layer, budget) = designer.design(shape, recipe.thickness, recipe.damping)?;
            Ok(Exterior::Layer { layer, budget })
        };
        let tail = |adaptive: bool| {
            // The change of element reflects (kh)²/48 of a wave.
            let fine =
                || rounded((48.0 * relative).sqrt() / arriving(&open).typical(NODES)[NODES - 1]).min(spacing);
            let linear = scheme.stride() == 1 && scheme.kind != Kind::Numerov;
            let spacing = recipe.tail_spacing.unwrap_or_else(|| if linear { spacing } else { fine() });
            Exterior::Tail {
                cells: recipe.count.unwrap_or(30),
                spacing,
                adaptive,
                wavenumbers: wavenumbers(NODES),
            }
        };
        Ok(match recipe.boundary {
            Boundary::Exact => Exterior::Exact,
            Boundary::Truncated => Exterior::Truncated {
                memory: recipe.count.unwrap_or(self.timing.steps(self.step).div_ceil(2)),
            },
            Boundary::Quadrature => Exterior::Quadrature,
            Boundary::Mayfield => Exterior::Mayfield,
            Boundary::BaskakovPopov => Exterior::BaskakovPopov,
            Boundary::Wall => Exterior::Wall { thickness: recipe.thickness.unwrap_or(0.0) },
            Boundary::AbsorbingLayer => layer(Form::AbsorbingLayer)?,
            Boundary::Pml => layer(Form::Pml)?,
            Boundary::SymmetricPml => layer(Form::SymmetricPml)?,
            Boundary::Robin => Exterior::Product { wavenumbers: wavenumbers(1) },
            Boundary::RobinProduct => {
                Exterior::Product { wavenumbers: wavenumbers(recipe.count.unwrap_or(2)) }
            }
            Boundary::Rational => Exterior::Rational {
                symbol: recipe
                    .symbol
                    .clone()
                    .unwrap_or_else(|| Rational::one_term(arriving(&open).typical(1)[0])),
            },
            Boundary::Pade => Exterior::Pade {
                order: recipe.count.unwrap_or(7),
                degree: recipe.cell_degree,
                wavenumbers: wavenumbers(1),
            },
            Boundary::Interpolant => tail(false),
            Boundary::Prony => tail(true),
            Boundary::Pole => Exterior::Pole {
                pole: Pole::design(
                    recipe.pole,
                    &arriving(&open).waves,
                    std::f64::consts::FRAC_PI_4,
                    0.3 * relative,
                ),
            },
        })
    }

    pub fn settle(&self) -> Result<(Settled, Grid)> {
        let (recipe, exterior) = (self.recipe, self.exterior()?);
        let grid = layout::grid(&self.request.model, &self.scales, self.scheme, self.spacing, &exterior)?;
        let mut settled = Settled {
            scheme: self.scheme,
            spacing: self.spacing,
            stepper: recipe.stepper,
            stages: recipe.stages,
            step: self.step,
            reference_energy: self.reference_energy,
            unknowns: layout::unknowns(&self.request.model, &grid, &exterior),
            stable_step: None,
            audited: recipe.audited,
            exterior,
        };
        if recipe.stepper == Stepper::Explicit {
            let stable = explicit::stable_step(&self.request.model, &grid, &settled);
            if recipe.step.is_some_and(|step| step >= stable) {
                return Err(explicit::unstable(stable, recipe.stages));
            }
            let longest = 1.5 * MARGIN * stable;
            if recipe.step.is_none() && self.step > MARGIN * stable {
                settled.step = if self.timing.duration > 0.0 {
                    self.timing.step(longest, longest)
                } else {
                    MARGIN * stable
                };
            }
            settled.stable_step = Some(stable);
        }
        self.check_steps(self.timing.steps(settled.step))?;
        Ok((settled, grid))
    }
}
