//! Linear algebra without physics. The hot kernels solve one small system per SIMD lane.
//!
//! Our kernels fix the order of their operations and use no fused multiply-add, and elementary functions
//! come from `libm`, so they give the same bits on every instruction set. `fourier` and `matrix` do not.

pub mod anderson;
pub mod banded;
pub mod complex;
pub mod dense;
pub mod envelope;
pub mod fourier;
pub mod hermitian;
mod jacobi;
pub mod lanes;
pub mod matrix;
pub mod real;
pub mod schur;
pub mod symmetric;
pub mod transfer;
pub mod tridiagonal;

pub use complex::Complex;
pub use lanes::{Lanes, vectorized};
pub use matrix::Matrix;

/// Whether to leave out faer's eigenvalue and singular value codes, where matrices are small and a page must download it all.
pub const COMPACT: bool = cfg!(feature = "compact");

/// The largest magnitude, or NaN if there is one.
pub fn max_norm(values: impl IntoIterator<Item = f64>) -> f64 {
    values
        .into_iter()
        .fold(0.0, |max, value| if value.abs() > max || value.is_nan() { value.abs() } else { max })
}

/// The next of a repeatable sequence of numbers in [-1, 1), by SplitMix64, for vectors that must be generic.
pub fn noise(state: &mut u64) -> f64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb)].into_iter();
    let bits = mixed.fold(*state, |bits, (shift, factor)| (bits ^ (bits >> shift)).wrapping_mul(factor));
    ((bits ^ (bits >> 31)) >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
}

/// The least and the greatest value.
pub fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], v| [low.min(v), high.max(v)])
}

/// `Σ aᵢ bᵢ`, in four interleaved partial sums.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let blocks = a_blocks.iter().zip(b_blocks).fold(Lanes::ZERO, |sum, (a, b)| sum + Lanes(*a) * Lanes(*b));
    a_rest.iter().zip(b_rest).fold(blocks.sum(), |sum, (a, b)| sum + a * b)
}

/// `y += factor · x`.
#[inline]
pub fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += factor * x;
    }
}
