//! The frames of a request, all at once or one at a time.

use job::{Context, Error, Result};

use super::evolution::Evolution;
use super::recipe::Audit;
use super::request::Request;
use super::response::{Frame, Response};

const MAX_VALUES: usize = 30_000_000;

pub trait Source: Send {
    /// The frame at one of the times, taken in rising order; `None` if the run was refined and starts again.
    fn attempt(&mut self, context: &Context, index: usize) -> Result<Option<Frame>>;
    fn probes(&self) -> &[f64];
    fn respond(&self, frames: Vec<Frame>) -> Response;
}

type AnySource<'a> = Box<dyn Source + 'a>;

fn source(request: &Request) -> Result<AnySource<'_>> {
    Ok(match &request.recipe {
        Some(recipe) => Box::new(Audit::new(request, recipe)?),
        None => Box::new(Evolution::new(request)?),
    })
}

/// Refuses a result with this many numbers in each frame, if it would be too large.
pub fn check_size(frames: usize, each: usize, cure: &str) -> Result<()> {
    let values = frames * (each + 50);
    match values <= MAX_VALUES {
        true => Ok(()),
        false => Err(Error::invalid(
            "times",
            format!(
                "the result would hold {:.1e} numbers; ask for fewer of them or fewer probes{cure}",
                values as f64
            ),
        )),
    }
}

/// All frames, from one run.
pub fn solve(context: &Context, request: &Request) -> Result<Response> {
    let (mut source, mut frames) = (source(request)?, Vec::new());
    check_size(
        request.times.len(),
        2 * source.probes().len() * request.model.bands,
        "; a wave packet can also be streamed",
    )?;
    while frames.len() < request.times.len() {
        context.check()?;
        match source.attempt(context, frames.len())? {
            Some(frame) => frames.push(frame),
            None => frames.clear(),
        }
    }
    Ok(source.respond(frames))
}

self_cell::self_cell! {
    struct Owned {
        owner: Request,
        #[not_covariant]
        dependent: AnySource,
    }
}

/// The frames one at a time. After a refinement the runs catch up in silence.
pub struct Stream {
    source: Owned,
    next: usize,
}

impl Stream {
    pub fn new(request: Request) -> Result<Self> {
        Ok(Self { source: Owned::try_new(request, source)?, next: 0 })
    }

    /// The frame of a time no earlier than the last one.
    pub(super) fn frame(&mut self, context: &Context, index: usize) -> Result<Frame> {
        self.source.with_dependent_mut(|_, source| {
            loop {
                if let Some(frame) = source.attempt(context, index)? {
                    return Ok(frame);
                }
            }
        })
    }

    /// A response with the next frame, or with none after the last.
    pub fn advance(&mut self, context: &Context) -> Result<Response> {
        let index = self.next;
        self.next += 1;
        let frame = (index < self.source.borrow_owner().times.len())
            .then(|| self.frame(context, index))
            .transpose()?;
        Ok(self.source.with_dependent(|_, source| source.respond(frame.into_iter().collect())))
    }
}
