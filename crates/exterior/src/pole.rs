//! The pole condition in a waveguide: Gander and Schädle, "On the relationship between the pole condition, absorbing
//! boundary conditions, and perfectly matched layers".
//!
//! With `L` unknowns, a mode `exp(iλx)` is reflected by `((iλ + s₀)/(iλ - s₀))^(2L + 2)`.

use linalg::complex::{Complex, I};

/// The least and the greatest `|λ|` of each kind of mode.
#[derive(Clone, Copy, Debug)]
pub struct Spectrum {
    pub propagating: [f64; 2],
    pub evanescent: [f64; 2],
}

impl Spectrum {
    /// The `s₀` that makes the greatest reflection least; section 4.3.1 of the paper.
    pub fn best_point(&self) -> Complex {
        let ([slow, fast], [long, short]) = (self.propagating, self.evanescent);
        let balanced = |v: f64, [a, b]: [f64; 2]| {
            let (w, t) = (a * b, a + b);
            Complex::new(w + v * v, v * t) * (w / ((v * v + w).powi(2) + (v * t).powi(2))).sqrt()
        };
        let steep = long * short > fast * slow;
        let point = match (fast > short, slow > long) {
            (true, true) => Complex::new(1.0, 1.0) * (0.5 * fast * long).sqrt(),
            (false, false) => Complex::new(1.0, 1.0) * (0.5 * slow * short).sqrt(),
            (true, false) => balanced(if steep { short } else { long }, self.propagating),
            (false, true) => I * balanced(if steep { slow } else { fast }, self.evanescent).conj(),
        };
        point.conj()
    }

    /// The greatest reflection with `L = 0`. Each further unknown multiplies it by as much.
    pub fn reflection(&self, point: Complex) -> f64 {
        let symbols = self
            .propagating
            .map(|size| I * size)
            .into_iter()
            .chain(self.evanescent.map(|size| (-size).into()));
        linalg::max_norm(symbols.map(|symbol| (symbol + point).norm_sqr() / (symbol - point).norm_sqr()))
    }
}

/// The approximation to `iλ` as a continued fraction: `-s₀` times the `(L + 1, L)` Padé approximant of `√(1 + z)`,
/// with `z = -(s₀² + λ²)/s₀²`.
pub fn pade_symbol(point: Complex, level: usize, square: Complex) -> Complex {
    let z = -1.0 - square / (point * point);
    -point * (0..=2 * level).fold(Complex::ONE, |root, _| 1.0 + z / (1.0 + root))
}

#[cfg(test)]
mod tests {
    use linalg::complex;
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_symbol_tends_to_the_exact_one_at_the_stated_rate() {
        let point = Complex::new(2.0, -1.0);
        for (square, exact) in [(9.0, 3.0 * I), (-4.0, Complex::from(-2.0))] {
            for level in [0, 1, 4, 8] {
                let found = pade_symbol(point, level, square.into());
                let predicted = -((exact + point) / (exact - point)).powi(2 * level as i32 + 2);
                assert!(complex::abs((exact - found) / (exact + found) - predicted) < 1e-14);
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(5), ..ProptestConfig::default() })]

        #[test]
        fn no_neighbour_of_the_best_point_reflects_less(ends in prop::array::uniform4(0.1..8.0_f64), angle in 0.0..6.3) {
            let [a, b, c, d] = ends;
            let spectrum = Spectrum { propagating: [a, a + b * b], evanescent: [c, c + d * d] };
            let best = spectrum.best_point();
            prop_assert!(spectrum.reflection(best) <= spectrum.reflection(best * (1.0 + 1e-3 * complex::phase(angle))) + 1e-12);
        }
    }
}
