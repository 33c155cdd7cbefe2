//! The eigenvalues of a pencil `A x = λ B x` nearest a target, by Stewart's Krylov-Schur method on `(A - σB)⁻¹ B`.
//!
//! One Krylov space holds one vector of each eigenspace. So what has converged is locked, and the search starts
//! again from a fresh vector, until that finds nothing nearer.

use faer::linalg::matmul::matmul;
use faer::{Accum, Par};
use job::{Context, Error, Result};
use linalg::complex::{self, Complex};
use linalg::matrix::{self, Matrix, MatrixRef};
use linalg::schur::Schur;
use linalg::{max_norm, noise};

use crate::{Analysis, Options};

const MAX_RESTARTS: usize = 300;
/// The residual of a Schur vector, relative to its eigenvalue.
const ACCURACY: f64 = 1e-12;
/// An eigenvalue this much nearer `σ` than the others would drown them in its rounding.
const MAX_SPREAD: f64 = 1e5;

pub struct Pencil<'a> {
    /// Of the pattern that both matrices have. It is general or symmetric.
    pub analysis: &'a Analysis,
    pub a: &'a [Complex],
    pub b: &'a [Complex],
}

pub struct Eigenpair {
    pub value: Complex,
    /// Of unit length. Those of a multiple eigenvalue of a normal pencil are orthogonal.
    pub vector: Vec<Complex>,
    /// `‖A x - λ B x‖ / (max|A| + |λ| max|B|)`.
    pub residual: f64,
}

fn length(vector: &[Complex]) -> f64 {
    vector.iter().map(Complex::norm_sqr).sum::<f64>().sqrt()
}

/// The indices of the `count` largest values, rising.
fn dominant(values: &[Complex], count: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|a, b| values[*b].norm_sqr().total_cmp(&values[*a].norm_sqr()));
    order.truncate(count);
    order.sort_unstable();
    order
}

fn schur_of(matrix: MatrixRef) -> Result<Schur> {
    Schur::new(matrix).ok_or_else(|| Error::Internal { message: "a Schur form did not converge".into() })
}

/// An orthonormal basis whose first `locked` vectors span an invariant subspace, and the operator in that basis.
struct Search<'a> {
    operator: &'a dyn Fn(&[Complex]) -> Result<Vec<Complex>>,
    basis: Matrix,
    projected: Matrix,
    locked: usize,
    seed: u64,
}

