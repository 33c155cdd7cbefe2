use job::{Array, ComplexArray, Warning};
use serde::Serialize;
use ts_rs::TS;

use super::request::Method;

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "LayeredResponse")]
pub struct Response {
    /// With its size filled in.
    pub method: Method,
    pub fermi_level: Option<f64>,
    pub points: Vec<Point>,
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "LayeredPoint")]
pub struct Point {
    /// Whether the Poisson iteration, if any, converged.
    pub settled: bool,
    pub error: f64,
    pub iterations: u32,
    pub jumps: u32,
    pub current: Option<f64>,
    /// Absent if the request gave them.
    pub energies: Option<Array>,
    pub transmission: Array,
    /// `E_c + V` at the probes.
    pub band_edge: Array,
    pub density: Option<Array>,
    pub resonances: Vec<Resonance>,
    pub bound_states: Vec<BoundState>,
    pub local_density: Option<LocalDensity>,
    pub scattering_states: Option<Vec<ScatteringStates>>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Copy, Debug, Serialize, TS)]
pub struct Resonance {
    pub energy: f64,
    pub width: f64,
    pub error: f64,
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct BoundState {
    pub energy: f64,
    pub probability_density: Array,
}

#[derive(Debug, Serialize, TS)]
pub struct LocalDensity {
    pub energy: Array,
    /// One array over the probes per energy.
    pub values: Vec<Array>,
}

/// A state is absent where its lead carries no wave.
#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ScatteringStates {
    pub energy: f64,
    pub from_left: Option<ComplexArray>,
    pub from_right: Option<ComplexArray>,
}
