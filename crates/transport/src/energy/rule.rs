//! Gauss panels over the open branches, each as wide as the integrand's analyticity allows.
//!
//! A pole at distance `d` makes `|(ln W)''| ≈ 1/d²`, and `(ln W)'` is the rate at which the states
//! oscillate with energy. Panels take equal shares of the larger of the two, and keep clear of the
//! known singularities: the poles of the Fermi functions and the far band edge.

use std::f64::consts::PI;

use discretize::Gauss;
use linalg::complex::{self, Complex};

use super::branch::Branch;
use super::levels::Level;
use super::survey::{Stretch, Survey};
use crate::supply::{Contacts, EMPTY_BEYOND};

/// `∫ |(ln W)''|^½ du` over one panel.
const CURVATURE_PER_PANEL: f64 = 2.0;
/// `∫ |(ln W)'| du` over one panel.
const PHASE_PER_PANEL: f64 = 9.0;
/// E-foldings of a Fermi tail over one panel.
const DECAY_PER_PANEL: f64 = 16.0;
/// Singularities stay outside the ellipse whose major axis is this times the panel's width.
const ELLIPSE: f64 = 1.3;
/// The kink of a zero-temperature Fermi function is graded as if `k_BT` were this.
const MIN_THERMAL_ENERGY: f64 = 1e-8;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub energy: f64,
    pub weight: f64,
}

pub struct Rule {
    pub nodes: Vec<Node>,
    /// For each level, the part of its weight that the nodes do not pick up.
    pub missed: Vec<f64>,
}

/// The running count of panels that the Jost function asks for, at each sample.
fn demand(stretch: &Stretch) -> Vec<f64> {
    let samples = &stretch.samples;
    let slopes: Vec<Complex> =
        samples.windows(2).map(|pair| (pair[1].log - pair[0].log) / (pair[1].u - pair[0].u)).collect();
    let curvature = |sample: usize| {
        let i = sample.clamp(1, samples.len() - 2);
        (2.0 * complex::abs(slopes[i] - slopes[i - 1]) / (samples[i + 1].u - samples[i - 1].u)).sqrt()
    };
    let mut total = vec![0.0];
    for (i, slope) in slopes.iter().enumerate() {
        let bending = 0.5 * (curvature(i) + curvature(i + 1)) / CURVATURE_PER_PANEL;
        let share = bending.max(complex::abs(*slope) / PHASE_PER_PANEL) * (samples[i + 1].u - samples[i].u);
        total.push(total[i] + if share.is_finite() { share.max(1e-12) } else { 1e-12 });
    }
    total
}

/// Linear interpolation in a rising table, continued with its end values.
fn look_up(from: &[f64], to: &[f64], x: f64) -> f64 {
    let i = from.partition_point(|value| *value < x).clamp(1, from.len() - 1);
    to[i - 1] + (to[i] - to[i - 1]) * ((x - from[i - 1]) / (from[i] - from[i - 1])).clamp(0.0, 1.0)
}

struct Grading<'a> {
    stretch: &'a Stretch,
    positions: Vec<f64>,
    demand: Vec<f64>,
    singularities: Vec<Complex>,
    /// Ranges of energy over which a Fermi tail matters.
    tails: [[f64; 2]; 2],
    thermal_energy: f64,
}

impl<'a> Grading<'a> {
    fn new(stretch: &'a Stretch, contacts: &Contacts, edges: [f64; 2]) -> Self {
        let thermal_energy = contacts.thermal_energy.max(MIN_THERMAL_ENERGY);
        let fermi_pole = |level: f64| stretch.branch.parameter_at(Complex::new(level, PI * thermal_energy));
        let mut singularities = contacts.fermi_levels().map(fermi_pole).to_vec();
        if let Branch::Above { gap, .. } = stretch.branch
            && gap.sqrt() > stretch.samples[0].u
        {
            singularities.push(Complex::new(0.0, gap.sqrt()));
        }
        // Over a thick barrier the far tail of the higher Fermi level carries the whole current.
        // The lower one matters until it has fallen far below its value at its own band edge.
        let levels = contacts.fermi_levels();
        let tails = [0, 1].map(|side| {
            let empty = levels[side] + EMPTY_BEYOND * contacts.thermal_energy;
            let faded = levels[side].max(edges[side]) + 60.0 * contacts.thermal_energy;
            [levels[side], if levels[side] < levels[1 - side] { faded.min(empty) } else { empty }]
        });
        let positions = stretch.samples.iter().map(|sample| sample.u).collect();
        Self { stretch, positions, demand: demand(stretch), singularities, tails, thermal_energy }
    }

