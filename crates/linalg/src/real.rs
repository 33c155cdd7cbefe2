//! Small real matrices, on faer.

use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::{Par, Side};

pub type Real = faer::Mat<f64>;

/// A positive definite `S = L Lᵀ`, ready for many problems `A x = λ S x`.
pub enum Metric {
    /// `1 / Lᵢᵢ`.
    Diagonal(Vec<f64>),
    Full(Real),
}

impl Metric {
    pub fn new(metric: &Real) -> Option<Self> {
        let size = metric.nrows();
        if (0..size).all(|j| metric.col_as_slice(j)[j + 1..].iter().all(|entry| *entry == 0.0)) {
            return Some(Self::Diagonal((0..size).map(|i| 1.0 / metric[(i, i)].sqrt()).collect()));
        }
        Some(Self::Full(metric.llt(Side::Lower).ok()?.L().to_owned()))
    }

    /// `L⁻¹ A L⁻ᵀ`, for a symmetric `A`.
    pub fn reduce(&self, mut a: Real) -> Real {
        match self {
            Self::Diagonal(scales) => {
                Real::from_fn(a.nrows(), a.nrows(), |i, j| a[(i, j)] * scales[i] * scales[j])
            }
            Self::Full(lower) => {
                solve_lower_triangular_in_place(lower.as_ref(), a.as_mut(), Par::Seq);
                solve_lower_triangular_in_place(lower.as_ref(), a.as_mut().transpose_mut(), Par::Seq);
                a
            }
        }
    }

    /// `L⁻ᵀ Y`.
    pub fn restore(&self, mut vectors: Real) -> Real {
        match self {
            Self::Diagonal(scales) => {
                Real::from_fn(vectors.nrows(), vectors.ncols(), |i, j| vectors[(i, j)] * scales[i])
            }
            Self::Full(lower) => {
                solve_upper_triangular_in_place(lower.transpose(), vectors.as_mut(), Par::Seq);
                vectors
            }
        }
    }

    /// Every `λ`, rising, and the first `count` vectors, with `xᵀ S x = 1`.
    pub fn eigen(&self, a: Real, count: usize) -> Option<(Vec<f64>, Real)> {
        let reduced = self.reduce(a);
        if count == 0 {
            return Some((reduced.self_adjoint_eigenvalues(Side::Lower).ok()?, Real::new()));
        }
        let found = reduced.self_adjoint_eigen(Side::Lower).ok()?;
        let vectors = self.restore(found.U().subcols(0, count).to_owned());
        Some((found.S().column_vector().iter().copied().collect(), vectors))
    }
}

/// `Xᵀ A X`.
pub fn projected(a: &Real, basis: &Real) -> Real {
    basis.transpose() * (a * basis)
}
