//! The self-consistent potential on one grid, by the mixing and continuation of the `transport` crate.

use job::{Context, Result};
use linalg::{add_scaled, extent};
use transport::consistency::continuation::Continuation;
use transport::consistency::iteration::{self, Goal, Mixer, Solution};
use transport::consistency::response::ElectronGas;

use crate::poisson::Poisson;
use crate::request::Drive;
use crate::stage::Stage;
use crate::subbands::Subbands;

/// In V: by how much a gate is lowered in search of an easy start.
const RETREATS: [f64; 3] = [0.25, 0.5, 1.0];

/// The one with the least residual, and the iterations of both.
fn better(first: Solution, second: Solution) -> Solution {
    Solution {
        iterations: first.iterations + second.iterations,
        ..if second.residual < first.residual { second } else { first }
    }
}

pub struct Electrostatics<'a> {
    stage: &'a Stage<'a>,
    poisson: Poisson,
    gas: ElectronGas,
    goal: Goal,
    /// The donors for each valley, beside which errors of the density are judged.
    charge: f64,
}

impl<'a> Electrostatics<'a> {
    pub fn new(context: &Context, stage: &'a Stage) -> Result<Self> {
        let (request, nodes) = (stage.setup.request, stage.grid.node_count());
        let poisson = Poisson::new(context, request, &stage.grid)?;
        let states = request.valleys.iter().zip(&stage.pencils).map(|(valley, pencil)| {
            valley.degeneracy
                * (valley.free_mass * pencil.edges[0].mean_masses.iter().product::<f64>()).sqrt()
        });
        let gas = ElectronGas::new(&vec![1.0; nodes], vec![0.0; nodes], states.sum(), request.thermal_energy);
        let residual = (0.05 * request.tolerance.min(1e-2) * request.thermal_energy.max(5e-3)).max(1e-12);
        let goal =
            Goal { residual, acceptable: 4.0 * residual, max_iterations: request.max_iterations as usize };
        let charge =
            poisson.donors.iter().map(|donors| donors.max(0.0)).sum::<f64>() / request.valleys.len() as f64;
        Ok(Self { stage, poisson, gas, goal, charge })
    }

    fn fermi_level(&self) -> f64 {
        self.stage.setup.fermi_level.unwrap_or(0.0)
    }

    fn solver(&self, context: &Context, drive: Drive) -> impl Fn(&[f64], &[f64]) -> Vec<f64> {
        let gates = self.stage.setup.request.gates.iter();
        let potentials: Vec<f64> = gates
            .map(|gate| self.fermi_level() + gate.barrier - gate.voltage.unwrap_or(drive.gate))
            .collect();
        move |screening, source| self.poisson.solve(context, &potentials, screening, source)
    }

    fn update(&self, context: &Context, drive: Drive, potential: &[f64]) -> Result<Vec<f64>> {
        let density =
            self.stage.density(context, drive.bias, potential, self.stage.quadrature, self.charge)?;
        let next = self.gas.respond(&self.solver(context, drive), potential, &density);
        context.check().map(|()| next)
    }

    /// The share of the bias by which the Fermi level has fallen at each slice. It falls where the donors are few.
    fn drop(&self) -> Vec<f64> {
        let height = self.stage.grid.axes[1].node_count();
        let sums = |values: &[f64]| {
            values.chunks_exact(height).map(|slice| slice.iter().sum()).collect::<Vec<f64>>()
        };
        let doping: Vec<f64> = sums(&self.poisson.donors)
            .iter()
            .zip(sums(&self.poisson.volumes))
            .map(|(donors, volume)| donors.max(0.0) / volume)
            .collect();
        let (most, positions) =
            (extent(doping.iter().copied())[1].max(f64::MIN_POSITIVE), self.stage.grid.axes[0].positions());
        let mut drop = vec![0.0];
        for (i, pair) in positions.windows(2).enumerate() {
            drop.push(drop[i] + (pair[1] - pair[0]) / (0.002 + 0.5 * (doping[i] + doping[i + 1]) / most));
        }
        drop.iter().map(|part| part / drop[drop.len() - 1]).collect()
    }

