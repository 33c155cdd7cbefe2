//! The mesh of the window, continued by at least one element into each lead and as far as the initial state goes.

use discretize::mesh::{self, Demands};
use discretize::piecewise::Point;
use discretize::{Gauss, Piecewise};
use job::{Error, Result};

use crate::model::Model;
use crate::scales::{Scales, Site};

const MAX_ELEMENTS: usize = 400_000;
/// Keeps a length that is a whole number of elements but for rounding from getting one more.
const SLACK: f64 = 1e-9;

fn too_fine() -> Error {
    let cure = "narrow the domain, loosen the tolerance, or raise method.spacing";
    Error::invalid(
        "domain",
        format!("needs over {MAX_ELEMENTS} elements to carry the shortest waves; {cure}"),
    )
}

pub fn parts(length: f64, spacing: f64) -> usize {
    ((length / spacing - SLACK).ceil() as usize).max(1)
}

/// Divides each gap between `joints` evenly.
fn divided(joints: &[f64], spacing: f64) -> Result<Vec<f64>> {
    if (joints[joints.len() - 1] - joints[0]) / spacing > MAX_ELEMENTS as f64 {
        return Err(too_fine());
    }
    let starts = joints.windows(2).flat_map(|pair| {
        let count = parts(pair[1] - pair[0], spacing);
        (0..count).map(move |i| pair[0] + (pair[1] - pair[0]) * i as f64 / count as f64)
    });
    Ok(starts.chain([joints[joints.len() - 1]]).collect())
}

/// The outer end of the mesh on one side, a whole number of elements past the window.
fn outer_end(model: &Model, side: usize, spacing: f64) -> f64 {
    let (edge, outward) = (model.window[side], if side == 0 { -spacing } else { spacing });
    if model.walls[side] {
        edge
    } else {
        edge + outward * parts((model.reach()[side] - edge).abs() + 0.5 * spacing, spacing) as f64
    }
}

/// The given ends, which span the window, continued at the widths of the first and last element.
pub fn given(model: &Model, ends: &[f64]) -> Result<Vec<f64>> {
    let (last, widths) = (ends.len() - 1, [ends[1] - ends[0], ends[ends.len() - 1] - ends[ends.len() - 2]]);
    let lead = |side: usize, span: [f64; 2]| {
        if model.walls[side] { Ok(vec![ends[side * last]]) } else { divided(&span, widths[side]) }
    };
    let left = lead(0, [outer_end(model, 0, widths[0]), ends[0]])?;
    Ok([&left, &ends[1..last], &lead(1, [ends[last], outer_end(model, 1, widths[1])])?].concat())
}

/// Equal elements of at most `spacing`, whatever the coefficients do.
pub fn uniform(model: &Model, spacing: f64) -> Result<Vec<f64>> {
    given(model, &divided(&model.window, spacing.min(0.5 * (model.window[1] - model.window[0])))?)
}

/// Elements of at most `spacing` that end on every joint, and are smaller where the coefficients demand it.
pub fn graded(model: &Model, scales: &Scales, spacing: f64) -> Result<Vec<f64>> {
    let ([left, right], outer) = (model.window, [0, 1].map(|side| outer_end(model, side, spacing)));
    let near = 1e-9 * (right - left);
    let apart = |x: &f64| {
        *x > outer[0] + near && *x < outer[1] - near && (x - left).abs() > near && (x - right).abs() > near
    };
    let mut joints: Vec<f64> =
        model.joints.iter().copied().filter(apart).chain(outer).chain(model.window).collect();
    joints.sort_by(f64::total_cmp);
    joints.dedup_by(|later, earlier| *later - *earlier <= near);

    let top = scales.top().map(|wave| (scales.energies(wave), 1.5 * scales.wavenumber(wave)));
    let max_width = |from: f64, to: f64| {
        let Some((energies, served)) = top.filter(|top| top.1 > 0.0) else { return 2.0 * spacing };
        let site = Site::new(model, Point::at(0.5 * (from + to)));
        // A wave enters a high barrier only just behind its face.
        let next = model.joints.partition_point(|x| *x < 0.5 * (from + to));
        let faces = model.joints[next.saturating_sub(1)..].iter().take(2);
        let depth = faces.map(|x| (from - x).max(x - to)).fold(f64::INFINITY, f64::min);
        let decaying = (spacing * served / site.decay(energies[0])).max(depth).max(0.5 * (to - from));
        (1.0 + 2.0 * SLACK) * spacing.min(spacing * served / site.wavenumber(energies)).min(decaying)
    };
    let slices = model.potential.iter().flat_map(|term| term.surface.typical_slices(0));
    let coefficients: Vec<&Piecewise> =
        model.coefficients.iter().map(|entry| &entry.values).chain(slices).collect();
    let demands = Demands {
        joints: &divided(&joints, spacing)?,
        max_width: &max_width,
        coefficients: &coefficients,
        rule: &Gauss::new(12),
        accuracy: 1e-7,
        max_elements: MAX_ELEMENTS,
    };
    mesh::build(&demands).ok_or_else(too_fine)
}

/// The fewest of the ends that still cover a span, as far as they reach.
pub fn within(ends: &[f64], [from, to]: [f64; 2]) -> Vec<f64> {
    let near = SLACK * (to - from);
    let first = ends.partition_point(|end| *end <= from + near).saturating_sub(1);
    ends[first..=ends.partition_point(|end| *end < to - near).min(ends.len() - 1)].to_vec()
}
