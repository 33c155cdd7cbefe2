//! One choice of mesh and energy quadrature, and the Poisson-Schrödinger map on it.

use discretize::lagrange::interpolate;
use discretize::{Gauss, Stencil};
use job::{Context, Error, Result};

use super::request::UniformScheme;
use super::schemes::{Collocation, Scheme, Uniform};
use super::setup::Setup;
use crate::consistency::iteration::Goal;
use crate::consistency::response::ElectronGas;
use crate::energy::levels::{self, Level};
use crate::energy::rule::Rule;
use crate::energy::survey::Survey;
use crate::occupation::{self, Occupation};
use crate::system::OpenSystem;

pub struct Discretization<'a> {
    pub setup: &'a Setup<'a>,
    pub scheme: Box<dyn Scheme>,
    /// One for each probe.
    pub stencils: Vec<Stencil>,
    pub goal: Goal,
    /// Fermi tails are followed for this many `k_BT`.
    pub tail: f64,
    band_edge: Vec<f64>,
    gas: Option<ElectronGas>,
    gauss: Gauss,
    min_energy_nodes: usize,
}

/// A Hamiltonian with its spectrum surveyed and, if there are reservoirs, filled.
pub struct Filled<'a> {
    pub system: Box<dyn OpenSystem + 'a>,
    pub survey: Survey,
    pub levels: Vec<Level>,
    /// Whether there were too many levels, and none is listed.
    pub crowded: bool,
    pub occupation: Option<Occupation>,
}

/// Every part of the accuracy grows with the degree, so that two degrees differ in all their errors.
fn tail(degree: usize) -> f64 {
    (1.0 + 2.0 * degree as f64).min(45.0)
}

impl<'a> Discretization<'a> {
    pub fn collocation(setup: &'a Setup, degree: usize) -> Result<Self> {
        let top = setup.highest_energy(setup.swing, tail(degree));
        Ok(Self::new(setup, Box::new(Collocation::new(setup.request, degree, setup.swing, top)?), degree))
    }

    /// Energies are integrated as they are for collocation of `degree`.
    pub fn uniform(setup: &'a Setup, kind: UniformScheme, intervals: usize, degree: usize) -> Self {
        Self::new(setup, Box::new(Uniform::new(setup.request, kind, intervals)), degree)
    }

    fn new(setup: &'a Setup, scheme: Box<dyn Scheme>, degree: usize) -> Self {
        let request = setup.request;
        let residual = libm::exp10(-5.0 - 0.5 * degree as f64).min(1e-3 * request.tolerance).max(1e-13);
        Self {
            setup,
            stencils: request.probes.iter().map(|x| scheme.stencil(*x)).collect(),
            goal: Goal {
                residual,
                acceptable: (0.02 * request.tolerance).clamp(1e-11, 1e-5),
                max_iterations: request.max_iterations as usize,
            },
            tail: tail(degree),
            band_edge: scheme.sample(&request.band_edge),
            gas: setup.electron_gas(scheme.as_ref()),
            gauss: Gauss::new((degree + 6).next_multiple_of(2)),
            min_energy_nodes: 0,
            scheme,
        }
    }

    /// Marks this as the discretisation whose results are reported.
    pub fn reported(self) -> Self {
        Self { min_energy_nodes: self.setup.request.energy_nodes as usize, ..self }
    }

    /// `E_c + V` at the nodes.
    pub fn total(&self, potential: &[f64]) -> Vec<f64> {
        self.band_edge.iter().zip(potential).map(|(edge, potential)| edge + potential).collect()
    }

    pub fn at_probes(&self, values: &[f64]) -> Vec<f64> {
        interpolate(&self.stencils, values)
    }

    /// Interpolation from the nodes of `other` to ours.
    pub fn stencils_from(&self, other: &Self) -> Vec<Stencil> {
        let length = self.setup.request.length();
        self.scheme.nodes().iter().map(|x| other.scheme.stencil(x.clamp(0.0, length))).collect()
    }

    pub fn fill(&self, context: &Context, bias: f64, total: &[f64], window: [f64; 2]) -> Result<Filled<'_>> {
        let system = self.scheme.hamiltonian(total, window);
        let sharpness = 256.0 / self.gauss.nodes.len().pow(2) as f64;
        let survey = Survey::new(context, system.as_ref(), self.setup.request.bound_states, sharpness)?;
        let levels = levels::find(context, system.as_ref(), &survey)?;
        let crowded = levels.is_none();
        // Only transmissions at listed energies can do without the levels.
        if crowded && (self.setup.request.reservoirs.is_some() || self.setup.request.energies.is_none()) {
            let cure = "the device confines too many states for its length; shorten it, or ask only for transmissions at listed energies";
            return Err(Error::invalid("layers", cure));
        }
        let levels = levels.unwrap_or_default();
        let occupation = self.setup.contacts(bias).map(|contacts| {
            let rule = Rule::new(&survey, &levels, &contacts, &self.gauss, self.min_energy_nodes);
            occupation::fill(context, system.as_ref(), &contacts, &levels, &rule, self.tail)
        });
        Ok(Filled { occupation: occupation.transpose()?, system, survey, levels, crowded })
    }

    /// One step of the self-consistent iteration: the potential that this potential's density calls for.
    pub fn update(&self, context: &Context, bias: f64, potential: &[f64]) -> Result<Vec<f64>> {
        context.check()?;
        // An iterate far outside the range that the mesh was built for has diverged.
        let [least, most] = self.setup.swing;
        if !potential.iter().all(|value| (value - 0.5 * (least + most)).abs() < 3.0 + 2.0 * (most - least)) {
            return Ok(vec![f64::NAN; potential.len()]);
        }
        let total = self.total(potential);
        let [low, high] = linalg::extent(total.iter().copied());
        let mut window = self.setup.window(bias, [low, high], self.tail);
        // Electrons far above the Fermi levels may carry the current, but they carry no charge.
        let upper_edge = total[0].max(total[total.len() - 1]);
        window[1] = self
            .setup
            .occupied_top(bias, upper_edge, self.tail)
            .map_or(window[1], |top| top.max(2.0 * low - window[0]));

        let poisson = |screening: &[f64], source: &[f64]| self.scheme.poisson(screening, source);
        Ok(match (self.fill(context, bias, &total, window)?.occupation, &self.gas) {
            (Some(occupation), Some(gas)) => gas.respond(&poisson, potential, &occupation.density),
            _ => potential.to_vec(),
        })
    }
}
