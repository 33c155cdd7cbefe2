//! The history `hₙ = Σ Wₙ₋ⱼ xⱼ` over `j < n`, when `xₙ` is known only after `hₙ`. Exact, in `O(N log² N)`.
//!
//! Within a block of steps the sum is direct. After `n` steps, a whole number of blocks, let `l` be the largest
//! power of two that divides `n`: one transform of length `2l` adds the effect of the last `l` inputs on the
//! next `l` steps (Hairer, Lubich and Schlichte).

use std::sync::Arc;

use linalg::fourier::Fourier;
use linalg::{Complex, vectorized};

const BLOCK: usize = 32;
/// Frequencies multiplied together, few enough that their inputs stay in the cache.
const TILE: usize = 128;

/// The matrices `Wₙ`: for each entry, by rows, its values from lag 0.
#[derive(Clone, Debug)]
pub struct Kernel {
    pub channels: usize,
    pub entries: Vec<Vec<Complex>>,
}

/// What a boundary remembers of its past.
pub trait Memory: Send {
    /// `hₙ`, for the coming step.
    fn history(&self) -> &[Complex];
    /// Takes `xₙ`, and moves on to the next step.
    fn record(&mut self, input: &[Complex]);
}

struct Level {
    fourier: Fourier,
    /// The transformed weights, one entry after the other.
    spectra: Vec<Complex>,
}

/// A kernel prepared for summing. Sums with equal kernels share it.
pub struct Prepared {
    channels: usize,
    steps: usize,
    /// For each input channel, the real and imaginary parts of its effect, by lag from 1 and then output channel.
    near: Vec<[Vec<f64>; 2]>,
    levels: Vec<Level>,
}

impl Kernel {
    pub fn prepare(self) -> Arc<Prepared> {
        let (channels, steps) = (self.channels, self.entries[0].len());
        let effect = |input: usize, part: fn(&Complex) -> f64| {
            let weight = |i: usize| self.entries[i % channels * channels + input].get(1 + i / channels);
            (0..(BLOCK - 1) * channels).map(|i| weight(i).map_or(0.0, part)).collect()
        };
        let near = (0..channels).map(|input| [effect(input, |z| z.re), effect(input, |z| z.im)]).collect();
        let lengths = (0..usize::BITS - 7).map(|k| (2 * BLOCK) << k).take_while(|length| length / 2 < steps);
        let mut scratch = Vec::new();
        let level = |length: usize| {
            let (fourier, scale) = (Fourier::new(length), 1.0 / length as f64);
            let mut spectra = Vec::with_capacity(length * self.entries.len());
            for weights in &self.entries {
                let start = spectra.len();
                spectra.push(Complex::ZERO);
                spectra.extend(weights[1..steps.min(length)].iter().map(|weight| weight * scale));
                spectra.resize(start + length, Complex::ZERO);
                fourier.transform(&mut spectra[start..], &mut scratch);
            }
            Level { fourier, spectra }
        };
        let levels = lengths.map(level).collect();
        Arc::new(Prepared { channels, steps, near, levels })
    }
}

/// Serves as many steps as its kernel has lags. All its memory is taken at the start.
pub struct HistorySum {
    kernel: Arc<Prepared>,
    step: usize,
    /// For each channel, the inputs before `step`, and from the next block on the sums so far.
    timeline: Vec<Vec<Complex>>,
    /// The real and imaginary sums of the present block, by step and then channel.
    block: [Vec<f64>; 2],
    current: Vec<Complex>,
    transforms: [Vec<Complex>; 2],
    scratch: Vec<Complex>,
}

/// `sum += a b`, term by term.
#[inline(always)]
fn add_products(sum: &mut [Complex], a: &[Complex], b: &[Complex]) {
    for (sum, (a, b)) in sum.iter_mut().zip(a.iter().zip(b)) {
        *sum += a * b;
    }
}

impl HistorySum {
    pub fn new(kernel: Arc<Prepared>) -> Self {
        let channels = kernel.channels;
        let longest = channels * (BLOCK << kernel.levels.len());
        Self {
            step: 0,
            timeline: vec![vec![Complex::ZERO; kernel.steps + BLOCK]; channels],
            block: [(); 2].map(|()| vec![0.0; BLOCK * channels]),
            current: vec![Complex::ZERO; channels],
            transforms: [longest, TILE * channels].map(|length| vec![Complex::ZERO; length]),
            scratch: Vec::new(),
            kernel,
        }
    }

    /// Adds the effect of the last inputs on as many coming steps, and starts the next block.
    #[inline(always)]
    fn carry_forward(&mut self) {
        let (step, channels) = (self.step, self.kernel.channels);
        let half = 1 << step.trailing_zeros();
        let (length, level) = (2 * half, &self.kernel.levels[(half / BLOCK).trailing_zeros() as usize]);
        let [signals, sums] = &mut self.transforms;
        let signals = &mut signals[..channels * length];
        for (signal, timeline) in signals.chunks_exact_mut(length).zip(&self.timeline) {
            signal[..half].copy_from_slice(&timeline[step - half..step]);
            signal[half..].fill(Complex::ZERO);
        }
        level.fourier.transform(signals, &mut self.scratch);
        let tile = TILE.min(length);
        for start in (0..length).step_by(tile) {
            for (sum, row) in sums.chunks_exact_mut(tile).zip(level.spectra.chunks_exact(channels * length)) {
                sum.fill(Complex::ZERO);
                for (spectrum, signal) in row.chunks_exact(length).zip(signals.chunks_exact(length)) {
                    add_products(sum, &spectrum[start..], &signal[start..]);
                }
            }
            for (signal, sum) in signals.chunks_exact_mut(length).zip(sums.chunks_exact(tile)) {
                signal[start..start + tile].copy_from_slice(sum);
            }
        }
        // A second forward transform reverses the order.
        level.fourier.transform(signals, &mut self.scratch);
        for (channel, (signal, timeline)) in signals.chunks_exact(length).zip(&mut self.timeline).enumerate()
        {
            timeline[step..]
                .iter_mut()
                .zip(signal[1..=half].iter().rev())
                .for_each(|(sum, term)| *sum += term);
            for (i, sum) in timeline[step..step + BLOCK].iter().enumerate() {
                (self.block[0][i * channels + channel], self.block[1][i * channels + channel]) =
                    (sum.re, sum.im);
            }
        }
    }

    #[inline(always)]
    fn advance(&mut self, input: &[Complex]) {
        let later = (self.step % BLOCK + 1) * input.len();
        let [re, im] = &mut self.block;
        for ((x, timeline), [w_re, w_im]) in input.iter().zip(&mut self.timeline).zip(&self.kernel.near) {
            timeline[self.step] = *x;
            for ((re, im), (a, b)) in re[later..].iter_mut().zip(&mut im[later..]).zip(w_re.iter().zip(w_im))
            {
                (*re, *im) = (*re + (a * x.re - b * x.im), *im + (a * x.im + b * x.re));
            }
        }
        self.step += 1;
        if self.step.is_multiple_of(BLOCK) && self.step < self.kernel.steps {
            self.carry_forward();
        }
        let first = self.step % BLOCK * input.len();
        for (i, sum) in self.current.iter_mut().enumerate() {
            *sum = Complex::new(self.block[0][first + i], self.block[1][first + i]);
        }
    }
}

impl Memory for HistorySum {
    fn history(&self) -> &[Complex] {
        &self.current
    }

    fn record(&mut self, input: &[Complex]) {
        vectorized(
            #[inline(always)]
            || self.advance(input),
        );
    }
}
