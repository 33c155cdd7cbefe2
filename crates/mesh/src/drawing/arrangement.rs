//! Cuts all curves where they meet, and keeps the pieces that have different regions on their two sides.

use std::f64::consts::TAU;

use job::{Context, Error, Result};

use super::Drawing;
use super::crossings::crossings;
use super::curve::Curve;
use super::layers::{Layers, Owner, Zone};
use crate::Vector;
use crate::boxes::{Bounds, Boxes, Extent};

/// Where a closed curve is opened for the time being: at no round angle, so that nothing is likely to be near.
const SEAM: f64 = 0.739_085_133_2;

/// A part of a curve between two vertices.
#[derive(Clone, Copy)]
pub struct Piece {
    pub curve: usize,
    /// Rising, and in [0, 4π] on a closed curve.
    pub range: [f64; 2],
    pub ends: [usize; 2],
    /// On the left and on the right.
    pub zones: [Zone; 2],
}

pub struct Arrangement<'a> {
    pub curves: Vec<Curve<'a>>,
    /// Not all are in use.
    pub vertices: Vec<Vector>,
    pub pieces: Vec<Piece>,
    /// The vertices that were asked for and are on no piece, each with its region.
    pub loose: Vec<(usize, usize)>,
    pub bounds: Bounds,
    pub tolerance: f64,
}

/// The distinct points, each the first of its cluster, and which of them each candidate is.
fn merge(candidates: &[Vector], tolerance: f64) -> (Vec<Vector>, Vec<usize>) {
    let boxes = Boxes::new(candidates.iter().copied().map(Bounds::at));
    let (mut vertices, mut numbers) = (Vec::new(), vec![usize::MAX; candidates.len()]);
    for (index, point) in candidates.iter().enumerate() {
        if numbers[index] == usize::MAX {
            for near in boxes.meeting(Bounds::at(*point).widened(2.0 * tolerance)) {
                numbers[near] = numbers[near].min(vertices.len());
            }
            vertices.push(*point);
        }
    }
    (vertices, numbers)
}

impl<'a> Arrangement<'a> {
    /// Points nearer than `tolerance`, relative to the domain, are one.
    pub fn new(context: &Context, drawing: &Drawing<'a>, tolerance: f64) -> Result<Self> {
        let layers = Layers::new(drawing);
        let bounds = layers.bounds[0];
        let tolerance = tolerance * bounds.size() + 32.0 * bounds.rounding();
        if tolerance > 1e-4 * bounds.size() {
            let message = "are so far from the origin that rounding blurs them; move them nearer to it";
            return Err(Error::invalid("shapes", message));
        }
        let (window, mut curves) = (bounds.widened(0.0137 * bounds.size()), Vec::new());
        for (outline, bounds) in layers.bounds.iter().enumerate() {
            if bounds.size() < 100.0 * tolerance && bounds.meets(&window) {
                return Err(too_fine(bounds.low));
            }
            curves.extend(Curve::all_of(layers.outline(outline), outline, *bounds, window));
        }
        let mut whole =
            Self { curves, vertices: Vec::new(), pieces: Vec::new(), loose: Vec::new(), bounds, tolerance };
        let points: Vec<Vector> =
            drawing.points.iter().copied().filter(|point| window.meets(&Bounds::at(*point))).collect();
        let wanted = whole.cut(context, &points, drawing.max_cells)?;
        whole.label(context, &layers)?;
        let mut zones = vec![None; whole.vertices.len()];
        for piece in &whole.pieces {
            piece.ends.iter().for_each(|end| zones[*end] = Some(piece.zones[0]));
        }
        let is_meshed = |zone: Zone| drawing.meshed(zone).is_some();
        whole
            .pieces
            .retain(|piece| piece.zones[0] != piece.zones[1] && piece.zones.into_iter().any(is_meshed));
        let degrees = whole.degrees();
        let zone =
            |vertex: usize| zones[vertex].unwrap_or_else(|| layers.zones(whole.vertices[vertex], &[])[0]);
        let loose = wanted.iter().filter(|vertex| degrees[**vertex] == 0);
        whole.loose = loose.filter_map(|vertex| Some((*vertex, drawing.meshed(zone(*vertex))?))).collect();
        whole.rejoin(&degrees, &wanted);
        Ok(whole)
    }

