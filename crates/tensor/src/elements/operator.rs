//! Square complex matrices stored as the 4 × 4 blocks that matter, and their action along one axis of a tensor.

use job::{Context, Result};
use linalg::lanes::{ComplexLanes, fuses};
use linalg::{Lanes, vectorized};

pub const BLOCK: usize = 4;
/// Four consecutive entries.
pub type Quad = ComplexLanes<BLOCK>;
/// By rows.
pub type Block = [Quad; BLOCK];

/// The rows whose sums fit the registers together.
const ROWS: usize = if cfg!(target_family = "wasm") { 2 } else { 4 };
/// Products of entries that are worth a task of their own.
const TASK_WORK: usize = 1 << 19;

/// `sums += a b`.
#[inline(always)]
fn add_product<const FUSED: bool>(sums: &mut [Quad; ROWS], a: &[Quad], b: &Block) {
    let plus = |sum: Lanes<BLOCK>, a: f64, b: Lanes<BLOCK>| {
        Lanes::from_fn(
            |lane| if FUSED { a.mul_add(b.0[lane], sum.0[lane]) } else { sum.0[lane] + a * b.0[lane] },
        )
    };
    for (k, b) in b.iter().enumerate() {
        for (sum, a) in sums.iter_mut().zip(a) {
            let (re, im) = (a.re.0[k], a.im.0[k]);
            sum.re = plus(plus(sum.re, re, b.re), -im, b.im);
            sum.im = plus(plus(sum.im, re, b.im), im, b.re);
        }
    }
}

/// `Σ aₖ bₖ` over pairs of blocks.
#[inline(always)]
fn sum_of_products<'a, const FUSED: bool>(
    pairs: impl Iterator<Item = (&'a Block, &'a Block)> + Clone,
) -> Block {
    let mut block = [Quad::ZERO; BLOCK];
    for (part, rows) in block.as_chunks_mut::<ROWS>().0.iter_mut().enumerate() {
        let mut sums = [Quad::ZERO; ROWS];
        for (a, b) in pairs.clone() {
            add_product::<FUSED>(&mut sums, &a[part * ROWS..][..ROWS], b);
        }
        *rows = sums;
    }
    block
}

/// One row of blocks, or one column.
#[derive(Clone, Default)]
struct Panel {
    places: Vec<usize>,
    blocks: Vec<Block>,
}

impl Panel {
    fn push(&mut self, place: usize, block: Block, negligible: f64) {
        if block.iter().any(|row| {
            row.dot(row).0.iter().any(|square| square.is_nan() || *square > negligible * negligible)
        }) {
            self.places.push(place);
            self.blocks.push(block);
        }
    }

    /// This row times a full column of blocks.
    #[inline(always)]
    fn times(&self, column: &[Block], fused: bool) -> Block {
        let pairs = self.blocks.iter().zip(self.places.iter().map(|place| &column[*place]));
        if fused { sum_of_products::<true>(pairs) } else { sum_of_products::<false>(pairs) }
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
            rows.iter_mut()
                .zip(column.as_chunks().0)
                .for_each(|(row, block)| row.push(j, *block, negligible));
        }
        Ok(Self { rows })
    }

    /// The mean number of entries in a row.
    pub fn width(&self) -> usize {
        (BLOCK * self.rows.iter().map(|row| row.places.len()).sum::<usize>()).div_ceil(self.rows.len())
    }

    pub fn product(&self, context: &Context, other: &Self, negligible: f64) -> Result<Self> {
        let fused = fuses();
        Self::from_columns(context, BLOCK * self.rows.len(), negligible, |j, found| {
            let entry = |row: &Panel| row.places.binary_search(&j).ok().map(|at| row.blocks[at]);
            let entries: Vec<Option<Block>> = other.rows.iter().map(entry).collect();
            let column: Vec<Block> =
                entries.iter().map(|block| block.unwrap_or([Quad::ZERO; BLOCK])).collect();
            vectorized(
                #[inline(always)]
                || {
                    for (row, block) in self.rows.iter().zip(found.as_chunks_mut().0) {
                        let meets = row.places.iter().any(|place| entries[*place].is_some());
                        *block = if meets { row.times(&column, fused) } else { [Quad::ZERO; BLOCK] };
                    }
                },
            );
        })
    }

    /// Acts along the slowest axis of `values`, which becomes the fastest of `found`.
    pub fn apply(&self, context: &Context, values: &[Quad], found: &mut [Quad]) -> Result<()> {
        let (size, fused) = (BLOCK * self.rows.len(), fuses());
        let stride = values.len() / size;
        let share = TASK_WORK.div_ceil(BLOCK * size * self.width().max(1));
        let task = |(index, found): (usize, &mut [Quad])| {
            let mut lines = vec![[Quad::ZERO; BLOCK]; self.rows.len()];
            vectorized(
                #[inline(always)]
                || {
                    for (n, found) in found.chunks_exact_mut(size).enumerate() {
                        let entries = values[index * share + n..].iter().step_by(stride);
                        lines.as_flattened_mut().iter_mut().zip(entries).for_each(|(to, from)| *to = *from);
                        for (i, row) in self.rows.iter().enumerate() {
                            let block = row.times(&lines, fused);
                            for lane in 0..BLOCK {
                                found[lane * self.rows.len() + i] = Quad::from_fn(|row| block[row].get(lane));
                            }
                        }
                    }
                },
            );
            Ok(())
        };
        context.map_items(found.chunks_mut(share * size).enumerate().collect(), task).map(drop)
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
