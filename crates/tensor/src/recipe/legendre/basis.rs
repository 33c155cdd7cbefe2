//! Real bases along one axis: Legendre's polynomials if it is open, and else sines and cosines.

use std::f64::consts::PI;

use discretize::gauss::legendre_values;
use discretize::{Gauss, Stencil};

use crate::model::Axis;

#[derive(Clone)]
pub struct Basis {
    axis: Axis,
    pub count: usize,
}

impl Basis {
    pub fn new(axis: &Axis, count: usize) -> Self {
        Self { axis: axis.clone(), count }
    }

    /// A periodic axis has 1, cos, sin, cos, sin and so on; between walls there are only sines.
    fn wavenumber(&self, index: usize) -> f64 {
        let halves = if self.axis.is_periodic() { 2 * index.div_ceil(2) } else { index + 1 };
        halves as f64 * PI / self.axis.length()
    }

    /// The energy of a function's motion along an axis that is not open.
    pub fn energy(&self, index: usize) -> f64 {
        if self.axis.is_open() { 0.0 } else { self.axis.stiffness * self.wavenumber(index).powi(2) }
    }

    /// The integral of a function's square. Sines and cosines are normalised.
    pub fn norm(&self, index: usize) -> f64 {
        if self.axis.is_open() { self.axis.length() / (2 * index + 1) as f64 } else { 1.0 }
    }

    /// Gives the value at `x` from the coefficients.
    pub fn probe(&self, x: f64) -> Stencil {
        let (offset, length) = (x - self.axis.span[0], self.axis.length());
        let wave = |index: usize| match (self.axis.is_periodic(), self.wavenumber(index) * offset) {
            (true, _) if index == 0 => length.sqrt().recip(),
            (true, angle) if index % 2 == 1 => (2.0 / length).sqrt() * libm::cos(angle),
            (_, angle) => (2.0 / length).sqrt() * libm::sin(angle),
        };
        let weights = match self.axis.is_open() {
            true => legendre_values(self.count - 1, 2.0 * offset / length - 1.0),
            false => (0..self.count).map(wave).collect(),
        };
        Stencil { first: 0, weights }
    }

    /// The nodes of interpolation, and what gives each coefficient from the values there.
    pub fn interpolation(&self) -> (Vec<f64>, Vec<Stencil>) {
        let ([from, to], skipped) = (self.axis.span, usize::from(!self.axis.is_periodic()));
        let even =
            |i: usize| (from + (to - from) * (i + skipped) as f64 / (self.count + skipped) as f64, 1.0);
        let (nodes, weights): (Vec<f64>, Vec<f64>) = match self.axis.is_open() {
            true => Gauss::lobatto(self.count).on(from, to).unzip(),
            false => (0..self.count).map(even).unzip(),
        };
        // The functions are orthogonal under these rules.
        let values: Vec<Vec<f64>> = nodes.iter().map(|x| self.probe(*x).weights).collect();
        let projection = |index: usize| {
            let terms = || values.iter().zip(&weights).map(|(values, weight)| (values[index], weight));
            let norm: f64 = terms().map(|(value, weight)| weight * value * value).sum();
            Stencil { first: 0, weights: terms().map(|(value, weight)| weight * value / norm).collect() }
        };
        (nodes, (0..self.count).map(projection).collect())
    }
}
