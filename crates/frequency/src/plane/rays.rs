//! The rays that divide the exterior: Zschiedrich, Klose, Schädle and Schmidt, "A new finite element realization of
//! the perfectly matched layer method for Helmholtz scattering problems on polygonal domains in 2D".
//!
//! At each depth the ends of the rays form a parallel copy of the boundary, and every leg lies on a ray.

use job::{Error, Result};
use mesh::{Mesh, Outline, Vector};

use super::rim::{self, Chain, PARALLEL, normal};
use crate::method::{Method, Rays};

/// The rays of one face are `start + spread · (P - P₀)`.
#[derive(Clone, Copy, Debug)]
pub struct Fan {
    pub start: Vector,
    pub spread: f64,
}

/// What the rays of all meshes of one domain have in common.
#[derive(Clone, Debug)]
pub enum Aim {
    /// `radius` is the mean distance of the boundary's tangents from the centre.
    Radial {
        center: Vector,
        radius: f64,
    },
    /// Some corners, each with its ray.
    Normal(Vec<[Vector; 2]>),
    Wedges,
}

fn refuse(at: Vector, fault: &str) -> Error {
    Error::invalid("method.rays", format!("near x = {:.6}, y = {:.6} {fault}", at.x, at.y))
}

fn crossing(at: Vector) -> Error {
    refuse(
        at,
        "the rays cross; make the domain convex, or take radial rays if it is star-shaped, or directions that spread",
    )
}

/// The ray whose distances from two sides are `heights`.
fn mitre([before, after]: [Vector; 2], heights: [f64; 2]) -> Vector {
    (before.left() * heights[1] - after.left() * heights[0]) / before.cross(after)
}

/// Scales the directions so that each side moves parallel to itself, and finds the last ray if it is left out.
fn scaled(vertices: &[Vector], directions: &[Vector]) -> Result<Vec<[Vector; 2]>> {
    let count = vertices.len();
    let area: f64 =
        (0..count).map(|n| (vertices[n] - vertices[0]).cross(vertices[(n + 1) % count] - vertices[0])).sum();
    let normals: Vec<Vector> =
        (0..count).map(|n| (vertices[n] - vertices[(n + 1) % count]).unit().left() * area.signum()).collect();
    let mut rays = vec![directions[0] / directions[0].dot(normals[0])];
    for n in 1..count {
        let heights = [rays[n - 1].dot(normals[n - 1]), rays[0].dot(normals[count - 1])];
        rays.push(directions.get(n).map_or_else(
            || mitre([normals[n - 1], normals[n]], heights),
            |d| *d * (heights[0] / d.dot(normals[n - 1])),
        ));
    }
    let leaves =
        |n: usize, ray: Vector| [n, n + count - 1].iter().all(|side| ray.dot(normals[side % count]) > 0.0);
    if let Some(n) = (0..count).find(|n| !leaves(*n, *directions.get(*n).unwrap_or(&rays[*n]))) {
        return Err(refuse(
            vertices[n],
            "the ray does not leave the domain; point it outward from both sides",
        ));
    }
    if ((rays[count - 1] - rays[0]).dot(normals[count - 1])).abs() > 1e-7 * rays[0].length() {
        return Err(refuse(
            vertices[count - 1],
            "the rays do not close; leave the last direction out, and it is constructed",
        ));
    }
    Ok(vertices.iter().zip(rays).map(|(vertex, ray)| [*vertex, ray]).collect())
}

/// The point nearest the boundary's centroid among those that all legs come from. A circle's is its centre.
fn center(mesh: &Mesh, chains: &[Chain]) -> Vector {
    let samples = rim::samples(mesh, chains);
    let length: f64 = samples.clone().map(|(_, _, share)| share).sum();
    let mean = samples
        .clone()
        .fold(Vector::default(), |sum, (position, _, share)| sum + position * (share / length));
    let points: Vec<Vector> = chains[0].edges.iter().map(|edge| mesh.along(*edge, 0.0).0).collect();
    let [a, b, c] = [0, 1, 2].map(|third| points[third * points.len() / 3]);
    let fitted = a + mitre([b - a, c - a], [b - a, c - a].map(|chord| 0.5 * chord.dot(chord)));
    let round = samples
        .clone()
        .all(|(position, ..)| ((position - fitted).length() / (a - fitted).length() - 1.0).abs() < 1e-3);
    let (guess, mut legs) = (if round { fitted } else { mean }, chains.iter().flat_map(|chain| &chain.legs));
    let Some(first) = legs.next() else { return guess };
    let along = match legs.find(|other| first.direction.cross(other.direction).abs() > 1e-3) {
        Some(other) => {
            (other.position - first.position).cross(other.direction) / first.direction.cross(other.direction)
        }
        None => (guess - first.position).dot(first.direction),
    };
    first.position + first.direction * along
}

