//! Solves the sweep on a pair of discretisations, and refines them until the tolerance is met.

use std::sync::atomic::{AtomicUsize, Ordering};

use job::{Context, Error, Result};

use super::discretization::Discretization;
use super::estimate::Comparison;
use super::observation::Observation;
use super::request::{Method, Request, UniformScheme};
use super::response::{Point, Response};
use super::setup::Setup;
use super::{point, sweep};

const MAX_DEGREE: u32 = 24;
/// The finest grid that refinement picks by itself.
const MAX_INTERVALS: u32 = 1 << 16;
/// Site updates for one spectrum: about a minute.
const MAX_WORK: f64 = 2e11;

/// The degree that, with the one two below it, usually meets the tolerance at once.
fn starting_degree(tolerance: f64) -> u32 {
    (-libm::log10(tolerance) + 4.9).clamp(8.0, 18.0).ceil() as u32
}

/// A method with its size fixed.
#[derive(Clone, Copy)]
enum Plan {
    Collocation { degree: u32 },
    Uniform { stencil: UniformScheme, intervals: u32 },
}

impl Plan {
    fn first(setup: &Setup) -> Self {
        let request = setup.request;
        match request.method {
            Method::Collocation { degree } => {
                Self::Collocation { degree: degree.unwrap_or(starting_degree(request.tolerance)) }
            }
            Method::Uniform { stencil, intervals } => {
                let kinetic =
                    setup.highest_energy(setup.swing, 8.0) - request.band_edge.extent()[0] - setup.swing[0];
                let radians = request.length() * (request.mass.scale() * kinetic).sqrt();
                let enough =
                    ((4.0 * radians).clamp(64.0, f64::from(MAX_INTERVALS)) as u32).next_power_of_two();
                Self::Uniform { stencil, intervals: intervals.unwrap_or(enough) }
            }
        }
    }

    /// The next plan for an error `excess` times the tolerance, unless the size was given or is at its limit.
    fn refined(self, method: Method, excess: f64) -> Option<Self> {
        match (self, method) {
            (Self::Collocation { degree }, Method::Collocation { degree: None }) if degree < MAX_DEGREE => {
                Some(Self::Collocation {
                    degree: (degree + if excess > 30.0 { 4 } else { 2 }).min(MAX_DEGREE),
                })
            }
            (Self::Uniform { stencil, intervals }, Method::Uniform { intervals: None, .. })
                if intervals < MAX_INTERVALS =>
            {
                let doublings =
                    (libm::log2(1.5 * excess) / stencil.order() as f64).ceil().clamp(1.0, 4.0) as u32;
                Some(Self::Uniform { stencil, intervals: (intervals << doublings).min(MAX_INTERVALS) })
            }
            _ => None,
        }
    }

    fn method(self) -> Method {
        match self {
            Self::Collocation { degree } => Method::Collocation { degree: Some(degree) },
            Self::Uniform { stencil, intervals } => Method::Uniform { stencil, intervals: Some(intervals) },
        }
    }

    /// The discretisation that follows the sweep, the one that starts from it at each bias, and
    /// which of the two is reported. A named scheme is checked against the default one.
    fn discretizations<'a>(self, setup: &'a Setup) -> Result<([Discretization<'a>; 2], usize)> {
        Ok(match self {
            Self::Collocation { degree } => {
                let coarse = Discretization::collocation(setup, degree as usize - 2)?;
                ([coarse, Discretization::collocation(setup, degree as usize)?.reported()], 1)
            }
            Self::Uniform { stencil, intervals } => {
                let degree = starting_degree(setup.request.tolerance) as usize;
                let named = Discretization::uniform(setup, stencil, intervals as usize, degree).reported();
                ([named, Discretization::collocation(setup, degree + 2)?], 0)
            }
        })
    }
}

