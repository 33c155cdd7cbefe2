//! Electron density and current of an open system between two reservoirs:
//! `n(x) = Σ_α ∫ F_α A_α(x, x) dE / 2π` and `J = ∫ T (F_left - F_right) dE / 2π`.

use std::f64::consts::PI;

use job::{Context, Result};

use crate::energy::levels::Level;
use crate::energy::rule::Rule;
use crate::supply::Contacts;
use crate::system::{Injection, OpenSystem};

pub struct Occupation {
    /// At the nodes.
    pub density: Vec<f64>,
    pub current: f64,
    /// The most that degenerate levels, whose mutual coupling is unknown, may add to or take from `current`.
    pub doubtful_current: f64,
}

/// `tail` is how many `k_BT` of a Fermi tail count.
pub fn fill(
    context: &Context,
    system: &dyn OpenSystem,
    contacts: &Contacts,
    levels: &[Level],
    rule: &Rule,
    tail: f64,
) -> Result<Occupation> {
    let leads = system.leads();
    // The emptier contact stops counting where its tail is negligible even beside its own charge.
    let fermi_levels = contacts.fermi_levels();
    let reach = [0, 1].map(|side| {
        let emptier = fermi_levels[side] < fermi_levels[1 - side];
        if emptier {
            fermi_levels[side].max(leads[side].edge) + tail * contacts.thermal_energy
        } else {
            f64::INFINITY
        }
    });
    let parts = context.map_chunks(rule.nodes.len(), 3 * system.work(), |chunk| {
        let nodes = &rule.nodes[chunk];
        let injections: Vec<Injection> = nodes
            .iter()
            .map(|node| {
                let counts = |side: usize| node.energy > leads[side].edge && node.energy < reach[side];
                let left = if counts(0) { contacts.supply(0, node.energy) } else { 0.0 };
                let right = match counts(1) {
                    true if contacts.bias == 0.0 && counts(0) => left,
                    true => contacts.supply(1, node.energy),
                    false => 0.0,
                };
                Injection {
                    energy: node.energy,
                    weights: [left, right].map(|supply| supply * (node.weight / (2.0 * PI))),
                }
            })
            .collect();
        let injected = system.inject(&injections);
        let flowing =
            nodes.iter().zip(injected.transmission).filter(|(_, transmission)| *transmission != 0.0);
        let current: f64 = flowing.map(|(node, t)| node.weight * t * contacts.imbalance(node.energy)).sum();
        Ok((injected.density, current / (2.0 * PI)))
    })?;

    let mut total = Occupation { density: vec![0.0; system.nodes()], current: 0.0, doubtful_current: 0.0 };
    for (density, current) in parts {
        linalg::add_scaled(&mut total.density, 1.0, &density);
        total.current += current;
    }
    for (level, weight) in levels.iter().zip(&rule.missed) {
        let mut supplies = [0, 1].map(|side| weight * contacts.supply(side, level.energy));
        if leads.iter().all(|lead| level.energy < lead.edge) {
            // No contact reaches a bound state. The lower Fermi level continues the filling of the
            // states just above it, and depends smoothly on the potential.
            supplies = [supplies[0].min(supplies[1]); 2];
        }
        for (sum, (density, share)) in
            total.density.iter_mut().zip(level.density.iter().zip(&level.left_share))
        {
            *sum += density * (share * supplies[0] + (1.0 - share) * supplies[1]);
        }
        if level.widths.iter().all(|width| *width > 0.0) {
            // The area under a Breit-Wigner peak is 2π Γ_left Γ_right / Γ.
            let rate = level.widths[0] * (level.widths[1] / level.width());
            let current = weight * level.count as f64 * rate * contacts.imbalance(level.energy);
            total.current += current;
            total.doubtful_current += if level.count > 1 { current.abs() } else { 0.0 };
        }
    }
    Ok(total)
}
