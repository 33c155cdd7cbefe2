//! A model on a mesh: its matrices, its initial values, and the integrals over the window.

use discretize::piecewise::Point;
use discretize::{Elements, Stencil};
use job::{Error, Result};
use linalg::Complex;
use linalg::envelope::Envelope;

use crate::model::Model;

/// Bounds the memory of the matrices.
const MAX_ENTRIES: usize = 12_000_000;

pub struct Space<'a> {
    pub model: &'a Model,
    pub elements: Elements,
    /// The element ends on the edges of the window.
    pub edges: [usize; 2],
    /// The quadrature points of all elements, and their weights.
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
    /// Each of the model's coefficients at the points.
    coefficients: Vec<Vec<Complex>>,
}

/// Nodal values, by node and then band.
#[derive(Clone, Copy)]
pub enum Field<'a> {
    Continuous(&'a [Complex]),
    /// Each element has its own two ends, so the field may jump.
    Broken(&'a [Complex]),
}

/// Integrals over some elements. All but the first are expectation values within them.
#[derive(Clone, Debug)]
pub struct Moments {
    /// `∫|ψ|²` in each band.
    pub probabilities: Vec<f64>,
    pub position: f64,
    pub wavenumber: f64,
    pub energy: f64,
    /// The part of the energy that `V` gives.
    pub potential: f64,
}

impl Moments {
    pub fn zeros(bands: usize) -> Self {
        Self { probabilities: vec![0.0; bands], position: 0.0, wavenumber: 0.0, energy: 0.0, potential: 0.0 }
    }

    /// From plain integrals, with the potential energy not yet in `energy`.
    pub fn normalised(self) -> Self {
        let total = self.probability().max(f64::MIN_POSITIVE);
        let [position, wavenumber, energy, potential] =
            [self.position, self.wavenumber, self.energy + self.potential, self.potential]
                .map(|sum| sum / total);
        Self { position, wavenumber, energy, potential, ..self }
    }

    pub fn probability(&self) -> f64 {
        self.probabilities.iter().sum()
    }
}

pub fn fits(model: &Model, nodes: usize, degree: usize) -> bool {
    nodes.saturating_mul((degree + 2) * model.bands.pow(2)) <= MAX_ENTRIES
}

impl<'a> Space<'a> {
    pub fn new(model: &'a Model, elements: Elements) -> Result<Self> {
        if !fits(model, elements.node_count(), elements.degree) {
            let message = format!(
                "needs {} nodes, too many to hold; narrow it, or loosen the tolerance",
                elements.node_count()
            );
            return Err(Error::invalid("domain", message));
        }
        let (points, weights): (Vec<Point>, _) = elements.all_points(&elements.rule).unzip();
        let sampled =
            model.coefficients.iter().map(|entry| points.iter().map(|point| entry.at(*point)).collect());
        let (coefficients, edges) = (sampled.collect(), model.window.map(|x| elements.end_at(x)));
        Ok(Self { model, elements, edges, points, weights, coefficients })
    }

    /// An element's part of values at all points.
    pub fn on_element<'v, T>(&self, element: usize, values: &'v [T]) -> &'v [T] {
        let count = self.elements.rule.nodes.len();
        &values[element * count..][..count]
    }

    /// Calls `add(i, j, Hᵢⱼ)` for one element's unknowns, without `V`.
    pub fn element_hamiltonian(&self, element: usize, mut add: impl FnMut(usize, usize, Complex)) {
        let (bands, half) = (self.model.bands, 0.5 * Complex::I);
        for (entry, values) in self.model.coefficients.iter().zip(&self.coefficients) {
            let forms: &[([bool; 2], Complex)] = match entry.order {
                0 => &[([false, false], Complex::ONE)],
                1 => &[([false, true], -half), ([true, false], half)],
                _ => &[([true, true], Complex::ONE)],
            };
            for (derivatives, factor) in forms {
                self.elements.integrate(
                    element,
                    *derivatives,
                    self.on_element(element, values),
                    |i, j, value| add(i * bands + entry.row, j * bands + entry.column, factor * value),
                );
            }
        }
    }

    /// `H` without `V`.
    pub fn hamiltonian(&self) -> Envelope<Complex> {
        let mut matrix = self.elements.matrix(self.model.bands);
        for element in 0..self.elements.count() {
            let first = element * self.elements.degree * self.model.bands;
            self.element_hamiltonian(element, |i, j, value| *matrix.entry(first + i, first + j) += value);
        }
        matrix
    }

    /// The initial state as a broken field.
    pub fn initial(&self) -> Vec<Complex> {
        let points = self.elements.all_points(&self.elements.nodes);
        points
            .flat_map(|(point, _)| (0..self.model.bands).map(move |band| self.model.initial_at(point, band)))
            .collect()
    }

    /// The nearest continuous field that vanishes on the walls.
    pub fn joined(&self, broken: &[Complex]) -> Vec<Complex> {
        let (bands, nodes) = (self.model.bands, self.elements.node_count());
        let (mut values, mut masses) = (vec![Complex::ZERO; nodes * bands], vec![0.0; nodes]);
        let points = self.elements.all_points(&self.elements.nodes).zip(self.elements.node_indices());
        for (((_, weight), node), local) in points.zip(broken.chunks(bands)) {
            masses[node] += weight;
            values[node * bands..].iter_mut().zip(local).for_each(|(sum, value)| *sum += value * weight);
        }
        values.iter_mut().enumerate().for_each(|(i, value)| *value /= masses[i / bands]);
        self.wall_unknowns().for_each(|i| values[i] = Complex::ZERO);
        values
    }

    /// The first or the last node.
    pub fn end_node(&self, side: usize) -> usize {
        side * (self.elements.node_count() - 1)
    }

    fn wall_unknowns(&self) -> impl Iterator<Item = usize> {
        let (bands, walls) = (self.model.bands, (0..2).filter(|side| self.model.walls[*side]));
        walls.flat_map(move |side| self.end_node(side) * bands..(self.end_node(side) + 1) * bands)
    }

    /// Uncouples the unknowns on the walls, so that they stay zero.
    pub fn apply_walls(&self, matrix: &mut Envelope<Complex>) {
        let reach = (self.elements.degree + 1) * self.model.bands;
        for i in self.wall_unknowns() {
            for j in (i.saturating_sub(reach)..matrix.size().min(i + reach)).filter(|j| *j != i) {
                if i.abs_diff(j) <= matrix.width(i.max(j)) {
                    (*matrix.entry(i, j), *matrix.entry(j, i)) = (Complex::ZERO, Complex::ZERO);
                }
            }
        }
    }

    /// `Σ weightsᵢ ψᵢ` in one band of an element.
    fn combine(&self, field: Field, element: usize, band: usize, weights: &[f64]) -> Complex {
        let (values, stride) = match field {
            Field::Continuous(values) => (values, self.elements.degree),
            Field::Broken(values) => (values, self.elements.degree + 1),
        };
        let local = values[element * stride * self.model.bands + band..].iter().step_by(self.model.bands);
        weights.iter().zip(local).map(|(weight, value)| value * weight).sum()
    }

    /// The values at the stencils' positions, one band after the other.
    pub fn interpolate(&self, field: Field, stencils: &[Stencil]) -> Vec<Complex> {
        let value = |band: usize, at: &Stencil| {
            self.combine(field, at.first / self.elements.degree, band, &at.weights)
        };
        (0..self.model.bands).flat_map(|band| stencils.iter().map(move |at| value(band, at))).collect()
    }

    /// `∫|ψ|²` between two element ends.
    pub fn probability(&self, field: Field, ends: [usize; 2]) -> f64 {
        self.moments(field, ends, &vec![Complex::ZERO; self.points.len()]).probability()
    }

    /// `∫|ψ|²` over the mesh beyond one edge of the window.
    pub fn outside(&self, field: Field, side: usize) -> f64 {
        self.probability(
            field,
            if side == 0 { [0, self.edges[0]] } else { [self.edges[1], self.elements.count()] },
        )
    }

    /// Over the elements between two ends, with `potential` given at all points.
    pub fn moments(&self, field: Field, [first, last]: [usize; 2], potential: &[Complex]) -> Moments {
        let (bands, count) = (self.model.bands, self.elements.rule.nodes.len());
        let mut sums = Moments::zeros(bands);
        // ψ and kψ in each band.
        let mut local = vec![[Complex::ZERO; 2]; bands];
        for index in first * count..last * count {
            let (element, weight) = (index / count, self.weights[index]);
            for (band, local) in local.iter_mut().enumerate() {
                let [value, slope] = [false, true]
                    .map(|d| self.combine(field, element, band, self.elements.shapes(index % count, d)));
                *local = [value, -Complex::I * slope / self.elements.width(element)];
                let probability = weight * value.norm_sqr();
                sums.probabilities[band] += probability;
                sums.position += probability * self.points[index].x;
                sums.wavenumber += weight * (value.conj() * local[1]).re;
                sums.potential += probability * potential[index].re;
            }
            for (entry, values) in self.model.coefficients.iter().zip(&self.coefficients) {
                let (left, right) =
                    (local[entry.row][entry.order / 2], local[entry.column][entry.order.min(1)]);
                sums.energy += weight * (left.conj() * values[index] * right).re;
            }
        }
        sums.normalised()
    }
}

