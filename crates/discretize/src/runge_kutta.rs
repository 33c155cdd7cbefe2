//! Implicit collocation methods for `u' = f(t, u)`: the stages are `U = u + τ A f(U)`.
//!
//! On `u' = (z/τ) u` a step multiplies by the Padé approximant `R(z) = P(z)/Q(z)` of `exp z`.

use linalg::complex::Complex;
use linalg::matrix::{self, Matrix};
use linalg::schur;
use num_complex::Complex as Pair;
use num_traits::{Num, Zero};
use qd::Quad;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Gauss, lagrange};

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "Stepper")]
pub enum Family {
    /// Order `2m`, and unitary. One stage is Crank-Nicolson.
    Gauss,
    /// Radau IIA: order `2m - 1`, and it damps what it cannot resolve. One stage is implicit Euler.
    Radau,
}

impl Family {
    pub fn order(self, stages: usize) -> usize {
        2 * stages - usize::from(self == Self::Radau)
    }
}

pub struct RungeKutta {
    /// `c` and `b`.
    pub rule: Gauss,
    /// `A`, by rows.
    pub matrix: Vec<Vec<f64>>,
    /// The coefficients of `P` and `Q`, rising and equally many.
    pub numerator: Vec<f64>,
    pub denominator: Vec<f64>,
    /// `A⁻¹ = T diag(λ) T⁻¹`, with `T` scaled so that `T 1 = 1`.
    pub eigenvalues: Vec<Complex>,
    pub to_stages: Matrix,
    pub from_stages: Matrix,
    /// `Q(z) (I - zA)⁻¹ 1` and `Q(z) bᵀ (I - zA)⁻¹`: a polynomial for each stage.
    pub right: Vec<Vec<f64>>,
    pub left: Vec<Vec<f64>>,
}

/// A real polynomial and its slope.
fn horner<T: Copy + Num + From<f64>>(coefficients: &[f64], z: Pair<T>) -> (Pair<T>, Pair<T>) {
    coefficients
        .iter()
        .rev()
        .fold((Pair::zero(), Pair::zero()), |(value, slope), c| (value * z + T::from(*c), slope * z + value))
}

/// The poles `λₖ` from rough values, and the `T` of `Nᵢ(z)/Q(z) = Σ Tᵢₖ / (1 - z/λₖ)`. The terms cancel by
/// thousands, and what they miss would shift every frequency, so they are found in twice the precision.
fn partial_fractions(
    numerators: &[Vec<f64>],
    denominator: &[f64],
    rough: impl Iterator<Item = Complex>,
) -> (Vec<Complex>, Matrix) {
    let newton = |z: Pair<Quad>, _| z - horner(denominator, z).0 / horner(denominator, z).1;
    let poles: Vec<Pair<Quad>> =
        rough.map(|z| (0..3).fold(Pair::new(z.re.into(), z.im.into()), newton)).collect();
    let rounded = |z: Pair<Quad>| Complex::new(z.re.0, z.im.0);
    let entry = |i: usize, k: usize| {
        -rounded(horner(&numerators[i], poles[k]).0 / (poles[k] * horner(denominator, poles[k]).1))
    };
    (poles.iter().copied().map(rounded).collect(), Matrix::from_fn(poles.len(), poles.len(), entry))
}

/// The numerator of the `(top, bottom)` Padé approximant of `exp(sign · z)`, as `count` coefficients.
fn pade(top: usize, bottom: usize, sign: f64, count: usize) -> Vec<f64> {
    let mut terms = vec![1.0];
    for n in 0..top {
        terms.push(terms[n] * sign * (top - n) as f64 / ((top + bottom - n) * (n + 1)) as f64);
    }
    terms.resize(count, 0.0);
    terms
}

/// `∫₀ᵘᵖᵗᵒ ℓⱼ` for the Lagrange basis on the nodes.
fn integrals(rule: &Gauss, upto: f64) -> Vec<f64> {
    let mut sums = vec![0.0; rule.nodes.len()];
    rule.on(0.0, upto).for_each(|(x, w)| linalg::add_scaled(&mut sums, w, &lagrange::basis(&rule.nodes, x)));
    sums
}

