//! A history sum in constant memory: from lag 2 on, each entry of the kernel is fitted by `Σ bₗ rₗⁿ`.
//!
//! The `rₗ` come from the `[L-1|L]` Padé approximant of the weights, and `L` is lowered until all of them lie
//! inside the unit circle (Zisowsky, Arnold, Ehrhardt and Koprucki, eqs. 31-34).

use linalg::matrix::{self, Matrix};
use linalg::{Complex, complex, max_norm, schur};

use crate::{Kernel, Memory};

/// Lags before this one are kept as they are.
const FIRST_FITTED: usize = 2;
/// An entry this far below the largest is rounding.
const NEGLIGIBLE: f64 = 1e-12;

#[derive(Clone)]
struct Term {
    amplitude: Complex,
    ratio: Complex,
    /// `Σ rʲ xₙ₋₂₋ⱼ`.
    sum: Complex,
}

#[derive(Clone)]
pub struct ExponentialSum {
    /// For each entry, by rows: its weight at lag 1, and its exponentials.
    entries: Vec<(Complex, Vec<Term>)>,
    previous: Vec<Complex>,
    current: Vec<Complex>,
}

/// The `count` exponentials through the first `2 count` weights, if they all decay.
fn pade(weights: &[Complex], count: usize) -> Option<Vec<Term>> {
    let hankel = Matrix::from_fn(count, count, |i, j| weights[i + j]);
    let recurrence =
        matrix::solve(hankel.as_ref(), Matrix::from_fn(count, 1, |i, _| -weights[count + i]).as_ref());
    let ratios = schur::monic_roots(recurrence.col_as_slice(0))?;
    if !ratios.iter().all(|ratio| ratio.norm_sqr() < 1.0) {
        return None;
    }
    // Least squares makes up for the digits that the roots lose.
    let powers = Matrix::from_fn(2 * count, count, |n, l| ratios[l].powu(n as u32));
    let amplitudes =
        matrix::least_squares(powers.as_ref(), Matrix::from_fn(2 * count, 1, |n, _| weights[n]).as_ref());
    let term = |(l, ratio)| Term { amplitude: amplitudes[(l, 0)], ratio, sum: Complex::ZERO };
    amplitudes.is_all_finite().then(|| ratios.into_iter().enumerate().map(term).collect())
}

impl ExponentialSum {
    /// The lags that a fit with `terms` exponentials reads.
    pub fn lags(terms: usize) -> usize {
        FIRST_FITTED + 2 * terms
    }

    pub fn fit(kernel: &Kernel, terms: usize) -> Self {
        let size = |weights: &Vec<Complex>| max_norm(weights[1..].iter().copied().map(complex::abs));
        let floor = NEGLIGIBLE * max_norm(kernel.entries.iter().map(size));
        let entry = |weights: &Vec<Complex>| {
            let most = if size(weights) > floor { terms } else { 0 };
            (
                weights[1],
                (1..=most).rev().find_map(|count| pade(&weights[FIRST_FITTED..], count)).unwrap_or_default(),
            )
        };
        let zeros = vec![Complex::ZERO; kernel.channels];
        Self { entries: kernel.entries.iter().map(entry).collect(), previous: zeros.clone(), current: zeros }
    }

    /// The number of exponentials left in each entry that has any.
    pub fn terms(&self) -> impl Iterator<Item = usize> {
        self.entries.iter().map(|(_, terms)| terms.len()).filter(|count| *count > 0)
    }
}

impl Memory for ExponentialSum {
    fn history(&self) -> &[Complex] {
        &self.current
    }

    fn record(&mut self, input: &[Complex]) {
        for (total, row) in self.current.iter_mut().zip(self.entries.chunks_exact_mut(input.len())) {
            *total = Complex::ZERO;
            for ((nearest, terms), (x, previous)) in row.iter_mut().zip(input.iter().zip(&self.previous)) {
                *total += *nearest * x;
                for term in terms {
                    term.sum = term.sum * term.ratio + previous;
                    *total += term.amplitude * term.sum;
                }
            }
        }
        self.previous.copy_from_slice(input);
    }
}
