//! Poisson's equation with a local model of how the density answers a change of potential.
//!
//! The model is an electron gas, `n = A · softplus(μ - V, 3k_BT/2)^(3/2)`, which is exponential when
//! dilute and Thomas-Fermi when dense. It only steers the iteration: at the fixed point the potential
//! does not change, and the model drops out.

use std::f64::consts::PI;

use crate::supply::softplus;

/// The model is never colder than this, so that an empty region can still fill.
const MIN_THERMAL_ENERGY: f64 = 2e-3;
/// The most that one Newton step may change the potential, beyond what it has changed so far.
const MAX_STEP: f64 = 0.5;

/// Solves `-(ε V')' + screening · V = source` at the nodes.
pub type Poisson<'a> = &'a dyn Fn(&[f64], &[f64]) -> Vec<f64>;

pub struct ElectronGas {
    /// `A` at the nodes.
    states: Vec<f64>,
    doping: Vec<f64>,
    width: f64,
}

impl ElectronGas {
    pub fn new(mass: &[f64], doping: Vec<f64>, transverse_mass: f64, thermal_energy: f64) -> Self {
        let states = mass.iter().map(|mass| transverse_mass * mass.sqrt() / (3.0 * PI * PI)).collect();
        Self { states, doping, width: 1.5 * thermal_energy.max(MIN_THERMAL_ENERGY) }
    }

    /// `n` and `dn/dμ` where the Fermi level lies `depth` above the band edge.
    fn density(&self, node: usize, depth: f64) -> (f64, f64) {
        let filled = softplus(depth.max(-300.0 * self.width), self.width);
        let root = self.states[node] * filled.sqrt();
        (root * filled, -1.5 * root * libm::expm1(-filled / self.width))
    }

    /// The potential that is consistent with the model itself, given the depths at `potential`.
    pub fn settle(&self, poisson: Poisson, potential: &[f64], depths: &[f64]) -> Vec<f64> {
        let mut current = potential.to_vec();
        for round in 0..200 {
            let linearised = |node: usize| {
                let (density, slope) = self.density(node, depths[node] + (potential[node] - current[node]));
                (slope, density - self.doping[node] + slope * current[node])
            };
            let (screening, source): (Vec<f64>, Vec<f64>) = (0..current.len()).map(linearised).unzip();
            let steps: Vec<f64> =
                poisson(&screening, &source).iter().zip(&current).map(|(new, old)| new - old).collect();
            let size = linalg::max_norm(steps.iter().copied());
            // With no electrons anywhere the equation is singular; the donors then pull the bands down.
            let limit = MAX_STEP * (1.0 + 0.2 * f64::from(round));
            if size.is_finite() {
                linalg::add_scaled(&mut current, (limit / size).min(1.0), &steps);
            } else {
                current.iter_mut().for_each(|value| *value -= limit);
            }
            if size < 0.03 * self.width {
                break;
            }
        }
        current
    }

    /// The next potential, from the quantum `density` at the present one.
    pub fn respond(&self, poisson: Poisson, potential: &[f64], density: &[f64]) -> Vec<f64> {
        // The model is inverted node by node: its depth is the one that holds the quantum density.
        let gas = |(density, states): (&f64, &f64)| {
            let root = libm::cbrt((density / states).max(1e-190));
            (root * root / self.width, states * root)
        };
        let gases: Vec<(f64, f64)> = density.iter().zip(&self.states).map(gas).collect();
        let occupancies: Vec<f64> = gases.iter().map(|(filled, _)| -libm::expm1(-filled)).collect();

        // Close to the fixed point one linear solve is enough.
        let screening: Vec<f64> =
            gases.iter().zip(&occupancies).map(|((_, root), occupancy)| 1.5 * root * occupancy).collect();
        let source: Vec<f64> =
            (0..density.len()).map(|i| density[i] - self.doping[i] + screening[i] * potential[i]).collect();
        let linear = poisson(&screening, &source);
        if linalg::max_norm(linear.iter().zip(potential).map(|(new, old)| new - old)) < 0.2 * self.width {
            return linear;
        }
        let depth =
            |((filled, _), occupancy): (&(f64, f64), &f64)| self.width * (filled + libm::log(*occupancy));
        self.settle(poisson, potential, &gases.iter().zip(&occupancies).map(depth).collect::<Vec<f64>>())
    }
}
