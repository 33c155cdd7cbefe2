//! Curved meshes of the plane and of space, for elements of high order.

mod assemble;
mod boxes;
mod bulge;
mod cells;
mod drawing;
mod grade;
mod locator;
mod outline;
mod patch;
mod refine;
pub mod solid;
mod split;
mod topology;
mod vector;

pub use assemble::{Block, Table};
pub use cells::{Cell, Edge, Mesh};
pub use drawing::{Drawing, Sizing, triangulate};
pub use locator::Locator;
pub use outline::Outline;
pub use vector::Vector;
