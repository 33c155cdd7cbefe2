use job::{Array, ComplexArray};
use linalg::Complex;
use serde::Serialize;
use ts_rs::TS;

use crate::request::Solver;

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "LatticeResponse")]
pub struct Response {
    pub solver: Solver,
    pub points: Vec<Point>,
    pub transport: Option<Transport>,
    pub density: Option<Density>,
    pub ac: Option<Vec<Oscillation>>,
    pub bound_states: Option<Vec<State>>,
    pub levels: Option<Vec<State>>,
    /// For each lead, the energies at each wavenumber.
    pub lead_bands: Vec<Vec<Array>>,
    /// The energies at each point of the crystal's zone.
    pub bands: Vec<Array>,
}

/// Tables over leads are `[to][from]`. Modes are numbered lead by lead.
#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "LatticeSample")]
pub struct Point {
    pub error: f64,
    /// How far the energy was moved off a flat band or a band edge.
    pub shift: f64,
    pub transmission: Vec<Array>,
    /// For each lead, of its incoming and of its outgoing modes.
    pub wavenumbers: Vec<[Array; 2]>,
    /// By rows.
    pub scattering_matrix: Option<Vec<ComplexArray>>,
    pub shot_noise: Option<Vec<Array>>,
    /// For each incoming mode.
    pub wave_functions: Option<Vec<ComplexArray>>,
    pub local_density_of_states: Option<Array>,
    /// For each lead, from row to column of each entry off the diagonal.
    pub bond_currents: Option<Vec<Array>>,
}

/// Integrals over the energy, without their constants.
#[derive(Debug, Serialize, TS)]
#[ts(rename = "LatticeTransport")]
pub struct Transport {
    pub conductance: Vec<Array>,
    pub current: Array,
    pub noise: Array,
    pub error: f64,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "LatticeDensity")]
pub struct Density {
    pub values: Array,
    pub error: f64,
}

/// The response to a drive at one frequency.
#[derive(Debug, Serialize, TS)]
#[ts(rename = "LatticeOscillation")]
pub struct Oscillation {
    pub occupation: ComplexArray,
    pub inflow: ComplexArray,
    /// From row to column of each entry off the diagonal.
    pub flow: ComplexArray,
    /// `[to][from]`.
    pub admittance: Vec<ComplexArray>,
    pub error: f64,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "LatticeEigenstate")]
pub struct State {
    pub energy: f64,
    pub psi: ComplexArray,
    pub error: f64,
}

pub fn split(values: impl IntoIterator<Item = Complex>) -> ComplexArray {
    values.into_iter().map(|value| (value.re, value.im)).collect()
}
