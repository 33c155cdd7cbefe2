//! What every solver needs from its host: threads, progress, cancellation, errors and bulk arrays.

mod array;
mod context;
mod error;
mod threads;

pub use array::{Array, ComplexArray};
pub use context::{Context, Progress};
pub use error::{Error, Result, Warning};
