//! Quadrature, interpolation, meshes and elements, free of physics.

pub mod adaptive;
pub mod chebyshev;
pub mod collocation;
pub mod elements;
pub mod formula;
pub mod gauss;
pub mod grid;
pub mod hierarchical;
pub mod lagrange;
pub mod mesh;
pub mod piecewise;
pub mod runge_kutta;
pub mod surface;
pub mod tensor;
pub mod uniform;

pub use elements::Elements;
pub use gauss::Gauss;
pub use lagrange::Stencil;
pub use piecewise::Piecewise;
pub use runge_kutta::RungeKutta;
pub use surface::Surface;
