//! The parameters of an exterior, where the user has not given them.

use std::f64::consts::TAU;

use exterior::radial::{Radial, Stretch};
use linalg::complex::{self, Complex, I};

use crate::material::Coefficients;
use crate::method::{Boundary, Form, Method};
use crate::products::Ray;

const MAX_MODES: usize = 64;
const MAX_DEGREE: usize = 48;
/// The ratio of the greatest `κ₀` in a duct to the least.
const SPAN: f64 = 120.0;

/// The waves that an exterior must let out.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The least and the greatest `|k n|`.
    pub wavenumbers: [f64; 2],
    /// The typical argument of `k`.
    pub angle: f64,
    /// The radius of radial rays. Evanescent waves are then a matter of it, and otherwise of the margin.
    pub radius: Option<f64>,
    /// None on a line, which has no evanescent waves.
    pub margin: Option<f64>,
    /// Whether Hardy elements must serve the modes of ducts down to their cut-offs.
    pub has_cut_offs: bool,
}

/// How many unknowns an exterior has.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Along a ray; for a layer, the degree.
    pub modes: usize,
    /// The highest Fourier order on a circle.
    pub harmonics: usize,
}

/// The least and the greatest `|n|` of the media that carry waves, or of all if none does.
pub fn indices(media: &[Coefficients]) -> [f64; 2] {
    let all = media.iter().map(|c| c.index());
    let any_carries = all.clone().any(|n| n.re > 2.0 * n.im);
    linalg::extent(all.filter(|n| !any_carries || n.re > 2.0 * n.im).map(complex::abs))
}

/// The Fourier orders that a structure of `size` radians in radius sends out, to `exp(-nepers)`.
pub fn harmonics(size: f64, nepers: f64) -> usize {
    let negligible = |m: &usize| libm::jn(*m as i32, size).abs() < libm::exp(-nepers);
    (size as usize + 2..).find(negligible).unwrap_or(0).max((0.6 * nepers) as usize)
}

/// By how much Hardy's coefficients of `exp(iks)` fall from one to the next.
pub fn rate(k: Complex, pole: Complex) -> f64 {
    complex::abs((k - pole) / (k + pole))
}

impl Tuning {
    pub fn pole(&self, method: &Method) -> Complex {
        let k = (self.wavenumbers[0] * self.wavenumbers[1]).sqrt();
        method.pole().unwrap_or_else(|| match self.radius {
            Some(radius) => {
                (k * (k + 5.0 / radius)).sqrt() * complex::phase((0.7 * self.angle + 0.5).max(-0.3))
            }
            None if self.has_cut_offs => 0.25 * k * complex::phase(0.65),
            None if self.margin.is_none() => k * complex::phase(self.angle),
            None => k * complex::phase((0.5 * self.angle + 0.55).max(0.2)),
        })
    }

    pub fn limit(method: &Method) -> usize {
        match method.boundary {
            Some(Boundary::Dtn | Boundary::Hardy) => MAX_MODES,
            Some(Boundary::Pole) => 8 * MAX_MODES,
            Some(Boundary::Pml) => MAX_DEGREE / 2,
            _ => MAX_DEGREE,
        }
    }

    /// A first guess, for a reflection of `exp(-nepers)` of the waves `worst`.
    pub fn modes(&self, method: &Method, nepers: f64, worst: &[Complex]) -> usize {
        let slowest = linalg::max_norm(worst.iter().map(|k| rate(*k, self.pole(method))))
            .clamp(if self.radius.is_some() { 0.38 } else { 0.45 }, 0.9);
        let guess = match method.boundary {
            Some(Boundary::Pml) => 0.3 * nepers + 2.0,
            Some(Boundary::Pal | Boundary::PolynomialPml | Boundary::UnboundedPml) => nepers + 4.0,
            _ if self.has_cut_offs => 1.3 * nepers,
            _ => -0.5 * nepers / libm::log(slowest),
        };
        method.modes.unwrap_or((guess.ceil() as usize).clamp(3, Self::limit(method) * 3 / 4))
    }

    /// `pole` is `κ₀`, for the exteriors that have one.
    pub fn ray(&self, method: &Method, modes: usize, pole: Complex) -> Ray {
        let [low, high] = self.wavenumbers;
        let layer = |stretch: Stretch, thickness: f64, points: usize| Radial::Layer {
            stretch,
            breaks: vec![0.0, thickness],
            degree: modes,
            points,
        };
        let (mut phase, wavelength) = (Complex::ZERO, TAU / low);
        let radial = match method.boundary {
            Some(Boundary::Pole) if method.form == Form::Layer => {
                let breaks = (0..modes + 2).map(|n| n as f64).collect();
                Radial::Layer { stretch: Stretch::Linear(2.0 * I / pole), breaks, degree: 1, points: 1 }
            }
            Some(Boundary::Pml) => {
                let damping = method.damping.unwrap_or(1.0 - 2.0 * self.angle);
                let thickness = method.thickness.unwrap_or(1.8 * modes as f64 / (low * damping));
                let (breaks, degree) = match method.spacing.zip(method.order) {
                    Some((spacing, order)) => {
                        let count = (thickness / spacing).round().clamp(1.0, 1000.0);
                        (
                            (0..=count as usize).map(|n| thickness * n as f64 / count).collect(),
                            method.modes.unwrap_or(order),
                        )
                    }
                    None => {
                        (graded(0.7 * self.margin.unwrap_or(f64::INFINITY).min(1.5 / high), thickness), modes)
                    }
                };
                Radial::Layer {
                    stretch: Stretch::Linear(Complex::new(1.0, damping)),
                    breaks,
                    degree,
                    points: degree + 4,
                }
            }
            Some(Boundary::Pal) => {
                let stretch = Complex::new(method.compression.unwrap_or(1.0), method.damping.unwrap_or(1.0));
                phase = if self.radius.is_some() { I * low * stretch.re / stretch } else { phase };
                let natural =
                    self.radius.map_or(4.0 / low, |radius| (10.0 / low).min(2.0 * (radius / low).sqrt()));
                layer(Stretch::Compressed(stretch), method.thickness.unwrap_or(natural), modes + 60)
            }
            Some(Boundary::PolynomialPml) => {
                let (thickness, power) = (method.thickness.unwrap_or(wavelength), method.power.unwrap_or(2));
                let damping = method
                    .damping
                    .unwrap_or(0.45 * (modes as f64) * f64::from(power + 1) / (low * thickness));
                layer(Stretch::Polynomial { damping, power }, thickness, modes + 60)
            }
            Some(Boundary::UnboundedPml) => {
                let damping = method.damping.unwrap_or(1.0 / low);
                layer(Stretch::Unbounded { damping }, method.thickness.unwrap_or(wavelength), modes + 1)
            }
            _ => Radial::Hardy { pole, modes, span: if self.has_cut_offs { SPAN } else { 1.0 } },
        };
        Ray { radial, phase }
    }
}

/// Elements that treble in width: short waves are damped first, and long ones need no fine mesh.
fn graded(first: f64, thickness: f64) -> Vec<f64> {
    let inner = std::iter::successors(Some(thickness), |end| Some(end / 3.0).filter(|next| *next > first));
    let mut breaks: Vec<f64> = inner.chain([0.0]).collect();
    breaks.reverse();
    breaks
}
