//! States that decay into every lead, and the levels of the device without its leads.

use job::{Context, Error, Result};
use linalg::matrix::{self, Matrix, MatrixRef};
use linalg::{Complex, complex, hermitian, noise};
use sparse::eigen::Pencil;
use sparse::{Analysis, Options, Pattern, Symmetry};

use crate::contact::Contact;
use crate::matched::Matched;
use crate::request::Request;
use crate::response::{State, split};
use crate::scattering::Scatterer;

const MAX_STATES: usize = 2000;
/// Levels are found to this, and counted as one multiplet if this much nearer than that.
const ACCURACY: f64 = 2e-15;
const MULTIPLET: f64 = 2e-13;
/// How far a count stays from a band edge, and from a pole of a self-energy.
const INSETS: [f64; 2] = [1e-13, 1e-9];
const POLE_SAMPLES: usize = 64;

/// Bound states of one energy.
struct Level {
    energy: f64,
    count: usize,
    /// The distance to the nearest band edge or pole of a self-energy; zero on a pole.
    clearance: f64,
}

/// With its largest entry real and positive.
fn state(energy: f64, psi: &[Complex], error: f64) -> State {
    let largest = psi
        .iter()
        .copied()
        .max_by(|a, b| (a.norm_sqr() as f32).total_cmp(&(b.norm_sqr() as f32)))
        .unwrap_or_default();
    let turn = complex::phase(-complex::arg(largest));
    State { energy, psi: split(psi.iter().map(|value| value * turn)), error }
}

impl Scatterer {
    /// The energies in a gap at which the cut end of a lead holds states, and how many. `Σ` falls with the energy
    /// everywhere else.
    fn poles(&self, [from, to]: [f64; 2]) -> Vec<(f64, usize)> {
        let trace = |energy: f64| -> Option<f64> {
            Some(
                self.condensed(energy)?
                    .iter()
                    .map(|contact| -contact.matrix.diagonal().column_vector().sum().re)
                    .sum(),
            )
        };
        let grid = (0..=POLE_SAMPLES).map(|j| {
            from + (to - from) * (j as f64 + 0.37 * f64::from(j % POLE_SAMPLES > 0)) / POLE_SAMPLES as f64
        });
        let samples: Vec<(f64, f64)> = grid.filter_map(|energy| Some((energy, trace(energy)?))).collect();
        let locate = |pair: &[(f64, f64)]| {
            let (mut low, mut high) = (pair[0], pair[1].0);
            while high - low.0 > 0.01 * INSETS[1] {
                let middle = 0.5 * (low.0 + high);
                match trace(middle) {
                    Some(value) if value <= low.1 => low = (middle, value),
                    _ => high = middle,
                }
            }
            let beyond = self.condensed(high + INSETS[1])?;
            let huge = beyond.iter().flat_map(|contact| {
                hermitian::eigenvalues(matrix::hermitian_part(contact.matrix.as_ref()).as_ref())
            });
            Some((high, huge.filter(|value| *value < -1e-4 / INSETS[1]).count())).filter(|pole| pole.1 > 0)
        };
        samples.windows(2).filter(|pair| pair[1].1 > pair[0].1).filter_map(locate).collect()
    }

    fn bound_levels(&self, context: &Context, window: [f64; 2]) -> Result<Vec<Level>> {
        let (mut levels, mut total): (Vec<Level>, usize) = (Vec::new(), 0);
        for gap in self.system.band_edges(window).windows(2).filter(|gap| gap[1] - gap[0] > 10.0 * INSETS[1])
        {
            let inner = self.system.channels((0.47 * gap[0] + 0.53 * gap[1]).into());
            if !inner.is_some_and(|leads| leads.iter().flatten().all(|sector| sector.incoming.is_empty())) {
                continue;
            }
            let mut low = self.count(context, gap[0] + INSETS[0], 1.0)?;
            for (end, held) in self.poles([low.0, gap[1] - INSETS[0]]).into_iter().chain([(gap[1], 0)]) {
                let high = self.count(context, end - INSETS[usize::from(held > 0)], -1.0)?;
                total += high.1.saturating_sub(low.1);
                if total > MAX_STATES {
                    return Err(Error::invalid(
                        "boundStates",
                        format!("there are over {MAX_STATES}; give a window as {{ from, to }}"),
                    ));
                }
                let steps = self.steps(context, [low, high], ACCURACY)?;
                // Rounding can split a multiplet, and make the count waver within it.
                for near in steps.chunk_by(|a, b| b.0 - a.0 < MULTIPLET) {
                    let (energy, count) = (
                        near[near.len() / 2].0,
                        near.iter().map(|step| step.1).sum::<isize>().max(0) as usize,
                    );
                    levels.push(Level {
                        energy,
                        count,
                        clearance: (energy - low.0).min(high.0 - energy).max(INSETS[1]),
                    });
                }
                if held > 0 {
                    low = self.count(context, end + INSETS[1], 1.0)?;
                    levels.push(Level {
                        energy: end,
                        count: (low.1 + held).saturating_sub(high.1),
                        clearance: 0.0,
                    });
                }
            }
        }
        levels.retain(|level| level.count > 0);
        Ok(levels)
    }

