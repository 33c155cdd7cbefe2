//! A discretised Hamiltonian between two leads, as the energy integration sees it.

use exterior::Lead;
use job::{Context, Result};
use linalg::Complex;

/// An energy, and how much of the spectral function of each lead it adds to a sum.
#[derive(Clone, Copy, Debug)]
pub struct Injection {
    pub energy: f64,
    pub weights: [f64; 2],
}

/// The outcome of a set of injections.
pub struct Injected {
    /// `Σ weights[α] · A_α(x, x)` at the nodes, where `A_α = G Γ_α G†`.
    pub density: Vec<f64>,
    /// One per injection; may be zero where both weights are.
    pub transmission: Vec<f64>,
}

/// Nodal values at one energy, continued analytically from the real axis.
pub struct Green {
    /// `G(x, x)` for `G = (E - H - Σ)⁻¹`.
    pub diagonal: Vec<Complex>,
    /// The scattering state for a wave of unit amplitude from each lead: `A_α = |ψ_α|² / velocity_α`.
    pub states: [Vec<Complex>; 2],
}

pub trait OpenSystem: Send + Sync {
    fn leads(&self) -> [Lead; 2];

    /// From the bottom of the spectrum to the highest energy that may be asked for.
    fn window(&self) -> [f64; 2];

    fn nodes(&self) -> usize;

    /// The cost of one energy, in site updates of a tridiagonal sweep.
    fn work(&self) -> usize;

    fn velocities(&self, energy: f64) -> [f64; 2] {
        self.leads().map(|lead| lead.velocity(energy))
    }

    /// `ln W`, where the Jost function `W` is the Wronskian of the two outgoing solutions. Its zeros
    /// are the poles of `G`. The imaginary part is unwrapped: it falls by π across every bound state
    /// and every resonance, however narrow.
    fn log_jost(&self, energies: &[f64]) -> Vec<Complex>;

    /// `ln W` off the real axis, up to multiples of 2πi.
    fn log_jost_at(&self, energy: Complex) -> Complex;

    fn transmission(&self, energies: &[f64]) -> Vec<f64>;

    fn inject(&self, injections: &[Injection]) -> Injected;

    fn green(&self, energy: Complex) -> Green;
}

/// Applies a batched `kernel` of `system` to many energies, on the job's threads.
pub fn over_energies<T: Send + Clone>(
    context: &Context,
    system: &dyn OpenSystem,
    energies: &[f64],
    kernel: impl Fn(&[f64]) -> Vec<T> + Sync,
) -> Result<Vec<T>> {
    Ok(context.map_chunks(energies.len(), system.work(), |chunk| Ok(kernel(&energies[chunk])))?.concat())
}
