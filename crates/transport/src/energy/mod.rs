//! Integration over energy that finds the resonances first.
//!
//! 1. [`branch`] cuts the axis at the band edges of the leads and removes their square roots.
//! 2. [`survey`] samples the Jost function until its logarithm is resolved. Its phase counts the
//!    states below each energy, so none can hide between two samples.
//! 3. [`levels`] takes bound states, and resonances too narrow for floating point, as residues.
//! 4. [`rule`] lays Gauss panels over the rest, graded by what the survey saw.

pub mod branch;
pub mod levels;
pub mod resonances;
pub mod rule;
pub mod survey;
