//! What fills a region: a medium with coefficients `a` and `b`, or a wall.

use discretize::{Piecewise, formula, lagrange};
use job::{Array, Error, Result, Warning};
use linalg::complex::{self, Complex};
use mesh::Vector;
use serde::Deserialize;
use ts_rs::TS;

use crate::system::in_space;

/// A point of the plane or of space.
pub trait Place: Copy {
    fn coordinates(self) -> [f64; 3];
    fn named(self) -> String;
}

impl Place for Vector {
    fn coordinates(self) -> [f64; 3] {
        in_space(self)
    }

    fn named(self) -> String {
        format!("x = {:.6}, y = {:.6}", self.x, self.y)
    }
}

impl Place for mesh::solid::Point {
    fn coordinates(self) -> [f64; 3] {
        self.into()
    }

    fn named(self) -> String {
        self.describe()
    }
}

/// A real function of position.
#[derive(Clone, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "RealField")]
pub enum Real {
    Constant(f64),
    Formula(Vec<formula::Step>),
    /// Of `x` alone.
    Profile(Piecewise),
    /// Polynomials through `degree + 1` nodes along each axis. `x` runs fastest; beyond the grid the edges continue.
    Grid {
        axes: Vec<Array>,
        values: Array,
        degree: usize,
    },
}

/// From values on a grid whose first axis runs fastest.
fn interpolated(stencils: &[lagrange::Stencil], axes: &[Array], values: &[f64]) -> f64 {
    let Some((last, earlier)) = stencils.split_last() else { return values[0] };
    let stride: usize = axes[..earlier.len()].iter().map(|nodes| nodes.len()).product();
    let rows = last.weights.iter().zip(last.first..);
    rows.map(|(weight, row)| weight * interpolated(earlier, axes, &values[row * stride..])).sum()
}

impl Real {
    fn at<P: Place>(&self, points: &[P]) -> Vec<f64> {
        let along = |axis: usize| points.iter().map(move |point| point.coordinates()[axis]);
        match self {
            Self::Constant(value) => vec![*value; points.len()],
            Self::Formula(steps) => {
                let [x, y, z] = [0, 1, 2].map(|axis| along(axis).collect::<Vec<f64>>());
                formula::in_space(steps, [&x, &y, &z])
            }
            Self::Profile(profile) => along(0).map(|x| profile.at(x)).collect(),
            Self::Grid { axes, values, degree } => {
                let stencil = |nodes: &[f64], at: f64| {
                    let first = (nodes.partition_point(|node| *node <= at).clamp(1, nodes.len() - 1) - 1)
                        / degree
                        * degree;
                    let weights = lagrange::basis(
                        &nodes[first..=first + degree],
                        at.clamp(nodes[0], nodes[nodes.len() - 1]),
                    );
                    lagrange::Stencil { first, weights }
                };
                let value = |point: &P| {
                    let stencils = axes.iter().zip(point.coordinates()).map(|(nodes, at)| stencil(nodes, at));
                    interpolated(&stencils.collect::<Vec<_>>(), axes, values)
                };
                points.iter().map(value).collect()
            }
        }
    }
}

#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "ComplexField")]
pub struct Field {
    /// Its place in the problem.
    pub name: String,
    pub re: Real,
    pub im: Real,
}

impl Field {
    pub fn is_constant(&self) -> bool {
        matches!((&self.re, &self.im), (Real::Constant(_), Real::Constant(_)))
    }

    fn refuse(&self, point: impl Place, fault: &str) -> Error {
        Error::invalid(&self.name, format!("is {fault} at {}; correct it there", point.named()))
    }

    pub fn at<P: Place>(&self, points: &[P]) -> Result<Vec<Complex>> {
        let values: Vec<Complex> = self
            .re
            .at(points)
            .into_iter()
            .zip(self.im.at(points))
            .map(|(re, im)| Complex::new(re, im))
            .collect();
        match values.iter().position(|value| !value.is_finite()) {
            Some(index) => Err(self.refuse(points[index], "not a finite number")),
            None => Ok(values),
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "MediumMeasure")]
pub enum Measure {
    Permittivity,
    Index,
    Speed,
}

/// `a = 1/μ` and `b = ε`, or the two exchanged. For sound, `μ` is the density.
#[derive(Clone, Debug, Deserialize, TS)]
pub struct Medium {
    pub measure: Measure,
    pub value: Field,
    pub permeability: Field,
    pub exchanged: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coefficients {
    pub a: Complex,
    pub b: Complex,
}

impl Coefficients {
    /// The wavenumber along an axis, over `k`, of the outgoing wave that has `tangential` across it.
    pub fn normal_index(self, tangential: Complex) -> Complex {
        outgoing_root(self.b / self.a - tangential * tangential)
    }

