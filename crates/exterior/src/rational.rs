//! Local conditions `∂ₙψ = i R(z) ψ`, where `R(z)` stands for the wavenumber `√z`.
//! A wave is reflected by `(k - R(k²)) / (k + R(k²))`.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// `R(z) = constant + slope · z + Σ a z / (z + d)`. With no negative coefficient it only absorbs.
#[derive(Clone, Debug, Deserialize, Serialize, TS)]
#[ts(rename = "RationalSymbol")]
pub struct Rational {
    pub constant: f64,
    pub slope: f64,
    /// Each `[a, d]`.
    pub terms: Vec<[f64; 2]>,
}

impl Rational {
    /// `∏ (∂ₙ - ikⱼ) ψ = 0`. At `z = -y²` its `R` is `y cot φ`, with `φ = Σ atan(y/kⱼ)`.
    pub fn product(wavenumbers: &[f64]) -> Self {
        let phase = |y: f64| wavenumbers.iter().map(|k| libm::atan(y / k)).sum::<f64>();
        let rate = |y: f64| wavenumbers.iter().map(|k| k / (k * k + y * y)).sum::<f64>();
        // φ is concave, so Newton's method rises to the root.
        let pole = |turns: usize| (0..200).fold(0.0, |y, _| y + (PI * turns as f64 - phase(y)) / rate(y));
        let even = wavenumbers.len().is_multiple_of(2);
        Self {
            constant: 1.0 / rate(0.0),
            slope: if even { 1.0 / wavenumbers.iter().sum::<f64>() } else { 0.0 },
            terms: (1..wavenumbers.len().div_ceil(2)).map(pole).map(|y| [2.0 / rate(y), y * y]).collect(),
        }
    }

    /// Szeftel's one-term fit, as Čiegis, Laukaitytė and Radziunas quote it, scaled to serve waves around `wavenumber`.
    pub fn one_term(wavenumber: f64) -> Self {
        let unit = wavenumber / 1.5;
        Self {
            constant: 0.7269284 * unit,
            slope: 0.0,
            terms: vec![[2.142767 * unit, 6.906263 * unit * unit]],
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(3), ..ProptestConfig::default() })]

        #[test]
        fn a_product_reflects_as_its_factors_do(roots in prop::collection::vec(0.01..50.0_f64, 1..9), k in 0.05..30.0_f64) {
            let Rational { constant, slope, terms } = Rational::product(&roots);
            let symbol = constant + k * k * (slope + terms.iter().map(|[a, d]| a / (k * k + d)).sum::<f64>());
            let expected: f64 = roots.iter().map(|root| (k - root) / (k + root)).product();
            prop_assert!((((k - symbol) / (k + symbol)).abs() - expected.abs()).abs() < 1e-11);
        }
    }
}
