//! The region that is meshed: a circle, or a convex polygon that every guide and half-plane leaves at a right angle.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use linalg::extent;
use mesh::{Outline, Vector};

use crate::setup::{Figure, Shape};

/// An edge of a strip, from `origin` outward.
struct Beam {
    origin: Vector,
    direction: Vector,
    endless: bool,
}

/// What a domain must hold.
pub struct Content {
    pub points: Vec<Vector>,
    beams: Vec<Beam>,
}

/// The lower left and the upper right corner of the box round some points.
pub fn bounds(points: &[Vector]) -> [Vector; 2] {
    let [x, y] = [extent(points.iter().map(|point| point.x)), extent(points.iter().map(|point| point.y))];
    [0, 1].map(|end| Vector::new(x[end], y[end]))
}

fn support(points: &[Vector], direction: Vector) -> f64 {
    extent(points.iter().map(|point| point.dot(direction)))[1]
}

impl Content {
    pub fn new(shapes: &[Shape], extra: &[Vector]) -> Self {
        let (mut points, mut beams) = (extra.to_vec(), Vec::new());
        for shape in shapes {
            match shape.figure {
                Figure::Bounded(ref outline) => points.extend(outline.samples()),
                Figure::Strip { origin, direction, across, endless } => {
                    for origin in across
                        .iter()
                        .filter(|offset| offset.is_finite())
                        .map(|offset| origin + direction.left() * *offset)
                    {
                        points.extend((!endless).then_some(origin));
                        beams.push(Beam { origin, direction, endless });
                        beams.extend(endless.then_some(Beam { origin, direction: -direction, endless }));
                    }
                }
            }
        }
        for (first, second) in beams
            .iter()
            .enumerate()
            .flat_map(|(n, first)| beams[..n].iter().map(move |second| (first, second)))
        {
            let (sine, gap) = (first.direction.cross(second.direction), second.origin - first.origin);
            let [s, t] = [second, first].map(|other| gap.cross(other.direction) / sine);
            if sine.abs() > 1e-9 && (first.endless || s >= 0.0) && (second.endless || t >= 0.0) {
                points.push(first.origin + first.direction * s);
            }
        }
        if points.is_empty() {
            points.push(beams.first().map_or(Vector::default(), |beam| beam.origin));
        }
        Self { points, beams }
    }

    pub fn is_bounded(&self) -> bool {
        self.beams.is_empty()
    }

    /// The centre and the radius of a circle round the points.
    pub fn disc(&self) -> (Vector, f64) {
        let [low, high] = bounds(&self.points);
        let center = (low + high) * 0.5;
        (center, extent(self.points.iter().map(|point| (*point - center).length()))[1])
    }

    /// Whether a circle wastes little more than a box does.
    pub fn is_compact(&self, wavenumber: f64) -> bool {
        let ([low, high], room) = (bounds(&self.points), 4.0 / wavenumber);
        PI * self.disc().1.powi(2)
            < 3.0 * (high.x - low.x + 2.0 * room) * (high.y - low.y + 2.0 * room) + (5.0 * room).powi(2)
    }

    /// The normals of the sides: the beams' directions, and enough between them to turn by a right angle at most.
    fn normals(&self) -> Vec<Vector> {
        let mut given: Vec<Vector> = self.beams.iter().map(|beam| beam.direction).collect();
        given.extend(given.is_empty().then_some(Vector::new(1.0, 0.0)));
        let turn = |direction: &Vector| (direction.angle() + 1e-7).rem_euclid(TAU);
        given.sort_by(|a, b| turn(a).total_cmp(&turn(b)));
        given.dedup_by(|a, b| (*a - *b).length() < 1e-9);
        let fill = |n: usize| {
            let (from, gap) =
                (given[n], (turn(&given[(n + 1) % given.len()]) - turn(&given[n]) - 1e-12).rem_euclid(TAU));
            let count = (gap / FRAC_PI_2 - 1e-6).ceil().max(1.0);
            (0..count as usize).map(move |step| {
                // Right angles are kept exact.
                let turned = Vector::polar((gap + 1e-12) * step as f64 / count);
                let [cos, sin] = [turned.x, turned.y].map(|part| if part.abs() < 1e-11 { 0.0 } else { part });
                (from * cos + from.left() * sin).unit()
            })
        };
        (0..given.len()).flat_map(fill).collect()
    }

    /// A polygon at `margin` from everything, whose sides extend `reach` further to either side of each beam.
    pub fn polygon(&self, margin: f64, reach: f64) -> Outline {
        let normals = self.normals();
        let mut heights: Vec<f64> = normals.iter().map(|normal| support(&self.points, *normal)).collect();
        // Making room for one exit moves the other sides out, and their exits with them.
        for _ in 0..10_000 {
            let exits = self.beams.iter().flat_map(|beam| {
                let side =
                    normals.iter().position(|normal| (*normal - beam.direction).length() < 1e-8).unwrap_or(0);
                let exit = beam.origin + beam.direction * (heights[side] - beam.origin.dot(beam.direction));
                [-reach, reach].map(|offset| exit + beam.direction.left() * offset)
            });
            let (exits, mut moved) = (exits.collect::<Vec<Vector>>(), 0.0_f64);
            for (height, normal) in heights.iter_mut().zip(&normals) {
                moved = moved.max(support(&exits, *normal) - *height);
                *height = height.max(support(&exits, *normal));
            }
            if moved < 1e-4 * margin {
                break;
            }
        }
        let corner = |n: usize| {
            let next = (n + 1) % normals.len();
            (normals[n].left() * (heights[next] + margin) - normals[next].left() * (heights[n] + margin))
                / normals[n].cross(normals[next])
        };
        Outline::Polygon { vertices: (0..normals.len()).map(corner).collect() }
    }
}

/// The part of a figure that matters within `radius` of `center`.
pub fn clipped(figure: &Figure, center: Vector, radius: f64) -> Outline {
    match *figure {
        Figure::Bounded(ref outline) => outline.clone(),
        Figure::Strip { origin, direction, across, endless } => {
            let (t, s) = ((center - origin).dot(direction), (center - origin).dot(direction.left()));
            let along = [if endless { t - 2.0 * radius } else { 0.0 }, t.max(0.0) + 2.0 * radius];
            let width = 2.0 * radius
                + across.iter().filter(|edge| edge.is_finite()).map(|edge| (edge - s).abs()).sum::<f64>();
            let across = across.map(|edge| if edge.is_finite() { edge } else { s + width * edge.signum() });
            let corner = |[i, j]: [usize; 2]| origin + direction * along[i] + direction.left() * across[j];
            Outline::Polygon { vertices: [[0, 0], [1, 0], [1, 1], [0, 1]].map(corner).to_vec() }
        }
    }
}
