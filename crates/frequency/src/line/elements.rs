//! High-order elements on a stack.

use discretize::Gauss;
use discretize::hierarchical::{Sloped, line};
use job::{Error, Result};
use linalg::complex::{self, Complex};
use linalg::{Matrix, max_norm};
use mesh::Vector;

use super::Stack;
use crate::material::Coefficients;
use crate::method::{Method, Sizes};
use crate::system::{Block, Operator, Term};

const MAX_ELEMENTS: usize = 200_000;
const MAX_HALVINGS: usize = 36;

#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    pub order: usize,
    /// The greatest wavenumber times the width of an element, for a vacuum wavenumber of `wavenumber`.
    pub phase: f64,
    pub wavenumber: f64,
    /// The width of every element, in place of that rule.
    pub spacing: Option<f64>,
}

impl Resolution {
    /// A first guess for an error of `exp(-nepers)`.
    pub fn first(method: &Method, nepers: f64, wavenumber: f64) -> Self {
        let order = method.order.unwrap_or(4 + (0.45 * nepers) as usize);
        Self { order, phase: (order as f64 / 3.0).min(4.0), wavenumber, spacing: method.spacing }
    }

    /// A pinned order stays as it is.
    pub fn refined(self, method: &Method) -> Self {
        match (method.order, self.order) {
            (Some(_), _) => self,
            (None, ..20) => Self { order: self.order + 3, ..self },
            _ => Self { phase: 0.6 * self.phase, spacing: self.spacing.map(|spacing| 0.6 * spacing), ..self },
        }
    }

    /// Right to rounding.
    pub fn fine(wavenumber: f64) -> Self {
        Self { order: 16, phase: 5.0, wavenumber, spacing: None }
    }
}

/// The unknowns are the ends of the elements from 1 on, and then their inner functions.
pub struct Line<'a> {
    pub stack: Stack<'a>,
    pub order: usize,
    pub ends: Vec<f64>,
    rule: Gauss,
    shapes: Vec<Vec<Sloped>>,
    /// At the nodes of each element.
    samples: Vec<Vec<Coefficients>>,
}

/// Whether the highest Legendre coefficients of a medium are negligible.
fn is_smooth(rule: &Gauss, shapes: &[Vec<Sloped>], samples: &[Coefficients]) -> bool {
    [|c: &Coefficients| c.a, |c: &Coefficients| c.b].iter().all(|part| {
        let (order, scale) = (shapes[0].len() - 1, max_norm(samples.iter().map(part).map(complex::abs)));
        let moment = |n: usize| {
            (0..samples.len())
                .map(|q| (part(&samples[q]) - part(&samples[0])) * rule.weights[q] * shapes[q][n][1])
                .sum()
        };
        (order - 1..=order)
            .all(|n| complex::abs(moment(n)) <= libm::pow(0.2, order as f64).max(1e-14) * scale)
    })
}

impl<'a> Line<'a> {
    /// The padding of a stack may be given whole elements by `undivided`.
    pub fn new(stack: Stack<'a>, resolution: Resolution, undivided: impl Fn(usize) -> bool) -> Result<Self> {
        let Resolution { order, phase, wavenumber, spacing } = resolution;
        let rule = Gauss::new(order + 4);
        let shapes: Vec<Vec<Sloped>> = rule.nodes.iter().map(|t| line(order, *t)).collect();
        let (mut ends, mut samples) = (vec![stack.breaks[0]], Vec::new());
        for (layer, medium) in stack.media.iter().enumerate() {
            let (from, to) = (stack.breaks[layer], stack.breaks[layer + 1]);
            let index = max_norm(stack.survey(layer)?.iter().map(|c| complex::abs(c.index())));
            let width = spacing.unwrap_or(phase / (wavenumber * index));
            let count = if undivided(layer) { 1.0 } else { ((to - from) / width).round().max(1.0) };
            if count + ends.len() as f64 > MAX_ELEMENTS as f64 {
                return Err(Error::too_large(&format!(
                    "needs more than {MAX_ELEMENTS} elements along one line"
                )));
            }
            let mut stops: Vec<f64> =
                (1..count as usize).map(|i| from + (to - from) * i as f64 / count).collect();
            stops.extend(medium.joints().filter(|x| *x > from && *x < to));
            stops.push(to);
            stops.sort_by(|a, b| b.total_cmp(a));
            stops.dedup_by(|a, b| *b - *a < 1e-9 * (to - from));
            let mut pending: Vec<(f64, usize)> = stops.into_iter().map(|stop| (stop, 0)).collect();
            while let Some((stop, halvings)) = pending.pop() {
                let start = ends[ends.len() - 1];
                let found = stack.at(layer, rule.on(start, stop).map(|(y, _)| y))?;
                let settled =
                    medium.is_constant() || spacing.is_some() || order < 4 || ends.len() > MAX_ELEMENTS;
                if settled || halvings == MAX_HALVINGS || is_smooth(&rule, &shapes, &found) {
                    ends.push(stop);
                    samples.push(found);
                } else {
                    pending.extend([(stop, halvings + 1), (0.5 * (start + stop), halvings + 1)]);
                }
            }
        }
        Ok(Self { stack, order, ends, rule, shapes, samples })
    }

