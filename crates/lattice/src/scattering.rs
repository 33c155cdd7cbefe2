//! The scattering problem at one real energy, by sparse factorisation or by recursion.

use std::ops::Range;
use std::sync::OnceLock;

use exterior::channels::Channels;
use job::{Context, Result};
use linalg::matrix::{self, Matrix};
use linalg::{Complex, hermitian};
use sparse::recursion::Recursion;
use sparse::{Analysis, Factors, Number, Options};

use crate::contact::Contact;
use crate::matched::Matched;
use crate::request::{Request, Solver};
use crate::system::System;

/// Keeps the growth of rounding small enough to need no refinement.
const THRESHOLD: f64 = 0.05;

pub struct Scattering {
    pub channels: Vec<Vec<Channels>>,
    /// The modes of each lead among all.
    pub modes: Vec<Range<usize>>,
    pub matrix: Matrix,
    /// If asked for: the wave of each incoming mode, by unknown.
    pub states: Vec<Complex>,
    /// If asked for: `Σ weight |ψ|²` on the device.
    pub occupation: Vec<f64>,
}

#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    Matrix,
    States,
    /// With a weight for each lead.
    Occupation(&'a [f64]),
}

pub struct Scatterer {
    pub system: System,
    pub solver: Solver,
    analysis: OnceLock<Analysis>,
    matched: OnceLock<Matched>,
}

/// The rows `S` of all leads, from the unknowns of each contact for every incoming mode.
fn read_out(
    contacts: &[Contact],
    modes: &[Range<usize>],
    unknown: impl Fn(usize, usize, usize) -> Complex,
) -> Matrix {
    let count = modes.last().map_or(0, |last| last.end);
    let mut whole = Matrix::zeros(count, count);
    for (lead, (contact, own)) in contacts.iter().zip(modes).enumerate() {
        let values = Matrix::from_fn(contact.matrix.nrows(), count, |i, mode| unknown(lead, i, mode));
        matrix::multiply_into(
            whole.subrows_mut(own.start, own.len()),
            contact.readout.as_ref(),
            values.as_ref(),
        );
        let mut reflection = whole.submatrix_mut(own.start, own.start, own.len(), own.len());
        reflection += &contact.direct;
    }
    whole
}

/// Calls `write(lead, row, mode, value)` for every entry of the contacts' sources.
fn each_source(
    contacts: &[Contact],
    modes: &[Range<usize>],
    mut write: impl FnMut(usize, usize, usize, Complex),
) {
    for (lead, (contact, own)) in contacts.iter().zip(modes).enumerate() {
        for (j, mode) in own.clone().enumerate() {
            contact
                .sources
                .col_as_slice(j)
                .iter()
                .enumerate()
                .for_each(|(i, value)| write(lead, i, mode, *value));
        }
    }
}

impl Scatterer {
    pub fn new(context: &Context, request: &Request) -> Result<Self> {
        let (system, solver) = (System::new(context, request)?, request.solver);
        let mut scatterer = Self {
            system,
            solver: solver.unwrap_or(Solver::Sparse),
            analysis: OnceLock::new(),
            matched: OnceLock::new(),
        };
        let System { pattern, leads, real, .. } = &scatterer.system;
        // Only a narrow device can gain from recursion.
        let narrow =
            leads.first().is_some_and(|lead| lead.unknowns.len() <= 4 * pattern.places.len() / pattern.size);
        if solver.is_none() && narrow {
            // Both in about nanoseconds.
            let slices = &scatterer.matched().slices;
            let recursion =
                3.0 * slices.work() + 6.0 * slices.memory() + 6000.0 * slices.members.len() as f64;
            let sparse = scatterer.analysis(context)?.work() * if *real { 0.3 } else { 0.9 }
                + 300.0 * pattern.size as f64
                + 40_000.0;
            scatterer.solver = if recursion < sparse { Solver::Recursion } else { Solver::Sparse };
        }
        Ok(scatterer)
    }

    /// Call it once before sharing the scatterer between threads, or each may do the work.
    pub fn analysis(&self, context: &Context) -> Result<&Analysis> {
        if let Some(analysis) = self.analysis.get() {
            return Ok(analysis);
        }
        let kept: Vec<u32> = self.system.leads.iter().flat_map(|lead| &lead.unknowns).copied().collect();
        let analysis = Analysis::new(context, self.system.pattern.clone(), &kept)?;
        Ok(self.analysis.get_or_init(|| analysis))
    }

