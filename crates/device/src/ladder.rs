//! Solves the whole sweep on finer and finer grids, until two in a row agree. Their difference is the error of the second.

use job::{Context, Result, Warning};
use linalg::max_norm;

use crate::observation;
use crate::request::{Method, Request, Scheme, Size};
use crate::response::Response;
use crate::rung::Rung;
use crate::stage::{Setup, Stage};
use crate::waves::LANES;

const MAX_DEGREE: usize = 12;
/// Multiplications of batches for one point, a few minutes' work, beyond which no grid is tried.
const MAX_WORK: f64 = 4e10;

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
        Scheme::Spectral => Size::Degree((-libm::log10(request.tolerance)).round().clamp(4.0, 6.0) as usize),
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
    let mut rung = Rung::new(context, &setup, step(size, false), None, [0.0, 0.3])?;
    let (mut reached, mut stalls) = (0.3, 0);
    for climbed in 0.. {
        let next = reached + 0.6 * (0.9 - reached);
        let mut finer = Rung::new(context, &setup, size, Some(&rung), [reached, next])?;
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
