//! The wavenumbers of the initial state along one axis, and the degree of an element that carries them.

use dynamics::axis::Spectrum;
use job::{Array, Result};
use linalg::Complex;

use crate::model::Model;

const SAMPLES: [usize; 2] = [4096, 131_072];
const KEPT: usize = 150;
/// A Gaussian's tail reaches rounding within this many times the wavenumber of its bulk. The longer tail of a state
/// with a kink is left to refinement.
const REACH: f64 = 7.0;

#[derive(Clone, Debug)]
pub struct Tail {
    /// Falling wavenumbers, each with the amplitude of all waves at least as short, relative to the state's peak.
    waves: Vec<(f64, f64)>,
    pub mean_square: f64,
    pub peak: f64,
}

/// The size of the Bessel function `Jₙ(z)`, by Debye's form.
fn bessel(order: f64, z: f64) -> f64 {
    let s = (1.0 - (z / order).powi(2)).max(0.0).sqrt();
    let decay = libm::exp(order * (s - libm::atanh(s.min(1.0 - 1e-16))));
    (decay / (std::f64::consts::TAU * order * s).sqrt()).min(0.5)
}

impl Tail {
    /// From lines through the model's centres.
    pub fn new(model: &Model, axis: usize) -> Result<Self> {
        let (support, periodic) = (model.axes[axis].support, model.axes[axis].is_periodic());
        let mut found = Self { waves: Vec::new(), mean_square: 0.0, peak: 0.0 };
        for count in SAMPLES {
            let row = |center: &Array| {
                let mut grid: Vec<Vec<f64>> = center.iter().map(|x| vec![*x]).collect();
                grid[axis] = Spectrum::positions(support, count / 2).collect();
                let values = model.initial_on(&grid)?;
                let continued = values.iter().map(|value| value * f64::from(periodic));
                Ok(values.iter().copied().chain(continued).collect())
            };
            let rows: Vec<Vec<Complex>> = model.centers.iter().map(row).collect::<Result<_>>()?;
            found.peak = linalg::max_norm(rows.iter().flatten().map(|value| value.norm_sqr())).sqrt();
            let spectrum = Spectrum::of_rows(rows.into_iter(), support, count, 0.0);
            let (reach, top) = (REACH * spectrum.bulk(), spectrum.lines[count - 1].0);
            // Falling in wavenumber, with both directions together.
            let pairs =
                (0..count / 2).rev().map(|n| [count / 2 + n, count / 2 - n].map(|at| spectrum.lines[at]));
            let scale = linalg::max_norm(spectrum.profile.iter().map(|sample| sample.1));
            let sums = pairs.scan(0.0, |sum, [(k, forward), (_, backward)]| {
                *sum += (forward + backward) / scale;
                Some((k, sum.min(1.0)))
            });
            let waves: Vec<(f64, f64)> = sums.filter(|wave| wave.0 <= reach).collect();
            found.waves = waves.iter().step_by(waves.len().div_ceil(KEPT).max(1)).copied().collect();
            let power = |exponent: i32| -> f64 {
                spectrum
                    .lines
                    .iter()
                    .filter(|line| line.0.abs() <= reach)
                    .map(|(k, size)| k.powi(exponent) * size * size)
                    .sum()
            };
            found.mean_square = power(2) / power(0).max(f64::MIN_POSITIVE);
            if reach < top && found.peak > 0.0 {
                break;
            }
        }
        Ok(found)
    }

    /// With `gain` added to the square of each wavenumber, and then all times `scale`.
    pub fn shifted(&self, gain: f64, scale: f64) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.waves.iter().map(move |(k, amplitude)| (scale * (k * k + gain).sqrt(), *amplitude))
    }
}

/// The greatest wavenumber among `waves` with more than an amplitude.
pub fn fastest(waves: &[(f64, f64)], amplitude: f64) -> f64 {
    linalg::max_norm(waves.iter().filter(|wave| wave.1 > amplitude).map(|wave| wave.0))
}

/// The least degree, up to `most`, that interpolates `waves` over a length to an accuracy.
pub fn degree_for(waves: &[(f64, f64)], length: f64, accuracy: f64, most: usize) -> Option<usize> {
    let strong = waves.iter().filter(|wave| wave.1 > accuracy);
    let suffices = |degree: &usize| {
        strong
            .clone()
            .all(|(k, amplitude)| 2.0 * amplitude * bessel((degree + 1) as f64, 0.5 * k * length) <= accuracy)
    };
    (1..=most).find(suffices)
}
