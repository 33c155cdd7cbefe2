//! The solutions at a single complex energy.

use std::f64::consts::LN_2;

use discretize::chebyshev::{self, INTERPOLATION};
use linalg::complex::{self, Complex};
use linalg::lanes::{WIDTH, keep_iterations_apart};
use linalg::vectorized;

use super::Propagator;
use super::link::Link;
use crate::system::{Green, OpenSystem};

/// `2^exponent · (value, slope)` at one complex energy.
#[derive(Clone, Copy)]
struct Scaled {
    value: Complex,
    slope: Complex,
    exponent: i32,
}

impl Scaled {
    fn advance(self, [a, b, c, d]: [Complex; 4]) -> Self {
        let (value, slope) = (a * self.value + b * self.slope, c * self.value + d * self.slope);
        let large = value.norm_sqr() + slope.norm_sqr() > 1e30;
        let (shift, factor) = if large { (60, 1.0 / (1_u64 << 60) as f64) } else { (0, 1.0) };
        Self { value: value * factor, slope: slope * factor, exponent: self.exponent + shift }
    }
}

impl Link {
    fn at_complex(&self, polynomials: &[Complex; WIDTH]) -> [Complex; 4] {
        let terms = self.series[..self.terms].iter().zip(polynomials).rev();
        terms.fold([Complex::ZERO; 4], |sum, (series, polynomial)| {
            std::array::from_fn(|i| sum[i] + polynomial * series[i])
        })
    }
}

impl Propagator {
    fn complex_polynomials(&self, energy: Complex) -> [Complex; WIDTH] {
        let (center, scale) = self.mapping();
        chebyshev::polynomials((energy - center) * scale, Complex::ONE)
    }

    /// The solution that leaves through `side`, at every link end in the order of its march.
    fn outgoing(
        &self,
        side: usize,
        energy: Complex,
        steps: impl Iterator<Item = [Complex; 4]>,
    ) -> Vec<Scaled> {
        let mut path = Vec::with_capacity(self.links.len() + 1);
        path.push(Scaled { value: Complex::ONE, slope: -self.leads[side].admittance(energy), exponent: 0 });
        for [a, b, c, d] in steps {
            path.push(path[path.len() - 1].advance(if side == 0 { [a, b, c, d] } else { [d, b, c, a] }));
        }
        path
    }

    pub(super) fn complex_log_jost(&self, energy: Complex) -> Complex {
        let polynomials = self.complex_polynomials(energy);
        let end = self.outgoing(0, energy, self.links.iter().map(|link| link.at_complex(&polynomials)))
            [self.links.len()];
        complex::ln(end.slope - self.leads[1].admittance(energy) * end.value) + f64::from(end.exponent) * LN_2
    }

    pub(super) fn complex_green(&self, energy: Complex) -> Green {
        let polynomials = self.complex_polynomials(energy);
        let steps: Vec<[Complex; 4]> = self.links.iter().map(|link| link.at_complex(&polynomials)).collect();
        let leftward = self.outgoing(0, energy, steps.iter().copied());
        let rightward = self.outgoing(1, energy, steps.iter().rev().copied());
        let count = steps.len();

        let real = INTERPOLATION.weights(&polynomials.map(|polynomial| polynomial.re));
        let imaginary = INTERPOLATION.weights(&polynomials.map(|polynomial| polynomial.im));
        let mut bases = vec![[Complex::ZERO; 2]; self.bases.len()];
        vectorized(
            #[inline(always)]
            || {
                for (at_energy, basis) in bases.as_flattened_mut().iter_mut().zip(self.bases.as_flattened()) {
                    *at_energy = Complex::new((real * *basis).sum(), (imaginary * *basis).sum());
                    keep_iterations_apart();
                }
            },
        );

        // ψ_α = -2 Y_α y / W and G = -y_leftward y_rightward / W, with W taken where it has no power of two.
        let inverse_wronskian =
            |a: Scaled, b: Scaled| complex::divide(Complex::ONE, a.slope * b.value + b.slope * a.value);
        let amplitudes = [(0, leftward[0], rightward[count]), (1, leftward[count], rightward[0])]
            .map(|(side, a, b)| -2.0 * self.leads[side].admittance(energy) * inverse_wronskian(a, b));
        let mut green = Green {
            diagonal: Vec::with_capacity(self.nodes()),
            states: [(); 2].map(|()| Vec::with_capacity(self.nodes())),
        };
        let mut extend = |end: usize, bases: &[[Complex; 2]]| {
            let (a, b) = (leftward[end], rightward[count - end]);
            let from_left = amplitudes[0] * libm::ldexp(1.0, b.exponent - rightward[count].exponent);
            let from_right = amplitudes[1] * libm::ldexp(1.0, a.exponent - leftward[count].exponent);
            let inverse = -inverse_wronskian(a, b);
            for [u, v] in bases {
                let (leftward, rightward) = (u * a.value + v * a.slope, u * b.value - v * b.slope);
                green.diagonal.push(leftward * rightward * inverse);
                green.states[0].push(rightward * from_left);
                green.states[1].push(leftward * from_right);
            }
        };
        let at_end = [[Complex::ONE, Complex::ZERO]];
        extend(0, &at_end);
        self.links.iter().enumerate().for_each(|(start, link)| extend(start, &bases[link.nodes.clone()]));
        extend(count, &at_end);
        green
    }
}
