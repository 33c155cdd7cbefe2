//! Elimination within a front, with threshold pivoting: no entry of `L` exceeds the reciprocal of the threshold.
//!
//! Pivots are taken in batches. Within a batch a column is brought up to date only when it is tried, so one that
//! fails is left as it was. A symmetric front takes 1 × 1 and 2 × 2 pivots (Duff and Reid).

use faer::MatMut;
use faer::reborrow::Reborrow;
use job::{Context, Result};
use linalg::vectorized;

use crate::front::{Front, Panel};
use crate::update::Product;
use crate::{Number, Symmetry};

const BATCH: usize = 32;
const STRIP: usize = 128;
/// A column this far below its entries in the matrix is zero but for rounding.
const NULL: f64 = 1e-14;

pub struct Rule<'a> {
    pub threshold: f64,
    /// The largest entry of each unknown in the matrix.
    pub scales: &'a [f64],
}

/// What the pivots tell of a matrix.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    /// Of a Hermitian matrix, the eigenvalues below zero.
    pub negative: usize,
    /// Zero columns, each of which was given a unit pivot. That solves a singular system if it has a solution.
    pub null: usize,
}

/// `target -= Σ columnsₖ · factorₖ` over `batch`, for the last rows of columns that are `size` long.
#[inline(always)]
fn subtract_columns<T: Number>(
    target: &mut [T],
    columns: &[T],
    size: usize,
    batch: [usize; 2],
    factor: impl Fn(usize) -> T,
) {
    let length = target.len();
    let column = |k: usize| &columns[(k + 1) * size - length..][..length];
    let mut k = batch[0];
    while k + 4 <= batch[1] {
        let (a, b, c, d) = (column(k), column(k + 1), column(k + 2), column(k + 3));
        let (p, q, r, s) = (factor(k), factor(k + 1), factor(k + 2), factor(k + 3));
        for i in 0..length {
            target[i] -= (a[i] * p + b[i] * q) + (c[i] * r + d[i] * s);
        }
        k += 4;
    }
    for k in k..batch[1] {
        let factor = factor(k);
        target.iter_mut().zip(column(k)).for_each(|(target, value)| *target -= *value * factor);
    }
}

#[inline(always)]
pub fn largest<T: Number>(values: &[T]) -> f64 {
    // Sizes are not negative, so their bits order them, and integers vectorise.
    f64::from_bits(values.iter().fold(0, |most, value| (value.size().to_bits() as i64).max(most)) as u64)
}

#[inline(always)]
fn place_of_largest<T: Number>(values: &[T]) -> Option<usize> {
    let most = largest(values);
    values.iter().position(|value| value.size() == most).filter(|_| most > 0.0)
}

impl<T: Number> Front<T> {
    /// Exchanges two complete unknowns, `a < b`, of a symmetric front whose batch began at `first`.
    #[inline(always)]
    fn exchange(&mut self, first: usize, a: usize, b: usize) {
        let (size, done, hermitian) =
            (self.panel.size, self.panel.pivots, self.symmetry == Symmetry::Hermitian);
        let mirrored = |value: T| if hermitian { value.conjugate() } else { value };
        let lower = &mut self.panel.lower;
        (0..a).for_each(|j| lower.swap(j * size + a, j * size + b));
        (first..=done).for_each(|j| self.panel.upper.swap(j * size + a, j * size + b));
        lower.swap(a * size + a, b * size + b);
        lower[a * size + b] = mirrored(lower[a * size + b]);
        for j in a + 1..b {
            (lower[a * size + j], lower[j * size + b]) =
                (mirrored(lower[j * size + b]), mirrored(lower[a * size + j]));
        }
        (b + 1..size).for_each(|i| lower.swap(a * size + i, b * size + i));
        self.panel.rows.swap(a, b);
        self.panel.columns.swap(a, b);
    }

    /// Brings column `k`, from its diagonal down, up to date into `upper`.
    #[inline(always)]
    fn prepare(&mut self, first: usize, k: usize) {
        let (size, lower) = (self.panel.size, &self.panel.lower);
        let (earlier, target) = self.panel.upper.split_at_mut(k * size);
        target[k..size].copy_from_slice(&lower[k * size + k..][..size - k]);
        subtract_columns(&mut target[k..size], lower, size, [first, self.panel.pivots], |j| {
            earlier[j * size + k]
        });
        if self.symmetry == Symmetry::Hermitian {
            target[k] = target[k].real().into();
        }
    }

