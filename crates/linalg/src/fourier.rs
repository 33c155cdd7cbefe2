//! Discrete Fourier transforms, on rustfft.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rustfft::{Fft, FftPlanner};

use crate::Complex;

/// Plans up to this length are kept for later jobs.
const MAX_KEPT: usize = 1 << 16;

/// `Xₖ = Σ xⱼ exp(-2πi jk/n)`. A second transform gives `n x` with its indices negated.
pub struct Fourier(Arc<dyn Fft<f64>>);

impl Fourier {
    pub fn new(length: usize) -> Self {
        static PLANNER: LazyLock<Mutex<FftPlanner<f64>>> = LazyLock::new(|| Mutex::new(FftPlanner::new()));
        Self(match length {
            ..=MAX_KEPT => PLANNER.lock().unwrap_or_else(PoisonError::into_inner).plan_fft_forward(length),
            _ => FftPlanner::new().plan_fft_forward(length),
        })
    }

    /// Transforms each of the consecutive sequences in `values`. `scratch` grows as needed.
    pub fn transform(&self, values: &mut [Complex], scratch: &mut Vec<Complex>) {
        scratch.resize(scratch.len().max(self.0.get_inplace_scratch_len()), Complex::ZERO);
        self.0.process_with_scratch(values, scratch);
    }
}