    /// The overlaps of states on the sites, with those of their tails in the leads, `-Σ'(E)`, by a complex step.
    fn overlaps(&self, level: &Level, states: MatrixRef) -> Option<Matrix> {
        let step = libm::cbrt(1e-15 * level.clearance.min(1.0).powi(2));
        let mut sum = matrix::inner(states, states);
        for (lead, channels) in
            self.system.leads.iter().zip(self.system.channels(Complex::new(level.energy, step))?)
        {
            let touched = Matrix::from_fn(lead.unknowns.len(), level.count, |i, j| {
                states[(lead.unknowns[i] as usize, j)] / step.sqrt()
            });
            let pull = matrix::inner(
                touched.as_ref(),
                (Contact::condensed(lead, &channels).0.matrix * &touched).as_ref(),
            );
            sum += Matrix::from_fn(level.count, level.count, |i, j| -Complex::I * pull[(i, j)]);
        }
        Some(sum)
    }

    /// Just off the axis, `iη G` projects on the states. Where the self-energy has a pole, that also gives their norm.
    pub fn bound_states(&self, context: &Context, window: [f64; 2]) -> Result<Vec<State>> {
        let window = [window[0].max(-self.system.bound), window[1].min(self.system.bound)];
        let levels = if window[0] < window[1] { self.bound_levels(context, window)? } else { Vec::new() };
        if levels.is_empty() {
            return Ok(Vec::new());
        }
        let (analysis, sites) =
            (Analysis::new(context, self.matched().pattern.clone(), &[])?, self.system.pattern.size);
        let failure = || Error::Internal { message: "a bound state could not be normalised".into() };
        let (size, mut states, mut seed) = (analysis.pattern.size, Vec::new(), 0);
        for level in &levels {
            let (count, on_pole) = (level.count, level.clearance == 0.0);
            let offset = Complex::new(0.0, if on_pole { 10.0 * INSETS[1] } else { MULTIPLET });
            let values = Matched::values(
                &self.system,
                level.energy + offset,
                &self.system.channels(level.energy + offset).ok_or_else(failure)?,
            )
            .0;
            let factors = analysis.factor(
                context,
                &values,
                Options { threshold: 0.1, allow_singular: true, ..Options::default() },
            )?;
            let project = |vectors: &[Complex]| -> Result<Vec<Complex>> {
                let sources: Vec<Complex> = (0..size * count)
                    .map(|i| if i < sites * count { vectors[i] * offset } else { Complex::ZERO })
                    .collect();
                factors.solve(context, &sources, count)
            };
            let probes: Vec<Complex> =
                (0..sites * count).map(|_| Complex::new(noise(&mut seed), noise(&mut seed))).collect();
            let probes = project(&probes)?;
            let images = project(&probes)?;
            let [probes, images] = [&probes, &images]
                .map(|values| MatrixRef::from_row_major_slice(&values[..sites * count], sites, count));
            let overlaps =
                if on_pole { Some(matrix::inner(probes, images)) } else { self.overlaps(level, images) };
            let normal = overlaps
                .and_then(|overlaps| hermitian::inverse_root(overlaps.as_ref()))
                .ok_or_else(failure)?;
            let found = matrix::product(images.subrows(0, self.system.device), normal.as_ref());
            let error = if on_pole { 1e-7 } else { libm::cbrt(1e-15 / level.clearance.min(1.0)).powi(2) };
            states.extend((0..count).map(|j| state(level.energy, found.col_as_slice(j), error)));
        }
        Ok(states)
    }
}

/// By rising energy.
pub fn closed_levels(
    context: &Context,
    request: &Request,
    (near, count): (f64, usize),
) -> Result<Vec<State>> {
    let real = request.hamiltonian.im.is_empty();
    let partners = request
        .hamiltonian
        .iter()
        .filter(|([row, column], _)| !real && row != column)
        .map(|([row, column], value)| ([column, row], value.conj()));
    let diagonal = (0..request.size as u32).map(|i| ([i; 2], Complex::ZERO));
    let (places, a): (Vec<[u32; 2]>, Vec<Complex>) =
        diagonal.chain(request.hamiltonian.iter()).chain(partners).unzip();
    let b: Vec<Complex> = (0..a.len()).map(|i| f64::from(i < request.size).into()).collect();
    let pattern = Pattern {
        size: request.size,
        symmetry: if real { Symmetry::Symmetric } else { Symmetry::General },
        places,
    };
    let mut pairs = Pencil { analysis: &Analysis::new(context, pattern, &[])?, a: &a, b: &b }.nearest(
        context,
        near.into(),
        count,
    )?;
    pairs.sort_by(|a, b| a.value.re.total_cmp(&b.value.re));
    Ok(pairs.iter().map(|pair| state(pair.value.re, &pair.vector, pair.residual)).collect())
}
