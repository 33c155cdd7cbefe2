//! Ballistic transport along `x` through a rectangle of the `(x, z)` plane, with its electrostatics. Motion along `y` is free.
//! Units are those of the `transport` crate.
//!
//! Every scheme is a [`pencil`] on a product grid, whose unknowns form slices across the device. Real space keeps them all;
//! mode space keeps the lowest [`subbands`] of each slice. Both give one banded [`system`].

mod contour;
mod current;
mod density;
mod edge;
mod electrostatics;
mod ladder;
mod layout;
mod modes;
mod neutrality;
mod observation;
mod pencil;
mod poisson;
mod request;
mod response;
mod rung;
mod scales;
mod stage;
mod state;
mod subbands;
mod supply;
mod sweep;
mod system;
mod waves;
mod wedge;
mod wide;

pub use ladder::solve;
pub use request::Request;
pub use response::Response;

/// For a decomposition that fails, which only numbers that are not finite make it do.
fn breakdown() -> job::Error {
    job::Error::Internal { message: "the modes of a cross section did not converge".into() }
}
