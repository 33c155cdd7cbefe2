//! Runge-Kutta convolution quadrature: the weights that apply a symbol `Σ(E)` to a sequence of stage vectors.
//! They are the Taylor coefficients of `Σ((i/τ) Δ(ζ))`, where `Δ` is the method's own symbol.
//!
//! For `N` weights the symbol is sampled at `L = qN` points of the circle `|ζ| = ρ`, with `ρ^(L+N) = 1e-16`.
//! Aliasing and amplified rounding are then both about `1e-16^(q/(q+1))`. The samples are transformed in `q`
//! interleaved sets, so the memory does not depend on `q`.

use std::f64::consts::TAU;

use discretize::RungeKutta;
use job::{Context, Error, Result};
use linalg::complex::{self, Complex, I};
use linalg::fourier::Fourier;
use linalg::vectorized;

use crate::Kernel;
pub use crate::stage_spectrum::Batch;
use crate::stage_spectrum::{LANES, StageSpectrum};

/// Keeps the circle near `|ζ| = 1`, where the eigenvalues of `Δ` are distinct.
const MIN_SAMPLES: usize = 192;

/// Writes a `components × components` matrix by rows, at one energy per lane.
pub type Symbol<'a> = &'a (dyn Fn(Batch, &mut [Batch]) + Sync);

pub struct Quadrature<'a> {
    pub method: &'a RungeKutta,
    pub step: f64,
    pub components: usize,
    /// `q`.
    pub oversampling: usize,
}

/// The least length of at least `count` that transforms quickly and fills the lanes.
fn smooth_length(count: usize) -> usize {
    let lengths = [4, 5, 6].map(|factor| factor * count.div_ceil(factor).max(LANES).next_power_of_two());
    lengths.into_iter().min().unwrap_or(count)
}

/// One symbol's part in the transform.
struct Series<'a> {
    symbol: Symbol<'a>,
    /// The symbol at one energy. A large constant part would amplify the rounding of the eigenvectors, so this
    /// is taken out of the samples and put into lag 0.
    constant: Vec<Batch>,
    /// For each entry of the kernel: one set of samples, and the sum of the transformed sets.
    samples: Vec<Vec<Complex>>,
    sums: Vec<Vec<Complex>>,
}

impl Quadrature<'_> {
    /// The entry of the kernel for two stages and one entry of the symbol.
    fn entry(&self, [i, j]: [usize; 2], part: usize) -> usize {
        let (size, channels) = (self.components, self.components * self.method.stages());
        (i * size + part / size) * channels + j * size + part % size
    }

    /// Samples at the points `turn · circle`, with one arc of the circle in each lane.
    fn sample(
        &self,
        context: &Context,
        spectrum: &mut StageSpectrum,
        series: &mut [Series],
        circle: &[Complex],
        turn: Complex,
    ) -> Result<()> {
        let (arc, stages, block) = (circle.len() / LANES, self.method.stages(), self.components.pow(2));
        let (mut sigma, mut values) = (vec![Batch::ZERO; block], vec![Batch::ZERO; block * stages]);
        let entries: Vec<usize> = (0..block * stages * stages)
            .map(|n| self.entry([n / stages % stages, n % stages], n / (stages * stages)))
            .collect();
        vectorized(
            #[inline(always)]
            || {
                for index in 0..arc {
                    context.check()?;
                    spectrum.move_to(Batch::from_fn(|lane| circle[lane * arc + index]) * Batch::splat(turn));
                    for Series { symbol, constant, samples, .. } in &mut *series {
                        for (k, root) in spectrum.roots.iter().enumerate() {
                            symbol(*root * Batch::splat(I / self.step), &mut sigma);
                            (0..block)
                                .for_each(|part| values[part * stages + k] = sigma[part] - constant[part]);
                        }
                        for (values, entries) in values.chunks(stages).zip(entries.chunks(stages * stages)) {
                            spectrum.apply(
                                values,
                                #[inline(always)]
                                |i, j, value| {
                                    let samples = &mut samples[entries[i * stages + j]];
                                    (0..LANES).for_each(|lane| samples[lane * arc + index] = value.get(lane));
                                },
                            );
                        }
                    }
                }
                spectrum.rotate();
                Ok(())
            },
        )
    }

    /// `lags` weights for each symbol. Channel `stage · components + component` is one entry of a stage vector.
    pub fn weights(&self, context: &Context, symbols: &[Symbol], lags: usize) -> Result<Vec<Kernel>> {
        let (stages, block) = (self.method.stages(), self.components.pow(2));
        let length = smooth_length(lags.max(MIN_SAMPLES / self.oversampling));
        let total = length * self.oversampling;
        let radius = libm::pow(1e-16, 1.0 / (total + lags) as f64);
        let point = |index: usize| complex::phase(TAU * index as f64 / total as f64);
        let circle: Vec<Complex> = (0..length).map(|index| point(index * self.oversampling)).collect();
        let offsets: Vec<Complex> = (0..self.oversampling).map(point).collect();

        let table = |length: usize| vec![vec![Complex::ZERO; length]; block * stages * stages];
        let mut series: Vec<Series> = Vec::new();
        for symbol in symbols {
            let mut constant = vec![Batch::ZERO; block];
            symbol(Batch::splat(I / self.step), &mut constant);
            series.push(Series { symbol: *symbol, constant, samples: table(length), sums: table(lags) });
        }
        let (fourier, mut scratch, mut spectrum) =
            (Fourier::new(length), Vec::new(), StageSpectrum::new(self.method));
        for (set, offset) in offsets.iter().enumerate() {
            self.sample(context, &mut spectrum, &mut series, &circle, offset * radius)?;
            let twiddle = |n: usize| (circle[n / self.oversampling] * offsets[n % self.oversampling]).conj();
            let twiddles: Vec<Complex> = (0..lags).map(|lag| twiddle(lag * set)).collect();
            for (samples, sums) in
                series.iter_mut().flat_map(|series| series.samples.iter_mut().zip(&mut series.sums))
            {
                fourier.transform(samples, &mut scratch);
                sums.iter_mut().zip(samples.iter().zip(&twiddles)).for_each(|(sum, (a, b))| *sum += a * b);
            }
        }

        let growth = -libm::log(radius);
        let scales: Vec<f64> = (0..lags).map(|lag| libm::exp(growth * lag as f64) / total as f64).collect();
        let kernel = |Series { constant, mut sums, .. }: Series| {
            sums.iter_mut()
                .for_each(|sums| sums.iter_mut().zip(&scales).for_each(|(sum, scale)| *sum *= scale));
            (0..stages * block)
                .for_each(|n| sums[self.entry([n / block; 2], n % block)][0] += constant[n % block].get(0));
            match sums.iter().all(|sums| sums[0].is_finite()) {
                true => Ok(Kernel { channels: stages * self.components, entries: sums }),
                false => Err(Error::Internal { message: "the modes of a lead could not be found".into() }),
            }
        };
        series.into_iter().map(kernel).collect()
    }
}
