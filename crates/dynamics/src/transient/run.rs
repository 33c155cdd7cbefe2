//! One discretisation, stepped through all the times.

use discretize::piecewise::Point;
use discretize::{RungeKutta, Stencil};
use job::{Array, Context, Result};
use linalg::Complex;

use super::leapfrog::Leapfrog;
use super::{Frame, Request, Sizes, Stepper};
use crate::drive::COINCIDENT;
use crate::line::assembly::{Assembly, Rate};
use crate::line::grid::{Grid, Sample};
use crate::line::implicit::Implicit;
use crate::line::interior::Interior;
use crate::line::pencil::Pencil;
use crate::line::pole::Pole;
use crate::model::{Model, Potential};
use crate::progress::pulse;
use crate::timing::rounding;

pub fn system(request: &Request, grid: &Grid, pole: Pole) -> Pencil {
    let model = &request.model;
    let rate = if request.wave { Rate::WAVE } else { Rate::DIFFUSION };
    let mut assembly = Assembly::new(grid, rate, [0, 1].map(|side| model.lead(side)));
    Interior { grid, medium: &|point| model.scalars(point), layer: None, mirrors: model.walls }
        .add_to(&mut assembly);
    for side in 0..2 {
        let [stiffness, drift] = model.scalars(model.lead(side));
        match (model.walls[side], request.wave) {
            (true, _) => assembly.fix(assembly.node(side, 0)),
            (_, true) => Pole::attach_to_waves(pole.modes, &mut assembly, side, stiffness.sqrt()),
            _ => pole.attach(&mut assembly, side, [stiffness, [-drift, drift][side]]),
        }
    }
    assembly.finish()
}

struct Observer<'a> {
    model: &'a Model,
    rate_time: f64,
    positions: &'a [f64],
    probes: Vec<Stencil>,
    samples: Vec<Sample>,
    potential: Potential<'a>,
}

impl Observer<'_> {
    fn frame(&mut self, time: f64, [state, rate]: &[Vec<Complex>; 2]) -> Frame {
        let at_probes = |field: &[Complex], part: &dyn Fn(Complex) -> f64| -> Array {
            let given = |x: &f64| part(self.model.initial_at(Point::within(*x, self.model.window), 0));
            match (field.is_empty(), time == 0.0) {
                (true, _) => Array::default(),
                (_, true) => self.positions.iter().map(given).collect(),
                _ => self.probes.iter().map(|probe| probe.apply(field).re).collect(),
            }
        };
        let mut frame = Frame {
            u: at_probes(state, &|z| z.re),
            rate: at_probes(rate, &|z| z.im / self.rate_time),
            integral: 0.0,
            energy: 0.0,
            error: 0.0,
        };
        for (Sample { point, weight, value, slope }, level) in
            self.samples.iter().zip(self.potential.at(Point::at(time)))
        {
            let u = value.apply(state).re;
            frame.integral += weight * u;
            if !rate.is_empty() {
                let elastic = self.model.scalars(*point)[0] * slope.apply(state).re.powi(2);
                frame.energy += 0.5 * weight * (value.apply(rate).re.powi(2) + elastic + level.re * u * u);
            }
        }
        frame
    }
}

impl Sizes {
    /// The step from a time. It doubles, so that few lengths need factors, and the steps end on every kink.
    fn step_from(&self, time: f64, kinks: &[f64], near: f64) -> f64 {
        let next = kinks.partition_point(|kink| *kink <= time + near);
        let age = time - next.checked_sub(1).map_or(0.0, |last| kinks[last]);
        let length = self.step * libm::exp2(libm::log2((self.growth * age / self.step).max(1.0)).floor());
        kinks.get(next).map(|kink| kink - time).filter(|gap| *gap < length - near).unwrap_or(length)
    }
}

/// The frames at the positions; `None` if the stages did not converge.
pub fn frames(
    context: &Context,
    request: &Request,
    grid: &Grid,
    sizes: Sizes,
    positions: &[f64],
) -> Result<Option<Vec<Frame>>> {
    let (model, duration, pencil) = (&request.model, request.duration(), system(request, grid, sizes.pole));
    let (unknowns, near, values) = (
        pencil.size(),
        COINCIDENT * sizes.step.min(duration),
        grid.interpolate(|point| model.initial_at(point, 0)),
    );
    let part = |part: &dyn Fn(&Complex) -> f64| {
        pencil.embed(&values.iter().map(|value| part(value).into()).collect::<Vec<Complex>>())
    };
    let start =
        [part(&|z| z.re), if request.wave { part(&|z| z.im / request.rate_time) } else { Vec::new() }];
    let samples = grid.samples(grid.window(), &grid.scheme.rule(), grid.scheme.size);
    let potential = model.potential_on(&samples.iter().map(|sample| sample.point).collect::<Vec<Point>>());
    let probes = positions.iter().map(|x| grid.probe(*x)).collect();
    let (mut observer, mut frames) =
        (Observer { model, rate_time: request.rate_time, positions, probes, samples, potential }, Vec::new());

    if sizes.stepper == Stepper::Leapfrog {
        let mut leapfrog = Leapfrog::new(pencil, model, sizes.step, start);
        for time in request.times.iter() {
            while (leapfrog.taken as f64 + 0.5) * sizes.step < *time {
                leapfrog.advance();
                pulse(context, leapfrog.taken, unknowns, leapfrog.taken as f64 * sizes.step / duration)?;
            }
            frames.push(observer.frame(*time, &leapfrog.output(*time)));
        }
        return Ok(Some(frames));
    }
    let method = RungeKutta::new(sizes.stepper.family(), sizes.stages);
    let accuracy = (1e-5 * request.tolerance).clamp(50.0 * rounding(sizes.stages), 1e-9);
    let mut implicit = Implicit::new(pencil, model, method, [0.0, accuracy], start);
    let stops: Vec<f64> = model
        .kinks
        .iter()
        .copied()
        .filter(|kink| *kink < duration)
        .chain((sizes.growth > 0.0).then_some(duration))
        .collect();
    // The time reached is a whole number of equal steps after `since`, which keeps rounding from adding up.
    let (mut since, mut step, mut count, mut taken) = (0.0, sizes.step, 0_usize, 0);
    for time in request.times.iter() {
        while since + (count as f64) * step < time * (1.0 - COINCIDENT) {
            let now = since + count as f64 * step;
            let next = sizes.step_from(now, &stops, near + COINCIDENT * now);
            (since, step, count) = if next == step { (since, step, count + 1) } else { (now, next, 1) };
            if !implicit.advance(now, step) {
                return Ok(None);
            }
            taken += 1;
            pulse(context, taken, unknowns, now / duration)?;
        }
        frames.push(observer.frame(*time, &implicit.output((time - since) / step + 1.0 - count as f64)));
    }
    Ok(Some(frames))
}
