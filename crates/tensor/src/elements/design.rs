//! The elements, the pole conditions and the pace of a run: first from a survey, and then from what a run showed.

use discretize::{Gauss, Stencil, tensor};
use dynamics::axis::{Pole, Wish};
use job::{Context, Error, Result};
use linalg::complex::{self, Complex};

use super::line::{Element, Line};
use super::spectrum::{degree_for, fastest};
use super::stepper::{Pace, Stepper};
use super::survey::Survey;
use crate::model::{Axis, Model, NAMES};
use crate::request::Pinned;

const DEGREES: [usize; 2] = [4, 40];
const MAX_NODES: usize = 4096;
/// Copies of the wave that a run holds, with those made to report it.
const COPIES: f64 = 14.0;
/// On the accuracy, for the error of a step as it is measured, which is that of a lower order.
const STEP_SHARE: f64 = 4.0;
const WHOLE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
/// With one open axis the exterior is a small part of the work, and is made exact to rounding.
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Debug)]
pub struct Plan {
    pub meshes: Vec<Vec<Element>>,
    /// For the steps and the exterior, relative to the peak of the initial state.
    pub accuracy: f64,
    /// On the wavenumbers of the survey.
    pub haste: f64,
    /// Beyond those of the pole conditions' design.
    spare_modes: usize,
}

