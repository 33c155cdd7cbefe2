//! The error of a result: its difference from the same result on another discretisation, plus the
//! rounding that both share.

use discretize::lagrange::{Stencil, interpolate};
use job::{Context, Result};
use linalg::complex::{self, Complex};
use linalg::max_norm;

use super::observation::Observation;
use super::request::{Electrostatics, Request};
use super::response::Resonance;
use super::spectrum;
use crate::consistency::iteration::distance;
use crate::energy::levels::Level;
use crate::energy::resonances::Pole;

/// Of a longer list of energies, an even selection this long is checked, and those on every peak.
const MAX_CHECKED: usize = 512;
/// Interpolation on Gauss nodes errs this many times more at an element's ends than between its nodes.
const END_OF_ELEMENT: f64 = 4.0;
/// Values below this are as good as zero: they have lost digits to underflow.
const NEGLIGIBLE: f64 = 1e-270;

pub struct Comparison<'a> {
    pub request: &'a Request,
    pub reported: &'a Observation<'a>,
    pub check: &'a Observation<'a>,
    /// Interpolation from the reported nodes to those of the check, if that is the coarser.
    pub to_check_nodes: Option<&'a [Stencil]>,
}

fn relative(a: f64, b: f64) -> f64 {
    (a - b).abs() / a.abs().min(b.abs()).max(NEGLIGIBLE)
}

