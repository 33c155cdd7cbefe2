//! The frames of a request, one after the other.

use job::{Context, Result};

use crate::recipe::{self, Settled};
use crate::request::{Frame, Request, Response};
use crate::run::Run;

pub struct Stream {
    request: Request,
    named: Option<(Box<dyn Run>, Settled)>,
    next: usize,
}

impl Stream {
    pub fn new(request: Request) -> Self {
        Self { request, named: None, next: 0 }
    }

    pub fn advance(&mut self, context: &Context) -> Result<Response> {
        let Request { model, times, probes: Some(probes), tolerance, recipe: Some(recipe), .. } =
            &self.request
        else {
            return Err(job::Error::invalid("method", "needs a recipe and probes"));
        };
        let (mut run, settled) = match self.named.take() {
            Some(named) => named,
            None => recipe::start(context, model, recipe, times, *tolerance)?,
        };
        run.advance(context, times[self.next])?;
        self.next += 1;
        let at: Vec<Vec<f64>> = probes.coordinates.iter().map(|axis| axis.to_vec()).collect();
        let psi = if probes.grid { run.on_grid(&at) } else { run.at_points(&at) };
        let psi = psi.iter().map(|z| (z.re, z.im)).collect();
        let frames = vec![Frame { psi, probability: run.probability(), outflow: run.outflow(), error: 1.0 }];
        let (unknowns, steps) = (run.unknowns(), run.steps());
        self.named = Some((run, settled.clone()));
        Ok(Response { probes: probes.clone(), frames, unknowns, steps, recipe: Some(settled) })
    }
}

pub fn solve(context: &Context, request: Request) -> Result<Response> {
    let (count, mut stream) = (request.times.len(), Stream::new(request));
    let mut response = stream.advance(context)?;
    for _ in 1..count {
        let earlier = std::mem::replace(&mut response, stream.advance(context)?).frames;
        response.frames.splice(0..0, earlier);
    }
    Ok(response)
}