/// The probes asked for, or even ones fit for plotting.
pub fn probes(model: &Model, asked: Option<&[f64]>, wavenumber: f64) -> Vec<f64> {
    let [from, to] = model.window;
    let intervals = ((wavenumber * (to - from)) as usize).next_multiple_of(200).clamp(400, 4000);
    let even = || {
        (0..=intervals).map(|i| (from * (intervals - i) as f64 + to * i as f64) / intervals as f64).collect()
    };
    asked.map_or_else(even, <[f64]>::to_vec)
}

/// The probes, then positions throughout the window at which two runs are compared.
pub fn with_checkpoints(model: &Model, probes: &[f64], ends: &[f64], degree: usize) -> Vec<f64> {
    let fractions: &[f64] = if degree < 4 { &[0.43] } else { &[0.09, 0.43, 0.71] };
    let inner =
        ends.windows(2).flat_map(|pair| fractions.iter().map(|part| pair[0] + part * (pair[1] - pair[0])));
    probes.iter().copied().chain(inner.filter(|x| (model.window[0]..model.window[1]).contains(x))).collect()
}

/// The largest difference, or infinity if a value is not finite.
pub fn distance(first: &[Complex], second: &[Complex]) -> f64 {
    let largest = linalg::max_norm(first.iter().zip(second).map(|(a, b)| (a - b).norm_sqr())).sqrt();
    if largest.is_nan() { f64::INFINITY } else { largest }
}
