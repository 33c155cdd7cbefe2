//! Two dimensions: high-order elements inside a domain, and an exterior on its open boundary.

pub mod adaptivity;
pub mod background;
mod domain;
pub mod exterior;
pub mod fields;
pub mod interior;
pub mod leads;
mod meshing;
pub mod modal;
pub mod ports;
mod rays;
mod reference;
pub mod rim;
pub mod scene;
pub mod space;
pub mod trace;
pub mod tuning;
