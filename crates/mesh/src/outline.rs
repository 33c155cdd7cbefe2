//! The closed curves that a drawing is made of.

use std::f64::consts::TAU;

use discretize::Piecewise;
use job::{Error, Result};
use serde::Deserialize;
use ts_rs::TS;

use crate::Vector;
use crate::boxes::{Bounds, Boxes};

const SAMPLES: usize = 256;

#[derive(Clone, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Outline {
    /// The first radius lies at `angle` radians from the x axis.
    Ellipse { center: Vector, radii: [f64; 2], angle: f64 },
    /// In either orientation.
    Polygon { vertices: Vec<Vector> },
    /// `r(θ)` on [0, 2π], positive and continuous, with kinks at the angles `joints`.
    Star { center: Vector, radius: Piecewise, joints: Vec<f64> },
}

/// Each vertex with the next.
pub(crate) fn sides(vertices: &[Vector]) -> impl Iterator<Item = [Vector; 2]> {
    vertices.iter().zip(vertices.iter().cycle().skip(1)).map(|(from, to)| [*from, *to])
}

/// Positive if the vertices run counter-clockwise.
pub(crate) fn signed_area(vertices: &[Vector]) -> f64 {
    0.5 * sides(vertices).map(|[from, to]| (from - vertices[0]).cross(to - from)).sum::<f64>()
}

/// The same angle in [0, 2π].
pub(crate) fn wrapped(angle: f64) -> f64 {
    angle - TAU * (angle / TAU).floor()
}

/// Rising angles in [0, 2π) that resolve a star: its joints, and more the longer its series are.
pub(crate) fn star_angles(radius: &Piecewise, joints: &[f64], at_least: usize) -> Vec<f64> {
    let pieces = radius.breaks.windows(2).zip(radius.offsets.windows(2)).flat_map(|(ends, offsets)| {
        let width = ends[1] - ends[0];
        let steps = (2.0 * (offsets[1] - offsets[0])).max(at_least as f64 * width / TAU).ceil();
        (0..steps as usize).map(move |step| ends[0] + width * step as f64 / steps)
    });
    let mut angles: Vec<f64> =
        pieces.chain(joints.iter().copied()).map(wrapped).filter(|t| *t < TAU).collect();
    angles.sort_by(f64::total_cmp);
    angles.dedup_by(|a, b| *a - *b < 1e-13);
    angles
}

impl Outline {
    /// A point on the outline may fall on either side.
    pub fn contains(&self, point: Vector) -> bool {
        match self {
            Self::Ellipse { center, radii, angle } => {
                let (axis, offset) = (Vector::polar(*angle), point - *center);
                Vector::new(axis.dot(offset) / radii[0], axis.cross(offset) / radii[1]).length() <= 1.0
            }
            Self::Polygon { vertices } => {
                let is_passed = |[from, to]: &[Vector; 2]| {
                    (from.y > point.y) != (to.y > point.y)
                        && ((*to - *from).cross(point - *from) > 0.0) == (to.y > from.y)
                };
                sides(vertices).filter(is_passed).count() % 2 == 1
            }
            Self::Star { center, radius, .. } => {
                (point - *center).length() <= radius.at(wrapped((point - *center).angle()))
            }
        }
    }

    /// The greatest `x · direction` on the outline.
    pub fn support(&self, direction: Vector) -> f64 {
        match self {
            Self::Ellipse { center, radii, angle } => {
                let axis = Vector::polar(*angle);
                let stretched = Vector::new(axis.dot(direction) * radii[0], axis.cross(direction) * radii[1]);
                center.dot(direction) + stretched.length()
            }
            Self::Polygon { vertices } => {
                vertices.iter().map(|vertex| vertex.dot(direction)).fold(f64::NEG_INFINITY, f64::max)
            }
            Self::Star { center, radius, joints } => {
                let height = |angle: f64| radius.at(wrapped(angle)) * Vector::polar(angle).dot(direction);
                let mut angles = star_angles(radius, joints, 64);
                angles.extend([angles[0] + TAU, angles[1] + TAU]);
                let heights: Vec<f64> = angles.iter().map(|angle| height(*angle)).collect();
                let peaks = heights.windows(3).zip(angles.windows(3)).filter(|(h, _)| h[1] >= h[0].max(h[2]));
                center.dot(direction) + peaks.map(|(_, t)| summit(height, t[0], t[2])).fold(0.0, f64::max)
            }
        }
    }

    /// A polygon's vertices, or a few hundred points along a curve.
    pub fn samples(&self) -> Vec<Vector> {
        match self {
            Self::Ellipse { center, radii, angle } => {
                let axis = Vector::polar(*angle);
                let circle = (0..SAMPLES).map(|step| Vector::polar(TAU * step as f64 / SAMPLES as f64));
                circle
                    .map(|unit| *center + axis * (radii[0] * unit.x) + axis.left() * (radii[1] * unit.y))
                    .collect()
            }
            Self::Polygon { vertices } => vertices.clone(),
            Self::Star { center, radius, joints } => {
                let angles = star_angles(radius, joints, SAMPLES).into_iter();
                angles.map(|angle| *center + Vector::polar(angle) * radius.at(angle)).collect()
            }
        }
    }

