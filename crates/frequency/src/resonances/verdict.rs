//! Which eigenvalues are physical.

use linalg::complex::{self, Complex};
use serde::Serialize;
use ts_rs::TS;

use super::tiles::Window;
use super::{Response, Value};

/// Below the first, an eigenvalue does not depend on the exterior; above the second it belongs to it.
pub const SENSITIVITY: [f64; 2] = [1e-2, 1e-1];
/// A last coefficient of this size shows an expansion that does not converge.
pub const TAIL: f64 = 0.1;
/// A value that refinement still moves by this share of itself is the mesh's.
pub const UNSETTLED: f64 = 1e-3;
/// Two values further apart than this share are not the same mode.
pub const FAR: f64 = 0.02;

#[derive(Clone, Copy, Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ModeEvidence")]
pub struct Evidence {
    pub sensitivity: f64,
    pub condition: f64,
    /// Of Hardy's coefficients: for a wave along the rays, and in the plane for the recurrence of the whole boundary.
    pub rate: Option<f64>,
    pub boundary_rate: Option<f64>,
    pub tail: f64,
    /// How far the last refinement moved it, relatively; and its imaginary part, absolutely.
    pub drift: f64,
    pub loss_drift: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "RejectionReason")]
pub enum Reason {
    MovesWithBoundary,
    ExteriorUnconverged,
    IllConditioned,
    MovesWithMesh,
}

/// Between the two clusters into which k-means splits the logarithms of some condition numbers.
pub fn condition_limit(conditions: &[f64]) -> f64 {
    let logs: Vec<f64> =
        conditions.iter().map(|condition| libm::log(*condition)).filter(|log| log.is_finite()).collect();
    let [least, most] = linalg::extent(logs.iter().copied());
    let split = (0..20).fold(0.5 * (least + most), |split, _| {
        let mean = |above: bool| {
            let members = logs.iter().filter(|log| (**log > split) == above);
            members.clone().sum::<f64>() / members.count() as f64
        };
        Some(0.5 * (mean(false) + mean(true))).filter(|next| next.is_finite()).unwrap_or(split)
    });
    libm::exp(split)
}

impl Evidence {
    /// Detector B and the monitors decide where they are clear. Where B is not, detector A and the monitors must
    /// all speak for the value. What is left must stay put under refinement.
    pub fn verdict(&self, modes: usize, condition_limit: f64, tolerance: f64) -> Option<Reason> {
        let reflection = |rate: Option<f64>| rate.map_or(0.0, |rate| rate.powi(2 * modes as i32 + 2));
        let is_undecided = self.sensitivity > SENSITIVITY[0];
        if self.sensitivity > SENSITIVITY[1] || self.sensitivity.is_nan() {
            Some(Reason::MovesWithBoundary)
        } else if self.tail > TAIL
            || reflection(self.rate) > 0.5
            || (is_undecided && reflection(self.rate).max(reflection(self.boundary_rate)) > SENSITIVITY[0])
        {
            Some(Reason::ExteriorUnconverged)
        } else if is_undecided && self.condition > condition_limit {
            Some(Reason::IllConditioned)
        } else {
            (self.drift > UNSETTLED.max(tolerance)).then_some(Reason::MovesWithMesh)
        }
    }
}

/// For each of `first`, its partner among `second`. The closest pairs are made first.
pub fn partners(first: &[Complex], second: &[Complex]) -> Vec<Option<usize>> {
    let near = |(i, a): (usize, &Complex)| {
        let gaps = second.iter().enumerate().map(|(j, b)| (complex::abs(a - b), i, j));
        gaps.filter(|(gap, ..)| *gap <= 10.0 * FAR * complex::abs(*a)).collect::<Vec<_>>()
    };
    let mut pairs: Vec<(f64, usize, usize)> = first.iter().enumerate().flat_map(near).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut found, mut taken) = (vec![None; first.len()], vec![false; second.len()]);
    for (_, i, j) in pairs {
        if found[i].is_none() && !taken[j] {
            (found[i], taken[j]) = (Some(j), true);
        }
    }
    found
}

/// Judges the values of a pinned method by those of the automatic one, and returns what they lack.
pub fn against(response: &mut Response, reference: &Response, window: Window) -> Vec<Complex> {
    let known: Vec<&Value> = reference.values.iter().filter(|value| value.reason.is_none()).collect();
    let mut accepted: Vec<&mut Value> =
        response.values.iter_mut().filter(|value| value.reason.is_none()).collect();
    let [own, true_ones] = [
        accepted.iter().map(|value| value.k()).collect::<Vec<_>>(),
        known.iter().map(|value| value.k()).collect(),
    ];
    let mut is_found = vec![false; known.len()];
    response.error = reference.error;
    for (value, partner) in accepted.iter_mut().zip(partners(&own, &true_ones)) {
        let gap = partner.map_or(Complex::from(complex::abs(value.k())), |j| value.k() - true_ones[j]);
        (value.evidence.drift, value.evidence.loss_drift) = (complex::abs(gap / value.k()), gap.im.abs());
        match partner.filter(|_| value.evidence.drift <= FAR) {
            Some(j) => {
                (is_found[j], value.evidence.drift) = (true, value.evidence.drift + known[j].evidence.drift);
                response.error = response.error.max(value.evidence.drift);
            }
            None => (value.reason, value.field) = (Some(Reason::MovesWithMesh), None),
        }
    }
    let lacking = true_ones
        .iter()
        .zip(is_found)
        .filter(|(k, is_found)| !is_found && window.holds(**k, -response.error.min(FAR)));
    let missed: Vec<Complex> = lacking.map(|(k, _)| *k).collect();
    response.error = if missed.is_empty() { response.error } else { 1.0 };
    missed
}
