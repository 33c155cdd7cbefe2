//! Runge-Kutta convolution quadrature: the weights that apply a symbol `Σ(E)` to a sequence of stage vectors.
//!
//! They are the Taylor coefficients of `Σ((i/τ) Δ(ζ))`, with `Δ(ζ) = (A + ζ/(1-ζ) 1bᵀ)⁻¹`. The eigenvalues `z` of
//! `Δ` solve `Q(z) = ζ P(z)`, and its eigenvectors are `(I - zA)⁻¹ 1` and `bᵀ (I - zA)⁻¹`.
//!
//! For `N` weights the symbol is sampled at `L = qN` points of the circle `|ζ| = ρ`, with `ρ^(L+N) = 1e-16`.
//! Aliasing and amplified rounding are then both about `1e-16^(q/(q+1))`. The samples are transformed in `q`
//! interleaved sets, so the memory does not depend on `q`.

use std::f64::consts::TAU;

use discretize::RungeKutta;
use discretize::runge_kutta::horner;
use job::{Context, Error, Result};
use linalg::complex::{self, Complex, I};
use linalg::fourier::Fourier;

use crate::Kernel;

/// Keeps the circle near `|ζ| = 1`, where the eigenvalues of `Δ` are distinct.
const MIN_SAMPLES: usize = 128;
const MAX_ITERATIONS: usize = 200;

/// Writes a `components × components` matrix at an energy, by rows.
pub type Symbol<'a> = &'a (dyn Fn(Complex, &mut [Complex]) + Sync);

pub struct Quadrature<'a> {
    pub method: &'a RungeKutta,
    pub step: f64,
    pub components: usize,
    /// `q`.
    pub oversampling: usize,
}

/// The spectral decomposition of `Δ(ζ)`, followed from one `ζ` to the next.
struct Spectrum<'a> {
    method: &'a RungeKutta,
    roots: Vec<Complex>,
    /// Entry `(i, j)` of every eigenprojection in turn, by rows.
    projections: Vec<Complex>,
    vectors: Vec<(Complex, Complex)>,
}

impl<'a> Spectrum<'a> {
    fn new(method: &'a RungeKutta) -> Self {
        let stages = method.stages();
        let (projections, vectors) = (vec![Complex::ONE; stages.pow(3)], vec![Default::default(); stages]);
        // The roots at ζ = 0, turned off their symmetry about the real axis, which the iteration would keep.
        let roots = method.eigenvalues.iter().map(|root| root * Complex::new(1.0, 0.1)).collect();
        Self { method, roots, projections, vectors }
    }

    /// Aberth's iteration. It converges cubically, so a correction of 1e-6 is the last one needed.
    fn move_to(&mut self, zeta: Complex) {
        let RungeKutta { numerator, denominator, right, left, .. } = self.method;
        if let [root] = &mut self.roots[..] {
            return *root = (zeta - 1.0) / (denominator[1] - zeta * numerator[1]);
        }
        for _ in 0..MAX_ITERATIONS {
            let mut settled = true;
            for k in 0..self.roots.len() {
                let z = self.roots[k];
                let (top, bottom) = (horner(numerator, z), horner(denominator, z));
                let (value, slope) = (bottom.0 - zeta * top.0, bottom.1 - zeta * top.1);
                let others = self.roots.iter().enumerate().filter(|(j, _)| *j != k);
                let correction =
                    value / (slope - value * others.map(|(_, other)| (z - other).inv()).sum::<Complex>());
                self.roots[k] -= correction;
                settled &= correction.norm_sqr() < 1e-12 * (1.0 + z.norm_sqr());
            }
            if settled {
                break;
            }
        }
        let stages = self.roots.len();
        for (k, z) in self.roots.iter().enumerate() {
            for (i, pair) in self.vectors.iter_mut().enumerate() {
                *pair = (horner(&right[i], *z).0, horner(&left[i], *z).0);
            }
            let norm = self.vectors.iter().map(|(right, left)| right * left).sum::<Complex>().inv();
            for (i, (right, _)) in self.vectors.iter().enumerate() {
                let factor = right * norm;
                for (j, (_, left)) in self.vectors.iter().enumerate() {
                    self.projections[(i * stages + j) * stages + k] = factor * left;
                }
            }
        }
    }
}

