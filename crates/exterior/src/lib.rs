//! Semi-infinite exteriors, reduced to conditions on the edge of the interior.

pub mod channels;
pub mod closure;
pub mod element_lead;
pub mod exponentials;
pub mod hankel;
pub mod history;
pub mod laplace;
pub mod lead;
pub mod modes;
pub mod periodic;
pub mod pole;
pub mod radial;
mod stage_spectrum;
pub mod weights;

pub use closure::{Closure, Ghost, NumerovClosure};
pub use element_lead::ElementLead;
pub use history::{HistorySum, Kernel, Memory};
pub use lead::Lead;
