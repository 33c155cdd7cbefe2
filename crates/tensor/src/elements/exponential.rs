//! `exp(-iδH)` of one axis, for the multiples `δ` of a shortest time.
//!
//! All are powers of one Padé approximant, so they agree even on waves too fast for it; extrapolation would amplify
//! those otherwise. It also slows these waves, which keeps the matrices banded.

use std::collections::BTreeMap;

use discretize::RungeKutta;
use discretize::runge_kutta::Family;
use job::{Context, Result};
use linalg::complex::{self, Complex, I};
use linalg::envelope::Envelope;
use linalg::vectorized;

use super::line::Line;
use super::operator::{BLOCK, Operator, Quad};

const MAX_STAGES: usize = 6;

/// What a propagator must do.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// The least and the greatest energy along the axis.
    pub energies: [f64; 2],
    /// The error that it may add in unit time.
    pub rate: f64,
}

impl Demand {
    /// The degree of an approximant that is good enough for a `time`, if there is one.
    pub fn stages(&self, time: f64) -> Option<usize> {
        let phase = 0.5 * time * (self.energies[1] - self.energies[0]);
        let mut error = phase;
        (1..=MAX_STAGES).find(|m| {
            error *= phase * phase / (4 * (4 * m * m - 1)) as f64;
            *m > 1 && error <= self.rate * time
        })
    }
}

pub struct Exponentials {
    /// The entries that may be dropped from that of the shortest time.
    negligible: f64,
    powers: BTreeMap<u64, Operator>,
}

impl Exponentials {
    /// The approximant is `Π (λ + w)/(λ - w)`, with `w = -iδ(H - E)` about the middle `E` of the energies.
    pub fn new(context: &Context, line: &Line, potential: &[f64], demand: Demand, time: f64) -> Result<Self> {
        let middle = 0.5 * (demand.energies[0] + demand.energies[1]);
        let factor = |pole: &Complex| {
            let matrix = line.pencil(I * time, |node| pole + I * time * (potential[node] - middle));
            let mut lanes = Envelope::zeros((0..line.size).map(|row| matrix.width(row)));
            lanes.assign(&matrix, Quad::splat);
            (Quad::splat(2.0 * pole), lanes)
        };
        let method = RungeKutta::new(Family::Gauss, demand.stages(time).unwrap_or(MAX_STAGES));
        let factors: Vec<(Quad, Envelope<Quad>)> = method.eigenvalues.iter().map(factor).collect();
        let (phase, negligible) = (complex::phase(-time * middle), (demand.rate * time).max(1e-18));
        let mut solved = vec![Quad::ZERO; line.size];
        let first = Operator::from_columns(context, line.size, negligible, |j, column| {
            column.fill(Quad::ZERO);
            for node in (BLOCK * j..BLOCK * (j + 1)).filter(|node| line.unknown(*node) == Some(*node)) {
                column[node] = Quad::from_fn(|lane| if lane == node % BLOCK { phase } else { Complex::ZERO });
            }
            vectorized(
                #[inline(always)]
                || {
                    for (twice, matrix) in &factors {
                        solved.fill(Quad::ZERO);
                        for (i, j, mass) in &line.mass {
                            solved[*i] = solved[*i] + Quad::splat(*mass) * column[*j];
                        }
                        matrix.solve(&mut solved);
                        for (value, solved) in column.iter_mut().zip(&solved) {
                            *value = *twice * *solved - *value;
                            linalg::lanes::keep_iterations_apart();
                        }
                    }
                },
            );
            column[0] = line.unknown(0).map_or(Quad::ZERO, |unknown| column[unknown]);
        })?;
        Ok(Self { negligible, powers: BTreeMap::from([(1, first)]) })
    }

    /// For a power of two, or three times one.
    pub fn power(&mut self, context: &Context, multiple: u64) -> Result<&Operator> {
        if !self.powers.contains_key(&multiple) {
            let parts =
                if multiple.is_power_of_two() { [multiple / 2; 2] } else { [multiple / 3, multiple / 3 * 2] };
            for part in parts {
                self.power(context, part)?;
            }
            let negligible = self.negligible * multiple as f64;
            let product = self.powers[&parts[0]].product(context, &self.powers[&parts[1]], negligible)?;
            self.powers.insert(multiple, product);
        }
        Ok(&self.powers[&multiple])
    }
}
