//! Waves that evolve on the whole line and are followed in a window: packets in time, beams along an axis.

pub mod beam;
mod drive;
mod mesh;
mod model;
pub mod packet;
mod scales;
mod space;
mod spectrum;
