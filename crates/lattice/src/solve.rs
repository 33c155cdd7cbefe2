use std::sync::atomic::{AtomicUsize, Ordering};

use job::{Array, Context, Result};

use crate::bound::closed_levels;
use crate::request::{Request, Solver};
use crate::response::{Point, Response};
use crate::scattering::Scatterer;

/// With many energies each gets a thread, if there is memory for that; with few, they share them.
fn sweep(context: &Context, scatterer: &Scatterer, request: &Request, share: f64) -> Result<Vec<Point>> {
    let (Request { energies, outputs, .. }, done) = (request, AtomicUsize::new(0));
    if energies.is_empty() {
        return Ok(Vec::new());
    }
    let memory = scatterer.memory(
        context,
        outputs.wave_functions || outputs.local_density_of_states || outputs.bond_currents,
    )?;
    context.reserve(memory)?;
    let apart = energies.len() >= context.threads && 2.0 * memory * (context.threads as f64) < context.memory;
    context.parallel_if(apart).map(energies.len(), |index| {
        let point =
            scatterer.point(&context.parallel_if(!apart), energies[index], *outputs, request.tolerance)?;
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        if done.is_multiple_of(energies.len().div_ceil(200)) {
            context.report(share * done as f64 / energies.len() as f64, "scattering");
        }
        Ok(point)
    })
}

pub fn solve(context: &Context, request: &Request) -> Result<Response> {
    let scatterer = Scatterer::new(context, request)?;
    let (system, reservoirs, tolerance) = (&scatterer.system, request.reservoirs.as_ref(), request.tolerance);
    let counts = reservoirs.is_some() || request.bound_states.is_some();
    if counts || (scatterer.solver == Solver::Sparse && !request.energies.is_empty()) {
        scatterer.analysis(context)?;
    }
    let points = sweep(context, &scatterer, request, if counts { 0.3 } else { 0.99 })?;
    let stage = |fraction: f64, name: &str| context.report(fraction, name);
    let transport = reservoirs.filter(|_| !system.leads.is_empty()).inspect(|_| stage(0.3, "currents"));
    let transport =
        transport.map(|reservoirs| scatterer.transport(context, reservoirs, tolerance)).transpose()?;
    let density = reservoirs.filter(|reservoirs| reservoirs.density).inspect(|_| stage(0.55, "density"));
    let density = density.map(|reservoirs| scatterer.density(context, reservoirs, tolerance)).transpose()?;
    let progress = |done: f64| stage(0.55 + 0.25 * done, "drive");
    let ac = request.drive.as_ref().zip(reservoirs);
    let ac = ac.map(|driving| crate::ac::sweep(context, &scatterer, driving, tolerance, progress));
    let ac = ac.transpose()?;
    let bound_states = request
        .bound_states
        .inspect(|_| stage(0.8, "bound states"))
        .map(|window| scatterer.bound_states(context, window));
    let lead_bands = system.leads.iter().map(|lead| {
        let way = if lead.reversed { -1.0 } else { 1.0 };
        context.map(request.lead_wavenumbers.len(), |i| {
            Ok(Array(system.models[lead.model].bands(way * request.lead_wavenumbers[i])))
        })
    });
    Ok(Response {
        solver: scatterer.solver,
        points,
        transport,
        density,
        ac,
        bound_states: bound_states.transpose()?,
        levels: request.levels.map(|wanted| closed_levels(context, request, wanted)).transpose()?,
        lead_bands: lead_bands.collect::<Result<_>>()?,
        bands: request.crystal.as_ref().map_or(Ok(Vec::new()), |crystal| crystal.bands(context))?,
    })
}