impl RungeKutta {
    pub fn new(family: Family, stages: usize) -> Self {
        let rule = if family == Family::Gauss { Gauss::new(stages) } else { Gauss::radau(stages) };
        let matrix: Vec<Vec<f64>> = rule.nodes.iter().map(|c| integrals(&rule, *c)).collect();
        let top = family.order(stages) - stages;
        let (numerator, denominator) =
            (pade(top, stages, 1.0, stages + 1), pade(stages, top, -1.0, stages + 1));

        // The adjugate of I - zA has the coefficients Bₙ = A Bₙ₋₁ + qₙ I.
        let adjugate = |start: &[f64], entry: &dyn Fn(usize, usize) -> f64| {
            let mut terms: Vec<Vec<f64>> = start.iter().map(|value| vec![*value]).collect();
            for n in 1..stages {
                for i in 0..stages {
                    let product: f64 = (0..stages).map(|j| entry(i, j) * terms[j][n - 1]).sum();
                    terms[i].push(product + denominator[n] * start[i]);
                }
            }
            terms
        };
        let right = adjugate(&vec![1.0; stages], &|i, j| matrix[i][j]);
        let left = adjugate(&rule.weights, &|i, j| matrix[j][i]);

        // Q(z) = det(I - zA), so its roots are the λ. Scaling z by the stage count balances its coefficients.
        let unit = stages as f64;
        let monic = (0..stages)
            .map(|n| (denominator[n] / denominator[stages] / unit.powi((stages - n) as i32)).into());
        let roots = schur::monic_roots(&monic.collect::<Vec<Complex>>())
            .expect("Padé denominators have simple roots");
        let (eigenvalues, to_stages) =
            partial_fractions(&right, &denominator, roots.iter().map(|root| root * unit));
        let from_stages = matrix::inverse(to_stages.as_ref());
        Self { rule, matrix, numerator, denominator, eigenvalues, to_stages, from_stages, right, left }
    }

    pub fn stages(&self) -> usize {
        self.rule.nodes.len()
    }

    /// The weights on the stage slopes that integrate over a `fraction` of the step.
    pub fn partial_weights(&self, fraction: f64) -> Vec<f64> {
        integrals(&self.rule, fraction)
    }

    /// The weights on the increments `T⁻¹(U - u)` that give the change over a `fraction` of the step.
    /// They are of order `m + 1`, and of the method's full order at the step's end.
    pub fn dense_output(&self, fraction: f64) -> Vec<Complex> {
        let basis = lagrange::basis(&[&[0.0], &self.rule.nodes[..]].concat(), fraction);
        let weight = |k: usize| (0..self.stages()).map(|i| self.to_stages[(i, k)] * basis[i + 1]).sum();
        (0..self.stages()).map(weight).collect()
    }

    /// The stages and the end of a step of `u' = (z/τ) u` from `u = 1`.
    pub fn exponential(&self, z: Complex) -> (Vec<Complex>, Complex) {
        let denominator = horner(&self.denominator, z).0;
        let ratio = |coefficients: &Vec<f64>| horner(coefficients, z).0 / denominator;
        (self.right.iter().map(ratio).collect(), ratio(&self.numerator))
    }
}

#[cfg(test)]
mod tests {
    use linalg::complex;

    use super::*;

    #[test]
    fn the_eigenbasis_steps_like_the_pade_approximant() {
        let z = Complex::new(-0.1, 0.4);
        for family in [Family::Gauss, Family::Radau] {
            for stages in 1..=8 {
                let method = RungeKutta::new(family, stages);
                let increments = method.eigenvalues.iter().map(|eigenvalue| z / (eigenvalue - z));
                let end = increments.zip(method.dense_output(1.0)).map(|(y, w)| y * w).sum::<Complex>() + 1.0;
                assert!(complex::abs(end - method.exponential(z).1) < 2e-15 * 4_f64.powi(stages as i32));
                let bound = complex::abs(z).powi(family.order(stages) as i32 + 1) + 1e-15;
                assert!(complex::abs(method.exponential(z).1 - complex::exp(z)) < bound);
            }
        }
    }
}
