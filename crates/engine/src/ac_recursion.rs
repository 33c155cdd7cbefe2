//! The AC recursion on its own, so that benchmarks can set it beside dense algebra.

use job::{ComplexArray, Context, Result};
use lattice::split;
use linalg::Complex;
use linalg::complex::phase;
use serde::Deserialize;
use sparse::recursion::{Band, Recursion, Slices};
use sparse::{Pattern, Symmetry};
use ts_rs::TS;

/// The entries are drawn from this many roots of unity.
const ROOTS: u32 = 101;

/// A chain of full blocks. At row `r` and column `c`, `H` and `W` have root number `pr + qc + rc` over the width, each
/// with its own `p` and `q`. `H` is made Hermitian from its upper half.
#[derive(Debug, Deserialize, TS)]
#[ts(rename = "AcRecursionRequest")]
pub struct Request {
    pub blocks: u32,
    pub width: u32,
    pub energies: Vec<f64>,
    pub frequency: f64,
    pub broadening: f64,
}

/// For each row of `G(E+ω) W G(E)ᴴ`, the sum of its entries within the three block diagonals, over all energies.
pub fn run(context: &Context, request: &Request) -> Result<ComplexArray> {
    let (width, size) = (request.width, request.blocks * request.width);
    let root = |n: u32| phase(std::f64::consts::TAU * f64::from(n) / f64::from(ROOTS)) / f64::from(width);
    let roots: Vec<Complex> = (0..ROOTS).map(root).collect();
    let entry = |r: u32, c: u32, [p, q]: [u32; 2]| roots[((p * r + (q + r % ROOTS) * c) % ROOTS) as usize];
    let most = (3 * width * size) as usize;
    let (mut places, mut hamiltonian, mut perturbation) =
        (Vec::with_capacity(most), Vec::with_capacity(most), Vec::with_capacity(most));
    for row in 0..size {
        for column in (row / width).saturating_sub(1) * width..size.min((row / width + 2) * width) {
            let upper = entry(row.min(column), row.max(column), [5, 18]);
            places.push([row, column]);
            hamiltonian.push(Complex::new(upper.re, upper.im * f64::from(column.cmp(&row) as i8)));
            perturbation.push(entry(row, column, [14, 3]));
        }
    }
    let pattern = Pattern { size: size as usize, symmetry: Symmetry::General, places };
    let (slices, mut sums) =
        (Slices::by_distance(&pattern, &[(0..width).collect()]), vec![Complex::ZERO; pattern.size]);
    let at = |energy: f64| {
        let shifted = |([row, column], h): (&[u32; 2], &Complex)| {
            Complex::new(energy, request.broadening) * f64::from(row == column) - *h
        };
        let values: Vec<Complex> = pattern.places.iter().zip(&hamiltonian).map(shifted).collect();
        Recursion::new(context, &slices, &pattern, &values)
    };
    let (band, perturbations) = (Band::new(&slices, &pattern.places), [perturbation]);
    for energy in &request.energies {
        let found =
            band.products([&at(energy + request.frequency)?, &at(*energy)?.adjoint()], &perturbations);
        pattern
            .places
            .iter()
            .zip(&found.perturbed[0])
            .for_each(|([row, _], entry)| sums[*row as usize] += *entry);
    }
    Ok(split(sums))
}