    /// Makes the vertices, and the pieces of every curve in order. Returns the vertices of `points`, sorted.
    fn cut(&mut self, context: &Context, points: &[Vector], max_cells: usize) -> Result<Vec<usize>> {
        let (curves, tolerance) = (&self.curves, self.tolerance);
        let boxes = Boxes::new(curves.iter().map(|curve| curve.bounds.widened(tolerance)));
        // Each stop is a curve, a parameter and a candidate for a vertex.
        let (mut candidates, mut stops) = (Vec::new(), Vec::new());
        for (number, curve) in curves.iter().enumerate() {
            for t in if curve.joints.is_empty() { &[SEAM][..] } else { &curve.joints } {
                stops.push((number, *t, candidates.len()));
                candidates.push(curve.position(*t));
            }
        }
        let asked = candidates.len()..candidates.len() + points.len();
        candidates.extend(points);
        for (number, curve) in curves.iter().enumerate() {
            context.check()?;
            context.reserve(400.0 * candidates.len() as f64)?;
            if candidates.len() / 16 > max_cells.max(10_000) {
                return Err(super::too_many(max_cells));
            }
            for other in boxes.meeting(curve.bounds).filter(|other| curves[*other].outline > curve.outline) {
                for point in crossings(curve, &curves[other], tolerance) {
                    stops.extend(
                        [number, other].map(|on| (on, curves[on].parameter(point), candidates.len())),
                    );
                    candidates.push(point);
                }
            }
        }
        let (vertices, numbers) = merge(&candidates, tolerance);
        stops.iter_mut().for_each(|stop| stop.2 = numbers[stop.2]);
        for (vertex, point) in vertices.iter().enumerate() {
            for number in
                boxes.meeting(Bounds::at(*point)).filter(|on| curves[*on].level(*point).0.abs() <= tolerance)
            {
                let t = curves[number].parameter(*point);
                if !curves[number].is_line() || (0.0..=1.0).contains(&t) {
                    stops.push((number, t, vertex));
                }
            }
        }
        // A vertex stops a curve once, and at its joint if it has one there.
        stops.sort_by_key(|stop| (stop.0, stop.2));
        stops.dedup_by_key(|stop| (stop.0, stop.2));
        stops.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for stops in stops.chunk_by(|a, b| a.0 == b.0) {
            let (curve, t, vertex) = stops[0];
            let closing = (!curves[curve].is_line()).then_some((curve, t + TAU, vertex));
            for (from, to) in stops.iter().zip(stops[1..].iter().chain(&closing)) {
                self.pieces.push(Piece {
                    curve,
                    range: [from.1, to.1],
                    ends: [from.2, to.2],
                    zones: [Zone::Outside; 2],
                });
            }
        }
        self.vertices = vertices;
        let mut wanted = numbers[asked].to_vec();
        wanted.sort_unstable();
        wanted.dedup();
        Ok(wanted)
    }

    fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.vertices.len()];
        self.pieces.iter().flat_map(|piece| piece.ends).for_each(|end| degrees[end] += 1);
        degrees
    }

    /// The position and tangent at a fraction of a piece.
    fn at(&self, piece: &Piece, fraction: f64) -> (Vector, Vector) {
        self.curves[piece.curve].at(piece.range[0] + fraction * (piece.range[1] - piece.range[0]))
    }

    /// If two pieces with the same ends are one line, whether they run the same way.
    fn coincide(&self, first: &Piece, second: &Piece) -> Option<bool> {
        let curve = &self.curves[second.curve];
        let is_shared = |fraction: f64| {
            let point = self.at(first, fraction).0;
            let t = curve.parameter_near(point, second.range);
            (second.range[0]..=second.range[1]).contains(&t)
                && curve.level(point).0.abs() <= 3.0 * self.tolerance
        };
        let are_lines = curve.is_line() && self.curves[first.curve].is_line();
        (are_lines || [0.5, 0.23].into_iter().all(is_shared)).then_some(first.ends == second.ends)
    }

    /// Keeps the first of pieces that coincide, and finds the zones on both sides of each.
    fn label(&mut self, context: &Context, layers: &Layers) -> Result<()> {
        let (degrees, pieces) = (self.degrees(), &self.pieces);
        let outline = |piece: usize| self.curves[pieces[piece].curve].outline;
        let key = |piece: &usize| {
            pieces[*piece].ends.iter().fold((usize::MAX, 0), |(a, b), end| (a.min(*end), b.max(*end)))
        };
        let mut order: Vec<usize> = (0..pieces.len()).collect();
        order.sort_by_key(key);
        let mut owners: Vec<Vec<Owner>> = vec![Vec::new(); pieces.len()];
        for group in order.chunk_by(|a, b| key(a) == key(b)) {
            for (index, piece) in group.iter().enumerate() {
                let mut earlier = group[..index].iter().filter(|first| !owners[**first].is_empty());
                let twin = earlier
                    .find_map(|first| Some((*first, self.coincide(&pieces[*first], &pieces[*piece])?)));
                let (first, is_left) = twin.unwrap_or((*piece, true));
                if owners[first].iter().any(|owner| owner.outline == outline(*piece)) {
                    return Err(too_fine(self.vertices[pieces[first].ends[0]]));
                }
                owners[first].push(Owner { outline: outline(*piece), is_left });
            }
        }
        // Zones change only where curves meet, so one test serves a run of pieces; it is safest on the longest.
        let kept: Vec<usize> = (0..pieces.len()).filter(|piece| !owners[*piece].is_empty()).collect();
        let continues = |a: &usize, b: &usize| {
            pieces[*a].ends[1] == pieces[*b].ends[0] && degrees[pieces[*b].ends[0]] == 2
        };
        let length = |piece: &usize| {
            (self.at(&pieces[*piece], 0.5).0 - self.vertices[pieces[*piece].ends[0]]).length()
        };
        let mut labelled = Vec::with_capacity(kept.len());
        for run in kept.chunk_by(continues) {
            context.check()?;
            let longest = run
                .iter()
                .map(|piece| (length(piece), *piece))
                .fold((0.0, run[0]), |a, b| if b.0 > a.0 { b } else { a })
                .1;
            let zones = layers.zones(self.at(&pieces[longest], 0.5).0, &owners[longest]);
            labelled.extend(run.iter().map(|piece| Piece { zones, ..pieces[*piece] }));
        }
        self.pieces = labelled;
        Ok(())
    }

    /// Joins the pieces of a curve again where it was cut by nothing that shows.
    fn rejoin(&mut self, degrees: &[usize], wanted: &[usize]) {
        let mut joined = Vec::with_capacity(self.pieces.len());
        for pieces in self.pieces.chunk_by(|a, b| a.curve == b.curve) {
            let (curve, first) = (&self.curves[pieces[0].curve], joined.len());
            let is_idle = |a: &Piece, b: &Piece| {
                let vertex = b.ends[0];
                a.ends[1] == vertex
                    && degrees[vertex] == 2
                    && wanted.binary_search(&vertex).is_err()
                    && !curve.joints.contains(&b.range[0])
            };
            let join = |a: &Piece, b: &Piece, turn: f64| Piece {
                range: [a.range[0], b.range[1] + turn],
                ends: [a.ends[0], b.ends[1]],
                ..*a
            };
            joined.extend(pieces.chunk_by(is_idle).map(|run| join(&run[0], &run[run.len() - 1], 0.0)));
            let last = joined.len() - 1;
            if !is_idle(&joined[last], &joined[first]) {
                continue;
            } else if last > first {
                joined[first] = join(&joined[last], &joined[first], TAU);
                joined.pop();
            } else {
                joined[first].range = [0.0, TAU];
                self.vertices[joined[first].ends[0]] = curve.position(0.0);
            }
        }
        self.pieces = joined;
    }
}

pub fn too_fine(near: Vector) -> Error {
    let message = format!(
        "have a detail near {} that is too fine to mesh; make the outlines there meet exactly, or widen it",
        near.describe()
    );
    Error::invalid("shapes", message)
}
