//! The far field. The flux through the open boundary is not differentiated out of the solution, but read from the
//! exterior's equations, so the pattern converges at twice the order of the field.

use std::f64::consts::{PI, TAU};

use discretize::Gauss;
use frequency::material::Coefficients;
use frequency::system::powers;
use job::{Context, Result};
use linalg::complex::{self, Complex, I};
use mesh::solid::Point;

use crate::elements::Node;
use crate::field::Field;
use crate::forms::carriers;
use crate::phasor::Phasor;
use crate::radiation::Density;
use crate::request::Equation;
use crate::system::{Model, System};

/// `∮ flux·V` through the open boundary, for each function `V` on it.
pub fn fluxes(field: &Field, system: &System) -> Vec<Complex> {
    let mut fluxes = vec![Complex::ZERO; field.model.space.size];
    system.exterior.apply(powers(field.k).map(|weight| -weight), field.vector(None), 1, &mut fluxes);
    fluxes.truncate(field.model.space.interior_size());
    fluxes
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

pub struct Pattern<'a> {
    field: &'a Field<'a>,
    wavenumber: f64,
    sources: Vec<(Point, Density)>,
}

impl<'a> Pattern<'a> {
    /// `outer` is the transparent medium outside.
    pub fn new(field: &'a Field<'a>, outer: Coefficients, mut fluxes: Vec<Complex>) -> Self {
        let Model { scene, space, elements, .. } = field.model;
        let (equation, mut sources) = (scene.setup.equation, Vec::new());
        for (face, _) in &scene.open {
            let unknowns = space.of_face(&scene.mesh, *face);
            let own: Vec<Complex> = unknowns.iter().map(|n| field.vector(None)[*n as usize]).collect();
            // The first face that has an unknown takes all of its flux.
            let taken: Vec<Complex> =
                unknowns.iter().map(|n| std::mem::take(&mut fluxes[*n as usize])).collect();
            let values =
                elements.on_face.combine(&own).into_iter().chain(std::iter::repeat(Phasor::default()));
            let source = |((node, flux), value): ((Node, Phasor), Phasor)| {
                let Node { position, frame: frame @ [a, b, normal], weight } = node;
                let flux = flux.push(elements.trace.pullers([a, b]));
                let value = value.push(carriers(equation.degree(), frame)) * weight;
                let (single, double) = match equation {
                    Equation::Acoustic => (flux, Phasor::along(normal, value.at(0))),
                    Equation::Maxwell => (flux, value.cross(-normal)),
                    Equation::Mixed => (Phasor::scalar(value.dot(normal)), flux * (-field.k * field.k).inv()),
                };
                let current = single * -outer.a.inv();
                (position, Density { charge: current.at(0), current, double })
            };
            let nodes = elements.trace_nodes(scene, *face).into_iter();
            let all = nodes.zip(elements.trace.weights.combine(&taken)).zip(values).map(source);
            sources.extend(all);
        }
        Self { field, wavenumber: field.k.re * outer.index().re, sources }
    }

    fn direct(&self, direction: Point) -> Phasor {
        let (mut current, mut double) = (Phasor::default(), Phasor::default());
        for (position, density) in &self.sources {
            let phase = complex::phase(-self.wavenumber * direction.dot(*position));
            (current, double) = (current + density.current * phase, double + density.double * phase);
        }
        let pattern = match self.field.model.scene.setup.equation {
            Equation::Maxwell => current.across(direction) - double.cross(direction) * (I * self.wavenumber),
            _ => Phasor::scalar(current.at(0) - I * self.wavenumber * double.dot(direction)),
        };
        pattern * (0.25 / PI)
            + self.field.incident(None).map(|known| known.far_field(direction)).unwrap_or_default()
    }

    /// Behind a mirror, it is the image of the pattern in front.
    pub fn at(&self, direction: Point) -> Phasor {
        let scene = &self.field.model.scene;
        let image = scene.mirror.map(|mirror| {
            let shift = complex::phase(-self.wavenumber * direction.dot(mirror.image(Point::default())));
            mirror.reflect(scene.setup.equation, self.direct(mirror.turn(direction))) * shift
        });
        self.direct(direction) + image.unwrap_or_default()
    }

    pub fn over(&self, context: &Context, directions: &[Point]) -> Result<Vec<Phasor>> {
        context.map_items(directions.to_vec(), |direction| Ok(self.at(direction)))
    }
}
