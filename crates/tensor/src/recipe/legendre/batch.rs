//! One transverse mode in each SIMD lane. A step solves `-v''/α² + (1 + μ) v = ψ` on [-1, 1].
//!
//! The stage is a straight line that meets the boundary's `B`, plus a sum of `φₚ = Pₚ + bₚPₚ₊₂`, which meet the rest of
//! it. Tested with the `φₚ`, unconjugated, the even and the odd ones each give a symmetric tridiagonal system; eqs.
//! 117-161.

use linalg::envelope::Scalar;
use linalg::lanes::{ComplexLanes, keep_iterations_apart};
use linalg::{Complex, Lanes};

use super::ends::Past;
use crate::recipe::clock::FLOOR;

pub const LANES: usize = 8;
pub type Values = ComplexLanes<LANES>;

/// `bₚ`, and the row of `LDLᵀ`: the inverse pivot, and the factor that couples it to `p + 2`.
struct Row {
    tail: Values,
    inverse: Values,
    lower: Values,
}

/// What all modes share.
pub struct Shared {
    pub alpha: Complex,
    pub theta: f64,
    /// `∫ Pₚ²`.
    pub norms: Vec<f64>,
}

pub struct Batch {
    /// The coefficients of the `Pₚ`.
    pub psi: Vec<Values>,
    /// For each end, the sum of `Im(v* ∂ₙv)` over the steps.
    pub currents: [Lanes<LANES>; 2],
    rows: Vec<Row>,
    /// `1 + μ`, `αϖ`, and the reciprocals of `2αϖ` and `2 + 2αϖ`.
    diagonal: Values,
    robin: Values,
    lifts: [Values; 2],
    past: Past,
    history: [Values; 2],
}

impl Batch {
    pub fn new(shared: &Shared, mus: &[Complex], (first, past): (Values, Past), psi: Vec<Values>) -> Self {
        let (diagonal, robin) = (Values::gather(mus, |mu| 1.0 + mu), Values::splat(shared.alpha) * first);
        let (real, bend) = (|value: f64| Values::splat(value.into()), Values::splat(shared.alpha.powi(-2)));
        // `∂ₙPₚ + αϖPₚ` at the upper end.
        let response = |p: usize| robin + real(0.5 * p as f64 * (p + 1) as f64);
        let (mut rows, mut taken) = (Vec::with_capacity(psi.len()), [Values::ZERO; 2]);
        for p in 0..psi.len() - 2 {
            let tail = (response(p) * response(p + 2).reciprocal()).scaled(-1.0);
            let coupling = (diagonal * tail).scaled(shared.norms[p + 2]);
            let own = diagonal.scaled(shared.norms[p]) + tail * (coupling - bend.scaled((4 * p + 6) as f64));
            let inverse = (own - taken[p % 2]).reciprocal();
            taken[p % 2] = coupling * coupling * inverse;
            rows.push(Row { tail, inverse, lower: coupling * inverse });
        }
        let lifts = [0, 1].map(|p| response(p).scaled(2.0).reciprocal());
        Self {
            psi,
            currents: [Lanes::ZERO; 2],
            rows,
            diagonal,
            robin,
            lifts,
            past,
            history: [Values::ZERO; 2],
        }
    }

    /// `work` is as long as `psi`.
    #[inline(always)]
    pub fn step(&mut self, shared: &Shared, work: &mut [Values]) {
        let (push, count) = (Values::splat(-shared.alpha), self.rows.len());
        let loads = [push * self.history[0], push * self.history[1]];
        let line = [(loads[1] + loads[0]) * self.lifts[0], (loads[1] - loads[0]) * self.lifts[1]];
        let (rows, norms, psi, work) =
            (&self.rows[..], &shared.norms[..count + 2], &mut self.psi[..count + 2], &mut work[..count]);

        // Each pair holds what is carried to this `p`, and to the next.
        let mut carried =
            [(self.diagonal * line[0]).scaled(norms[0]), (self.diagonal * line[1]).scaled(norms[1])];
        for p in 0..count {
            let tested = psi[p].scaled(norms[p]) + rows[p].tail * psi[p + 2].scaled(norms[p + 2]);
            work[p] = tested + Values::splat(FLOOR) - carried[0];
            carried = [carried[1], rows[p].lower * work[p]];
            keep_iterations_apart();
        }

        let (rise, fall) = (1.0 / shared.theta, 1.0 / shared.theta - 1.0);
        let (mut above, mut sums) = ([Values::ZERO; 2], [Values::ZERO; 2]);
        for p in (0..count).rev() {
            let weight = rows[p].inverse * work[p] - rows[p].lower * above[0];
            let stage = above[0] + rows[p].tail * weight;
            psi[p + 2] = stage.scaled(rise) - psi[p + 2].scaled(fall);
            (above, sums) = ([above[1], weight], [sums[1], sums[0] + stage]);
            keep_iterations_apart();
        }
        // The pairs now hold the odd part, and then the even one.
        for p in 0..2 {
            let stage = above[1 - p] + line[p];
            psi[p] = stage.scaled(rise) - psi[p].scaled(fall);
            sums[1 - p] = sums[1 - p] + stage;
        }

        let ends = [sums[1] - sums[0], sums[1] + sums[0]];
        for side in 0..2 {
            let (value, slope) = (ends[side], loads[side] - self.robin * ends[side]);
            self.currents[side] += value.re * slope.im - value.im * slope.re;
        }
        self.history = self.past.record(ends, shared.theta);
    }
}
