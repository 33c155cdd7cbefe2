//! Dense complex matrices, on faer.

use faer::linalg::solvers::{Solve, SolveLstsq};

use crate::Complex;

pub type Matrix = faer::Mat<Complex>;
pub type MatrixRef<'a> = faer::MatRef<'a, Complex>;

/// `A⁻¹ B`. A singular matrix leaves values that are huge or not finite.
pub fn solve(a: MatrixRef, b: MatrixRef) -> Matrix {
    a.partial_piv_lu().solve(b)
}

/// The `X` that minimises `‖A X - B‖`.
pub fn least_squares(a: MatrixRef, b: MatrixRef) -> Matrix {
    a.qr().solve_lstsq(b)
}

pub fn product(a: MatrixRef, b: MatrixRef) -> Matrix {
    a * b
}

pub fn inverse(a: MatrixRef) -> Matrix {
    solve(a, Matrix::identity(a.nrows(), a.nrows()).as_ref())
}

/// The largest real or imaginary part, or NaN if there is one.
pub fn largest(a: MatrixRef) -> f64 {
    crate::max_norm(a.col_iter().flat_map(|column| column.iter()).flat_map(|z| [z.re, z.im]))
}
