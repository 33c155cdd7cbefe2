//! Matrices stored by their envelope: row `i` and column `i` both start at some index before `i`.
//! A chain of elements has this shape, and elimination keeps it.

use std::ops::{Add, Mul, Sub};

use crate::Complex;
use crate::lanes::{ComplexLanes, keep_iterations_apart};

/// A complex number, or one per SIMD lane.
pub trait Scalar: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    const ZERO: Self;
    fn reciprocal(self) -> Self;
}

impl Scalar for Complex {
    const ZERO: Self = Complex::ZERO;

    #[inline(always)]
    fn reciprocal(self) -> Self {
        self.inv()
    }
}

impl<const N: usize> Scalar for ComplexLanes<N> {
    const ZERO: Self = ComplexLanes::ZERO;

    #[inline(always)]
    fn reciprocal(self) -> Self {
        let square = self.dot(&self);
        Self { re: self.re / square, im: -self.im / square }
    }
}

#[derive(Clone, Debug)]
pub struct Envelope<T> {
    /// Where each row lies in `lower`, and each column in `upper`.
    starts: Vec<usize>,
    lower: Vec<T>,
    upper: Vec<T>,
    pub diagonal: Vec<T>,
}

/// `value - Σ aₖ bₖ` over the last entries that both have.
#[inline(always)]
pub(crate) fn less_products<T: Scalar>(mut value: T, a: &[T], b: &[T]) -> T {
    let shared = a.len().min(b.len());
    for (a, b) in a[a.len() - shared..].iter().zip(&b[b.len() - shared..]) {
        value = value - *a * *b;
        keep_iterations_apart();
    }
    value
}

impl<T: Scalar> Envelope<T> {
    /// `widths` gives the number of entries left of the diagonal in each row.
    pub fn zeros(widths: impl IntoIterator<Item = usize>) -> Self {
        let mut starts = vec![0];
        widths.into_iter().for_each(|width| starts.push(starts[starts.len() - 1] + width));
        let (size, count) = (starts.len() - 1, starts[starts.len() - 1]);
        Self {
            starts,
            lower: vec![T::ZERO; count],
            upper: vec![T::ZERO; count],
            diagonal: vec![T::ZERO; size],
        }
    }

    pub fn size(&self) -> usize {
        self.diagonal.len()
    }

    #[inline(always)]
    pub fn width(&self, row: usize) -> usize {
        self.starts[row + 1] - self.starts[row]
    }

    /// Zero outside the envelope.
    pub fn get(&self, row: usize, column: usize) -> T {
        let (last, distance) = (row.max(column), row.abs_diff(column));
        match distance {
            0 => self.diagonal[row],
            _ if distance > self.width(last) => T::ZERO,
            _ => (if row > column { &self.lower } else { &self.upper })[self.starts[last + 1] - distance],
        }
    }

    #[inline]
    pub fn entry(&mut self, row: usize, column: usize) -> &mut T {
        let (last, distance) = (row.max(column), row.abs_diff(column));
        assert!(distance <= self.width(last));
        match distance {
            0 => &mut self.diagonal[row],
            _ => {
                &mut (if row > column { &mut self.lower } else { &mut self.upper })
                    [self.starts[last + 1] - distance]
            }
        }
    }

    fn parts(&self) -> [&[T]; 3] {
        [&self.lower, &self.upper, &self.diagonal]
    }

    fn parts_mut(&mut self) -> [&mut [T]; 3] {
        [&mut self.lower, &mut self.upper, &mut self.diagonal]
    }

    /// Takes the entries of a matrix of the same shape.
    #[inline(always)]
    pub fn assign<U: Scalar>(&mut self, other: &Envelope<U>, convert: impl Fn(U) -> T) {
        for (ours, theirs) in self.parts_mut().into_iter().zip(other.parts()) {
            for (ours, theirs) in ours.iter_mut().zip(theirs) {
                *ours = convert(*theirs);
            }
        }
    }

    /// Becomes `a + factor · b`, all three of one shape.
    #[inline(always)]
    pub fn assign_sum(&mut self, a: &Self, factor: T, b: &Self) {
        for (sum, (a, b)) in self.parts_mut().into_iter().zip(a.parts().into_iter().zip(b.parts())) {
            sum.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (a, b))| *sum = *a + factor * *b);
        }
    }

    /// `product = A x`.
    #[inline(always)]
    pub fn multiply(&self, x: &[T], product: &mut [T]) {
        for i in 0..self.size() {
            let (entries, first) = (self.starts[i]..self.starts[i + 1], i - self.width(i));
            let (mut sum, own) = (self.diagonal[i] * x[i], x[i]);
            let pairs = self.lower[entries.clone()].iter().zip(&self.upper[entries]);
            for ((lower, upper), (x, product)) in pairs.zip(x[first..i].iter().zip(&mut product[first..i])) {
                sum = sum + *lower * *x;
                *product = *product + *upper * own;
            }
            product[i] = sum;
        }
    }

    /// Replaces `A` with `L`, `D⁻¹` and `U` of `A = L D U`. There is no pivoting: the matrices of implicit
    /// time steps have a definite imaginary part, and need none.
    #[inline(always)]
    pub fn factor(&mut self) {
        for i in 0..self.size() {
            let (width, start) = (self.width(i), self.starts[i]);
            let (rows, row) = self.lower.split_at_mut(start);
            let (columns, column) = self.upper.split_at_mut(start);
            for (k, j) in (i - width..i).enumerate() {
                let earlier = self.starts[j]..self.starts[j + 1];
                row[k] = less_products(row[k], &row[..k], &columns[earlier.clone()]);
                column[k] = less_products(column[k], &column[..k], &rows[earlier]);
            }
            let mut pivot = self.diagonal[i];
            for ((lower, upper), inverse) in row.iter_mut().zip(column).zip(&self.diagonal[i - width..i]) {
                *lower = *lower * *inverse;
                pivot = pivot - *lower * *upper;
                *upper = *upper * *inverse;
                keep_iterations_apart();
            }
            self.diagonal[i] = pivot.reciprocal();
        }
    }

    /// Replaces `b` with `A⁻¹ b`, after `factor`.
    #[inline(always)]
    pub fn solve(&self, values: &mut [T]) {
        for (i, entries) in self.starts.windows(2).enumerate() {
            values[i] = less_products(values[i], &self.lower[entries[0]..entries[1]], &values[..i]);
        }
        for (value, inverse) in values.iter_mut().zip(&self.diagonal) {
            *value = *value * *inverse;
            keep_iterations_apart();
        }
        for (i, entries) in self.starts.windows(2).enumerate().rev() {
            let known = values[i];
            for (value, upper) in
                values[..i].iter_mut().rev().zip(self.upper[entries[0]..entries[1]].iter().rev())
            {
                *value = *value - *upper * known;
                keep_iterations_apart();
            }
        }
    }
}
