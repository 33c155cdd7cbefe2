//! The spectral decomposition of a Runge-Kutta method's symbol `Δ(ζ) = (A + ζ/(1-ζ) 1bᵀ)⁻¹`, for one `ζ` per SIMD lane.
//!
//! The eigenvalues `z` solve `Q(z) = ζ P(z)`, and the eigenvectors are `(I - zA)⁻¹ 1` and `bᵀ (I - zA)⁻¹`.

use discretize::RungeKutta;
use linalg::envelope::Scalar;
use linalg::lanes::{ComplexLanes, keep_iterations_apart};
use linalg::{Complex, Lanes};

pub const LANES: usize = 8;
pub type Batch = ComplexLanes<LANES>;

const MAX_ITERATIONS: usize = 200;

pub struct StageSpectrum<'a> {
    method: &'a RungeKutta,
    /// The coefficients of `P'` and `Q'`.
    slopes: [Vec<f64>; 2],
    pub roots: Vec<Batch>,
    /// For each stage, its entry in every right and every left eigenvector. Their products are the eigenprojections.
    right: Vec<Batch>,
    left: Vec<Batch>,
    scaled: Vec<Batch>,
}

#[inline(always)]
fn polynomial(coefficients: &[f64], z: Batch) -> Batch {
    let mut value = Batch::ZERO;
    for coefficient in coefficients.iter().rev() {
        value = value * z;
        value.re += Lanes::splat(*coefficient);
        keep_iterations_apart();
    }
    value
}

impl<'a> StageSpectrum<'a> {
    pub fn new(method: &'a RungeKutta) -> Self {
        let (stages, ones) = (method.stages(), vec![Batch::splat(Complex::ONE); method.stages().pow(2)]);
        let slope =
            |terms: &Vec<f64>| terms.iter().enumerate().skip(1).map(|(n, term)| term * n as f64).collect();
        // The roots at ζ = 0, turned off their symmetry about the real axis, which the iteration would keep.
        let roots =
            method.eigenvalues.iter().map(|root| Batch::splat(root * Complex::new(1.0, 0.1))).collect();
        let slopes = [&method.numerator, &method.denominator].map(slope);
        Self { method, slopes, roots, right: ones.clone(), left: ones, scaled: vec![Batch::ZERO; stages] }
    }

    /// Hands each lane's roots to the next lane, as its first guess.
    pub fn rotate(&mut self) {
        for root in &mut self.roots {
            [&mut root.re, &mut root.im].into_iter().for_each(|part| part.0.rotate_right(1));
        }
    }

    /// One sweep of Aberth's iteration. It converges cubically, so a correction of 1e-6 is the last one needed.
    #[inline(always)]
    fn improve(&mut self, zeta: Batch) -> bool {
        let mut settled = true;
        for k in 0..self.roots.len() {
            let z = self.roots[k];
            let value =
                polynomial(&self.method.denominator, z) - zeta * polynomial(&self.method.numerator, z);
            let slope = polynomial(&self.slopes[1], z) - zeta * polynomial(&self.slopes[0], z);
            let mut repulsion = Batch::ZERO;
            for j in (0..self.roots.len()).filter(|j| *j != k) {
                repulsion = repulsion + (z - self.roots[j]).reciprocal();
                keep_iterations_apart();
            }
            let correction = value * (slope - value * repulsion).reciprocal();
            self.roots[k] = z - correction;
            settled &= (correction.dot(&correction) / (z.dot(&z) + 1.0)).sum() < 1e-12;
        }
        settled
    }

    #[inline(always)]
    pub fn move_to(&mut self, zeta: Batch) {
        let (RungeKutta { numerator, denominator, right, left, .. }, stages) =
            (self.method, self.roots.len());
        if let [root] = &mut self.roots[..] {
            let slope = Batch::splat(denominator[1].into()) - zeta.scaled(numerator[1]);
            return *root = (zeta - Batch::splat(Complex::ONE)) * slope.reciprocal();
        }
        for _ in 0..MAX_ITERATIONS {
            if self.improve(zeta) {
                break;
            }
        }
        for (k, z) in self.roots.iter().enumerate() {
            let mut norm = Batch::ZERO;
            for (i, entry) in (k..).step_by(stages).take(stages).enumerate() {
                (self.right[entry], self.left[entry]) = (polynomial(&right[i], *z), polynomial(&left[i], *z));
                norm = norm + self.right[entry] * self.left[entry];
            }
            let scale = norm.reciprocal();
            for entry in self.left[k..].iter_mut().step_by(stages) {
                *entry = *entry * scale;
                keep_iterations_apart();
            }
        }
    }

    /// Calls `write(i, j, f(Δ)ᵢⱼ)`, given `f` at the roots.
    #[inline(always)]
    pub fn apply(&mut self, values: &[Batch], mut write: impl FnMut(usize, usize, Batch)) {
        for (i, right) in self.right.chunks_exact(values.len()).enumerate() {
            for (scaled, (right, value)) in self.scaled.iter_mut().zip(right.iter().zip(values)) {
                *scaled = *right * *value;
                keep_iterations_apart();
            }
            for (j, left) in self.left.chunks_exact(values.len()).enumerate() {
                let mut sum = Batch::ZERO;
                for (scaled, left) in self.scaled.iter().zip(left) {
                    sum = sum + *scaled * *left;
                    keep_iterations_apart();
                }
                write(i, j, sum);
            }
        }
    }
}
