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
