//! The modes `ψₙ = λⁿ φ` of a periodic lead, `lower ψₙ₋₁ + diagonal ψₙ + upper ψₙ₊₁ = 0`.
//!
//! A mode is known by what crosses the cut before a cell: `α`, which the cell before sends forward, and `β`, which
//! this cell sends back. The pairs `x = (α, β)` solve a linear pencil. It is shifted and inverted, which gives the
//! eigenvalues `μ = 1/(λ - σ)` from one solve within a cell, so either hopping block may be singular.
//! Modes are kept as invariant subspaces, so degenerate bands need no care.

use std::cell::OnceCell;

use linalg::complex::{self, Complex};
use linalg::matrix::{self, Matrix, MatrixRef};
use linalg::schur::Schur;

/// Values of `σ` to try, each with the size of `μ` from which it would cost too many digits. Real ones keep a
/// real pencil real, and are tried only on large ones. The others avoid the axis and the circle, where modes gather.
const REAL_SHIFTS: [(Complex, f64); 3] =
    [(Complex::new(0.83, 0.0), 2e3), (Complex::new(-0.79, 0.0), 2e3), (Complex::new(0.57, 0.0), 2e3)];
const SHIFTS: [(Complex, f64); 4] = [
    (Complex::new(0.21, 0.37), 300.0),
    (Complex::new(-0.33, -0.24), 300.0),
    (Complex::new(-1.3, 1.9), 300.0),
    (Complex::new(0.9, -2.3), 300.0),
];
/// From this size on, eigenvectors are tried before the slower Schur form.
const LARGE: usize = 32;

/// A hopping block as the product `into · from`, whose inner size is its rank or more.
pub struct Hop {
    pub into: Matrix,
    pub from: Matrix,
}

impl Hop {
    pub fn full(block: Matrix) -> Self {
        Self { from: Matrix::identity(block.ncols(), block.ncols()), into: block }
    }

    pub fn block(&self) -> Matrix {
        matrix::product(self.into.as_ref(), self.from.as_ref())
    }
}

/// The blocks of `H - E` in one row of cells. The index rises away from the device.
pub struct Recurrence<'a> {
    pub lower: &'a Hop,
    pub diagonal: Matrix,
    pub upper: &'a Hop,
}

pub struct Modes {
    shift: Complex,
    inverted: Matrix,
    /// Takes `x` to its wave in the cell, times `μ`.
    pub cell: Matrix,
    /// The `μ`, with their eigenvectors if those were sought.
    eigenvalues: Vec<Complex>,
    vectors: Option<Matrix>,
    schur: OnceCell<Option<Schur>>,
}

impl Recurrence<'_> {
    /// The inverted pencil, and the map to the cell.
    fn inverted(&self, [lower, upper]: &[Matrix; 2], shift: Complex) -> (Matrix, Matrix) {
        let (size, rank, inverse) = (self.diagonal.nrows(), self.lower.into.ncols(), shift.inv());
        let scale = 1.0 / matrix::largest(self.diagonal.as_ref()).max(matrix::largest(upper.as_ref()));
        let quadratic = Matrix::from_fn(size, size, |i, j| {
            (lower[(i, j)] * inverse + self.diagonal[(i, j)] + upper[(i, j)] * shift) * scale
        });
        let source = |i, j| {
            if j < rank {
                self.lower.into[(i, j)] * inverse * scale
            } else {
                -self.upper.into[(i, j - rank)] * scale
            }
        };
        let cell = matrix::solve(quadratic.as_ref(), Matrix::from_fn(size, 2 * rank, source).as_ref());
        let [forward, back] =
            [self.lower, self.upper].map(|hop| matrix::product(hop.from.as_ref(), cell.as_ref()));
        let entry = |i, j| {
            if i < rank { (forward[(i, j)] - f64::from(i == j)) * inverse } else { back[(i - rank, j)] }
        };
        (Matrix::from_fn(2 * rank, 2 * rank, entry), cell)
    }

    /// `None` on a flat band, where every `λ` is a mode.
    pub fn modes(&self) -> Option<Modes> {
        let (blocks, large) =
            ([self.lower.block(), self.upper.block()], 2 * self.lower.into.ncols() >= LARGE);
        let real = large
            && [&self.diagonal, &blocks[0]].iter().all(|block| matrix::real_part(block.as_ref()).is_some());
        let mut best: Option<(f64, Complex, (Matrix, Matrix))> = None;
        for (shift, limit) in REAL_SHIFTS.into_iter().filter(|_| real).chain(SHIFTS) {
            let found = self.inverted(&blocks, shift);
            let size = matrix::largest(found.0.as_ref());
            if size < best.as_ref().map_or(f64::INFINITY, |best| best.0) {
                best = Some((size, shift, found));
            }
            if size < limit {
                break;
            }
        }
        let (_, shift, (inverted, cell)) = best?;
        let mut modes =
            Modes { shift, inverted, cell, eigenvalues: Vec::new(), vectors: None, schur: OnceCell::new() };
        match (large && !linalg::COMPACT).then(|| matrix::eigen(modes.inverted.as_ref())).flatten() {
            Some((values, vectors)) => (modes.eigenvalues, modes.vectors) = (values, Some(vectors)),
            None => modes.eigenvalues = modes.schur()?.eigenvalues(),
        }
        Some(modes)
    }

    /// The `X` with `β = X α` for every decaying solution; with full hops, `ψₙ₊₁ = X ψₙ`.
    pub fn decaying_transfer(&self) -> Option<Matrix> {
        let modes = self.modes()?.decaying()?;
        let (here, next) = modes.as_ref().split_at_row(modes.ncols());
        Some(matrix::solve(here.transpose(), next.transpose()).transpose().to_owned())
    }
}

