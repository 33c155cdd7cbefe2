//! What one discretisation makes of one bias.

use discretize::lagrange::interpolate;
use job::{ComplexArray, Context, Result};
use linalg::Complex;

use super::discretization::{Discretization, Filled};
use super::response::{BoundState, LocalDensity, ScatteringStates};
use crate::consistency::iteration::Solution;
use crate::energy::levels::Level;

/// Evenly spaced energies in a local density of states whose energies were left to us.
const LOCAL_DENSITY_ENERGIES: usize = 200;

pub struct Observation<'a> {
    discretization: &'a Discretization<'a>,
    pub solution: Solution,
    pub filled: Filled<'a>,
    /// The least and greatest total potential.
    pub extent: [f64; 2],
    /// How many times finer the mesh would have to be to carry the energies in play.
    pub strain: f64,
    /// `V` at the probes.
    pub potential: Vec<f64>,
}

impl<'a> Observation<'a> {
    pub fn new(
        context: &Context,
        discretization: &'a Discretization,
        bias: f64,
        solution: Solution,
    ) -> Result<Self> {
        let total = discretization.total(&solution.potential);
        let extent = linalg::extent(total.iter().copied());
        let filled = discretization.fill(
            context,
            bias,
            &total,
            discretization.setup.window(bias, extent, discretization.tail),
        )?;

        Ok(Self {
            strain: discretization.scheme.strain(&total, discretization.setup.window(bias, extent, 8.0)),
            potential: discretization.at_probes(&solution.potential),
            discretization,
            solution,
            filled,
            extent,
        })
    }

    /// At the probes.
    pub fn density(&self) -> Option<Vec<f64>> {
        self.filled.occupation.as_ref().map(|occupation| self.discretization.at_probes(&occupation.density))
    }

    pub fn current(&self) -> Option<f64> {
        self.filled.occupation.as_ref().map(|occupation| occupation.current)
    }

    /// The band edges of the leads, lower first.
    pub fn edges(&self) -> [f64; 2] {
        linalg::extent(self.filled.survey.edges)
    }

    pub fn is_bound(&self, level: &Level) -> bool {
        self.filled.survey.stretches[level.stretch].branch.is_bound()
    }

    /// By rising energy. States too close to tell apart share their mean energy and density.
    pub fn bound_states(&self) -> Vec<BoundState> {
        let levels = self.filled.levels.iter().rev().filter(|level| self.is_bound(level));
        let state = |level: &Level| {
            let density = self.discretization.at_probes(&level.density).into_iter();
            BoundState {
                energy: level.energy,
                probability_density: density.map(|value| value.max(0.0) / level.count as f64).collect(),
            }
        };
        levels.flat_map(|level| std::iter::repeat_n(level, level.count)).map(state).collect()
    }

    /// For each lead that carries a wave, its velocity and its scattering state at the probes.
    pub fn states(&self, energy: f64) -> [Option<(f64, Vec<Complex>)>; 2] {
        let system = &self.filled.system;
        let velocities = system.velocities(energy);
        let green = velocities.iter().any(|velocity| *velocity > 0.0).then(|| system.green(energy.into()));
        [0, 1].map(|side| {
            let state = &green.as_ref().filter(|_| velocities[side] > 0.0)?.states[side];
            Some((velocities[side], interpolate(&self.discretization.stencils, state)))
        })
    }

    pub fn scattering_states(&self, context: &Context, energies: &[f64]) -> Result<Vec<ScatteringStates>> {
        context.map(energies.len(), |index| {
            let split = |(_, psi): (f64, Vec<Complex>)| ComplexArray {
                re: psi.iter().map(|value| value.re).collect(),
                im: psi.iter().map(|value| value.im).collect(),
            };
            let [from_left, from_right] = self.states(energies[index]).map(|state| state.map(split));
            Ok(ScatteringStates { energy: energies[index], from_left, from_right })
        })
    }

    /// `(A_left + A_right) / 2π`. With no `energies`, an even grid with the `peaks` added.
    pub fn local_density(&self, context: &Context, energies: &[f64], peaks: &[f64]) -> Result<LocalDensity> {
        let mut energies = energies.to_vec();
        if energies.is_empty() {
            let (bottom, top) = (self.extent[0], self.extent[1] + 0.1);
            let even = (0..LOCAL_DENSITY_ENERGIES)
                .map(|i| bottom + (top - bottom) * (i as f64 + 0.5) / LOCAL_DENSITY_ENERGIES as f64);
            energies = even
                .chain(peaks.iter().copied().filter(|peak| *peak < top).take(LOCAL_DENSITY_ENERGIES))
                .collect();
            energies.sort_by(f64::total_cmp);
        }
        let values = context.map(energies.len(), |index| {
            let states = self.states(energies[index]);
            let spectral = |probe: usize| {
                states
                    .iter()
                    .flatten()
                    .map(|(velocity, psi)| psi[probe].norm_sqr() / velocity)
                    .fold(0.0, |a, b| a + b)
            };
            Ok((0..self.potential.len()).map(|probe| spectral(probe) / std::f64::consts::TAU).collect())
        })?;
        Ok(LocalDensity { energy: job::Array(energies), values })
    }
}
