//! The sides of polygons, and whole ellipses and stars. Each runs with its outline's inside on the left.

use std::f64::consts::TAU;

use discretize::Piecewise;

use crate::boxes::{Bounds, Extent};
use crate::outline::{self, wrapped};
use crate::{Outline, Vector, bulge};

/// The samples that separate the extrema of one ellipse's level along another.
const SAMPLES: usize = 48;

enum Form<'a> {
    Line { end: Vector },
    Ellipse { axis: Vector, radii: [f64; 2] },
    Star { radius: &'a Piecewise, slope: Piecewise, angles: Vec<f64> },
}

/// The parameter is in [0, 1] on a line, and an angle otherwise.
pub struct Curve<'a> {
    /// 0 for the domain, and then the shapes.
    pub outline: usize,
    /// The start of a line, or the center.
    pub origin: Vector,
    form: Form<'a>,
    pub bounds: Bounds,
    /// The least and greatest distance from the origin, with a margin.
    pub radii: [f64; 2],
    /// The parameters of ends and kinks.
    pub joints: Vec<f64>,
    /// The error of a computed position, relative to the origin.
    noise: f64,
}

/// Term by term: `dₘ₋₁ = dₘ₊₁ + 2m cₘ`, with `d₀` halved.
fn derivative(function: &Piecewise) -> Piecewise {
    let pieces = function.breaks.windows(2).zip(function.offsets.windows(2)).flat_map(|(ends, offsets)| {
        let series = &function.coefficients[offsets[0] as usize..offsets[1] as usize];
        let mut slopes = vec![0.0; series.len() + 1];
        for m in (1..series.len()).rev() {
            slopes[m - 1] = slopes[m + 1] + 4.0 * m as f64 * series[m] / (ends[1] - ends[0]);
        }
        slopes[0] *= 0.5;
        slopes.into_iter().take(series.len())
    });
    Piecewise { coefficients: pieces.collect(), ..function.clone() }
}

/// The part of a side that is in `window`.
fn clipped([from, to]: [Vector; 2], window: Bounds) -> Option<[Vector; 2]> {
    let (mut first, mut last, chord) = (0.0_f64, 1.0_f64, to - from);
    let (low, high) = (window.low - from, window.high - from);
    for (step, low, high) in [(chord.x, low.x, high.x), (chord.y, low.y, high.y)] {
        if step != 0.0 {
            (first, last) =
                (first.max((low / step).min(high / step)), last.min((low / step).max(high / step)));
        } else if low > 0.0 || high < 0.0 {
            return None;
        }
    }
    Some([first, last].map(|t| from.towards(to, t))).filter(|[from, to]| first < last && from != to)
}

