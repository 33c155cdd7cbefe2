//! The system `M₂ü + M₁u̇ + M₀u = 0`. A row that a wall or a condition replaces says only that its unknown stands still.

use discretize::piecewise::Point;
use linalg::Complex;
use linalg::envelope::Envelope;

use super::condition::Condition;

/// Keeps the tails of a solution out of the subnormal numbers, which are slow.
const FLOOR: f64 = 1e-140;

/// A part of `M₀` that is multiplied by `V` at a site.
pub struct Weighted {
    pub row: usize,
    pub column: usize,
    pub site: usize,
    pub value: Complex,
}

pub struct Pencil {
    /// `M₀` without `V`, `M₁`, and perhaps `M₂`; all of one shape.
    pub terms: Vec<Envelope<Complex>>,
    pub weighted: Vec<Weighted>,
    pub sites: Vec<Point>,
    /// The place of the interior's first unknown.
    pub origin: usize,
    pub walls: Vec<usize>,
    pub conditions: Vec<Condition>,
}

impl Pencil {
    pub fn size(&self) -> usize {
        self.terms[0].size()
    }

    /// All unknowns, given those of the interior.
    pub fn embed(&self, interior: &[Complex]) -> Vec<Complex> {
        let mut state = vec![Complex::new(FLOOR, FLOOR); self.size()];
        state[self.origin..].iter_mut().zip(interior).for_each(|(sum, value)| *sum += value);
        self.walls.iter().for_each(|wall| state[*wall] = Complex::ZERO);
        state
    }

    /// Writes `M₀` for the values of `V` at the sites.
    pub fn stiffness_into(&self, potential: &[Complex], matrix: &mut Envelope<Complex>) {
        matrix.assign(&self.terms[0], |entry| entry);
        for Weighted { row, column, site, value } in &self.weighted {
            *matrix.entry(*row, *column) += value * potential[*site];
        }
    }

    pub fn stiffness(&self, potential: &[Complex]) -> Envelope<Complex> {
        let mut matrix = self.terms[0].clone();
        self.stiffness_into(potential, &mut matrix);
        matrix
    }

    /// Writes the factors of `s²M₂ + sM₁ + stiffness`.
    pub fn factor_into(&self, stiffness: &Envelope<Complex>, s: Complex, factors: &mut Envelope<Complex>) {
        factors.assign_sum(stiffness, s, &self.terms[1]);
        if let Some(inertia) = self.terms.get(2) {
            factors.assign_sum(&factors.clone(), s * s, inertia);
        }
        factors.factor();
    }

    /// The least `λ ≥ 0` above which `λ · scale · M - sign · stiffness` has only positive pivots, with `M` the last
    /// term. By Sylvester's law that is the greatest eigenvalue of `sign · stiffness` over the mass.
    pub fn spectral_bound(&self, stiffness: &Envelope<Complex>, sign: f64, scale: Complex) -> f64 {
        let (mass, mut factors) = (&self.terms[self.terms.len() - 1], stiffness.clone());
        let mut exceeds = |level: f64| {
            factors.assign_sum(stiffness, -sign * level * scale, mass);
            factors.factor();
            factors
                .diagonal
                .iter()
                .enumerate()
                .all(|(row, pivot)| sign * pivot.re < 0.0 || self.walls.contains(&row))
        };
        let mut bounds = [1e-60_f64, 1e60];
        for _ in 0..42 {
            let middle = (bounds[0] * bounds[1]).sqrt();
            bounds[usize::from(exceeds(middle))] = middle;
        }
        bounds[1]
    }
}
