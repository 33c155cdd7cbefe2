//! The density in equilibrium, bound states included: `n = -Im ∫ F(μ - E) G(E) dE / π` on a path above the real axis.
//!
//! The path leaves the axis below every state, climbs, comes down to pass under the first branch point of `F` at `μ + iπk_BT`,
//! and rises again while `F` fades. Its panels grow with their distance from the singularities.

use std::f64::consts::PI;

use discretize::Gauss;
use job::{Context, Result};
use linalg::{Complex, add_scaled};

use crate::supply::Supply;
use crate::system::System;
use crate::waves::{BYTES, LANES, green_density};

/// Of one panel to the one before. At 45° to the singularities, `n` nodes then leave an error of `9⁻ⁿ`.
const GROWTH: f64 = 2.5;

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
    climb.into_iter().chain(descent).chain(leg(vertex, Complex::new(1.0, 0.5), 1.5 * height, tail)).collect()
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
    let rule = Gauss::new((libm::log(accuracy) / -libm::log(9.0)).ceil() as usize);
    let nodes: Vec<[Complex; 2]> = path(system.bottom, level, supply.thermal_energy, accuracy)
        .into_iter()
        .flat_map(|[from, to]| {
            rule.on(0.0, 1.0).map(move |(share, weight)| (from + (to - from) * share, (to - from) * weight))
        })
        .map(|(energy, weight)| [energy, supply.at_depth(level - energy) * weight / -PI])
        .collect();
    let mut parts = context.map_items(nodes.chunks(LANES).collect(), |batch| green_density(system, batch))?;
    let mut density = parts.pop().unwrap_or_default();
    parts.iter().for_each(|part| add_scaled(&mut density, 1.0, part));
    Ok(density)
}
