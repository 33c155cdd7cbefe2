//! The response to each lead's drive and to the one that was asked for, at every frequency.

use job::{Context, Error, Result};
use linalg::Complex;
use linalg::complex::I;

use super::integral::LEAST_AIM;
use super::{Driven, Phasors};
use crate::request::{Drive, Reservoirs};
use crate::response::{Oscillation, split};
use crate::scattering::Scatterer;

/// Below the first of these, rounding shows in the difference between two energies. Such a frequency is approached in
/// steps of ten, from the second down to the third at most.
const LOW: f64 = 1e-6;
const APPROACH: [f64; 2] = [3e-3, 1e-12];
/// Smaller responses than this have an absolute error.
const LEAST_RESPONSE: f64 = 1e-2;

impl Driven<'_> {
    /// Real drives, each with its factor in the whole: one for each lead, and then the parts of the rest.
    fn columns(&self, drive: &Drive) -> Result<(Vec<Phasors>, Vec<Complex>)> {
        let mut inner = self.zeros();
        drive.sites.iter().for_each(|([site, _], weight)| inner.sites[site as usize] = weight);
        let within = self.bonds().iter().enumerate().filter(|(_, bond)| bond.lead.is_none());
        let numbers: std::collections::BTreeMap<_, _> =
            within.map(|(number, bond)| ([bond.from as u32, bond.to as u32], number)).collect();
        for ([from, to], weight) in drive.bonds.iter() {
            let along = |ends: [u32; 2], sign: f64| Some((*numbers.get(&ends)?, sign));
            let (number, sign) = along([from, to], 1.0).or(along([to, from], -1.0)).ok_or_else(|| {
                Error::invalid(
                    "drive.bonds",
                    format!("no hopping joins {from} and {to}; name bonds of the device"),
                )
            })?;
            inner.bonds[number] += sign * weight;
        }
        let mut columns = Vec::new();
        for (lead, (re, im)) in drive.leads.re.iter().zip(drive.leads.im.iter()).enumerate() {
            let bonds = self.bonds().iter().map(|bond| f64::from(bond.lead == Some(lead)).into()).collect();
            columns.push((Phasors { bonds, ..self.zeros() }, Complex::new(*re, *im)));
        }
        for factor in [Complex::ONE, I] {
            let part = mapped(&inner, |weight| (weight * factor.conj()).re.into());
            if part.largest() > 0.0 || columns.is_empty() {
                columns.push((part, factor));
            }
        }
        Ok(columns.into_iter().unzip())
    }

    /// At a low frequency or at zero, from higher ones. Of the response to a real drive, the real part is even in the
    /// frequency and the imaginary part odd.
    fn approached(
        &self,
        context: &Context,
        target: f64,
        drives: &[Phasors],
        tolerance: f64,
    ) -> Result<(Vec<Phasors>, f64)> {
        let sizes: Vec<f64> = drives.iter().map(|drive| drive.largest().max(1e-300)).collect();
        // A resonance takes part in the limit only below its own width.
        let mut frequency = APPROACH[0].min(0.03 / self.lifetime).max(APPROACH[1]).max(target);
        let (mut best, mut before, mut moved) = ((Vec::new(), 1.0_f64), Vec::new(), [0.0; 2]);
        loop {
            let (found, miss) = self.respond(context, frequency, drives, 0.5 * tolerance)?;
            let lowered = |z: Complex| Complex::new(z.re, z.im * target / frequency);
            let found: Vec<Phasors> = found.iter().map(|response| mapped(response, lowered)).collect();
            let scaled = found.iter().zip(&sizes).flat_map(|(all, size)| all.iter().map(move |z| z / size));
            let values: Vec<f64> = scaled.flat_map(|z| [z.re, z.im]).collect();
            let change: Vec<f64> = values.iter().zip(&before).map(|(now, then)| now - then).collect();
            // What is left to come, if the changes keep falling as they did: as it is stated, and as it is aimed at.
            let changes = [self.least, LEAST_AIM].map(|least| self.relative(&values, &change, least));
            let [left, strictly] = [0, 1].map(|i| match (frequency == target, before.is_empty()) {
                (true, _) => 0.0,
                (_, true) => 1.0,
                _ if moved[i] == 0.0 => changes[i],
                _ => 2.0 * changes[i].powi(2) / (moved[i] - changes[i]).max(0.2 * changes[i]),
            });
            if before.is_empty() || miss + left < best.1.max(tolerance) {
                best = (found, (miss + left).min(1.0));
            }
            // Rounding stops the fall, and a band edge can make it too slow to be worth following.
            let slow = moved[1] > 0.0 && changes[1] > 0.25 * moved[1];
            let stalled = slow && (best.1 <= tolerance || (frequency < 10.0 * LOW && left > 1e3 * tolerance));
            if strictly <= 0.5 * tolerance
                || stalled
                || miss >= best.1.max(tolerance)
                || frequency <= APPROACH[1]
            {
                break;
            }
            (frequency, before, moved) = ((0.1 * frequency).max(target), values, changes);
        }
        Ok(best)
    }
}

/// `progress` is told the part of the frequencies that is done.
pub fn sweep(
    context: &Context,
    scatterer: &Scatterer,
    (drive, reservoirs): (&Drive, &Reservoirs),
    tolerance: f64,
    progress: impl Fn(f64),
) -> Result<Vec<Oscillation>> {
    let highest = linalg::max_norm(drive.frequencies.iter().copied().chain([APPROACH[0]]));
    let driven = Driven::new(context, scatterer, reservoirs, highest, LEAST_RESPONSE, tolerance)?;
    let ((drives, factors), leads) = (driven.columns(drive)?, drive.leads.re.len());
    let point = |(done, frequency): (usize, &f64)| {
        progress(done as f64 / drive.frequencies.len() as f64);
        let (responses, error) = match *frequency >= LOW {
            true => driven.respond(context, *frequency, &drives, tolerance)?,
            false => driven.approached(context, *frequency, &drives, tolerance)?,
        };
        let mut whole = driven.zeros();
        responses.iter().zip(&factors).for_each(|(response, factor)| whole.add(*factor, response));
        let columns: Vec<Vec<Complex>> = responses[..leads].iter().map(|one| driven.inflow(one)).collect();
        Ok(Oscillation {
            inflow: split(driven.inflow(&whole)),
            flow: split(driven.inner_flows(&whole)),
            occupation: split(whole.sites),
            admittance: (0..leads).map(|to| split(columns.iter().map(|column| column[to]))).collect(),
            error,
        })
    };
    drive.frequencies.iter().enumerate().map(point).collect()
}

fn mapped(phasors: &Phasors, map: impl Fn(Complex) -> Complex) -> Phasors {
    let [sites, bonds] =
        [&phasors.sites, &phasors.bonds].map(|values| values.iter().map(|z| map(*z)).collect());
    Phasors { sites, bonds }
}
