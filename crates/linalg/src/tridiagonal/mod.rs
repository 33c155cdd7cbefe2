//! Tridiagonal pencils, `-(lⱼ + βλ) yⱼ₋₁ + (dⱼ - λ) yⱼ - (uⱼ + βλ) yⱼ₊₁ = 0` for `j = 0 … n-1`,
//! closed by a complex ratio `yₙ / yₙ₋₁` and solved for many real `λ` at once.
//!
//! Elimination from the far end is the recursive Green function: `ρⱼ = yⱼ / yⱼ₋₁` obeys
//! `ρⱼ = lⱼ / (dⱼ - λ - uⱼ ρⱼ₊₁)`. It is bound by the latency of its division, hence the wide batch.

mod kernels;

use pulp::Arch;

use self::kernels::{Elimination, Substitution};
use crate::lanes::ComplexLanes;
use crate::transfer::WindingMarch;
use crate::{Complex, Lanes, vectorized};

pub const BATCH: usize = 32;

#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub lower: f64,
    pub diagonal: f64,
    pub upper: f64,
}

#[derive(Clone, Debug)]
pub struct Pencil {
    rows: Vec<Row>,
    /// β.
    overlap: f64,
    /// Whether `β = 0` and `uⱼ = lⱼ₊₁`, which halves the work.
    plain: bool,
}

impl Pencil {
    pub fn new(rows: Vec<Row>, overlap: f64) -> Self {
        let symmetric = rows.windows(2).all(|pair| pair[0].upper == pair[1].lower);
        Self { plain: symmetric && overlap == 0.0, rows, overlap }
    }

    /// The same equations, numbered from the other end.
    pub fn mirrored(&self) -> Self {
        let rows = self.rows.iter().rev().map(|row| Row { lower: row.upper, upper: row.lower, ..*row });
        Self::new(rows.collect(), self.overlap)
    }

    /// Row `j` at `λ` as `[l, d, u]`.
    #[inline(always)]
    pub fn row_at(&self, j: usize, shift: Complex) -> [Complex; 3] {
        let (row, coupling) = (self.rows[j], self.overlap * shift);
        [row.lower + coupling, row.diagonal - shift, row.upper + coupling]
    }

    /// Returns `ρ₀`, and stores every `|ρⱼ|²` in `squares`, if given, for [`substitute`].
    /// `Im ρ₀` is formed by products alone, so it keeps its digits however small it gets.
    pub fn eliminate(
        &self,
        shift: &Lanes<BATCH>,
        last_ratio: ComplexLanes<BATCH>,
        squares: Option<&mut [Lanes<BATCH>]>,
    ) -> ComplexLanes<BATCH> {
        Arch::new().dispatch(Elimination { pencil: self, shift, last_ratio, squares })
    }

    /// Marches from the far end to `(y₋₁, y₋₁ - y₀)`, counting zeros.
    pub fn wind(&self, shift: &Lanes, last_ratio: ComplexLanes) -> WindingMarch {
        vectorized(
            #[inline(always)]
            || {
                let mut march =
                    WindingMarch::start(ComplexLanes { re: last_ratio.re - 1.0, im: last_ratio.im });
                let coupling = *shift * self.overlap;
                let weighted = *shift * (1.0 + 2.0 * self.overlap);
                for row in self.rows.iter().rev() {
                    let inverse = Lanes::ONE / (coupling + row.lower);
                    let carry = (coupling + row.upper) * inverse;
                    let bend = (Lanes::splat(row.diagonal - row.lower - row.upper) - weighted) * inverse;
                    march.advance(&(bend + 1.0), &carry, &bend, &carry);
                }
                march
            },
        )
    }

    /// Every `ρⱼ`, and the closing ratio after them, for one complex `λ`.
    pub fn ratios(&self, shift: Complex, last_ratio: Complex) -> Vec<Complex> {
        let mut ratios = vec![last_ratio; self.rows.len() + 1];
        for j in (0..self.rows.len()).rev() {
            let [lower, diagonal, upper] = self.row_at(j, shift);
            ratios[j] = lower / (diagonal - upper * ratios[j + 1]);
        }
        ratios
    }
}

/// Back substitution on squared moduli: from `|y₋₁|²`, adds each `|yⱼ|²` to `sums[j]` and returns the last.
pub fn substitute(squares: &[Lanes<BATCH>], first: Lanes<BATCH>, sums: &mut [Lanes<4>]) -> Lanes<BATCH> {
    Arch::new().dispatch(Substitution { squares, first, sums })
}

/// Solves the real system `-lⱼ yⱼ₋₁ + dⱼ yⱼ - uⱼ yⱼ₊₁ = bⱼ` in place, for dominant diagonals.
pub fn solve_real(rows: &[Row], values: &mut [f64]) {
    let mut carries = vec![0.0; rows.len()];
    let (mut carry, mut value) = (0.0, 0.0);
    for (j, row) in rows.iter().enumerate() {
        let pivot = row.diagonal - row.lower * carry;
        (carry, value) = (row.upper / pivot, (values[j] + row.lower * value) / pivot);
        (carries[j], values[j]) = (carry, value);
    }
    for j in (1..rows.len()).rev() {
        values[j - 1] += carries[j - 1] * values[j];
    }
}
