//! One discretisation, stepped forward and observed at any time.

use discretize::piecewise::Point;
use discretize::{Elements, RungeKutta, Stencil};
use job::{Context, Result};
use linalg::complex::{self, Complex};
use linalg::lanes::ComplexLanes;
use linalg::vectorized;

use super::balance::Edge;
use super::plan::{Plan, Sizes};
use super::port::{self, Opening, Port};
use super::potential::StagePotential;
use super::request::Request;
use super::stages::{StageSystem, Stages, lanes};
use super::stationary::scattering_state;
use crate::drive::COINCIDENT;
use crate::progress::pulse;
use crate::space::{Field, Moments, Space};
use crate::timing::rounding;

const MAX_ITERATIONS: usize = 100;

pub struct Snapshot {
    /// At the run's positions, one band after the other.
    pub psi: Vec<Complex>,
    pub moments: Moments,
    pub outflow: [f64; 2],
    pub current: [f64; 2],
    /// The initial probability that is neither inside nor counted as outflow.
    pub missing: f64,
}

pub trait Evolving: Send {
    /// The state at a time no earlier than the last one asked for; `None` if the stages did not converge.
    fn observe(&mut self, context: &Context, time: f64) -> Result<Option<Snapshot>>;

    fn exponentials(&self) -> Option<[f64; 2]> {
        None
    }
}

pub fn start<'a>(
    context: &Context,
    request: &'a Request,
    plan: &Plan,
    (sizes, elements): (Sizes, Elements),
    positions: &[f64],
) -> Result<Box<dyn Evolving + 'a>> {
    let space = Space::new(&request.model, elements)?;
    Ok(match sizes.stages {
        ..=4 => Box::new(Run::<4>::new(context, request, plan, sizes, space, positions)?),
        _ => Box::new(Run::<8>::new(context, request, plan, sizes, space, positions)?),
    })
}

struct Run<'a, const N: usize> {
    space: Space<'a>,
    stencils: Vec<Stencil>,
    stages: Stages<N>,
    system: StageSystem<N>,
    potential: StagePotential<'a, N>,
    ports: Vec<Port<N>>,
    edges: Vec<Edge>,
    exponentials: Option<[f64; 2]>,
    reference_energy: f64,
    duration: f64,
    /// The error allowed to the iteration in one step, relative to `peak`.
    accuracy: f64,
    peak: f64,
    /// The state at the start of the last step taken, whose increments `system` still holds.
    state: Vec<Complex>,
    taken: usize,
    diverged: bool,
    end_weights: ComplexLanes<N>,
    values: Vec<ComplexLanes<N>>,
    /// The initial state as a broken field, the part of it outside each edge, and its whole probability.
    initial: (Vec<Complex>, [f64; 2], f64),
}

impl<'a, const N: usize> Run<'a, N> {
    fn new(
        context: &Context,
        request: &'a Request,
        plan: &Plan,
        sizes: Sizes,
        space: Space<'a>,
        positions: &[f64],
    ) -> Result<Self> {
        let (model, steps, shift) = (&request.model, plan.timing.steps(sizes.step), sizes.reference_energy);
        let stages = Stages::new(RungeKutta::new(sizes.stepper, sizes.stages), sizes.step);
        let potential = StagePotential::new(&space, sizes.stages, shift);
        let open = || (0..2).filter(|side| !model.walls[*side]);
        let openings: Vec<Opening> =
            open().map(|side| Opening::new(&space, side, request.duration())).collect();
        let mut hamiltonian = space.hamiltonian();
        space.apply_walls(&mut hamiltonian);
        for opening in &openings {
            let first = space.end_node(opening.side) * model.bands;
            for (i, j) in (0..model.bands.pow(2)).map(|entry| (entry / model.bands, entry % model.bands)) {
                *hamiltonian.entry(first + i, first + j) += opening.element[(i, j)];
            }
        }

        let leads =
            openings.iter().map(|opening| opening.lead(opening.level - shift)).collect::<Result<Vec<_>>>()?;
        let (memories, exponentials) =
            port::memories(context, request, &leads, (&stages.method, sizes.step, steps))?;
        let each = openings.iter().zip(&leads).zip(memories);
        let mut ports: Vec<Port<N>> =
            each.map(|((opening, lead), memory)| Port::new(&space, &stages, opening, lead, memory)).collect();

        let mut broken = space.initial();
        let (packet, outside) =
            (space.joined(&broken), [0, 1].map(|side| space.outside(Field::Broken(&broken), side)));
        let mut state = packet.clone();
        if let Some(incoming) = request.incoming {
            let weighted = potential.reference.iter().zip(&potential.masses);
            let diagonal: Vec<Complex> =
                weighted.map(|(value, mass)| value + (shift - incoming.energy) * mass).collect();
            let stationary = scattering_state(&space, &hamiltonian, &diagonal, &openings, incoming)?;
            state.iter_mut().zip(&stationary.values).for_each(|(sum, value)| *sum += value);
            broken
                .iter_mut()
                .zip(space.elements.node_indices())
                .for_each(|(sum, node)| *sum += stationary.values[node]);
            for ((port, opening), end) in ports.iter_mut().zip(&openings).zip(stationary.ends) {
                port.hold(&stages, end, incoming.energy - shift + opening.level.re - opening.start.re);
            }
        }
        let total = space.probability(Field::Broken(&broken), space.edges) + outside[0] + outside[1];
        let mut run = Self {
            stencils: positions.iter().map(|x| space.elements.stencil(*x)).collect(),
            edges: open().map(|side| Edge::new(&space, &hamiltonian, side, [&packet, &state])).collect(),
            values: vec![ComplexLanes::ZERO; if model.varies() { state.len() } else { 0 }],
            end_weights: lanes(&stages.method.dense_output(1.0)),
            system: StageSystem::new(hamiltonian),
            reference_energy: shift,
            duration: request.duration(),
            accuracy: (0.01 * plan.scales.target / (plan.scales.peak * steps as f64))
                .max(4.0 * rounding(sizes.stages))
                .min(1e-6),
            peak: plan.scales.peak,
            taken: 0,
            diverged: false,
            initial: (broken, outside, total),
            space,
            stages,
            potential,
            ports,
            exponentials,
            state,
        };
        run.factor();
        Ok(run)
    }