    /// The far end of the widest panel that starts at `from`.
    fn reach_from(&self, from: f64) -> f64 {
        let branch = self.stretch.branch;
        let allowed = look_up(&self.positions, &self.demand, from) + 1.0;
        let mut to = f64::INFINITY;
        if allowed < self.demand[self.demand.len() - 1] {
            to = look_up(&self.demand, &self.positions, allowed);
        }
        for offset in self.singularities.iter().map(|singularity| singularity - from) {
            to =
                to.min(from + 2.0 * (ELLIPSE * complex::abs(offset) - offset.re) / (ELLIPSE * ELLIPSE - 1.0));
        }
        let energy = branch.energy(from);
        for [start, _] in self.tails.into_iter().filter(|[_, end]| energy < *end) {
            to = to.min(branch.parameter(energy.max(start) + DECAY_PER_PANEL * self.thermal_energy));
        }
        to.max(from + 0.1 * self.stretch.resolution(from.max(self.positions[0])))
    }

    fn cover(&self, mut from: f64, to: f64, panels: &mut Vec<(Branch, f64, f64)>) {
        while from < to {
            let end = self.reach_from(from).min(to);
            panels.push((self.stretch.branch, from, end));
            from = end;
        }
    }

    /// Half the width of the panel centred on a level.
    fn window(&self, level: &Level) -> f64 {
        let distances = self.singularities.iter().map(|singularity| complex::abs(singularity - level.u));
        let decay =
            0.5 * DECAY_PER_PANEL * self.thermal_energy / self.stretch.branch.slope_at(level.u.into()).re;
        distances
            .fold(level.clearance / 3.0, |least, distance| least.min(distance / 3.0))
            .min(decay.max(1e3 * self.stretch.floor))
    }
}

impl Rule {
    /// `gauss` needs an even number of nodes, so that none falls on a level. Panels are divided until
    /// there are at least `min_nodes`.
    pub fn new(
        survey: &Survey,
        levels: &[Level],
        contacts: &Contacts,
        gauss: &Gauss,
        min_nodes: usize,
    ) -> Self {
        let (mut panels, mut windows) = (Vec::new(), Vec::new());
        let mut missed = vec![1.0; levels.len()];
        for (index, stretch) in survey.stretches.iter().enumerate().filter(|(_, s)| !s.branch.is_bound()) {
            let grading = Grading::new(stretch, contacts, survey.edges);
            let mut from = 0.0;
            for (level, missed) in levels.iter().zip(&mut missed).filter(|(level, _)| level.stretch == index)
            {
                let radius = grading.window(level);
                grading.cover(from, level.u - radius, &mut panels);
                windows.push((stretch.branch, level.u - radius, level.u + radius));
                from = level.u + radius;

                // The Lorentzian's area in the window, less what the nodes make of its tails.
                let half_width = 0.5 * level.width() / stretch.branch.slope_at(level.u.into()).re;
                let tail = |(x, weight): (f64, f64)| weight * half_width / (x * x + half_width * half_width);
                *missed = (2.0 * libm::atan2(radius, half_width)
                    - gauss.on(-radius, radius).map(tail).sum::<f64>())
                    / PI;
            }
            grading.cover(from, stretch.reach, &mut panels);
        }

        let parts = min_nodes.div_ceil((panels.len() * gauss.nodes.len()).max(1)).max(1);
        let divided = panels.into_iter().flat_map(|(branch, from, to)| {
            let end = move |part: usize| from + (to - from) * part as f64 / parts as f64;
            (0..parts).map(move |part| (branch, end(part), end(part + 1)))
        });
        let nodes = divided.chain(windows).flat_map(|(branch, from, to)| {
            gauss.on(from, to).map(move |(u, weight)| {
                let (energy, slope) = branch.node(u);
                Node { energy, weight: weight * slope }
            })
        });
        Self { nodes: nodes.collect(), missed }
    }
}
