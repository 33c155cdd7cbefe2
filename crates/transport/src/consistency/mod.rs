//! The self-consistent potential: `-(ε V')' = n[V] - N`, for any discretisation and dimension.
//!
//! [`response`] turns a density into the next potential, [`iteration`] finds the fixed point of that
//! map, and [`continuation`] carries it from one bias to the next.

pub mod continuation;
pub mod iteration;
pub mod response;
