//! One discretisation of a structure in the plane, solved at one wavenumber.
//!
//! The unknown is the total field inside and the outgoing part outside, so the incident wave `w` enters as
//! `A u + E (u - w) = ∮ a ∂w/∂n v + f`.

use std::sync::{Arc, Mutex};

use job::{Context, Error, Result};
use linalg::Complex;
use mesh::Vector;

use super::Incident;
use super::excitation::{Surroundings, Waves};
use super::point::Point;
use crate::method::Sizes;
use crate::plane::adaptivity::Plan;
use crate::plane::content::Content;
use crate::plane::exterior::Builder;
use crate::plane::fields::{Site, Sites};
use crate::plane::interior::Interior;
use crate::plane::leads::lit_faces;
use crate::plane::rim::{self, Chain};
use crate::plane::trace::{Border, Trace, Wave};
use crate::products::Exterior;
use crate::system::{Layout, Solver, powers};

pub struct Level<'a> {
    pub around: &'a Surroundings<'a>,
    pub plan: Plan,
    pub chains: Vec<Chain>,
    pub interior: Interior,
    pub border: Border,
    pub lit: Vec<Vec<bool>>,
    pub sites: Sites<'a>,
    pub watched: Vec<usize>,
    pub source: Option<Site>,
    layout: Mutex<Option<Arc<Layout>>>,
}

pub struct Solved {
    pub points: Vec<Point>,
    pub content: Content,
    pub sizes: Sizes,
}

/// A solution, with its outgoing part on the open boundary.
pub struct Field {
    pub values: Vec<Complex>,
    pub outgoing: Trace,
    pub residual: f64,
}

/// The equations at one wavenumber.
pub struct Equations<'a> {
    pub level: &'a Level<'a>,
    pub waves: &'a Waves<'a>,
    pub exterior: &'a Exterior,
    solver: Solver<'a>,
}

impl<'a> Level<'a> {
    pub fn new(
        context: &Context,
        around: &'a Surroundings<'a>,
        plan: Plan,
        points: &'a [Vector],
    ) -> Result<Self> {
        let (scene, mesh, position) = (&around.scene, &plan.space.mesh, around.request.source());
        let (chains, sites) = (rim::chains(mesh), Sites::new(scene, mesh, points, position)?);
        let placed =
            |position: Vector| match Sites::new(scene, mesh, &[position], None).map(|found| found.sites[0]) {
                Ok(site @ (Site::Cell(..) | Site::Outside)) => Ok(site),
                _ => Err(Error::invalid(
                    "incident.pointSource.position",
                    "is in a wall, or outside a domain that several media surround; move it",
                )),
            };
        Ok(Self {
            around,
            interior: Interior::new(context, scene.setup, &plan.space)?,
            border: Border::new(scene, &plan.space, &chains)?,
            lit: lit_faces(mesh, &chains),
            watched: sites.cells(scene, mesh, &chains),
            source: position.map(placed).transpose()?,
            layout: Mutex::new(None),
            plan,
            chains,
            sites,
        })
    }

    pub fn refined(&self, content: &Content, error: Option<f64>) -> Plan {
        let exempt = if let Some(Site::Cell(cell, _)) = self.source { Some(cell) } else { None };
        self.plan.refined(&self.around.scene, content, &self.watched, exempt, error)
    }

    /// Completes the errors of its results with a coarser level's, and returns the greatest difference.
    pub fn compare(&self, own: &mut Solved, coarser: &Solved) -> f64 {
        let least = self.plan.pointwise(&own.content, &self.watched);
        let estimate = |difference| {
            self.plan.estimate(difference, own.content.tails, !self.watched.is_empty()).max(least)
        };
        let pairs = own.points.iter_mut().zip(&coarser.points);
        linalg::max_norm(
            pairs.map(|(point, other)| point.compare(other, self.around.scene.setup.tolerance, estimate)),
        )
    }

