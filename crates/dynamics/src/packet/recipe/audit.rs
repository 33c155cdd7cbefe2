//! Frames of a recipe. No pair of its own runs would show what its boundary reflects, so the error is the distance
//! from the default method, which is asked only for the accuracy that measures that distance.
//! After a miss the sizes that the recipe leaves free are refined, until that stops helping.

use job::{Array, Context, Error, Result};
use linalg::Complex;

use super::sizing::Sizing;
use super::{Recipe, Settled, Stepper, explicit, run};
use crate::line::grid::Grid;
use crate::packet::frames::{Source, Stream};
use crate::packet::request::{Method, Request};
use crate::packet::response::{Frame, LeadBands, Response, Used};
use crate::packet::run::{Evolving, Snapshot};
use crate::progress::silent;
use crate::{drive, space};

/// In about nanoseconds: the first run, if its sizes are free, and all the refined ones together.
const FIRST_COST: f64 = 1e8;
const BUDGET: f64 = 1e10;
/// The most by which one refinement tightens the accuracy.
const MAX_GAIN: f64 = 30.0;
/// An error that this much tightening leaves as it was is the boundary's own.
const STALL_GAIN: f64 = 10.0;
const LOOSEST_REFERENCE: f64 = 1e-3;

/// The default method's frames.
struct Reference {
    tolerance: f64,
    stream: Option<Stream>,
}

pub struct Audit<'a> {
    request: &'a Request,
    recipe: &'a Recipe,
    /// What the free sizes aim for.
    accuracy: f64,
    budget: f64,
    settled: Settled,
    grid: Grid,
    run: Option<Box<dyn Evolving + 'a>>,
    reference: Reference,
    /// The probes, of which there are `probes`, and then an even grid.
    positions: Vec<f64>,
    probes: usize,
    top_wavenumber: f64,
    /// The last miss that was progress, as its frame, its error and its accuracy; and the largest error of this run.
    miss: Option<(usize, f64, f64)>,
    worst: f64,
}

fn distance(snapshot: &Snapshot, frame: &Frame) -> f64 {
    let psi: Vec<Complex> =
        frame.psi.re.iter().zip(frame.psi.im.iter()).map(|(re, im)| Complex::new(*re, *im)).collect();
    let relative = |ours: f64, theirs: f64| (ours - theirs).abs() / theirs.abs().max(1.0);
    // How fast waves split between the sides is not known.
    let outflow = [0, 1].map(|side| {
        (relative(snapshot.outflow[side], frame.outflow[side]) - frame.unresolved.abs()).max(0.0)
    });
    let inside = [
        space::distance(&snapshot.psi, &psi),
        relative(snapshot.moments.probability(), frame.probabilities[0]),
    ];
    linalg::max_norm(inside.into_iter().chain(outflow)).min(f64::INFINITY)
}

impl<'a> Audit<'a> {
    pub fn new(request: &'a Request, recipe: &'a Recipe) -> Result<Self> {
        let (model, mut accuracy) = (&request.model, request.tolerance);
        let mut sizing = Sizing::new(request, recipe, accuracy)?;
        while recipe.audited && sizing.cost() > FIRST_COST && accuracy < 0.1 {
            let looser = Sizing::new(request, recipe, 4.0 * accuracy)?;
            if recipe.spacing.is_some() && looser.cost().is_finite() && looser.cost() >= sizing.cost() {
                break;
            }
            (sizing, accuracy) = (looser, 4.0 * accuracy);
        }
        let (settled, grid) = sizing.settle()?;
        let top_wavenumber = sizing.scales.top().map_or(1.0, |wave| sizing.scales.wavenumber(wave));
        let mut positions = space::probes(model, request.probes.as_deref(), top_wavenumber);
        let probes = positions.len();
        if recipe.audited && request.probes.is_some() {
            positions.extend(space::probes(model, None, top_wavenumber));
        }
        let reference =
            Reference { tolerance: LOOSEST_REFERENCE.max(0.25 * request.tolerance), stream: None };
        let budget = if recipe.is_free() { BUDGET } else { 0.0 };
        Ok(Self {
            request,
            recipe,
            accuracy,
            budget,
            settled,
            grid,
            run: None,
            reference,
            positions,
            probes,
            top_wavenumber,
            miss: None,
            worst: 0.0,
        })
    }