/// The stretches between the ends, the window's sides and the joints.
fn segments(axis: &Axis) -> Vec<[f64; 2]> {
    let slack = 1e-6 * axis.length();
    let outer = axis.support.into_iter().filter(|x| *x < axis.span[0] - slack || *x > axis.span[1] + slack);
    let inner = axis.joints.iter().copied().filter(|x| axis.span.iter().all(|side| (x - side).abs() > slack));
    let mut ends: Vec<f64> = outer.chain(inner).chain(axis.span).collect();
    ends.sort_by(f64::total_cmp);
    ends.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

fn cut([from, to]: [f64; 2], count: usize) -> impl Iterator<Item = [f64; 2]> {
    let end = move |n: usize| if n == count { to } else { from + (to - from) * n as f64 / count as f64 };
    (0..count).map(move |n| [end(n), end(n + 1)])
}

fn too_long(axis: usize) -> Error {
    let name = NAMES[axis];
    let message = format!(
        "needs more than {MAX_NODES} nodes; shorten it, lower the wavenumber, or loosen the tolerance"
    );
    Error::invalid(&format!("domain.{name}"), message)
}

fn first_mesh(
    model: &Model,
    survey: &Survey,
    axis: usize,
    accuracy: f64,
    pinned: Pinned,
) -> Result<Vec<Element>> {
    let mut elements = Vec::new();
    for segment in segments(&model.axes[axis]) {
        let (length, waves) = (segment[1] - segment[0], survey.waves(axis, segment));
        let most = pinned.degree.unwrap_or(DEGREES[1]);
        let least = (0.5 * fastest(&waves, 0.1) * length / most as f64) as usize;
        let count = match pinned.spacing {
            Some(spacing) => Some((length / spacing * (1.0 - 1e-9)).ceil() as usize),
            None => (least.max(1)..MAX_NODES / most)
                .find(|n| degree_for(&waves, length / *n as f64, accuracy, most).is_some()),
        };
        for span in cut(segment, count.filter(|count| *count < MAX_NODES).ok_or_else(|| too_long(axis))?) {
            let needed =
                || degree_for(&survey.waves(axis, span), span[1] - span[0], accuracy, most).unwrap_or(most);
            elements
                .push(Element { span, degree: pinned.degree.unwrap_or_else(|| needed().max(DEGREES[0])) });
        }
    }
    Ok(elements)
}

/// With `factor` times as many nodes, on two elements if the degree gets too high.
fn enriched(element: Element, factor: f64) -> Vec<Element> {
    let degree = ((element.degree as f64 * factor).ceil() as usize).max(element.degree + 2);
    if degree <= DEGREES[1] + 8 {
        return vec![Element { degree, ..element }];
    }
    cut(element.span, 2).map(|span| Element { span, degree: degree * 11 / 20 + 1 }).collect()
}

/// Brings each element's `tail`, relative to the function's size, down to its `target`, if it falls exponentially.
fn refined(elements: &[Element], tails: impl Iterator<Item = (f64, f64)>) -> Vec<Element> {
    let refine = |(element, (tail, target)): (&Element, (f64, f64))| match tail <= target {
        true => vec![*element],
        false => enriched(*element, (libm::log(target) / libm::log(tail.min(0.1))).sqrt().clamp(1.1, 1.7)),
    };
    elements.iter().zip(tails).flat_map(refine).collect()
}

impl Plan {
    pub fn new(model: &Model, survey: &Survey, accuracy: f64, pinned: Pinned) -> Result<Self> {
        let meshes = (0..model.axes.len()).map(|axis| first_mesh(model, survey, axis, accuracy, pinned));
        let mut plan = Self { meshes: meshes.collect::<Result<_>>()?, accuracy, haste: 1.0, spare_modes: 0 };
        let is_free = pinned.degree.or(pinned.spacing.map(|_| 0)).is_none();
        for _ in 0..if is_free && model.potential.iter().any(Option::is_some) {
            if model.rough { 1 } else { 6 }
        } else {
            0
        } {
            let nodes = plan.nodes();
            if nodes > 4e6 {
                break;
            }
            plan.meshes = (0..model.axes.len())
                .map(|axis| plan.resolving(model, survey, axis))
                .collect::<Result<_>>()?;
            if plan.nodes() == nodes {
                break;
            }
        }
        Ok(plan)
    }

    pub fn nodes(&self) -> f64 {
        self.meshes.iter().map(|mesh| mesh.iter().map(|element| element.degree as f64).sum::<f64>()).product()
    }

    /// One axis, refined where the potential needs it. A part of size `v` and wavenumber `q` changes ψ by `v/(a q²)`.
    fn resolving(&self, model: &Model, survey: &Survey, axis: usize) -> Result<Vec<Element>> {
        let (elements, carrier) = (&self.meshes[axis], survey.carrier(axis));
        let even = |element: &Element| cut(element.span, element.degree).map(|[from, to]| 0.5 * (from + to));
        let mut grid: Vec<Vec<f64>> =
            self.meshes.iter().map(|mesh| mesh.iter().flat_map(even).collect()).collect();
        let (mut positions, mut stencils) = (Vec::new(), Vec::new());
        for element in elements {
            // The wave itself takes some of the degrees.
            let left = (element.degree + 1)
                .saturating_sub((0.7 * carrier * element.length()) as usize)
                .max(element.degree / 2 + 1);
            let rule = Gauss::new(2 * element.degree + 16);
            stencils.extend([left, left + 1].map(|degree| Stencil {
                first: positions.len(),
                weights: Element::component(&rule, degree),
            }));
            positions.extend(rule.on(element.span[0], element.span[1]).map(|(x, _)| x));
        }
        grid[axis] = positions;
        let (sampled, mut tails, mut size) =
            (model.potential_on(&grid), vec![0.0_f64; elements.len()], f64::MIN_POSITIVE);
        for time in &survey.times {
            let (values, mut shape) = (sampled.at(*time)?, grid.iter().map(Vec::len).collect::<Vec<_>>());
            size = size.max(linalg::max_norm(values.iter().map(|value| (value - values[0]).l1_norm())));
            let parts = tensor::along(&values, &mut shape, axis, &stencils);
            for (n, run) in parts.chunks_exact(shape[..axis].iter().product()).enumerate() {
                let tail = &mut tails[n / 2 % elements.len()];
                *tail = tail.max(linalg::max_norm(run.iter().map(|part| part.l1_norm())));
            }
        }
        let target = |element: &Element| {
            self.accuracy
                * model.axes[axis].stiffness.abs()
                * (2.0 * element.degree as f64 / element.length()).powi(2)
        };
        Ok(refined(
            elements,
            tails.iter().zip(elements).map(|(tail, element)| (tail / size, target(element) / size)),
        ))
    }

    /// The plan of the finer run of a pair.
    pub fn finer(&self, factor: f64) -> Self {
        let raised = |element: &Element| Element {
            degree: ((element.degree as f64 * factor).ceil() as usize).max(element.degree + 2),
            ..*element
        };
        let meshes = self.meshes.iter().map(|mesh| mesh.iter().map(raised).collect()).collect();
        Self { meshes, accuracy: 0.5 * self.accuracy, haste: self.haste * factor, spare_modes: 1 }
    }

    /// After a run of this plan erred by `error`, relative to the peak, which must shrink by the factor `gain`.
    pub fn mended(&self, run: &Stepper, peak: f64, error: f64, gain: f64) -> Self {
        let worst = linalg::max_norm(run.tails.iter().flatten().copied()) / peak;
        let target = (worst * gain).max(0.03 * error * gain);
        let mesh = |(mesh, tails): (&Vec<Element>, &Vec<f64>)| {
            refined(mesh, tails.iter().map(|tail| (tail / peak, target)))
        };
        // If the elements explain the error, the rest need only be as good as the aim.
        let factor = if worst < 0.5 * error { gain } else { (gain * error * peak / run.drift).min(0.7) };
        let accuracy = (self.accuracy * factor).min(error * gain).max(1e-14);
        let meshes = self.meshes.iter().zip(&run.tails).map(mesh).collect();
        Self { meshes, accuracy, haste: 1.2 * self.haste, ..*self }
    }

    /// Refuses a plan of which `runs` would not fit.
    pub fn check(&self, context: &Context, model: &Model, runs: f64) -> Result<()> {
        let size = |(mesh, axis): (&Vec<Element>, &Axis)| {
            mesh.iter().map(|element| element.degree).sum::<usize>() + if axis.is_open() { 40 } else { 4 }
        };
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
        let pole = Pole::design(Wish { modes, ..Wish::default() }, &arriving, std::f64::consts::FRAC_PI_4, accuracy);
        Pole { modes: pole.modes + self.spare_modes, ..pole }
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
            Line::new(axis, self.meshes[n].clone(), &self.pole(model, survey, n, end, pinned.modes))
        });
        let kinetic: Vec<f64> = axes.map(|(n, _)| energy(n, self.accuracy.sqrt())).collect();
        let first = (4.0 / typical).min(end);
        let pace = match (pinned.step, pinned.stages) {
            (None, None) => {
                let (field, longest) = (STEP_SHARE * self.accuracy * survey.peak, survey.longest_step);
                Pace::Adaptive { field, probability: STEP_SHARE * self.accuracy, first, longest }
            }
            (step, stages) => {
                Pace::Fixed { step: step.unwrap_or(0.25 * first), splittings: stages.unwrap_or(4) }
            }
        };
        Stepper::new(model, lines.collect(), &kinetic, 0.3 * self.accuracy / end, pace, end)
    }
}
