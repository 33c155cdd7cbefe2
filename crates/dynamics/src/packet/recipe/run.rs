//! A recipe with an implicit stepper, stepped forward and observed at any time.

use discretize::RungeKutta;
use discretize::runge_kutta::Family;
use job::{Context, Result};
use linalg::complex::{Complex, I};

use super::observer::{Edge, Observer, current};
use super::{Settled, Stepper, layout};
use crate::drive::COINCIDENT;
use crate::line::grid::Grid;
use crate::line::implicit::Implicit;
use crate::line::interior::Interior;
use crate::line::scheme::Kind;
use crate::model::Model;
use crate::packet::request::Request;
use crate::packet::run::{Evolving, Snapshot};
use crate::progress::pulse;
use crate::timing::rounding;

/// `1/(2 - ∛2)`, and the rest of a step.
const JUMPS: [f64; 3] = [1.3512071919596578, -1.7024143839193155, 1.3512071919596578];

impl Settled {
    pub fn collocation(&self) -> RungeKutta {
        RungeKutta::new(
            if self.stepper == Stepper::Radau { Family::Radau } else { Family::Gauss },
            self.stages,
        )
    }
}

/// The flow through an edge. With elements the force is what the last cell leaves of the edge's row, so that Gauss
/// steps balance the probability exactly.
struct Gate {
    side: usize,
    value: isize,
    /// Unknowns with their entries of `H` and `M`.
    row: Vec<(isize, [Complex; 2])>,
    /// What had passed before the last step, and the rate at each of its stages.
    passed: f64,
    rates: Vec<f64>,
}

impl Gate {
    fn new(model: &Model, grid: &Grid, Edge { side, force, .. }: &Edge) -> Self {
        let (scheme, cell) = (grid.scheme, grid.edges[*side] - side);
        let row = if scheme.is_grid() && (scheme.size > 2 || scheme.kind == Kind::Numerov) {
            (force.first as isize..)
                .zip(&force.weights)
                .map(|(j, weight)| (j, [weight.into(), Complex::ZERO]))
                .collect()
        } else {
            let medium = |point| model.scalars(point);
            let parts = Interior { grid, medium: &medium, layer: None, mirrors: [false; 2] }.cell(cell);
            let entry = |j: usize| parts.each_ref().map(|part| part[(side * scheme.stride(), j)]);
            (0..scheme.width()).map(|j| ((cell * scheme.stride() + j) as isize, entry(j))).collect()
        };
        Self {
            side: *side,
            value: (grid.edges[*side] * scheme.stride()) as isize,
            row,
            passed: 0.0,
            rates: Vec::new(),
        }
    }

    fn follow(&mut self, system: &Implicit, step: f64) {
        self.passed = self.total(&system.method.rule.weights);
        let rate = |stage: usize| {
            let force = |(unknown, [stiffness, mass]): &(isize, [Complex; 2])| {
                let [value, rate] = system.stage(stage, *unknown);
                stiffness * value + mass * (system.lead(stage, self.side) * value - I * rate)
            };
            step * current(system.stage(stage, self.value)[0], self.row.iter().map(force).sum())
        };
        self.rates = (0..system.method.stages()).map(rate).collect();
    }

    fn total(&self, weights: &[f64]) -> f64 {
        self.passed + linalg::dot(&self.rates, &weights[..self.rates.len()])
    }
}

pub struct Run<'a> {
    system: Implicit<'a>,
    observer: Observer<'a>,
    gates: Vec<Gate>,
    jumps: bool,
    step: f64,
    duration: f64,
    /// The whole steps taken, and the time reached, which a triple jump may leave between two of them.
    taken: usize,
    time: f64,
    diverged: bool,
}

impl<'a> Run<'a> {
    pub fn new(
        context: &Context,
        request: &'a Request,
        grid: &Grid,
        settled: &Settled,
        positions: &[f64],
    ) -> Result<Self> {
        let (model, duration, (pencil, state)) =
            (&request.model, request.duration(), layout::system(context, request, grid, settled)?);
        let observer = Observer::new(model, grid, settled, positions, &state[pencil.origin..]);
        let accuracy =
            (1e-3 * request.tolerance * settled.step / duration).clamp(50.0 * rounding(settled.stages), 1e-9);
        Ok(Self {
            system: Implicit::new(
                pencil,
                model,
                settled.collocation(),
                [settled.reference_energy, accuracy],
                [state, Vec::new()],
            ),
            gates: observer.edges.iter().map(|edge| Gate::new(model, grid, edge)).collect(),
            jumps: settled.stepper == Stepper::TripleJump,
            step: settled.step,
            taken: 0,
            time: 0.0,
            diverged: false,
            observer,
            duration,
        })
    }

    /// The next step. A triple jump has no values in between, so it stops at `goal`.
    fn advance(&mut self, goal: f64) {
        let [from, to] = [self.taken, self.taken + 1].map(|count| count as f64 * self.step);
        let stops = self.jumps && goal < to - COINCIDENT * self.duration;
        let (mut start, end) = (self.time, if stops { goal } else { to });
        let length = if stops || start != from { end - start } else { self.step };
        self.system.adapt();
        for part in if self.jumps { &JUMPS[..] } else { &[1.0] } {
            self.diverged |= !self.system.advance(start, part * length);
            self.gates.iter_mut().for_each(|gate| gate.follow(&self.system, part * length));
            start += part * length;
        }
        (self.time, self.taken) = (end, self.taken + usize::from(!stops));
    }
}

impl Evolving for Run<'_> {
    fn observe(&mut self, context: &Context, time: f64) -> Result<Option<Snapshot>> {
        while self.time < time - COINCIDENT * self.duration && !self.diverged {
            self.advance(time);
            pulse(context, self.taken, self.system.pencil.size(), self.time / self.duration)?;
        }
        let fraction = if self.jumps { 1.0 } else { 1.0 - (self.time - time) / self.step };
        let ([field, _], weights, mut passed) =
            (self.system.output(fraction), self.system.method.partial_weights(fraction), [0.0; 2]);
        self.gates.iter().for_each(|gate| passed[gate.side] = gate.total(&weights));
        Ok((!self.diverged).then(|| self.observer.snapshot(&field, time, passed)))
    }
}