    pub fn index(self) -> Complex {
        self.normal_index(Complex::ZERO)
    }

    pub fn is_transparent(self) -> bool {
        self.a.im == 0.0 && self.b.im == 0.0 && self.a.re > 0.0 && self.b.re > 0.0
    }

    pub fn is_near(self, other: Self) -> bool {
        [(self.a, other.a), (self.b, other.b)]
            .iter()
            .all(|(p, q)| complex::abs(p - q) <= 1e-12 * complex::abs(*p))
    }
}

/// The root of a wave that travels or decays outward, continued to slight gain.
pub fn outgoing_root(square: Complex) -> Complex {
    let root = complex::sqrt(square);
    if root.im < 0.0 && square.re < 0.0 { -root } else { root }
}

impl Medium {
    pub fn is_constant(&self) -> bool {
        self.value.is_constant() && self.permeability.is_constant()
    }

    pub fn at<P: Place>(&self, points: &[P]) -> Result<Vec<Coefficients>> {
        let convert = |((value, mu), point): ((Complex, Complex), &P)| {
            let epsilon = match self.measure {
                Measure::Permittivity => value,
                Measure::Index => value * value / mu,
                Measure::Speed => (value * value * mu).inv(),
            };
            let (a, b) = if self.exchanged { (epsilon.inv(), mu) } else { (mu.inv(), epsilon) };
            let culprit = if mu == Complex::ZERO { &self.permeability } else { &self.value };
            if (a + b).is_finite() { Ok(Coefficients { a, b }) } else { Err(culprit.refuse(*point, "zero")) }
        };
        self.value
            .at(points)?
            .into_iter()
            .zip(self.permeability.at(points)?)
            .zip(points)
            .map(convert)
            .collect()
    }

    pub fn at_point(&self, point: impl Place) -> Result<Coefficients> {
        Ok(self.at(&[point])?[0])
    }

    /// A warning if it gives power at any of some points.
    pub fn gain<P: Place>(&self, points: &[P]) -> Result<Option<Warning>> {
        let amplifies = |c: &Coefficients| c.b.im < -1e-14 * c.b.re.abs() || c.a.im > 1e-14 * c.a.re.abs();
        Ok(self.at(points)?.iter().any(amplifies).then(|| Warning {
            code: "gain",
            message: format!(
                "{} amplifies waves. Time goes as exp(-iωt), so loss is a positive imaginary part of the index or \
                 permittivity; if you meant loss, change its sign.",
                self.value.name
            ),
        }))
    }

    /// Where it is a profile: the places at which it may not be smooth.
    pub fn joints(&self) -> impl Iterator<Item = f64> {
        let parts = [&self.value, &self.permeability].into_iter().flat_map(|field| [&field.re, &field.im]);
        parts
            .flat_map(|part| if let Real::Profile(profile) = part { &profile.breaks[..] } else { &[] })
            .copied()
    }
}

/// `u = data`, or with an admittance `a ∂u/∂n - i k η u = data`, where `n` points into the wall.
#[derive(Clone, Debug, Deserialize, TS)]
pub struct Wall {
    pub admittance: Option<[f64; 2]>,
    pub data: Option<Field>,
}

impl Wall {
    /// The factor of `k ∫ u v` in the weak form, unless the wall fixes `u`.
    pub fn loading(&self) -> Option<Complex> {
        self.admittance.map(|[re, im]| Complex::new(im, -re))
    }
}

#[derive(Clone, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "RegionFilling")]
pub enum Region {
    Medium(Medium),
    Wall(Wall),
}

impl Region {
    /// A medium that varies is taken to have loss.
    pub fn is_lossless(&self) -> bool {
        match self {
            Self::Wall(wall) => wall.loading().is_none_or(|loading| loading.im == 0.0),
            Self::Medium(medium) => {
                medium.is_constant()
                    && medium.at_point(Vector::default()).is_ok_and(|c| c.a.im == 0.0 && c.b.im == 0.0)
            }
        }
    }

    pub fn medium(&self) -> Option<&Medium> {
        if let Self::Medium(medium) = self { Some(medium) } else { None }
    }

    pub fn wall(&self) -> Option<&Wall> {
        if let Self::Wall(wall) = self { Some(wall) } else { None }
    }
}
