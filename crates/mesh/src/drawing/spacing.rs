//! The first vertices along the pieces: evenly spread, and face to face across narrow gaps.

use job::{Context, Result};

use super::Drawing;
use super::arrangement::{Arrangement, Piece};
use super::curve::Curve;
use super::layers::Zone;
use crate::boxes::{Bounds, Boxes};

/// The most that an edge turns.
const TURN: f64 = 49.0_f64.to_radians();
/// A gap is narrow if it is below this fraction of the spacing on both sides.
const NARROW: f64 = 0.3;

/// How many edges a piece needs up to each of several parameters.
struct Ruler {
    marks: Vec<(f64, f64)>,
    /// The mean length of an edge.
    spacing: f64,
    bounds: Bounds,
}

impl Ruler {
    fn new(curve: &Curve, range @ [from, to]: [f64; 2], size: f64) -> Self {
        // At a kink, the tangent that counts is the one within the piece.
        let inset = (1e-12_f64).min(0.25 * (to - from));
        let sample = |t: f64| (t, curve.at(t.clamp(from + inset, to - inset)));
        let (mut marks, mut last, mut length) = (vec![(from, 0.0)], sample(from), 0.0);
        let mut ahead: Vec<_> = curve.knots(range).into_iter().chain([to]).rev().map(sample).collect();
        let mut points = vec![last.1.0];
        while let Some(next @ (t, (position, tangent))) = ahead.pop() {
            let turn = last.1.1.angle_to(tangent).abs();
            let is_long = !curve.is_line() && t - last.0 > 0.45;
            if (is_long || turn > 0.45) && t - last.0 > 1e-9 {
                ahead.extend([next, sample(0.5 * (last.0 + t))]);
                continue;
            }
            let arc = (position - last.1.0).length() * (1.0 + turn * turn / 24.0);
            marks
                .push((t, marks[marks.len() - 1].1 + (arc / size).max(turn / TURN).max(1e-9 * (t - last.0))));
            points.push(position);
            (last, length) = (next, length + arc);
        }
        let spacing = length / marks[marks.len() - 1].1.ceil();
        Self {
            marks,
            spacing,
            bounds: Bounds::of(points).widened(if curve.is_line() { 0.0 } else { 0.02 * length }),
        }
    }

    /// Linear interpolation in the marks, after `view` has put the argument first.
    fn read(&self, argument: f64, view: impl Fn((f64, f64)) -> (f64, f64)) -> f64 {
        let next = self.marks.partition_point(|mark| view(*mark).0 < argument).clamp(1, self.marks.len() - 1);
        let (a, b) = (view(self.marks[next - 1]), view(self.marks[next]));
        a.1 + (b.1 - a.1) * (argument - a.0) / (b.0 - a.0)
    }

    /// The fewest parameters, from `from` on and before `to`, that make equal edges.
    fn divide(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        let [start, end] = [from, to].map(|t| self.read(t, |mark| mark));
        let count = (end - start - 0.02).ceil();
        let inner = (1..count as usize).map(move |step| start + (end - start) * step as f64 / count);
        std::iter::once(from).chain(inner.map(|edges| self.read(edges, |mark| (mark.1, mark.0))))
    }
}

fn size_along(drawing: &Drawing, piece: &Piece) -> f64 {
    let is_rim = piece.zones.contains(&Zone::Outside);
    let sizings = piece.zones.iter().filter_map(|zone| drawing.regions[drawing.meshed(*zone)?]);
    sizings
        .map(|sizing| if is_rim { sizing.inside } else { sizing.inside.min(sizing.border) })
        .fold(f64::INFINITY, f64::min)
}

/// The rising parameters of each piece's vertices, its ends included.
pub fn stops(context: &Context, drawing: &Drawing, arrangement: &Arrangement) -> Result<Vec<Vec<f64>>> {
    let Arrangement { curves, pieces, .. } = arrangement;
    let rulers: Vec<Ruler> = pieces
        .iter()
        .map(|piece| Ruler::new(&curves[piece.curve], piece.range, size_along(drawing, piece)))
        .collect();
    let edges: f64 = rulers.iter().map(|ruler| ruler.marks[ruler.marks.len() - 1].1).sum();
    drawing.admit(context, edges / 2.0)?;
    let boxes = Boxes::new(rulers.iter().map(|ruler| ruler.bounds));
    let mut order: Vec<usize> = (0..pieces.len()).collect();
    order.sort_by(|a, b| rulers[*a].spacing.total_cmp(&rulers[*b].spacing));
    // Finer pieces go first, and leave on the others the feet of their vertices, each with its distance.
    let mut feet: Vec<Vec<(f64, f64)>> = vec![Vec::new(); pieces.len()];
    let mut stops: Vec<Vec<f64>> = vec![Vec::new(); pieces.len()];
    for number in order {
        context.check()?;
        let (curve, [from, to]) = (&curves[pieces[number].curve], pieces[number].range);
        let (mut fixed, mut offered) = (vec![from], std::mem::take(&mut feet[number]));
        offered.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (t, gap) in offered {
            let is_clear = |other: f64| (curve.position(t) - curve.position(other)).length() > gap;
            if is_clear(fixed[fixed.len() - 1]) && is_clear(to) {
                fixed.push(t);
            }
        }
        fixed.push(to);
        stops[number] =
            fixed.windows(2).flat_map(|pair| rulers[number].divide(pair[0], pair[1])).chain([to]).collect();
        for around in stops[number].windows(3) {
            let [before, point, after] = [0, 1, 2].map(|i| curve.position(around[i]));
            let reach = NARROW * (point - before).length().min((after - point).length());
            for other in
                boxes.meeting(Bounds::at(point).widened(reach)).filter(|other| stops[*other].is_empty())
            {
                let curve = &curves[pieces[other].curve];
                let foot =
                    curve.foot(point, pieces[other].range).map(|t| (t, (curve.position(t) - point).length()));
                feet[other].extend(foot.filter(|foot| foot.1 < reach));
            }
        }
    }
    Ok(stops)
}
