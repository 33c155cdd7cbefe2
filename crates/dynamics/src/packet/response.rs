use job::{Array, ComplexArray};
use serde::Serialize;
use ts_rs::TS;

use super::plan::Sizes;
use super::recipe::Settled;
use super::run::Snapshot;
use crate::model::Model;

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "PacketResponse")]
pub struct Response {
    pub method: Used,
    pub probes: Array,
    pub frames: Vec<Frame>,
    pub lead_bands: Option<LeadBands>,
    /// The fewest and the most exponentials that passed the pole check.
    pub exponentials: Option<[f64; 2]>,
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "PacketMethodUsed")]
pub enum Used {
    Sizes(Sizes),
    Recipe(Box<Settled>),
}

/// Pairs give the left side, then the right, counted outward.
#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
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
    pub potential_energy: f64,
    pub error: f64,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "PacketLeadBands")]
pub struct LeadBands {
    pub wavenumbers: Array,
    /// For each side, each band over the wavenumbers.
    pub energies: [Vec<Array>; 2],
}

impl Frame {
    /// Each band of the snapshot has `positions` values, of which the first are the `probes`.
    pub fn new(
        Snapshot { psi, moments, outflow, current, .. }: Snapshot,
        [probes, positions]: [usize; 2],
        error: f64,
    ) -> Self {
        let at_probes = psi.chunks(positions).flat_map(|band| &band[..probes]);
        Self {
            psi: at_probes.map(|value| (value.re, value.im)).collect(),
            position: moments.position,
            wavenumber: moments.wavenumber,
            energy: moments.energy,
            potential_energy: moments.potential,
            probabilities: Array(moments.probabilities),
            error: error.min(1.0),
            unresolved: 0.0,
            outflow,
            current,
        }
    }
}

impl LeadBands {
    /// At the wavenumbers asked for, or if there are none, up to `most` either way.
    pub fn new(model: &Model, asked: &Array, most: f64) -> Self {
        let wavenumbers: Array = if asked.is_empty() {
            (-100..=100).map(|i| most * f64::from(i) / 100.0).collect()
        } else {
            asked.clone()
        };
        let energies = [0, 1].map(|side| {
            let levels: Vec<Vec<f64>> =
                wavenumbers.iter().copied().map(model.band_energies(model.lead(side))).collect();
            (0..model.bands).map(|band| levels.iter().map(|levels| levels[band]).collect()).collect()
        });
        Self { wavenumbers, energies }
    }
}
