//! The discrete operator `A₀ + k A₁ + k² A₂` as a sum of dense blocks, and its solver.

mod block;
mod condensation;
mod skeleton;
mod solver;

pub use block::{Block, NOWHERE, Operator, Term, add_product, in_space, largest, powers};
pub use solver::{Layout, Solver};
