use job::{Array, Warning};
use serde::Serialize;
use ts_rs::TS;

use crate::request::Method;

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "DeviceResponse")]
pub struct Response {
    /// With the sizes that were used.
    pub method: Method,
    pub fermi_level: Option<f64>,
    /// The nodes along each axis.
    pub nodes: [Array; 2],
    pub points: Vec<Point>,
    pub warnings: Vec<Warning>,
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "DevicePoint")]
pub struct Point {
    /// Whether the self-consistent iteration converged.
    pub settled: bool,
    pub iterations: usize,
    pub error: f64,
    pub energies: Array,
    pub valleys: Vec<ValleyPoint>,
    /// `dI/dE` at the energies.
    pub current_spectrum: Option<Array>,
    /// Between each two nodes along `x`.
    pub sections: Option<Array>,
    /// At the nodes along `x`.
    pub sheet_density: Option<Array>,
    /// At the probes.
    pub potential: Array,
    pub band_edge: Array,
    pub density: Option<Array>,
    pub local_density: Option<LocalDensity>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "DeviceValleyPoint")]
pub struct ValleyPoint {
    pub current: Option<f64>,
    pub transmission: Array,
    /// The lowest few, each at the nodes along `x`.
    pub subbands: Vec<Array>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "DeviceLocalDensity")]
pub struct LocalDensity {
    pub energy: Array,
    /// At each energy, over the nodes along `x`.
    pub values: Vec<Array>,
}
