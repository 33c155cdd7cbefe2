//! Sparse linear algebra without physics: a multifrontal solver, eigenvalues by shift and inversion, and
//! Green functions of block-tridiagonal matrices.

mod analysis;
pub mod arnoldi;
mod cliques;
mod dissection;
pub mod eigen;
mod factors;
mod front;
mod graph;
mod number;
mod pivoting;
pub mod recursion;
mod substitution;
mod update;

pub use analysis::{Analysis, Pattern, Symmetry};
pub use cliques::Clique;
pub use factors::{Factors, Options, Remainder};
pub use number::Number;
