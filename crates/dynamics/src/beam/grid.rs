//! The steps along `z`, and the reference wavenumber on each.

use discretize::Gauss;
use discretize::piecewise::Point;
use job::{Context, Error, Result};
use linalg::{Complex, complex, max_norm};

use super::Request;
use super::march::March;
use crate::drive::{COINCIDENT, drive_mesh};
use crate::space::Space;

/// Step `n` costs `O(n)`.
pub const MAX_STEPS: usize = 60_000;
/// The pilot keeps the field within this of a straight line over two steps, relative to its peak.
const BEND: f64 = 0.02;

pub struct Grid<'a> {
    request: &'a Request,
    pub ends: Vec<f64>,
    /// On each step, if `κ` follows the beam.
    references: Vec<f64>,
}

/// Rising positions on which a step must end.
fn stops(request: &Request) -> Vec<f64> {
    let length = request.distances[request.distances.len() - 1];
    let given = request.steps.iter().flat_map(|steps| steps.iter()).scan(0.0, |z, step| {
        *z += step;
        Some(*z)
    });
    let medium = if request.steps.is_some() || length == 0.0 {
        Vec::new()
    } else {
        drive_mesh(&request.model, length, 3, 1e-2)
    };
    let mut stops: Vec<f64> = given
        .chain(medium)
        .filter(|z| *z < length)
        .chain(request.distances.iter().copied())
        .chain([0.0])
        .collect();
    stops.sort_by(f64::total_cmp);
    stops.dedup_by(|later, earlier| *later - *earlier <= COINCIDENT * length);
    stops
}

impl<'a> Grid<'a> {
    /// The pilot run. It takes given steps as they are, and otherwise adapts them to the field's curvature.
    pub fn lay_out(context: &Context, request: &'a Request, space: &Space) -> Result<Self> {
        let (stops, mut march) = (stops(request), March::new(space, request.theta));
        let (length, peak) =
            (stops[stops.len() - 1], max_norm(march.field.iter().copied().map(complex::abs)));
        let (shortest, longest) =
            (length / 4000.0, if request.steps.is_some() { length } else { length / 16.0 });
        let mut grid = Self { request, ends: vec![0.0], references: Vec::new() };
        let (mut step, mut slopes) =
            (if request.steps.is_some() { length } else { shortest }, Vec::<Complex>::new());
        for stop in &stops[1..] {
            while let Some(from) = grid.ends.last().copied().filter(|from| from < stop) {
                context.check()?;
                let parts = ((stop - from) / step - 1e-9).ceil();
                let to = if parts <= 1.0 { *stop } else { from + (stop - from) / parts };
                let point = march.stage_point([from, to]);
                let reference = request
                    .reference
                    .as_ref()
                    .map_or_else(|| march.best_reference(point), |given| given.at_point(point));
                let changes: Vec<Complex> = march.attempt([from, to], reference).collect();
                if request.steps.is_none() {
                    let bends = changes
                        .iter()
                        .zip(&slopes)
                        .map(|(change, slope)| complex::abs(change - slope * (to - from)));
                    let room = (BEND * peak / max_norm(bends).max(f64::MIN_POSITIVE)).sqrt();
                    let rejected = room < 0.7 && step > shortest && to - from > shortest;
                    step = (0.9 * room * (to - from)).min(2.0 * step).clamp(shortest, longest);
                    if rejected {
                        continue;
                    }
                    slopes = changes.iter().map(|change| change / (to - from)).collect();
                }
                march.accept();
                grid.ends.push(to);
                grid.references.push(reference);
                if grid.ends.len() > MAX_STEPS / 2 + 1 {
                    let field = if request.steps.is_some() { "method.steps" } else { "distances" };
                    return Err(Error::invalid(
                        field,
                        format!("the run needs over {} steps; ask for fewer, or shorten it", MAX_STEPS / 2),
                    ));
                }
            }
        }
        Ok(grid)
    }

    pub fn steps(&self) -> usize {
        self.references.len()
    }

    fn reference(&self, step: usize, point: Point) -> f64 {
        self.request.reference.as_ref().map_or_else(|| self.references[step], |given| given.at_point(point))
    }

    /// The number of steps before each of the distances.
    fn outputs(&self) -> impl Iterator<Item = usize> {
        let slack = 2.0 * COINCIDENT * self.ends[self.steps()];
        self.request.distances.iter().map(move |z| self.ends.partition_point(|end| *end < z - slack))
    }

    /// `κ` and `∫κ dz` at each of the distances.
    pub fn carriers(&self, space: &Space) -> Vec<[f64; 2]> {
        let (rule, mut phases) = (Gauss::new(6), vec![0.0]);
        for (step, span) in self.ends.windows(2).enumerate() {
            phases.push(
                phases[step]
                    + rule
                        .on(span[0], span[1])
                        .map(|(z, w)| w * self.reference(step, Point::at(z)))
                        .sum::<f64>(),
            );
        }
        let origin = Point::at(0.0);
        let launch = self
            .request
            .reference
            .as_ref()
            .map_or_else(|| March::new(space, 1.0).best_reference(origin), |given| given.at(0.0));
        let before = |step: usize| {
            self.reference(step, Point::within(self.ends[step + 1], [self.ends[step], self.ends[step + 1]]))
        };
        self.outputs().map(|taken| [taken.checked_sub(1).map_or(launch, before), phases[taken]]).collect()
    }

    /// The nodal fields at the distances, with each step cut into `parts`.
    pub fn march(&self, context: &Context, space: &Space, parts: usize) -> Result<Vec<Vec<Complex>>> {
        let (mut march, mut taken, mut fields) = (March::new(space, self.request.theta), 0, Vec::new());
        for output in self.outputs() {
            for step in taken..output {
                context.check()?;
                let at = |part: usize| {
                    self.ends[step] + (self.ends[step + 1] - self.ends[step]) * part as f64 / parts as f64
                };
                for span in (0..parts).map(|part| [at(part), at(part + 1)]) {
                    let _ = march.attempt(span, self.reference(step, march.stage_point(span)));
                    march.accept();
                }
            }
            taken = output;
            fields.push(march.field.clone());
        }
        Ok(fields)
    }
}
