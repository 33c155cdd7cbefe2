//! The integral over the energy, and its error.

use discretize::adaptive::{Integrand, integrate_noisy};
use job::{Context, Result};
use linalg::{add_scaled, max_norm};

use super::integrand::Terms;
use super::{Driven, PROBE};
use crate::contour::Contour;
use crate::request::Reservoirs;
use crate::system::rising;

/// The integral aims at a relative error in responses down to this size.
pub const LEAST_AIM: f64 = 1e-7;
/// The panels in each stretch that it takes to close in on a pole at either end.
const PATIENCE: usize = 40;

impl Driven<'_> {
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

    pub(super) fn relative(&self, total: &[f64], error: &[f64], least: f64) -> f64 {
        max_norm(
            self.sizes(error).iter().zip(self.sizes(total)).map(|(error, total)| error / total.max(least)),
        )
    }

    /// With every Green function taken `broadening` off the axis.
    pub(super) fn integral(
        &self,
        context: &Context,
        terms: &Terms,
        tolerance: f64,
    ) -> Result<(Vec<f64>, f64)> {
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
    pub(super) fn extrapolated(
        &self,
        context: &Context,
        terms: Terms,
        tolerance: f64,
    ) -> Result<(Vec<f64>, f64)> {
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
}
