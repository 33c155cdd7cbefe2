//! Convolution weights of the steppers with one stage, in closed form. They cost a few operations per lag, so every
//! transverse mode of a strip can have its own.
//!
//! A step's stage is `v = θψⁿ⁺¹ + (1 - θ)ψⁿ`. On the stages, `∂ₜ` has the symbol `ρδ(ζ)`, where `ρ = 1/(θτ)`,
//! `δ = (1 - ζ)/(1 + κζ)`, and `κ = 1/θ - 1` is 1 for the trapezoidal rule and 0 for implicit Euler.

use linalg::complex::{self, Complex};

/// The Taylor coefficients of `(1 - aζ)ᵖ (1 - bζ)^q`, by its differential equation.
fn binomials([(a, p), (b, q)]: [(Complex, f64); 2], lags: usize) -> Vec<Complex> {
    let next = |(before, last): &mut (Complex, Complex), n: f64| {
        let sum = ((a + b) * n - (a * p + b * q)) * *last + a * b * (p + q + 1.0 - n) * *before;
        // Weights that die away must not linger among the subnormal numbers, which are slow.
        (*before, *last) = (*last, if sum.l1_norm() < 1e-100 { Complex::ZERO } else { sum / (n + 1.0) });
        Some(*before)
    };
    (0..lags).map(|n| n as f64).scan((Complex::ZERO, Complex::ONE), next).collect()
}

/// Stand-ins for `√(δ + μ)`, the boundary of a continuous lead in which a mode has the energy `μρ/i`: Yadav and
/// Vaibhav, "Nonreflecting boundary condition for the free Schrödinger equation for hyperrectangular computational
/// domains".
#[derive(Clone, Copy, Debug)]
pub enum HalfDerivative {
    /// The root itself.
    Exact,
    /// `√δ`, on a past that the mode's own energy has carried along; eqs. 72-82.
    Carried,
    /// `√δ + μ/(2√δ)`; eqs. 111-116.
    HighFrequency,
}

impl HalfDerivative {
    pub fn weights(self, mu: Complex, kappa: f64, lags: usize) -> Vec<Complex> {
        let turn = (1.0 - kappa * mu) / (1.0 + mu);
        let power = |a: Complex, b: Complex, p: f64| binomials([(a, p), (-kappa * b, -p)], lags);
        match self {
            Self::Exact => {
                let first = complex::sqrt(1.0 + mu);
                power(turn, Complex::ONE, 0.5).into_iter().map(|weight| first * weight).collect()
            }
            Self::Carried => power(turn, turn, 0.5),
            Self::HighFrequency => {
                let [root, inverse] = [0.5, -0.5].map(|p| power(Complex::ONE, Complex::ONE, p));
                root.iter().zip(inverse).map(|(root, inverse)| root + 0.5 * mu * inverse).collect()
            }
        }
    }
}

/// The exact boundary of a three-point scheme, `v₁ⁿ = η v₁ⁿ⁻¹ + Σ sₖ v₀ⁿ⁻ᵏ`, where node 0 is the outer one: Gwon,
/// "Numerical boundary condition for the Schrödinger equation", eqs. 2.3.13-15.
pub struct ThreePoint {
    /// `η`.
    pub carry: Complex,
    pub weights: Vec<Complex>,
}

impl ThreePoint {
    /// For the rows `c(ζ) (vⱼ₋₁ + vⱼ₊₁) + d(ζ) vⱼ = 0`, with `c` and `d` linear. The weights fall as `k^(-3/2)`.
    pub fn summed(c: [Complex; 2], d: [Complex; 2], lags: usize) -> Self {
        let [p, q] = [2.0, -2.0].map(|sign| [d[0] + sign * c[0], d[1] + sign * c[1]]);
        let root = complex::sqrt(p[0] * q[0]);
        // The wave that falls outward grows inward.
        let root = if (root * d[0].conj()).re > 0.0 { -root } else { root };
        let mut weights = binomials([(-p[1] / p[0], 0.5), (-q[1] / q[0], 0.5)], lags);
        for (lag, weight) in weights.iter_mut().enumerate() {
            *weight = (root * *weight - d.get(lag).unwrap_or(&Complex::ZERO)) / (2.0 * c[0]);
        }
        Self { carry: -c[1] / c[0], weights }
    }

