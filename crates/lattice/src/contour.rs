//! `∫ f(E) K(E) dE` for a `K` that is analytic above the real axis, where it is smooth.
//!
//! With `K` at `μ + z` and `y₀ = 2πMkT` it is
//! `-2πi kT Σₘ K(iωₘ) - i ∫ K(iy) dy + ∫ f(x) (K(x + iy₀) - K(-x + iy₀)) dx`,
//! over the first `M` Matsubara frequencies, `y > y₀` and `x > 0`. A term of `K` in `1/z` would add an arc at infinity.

use std::f64::consts::{PI, TAU};

use linalg::Complex;
use linalg::complex::I;

const MATSUBARA_TERMS: usize = 4;
/// In `kT`, the cuts of the path along the axis.
const ALONG: [f64; 5] = [-36.0, -8.0, 0.0, 8.0, 36.0];
/// The longest stretch of `ln y`.
const STRIDE: f64 = 4.0;

/// An energy and its weight.
pub type Node = [Complex; 2];

pub struct Contour {
    level: f64,
    thermal: f64,
    /// `ln y` at the foot of the upright path, and its rise to where `1/y` takes over as the parameter.
    bottom: f64,
    rise: f64,
}

impl Contour {
    /// No state lies beyond `±bound`. At zero temperature the path starts too near the axis to matter.
    pub fn new(level: f64, thermal: f64, bound: f64, tolerance: f64) -> Self {
        let foot = if thermal > 0.0 {
            TAU * MATSUBARA_TERMS as f64 * thermal
        } else {
            (1e-4 * tolerance).max(1e-13)
        };
        let rise = libm::log(2.0 * (foot + bound + level.abs()) / foot);
        Self { level, thermal, bottom: libm::log(foot), rise }
    }

    pub fn poles(&self) -> Vec<Node> {
        let pole =
            |m: usize| [self.level + I * PI * self.thermal * (2 * m + 1) as f64, -I * TAU * self.thermal];
        (0..if self.thermal > 0.0 { MATSUBARA_TERMS } else { 0 }).map(pole).collect()
    }

    /// Of the path's parameter, from zero.
    pub fn cuts(&self) -> Vec<f64> {
        let stretches = (self.rise / STRIDE).ceil() as u32;
        let along =
            ALONG.iter().filter(|_| self.thermal > 0.0).skip(1).map(|x| self.rise + 1.0 + x - ALONG[0]);
        let upright = (0..=stretches).map(|j| self.rise * f64::from(j) / f64::from(stretches));
        upright.chain([self.rise + 1.0]).chain(along).collect()
    }

    /// The weight is per unit of the parameter.
    pub fn node(&self, parameter: f64) -> Node {
        let left = self.rise + 1.0 - parameter;
        if left < 0.0 {
            let x = ALONG[0] - left;
            let weight = self.thermal * x.signum() / (1.0 + libm::exp(x.abs()));
            return [Complex::new(self.level + x * self.thermal, libm::exp(self.bottom)), weight.into()];
        }
        let share = left.clamp(1e-12, 1.0);
        let height = libm::exp(self.bottom + parameter.min(self.rise)) / share;
        [Complex::new(self.level, height), -I * height / share]
    }
}
