//! The response to plane waves, a point source or data on walls.

mod excitation;
mod ladder;
mod observation;
mod power;
mod rung;
#[cfg(test)]
mod tests;

use job::{Context, Result};

use self::ladder::Ladder;
use crate::request::Scattering;
use crate::response::{Overview, Scattered};

/// Wavenumbers within this ratio share their discretisations.
const BAND: f64 = 1.6;

pub fn solve(context: &Context, request: &Scattering) -> Result<Scattered> {
    let (context, all) = (&request.setup.limit(context), &request.wavenumbers);
    let mut pending: Vec<usize> = (0..all.len()).collect();
    pending.sort_by(|a, b| all[*a].total_cmp(&all[*b]));
    let (mut overview, mut found) = (Overview::default(), Vec::new());
    // The highest come first, since they are the ones that may not fit.
    while let Some(last) = pending.last() {
        let band = pending.split_off(pending.partition_point(|n| BAND * all[*n] < all[*last]));
        let share = [found.len(), found.len() + band.len()].map(|done| done as f64 / all.len() as f64);
        let wavenumbers: Vec<f64> = band.iter().map(|n| all[*n]).collect();
        let (mut own, values) = Ladder { context, request, share }.climb(&wavenumbers)?;
        found.extend(band.into_iter().zip(values));
        own.warnings.retain(|new| overview.warnings.iter().all(|known| known.message != new.message));
        let warnings = [std::mem::take(&mut overview.warnings), std::mem::take(&mut own.warnings)].concat();
        overview = Overview { warnings, ..if own.unknowns > overview.unknowns { own } else { overview } };
    }
    found.sort_by_key(|(number, _)| *number);
    Ok(Scattered { overview, points: found.into_iter().flat_map(|(_, values)| values).collect() })
}
