//! Point sources on the open boundary that radiate the field beyond it.
//!
//! The flux through the boundary is not differentiated out of the solution, but read from the exterior's equations, so
//! what they radiate converges at twice the order of the field.

use std::f64::consts::PI;

use frequency::material::Coefficients;
use frequency::system::powers;
use linalg::complex::{self, Complex, I};
use mesh::solid::Point;

use crate::facet::{Facet, Node};
use crate::field::Field;
use crate::forms::carriers;
use crate::phasor::Phasor;
use crate::request::Equation;
use crate::scene::width;
use crate::source::{double_curl, green};
use crate::system::Model;

/// Within this share of a face's width, its points do not pass for a sheet.
const NEAR: f64 = 0.25;

/// For sound the field is `G single - ∇G·double`, and for light `(1 + ∇∇/k²) G single + ∇G×double`.
struct Emitter {
    position: Point,
    single: Phasor,
    double: Phasor,
}

pub struct Sheet<'a> {
    field: &'a Field<'a>,
    wavenumber: Complex,
    /// Face by face, each with its width.
    faces: Vec<(f64, Vec<Emitter>)>,
}

impl Field<'_> {
    /// `∮ flux·V` through the open boundary, for each function `V` on it.
    pub fn fluxes(&self) -> Vec<Complex> {
        let mut fluxes = vec![Complex::ZERO; self.model.space.size];
        self.exterior.apply(powers(self.k).map(|weight| -weight), self.vector(None), 1, &mut fluxes);
        fluxes.truncate(self.model.space.interior_size());
        fluxes
    }
}

impl<'a> Sheet<'a> {
    /// `outer` is the medium outside.
    pub fn new(field: &'a Field<'a>, facet: &Facet, outer: Coefficients) -> Self {
        let (Model { scene, space, .. }, mut fluxes) = (field.model, field.fluxes());
        let equation = scene.setup.equation;
        let emitter = |((node, flux), value): ((Node, Phasor), Phasor)| {
            let Node { position, frame: frame @ [a, b, normal], weight } = node;
            let flux = flux.push(facet.trace.pullers([a, b]));
            let value = value.push(carriers(equation.degree(), frame)) * weight;
            let (single, double) = match equation {
                Equation::Acoustic => (flux, Phasor::along(normal, value.at(0))),
                Equation::Maxwell => (flux, value.cross(-normal)),
                Equation::Mixed => (Phasor::scalar(value.dot(normal)), flux * (-field.k * field.k).inv()),
            };
            Emitter { position, single: single * -outer.a.inv(), double }
        };
        let on_face = |(face, _): &(usize, usize)| {
            let unknowns = space.of_face(&scene.mesh, *face);
            let own: Vec<Complex> = unknowns.iter().map(|n| field.vector(None)[*n as usize]).collect();
            // The first face that has an unknown takes all of its flux.
            let taken: Vec<Complex> =
                unknowns.iter().map(|n| std::mem::take(&mut fluxes[*n as usize])).collect();
            let values = facet.table.combine(&own).into_iter().chain(std::iter::repeat(Phasor::default()));
            let nodes = facet.samples(scene, *face).into_iter().zip(facet.trace.weights.combine(&taken));
            (width(&scene.mesh, *face), nodes.zip(values).map(emitter).collect())
        };
        Self { field, wavenumber: field.k * outer.index(), faces: scene.open.iter().map(on_face).collect() }
    }

    fn emitters(&self) -> impl Iterator<Item = &Emitter> {
        self.faces.iter().flat_map(|(_, emitters)| emitters)
    }

    /// Whether `at` is accurate at a point, given about twice as many nodes along a face as the order.
    pub fn is_far(&self, point: Point) -> bool {
        self.faces.iter().all(|(width, emitters)| {
            emitters.iter().all(|own| (own.position - point).length() > NEAR * width)
        })
    }

    /// Without the mirror, and without the incident field.
    pub fn at(&self, point: Point) -> Phasor {
        let (k, equation) = (self.wavenumber, self.field.model.scene.setup.equation);
        let term = |Emitter { position, single, double }: &Emitter| {
            let (offset, distance) = (point - *position, (point - *position).length());
            let wave @ [green, slope] = green(k, distance);
            match equation {
                Equation::Maxwell => {
                    double_curl(k, wave, offset, *single) * (k * k).inv()
                        - double.cross(offset) * (slope / distance)
                }
                _ => Phasor::scalar(green * single.at(0) - slope / distance * double.dot(offset)),
            }
        };
        self.emitters().map(term).sum()
    }

    fn direct_far_field(&self, direction: Point) -> Phasor {
        let (k, mut single, mut double) = (self.wavenumber.re, Phasor::default(), Phasor::default());
        for emitter in self.emitters() {
            let phase = complex::phase(-k * direction.dot(emitter.position));
            (single, double) = (single + emitter.single * phase, double + emitter.double * phase);
        }
        let pattern = match self.field.model.scene.setup.equation {
            Equation::Maxwell => single.across(direction) - double.cross(direction) * (I * k),
            _ => Phasor::scalar(single.at(0) - I * k * double.dot(direction)),
        };
        pattern * (0.25 / PI)
            + self.field.incident(None).map(|known| known.far_field(direction)).unwrap_or_default()
    }

    /// In a transparent medium. Behind a mirror, it is the image of that in front.
    pub fn far_field(&self, direction: Point) -> Phasor {
        let scene = &self.field.model.scene;
        let image = scene.mirror.map(|mirror| {
            let shift = complex::phase(-self.wavenumber.re * direction.dot(mirror.image(Point::default())));
            mirror.reflect(scene.setup.equation, self.direct_far_field(mirror.turn(direction))) * shift
        });
        self.direct_far_field(direction) + image.unwrap_or_default()
    }
}
