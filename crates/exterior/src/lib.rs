//! Semi-infinite exteriors, reduced to conditions on the edge of the interior.

pub mod closure;
pub mod lead;

pub use closure::{Closure, Ghost, NumerovClosure};
pub use lead::Lead;
