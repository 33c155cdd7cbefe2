//! The content of a solution's highest degrees, which shows where its error is and how fast that falls.

use linalg::Complex;

use super::reference::{Reference, SHELLS};
use super::space::Space;
use crate::products::Exterior;
use crate::system::{add_product, largest};

/// The last coefficients along the rays, and of the Fourier series, over all right sides.
pub fn tails(exterior: &Exterior, solutions: &[Complex], count: usize) -> [f64; 2] {
    let harmonics =
        exterior.harmonics.rchunks(4.max(exterior.harmonics.len() / 16)).next().unwrap_or_default();
    [&exterior.tails, harmonics].map(|unknowns| largest(unknowns, solutions, count))
}

/// What a solution shows of a discretisation, the worst of all right sides.
pub struct Content {
    /// For each cell, the root mean square of each of its highest degrees.
    shells: Vec<[f64; SHELLS]>,
    /// The last coefficients along the rays, and of the Fourier series.
    pub tails: [f64; 2],
}

impl Content {
    pub fn new(space: &Space) -> Self {
        Self { shells: vec![[0.0; SHELLS]; space.orders.len()], tails: [0.0; 2] }
    }

    /// Takes in solutions, each with the size that is its unit.
    pub fn add(&mut self, space: &Space, exterior: &Exterior, solutions: &[(&[Complex], f64)]) {
        let count = solutions.len();
        let block: Vec<Complex> = (0..exterior.size)
            .flat_map(|n| solutions.iter().map(move |(values, unit)| values[n] / unit))
            .collect();
        for (cell, shells) in self.shells.iter_mut().enumerate().filter(|_| count > 0) {
            let reference = Reference::of(space.shape(cell), space.orders[cell]);
            let (mut top, mut squares) =
                (vec![Complex::ZERO; reference.shells.len() * count], vec![[0.0; SHELLS]; count]);
            add_product(&mut top, 1.0, reference.top.as_ref(), &space.local(cell, &block, count));
            for (shell, row) in reference.shells.iter().zip(top.chunks_exact(count)) {
                squares.iter_mut().zip(row).for_each(|(squares, value)| squares[*shell] += value.norm_sqr());
            }
            *shells = std::array::from_fn(|shell| {
                squares.iter().fold(shells[shell], |size, squares| size.max(squares[shell].sqrt()))
            });
        }
        self.tails
            .iter_mut()
            .zip(tails(exterior, &block, count))
            .for_each(|(tail, found)| *tail = tail.max(found));
    }

    /// The estimated error of a cell, and the factor by which one more order lowers it.
    pub fn error(&self, cell: usize, order: usize) -> (f64, f64) {
        let [first, second, third, fourth] = self.shells[cell];
        let rate = match order {
            ..=2 => 0.3,
            3 | 4 => first / second,
            _ => ((first * first + second * second) / (third * third + fourth * fourth)).sqrt().sqrt(),
        };
        let rate = if rate.is_nan() { 0.05 } else { rate.clamp(0.05, 0.85) };
        let size = if order <= 3 { first * rate } else { (first * rate).max(second * rate * rate) };
        (if size < 1e-16 { 0.0 } else { size }, rate)
    }
}
