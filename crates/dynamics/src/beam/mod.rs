//! Fresnel's equation `2iκ ∂u/∂z = (H + κ²) u`, with `H = -∂ₓ² - k₀² n²(x, z)` and `κ = k₀ n₀(z)`, by θ-steps.
//!
//! A pilot run lays out the steps. They are then halved, and the runs extrapolated, until the tolerance is met.

mod grid;
mod march;
mod solve;

use discretize::Piecewise;
use job::{Array, ComplexArray};
use serde::{Deserialize, Serialize};
pub use solve::solve;
use ts_rs::TS;

use crate::model::Model;

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "BeamRequest")]
pub struct Request {
    /// Its time is `z`.
    pub model: Model,
    /// `κ(z)`; if absent, it follows the beam.
    pub reference: Option<Piecewise>,
    /// Rising, from 0 on.
    pub distances: Array,
    pub probes: Option<Array>,
    pub tolerance: f64,
    pub input_error: f64,
    pub theta: f64,
    pub degree: Option<usize>,
    pub spacing: Option<f64>,
    /// The ends of the elements, in place of `spacing`.
    pub mesh: Option<Array>,
    /// The steps to take as they are.
    pub steps: Option<Array>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "BeamResponse")]
pub struct Response {
    pub degree: usize,
    pub spacing: f64,
    /// Of the finest run.
    pub steps: usize,
    pub probes: Array,
    pub planes: Vec<Plane>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "BeamSection")]
pub struct Plane {
    pub field: ComplexArray,
    pub power: f64,
    pub center: f64,
    /// `⟨H⟩`, `κ` and `∫κ dz`.
    pub energy: f64,
    pub reference: f64,
    pub phase: f64,
    pub error: f64,
}
