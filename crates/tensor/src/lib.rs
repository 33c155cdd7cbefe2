//! Wave packets in strips, slabs and boxes: `i ∂ψ/∂t = -Σ aⱼ ∂ⱼ²ψ + V(x, t) ψ`, with each side open, periodic or a wall.

mod elements;
mod model;
mod recipe;
mod request;
mod run;
mod stream;

pub use request::{Request, Response};
pub use stream::{Stream, solve};
