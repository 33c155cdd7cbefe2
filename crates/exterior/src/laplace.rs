//! A half-line under θ-steps whose lengths and coefficients change at will (Schmidt and Deuflhard).
//!
//! A step solves `w'' - λ² w = -g u` for `w = θ u⁺ + (1 - θ) u`. The solution that does not grow has
//! `∂w + λ w = g U(λ)` on the boundary, where `∂` points outward and `U(p)` is the Laplace transform of `u` along
//! the half-line. `U` is kept as a nested series in `qⱼ = (p - λⱼ)/(p + λⱼ)`, their eqs. 4.55-4.67, which stays
//! stable for equal steps. Step `n` costs `O(n)`.

use linalg::{Complex, vectorized};

pub struct LaplaceExterior {
    /// `U = aₙ + qₙ₋₁ (aₙ₋₁ + … + q₁ a₁)`.
    series: Vec<Complex>,
    /// The `λⱼ` of the steps taken.
    decays: Vec<Complex>,
    /// For the step being tried: its `λ`, the `-qⱼ(λ)`, and the partial sums of `U(λ)`.
    decay: Complex,
    ratios: Vec<Complex>,
    partial: Vec<Complex>,
}

impl Default for LaplaceExterior {
    /// A half-line with no field.
    fn default() -> Self {
        Self {
            series: vec![Complex::ZERO],
            decays: vec![],
            decay: Complex::ONE,
            ratios: vec![],
            partial: vec![],
        }
    }
}

impl LaplaceExterior {
    /// `U(λ)`, for a step with `Re λ > 0`. Nothing changes until the step is accepted.
    pub fn transform(&mut self, decay: Complex) -> Complex {
        self.decay = decay;
        self.ratios.resize(self.series.len(), Complex::ZERO);
        vectorized(
            #[inline(always)]
            || {
                for (ratio, earlier) in self.ratios.iter_mut().zip(&self.decays) {
                    *ratio = (earlier - decay) / (earlier + decay);
                }
            },
        );
        let (mut sum, mut before) = (Complex::ZERO, Complex::ZERO);
        self.partial.clear();
        self.partial.extend(self.series.iter().zip(&self.ratios).map(|(term, ratio)| {
            (sum, before) = (term - before * sum, *ratio);
            sum
        }));
        sum
    }

    /// Completes the step last tried, given its `g` and the boundary value of `w`.
    pub fn accept(&mut self, theta: f64, source: Complex, boundary: Complex) {
        let beta = boundary / (2.0 * theta * self.decay);
        let half_gamma = -source / (4.0 * theta * self.decay * self.decay);
        let damping = (theta - 1.0) / theta - 2.0 * half_gamma;
        let last = self.series.len() - 1;
        let transform = self.partial[last];
        // Two synthetic divisions by the new q, the first of which `transform` began.
        let [mut first, mut second, mut before] = [Complex::ZERO; 3];
        for (j, (term, (ratio, sum))) in
            self.series.iter_mut().zip(self.ratios.iter().zip(&self.partial)).enumerate()
        {
            let mut middle = damping * *term + half_gamma * (ratio * sum + first);
            if j == last {
                middle += 2.0 * half_gamma * transform;
            }
            let next = middle - before * second;
            *term = ratio * next + second + half_gamma * *term;
            (first, second, before) = (*sum, next, *ratio);
        }
        self.series[last] -= beta + half_gamma * transform;
        self.series.push(second + beta);
        self.decays.push(self.decay);
    }
}
