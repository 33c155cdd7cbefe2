//! The modes `ψₙ = λⁿ φ` of a periodic lead, `lower ψₙ₋₁ + diagonal ψₙ + upper ψₙ₊₁ = 0`.
//!
//! The pairs `(ψₙ, ψₙ₊₁)` solve a linear pencil `A v = λ B v`. Its Schur form is taken from `(A - σB)⁻¹ B`,
//! whose eigenvalues are `1/(λ - σ)`, so neither hopping block is ever inverted and either may be singular.
//! Modes are kept as invariant subspaces, so degenerate bands need no care.

use linalg::complex::{self, Complex};
use linalg::matrix::{self, Matrix};
use linalg::schur::Schur;

/// Values of `σ` to try. They avoid the real axis and the unit circle, where modes gather.
const SHIFTS: [Complex; 4] =
    [Complex::new(0.21, 0.37), Complex::new(-0.33, -0.24), Complex::new(-1.3, 1.9), Complex::new(0.9, -2.3)];
/// A shift this close to a mode would cost digits.
const MAX_AMPLIFICATION: f64 = 300.0;

/// The blocks of `H - E` in one row of cells. The index rises away from the device.
pub struct Recurrence {
    pub lower: Matrix,
    pub diagonal: Matrix,
    pub upper: Matrix,
}

impl Recurrence {
    /// `(A - σB)⁻¹ B`, from one solve with the quadratic at `σ`.
    fn inverted(&self, shift: Complex) -> Matrix {
        let size = self.diagonal.nrows();
        let scale = 1.0 / matrix::largest(self.diagonal.as_ref()).max(matrix::largest(self.upper.as_ref()));
        let inner = |i, j| (self.diagonal[(i, j)] + shift * self.upper[(i, j)]) * scale;
        let quadratic = Matrix::from_fn(size, size, |i, j| self.lower[(i, j)] * scale + shift * inner(i, j));
        let source = |i, j| if j < size { -inner(i, j) } else { -self.upper[(i, j - size)] * scale };
        let top = matrix::solve(quadratic.as_ref(), Matrix::from_fn(size, 2 * size, source).as_ref());
        let entry =
            |i, j| if i < size { top[(i, j)] } else { shift * top[(i - size, j)] + f64::from(i - size == j) };
        Matrix::from_fn(2 * size, 2 * size, entry)
    }

    /// The Schur form of the pencil, and each of its `|λ|`.
    fn spectrum(&self) -> Option<(Schur, Vec<f64>)> {
        let mut best: Option<(f64, Complex, Matrix)> = None;
        for shift in SHIFTS {
            let inverted = self.inverted(shift);
            let size = matrix::largest(inverted.as_ref());
            if size < best.as_ref().map_or(f64::INFINITY, |best| best.0) {
                best = Some((size, shift, inverted));
            }
            if size < MAX_AMPLIFICATION {
                break;
            }
        }
        let (_, shift, inverted) = best?;
        let schur = Schur::new(inverted.as_ref())?;
        let moduli =
            schur.eigenvalues().iter().map(|mu| complex::abs(shift * mu + 1.0) / complex::abs(*mu)).collect();
        Some((schur, moduli))
    }

    /// An orthonormal basis of the pairs `(ψₙ, ψₙ₊₁)` that decay. Off the spectrum they are half of all pairs.
    pub fn decaying_modes(&self) -> Option<Matrix> {
        let (size, (mut schur, moduli)) = (self.diagonal.nrows(), self.spectrum()?);
        let mut order: Vec<usize> = (0..2 * size).collect();
        order.sort_by(|a, b| moduli[*a].total_cmp(&moduli[*b]));
        order[..size].sort_unstable();
        schur.promote(&order[..size]);
        Some(schur.basis().subcols(0, size).to_owned())
    }

    /// The `X` with `ψₙ₊₁ = X ψₙ` for every decaying solution.
    pub fn decaying_transfer(&self) -> Option<Matrix> {
        let modes = self.decaying_modes()?;
        let (here, next) = modes.as_ref().split_at_row(modes.ncols());
        Some(matrix::solve(here.transpose(), next.transpose()).transpose().to_owned())
    }
}
