//! Dense complex matrices, on faer.

use faer::linalg::solvers::{DenseSolveCore, Solve, SolveLstsq};
use faer::{Accum, Par};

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
    a.partial_piv_lu().inverse()
}

pub fn multiply_into(target: faer::MatMut<Complex>, a: MatrixRef, b: MatrixRef) {
    faer::linalg::matmul::matmul(target, Accum::Replace, a, b, Complex::ONE, Par::Seq);
}

/// `target += factor · A B`.
pub fn add_product(target: &mut Matrix, factor: f64, a: MatrixRef, b: MatrixRef) {
    faer::linalg::matmul::matmul(target.as_mut(), Accum::Add, a, b, Complex::from(factor), Par::Seq);
}

/// `Aᴴ B`.
pub fn inner(a: MatrixRef, b: MatrixRef) -> Matrix {
    a.adjoint() * b
}

pub fn adjoint(a: MatrixRef) -> Matrix {
    a.adjoint().to_owned()
}

pub fn hermitian_part(a: MatrixRef) -> Matrix {
    Matrix::from_fn(a.nrows(), a.nrows(), |i, j| 0.5 * (a[(i, j)] + a[(j, i)].conj()))
}

/// The matrix as a real one, if it is.
pub fn real_part(a: MatrixRef) -> Option<faer::Mat<f64>> {
    let real = a.col_iter().all(|column| column.iter().all(|entry| entry.im == 0.0));
    real.then(|| faer::Mat::from_fn(a.nrows(), a.ncols(), |i, j| a[(i, j)].re))
}

/// Orthonormal columns with the same span.
pub fn orthonormal(a: MatrixRef) -> Matrix {
    if a.ncols() == 0 { a.to_owned() } else { a.qr().compute_thin_Q() }
}

/// The eigenvalues and right eigenvectors.
pub fn eigen(a: MatrixRef) -> Option<(Vec<Complex>, Matrix)> {
    let found = real_part(a)
        .map_or_else(|| a.eigen(), |real| real.eigen())
        .ok()
        .filter(|found| found.U().is_all_finite())?;
    Some((found.S().column_vector().iter().copied().collect(), found.U().to_owned()))
}

/// The largest real or imaginary part, or NaN if there is one.
pub fn largest(a: MatrixRef) -> f64 {
    crate::max_norm(a.col_iter().flat_map(|column| column.iter()).flat_map(|z| [z.re, z.im]))
}

/// Takes the span of orthonormal columns out of `block`, and returns the coefficients.
pub fn remove_span(block: &mut Matrix, basis: MatrixRef) -> Matrix {
    let parts = inner(basis, block.as_ref());
    add_product(block, -1.0, basis, parts.as_ref());
    parts
}

/// Makes `Vᵀ M V` the identity by Gram and Schmidt, which only equal eigenvalues need.
pub fn normalize_bilinear(vectors: &mut Matrix, mass: &Matrix) {
    let mut weighted = Matrix::zeros(vectors.nrows(), vectors.ncols());
    for j in 0..vectors.ncols() {
        let overlaps = product(weighted.subcols(0, j).transpose(), vectors.subcols(j, 1));
        let vector = vectors.subcols(j, 1) - product(vectors.subcols(0, j), overlaps.as_ref());
        let image = product(mass.as_ref(), vector.as_ref());
        let scale = crate::complex::sqrt(product(vector.transpose(), image.as_ref())[(0, 0)]).inv();
        (0..vectors.nrows()).for_each(|i| {
            (vectors[(i, j)], weighted[(i, j)]) = (vector[(i, 0)] * scale, image[(i, 0)] * scale)
        });
    }
}
