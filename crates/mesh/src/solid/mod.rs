//! Curved meshes of tetrahedra: of spheres and boxes, or from the tables of a mesh file.

mod arrangement;
mod boundary;
mod cells;
mod coarsen;
mod curve;
mod figure;
mod geometry;
mod grid;
mod locator;
mod nests;
mod pieces;
mod point;
mod refine;
mod sharp;
mod shells;
mod table;

pub use cells::{Beyond, Cell, EDGES, FACES, Face, Mesh};
pub use figure::{Figure, Shape};
pub use geometry::{Geometry, Sizing};
pub use locator::Locator;
pub use point::Point;
pub use table::{Block, Table};