    fn factor(&mut self) {
        let corners = self.ports.iter().flat_map(Port::corner);
        self.system.factor(self.stages.energies, &self.potential.masses, &self.potential.reference, corners);
    }

    fn solve(&mut self) {
        self.ports
            .iter()
            .for_each(|port| port.apply(&self.stages, &self.values, &mut self.system.increments));
        self.system.solve();
    }

    /// Fixed-point iteration on what couples the stages: a changing potential, and a turning gauge.
    fn iterate(&mut self) -> bool {
        self.values
            .iter_mut()
            .zip(&self.state)
            .for_each(|(value, start)| *value = ComplexLanes::splat(*start));
        let (goal, mut previous) = (self.accuracy * self.peak, f64::INFINITY);
        for iteration in 0..MAX_ITERATIONS {
            self.system.perturb(&self.stages, &self.potential.deviations, &self.values);
            self.solve();
            let change = self.system.update_values(&self.stages, &self.state, &mut self.values);
            // The first change is the step itself, so the rate is known from the third on.
            let ahead = if iteration >= 2 { (2.0 * change / previous).min(1.0) } else { 1.0 };
            if change * ahead <= goal || (change >= previous && change < 1e-9 * self.peak) {
                return true;
            }
            previous = change;
        }
        false
    }

    fn step(&mut self) {
        self.system.add_increments(&self.end_weights, &mut self.state);
        let mut coupled = false;
        if !self.values.is_empty() {
            let change =
                self.potential.advance(&self.stages, self.taken as f64 * self.stages.step, self.accuracy);
            if change.refactor {
                self.factor();
            }
            self.ports
                .iter_mut()
                .for_each(|port| port.turn(&self.stages, &self.potential.leads[port.side], self.accuracy));
            coupled = change.iterate || self.ports.iter().any(|port| port.turning);
        }
        self.ports.iter_mut().for_each(|port| port.begin(&self.stages, &self.state));
        self.system.begin(&self.state);
        if coupled {
            self.diverged = !self.iterate()
        } else {
            self.solve()
        }
        vectorized(
            #[inline(always)]
            || {
                for (port, edge) in self.ports.iter_mut().zip(&mut self.edges) {
                    port.finish(&self.stages, &self.state, &self.system.increments);
                    edge.advance(&self.stages, &self.state, &self.system.increments);
                }
            },
        );
        self.taken += 1;
    }
}

impl<const N: usize> Evolving for Run<'_, N> {
    fn observe(&mut self, context: &Context, time: f64) -> Result<Option<Snapshot>> {
        let step = self.stages.step;
        while (self.taken as f64 * step < time - COINCIDENT * self.duration
            || (self.taken == 0 && time > 0.0))
            && !self.diverged
        {
            self.step();
            pulse(context, self.taken, self.state.len(), self.taken as f64 * step / self.duration)?;
        }
        if self.diverged {
            return Ok(None);
        }
        let (method, fraction) = (&self.stages.method, time / step - self.taken.saturating_sub(1) as f64);
        let mut state = self.state.clone();
        self.system.add_increments(&lanes(&method.dense_output(fraction)), &mut state);
        let field = if self.taken == 0 { Field::Broken(&self.initial.0) } else { Field::Continuous(&state) };
        let (mut outflow, mut current, weights) =
            (self.initial.1, [0.0; 2], method.partial_weights(fraction));
        for edge in &self.edges {
            current[edge.side] = edge.current(&state);
            if self.taken > 0 {
                outflow[edge.side] = edge.outflow(&weights, &state);
            }
        }
        let moments = self.space.moments(field, self.space.edges, self.potential.sampled.at(Point::at(time)));
        let (mut psi, phase) =
            (self.space.interpolate(field, &self.stencils), complex::phase(-self.reference_energy * time));
        psi.iter_mut().for_each(|value| *value *= phase);
        let missing = self.initial.2 - moments.probability() - outflow[0] - outflow[1];
        Ok(Some(Snapshot { psi, moments, outflow, current, missing }))
    }

    fn exponentials(&self) -> Option<[f64; 2]> {
        self.exponentials
    }
}