/// The least length of at least `count` that transforms quickly.
fn smooth_length(count: usize) -> usize {
    [4, 5, 6]
        .map(|factor| factor * count.div_ceil(factor).next_power_of_two())
        .into_iter()
        .min()
        .unwrap_or(count)
}

impl Quadrature<'_> {
    /// `lags` weights for each symbol. Channel `stage · components + component` is one entry of a stage vector.
    pub fn weights(&self, context: &Context, symbols: &[Symbol], lags: usize) -> Result<Vec<Kernel>> {
        let (stages, components) = (self.method.stages(), self.components);
        let (channels, block) = (stages * components, components * components);
        let length = smooth_length(lags.max(MIN_SAMPLES));
        let total = length * self.oversampling;
        let radius = libm::pow(1e-16, 1.0 / (total + lags) as f64);
        let on_circle = |index: usize| complex::phase(TAU * (index % total) as f64 / total as f64);

        // A large constant part would amplify the rounding of the projections; it belongs to lag 0 alone.
        let mut constants = vec![Complex::ZERO; symbols.len() * block];
        symbols
            .iter()
            .zip(constants.chunks_mut(block))
            .for_each(|(symbol, constant)| symbol(I / self.step, constant));
        let entry_of = |pair: usize, part: usize| {
            let row = pair / stages * components + part / components;
            row * channels + pair % stages * components + part % components
        };
        let entries: Vec<usize> = (0..channels * channels).map(|i| entry_of(i / block, i % block)).collect();

        let (fourier, mut scratch) = (Fourier::new(length), Vec::new());
        let mut spectrum = Spectrum::new(self.method);
        let mut samples = vec![vec![Complex::ZERO; length]; symbols.len() * channels * channels];
        let mut sums = vec![vec![Complex::ZERO; lags]; samples.len()];
        let (mut sigma, mut values) = (vec![Complex::ZERO; block], vec![Complex::ZERO; block * stages]);
        for set in 0..self.oversampling {
            for index in 0..length {
                if index % 256 == 0 {
                    context.check()?;
                }
                spectrum.move_to(on_circle(index * self.oversampling + set) * radius);
                let each =
                    symbols.iter().zip(constants.chunks(block)).zip(samples.chunks_mut(channels * channels));
                for ((symbol, constant), samples) in each {
                    for (k, root) in spectrum.roots.iter().enumerate() {
                        symbol(I * root / self.step, &mut sigma);
                        (0..block).for_each(|part| values[part * stages + k] = sigma[part] - constant[part]);
                    }
                    for (projection, entries) in
                        spectrum.projections.chunks(stages).zip(entries.chunks(block))
                    {
                        for (values, entry) in values.chunks(stages).zip(entries) {
                            samples[*entry][index] = projection.iter().zip(values).map(|(a, b)| a * b).sum();
                        }
                    }
                }
            }
            let twiddles: Vec<Complex> = (0..lags).map(|lag| on_circle(lag * set).conj()).collect();
            for (samples, sums) in samples.iter_mut().zip(&mut sums) {
                fourier.transform(samples, &mut scratch);
                sums.iter_mut().zip(samples.iter().zip(&twiddles)).for_each(|(sum, (a, b))| *sum += a * b);
            }
        }
        drop(samples);

        let growth = -libm::log(radius);
        let scales: Vec<f64> = (0..lags).map(|lag| libm::exp(growth * lag as f64) / total as f64).collect();
        sums.iter_mut().for_each(|sums| sums.iter_mut().zip(&scales).for_each(|(sum, scale)| *sum *= scale));
        if sums.iter().any(|sums| !sums[0].is_finite()) {
            return Err(Error::Internal { message: "the modes of a lead could not be found".into() });
        }
        let mut sums = sums.into_iter();
        let kernel = |constant: &[Complex]| {
            let mut entries: Vec<Vec<Complex>> = sums.by_ref().take(channels * channels).collect();
            for (stage, part) in (0..stages).flat_map(|stage| (0..block).map(move |part| (stage, part))) {
                entries[entry_of(stage * (stages + 1), part)][0] += constant[part];
            }
            Kernel { channels, entries }
        };
        Ok(constants.chunks(block).map(kernel).collect())
    }
}
