//! What a run will meet, judged from the initial state and from samples of the potential.

use discretize::tensor;
use dynamics::axis::Spectrum;
use job::Result;

use super::spectrum::Tail;
use crate::model::Model;

/// Along each axis, in two and in three dimensions: for the shape of the potential, and for its pace.
const POINTS: [usize; 2] = [64, 24];
const WATCHED: [usize; 2] = [20, 9];
const MOMENTS: usize = 512;

pub struct Survey {
    spectra: Vec<Tail>,
    stiffness: Vec<f64>,
    /// Whether the potential can turn a wave from one axis to another.
    couples: bool,
    /// For each axis, positions with the most by which the potential there lies below that of the initial state.
    drops: Vec<Vec<(f64, f64)>>,
    pub peak: f64,
    /// A longer step could miss a change of the potential.
    pub longest_step: f64,
    /// Times at which to look at the potential.
    pub times: Vec<f64>,
}

fn even_grid(model: &Model, count: usize) -> Vec<Vec<f64>> {
    model.axes.iter().map(|axis| Spectrum::positions(axis.span, count).collect()).collect()
}

/// Three times the shortest time in which the potential bends by as much as it varies.
fn longest_step(model: &Model, end: f64) -> Result<f64> {
    let sampled = model.potential_on(&even_grid(model, WATCHED[model.axes.len() - 2]));
    let (tick, start) = (end / MOMENTS as f64, sampled.at(0.0)?);
    let (mut recent, mut range, mut bend) = ([start.clone(), start.clone()], 0.0_f64, 0.0_f64);
    for n in 1..MOMENTS {
        let (time, [earlier, last]) = (n as f64 * tick, recent);
        let values = sampled.at(time)?;
        let smooth =
            n > 2 && !model.switches.iter().any(|switch| (time - tick - switch).abs() <= 1.001 * tick);
        for (i, value) in values.iter().enumerate() {
            range = range.max((value - start[i]).norm_sqr());
            bend = bend.max(if smooth { (value - 2.0 * last[i] + earlier[i]).norm_sqr() } else { 0.0 });
        }
        recent = [last, values];
    }
    Ok((3.0 * tick * (range / bend).sqrt().sqrt()).min(end / 8.0))
}

impl Survey {
    pub fn new(model: &Model, end: f64) -> Result<Self> {
        let (dimensions, moves) = (model.axes.len(), model.potential_moves() && end > 0.0);
        let spectra = (0..dimensions).map(|axis| Tail::new(model, axis)).collect::<Result<Vec<_>>>()?;
        let times: Vec<f64> =
            (0..if moves { 6 } else { 1 }).map(|n| end * (0.618_034 * f64::from(n)).fract()).collect();
        let grid = even_grid(model, POINTS[dimensions - 2]);
        let (sampled, shape) = (model.potential_on(&grid), vec![grid[0].len(); dimensions]);

        // Three deviations above its mean; a state that slips through the samples has its centre.
        let mut sums = [0.0; 3];
        let start = sampled.at(0.0)?;
        for (value, psi) in start.iter().zip(model.initial_on(&grid)?) {
            linalg::add_scaled(
                &mut sums,
                psi.norm_sqr(),
                &[1.0, value.re - start[0].re, (value.re - start[0].re).powi(2)],
            );
        }
        let center: Vec<Vec<f64>> = model.centers[0].iter().map(|x| vec![*x]).collect();
        let at_center = model.potential_on(&center).at(0.0)?[0].re;
        let mean = sums[1] / sums[0];
        let level =
            at_center.max(start[0].re + mean + 3.0 * (sums[2] / sums[0] - mean * mean).max(0.0).sqrt());

        let mut drops: Vec<Vec<(f64, f64)>> =
            grid.iter().map(|axis| axis.iter().map(|x| (*x, 0.0)).collect()).collect();
        let mut couples = false;
        for time in &times {
            let values = sampled.at(*time)?;
            let scale = linalg::max_norm(values.iter().map(|value| value.l1_norm()));
            for (entry, value) in values.iter().enumerate() {
                let (mut rest, mut stride) = (value - values[0], 1);
                for (index, drops) in tensor::indices(entry, &shape).zip(&mut drops) {
                    drops[index].1 = drops[index].1.max(level - value.re);
                    rest -= values[index * stride] - values[0];
                    stride *= drops.len();
                }
                couples |= rest.l1_norm() > 1e-12 * scale;
            }
        }
        Ok(Self {
            peak: linalg::max_norm(spectra.iter().map(|spectrum| spectrum.peak)),
            longest_step: if moves { longest_step(model, end)? } else { f64::INFINITY },
            stiffness: model.axes.iter().map(|axis| axis.stiffness.abs()).collect(),
            spectra,
            couples,
            drops,
            times,
        })
    }

    /// The wavenumbers along an axis within `span`, each with the amplitude of all waves at least as short.
    pub fn waves(&self, axis: usize, [from, to]: [f64; 2]) -> Vec<(f64, f64)> {
        let drops = &self.drops[axis];
        let [first, last] = [from, to].map(|x| drops.partition_point(|drop| drop.0 < x));
        let drop = linalg::max_norm(
            drops[first.saturating_sub(1)..drops.len().min(last + 1)].iter().map(|drop| drop.1),
        );
        let energies: Vec<f64> =
            self.spectra.iter().zip(&self.stiffness).map(|(waves, a)| a * waves.mean_square).collect();
        let sources = (0..self.spectra.len()).filter(|source| self.couples || *source == axis);
        let turned = |source: usize| {
            let others = if self.couples { energies.iter().sum::<f64>() - energies[source] } else { 0.0 };
            let a = self.stiffness[source];
            self.spectra[source].shifted((drop + others) / a, (a / self.stiffness[axis]).sqrt())
        };
        sources.flat_map(turned).collect()
    }

    /// The typical wavenumber along an axis.
    pub fn carrier(&self, axis: usize) -> f64 {
        super::spectrum::fastest(&self.waves(axis, [f64::NEG_INFINITY, f64::INFINITY]), 0.5)
    }
}
