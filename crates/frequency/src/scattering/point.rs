//! The results at one wavenumber, and how far two of them are apart.

use std::f64::consts::TAU;

use job::ComplexArray;
use linalg::complex::{self, Complex, I};
use linalg::max_norm;
use mesh::Vector;
use serde::Serialize;
use ts_rs::TS;

use crate::material::Coefficients;

/// The amplitude that rounding leaves uncertain in a wave of unit amplitude.
const ROUNDING: f64 = 1e-13;

pub fn to_wire(values: impl IntoIterator<Item = Complex>) -> ComplexArray {
    values.into_iter().map(|value| (value.re, value.im)).collect()
}

#[derive(Clone, Copy, Debug, Serialize, TS)]
pub struct CrossSection {
    pub scattering: f64,
    pub absorption: f64,
}

#[derive(Clone, Copy, Debug, Serialize, TS)]
#[ts(rename = "PowerBalance")]
pub struct Power {
    pub supplied: f64,
    pub guided: f64,
    pub radiated: f64,
    pub absorbed: f64,
}

/// The modes of all ports.
#[derive(Debug, Serialize, TS)]
#[ts(rename = "PortModes")]
pub struct Modes {
    /// The port and the order of each.
    pub names: Vec<[usize; 2]>,
    pub propagation: ComplexArray,
    pub outgoing: ComplexArray,
    /// A row for each outgoing mode.
    pub matrix: Option<ComplexArray>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "LayerResponse")]
pub struct Layered {
    /// Reflected and transmitted.
    pub amplitudes: ComplexArray,
    /// Reflected, transmitted and absorbed.
    pub shares: [f64; 3],
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ScatteringValues")]
pub struct Point {
    pub wavenumber: f64,
    pub field: ComplexArray,
    pub far_field: Option<ComplexArray>,
    pub cross_section: Option<CrossSection>,
    pub power: Option<Power>,
    pub modes: Option<Modes>,
    pub layered: Option<Layered>,
    /// How far power fails to be conserved, relatively.
    pub imbalance: f64,
    pub error: f64,
    /// The size of a field of unit amplitude.
    #[serde(skip)]
    pub scale: f64,
}

fn sizes(values: &ComplexArray) -> impl Iterator<Item = Complex> {
    values.re.iter().zip(values.im.iter()).map(|(re, im)| Complex::new(*re, *im))
}

fn gap(first: &ComplexArray, second: &ComplexArray) -> f64 {
    if first.re.len() != second.re.len() {
        return 1.0;
    }
    max_norm(sizes(first).zip(sizes(second)).map(|(a, b)| complex::abs(a - b)))
}

/// `∫ |F|² dθ` for a source within `size` radians of some centre.
pub fn pattern_integral(far_field: &dyn Fn(Vector) -> Complex, size: f64) -> f64 {
    let count = (2.0 * size + 12.0 * libm::cbrt(size) + 16.0).ceil();
    (0..count as usize).map(|n| far_field(Vector::polar(TAU * n as f64 / count)).norm_sqr()).sum::<f64>()
        * TAU
        / count
}

impl Point {
    pub fn new(wavenumber: f64, field: Vec<Complex>, error: f64) -> Self {
        let (far_field, cross_section, power, modes, layered) = (None, None, None, None, None);
        Self {
            wavenumber,
            field: to_wire(field),
            far_field,
            cross_section,
            power,
            modes,
            layered,
            imbalance: 0.0,
            error,
            scale: 1.0,
        }
    }

    /// The least cross section that rounding lets one know to the tolerance.
    pub fn least_section(&self, tolerance: f64) -> f64 {
        (ROUNDING / tolerance).powi(2) / self.wavenumber
    }

    /// Takes the cross sections of a plane wave in one medium from its far field and the power `absorbed`, and checks
    /// them against the forward amplitude by the optical theorem.
    pub fn set_sections(
        &mut self,
        medium: Coefficients,
        scattering: f64,
        forward: Complex,
        absorbed: f64,
        tolerance: f64,
    ) {
        let k = self.wavenumber * medium.index().re;
        let (absorption, amplitude) =
            (absorbed / (k * medium.a.re), -forward * complex::sqrt(4.0 * TAU * I / k));
        let floor = (self.least_section(tolerance) / k).sqrt();
        self.imbalance = (amplitude.re - scattering - absorption).abs()
            / complex::abs(amplitude).max((scattering / k).sqrt()).max(floor);
        self.cross_section = Some(CrossSection { scattering, absorption });
    }

    /// In the sense of the tolerance.
    pub fn distance(&self, other: &Self, tolerance: f64) -> f64 {
        let (floor, mut gaps) =
            (self.least_section(tolerance), vec![gap(&self.field, &other.field) / self.scale]);
        if let Some((own, other)) = self.far_field.as_ref().zip(other.far_field.as_ref()) {
            let typical = self
                .cross_section
                .map_or(0.1 / self.wavenumber, |section| (section.scattering / TAU).max(floor))
                .sqrt();
            gaps.push(gap(own, other) / max_norm(sizes(own).map(complex::abs)).max(typical * self.scale));
        }
        if let Some((own, other)) = self.cross_section.zip(other.cross_section) {
            let parts = [(own.scattering, other.scattering), (own.absorption, other.absorption)];
            gaps.extend(parts.map(|(own, other)| (own - other) / own.abs().max(floor)));
        }
        if let Some((own, other)) = self.power.zip(other.power) {
            let parts = [
                own.supplied - other.supplied,
                own.guided - other.guided,
                own.radiated - other.radiated,
                own.absorbed - other.absorbed,
            ];
            gaps.extend(parts.map(|part| part / self.least_power(own)));
        }
        if let Some((own, other)) = self.modes.as_ref().zip(other.modes.as_ref()) {
            gaps.push(
                gap(&own.outgoing, &other.outgoing)
                    / max_norm(sizes(&own.outgoing).map(complex::abs)).max(self.scale),
            );
            gaps.extend(own.matrix.as_ref().zip(other.matrix.as_ref()).map(|(own, other)| gap(own, other)));
        }
        if let Some((own, other)) = self.layered.as_ref().zip(other.layered.as_ref()) {
            gaps.push(gap(&own.amplitudes, &other.amplitudes));
            gaps.extend([0, 2].map(|part| own.shares[part] - other.shares[part]));
            gaps.push((own.shares[1] - other.shares[1]) / own.shares[1].max(1e-250));
        }
        max_norm(gaps)
    }

    /// What errors of power are relative to. A source may give none, in a closed room or below cut-off.
    pub fn least_power(&self, power: Power) -> f64 {
        power.supplied.abs().max(0.01 * self.scale * self.scale)
    }

    /// Adds what `estimate` makes of the difference from a coarser result to the error, and returns that difference.
    pub fn compare(&mut self, coarser: &Self, tolerance: f64, estimate: impl Fn(f64) -> f64) -> f64 {
        let difference = self.distance(coarser, tolerance);
        self.error = max_norm([self.error, self.imbalance, estimate(difference)]);
        difference
    }
}
