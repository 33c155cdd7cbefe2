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

/// `Hₘ(z) / Hₘ₋₁(z)` for `m = order + 1, order + 2, …`, which never overflows.
fn ratios_from(order: f64, z: Complex, [lowest, next]: [Complex; 2]) -> impl Iterator<Item = Complex> {
    let inverse = 2.0 / z;
    (1..).scan(next / lowest, move |ratio, m| {
        Some(std::mem::replace(ratio, (order + f64::from(m)) * inverse - ratio.inv()))
    })
}

fn ratios(z: Complex, start: [Complex; 2]) -> impl Iterator<Item = Complex> {
    ratios_from(0.0, z, start)
}

/// `z H_ν'(z) / H_ν(z)` for any order `ν ≥ 0`, in the first quadrant. It is real on the imaginary axis.
pub fn radial_slope(order: f64, z: Complex) -> Complex {
    let size = complex::abs(z);
    if size < 1e-100 || order > 200.0 + 20.0 * size {
        // Two terms of Debye's expansion.
        let square = order * order - z * z;
        return z * z / (2.0 * square) - complex::sqrt(square);
    }
    let lowest = order.fract();
    let start = [lowest, lowest + 1.0]
        .map(|order| complex_bessel::hankel1_scaled(order, z).unwrap_or(f64::NAN.into()));
    let slope = order - z * ratios_from(lowest, z, start).nth(order as usize).unwrap_or_default();
    // The Wronskian gives the flux, which rounding would drown where the mode hardly radiates.
    let flux = || match complex_bessel::hankel1(order, z) {
        Ok(value) if value.norm_sqr().is_finite() => std::f64::consts::FRAC_2_PI / value.norm_sqr(),
        _ => 0.0,
    };
    Complex::new(
        slope.re,
        if z.re == 0.0 {
            0.0
        } else if z.im == 0.0 {
            flux()
        } else {
            slope.im
        },
    )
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
    fn radial_slopes_radiate_and_tend_to_those_of_a_strip() {
        // H_½(z) is a multiple of exp(iz) / √z.
        for z in [Complex::new(2.0, 0.0), Complex::new(0.0, 3.0), Complex::new(1.0, 1.0)] {
            assert!(complex::abs(radial_slope(0.5, z) - (I * z - 0.5)) < 1e-13);
            let edge = 200.0 + 20.0 * complex::abs(z);
            assert!(complex::abs(radial_slope(edge - 1e-9, z) - radial_slope(edge + 1e-9, z)) < 1e-5);
        }
        assert!([0.7, 2.0, 6.3, 40.0].iter().all(|order| radial_slope(*order, 1.5.into()).im > 0.0));
        assert!(complex::abs(radial_slope(2.5, 1e4.into()) / 1e4 - I) < 1e-4);
    }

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
