//! Where fields are reported.

use std::f64::consts::TAU;

use job::Array;
use mesh::{Mesh, Vector};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// The values that all fields of a result may have together, where the places are ours to choose.
const BUDGET: f64 = 2e6;

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "FieldProbes")]
pub enum Probes {
    Grid,
    /// The corners of small triangles that fill each cell.
    Mesh,
    /// Pairs of coordinates.
    Points(Array),
}

#[derive(Debug, Default, Serialize, TS)]
#[ts(rename = "FieldPlaces")]
pub struct Places {
    /// The axes of a grid, the first of which runs fastest.
    pub axes: Vec<Array>,
    /// Of a mesh: pairs of coordinates, and triples of their numbers.
    pub nodes: Array,
    pub triangles: Array,
    /// Interfaces and walls: positions on a line, and in the plane the two ends of short segments.
    pub interfaces: Array,
}

fn even([from, to]: [f64; 2], count: f64) -> Array {
    (0..count as usize).map(|n| from + (to - from) * n as f64 / (count - 1.0)).collect()
}

fn flat(points: impl Iterator<Item = Vector>) -> Array {
    points.flat_map(|point| [point.x, point.y]).collect()
}

fn pairs(coordinates: &[f64]) -> Vec<Vector> {
    coordinates.as_chunks().0.iter().map(|[x, y]| Vector::new(*x, *y)).collect()
}

fn grid([low, high]: [Vector; 2], shortest: f64, fields: usize) -> Vec<Array> {
    let size = high - low;
    let finest = (size.x * size.y / (BUDGET / fields as f64).min(160_000.0)).sqrt();
    let step = (0.8 / shortest).min(size.x.max(size.y) / 120.0).max(finest);
    [[low.x, high.x], [low.y, high.y]]
        .map(|span| even(span, ((span[1] - span[0]) / step).max(15.0).ceil() + 1.0))
        .to_vec()
}

impl Probes {
    pub fn given(&self) -> Vec<Vector> {
        if let Self::Points(coordinates) = self { pairs(coordinates) } else { Vec::new() }
    }
}

impl Places {
    /// For `fields` fields whose shortest wave has a wavenumber of `shortest`.
    pub fn on_line(probes: &Probes, breaks: &[f64], shortest: f64, fields: usize) -> Self {
        let span = [breaks[0], breaks[breaks.len() - 1]];
        let count = (3.0 * shortest * (span[1] - span[0]))
            .clamp(400.0, 20_000.0)
            .min(BUDGET / fields as f64)
            .max(32.0)
            .ceil();
        let axes = if let Probes::Points(_) = probes { Vec::new() } else { vec![even(span, count)] };
        Self { axes, interfaces: Array(breaks.to_vec()), ..Self::default() }
    }

    /// The last of the `radii` is the open boundary's.
    pub fn in_rings(probes: &Probes, center: Vector, radii: &[f64], shortest: f64, fields: usize) -> Self {
        let ring = |radius: f64| {
            (1..=128).map(move |n| center + Vector::polar(TAU * f64::from(n / 2) / 64.0) * radius)
        };
        let view = [-1.5, 1.5].map(|side| center + Vector::new(side, side) * radii[radii.len() - 1]);
        let axes = if let Probes::Points(_) = probes { Vec::new() } else { grid(view, shortest, fields) };
        Self {
            axes,
            interfaces: flat(
                radii[..radii.len() - 1].iter().copied().filter(|radius| *radius > 0.0).flat_map(ring),
            ),
            ..Self::default()
        }
    }

    /// The open boundary of a mesh that `is_flush` is an interface too.
    pub fn in_plane(
        probes: &Probes,
        (mesh, is_flush): (&Mesh, bool),
        view: [Vector; 2],
        shortest: f64,
        fields: usize,
    ) -> Self {
        let drawn = (0..mesh.edges.len()).filter(|number| {
            let edge = &mesh.edges[*number];
            edge.beyond.is_some()
                || edge
                    .right
                    .map_or(is_flush, |right| mesh.cells[right].region != mesh.cells[edge.left].region)
        });
        let segments = drawn.flat_map(|edge| {
            let count = if mesh.edges[edge].bulge.is_empty() { 1 } else { 6 };
            (0..count).flat_map(move |n| {
                [n, n + 1].map(|end| mesh.along(edge, f64::from(end) / f64::from(count)).0)
            })
        });
        let mut places = Self { interfaces: flat(segments), ..Self::default() };
        match probes {
            Probes::Points(_) => {}
            Probes::Grid => places.axes = grid(view, shortest, fields),
            Probes::Mesh => {
                let most = (2.0 * BUDGET / (fields * mesh.cells.len()) as f64).sqrt().clamp(1.0, 12.0);
                let least = if mesh.cells.len() < 2000 { 4.0 } else { 1.0 };
                (0..mesh.cells.len()).for_each(|cell| {
                    places.subdivide(
                        mesh,
                        cell,
                        (1.5 * shortest * mesh.diameter(cell)).max(least).min(most) as usize,
                    )
                });
            }
        }
        places
    }

    fn subdivide(&mut self, mesh: &Mesh, cell: usize, parts: usize) {
        let width = |row: usize| parts + 1 - if mesh.cells[cell].vertices().len() == 3 { row } else { 0 };
        for row in 0..=parts {
            let (first, above) = (self.nodes.len() / 2, self.nodes.len() / 2 + width(row));
            let points =
                (0..width(row)).map(|n| mesh.map(cell, [n, row].map(|index| index as f64 / parts as f64)).0);
            self.nodes.0.extend(flat(points).0);
            for n in (0..width(row) - 1).filter(|_| row < parts) {
                let upper = (n + 1 < width(row + 1)).then_some([first + n + 1, above + n + 1, above + n]);
                self.triangles.0.extend(
                    [[first + n, first + n + 1, above + n]]
                        .into_iter()
                        .chain(upper)
                        .flatten()
                        .map(|node| node as f64),
                );
            }
        }
    }

    pub fn points(&self, probes: &Probes) -> Vec<Vector> {
        match &self.axes[..] {
            [x] => x.iter().map(|x| Vector::new(*x, 0.0)).collect(),
            [x, y] => y.iter().flat_map(|y| x.iter().map(|x| Vector::new(*x, *y))).collect(),
            _ => [probes.given(), pairs(&self.nodes)].concat(),
        }
    }
}
