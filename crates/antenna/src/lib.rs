//! Prescribed currents and tight-binding devices in their own electromagnetic field, on a Yee grid.
//!
//! Lengths have the user's unit, and `ε₀ = μ₀ = c = 1`. So `V`, `A` and currents are all in volts, and `ω` is the
//! vacuum wavenumber `k`. Time goes as `exp(-iωt)`.

mod circuit;
mod coupling;
mod dielectric;
mod estimate;
mod far_field;
mod field;
mod fixed_point;
mod grid;
mod layer;
mod potentials;
mod request;
mod response;
mod separable;
mod solve;

pub use request::Request;
pub use response::Response;
pub use solve::solve;
