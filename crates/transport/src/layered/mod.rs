//! Layered devices: `-(ψ'/m)' + (E_c + V) ψ = E ψ` along `x`, free motion across it, and contacts that
//! continue both ends. `V` is given, or solves `-(ε V')' = n - N` with zero field at both ends.
//!
//! Every bias is solved on two discretisations, and their difference is the error estimate.

mod discretization;
mod estimate;
mod observation;
mod plan;
mod point;
mod refinement;
mod request;
mod response;
mod schemes;
mod setup;
mod spectrum;
mod sweep;

pub use refinement::solve;
pub use request::Request;
pub use response::Response;
