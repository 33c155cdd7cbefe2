//! One dimension: layered media, the cross sections of guides, and the radius of concentric circles.

mod elements;
pub mod modes;
pub mod plane_wave;
mod stack;

pub use elements::{Line, Resolution};
pub use stack::Stack;
