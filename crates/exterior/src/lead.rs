//! A uniform half-line, `-(ψ'/m)' + V ψ = E ψ`, on which an outgoing wave is `exp(ik|x|)`.

use linalg::complex::{self, Complex, I};

#[derive(Clone, Copy, Debug)]
pub struct Lead {
    /// The band edge `V`.
    pub edge: f64,
    /// `m = 2m*/ħ²`.
    pub mass: f64,
}

/// The square root on the real axis from above, continued to either side of it: its cut points down.
#[inline(always)]
pub fn outgoing_sqrt(z: Complex) -> Complex {
    match (z.im == 0.0, z.re >= 0.0) {
        (true, true) => z.re.sqrt().into(),
        (true, false) => Complex::new(0.0, (-z.re).sqrt()),
        (false, true) => complex::sqrt(z),
        (false, false) => I * complex::sqrt(-z),
    }
}

impl Lead {
    pub fn wavenumber(&self, energy: Complex) -> Complex {
        outgoing_sqrt((energy - self.edge) * self.mass)
    }

    /// The Dirichlet-to-Neumann map `ik/m`: outward `ψ'/m` over `ψ`. It is minus the self-energy.
    pub fn admittance(&self, energy: Complex) -> Complex {
        I * self.wavenumber(energy) / self.mass
    }

    /// `dE/dk`, the flux of a wave of unit amplitude times ħ; zero below the band edge.
    pub fn velocity(&self, energy: f64) -> f64 {
        2.0 * ((energy - self.edge).max(0.0) / self.mass).sqrt()
    }
}
