//! Outgoing waves in the plane: Hankel functions of the first kind.

use linalg::complex::{self, Complex, I};

/// `H₀(z)` and `H₁(z)`, both times `exp(-iz)` if `scaled`. They are not finite at zero.
fn pair(z: Complex, scaled: bool) -> [Complex; 2] {
    if z.im == 0.0 {
        let factor = if scaled { complex::phase(-z.re) } else { Complex::ONE };
        return [(libm::j0(z.re), libm::y0(z.re)), (libm::j1(z.re), libm::y1(z.re))]
            .map(|(j, y)| factor * Complex::new(j, y));
    }
    let factor = if scaled { Complex::ONE } else { complex::exp(I * z) };
    [0.0, 1.0].map(|order| factor * complex_bessel::hankel1_scaled(order, z).unwrap_or(f64::NAN.into()))
}

/// The solution of `-Δu - k²u = δ`, `(i/4) H₀(kr)`, and its derivative by `r`.
pub fn green(k: Complex, r: f64) -> [Complex; 2] {
    let [zeroth, first] = pair(k * r, false);
    [0.25 * I * zeroth, -0.25 * I * k * first]
}

/// `Hₘ(z) / Hₘ₋₁(z)` for `m = 1, 2, …`, which never overflows.
fn ratios(z: Complex, [zeroth, first]: [Complex; 2]) -> impl Iterator<Item = Complex> {
    let inverse = 2.0 / z;
    (1..).scan(first / zeroth, move |ratio, m| {
        Some(std::mem::replace(ratio, f64::from(m) * inverse - ratio.inv()))
    })
}

/// `Hₘ'(z) / Hₘ(z)` for `m = 0, 1, …`.
pub fn logarithmic_slopes(z: Complex) -> impl Iterator<Item = Complex> {
    let later = ratios(z, pair(z, true)).zip(1..).map(move |(ratio, m)| ratio.inv() - f64::from(m) / z);
    ratios(z, pair(z, true)).take(1).map(|ratio| -ratio).chain(later)
}

/// `1 / Hₘ(z)` for `m = 0, 1, …`.
pub fn reciprocals(z: Complex) -> impl Iterator<Item = Complex> {
    let start = pair(z, false);
    ratios(z, start).scan(start[0].inv(), |value, ratio| Some(std::mem::replace(value, *value / ratio)))
}

/// `Hₘ(z) / Hₘ(near)` for the orders below some count.
pub struct Decays {
    near: Complex,
    /// `exp(i near) / H₀(near)`, and then `Hₘ₋₁ / Hₘ` there.
    steps: Vec<Complex>,
}

impl Decays {
    pub fn new(near: Complex, count: usize) -> Self {
        let start = pair(near, true);
        Self {
            near,
            steps: [start[0]]
                .into_iter()
                .chain(ratios(near, start))
                .take(count)
                .map(|step| step.inv())
                .collect(),
        }
    }

    pub fn at(&self, z: Complex) -> impl Iterator<Item = Complex> {
        let start = pair(z, true);
        let steps = [start[0]].into_iter().chain(ratios(z, start)).zip(&self.steps);
        steps.scan(complex::exp(I * (z - self.near)), |value, (outer, inner)| {
            *value *= outer * inner;
            Some(*value)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_recurrences_agree_with_each_order_computed_alone() {
        for near in [Complex::new(3.0, 0.0), Complex::new(2.0, -0.7), Complex::new(0.4, 1.5)] {
            let hankel = |m: usize, z: Complex| complex_bessel::hankel1(m as f64, z).unwrap();
            for m in [0, 1, 2, 17] {
                let found = [
                    Decays::new(near, 18).at(1.7 * near).nth(m),
                    logarithmic_slopes(near).nth(m),
                    reciprocals(near).nth(m),
                ];
                let value = hankel(m, near);
                let exact = [
                    hankel(m, 1.7 * near) / value,
                    m as f64 / near - hankel(m + 1, near) / value,
                    1.0 / value,
                ];
                assert!(
                    found
                        .iter()
                        .zip(exact)
                        .all(|(found, exact)| complex::abs(found.unwrap() / exact - 1.0) < 1e-12)
                );
            }
        }
    }
}
