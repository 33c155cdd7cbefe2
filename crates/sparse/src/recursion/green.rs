//! The block-tridiagonal part of `G = A⁻¹`, and of `X = A⁻¹ W B⁻¹` for any `W` that is block tridiagonal too.
//!
//! `X` is the corner of the inverse of `[[A, -W], [0, B]]`, so its sweeps are the first variation of those for `G`.
//! With `A` and `B` at two energies it is the AC Green function (Philip and Gilbert, eqs. 25 to 32, which leave out
//! the terms in `Wₙ,ₙ₊₁` and `Wₙ₊₁,ₙ`).

use std::cmp::Ordering;

use linalg::Complex;
use linalg::matrix::{self, Matrix};

use super::{Recursion, Slices};

/// The blocks `(n, n)`, `(n, n+1)` and `(n+1, n)`.
struct Band {
    diagonal: Vec<Matrix>,
    upper: Vec<Matrix>,
    lower: Vec<Matrix>,
}

impl Band {
    fn around(diagonal: Vec<Matrix>) -> Self {
        let [upper, lower] = [(); 2].map(|()| vec![Matrix::new(); diagonal.len().saturating_sub(1)]);
        Self { diagonal, upper, lower }
    }

    fn entries(&self, slices: &Slices, places: &[[u32; 2]]) -> Vec<Complex> {
        let entry = |&[row, column]: &[u32; 2]| {
            let ([n, i], [m, j]) = (slices.place(row), slices.place(column));
            match n.cmp(&m) {
                Ordering::Equal => self.diagonal[n][(i, j)],
                Ordering::Less => self.upper[n][(i, j)],
                Ordering::Greater => self.lower[m][(i, j)],
            }
        };
        places.iter().map(entry).collect()
    }
}

/// `start - Σ a b`.
fn less<const TERMS: usize>(start: Option<Matrix>, terms: [[&Matrix; 2]; TERMS]) -> Matrix {
    let mut sum = start.unwrap_or_else(|| Matrix::zeros(terms[0][0].nrows(), terms[0][1].ncols()));
    terms.iter().for_each(|[a, b]| matrix::add_product(&mut sum, -1.0, a.as_ref(), b.as_ref()));
    sum
}

pub struct Green<'a> {
    pub recursion: Recursion<'a>,
    transfers: Vec<[Matrix; 2]>,
    band: Band,
}

impl<'a> Green<'a> {
    pub fn new(recursion: Recursion<'a>) -> Self {
        let mut band = Band::around(recursion.partial.clone());
        let transfers: Vec<[Matrix; 2]> = (0..band.upper.len()).map(|n| recursion.transfers(n)).collect();
        for (n, [out, home]) in transfers.iter().enumerate().rev() {
            band.upper[n] = less(None, [[out, &band.diagonal[n + 1]]]);
            band.lower[n] = less(None, [[&band.diagonal[n + 1], home]]);
            matrix::add_product(&mut band.diagonal[n], -1.0, out.as_ref(), band.lower[n].as_ref());
        }
        Self { recursion, transfers, band }
    }

    /// `places` must lie within the pattern of `A`, or its mirror image.
    pub fn entries(&self, places: &[[u32; 2]]) -> Vec<Complex> {
        self.band.entries(self.recursion.slices, places)
    }

    /// `self · W · right` at the `places` of `W`.
    pub fn perturbed(&self, places: &[[u32; 2]], values: &[Complex], right: &Self) -> Vec<Complex> {
        let (a, b, slices) = (&self.recursion, &right.recursion, self.recursion.slices);
        let (blocks, [back, onward]) = slices.distribute(places, values);
        // Forward: the variation of each gₙ, and of its two transfers.
        let (mut band, mut varied) = (Band::around(blocks), Vec::<[Matrix; 2]>::new());
        for (n, block) in band.diagonal.iter_mut().enumerate() {
            if let Some([out, _]) = varied.last() {
                a.back[n].add_times(block, 1.0, out.as_ref());
                back[n].add_times(block, -1.0, right.transfers[n - 1][0].as_ref());
            }
            let half = matrix::product(a.partial[n].as_ref(), block.as_ref());
            matrix::multiply_into(block.as_mut(), half.as_ref(), b.partial[n].as_ref());
            if n + 1 < a.partial.len() {
                let (mut out, mut home) = (b.onward[n].after(block), a.back[n + 1].times(block.as_ref()));
                onward[n].add_after(&mut out, -1.0, &a.partial[n]);
                back[n + 1].add_times(&mut home, -1.0, b.partial[n].as_ref());
                varied.push([out, home]);
            }
        }
        for (n, [varied_out, varied_home]) in varied.iter().enumerate().rev() {
            let (out, home, next) = (&self.transfers[n][0], &right.transfers[n][1], &band.diagonal[n + 1]);
            band.upper[n] = less(None, [[out, next], [varied_out, &right.band.diagonal[n + 1]]]);
            band.lower[n] = less(None, [[&self.band.diagonal[n + 1], varied_home], [next, home]]);
            let own = std::mem::replace(&mut band.diagonal[n], Matrix::new());
            band.diagonal[n] = less(Some(own), [[out, &band.lower[n]], [varied_out, &right.band.lower[n]]]);
        }
        band.entries(slices, places)
    }
}
