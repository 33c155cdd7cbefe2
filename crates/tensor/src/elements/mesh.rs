//! The elements of one axis: chosen for the waves that are expected, and refined where a function's tail is too large.

use discretize::{Gauss, Stencil, tensor};
use job::{Error, Result};

use super::line::Element;
use super::spectrum::{degree_for, fastest};
use super::survey::Survey;
use crate::model::{Axis, Model, NAMES};
use crate::request::Pinned;

pub const MAX_NODES: usize = 4096;
/// High degrees need the fewest nodes, and an exponential does not mind their stiffness.
const DEGREES: [usize; 2] = [4, 40];
/// An element beyond the window is at least this share of it.
const MARGIN: f64 = 0.06;

#[derive(Clone, Debug)]
pub struct Mesh {
    pub elements: Vec<Element>,
    /// The degree beyond which an element is cut in two.
    most: usize,
}

pub fn too_long(axis: usize) -> Error {
    let message = format!(
        "needs more than {MAX_NODES} nodes; shorten it, lower the wavenumber, or loosen the tolerance"
    );
    Error::invalid(&format!("domain.{}", NAMES[axis]), message)
}

/// The stretches between the ends, the window's sides and the joints.
fn segments(axis: &Axis) -> Vec<[f64; 2]> {
    let ([from, to], slack, margin) = (axis.span, 1e-6 * axis.length(), MARGIN * axis.length());
    let before = (axis.support[0] < from - slack).then(|| axis.support[0].min(from - margin));
    let after = (axis.support[1] > to + slack).then(|| axis.support[1].max(to + margin));
    let inner = axis.joints.iter().copied().filter(|x| axis.span.iter().all(|side| (x - side).abs() > slack));
    let mut ends: Vec<f64> = inner.chain(axis.span).chain(before).chain(after).collect();
    ends.sort_by(f64::total_cmp);
    ends.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

fn cut([from, to]: [f64; 2], count: usize) -> impl Iterator<Item = [f64; 2]> {
    let end = move |n: usize| if n == count { to } else { from + (to - from) * n as f64 / count as f64 };
    (0..count).map(move |n| [end(n), end(n + 1)])
}

impl Mesh {
    pub fn new(model: &Model, survey: &Survey, axis: usize, accuracy: f64, pinned: Pinned) -> Result<Self> {
        // A sharp edge makes the steps follow the stiffest mode, which low degrees keep slow.
        let low = (1.0 - libm::log10(accuracy)).round().clamp(4.0, 8.0) as usize;
        let most = pinned.degree.unwrap_or(if survey.is_sharp[axis] { low } else { DEGREES[1] });
        let mut elements = Vec::new();
        for segment in segments(&model.axes[axis]) {
            let (length, waves) = (segment[1] - segment[0], survey.waves(axis, segment));
            let least = (0.5 * fastest(&waves, 0.1) * length / most as f64) as usize;
            let suffices =
                |count: &usize| degree_for(&waves, length / *count as f64, accuracy, most).is_some();
            let count = match pinned.spacing {
                Some(spacing) => Some((length / spacing * (1.0 - 1e-9)).ceil() as usize),
                None => (least.max(1)..MAX_NODES / most).find(suffices),
            };
            for span in cut(segment, count.filter(|count| *count < MAX_NODES).ok_or_else(|| too_long(axis))?)
            {
                let needed =
                    degree_for(&survey.waves(axis, span), span[1] - span[0], accuracy, most).unwrap_or(most);
                let least = if survey.is_sharp[axis] { 2 } else { DEGREES[0] };
                elements.push(Element { span, degree: pinned.degree.unwrap_or(needed.max(least)) });
            }
        }
        Ok(Self { elements, most: most + (most / 5).max(2) })
    }

    pub fn nodes(&self) -> usize {
        self.elements.iter().map(|element| element.degree).sum()
    }

    /// With degrees higher by a factor, and by `least` at least.
    pub fn raised(&self, factor: f64, least: usize) -> Self {
        let raised =
            |element: &Element| Element { degree: raised(element.degree, factor, least), ..*element };
        Self { elements: self.elements.iter().map(raised).collect(), ..*self }
    }

    /// Brings each element's `tail`, relative to the function's size, down to its `target`, if it falls exponentially.
    pub fn refined(&self, tails: impl Iterator<Item = (f64, f64)>) -> Self {
        let refine = |(element, (tail, target)): (&Element, (f64, f64))| {
            if tail <= target {
                return vec![*element];
            }
            let factor = (libm::log(target) / libm::log(tail.min(0.1))).sqrt().clamp(1.1, 1.7);
            match raised(element.degree, factor, 1) {
                degree if degree <= self.most => vec![Element { degree, ..*element }],
                degree => {
                    let degree = (degree * 11 / 20 + 1).max(DEGREES[0]).max(self.most.min(8) - 1);
                    cut(element.span, 2).map(|span| Element { span, degree }).collect()
                }
            }
        };
        Self { elements: self.elements.iter().zip(tails).flat_map(refine).collect(), ..*self }
    }

    /// One of the `meshes`, refined where the potential needs it. A part of size `v` and wavenumber `q` changes ψ by `v/(a q²)`.
    pub fn resolving(
        meshes: &[Self],
        model: &Model,
        survey: &Survey,
        axis: usize,
        accuracy: f64,
    ) -> Result<Self> {
        let (elements, carrier) = (&meshes[axis].elements, survey.carrier(axis));
        let even = |element: &Element| cut(element.span, element.degree).map(|[from, to]| 0.5 * (from + to));
        let mut grid: Vec<Vec<f64>> =
            meshes.iter().map(|mesh| mesh.elements.iter().flat_map(even).collect()).collect();
        let (mut positions, mut stencils) = (Vec::new(), Vec::new());
        for element in elements {
            // The wave itself takes some of the degrees.
            let taken = (0.7 * carrier * element.length()) as usize;
            let left = (element.degree + 1).saturating_sub(taken).max(element.degree / 2 + 1);
            let rule = Gauss::new(2 * element.degree + 8);
            let stencil = |degree: usize| Stencil {
                first: positions.len(),
                weights: Element::component(&rule, degree),
            };
            stencils.extend([left, left + 1].map(stencil));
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
        let energy = |element: &Element| {
            model.axes[axis].stiffness.abs() * (2.0 * element.degree as f64 / element.length()).powi(2)
        };
        let tails = tails
            .iter()
            .zip(elements)
            .map(|(tail, element)| (tail / size, accuracy * energy(element) / size));
        Ok(meshes[axis].refined(tails))
    }

    /// The greatest energy of a mode at a sharp edge. The square of the degree sets the gap between an element's last nodes.
    pub fn stiffest(&self, model: &Model, axis: usize) -> f64 {
        let Axis { joints, stiffness, .. } = &model.axes[axis];
        let at_edge =
            |element: &&Element| model.rough || joints.iter().any(|joint| element.span.contains(joint));
        let wavenumber = |element: &Element| (0.66 * element.degree.pow(2) as f64 + 3.0) / element.length();
        stiffness.abs() * linalg::max_norm(self.elements.iter().filter(at_edge).map(wavenumber)).powi(2)
    }
}

fn raised(degree: usize, factor: f64, least: usize) -> usize {
    ((degree as f64 * factor).round() as usize).max(degree + least)
}
