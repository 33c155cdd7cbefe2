//! What a result shows of one point of a sweep.

use std::f64::consts::PI;

use discretize::piecewise;
use job::{Array, Context, Result};
use linalg::{dot, extent, max_norm};

use crate::current::{self, change};
use crate::density::Quadrature;
use crate::request::Drive;
use crate::response::{LocalDensity, Point, ValleyPoint};
use crate::stage::Stage;
use crate::state::State;
use crate::subbands::Subbands;
use crate::system::System;
use crate::waves::{LANES, Reals, Solved};

/// Energies of a local density of states that the problem does not list.
const LOCAL_ENERGIES: usize = 200;
/// The most energies of a spectrum that the problem does not list.
const MAX_ENERGIES: usize = 2000;
const MAX_SUBBANDS: usize = 12;

/// `Σ A / 2π` over both contacts, integrated across each slice, at each energy.
fn local_density(
    context: &Context,
    system: &System,
    energies: &[f64],
    lengths: &[f64],
) -> Result<Vec<Vec<f64>>> {
    let batch = |energies: &[f64]| {
        let weights = Reals::splat(0.5 / PI);
        let totals = Solved::new(system, energies, 1e-12, [true; 2])?.density(
            system,
            [weights; 2],
            weights,
            &mut Vec::new(),
        );
        Ok((0..energies.len())
            .map(|lane| totals.iter().zip(lengths).map(|(total, length)| total.0[lane] / length).collect())
            .collect::<Vec<_>>())
    };
    Ok(context.map_items(energies.chunks(LANES).collect(), batch)?.concat())
}

/// Those that come below `top` somewhere, and at least one.
fn profiles(system: &System, subbands: &Subbands, top: f64) -> Vec<Array> {
    let levels = &subbands.levels[system.pencil.body.clone()];
    let count =
        levels.iter().map(Vec::len).fold(subbands.count_below(top).clamp(1, MAX_SUBBANDS), usize::min);
    (0..count).map(|mode| levels.iter().map(|levels| levels[mode]).collect()).collect()
}

/// The potential, the band edge and the density at the probes.
fn probe(stage: &Stage, potential: &[f64], density: Option<&[f64]>) -> [Array; 3] {
    let request = stage.setup.request;
    let values = request.probes[0].iter().zip(request.probes[1].iter()).map(|(x, z)| {
        let (place, grid) = ([*x, *z], &stage.grid);
        let [along, across] = [0, 1].map(|axis| grid.axes[axis].stencil(place[axis]));
        let points = [0, 1].map(|axis| piecewise::Point::within(place[axis], request.span(axis)));
        let edge = request.sample([&points[..1], &points[1..]], |part| Some(&part.band_edge))[0][0];
        let potential = grid.interpolate(potential, [&along, &across]);
        let electrons = density.filter(|_| request.conducts_at(points.map(|point| point.side)));
        [
            potential,
            potential + edge,
            electrons.map_or(0.0, |density| grid.interpolate(density, [&along, &across]).max(0.0)),
        ]
    });
    let values: Vec<[f64; 3]> = values.collect();
    [0, 1, 2].map(|which| values.iter().map(|value| value[which]).collect())
}

pub fn observe(context: &Context, stage: &Stage, drive: Drive, state: State) -> Result<Point> {
    let (setup, request, potential) = (stage.setup, stage.setup.request, &state.solution.potential);
    let filled = setup.fermi_level.is_some();
    let flows = stage.each_valley(context, potential, |valley, system, _| {
        let flow = (filled || request.energies.is_none())
            .then(|| stage.flow(context, valley, system, drive.bias, filled))
            .transpose()?;
        Ok((flow, system.bottom))
    })?;
    let energies = request.energies.as_ref().map_or_else(
        || {
            let mut sampled: Vec<f64> =
                flows.iter().flat_map(|flow| &flow.0).flat_map(|flow| &flow.energies).copied().collect();
            sampled.sort_by(f64::total_cmp);
            sampled.dedup();
            sampled.iter().step_by(sampled.len().div_ceil(MAX_ENERGIES).max(1)).copied().collect()
        },
        |listed| listed.to_vec(),
    );
    let bottom = extent(flows.iter().map(|flow| flow.1))[0];
    let top = extent(energies.iter().copied().chain(setup.fermi_level))[1].max(bottom + 0.05);
    let even =
        (0..LOCAL_ENERGIES).map(|i| bottom + (top - bottom) * (i as f64 + 0.5) / LOCAL_ENERGIES as f64);
    let local = request
        .local_density
        .as_ref()
        .map(|listed| if listed.is_empty() { even.collect() } else { listed.clone() });

    let [lengths, heights] = stage.grid.axes.each_ref().map(|axis| axis.weights());
    let (valleys, maps): (Vec<ValleyPoint>, Vec<_>) =
        (stage.each_valley(context, potential, |valley, system, subbands| {
            let transmission = match request.energies {
                Some(_) => Array(state.transmissions[valley].clone()),
                None => {
                    current::transmissions(context, system, &energies)?.iter().map(|value| value[0]).collect()
                }
            };
            let current =
                flows[valley].0.as_ref().filter(|_| filled).map(|flow| flow.conductance * drive.bias);
            let map = local_density(context, system, local.as_deref().unwrap_or_default(), &lengths)?;
            Ok((ValleyPoint { current, transmission, subbands: profiles(system, &subbands, top) }, map))
        }))?
        .into_iter()
        .unzip();

    let flows: Vec<_> = flows.iter().flat_map(|flow| &flow.0).collect();
    let sections: Option<Vec<f64>> = filled.then(|| {
        (0..lengths.len() - 1).map(|gap| flows.iter().map(|flow| flow.sections[gap]).sum()).collect()
    });
    let conductance: f64 = flows.iter().map(|flow| flow.conductance).sum();
    let leak = max_norm(sections.iter().flatten().map(|section| change(*section, conductance)));
    let spectral_current = |(i, energy): (usize, &f64)| {
        let parts = valleys.iter().enumerate().filter_map(|(index, valley)| {
            Some(setup.supply(index, drive.bias)?.window(*energy) * valley.transmission[i])
        });
        parts.sum::<f64>() * drive.bias / (2.0 * PI)
    };
    // The contour's error is absolute, and would hide a depleted channel.
    let quadrature = Quadrature { accuracy: stage.quadrature.accuracy.min(1e-7), ..stage.quadrature };
    let density =
        filled.then(|| stage.density(context, drive.bias, potential, quadrature, 0.0)).transpose()?;
    let [potential, band_edge, probed] = probe(stage, potential, density.as_deref());
    let summed = |row: usize| {
        (0..lengths.len())
            .map(|i| {
                maps.iter().zip(&request.valleys).map(|(map, valley)| valley.degeneracy * map[row][i]).sum()
            })
            .collect()
    };
    Ok(Point {
        settled: state.solution.converged,
        iterations: state.solution.iterations,
        error: state.error.max(leak),
        current_spectrum: filled.then(|| energies.iter().enumerate().map(spectral_current).collect()),
        sections: sections.map(|sections| sections.iter().map(|section| section * drive.bias).collect()),
        sheet_density: density
            .as_ref()
            .map(|density| density.chunks_exact(heights.len()).map(|slice| dot(slice, &heights)).collect()),
        local_density: local
            .map(|energy| LocalDensity { values: (0..energy.len()).map(summed).collect(), energy }),
        density: filled.then_some(probed),
        energies: Array(energies),
        valleys,
        potential,
        band_edge,
    })
}
