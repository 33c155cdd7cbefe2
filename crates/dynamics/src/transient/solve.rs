//! Frames within a tolerance. The default method climbs a ladder of runs, each finer in space, in time and in its
//! boundary, until two agree. A given method is measured against that answer, and its free sizes are refined.

use job::{Array, Context, Error, Result};
use linalg::max_norm;

use super::sizing::Sizing;
use super::{Frame, Method, Request, Response, Sizes, run};
use crate::packet::check_size;
use crate::{drive, space};

/// The factor between two rungs. Three times their difference bounds the finer one's error, if that is of nearly first order or better.
const RUNG: f64 = 1.5;
const SAFETY: f64 = 3.0;
/// In about nanoseconds: the first run of a given method, if its sizes are free, and all the refined ones together.
const FIRST_COST: f64 = 1e8;
const BUDGET: f64 = 1e10;
/// Below this, relative to the field, an error that refinement does not lower is rounding.
const ROUNDING: f64 = 1e-10;

struct Solution {
    sizes: Sizes,
    /// Empty if the stages did not converge.
    frames: Vec<Frame>,
    cost: f64,
}

impl Solution {
    /// Sets each frame's error from its distance to another solution, and returns the largest.
    fn measure(&mut self, other: &Self, error: impl Fn(f64, &Frame) -> f64) -> f64 {
        self.frames.iter_mut().for_each(|frame| frame.error = f64::INFINITY);
        for (frame, other) in self.frames.iter_mut().zip(&other.frames) {
            let distance = max_norm(frame.u.iter().zip(other.u.iter()).map(|(a, b)| a - b));
            frame.error = error(distance, other).min(f64::INFINITY);
        }
        if self.frames.is_empty() {
            f64::INFINITY
        } else {
            max_norm(self.frames.iter().map(|frame| frame.error))
        }
    }
}

struct Solver<'a> {
    context: &'a Context<'a>,
    request: &'a Request,
    sizing: Sizing<'a>,
    positions: Vec<f64>,
}

impl Solver<'_> {
    /// `None` if it would cost more than `budget`.
    fn run(&self, method: &Method, fineness: f64, budget: f64) -> Result<Option<Solution>> {
        let (sizes, grid) = match self.sizing.settle(method, fineness) {
            Err(Error::InvalidInput { .. }) if budget.is_finite() => return Ok(None),
            settled => settled?,
        };
        let cost = self.sizing.cost(&sizes, &grid);
        if cost > budget {
            return Ok(None);
        }
        let frames = run::frames(self.context, self.request, &grid, sizes, &self.positions)?;
        Ok(Some(Solution { sizes, frames: frames.unwrap_or_default(), cost }))
    }

    /// The finest of these finenesses that is cheap, or else the last.
    fn first(
        &self,
        method: &Method,
        finenesses: impl Iterator<Item = f64> + Clone,
    ) -> Result<(Solution, f64)> {
        let last = finenesses.clone().last().unwrap_or(1.0);
        for fineness in finenesses {
            if let Some(solution) =
                self.run(method, fineness, if fineness == last { f64::INFINITY } else { FIRST_COST })?
            {
                return Ok((solution, fineness));
            }
        }
        Err(Error::Internal { message: "no size was tried".into() })
    }

    fn automatic(&self, tolerance: f64) -> Result<Solution> {
        let method = Method::default();
        let (mut coarse, mut fineness) = self.first(&method, [1.0].into_iter())?;
        let (mut budget, mut before) = (BUDGET.max(12.0 * coarse.cost), f64::INFINITY);
        coarse.frames.iter_mut().for_each(|frame| frame.error = f64::INFINITY);
        while let Some(mut fine) = self.run(&method, RUNG * fineness, budget)? {
            let error = fine.measure(&coarse, |distance, _| SAFETY * distance + self.request.input_error);
            let size = max_norm(fine.frames.iter().map(|frame| max_norm(frame.u.iter().copied())));
            if error <= tolerance || !size.is_finite() || (error > 0.7 * before && error < ROUNDING * size) {
                return Ok(fine);
            }
            (budget, before, fineness, coarse) =
                (budget - fine.cost.max(0.05 * BUDGET), error, RUNG * fineness, fine);
        }
        Ok(coarse)
    }

    fn given(&self, method: &Method) -> Result<Solution> {
        let (tolerance, free) = (self.request.tolerance, method.spacing.is_none() || method.step.is_none());
        let reference = self.automatic(0.25 * tolerance)?;
        let (mut solution, mut fineness) =
            self.first(method, (0..if free { 8 } else { 1 }).map(|rung| 0.5_f64.powi(rung)))?;
        let measure =
            |solution: &mut Solution| solution.measure(&reference, |distance, other| distance + other.error);
        let (mut budget, mut error) =
            (if free || method.pole.modes.is_none() { BUDGET } else { 0.0 }, measure(&mut solution));
        while error > tolerance {
            let order = solution.sizes.scheme.order().min(solution.sizes.stages + 1);
            let gain = libm::pow(2.0 * error / tolerance, 1.0 / order as f64).clamp(RUNG, 4.0);
            let Some(mut finer) = self.run(method, gain * fineness, budget)? else { break };
            let before = std::mem::replace(&mut error, measure(&mut finer));
            (budget, fineness, solution) = (budget - finer.cost.max(0.05 * BUDGET), gain * fineness, finer);
            if error > 0.7 * before && error < 0.1 {
                break;
            }
        }
        Ok(solution)
    }
}

pub fn solve(context: &Context, request: &Request) -> Result<Response> {
    let (model, sizing) = (&request.model, Sizing::new(request)?);
    let probes = space::probes(model, request.probes.as_deref(), sizing.wavenumber);
    let mut positions = probes.clone();
    positions.extend(request.probes.iter().flat_map(|_| space::probes(model, None, sizing.wavenumber)));
    check_size(request.times.len(), positions.len() * (1 + usize::from(request.wave)), "")?;
    let solver = Solver { context, request, sizing, positions };
    let Solution { sizes, mut frames, .. } = match &request.method {
        Some(method) => solver.given(method)?,
        None => solver.automatic(request.tolerance)?,
    };
    if frames.is_empty() {
        return Err(drive::step_too_long());
    } else if frames.iter().any(|frame| !(frame.integral + frame.energy).is_finite()) {
        return Err(Error::invalid(
            "times",
            "the field overflows before the last of them; shorten the run, or lower its growth",
        ));
    }
    for frame in &mut frames {
        frame.u.0.truncate(probes.len());
        frame.rate.0.truncate(probes.len());
        frame.error = frame.error.min(1.0);
    }
    Ok(Response { sizes, probes: Array(probes), frames })
}
