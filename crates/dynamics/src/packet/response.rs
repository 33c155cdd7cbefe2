use job::{Array, ComplexArray};
use serde::Serialize;
use ts_rs::TS;

use super::plan::Sizes;

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "PacketResponse")]
pub struct Response {
    pub sizes: Sizes,
    pub probes: Array,
    pub frames: Vec<Frame>,
    pub lead_bands: Option<LeadBands>,
    /// The fewest and the most exponentials that passed the pole check.
    pub exponentials: Option<[f64; 2]>,
}

/// Pairs give the left side, then the right, counted outward.
#[derive(Debug, Serialize, TS)]
#[ts(rename = "PacketFrame")]
pub struct Frame {
    /// At the probes, one band after the other.
    pub psi: ComplexArray,
    pub probabilities: Array,
    pub outflow: [f64; 2],
    pub current: [f64; 2],
    /// The part of the outflow that was too fast to follow.
    pub unresolved: f64,
    pub position: f64,
    pub wavenumber: f64,
    pub energy: f64,
    pub error: f64,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "PacketLeadBands")]
pub struct LeadBands {
    pub wavenumbers: Array,
    /// For each side, each band over the wavenumbers.
    pub energies: [Vec<Array>; 2],
}
