//! The cells of a recipe, and its system.

use exterior::rational::Rational;
use job::{Context, Result};
use linalg::complex::{Complex, I};

use super::design::layer_cells;
use super::{Exterior, Settled, chebyshev_cell, convolution, tail};
use crate::line::assembly::{Assembly, Rate};
use crate::line::grid::{self, Grid};
use crate::line::interior::Interior;
use crate::line::pencil::Pencil;
use crate::line::scheme::Scheme;
use crate::mesh;
use crate::model::Model;
use crate::packet::request::Request;
use crate::scales::Scales;

fn open_sides(model: &Model) -> impl Iterator<Item = usize> {
    (0..2).filter(|side| !model.walls[*side])
}

/// A boundary stands on the window's edge, unless it is exact and can lie beyond the initial state.
pub fn grid(
    model: &Model,
    scales: &Scales,
    scheme: Scheme,
    spacing: f64,
    exterior: &Exterior,
) -> Result<Grid> {
    let all =
        if scheme.is_grid() { mesh::uniform(model, spacing)? } else { mesh::graded(model, scales, spacing)? };
    let mut ends = match exterior {
        Exterior::Exact => all,
        Exterior::Wall { thickness } => {
            mesh::within(&all, [model.window[0] - thickness, model.window[1] + thickness])
        }
        _ => mesh::within(&all, model.window),
    };
    for side in open_sides(model) {
        let last = ends.len() - 1;
        let (end, outer) = (
            ends[side * last],
            if scheme.is_grid() { spacing } else { (ends[side * last] - ends[1 + side * (last - 2)]).abs() },
        );
        let (count, length) = match exterior {
            Exterior::Exact | Exterior::Truncated { .. } => (1, outer),
            Exterior::Wall { thickness } => {
                (((thickness - (end - model.window[side]).abs()) / outer - 1e-6).ceil() as usize, outer)
            }
            Exterior::Layer { layer, .. } => layer_cells(scheme, spacing, layer.thickness),
            _ => (0, outer),
        };
        if !grid::fits(scheme, count as f64) {
            return Err(grid::too_many_cells(count as f64));
        }
        let added = (1..=count).map(|i| end + [-length, length][side] * i as f64);
        ends = if side == 0 {
            added.rev().chain(ends).collect()
        } else {
            ends.into_iter().chain(added).collect()
        };
    }
    Grid::new(scheme, ends, model.window)
}

pub fn unknowns(model: &Model, grid: &Grid, exterior: &Exterior) -> usize {
    let added = |side: usize| match exterior {
        Exterior::Quadrature => 1,
        Exterior::Product { wavenumbers } => (wavenumbers[side].len() - 1) / 2,
        Exterior::Rational { symbol } => symbol.terms.len(),
        Exterior::Pade { degree, .. } => *degree,
        Exterior::Tail { cells, .. } => cells + 1,
        Exterior::Pole { pole } => pole.modes,
        _ => 0,
    };
    grid.unknowns() + open_sides(model).map(added).sum::<usize>()
}

/// The interior's entries alone.
pub fn interior(model: &Model, grid: &Grid, exterior: &Exterior) -> Assembly {
    let layer = if let Exterior::Layer { layer, .. } = exterior { Some(*layer) } else { None };
    let mirrors = model.walls.map(|wall| wall || matches!(exterior, Exterior::Wall { .. }));
    let mut assembly = Assembly::new(grid, Rate::SCHRODINGER, [0, 1].map(|side| model.lead(side)));
    Interior { grid, medium: &|point| model.scalars(point), layer, mirrors }.add_to(&mut assembly);
    assembly
}

/// `∂ₙψ = iR(z)ψ` in the end row, where `Nz = i∂ₜ - V`. Each term has an unknown `φ = ψ/(z + d)`.
fn attach_rational(symbol: &Rational, assembly: &mut Assembly, side: usize, stiffness: f64) {
    let unknowns = assembly.extend(side, symbol.terms.len());
    let (end, factor) = (unknowns[0], -I * stiffness);
    assembly.add(0, end, end, factor * symbol.constant);
    assembly.add_mass(side, end, end, I * symbol.slope);
    for ([a, d], own) in symbol.terms.iter().zip(&unknowns[1..]) {
        assembly.add(0, end, end, factor * a);
        assembly.add(0, end, *own, -factor * a * d);
        assembly.add(0, *own, end, stiffness);
        assembly.add(0, *own, *own, -stiffness * d);
        assembly.add_mass(side, *own, *own, 1.0);
    }
}

/// The system and its initial state.
pub fn system(
    context: &Context,
    request: &Request,
    grid: &Grid,
    settled: &Settled,
) -> Result<(Pencil, Vec<Complex>)> {
    let (model, exterior) = (&request.model, &settled.exterior);
    let mut assembly = interior(model, grid, exterior);
    let mut values = grid.interpolate(|point| model.initial_at(point, 0));
    let (peak, mut outside) = (linalg::max_norm(values.iter().map(|value| value.l1_norm())), Vec::new());
    let mut kernels = convolution::Kernels::new(context, request, grid, settled);
    for side in 0..2 {
        let (stiffness, [end, inner]) =
            (model.scalars(model.lead(side))[0], [0, 1].map(|i| assembly.node(side, i)));
        match exterior {
            _ if model.walls[side] => assembly.fix(end),
            Exterior::Wall { .. } | Exterior::Layer { .. } => assembly.fix(end),
            Exterior::Product { wavenumbers } => {
                attach_rational(&Rational::product(&wavenumbers[side]), &mut assembly, side, stiffness)
            }
            Exterior::Rational { symbol } => attach_rational(symbol, &mut assembly, side, stiffness),
            Exterior::Pole { pole } => pole.attach(&mut assembly, side, [stiffness, 0.0]),
            Exterior::Pade { order, degree, wavenumbers } => {
                let course = request.recipe.as_ref().and_then(|recipe| recipe.course.clone());
                let cell = chebyshev_cell::Cell { degree: *degree, length: settled.spacing, stiffness };
                let slope = cell.attach(&mut assembly, side, *order, (wavenumbers[side][0], course));
                outside.push((slope, values[end as usize] - values[inner as usize]));
            }
            Exterior::Tail { cells, spacing, adaptive, wavenumbers } => {
                let tail = tail::Tail {
                    cells: *cells,
                    spacing: *spacing,
                    stiffness,
                    faint: adaptive.then_some(1e-8 * peak),
                };
                let unknowns = tail.attach(&mut assembly, side, &wavenumbers[side]);
                outside.extend(unknowns.into_iter().map(|unknown| (unknown, values[end as usize])));
            }
            _ => {
                kernels.attach(&mut assembly, side)?;
                if matches!(exterior, Exterior::Truncated { .. }) {
                    values[end as usize] = Complex::ZERO;
                }
            }
        }
    }
    let pencil = assembly.finish();
    let mut state = pencil.embed(&values);
    outside
        .into_iter()
        .for_each(|(unknown, value)| state[pencil.origin.wrapping_add_signed(unknown)] = value);
    Ok((pencil, state))
}
