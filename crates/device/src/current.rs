//! One valley's transmission, and its integral over the window between the Fermi levels.

use std::f64::consts::PI;
use std::sync::{Mutex, PoisonError};

use discretize::adaptive::{Batched, NODES, Nodes, Sums, integrate_batched};
use job::{Context, Result};
use linalg::max_norm;

use crate::density::{Quadrature, ROUGH, padded};
use crate::supply::Supply;
use crate::system::System;
use crate::waves::{LANES, Reals, Solved};

/// Where the two directions disagree by more, a pivot has lost digits, and the energy is moved by a hair.
const MISMATCH: f64 = 1e-9;

/// At each energy, with the relative difference between the two directions.
pub fn transmissions(context: &Context, system: &System, energies: &[f64]) -> Result<Vec<[f64; 2]>> {
    let attempt = |energies: &[f64]| -> Result<Vec<[f64; 2]>> {
        let solved = Solved::new(system, energies, 0.0, [true; 2])?;
        let [forward, backward] = [0, 1].map(|side| solved.transmission(system, side).0);
        let lanes = forward.into_iter().zip(backward).take(energies.len());
        Ok(lanes.map(|(a, b)| if (a + b).is_finite() { [a, change(a, b)] } else { [0.0, 1.0] }).collect())
    };
    let batch = |energies: &[f64]| {
        let mut found = attempt(energies)?;
        if found.iter().any(|value| value[1] > MISMATCH) {
            let moved = attempt(
                &energies.iter().map(|energy| energy + 1e-12 * energy.abs().max(1e-3)).collect::<Vec<f64>>(),
            )?;
            found
                .iter_mut()
                .zip(moved)
                .filter(|(first, second)| first[1] > second[1].max(MISMATCH))
                .for_each(|(first, second)| *first = second);
        }
        Ok(found)
    };
    Ok(context.map_items(energies.chunks(LANES).collect(), batch)?.concat())
}

/// Relative, and at most 1. Values close to underflow count as equal.
pub fn change(a: f64, b: f64) -> f64 {
    ((a - b).abs() / a.abs().max(b.abs()).max(1e-280)).min(1.0)
}

pub struct Flow {
    /// `∫ T (F_left - F_right) dE / (2π bias)`; without reservoirs, `∫ T dE`.
    pub conductance: f64,
    /// The same from the flux through each gap between slices, if asked for.
    pub sections: Vec<f64>,
    /// Its absolute error, as far as the quadrature failed.
    pub doubt: f64,
    /// Where `T` was sampled.
    pub energies: Vec<f64>,
}

/// By unitarity the waves from either side carry the same flux. It is taken from those that are weaker at the gap,
/// since it would be lost in the rounding of a standing wave before a barrier.
fn sections(system: &System, solved: &Solved, energies: &[f64]) -> Vec<Reals> {
    let fluxes = [0, 1].map(|side| solved.fluxes(system, energies, side));
    let size = |side: usize, slice: usize| {
        let parts = solved.waves[side].iter().flat_map(|wave| {
            wave.values[system.unknowns(slice)].iter().map(|value| value.dot(value) * wave.weight)
        });
        parts.fold(Reals::ZERO, |sum, part| sum + part)
    };
    let gap = |slice: usize| {
        let [left, right] = [0, 1].map(|side| size(side, slice).0);
        Reals::from_fn(|lane| fluxes[usize::from(right[lane] < left[lane])][slice].0[lane])
    };
    (system.pencil.body.start..system.pencil.body.end - 1).map(gap).collect()
}

fn panel(system: &System, nodes: &Nodes, window: &dyn Fn(f64) -> f64, with_sections: bool) -> Result<Sums> {
    let (windows, mut sums, mut miss, mut logs) = (nodes.points.map(window), Vec::new(), 0.0, Vec::new());
    for lanes in [0..LANES, LANES..NODES] {
        let energies = &nodes.points[lanes.clone()];
        let solved = Solved::new(system, energies, 0.0, [with_sections, true])?;
        let [weights, differences] = [&nodes.weights, &nodes.differences]
            .map(|rule| padded(&rule[lanes.clone()]) * padded(&windows[lanes.clone()]));
        let mut values = vec![solved.transmission(system, 1)];
        values.extend(if with_sections { sections(system, &solved, energies) } else { Vec::new() });
        sums.resize(values.len(), 0.0);
        sums.iter_mut().zip(&values).for_each(|(sum, value)| *sum += (*value * weights).sum());
        miss += (values[0] * differences).sum();
        logs.extend(solved.log_determinant.0);
    }
    // A resonance with flanks `Γ₁Γ₂ / δE²` has an area of at most `π √(Γ₁Γ₂)`.
    let full = max_norm(windows) * nodes.weights.iter().sum::<f64>();
    let doubt =
        if Nodes::roughness(&logs) > ROUGH { miss.abs().max((miss.abs() * full).sqrt()) } else { miss.abs() };
    Ok([sums, vec![doubt]])
}

/// Without a supply, the integral ends at `top`.
pub fn flow(
    context: &Context,
    system: &System,
    supply: Option<&Supply>,
    top: f64,
    quadrature: Quadrature,
    with_sections: bool,
) -> Result<Flow> {
    let from = system.outlets[0].thresholds[0].max(system.outlets[1].thresholds[0]);
    let cuts = match supply {
        None => system.cuts(from, top.max(from + 0.5 * (top - system.bottom).abs()), &[]),
        Some(supply) => {
            let (level, tail) =
                (supply.fermi_levels()[supply.fuller()], quadrature.tail() * supply.thermal_energy);
            // Over a thick barrier the far tail carries the whole current.
            let climb = system.summit.min(level.max(from) + 700.0 * supply.thermal_energy);
            system.cuts(from, level.max(from).max(climb) + tail, &supply.kinks())
        }
    };
    let sampled = Mutex::new(Vec::new());
    let window = |energy: f64| supply.map_or(1.0, |supply| supply.window(energy) / (2.0 * PI));
    let function = |nodes: &Nodes| {
        sampled.lock().unwrap_or_else(PoisonError::into_inner).extend(nodes.points);
        panel(system, nodes, &window, with_sections)
    };
    let integrand = Batched {
        function: &function,
        norm: &|total, doubt| doubt[0] / total[0].abs().max(f64::MIN_POSITIVE),
        singular: true,
    };
    let (mut sections, error) = integrate_batched(context, &integrand, &cuts, quadrature.allowance())?;
    sections.resize(if with_sections { system.pencil.body.len() } else { 1 }, 0.0);
    let conductance = sections.remove(0);
    let doubt = if error <= quadrature.allowance() { quadrature.accuracy } else { error } * conductance.abs();
    Ok(Flow {
        conductance,
        sections,
        doubt,
        energies: sampled.into_inner().unwrap_or_else(PoisonError::into_inner),
    })
}
