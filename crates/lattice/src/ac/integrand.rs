//! The response at one node of the integral over the energy.
//!
//! The states up to the lowest Fermi level are `N = i f (G - Gᴴ)/2π`, bound or not. With `G₊ = G(E+ω)` they give
//! `(i/2π) ∫ (f G₊ W G - f₊ G₊ᴴ W Gᴴ + (f₊ - f) G₊ W Gᴴ) dE`, whose first two terms are taken off the axis.
//! What higher reservoirs add comes from their waves.

use std::f64::consts::TAU;

use job::{Context, Error, Result};
use linalg::Complex;
use linalg::complex::I;
use sparse::recursion::{Products, Recursion};

use super::Driven;
use crate::contact::Contact;
use crate::contour::Node;
use crate::matched::Matched;
use crate::point::SHIFTS;

#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub driven: &'a Driven<'a>,
    pub frequency: f64,
    pub broadening: f64,
    pub perturbations: &'a [Vec<Complex>],
}

/// The open system at one energy.
struct Open<'a> {
    recursion: Recursion<'a>,
    contacts: Vec<Contact>,
}

/// Waves by unknown, with the `count` modes of each together.
struct Waves {
    values: Vec<Complex>,
    count: usize,
}

impl Waves {
    fn at(&self, unknown: u32) -> &[Complex] {
        &self.values[unknown as usize * self.count..][..self.count]
    }

    /// The entries of `self · otherᴴ`.
    fn outer(&self, other: &Self, places: &[[u32; 2]]) -> Vec<Complex> {
        let entry = |[row, column]: &[u32; 2]| {
            self.at(*row).iter().zip(other.at(*column)).map(|(a, b)| a * b.conj()).sum()
        };
        places.iter().map(entry).collect()
    }

    /// `G W self`.
    fn scattered(&self, green: &Recursion, entries: impl Iterator<Item = ([u32; 2], Complex)>) -> Self {
        let mut sources = vec![Complex::ZERO; self.values.len()];
        for ([row, column], value) in entries.filter(|entry| entry.1 != Complex::ZERO) {
            let target = &mut sources[row as usize * self.count..];
            target.iter_mut().zip(self.at(column)).for_each(|(sum, psi)| *sum += value * psi);
        }
        Self { values: green.solve(&sources, self.count), count: self.count }
    }
}

