//! A few linear elements beyond the window, closed by the condition that is exact for four of their waves.

use exterior::interpolant::{self, NODES};
use linalg::Complex;

use crate::line::assembly::Assembly;
use crate::line::condition::{Condition, Rule, Term};

#[derive(Clone, Copy)]
pub struct Tail {
    pub cells: usize,
    pub spacing: f64,
    pub stiffness: f64,
    /// With this, the four waves are found anew before each step, unless the field is this faint.
    pub faint: Option<f64>,
}

struct Interpolating {
    tail: Tail,
    /// The nodes outward, and then `s` times the last.
    unknowns: Vec<isize>,
    coefficients: [Complex; 4],
}

impl Rule for Interpolating {
    fn terms(&self, _: f64) -> Vec<Term> {
        let (scale, gamma) = (self.tail.spacing.powi(2) / self.tail.stiffness, self.coefficients);
        let terms =
            [[Complex::ONE, scale * gamma[3]], [-gamma[0], Complex::ZERO], [-gamma[1], -scale * gamma[2]]];
        self.unknowns[self.tail.cells - 1..].iter().copied().zip(terms).collect()
    }

    fn adapt(&mut self, values: &dyn Fn(isize) -> Complex) {
        let Some(faint) = self.tail.faint else { return };
        let samples: Vec<Complex> =
            self.unknowns[..=self.tail.cells].iter().map(|unknown| values(*unknown)).collect();
        if samples.iter().any(|sample| sample.norm_sqr() > faint * faint) {
            self.coefficients =
                interpolant::fit(&samples).map_or(self.coefficients, interpolant::coefficients);
        }
    }
}

impl Tail {
    /// Returns the unknowns of its nodes. Fewer than four `wavenumbers` are repeated.
    pub fn attach(self, assembly: &mut Assembly, side: usize, wavenumbers: &[f64]) -> Vec<isize> {
        let (unknowns, h) = (assembly.extend(side, self.cells + 1), self.spacing);
        for pair in unknowns[..=self.cells].windows(2) {
            for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                assembly.add(0, pair[i], pair[j], self.stiffness / if i == j { h } else { -h });
                assembly.add_mass(side, pair[i], pair[j], h / if i == j { 3.0 } else { 6.0 });
            }
        }
        let (unknown, product) = (unknowns[self.cells], unknowns[self.cells + 1]);
        assembly.add(0, product, product, 1.0);
        assembly.add_mass(side, product, unknown, h * h / self.stiffness);
        let nodes: [f64; NODES] =
            std::array::from_fn(|j| libm::tan(0.5 * h * wavenumbers[j % wavenumbers.len()]).abs());
        let added = unknowns[1..=self.cells].to_vec();
        let rule =
            Box::new(Interpolating { tail: self, unknowns, coefficients: interpolant::coefficients(nodes) });
        assembly.impose(Condition { side, unknown, rule, past: None });
        added
    }
}
