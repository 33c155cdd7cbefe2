//! The Schur complement that a front passes to its parent.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use job::{Context, Result};

use crate::{Number, Symmetry};

/// Multiplications from which a product is shared between threads.
const PARALLEL: usize = 1 << 22;

/// A square matrix in strips of columns. With symmetry, a strip starts at its own diagonal.
pub struct Update<T> {
    pub size: usize,
    /// The width of a strip is `1 << shift`.
    shift: u32,
    triangular: bool,
    values: Vec<T>,
}

fn strip_shift(size: usize) -> u32 {
    (size / 6).clamp(32, 256).ilog2()
}

/// One strip of `C -= A Bᵀ`.
pub struct Product<'a, T> {
    pub target: MatMut<'a, T>,
    pub left: MatRef<'a, T>,
    pub right: MatRef<'a, T>,
}

impl<T: Number> Product<'_, T> {
    fn subtract(self) {
        matmul(self.target, Accum::Add, self.left, self.right.transpose(), T::from(-1.0), Par::Seq);
    }

    /// `work` is about the number of multiplications in all of them.
    pub fn subtract_all(context: &Context, work: usize, products: impl Iterator<Item = Self>) -> Result<()> {
        if work < PARALLEL {
            products.for_each(Self::subtract);
            return Ok(());
        }
        let task = |product: Self| {
            product.subtract();
            Ok(())
        };
        context.map_items(products.collect(), task).map(drop)
    }
}

impl<T: Number> Update<T> {
    /// About how many numbers one of this size holds.
    pub fn length(size: usize, symmetry: Symmetry) -> f64 {
        let width = if symmetry == Symmetry::General {
            size
        } else {
            size.min((size + (1 << strip_shift(size))) / 2)
        };
        size as f64 * width as f64
    }

    pub fn zeros(size: usize, symmetry: Symmetry) -> Self {
        let mut update = Self {
            size,
            shift: strip_shift(size),
            triangular: symmetry != Symmetry::General,
            values: Vec::new(),
        };
        update.values = T::zeros(size.checked_sub(1).map_or(0, |last| update.origin(last) + size));
        update
    }

    /// Where row 0 of a column would be stored.
    #[inline]
    fn origin(&self, column: usize) -> usize {
        if !self.triangular {
            return column * self.size;
        }
        let (strip, width) = (column >> self.shift, 1 << self.shift);
        let top = strip * width;
        top * self.size - top * strip.saturating_sub(1) * width / 2 + (column - top) * (self.size - top) - top
    }

    /// A column, indexed by row. With symmetry, only the rows from the diagonal down are its own.
    #[inline]
    pub fn column(&self, column: usize) -> &[T] {
        &self.values[self.origin(column)..][..self.size]
    }

    #[inline]
    pub fn column_mut(&mut self, column: usize) -> &mut [T] {
        let origin = self.origin(column);
        &mut self.values[origin..][..self.size]
    }

    /// `self -= left · rightᵀ`.
    pub fn subtract(&mut self, context: &Context, left: MatRef<T>, right: MatRef<T>) -> Result<()> {
        let (size, width, triangular, mut rest) =
            (self.size, 1 << self.shift, self.triangular, &mut self.values[..]);
        let strips = (0..size).step_by(width).map(|first| {
            let (top, columns) = (if triangular { first } else { 0 }, width.min(size - first));
            let strip;
            (strip, rest) = std::mem::take(&mut rest).split_at_mut((size - top) * columns);
            let target = MatMut::from_column_major_slice_mut(strip, size - top, columns);
            Product { target, left: left.subrows(top, size - top), right: right.subrows(first, columns) }
        });
        Product::subtract_all(context, (size * size / 2).saturating_mul(left.ncols()), strips)
    }
}
