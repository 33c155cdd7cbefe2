//! Products of two meshes of intervals, with nodes numbered along the second first.

use crate::piecewise::Point;
use crate::{Elements, Stencil};

pub struct Grid {
    pub axes: [Elements; 2],
}

/// The coefficients of `∫ ∇u · K ∇v + m u v` at a point.
#[derive(Clone, Copy, Default)]
pub struct Form {
    /// `K₀₀` and `K₁₁`.
    pub stiffness: [f64; 2],
    /// `K₀₁`.
    pub shear: f64,
    pub mass: f64,
}

/// Which part of a form an entry comes from.
#[derive(Clone, Copy)]
pub enum Term {
    /// With a derivative along the first axis.
    Along,
    Across,
    Mass,
}

fn nonzero(values: &[f64]) -> Vec<(usize, f64)> {
    values.iter().copied().enumerate().filter(|(_, value)| *value != 0.0).collect()
}

impl Grid {
    pub fn node_count(&self) -> usize {
        self.axes[0].node_count() * self.axes[1].node_count()
    }

    pub fn node(&self, [i, j]: [usize; 2]) -> usize {
        i * self.axes[1].node_count() + j
    }

    /// The quadrature points of an axis.
    pub fn points(&self, axis: usize) -> Vec<Point> {
        self.axes[axis].all_points(&self.axes[axis].rule).map(|(point, _)| point).collect()
    }

    /// Calls `add(row, column, term, value, point)`, for both triangles. `form` takes a point's indices among the
    /// [`points`](Self::points) of the two axes, and gives nothing where there is no integrand.
    pub fn assemble(
        &self,
        form: impl Fn([usize; 2]) -> Option<Form>,
        mut add: impl FnMut([usize; 2], [usize; 2], Term, f64, [usize; 2]),
    ) {
        // For each point: its weight, and the nodes with their values and their slopes.
        let [along, across] = self.axes.each_ref().map(|axis| {
            let point = |cell: usize, index: usize| {
                let shapes = [(false, 1.0), (true, 1.0 / axis.width(cell))].map(|(differentiated, scale)| {
                    let place = |(node, value): (usize, f64)| (cell * axis.degree + node, scale * value);
                    nonzero(axis.shapes(index, differentiated)).into_iter().map(place).collect::<Vec<_>>()
                });
                (axis.rule.weights[index] * axis.width(cell), shapes)
            };
            let cells = (0..axis.count())
                .flat_map(|cell| (0..axis.rule.nodes.len()).map(move |index| point(cell, index)));
            cells.collect::<Vec<_>>()
        });
        for (p, (length, first)) in along.iter().enumerate() {
            for (q, (height, second)) in across.iter().enumerate() {
                let Some(Form { stiffness, shear, mass }) = form([p, q]) else { continue };
                let shapes = |[a, b]: [usize; 2]| {
                    first[a]
                        .iter()
                        .flat_map(move |(i, u)| second[b].iter().map(move |(j, v)| ([*i, *j], u * v)))
                };
                for (term, coefficient, left, right) in [
                    (Term::Along, stiffness[0], [1, 0], [1, 0]),
                    (Term::Along, shear, [1, 0], [0, 1]),
                    (Term::Along, shear, [0, 1], [1, 0]),
                    (Term::Across, stiffness[1], [0, 1], [0, 1]),
                    (Term::Mass, mass, [0, 0], [0, 0]),
                ] {
                    for (row, u) in shapes(left).filter(|_| coefficient != 0.0) {
                        shapes(right).for_each(|(column, v)| {
                            add(row, column, term, length * height * coefficient * u * v, [p, q])
                        });
                    }
                }
            }
        }
    }

    /// `∫ f φᵢ` for each node, with `f` given at the points.
    pub fn load(&self, values: impl Fn([usize; 2]) -> f64) -> Vec<f64> {
        let mut load = vec![0.0; self.node_count()];
        self.assemble(
            |point| Some(Form { mass: values(point), ..Form::default() }),
            |row, _, _, value, _| load[self.node(row)] += value,
        );
        load
    }

    pub fn interpolate(&self, values: &[f64], [along, across]: [&Stencil; 2]) -> f64 {
        let columns = values.chunks_exact(self.axes[1].node_count()).skip(along.first);
        along.weights.iter().zip(columns).map(|(weight, column)| weight * across.apply(column)).sum()
    }

    /// Nodal values on another grid of the same rectangle.
    pub fn transfer(&self, values: &[f64], other: &Self) -> Vec<f64> {
        let [along, across] = [0, 1].map(|axis| {
            other.axes[axis].positions().iter().map(|x| self.axes[axis].stencil(*x)).collect::<Vec<_>>()
        });
        along
            .iter()
            .flat_map(|first| across.iter().map(move |second| self.interpolate(values, [first, second])))
            .collect()
    }
}
