//! Tight-binding devices between periodic leads. Energies are in a unit near the largest matrix element.

pub mod ac;
mod bound;
mod contact;
mod contour;
mod crystal;
mod density;
mod matched;
mod point;
mod request;
mod reservoirs;
mod response;
mod scattering;
mod solve;
mod spectrum;
mod system;

pub use request::Request;
pub use response::{Response, split};
pub use scattering::Scatterer;
pub use solve::solve;
