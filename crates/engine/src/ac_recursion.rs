//! The AC recursion on its own, so that benchmarks can set it beside dense algebra.

use job::{ComplexArray, Context, Result};
use lattice::split;
use linalg::Complex;
use linalg::complex::phase;
use serde::Deserialize;
use sparse::recursion::{Green, Recursion, Slices};
use sparse::{Pattern, Symmetry};
use ts_rs::TS;

/// A chain of full blocks. `H` and `W` have `exp(i (pr + qc + rc/7))/width` at row `r` and column `c`, each with its own
/// `p` and `q`; `H` is made Hermitian from its upper half.
#[derive(Debug, Deserialize, TS)]
#[ts(rename = "AcRecursionRequest")]
pub struct Request {
    pub blocks: u32,
    pub width: u32,
    /// `E + ω` and `E`.
    pub energies: [[f64; 2]; 2],
}

/// For each row of `G(E+ω) W G(E)ᴴ`, the sum of its entries within the three block diagonals.
pub fn run(context: &Context, &Request { blocks, width, energies }: &Request) -> Result<ComplexArray> {
    let size = blocks * width;
    let columns = |row: u32| (row / width).saturating_sub(1) * width..size.min((row / width + 2) * width);
    let places: Vec<[u32; 2]> = (0..size).flat_map(|row| columns(row).map(move |c| [row, c])).collect();
    let entry = |[row, column]: [u32; 2], p: f64, q: f64| {
        let [r, c] = [row, column].map(f64::from);
        phase((p * r + q * c + r * c / 7.0) % std::f64::consts::TAU) / f64::from(width)
    };
    let hamiltonian =
        places.iter().map(|&[row, column]| match entry([row.min(column), row.max(column)], 0.3, 1.1) {
            value if row == column => value.re.into(),
            value if row < column => value,
            value => value.conj(),
        });
    let hamiltonian: Vec<Complex> = hamiltonian.collect();
    let perturbation: Vec<Complex> = places.iter().map(|place| entry(*place, 0.9, 0.2)).collect();
    let pattern = Pattern { size: size as usize, symmetry: Symmetry::General, places };
    let slices = Slices::by_distance(&pattern, &[(0..width).collect()]);
    let [upper, lower] = energies.map(|[re, im]| {
        let shifted =
            |([row, column], h): (&[u32; 2], &Complex)| Complex::new(re, im) * f64::from(row == column) - h;
        let values: Vec<Complex> = pattern.places.iter().zip(&hamiltonian).map(shifted).collect();
        Recursion::new(context, &slices, &pattern, &values)
    });
    let entries = Green::new(upper?).perturbed(&pattern.places, &perturbation, &Green::new(lower?.adjoint()));
    let mut sums = vec![Complex::ZERO; pattern.size];
    pattern.places.iter().zip(entries).for_each(|([row, _], entry)| sums[*row as usize] += entry);
    Ok(split(sums))
}
