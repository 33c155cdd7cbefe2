//! `A = L D Lᵀ` for complex symmetric matrices stored by their envelope, one matrix per SIMD lane.
//!
//! There is no pivoting. A matrix with a definite imaginary part needs none; on the real axis a small pivot
//! costs digits, and the caller checks a conservation law.

use crate::envelope::{Scalar, less_products};
use crate::lanes::keep_iterations_apart;

/// Row `i` holds the columns from `first(i)` to `i`, and `first` never falls.
pub struct Shape {
    starts: Vec<usize>,
}

impl Shape {
    /// From the first column that each row needs.
    pub fn new(mut firsts: Vec<usize>) -> Self {
        (1..firsts.len()).rev().for_each(|row| firsts[row - 1] = firsts[row - 1].min(firsts[row]));
        let mut starts = vec![0];
        firsts.iter().enumerate().for_each(|(row, first)| starts.push(starts[row] + row + 1 - first));
        Self { starts }
    }

    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entries(&self) -> usize {
        self.starts[self.size()]
    }

    /// The multiplications of a factorisation.
    pub fn work(&self) -> f64 {
        self.starts.windows(2).map(|row| 0.5 * ((row[1] - row[0]) as f64).powi(2)).sum()
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> std::ops::Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    #[inline(always)]
    pub fn first(&self, row: usize) -> usize {
        row + 1 - self.row(row).len()
    }

    /// Where the entry of a column up to `row` lies.
    #[inline(always)]
    pub fn place(&self, row: usize, column: usize) -> usize {
        self.starts[row + 1] - 1 - (row - column)
    }
}

/// `L` below the diagonal, and `D⁻¹` on it.
pub struct Factors<'a, T> {
    shape: &'a Shape,
    entries: &'a mut Vec<T>,
}

impl<'a, T: Scalar> Factors<'a, T> {
    /// `append(i, entries)` pushes row `i` of `A` just before it is needed, while the rows above are in the cache.
    #[inline(always)]
    pub fn new(
        shape: &'a Shape,
        entries: &'a mut Vec<T>,
        mut append: impl FnMut(usize, &mut Vec<T>),
    ) -> Self {
        entries.clear();
        entries.reserve_exact(shape.entries());
        for i in 0..shape.size() {
            append(i, entries);
            let (above, row) = entries.split_at_mut(shape.starts[i]);
            let (first, width) = (shape.first(i), row.len() - 1);
            for k in 1..width {
                let earlier = shape.starts[first + k]..shape.starts[first + k + 1] - 1;
                row[k] = less_products(row[k], &row[..k], &above[earlier]);
            }
            let mut pivot = row[width];
            for (entry, end) in row[..width].iter_mut().zip(&shape.starts[first + 1..]) {
                let scaled = *entry * above[end - 1];
                (pivot, *entry) = (pivot - scaled * *entry, scaled);
                keep_iterations_apart();
            }
            row[width] = pivot.reciprocal();
        }
        Self { shape, entries }
    }

    #[inline(always)]
    pub fn inverse_pivot(&self, row: usize) -> T {
        self.entries[self.shape.place(row, row)]
    }

    /// Replaces `b`, which is zero before `start`, with `A⁻¹ b`.
    #[inline(always)]
    pub fn solve(&self, values: &mut [T], start: usize) {
        let lower = |row: usize| &self.entries[self.shape.starts[row]..self.shape.starts[row + 1] - 1];
        for i in start..values.len() {
            values[i] = less_products(values[i], lower(i), &values[start..i]);
        }
        for (i, value) in values.iter_mut().enumerate().skip(start) {
            *value = *value * self.inverse_pivot(i);
            keep_iterations_apart();
        }
        for i in (1..values.len()).rev() {
            let known = values[i];
            for (value, entry) in values[self.shape.first(i)..i].iter_mut().zip(lower(i)) {
                *value = *value - *entry * known;
                keep_iterations_apart();
            }
        }
    }

    /// The entries of `Z = A⁻¹` within the envelope, from `Lᵀ Z = D⁻¹ L⁻¹` (Takahashi's recurrence).
    #[inline(always)]
    pub fn invert(self) -> &'a [T] {
        let Self { shape, entries } = self;
        let (mut factors, mut column, mut end) = (Vec::new(), Vec::new(), shape.size());
        for j in (0..shape.size()).rev() {
            while shape.first(end - 1) > j {
                end -= 1;
            }
            factors.clear();
            column.clear();
            for row in j + 1..end {
                let part = &entries[shape.place(row, j)..shape.starts[row + 1]];
                let factor = part[0];
                let mut sum = T::ZERO - part[part.len() - 1] * factor;
                for ((entry, earlier), total) in part[1..].iter().zip(&factors).zip(&mut column) {
                    (sum, *total) = (sum - *entry * *earlier, *total - *entry * factor);
                    keep_iterations_apart();
                }
                factors.push(factor);
                column.push(sum);
            }
            entries[shape.place(j, j)] = less_products(entries[shape.place(j, j)], &factors, &column);
            for (row, value) in (j + 1..).zip(&column) {
                entries[shape.place(row, j)] = *value;
            }
        }
        entries
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Complex, Matrix, complex, matrix, noise};

    #[test]
    fn solutions_and_inverses_agree_with_dense_ones() {
        for mut seed in 0..20_u64 {
            let size = 1 + seed as usize;
            let shape = Shape::new(
                (0..size).map(|row| row.saturating_sub((4.0 + 4.0 * noise(&mut seed)) as usize)).collect(),
            );
            let mut dense = Matrix::zeros(size, size);
            for i in 0..size {
                for j in shape.first(i)..=i {
                    dense[(i, j)] = Complex::new(noise(&mut seed), 0.3 * f64::from(i == j));
                    dense[(j, i)] = dense[(i, j)];
                }
            }
            let (inverse, mut room) = (matrix::inverse(dense.as_ref()), Vec::new());
            let factors = Factors::new(&shape, &mut room, |i, row| {
                row.extend((shape.first(i)..=i).map(|j| dense[(i, j)]))
            });
            let mut column: Vec<Complex> = (0..size).map(|i| f64::from(i == size / 2).into()).collect();
            factors.solve(&mut column, size / 2);
            assert!((0..size).all(|i| complex::abs(column[i] - inverse[(i, size / 2)]) < 1e-12));
            let found = factors.invert();
            for i in 0..size {
                assert!(
                    (shape.first(i)..=i)
                        .all(|j| complex::abs(found[shape.place(i, j)] - inverse[(i, j)]) < 1e-12)
                );
            }
        }
    }
}