    pub fn solve(&self, context: &Context, waves: &Waves) -> Result<Solved> {
        let (scene, k) = (&self.around.scene, waves.k);
        let builder =
            Builder { scene, space: &self.plan.space, chains: &self.chains, effort: self.plan.effort };
        let (exterior, sizes) = builder.build(context, &scene.tuning([k; 2], 0.0), Some(k), 0.0)?;
        let parts = [&self.interior.operator, &exterior.operator];
        let known = self
            .layout
            .lock()
            .ok()
            .and_then(|known| known.clone())
            .filter(|layout| layout.size == exterior.size);
        let layout = known.map_or_else(
            || {
                Layout::new(context, exterior.size, parts, &self.interior.fixed, builder.is_symmetric())
                    .map(Arc::new)
            },
            Ok,
        )?;
        if let Ok(mut known) = self.layout.lock() {
            *known = Some(layout.clone());
        }
        let equations = Equations {
            level: self,
            waves,
            exterior: &exterior,
            solver: layout.factor(context, parts, k.into())?,
        };
        let mut content = Content::new(&self.plan.space);
        let mut points = match self.around.request.incident {
            Incident::PlaneWaves(_) => equations.plane_waves(context, &mut content)?,
            Incident::Mode { port, order } => vec![equations.guided(context, &mut content, [port, order])?],
            _ => vec![equations.driven(context, &mut content)?],
        };
        let unresolved = self.plan.unresolved(scene, || &content);
        points.iter_mut().for_each(|point| point.error = point.error.max(unresolved));
        Ok(Solved { points, content, sizes })
    }

    /// The value of each function at a source that is inside.
    pub fn source_loads(&self) -> Vec<(usize, f64)> {
        if let Some(Site::Cell(cell, at)) = self.source {
            self.plan.space.stencil(cell, at)
        } else {
            Vec::new()
        }
    }
}

impl Equations<'_> {
    /// One field for each incident wave, with the sources inside added to each.
    pub fn fields(&self, context: &Context, incident: &[&Trace]) -> Result<Vec<Field>> {
        let (Level { interior, border, .. }, weights, size) =
            (self.level, powers(self.waves.k.into()), self.exterior.size);
        let padded = |values: &[Complex]| [values, &vec![Complex::ZERO; size - values.len()]].concat();
        let (given, mut inner) = (padded(&interior.given), padded(&interior.loads));
        self.level.source_loads().into_iter().for_each(|(unknown, value)| inner[unknown] += value);
        [&interior.operator, &self.exterior.operator]
            .iter()
            .for_each(|part| part.apply(weights.map(|w| -w), &given, 1, &mut inner));
        let prepare = |trace: &&Trace| {
            let (mut lift, mut loads) = (padded(&[]), inner.clone());
            border.impose(trace, &mut lift, &mut loads);
            self.exterior.operator.apply(weights, &lift, 1, &mut loads);
            (lift, loads)
        };
        let ((lifts, loads), count): ((Vec<_>, Vec<_>), _) =
            (incident.iter().map(prepare).unzip(), incident.len());
        let loads: Vec<Complex> = (0..size)
            .flat_map(|unknown| loads.iter().map(move |loads: &Vec<Complex>| loads[unknown]))
            .collect();
        let (solution, residual) = self.solver.solve_checked(
            context,
            &loads,
            count,
            (1e-3 * self.level.around.scene.setup.tolerance).min(1e-11),
        )?;
        let field = |(side, lift): (usize, &Vec<Complex>)| {
            let values: Vec<Complex> =
                given.iter().zip(solution[side..].iter().step_by(count)).map(|(a, b)| a + b).collect();
            let (outgoing, mut fluxes) =
                (values.iter().zip(lift).map(|(a, b)| a - b).collect::<Vec<Complex>>(), padded(&[]));
            self.exterior.operator.apply(weights.map(|w| -w), &outgoing, 1, &mut fluxes);
            Field { values, outgoing: border.of_solution(&outgoing, &fluxes), residual }
        };
        Ok(lifts.iter().enumerate().map(field).collect())
    }

    pub fn everywhere(&self, wave: &Wave) -> Trace {
        self.level.border.of_wave(wave, |_| true)
    }
}
