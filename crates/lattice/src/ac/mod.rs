//! The linear response of an open device to a perturbation `W exp(-iωt)`, with ħ = 1.
//!
//! With `N(E)` the filled states, the density matrix changes by `∫ (G(E+ω) W N(E) + N(E+ω) W G(E)ᴴ) dE`. A lead's
//! drive is gauged onto the bonds that join it to the device, so `W` has no part in the leads.
//! (Philip and Gilbert, eqs. 6 to 14, with the advanced response in place of the adjoint of the retarded one.)

mod admittance;
mod bonds;
mod integrand;

use discretize::adaptive::{Integrand, integrate_noisy};
use job::{Context, Result};
use linalg::{Complex, add_scaled, max_norm};
use sparse::recursion::Band;

use crate::contour::Contour;
use crate::request::Reservoirs;
use crate::scattering::Scatterer;
use crate::system::rising;
pub(crate) use admittance::sweep;
pub use bonds::Bond;
use bonds::Bonds;
use integrand::Terms;

/// The integral aims at a relative error in responses down to this size.
const LEAST_AIM: f64 = 1e-7;
/// The panels in each stretch that it takes to close in on a pole at either end.
const PATIENCE: usize = 40;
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

    /// Where the real axis is cut: at every feature of `G(E)` and of `G(E+ω)`, and about the Fermi levels.
    fn cuts(&self, frequency: f64) -> Vec<f64> {
        let ([low, high], thermal) = (self.reservoirs.extent(), self.reservoirs.thermal_energy);
        let window = [low - self.tail - frequency, high + self.tail];
        // A step of the Fermi function that is wider than the frequency needs its cuts only once.
        let shifts = if frequency > thermal { vec![0.0, frequency] } else { vec![0.5 * frequency] };
        let offsets = [-self.tail, -5.0 * thermal, 0.0, 5.0 * thermal, self.tail];
        let offsets = &offsets[if frequency > thermal { 0..5 } else { 1..4 }];
        let levels = self.reservoirs.levels.iter().chain([&low]);
        let steps = levels.flat_map(|level| shifts.iter().map(move |shift| level - shift));
        let marks = steps.flat_map(|step| offsets.iter().map(move |offset| step + offset));
        let features = self.features.iter().flat_map(|energy| [*energy, energy - frequency]);
        rising(marks.chain(features).filter(|cut| window[0] < *cut && *cut < window[1]).chain(window))
    }

    /// The largest occupation and the largest flow among responses that are held as pairs of reals.
    fn sizes(&self, values: &[f64]) -> [f64; 2] {
        let sites = 2 * self.scatterer.system.device;
        let columns = values.chunks(sites + 2 * self.bonds.list.len());
        [0, 1].map(|sort| {
            max_norm(columns.clone().flat_map(|all| [&all[..sites], &all[sites..]][sort]).copied())
        })
    }

    fn relative(&self, total: &[f64], error: &[f64], least: f64) -> f64 {
        max_norm(
            self.sizes(error).iter().zip(self.sizes(total)).map(|(error, total)| error / total.max(least)),
        )
    }

    /// With every Green function taken `broadening` off the axis.
    fn integral(&self, context: &Context, terms: &Terms, tolerance: f64) -> Result<(Vec<f64>, f64)> {
        let (frequency, Reservoirs { thermal_energy, .. }) = (terms.frequency, self.reservoirs);
        let bound = self.scatterer.system.bound + frequency;
        let contour = Contour::new(self.reservoirs.extent()[0], *thermal_energy, bound, tolerance);
        let drives = terms.perturbations.len() as f64;
        let memory = (6.0 + drives) * self.scatterer.matched().slices.memory()
            + 100.0 * (2.0 + drives) * self.bonds.entries as f64;
        context.reserve(memory)?;
        let memory = 2.0 * memory * context.threads as f64;
        let (spread, alone) = (context.parallel_if(memory < context.memory), context.parallel_if(false));
        let poles = spread.map_items(contour.poles(), |node| terms.off_axis(&alone, node))?;
        let with_poles = |sums: &[f64]| {
            let mut sums = sums.to_vec();
            poles.iter().for_each(|pole| add_scaled(&mut sums, 1.0, pole));
            sums
        };
        // One parameter runs along the real axis and then the contour, so that the two share their error.
        let mut cuts = self.cuts(frequency);
        let joint = cuts[cuts.len() - 1];
        cuts.extend(contour.cuts().iter().map(|cut| joint + cut));
        let function = |at: f64| {
            if at <= joint {
                terms.on_axis(&alone, at)
            } else {
                terms.off_axis(&alone, contour.node(at - joint))
            }
        };
        // Halving cannot get below the rounding of the difference between two energies.
        let least = LEAST_AIM.min(self.least).max(terms.rounding() / tolerance);
        let norm = |total: &[f64], error: &[f64]| self.relative(&with_poles(total), error, least);
        let integrand = Integrand { function: &function, norm: &norm, singular: true };
        let (sums, error) =
            integrate_noisy(&spread, &integrand, &cuts, 0.5 * tolerance, PATIENCE * cuts.len())?;
        let total = with_poles(&sums);
        let restated = max_norm(self.sizes(&total).map(|size| size.max(least) / size.max(self.least)));
        Ok((total, error * restated + 0.01 * tolerance))
    }

    /// To no broadening from three multiples of a small one, which shrinks until their parabola is all but straight.
    fn extrapolated(&self, context: &Context, terms: Terms, tolerance: f64) -> Result<(Vec<f64>, f64)> {
        let (mut total, mut bend, mut error) = (Vec::new(), Vec::new(), 0.0);
        for (step, weight, curvature) in [(1.0, 3.0_f64, 1.0), (2.0, -3.0, -2.0), (3.0, 1.0, 1.0)] {
            let terms = Terms { broadening: step * terms.broadening, ..terms };
            let (sums, miss) = self.integral(context, &terms, 0.1 * tolerance)?;
            for (target, factor) in [(&mut total, weight), (&mut bend, curvature)] {
                target.resize(sums.len(), 0.0);
                add_scaled(target, factor, &sums);
            }
            error += weight.abs() * miss;
        }
        let bend = self.relative(&total, &bend, self.least);
        let broadening = terms.broadening * (0.1 * tolerance / bend).sqrt();
        if error + bend > tolerance && bend > error && broadening > PROBE {
            return self.extrapolated(context, Terms { broadening, ..terms }, tolerance);
        }
        Ok((total, error + bend))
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
