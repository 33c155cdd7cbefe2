//! The response to each lead's drive and to the one that was asked for, at every frequency.

use job::{Context, Error, Result};
use linalg::Complex;
use linalg::complex::I;

use super::{Driven, Phasors};
use crate::request::{Drive, Reservoirs};
use crate::response::{Oscillation, split};
use crate::scattering::Scatterer;

/// Below the last of these, rounding shows in the difference between two energies, so a frequency is approached.
const APPROACH: [f64; 4] = [1e-3, 1e-4, 1e-5, 1e-6];
const CLOSER: [f64; 3] = [1e-7, 1e-8, 1e-9];
/// Smaller responses than this have an absolute error.
const LEAST_RESPONSE: f64 = 1e-3;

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
        let (mut best, mut before) = ((Vec::new(), 1.0), Vec::new());
        for frequency in APPROACH.into_iter().chain(CLOSER).map(|frequency| frequency.max(target)) {
            let (found, miss) = self.respond(context, frequency, drives, 0.5 * tolerance)?;
            let lowered = |z: Complex| Complex::new(z.re, z.im * target / frequency);
            let found: Vec<Phasors> = found.iter().map(|response| mapped(response, lowered)).collect();
            let scaled = found.iter().zip(&sizes).flat_map(|(all, size)| all.iter().map(move |z| z / size));
            let values: Vec<f64> = scaled.flat_map(|z| [z.re, z.im]).collect();
            let change: Vec<f64> = values.iter().zip(&before).map(|(now, then)| now - then).collect();
            let error =
                if frequency > target { miss + self.relative(&values, &change, self.least) } else { miss };
            if before.is_empty() || error < best.1 {
                best = (found, if before.is_empty() { 1.0 } else { error });
            }
            if best.1 <= tolerance || miss >= best.1 || frequency == target {
                break;
            }
            before = values;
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
        let (responses, error) = match *frequency >= APPROACH[3] {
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