    /// The same with `η = 0`; eqs. 2.3.10-12. With Crank-Nicolson these weights turn for ever, and do not fall.
    pub fn plain(mut self) -> Self {
        for lag in 1..self.weights.len() {
            let before = self.weights[lag - 1];
            self.weights[lag] += self.carry * before;
        }
        Self { carry: Complex::ZERO, ..self }
    }
}

#[cfg(test)]
mod tests {
    use discretize::RungeKutta;
    use discretize::runge_kutta::Family;
    use job::Context;
    use linalg::complex::I;
    use proptest::prelude::*;

    use super::*;
    use crate::weights::{Batch, Quadrature};

    const LAGS: usize = 80;

    /// The weights of a symbol in `δ`, by a contour integral.
    fn by_contour(kappa: f64, symbol: impl Fn(Complex) -> Complex + Sync) -> Vec<Complex> {
        let method = &RungeKutta::new(if kappa == 1.0 { Family::Gauss } else { Family::Radau }, 1);
        let at =
            |energy: Batch, value: &mut [Batch]| value[0] = Batch::from_fn(|i| symbol(-I * energy.get(i)));
        let quadrature = Quadrature { method, step: 1.0 + kappa, components: 1, oversampling: 8 };
        quadrature.weights(&Context::detached(), &[&at], LAGS).unwrap().swap_remove(0).entries.swap_remove(0)
    }

    fn gap(a: &[Complex], b: &[Complex]) -> f64 {
        linalg::max_norm(a.iter().zip(b).map(|(a, b)| complex::abs(a - b)))
    }

    #[test]
    fn the_half_derivative_has_its_known_weights() {
        let weights = |kappa| HalfDerivative::Carried.weights(Complex::ZERO, kappa, 5);
        assert_eq!(weights(1.0), [1.0, -1.0, 0.5, -0.5, 0.375].map(Complex::from));
        assert_eq!(weights(0.0), [1.0, -0.5, -0.125, -0.0625, -0.0390625].map(Complex::from));
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 16, rng_seed: proptest::test_runner::RngSeed::Fixed(9), ..ProptestConfig::default() })]

        #[test]
        fn roots_agree_with_a_contour_integral(energy in -3.0..3.0_f64, trapezoidal: bool) {
            let (mu, kappa) = (I * energy, f64::from(trapezoidal));
            let exact = by_contour(kappa, |delta| complex::sqrt(delta + mu));
            prop_assert!(gap(&HalfDerivative::Exact.weights(mu, kappa, LAGS), &exact) < 1e-11);
            let fast = by_contour(kappa, |delta| (delta + 0.5 * mu) / complex::sqrt(delta));
            prop_assert!(gap(&HalfDerivative::HighFrequency.weights(mu, kappa, LAGS), &fast) < 1e-11);
        }

        /// Numerov's rows for `h²(V - E) = level - i rate δ`.
        #[test]
        fn plain_weights_agree_with_a_contour_integral(level in -2.0..2.0_f64, rate in 0.1..5.0_f64, trapezoidal: bool) {
            let kappa = f64::from(trapezoidal);
            let linear = |stiff: f64, mass: f64| {
                [stiff + mass * (level - I * rate), kappa * (stiff + mass * level) + I * rate * mass]
            };
            let found = ThreePoint::summed(linear(-1.0, 1.0 / 12.0), linear(2.0, 10.0 / 12.0), LAGS).plain();
            let expected = by_contour(kappa, |delta| {
                let rest = level - I * rate * delta;
                let cosine = (1.0 + 5.0 / 12.0 * rest) / (1.0 - rest / 12.0);
                let root = cosine + complex::sqrt(cosine * cosine - 1.0);
                if root.norm_sqr() > 1.0 { root } else { root.inv() }
            });
            prop_assert!(gap(&found.weights, &expected) < 1e-9);
        }
    }
}
