//! Solves the whole sweep on finer and finer grids, until two in a row agree. Their difference is the error of the second.

use std::sync::atomic::{AtomicUsize, Ordering};

use job::{Context, Result, Warning};
use linalg::{add_scaled, max_norm};
use transport::consistency::iteration::{Solution, distance};

use crate::current::{self, change};
use crate::electrostatics::Electrostatics;
use crate::request::{Drive, Method, Request, Size};
use crate::response::Response;
use crate::stage::{Setup, Stage};
use crate::waves::LANES;
use crate::{modes, observation};

const MAX_DEGREE: usize = 12;
/// Multiplications of batches for one point, a few minutes' work, beyond which no grid is tried.
const MAX_WORK: f64 = 4e10;
/// The points of a sweep at which the modes are counted.
const TRIALS: usize = 4;

/// A point of the sweep on one grid.
pub struct State {
    pub solution: Solution,
    conductance: f64,
    /// At the listed energies, by valley.
    pub transmissions: Vec<Vec<f64>>,
    /// Relative. At first that of the quadrature and the modes; the grid's is added once it is known.
    pub error: f64,
    work: f64,
}

struct Rung<'a> {
    stage: Stage<'a>,
    states: Vec<State>,
}

fn measure(context: &Context, stage: &Stage, drive: Drive, solution: Solution, error: f64) -> Result<State> {
    let energies: &[f64] = stage.setup.request.energies.as_deref().unwrap_or_default();
    // Listed energies alone need no integral.
    let integrated = energies.is_empty() || stage.setup.fermi_level.is_some();
    let valleys = stage.each_valley(context, &solution.potential, |valley, system, _| {
        let flow = integrated.then(|| stage.flow(context, valley, system, drive.bias, false)).transpose()?;
        Ok((
            flow.map_or([0.0; 2], |flow| [flow.conductance, flow.doubt]),
            current::transmissions(context, system, energies)?,
            system.work(),
        ))
    })?;
    let [conductance, doubt] = [0, 1].map(|which| valleys.iter().map(|valley| valley.0[which]).sum::<f64>());
    let mismatch = max_norm(valleys.iter().flat_map(|valley| valley.1.iter().map(|value| value[1])));
    Ok(State {
        solution,
        conductance,
        error: error + mismatch + change(conductance, conductance + doubt),
        work: valleys.iter().map(|valley| valley.2).sum(),
        transmissions: valleys.iter().map(|valley| valley.1.iter().map(|value| value[0]).collect()).collect(),
    })
}

fn prescribed(stage: &Stage, drive: Drive) -> Option<Vec<f64>> {
    let (drop, height) = (stage.setup.request.drop.as_ref()?, stage.grid.axes[1].node_count());
    let along = &stage.grid.axes[0];
    // A node on a jump takes the mean of its two sides.
    let mut values = vec![0.0; along.node_count()];
    along
        .node_indices()
        .zip(along.all_points(&along.nodes))
        .for_each(|(node, (point, weight))| values[node] += weight * drop.at_point(point));
    Some(
        values
            .iter()
            .zip(along.weights())
            .flat_map(|(value, weight)| std::iter::repeat_n(-drive.bias * value / weight, height))
            .collect(),
    )
}

