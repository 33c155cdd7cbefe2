//! The quadrature points of an open face, with the medium along their rays.

use discretize::Gauss;
use discretize::hierarchical::line;
use job::{Error, Result};
use linalg::Complex;
use linalg::matrix::{self, Matrix};
use mesh::Vector;

use super::rays::Fan;
use super::rim;
use super::scene::Scene;
use super::space::Space;
use crate::material::{Coefficients, Medium};
use crate::products::Station;

/// The highest power of `1/g` in a medium that varies along spreading rays.
const MAX_DECAY: usize = 6;

/// A medium along the ray from `start`, as a polynomial in `1/g`. `length` is the scale on which it is tested.
fn along_ray(
    medium: &Medium,
    start: Vector,
    ray: Vector,
    spread: f64,
    length: f64,
) -> Result<Vec<Coefficients>> {
    if medium.is_constant() {
        return medium.at(&[start]);
    }
    let count = MAX_DECAY + 1;
    let nodes: Vec<f64> = (0..count).map(|n| 1.0 - n as f64 / count as f64).chain([0.93, 0.02]).collect();
    let unit = if spread > 0.0 { 1.0 / spread } else { length };
    let values =
        medium.at(&nodes.iter().map(|t| start + ray * (unit * (1.0 / t - 1.0))).collect::<Vec<Vector>>())?;
    if values.iter().all(|value| value.is_near(values[0])) {
        return Ok(vec![values[0]]);
    }
    let powers = Matrix::from_fn(nodes.len(), count, |i, j| nodes[i].powi(j as i32).into());
    let samples = Matrix::from_fn(nodes.len(), 2, |i, j| [values[i].a, values[i].b][j]);
    let fitted = matrix::solve(powers.subrows(0, count), samples.subrows(0, count));
    if spread > 0.0
        && matrix::largest((matrix::product(powers.as_ref(), fitted.as_ref()) - &samples).as_ref())
            < 1e-11 * matrix::largest(samples.as_ref())
    {
        return Ok((0..count).map(|n| Coefficients { a: fitted[(n, 0)], b: fitted[(n, 1)] }).collect());
    }
    Err(Error::invalid(
        &medium.value.name,
        "varies on the way to infinity; there it must be constant, or along radial rays a polynomial in 1/r. Put the part \
         that varies in a bounded shape",
    ))
}

/// The quadrature points of a face.
pub fn stations(scene: &Scene, space: &Space, edge: usize, fan: Fan) -> Result<Vec<Station>> {
    let (mesh, order) = (&space.mesh, space.of_edge(edge).len() - 1);
    let (medium, origin) = (scene.setup.medium(rim::region(mesh, edge)), mesh.along(edge, 0.0).0);
    let station = |(t, weight): (f64, f64)| {
        let (position, tangent) = mesh.along(edge, t);
        let ray = fan.start + (position - origin) * fan.spread;
        Ok(Station {
            weight,
            tangent,
            ray,
            medium: along_ray(medium, position, ray, fan.spread, scene.margin)?,
            shapes: line(order, t),
        })
    };
    let mut stations: Vec<Station> =
        Gauss::new(order + 4).on(0.0, 1.0).map(station).collect::<Result<_>>()?;
    let terms = stations.iter().map(|station| station.medium.len()).max().unwrap_or(1);
    stations.iter_mut().for_each(|station| {
        station.medium.resize(terms, Coefficients { a: Complex::ZERO, b: Complex::ZERO })
    });
    Ok(stations)
}