    pub fn matched(&self) -> &Matched {
        self.matched.get_or_init(|| Matched::new(&self.system, self.solver == Solver::Dense))
    }

    /// The bytes that one energy needs.
    pub fn memory(&self, context: &Context, states: bool) -> Result<f64> {
        let modes: usize = self.system.leads.iter().map(|lead| lead.port.ncols()).sum();
        Ok(100.0 * (modes as f64).powi(2)
            + match self.solver {
                Solver::Sparse => {
                    self.analysis(context)?.memory::<f64>(states) * if self.system.real { 1.0 } else { 2.0 }
                }
                _ => 3.0 * self.matched().slices.memory(),
            })
    }

    /// The sites eliminated, and the contacts added to what is left. Also returns where each contact's unknowns are.
    fn reduce<T: Number>(
        &self,
        context: &Context,
        energy: f64,
        contacts: &[Contact],
        keep_factors: bool,
    ) -> Result<(Factors<'_, T>, Matrix, Vec<Vec<usize>>)> {
        let options = Options { threshold: THRESHOLD, keep_factors, allow_singular: true };
        let mut factors =
            self.analysis(context)?.factor(context, &self.system.shifted::<T>(energy.into()), options)?;
        let mut reduced = std::mem::replace(&mut factors.remainder.matrix, Matrix::new());
        let (mut next, mut end, mut places) = (factors.remainder.delayed, reduced.nrows(), Vec::new());
        for (lead, contact) in self.system.leads.iter().zip(contacts) {
            let (touched, extra) = (lead.unknowns.len(), contact.matrix.nrows() - lead.unknowns.len());
            places.push((next..next + touched).chain(end..end + extra).collect::<Vec<usize>>());
            (next, end) = (next + touched, end + extra);
        }
        reduced.resize_with(end, end, |_, _| Complex::ZERO);
        for (contact, places) in contacts.iter().zip(&places) {
            for (j, column) in places.iter().enumerate() {
                let target = reduced.col_as_slice_mut(*column);
                places
                    .iter()
                    .zip(contact.matrix.col_as_slice(j))
                    .for_each(|(row, value)| target[*row] += value);
            }
        }
        Ok((factors, reduced, places))
    }

    fn by_factors<T: Number>(
        &self,
        context: &Context,
        energy: f64,
        found: &mut Scattering,
        wanted: Wanted,
    ) -> Result<()> {
        let contacts: Vec<Contact> = self.system.contacts(&found.channels, Contact::smallest);
        let (count, states) =
            (found.modes.last().map_or(0, |last| last.end), !matches!(wanted, Wanted::Matrix));
        let (factors, reduced, places) = self.reduce::<T>(context, energy, &contacts, states)?;
        let mut sources = Matrix::zeros(reduced.nrows(), count);
        each_source(&contacts, &found.modes, |lead, i, mode, value| sources[(places[lead][i], mode)] = value);
        let solution = matrix::solve(reduced.as_ref(), sources.as_ref());
        found.matrix = read_out(&contacts, &found.modes, |lead, i, mode| solution[(places[lead][i], mode)]);
        if states {
            context.reserve(16.0 * self.system.pattern.size as f64 * count as f64)?;
            found.states = Complex::zeros(self.system.pattern.size * count);
            for (i, unknown) in factors.remainder.columns.iter().enumerate() {
                (0..count)
                    .for_each(|mode| found.states[*unknown as usize * count + mode] = solution[(i, mode)]);
            }
            // To real factors, the real and the imaginary part are two right sides.
            factors.expand(
                bytemuck::cast_slice_mut(&mut found.states),
                count * size_of::<Complex>() / size_of::<T>(),
            );
        }
        if let Wanted::Occupation(weights) = wanted {
            let weighted = |site: &[Complex]| {
                found
                    .modes
                    .iter()
                    .zip(weights)
                    .map(|(own, weight)| {
                        weight * site[own.clone()].iter().map(Complex::norm_sqr).sum::<f64>()
                    })
                    .sum()
            };
            found.occupation = found.states.chunks(count).take(self.system.device).map(weighted).collect();
        }
        Ok(())
    }