impl Search<'_> {
    /// Makes `vector` orthogonal to the first `count` of the basis, twice over, and returns what it took out.
    fn orthogonalize(&self, vector: &mut [Complex], count: usize) -> Matrix {
        let (basis, mut total) = (self.basis.subcols(0, count), Matrix::zeros(count, 1));
        for _ in 0..2 {
            let before = length(vector);
            let parts = basis.adjoint() * MatrixRef::from_column_major_slice(vector, basis.nrows(), 1);
            let target = faer::MatMut::from_column_major_slice_mut(vector, basis.nrows(), 1);
            matmul(target, Accum::Add, basis, parts.as_ref(), -Complex::ONE, Par::Seq);
            total += parts;
            if length(vector) > 0.5 * before {
                break;
            }
        }
        total
    }

    fn set(&mut self, index: usize, vector: &[Complex]) {
        let scale = 1.0 / length(vector);
        self.basis
            .col_as_slice_mut(index)
            .iter_mut()
            .zip(vector)
            .for_each(|(entry, value)| *entry = value * scale);
    }

    fn set_random(&mut self, index: usize) {
        if index < self.basis.nrows() {
            let mut vector: Vec<Complex> = (0..self.basis.nrows())
                .map(|_| Complex::new(noise(&mut self.seed), noise(&mut self.seed)))
                .collect();
            self.orthogonalize(&mut vector, index);
            self.set(index, &vector);
        }
    }

    /// One step of Arnoldi's method.
    fn extend(&mut self, index: usize) -> Result<()> {
        let mut vector = (self.operator)(self.basis.col_as_slice(index))?;
        let (before, parts) = (length(&vector), self.orthogonalize(&mut vector, index + 1));
        self.projected.submatrix_mut(0, index, index + 1, 1).copy_from(&parts);
        if length(&vector) > 1e-13 * before && index + 1 < self.basis.nrows() {
            self.projected[(index + 1, index)] = length(&vector).into();
            self.set(index + 1, &vector);
        } else {
            self.set_random(index + 1);
        }
        Ok(())
    }

    /// Turns the unlocked vectors before `end` into the first `kept` Schur vectors.
    fn compress(&mut self, schur: &Schur, end: usize, kept: usize) {
        let (first, rotation) = (self.locked, schur.basis().subcols(0, kept));
        let vectors = matrix::product(self.basis.subcols(first, end - first), rotation);
        self.basis.subcols_mut(first, kept).copy_from(&vectors);
        let above = matrix::product(self.projected.submatrix(0, first, first, end - first), rotation);
        self.projected.subcols_mut(first, end - first).fill(Complex::ZERO);
        self.projected.submatrix_mut(0, first, first, kept).copy_from(&above);
        self.projected
            .submatrix_mut(first, first, kept, kept)
            .copy_from(schur.triangle().submatrix(0, 0, kept, kept));
    }

    /// Locks the `wanted` largest eigenvalues that a fresh Krylov space shows, unless even the largest is clearly
    /// below `floor`. Returns whether it locked any.
    fn lock_more(&mut self, context: &Context, wanted: usize, floor: f64) -> Result<bool> {
        let (first, size) = (self.locked, self.basis.nrows());
        let (wanted, end) = (wanted.min(size - first), size.min(first + 2 * wanted + 24));
        context.reserve(32.0 * size as f64 * end as f64)?;
        self.basis.resize_with(size, end + 1, |_, _| Complex::ZERO);
        self.projected.resize_with(end + 1, end, |_, _| Complex::ZERO);
        self.set_random(first);
        let mut next = first;
        for restart in 0..MAX_RESTARTS {
            for reached in next + 1..=end {
                context.check()?;
                self.extend(reached - 1)?;
                if reached < end
                    && (reached < first + wanted + 8 || !(end - reached).is_multiple_of(2 + wanted / 4))
                {
                    continue;
                }
                let (count, tail) = (reached - first, self.projected[(reached, reached - 1)]);
                let mut schur = schur_of(self.projected.submatrix(first, first, count, count))?;
                let kept = (wanted + (count - wanted) / 2).min(count);
                schur.promote(&dominant(&schur.eigenvalues(), kept));
                schur.promote(&dominant(&schur.eigenvalues()[..kept], wanted));
                let couplings: Vec<Complex> =
                    (0..kept).map(|j| tail * schur.basis()[(count - 1, j)]).collect();
                let pairs = || {
                    schur
                        .eigenvalues()
                        .into_iter()
                        .zip(&couplings)
                        .take(wanted)
                        .map(|(value, c)| (complex::abs(value), complex::abs(*c)))
                };
                if pairs().all(|(value, residual)| value + 30.0 * residual < floor) {
                    self.projected.subcols_mut(first, end - first).fill(Complex::ZERO);
                    return Ok(false);
                } else if restart + 1 == MAX_RESTARTS
                    || pairs().all(|(value, residual)| residual <= ACCURACY * value)
                {
                    self.compress(&schur, reached, wanted);
                    self.locked += wanted;
                    return Ok(pairs().any(|(value, _)| value > floor));
                } else if reached == end {
                    self.compress(&schur, end, kept);
                    next = first + kept;
                    couplings
                        .iter()
                        .enumerate()
                        .for_each(|(j, coupling)| self.projected[(next, first + j)] = *coupling);
                    let residual = self.basis.col_as_slice(end).to_vec();
                    self.set(next, &residual);
                }
            }
        }
        Ok(false)
    }

    fn eigenvalues(&self) -> Vec<Complex> {
        (0..self.locked).map(|i| self.projected[(i, i)]).collect()
    }

    /// By back substitution. Equal eigenvalues are taken not to be coupled, if they are so by rounding only.
    fn eigenvector(&self, index: usize) -> Vec<Complex> {
        let (value, mut parts) = (self.projected[(index, index)], Matrix::zeros(index + 1, 1));
        parts[(index, 0)] = Complex::ONE;
        for i in (0..index).rev() {
            let sum: Complex = (i + 1..=index).map(|j| self.projected[(i, j)] * parts[(j, 0)]).sum();
            let (gap, rounding) = (value - self.projected[(i, i)], 100.0 * ACCURACY * complex::abs(value));
            if complex::abs(sum) > rounding || complex::abs(gap) > 1e4 * rounding {
                parts[(i, 0)] =
                    sum / if complex::abs(gap) > 1e-6 * rounding { gap } else { (1e-6 * rounding).into() };
            }
        }
        let mut vector =
            matrix::product(self.basis.subcols(0, index + 1), parts.as_ref()).col_as_slice(0).to_vec();
        let scale = 1.0 / length(&vector);
        vector.iter_mut().for_each(|entry| *entry *= scale);
        vector
    }
}

