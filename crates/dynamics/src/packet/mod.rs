//! The time-dependent Schrödinger equation `i ∂ₜψ = H ψ` in one dimension, with exact discrete boundaries.

mod balance;
mod evolution;
mod plan;
mod port;
mod potential;
mod request;
mod response;
mod run;
mod stages;
mod stationary;
mod timing;

pub use evolution::{Stream, solve};
pub use request::Request;
pub use response::Response;
