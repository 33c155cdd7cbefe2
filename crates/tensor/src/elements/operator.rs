//! Square complex matrices stored as the 4 × 4 blocks that matter, and their action along one axis of a tensor.

use job::{Context, Result};
use linalg::Lanes;
use linalg::lanes::ComplexLanes;
use pulp::{Arch, Simd, WithSimd};

pub const BLOCK: usize = 4;
/// Four consecutive entries.
pub type Quad = ComplexLanes<BLOCK>;

/// The groups of four lines in a task.
const SHARE: usize = 4;

/// Each row has its real parts, and then its imaginary ones.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Block([[f64; 2 * BLOCK]; BLOCK]);

impl Block {
    #[inline(always)]
    fn set(&mut self, row: usize, value: &Quad) {
        self.0[row][..BLOCK].copy_from_slice(&value.re.0);
        self.0[row][BLOCK..].copy_from_slice(&value.im.0);
    }

    #[inline(always)]
    fn column(&self, j: usize) -> Quad {
        Quad { re: Lanes::from_fn(|i| self.0[i][j]), im: Lanes::from_fn(|i| self.0[i][BLOCK + j]) }
    }
}

/// One row of blocks.
#[derive(Clone, Default)]
struct Panel {
    places: Vec<usize>,
    blocks: Vec<Block>,
}

impl Panel {
    fn push(&mut self, place: usize, block: Block, negligible: f64) {
        if block.0.as_flattened().iter().any(|part| part.is_nan() || part.abs() > negligible) {
            self.places.push(place);
            self.blocks.push(block);
        }
    }

    /// This row times a column of blocks, with eight vectors of sums at a time: `ROWS` rows of `VECTORS` each,
    /// for the real parts of the entries and for the imaginary ones.
    #[inline(always)]
    fn times<S: Simd, const ROWS: usize, const VECTORS: usize>(&self, simd: S, column: &[Block]) -> Block {
        let mut found = Block::default();
        for pass in 0..BLOCK / ROWS {
            let mut sums = [[[simd.splat_f64s(0.0); VECTORS]; 2]; ROWS];
            for (Block(a), place) in self.blocks.iter().zip(&self.places) {
                let b = &column[*place].0;
                for k in 0..BLOCK {
                    let b = S::as_simd_f64s(&b[k]).0;
                    for (row, sums) in sums.iter_mut().enumerate() {
                        for (part, sums) in sums.iter_mut().enumerate() {
                            let factor = simd.splat_f64s(a[pass * ROWS + row][part * BLOCK + k]);
                            for (v, sum) in sums.iter_mut().enumerate() {
                                *sum = simd.mul_add_e_f64s(factor, b[v], *sum);
                            }
                        }
                    }
                }
            }
            for (row, sums) in sums.into_iter().enumerate() {
                let (mut real, mut imaginary) = ([0.0; 2 * BLOCK], [0.0; 2 * BLOCK]);
                for (v, (by_real, by_imaginary)) in sums[0].into_iter().zip(sums[1]).enumerate() {
                    S::as_mut_simd_f64s(&mut real).0[v] = by_real;
                    S::as_mut_simd_f64s(&mut imaginary).0[v] = by_imaginary;
                }
                for j in 0..BLOCK {
                    found.0[pass * ROWS + row][j] = real[j] - imaginary[BLOCK + j];
                    found.0[pass * ROWS + row][BLOCK + j] = real[BLOCK + j] + imaginary[j];
                }
            }
        }
        found
    }

    #[inline(always)]
    fn times_on<S: Simd>(&self, simd: S, column: &[Block]) -> Block {
        match S::F64_LANES {
            8 => self.times::<S, 4, 1>(simd, column),
            4 => self.times::<S, 2, 2>(simd, column),
            2 => self.times::<S, 1, 4>(simd, column),
            _ => self.times::<S, 1, 8>(simd, column),
        }
    }
}

/// A row of blocks times a column.
struct Entry<'a>(&'a Panel, &'a [Block]);

impl WithSimd for Entry<'_> {
    type Output = Block;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Block {
        self.0.times_on(simd, self.1)
    }
}

/// The product along lines whose entries lie `stride` apart in `values`, and side by side in `found`.
struct Lines<'a> {
    rows: &'a [Panel],
    values: &'a [Quad],
    stride: usize,
    found: &'a mut [Quad],
}

