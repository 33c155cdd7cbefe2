//! Finite elements for H¹, H(curl), H(div) and L², as differential forms of degree 0 to 3 on reference cells.
//!
//! A form is held by its vector proxy, and a scalar as the first component of a vector. `d` is the gradient, the curl
//! or the divergence, and maps each space onto the kernel of `d` in the next.

mod basis;
mod generators;
mod prism;
mod rule;
mod table;
#[cfg(test)]
mod tests;
mod trace;

pub use basis::{Basis, Family, Simplex};
pub use prism::Prism;
pub use rule::Rule;
pub use table::{Metric, Table, carriers, metric};
pub use trace::Trace;
