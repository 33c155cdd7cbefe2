//! A solution at any point.

use frequency::material::Coefficients;
use frequency::system::Operator;
use job::{Context, Error, Result};
use linalg::Complex;
use mesh::solid::{Locator, Point};

use crate::forms::{Simplex, carriers};
use crate::phasor::Phasor;
use crate::physics::State;
use crate::radiation::Radiator;
use crate::scene::{Scene, points};
use crate::sheet::Sheet;
use crate::source::Incident;
use crate::system::Model;

/// Where a field is asked for.
#[derive(Clone, Copy)]
pub enum Site {
    Inside(usize, [f64; 3]),
    Outside(Point),
    Wall,
}

impl Scene<'_> {
    pub fn locate(&self, context: &Context, points: &[Point]) -> Result<Vec<Site>> {
        let locator = Locator::new(&self.mesh);
        let site = |point: &Point| match locator.locate(*point) {
            Some((cell, at)) => Site::Inside(cell, at),
            None => locator.locate_outside(*point).map_or(Site::Wall, |_| Site::Outside(*point)),
        };
        let parts = context.map_items(points.chunks(256).collect(), |part| {
            Ok(part.iter().map(site).collect::<Vec<Site>>())
        })?;
        Ok(parts.concat())
    }

    pub fn locate_probes(&self, context: &Context) -> Result<Vec<Site>> {
        let sites = self.locate(context, &points(&self.setup.probes))?;
        match sites.iter().position(|site| matches!(site, Site::Outside(_))).filter(|_| self.outer.is_none())
        {
            Some(number) => Err(Error::invalid(
                &format!("probes[{number}]"),
                "lies beyond the mesh, where the field is known only if the exterior is one medium with at most a plane \
                 wall; enlarge method.domain or the mesh",
            )),
            None => Ok(sites),
        }
    }
}

/// The cells, and perhaps the exterior, in which the unknowns stand for the field less an incident one.
pub struct Cover {
    pub incident: Incident,
    pub cells: Vec<bool>,
    pub has_exterior: bool,
}

pub struct Field<'a> {
    pub model: &'a Model<'a>,
    pub exterior: &'a Operator,
    pub k: Complex,
    pub cover: Option<&'a Cover>,
    /// The coefficients outside the cover, and in it. They differ by the incident field on its border.
    pub vectors: [&'a [Complex]; 2],
}

impl Field<'_> {
    /// That of a cell, or else of the exterior.
    pub fn incident(&self, cell: Option<usize>) -> Option<&Incident> {
        let covers = |cover: &&Cover| cell.map_or(cover.has_exterior, |cell| cover.cells[cell]);
        self.cover.filter(covers).map(|cover| &cover.incident)
    }

    pub fn vector(&self, cell: Option<usize>) -> &[Complex] {
        self.vectors[usize::from(self.incident(cell).is_some())]
    }

    pub fn coefficients(&self, cell: usize, unknowns: &[u32]) -> Vec<Complex> {
        unknowns.iter().map(|unknown| self.vector(Some(cell))[*unknown as usize]).collect()
    }

    /// At places in a cell: the position, the medium, and the physical state that the unknowns alone give.
    pub fn discrete(&self, cell: usize, places: &[[f64; 3]]) -> Result<Vec<(Point, Coefficients, State)>> {
        let Model { scene, space, elements, .. } = self.model;
        let (coefficients, equation) =
            (self.coefficients(cell, &space.of_cell(&scene.mesh, cell)), scene.setup.equation);
        let (positions, frames): (Vec<Point>, Vec<[Point; 3]>) =
            places.iter().map(|at| scene.mesh.map(cell, *at)).unzip();
        let sample = |(n, medium): (usize, Coefficients)| {
            let jets = elements.basis.evaluate(Simplex::Tetrahedron, places[n]);
            let value: Phasor =
                jets.iter().zip(&coefficients).map(|(jet, c)| Phasor::along(jet.value, *c)).sum();
            let slope: Phasor =
                jets.iter().zip(&coefficients).map(|(jet, c)| Phasor::along(jet.derivative, *c)).sum();
            let value = value.push(carriers(equation.degree(), frames[n]));
            let flow = slope.push(carriers(equation.degree() + 1, frames[n])) * equation.weights(medium)[0];
            (positions[n], medium, equation.physical(State { value, flow }, self.k))
        };
        Ok(scene.medium(cell).at(&positions)?.into_iter().enumerate().map(sample).collect())
    }

    /// The same with the total state.
    pub fn total(&self, cell: usize, places: &[[f64; 3]]) -> Result<Vec<(Point, Coefficients, State)>> {
        let mut samples = self.discrete(cell, places)?;
        if let Some(incident) = self.incident(Some(cell)) {
            for (position, medium, state) in &mut samples {
                let State { value, flow } = incident.at(*position);
                // It is `d` of the incident field that adds to `d` of the rest.
                let equation = self.model.scene.setup.equation;
                let contrast = equation.weights(*medium)[0] / equation.weights(incident.medium)[0];
                let known = equation.weak(State { value, flow }, self.k);
                *state = state
                    .plus(1.0, equation.physical(State { flow: known.flow * contrast, ..known }, self.k));
            }
        }
        Ok(samples)
    }

    /// What leaves the mesh, at points beyond it. It is NaN if Green's function is not known there.
    pub fn outgoing(&self, context: &Context, points: &[Point], rough: bool) -> Result<Vec<Phasor>> {
        let Model { scene, elements, .. } = self.model;
        let Some(outer) = scene.outer.filter(|_| !points.is_empty()) else {
            return Ok(vec![Phasor::default() * f64::NAN; points.len()]);
        };
        let sheet = (!rough).then(|| Sheet::new(self, elements.dense_facet(), outer));
        let distant = |point: Point| sheet.as_ref().filter(|sheet| sheet.is_far(point));
        let is_needed = points.iter().any(|point| distant(*point).is_none());
        let radiator = is_needed.then(|| Radiator::new(context, self, outer, rough)).transpose()?;
        context.map_items(points.to_vec(), |point| {
            let direct = |at: Point| {
                distant(point)
                    .map(|sheet| sheet.at(at))
                    .or_else(|| Some(radiator.as_ref()?.at(at)))
                    .unwrap_or_default()
            };
            let image =
                scene.mirror.map(|mirror| mirror.reflect(scene.setup.equation, direct(mirror.image(point))));
            Ok(direct(point) + image.unwrap_or_default())
        })
    }

    /// The total field. Beyond the mesh it is found more cheaply if it is `rough`.
    pub fn at(&self, context: &Context, sites: &[Site], rough: bool) -> Result<Vec<Phasor>> {
        let value = |site: &Site| match *site {
            Site::Inside(cell, at) => Ok(self.total(cell, &[at])?[0].2.value),
            Site::Outside(point) => {
                Ok(self.incident(None).map_or(Phasor::default(), |known| known.at(point).value))
            }
            Site::Wall => Ok(Phasor::default()),
        };
        let part = |part: &[Site]| part.iter().map(value).collect::<Result<Vec<Phasor>>>();
        let mut values = context.map_items(sites.chunks(16).collect(), part)?.concat();
        let outside = |(n, site): (usize, &Site)| {
            if let Site::Outside(point) = site { Some((n, *point)) } else { None }
        };
        let (numbers, points): (Vec<usize>, Vec<Point>) =
            sites.iter().enumerate().filter_map(outside).unzip();
        numbers
            .into_iter()
            .zip(self.outgoing(context, &points, rough)?)
            .for_each(|(n, own)| values[n] = values[n] + own);
        Ok(values)
    }
}
