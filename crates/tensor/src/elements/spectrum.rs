//! The wavenumbers of the initial state along one axis, and the degree of an element that carries them.

use job::Result;
use linalg::complex::{self, Complex};
use linalg::fourier::Fourier;

use crate::model::Model;

const SAMPLES: [usize; 2] = [2048, 65_536];
/// The share of the power in the bulk. A Gaussian's tail reaches rounding within `REACH` times its wavenumber, and the
/// longer tail of a state with a kink is left to refinement.
const BULK: f64 = 0.97;
const REACH: f64 = 5.5;

#[derive(Clone, Debug)]
pub struct Spectrum {
    /// Rising wavenumbers, each with the amplitude of all waves at least as short, relative to the state's peak.
    pub tail: Vec<(f64, f64)>,
    pub mean_square: f64,
    pub peak: f64,
}

/// The size of the Bessel function `Jₙ(z)`, by Debye's form.
fn bessel(order: f64, z: f64) -> f64 {
    let s = (1.0 - (z / order).powi(2)).max(0.0).sqrt();
    let decay = libm::exp(order * (s - libm::atanh(s.min(1.0 - 1e-16))));
    (decay / (std::f64::consts::TAU * order * s).sqrt()).min(0.5)
}

impl Spectrum {
    /// From lines through the model's centres.
    pub fn new(model: &Model, axis: usize) -> Result<Self> {
        let [from, to] = model.axes[axis].support;
        let mut found = Self { tail: Vec::new(), mean_square: 0.0, peak: 0.0 };
        for count in SAMPLES {
            let (mut tail, mut power) = (vec![0.0_f64; count / 2], vec![0.0; count / 2]);
            for center in &model.centers {
                let mut grid: Vec<Vec<f64>> = center.iter().map(|x| vec![*x]).collect();
                grid[axis] =
                    (0..count).map(|i| from + (to - from) * (i as f64 + 0.5) / count as f64).collect();
                let mut values = model.initial_on(&grid)?;
                found.peak = found.peak.max(linalg::max_norm(values.iter().map(|z| complex::abs(*z))));
                Fourier::new(count).transform(&mut values, &mut Vec::new());
                let mut sum = 0.0;
                for n in (0..count / 2).rev() {
                    let pair = [values[n], if n > 0 { values[count - n] } else { Complex::ZERO }];
                    sum += pair.map(complex::abs).iter().sum::<f64>() / count as f64;
                    (tail[n], power[n]) =
                        (tail[n].max(sum), power[n] + pair[0].norm_sqr() + pair[1].norm_sqr());
                }
            }
            let (total, unit) =
                (power.iter().sum::<f64>().max(f64::MIN_POSITIVE), std::f64::consts::TAU / (to - from));
            let mut sum = 0.0;
            let bulk = power.iter().position(|part| {
                sum += part;
                sum >= BULK * total
            });
            let reach = ((REACH * (bulk.unwrap_or(0) + 1) as f64) as usize).min(count / 2);
            let picks = (0..reach).step_by(reach.div_ceil(200));
            found.tail = picks.map(|n| (unit * n as f64, (tail[n] / found.peak).min(1.0))).collect();
            found.mean_square = (0..reach).map(|n| power[n] * (unit * n as f64).powi(2)).sum::<f64>() / total;
            if reach < count / 2 && found.peak > 0.0 {
                break;
            }
        }
        Ok(found)
    }

    /// With `gain` added to the square of each wavenumber, and then all times `scale`.
    pub fn shifted(&self, gain: f64, scale: f64) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.tail.iter().map(move |(k, amplitude)| (scale * (k * k + gain).sqrt(), *amplitude))
    }
}

/// The greatest wavenumber among `waves` with more than an amplitude.
pub fn fastest(waves: &[(f64, f64)], amplitude: f64) -> f64 {
    linalg::max_norm(waves.iter().filter(|wave| wave.1 > amplitude).map(|wave| wave.0))
}

/// The least degree, up to `most`, that interpolates `waves` over a length to an accuracy.
pub fn degree_for(waves: &[(f64, f64)], length: f64, accuracy: f64, most: usize) -> Option<usize> {
    let strong = waves.iter().filter(|wave| wave.1 > accuracy).rev();
    let suffices = |degree: &usize| {
        strong
            .clone()
            .all(|(k, amplitude)| 2.0 * amplitude * bessel((degree + 1) as f64, 0.5 * k * length) <= accuracy)
    };
    (1..=most).find(suffices)
}