/// Sets the stage's modes from potentials at a few points, and returns the error that they leave.
fn count_modes(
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
        modes::choose(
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

/// The points with the least and the greatest of each voltage.
fn extremes(drives: &[Drive]) -> Vec<usize> {
    let extreme = |[a, b]: [f64; 2]| {
        (0..drives.len()).max_by(|i, j| {
            (a * drives[*i].bias + b * drives[*i].gate)
                .total_cmp(&(a * drives[*j].bias + b * drives[*j].gate))
        })
    };
    let mut found: Vec<usize> =
        <[[f64; 2]; TRIALS]>::into_iter([[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]])
            .filter_map(extreme)
            .collect();
    found.sort_unstable();
    found.dedup();
    found
}

/// The first grid visits the points in order. Each starts from the nearest solution so far, moved as the semiclassical one moves.
fn walk(
    context: &Context,
    field: &Electrostatics,
    drives: &[Drive],
    done: &(dyn Fn() + Sync),
) -> Result<Vec<Solution>> {
    let guesses = context.map(drives.len(), |index| field.semiclassical(context, drives[index]))?;
    let mut solutions: Vec<Solution> = Vec::new();
    for (drive, guess) in drives.iter().zip(&guesses) {
        let gap = |index: &usize| drives[*index].distance(*drive);
        let nearest = (0..solutions.len())
            .rev()
            .filter(|index| solutions[*index].converged)
            .min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let mut start = guess.clone();
        if let Some(index) = nearest {
            add_scaled(&mut start, 1.0, &solutions[index].potential);
            add_scaled(&mut start, -1.0, &guesses[index]);
        }
        let known = nearest.map(|index| (drives[index], &solutions[index].potential[..]));
        solutions.push(field.settle(context, *drive, &start, known)?);
        done();
    }
    Ok(solutions)
}

impl<'a> Rung<'a> {
    fn new(
        context: &Context,
        setup: &'a Setup,
        size: Size,
        below: Option<&Rung>,
        pinned: bool,
        progress: [f64; 2],
    ) -> Result<Self> {
        let (mut stage, drives) = (Stage::new(context, setup, size)?, &setup.request.drives);
        let lifted = |stage: &Stage, index: usize| {
            prescribed(stage, drives[index]).or_else(|| {
                below.map(|below| {
                    below.stage.grid.transfer(&below.states[index].solution.potential, &stage.grid)
                })
            })
        };
        let trials = context.map_items(extremes(drives), |index| match lifted(&stage, index) {
            Some(potential) => Ok((drives[index], potential)),
            None => Ok((
                drives[index],
                Electrostatics::new(context, &stage)?.semiclassical(context, drives[index])?,
            )),
        })?;
        if let Some(below) = below.filter(|_| !setup.request.method.real_space) {
            // A finer grid seldom needs far fewer.
            stage.modes = below.stage.modes.iter().map(|modes| modes / 2).collect();
        }
        let truncation = count_modes(context, &mut stage, &trials, pinned)?;

        let finished = AtomicUsize::new(0);
        let done = || {
            let share = (finished.fetch_add(1, Ordering::Relaxed) + 1) as f64 / drives.len() as f64;
            context.report(
                progress[0] + share * (progress[1] - progress[0]),
                if below.is_some() { "refining the grid" } else { "solving" },
            );
        };
        let field = setup.request.drop.is_none().then(|| Electrostatics::new(context, &stage)).transpose()?;
        let solutions = match &field {
            Some(field) if below.is_none() => {
                walk(context, field, drives, &done)?.into_iter().map(Some).collect()
            }
            _ => vec![None; drives.len()],
        };
        let states =
            context.map_items(solutions.into_iter().enumerate().collect(), |(index, solution)| {
                if let Some(solution) = solution {
                    return measure(context, &stage, drives[index], solution, truncation);
                }
                let potential = lifted(&stage, index).unwrap_or_default();
                let mut solution = match &field {
                    Some(field) => field.settle(context, drives[index], &potential, None)?,
                    None => Solution { potential, residual: 0.0, iterations: 0, converged: true, jumps: 0 },
                };
                solution.iterations += below.map_or(0, |below| below.states[index].solution.iterations);
                measure(context, &stage, drives[index], solution, truncation).inspect(|_| done())
            })?;
        drop(field);
        Ok(Self { stage, states })
    }

    /// Adds each point's difference from the rung below to its error. Potentials are compared where there are electrons.
    fn compare(&mut self, below: &Rung) {
        let (stage, request) = (&below.stage, below.stage.setup.request);
        let height = stage.grid.axes[1].node_count();
        // Near a singular point a uniform grid is only of first order, and across a slanted edge no grid has an order.
        let uniform = matches!(stage.size, Size::Spacing(_)) && stage.setup.layout.has_corners();
        let caution = if request.has_slanted_edge() {
            10.0
        } else if uniform {
            2.0
        } else {
            1.0
        };
        let pencil = &stage.pencils[0];
        let nodes: Vec<usize> = pencil.slices[pencil.body.clone()]
            .iter()
            .enumerate()
            .flat_map(|(i, slice)| slice.rows.iter().map(move |row| i * height + row))
            .collect();
        let inside = |values: &[f64]| nodes.iter().map(|node| values[*node]).collect::<Vec<f64>>();
        for (state, coarse) in self.states.iter_mut().zip(&below.states) {
            let listed = state.transmissions.iter().flatten().zip(coarse.transmissions.iter().flatten());
            let shift = match request.drop {
                Some(_) => 0.0,
                None => distance(
                    &inside(&self.stage.grid.transfer(&state.solution.potential, &stage.grid)),
                    &inside(&coarse.solution.potential),
                ),
            };
            let changes = listed
                .map(|(a, b)| change(*a, *b))
                .chain([change(state.conductance, coarse.conductance), shift]);
            let error = state.error + caution * max_norm(changes);
            state.error = if error < 1.0 { error } else { 1.0 };
        }
    }

    /// Of the points whose iteration converged.
    fn error(&self) -> f64 {
        max_norm(self.states.iter().filter(|state| state.solution.converged).map(|state| state.error))
    }
}

fn step(size: Size, finer: bool) -> Size {
    match size {
        Size::Degree(degree) => Size::Degree(if finer { degree + 1 } else { degree - 1 }),
        Size::Spacing(spacing) => Size::Spacing(spacing.map(|width| width * if finer { 0.5 } else { 2.0 })),
    }
}

/// The work of a point on the next grid, over that of one batch of energies on this one.
fn next_cost(request: &Request, size: Size) -> f64 {
    let listed = request.energies.as_ref().map(|energies| energies.len().div_ceil(LANES) as f64);
    let integrals = if request.drop.is_none() {
        400.0
    } else if request.filling.is_some() || listed.is_none() {
        100.0
    } else {
        0.0
    };
    (listed.unwrap_or(0.0) + integrals) * if matches!(size, Size::Degree(_)) { 3.0 } else { 16.0 }
}

fn first_size(setup: &Setup) -> Size {
    let request = setup.request;
    match request.method.scheme {
        crate::request::Scheme::Spectral => {
            Size::Degree((-libm::log10(request.tolerance)).round().clamp(4.0, 6.0) as usize)
        }
        _ => Size::Spacing(setup.layout.widths().map(|width| libm::exp2(libm::log2(width / 8.0).floor()))),
    }
}

/// A uniform grid that was asked for may be too coarse for the waves.
fn coarseness(stage: &Stage) -> Option<Warning> {
    let (scales, Size::Spacing(spacing)) = (&stage.setup.scales, stage.size) else { return None };
    let phase = max_norm(
        scales
            .media
            .iter()
            .flat_map(|medium| [0, 1].map(|axis| scales.wavenumber(medium, axis) * spacing[axis])),
    );
    let message = format!(
        "The grid has {:.1} points in the shortest wavelength, too few to carry the highest energies. Reduce method.spacing, or remove it.",
        std::f64::consts::TAU / phase
    );
    (phase > 1.5).then_some(Warning { code: "coarse-grid", message })
}

fn slant(request: &Request) -> Option<Warning> {
    let message = "A profile has a jump or a kink along a slanted or curved line, which the grid cannot follow, so convergence is slow and uneven. Smooth it, or build the shape from rectangles.";
    request.has_slanted_edge().then(|| Warning { code: "slanted-edge", message: message.into() })
}

pub fn solve(context: &Context, request: &Request) -> Result<Response> {
    let (setup, given) = (Setup::new(request)?, request.method.size);
    let mut size = given.unwrap_or_else(|| first_size(&setup));
    let mut rung = Rung::new(context, &setup, step(size, false), None, false, [0.0, 0.3])?;
    let (mut reached, mut stalls) = (0.3, 0);
    for climbed in 0.. {
        let next = reached + 0.6 * (0.9 - reached);
        let mut finer = Rung::new(context, &setup, size, Some(&rung), true, [reached, next])?;
        finer.compare(&rung);
        stalls = if climbed > 0 && finer.error() > 0.7 * rung.error() { stalls + 1 } else { 0 };
        (rung, reached, size) = (finer, next, step(size, true));
        let work = max_norm(rung.states.iter().map(|state| state.work)) * next_cost(request, size);
        let spent = matches!(size, Size::Degree(degree) if degree > MAX_DEGREE) || work > MAX_WORK;
        if given.is_some() || rung.error() <= request.tolerance || spent || stalls > 1 {
            break;
        }
    }
    let Rung { stage, states } = rung;
    context.report(0.9, "observing");
    let points = context.map_items(states.into_iter().zip(&request.drives).collect(), |(state, drive)| {
        observation::observe(context, &stage, *drive, state)
    })?;
    Ok(Response {
        method: Method {
            size: Some(stage.size),
            modes: (!request.method.real_space).then(|| stage.modes.clone()),
            ..request.method.clone()
        },
        fermi_level: setup.fermi_level,
        nodes: stage.grid.axes.each_ref().map(|axis| job::Array(axis.positions())),
        warnings: coarseness(&stage).into_iter().chain(slant(request)).collect(),
        points,
    })
}
