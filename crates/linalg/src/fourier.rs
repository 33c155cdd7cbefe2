//! Discrete Fourier transforms, on rustfft.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rustfft::Fft;

use crate::Complex;

#[cfg(not(target_family = "wasm"))]
type Planner = rustfft::FftPlanner<f64>;
/// The general planner would bring the scalar algorithms too.
#[cfg(target_family = "wasm")]
type Planner = rustfft::FftPlannerWasmSimd<f64>;

fn planner() -> Planner {
    let planner = Planner::new();
    #[cfg(target_family = "wasm")]
    let planner = planner.expect("the module is built with SIMD");
    planner
}

/// Plans up to this length are kept for later jobs.
const MAX_KEPT: usize = 1 << 16;

/// `Xₖ = Σ xⱼ exp(-2πi jk/n)`. A second transform gives `n x` with its indices negated.
pub struct Fourier(Arc<dyn Fft<f64>>);

impl Fourier {
    pub fn new(length: usize) -> Self {
        static PLANNER: LazyLock<Mutex<Planner>> = LazyLock::new(|| Mutex::new(planner()));
        Self(match length {
            ..=MAX_KEPT => PLANNER.lock().unwrap_or_else(PoisonError::into_inner).plan_fft_forward(length),
            _ => planner().plan_fft_forward(length),
        })
    }

    /// Transforms each of the consecutive sequences in `values`. `scratch` grows as needed.
    pub fn transform(&self, values: &mut [Complex], scratch: &mut Vec<Complex>) {
        scratch.resize(scratch.len().max(self.0.get_inplace_scratch_len()), Complex::ZERO);
        self.0.process_with_scratch(values, scratch);
    }
}
