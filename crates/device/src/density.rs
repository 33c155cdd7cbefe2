//! One valley's electrons. Those up to the lower Fermi level come from the [`contour`]; the fuller contact adds
//! `∫ (F_high - F_low) A dE / 2π` on the real axis.
//!
//! There a state that the contacts hardly reach would be a peak too narrow to find. A slight damping `η` gives every pole a
//! least width, and leaves narrower states at the lower Fermi level, like the bound ones. The determinant shows the
//! panels that hide a pole, whose area is then at most that of its visible flanks over `η`.

use std::f64::consts::PI;

use discretize::adaptive::{Batched, NODES, Nodes, Sums, integrate_batched};
use job::{Context, Result};
use linalg::{add_scaled, max_norm};

use crate::contour;
use crate::supply::Supply;
use crate::system::System;
use crate::waves::{LANES, Reals, Solved};

/// The roughness of `ln |det|` that betrays a pole.
pub const ROUGH: f64 = 3e-3;

#[derive(Clone, Copy)]
pub struct Quadrature {
    /// Relative.
    pub accuracy: f64,
    pub damping: f64,
}

impl Quadrature {
    /// What the difference of Kronrod's and Gauss's rules may be, since the first is far the better.
    pub fn allowance(&self) -> f64 {
        libm::pow(self.accuracy, 0.7)
    }

    /// The `k_BT` of a Fermi tail that count.
    pub fn tail(&self) -> f64 {
        1.0 - libm::log(self.accuracy)
    }
}

/// Values by lane, zero past their end.
pub fn padded(values: &[f64]) -> Reals {
    Reals::from_fn(|lane| values.get(lane).copied().unwrap_or(0.0))
}

/// The electrons of a panel followed by their number, and the doubt about that number.
fn panel(
    system: &System,
    nodes: &Nodes,
    damping: f64,
    occupation: &(dyn Fn(usize, f64) -> f64 + Sync),
    sides: [bool; 2],
) -> Result<Sums> {
    let occupations = [0, 1].map(|side| {
        nodes.points.map(|energy| if sides[side] { occupation(side, energy) / (2.0 * PI) } else { 0.0 })
    });
    let (mut density, mut misses, mut logs) = (Vec::new(), vec![0.0; system.pencil.body.len()], Vec::new());
    for lanes in [0..LANES, LANES..NODES] {
        let solved = Solved::new(system, &nodes.points[lanes.clone()], damping, sides)?;
        let [weights, differences] =
            [&nodes.weights, &nodes.differences].map(|rule| padded(&rule[lanes.clone()]));
        let mut part = Vec::with_capacity(density.len());
        let totals = solved.density(
            system,
            occupations.each_ref().map(|values| padded(&values[lanes.clone()])),
            weights,
            &mut part,
        );
        part.push(totals.iter().map(|total| (*total * weights).sum()).sum());
        misses.iter_mut().zip(totals).for_each(|(miss, total)| *miss += (total * differences).sum());
        density.resize(part.len(), 0.0);
        add_scaled(&mut density, 1.0, &part);
        logs.extend(solved.log_determinant.0);
    }
    let mut doubt: f64 = misses.iter().map(|miss| miss.abs()).sum();
    if Nodes::roughness(&logs) > ROUGH {
        let one_state = 2.0 * PI * max_norm(occupations.into_iter().flatten());
        doubt = doubt.max(one_state.min(doubt * nodes.weights.iter().sum::<f64>() / (10.0 * damping)));
    }
    Ok([density, vec![doubt]])
}

/// In the system's basis. `others` is a number of electrons beside which errors are judged.
pub fn density(
    context: &Context,
    system: &System,
    supply: &Supply,
    bound_states: bool,
    quadrature: Quadrature,
    others: f64,
) -> Result<Vec<f64>> {
    let (fuller, levels) = (supply.fuller(), supply.fermi_levels());
    let sides = [0, 1].map(|side| !bound_states || (side == fuller && supply.bias != 0.0));
    let occupation = |side: usize, energy: f64| {
        if bound_states { supply.window(energy) * supply.bias.abs() } else { supply.at(side, energy) }
    };
    let edges =
        (0..2).filter(|side| sides[*side]).map(|side| (system.outlets[side].thresholds[0], levels[side]));
    let [from, top] = edges.fold([f64::INFINITY, f64::NEG_INFINITY], |[from, top], (edge, level)| {
        [from.min(edge), top.max(edge.max(level))]
    });
    let streaming = || {
        if !from.is_finite() {
            return Ok(Vec::new());
        }
        let integrand = Batched {
            function: &|nodes| panel(system, nodes, quadrature.damping, &occupation, sides),
            norm: &|total, doubt| doubt[0] / (others + total[total.len() - 1]).max(f64::MIN_POSITIVE),
            singular: true,
        };
        let cuts = system.cuts(from, top + quadrature.tail() * supply.thermal_energy, &supply.kinks());
        Ok(integrate_batched(context, &integrand, &cuts, quadrature.allowance())?.0)
    };
    if !bound_states {
        return streaming();
    }
    let (mut density, more) = context
        .join(|| contour::equilibrium(context, system, supply, 1 - fuller, quadrature.accuracy), streaming)?;
    add_scaled(&mut density, 1.0, &more);
    Ok(density)
}
