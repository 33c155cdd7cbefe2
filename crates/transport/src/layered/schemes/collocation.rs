//! The default scheme: Gauss collocation on elements that end at every interface.

use std::f64::consts::PI;

use discretize::collocation::{self, Element, Space};
use discretize::{Gauss, Piecewise, Stencil, mesh};
use job::{Error, Result};

use super::propagator::Propagator;
use super::{Scheme, kinetic_bound};
use crate::layered::request::{Electrostatics, Request};
use crate::system::OpenSystem;

/// The largest `|k| h` on an element. Counting zeros needs it below 2π.
const MAX_PHASE: f64 = 4.6;
/// Element widths in screening lengths.
const MAX_SCREENING: f64 = 6.0;
/// Bounds `elements · degree²`, and with it the memory.
const MAX_ENTRIES: usize = 4_000_000;

pub struct Collocation {
    space: Space,
    elements: Vec<Element>,
    lead_masses: [f64; 2],
    /// Empty unless the potential is self-consistent.
    poisson_elements: Vec<Element>,
}

impl Collocation {
    /// A mesh for electrostatic potentials within `swing` and energies up to `top`.
    pub fn new(request: &Request, degree: usize, swing: [f64; 2], top: f64) -> Result<Self> {
        let bottom = request.band_edge.extent()[0] + swing[0];
        let max_width = |from: f64, to: f64| {
            let [low, high] = request.band_edge.extent_on(from, to);
            let mass = request.mass.extent_on(from, to)[1];
            let wavenumber = (mass * kinetic_bound(&[low + swing[0], high + swing[1]], [bottom, top])).sqrt();
            let screening =
                request.charges().zip(request.reservoirs.as_ref()).map_or(0.0, |(charges, reservoirs)| {
                    let states = reservoirs.transverse_mass * wavenumber / (2.0 * PI * PI);
                    (states / charges.permittivity.extent_on(from, to)[0]).sqrt()
                });
            (MAX_PHASE / wavenumber).min(MAX_SCREENING / screening) * (degree as f64 / 8.0).min(1.0)
        };
        let mut coefficients = vec![&request.mass, &request.band_edge];
        match &request.electrostatics {
            Electrostatics::Prescribed { drop } => coefficients.push(drop),
            Electrostatics::SelfConsistent(charges) => {
                coefficients.extend([&charges.permittivity, &charges.doping])
            }
        }
        let rule = Gauss::new(degree);
        let max_elements = MAX_ENTRIES / (degree * degree).max(100);
        let demands = mesh::Demands {
            joints: &request.joints,
            max_width: &max_width,
            coefficients: &coefficients,
            rule: &rule,
            accuracy: libm::exp10(-0.5 * degree as f64).max(1e-11),
            max_elements,
        };
        let ends = mesh::build(&demands).ok_or_else(|| {
            let span = format!(
                "{} nm at energies up to {:.3e} eV above the lowest band edge",
                request.length(),
                top - bottom
            );
            let cure =
                "shorten the device, or lower its masses, bias, temperature or energies; check the units";
            Error::invalid("layers", format!("{span} would take more than {max_elements} elements; {cure}"))
        })?;

        let space = Space::new(ends, rule);
        let sample = |function: &Piecewise| space.nodes.iter().map(|x| function.at(*x)).collect::<Vec<f64>>();
        let poisson_elements = request.charges().map_or(Vec::new(), |charges| {
            space.elements(
                &sample(&charges.permittivity).iter().map(|value| value.recip()).collect::<Vec<f64>>(),
            )
        });
        Ok(Self {
            elements: space.elements(&sample(&request.mass)),
            lead_masses: [0.0, request.length()].map(|x| request.mass.at(x)),
            poisson_elements,
            space,
        })
    }
}

impl Scheme for Collocation {
    fn nodes(&self) -> &[f64] {
        &self.space.nodes
    }

    fn sample(&self, function: &Piecewise) -> Vec<f64> {
        self.space.nodes.iter().map(|x| function.at(*x)).collect()
    }

    fn stencil(&self, x: f64) -> Stencil {
        self.space.stencil(x)
    }

    fn poisson(&self, screening: &[f64], source: &[f64]) -> Vec<f64> {
        let force: Vec<f64> = source.iter().map(|value| -value).collect();
        collocation::solve_neumann(&self.space, &self.poisson_elements, screening, &force)
    }

    fn hamiltonian(&self, potential: &[f64], window: [f64; 2]) -> Box<dyn OpenSystem + '_> {
        Box::new(Propagator::new(&self.space, &self.elements, self.lead_masses, potential, window))
    }

    fn strain(&self, potential: &[f64], window: [f64; 2]) -> f64 {
        let squared_phase = |(element, local): (&Element, &[f64])| {
            element.compliance() * element.width() * kinetic_bound(local, window)
        };
        linalg::max_norm(self.elements.iter().zip(self.space.by_element(potential)).map(squared_phase)).sqrt()
            / 6.0
    }
}
