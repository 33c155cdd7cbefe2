//! How quickly the potential changes in time.

use discretize::mesh::{self, Demands};
use discretize::{Gauss, Piecewise};
use job::Error;

use crate::model::Model;

/// Two times that differ by this fraction of the run are the same.
pub const COINCIDENT: f64 = 1e-11;

/// Times from 0 to `duration` between which `nodes` points follow the potential to a relative `accuracy`.
pub fn drive_mesh(model: &Model, duration: f64, nodes: usize, accuracy: f64) -> Vec<f64> {
    let inner = model
        .kinks
        .iter()
        .copied()
        .filter(|t| *t > COINCIDENT * duration && *t < (1.0 - COINCIDENT) * duration);
    let joints: Vec<f64> = [0.0].into_iter().chain(inner).chain([duration]).collect();
    let coefficients: Vec<&Piecewise> =
        model.potential.iter().flat_map(|term| term.surface.typical_slices(1)).collect();
    let (rule, max_width) = (&Gauss::new(nodes), &|from: f64, to: f64| to - from);
    let demands = Demands {
        joints: &joints,
        max_width,
        coefficients: &coefficients,
        rule,
        accuracy,
        max_elements: 2_000_000,
    };
    mesh::build(&demands).unwrap_or(joints)
}

/// The shortest of those intervals, leaving out the ones that close in on a kink.
pub fn drive_step(model: &Model, duration: f64, nodes: usize, accuracy: f64) -> f64 {
    let clear = |pair: &&[f64]| {
        let margin = 1.5 * (pair[1] - pair[0]);
        let next = model.kinks.partition_point(|kink| *kink < pair[0] - margin);
        pair[0] > margin && model.kinks.get(next).is_none_or(|kink| *kink > pair[1] + margin)
    };
    drive_mesh(model, duration, nodes, accuracy)
        .windows(2)
        .filter(clear)
        .map(|pair| pair[1] - pair[0])
        .fold(duration, f64::min)
}

/// The error of a given step whose stages do not converge.
pub fn step_too_long() -> Error {
    Error::invalid("method.step", "is too long for how fast the potential changes; shorten it")
}
