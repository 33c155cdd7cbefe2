//! The first mesh, from shapes or from a file.

use std::f64::consts::TAU;

use job::{Context, Error, Result};
use linalg::complex;
use linalg::max_norm;
use mesh::{Drawing, Mesh, Outline, Sizing, Table, Vector};

use super::domain::{bounds, clipped};
use crate::material::Medium;
use crate::setup::{Figure, Setup, Shape};

/// The bytes that a cell of a typical order needs.
const CELL_BYTES: f64 = 1e5;

/// Points spread over the part of the domain that each varying medium fills.
fn survey(
    setup: &Setup,
    domain: &Outline,
    outlines: &[(Outline, usize)],
    background: usize,
) -> Vec<Vec<Vector>> {
    let (mut points, whole) = (vec![Vec::new(); setup.regions.len()], bounds(&domain.samples()));
    let all =
        [(domain, background)].into_iter().chain(outlines.iter().map(|(outline, region)| (outline, *region)));
    let varies = |region: usize| setup.regions[region].medium().is_some_and(|medium| !medium.is_constant());
    for (number, (outline, region)) in all.enumerate().filter(|(_, (_, region))| varies(*region)) {
        let [low, high] = bounds(&outline.samples());
        let low = Vector::new(low.x.max(whole[0].x), low.y.max(whole[0].y));
        let size = Vector::new(high.x.min(whole[1].x), high.y.min(whole[1].y)) - low;
        let spread = (0..289).map(|n| {
            low + Vector::new(size.x * (f64::from(n % 17) + 0.43), size.y * (f64::from(n / 17) + 0.57)) / 17.0
        });
        let is_seen = |point: &Vector| {
            outline.contains(*point) && !outlines[number..].iter().any(|(later, _)| later.contains(*point))
        };
        points[region].extend(spread.filter(is_seen));
    }
    points
}

fn sizing(medium: &Medium, points: &[Vector], Sketch { wavenumber, cell, .. }: &Sketch) -> Result<Sizing> {
    let values = medium.at(if medium.is_constant() { &[Vector { x: 0.0, y: 0.0 }] } else { points })?;
    let wave = cell * TAU / (wavenumber * max_norm(values.iter().map(|c| complex::abs(c.index()))));
    if medium.is_constant() {
        // A wave that is damped within a wavelength lives in a skin.
        let index = values[0].index();
        return Ok(Sizing {
            inside: if index.im > 0.5 * index.re { f64::INFINITY } else { wave },
            border: wave,
        });
    }
    let [low, high] = bounds(points);
    let size = if points.len() > 1 { wave.min(0.25 * (high - low).length()) } else { wave };
    Ok(Sizing { inside: size, border: size })
}

pub struct Sketch<'a> {
    pub shapes: &'a [Shape],
    pub background: usize,
    pub domain: &'a Outline,
    pub points: &'a [Vector],
    pub wavenumber: f64,
    /// The side of a cell, in wavelengths.
    pub cell: f64,
}

pub fn draw(context: &Context, setup: &Setup, spacing: Option<f64>, sketch: &Sketch) -> Result<Mesh> {
    let Sketch { shapes, background, domain, points, .. } = *sketch;
    for shape in shapes {
        let Figure::Bounded(outline) = &shape.figure else { continue };
        if setup.method.domain.is_some() && !outline.samples().iter().all(|point| domain.contains(*point)) {
            return Err(Error::invalid(
                &shape.name,
                "is not inside method.domain; enlarge the domain, or leave it out",
            ));
        }
    }
    let [low, high] = bounds(&domain.samples());
    let outlines: Vec<(Outline, usize)> = shapes
        .iter()
        .map(|shape| (clipped(&shape.figure, (low + high) * 0.5, (high - low).length()), shape.region))
        .collect();
    let spread = survey(setup, domain, &outlines, background);
    let size = |(region, points): (&crate::material::Region, &Vec<Vector>)| match (region.medium(), spacing) {
        (None, _) => Ok(None),
        (Some(_), Some(spacing)) => Ok(Some(Sizing { inside: spacing, border: spacing })),
        (Some(medium), None) => sizing(medium, points, sketch).map(Some),
    };
    let regions: Vec<Option<Sizing>> = setup.regions.iter().zip(&spread).map(size).collect::<Result<_>>()?;
    let max_cells =
        (context.memory / CELL_BYTES * if spacing.is_some() { 10.0 } else { 1.0 }).min(2e6) as usize;
    let mesh = mesh::triangulate(
        context,
        &Drawing { domain, shapes: &outlines, background, regions: &regions, points, max_cells },
    )?;
    if mesh.cells.is_empty() {
        return Err(Error::invalid(
            "shapes",
            "walls cover everything; add a shape with a material after them",
        ));
    }
    Ok(mesh)
}

/// Gives the inner boundaries that have no wall that of the `holes`.
pub fn import(table: &Table, holes: Option<usize>) -> Result<Mesh> {
    let mut mesh = Mesh::assemble(table)?;
    for circuit in super::rim::circuits(&mesh) {
        let start = mesh.along(circuit[0], 0.0).0;
        let swept = |edge: &usize| {
            [0.0, 0.5].map(|t| (mesh.along(*edge, t).0 - start).cross(mesh.along(*edge, t + 0.5).0 - start))
        };
        let is_hole = circuit.iter().flat_map(swept).sum::<f64>() <= 0.0;
        for edge in circuit.iter().filter(|_| is_hole) {
            let Vector { x, y } = mesh.along(*edge, 0.5).0;
            let fault = format!(
                "the hole whose edge passes x = {x:.6}, y = {y:.6} has no wall; give one to its curve in groups, or to all \
                 such holes with holes: {{ wall: dirichlet }}"
            );
            mesh.edges[*edge].beyond =
                Some(mesh.edges[*edge].beyond.or(holes).ok_or_else(|| Error::invalid("mesh", fault))?);
        }
    }
    Ok(mesh)
}
