//! The frames of a request, one after the other. A method of the user's is measured against the default one.

use job::{Array, Context, Result};

use crate::elements::{Pair, pinned_run};
use crate::recipe::{self, Settled};
use crate::request::{Frame, Pinned, Probes, Request, Response};
use crate::run::Run;

/// The least and the most positions along an axis of a grid for plots, in two and in three dimensions.
const PLOT_POINTS: [[usize; 2]; 2] = [[121, 321], [33, 65]];
/// Of the tolerance. The rest is for the inputs.
const OWN_SHARE: f64 = 0.85;
/// A measure need only be this much better than the error that it measures, and starts at this tolerance.
const AUDIT_SHARE: f64 = 0.25;
const FIRST_AUDIT: f64 = 1e-3;

struct Runs {
    default: Pair,
    named: Option<Box<dyn Run>>,
    settled: Option<Settled>,
    probes: Probes,
}

pub struct Stream {
    request: Request,
    runs: Option<Runs>,
    next: usize,
}

fn plot_grid(request: &Request, default: &Pair) -> Probes {
    let [least, most] = PLOT_POINTS[request.model.axes.len() - 2];
    let axes = request.model.axes.iter().zip(&default.fine.space.lines);
    let coordinates = axes.map(|(axis, line)| {
        let cells = (3 * line.window().len() / 2).next_multiple_of(8).clamp(least - 1, most - 1);
        (0..=cells)
            .map(|i| (axis.span[0] * (cells - i) as f64 + axis.span[1] * i as f64) / cells as f64)
            .collect()
    });
    Probes { coordinates: coordinates.collect(), grid: true }
}

impl Probes {
    fn count(&self) -> f64 {
        let counts = self.coordinates.iter().map(|axis| axis.len() as f64);
        counts.take(if self.grid { 3 } else { 1 }).product()
    }
}

impl Runs {
    /// `kept` frames must fit the memory together.
    fn new(context: &Context, request: &Request, kept: usize) -> Result<Self> {
        let Request { model, times, tolerance, pinned, .. } = request;
        let end = times[times.len() - 1];
        let (named, settled) = match &request.recipe {
            Some(recipe) => recipe::start(context, model, recipe, times, *tolerance)
                .map(|(run, settled)| (Some(run), Some(settled)))?,
            None if *pinned != Pinned::default() => {
                (Some(pinned_run(context, model, *pinned, end, *tolerance)?), None)
            }
            None => (None, None),
        };
        let default = Pair::new(context, model, end, if named.is_some() { FIRST_AUDIT } else { *tolerance })?;
        let probes = request.probes.clone().unwrap_or_else(|| plot_grid(request, &default));
        // The reply is a second copy, and its reader makes a third.
        context.reserve(16.0 * probes.count() * (3 * kept + 3) as f64)?;
        Ok(Self { default, named, settled, probes })
    }

    fn shown(&self) -> &dyn Run {
        self.named.as_deref().unwrap_or(&self.default.fine)
    }

    fn frame(&mut self, context: &Context, request: &Request, time: f64) -> Result<Frame> {
        let (model, tolerance) = (&request.model, request.tolerance);
        let error = match &mut self.named {
            Some(run) => {
                run.advance(context, time)?;
                let quiet = Context { on_progress: &|_| {}, ..*context };
                let target = |default: &Pair| AUDIT_SHARE * default.distance(run.as_ref()).max(tolerance);
                self.default.advance(&quiet, model, time, target)? + self.default.distance(run.as_ref())
            }
            None => self.default.advance(context, model, time, |_| OWN_SHARE * tolerance)?,
        };
        let (run, at) = (
            self.shown(),
            self.probes.coordinates.iter().map(|Array(axis)| axis.clone()).collect::<Vec<_>>(),
        );
        let psi = if self.probes.grid { run.on_grid(&at) } else { run.at_points(&at) };
        let psi = psi.iter().map(|z| (z.re, z.im)).collect();
        Ok(Frame { psi, probability: run.probability(), outflow: run.outflow(), error })
    }

    fn response(&self, frames: Vec<Frame>) -> Response {
        let (probes, recipe, run) = (self.probes.clone(), self.settled.clone(), self.shown());
        Response { probes, frames, unknowns: run.unknowns(), steps: run.steps(), recipe }
    }
}

impl Stream {
    pub fn new(request: Request) -> Self {
        Self { request, runs: None, next: 0 }
    }

    /// The next frame.
    pub fn advance(&mut self, context: &Context) -> Result<Response> {
        let runs = match &mut self.runs {
            Some(runs) => runs,
            runs => runs.insert(Runs::new(context, &self.request, 1)?),
        };
        let frame = runs.frame(context, &self.request, self.request.times[self.next])?;
        self.next += 1;
        Ok(runs.response(vec![frame]))
    }
}

pub fn solve(context: &Context, request: Request) -> Result<Response> {
    let mut runs = Runs::new(context, &request, request.times.len())?;
    let frames =
        request.times.iter().map(|time| runs.frame(context, &request, *time)).collect::<Result<_>>()?;
    Ok(runs.response(frames))
}
