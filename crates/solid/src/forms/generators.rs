//! The functions that belong to one vertex, edge, face or cell, from its barycentric coordinates.
//!
//! Beyond Whitney's lowest order, a space consists of the generators of its own degree, on which `d` is injective, and
//! of `d` of the generators of the degree below: Schöberl and Zaglmayr, "High order Nédélec elements with local
//! complete sequence properties". A generator's `level` is its polynomial degree.

use std::ops::{Add, Mul, Sub};

use mesh::solid::Point;

/// A function and its gradient.
#[derive(Clone, Copy, Default)]
pub struct Scalar(pub f64, pub Point);

impl Add for Scalar {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Scalar {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul for Scalar {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 * other.0 + other.1 * self.0)
    }
}

impl Mul<f64> for Scalar {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

pub fn scalar(value: f64) -> Point {
    Point::new(value, 0.0, 0.0)
}

/// A form and `d` of it.
#[derive(Clone, Copy, Default)]
pub struct Jet {
    pub value: Point,
    pub derivative: Point,
}

impl Jet {
    fn of(function: Scalar) -> Self {
        Self { value: scalar(function.0), derivative: function.1 }
    }

    pub fn closed(value: Point) -> Self {
        Self { value, derivative: Point::default() }
    }

    /// `a db - b da`.
    fn twist(a: Scalar, b: Scalar) -> Self {
        Self { value: b.1 * a.0 - a.1 * b.0, derivative: a.1.cross(b.1) * 2.0 }
    }

    /// This form of some `degree`, times a function.
    fn times(self, degree: usize, factor: Scalar) -> Self {
        let wedge = if degree == 1 { factor.1.cross(self.value) } else { scalar(factor.1.dot(self.value)) };
        Self { value: self.value * factor.0, derivative: self.derivative * factor.0 + wedge }
    }
}

/// The form of the lowest order on a simplex of its own dimension.
pub fn whitney(corners: &[Scalar]) -> Jet {
    match *corners {
        [a] => Jet::of(a),
        [a, b] => Jet::twist(a, b),
        [a, b, c] => Jet {
            value: b.1.cross(c.1) * a.0 + c.1.cross(a.1) * b.0 + a.1.cross(b.1) * c.0,
            derivative: scalar(3.0 * a.1.dot(b.1.cross(c.1))),
        },
        _ => Jet::closed(scalar(corners[1].1.dot(corners[2].1.cross(corners[3].1)))),
    }
}

/// `first · tⁿ Pₙ^(α,1)(x/t)` for `n < count`, with `x = own - others` and `t = own + others`.
fn jacobi(alpha: f64, [others, own]: [Scalar; 2], first: Scalar, count: usize) -> Vec<Scalar> {
    let (x, t) = (own - others, own + others);
    let steps = (1..).map(f64::from).scan((Scalar::default(), first), |(before, last), n| {
        let [slope, offset, memory] = discretize::hierarchical::jacobi_step(alpha, n);
        (*before, *last) = (*last, (x * slope + t * offset) * *last - t * t * *before * memory);
        Some(*before)
    });
    steps.take(count).collect()
}

/// The factors `u`, `v` and `w` of an entity's bubbles, by their degrees. Each is nearly orthogonal with the weight
/// that those before it leave.
pub struct Bubbles<'a> {
    corners: &'a [Scalar],
    u: Vec<Scalar>,
    /// By the degree of what comes before.
    later: [Vec<Vec<Scalar>>; 2],
}

impl<'a> Bubbles<'a> {
    /// For products up to the degree `highest`.
    pub fn new(corners: &'a [Scalar], highest: usize) -> Self {
        let u = match *corners {
            [a, b, ..] => jacobi(1.0, [a, b], a * b, highest),
            _ => Vec::new(),
        };
        let later = [2, 3].map(|corner| {
            let Some(own) = corners.get(corner) else { return Vec::new() };
            let others = corners[..corner].iter().fold(Scalar::default(), |sum, other| sum + *other);
            (1..highest).map(|i| jacobi(2.0 * i as f64 - 1.0, [others, *own], *own, highest - i)).collect()
        });
        Self { corners, u, later }
    }

    /// The generators of forms of some `degree`, at a level from 2 on.
    pub fn generate(&self, degree: usize, level: usize, mut add: impl FnMut(Jet)) {
        let u = |i: usize| self.u[i - 2];
        let [v, w] =
            [0, 1].map(|which| move |before: usize, own: usize| self.later[which][before - 1][own - 1]);
        let pairs = |total: usize| (2..total).map(move |i| (u(i), v(i, total - i)));
        let triples = |total: usize| {
            (3..total).flat_map(move |sum| pairs(sum).map(move |(u, v)| (u, v, w(sum, total - sum))))
        };
        // With Whitney's function of the first edge in the place of `u`.
        let beside_edge = |total: usize| (2..total).map(move |sum| (v(1, sum - 1), w(sum, total - sum)));
        let edge = || whitney(&self.corners[..2]);
        match (degree, self.corners.len() - 1) {
            (0, 1) => add(Jet::of(u(level))),
            (0, 2) => pairs(level).for_each(|(u, v)| add(Jet::of(u * v))),
            (0, 3) => triples(level).for_each(|(u, v, w)| add(Jet::of(u * v * w))),
            (1, 2) => {
                pairs(level + 1).for_each(|(u, v)| add(Jet::twist(u, v)));
                add(edge().times(1, v(1, level - 1)));
            }
            (1, 3) => {
                for (u, v, w) in triples(level + 1) {
                    add(Jet::twist(u, v).times(1, w));
                    add(Jet::twist(u * v, w));
                }
                beside_edge(level).for_each(|(v, w)| add(edge().times(1, v * w)));
            }
            (2, 3) => {
                triples(level + 2).for_each(|(u, v, w)| add(Jet::closed(u.1.cross(v.1)).times(2, w)));
                beside_edge(level + 1)
                    .for_each(|(v, w)| add(Jet::closed(edge().times(1, v).derivative).times(2, w)));
                add(whitney(&self.corners[..3]).times(2, w(1, level - 1)));
            }
            _ => {}
        }
    }
}
