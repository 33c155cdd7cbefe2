//! What the exteriors that separate into modes share.
//!
//! Each mode's amplitude `z = cᵀu` is an unknown of its own, tied to the boundary by a multiplier. That keeps the
//! coupling of low rank, where the map from values to fluxes would be dense.

use linalg::Complex;

use super::rim::Chain;
use super::space::Space;
use crate::products::Exterior;
use crate::system::NOWHERE;

/// The unknown of the amplitude `Σ weight · u`.
pub fn add_amplitude(exterior: &mut Exterior, weights: impl Iterator<Item = (u32, Complex)>) -> u32 {
    let multiplier = exterior.add_unknown(NOWHERE, exterior.harmonics.len());
    let amplitude = exterior.add_unknown(multiplier, 0);
    let entries =
        weights.chain([(amplitude, -Complex::ONE)]).map(|(unknown, weight)| ([multiplier, unknown], weight));
    exterior.operator.entries.extend(entries);
    amplitude
}

/// The boundary's unknowns, each once, and for each face their places in that list.
pub fn numbered(space: &Space, chain: &Chain) -> (Vec<u32>, Vec<Vec<usize>>) {
    let traces: Vec<Vec<u32>> = chain.edges.iter().map(|edge| space.of_edge(*edge)).collect();
    let mut unknowns = traces.concat();
    unknowns.sort_unstable();
    unknowns.dedup();
    let places = traces
        .iter()
        .map(|trace| trace.iter().map(|unknown| unknowns.partition_point(|other| other < unknown)).collect())
        .collect();
    (unknowns, places)
}