    /// Refuses an outline that does not enclose an area without touching itself.
    pub fn check(&self, field: &str) -> Result<()> {
        let is_length = |value: f64| value > 0.0 && value.is_finite();
        let fault = match self {
            Self::Ellipse { center, radii, angle } => {
                let is_sound =
                    center.is_finite() && angle.is_finite() && radii.iter().copied().all(is_length);
                (!is_sound).then(|| "needs a finite center and angle, and positive radii".into())
            }
            Self::Polygon { vertices } => polygon_fault(vertices),
            Self::Star { center, radius, joints } => {
                let [least, greatest] = radius.extent();
                let closing = (0.0, radius.at(TAU) - radius.at(0.0));
                let jump =
                    radius.jumps(0.0, TAU).chain([closing]).find(|jump| jump.1.abs() > 1e-7 * greatest);
                if !(center.is_finite()
                    && is_length(least)
                    && is_length(greatest)
                    && joints.iter().all(|t| t.is_finite()))
                {
                    Some("needs a finite center, and a radius that is positive at every angle".into())
                } else {
                    jump.map(|(angle, _)| {
                        format!("has a radius that jumps at the angle {angle:.4}; make it continuous, with period 2π")
                    })
                }
            }
        };
        fault.map_or(Ok(()), |message: String| Err(Error::invalid(field, message)))
    }

    pub(crate) fn bounds(&self) -> Bounds {
        let [right, top, left, bottom] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]]
            .map(|direction| self.support(direction.into()));
        Bounds { low: Vector::new(-left, -bottom), high: Vector::new(right, top) }
    }
}

/// The maximum of a function with one peak in the interval, by golden section.
fn summit(height: impl Fn(f64) -> f64, mut near: f64, mut far: f64) -> f64 {
    const SECTION: f64 = 0.381_966_011_250_105;
    let mut best = near + SECTION * (far - near);
    let mut top = height(best);
    while (far - near).abs() > 1e-14 {
        let trial = best + SECTION * (far - best);
        match height(trial) {
            value if value > top => (near, best, top) = (best, trial, value),
            _ => (near, far) = (trial, near),
        }
    }
    top
}

fn polygon_fault(vertices: &[Vector]) -> Option<String> {
    if let Some(vertex) = vertices.iter().position(|vertex| !vertex.is_finite()) {
        return Some(format!("has a vertex, number {vertex}, that is not finite"));
    }
    let bounds = Bounds::of(vertices.iter().copied());
    let tolerance = 4.0 * bounds.rounding();
    let sides: Vec<(usize, [Vector; 2])> = sides(vertices)
        .enumerate()
        .filter(|(_, [from, to])| (*to - *from).length() > 2.0 * tolerance)
        .collect();
    let distance = |point: Vector, [from, to]: [Vector; 2]| {
        let t = (point - from).dot(to - from) / (to - from).dot(to - from);
        (from.towards(to, t.clamp(0.0, 1.0)) - point).length()
    };
    let is_flat = |[from, to]: [Vector; 2]| {
        vertices.iter().all(|vertex| (to - from).unit().cross(*vertex - from).abs() <= tolerance)
    };
    let longest = sides
        .iter()
        .map(|side| side.1)
        .max_by(|a, b| (a[1] - a[0]).length().total_cmp(&(b[1] - b[0]).length()));
    if sides.len() < 3 || longest.is_some_and(is_flat) {
        return Some("encloses no area; give at least three vertices that are not on one line".into());
    }
    let straddles = |[a, b]: [Vector; 2], [c, d]: [Vector; 2]| {
        let [first, second] = [c, d].map(|end| (b - a).unit().cross(end - a));
        first.min(second) < -tolerance && first.max(second) > tolerance
    };
    let meet = |i: usize, j: usize| {
        let (first, second) = (sides[i].1, sides[j].1);
        let gaps = [
            distance(first[0], second),
            distance(second[1], first),
            distance(first[1], second),
            distance(second[0], first),
        ];
        match (j == i + 1, j == i + sides.len() - 1) {
            (true, _) => gaps[0].min(gaps[1]) <= tolerance,
            (_, true) => gaps[2].min(gaps[3]) <= tolerance,
            _ => {
                gaps.iter().any(|gap| *gap <= tolerance)
                    || (straddles(first, second) && straddles(second, first))
            }
        }
    };
    let boxes = Boxes::new(sides.iter().map(|side| Bounds::of(side.1)));
    (0..sides.len()).find_map(|i| {
        let j = boxes.meeting(Bounds::of(sides[i].1).widened(tolerance)).filter(|j| *j > i && meet(i, *j)).min()?;
        Some(format!(
            "has sides {} and {} (counted from 0) that cross or touch; list the vertices in order along the outline, or make \
             it of several shapes",
            sides[i].0, sides[j].0
        ))
    })
}
