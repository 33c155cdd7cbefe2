//! The elements, the pole conditions and the pace of a run: first from a survey, and then from what a run showed.

use dynamics::axis::{Pole, Wish};
use job::{Context, Result};
use linalg::complex::{self, Complex};

use super::line::Line;
use super::mesh::{MAX_NODES, Mesh, too_long};
use super::spectrum::fastest;
use super::stepper::{Limits, Pace, Stepper};
use super::survey::Survey;
use crate::model::{Axis, Model};
use crate::request::Pinned;

/// Of refinement for the potential, which ends early at this many nodes.
const ROUNDS: usize = 6;
const MAX_SURVEYED: f64 = 4e6;
/// Copies of the wave that a run holds, with those made to report it.
const COPIES: f64 = 14.0;
/// On the accuracy, for the error of one step.
const STEP_SHARE: f64 = 1.5;
const WHOLE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
/// With one open axis the exterior is a small part of the work, and is made exact to rounding.
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Debug)]
pub struct Plan {
    pub meshes: Vec<Mesh>,
    /// For the steps and the exterior, relative to the peak of the initial state.
    pub accuracy: f64,
    /// On the wavenumbers of the survey.
    pub haste: f64,
    /// The finer run of a pair has one more mode beyond each open side, and steps of other lengths.
    is_finer: bool,
}

impl Plan {
    pub fn new(model: &Model, survey: &Survey, accuracy: f64, pinned: Pinned) -> Result<Self> {
        let axes = 0..model.axes.len();
        let meshes = axes.clone().map(|axis| Mesh::new(model, survey, axis, accuracy, pinned));
        let mut plan = Self { meshes: meshes.collect::<Result<_>>()?, accuracy, haste: 1.0, is_finer: false };
        // No mesh resolves a rough potential.
        let is_free = pinned.degree.is_none() && pinned.spacing.is_none() && !model.rough;
        let (mut rounds, mut nodes) =
            (if is_free && model.potential.iter().any(Option::is_some) { ROUNDS } else { 0 }, 0.0);
        while rounds > 0 && plan.nodes() > nodes && plan.nodes() < MAX_SURVEYED {
            (rounds, nodes) = (rounds - 1, plan.nodes());
            let meshes =
                axes.clone().map(|axis| Mesh::resolving(&plan.meshes, model, survey, axis, accuracy));
            plan.meshes = meshes.collect::<Result<_>>()?;
        }
        Ok(plan)
    }

    pub fn nodes(&self) -> f64 {
        self.meshes.iter().map(|mesh| mesh.nodes() as f64).product()
    }

    /// The plan of the finer run of a pair. If the error `is_slow` to fall, the two must differ more.
    pub fn finer(&self, survey: &Survey, is_slow: bool) -> Self {
        let factor = if is_slow { 1.2 } else { 1.05 };
        let raised = |(mesh, is_sharp): (&Mesh, &bool)| {
            if *is_sharp { mesh.raised(1.1, 1) } else { mesh.raised(factor, 2) }
        };
        let meshes = self.meshes.iter().zip(&survey.is_sharp).map(raised).collect();
        Self { meshes, accuracy: 0.7 * self.accuracy, haste: self.haste * factor, is_finer: true }
    }

    /// After a run of this plan erred by `error`, relative to the peak, which must shrink by the factor `gain`.
    pub fn mended(&self, run: &Stepper, peak: f64, error: f64, gain: f64) -> Self {
        let worst = run.tail() / peak;
        let target = (worst * gain).max(0.03 * error * gain);
        let mesh =
            |(mesh, tails): (&Mesh, &Vec<f64>)| mesh.refined(tails.iter().map(|tail| (tail / peak, target)));
        // If the elements explain the error, the rest need only be as good as the aim.
        let factor =
            if worst < 0.5 * error { gain } else { (gain * error * peak / run.drift.total()).min(0.7) };
        let accuracy = (self.accuracy * factor).min(error * gain).max(1e-14);
        let meshes = self.meshes.iter().zip(&run.tails).map(mesh).collect();
        Self { meshes, accuracy, haste: 1.2 * self.haste, ..*self }
    }

