//! States that decay into every lead, and the levels of the device without its leads.

use job::{Context, Error, Result};
use linalg::matrix::{self, Matrix, MatrixRef};
use linalg::{Complex, complex, hermitian, noise};
use sparse::eigen::Pencil;
use sparse::{Analysis, Options, Pattern, Symmetry};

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

    /// The energies of the bound states in a window, each with its multiplicity and accuracy.
    fn bound_levels(&self, context: &Context, window: [f64; 2]) -> Result<Vec<(f64, usize, f64)>> {
        let (mut levels, mut total): (Vec<(f64, usize, f64)>, usize) = (Vec::new(), 0);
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
                    levels.push((
                        near[near.len() / 2].0,
                        near.iter().map(|step| step.1).sum::<isize>().max(0) as usize,
                        MULTIPLET,
                    ));
                }
                if held > 0 {
                    low = self.count(context, end + INSETS[1], 1.0)?;
                    levels.push((end, (low.1 + held).saturating_sub(high.1), INSETS[1]));
                }
            }
        }
        levels.retain(|level| level.1 > 0);
        Ok(levels)
    }

    /// The residue of the Green function, `iη G(E + iη)`, projects on the states and weighs their tails in the leads.
    pub fn bound_states(&self, context: &Context, window: [f64; 2]) -> Result<Vec<State>> {
        let window = [window[0].max(-self.system.bound), window[1].min(self.system.bound)];
        let levels = if window[0] < window[1] { self.bound_levels(context, window)? } else { Vec::new() };
        if levels.is_empty() {
            return Ok(Vec::new());
        }
        let (analysis, device) =
            (Analysis::new(context, self.matched().pattern.clone(), &[])?, self.system.device);
        let (size, mut states) = (analysis.pattern.size, Vec::new());
        for (index, &(energy, count, accuracy)) in levels.iter().enumerate() {
            let offset = Complex::new(0.0, 10.0 * accuracy);
            let failure = || Error::Internal { message: "a bound state could not be normalised".into() };
            let values = Matched::values(
                &self.system,
                energy + offset,
                &self.system.channels(energy + offset).ok_or_else(failure)?,
            )
            .0;
            let (sites, mut seed) = (self.system.pattern.size * count, index as u64);
            let probes: Vec<Complex> = (0..size * count)
                .map(|i| Complex::new(noise(&mut seed), noise(&mut seed)) * f64::from(i < sites))
                .collect();
            let factors = analysis.factor(
                context,
                &values,
                Options { threshold: 0.1, allow_singular: true, ..Options::default() },
            )?;
            let images: Vec<Complex> =
                factors.solve_refined(&values, &probes, count).0.iter().map(|value| value * offset).collect();
            let [probes, images] =
                [&probes, &images].map(|values| MatrixRef::from_row_major_slice(values, size, count));
            let normal =
                hermitian::inverse_root(matrix::inner(probes, images).as_ref()).ok_or_else(failure)?;
            let found: Matrix = matrix::product(images.subrows(0, device), normal.as_ref());
            let others = levels
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != index)
                .map(|(_, level)| (level.0 - energy).abs());
            // Two levels that mix are both within their distance of the truth.
            let error = others.map(|gap| gap.min(offset.im / gap)).fold(accuracy, f64::max).min(1e-6);
            states.extend((0..count).map(|j| state(energy, found.col_as_slice(j), error)));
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
