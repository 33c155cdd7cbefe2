//! Where two curves cross or touch: the zeros of the larger one's level along the smaller.

use std::f64::consts::TAU;

use super::curve::Curve;
use crate::Vector;

#[derive(Clone, Copy)]
struct Sample {
    t: f64,
    level: f64,
    slope: f64,
    is_extremum: bool,
}

/// A zero between two points at which `function` has opposite signs, by the Illinois method.
fn root(function: impl Fn(f64) -> f64, (mut a, mut at_a): (f64, f64), (mut b, mut at_b): (f64, f64)) -> f64 {
    for step in 0..200 {
        // At a kink the slope jumps, and only bisection makes headway.
        let t = if step > 12 && step % 2 == 0 { 0.5 * (a + b) } else { b - at_b * (b - a) / (at_b - at_a) };
        if !(a.min(b) < t && t < a.max(b)) {
            return t.clamp(a.min(b), a.max(b));
        }
        let value = function(t);
        (a, at_a) = if (value > 0.0) == (at_b > 0.0) { (a, 0.5 * at_a) } else { (b, at_b) };
        (b, at_b) = (t, value);
    }
    b
}

/// The points that two curves have in common. Where they run together, the ends of that stretch are joints of one of
/// them, and are not sought here.
pub fn crossings(first: &Curve, second: &Curve, tolerance: f64) -> Vec<Vector> {
    let (path, other) = if first.size() <= second.size() { (first, second) } else { (second, first) };
    let distance = (path.origin - other.origin).length();
    if distance + path.radii[1] + tolerance < other.radii[0]
        || distance > path.radii[1] + other.radii[1] + tolerance
    {
        return Vec::new();
    }
    let sample = |t: f64| {
        let (position, tangent) = path.at(t);
        let (level, uphill) = other.level(position);
        Sample { t, level, slope: uphill.dot(tangent), is_extremum: false }
    };
    let is_on = |sample: &Sample| sample.level.abs() <= tolerance;
    let mut grid: Vec<Sample> = path.grid(other).into_iter().map(sample).collect();
    let Some(start) = grid.iter().position(|sample| !is_on(sample)) else { return Vec::new() };
    if !path.is_line() {
        let next_turn: Vec<Sample> = grid[..=start].iter().map(|s| Sample { t: s.t + TAU, ..*s }).collect();
        grid.drain(..start);
        grid.extend(next_turn);
    }
    // With the extrema among the samples, the level is monotonic between them.
    let mut samples = vec![grid[0]];
    for pair in grid.windows(2) {
        let [a, b] = [pair[0], pair[1]];
        if (a.slope > 0.0) != (b.slope > 0.0) && !(is_on(&a) && is_on(&b)) {
            let t = root(|t| sample(t).slope, (a.t, a.slope), (b.t, b.slope));
            samples.push(Sample { is_extremum: true, ..sample(t) });
        }
        samples.push(b);
    }
    let off: Vec<usize> = (0..samples.len()).filter(|i| !is_on(&samples[*i])).collect();
    let zeros = off.windows(2).filter_map(|pair| {
        let (a, b, between) = (samples[pair[0]], samples[pair[1]], &samples[pair[0] + 1..pair[1]]);
        if (a.level > 0.0) != (b.level > 0.0) {
            return Some(root(|t| sample(t).level, (a.t, a.level), (b.t, b.level)));
        }
        between
            .iter()
            .find(|sample| sample.is_extremum)
            .or(between.get(between.len() / 2))
            .map(|sample| sample.t)
    });
    let is_within = |point: &Vector| !other.is_line() || (0.0..=1.0).contains(&other.parameter(*point));
    zeros.map(|t| path.position(t)).filter(is_within).collect()
}
