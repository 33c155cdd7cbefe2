//! Links: runs of elements, about a wavelength long, that an energy crosses in one step.

use std::ops::Range;

use discretize::chebyshev::INTERPOLATION;
use discretize::collocation::Element;
use linalg::Lanes;
use linalg::lanes::WIDTH;
use linalg::transfer::Step;

/// While `∫ m dx · ∫ |E - V| dx` is below this, Lyapunov's inequality leaves no room for three zeros.
const MAX_SQUARED_PHASE: f64 = 16.0;

/// A transfer matrix as Chebyshev series in energy.
pub struct Link {
    pub series: [[f64; 4]; WIDTH],
    pub terms: usize,
    /// Terms that a product of two solutions needs.
    pub product_terms: usize,
    /// Its Gauss nodes.
    pub nodes: Range<usize>,
}

/// A link in the making.
pub struct Run {
    pub nodes: Range<usize>,
    /// The transfer matrix less the identity, at the Chebyshev energies.
    change: Step,
    compliance: f64,
    width: f64,
    /// A bound on `∫ |E - V| dx`.
    action: f64,
}

impl Run {
    #[inline(always)]
    pub fn starting_at(node: usize) -> Self {
        Self { nodes: node..node, change: [Lanes::ZERO; 4], compliance: 0.0, width: 0.0, action: 0.0 }
    }

    #[inline(always)]
    pub fn has_room(&self, element: &Element, kinetic: f64) -> bool {
        let squared_phase =
            (self.compliance + element.compliance()) * (self.action + kinetic * element.width());
        self.nodes.is_empty() || squared_phase < MAX_SQUARED_PHASE
    }

    /// Appends an element, and refers its `basis` to the start of the run.
    #[inline(always)]
    pub fn extend(&mut self, element: &Element, kinetic: f64, mut change: Step, basis: &mut [[Lanes; 2]]) {
        change[1] = change[1] + element.compliance();
        if !self.nodes.is_empty() {
            let [a, b, c, d] = self.change;
            for row in basis.iter_mut() {
                *row = [row[0] + (row[0] * a + row[1] * c), row[1] + (row[0] * b + row[1] * d)];
            }
            let [e, f, g, h] = change;
            change = [
                a + e + (e * a + f * c),
                b + f + (e * b + f * d),
                c + g + (g * a + h * c),
                d + h + (g * b + h * d),
            ];
        }
        self.change = change;
        self.nodes.end += basis.len();
        self.compliance += element.compliance();
        self.width += element.width();
        self.action += kinetic * element.width();
    }

    /// `radius` is half the window of energies.
    #[inline(always)]
    pub fn link(&self, radius: f64) -> Link {
        let mut series = [[0.0; 4]; WIDTH];
        for (entry, values) in self.change.iter().enumerate() {
            let coefficients = INTERPOLATION.coefficients(values);
            series.iter_mut().zip(coefficients.0).for_each(|(term, value)| term[entry] = value);
        }
        linalg::add_scaled(&mut series[0], 1.0, &[1.0, 0.0, 0.0, 1.0]);
        let quarter_range = 0.5 * radius * self.compliance * self.width;
        let (terms, product_terms) =
            (terms_needed(quarter_range, 1e-16), terms_needed(4.0 * quarter_range, 1e-13));
        Link { series, terms, product_terms, nodes: self.nodes.clone() }
    }
}

/// Coefficient `n` of `cos √z` over a range `4·quarter_range` of `z` is about `quarter_rangeⁿ / (2n)!`.
fn terms_needed(quarter_range: f64, accuracy: f64) -> usize {
    let mut size = 1.0;
    let small = |n: &usize| {
        size *= quarter_range / (2 * n * (2 * n - 1)) as f64;
        size * (2 * n) as f64 <= accuracy * quarter_range.min(1.0)
    };
    (1..WIDTH).find(small).unwrap_or(WIDTH)
}

impl Link {
    #[inline(always)]
    pub fn at(&self, polynomials: &[Lanes; WIDTH]) -> Step {
        let mut step = [Lanes::ZERO; 4];
        // Two entries at a time fit the registers.
        for first in [0, 2] {
            let (mut one, mut other) = (Lanes::ZERO, Lanes::ZERO);
            for (coefficients, polynomial) in self.series[..self.terms].iter().zip(polynomials).rev() {
                one += *polynomial * coefficients[first];
                other += *polynomial * coefficients[first + 1];
            }
            (step[first], step[first + 1]) = (one, other);
        }
        step
    }
}