impl Modes {
    fn schur(&self) -> Option<&Schur> {
        self.schur.get_or_init(|| Schur::new(self.inverted.as_ref())).as_ref()
    }

    /// The `λ`. One at infinity comes out huge.
    pub fn factors(&self) -> Vec<Complex> {
        self.eigenvalues
            .iter()
            .map(|mu| {
                self.shift
                    + if complex::abs(*mu) > 1e-100 {
                        complex::divide(Complex::ONE, *mu)
                    } else {
                        1e100.into()
                    }
            })
            .collect()
    }

    /// `Xᴴ M X` for orthonormal `X`, and how far `X` is from invariant, relative to `M`.
    fn restricted(&self, basis: MatrixRef) -> (Matrix, f64) {
        let image = matrix::product(self.inverted.as_ref(), basis);
        let inner = matrix::inner(basis, image.as_ref());
        let miss = matrix::largest((image - matrix::product(basis, inner.as_ref())).as_ref());
        (inner, miss / matrix::largest(self.inverted.as_ref()))
    }

    /// An orthonormal basis of the modes at the rising indices `chosen`.
    pub fn subspace(&self, chosen: &[usize]) -> Option<Matrix> {
        let mut places = chosen.to_vec();
        if let Some(vectors) = &self.vectors {
            let basis = matrix::orthonormal(
                Matrix::from_fn(vectors.nrows(), chosen.len(), |i, j| vectors[(i, chosen[j])]).as_ref(),
            );
            if chosen.len() <= 1 || self.restricted(basis.as_ref()).1 < 1e-13 {
                return Some(basis);
            }
            // The eigenvectors are too near dependent. Find the same eigenvalues in the Schur form.
            let mut others: Vec<(usize, Complex)> =
                self.schur()?.eigenvalues().into_iter().enumerate().collect();
            for place in &mut places {
                let gap = |index: &usize| (others[*index].1 - self.eigenvalues[*place]).norm_sqr();
                *place = others.swap_remove((0..others.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))?).0;
            }
            places.sort_unstable();
        }
        let mut schur = self.schur()?.clone();
        schur.promote(&places);
        Some(schur.basis().subcols(0, chosen.len()).to_owned())
    }

    /// Whether all of a subspace has one `λ`. At a band edge two modes merge into one, and it has not.
    pub fn is_degenerate(&self, basis: MatrixRef) -> bool {
        let inner = self.restricted(basis).0;
        let spread = Matrix::from_fn(inner.nrows(), inner.nrows(), |i, j| {
            inner[(i, j)] - inner[(0, 0)] * f64::from(i == j)
        });
        matrix::largest(spread.as_ref()) < 1e-6 * complex::abs(inner[(0, 0)])
    }

    /// The modes that decay. Off the spectrum they are half of all.
    pub fn decaying(&self) -> Option<Matrix> {
        let factors = self.factors();
        let mut order: Vec<usize> = (0..factors.len()).collect();
        order.sort_by(|a, b| factors[*a].norm_sqr().total_cmp(&factors[*b].norm_sqr()));
        order.truncate(factors.len() / 2);
        order.sort_unstable();
        self.subspace(&order)
    }
}