impl Aim {
    pub fn new(
        mesh: &Mesh,
        chains: &[Chain],
        rays: Rays,
        method: &Method,
        domain: Option<&Outline>,
    ) -> Result<Self> {
        Ok(match (rays, domain) {
            (Rays::Wedges, _) => Self::Wedges,
            (Rays::Normal, Some(Outline::Polygon { vertices })) if !method.directions.is_empty() => {
                Self::Normal(scaled(vertices, &method.directions)?)
            }
            (Rays::Normal, _) => Self::Normal(Vec::new()),
            (Rays::Radial, _) => {
                let center = match domain {
                    Some(Outline::Ellipse { center, .. } | Outline::Star { center, .. }) => *center,
                    _ => center(mesh, chains),
                };
                let sums = rim::samples(mesh, chains).map(|(position, normal, share)| {
                    Vector::new((position - center).dot(normal), 1.0) * share
                });
                let sum = sums.fold(Vector::default(), |sum, term| sum + term);
                Self::Radial { center, radius: sum.x / sum.y }
            }
        })
    }

    pub fn fans(&self, mesh: &Mesh, chain: &Chain) -> Result<Vec<Fan>> {
        let start = |edge: &usize| mesh.along(*edge, 0.0).0;
        let astray = |at: Vector, cure: &str| {
            refuse(at, &format!("an interface or wall leaves the domain across the rays; {cure}"))
        };
        if let Self::Radial { center, radius } = *self {
            let hidden = rim::samples(mesh, std::slice::from_ref(chain))
                .find(|(at, normal, _)| (*at - center).unit().dot(*normal) < 1e-3);
            if let Some((at, ..)) = hidden {
                return Err(refuse(
                    at,
                    "the rays cross, since the domain is not star-shaped about its centre; take a convex one",
                ));
            }
            if let Some(leg) = chain
                .legs
                .iter()
                .find(|leg| ((leg.position - center).unit() - leg.direction).length() > PARALLEL)
            {
                return Err(astray(leg.position, "take normal rays on a polygon, which follow it"));
            }
            return Ok(chain
                .edges
                .iter()
                .map(|edge| Fan { start: (start(edge) - center) / radius, spread: 1.0 / radius })
                .collect());
        }
        if let Some(edge) = chain.edges.iter().find(|edge| !rim::is_straight(mesh, **edge)) {
            return Err(refuse(start(edge), "the open boundary is curved; take radial rays, or a polygon"));
        }
        let (count, corners) = (chain.edges.len(), chain.corners(mesh));
        let normals =
            |place: usize| [place + count - 1, place].map(|n| normal(mesh, chain.edges[n % count], 0.5));
        let position = |place: usize| {
            if place < count { start(&chain.edges[place]) } else { mesh.along(chain.edges[count - 1], 1.0).0 }
        };
        let Self::Normal(given) = self else {
            if let Some(place) =
                corners.iter().find(|place| normals(**place)[0].cross(normals(**place)[1]) < 0.0)
            {
                return Err(crossing(position(*place)));
            }
            if !chain.is_square_cut(mesh) {
                return Err(astray(chain.legs[0].position, "take normal rays, which follow it"));
            }
            return Ok((0..count).map(|n| Fan { start: normals(n)[1], spread: 0.0 }).collect());
        };

        let mut rays: Vec<Option<Vector>> = vec![None; count + 1];
        for &place in &corners {
            let nearest = given.iter().min_by(|a, b| {
                (a[0] - position(place)).length().total_cmp(&(b[0] - position(place)).length())
            });
            rays[place] = Some(nearest.map_or_else(|| mitre(normals(place), [1.0; 2]), |[_, ray]| *ray));
        }
        for leg in &chain.legs {
            let (side, corner) =
                (normals(leg.place.min(count - 1))[1], corners.iter().rfind(|place| **place <= leg.place));
            let height = corner.and_then(|place| rays[*place]).map_or(1.0, |ray| ray.dot(side));
            let ray = *rays[leg.place].get_or_insert(leg.direction * (height / leg.direction.dot(side)));
            if !((ray.unit() - leg.direction).length() < PARALLEL && leg.direction.dot(side) > 1e-3) {
                return Err(astray(leg.position, "let it leave through a side, away from the corners"));
            }
        }
        let anchors: Vec<(usize, Vector)> =
            rays.iter().enumerate().filter_map(|(place, ray)| Some((place, (*ray)?))).collect();
        let mut fans = Vec::new();
        for [(from, first), (to, last)] in anchors.windows(2).map(|pair| [pair[0], pair[1]]) {
            let chord = position(to) - position(from);
            let opening = (last - first).dot(chord.unit());
            if opening < -PARALLEL {
                return Err(crossing(position(from) + chord * 0.5));
            }
            let spread = if opening < PARALLEL { 0.0 } else { opening / chord.length() };
            fans.extend(
                (from..to)
                    .map(|place| Fan { start: first + (position(place) - position(from)) * spread, spread }),
            );
        }
        Ok(fans)
    }
}
