//! Electrons per length in one state of motion in the plane, both spins and equivalent valleys counted:
//! `F(μ - E) = g √(m k_BT / π) 𝓕((μ - E) / k_BT)`, with the Fermi integral of order -1/2 and `m` the mass along `y`.

use std::f64::consts::PI;

use linalg::complex::{self, Complex, I};
use transport::supply::softplus;

/// Colder than this, nothing changes in double precision.
pub const MIN_THERMAL_ENERGY: f64 = 1e-10;
/// Below this `k_BT`, integrals are cut at the Fermi levels.
const COLD: f64 = 0.01;
/// `B₂ₖ / (2k)!`.
const BERNOULLI: [f64; 7] = [
    1.0 / 12.0,
    -1.0 / 720.0,
    1.0 / 30_240.0,
    -1.0 / 1_209_600.0,
    1.0 / 47_900_160.0,
    -691.0 / 1_307_674_368_000.0,
    1.0 / 74_724_249_600.0,
];

/// Hurwitz's `ζ(½, a)` by the Euler-Maclaurin formula, for `a` away from the negative axis.
fn hurwitz(mut a: Complex) -> Complex {
    let mut sum = Complex::ZERO;
    while a.re < 9.0 && a.im.abs() < 9.0_f64.max(-0.5 * a.re) {
        sum += complex::sqrt(a).inv();
        a += 1.0;
    }
    let (root, step) = (complex::sqrt(a), (a * a).inv());
    let mut term = 0.5 / (root * a);
    for (k, factor) in (1..).map(f64::from).zip(BERNOULLI) {
        sum += term * factor;
        term *= step * ((2.0 * k - 0.5) * (2.0 * k + 0.5));
    }
    sum + 0.5 / root - 2.0 * root
}

/// `𝓕(x) = -Li_½(-eˣ)`. Its cuts run along the imaginary axis, away from `±iπ`.
fn fermi_integral(x: Complex) -> Complex {
    if x.re < -1.5 {
        let (ratio, terms) = (complex::exp(x), (-37.0 / x.re).ceil() as u32);
        return (1..=terms).rev().fold(Complex::ZERO, |sum, k| ratio * (1.0 / f64::from(k).sqrt() - sum));
    }
    let [above, below] = [I, -I].map(|unit| hurwitz(0.5 + unit * x / (2.0 * PI)) * (1.0 - unit));
    -0.5 * (above + below)
}

/// One valley between two reservoirs: the left one at `fermi_level`, the right one `bias` below it.
#[derive(Clone, Copy, Debug)]
pub struct Supply {
    pub thermal_energy: f64,
    /// `g √m`.
    pub states: f64,
    pub fermi_level: f64,
    pub bias: f64,
}

impl Supply {
    pub fn fermi_levels(&self) -> [f64; 2] {
        [self.fermi_level, self.fermi_level - self.bias]
    }

    /// The side with the higher Fermi level.
    pub fn fuller(&self) -> usize {
        usize::from(self.bias < 0.0)
    }

    pub fn at_depth(&self, depth: Complex) -> Complex {
        fermi_integral(depth / self.thermal_energy) * (self.states * (self.thermal_energy / PI).sqrt())
    }

    pub fn at(&self, side: usize, energy: f64) -> f64 {
        self.at_depth((self.fermi_levels()[side] - energy).into()).re
    }

    /// The electrons per area in a subband of this mass along `x`, whose bottom lies `depth` below the Fermi level.
    pub fn sheet(&self, mass: f64, depth: f64) -> f64 {
        self.states * mass.sqrt() / (2.0 * PI) * softplus(depth, self.thermal_energy)
    }

    /// Where `F` has all but a square root.
    pub fn kinks(&self) -> Vec<f64> {
        self.fermi_levels().into_iter().filter(|_| self.thermal_energy < COLD).collect()
    }

    /// `(F_left - F_right) / bias`, or its limit.
    pub fn window(&self, energy: f64) -> f64 {
        let middle = self.fermi_level - 0.5 * self.bias - energy;
        let half = (0.5 * self.bias.abs()).max(1e-5 * self.thermal_energy).max(1e-9);
        (self.at_depth((middle + half).into()) - self.at_depth((middle - half).into())).re / (2.0 * half)
    }
}

#[cfg(test)]
mod tests {
    use discretize::Gauss;

    use super::*;

    #[test]
    fn the_fermi_integral_agrees_with_its_definition_on_and_off_the_axis() {
        let rule = Gauss::new(24);
        for re in [-30.0, -1.6, -1.4, 0.0, 0.7, 8.0, 70.0] {
            for x in [Complex::from(re), Complex::new(re, -1.5)] {
                let nodes =
                    (0..300).map(f64::from).flat_map(|panel| rule.on(0.04 * panel, 0.04 * (panel + 1.0)));
                let sum: Complex = nodes.map(|(k, weight)| weight / (1.0 + complex::exp(k * k - x))).sum();
                assert!(complex::abs(fermi_integral(x) / sum * (PI.sqrt() / 2.0) - 1.0) < 1e-13, "{x}");
            }
        }
        let deep = Complex::new(1e9, -1e9);
        assert!(complex::abs(fermi_integral(deep) / complex::sqrt(4.0 * deep / PI) - 1.0) < 1e-14);
    }
}
