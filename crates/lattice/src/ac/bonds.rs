//! A drive as the entries of `W`, and occupations and flows from the entries of a density matrix.

use std::f64::consts::TAU;

use linalg::Complex;
use linalg::complex::I;

use super::Phasors;
use crate::system::System;

pub struct Bond {
    /// Orbitals of the device, unless the bond comes from a `lead`.
    pub from: usize,
    pub to: usize,
    pub lead: Option<usize>,
    /// Where `[from, to]` and `[to, from]` are among the entries of the matched system.
    entries: [usize; 2],
}

pub struct Bonds<'a> {
    system: &'a System,
    pub list: Vec<Bond>,
    /// Of the Hamiltonian's entries with their partners, which lead those of the matched system.
    pub entries: usize,
}

impl<'a> Bonds<'a> {
    pub fn new(system: &'a System) -> Self {
        let (size, half) = (system.pattern.size, system.pattern.places.len());
        let bond = |entry: usize| {
            let [from, to] = system.pattern.places[entry].map(|unknown| unknown as usize);
            let lead = system.leads.iter().rposition(|lead| lead.first <= from);
            (to < system.device).then_some(Bond { from, to, lead, entries: [entry, half + entry - size] })
        };
        Self { system, list: (size..half).filter_map(bond).collect(), entries: 2 * half - size }
    }

    /// For the drive over `size`. A gain `ℰ` along a bond turns its hopping by the Peierls phase `ℰ/iω`.
    pub fn perturbation(&self, drive: &Phasors, size: f64, frequency: f64) -> Vec<Complex> {
        let mut values: Vec<Complex> = drive.sites.iter().map(|energy| energy / size).collect();
        values.resize(self.entries, Complex::ZERO);
        for (Bond { entries: [back, forth], .. }, gain) in self.list.iter().zip(&drive.bonds) {
            let (hopping, turn) = (self.system.hamiltonian[*back], gain / size / frequency);
            (values[*back], values[*forth]) = (-turn * hopping, turn * hopping.conj());
        }
        values
    }

    /// Appends the occupations and flows of `weight · X`, where `ωX - [H, X] = W R - L W` on the device.
    ///
    /// `L` and `R` both add up to the steady density matrix, which carries the diamagnetic flow. Their difference thus
    /// adds up to zero, and the part of it taken out of the occupation makes every single node conserve charge.
    pub fn observe(
        &self,
        [w, x, left, right]: [&[Complex]; 4],
        frequency: f64,
        weight: Complex,
        observed: &mut Vec<Complex>,
    ) {
        let (start, excess) = (observed.len(), |entry: usize| (right[entry] - left[entry]) / frequency);
        observed.extend((0..self.system.device).map(|i| weight * (x[i] - w[i] * excess(i))));
        for &Bond { from, to, lead, entries: [back, forth] } in &self.list {
            let hopping = self.system.hamiltonian[back];
            let mut flow = hopping.conj() * x[back] - x[forth] * hopping + w[forth] * right[back]
                - left[forth] * w[back];
            if lead.is_none() {
                let shared = 0.5 * (w[forth] * excess(back) + excess(forth) * w[back]);
                flow -= shared * frequency;
                [from, to].into_iter().for_each(|site| observed[start + site] -= weight * shared);
            }
            observed.push(-I * TAU * weight * flow);
        }
    }
}
