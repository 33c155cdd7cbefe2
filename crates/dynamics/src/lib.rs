//! Waves that evolve on the whole line and are followed in a window: packets and classical fields in time, and
//! beams along an axis.

pub mod beam;
mod drive;
mod line;
mod mesh;
mod model;
pub mod packet;
mod progress;
mod scales;
mod space;
mod spectrum;
mod timing;
pub mod transient;

/// The parts of the methods on a line that also serve each axis of a strip or a box.
pub mod axis {
    pub use crate::drive::COINCIDENT;
    pub use crate::line::interior::second_difference;
    pub use crate::line::layer::{Form, Layer};
    pub use crate::line::pole::{Pole, Wish};
    pub use crate::line::scheme::{Kind, Scheme};
    pub use crate::mesh::parts;
    pub use crate::packet::{Arrivals, Budget, Designer};
    pub use crate::scales::{largest_within, rounded};
    pub use crate::spectrum::Spectrum;
    pub use crate::timing::{Timing, phase_error};
}
