//! Quadrature, interpolation, meshes and elements, free of physics.

pub mod chebyshev;
pub mod collocation;
pub mod gauss;
pub mod lagrange;
pub mod mesh;
pub mod piecewise;
pub mod uniform;

pub use gauss::Gauss;
pub use lagrange::Stencil;
pub use piecewise::Piecewise;
