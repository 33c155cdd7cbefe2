//! The density in equilibrium, bound states included: `n = -Im ∫ F(μ - E) G(E) dE / π` on a path above the real axis.
//!
//! The path leaves the axis below every state, climbs, comes down to pass under the first branch point of `F` at `μ + iπk_BT`,
//! and rises again while `F` fades. Its panels grow with their distance from the singularities.

use std::f64::consts::PI;

use discretize::Gauss;
use job::{Context, Result};
use linalg::add_scaled;
use linalg::complex::{self, Complex};

use crate::supply::Supply;
use crate::system::System;
use crate::waves::{BYTES, LANES, green_density};

/// Of one panel to the one before.
const GROWTH: f64 = 2.5;
/// E-foldings by which the panels' shares, which largely cancel, may exceed their sum.
const MARGIN: f64 = 2.0;

/// Panels from `start` along `direction`, over `length`. The first is about `first` long.
fn leg(start: Complex, direction: Complex, first: f64, length: f64) -> Vec<[Complex; 2]> {
    let count =
        (libm::log(1.0 + (GROWTH - 1.0) * length / first) / libm::log(GROWTH) - 0.1).ceil().max(1.0) as i32;
    let end =
        |panel: i32| start + direction * (length * (GROWTH.powi(panel) - 1.0) / (GROWTH.powi(count) - 1.0));
    (0..count).map(|panel| [end(panel), end(panel + 1)]).collect()
}

fn path(bottom: f64, level: f64, thermal: f64, accuracy: f64) -> Vec<[Complex; 2]> {
    let tail = thermal * (3.0 - libm::log(accuracy));
    if bottom > level + 3.0 * thermal {
        // Every state is nearly empty, and the path starts close to them so as to keep the few electrons' digits.
        return leg((bottom - 2.0 * thermal).into(), Complex::new(1.0, 1.0), 1.5 * thermal, tail);
    }
    let (margin, height) = (0.3 * (level - bottom).max(0.0) + 5.0 * thermal, 0.5 * PI * thermal);
    let (start, vertex) = (bottom - margin, Complex::new(level, height));
    let summit = 0.5 * (level - start + height);
    let descent = leg(vertex, Complex::new(-1.0, 1.0), 1.5 * height, summit - height)
        .into_iter()
        .map(|[from, to]| [to, from]);
    let climb = leg(start.into(), Complex::new(1.0, 1.0), margin, summit);
    climb.into_iter().chain(descent).chain(leg(vertex, Complex::new(1.0, 1.0), 1.5 * height, tail)).collect()
}

/// The nodes that a panel needs. With `n` of them Gauss's rule errs by `ρ⁻²ⁿ`, where `ρ` belongs to the largest ellipse
/// around the panel that holds neither a state nor the branch point.
fn order([from, to]: [Complex; 2], bottom: f64, level: f64, thermal: f64, accuracy: f64) -> usize {
    let length = complex::abs(to - from);
    let states =
        (0..=8).map(|i| Complex::from((from.re + (to.re - from.re) * f64::from(i) / 8.0).max(bottom)));
    let sizes = states
        .chain([Complex::new(level, PI * thermal)])
        .map(|point| (complex::abs(point - from) + complex::abs(point - to)) / length);
    let faded = ((from.re - level.max(bottom)) / thermal).max(0.0);
    let digits = (MARGIN - libm::log(accuracy) - faded).max(1.0);
    // The Fermi tail grows across the ellipse, which takes a few nodes more.
    let tail = if to.re > level { 0.15 * length / thermal } else { 0.0 };
    (digits / (2.0 * libm::acosh(linalg::extent(sizes)[0])) + tail).ceil() as usize
}

/// Each energy with its weight.
fn nodes(bottom: f64, supply: &Supply, level: f64, accuracy: f64) -> Vec<[Complex; 2]> {
    let panel = |[from, to]: [Complex; 2]| {
        let rule = Gauss::new(order([from, to], bottom, level, supply.thermal_energy, accuracy));
        rule.on(0.0, 1.0)
            .map(|(share, weight)| (from + (to - from) * share, (to - from) * weight))
            .collect::<Vec<_>>()
    };
    path(bottom, level, supply.thermal_energy, accuracy)
        .into_iter()
        .flat_map(panel)
        .map(|(energy, weight)| [energy, supply.at_depth(level - energy) * weight / -PI])
        .collect()
}

/// At the Fermi level of a side, to a relative accuracy.
pub fn equilibrium(
    context: &Context,
    system: &System,
    supply: &Supply,
    side: usize,
    accuracy: f64,
) -> Result<Vec<f64>> {
    context.reserve((system.shape.entries() * BYTES * context.threads) as f64)?;
    let level = supply.fermi_levels()[side];
    let nodes = nodes(system.bottom, supply, level, accuracy);
    let mut parts = context.map_items(nodes.chunks(LANES).collect(), |batch| green_density(system, batch))?;
    let mut density = parts.pop().unwrap_or_default();
    parts.iter().for_each(|part| add_scaled(&mut density, 1.0, part));
    Ok(density)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_single_state_gets_its_occupation_wherever_it_lies() {
        for (thermal_energy, bottom) in
            [(0.026, -0.5), (0.026, -0.02), (0.026, 0.07), (0.026, 0.4), (3e-4, -0.1), (1e-10, -0.1)]
        {
            let supply = Supply { thermal_energy, states: 1.0, fermi_level: 0.0, bias: 0.0 };
            for accuracy in [1e-4, 1e-7, 1e-11] {
                let nodes = nodes(bottom, &supply, 0.0, accuracy);
                for state in (0..300).map(|step| bottom + 0.0031 * f64::from(step)) {
                    let found: f64 =
                        nodes.iter().map(|[energy, weight]| (weight / (energy - state)).im).sum();
                    let miss = (found - supply.at(0, state)).abs() / supply.at(0, bottom);
                    assert!(
                        miss < accuracy,
                        "{miss:e} against {accuracy:e} at {state}, from {bottom} with {} nodes",
                        nodes.len()
                    );
                }
            }
        }
    }
}
