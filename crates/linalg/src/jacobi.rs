//! Singular values and Hermitian eigenvalues by one-sided Jacobi rotations: slower than faer's on large
//! matrices, and a hundredth of the code. A real matrix keeps real vectors.

use crate::complex::{self, Complex};
use crate::matrix::{self, Matrix, MatrixRef};

const MAX_SWEEPS: usize = 60;

fn inner(a: &[Complex], b: &[Complex]) -> Complex {
    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
}

/// Turns pairs of columns until their first `rows` entries are orthogonal, or below `floor` in square.
fn orthogonalize(columns: &mut [Vec<Complex>], rows: usize, floor: f64) -> bool {
    let tolerance = f64::EPSILON * (rows as f64).sqrt();
    (0..MAX_SWEEPS).any(|_| {
        let mut settled = true;
        for j in 1..columns.len() {
            let (before, [second, ..]) = columns.split_at_mut(j) else { unreachable!() };
            for first in before {
                let [a, b] = [&*first, &*second].map(|column| inner(&column[..rows], column).re);
                let overlap = inner(&first[..rows], second);
                let size = complex::abs(overlap);
                if a.min(b) <= floor || size <= 2.0 * tolerance * (a * b).sqrt() {
                    continue;
                }
                settled = false;
                let gap = (b - a) / (2.0 * size);
                let tangent = gap.signum() / (gap.abs() + libm::hypot(1.0, gap));
                let cosine = 1.0 / libm::hypot(1.0, tangent);
                let sine = overlap * (cosine * tangent / size);
                for (x, y) in first.iter_mut().zip(second.iter_mut()) {
                    (*x, *y) = (*x * cosine - *y * sine.conj(), *x * sine + *y * cosine);
                }
            }
        }
        settled
    })
}

/// `σ`, falling, with `U` and `V` of `A = U diag(σ) Vᴴ`. A column of `U` means nothing where `σ` is rounding.
pub fn singular(a: MatrixRef) -> Option<(Vec<f64>, Matrix, Matrix)> {
    let ((rows, count), scale) = (a.shape(), matrix::largest(a).max(f64::MIN_POSITIVE));
    // Each column of A has that of the identity below it, which becomes V.
    let stacked = |j: usize| {
        (0..rows).map(move |i| a[(i, j)] / scale).chain((0..count).map(move |i| f64::from(i == j).into()))
    };
    let mut columns: Vec<Vec<Complex>> = (0..count).map(|j| stacked(j).collect()).collect();
    if !(matrix::largest(a).is_finite() && orthogonalize(&mut columns, rows, (0.1 * f64::EPSILON).powi(2))) {
        return None;
    }
    let length = |column: &[Complex]| inner(&column[..rows], column).re.sqrt();
    for j in 0..count {
        let longest = (j..count).max_by(|a, b| length(&columns[*a]).total_cmp(&length(&columns[*b])))?;
        columns.swap(j, longest);
    }
    let lengths: Vec<f64> = columns.iter().map(|column| length(column)).collect();
    Some((
        lengths.iter().map(|length| length * scale).collect(),
        Matrix::from_fn(rows, count, |i, j| columns[j][i] / lengths[j]),
        Matrix::from_fn(count, count, |i, j| columns[j][rows + i]),
    ))
}

/// The eigenvalues, rising, and the eigenvectors of the Hermitian matrix with this lower triangle.
pub fn eigen(a: MatrixRef) -> Option<(Vec<f64>, Matrix)> {
    let size = a.nrows();
    let entry = |i: usize, j: usize| {
        if i > j {
            a[(i, j)]
        } else if i < j {
            a[(j, i)].conj()
        } else {
            a[(i, i)].re.into()
        }
    };
    // Beyond Gershgorin's bound c, the matrix c - A is positive, and its singular vectors are eigenvectors.
    let bound = 1.5 * crate::max_norm((0..size).map(|i| (0..size).map(|j| complex::abs(entry(i, j))).sum()));
    let (_, _, vectors) =
        singular(Matrix::from_fn(size, size, |i, j| f64::from(i == j) * bound - entry(i, j)).as_ref())?;
    // Rayleigh quotients keep the small eigenvalues, which the shift would round away.
    let images = matrix::product(Matrix::from_fn(size, size, entry).as_ref(), vectors.as_ref());
    let values = (0..size).scan(f64::NEG_INFINITY, |last, j| {
        *last = inner(vectors.col_as_slice(j), images.col_as_slice(j)).re.max(*last);
        Some(*last)
    });
    Some((values.collect(), vectors))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{hermitian, noise};

    fn random(rows: usize, columns: usize, complex: bool, mut seed: u64) -> Matrix {
        Matrix::from_fn(rows, columns, |_, _| {
            Complex::new(noise(&mut seed), f64::from(complex) * noise(&mut seed))
        })
    }

    fn weighted(vectors: &Matrix, values: &[f64]) -> Matrix {
        Matrix::from_fn(vectors.nrows(), values.len(), |i, j| vectors[(i, j)] * values[j])
    }

    #[test]
    fn eigenvalues_agree_with_faer_and_real_matrices_keep_real_vectors() {
        for (seed, size) in (0..).zip([1, 2, 3, 7, 12, 25]) {
            for complex in [false, true] {
                let a = matrix::hermitian_part(random(size, size, complex, seed).as_ref());
                let (values, vectors) = eigen(a.as_ref()).unwrap();
                let expected = hermitian::eigenvalues(a.as_ref());
                assert!(values.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-13));
                assert!(matrix::largest((&a * &vectors - weighted(&vectors, &values)).as_ref()) < 1e-12);
                assert!(complex || matrix::real_part(vectors.as_ref()).is_some());
            }
        }
    }

    #[test]
    fn singular_values_reveal_the_rank_of_any_shape() {
        for (seed, (rows, columns, rank)) in (0..).zip([(6, 6, 2), (9, 4, 4), (3, 8, 3), (5, 5, 0)]) {
            let a = random(rows, rank, true, seed) * random(rank, columns, true, seed + 9);
            let (values, left, right) = singular(a.as_ref()).unwrap();
            assert_eq!(values.iter().filter(|value| **value > 1e-13).count(), rank);
            let again = weighted(&left, &values[..rank]) * right.subcols(0, rank).adjoint();
            assert!(matrix::largest((again - a).as_ref()) < 1e-13);
        }
        assert!(singular(Matrix::from_fn(2, 2, |_, _| f64::NAN.into()).as_ref()).is_none());
    }
}
