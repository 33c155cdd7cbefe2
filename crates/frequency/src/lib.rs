//! Time-harmonic waves in one and two dimensions: `-∇·(a ∇u) - k² b u = f`, with outgoing waves at infinity.

mod convergence;
mod line;
mod material;
mod method;
mod plane;
mod products;
pub mod resonances;
mod sampling;
pub mod scattering;
mod setup;
mod system;
