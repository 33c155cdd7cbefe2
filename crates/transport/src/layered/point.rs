//! The reported result at one bias.

use job::{Array, Context, Result, Warning};
use linalg::max_norm;

use super::estimate::Comparison;
use super::response::{Point, Resonance};
use super::spectrum;
use crate::energy::levels::Level;
use crate::energy::resonances;

/// The error of a result that has no correct digit, or is not a number.
const NO_DIGITS: f64 = 1.0;

fn warnings(comparison: &Comparison) -> Vec<Warning> {
    let Comparison { request, reported, .. } = comparison;
    let mut warnings = Vec::new();
    if reported.strain > 1.0 {
        let message = format!(
            "The grid cannot carry the energies in play: the shortest wavelength needs a grid {:.1} times finer. \
             Raise method.intervals, or leave out method.",
            reported.strain
        );
        warnings.push(Warning { code: "coarse-grid", message });
    }
    if reported.filled.crowded {
        let message =
            "The device confines too many states to list, so resonances and bound states are left out."
                .into();
        warnings.push(Warning { code: "states-omitted", message });
    }
    let blur = comparison.energy_noise() / request.tolerance;
    let sampled = |energy: f64| {
        request.energies.as_ref().is_none_or(|listed| listed.iter().any(|e| (e - energy).abs() < 2.0 * blur))
    };
    let blurred = |level: &&Level| level.width() < blur && sampled(level.energy);
    if let Some(level) = spectrum::open_levels(reported).find(blurred) {
        let message = format!(
            "The resonance at {:.6} eV is only {:.1e} eV wide. Its charge and current are included, but rounding \
             blurs its position, so the transmission on its peak is known only as a line shape.",
            level.energy,
            level.width()
        );
        warnings.push(Warning { code: "sharp-resonance", message });
    }
    let flowing = reported.filled.occupation.as_ref().map_or(request.energies.is_none(), |occupation| {
        occupation.doubtful_current > request.tolerance * occupation.current.abs()
    });
    if let Some(level) = spectrum::open_levels(reported).find(|level| flowing && level.count > 1) {
        let message = format!(
            "{} resonances at {:.6} eV are too close to tell apart, so the current through them is uncertain. \
             Thin the barriers between the wells.",
            level.count, level.energy
        );
        warnings.push(Warning { code: "degenerate-resonances", message });
    }
    warnings
}

/// All resonances by rising energy, and the largest error of these and of the bound states.
fn resonances(context: &Context, comparison: &Comparison) -> Result<(Vec<Resonance>, f64)> {
    let filled = &comparison.reported.filled;
    if filled.crowded {
        return Ok((Vec::new(), 0.0));
    }
    let poles = resonances::find(context, filled.system.as_ref(), &filled.survey, &filled.levels)?;
    let mut resonances = context.map(poles.len(), |index| Ok(comparison.resonance(&poles[index])))?;
    let mut error = max_norm(resonances.iter().map(|resonance| resonance.error));
    for level in &filled.levels {
        let estimate = comparison.level(level);
        error = max_norm([error, estimate.error]);
        resonances.extend(std::iter::repeat_n(
            estimate,
            if comparison.reported.is_bound(level) { 0 } else { level.count },
        ));
    }
    resonances.sort_by(|a, b| a.energy.total_cmp(&b.energy));
    Ok((resonances, error))
}

pub fn report(context: &Context, comparison: &Comparison) -> Result<Point> {
    let Comparison { request, reported, check, .. } = comparison;
    let at_given =
        |energies: &Array| spectrum::transmission(context, reported.filled.system.as_ref(), energies);
    let ((resonances, resonance_error), given) = context
        .join(|| resonances(context, comparison), || request.energies.as_ref().map(at_given).transpose())?;
    let (chosen, transmission) = match given {
        Some(transmission) => (None, transmission),
        None => spectrum::adaptive(context, reported, &resonances)
            .map(|found| (Some(Array(found.energies)), found.transmission))?,
    };

    let energies = chosen.as_deref().or(request.energies.as_deref()).unwrap_or_default();
    let errors = [
        4.0 * f64::EPSILON,
        resonance_error,
        comparison.profile_error(),
        comparison.spectrum_error(context, energies, &transmission, &resonances)?,
        comparison.state_error(context, request.scattering_states.as_deref().unwrap_or_default())?,
    ];
    let peaks: Vec<f64> = resonances.iter().map(|resonance| resonance.energy).collect();
    let finite = transmission.iter().all(|value| value.is_finite());
    // A grid cuts short an adaptive spectrum that it cannot carry, and that leaves nothing to compare.
    let carried = check.strain <= 1.0 && (reported.strain <= 1.0 || chosen.is_none());
    let error = max_norm(errors);

    Ok(Point {
        settled: reported.solution.converged && check.solution.converged,
        error: if finite && error < NO_DIGITS && carried { error } else { NO_DIGITS },
        iterations: reported.solution.iterations.max(check.solution.iterations) as u32,
        jumps: reported.solution.jumps as u32,
        current: reported.current(),
        energies: chosen,
        transmission: Array(transmission),
        band_edge: request
            .probes
            .iter()
            .zip(&reported.potential)
            .map(|(x, v)| request.band_edge.at(*x) + v)
            .collect(),
        density: reported
            .density()
            .map(|density| density.iter().map(|value| if *value < 0.0 { 0.0 } else { *value }).collect()),
        resonances,
        bound_states: reported.bound_states(),
        local_density: request
            .local_density
            .as_ref()
            .map(|energies| reported.local_density(context, energies, &peaks))
            .transpose()?,
        scattering_states: request
            .scattering_states
            .as_ref()
            .map(|energies| reported.scattering_states(context, energies))
            .transpose()?,
        warnings: warnings(comparison),
    })
}
