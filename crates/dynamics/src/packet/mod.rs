//! The time-dependent Schrödinger equation `i ∂ₜψ = H ψ` in one dimension.
//! By default the boundaries are exact and discrete; a `recipe` names others.

mod balance;
mod evolution;
mod frames;
mod plan;
mod port;
mod potential;
mod recipe;
mod request;
mod response;
mod run;
mod stages;
mod stationary;

pub(crate) use frames::check_size;
pub use frames::{Stream, solve};
pub use recipe::{Arrivals, Budget, Designer};
pub use request::Request;
pub use response::Response;