    /// Ends a symmetric pivot of `count` columns.
    #[inline(always)]
    fn advance(&mut self, count: usize) {
        let (size, k) = (self.panel.size, self.panel.pivots);
        if self.symmetry == Symmetry::Hermitian {
            (k..k + count).for_each(|j| {
                self.panel.upper[j * size + j..(j + 1) * size]
                    .iter_mut()
                    .for_each(|value| *value = value.conjugate())
            });
        }
        self.panel.pivots += count;
    }

    #[inline(always)]
    fn try_symmetric(&mut self, first: usize, rule: &Rule, counts: &mut Counts) -> bool {
        let (size, summed, k) = (self.panel.size, self.panel.summed(), self.panel.pivots);
        self.prepare(first, k);
        let (mut a, below) =
            (self.panel.upper[k * size + k], largest(&self.panel.upper[k * size + k + 1..(k + 1) * size]));
        let scale = rule.scales[self.panel.rows[k] as usize];
        if a.size().max(below) <= NULL * scale {
            (a, counts.null) = (if scale > 0.0 { scale } else { 1.0 }.into(), counts.null + 1);
        }
        if a.size() >= rule.threshold * below {
            let (inverse, column) = (T::from(1.0) / a, k * size + k + 1..(k + 1) * size);
            self.panel.lower[column.clone()]
                .iter_mut()
                .zip(&self.panel.upper[column])
                .for_each(|(l, w)| *l = *w * inverse);
            self.panel.inverses.push([inverse, T::default()]);
            counts.negative += usize::from(a.real() < 0.0);
            self.advance(1);
            return true;
        }

        let Some(partner) = place_of_largest(&self.panel.upper[k * size + k + 1..k * size + summed]) else {
            return false;
        };
        if partner > 0 {
            self.exchange(first, k + 1, k + 1 + partner);
        }
        self.prepare(first, k + 1);
        let (one, two) = self.panel.upper[k * size..(k + 2) * size].split_at(size);
        let (b, c, mirror) = (one[k + 1], two[k + 1], self.mirrored(one[k + 1]));
        let (determinant, [p, q]) = (a * c - b * mirror, [largest(&one[k + 2..]), largest(&two[k + 2..])]);
        let growth = (c.size() * p + b.size() * q).max(b.size() * p + a.size() * q);
        // A determinant that is mostly cancellation is no pivot, even with nothing below it.
        if rule.threshold * growth.max(b.size() * b.size()) > determinant.size() {
            return false;
        }
        let inverse = T::from(1.0) / determinant;
        let [aa, ba, ab, bb] = [c * inverse, -b * inverse, -mirror * inverse, a * inverse];
        let (left, right) = self.panel.lower[k * size..(k + 2) * size].split_at_mut(size);
        for ((left, right), (one, two)) in
            left[k + 2..].iter_mut().zip(&mut right[k + 2..]).zip(one[k + 2..].iter().zip(&two[k + 2..]))
        {
            (*left, *right) = (*one * aa + *two * ba, *one * ab + *two * bb);
        }
        left[k + 1] = T::default();
        self.panel.inverses.extend([[aa, ba], [bb, T::default()]]);
        counts.negative += if determinant.real() < 0.0 { 1 } else { 2 * usize::from(a.real() < 0.0) };
        self.advance(2);
        true
    }

    fn exchange_columns(&mut self, a: usize, b: usize) {
        let size = self.panel.size;
        (0..size).for_each(|i| self.panel.lower.swap(a * size + i, b * size + i));
        (0..self.panel.pivots).for_each(|j| self.panel.upper.swap(j * size + a, j * size + b));
        self.panel.columns.swap(a, b);
    }

