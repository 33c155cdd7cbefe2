//! The parts of the balance of power.

use std::f64::consts::{PI, TAU};

use discretize::Gauss;
use frequency::material::Coefficients;
use job::{Context, Result};
use linalg::{Complex, complex};
use mesh::solid::Point;

use crate::facet::positions;
use crate::field::{Field, Site};
use crate::forms::carriers;
use crate::physics::{Condition, State};
use crate::request::{Source, Wall};
use crate::source::Incident;
use crate::system::{Model, System};

/// The power that media and walls take, in the units of [`Incident::power`].
pub fn absorbed(context: &Context, field: &Field, system: &System) -> Result<f64> {
    let (Model { scene, space, elements, .. }, k) = (field.model, field.k.re);
    let (equation, degree) = (scene.setup.equation, elements.degree());
    let known = |cell: usize, position: Point| {
        field.incident(Some(cell)).map_or(State::default(), |incident| {
            let State { value, flow } = equation.weak(incident.at(position), field.k);
            State { value, flow: flow * equation.weights(incident.medium)[0].inv() }
        })
    };
    let in_cell = |cell: usize| {
        let (block, medium) = (&system.interior.blocks[cell], scene.medium(cell));
        if block.is_real([Complex::ONE; 3]) {
            return Ok(0.0);
        }
        let (nodes, all) = (elements.cell_nodes(scene, cell), field.coefficients(cell, &block.unknowns));
        let active: Vec<Complex> = elements.active.iter().map(|n| all[*n]).collect();
        let (values, slopes) = (elements.tables[0].combine(&all), elements.tables[1].combine(&active));
        let loss = |(n, medium): (usize, Coefficients)| {
            let (node, [alpha, beta]) = (nodes[n], equation.weights(medium));
            let known = known(cell, node.position);
            let value = values[n].push(carriers(degree, node.frame)) + known.value;
            let slope = slopes[n].push(carriers(degree + 1, node.frame)) + known.flow;
            node.weight * (k * k * beta.im * value.norm_sqr() - alpha.im * slope.norm_sqr())
        };
        Ok(medium.at(&positions(&nodes))?.into_iter().enumerate().map(loss).sum())
    };
    let on_wall = |(face, wall): (usize, &Wall)| {
        let Condition::Natural(admittance @ Complex { re: 1e-300.., .. }) = equation.condition(wall) else {
            return 0.0;
        };
        let cell = scene.mesh.faces[face].cell;
        let values =
            elements.facet.table.combine(&field.coefficients(cell, &space.of_face(&scene.mesh, face)));
        let loss = elements.facet.nodes(scene, face).into_iter().zip(values).map(|(node, value)| {
            let known = equation.trace(known(cell, node.position).value, node.frame[2]);
            node.weight * (value.push(carriers(degree, node.frame)) + known).norm_sqr()
        });
        k * admittance.re * loss.sum::<f64>()
    };
    let inside: f64 = context.map(scene.mesh.cells.len(), in_cell)?.iter().sum();
    Ok((inside + scene.walls().map(on_wall).sum::<f64>()) * equation.power_scale(k))
}

/// What comes back to a point source.
pub fn echo(context: &Context, field: &Field, incident: &Incident, site: Site) -> Result<Option<State>> {
    let reflected = incident.reflected(incident.source.position().unwrap_or_default());
    Ok(match (site, incident.source) {
        (Site::Inside(cell, at), _) => Some(field.discrete(cell, &[at])?[0].2.plus(1.0, reflected)),
        (Site::Outside(point), Source::Monopole { .. } | Source::ElectricDipole { .. }) => {
            let value = field.outgoing(context, &[point], false)?[0];
            Some(State { value: value + reflected.value, ..reflected })
        }
        _ => None,
    })
}

/// Directions and weights that integrate `|F|²` for sources within `size` radians of a centre.
pub fn sphere_rule(size: f64, tolerance: f64) -> Vec<(Point, f64)> {
    let count =
        (size + 0.35 * libm::pow(-libm::log(tolerance.min(0.01)), 2.0 / 3.0) * libm::cbrt(size)) as usize + 3;
    let ring = |(z, weight): (f64, f64)| {
        (0..2 * count).map(move |n| {
            let across = complex::phase(PI * n as f64 / count as f64) * (1.0 - z * z).sqrt();
            (Point::new(across.re, across.im, z), weight * TAU / (2 * count) as f64)
        })
    };
    Gauss::new(count).on(-1.0, 1.0).flat_map(ring).collect()
}