    fn by_recursion(
        &self,
        context: &Context,
        energy: f64,
        found: &mut Scattering,
        wanted: Wanted,
    ) -> Result<()> {
        let (Matched { pattern, groups, slices }, count) =
            (self.matched(), found.modes.last().map_or(0, |last| last.end));
        context.reserve(slices.memory() + 48.0 * pattern.size as f64 * count as f64)?;
        let (values, contacts) = Matched::values(&self.system, energy.into(), &found.channels);
        let (recursion, mut sources) =
            (Recursion::new(context, slices, pattern, &values)?, Complex::zeros(pattern.size * count));
        each_source(&contacts, &found.modes, |lead, i, mode, value| {
            sources[groups[lead][i] as usize * count + mode] = value
        });
        found.states = recursion.solve(&sources, count);
        found.matrix = read_out(&contacts, &found.modes, |lead, i, mode| {
            found.states[groups[lead][i] as usize * count + mode]
        });
        if let Wanted::Occupation(weights) = wanted {
            let mut inflows: Vec<Option<Matrix>> = vec![None; slices.members.len()];
            for ((contact, group), weight) in contacts.iter().zip(groups).zip(weights) {
                let (inflow, places) = (
                    &contact.sources * contact.sources.adjoint(),
                    group.iter().map(|unknown| slices.place(*unknown)).enumerate(),
                );
                for ((i, [n, row]), (j, [_, column])) in
                    places.clone().flat_map(|one| places.clone().map(move |other| (one, other)))
                {
                    inflows[n].get_or_insert_with(|| {
                        Matrix::zeros(slices.members[n].len(), slices.members[n].len())
                    })[(row, column)] += inflow[(i, j)] * weight;
                }
            }
            found.occupation = vec![0.0; self.system.device];
            recursion.lesser_blocks(&inflows, |n, block| {
                slices.diagonal_into(n, block, &mut found.occupation, |value| value.re)
            });
        }
        Ok(())
    }

    /// `None` on a flat band of a lead, or too near a band edge.
    pub fn scatter(&self, context: &Context, energy: f64, wanted: Wanted) -> Result<Option<Scattering>> {
        let Some(channels) = self.system.channels(energy.into()) else { return Ok(None) };
        let counts =
            channels.iter().map(|sectors| sectors.iter().map(|sector| sector.incoming.len()).sum::<usize>());
        let modes: Vec<Range<usize>> =
            counts.scan(0, |next, count| Some(std::mem::replace(next, *next + count)..*next)).collect();
        let occupation =
            vec![0.0; if matches!(wanted, Wanted::Occupation(_)) { self.system.device } else { 0 }];
        let mut found = Scattering { channels, modes, matrix: Matrix::new(), states: Vec::new(), occupation };
        match (self.solver, self.system.real) {
            _ if found.modes.iter().all(Range::is_empty) => {}
            (Solver::Sparse, true) => self.by_factors::<f64>(context, energy, &mut found, wanted)?,
            (Solver::Sparse, false) => self.by_factors::<Complex>(context, energy, &mut found, wanted)?,
            _ => self.by_recursion(context, energy, &mut found, wanted)?,
        }
        Ok(Some(found))
    }

    /// `-Σ` of each lead.
    pub fn condensed(&self, energy: f64) -> Option<Vec<Contact>> {
        let channels = self.system.channels(energy.into())?;
        let contacts: Vec<Contact> =
            self.system.contacts(&channels, |lead, channels| Contact::condensed(lead, channels).0);
        contacts.iter().all(|contact| contact.matrix.is_all_finite()).then_some(contacts)
    }

    /// How many levels of `H + Re Σ(E)` lie below `E`, by Sylvester's law of inertia.
    pub fn levels_below(&self, context: &Context, energy: f64) -> Result<Option<usize>> {
        let Some(contacts) = self.condensed(energy) else { return Ok(None) };
        let (negative, reduced) = match self.system.real {
            true => self
                .reduce::<f64>(context, energy, &contacts, false)
                .map(|found| (found.0.counts.negative, found.1))?,
            false => self
                .reduce::<Complex>(context, energy, &contacts, false)
                .map(|found| (found.0.counts.negative, found.1))?,
        };
        let rest = hermitian::eigenvalues(matrix::hermitian_part(reduced.as_ref()).as_ref());
        Ok(Some(self.system.pattern.size - negative - rest.iter().filter(|value| **value < 0.0).count()))
    }
}