impl Pencil<'_> {
    /// The pairs nearest `target`; or else how far the shift must move from an eigenvalue that it has hit.
    fn shifted(
        &self,
        context: &Context,
        target: Complex,
        shift: Complex,
        count: usize,
    ) -> Result<std::result::Result<Vec<Eigenpair>, f64>> {
        let (pattern, [a, b]) = (
            &self.analysis.pattern,
            [self.a, self.b].map(|values| max_norm(values.iter().copied().map(complex::abs))),
        );
        let values: Vec<Complex> = self.a.iter().zip(self.b).map(|(a, b)| a - shift * b).collect();
        let factors = self.analysis.factor(
            context,
            &values,
            Options { threshold: 0.1, allow_singular: true, ..Options::default() },
        )?;
        if factors.counts.null + factors.remainder.delayed > 0 {
            return Ok(Err(1e-7 * (a / b + complex::abs(target)).max(1e-100)));
        }
        let operator = |vector: &[Complex]| factors.solve(context, &pattern.multiply(self.b, vector, 1), 1);
        let mut search = Search {
            operator: &operator,
            basis: Matrix::zeros(pattern.size, 0),
            projected: Matrix::new(),
            locked: 0,
            seed: 1,
        };
        let distance =
            |mu: &Complex| complex::abs(shift + complex::divide(Complex::ONE, *mu) - target).min(f64::MAX);
        let (mut wanted, mut floor) = (count, 0.0);
        while search.locked < pattern.size && search.lock_more(context, wanted, floor)? {
            let mut distances: Vec<f64> = search.eigenvalues().iter().map(distance).collect();
            distances.sort_by(f64::total_cmp);
            let radius = distances[count.min(distances.len()) - 1];
            if shift == target && radius > MAX_SPREAD * distances[0] && radius < f64::MAX {
                return Ok(Err(30.0 * radius / MAX_SPREAD));
            }
            // The second round only looks; a third means that eigenvalues are multiple.
            wanted = if floor == 0.0 { 1 } else { count.min(2 * wanted) };
            floor = (1.0 + 1e-9) / (radius + complex::abs(shift - target));
        }

        let found = search.eigenvalues();
        let mut order: Vec<usize> = (0..found.len())
            .filter(|i| distance(&found[*i]) <= 1e13 * (a / b + complex::abs(target)).max(1e-100))
            .collect();
        order.sort_by(|i, j| distance(&found[*i]).total_cmp(&distance(&found[*j])));
        let pair = |index: usize| {
            let (value, vector) =
                (shift + complex::divide(Complex::ONE, found[index]), search.eigenvector(index));
            let [left, right] = [self.a, self.b].map(|values| pattern.multiply(values, &vector, 1));
            let miss: Vec<Complex> =
                left.iter().zip(right).map(|(left, right)| left - value * right).collect();
            Eigenpair {
                value,
                vector,
                residual: length(&miss)
                    / (a + complex::abs(value).max(complex::abs(shift)) * b).max(f64::MIN_POSITIVE),
            }
        };
        Ok(Ok(order.into_iter().take(count).map(pair).collect()))
    }

    /// Up to `count` finite eigenvalues, each as often as it occurs, from the nearest to `target` outward.
    pub fn nearest(&self, context: &Context, target: Complex, count: usize) -> Result<Vec<Eigenpair>> {
        let mut shift = target;
        for _ in 0..3 {
            match self.shifted(context, target, shift, count)? {
                Ok(pairs) => return Ok(pairs),
                Err(offset) => shift += Complex::new(0.0, offset),
            }
        }
        Err(Error::invalid("matrix", "is singular for every shift, so it has no eigenvalues"))
    }
}