impl Comparison<'_> {
    /// In eV: by how much rounding, or the series that stand for formulas, may shift the spectrum.
    pub fn energy_noise(&self) -> f64 {
        let request = self.request;
        let exact_drop =
            !matches!(&request.electrostatics, Electrostatics::Prescribed { drop } if !drop.is_linear());
        let exact = request.mass.is_linear() && request.band_edge.is_linear() && exact_drop;
        max_norm(self.reported.filled.system.window()) * if exact { 2.0 * f64::EPSILON } else { 1e-14 }
    }

    /// Of the potential in eV, of the current, and of the density relative to its peak.
    pub fn profile_error(&self) -> f64 {
        let (reported, check) = (self.reported, self.check);
        let potential = distance(&reported.potential, &check.potential).max(reported.solution.residual);
        let filled = reported.filled.occupation.as_ref().zip(check.filled.occupation.as_ref());
        let occupation = filled.map(|(ours, theirs)| {
            let peak = max_norm(ours.density.iter().copied()).max(NEGLIGIBLE);
            let doubt = ours.doubtful_current / ours.current.abs().max(NEGLIGIBLE);
            // A coarser check is compared on its own nodes, where its interpolation plays no part.
            let density = match self.to_check_nodes {
                Some(stencils) => {
                    END_OF_ELEMENT * distance(&interpolate(stencils, &ours.density), &theirs.density)
                }
                None => {
                    distance(&reported.density().unwrap_or_default(), &check.density().unwrap_or_default())
                }
            };
            max_norm([relative(ours.current, theirs.current), doubt, density / peak])
        });
        max_norm([potential, occupation.unwrap_or(0.0)])
    }

    /// Relative to the energy, but never to less than its height above the bottom of the potential.
    fn pole_error(&self, energy: Complex, shift: f64) -> f64 {
        (shift + self.energy_noise()) / complex::abs(energy).max(energy.re - self.reported.extent[0])
    }

    /// The distance from `pole` to the check's pole or level that stands for it.
    fn shift(&self, energy: Complex, pole: Option<Pole>) -> f64 {
        let polished = pole.and_then(|pole| {
            let mut stretches = self.check.filled.survey.stretches.iter().map(|stretch| stretch.branch);
            let branch = stretches.rfind(|branch| branch.is_bound() || branch.edge() < energy.re)?;
            Pole { branch, u: branch.parameter_at(energy), ..pole }
                .polished(self.check.filled.system.as_ref(), &[])
        });
        let levels =
            self.check.filled.levels.iter().map(|level| Complex::new(level.energy, -0.5 * level.width()));
        // A state that the check lacks has crossed a band edge.
        let edges = self.check.edges().map(Complex::from);
        linalg::extent(
            levels
                .chain(edges)
                .chain(polished.map(|pole| pole.energy()))
                .map(|other| complex::abs(other - energy)),
        )[0]
    }

    pub fn resonance(&self, pole: &Pole) -> Resonance {
        let energy = pole.energy();
        Resonance {
            energy: energy.re,
            width: -2.0 * energy.im,
            error: self.pole_error(energy, self.shift(energy, Some(*pole))),
        }
    }

    pub fn level(&self, level: &Level) -> Resonance {
        let stretch = &self.reported.filled.survey.stretches[level.stretch];
        let energy = Complex::new(level.energy, -0.5 * level.width());
        let pole = Pole { branch: stretch.branch, u: level.u.into(), background: 0.0 };
        let sampled_by_check = !stretch.branch.is_bound() && level.count == 1;
        let shift = self.shift(energy, sampled_by_check.then_some(pole));
        Resonance { energy: level.energy, width: level.width(), error: self.pole_error(energy, shift) }
    }

    /// A bound on `|d ln T / dE|`, apart from the band edge's own square root.
    fn steepness(&self, energy: f64) -> f64 {
        let sampled = spectrum::open_stretch(self.reported).map_or(0.0, |stretch| stretch.steepness(energy));
        let sharp = spectrum::open_levels(self.reported)
            .map(|level| libm::hypot(energy - level.energy, 0.5 * level.width()).recip());
        2.0 * sharp.fold(sampled, f64::max).min(1e300)
    }

    fn checked_indices(energies: &[f64], resonances: &[Resonance]) -> Vec<usize> {
        let stride = energies.len().div_ceil(MAX_CHECKED).max(1);
        let mut indices: Vec<usize> = (0..energies.len()).step_by(stride).collect();
        if stride > 1 {
            let mut order: Vec<usize> = Vec::new();
            if !energies.is_sorted() {
                order.extend(0..energies.len());
                order.sort_by(|a, b| energies[*a].total_cmp(&energies[*b]));
            }
            let sorted: Vec<f64> = order.iter().map(|index| energies[*index]).collect();
            let rising = if order.is_empty() { energies } else { &sorted };
            let flanks =
                resonances.iter().flat_map(|peak| [-0.5, 0.5].map(|side| peak.energy + side * peak.width));
            let ranks =
                flanks.map(|flank| rising.partition_point(|energy| *energy < flank)).chain([0, rising.len()]);
            let neighbours = ranks.flat_map(|rank| [rank.saturating_sub(1), rank.min(rising.len() - 1)]);
            indices.extend(neighbours.map(|rank| order.get(rank).copied().unwrap_or(rank)));
        }
        indices
    }

    /// The largest relative error of a spectrum.
    ///
    /// At energies that we chose, which go to the heart of every peak, the spectrum may shift by the
    /// error of the potential or by rounding. Energies that the user chose get no such allowance.
    pub fn spectrum_error(
        &self,
        context: &Context,
        energies: &[f64],
        values: &[f64],
        resonances: &[Resonance],
    ) -> Result<f64> {
        let ours = self.request.energies.is_none();
        let mut indices = Self::checked_indices(energies, resonances);
        let top = self.check.filled.system.window()[1];
        indices.retain(|index| {
            !ours
                || (energies[*index] < top
                    && spectrum::covering_level(self.reported, energies[*index]).is_none())
        });
        let checked: Vec<f64> = indices.iter().map(|index| energies[*index]).collect();
        let references = spectrum::transmission(context, self.check.filled.system.as_ref(), &checked)?;

        let (noise, edge) = (self.energy_noise(), self.reported.edges()[1]);
        let slack =
            if self.request.charges().is_some() { 1.0 } else { 30.0 * noise / self.request.tolerance };
        let rounding = 4.0 * f64::EPSILON * (self.reported.filled.system.work() as f64).sqrt();
        let error = |(index, reference): (&usize, f64)| {
            let (energy, value) = (energies[*index], values[*index]);
            if energy <= edge || value.max(reference) < NEGLIGIBLE {
                return relative(value, reference).min(1.0);
            }
            let (steepness, threshold) = (self.steepness(energy), 0.5 / (energy - edge));
            let error = relative(value, reference)
                + rounding
                + noise * steepness
                + f64::EPSILON * edge.abs() * threshold;
            error / if ours { 1.0 + slack * (steepness + threshold) } else { 1.0 }
        };
        Ok(max_norm(indices.iter().zip(references).map(error)))
    }

    /// The largest error of ψ at these energies, relative to its peak where that exceeds 1.
    pub fn state_error(&self, context: &Context, energies: &[f64]) -> Result<f64> {
        let errors = context.map(energies.len(), |index| {
            let pairs =
                self.reported.states(energies[index]).into_iter().zip(self.check.states(energies[index]));
            Ok(max_norm(pairs.filter_map(|(ours, theirs)| ours.zip(theirs)).map(
                |((_, ours), (_, theirs))| {
                    let peak = max_norm(ours.iter().map(|value| complex::abs(*value))).max(1.0);
                    max_norm(ours.iter().zip(theirs).map(|(a, b)| complex::abs(a - b))) / peak
                },
            )))
        })?;
        Ok(max_norm(errors))
    }
}
