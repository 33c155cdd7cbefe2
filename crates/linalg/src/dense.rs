//! Small dense systems `A X = B`, for one matrix or for one per SIMD lane.

use std::ops::{Div, Mul, Sub};

/// Gaussian elimination without pivoting, for matrices that are positive definite or close to
/// triangular. `matrix` is row-major and is overwritten; `rows` holds `B`, then `X`.
#[inline(always)]
pub fn solve_unpivoted<T, const COLUMNS: usize>(matrix: &mut [T], rows: &mut [[T; COLUMNS]])
where
    T: Copy + Sub<Output = T> + Mul<Output = T> + Div<Output = T>,
{
    let size = rows.len();
    for pivot in 0..size {
        let (done, below) = matrix[..size * size].split_at_mut((pivot + 1) * size);
        let pivot_row = &done[pivot * size + pivot..];
        for (offset, row) in below.chunks_exact_mut(size).enumerate() {
            let factor = row[pivot] / pivot_row[0];
            for (entry, above) in row[pivot + 1..].iter_mut().zip(&pivot_row[1..]) {
                *entry = *entry - factor * *above;
            }
            let (above, rest) = rows.split_at_mut(pivot + 1);
            for (entry, above) in rest[offset].iter_mut().zip(&above[pivot]) {
                *entry = *entry - factor * *above;
            }
        }
    }
    for row in (0..size).rev() {
        let entries = &matrix[row * size + row..(row + 1) * size];
        for column in 0..COLUMNS {
            let mut value = rows[row][column];
            for (entry, known) in entries[1..].iter().zip(&rows[row + 1..]) {
                value = value - *entry * known[column];
            }
            rows[row][column] = value / entries[0];
        }
    }
}
