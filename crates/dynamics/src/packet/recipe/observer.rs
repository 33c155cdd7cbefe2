//! What a frame shows of a field on a grid.

use discretize::piecewise::Point;
use discretize::{Gauss, Stencil, lagrange};
use linalg::complex::{self, Complex};

use super::{Settled, Stepper};
use crate::line::grid::{Grid, Sample};
use crate::line::scheme::Kind;
use crate::model::{Model, Potential};
use crate::packet::run::Snapshot;
use crate::space::Moments;

/// An open edge of the window: the value there, and `N` times the outward slope.
pub struct Edge {
    pub side: usize,
    pub value: Stencil,
    pub force: Stencil,
}

/// The outward current.
pub fn current(value: Complex, force: Complex) -> f64 {
    2.0 * (value.conj() * force).im
}

pub struct Observer<'a> {
    probes: Vec<Stencil>,
    /// The points for the integrals of values, and those for slopes, each of which has its `N`.
    values: Vec<Sample>,
    slopes: Vec<(Sample, f64)>,
    potential: Potential<'a>,
    reference_energy: f64,
    pub edges: Vec<Edge>,
    /// The probability that started beyond each edge.
    pub outside: [f64; 2],
}

fn probability(samples: &[Sample], field: &[Complex]) -> f64 {
    samples.iter().map(|sample| sample.weight * sample.value.apply(field).norm_sqr()).sum()
}

impl<'a> Observer<'a> {
    pub fn new(
        model: &'a Model,
        grid: &Grid,
        settled: &Settled,
        positions: &[f64],
        initial: &[Complex],
    ) -> Self {
        let (scheme, rule) = (grid.scheme, grid.scheme.rule());
        // Moxley, Zhu and Dai take the kinetic energy at fourth order with either Laplacian.
        let count = if settled.stepper == Stepper::Explicit { scheme.size.max(4) } else { scheme.size };
        let between = if scheme.is_grid() { Gauss::new(1) } else { rule.clone() };
        let with_stiffness = |sample: Sample| {
            let stiffness = model.scalars(sample.point)[0];
            (sample, stiffness)
        };
        let edge = |side: usize| {
            let count = if scheme.kind == Kind::Box { 3 } else { count + 1 };
            let [value, mut force] = grid.stencils(grid.edges[side] - side, side as f64, count);
            let factor = [-1.0, 1.0][side] * model.scalars(model.lead(side))[0];
            force.weights.iter_mut().for_each(|weight| *weight *= factor);
            Edge { side, value, force }
        };
        let values = grid.samples(grid.window(), &rule, 2);
        Self {
            probes: positions.iter().map(|x| grid.probe(*x)).collect(),
            potential: model.potential_on(&values.iter().map(|sample| sample.point).collect::<Vec<Point>>()),
            slopes: grid.samples(grid.window(), &between, count).into_iter().map(with_stiffness).collect(),
            reference_energy: settled.reference_energy,
            edges: (0..2).filter(|side| !model.walls[*side]).map(edge).collect(),
            outside: [0..grid.edges[0], grid.edges[1]..grid.cells()]
                .map(|cells| probability(&grid.samples(cells, &rule, 2), initial)),
            values,
        }
    }

    /// `passed` is what has crossed each edge since the start.
    pub fn snapshot(&mut self, field: &[Complex], time: f64, passed: [f64; 2]) -> Snapshot {
        let mut sums = Moments::zeros(1);
        for (sample, level) in self.values.iter().zip(self.potential.at(Point::at(time))) {
            let probability = sample.weight * sample.value.apply(field).norm_sqr();
            sums.probabilities[0] += probability;
            sums.position += probability * sample.point.x;
            sums.potential += probability * level.re;
        }
        for (sample, stiffness) in &self.slopes {
            let slope = sample.slope.apply(field);
            sums.wavenumber += sample.weight * (sample.value.apply(field).conj() * slope).im;
            sums.energy += sample.weight * stiffness * slope.norm_sqr();
        }
        let (mut currents, phase) = ([0.0; 2], complex::phase(-self.reference_energy * time));
        self.edges
            .iter()
            .for_each(|edge| currents[edge.side] = current(edge.value.apply(field), edge.force.apply(field)));
        Snapshot {
            psi: lagrange::interpolate(&self.probes, field).into_iter().map(|value| value * phase).collect(),
            moments: sums.normalised(),
            outflow: [0, 1].map(|side| self.outside[side] + passed[side]),
            current: currents,
            missing: 0.0,
        }
    }
}
