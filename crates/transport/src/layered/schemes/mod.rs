//! Discretisations in space. A scheme is a set of nodes, a Hamiltonian and a Poisson solver.

mod collocation;
mod five_point;
mod propagator;
mod three_point;
mod uniform;

pub use collocation::Collocation;
use discretize::{Piecewise, Stencil};
pub use uniform::Uniform;

use crate::system::OpenSystem;

pub trait Scheme: Send + Sync {
    /// Rising. The first and last carry the potentials of the leads.
    fn nodes(&self) -> &[f64];

    fn sample(&self, function: &Piecewise) -> Vec<f64>;

    fn stencil(&self, x: f64) -> Stencil;

    /// Solves `-(ε V')' + screening · V = source` with zero slope at both ends.
    fn poisson(&self, screening: &[f64], source: &[f64]) -> Vec<f64>;

    /// The Hamiltonian for this total potential energy, good for energies within `window`.
    fn hamiltonian(&self, potential: &[f64], window: [f64; 2]) -> Box<dyn OpenSystem + '_>;

    /// How many times finer the mesh would have to be to carry every energy within `window`.
    fn strain(&self, potential: &[f64], window: [f64; 2]) -> f64;
}

/// The largest `|E - V|` over a window of energies and these potentials.
fn kinetic_bound(potential: &[f64], [bottom, top]: [f64; 2]) -> f64 {
    let [low, high] = linalg::extent(potential.iter().copied());
    (top - low).max(high - bottom)
}