fn check_work(request: &Request, reported: &Discretization) -> Result<()> {
    let nodes = reported.scheme.nodes().len();
    let energies = request.energies.as_ref().map_or(0, |energies| energies.len());
    for (field, count) in [("energies", energies), ("method.energyNodes", request.energy_nodes as usize)] {
        if nodes as f64 * count as f64 > MAX_WORK {
            let most = (MAX_WORK / nodes as f64) as usize;
            return Err(Error::invalid(
                field,
                format!("{count} energies on {nodes} nodes is too much work; use at most {most}"),
            ));
        }
    }
    if request.charges().is_some() && nodes as f64 * request.bias.len() as f64 > 1e8 {
        return Err(Error::invalid(
            "bias",
            format!("too many points for a mesh of {nodes} nodes; split the sweep"),
        ));
    }
    Ok(())
}

fn attempt(
    context: &Context,
    setup: &Setup,
    plan: Plan,
    report: &(dyn Fn(f64, &str) + Sync),
) -> Result<Vec<Point>> {
    let request = setup.request;
    let ([guide, follower], reported) = plan.discretizations(setup)?;
    check_work(request, [&guide, &follower][reported])?;

    let count = request.bias.len();
    let sweep_share = if request.charges().is_some() { 0.7 } else { 0.0 };
    let announce = |index: usize| {
        report(sweep_share * index as f64 / count as f64, &format!("bias {:.4} V", request.bias[index]))
    };
    let solutions = sweep::self_consistent(context, &guide, &announce)?;
    let stencils = if solutions.is_empty() { Vec::new() } else { follower.stencils_from(&guide) };

    let finished = AtomicUsize::new(0);
    context.map(count, |index| {
        let bias = request.bias[index];
        let guided =
            solutions.get(index).cloned().map_or_else(|| sweep::potential(context, &guide, bias, &[]), Ok)?;
        let start: Vec<f64> = stencils.iter().map(|stencil| stencil.apply(&guided.potential)).collect();
        let follow = || {
            Observation::new(context, &follower, bias, sweep::potential(context, &follower, bias, &start)?)
        };
        let observations: [Observation; 2] =
            context.join(|| Observation::new(context, &guide, bias, guided), follow)?.into();
        let comparison =
            Comparison { request, reported: &observations[reported], check: &observations[1 - reported] };
        let point = point::report(context, &comparison)?;
        let done = finished.fetch_add(1, Ordering::Relaxed) + 1;
        report(sweep_share + (1.0 - sweep_share) * done as f64 / count as f64, "spectra and error estimates");
        Ok(point)
    })
}

/// Refinement cannot help a point whose iteration failed.
fn worst_error(points: &[Point]) -> f64 {
    linalg::max_norm(points.iter().filter(|point| point.settled).map(|point| point.error))
}

pub fn solve(context: &Context, request: &Request) -> Result<Response> {
    let setup = Setup::new(request)?;
    // The first attempt is usually the last; each later one takes half of the progress that is left.
    let run = |plan: Plan, round: i32| {
        let (from, share) =
            if round == 0 { (0.0, 0.9) } else { (1.0 - libm::ldexp(0.2, -round), libm::ldexp(0.1, -round)) };
        attempt(context, &setup, plan, &|fraction, stage| context.report(from + share * fraction, stage))
    };
    let mut plan = Plan::first(&setup);
    let mut points = run(plan, 0)?;
    let mut setbacks = 0;
    for round in 1.. {
        let error = worst_error(&points);
        let next = plan.refined(request.method, error / request.tolerance);
        let Some(next) = next.filter(|_| error > request.tolerance && setbacks < 2) else { break };
        let finer = match run(next, round) {
            // Past the size limits, the result so far stands, flagged.
            Err(Error::InvalidInput { .. }) => break,
            finer => finer?,
        };
        setbacks += usize::from(worst_error(&finer) > 0.5 * error);
        (plan, points) = (next, finer);
    }
    Ok(Response {
        method: plan.method(),
        fermi_level: setup.contacts(0.0).map(|contacts| contacts.fermi_level),
        points,
    })
}
