//! Interpolation on a triangle by values at its corners and moments on its edges and inside. It commutes with `d`, and
//! its error is orthogonal to smooth functions, so that integrals of a solution converge at twice its order.

use linalg::{Complex, Matrix, matrix};
use mesh::solid::Point;

use super::generators::scalar;
use super::{Basis, Family, Rule, Simplex, Table};

const CORNERS: [[f64; 3]; 3] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

pub struct Trace {
    degree: usize,
    /// Those of the triangle's rule come first.
    pub samples: Vec<[f64; 3]>,
    /// Its moments of the samples of a form are the coefficients.
    pub weights: Table,
}

/// What a form of some family is tested with inside the triangle.
fn inner_tests(family: Family, rule: &Rule) -> Vec<Vec<Point>> {
    let Some(order) = (family.highest() + family.degree)
        .checked_sub(2 + usize::from(family.degree == 1 && family.complete))
    else {
        return Vec::new();
    };
    let polynomials = Basis::new(Family { degree: 2, order, complete: false });
    let tests = |(at, weight): ([f64; 3], f64)| {
        let values: Vec<f64> =
            polynomials.evaluate(Simplex::Triangle, at).iter().map(|jet| weight * jet.value.z).collect();
        let along =
            |axis: [f64; 3], from: usize| values[from..].iter().map(move |value| Point::from(axis) * *value);
        match family.degree {
            0 => along(CORNERS[1], 0).collect(),
            // The complete family is dual to that of Raviart and Thomas.
            1 => along(CORNERS[1], 0)
                .chain(along(CORNERS[2], 0))
                .chain(along(at, values.len() - order))
                .collect(),
            _ => along([0.0, 0.0, 1.0], 0).collect(),
        }
    };
    rule.iter().map(tests).collect()
}

impl Trace {
    /// `rule` has `count` nodes along each axis.
    pub fn new(basis: &Basis, rule: &Rule, count: usize) -> Self {
        let (degree, [on_corner, on_edge, inside, _]) = (basis.family.degree, basis.counts);
        let (size, mut inner) = (basis.size(Simplex::Triangle), inner_tests(basis.family, rule).into_iter());
        // Each sample, with the first functional that reads it and its weights in those from there on.
        let mut reads: Vec<([f64; 3], usize, Vec<Point>)> =
            rule.points.iter().map(|at| (*at, size - inside, inner.next().unwrap_or_default())).collect();
        reads.extend((0..3 * on_corner).map(|corner| (CORNERS[corner], corner, vec![scalar(1.0)])));
        for (edge, ends) in [[0, 1], [0, 2], [1, 2]].into_iter().enumerate().filter(|_| on_edge > 0) {
            let [from, to] = ends.map(|end| Point::from(CORNERS[end]));
            let direction = if degree == 0 { scalar(1.0) } else { to - from };
            for ([t, ..], weight) in Rule::new(1, count).iter() {
                let tests = (0..on_edge)
                    .map(|n| direction * (weight * libm::cos(n as f64 * libm::acos(2.0 * t - 1.0))));
                reads.push((
                    (from + (to - from) * t).into(),
                    3 * on_corner + edge * on_edge,
                    tests.collect(),
                ));
            }
        }
        let (mut moments, mut functionals) =
            (Matrix::zeros(size, size), Matrix::zeros(size, 3 * reads.len()));
        for (sample, (at, first, tests)) in reads.iter().enumerate() {
            let jets = basis.evaluate(Simplex::Triangle, *at);
            for (i, test) in (*first..size).zip(tests) {
                (0..size).for_each(|j| moments[(i, j)] += test.dot(jets[j].value));
                (0..3).for_each(|axis| functionals[(i, 3 * sample + axis)] = Complex::from(test[axis]));
            }
        }
        let solved = matrix::solve(moments.as_ref(), functionals.as_ref());
        let weights =
            Table::new(reads.len(), size, |q, j| Point::from_fn(|axis| solved[(j, 3 * q + axis)].re));
        Self { degree, samples: reads.into_iter().map(|read| read.0).collect(), weights }
    }

    /// The products of a field with these are its reference components, on a face with such tangents.
    pub fn pullers(&self, [a, b]: [Point; 2]) -> [Point; 3] {
        let none = Point::default();
        match self.degree {
            0 => [scalar(1.0), none, none],
            1 => [a, b, none],
            _ => [none, none, a.cross(b)],
        }
    }
}
