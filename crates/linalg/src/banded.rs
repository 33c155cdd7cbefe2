//! Complex banded systems `A X = B`, by Gaussian elimination with row pivoting.

use crate::Complex;

pub struct Banded {
    size: usize,
    /// Diagonals on either side of the main one.
    reach: usize,
    /// Row `i` holds columns `i - reach ..= i + 2·reach`; pivoting fills the extra ones.
    entries: Vec<Complex>,
}

impl Banded {
    pub fn zeros(size: usize, reach: usize) -> Self {
        Self { size, reach, entries: vec![Complex::ZERO; size * (3 * reach + 1)] }
    }

    fn index(&self, row: usize, column: usize) -> usize {
        row * 3 * self.reach + column + self.reach
    }

    pub fn add(&mut self, row: usize, column: usize, value: Complex) {
        assert!(row.abs_diff(column) <= self.reach);
        let index = self.index(row, column);
        self.entries[index] += value;
    }

    /// Replaces `B` in `rows` with `X`. A singular matrix leaves values that are not finite.
    pub fn solve<const COLUMNS: usize>(mut self, rows: &mut [[Complex; COLUMNS]]) {
        let (size, reach) = (self.size, self.reach);
        let row_length = |pivot: usize| (size - pivot).min(2 * reach + 1);
        for pivot in 0..size {
            let candidates = pivot..size.min(pivot + reach + 1);
            let magnitude = |row: &usize| self.entries[self.index(*row, pivot)].norm_sqr();
            let best =
                candidates.clone().max_by(|a, b| magnitude(a).total_cmp(&magnitude(b))).unwrap_or(pivot);
            let (top, other) = (self.index(pivot, pivot), self.index(best, pivot));
            (0..row_length(pivot)).for_each(|offset| self.entries.swap(top + offset, other + offset));
            rows.swap(pivot, best);
            self.entries[top] = self.entries[top].inv();
            for row in candidates.skip(1) {
                let start = self.index(row, pivot);
                let factor = self.entries[start] * self.entries[top];
                for offset in 1..row_length(pivot) {
                    let update = factor * self.entries[top + offset];
                    self.entries[start + offset] -= update;
                }
                rows[row] = std::array::from_fn(|column| rows[row][column] - factor * rows[pivot][column]);
            }
        }
        for row in (0..size).rev() {
            let entries = &self.entries[self.index(row, row)..][..row_length(row)];
            rows[row] = std::array::from_fn(|column| {
                let known: Complex =
                    entries[1..].iter().zip(&rows[row + 1..]).map(|(a, x)| a * x[column]).sum();
                (rows[row][column] - known) * entries[0]
            });
        }
    }
}
