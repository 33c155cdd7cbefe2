//! Semi-infinite exteriors, reduced to conditions on the edge of the interior.

pub mod abel;
pub mod cell_chain;
pub mod channels;
pub mod closure;
pub mod element_lead;
pub mod exponentials;
pub mod hankel;
pub mod history;
pub mod interpolant;
pub mod laplace;
pub mod lead;
pub mod modes;
pub mod one_stage;
pub mod outlet;
pub mod pade;
pub mod periodic;
pub mod pole;
pub mod radial;
pub mod rational;
mod stage_spectrum;
pub mod weights;

pub use closure::{Closure, Ghost, NumerovClosure};
pub use element_lead::ElementLead;
pub use history::{HistorySum, Kernel, Memory};
pub use lead::Lead;
