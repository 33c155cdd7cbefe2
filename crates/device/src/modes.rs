//! How many modes a valley needs. They are added until the transmission and the density stop changing at sample energies.

use job::{Context, Result};
use linalg::max_norm;

use crate::current::change;
use crate::density::padded;
use crate::request::Drive;
use crate::stage::Stage;
use crate::subbands::Subbands;
use crate::system::System;
use crate::waves::{LANES, Solved};

/// The share of the tolerance that leaving out modes may take.
const SHARE: f64 = 0.25;
/// The most listed energies that are tried.
const MAX_LISTED: usize = 1024;

/// Results that should not depend on the modes: each group is compared as a whole.
fn signature(
    stage: &Stage,
    system: &System,
    carried: &[[f64; 2]],
    listed: &[f64],
    filled: &[[f64; 2]],
) -> Result<Vec<Vec<f64>>> {
    let solve = |energies: &[f64], sides: [bool; 2]| Solved::new(system, energies, 0.0, sides);
    let column =
        |nodes: &[[f64; 2]], which: usize| nodes.iter().map(|node| node[which]).collect::<Vec<f64>>();
    let mut groups = vec![
        (solve(&column(carried, 0), [false, true])?.transmission(system, 1) * padded(&column(carried, 1)))
            .0
            .to_vec(),
    ];
    for energies in listed.chunks(LANES) {
        groups.extend(solve(energies, [false, true])?.transmission(system, 1).0.map(|value| vec![value]));
    }
    if stage.setup.request.drop.is_none() {
        let weights = padded(&column(filled, 1));
        let totals =
            solve(&column(filled, 0), [true; 2])?.density(system, [weights; 2], weights, &mut Vec::new());
        groups.push(totals.iter().map(|total| total.sum()).collect());
    }
    Ok(groups)
}

fn difference(first: &[Vec<f64>], second: &[Vec<f64>]) -> f64 {
    max_norm(first.iter().zip(second).map(|(a, b)| {
        let size: f64 = b.iter().map(|value| value.abs()).sum();
        change(size, size + a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>())
    }))
}

/// Two more at least, since a symmetric device couples only every other mode.
fn next(modes: usize) -> usize {
    modes + 2.max(modes / 2)
}

/// The number of modes, which may be given, and the relative error that it leaves. The search starts from the stage's.
fn choose(
    context: &Context,
    stage: &Stage,
    valley: usize,
    bias: f64,
    potential: &[f64],
    given: Option<usize>,
) -> Result<(usize, f64)> {
    let (request, pencil) = (stage.setup.request, &stage.pencils[valley]);
    let all = pencil.widest();
    let subbands = Subbands::new(context, pencil, potential, all)?;
    let (supply, single) = (stage.setup.supply(valley, bias), System::new(context, pencil, &subbands, 1)?);
    let edges = single.outlets.each_ref().map(|outlet| outlet.thresholds[0]);
    let spread = |from: f64, to: f64| -> Vec<[f64; 2]> {
        let energies = (0..LANES).map(|lane| from + (to - from) * (lane as f64 + 0.47) / LANES as f64);
        energies
            .map(|energy| [energy, supply.map_or(1.0, |supply| supply.at(supply.fuller(), energy))])
            .collect()
    };
    let (opening, thermal) = (edges[0].max(edges[1]), request.thermal_energy.max(1e-3));
    let level =
        supply.map_or(stage.setup.scales.top, |supply| supply.fermi_levels()[supply.fuller()]).max(opening);
    let climb = single.summit.min(level + 40.0 * thermal);
    let top = level.max(climb) + 4.0 * thermal;
    let carried = spread(opening.max(climb.min(level) - 2.0 * thermal), top);
    let filled = spread(opening, level + 4.0 * thermal);
    let listed: Vec<f64> = request
        .energies
        .iter()
        .flat_map(|energies| energies.iter().rev().step_by(energies.len().div_ceil(MAX_LISTED)))
        .copied()
        .collect();
    let system = |modes: usize| System::new(context, pencil, &subbands, modes);
    let measure = |modes: usize| signature(stage, &system(modes)?, &carried, &listed, &filled);
    // Modes couple densely, so real space is the cheaper well before they are all there.
    let real = system(0)?.work();
    let is_most = |modes: usize| system(modes).map(|system| modes >= all || 2.0 * system.work() > real);

    let highest = request.energies.iter().flat_map(|energies| energies.iter()).copied().fold(top, f64::max);
    let mut modes = subbands.count_below(highest).max(stage.modes[valley]).clamp(1, all);
    if given.is_none_or(|given| given >= all) && (given.is_some() || is_most(modes)?) {
        return Ok((all, 0.0));
    }
    let (mut found, mut error) = (measure(modes)?, 0.0);
    while modes < all {
        context.check()?;
        if given.is_none() && is_most(modes)? {
            return Ok((all, 0.0));
        }
        let more = measure(next(modes))?;
        error = 2.0 * difference(&found, &more);
        if error <= SHARE * request.tolerance {
            found = more;
            break;
        }
        (modes, found, error) = (next(modes).min(all), more, 0.0);
    }
    match given {
        Some(given) if given < modes => Ok((given, error + difference(&measure(given)?, &found))),
        Some(given) => Ok((given.min(all), error)),
        None => Ok((modes, error)),
    }
}

/// Sets the stage's modes from potentials at a few points, and returns the error that they leave.
pub fn count(
    context: &Context,
    stage: &mut Stage,
    trials: &[(Drive, Vec<f64>)],
    pinned: bool,
) -> Result<f64> {
    let method = &stage.setup.request.method;
    if method.real_space {
        return Ok(0.0);
    }
    let valleys = stage.pencils.len();
    let found = context.map(valleys * trials.len(), |task| {
        let (valley, (drive, potential)) = (task / trials.len(), &trials[task % trials.len()]);
        choose(
            context,
            stage,
            valley,
            drive.bias,
            potential,
            method.modes.as_ref().filter(|_| pinned).map(|modes| modes[valley]),
        )
    })?;
    stage.modes = found
        .chunks(trials.len())
        .map(|valley| valley.iter().map(|trial| trial.0).max().unwrap_or(1))
        .collect();
    // A point that needs fewer modes than it gets has less error than the others.
    let binding = |task: usize| found[task].0 == stage.modes[task / trials.len()];
    Ok(max_norm((0..found.len()).filter(|task| binding(*task)).map(|task| found[task].1)))
}
