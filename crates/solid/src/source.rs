//! The fields of plane waves and point sources in one medium, and over a mirror.

use std::f64::consts::PI;

use frequency::material::Coefficients;
use linalg::complex::{self, Complex, I};
use mesh::solid::Point;

use crate::phasor::Phasor;
use crate::physics::State;
use crate::request::{Amplitude, Equation, Source};
use crate::scene::Mirror;

fn phasor(amplitude: Amplitude) -> Phasor {
    amplitude.map(|[re, im]| Complex::new(re, im)).into()
}

/// `G = exp(ikr) / (4πr)` and `dG/dr`.
pub fn green(k: Complex, r: f64) -> [Complex; 2] {
    let wave = if k.im == 0.0 { complex::phase(k.re * r) } else { complex::exp(I * k * r) };
    let green = wave / (4.0 * PI * r);
    [green, green * (I * k - 1.0 / r)]
}

/// `(k² + ∇∇) G p` at an `offset` from the source, given [`green`] there.
pub fn double_curl(k: Complex, [green, slope]: [Complex; 2], offset: Point, moment: Phasor) -> Phasor {
    let (r, outward) = (offset.length(), offset.unit());
    let along = Phasor::along(outward, moment.dot(outward));
    (moment - along) * (k * k * green + slope / r) - along * (2.0 * slope / r)
}

impl Source {
    pub fn position(self) -> Option<Point> {
        match self {
            Self::PlaneWave { .. } => None,
            Self::Monopole { position }
            | Self::ElectricDipole { position, .. }
            | Self::MagneticDipole { position, .. } => Some(position),
        }
    }

    pub fn amplitude(self) -> Phasor {
        match self {
            Self::Monopole { .. } => Phasor::scalar(Complex::ONE),
            Self::PlaneWave { amplitude, .. }
            | Self::ElectricDipole { moment: amplitude, .. }
            | Self::MagneticDipole { moment: amplitude, .. } => phasor(amplitude),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Incident {
    pub source: Source,
    pub equation: Equation,
    pub medium: Coefficients,
    /// In that medium.
    pub wavenumber: Complex,
    pub mirror: Option<Mirror>,
}

impl Incident {
    fn direct(&self, point: Point) -> State {
        let (k, a, amplitude) = (self.wavenumber, self.medium.a, self.source.amplitude());
        let offset = point - self.source.position().unwrap_or_default();
        if let Source::PlaneWave { direction, .. } = self.source {
            let value = amplitude * complex::exp(I * k * direction.dot(offset));
            let slope = match self.equation {
                Equation::Maxwell => value.cross(-direction),
                _ => Phasor::along(direction, value.at(0)),
            };
            return State { value, flow: slope * (I * k * a) };
        }
        let (wave @ [green, slope], outward) = (green(k, offset.length()), offset.unit());
        let (curl, double_curl) =
            (amplitude.cross(-outward) * slope, double_curl(k, wave, offset, amplitude));
        match self.source {
            Source::ElectricDipole { .. } => State { value: double_curl * (a * k * k).inv(), flow: curl },
            Source::MagneticDipole { .. } => State { value: curl, flow: double_curl * a },
            _ => State { value: Phasor::scalar(green / a), flow: Phasor::along(outward, slope) },
        }
    }

    pub fn reflected(&self, point: Point) -> State {
        self.mirror.map_or(State::default(), |mirror| {
            mirror.reflect_state(self.equation, self.direct(mirror.image(point)))
        })
    }

    pub fn at(&self, point: Point) -> State {
        self.direct(point).plus(1.0, self.reflected(point))
    }

    /// Without the mirror. A plane wave has none.
    pub fn far_field(&self, direction: Point) -> Phasor {
        let (k, a, amplitude) = (self.wavenumber, self.medium.a, self.source.amplitude());
        let pattern = match self.source {
            Source::PlaneWave { .. } => return Phasor::default(),
            Source::Monopole { .. } => amplitude * a.inv(),
            Source::ElectricDipole { .. } => amplitude.across(direction) * a.inv(),
            Source::MagneticDipole { .. } => amplitude.cross(-direction) * (I * k),
        };
        pattern
            * (complex::exp(-I * k * direction.dot(self.source.position().unwrap_or_default())) / (4.0 * PI))
    }

    /// In a transparent medium, as `Im ∮ flux · conj(value)`: the intensity of a plane wave, or what a source radiates.
    pub fn power(&self) -> f64 {
        let (k, a) = (self.wavenumber.re, self.medium.a.re);
        let factor = match self.source {
            Source::PlaneWave { .. } => a * k,
            Source::Monopole { .. } => k / (4.0 * PI * a),
            Source::ElectricDipole { .. } => k / (6.0 * PI * a),
            Source::MagneticDipole { .. } => a * k.powi(3) / (6.0 * PI),
        };
        factor * self.source.amplitude().norm_sqr()
    }

    /// What a point source gives besides, given the `echo` that comes back to it.
    pub fn work(&self, echo: State) -> f64 {
        let felt = if matches!(self.source, Source::MagneticDipole { .. }) { echo.flow } else { echo.value };
        felt.inner(self.source.amplitude()).im
    }
}