impl WithSimd for Lines<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (count, Self { rows, values, stride, found }) = (self.rows.len(), self);
        let mut columns = vec![Block::default(); found.len() / BLOCK];
        // Neighbouring lines are read together, along the cache lines.
        for i in 0..BLOCK * count {
            for (column, value) in columns.chunks_exact_mut(count).zip(&values[i * stride..]) {
                column[i / BLOCK].set(i % BLOCK, value);
            }
        }
        for (column, found) in columns.chunks_exact(count).zip(found.chunks_exact_mut(BLOCK * count)) {
            for (i, row) in rows.iter().enumerate() {
                let block = row.times_on(simd, column);
                for lane in 0..BLOCK {
                    found[lane * count + i] = block.column(lane);
                }
            }
        }
    }
}

pub struct Operator {
    rows: Vec<Panel>,
}

impl Operator {
    /// `fill(j, column)` writes the columns `4j..4j + 4`, one in each lane. Blocks below `negligible` are dropped.
    pub fn from_columns(
        context: &Context,
        size: usize,
        negligible: f64,
        mut fill: impl FnMut(usize, &mut [Quad]),
    ) -> Result<Self> {
        let (mut rows, mut column) = (vec![Panel::default(); size / BLOCK], vec![Quad::ZERO; size]);
        for j in 0..size / BLOCK {
            context.check()?;
            fill(j, &mut column);
            for (row, values) in rows.iter_mut().zip(column.chunks_exact(BLOCK)) {
                let mut block = Block::default();
                values.iter().enumerate().for_each(|(i, value)| block.set(i, value));
                row.push(j, block, negligible);
            }
        }
        Ok(Self { rows })
    }

    /// The mean number of entries in a row.
    pub fn width(&self) -> usize {
        (BLOCK * self.rows.iter().map(|row| row.places.len()).sum::<usize>()).div_ceil(self.rows.len())
    }

    pub fn product(&self, context: &Context, other: &Self, negligible: f64) -> Result<Self> {
        let mut rows = vec![Panel::default(); self.rows.len()];
        for j in 0..rows.len() {
            context.check()?;
            let entry = |row: &Panel| row.places.binary_search(&j).ok();
            let entries: Vec<Option<usize>> = other.rows.iter().map(entry).collect();
            let block =
                |(row, at): (&Panel, &Option<usize>)| at.map_or(Block::default(), |at| row.blocks[at]);
            let column: Vec<Block> = other.rows.iter().zip(&entries).map(block).collect();
            for (ours, row) in self.rows.iter().zip(&mut rows) {
                if ours.places.iter().any(|place| entries[*place].is_some()) {
                    row.push(j, Arch::new().dispatch(Entry(ours, &column)), negligible);
                }
            }
        }
        Ok(Self { rows })
    }

    /// Acts along the slowest axis of `values`, which becomes the fastest of `found`.
    pub fn apply(&self, context: &Context, values: &[Quad], found: &mut [Quad]) -> Result<()> {
        let size = BLOCK * self.rows.len();
        let stride = values.len() / size;
        let task = |(index, found): (usize, &mut [Quad])| {
            Arch::new().dispatch(Lines { rows: &self.rows, values: &values[index * SHARE..], stride, found });
            Ok(())
        };
        context.map_items(found.chunks_mut(SHARE * size).enumerate().collect(), task).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use linalg::{Complex, complex};

    use super::*;

    #[test]
    fn a_product_acts_along_the_slowest_axis_like_its_factors_in_turn() {
        let (context, size, lines) = (Context::detached(), 24, 8);
        let entry = |i: usize, j: usize| match i.abs_diff(j) {
            0..6 | 20.. => complex::phase((i * i + 3 * j) as f64),
            _ => Complex::ZERO,
        };
        let fill = |j: usize, column: &mut [Quad]| {
            (0..size).for_each(|i| column[i] = Quad::from_fn(|lane| entry(i, BLOCK * j + lane)));
        };
        let operator = Operator::from_columns(&context, size, 0.0, fill).unwrap();
        assert!(operator.width() < size);
        let value = |n: usize| complex::phase((n * n) as f64);
        let values: Vec<Quad> =
            (0..size * lines / BLOCK).map(|q| Quad::from_fn(|lane| value(BLOCK * q + lane))).collect();
        let mut found = values.clone();
        operator.product(&context, &operator, 0.0).unwrap().apply(&context, &values, &mut found).unwrap();
        for n in 0..size * lines {
            let terms = (0..size * size).map(|m| {
                entry(n % size, m / size) * entry(m / size, m % size) * value(m % size * lines + n / size)
            });
            assert!(complex::abs(found[n / BLOCK].get(n % BLOCK) - terms.sum::<Complex>()) < 1e-12);
        }
    }
}
