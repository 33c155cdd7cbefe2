//! A perfectly matched layer with few cells, whose complex steps are chosen for the discrete exterior.
//!
//! Outside, a wave goes as `ρʲ` with `ρ + 1/ρ - 2 = z²`, where `z/h` is its rate of decay. With `s = (1-ρ)/(1+ρ)`, any
//! `m` cells reflect it by `Π (s - sⱼ)/(s + sⱼ)` over `2m` points. The points are picked one by one where the reflection
//! is worst, and the steps are the terms of the continued fraction that has them.
//! (After Druskin, Güttel and Knizhnerman, SIAM Review 58, 90, 2016.)

use std::f64::consts::FRAC_PI_2;

use linalg::complex::{self, Complex, I};

/// Beyond this the continued fraction loses its digits.
pub const MAX_CELLS: usize = 16;
const SAMPLES: u32 = 120;

/// What a layer must absorb. Lengths are in cells.
#[derive(Clone, Copy)]
pub struct Waves {
    pub wavenumber: f64,
    /// The size of the domain, and the way from a source to the layer.
    pub size: f64,
    pub distance: f64,
    /// Whether walls guide them, so that some may graze the layer.
    pub guided: bool,
    pub accuracy: f64,
}

impl Waves {
    /// Each `s` with its share in a source's field. The integral over `z` runs from `-ik` through 0 to infinity; it
    /// may cut the corner, as far as the domain is small.
    fn spectrum(&self) -> Vec<(Complex, f64)> {
        // In a domain this much smaller than the wavelength, the field no longer depends on it.
        let wavenumber = self.wavenumber.max(10.0 * self.accuracy / self.size);
        let corner = wavenumber.min((wavenumber / self.size).sqrt()) * if self.guided { 0.05 } else { 1.0 };
        let parts = |t: f64| {
            let between = |from: f64, to: f64| from * libm::pow(to / from, t);
            let arc = corner * complex::phase(-FRAC_PI_2 * t);
            [-I * between(wavenumber, corner), arc, between(corner, 3.0).into()]
        };
        let weighted = |z: Complex| {
            let s = z / complex::sqrt(4.0 + z * z);
            let decay = libm::pow(complex::abs((1.0 - s) / (1.0 + s)), self.distance);
            (s, decay * (complex::abs(z) * self.size).min(1.0))
        };
        (0..=SAMPLES).flat_map(|j| parts(f64::from(j) / f64::from(SAMPLES))).map(weighted).collect()
    }

    /// Each `sⱼ` in turn, from normal incidence on, with the worst reflection that is then left.
    fn picks(&self) -> impl Iterator<Item = (Complex, f64)> {
        let mut spectrum = self.spectrum();
        let mut next = spectrum[0].0;
        std::iter::repeat_with(move || {
            let (pick, mut worst) = (next, 0.0);
            for (s, share) in &mut spectrum {
                *share *= complex::abs((*s - pick) / (*s + pick));
                if *share > worst {
                    (next, worst) = (*s, *share);
                }
            }
            (pick, worst)
        })
    }

    /// The fewest that reach the accuracy, leaving room for a thicker layer as a check.
    pub fn cells(&self) -> usize {
        1 + self.picks().take(2 * MAX_CELLS - 5).take_while(|pick| pick.1 > self.accuracy).count() / 2
    }

    /// Outwards, the dual step at each node and the step that follows it. The first dual step is the outer half.
    pub fn steps(&self, cells: usize) -> Vec<[Complex; 2]> {
        let product = self
            .picks()
            .take(2 * cells)
            .fold(vec![Complex::ONE], |product, (s, _)| times_linear(&product, s));
        // Its even and odd parts as polynomials in z², where s² = z²/(4 + z²).
        let [mut even, mut odd] = [0, 1].map(|parity| {
            product.iter().skip(parity).step_by(2).fold(Vec::new(), |sum, coefficient| {
                let mut sum = times_linear(&sum, 4.0.into());
                *sum.last_mut().expect("a product has a term") += coefficient * (1 + parity) as f64;
                sum
            })
        });
        (0..cells).map(|_| [divide_out(&mut even, &odd), divide_out(&mut odd, &even)]).collect()
    }
}

/// `(x + root) p(x)`, with rising powers.
fn times_linear(polynomial: &[Complex], root: Complex) -> Vec<Complex> {
    let at =
        |power: Option<usize>| power.and_then(|power| polynomial.get(power)).copied().unwrap_or_default();
    (0..=polynomial.len()).map(|power| root * at(Some(power)) + at(power.checked_sub(1))).collect()
}

/// One step of Euclid's algorithm: removes the highest power, and returns the quotient's coefficient.
fn divide_out(polynomial: &mut Vec<Complex>, divisor: &[Complex]) -> Complex {
    let quotient = complex::divide(polynomial[polynomial.len() - 1], divisor[divisor.len() - 1]);
    polynomial.iter_mut().rev().zip(divisor.iter().rev()).for_each(|(term, by)| *term -= quotient * by);
    polynomial.pop();
    quotient
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_steps_match_the_exact_exterior_at_every_scale() {
        for wavenumber in [0.0, 1e-7, 1e-4, 0.01, 0.08, 0.5] {
            let waves = Waves { wavenumber, size: 50.0, distance: 4.0, guided: false, accuracy: 1e-5 };
            let steps = waves.steps(waves.cells());
            // Over the widest range of scales, the cells run out a little short of the accuracy.
            let reached = waves.picks().nth(2 * steps.len() - 1).unwrap().1;
            assert!(reached < if wavenumber > 1e-3 { 1e-5 } else { 3e-5 }, "{reached} at {wavenumber}");
            for (s, share) in waves.spectrum() {
                let square = 4.0 * s * s / (1.0 - s * s);
                let ladder = |beyond: Complex, [dual, step]: &[Complex; 2]| {
                    (dual * square + (step + beyond).inv()).inv()
                };
                let (flux, exact) =
                    (steps.iter().rev().fold(Complex::ZERO, ladder).inv(), 0.5 * s * (4.0 + square));
                assert!(
                    share * complex::abs((flux - exact) / (flux + exact)) < 1.01 * reached,
                    "{wavenumber} {s}"
                );
            }
        }
    }
}
