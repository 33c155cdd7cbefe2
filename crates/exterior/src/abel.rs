//! The boundary of the continuous equation `iψₜ = -Nψₓₓ + Vψ`, a half derivative in time, by product quadrature:
//! Han, Jin and Wu, "A finite-difference method for the one-dimensional time-dependent Schrödinger equation on
//! unbounded domain", eqs. 2.6-2.8.

use std::f64::consts::{FRAC_PI_4, PI};

use linalg::complex::{self, Complex, I};

use crate::Kernel;

pub struct Abel {
    /// `N` and `V`.
    pub stiffness: f64,
    pub level: Complex,
    pub step: f64,
}

/// `√(k + 1) - √k`.
fn rise(lag: usize) -> f64 {
    1.0 / ((lag as f64 + 1.0).sqrt() + (lag as f64).sqrt())
}

impl Abel {
    fn kernel(&self, lags: usize, factor: Complex, shape: impl Fn(usize) -> f64) -> Kernel {
        let weight =
            |lag: usize| factor * shape(lag) * complex::exp(-I * self.level * self.step * lag as f64);
        Kernel { channels: 1, entries: vec![(0..lags).map(weight).collect()] }
    }

    /// The `w` of `∂ₙψ = -w * ψ`.
    pub fn slope_from_values(&self, lags: usize) -> Kernel {
        let factor = complex::phase(-FRAC_PI_4) * 2.0 / (PI * self.step * self.stiffness).sqrt();
        self.kernel(lags, factor, |lag| rise(lag) - if lag > 0 { rise(lag - 1) } else { 0.0 })
    }

    /// The `c` of `ψ = -c * ∂ₙψ`.
    pub fn value_from_slopes(&self, lags: usize) -> Kernel {
        self.kernel(lags, complex::phase(FRAC_PI_4) * 2.0 * (self.step * self.stiffness / PI).sqrt(), rise)
    }
}
