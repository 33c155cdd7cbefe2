//! Solves the sweep on a pair of discretisations, and refines them until the tolerance is met.

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering};

use discretize::lagrange::interpolate;
use job::{Context, Error, Progress, Result};

use super::discretization::Discretization;
use super::estimate::Comparison;
use super::observation::Observation;
use super::plan::{Plan, starting_degree};
use super::request::Request;
use super::response::{Point, Response};
use super::setup::Setup;
use super::{point, sweep};
use crate::consistency::iteration::Solution;

/// Site updates for one spectrum: about a minute.
const MAX_WORK: f64 = 2e11;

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

/// The outcome of one plan.
struct Round<'a> {
    plan: Plan,
    points: Vec<Point>,
    /// With its self-consistent potentials, it guides the next degree.
    follower: Discretization<'a>,
    solutions: Vec<Solution>,
}

impl Round<'_> {
    /// Refinement cannot help a point whose iteration failed.
    fn worst_error(&self) -> f64 {
        linalg::max_norm(self.points.iter().filter(|point| point.settled).map(|point| point.error))
    }
}

/// One discretisation, the guide, follows the sweep. The other starts from it at each bias: the next
/// degree, which is reported, or the default scheme as the check of a named one.
fn attempt<'a>(
    context: &Context,
    setup: &'a Setup,
    plan: Plan,
    previous: Option<&Round>,
) -> Result<Round<'a>> {
    let request = setup.request;
    let fresh;
    let (guide, inherited, follower, reported) = match plan {
        Plan::Collocation { degree } => {
            let guide = match previous {
                Some(round) => &round.follower,
                None => {
                    fresh = Discretization::collocation(setup, degree as usize - 2)?;
                    &fresh
                }
            };
            (guide, previous, Discretization::collocation(setup, degree as usize)?.reported(), 1)
        }
        Plan::Uniform { stencil, intervals } => {
            let degree = starting_degree(request.tolerance) as usize;
            fresh = Discretization::uniform(setup, stencil, intervals as usize, degree).reported();
            (&fresh, None, Discretization::collocation(setup, degree + 2)?, 0)
        }
    };
    check_work(request, [guide, &follower][reported])?;

    let count = request.bias.len();
    let sweep_share = if request.charges().is_some() && inherited.is_none() { 0.7 } else { 0.0 };
    let announce = |index: usize| {
        context
            .report(sweep_share * index as f64 / count as f64, &format!("bias {:.4} V", request.bias[index]))
    };
    let solutions = match inherited {
        Some(round) => Cow::Borrowed(&round.solutions),
        None => Cow::Owned(sweep::self_consistent(context, guide, &announce)?),
    };
    let to_follower = if solutions.is_empty() { Vec::new() } else { follower.stencils_from(guide) };
    let to_guide = (reported == 1 && request.reservoirs.is_some()).then(|| guide.stencils_from(&follower));

    let finished = AtomicUsize::new(0);
    let outcomes = context.map(count, |index| {
        let bias = request.bias[index];
        let guided =
            solutions.get(index).cloned().map_or_else(|| sweep::potential(context, guide, bias, &[]), Ok)?;
        let start = interpolate(&to_follower, &guided.potential);
        let (spent, jumps) = (guided.iterations, guided.jumps);
        let follow = || {
            let solution = sweep::potential(context, &follower, bias, &start)?;
            Observation::new(
                context,
                &follower,
                bias,
                Solution { iterations: spent + solution.iterations, jumps, ..solution },
            )
        };
        let (guided, followed) = context.join(|| Observation::new(context, guide, bias, guided), follow)?;
        let pair = [&guided, &followed];
        let comparison = Comparison {
            request,
            reported: pair[reported],
            check: pair[1 - reported],
            to_check_nodes: to_guide.as_deref(),
        };
        let point = point::report(context, &comparison)?;
        let done = finished.fetch_add(1, Ordering::Relaxed) + 1;
        context.report(
            sweep_share + (1.0 - sweep_share) * done as f64 / count as f64,
            "spectra and error estimates",
        );
        Ok((point, request.charges().map(|_| followed.solution)))
    })?;
    let (points, solutions): (Vec<Point>, Vec<Option<Solution>>) = outcomes.into_iter().unzip();
    Ok(Round { plan, points, follower, solutions: solutions.into_iter().flatten().collect() })
}

pub fn solve(context: &Context, request: &Request) -> Result<Response> {
    let setup = Setup::new(request)?;
    // The first attempt is usually the last; each later one takes half of the progress that is left.
    let run = |plan: Plan, previous: Option<&Round>, number: i32| {
        let (from, share) = if number == 0 {
            (0.0, 0.9)
        } else {
            (1.0 - libm::ldexp(0.2, -number), libm::ldexp(0.1, -number))
        };
        let on_progress =
            |progress: Progress| context.report(from + share * progress.fraction, progress.stage);
        attempt(&Context { on_progress: &on_progress, ..*context }, &setup, plan, previous)
    };
    let mut round = run(Plan::first(&setup), None, 0)?;
    let mut setbacks = 0;
    for number in 1.. {
        let error = round.worst_error();
        let needed = round
            .plan
            .refined(request.method, error / request.tolerance)
            .filter(|_| error > request.tolerance && setbacks < 2);
        let Some(next) = needed.or(round.plan.promised(request.method)) else { break };
        let finer = match run(next, Some(&round), number) {
            // Past the size limits, the result so far stands, flagged.
            Err(Error::InvalidInput { .. }) if needed.is_some() => break,
            finer => finer?,
        };
        setbacks += usize::from(finer.worst_error() > 0.5 * error);
        round = finer;
    }
    let fermi_level = setup.contacts(0.0).map(|contacts| contacts.fermi_level);
    Ok(Response { method: round.plan.method(), fermi_level, points: round.points })
}
