//! What all discretisations of a request share: the reservoirs, the range of potentials and energies
//! that the meshes must carry, and a semiclassical first guess.

use discretize::Piecewise;
use job::Result;

use super::request::{Electrostatics, Filling, Request};
use super::schemes::{Collocation, Scheme};
use crate::consistency::response::ElectronGas;
use crate::supply::{Contacts, EMPTY_BEYOND};

/// In eV: keeps a window of energies open, and its ends off the band edges and Fermi levels.
const MARGIN: f64 = 1e-3;

pub struct Setup<'a> {
    pub request: &'a Request,
    /// At zero bias.
    contacts: Option<Contacts>,
    /// The least and greatest electrostatic potential expected over the sweep.
    pub swing: [f64; 2],
    /// The highest energy that the request lists.
    highest_asked: f64,
    /// The Thomas-Fermi potential at zero bias, on a mesh of its own.
    semiclassical: Option<(Collocation, Vec<f64>)>,
}

impl<'a> Setup<'a> {
    pub fn new(request: &'a Request) -> Result<Self> {
        let contacts = request.reservoirs.as_ref().map(|reservoirs| {
            let (thermal_energy, transverse_mass) = (reservoirs.thermal_energy, reservoirs.transverse_mass);
            let contacts = Contacts { thermal_energy, transverse_mass, fermi_level: 0.0, bias: 0.0 };
            let fermi_level = match reservoirs.filling {
                Filling::FermiLevel(level) => level,
                Filling::Density(density) => {
                    request.band_edge.at(0.0) + contacts.neutral_level(request.mass.at(0.0), density)
                }
            };
            Contacts { fermi_level, ..contacts }
        });
        let lists = [&request.energies, &request.local_density, &request.scattering_states];
        let highest_asked = lists
            .into_iter()
            .flatten()
            .flat_map(|list| list.iter().copied())
            .fold(f64::NEG_INFINITY, f64::max);
        let mut setup = Self { request, contacts, highest_asked, swing: [0.0; 2], semiclassical: None };
        let biases = linalg::extent(request.bias.iter().copied().chain([0.0]));
        setup.swing = match &request.electrostatics {
            Electrostatics::Prescribed { drop } => {
                linalg::extent(drop.extent().into_iter().flat_map(|d| biases.map(|bias| -bias * d)))
            }
            Electrostatics::SelfConsistent(charges) => {
                let scheme = Collocation::new(request, 8, [0.0; 2], setup.highest_energy([0.0; 2], 8.0))?;
                let potential = setup.thomas_fermi(&scheme);
                let [low, high] = linalg::extent(potential.iter().copied());
                setup.semiclassical = Some((scheme, potential));
                let guessed = charges.guess.iter().flat_map(Piecewise::extent);
                linalg::extent(guessed.chain([low - biases[1], high - biases[0]]))
            }
        };
        Ok(setup)
    }

    pub fn contacts(&self, bias: f64) -> Option<Contacts> {
        self.contacts.map(|contacts| Contacts { bias, ..contacts })
    }

    /// Present for a self-consistent potential.
    pub fn electron_gas(&self, scheme: &dyn Scheme) -> Option<ElectronGas> {
        self.request.charges().zip(self.contacts).map(|(charges, contacts)| {
            let (mass, doping) = (scheme.sample(&self.request.mass), scheme.sample(&charges.doping));
            ElectronGas::new(&mass, doping, contacts.transverse_mass, contacts.thermal_energy)
        })
    }

    fn thomas_fermi(&self, scheme: &dyn Scheme) -> Vec<f64> {
        let band_edge = scheme.sample(&self.request.band_edge);
        let level = self.contacts.map_or(0.0, |contacts| contacts.fermi_level);
        // Starting with the lowest band edge at the Fermi level, there are electrons but not too many.
        let start = vec![level - linalg::extent(band_edge.iter().copied())[0]; band_edge.len()];
        let depths: Vec<f64> = band_edge.iter().map(|edge| level - edge - start[0]).collect();
        let poisson = |screening: &[f64], source: &[f64]| scheme.poisson(screening, source);
        self.electron_gas(scheme).map_or(start.clone(), |gas| gas.settle(&poisson, &start, &depths))
    }

    /// The Thomas-Fermi potential at these positions; zero for a prescribed potential.
    pub fn first_guess(&self, positions: &[f64]) -> Vec<f64> {
        let at = |x: &f64| {
            self.semiclassical.as_ref().map_or(0.0, |(scheme, values)| scheme.stencil(*x).apply(values))
        };
        positions.iter().map(at).collect()
    }

    /// The energy above which the contacts are empty, `tail` times `k_BT` above a Fermi level or `threshold`.
    pub fn occupied_top(&self, bias: f64, threshold: f64, tail: f64) -> Option<f64> {
        self.contacts(bias).map(|contacts| {
            let level = linalg::extent(contacts.fermi_levels())[1];
            let top = level.max(threshold) + tail * contacts.thermal_energy;
            top.min(level + EMPTY_BEYOND * contacts.thermal_energy) + MARGIN
        })
    }

    /// The energies that the results at one bias need, for a total potential within `[low, high]`.
    pub fn window(&self, bias: f64, [low, high]: [f64; 2], tail: f64) -> [f64; 2] {
        let request = self.request;
        // An adaptive spectrum goes somewhat past the highest barrier.
        let adaptive = request.energies.is_none()
            || request.local_density.as_ref().is_some_and(|energies| energies.is_empty());
        let automatic = adaptive.then_some(high + 0.1 + 0.3 * (high - low));
        let tops = [Some(self.highest_asked + MARGIN), automatic, self.occupied_top(bias, high, tail)];
        let top = tops.into_iter().flatten().fold(low, f64::max);
        [low - MARGIN, top + MARGIN]
    }

    /// A bound on the top of [`Self::window`] over the sweep.
    pub fn highest_energy(&self, swing: [f64; 2], tail: f64) -> f64 {
        let [low, high] = self.request.band_edge.extent();
        let lowest_bias = self.request.bias.iter().copied().fold(0.0, f64::min);
        self.window(lowest_bias, [low + swing[0], high + swing[1]], tail)[1]
    }
}
