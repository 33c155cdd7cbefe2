//! The sweeps, on explicit registers. Left to the compiler, loops this tight lose their vectorisation
//! at the slightest change.

use pulp::{Simd, WithSimd};

use super::{BATCH, Pencil, Row};
use crate::Lanes;
use crate::lanes::{ComplexLanes, keep_iterations_apart};

#[inline(always)]
fn registers<S: Simd>(lanes: &Lanes<BATCH>) -> &[S::f64s] {
    S::as_simd_f64s(&lanes.0).0
}

#[inline(always)]
fn registers_mut<S: Simd>(lanes: &mut Lanes<BATCH>) -> &mut [S::f64s] {
    S::as_mut_simd_f64s(&mut lanes.0).0
}

/// Registers swept together: enough to hide the division's latency, and few enough to stay in place.
const IN_FLIGHT: usize = 8;

/// One row of a plain pencil, on the self-energies: `σⱼ = lⱼ ρⱼ = lⱼ² / (dⱼ - λ - σⱼ₊₁)`.
#[inline(always)]
fn plain_row<S: Simd>(
    simd: S,
    row: Row,
    shift: &[S::f64s],
    [re, im]: [&mut [S::f64s]; 2],
    squares: &mut [S::f64s],
) {
    let (diagonal, coupling) = (simd.splat_f64s(row.diagonal), simd.splat_f64s(row.lower * row.lower));
    for i in 0..shift.len() {
        let pivot = simd.sub_f64s(simd.sub_f64s(diagonal, shift[i]), re[i]);
        let square =
            simd.div_f64s(coupling, simd.add_f64s(simd.mul_f64s(pivot, pivot), simd.mul_f64s(im[i], im[i])));
        (re[i], im[i], squares[i]) = (simd.mul_f64s(pivot, square), simd.mul_f64s(im[i], square), square);
    }
    if cfg!(target_family = "wasm") {
        // pulp's WebAssembly registers are pairs of scalars, and would be split and rejoined on every row.
        // In memory they stay whole.
        std::hint::black_box((re, im));
    }
}

/// Sweeps a batch through a plain pencil, `IN_FLIGHT` registers at a time.
#[inline(always)]
fn plain_sweep<S: Simd>(
    simd: S,
    rows: &[Row],
    shift: &Lanes<BATCH>,
    sigma: &mut ComplexLanes<BATCH>,
    mut squares: Option<&mut [Lanes<BATCH>]>,
) {
    let width = IN_FLIGHT.min(registers::<S>(shift).len());
    let parts = registers_mut::<S>(&mut sigma.re)
        .chunks_exact_mut(width)
        .zip(registers_mut::<S>(&mut sigma.im).chunks_exact_mut(width));
    for (part, (sigma_re, sigma_im)) in parts.enumerate() {
        let [mut re, mut im, mut shifts, mut scratch] = [[simd.splat_f64s(0.0); IN_FLIGHT]; 4];
        re[..width].copy_from_slice(sigma_re);
        im[..width].copy_from_slice(sigma_im);
        shifts[..width].copy_from_slice(&registers::<S>(shift)[part * width..][..width]);
        if let Some(squares) = &mut squares {
            for (row, squares) in rows.iter().zip(squares.iter_mut()).rev() {
                let squares = &mut registers_mut::<S>(squares)[part * width..][..width];
                plain_row(simd, *row, &shifts[..width], [&mut re, &mut im], squares);
            }
        } else {
            for row in rows.iter().rev() {
                plain_row(simd, *row, &shifts[..width], [&mut re, &mut im], &mut scratch);
            }
        }
        sigma_re.copy_from_slice(&re[..width]);
        sigma_im.copy_from_slice(&im[..width]);
    }
}

/// One row of any pencil, on the ratios.
#[inline(always)]
fn general_row<S: Simd>(
    simd: S,
    row: Row,
    [shift, coupling]: &[Lanes<BATCH>; 2],
    ratio: &mut ComplexLanes<BATCH>,
    squares: &mut Lanes<BATCH>,
) {
    let (re, im) = (registers_mut::<S>(&mut ratio.re), registers_mut::<S>(&mut ratio.im));
    for (i, square) in registers_mut::<S>(squares).iter_mut().enumerate() {
        let lower = simd.add_f64s(simd.splat_f64s(row.lower), registers::<S>(coupling)[i]);
        let upper = simd.add_f64s(simd.splat_f64s(row.upper), registers::<S>(coupling)[i]);
        let diagonal = simd.sub_f64s(simd.splat_f64s(row.diagonal), registers::<S>(shift)[i]);
        let (pivot, damping) =
            (simd.sub_f64s(diagonal, simd.mul_f64s(upper, re[i])), simd.mul_f64s(upper, im[i]));
        let scale =
            simd.div_f64s(lower, simd.add_f64s(simd.mul_f64s(pivot, pivot), simd.mul_f64s(damping, damping)));
        (re[i], im[i], *square) =
            (simd.mul_f64s(pivot, scale), simd.mul_f64s(damping, scale), simd.mul_f64s(lower, scale));
    }
}

pub struct Elimination<'a> {
    pub pencil: &'a Pencil,
    pub shift: &'a Lanes<BATCH>,
    pub last_ratio: ComplexLanes<BATCH>,
    /// Where to store every `|ρⱼ|²`.
    pub squares: Option<&'a mut [Lanes<BATCH>]>,
}

impl WithSimd for Elimination<'_> {
    type Output = ComplexLanes<BATCH>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> ComplexLanes<BATCH> {
        let Self { pencil: Pencil { rows, overlap, plain }, shift, last_ratio, squares } = self;
        if *plain {
            let (first, last) = (rows[0].lower, rows[rows.len() - 1].upper);
            let mut sigma = ComplexLanes { re: last_ratio.re * last, im: last_ratio.im * last };
            plain_sweep(simd, rows, shift, &mut sigma, squares);
            return ComplexLanes { re: sigma.re / first, im: sigma.im / first };
        }
        let shifts = [*shift, *shift * *overlap];
        let (mut ratio, mut scratch) = (last_ratio, Lanes::ZERO);
        if let Some(squares) = squares {
            for (row, squares) in rows.iter().zip(squares).rev() {
                general_row(simd, *row, &shifts, &mut ratio, squares);
            }
        } else {
            for row in rows.iter().rev() {
                general_row(simd, *row, &shifts, &mut ratio, &mut scratch);
            }
        }
        ratio
    }
}

pub struct Substitution<'a> {
    pub squares: &'a [Lanes<BATCH>],
    pub first: Lanes<BATCH>,
    pub sums: &'a mut [Lanes<4>],
}

impl WithSimd for Substitution<'_> {
    type Output = Lanes<BATCH>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Lanes<BATCH> {
        let mut modulus = self.first;
        for (square, sum) in self.squares.iter().zip(self.sums) {
            for (modulus, square) in registers_mut::<S>(&mut modulus).iter_mut().zip(registers::<S>(square)) {
                *modulus = simd.mul_f64s(*modulus, *square);
            }
            *sum += modulus.fold();
            keep_iterations_apart();
        }
        modulus
    }
}
