//! Chosen entries of `A⁻¹`, `B⁻¹` and `X = A⁻¹ W B⁻¹` within the three block diagonals, for any `W` on those entries.
//!
//! `X` is the corner of the inverse of `[[A, -W], [0, B]]`, so its sweeps are the first variation of those for an
//! inverse. With `A` and `B` at two energies it is the AC Green function (Philip and Gilbert, eqs. 25 to 32, which leave
//! out the terms in `Wₙ,ₙ₊₁` and `Wₙ₊₁,ₙ`). Only one block for each slice and `W` is kept between the sweeps.

use std::cmp::Ordering;

use linalg::Complex;
use linalg::matrix::{self, Matrix};

use super::{Coupling, Recursion, Slices};

/// The blocks `(n, n)`, `(n, n+1)` and `(n+1, n)` of a slice.
const OWN: usize = 0;
const UPPER: usize = 1;
const LOWER: usize = 2;

/// Places in a matrix, sorted into blocks. Each is its number, and its row and column in the block.
pub struct Band {
    count: usize,
    blocks: Vec<[Vec<[u32; 3]>; 3]>,
}

/// At the band's places.
pub struct Products {
    pub left: Vec<Complex>,
    pub right: Vec<Complex>,
    /// For each `W`.
    pub perturbed: Vec<Vec<Complex>>,
}

/// `start - Σ a b`.
fn less<const TERMS: usize>(start: Option<Matrix>, terms: [[&Matrix; 2]; TERMS]) -> Matrix {
    let mut sum = start.unwrap_or_else(|| Matrix::zeros(terms[0][0].nrows(), terms[0][1].ncols()));
    terms.iter().for_each(|[a, b]| matrix::add_product(&mut sum, -1.0, a.as_ref(), b.as_ref()));
    sum
}

impl Band {
    /// `places` must join only neighbouring slices.
    pub fn new(slices: &Slices, places: &[[u32; 2]]) -> Self {
        let mut blocks: Vec<[Vec<[u32; 3]>; 3]> = vec![Default::default(); slices.members.len()];
        for (&[row, column], number) in places.iter().zip(0..) {
            let ([n, i], [m, j]) = (slices.place(row), slices.place(column));
            let which = match n.cmp(&m) {
                Ordering::Equal => OWN,
                Ordering::Less => UPPER,
                Ordering::Greater => LOWER,
            };
            blocks[n.min(m)][which].push([number, i as u32, j as u32]);
        }
        Self { count: places.len(), blocks }
    }

    fn places(&self, n: usize, which: usize) -> impl Iterator<Item = (usize, (usize, usize))> {
        self.blocks[n][which].iter().map(|&[number, i, j]| (number as usize, (i as usize, j as usize)))
    }

    fn coupling(&self, n: usize, which: usize, [rows, columns]: [usize; 2], values: &[Complex]) -> Coupling {
        let mut coupling = Coupling::new(rows, columns);
        for (number, (i, j)) in self.places(n, which).filter(|place| values[place.0] != Complex::ZERO) {
            coupling.add(i, j, values[number]);
        }
        coupling
    }

    /// Reads a slice's blocks, or the first of them, into a matrix's entries.
    fn read(&self, n: usize, blocks: &[&Matrix], entries: &mut [Complex]) {
        for (which, block) in blocks.iter().enumerate() {
            self.places(n, which).for_each(|(number, place)| entries[number] = block[place]);
        }
    }

    /// From the variation of `gₙ`, that of `gₙ Aₙ,ₙ₊₁`.
    fn varied_out(&self, n: usize, [a, b]: [&Recursion; 2], w: &[Complex], varied: &Matrix) -> Matrix {
        let mut out = b.onward[n].after(varied);
        self.coupling(n, UPPER, [out.nrows(), out.ncols()], w).add_after(&mut out, -1.0, &a.partial[n]);
        out
    }

    /// For each `W`, the variation of each `gₙ`.
    fn forward(&self, [a, b]: [&Recursion; 2], perturbations: &[Vec<Complex>]) -> Vec<Vec<Matrix>> {
        let mut varied: Vec<Vec<Matrix>> = vec![Vec::new(); perturbations.len()];
        for (n, partial) in a.partial.iter().enumerate() {
            let (width, before) =
                (partial.nrows(), (n > 0).then(|| b.onward[n - 1].after(&b.partial[n - 1])));
            for (w, varied) in perturbations.iter().zip(&mut varied) {
                let mut block = Matrix::zeros(width, width);
                self.places(n, OWN).for_each(|(number, place)| block[place] += w[number]);
                if let Some(out) = &before {
                    a.back[n].add_times(
                        &mut block,
                        1.0,
                        self.varied_out(n - 1, [a, b], w, &varied[n - 1]).as_ref(),
                    );
                    self.coupling(n - 1, LOWER, [width, out.nrows()], w).add_times(
                        &mut block,
                        -1.0,
                        out.as_ref(),
                    );
                }
                let half = matrix::product(partial.as_ref(), block.as_ref());
                matrix::multiply_into(block.as_mut(), half.as_ref(), b.partial[n].as_ref());
                varied.push(block);
            }
        }
        varied
    }

    pub fn products(&self, sides: [&Recursion; 2], perturbations: &[Vec<Complex>]) -> Products {
        let ([a, b], mut varied) = (sides, self.forward(sides, perturbations));
        let zeros = || vec![Complex::ZERO; self.count];
        let (mut steady, mut perturbed) = ([zeros(), zeros()], Vec::new());
        let last = self.blocks.len() - 1;
        // The diagonal blocks of the slice after the one in hand.
        let (mut after, mut varied_after) = (sides.map(|side| side.partial[last].clone()), Vec::new());
        after.iter().zip(&mut steady).for_each(|(block, entries)| self.read(last, &[block], entries));
        for block in varied.iter_mut().filter_map(Vec::pop) {
            let mut entries = zeros();
            self.read(last, &[&block], &mut entries);
            perturbed.push(entries);
            varied_after.push(block);
        }
        for n in (0..last).rev() {
            let transfers = sides.map(|side| side.transfers(n));
            let [(left, _), (right, right_lower)] = [0, 1].map(|side| {
                let ([out, home], next) = (&transfers[side], &after[side]);
                let (upper, lower) = (less(None, [[out, next]]), less(None, [[next, home]]));
                let own = less(Some(sides[side].partial[n].clone()), [[out, &lower]]);
                self.read(n, &[&own, &upper, &lower], &mut steady[side]);
                (own, lower)
            });
            let (out, home) = (&transfers[0][0], &transfers[1][1]);
            for (column, own) in varied.iter_mut().filter_map(Vec::pop).enumerate() {
                let (w, next) = (&perturbations[column], &varied_after[column]);
                let (varied_out, mut varied_home) =
                    (self.varied_out(n, sides, w, &own), a.back[n + 1].times(own.as_ref()));
                let coupling = self.coupling(n, LOWER, [home.nrows(), home.ncols()], w);
                coupling.add_times(&mut varied_home, -1.0, b.partial[n].as_ref());
                let upper = less(None, [[out, next], [&varied_out, &after[1]]]);
                let lower = less(None, [[&after[0], &varied_home], [next, home]]);
                let own = less(Some(own), [[out, &lower], [&varied_out, &right_lower]]);
                self.read(n, &[&own, &upper, &lower], &mut perturbed[column]);
                varied_after[column] = own;
            }
            after = [left, right];
        }
        let [left, right] = steady;
        Products { left, right, perturbed }
    }
}
