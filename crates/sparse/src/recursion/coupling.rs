//! The block between two slices: a list of entries, until so many are filled that a dense product is faster.

use linalg::Complex;
use linalg::matrix::{self, Matrix, MatrixRef};

/// A block is dense from one entry in this many, but not with fewer entries than that in all.
const SPARSITY: usize = 5;
const FEWEST: usize = 16;

pub struct Coupling {
    rows: usize,
    columns: usize,
    entries: Vec<(usize, usize, Complex)>,
    dense: Option<Matrix>,
}

impl Coupling {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: Vec::new(), dense: None }
    }

    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: Complex) {
        if let Some(dense) = &mut self.dense {
            dense[(row, column)] += value;
            return;
        }
        self.entries.push((row, column, value));
        if self.entries.len() >= FEWEST.max(self.rows * self.columns / SPARSITY) {
            let dense = self.dense.insert(Matrix::zeros(self.rows, self.columns));
            std::mem::take(&mut self.entries).into_iter().for_each(|(i, j, value)| dense[(i, j)] += value);
        }
    }

    /// `sum += sign · C X`.
    pub fn add_times(&self, sum: &mut Matrix, sign: f64, other: MatrixRef) {
        if let Some(dense) = &self.dense {
            return matrix::add_product(sum, sign, dense.as_ref(), other);
        }
        for j in 0..other.ncols() {
            let target = sum.col_as_slice_mut(j);
            self.entries
                .iter()
                .for_each(|&(row, column, value)| target[row] += value * sign * other[(column, j)]);
        }
    }

    /// `sum += sign · X C`.
    pub fn add_after(&self, sum: &mut Matrix, sign: f64, other: &Matrix) {
        if let Some(dense) = &self.dense {
            return matrix::add_product(sum, sign, other.as_ref(), dense.as_ref());
        }
        for &(row, column, value) in &self.entries {
            let (target, value) = (sum.col_as_slice_mut(column), value * sign);
            target.iter_mut().zip(other.col_as_slice(row)).for_each(|(sum, x)| *sum += *x * value);
        }
    }

    /// `C X`.
    pub fn times(&self, other: MatrixRef) -> Matrix {
        let mut product = Matrix::zeros(self.rows, other.ncols());
        self.add_times(&mut product, 1.0, other);
        product
    }

    /// `X C`.
    pub fn after(&self, other: &Matrix) -> Matrix {
        let mut product = Matrix::zeros(other.nrows(), self.columns);
        self.add_after(&mut product, 1.0, other);
        product
    }

    pub fn adjoint(&self) -> Self {
        Self {
            rows: self.columns,
            columns: self.rows,
            entries: self.entries.iter().map(|(row, column, value)| (*column, *row, value.conj())).collect(),
            dense: self.dense.as_ref().map(|dense| matrix::adjoint(dense.as_ref())),
        }
    }
}
