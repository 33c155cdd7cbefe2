//! A boundary's last row, which may change in time or remember the past: `Σ (a + bE) u + W * x = 0`.
//! Here `E = i∂ₜ - V` in the lead, and `x` is a combination of unknowns.
//!
//! The matrices hold that row's unknown still. Its motion is found afterwards, from the response of the rest to it,
//! so a changing row costs no new factors.

use std::sync::Arc;

use discretize::RungeKutta;
use exterior::history::Prepared;
use exterior::{HistorySum, Kernel, Memory};
use linalg::complex::{self, Complex, I};

/// An unknown with its `a` and `b`.
pub type Term = (isize, [Complex; 2]);

pub trait Rule: Send {
    fn terms(&self, time: f64) -> Vec<Term>;
    /// Sees the value of each unknown before a step.
    fn adapt(&mut self, _values: &dyn Fn(isize) -> Complex) {}
}

/// `Σ a u`.
pub struct Steady(pub Vec<(isize, f64)>);

impl Rule for Steady {
    fn terms(&self, _: f64) -> Vec<Term> {
        self.0.iter().map(|(unknown, weight)| (*unknown, [weight.into(), Complex::ZERO])).collect()
    }
}

/// The weights of a convolution, for a lead at a constant `level`.
#[derive(Clone)]
pub struct Weights {
    /// Those of lag 0, by rows.
    first: Vec<Complex>,
    prepared: Arc<Prepared>,
    level: f64,
}

impl Weights {
    pub fn new(kernel: Kernel, level: f64) -> Self {
        Self {
            first: kernel.entries.iter().map(|weights| weights[0]).collect(),
            prepared: kernel.prepare(),
            level,
        }
    }
}

/// A lead that moves from its level is brought back by the gauge `θ = ∫ (V - level) dt`.
pub struct Convolution {
    input: Vec<(isize, f64)>,
    weights: Weights,
    memory: HistorySum,
    angle: f64,
    /// `exp(iθ)` at the stages.
    phases: Vec<Complex>,
}

impl Convolution {
    pub fn new(input: Vec<(isize, f64)>, weights: Weights) -> Self {
        Self {
            input,
            memory: HistorySum::new(weights.prepared.clone()),
            weights,
            angle: 0.0,
            phases: Vec::new(),
        }
    }
}

pub struct Condition {
    pub side: usize,
    pub unknown: isize,
    pub rule: Box<dyn Rule>,
    pub past: Option<Convolution>,
}

/// A condition at one stage: `constant + Σ a U + b U̇` over terms that each name a stage and an unknown.
#[derive(Default)]
pub struct StageRow {
    pub constant: Complex,
    pub terms: Vec<(usize, Term)>,
}

impl Condition {
    /// The rows of the step from `start`, given the lead's potential at its stages.
    pub fn begin(&mut self, method: &RungeKutta, start: f64, step: f64, levels: &[Complex]) -> Vec<StageRow> {
        let local = |(stage, (node, level)): (usize, (&f64, &Complex))| {
            let terms = self.rule.terms(start + node * step).into_iter();
            let terms = terms.map(|(unknown, [a, b])| (stage, (unknown, [a - b * level, I * b])));
            StageRow { terms: terms.collect(), ..StageRow::default() }
        };
        let mut rows: Vec<StageRow> = method.rule.nodes.iter().zip(levels).enumerate().map(local).collect();
        let Some(Convolution { input, weights, memory, angle, phases }) = &mut self.past else { return rows };
        let turns: Vec<f64> = levels.iter().map(|level| (level.re - weights.level) * step).collect();
        *phases = method.matrix.iter().map(|row| complex::phase(*angle + linalg::dot(row, &turns))).collect();
        *angle = (*angle + linalg::dot(&method.rule.weights, &turns)) % std::f64::consts::TAU;
        for (stage, (row, first)) in rows.iter_mut().zip(weights.first.chunks(levels.len())).enumerate() {
            row.constant = phases[stage].conj() * memory.history()[stage];
            for (other, weight) in first.iter().enumerate() {
                let weight = phases[stage].conj() * weight * phases[other];
                row.terms.extend(
                    input.iter().map(|(unknown, part)| (other, (*unknown, [weight * part, Complex::ZERO]))),
                );
            }
        }
        rows
    }

    /// Ends a step, given the value of an unknown at a stage.
    pub fn finish(&mut self, value: impl Fn(usize, isize) -> Complex) {
        let Some(Convolution { input, memory, phases, .. }) = &mut self.past else { return };
        let at = |(stage, phase): (usize, &Complex)| {
            phase * input.iter().map(|(unknown, part)| value(stage, *unknown) * part).sum::<Complex>()
        };
        memory.record(&phases.iter().enumerate().map(at).collect::<Vec<Complex>>());
    }
}