    #[inline(always)]
    fn try_general(&mut self, first: usize, rule: &Rule, counts: &mut Counts, column: &mut Vec<T>) -> bool {
        let (size, summed, k) = (self.panel.size, self.panel.summed(), self.panel.pivots);
        let Panel { lower, upper, rows, columns, .. } = &mut self.panel;
        column.clear();
        column.extend_from_slice(&lower[k * size + k..(k + 1) * size]);
        subtract_columns(column, lower, size, [first, k], |j| upper[j * size + k]);
        let (most, scale) = (largest(column), rule.scales[columns[k] as usize]);
        let mut best = place_of_largest(&column[..summed - k]).unwrap_or(0);
        if most <= NULL * scale {
            best = rows[k..].iter().position(|row| *row == columns[k]).unwrap_or(0);
            (column[best], counts.null) = (if scale > 0.0 { scale } else { 1.0 }.into(), counts.null + 1);
        } else if column[best].size() < rule.threshold * most {
            return false;
        }
        if best > 0 {
            (0..summed).for_each(|j| lower.swap(j * size + k, j * size + k + best));
            (summed..size).for_each(|j| upper.swap(k * size + j, (k + best) * size + j));
            rows.swap(k, k + best);
            column.swap(0, best);
        }
        let inverse = T::from(1.0) / column[0];
        lower[k * size + k..].iter_mut().zip(&*column).for_each(|(l, value)| *l = *value * inverse);
        let (earlier, row) = upper.split_at_mut(k * size);
        row[k] = column[0];
        (k + 1..summed).for_each(|j| row[j] = lower[j * size + k]);
        subtract_columns(&mut row[k + 1..size], earlier, size, [first, k], |j| lower[j * size + k]);
        self.panel.pivots += 1;
        true
    }

    /// Applies the batch that began at `first` to the complete rows and columns that are left.
    fn apply_batch(&mut self, context: &Context, first: usize) -> Result<()> {
        let (size, summed, done, general) =
            (self.panel.size, self.panel.summed(), self.panel.pivots, self.symmetry == Symmetry::General);
        let [(lower, columns), (upper, rows)] =
            [&mut self.panel.lower, &mut self.panel.upper].map(|values| {
                let (batch, rest) = values[first * size..].split_at_mut((done - first) * size);
                (MatMut::from_column_major_slice_mut(batch, size, done - first), rest)
            });
        let (lower, upper) = (lower.rb(), upper.rb());
        let rows = if general { rows } else { &mut [] };
        let of_columns = columns
            .chunks_mut(STRIP * size)
            .zip((done..).step_by(STRIP))
            .map(|(strip, j)| (strip, j, if general { done } else { j }, lower, upper));
        let of_rows = rows
            .chunks_mut(STRIP * size)
            .zip((done..).step_by(STRIP))
            .map(|(strip, j)| (strip, j, summed, upper, lower));
        let products = of_columns.chain(of_rows).map(|(strip, j, top, left, right)| {
            let width = strip.len() / size;
            let target = MatMut::from_column_major_slice_mut(strip, size, width).subrows_mut(top, size - top);
            Product { target, left: left.subrows(top, size - top), right: right.subrows(j, width) }
        });
        Product::subtract_all(context, (size - done) * (summed - done) * (done - first), products)
    }

    /// Takes all the stable pivots there are. A column that fails is tried again after others have succeeded.
    pub fn eliminate(&mut self, context: &Context, rule: &Rule) -> Result<Counts> {
        let (summed, general) = (self.panel.summed(), self.symmetry == Symmetry::General);
        let (mut counts, mut column) = (Counts::default(), Vec::new());
        // The columns from `untried` on have failed in the round that began with `round` pivots.
        let (mut untried, mut round) = (summed, 0);
        while self.panel.pivots < untried {
            let first = self.panel.pivots;
            vectorized(
                #[inline(always)]
                || {
                    while self.panel.pivots < untried.min(first + BATCH) {
                        let k = self.panel.pivots;
                        if !if general {
                            self.try_general(first, rule, &mut counts, &mut column)
                        } else {
                            self.try_symmetric(first, rule, &mut counts)
                        } {
                            untried -= 1;
                            match (k < untried, general) {
                                (true, true) => self.exchange_columns(k, untried),
                                (true, false) => self.exchange(first, k, untried),
                                (false, _) => {}
                            }
                        }
                        if self.panel.pivots >= untried && self.panel.pivots > round {
                            (untried, round) = (summed, self.panel.pivots);
                        }
                    }
                },
            );
            if first < self.panel.pivots && self.panel.pivots < summed {
                self.apply_batch(context, first)?;
            }
        }
        Ok(counts)
    }
}
