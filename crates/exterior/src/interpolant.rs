//! A local condition for linear elements that is exact for four waves, and a fit that finds those waves:
//! Alonso-Mallo and Reguera, "A high order finite element discretization with local absorbing boundary conditions of
//! the linear Schrödinger equation".
//!
//! A wave that turns by `η` in a cell is given by its node `t = tan(η/2)`.

use linalg::complex::{self, Complex, I};
use linalg::matrix::{self, Matrix};
use linalg::{hermitian, schur::Schur};

pub const NODES: usize = 4;
/// Singular values below this part of the whole are noise, and so are nodes below the second.
const NOISE: f64 = 1e-8;
const LEAST_NODE: f64 = 1e-6;
/// The least that a node reflects of a wave, since a packet is not a single one.
const BLUR: f64 = 0.05;

/// The `γ` of `(1 + γ₃s) uₙ₋₁ = (γ₀ + γ₁s + γ₂s²) uₙ`, with `s = h²z`; eqs. 2.13-2.19. Nodes may repeat.
pub fn coefficients(nodes: [f64; NODES]) -> [Complex; 4] {
    let mut symmetric = [1.0, 0.0, 0.0, 0.0, 0.0];
    nodes.iter().for_each(|t| (1..=NODES).rev().for_each(|n| symmetric[n] += t * symmetric[n - 1]));
    let [_, f1, f2, f3, f4] = symmetric;
    let denominator = 3.0 * (f3 * f3 - f3 * (3.0 * f1 + I * (f2 - f4 - 3.0)) - 2.0 * I * f1 * f4);
    let constant = 3.0 * f3 * f3 + 2.0 * f4 * (9.0 + 6.0 * I * f1 - 3.0 * f2 + f4)
        - 3.0 * f3 * (3.0 * f1 + I * (f2 + f4 - 3.0));
    let linear = 27.0 * f1 * f1 + 18.0 * f2 * f2 + 45.0 * I * f3 + 9.0 * f3 * f3
        - 3.0 * I * f1 * (9.0 + 9.0 * f2 - 12.0 * I * f3 - 7.0 * f4)
        + f4 * (36.0 - 3.0 * I * f3 + 4.0 * f4)
        - f2 * (3.0 * I * f3 + 18.0 * (3.0 + f4));
    let quadratic = (9.0 - 3.0 * f2 + f4).powi(2) + 3.0 * (3.0 * f1 - f3).powi(2);
    let below =
        9.0 * f1 * f1 + f3 * (f3 + I * (f4 - f2 - 3.0)) + I * f1 * (9.0 * f2 - 9.0 + 6.0 * I * f3 - 5.0 * f4);
    [constant, -linear / 12.0, (quadratic / 72.0).into(), -below / 4.0].map(|top| top / denominator)
}

/// The nodes of the strongest waves in evenly spaced samples, by Prony's method in its matrix pencil form.
pub fn fit(samples: &[Complex]) -> Option<[f64; NODES]> {
    let size = samples.len().div_ceil(2);
    let hankel = Matrix::from_fn(size, size, |i, j| samples[i + j]);
    let [basis, _] = hermitian::low_rank(hankel.as_ref(), NOISE * hankel.norm_l2())?;
    let rank = basis.ncols().min(NODES).min(size - 1);
    let [upper, lower] = [0, 1].map(|first| basis.submatrix(first, 0, size - 1, rank));
    let roots = Schur::new(matrix::least_squares(upper, lower).as_ref())?.eigenvalues();
    let powers = Matrix::from_fn(samples.len(), rank, |n, j| roots[j].powu(n as u32));
    let values = Matrix::from_fn(samples.len(), 1, |n, _| samples[n]);
    let amplitudes = matrix::least_squares(powers.as_ref(), values.as_ref());

    let wave = |j: usize| (complex::abs(amplitudes[(j, 0)]), libm::tan(0.5 * complex::arg(roots[j])).abs());
    let mut waves: Vec<(f64, f64)> = (0..rank).map(wave).filter(|wave| wave.1 >= LEAST_NODE).collect();
    // Each node goes to the wave that the earlier ones reflect most, so that faint noise takes none from the signal.
    let mut nodes = [0.0; NODES];
    for node in &mut nodes {
        *node = waves.iter().max_by(|a, b| a.0.total_cmp(&b.0))?.1;
        waves.iter_mut().for_each(|(left, t)| *left *= ((*t - *node) / (*t + *node)).abs().max(BLUR));
    }
    Some(nodes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_condition_reflects_nothing_at_its_nodes() {
        let gamma = coefficients([0.1, 0.2, 0.4, 0.8]);
        let reflection = |t: f64| {
            let (s, ratio) = (12.0 * t * t / (3.0 + t * t), (1.0 - I * t) / (1.0 + I * t));
            let found = (gamma[0] + gamma[1] * s + gamma[2] * s * s) / (1.0 + gamma[3] * s);
            complex::abs((found - ratio) / (found - ratio.inv()))
        };
        assert!([0.1, 0.2, 0.4, 0.8].map(reflection).iter().all(|size| *size < 1e-13));
        assert!((reflection(0.3) - 7.6335e-3).abs() < 1e-7 && (reflection(0.05) - 0.141074).abs() < 1e-6);
        let known = [
            (0.99694181, -0.10816532),
            (28.98997751, -26.06673796),
            (-107.64888861, -52.7528709),
            (32.84619738, 7.45604522),
        ];
        for ((found, scale), (re, im)) in gamma.iter().zip([1.0, 12.0, 144.0, 12.0]).zip(known) {
            assert!(complex::abs(found * scale - Complex::new(re, im)) < 1e-7);
        }
    }

    #[test]
    fn the_fit_finds_two_waves_with_the_stronger_first() {
        let wave = |n: i32| 0.2 * complex::phase(0.05 * f64::from(n)) + complex::phase(-0.3 * f64::from(n));
        let nodes = fit(&(0..31).map(wave).collect::<Vec<Complex>>()).unwrap();
        for (found, angle) in nodes.iter().zip([0.15, 0.025, 0.15, 0.025]) {
            assert!((found - libm::tan(angle)).abs() < 1e-10);
        }
    }
}
