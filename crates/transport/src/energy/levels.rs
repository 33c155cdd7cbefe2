//! Bound states, and resonances too narrow to sample, as residues of the Green function:
//! near a pole `G(x, y) = φ(x) φ(y) / (E - E_r + iΓ/2)`, so a small circle around it gives `φ²`,
//! normalised over the whole line. Degenerate states need no special care; their residues add.

use std::f64::consts::PI;

use job::{Context, Result};
use linalg::complex::{self, Complex, I};

use super::survey::{MAX_CHANGE, Sample, Stretch, Survey};
use crate::system::OpenSystem;

/// Nodal values held for all levels together.
const MAX_VALUES: usize = 20_000_000;

/// One state, or several closer together than the survey can tell apart.
pub struct Level {
    /// Index into the survey.
    pub stretch: usize,
    pub u: f64,
    /// Distance in `u` to the next pole or band edge.
    pub clearance: f64,
    pub count: usize,
    pub energy: f64,
    /// The part of the full width `Γ` owed to each lead.
    pub widths: [f64; 2],
    /// `Σ φ²` at the nodes.
    pub density: Vec<f64>,
    /// The part of `density` that the left lead fills.
    pub left_share: Vec<f64>,
}

impl Level {
    pub fn width(&self) -> f64 {
        self.widths[0] + self.widths[1]
    }
}

/// An interval of `u` that holds poles, and nothing else within four times its radius.
struct Cluster {
    from: f64,
    to: f64,
    clearance: f64,
}

/// Where, going from `start` through `samples`, the phase has moved by one radian.
fn next_feature<'a>(stretch: &Stretch, start: f64, samples: impl Iterator<Item = &'a Sample>) -> Option<f64> {
    let phase = stretch.phase(start);
    let mut last = (start, 0.0);
    for sample in samples {
        let moved = (sample.log.im - phase).abs();
        if moved > 1.0 {
            return Some(last.0 + (sample.u - last.0) * (1.0 - last.1) / (moved - last.1));
        }
        last = (sample.u, moved);
    }
    None
}

fn clusters(stretch: &Stretch) -> Vec<Cluster> {
    let samples = &stretch.samples;

    let mut found: Vec<Cluster> = Vec::new();
    for pair in samples.windows(2).filter(|pair| (pair[1].log.im - pair[0].log.im).abs() > MAX_CHANGE) {
        if found.last().is_some_and(|cluster| cluster.to >= pair[1].u) {
            continue;
        }
        let padding = 8.0 * stretch.resolution(pair[0].u);
        let (mut from, mut to) = (pair[0].u - padding, pair[1].u + padding);
        loop {
            let (center, needed) = (0.5 * (from + to), 2.0 * (to - from));
            let [start, end] = [from, to].map(|u| samples.partition_point(|sample| sample.u < u));
            let before = next_feature(stretch, from, samples[..start].iter().rev());
            let after = next_feature(stretch, to, samples[end..].iter());
            let (before, after) = (before.unwrap_or(f64::NEG_INFINITY), after.unwrap_or(f64::INFINITY));
            if center - before < needed {
                from = before - padding;
            } else if after - center < needed {
                to = after + padding;
            } else {
                // The far end of the bound branch is only the bottom of the potential.
                let end = if stretch.branch.is_bound() { f64::INFINITY } else { stretch.reach };
                let clearance = (center - before.max(0.0)).min(after.min(end) - center);
                found.retain(|cluster| cluster.to < from);
                // A pole on a band edge is left out: its state lies almost wholly in the lead.
                if clearance > 0.75 * (to - from) {
                    found.push(Cluster { from, to, clearance });
                }
                break;
            }
        }
    }
    found
}

fn residues(
    context: &Context,
    system: &dyn OpenSystem,
    survey: &Survey,
    index: usize,
    cluster: &Cluster,
) -> Result<Level> {
    let stretch = &survey.stretches[index];
    let (center, spread) = (0.5 * (cluster.from + cluster.to), 0.5 * (cluster.to - cluster.from));
    // The trapezoidal rule errs by (spread / radius)ⁿ + (radius / clearance)ⁿ.
    let radius = (spread * cluster.clearance).sqrt();
    let points = (libm::log(1e-14) / libm::log(spread / radius)).ceil().clamp(4.0, 160.0) as usize;

    let mut sums = vec![[Complex::ZERO; 3]; system.nodes()];
    let mut first_moment = Complex::ZERO;
    for point in 0..points {
        context.check()?;
        let offset = radius * complex::exp(I * (2.0 * PI * (point as f64 + 0.25) / points as f64));
        let weight = offset * stretch.branch.slope_at(center + offset) / points as f64;
        let green = system.green(stretch.branch.energy_at(center + offset));
        for (node, sum) in sums.iter_mut().enumerate() {
            let terms = [green.diagonal[node], green.states[0][node], green.states[1][node]];
            *sum = std::array::from_fn(|part| sum[part] + weight * terms[part]);
        }
        first_moment += weight * offset * green.diagonal.iter().sum::<Complex>();
    }
    let shift = (first_moment / sums.iter().map(|sum| sum[0]).sum::<Complex>()).re;
    let u = center + if shift.abs() <= spread { shift } else { 0.0 };
    let energy = stretch.branch.energy(u);

    // |Res ψ_α(x)|² / velocity_α = Γ_α φ(x)².
    let scales =
        system.velocities(energy).map(|velocity| if velocity > 0.0 { velocity.sqrt().recip() } else { 0.0 });
    let leaks = |sum: &[Complex; 3]| [0, 1].map(|side| complex::abs(sum[1 + side]) * scales[side]);
    let peak = sums.iter().max_by(|a, b| a[0].re.total_cmp(&b[0].re)).unwrap_or(&sums[0]);
    let left_share = |sum: &[Complex; 3]| match leaks(sum) {
        [0.0, 0.0] => scales[0] / (scales[0] + scales[1]).max(f64::MIN_POSITIVE),
        [left, right] => 1.0 / (1.0 + (right / left) * (right / left)),
    };
    Ok(Level {
        stretch: index,
        u,
        clearance: cluster.clearance,
        count: ((stretch.phase(cluster.to) - stretch.phase(cluster.from)).abs() / PI).round().max(1.0)
            as usize,
        energy,
        widths: leaks(peak).map(|leak| leak * leak / peak[0].re.max(f64::MIN_POSITIVE)),
        density: sums.iter().map(|sum| sum[0].re).collect(),
        left_share: sums.iter().map(left_share).collect(),
    })
}

/// Every level of the survey, by stretch and rising `u`; `None` if there are too many to hold.
pub fn find(context: &Context, system: &dyn OpenSystem, survey: &Survey) -> Result<Option<Vec<Level>>> {
    let by_stretch = survey.stretches.iter().map(clusters).enumerate();
    let all: Vec<_> =
        by_stretch.flat_map(|(index, found)| found.into_iter().map(move |one| (index, one))).collect();
    if all.len() * system.nodes() > MAX_VALUES {
        return Ok(None);
    }
    context.map(all.len(), |index| residues(context, system, survey, all[index].0, &all[index].1)).map(Some)
}
