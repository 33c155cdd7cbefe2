//! Any scheme, any exterior and any stepper on a line. The first two add their entries to one system
//! `M₂ü + M₁u̇ + M₀u = 0`, which the third advances.

pub mod assembly;
pub mod condition;
pub mod grid;
pub mod implicit;
pub mod interior;
pub mod layer;
pub mod pencil;
pub mod pole;
pub mod scheme;
