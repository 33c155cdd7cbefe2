//! Eigenvalues and singular values of dense matrices. A real matrix keeps real vectors, and costs less.

use faer::{Mat, Side};

use crate::matrix::{self, Matrix, MatrixRef};
use crate::schur::Schur;
use crate::{COMPACT, jacobi};

/// Below this size our Schur form has less overhead.
const SMALL: usize = 6;

/// The eigenvalues of a Hermitian matrix, rising; NaN if it is not finite.
pub fn eigenvalues(a: MatrixRef) -> Vec<f64> {
    let found = match (COMPACT || a.nrows() < SMALL, matrix::real_part(a)) {
        (true, _) => Schur::new(a).map(|schur| schur.eigenvalues().iter().map(|value| value.re).collect()),
        (false, Some(real)) => real.self_adjoint_eigenvalues(Side::Lower).ok(),
        (false, None) => a.self_adjoint_eigenvalues(Side::Lower).ok(),
    };
    let mut values = found.unwrap_or_else(|| vec![f64::NAN; a.nrows()]);
    values.sort_by(f64::total_cmp);
    values
}

fn widened(real: faer::MatRef<f64>) -> Matrix {
    Mat::from_fn(real.nrows(), real.ncols(), |i, j| real[(i, j)].into())
}

/// The eigenvalues of a Hermitian matrix, rising, and its eigenvectors.
pub fn eigen(a: MatrixRef) -> Option<(Vec<f64>, Matrix)> {
    match matrix::real_part(a) {
        _ if COMPACT => jacobi::eigen(a),
        Some(real) => real
            .self_adjoint_eigen(Side::Lower)
            .ok()
            .map(|found| (found.S().column_vector().iter().copied().collect(), widened(found.U()))),
        None => a.self_adjoint_eigen(Side::Lower).ok().map(|found| {
            (found.S().column_vector().iter().map(|value| value.re).collect(), found.U().to_owned())
        }),
    }
}

/// `N^(-1/2)` for the Hermitian part of `N`, if that is positive definite.
pub fn inverse_root(a: MatrixRef) -> Option<Matrix> {
    let (values, vectors) = eigen(matrix::hermitian_part(a).as_ref())
        .filter(|(values, _)| values.iter().all(|value| *value > 0.0))?;
    let scaled = Matrix::from_fn(a.nrows(), a.nrows(), |i, j| vectors[(i, j)] / values[j].sqrt());
    Some(matrix::product(scaled.as_ref(), matrix::adjoint(vectors.as_ref()).as_ref()))
}

/// `A` and `B` of equal weight and least width with `A Bᴴ = a`, leaving out singular values up to `negligible`.
pub fn low_rank(a: MatrixRef, negligible: f64) -> Option<[Matrix; 2]> {
    let (values, left, right): (Vec<f64>, Matrix, Matrix) = match matrix::real_part(a) {
        _ if COMPACT => jacobi::singular(a)?,
        Some(real) => real.thin_svd().ok().map(|svd| {
            (svd.S().column_vector().iter().copied().collect(), widened(svd.U()), widened(svd.V()))
        })?,
        None => a.thin_svd().ok().map(|svd| {
            (
                svd.S().column_vector().iter().map(|value| value.re).collect(),
                svd.U().to_owned(),
                svd.V().to_owned(),
            )
        })?,
    };
    let rank = values.iter().take_while(|value| **value > negligible).count();
    Some(
        [left, right]
            .map(|vectors| Matrix::from_fn(vectors.nrows(), rank, |i, j| vectors[(i, j)] * values[j].sqrt())),
    )
}