    /// Refuses a plan of which `runs` would not fit.
    pub fn check(&self, context: &Context, model: &Model, runs: f64) -> Result<()> {
        let size = |(mesh, axis): (&Mesh, &Axis)| mesh.nodes() + if axis.is_open() { 40 } else { 4 };
        let sizes: Vec<f64> = self.meshes.iter().zip(&model.axes).map(|pair| size(pair) as f64).collect();
        if let Some(axis) = sizes.iter().position(|size| *size > MAX_NODES as f64) {
            return Err(too_long(axis));
        }
        let samples = if model.rough { 80.0 } else { 0.0 };
        let operators: f64 = sizes.iter().map(|size| 30.0 * size * size.min(400.0)).sum();
        context.reserve(16.0 * (sizes.iter().product::<f64>() * (runs * COPIES + samples) + runs * operators))
    }

    /// Within a time `T` only wavenumbers with `a k² = E + i/T` count, which keeps them away from zero.
    fn pole(&self, model: &Model, survey: &Survey, axis: usize, end: f64, modes: Option<usize>) -> Pole {
        let waves = survey.waves(axis, WHOLE);
        let alone = model.axes.iter().filter(|axis| axis.is_open()).count() == 1;
        let accuracy = if alone { ROUNDING } else { 2.0 * self.accuracy };
        let slowest = (2.0 / (model.axes[axis].stiffness.abs() * end)).sqrt();
        let top = (self.haste * fastest(&waves, accuracy)).max(2.0 * slowest);
        let wave = |n: i32| {
            let k = top * 0.8_f64.powi(n);
            let amplitude =
                linalg::max_norm(waves.iter().filter(|wave| self.haste * wave.0 >= k).map(|wave| wave.1));
            (
                complex::sqrt(Complex::new(k * k, slowest * slowest)),
                0.2 * amplitude.max(3.0 * accuracy).powi(2),
            )
        };
        let count = (libm::log(2.0 * top / slowest) / libm::log(1.25)) as i32 + 1;
        let mut arriving: Vec<(Complex, f64)> = (0..count).map(wave).collect();
        arriving.push((complex::sqrt(Complex::new(0.0, slowest * slowest)), 0.2));
        let pole =
            Pole::design(Wish { modes, ..Wish::default() }, &arriving, std::f64::consts::FRAC_PI_4, accuracy);
        Pole { modes: pole.modes + usize::from(self.is_finer), ..pole }
    }

    pub fn start(&self, model: &Model, survey: &Survey, end: f64, pinned: Pinned) -> Result<Stepper> {
        let axes = model.axes.iter().enumerate();
        let energy = |axis: usize, amplitude: f64| {
            model.axes[axis].stiffness * (self.haste * fastest(&survey.waves(axis, WHOLE), amplitude)).powi(2)
        };
        let typical: f64 = (0..model.axes.len()).map(|axis| energy(axis, 0.1).abs()).sum();
        // A run without length still needs an exterior.
        let end = if end > 0.0 { end } else { 1.0 / typical.max(1e-30) };
        let lines = axes.clone().map(|(n, axis)| {
            Line::new(axis, self.meshes[n].elements.clone(), &self.pole(model, survey, n, end, pinned.modes))
        });
        let kinetic: Vec<f64> = axes.map(|(n, _)| energy(n, self.accuracy.sqrt())).collect();
        let first = (4.0 / typical).min(end);
        let pace = match (pinned.step, pinned.stages) {
            (None, None) => {
                let sharp = (0..model.axes.len()).filter(|axis| survey.is_sharp[*axis]);
                Pace::Adaptive(Limits {
                    field: STEP_SHARE * self.accuracy * survey.peak,
                    probability: self.accuracy,
                    first,
                    thirds: self.is_finer,
                    longest: survey.longest_step,
                    resonant: 5.0
                        / linalg::max_norm(sharp.map(|axis| self.meshes[axis].stiffest(model, axis))),
                })
            }
            (step, stages) => {
                Pace::Fixed { step: step.unwrap_or(0.25 * first), splittings: stages.unwrap_or(4) }
            }
        };
        // Steps of the user's show their own error alone.
        let allowed =
            if matches!(pace, Pace::Fixed { .. }) { self.accuracy.min(1e-12) } else { 0.3 * self.accuracy };
        Stepper::new(model, lines.collect(), &kinetic, allowed / end, pace, end)
    }
}
