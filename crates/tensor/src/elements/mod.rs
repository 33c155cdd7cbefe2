//! The default method: spectral elements and the pole condition along each axis, joined as a tensor product, which
//! closes edges and corners too. A step is extrapolated from splittings into the axes' own propagators and the rest.

mod control;
mod exponential;
mod line;
mod mesh;
mod operator;
mod pair;
mod plan;
mod potential;
mod spectrum;
mod state;
mod stepper;
mod survey;

pub use pair::{Pair, pinned_run};
