//! Transmission spectra whose energies follow the resonances.

use job::{Context, Result};

use super::observation::Observation;
use super::response::Resonance;
use crate::energy::branch::Branch;
use crate::energy::levels::Level;
use crate::energy::survey::Stretch;
use crate::system::{OpenSystem, over_energies};

/// Around a peak, energies lie at `E_r + (Γ/2) sinh(s)` for `s` in steps of this.
const PEAK_STEP: f64 = 0.1;
const PEAK_STEPS: i32 = 50;
/// The least number of points over the whole range.
const MIN_POINTS: f64 = 300.0;

pub struct Spectrum {
    pub energies: Vec<f64>,
    pub transmission: Vec<f64>,
}

pub fn transmission(context: &Context, system: &dyn OpenSystem, energies: &[f64]) -> Result<Vec<f64>> {
    over_energies(context, system, energies, |chunk| system.transmission(chunk))
}

/// The stretch over which both leads are open.
pub fn open_stretch<'a>(observation: &'a Observation) -> Option<&'a Stretch> {
    observation
        .filled
        .survey
        .stretches
        .last()
        .filter(|stretch| matches!(stretch.branch, Branch::Above { .. }))
}

/// The levels that transmit.
pub fn open_levels<'a>(observation: &'a Observation) -> impl Iterator<Item = &'a Level> {
    observation.filled.levels.iter().filter(|level| level.energy > observation.edges()[1])
}

fn around(energy: f64, width: f64) -> impl Iterator<Item = f64> {
    // A peak narrower than the spacing of floating-point numbers still gets its neighbours.
    let half_width = (0.5 * width).max(f64::EPSILON * energy.abs());
    (-PEAK_STEPS..=PEAK_STEPS).map(move |step| energy + half_width * libm::sinh(PEAK_STEP * f64::from(step)))
}

/// The level, if any, on whose peak rounding spoils a direct evaluation at `energy`.
pub fn covering_level<'a>(observation: &'a Observation, energy: f64) -> Option<&'a Level> {
    let reach = 20.0 * open_stretch(observation)?.floor;
    open_levels(observation).find(|level| (energy - level.energy).abs() < 2.0 * level.u * reach)
}

pub fn adaptive(context: &Context, observation: &Observation, resonances: &[Resonance]) -> Result<Spectrum> {
    let Some(stretch) = open_stretch(observation) else {
        return Ok(Spectrum { energies: Vec::new(), transmission: Vec::new() });
    };
    let mut energies = Vec::new();
    for pair in stretch.samples.windows(2) {
        let span = pair[1].u - pair[0].u;
        let parts = (MIN_POINTS * span / stretch.reach).ceil().max(3.0);
        let inner = (1..=parts as usize).map(|part| pair[0].u + span * part as f64 / parts);
        energies.extend(inner.filter(|u| *u > 1e-3 * stretch.reach).map(|u| stretch.branch.energy(u)));
    }
    let range = stretch.branch.edge()..stretch.branch.energy(stretch.reach);
    for resonance in resonances.iter().filter(|resonance| resonance.energy > range.start) {
        let nearby = |energy: &f64| *energy > range.start && *energy < range.end;
        energies.extend(around(resonance.energy, resonance.width).filter(nearby));
    }
    energies.sort_by(f64::total_cmp);
    energies.dedup();

    let mut transmission = transmission(context, observation.filled.system.as_ref(), &energies)?;
    for (energy, value) in energies.iter().zip(&mut transmission) {
        if let Some(level) =
            covering_level(observation, *energy).filter(|level| level.count == 1 && level.width() > 0.0)
        {
            // Breit-Wigner.
            let [left, right] = level.widths.map(|width| width / level.width());
            let detuning = 2.0 * (energy - level.energy) / level.width();
            *value = 4.0 * left * right / (1.0 + detuning * detuning);
        }
    }
    Ok(Spectrum { energies, transmission })
}
