//! The electrostatic potential at every bias, in the order of the sweep.

use job::{Context, Result};

use super::discretization::Discretization;
use super::request::Electrostatics;
use crate::consistency::continuation::Continuation;
use crate::consistency::iteration::{self, Mixer, Solution};

/// Potentials that need iterating, and so are kept; a prescribed one is made again where it is used.
pub fn self_consistent(
    context: &Context,
    guide: &Discretization,
    progress: &dyn Fn(usize),
) -> Result<Vec<Solution>> {
    let request = guide.setup.request;
    let Some(charges) = request.charges() else { return Ok(Vec::new()) };
    let map = |bias: f64, potential: &[f64]| guide.update(context, bias, potential);
    let settle =
        |bias: f64, start: &[f64]| iteration::relax(&|potential| map(bias, potential), start, guide.goal);

    // A sweep starts from equilibrium, unless the user's guess leads to a solution at its first bias.
    let semiclassical = guide.setup.first_guess(guide.scheme.nodes());
    let guessed = charges
        .guess
        .as_ref()
        .map(|guess| settle(request.bias[0], &guide.scheme.sample(guess)))
        .transpose()?;
    let (start_bias, start) = match guessed {
        Some(solution) if solution.converged => (request.bias[0], solution),
        _ => (0.0, settle(0.0, &semiclassical)?),
    };

    let slope = resistive_drop(guide, &semiclassical);
    let mut path = Continuation::new(&map, guide.goal, slope, start_bias, start.potential.clone());
    let mut solutions = Vec::with_capacity(request.bias.len());
    for (index, bias) in request.bias.iter().enumerate() {
        progress(index);
        solutions.push(if index == 0 && *bias == start_bias { start.clone() } else { path.advance(*bias)? });
    }
    Ok(solutions)
}

/// A rough `dV/d(bias)`: the bias drops where the band edge stands highest, and electrons are fewest.
fn resistive_drop(guide: &Discretization, potential: &[f64]) -> Vec<f64> {
    let total = guide.total(potential);
    let lowest = linalg::extent(total.iter().copied())[0];
    let mut drop = vec![0.0];
    for (pair, edge) in guide.scheme.nodes().windows(2).zip(&total) {
        drop.push(drop[drop.len() - 1] + (pair[1] - pair[0]) * (1e-4 + (edge - lowest).min(0.05)));
    }
    let last = drop.len() - 1;
    // Ghost nodes share the potential of their end.
    (drop[0], drop[last]) = (drop[1], drop[last - 1]);
    drop.iter().map(|value| (drop[0] - value) / (drop[last] - drop[0])).collect()
}

/// The potential on `discretization` at one bias. A self-consistent one is iterated from `start`.
pub fn potential(
    context: &Context,
    discretization: &Discretization,
    bias: f64,
    start: &[f64],
) -> Result<Solution> {
    match &discretization.setup.request.electrostatics {
        Electrostatics::Prescribed { drop } => {
            let potential = discretization.scheme.sample(drop).iter().map(|drop| -bias * drop).collect();
            Ok(Solution { potential, residual: 0.0, iterations: 0, converged: true, jumps: 0 })
        }
        Electrostatics::SelfConsistent(_) => {
            let map = |potential: &[f64]| discretization.update(context, bias, potential);
            for mut mixer in [Mixer::default(), Mixer::patient()] {
                let solution = mixer.accelerate(&map, start, discretization.goal, f64::INFINITY)?;
                if solution.converged {
                    return Ok(solution);
                }
            }
            iteration::relax(&map, start, discretization.goal)
        }
    }
}