    fn start(&self, context: &Context) -> Result<Box<dyn Evolving + 'a>> {
        let Self { request, grid, settled, positions, .. } = self;
        Ok(match settled.stepper {
            Stepper::Explicit => Box::new(explicit::Run::new(request, grid, settled, positions)),
            _ => Box::new(run::Run::new(context, request, grid, settled, positions)?),
        })
    }

    fn measure(&mut self, context: &Context, index: usize, snapshot: &Snapshot) -> Result<f64> {
        let (request, reference, finest) = (self.request, &mut self.reference, 0.25 * self.request.tolerance);
        loop {
            let probes = || Some(Array(self.positions.clone()));
            let plain = || Request {
                probes: probes(),
                tolerance: reference.tolerance,
                method: Method::default(),
                recipe: None,
                ..request.clone()
            };
            let mut stream = reference.stream.take().map_or_else(|| Stream::new(plain()), Ok)?;
            let frame = stream.frame(&silent(context), index)?;
            let found = distance(snapshot, &frame);
            let sharp =
                found + frame.error <= request.tolerance || frame.error <= 0.2 * found.max(self.worst);
            if sharp || reference.tolerance <= finest || frame.error > reference.tolerance {
                (reference.stream, self.worst) = (Some(stream), self.worst.max(found));
                return Ok(found + frame.error);
            }
            reference.tolerance =
                (0.1 * found.min(reference.tolerance)).max(0.001 * reference.tolerance).max(finest);
        }
    }

    /// Moves to finer sizes, if there are any that can help and be afforded.
    fn refine(&mut self, index: usize, error: f64) -> Result<bool> {
        let unmoved =
            self.miss.filter(|(frame, before, _)| *frame >= index && error > 0.6 * before && error < 0.5);
        let stalled = unmoved.is_some_and(|(_, _, accuracy)| accuracy > STALL_GAIN * self.accuracy);
        self.miss = unmoved.or(Some((index, error, self.accuracy)));
        let mut gain = (2.0 * error / self.request.tolerance).min(MAX_GAIN);
        while !stalled && self.budget > 0.0 && gain > 1.9 && self.accuracy > 1e-15 {
            let sizing = Sizing::new(self.request, self.recipe, self.accuracy / gain)?;
            if let Some(Ok((settled, grid))) = (sizing.cost() <= self.budget).then(|| sizing.settle()) {
                self.budget -= sizing.cost().max(0.05 * BUDGET);
                (self.settled, self.grid, self.accuracy) = (settled, grid, self.accuracy / gain);
                (self.worst, self.reference.stream) = (0.0, None);
                return Ok(true);
            }
            gain = gain.sqrt();
        }
        self.budget = 0.0;
        Ok(false)
    }
}

impl Source for Audit<'_> {
    fn attempt(&mut self, context: &Context, index: usize) -> Result<Option<Frame>> {
        let time = self.request.times[index];
        let mut run = self.run.take().map_or_else(|| self.start(context), Ok)?;
        let snapshot = run.observe(context, time)?;
        let error = match snapshot.as_ref().filter(|snapshot| snapshot.moments.energy.is_finite()) {
            None => f64::INFINITY,
            Some(_) if !self.settled.audited => 1.0,
            Some(snapshot) => match self.measure(context, index, snapshot) {
                // The default method may refuse a run that a boundary without memory can make.
                Err(Error::InvalidInput { .. }) => {
                    self.settled.audited = false;
                    1.0
                }
                measured => measured?,
            },
        };
        if self.settled.audited && error > self.request.tolerance && self.refine(index, error)? {
            return Ok(None);
        }
        let snapshot = snapshot.ok_or_else(drive::step_too_long)?;
        if !snapshot.moments.energy.is_finite() {
            let cure = "shorten method.step, choose another boundary or stepper, or lower any gain";
            return Err(Error::invalid(
                "method",
                format!("is unstable here, and the wave overflows before {time}; {cure}"),
            ));
        }
        self.run = Some(run);
        Ok(Some(Frame::new(snapshot, [self.probes, self.positions.len()], error)))
    }

    fn probes(&self) -> &[f64] {
        &self.positions[..self.probes]
    }

    fn respond(&self, frames: Vec<Frame>) -> Response {
        let bands = |asked: &Array| LeadBands::new(&self.request.model, asked, self.top_wavenumber);
        Response {
            method: Used::Recipe(Box::new(self.settled.clone())),
            probes: Array(self.probes().to_vec()),
            frames,
            lead_bands: self.request.lead_wavenumbers.as_ref().map(bands),
            exponentials: None,
        }
    }
}