impl<'a> Terms<'a> {
    fn places(&self) -> &'a [[u32; 2]] {
        &self.driven.scatterer.matched().pattern.places[..self.driven.bonds.entries]
    }

    /// About the error that rounding leaves in a response.
    pub fn rounding(&self) -> f64 {
        let largest = linalg::max_norm(self.perturbations.iter().flatten().map(Complex::l1_norm));
        let poles = if self.broadening > 0.0 { 0.1 / self.broadening } else { 0.0 };
        10.0 * f64::EPSILON * largest.max(1.0 / self.frequency).max(poles)
    }

    /// At `energy + ω` and at `energy`, both moved a little if a lead's modes cannot be told apart there.
    fn pair(&self, context: &Context, energy: Complex) -> Result<[Open<'a>; 2]> {
        let (system, Matched { pattern, slices, .. }) =
            (&self.driven.scatterer.system, self.driven.scatterer.matched());
        for shift in [0.0].into_iter().chain(SHIFTS) {
            let energies = [energy + shift + self.frequency, energy + shift];
            if let [Some(upper), Some(lower)] = energies.map(|energy| system.channels(energy)) {
                let open = |energy: Complex, channels: &[_]| {
                    let (values, contacts) = Matched::values(system, energy, channels);
                    Ok(Open { recursion: Recursion::new(context, slices, pattern, &values)?, contacts })
                };
                return Ok([open(energies[0], &upper)?, open(energies[1], &lower)?]);
            }
        }
        Err(Error::Internal { message: "the modes of a lead could not be found".into() })
    }

    /// What `weight · A⁻¹ W B⁻¹` gives for each `W`, as pairs of reals.
    fn product(&self, sides: [Recursion; 2], weight: Complex) -> Vec<f64> {
        let Products { left, right, perturbed } =
            self.driven.band.products(sides.each_ref(), self.perturbations);
        let mut observed = Vec::new();
        for (w, x) in self.perturbations.iter().zip(&perturbed) {
            self.driven.bonds.observe([w, x, &left, &right], self.frequency, weight, &mut observed);
        }
        reals(&observed)
    }

    pub fn off_axis(&self, context: &Context, [energy, weight]: Node) -> Result<Vec<f64>> {
        let (energy, weight) = (energy + I * self.broadening, I * weight / TAU);
        let mut sum = self.product(self.pair(context, energy)?.map(|open| open.recursion), weight);
        let advanced = self.pair(context, energy - self.frequency)?.map(|open| open.recursion.adjoint());
        linalg::add_scaled(&mut sum, 1.0, &self.product(advanced, weight.conj()));
        Ok(sum)
    }

    /// The waves that come in at a real energy, each times the root of its share of `N` beyond the lowest reservoir's.
    fn injected(&self, open: &Open, energy: f64) -> Waves {
        let (reservoirs, Matched { pattern, groups, .. }) =
            (self.driven.reservoirs, self.driven.scatterer.matched());
        let least = reservoirs.occupation(reservoirs.extent()[0], energy);
        let mut modes = Vec::new();
        for ((contact, group), level) in open.contacts.iter().zip(groups).zip(reservoirs.levels.iter()) {
            let share = (reservoirs.occupation(*level, energy) - least) / TAU;
            let own = (0..contact.sources.ncols()).filter(|_| share > 0.0);
            modes.extend(own.map(|j| (group, contact.sources.col_as_slice(j), share.sqrt())));
        }
        let (count, mut sources) = (modes.len(), vec![Complex::ZERO; pattern.size * modes.len()]);
        for (mode, (group, source, factor)) in modes.into_iter().enumerate() {
            for (unknown, value) in group.iter().zip(source) {
                sources[*unknown as usize * count + mode] = value * factor;
            }
        }
        Waves { values: if count > 0 { open.recursion.solve(&sources, count) } else { sources }, count }
    }

    /// `G₊ W ψ ψᴴ + ψ₊ (G Wᴴ ψ₊)ᴴ`, over the waves of the higher reservoirs.
    fn biased(&self, context: &Context, energy: f64, pair: &[Open; 2]) -> Result<Vec<f64>> {
        let real = (self.broadening > 0.0).then(|| self.pair(context, energy.into())).transpose()?;
        let ([upper, lower], places) = (real.as_ref().unwrap_or(pair), self.places());
        let waves = [self.injected(upper, energy + self.frequency), self.injected(lower, energy)];
        let (steady, mut observed) = (waves.each_ref().map(|psi| psi.outer(psi, places)), Vec::new());
        for w in self.perturbations {
            let entries = places.iter().copied().zip(w.iter().copied());
            let adjoint = entries.clone().map(|([row, column], value)| ([column, row], value.conj()));
            let mut x = waves[1].scattered(&pair[0].recursion, entries).outer(&waves[1], places);
            let emitted = waves[0].outer(&waves[0].scattered(&pair[1].recursion, adjoint), places);
            x.iter_mut().zip(emitted).for_each(|(sum, term)| *sum += term);
            let parts = [w, &x, &steady[0], &steady[1]].map(Vec::as_slice);
            self.driven.bonds.observe(parts, self.frequency, Complex::ONE, &mut observed);
        }
        Ok(reals(&observed))
    }

    /// A node that rounding has put right on a singularity is moved off it.
    pub fn on_axis(&self, context: &Context, energy: f64) -> Result<Vec<f64>> {
        let sum = self.window(context, energy)?;
        if sum.iter().all(|value| value.is_finite()) {
            Ok(sum)
        } else {
            self.window(context, energy + SHIFTS[0])
        }
    }

    fn window(&self, context: &Context, energy: f64) -> Result<Vec<f64>> {
        let (reservoirs, pair) = (self.driven.reservoirs, self.pair(context, energy + I * self.broadening)?);
        let [lowest, highest] = reservoirs.extent();
        let biased = (highest > lowest).then(|| self.biased(context, energy, &pair)).transpose()?;
        let step =
            reservoirs.occupation(lowest, energy + self.frequency) - reservoirs.occupation(lowest, energy);
        // The broadened pair is `ω + 2iη` apart. With this factor a sharp level still keeps its occupation.
        let ([upper, lower], weight) = (pair, (I - 2.0 * self.broadening / self.frequency) * step / TAU);
        let mut sum = match biased {
            Some(ref biased) if step == 0.0 => vec![0.0; biased.len()],
            _ => self.product([upper.recursion, lower.recursion.adjoint()], weight),
        };
        linalg::add_scaled(&mut sum, 1.0, &biased.unwrap_or_default());
        Ok(sum)
    }
}

fn reals(values: &[Complex]) -> Vec<f64> {
    values.iter().flat_map(|z| [z.re, z.im]).collect()
}
