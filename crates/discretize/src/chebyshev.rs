//! Chebyshev series `f(t) = Σ cₘ Tₘ(t)` on [-1, 1].

use std::f64::consts::PI;
use std::ops::{Add, Mul, Sub};
use std::sync::LazyLock;

use linalg::Lanes;
use linalg::lanes::WIDTH;

/// Interpolation on as many Chebyshev points as there are SIMD lanes.
pub struct Interpolation {
    pub points: Lanes,
    /// `cₘ = Σⱼ by_term[m][j] f(tⱼ)`.
    pub by_term: [Lanes; WIDTH],
    /// The transpose of `by_term`.
    by_point: [Lanes; WIDTH],
}

pub static INTERPOLATION: LazyLock<Interpolation> = LazyLock::new(|| {
    let cosine =
        |m: usize, j: usize| libm::cos(PI * ((m * (2 * j + 1)) % (4 * WIDTH)) as f64 / (2 * WIDTH) as f64);
    let entry = |m: usize, j: usize| cosine(m, j) * if m == 0 { 1.0 } else { 2.0 } / WIDTH as f64;
    Interpolation {
        points: Lanes::from_fn(|j| cosine(1, j)),
        by_term: std::array::from_fn(|m| Lanes::from_fn(|j| entry(m, j))),
        by_point: std::array::from_fn(|j| Lanes::from_fn(|m| entry(m, j))),
    }
});

impl Interpolation {
    /// The `cₘ` from the values at the points.
    #[inline(always)]
    pub fn coefficients(&self, values: &Lanes) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (column, value) in self.by_point.iter().zip(values.0) {
            sum += *column * value;
        }
        sum
    }

    /// Weights on the points for the functional that takes `Tₘ` to `moments[m]`.
    #[inline(always)]
    pub fn weights(&self, moments: &[f64]) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (row, moment) in self.by_term.iter().zip(moments) {
            sum += *row * *moment;
        }
        sum
    }
}

/// The first `WIDTH` polynomials at `t`; `one` is the unit of its type.
#[inline(always)]
pub fn polynomials<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T>>(
    t: T,
    one: T,
) -> [T; WIDTH] {
    let mut values = [one; WIDTH];
    values[1] = t;
    for m in 2..WIDTH {
        values[m] = (t + t) * values[m - 1] - values[m - 2];
    }
    values
}

/// Clenshaw's recurrence.
pub fn evaluate(coefficients: &[f64], t: f64) -> f64 {
    let (b1, b2) = coefficients[1..].iter().rev().fold((0.0, 0.0), |(b1, b2), c| (c + 2.0 * t * b1 - b2, b1));
    coefficients[0] + t * b1 - b2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn series_and_weights_both_interpolate() {
        let values = Lanes::from_fn(|j| INTERPOLATION.points.0[j].exp());
        let series = INTERPOLATION.coefficients(&values);
        let weights = INTERPOLATION.weights(&polynomials(0.3, 1.0));
        assert!((evaluate(&series.0, 0.3) - 0.3_f64.exp()).abs() < 2e-15);
        assert!(((weights * values).sum() - 0.3_f64.exp()).abs() < 2e-15);
    }
}
