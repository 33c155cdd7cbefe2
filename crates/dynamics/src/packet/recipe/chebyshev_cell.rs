//! A polynomial in the outermost cell, which gives a Padé condition the derivatives that it needs (Xu and Han).
//!
//! The unknowns are its Taylor coefficients in `ξ`, which runs from -1 to 0 outward. The equation holds at the inner
//! Chebyshev points, so its residual is a multiple of their polynomial `ω`: the rows set the remainder to zero. With
//! nodal values instead, rounding makes orders 8 and 9 blow up.

use std::f64::consts::PI;

use discretize::Piecewise;
use exterior::pade;
use linalg::Complex;

use crate::line::assembly::Assembly;
use crate::line::condition::{Condition, Rule, Term};
use crate::scales::factorial;

#[derive(Clone, Copy)]
pub struct Cell {
    pub degree: usize,
    pub length: f64,
    pub stiffness: f64,
}

struct Absorbing {
    cell: Cell,
    unknowns: Vec<isize>,
    condition: Vec<[Complex; 2]>,
    /// Fixed, unless it has a course in time.
    wavenumber: (f64, Option<Piecewise>),
}

impl Rule for Absorbing {
    fn terms(&self, time: f64) -> Vec<Term> {
        let k = self.wavenumber.1.as_ref().map_or(self.wavenumber.0, |course| course.at(time));
        let term = |(m, [a, b]): (usize, &[Complex; 2])| {
            let scale = factorial(m) / (k * self.cell.length).powi(m as i32);
            (self.unknowns[m], [a * scale, b * scale / (self.cell.stiffness * k * k)])
        };
        self.condition.iter().enumerate().map(term).collect()
    }
}

impl Cell {
    /// The remainders of `ξᴹ⁻¹` and `ξᴹ` on division by `ω`.
    fn remainders(self) -> [Vec<f64>; 2] {
        let mut omega = vec![1.0];
        for j in 1..self.degree {
            let root = 0.5 * (libm::cos(PI * j as f64 / self.degree as f64) - 1.0);
            omega.insert(0, 0.0);
            (0..j).for_each(|m| omega[m] -= root * omega[m + 1]);
        }
        let first: Vec<f64> = omega[..self.degree - 1].iter().map(|value| -value).collect();
        let shifted = [0.0].into_iter().chain(first.iter().copied());
        let second = shifted.zip(&first).map(|(lower, own)| lower + first[self.degree - 2] * own).collect();
        [first, second]
    }

    /// Returns the unknown of the slope in `ξ`.
    pub fn attach(
        self,
        assembly: &mut Assembly,
        side: usize,
        order: usize,
        wavenumber: (f64, Option<Piecewise>),
    ) -> isize {
        let (unknowns, remainders) = (assembly.extend(side, self.degree), self.remainders());
        unknowns
            .iter()
            .enumerate()
            .for_each(|(m, unknown)| assembly.add(0, unknowns[1], *unknown, (-1_f64).powi(m as i32)));
        assembly.add(0, unknowns[1], assembly.node(side, 1), -1.0);
        for (m, row) in unknowns[2..].iter().enumerate() {
            assembly.add(0, *row, *row, -self.stiffness * ((m + 1) * (m + 2)) as f64 / self.length.powi(2));
            assembly.add_mass(side, *row, unknowns[m], 1.0);
            for (remainder, high) in remainders.iter().zip(&unknowns[self.degree - 1..]) {
                assembly.add_mass(side, *row, *high, remainder[m]);
            }
        }
        let [unknown, slope] = [unknowns[0], unknowns[1]];
        let rule =
            Box::new(Absorbing { cell: self, unknowns, condition: pade::condition(order), wavenumber });
        assembly.impose(Condition { side, unknown, rule, past: None });
        slope
    }
}
