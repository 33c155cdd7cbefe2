//! Tight-binding devices between periodic leads. Energies are in a unit near the largest matrix element.

mod bound;
mod contact;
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
pub use response::Response;
pub use solve::solve;