impl<'a> Curve<'a> {
    /// The curves of an outline that reach into `window`, in order.
    pub fn all_of(shape: &'a Outline, outline: usize, bounds: Bounds, window: Bounds) -> Vec<Self> {
        let round = |origin: Vector, form: Form<'a>, radii: [f64; 2], joints: Vec<f64>, noise: f64| {
            vec![Self { outline, origin, form, bounds, radii, joints, noise }]
        };
        match shape {
            _ if !bounds.meets(&window) => Vec::new(),
            Outline::Polygon { vertices } => {
                let mut vertices = vertices.clone();
                if outline::signed_area(&vertices) < 0.0 {
                    vertices.reverse();
                }
                let line = |ends @ [origin, end]: [Vector; 2]| {
                    let (form, radii) = (Form::Line { end }, [0.0, (end - origin).length()]);
                    Self {
                        outline,
                        origin,
                        form,
                        bounds: Bounds::of(ends),
                        radii,
                        joints: vec![0.0, 1.0],
                        noise: 0.0,
                    }
                };
                outline::sides(&vertices).filter_map(|side| clipped(side, window)).map(line).collect()
            }
            Outline::Ellipse { center, radii: radii @ [a, b], angle } => {
                let form = Form::Ellipse { axis: Vector::polar(*angle), radii: *radii };
                round(*center, form, [a.min(*b), a.max(*b)], Vec::new(), 2e-15 * a.max(*b))
            }
            Outline::Star { center, radius, joints } => {
                let (slope, [least, greatest]) = (derivative(radius), radius.extent());
                let closing = (radius.at(TAU) - radius.at(0.0)).abs();
                let jump = radius.jumps(0.0, TAU).fold(closing, |most, jump| most.max(jump.1.abs()));
                let speed = slope.scale().min(30.0 * greatest);
                let form =
                    Form::Star { radius, slope, angles: outline::star_angles(radius, joints, SAMPLES) };
                let joints = joints.iter().map(|joint| wrapped(*joint)).collect();
                round(*center, form, [0.5 * least, 1.5 * greatest], joints, 2e-15 * (greatest + speed) + jump)
            }
        }
    }

    pub fn is_line(&self) -> bool {
        matches!(self.form, Form::Line { .. })
    }

    /// The length of a line, or twice the width of a closed curve.
    pub fn size(&self) -> f64 {
        if self.is_line() { self.radii[1] } else { 2.0 * self.bounds.size() }
    }

    fn offset(&self, t: f64) -> Vector {
        match &self.form {
            Form::Line { end } => (*end - self.origin) * t,
            Form::Ellipse { axis, radii } => {
                let unit = Vector::polar(t);
                *axis * (radii[0] * unit.x) + axis.left() * (radii[1] * unit.y)
            }
            Form::Star { radius, .. } => Vector::polar(t) * radius.at(wrapped(t)),
        }
    }

    pub fn position(&self, t: f64) -> Vector {
        match &self.form {
            Form::Line { end } => self.origin.towards(*end, t),
            _ => self.origin + self.offset(t),
        }
    }

    /// The position and its derivative.
    pub fn at(&self, t: f64) -> (Vector, Vector) {
        match &self.form {
            Form::Line { end } => (self.position(t), *end - self.origin),
            Form::Ellipse { axis, radii } => {
                let (unit, first, second) = (Vector::polar(t), *axis * radii[0], axis.left() * radii[1]);
                (self.origin + (first * unit.x + second * unit.y), second * unit.x - first * unit.y)
            }
            Form::Star { radius, slope, .. } => {
                let (unit, radius) = (Vector::polar(t), radius.at(wrapped(t)));
                (self.origin + unit * radius, unit * slope.at(wrapped(t)) + unit.left() * radius)
            }
        }
    }

    /// The distance from the curve to first order, negative inside, and the direction in which the level rises.
    /// A line counts as endless.
    pub fn level(&self, point: Vector) -> (f64, Vector) {
        let offset = point - self.origin;
        match &self.form {
            Form::Line { end } => {
                let normal = (self.origin - *end).left() / self.radii[1];
                (offset.dot(normal), normal)
            }
            _ if offset.length() < 1e-9 * self.radii[0] => (-self.radii[0], offset),
            Form::Ellipse { axis, radii } => {
                let scaled = Vector::new(axis.dot(offset) / radii[0], axis.cross(offset) / radii[1]);
                let gradient = *axis * (scaled.x / radii[0]) + axis.left() * (scaled.y / radii[1]);
                ((scaled.length() - 1.0) * scaled.length() / gradient.length(), gradient)
            }
            Form::Star { radius, slope, .. } => {
                let (angle, distance) = (wrapped(offset.angle()), offset.length());
                let (radius, slope) = (radius.at(angle), slope.at(angle));
                let secant = Vector::new(1.0, slope / radius).length();
                ((distance - radius) / secant, offset - offset.left() * (slope / distance))
            }
        }
    }

    /// The parameter of a point on the curve; that of some point nearby for one that is not.
    pub fn parameter(&self, point: Vector) -> f64 {
        let offset = point - self.origin;
        match &self.form {
            Form::Line { end } => offset.dot(*end - self.origin) / (self.radii[1] * self.radii[1]),
            Form::Ellipse { axis, radii } => {
                wrapped(Vector::new(axis.dot(offset) / radii[0], axis.cross(offset) / radii[1]).angle())
            }
            Form::Star { .. } => wrapped(offset.angle()),
        }
    }

    /// The same, but in the turn that is nearest to `range`.
    pub fn parameter_near(&self, point: Vector, [from, to]: [f64; 2]) -> f64 {
        let t = self.parameter(point);
        if self.is_line() { t } else { t - TAU * ((t - 0.5 * (from + to)) / TAU).round() }
    }

    /// The foot of the perpendicular from a point near the curve, if it is within `range`; by Gauss and Newton.
    pub fn foot(&self, point: Vector, range @ [from, to]: [f64; 2]) -> Option<f64> {
        let mut t = self.parameter_near(point, range);
        for _ in 0..if self.is_line() { 0 } else { 3 } {
            t = t.clamp(from, to);
            let (position, tangent) = self.at(t);
            t += (point - position).dot(tangent) / tangent.dot(tangent);
        }
        (from < t && t < to).then_some(t)
    }

    fn sample_count(&self) -> usize {
        match &self.form {
            Form::Line { .. } => 1,
            Form::Ellipse { .. } => SAMPLES,
            Form::Star { angles, .. } => angles.len(),
        }
    }

    /// Rising parameters, a whole turn of them if the curve is closed, that resolve both it and the larger `other`.
    pub fn grid(&self, other: &Self) -> Vec<f64> {
        let share = match other.form {
            Form::Star { .. } => (4.0 * self.size() / other.size()).min(1.0),
            _ => 0.0,
        };
        let count = self.sample_count().max((share * other.sample_count() as f64).ceil() as usize);
        let even = |step: usize| step as f64 / count as f64;
        match &self.form {
            Form::Line { .. } => (0..=count).map(even).collect(),
            Form::Ellipse { .. } => (0..count).map(|step| TAU * even(step)).collect(),
            Form::Star { radius, angles, .. } if count > angles.len() => {
                outline::star_angles(radius, &self.joints, count)
            }
            Form::Star { angles, .. } => angles.clone(),
        }
    }

    /// Rising parameters strictly within `range`, between which the tangent turns one way.
    pub fn knots(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        let Form::Star { angles, .. } = &self.form else { return Vec::new() };
        let turns = [0.0, TAU].into_iter().flat_map(|turn| angles.iter().map(move |angle| angle + turn));
        turns.filter(|t| from + 1e-9 < *t && *t < to - 1e-9).collect()
    }

    /// The bulge of a part of the curve, or where to split that if no short series matches it.
    pub fn fit(&self, [from, to]: [f64; 2]) -> (Vec<Vector>, Option<f64>) {
        if self.is_line() {
            return (Vec::new(), None);
        }
        let bulge = bulge::fit(|t| self.offset(from + t * (to - from)), bulge::MAX_TERMS, self.noise);
        let split = (bulge.len() + 2 > bulge::MAX_TERMS).then(|| {
            let breaks = if let Form::Star { radius, .. } = &self.form { &radius.breaks[..] } else { &[] };
            let (middle, inner) = (0.5 * (from + to), 0.499 * (to - from));
            let offsets =
                breaks.iter().flat_map(|t| [t - middle, t + TAU - middle]).filter(|t| t.abs() < inner);
            middle + offsets.min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
        });
        (bulge, split)
    }
}
