//! A function of one variable, as a Chebyshev series on each of several intervals.

use std::ops::RangeInclusive;

use job::Array;
use serde::Deserialize;
use ts_rs::TS;

use crate::chebyshev;

/// A position, and one close by that says from which side a jump is approached.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub x: f64,
    pub side: f64,
    /// The stretch that the point stands for in a quadrature.
    pub cell: [f64; 2],
}

impl Point {
    pub fn at(x: f64) -> Self {
        Self { x, side: x, cell: [x; 2] }
    }

    /// `x` as seen from inside `[from, to]`, whose ends may miss a jump by rounding.
    pub fn within(x: f64, [from, to]: [f64; 2]) -> Self {
        let inset = (1e-9 * (to - from) + 1e-12 * from.abs().max(to.abs())).min(0.5 * (to - from));
        Self { side: x.max(from + inset).min(to - inset), ..Self::at(x) }
    }
}

/// Outside its intervals the function continues with its end values.
#[derive(Clone, Debug, Deserialize, TS)]
pub struct Piecewise {
    /// Ends of the intervals, rising.
    pub breaks: Array,
    /// Where each interval's series starts in `coefficients`, and where the last one ends.
    pub offsets: Array,
    pub coefficients: Array,
}

impl Piecewise {
    fn series(&self, piece: usize) -> &[f64] {
        &self.coefficients[self.offsets[piece] as usize..self.offsets[piece + 1] as usize]
    }

    fn on_piece(&self, piece: usize, x: f64) -> f64 {
        let (from, to) = (self.breaks[piece], self.breaks[piece + 1]);
        chebyshev::evaluate(self.series(piece), (2.0 * (x - from) / (to - from) - 1.0).clamp(-1.0, 1.0))
    }

    fn inner_breaks(&self) -> &[f64] {
        &self.breaks[1..self.breaks.len() - 1]
    }

    /// The value at `x`; at a jump, the one to the right.
    pub fn at(&self, x: f64) -> f64 {
        self.at_point(Point::at(x))
    }

    pub fn at_point(&self, Point { x, side, .. }: Point) -> f64 {
        self.on_piece(self.inner_breaks().partition_point(|position| *position <= side), x)
    }

    pub fn span(&self) -> [f64; 2] {
        [self.breaks[0], self.breaks[self.breaks.len() - 1]]
    }

    pub fn covers(&self, x: f64) -> bool {
        (self.span()[0]..=self.span()[1]).contains(&x)
    }

    /// The width of the narrowest piece whose series has at least `terms` terms.
    pub fn narrowest_piece(&self, terms: usize) -> f64 {
        let pieces = (0..self.breaks.len() - 1).filter(|piece| self.series(*piece).len() >= terms);
        pieces.map(|piece| self.breaks[piece + 1] - self.breaks[piece]).fold(f64::INFINITY, f64::min)
    }

    /// The breaks in `(from, to]`, each with the jump across it.
    pub fn jumps(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
        let breaks = self.inner_breaks();
        let pieces = breaks.partition_point(|x| *x <= from)..breaks.partition_point(|x| *x <= to);
        pieces.map(|i| (breaks[i], self.on_piece(i + 1, breaks[i]) - self.on_piece(i, breaks[i])))
    }

    /// The pieces that meet `(from, to)`.
    fn pieces(&self, from: f64, to: f64) -> RangeInclusive<usize> {
        let breaks = self.inner_breaks();
        breaks.partition_point(|x| *x <= from)..=breaks.partition_point(|x| *x < to)
    }

    /// The least and greatest value on `(from, to)`, by sampling.
    pub fn extent_on(&self, from: f64, to: f64) -> [f64; 2] {
        linalg::extent(self.pieces(from, to).flat_map(|piece| {
            let (from, to) = (from.max(self.breaks[piece]), to.min(self.breaks[piece + 1]));
            let steps = self.series(piece).len();
            (0..=steps).map(move |i| self.on_piece(piece, from + (to - from) * i as f64 / steps as f64))
        }))
    }

    pub fn extent(&self) -> [f64; 2] {
        self.extent_on(f64::NEG_INFINITY, f64::INFINITY)
    }

    /// The largest magnitude.
    pub fn scale(&self) -> f64 {
        linalg::max_norm(self.extent())
    }

    /// Whether the function is one straight line on `(from, to)`.
    pub fn is_linear_on(&self, from: f64, to: f64) -> bool {
        let pieces = self.pieces(from, to);
        pieces.start() == pieces.end() && self.series(*pieces.start()).len() <= 2
    }

    /// Whether every piece is a straight line, and so carries no approximation error.
    pub fn is_linear(&self) -> bool {
        self.offsets.windows(2).all(|pair| pair[1] - pair[0] <= 2.0)
    }
}
