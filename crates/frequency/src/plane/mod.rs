//! Two dimensions: high-order elements inside a domain, and an exterior on its open boundary.

pub mod adaptivity;
pub mod background;
pub mod circle;
pub mod content;
mod contrast;
mod domain;
mod duct;
pub mod enclosure;
pub mod exterior;
pub mod fields;
pub mod interior;
pub mod leads;
mod meshing;
mod modal;
mod needs;
pub mod ports;
mod rays;
mod reference;
pub mod rim;
pub mod scene;
pub mod space;
mod stations;
pub mod trace;
pub mod transfer;
pub mod tuning;
