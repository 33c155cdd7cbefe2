//! Time-harmonic sound and light in three dimensions, on curved tetrahedra with Hardy space infinite elements.

mod elements;
mod facet;
mod field;
#[cfg(test)]
mod fixtures;
mod forms;
mod phasor;
mod physics;
mod plan;
mod radiation;
pub mod request;
pub mod resonances;
pub mod response;
pub mod scattering;
mod scene;
mod sheet;
mod source;
mod space;
mod system;
