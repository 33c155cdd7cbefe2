//! The mesh and the number of steps that a tolerance needs.

use discretize::piecewise::Point;
use discretize::{Elements, Gauss, Stencil};
use job::{Array, Context, Error, Result};
use linalg::{Complex, complex, max_norm};

use super::grid::{Grid, MAX_STEPS};
use super::{Plane, Request, Response};
use crate::mesh;
use crate::scales::{ErrorLaw, Scales, rounded};
use crate::space::{self, Field, Space};

const MAX_MESHES: usize = 6;
/// Nodes times steps that refinement may reach.
const MAX_WORK: usize = 60_000_000;
const MAX_VALUES: usize = 6_000_000;
/// Columns of Richardson's table.
const COLUMNS: usize = 3;

type Fields = Vec<Vec<Complex>>;

/// A mesh with the positions at which its runs are compared.
struct Sampled<'a> {
    space: Space<'a>,
    stencils: Vec<Stencil>,
}

impl<'a> Sampled<'a> {
    fn new(request: &'a Request, ends: &[f64], degree: usize, positions: &[f64]) -> Result<Self> {
        let space = Space::new(&request.model, Elements::new(ends.to_vec(), degree, Gauss::new(degree + 1)))?;
        Ok(Self { stencils: positions.iter().map(|x| space.elements.stencil(*x)).collect(), space })
    }

    fn values(&self, field: &[Complex]) -> Vec<Complex> {
        self.space.interpolate(Field::Continuous(field), &self.stencils)
    }

    /// The difference in each plane.
    fn differences(&self, ours: &Fields, other: &Self, theirs: &Fields) -> Vec<f64> {
        ours.iter().zip(theirs).map(|(a, b)| space::distance(&self.values(a), &other.values(b))).collect()
    }
}

/// Halves the steps, and returns the best fields with their errors and the parts that each step was cut into.
fn converge(
    context: &Context,
    request: &Request,
    grid: &Grid,
    mesh: &Sampled,
    first: Fields,
) -> Result<(Fields, Vec<f64>, usize)> {
    let order = if request.theta == 0.5 { 2 } else { 1 };
    let (mut row, mut parts) = (vec![first], 1);
    loop {
        parts *= 2;
        context.report(1.0 - 1.0 / (parts as f64).sqrt(), "halving the steps");
        let mut next = vec![grid.march(context, &mesh.space, parts)?];
        if request.steps.is_some() {
            let errors = mesh.differences(&row[0], mesh, &next[0]).iter().map(|error| 2.5 * error).collect();
            return Ok((row.remove(0), errors, 1));
        }
        for column in 0..row.len().min(COLUMNS - 1) {
            let gain = 1.0 / f64::from((1 << (order * (column + 1))) - 1);
            let extrapolate = |(new, old): (&Vec<Complex>, &Vec<Complex>)| {
                new.iter().zip(old).map(|(a, b)| a + (a - b) * gain).collect()
            };
            next.push(next[column].iter().zip(&row[column]).map(extrapolate).collect());
        }
        let candidates = row.iter().zip(&next).map(|(old, new)| mesh.differences(new, mesh, old)).enumerate();
        let worst = |errors: &Vec<f64>| max_norm(errors.iter().copied());
        let (column, errors) =
            candidates.min_by(|a, b| worst(&a.1).total_cmp(&worst(&b.1))).unwrap_or_default();
        let steps = 2 * parts * grid.steps();
        if worst(&errors) <= 0.5 * request.tolerance
            || steps > MAX_STEPS
            || steps * mesh.space.elements.node_count() > MAX_WORK
        {
            return Ok((next.swap_remove(column), errors, parts));
        }
        row = next;
    }
}

pub fn solve(context: &Context, request: &Request) -> Result<Response> {
    let model = &request.model;
    // H alone evolves in the time z/2κ.
    let pace = 0.5 / complex::abs(model.starting_potential(model.lead(0))).sqrt();
    let first = request.distances.iter().copied().find(|z| *z > 0.0).unwrap_or(f64::INFINITY);
    let scales = Scales::new(model, request.tolerance, pace * first, None)?;
    let probes = space::probes(
        model,
        request.probes.as_deref(),
        scales.top().map_or(0.0, |wave| scales.wavenumber(wave)),
    );
    let degree = request.degree.unwrap_or(if request.tolerance >= 1e-4 { 6 } else { 8 });
    let duration = pace * request.distances[request.distances.len() - 1];
    let mut spacing =
        request.spacing.unwrap_or_else(|| rounded(scales.spacing(model, ErrorLaw::lumped(degree), duration)));

    for attempt in 1.. {
        let ends = request
            .mesh
            .as_ref()
            .map_or_else(|| mesh::graded(model, &scales, spacing), |ends| mesh::given(model, ends))?;
        let positions = space::with_checkpoints(model, &probes, &ends, degree);
        if request.distances.len() * (ends.len() * degree).max(positions.len()) > MAX_VALUES {
            return Err(Error::invalid(
                "distances",
                "the fields at all of them are too large to hold; ask for fewer",
            ));
        }
        let (mesh, finer) = (
            Sampled::new(request, &ends, degree, &positions)?,
            Sampled::new(request, &ends, degree + 2, &positions)?,
        );
        let grid = Grid::lay_out(context, request, &mesh.space)?;
        let (fields, better) =
            context.join(|| grid.march(context, &mesh.space, 1), || grid.march(context, &finer.space, 1))?;
        let in_space: Vec<f64> =
            mesh.differences(&fields, &finer, &better).iter().map(|error| 1.5 * error).collect();
        let excess = max_norm(in_space.iter().copied()) / (0.45 * request.tolerance);
        let affordable =
            attempt < MAX_MESHES && 8 * grid.steps() * mesh.space.elements.node_count() < MAX_WORK;
        if excess > 1.0 && request.spacing.is_none() && request.mesh.is_none() && affordable {
            // A second miss means that the field is not smooth, and converges at a lower order.
            let order = if attempt == 1 { degree + 1 } else { 2 };
            spacing = rounded(spacing / libm::pow(2.0 * excess, 1.0 / order as f64).clamp(1.4, 4.0));
            continue;
        }

        let (fields, in_steps, parts) = converge(context, request, &grid, &mesh, fields)?;
        let mut potential = model.potential_on(&mesh.space.points);
        let mut planes = Vec::new();
        for (i, (field, [reference, phase])) in fields.iter().zip(grid.carriers(&mesh.space)).enumerate() {
            let z = request.distances[i];
            let moments = mesh.space.moments(
                Field::Continuous(field),
                mesh.space.edges,
                potential.at(Point::within(z, [0.0, z])),
            );
            if !moments.probability().is_finite() {
                return Err(Error::invalid(
                    "index",
                    format!("the beam overflows before z = {z}; lower the gain, or shorten the run"),
                ));
            }
            planes.push(Plane {
                field: mesh.values(field)[..probes.len()].iter().map(|value| (value.re, value.im)).collect(),
                power: moments.probability(),
                center: moments.position,
                energy: moments.energy,
                error: (in_space[i] + in_steps[i] + request.input_error).min(1.0),
                reference,
                phase,
            });
        }
        return Ok(Response { degree, spacing, steps: parts * grid.steps(), probes: Array(probes), planes });
    }
    unreachable!("the last attempt returns")
}