    pub fn size(&self) -> usize {
        2 + self.samples.len() * self.order
    }

    /// With an exterior that brings the unknowns to `size`.
    pub fn sizes(&self, size: usize) -> Sizes {
        Sizes { unknowns: size - 1, cells: self.samples.len(), order: self.order, ..Sizes::default() }
    }

    /// The unknowns of the two ends.
    pub fn tips(&self) -> [u32; 2] {
        [1, self.ends.len() as u32]
    }

    pub fn fixed(&self) -> Vec<u32> {
        let walls = self.stack.walls.iter().zip(self.tips());
        walls
            .filter(|(wall, _)| wall.is_some_and(|wall| wall.admittance.is_none()))
            .map(|(_, tip)| tip)
            .collect()
    }

    fn unknowns(&self, element: usize) -> impl Iterator<Item = usize> {
        let first = self.ends.len() + 1 + element * (self.order - 1);
        [element + 1, element + 2].into_iter().chain(first..first + self.order - 1)
    }

    /// `∫ p u'v' + (q + k² r) u v` for `[p, q, r] = form(y, medium)`, and the walls' terms, weighted as `p/a` is.
    pub fn operator(&self, form: impl Fn(f64, Coefficients) -> [Complex; 3]) -> Operator {
        let element = |(element, samples): (usize, &Vec<Coefficients>)| {
            let (from, to, size) = (self.ends[element], self.ends[element + 1], self.order + 1);
            let mut matrices = [Matrix::zeros(size, size), Matrix::zeros(size, size)];
            for (((y, weight), shapes), medium) in self.rule.on(from, to).zip(&self.shapes).zip(samples) {
                let [p, q, r] = form(y, *medium).map(|factor| factor * weight);
                for (which, factor, part) in [(0, p / (to - from).powi(2), 1), (0, q, 0), (1, r, 0)] {
                    for (j, shape) in shapes.iter().enumerate().filter(|_| factor != Complex::ZERO) {
                        let (column, scaled) = (matrices[which].col_as_slice_mut(j), factor * shape[part]);
                        column.iter_mut().zip(shapes).for_each(|(sum, other)| *sum += scaled * other[part]);
                    }
                }
            }
            Block {
                unknowns: self.unknowns(element).map(|unknown| unknown as u32).collect(),
                outer: 2,
                flipped: Vec::new(),
                terms: Term::parts(0, &matrices[0]).chain(Term::parts(2, &matrices[1])).collect(),
                center: [0.5 * (from + to), 0.0, 0.0],
            }
        };
        let mut blocks: Vec<Block> = self.samples.iter().enumerate().map(element).collect();
        for ((wall, tip), y) in self.stack.walls.iter().zip(self.tips()).zip(self.stack.span()) {
            let loading = wall.and_then(|wall| wall.loading()).filter(|loading| *loading != Complex::ZERO);
            let weight = form(y, Coefficients { a: Complex::ONE, b: Complex::ONE })[0];
            blocks
                .extend(loading.map(|loading| Block::scalar(tip, loading * weight, 1, Vector::new(y, 0.0))));
        }
        Operator { blocks, entries: Vec::new() }
    }

    /// The unknowns of the element that holds `side`, each with its function's value and slope at `y`.
    pub fn stencil(&self, y: f64, side: f64) -> Vec<(usize, Sloped)> {
        let element = self.ends.partition_point(|end| *end <= side).clamp(1, self.samples.len()) - 1;
        let width = self.ends[element + 1] - self.ends[element];
        let shapes = line(self.order, (y - self.ends[element]) / width)
            .into_iter()
            .map(|[value, slope]| [value, slope / width]);
        self.unknowns(element).zip(shapes).collect()
    }

    /// The value and the slope.
    pub fn at(&self, values: &[Complex], y: f64, side: f64) -> [Complex; 2] {
        let terms = self.stencil(y, side).into_iter();
        terms.fold([Complex::ZERO; 2], |[value, slope], (n, [f, df])| {
            [value + values[n] * f, slope + values[n] * df]
        })
    }
}
