//! The boundaries of a batch of modes. At both ends each is `∂ₙv + α (ϖv + B) = 0`, where `ϖv + B` stands for
//! `√(δ + μ) v`, and `B` depends on the past alone.

use std::collections::BTreeMap;
use std::sync::Arc;

use exterior::history::Prepared;
use exterior::one_stage::HalfDerivative;
use exterior::rational::Rational;
use exterior::{HistorySum, Kernel, Memory};
use linalg::Complex;
use linalg::lanes::keep_iterations_apart;

use super::batch::Values;
use crate::recipe::clock::Clock;
use crate::recipe::{Boundary, Pade};

#[derive(Clone, Copy)]
pub enum Closure {
    Convolution(HalfDerivative),
    /// The novel form approximates `√δ` alone, and carries its unknowns along with the mode's energy; eqs. 83-99.
    /// The conventional one approximates the whole root; eqs. 100-107.
    Rational {
        pade: Pade,
        novel: bool,
    },
}

impl Closure {
    pub fn new(boundary: Boundary, pade: Option<Pade>) -> Self {
        match (boundary, pade) {
            (_, Some(pade)) => Self::Rational { pade, novel: boundary == Boundary::NovelPade },
            (Boundary::ConvolutionQuadrature, _) => Self::Convolution(HalfDerivative::Carried),
            (Boundary::HighFrequency, _) => Self::Convolution(HalfDerivative::HighFrequency),
            _ => Self::Convolution(HalfDerivative::Exact),
        }
    }

    /// For one mode, at most.
    pub fn bytes(self, steps: usize) -> f64 {
        match self {
            Self::Convolution(_) => 200.0 * steps as f64 + 8000.0,
            Self::Rational { pade, .. } => 64.0 * pade.terms as f64,
        }
    }
}

/// An unknown at each end, which a step takes from `s` to `decay · s + gain · input`.
struct Fraction {
    decay: Values,
    gain: Values,
    /// `decay · s`.
    decayed: [Values; 2],
}

pub struct Fractions {
    fractions: Vec<Fraction>,
    /// The input is `v + lag · ψ`, and `B` holds `share · lag · ψ`.
    lag: Values,
    share: Values,
    psi: [Values; 2],
}

pub enum Past {
    /// For each mode and end.
    Sums(Vec<[HistorySum; 2]>),
    Rational(Box<Fractions>),
}

/// Makes the boundaries, and lets modes of one energy share their weights.
pub struct Builder {
    closure: Closure,
    clock: Clock,
    /// `√w ≈ top - Σ b/(w + d)`, with each `[b, d]`.
    top: f64,
    poles: Vec<[f64; 2]>,
    kernels: BTreeMap<u64, (Complex, Arc<Prepared>)>,
}

impl Builder {
    /// `unit` is the wavenumber at which `|δ| = 1`.
    pub fn new(closure: Closure, clock: Clock, unit: f64) -> Self {
        let Rational { constant, terms, .. } = match closure {
            Closure::Rational { pade, .. } => {
                Rational::product(&vec![pade.wavenumber / unit; 2 * pade.terms + 1])
            }
            Closure::Convolution(_) => Rational { constant: 0.0, slope: 0.0, terms: Vec::new() },
        };
        let top = constant + terms.iter().map(|[a, _]| a).sum::<f64>();
        Self {
            closure,
            clock,
            top,
            poles: terms.iter().map(|[a, d]| [a * d, *d]).collect(),
            kernels: BTreeMap::new(),
        }
    }

    /// `ϖ` and an empty past, for the `μ` of each mode. These differ only in their imaginary parts.
    pub fn build(&mut self, mus: &[Complex]) -> (Values, Past) {
        let Clock { theta, steps, .. } = self.clock;
        let novel = match self.closure {
            Closure::Rational { novel, .. } => novel,
            Closure::Convolution(form) => {
                let kernel = |mu: &Complex| {
                    let prepare = || {
                        let weights = form.weights(*mu, self.clock.kappa(), steps + 1);
                        (weights[0], Kernel { channels: 1, entries: vec![weights] }.prepare())
                    };
                    self.kernels.entry(mu.im.to_bits()).or_insert_with(prepare).clone()
                };
                let kernels: Vec<_> = mus.iter().map(kernel).collect();
                let sums =
                    kernels.iter().map(|(_, kernel)| [(); 2].map(|()| HistorySum::new(kernel.clone())));
                return (Values::gather(&kernels, |kernel| kernel.0), Past::Sums(sums.collect()));
            }
        };
        // What a step does to a solution of `δs + rate · s = 0`.
        let factor = |rate: Complex| 1.0 + ((1.0 + rate).inv() - 1.0) / theta;
        let [carried, inside] = [novel, !novel].map(f64::from);
        let fraction = |[b, d]: &[f64; 2]| Fraction {
            decay: Values::gather(mus, |mu| factor(carried * mu) * factor(inside * mu + d)),
            gain: Values::gather(mus, |mu| b / (theta * (1.0 + inside * mu + d))),
            decayed: [Values::ZERO; 2],
        };
        let fractions: Vec<Fraction> = self.poles.iter().map(fraction).collect();
        let share = fractions.iter().fold(Values::ZERO, |sum, fraction| sum - fraction.gain.scaled(theta));
        let lag = Values::gather(mus, |mu| (1.0 - theta) * (factor(carried * mu) - 1.0));
        (
            Values::splat(self.top.into()) + share,
            Past::Rational(Box::new(Fractions { fractions, lag, share, psi: [Values::ZERO; 2] })),
        )
    }
}

impl Past {
    /// Takes the stage's values at the ends, and gives the next step's `B`.
    #[inline(always)]
    pub fn record(&mut self, stage: [Values; 2], theta: f64) -> [Values; 2] {
        let mut next = [Values::ZERO; 2];
        match self {
            Self::Sums(sums) => {
                for side in 0..2 {
                    sums.iter_mut()
                        .enumerate()
                        .for_each(|(lane, sums)| sums[side].record(&[stage[side].get(lane)]));
                    next[side] = Values::gather(sums, |sums| sums[side].history()[0]);
                }
            }
            Self::Rational(all) => {
                let Fractions { fractions, lag, share, psi } = &mut **all;
                for side in 0..2 {
                    let (input, mut now, mut later) =
                        (stage[side] + *lag * psi[side], Values::ZERO, Values::ZERO);
                    for Fraction { decay, gain, decayed } in fractions.iter_mut() {
                        let value = decayed[side] + *gain * input;
                        decayed[side] = *decay * value;
                        (now, later) = (now + value, later + decayed[side]);
                        keep_iterations_apart();
                    }
                    psi[side] = psi[side] + (stage[side] - psi[side]).scaled(1.0 / theta);
                    next[side] = *share * *lag * psi[side] - later.scaled(theta) - now.scaled(1.0 - theta);
                }
            }
        }
        next
    }
}
