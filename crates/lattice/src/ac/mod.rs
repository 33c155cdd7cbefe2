//! The linear response of an open device to a perturbation `W exp(-iωt)`, with ħ = 1.
//!
//! With `N(E)` the filled states, the density matrix changes by `∫ (G(E+ω) W N(E) + N(E+ω) W G(E)ᴴ) dE`. A lead's
//! drive is gauged onto the bonds that join it to the device, so `W` has no part in the leads.
//! (Philip and Gilbert, eqs. 6 to 14, with the advanced response in place of the adjoint of the retarded one.)

mod admittance;
mod bonds;
mod integral;
mod integrand;

use job::{Context, Result};
use linalg::{Complex, max_norm};
use sparse::recursion::Band;

use crate::request::Reservoirs;
use crate::scattering::Scatterer;
pub(crate) use admittance::sweep;
pub use bonds::Bond;
use bonds::Bonds;
use integrand::Terms;

/// A level shows as `η |Im G| = weight η/(η + γ)` at this `η` and at twice it. Lesser weights are not told from band edges.
const PROBE: f64 = 1e-11;
const LEAST_WEIGHT: f64 = 1e-4;

/// Amplitudes on each orbital of the device, and on each bond.
///
/// Of a drive: the rise in an electron's energy, and the energy that it gains along the bond from the vector
/// potential or from its lead's drive. Of a response: the occupation, and the flow along the bond times `2π`.
#[derive(Clone)]
pub struct Phasors {
    pub sites: Vec<Complex>,
    pub bonds: Vec<Complex>,
}

impl Phasors {
    pub fn iter(&self) -> impl Iterator<Item = &Complex> {
        self.sites.iter().chain(&self.bonds)
    }

    fn largest(&self) -> f64 {
        max_norm(self.iter().map(Complex::l1_norm))
    }

    /// `self += factor · other`.
    fn add(&mut self, factor: Complex, other: &Self) {
        self.sites
            .iter_mut()
            .chain(&mut self.bonds)
            .zip(other.iter())
            .for_each(|(sum, x)| *sum += factor * x);
    }
}

/// A device between its reservoirs, ready for any frequency up to a highest one.
pub struct Driven<'a> {
    scatterer: &'a Scatterer,
    reservoirs: &'a Reservoirs,
    bonds: Bonds<'a>,
    band: Band,
    /// An error is stated against the largest part of a response, or against this if all are smaller.
    least: f64,
    /// How far the Fermi functions reach.
    tail: f64,
    /// The band edges and levels within reach, and whether one of them is a pole on the real axis.
    features: Vec<f64>,
    sharp: bool,
    /// Of the narrowest resonance among the partly filled states.
    lifetime: f64,
}

impl<'a> Driven<'a> {
    pub fn new(
        context: &Context,
        scatterer: &'a Scatterer,
        reservoirs: &'a Reservoirs,
        highest: f64,
        least: f64,
        tolerance: f64,
    ) -> Result<Self> {
        scatterer.analysis(context)?;
        let (tail, [low, high]) =
            ((6.0 - libm::log(tolerance)) * reservoirs.thermal_energy, reservoirs.extent());
        let window = [low - tail - highest, high + tail + highest];
        let features = scatterer.features(context, &[window[0], low, high, window[1]], window, 1e-13)?;
        let heights = context.map(2 * features.len(), |i| {
            let energy = Complex::new(features[i / 2], PROBE * (1 + i % 2) as f64);
            Ok(scatterer
                .green(&context.parallel_if(false), energy, |g| -g.im * energy.im)?
                .iter()
                .sum::<f64>())
        })?;
        let (mut sharp, mut lifetime) = (false, 0.0_f64);
        for (energy, &[near, far]) in features.iter().zip(heights.as_chunks().0) {
            sharp |= near > LEAST_WEIGHT && far < 1.9 * near;
            let decays = far > near * if near > LEAST_WEIGHT { 1.05 } else { 1.9 };
            if decays && (low - tail..=high + tail).contains(energy) {
                lifetime = lifetime.max(near / PROBE);
            }
        }
        let bonds = Bonds::new(&scatterer.system);
        let band =
            Band::new(&scatterer.matched().slices, &scatterer.matched().pattern.places[..bonds.entries]);
        Ok(Self { scatterer, reservoirs, bonds, band, least, tail, features, sharp, lifetime })
    }

    /// Those within the device in the order of its entries, and then those from the leads.
    pub fn bonds(&self) -> &[Bond] {
        &self.bonds.list
    }

    pub fn zeros(&self) -> Phasors {
        let [sites, bonds] = [self.scatterer.system.device, self.bonds.list.len()];
        Phasors { sites: vec![Complex::ZERO; sites], bonds: vec![Complex::ZERO; bonds] }
    }

    /// Along the bonds within the device.
    pub fn inner_flows(&self, response: &Phasors) -> impl Iterator<Item = Complex> {
        self.bonds()
            .iter()
            .zip(&response.bonds)
            .filter(|(bond, _)| bond.lead.is_none())
            .map(|(_, flow)| *flow)
    }

    /// The sum of the flows from each lead.
    pub fn inflow(&self, response: &Phasors) -> Vec<Complex> {
        let mut sums = vec![Complex::ZERO; self.scatterer.system.leads.len()];
        for (bond, flow) in self.bonds().iter().zip(&response.bonds) {
            bond.lead.into_iter().for_each(|lead| sums[lead] += flow);
        }
        sums
    }

    /// The response to each drive, and the relative error.
    pub fn respond(
        &self,
        context: &Context,
        frequency: f64,
        drives: &[Phasors],
        tolerance: f64,
    ) -> Result<(Vec<Phasors>, f64)> {
        let sizes: Vec<f64> = drives.iter().map(|drive| drive.largest().max(1e-300)).collect();
        let perturbation = |(drive, size): (&Phasors, &f64)| self.bonds.perturbation(drive, *size, frequency);
        let perturbations: Vec<Vec<Complex>> = drives.iter().zip(&sizes).map(perturbation).collect();
        let terms = |broadening| Terms { driven: self, frequency, broadening, perturbations: &perturbations };
        let (total, error) = match self.sharp {
            true => self.extrapolated(
                context,
                terms((0.01 * (tolerance * frequency).sqrt()).min(0.1 * frequency)),
                tolerance,
            )?,
            false => self.integral(context, &terms(0.0), tolerance)?,
        };
        let sites = self.scatterer.system.device;
        let response = |(column, size): (&[f64], &f64)| {
            let mut values: Vec<Complex> =
                column.chunks(2).map(|z| Complex::new(z[0], z[1]) * size).collect();
            Phasors { bonds: values.split_off(sites), sites: values }
        };
        let responses = total.chunks(2 * (sites + self.bonds.list.len())).zip(&sizes).map(response);
        Ok((responses.collect(), if error < 1.0 { error } else { 1.0 }))
    }
}