    /// A first guess: the subbands of each cross section, filled to a local Fermi level as if they did not move along `x`.
    pub fn semiclassical(&self, context: &Context, drive: Drive) -> Result<Vec<f64>> {
        let (stage, drop) = (self.stage, self.drop());
        let (height, solver) = (stage.grid.axes[1].node_count(), self.solver(context, drive));
        let mut potential: Vec<f64> =
            drop.iter().flat_map(|share| std::iter::repeat_n(-drive.bias * share, height)).collect();
        let across = stage.grid.axes[1].weights();
        for _ in 0..12 {
            let mut density = vec![0.0; potential.len()];
            for (valley, pencil) in stage.pencils.iter().enumerate() {
                let subbands = Subbands::new(context, pencil, &potential, height)?;
                let supply = stage.setup.supply_at(valley, 0.0, 0.0);
                for (slice, (target, share)) in
                    pencil.body.clone().zip(density.chunks_exact_mut(height).zip(&drop))
                {
                    let (rows, vectors) = (&pencil.slices[slice].rows, &subbands.vectors[slice]);
                    for (mode, level) in subbands.levels[slice].iter().enumerate() {
                        let sheet = supply.sheet(
                            pencil.edges[0].mean_masses[0],
                            self.fermi_level() - drive.bias * share - level,
                        );
                        let length: f64 = rows
                            .iter()
                            .zip(vectors.col_as_slice(mode))
                            .map(|(row, value)| value * value * across[*row])
                            .sum();
                        rows.iter()
                            .zip(vectors.col_as_slice(mode))
                            .for_each(|(row, value)| target[*row] += sheet * value * value / length);
                    }
                }
            }
            let next = self.gas.respond(&solver, &potential, &density);
            let moved = iteration::distance(&next, &potential);
            potential = next;
            if moved < 5e-3 {
                break;
            }
        }
        Ok(potential)
    }

    fn attempt(&self, context: &Context, drive: Drive, start: &[f64]) -> Result<Solution> {
        let map = |potential: &[f64]| self.update(context, drive, potential);
        let first = Mixer::default().accelerate(&map, start, self.goal, f64::INFINITY)?;
        if first.converged || first.iterations >= self.goal.max_iterations {
            return Ok(first);
        }
        let goal = Goal { max_iterations: self.goal.max_iterations - first.iterations, ..self.goal };
        let second = Mixer::patient().accelerate(&map, &first.potential, goal, f64::INFINITY)?;
        Ok(better(first, second))
    }

    /// From `start`, and failing that by small steps: from a `known` solution, from a lower gate voltage, or from equilibrium.
    /// Once the gate has removed the barrier, electrons stream through the source and no longer screen it, and an iteration
    /// finds a solution only from close by.
    pub fn settle(
        &self,
        context: &Context,
        drive: Drive,
        start: &[f64],
        known: Option<(Drive, &[f64])>,
    ) -> Result<Solution> {
        let mut best = self.attempt(context, drive, start)?;
        if best.converged || best.iterations >= self.goal.max_iterations {
            return Ok(best);
        }
        if let Some((origin, potential)) = known.filter(|(origin, _)| origin.distance(drive) < RETREATS[0]) {
            return Ok(better(best, self.ramp(context, origin, potential, drive)?));
        }
        let gated = self.stage.setup.request.gates.iter().any(|gate| gate.voltage.is_none());
        let lower =
            RETREATS.iter().filter(|_| gated).map(|retreat| Drive { gate: drive.gate - retreat, ..drive });
        for origin in lower.chain([Drive { bias: 0.0, ..drive }]) {
            let calm = self.attempt(context, origin, &self.semiclassical(context, origin)?)?;
            best.iterations += calm.iterations;
            if calm.converged {
                return Ok(better(best, self.ramp(context, origin, &calm.potential, drive)?));
            }
        }
        Ok(best)
    }

    fn ramp(&self, context: &Context, from: Drive, potential: &[f64], to: Drive) -> Result<Solution> {
        let length = from.distance(to).max(1e-3);
        let between = |share: f64| Drive {
            bias: from.bias + share * (to.bias - from.bias),
            gate: from.gate + share * (to.gate - from.gate),
        };
        let map = |way: f64, potential: &[f64]| self.update(context, between(way / length), potential);
        let mut slope = vec![0.0; potential.len()];
        add_scaled(&mut slope, 1.0 / length, &self.semiclassical(context, to)?);
        add_scaled(&mut slope, -1.0 / length, &self.semiclassical(context, from)?);
        Continuation::new(&map, self.goal, slope, 0.0, potential.to_vec()).advance(length)
    }
}
