//! The Schur form `A = Q T Qᴴ`, with `Q` unitary and `T` upper triangular, in a chosen order.
//!
//! The leading columns of `Q` span an invariant subspace however degenerate its eigenvalues are, which
//! eigenvectors do not. faer keeps its own Schur form private.

use crate::complex::{self, Complex};
use crate::matrix::{self, Matrix, MatrixRef};

const MAX_SWEEPS: usize = 120;

#[derive(Clone)]
pub struct Schur {
    size: usize,
    /// `T` and `Q`, by columns.
    triangle: Vec<Complex>,
    basis: Vec<Complex>,
}

/// The unitary `[[c̄, s̄], [-s, c]]` that takes `(a, b)` to `(r, 0)`.
#[derive(Clone, Copy)]
struct Rotation(Complex, Complex);

impl Rotation {
    fn zeroing(a: Complex, b: Complex) -> Self {
        let length = complex::abs(Complex::new(complex::abs(a), complex::abs(b)));
        if length == 0.0 { Self(Complex::ONE, Complex::ZERO) } else { Self(a / length, b / length) }
    }
}

fn taxicab(z: Complex) -> f64 {
    z.re.abs() + z.im.abs()
}

impl Schur {
    /// `None` if the matrix is not finite or the iteration fails.
    pub fn new(a: MatrixRef) -> Option<Self> {
        let (size, scale) = (a.nrows(), matrix::largest(a));
        let by_columns = |entry: &dyn Fn(usize, usize) -> Complex| {
            (0..size * size).map(|index| entry(index % size, index / size)).collect()
        };
        let mut schur = Self {
            size,
            triangle: by_columns(&|i, j| a[(i, j)]),
            basis: by_columns(&|i, j| f64::from(i == j).into()),
        };
        for column in 0..size {
            (column + 1..size.saturating_sub(1)).rev().for_each(|row| schur.eliminate(row, column, size));
        }
        (scale.is_finite() && schur.iterate(scale)).then_some(schur)
    }

    fn at(&self, row: usize, column: usize) -> Complex {
        self.triangle[column * self.size + row]
    }

    /// The similarity on indices `i` and `i + 1`; the rows are zero before `from`, and the columns from `to`.
    fn rotate(&mut self, i: usize, Rotation(c, s): Rotation, from: usize, to: usize) {
        let size = self.size;
        for column in self.triangle[from * size..].chunks_exact_mut(size) {
            let (a, b) = (column[i], column[i + 1]);
            (column[i], column[i + 1]) = (c.conj() * a + s.conj() * b, c * b - s * a);
        }
        for (entries, rows) in [(&mut self.triangle, to.min(size)), (&mut self.basis, size)] {
            let (left, right) = entries[i * size..].split_at_mut(size);
            for (a, b) in left[..rows].iter_mut().zip(right) {
                (*a, *b) = (*a * c + *b * s, *b * c.conj() - *a * s.conj());
            }
        }
    }

    /// Zeroes the entry below `(row, column)`.
    fn eliminate(&mut self, row: usize, column: usize, to: usize) {
        self.rotate(row, Rotation::zeroing(self.at(row, column), self.at(row + 1, column)), column, to);
        self.triangle[column * self.size + row + 1] = Complex::ZERO;
    }

    /// Wilkinson's shift: the eigenvalue of the last 2 × 2 block that is nearer its corner.
    fn shift(&self, last: usize) -> Complex {
        let (corner, coupling) = (self.at(last, last), self.at(last, last - 1) * self.at(last - 1, last));
        let half = 0.5 * (self.at(last - 1, last - 1) - corner);
        let root = complex::sqrt(half * half + coupling);
        let larger = if (half.conj() * root).re >= 0.0 { half + root } else { half - root };
        if larger == Complex::ZERO { corner } else { corner - complex::divide(coupling, larger) }
    }

    /// Implicit QR sweeps on the Hessenberg form.
    fn iterate(&mut self, scale: f64) -> bool {
        for last in (1..self.size).rev() {
            for sweep in 1.. {
                let negligible = |i: &usize| taxicab(self.at(*i, i - 1)) <= 0.5 * f64::EPSILON * scale;
                let first = (1..=last).rev().find(negligible).unwrap_or(0);
                if first > 0 {
                    self.triangle[(first - 1) * self.size + first] = Complex::ZERO;
                }
                if first == last {
                    break;
                } else if sweep > MAX_SWEEPS {
                    return false;
                }
                // An occasional odd shift breaks cycles.
                let kick = if sweep % 10 == 0 { 0.75 * taxicab(self.at(last, last - 1)) } else { 0.0 };
                let start = self.at(first, first) - self.shift(last) - kick;
                self.rotate(first, Rotation::zeroing(start, self.at(first + 1, first)), first, first + 3);
                (first + 1..last).for_each(|row| self.eliminate(row, row - 1, row + 3));
            }
        }
        true
    }

    pub fn eigenvalues(&self) -> Vec<Complex> {
        (0..self.size).map(|i| self.at(i, i)).collect()
    }

    /// Moves the eigenvalues at the rising indices `chosen` to the front.
    pub fn promote(&mut self, chosen: &[usize]) {
        for (target, source) in chosen.iter().enumerate() {
            for i in (target..*source).rev() {
                let gap = self.at(i + 1, i + 1) - self.at(i, i);
                self.rotate(i, Rotation::zeroing(self.at(i, i + 1), gap), i, i + 2);
                self.triangle[i * self.size + i + 1] = Complex::ZERO;
            }
        }
    }

    pub fn triangle(&self) -> MatrixRef<'_> {
        MatrixRef::from_column_major_slice(&self.triangle, self.size, self.size)
    }

    /// `Q`. For a Hermitian matrix its columns are the eigenvectors.
    pub fn basis(&self) -> MatrixRef<'_> {
        MatrixRef::from_column_major_slice(&self.basis, self.size, self.size)
    }
}

/// The roots of `zⁿ + Σ cₖ zᵏ`, as the eigenvalues of its companion matrix.
pub fn monic_roots(coefficients: &[Complex]) -> Option<Vec<Complex>> {
    let size = coefficients.len();
    let entry =
        |i: usize, j: usize| if i == 0 { -coefficients[size - 1 - j] } else { f64::from(i == j + 1).into() };
    Some(Schur::new(Matrix::from_fn(size, size, entry).as_ref())?.eigenvalues())
}
