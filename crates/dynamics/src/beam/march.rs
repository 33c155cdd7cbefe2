//! θ-steps on one mesh. With `g = -2iκ/(θ Δz)`, the field `w = θ u⁺ + (1 - θ) u` solves `(H + κ² + g) w = g u`.

use discretize::piecewise::Point;
use exterior::laplace::LaplaceExterior;
use linalg::complex::{self, Complex};
use linalg::envelope::Envelope;
use linalg::vectorized;

use crate::model::Potential;
use crate::space::{Field, Space};

/// Where the window holds less than this part of the launched power, `κ` follows the medium instead of the beam.
const FAINT: f64 = 1e-6;

pub struct March<'a> {
    space: &'a Space<'a>,
    theta: f64,
    potential: Potential<'a>,
    stiffness: Envelope<Complex>,
    mass: Envelope<Complex>,
    /// `H`, and the potential that it was built for.
    hamiltonian: Envelope<Complex>,
    built_for: Vec<Complex>,
    factors: Envelope<Complex>,
    exteriors: Vec<(usize, LaplaceExterior)>,
    launched: f64,
    pub field: Vec<Complex>,
    /// `g` and `w` of the step last tried.
    source: Complex,
    stage: Vec<Complex>,
}

/// Adds `∫ c φᵢ φⱼ`.
fn add_weighted(space: &Space, matrix: &mut Envelope<Complex>, coefficient: &[Complex]) {
    for element in 0..space.elements.count() {
        let (first, values) = (element * space.elements.degree, space.on_element(element, coefficient));
        space.elements.integrate(element, [false; 2], values, |i, j, value| {
            *matrix.entry(first + i, first + j) += value
        });
    }
    space.apply_walls(matrix);
}

impl<'a> March<'a> {
    pub fn new(space: &'a Space<'a>, theta: f64) -> Self {
        let (stiffness, mut mass) = (space.hamiltonian(), space.elements.matrix(1));
        add_weighted(space, &mut mass, &vec![Complex::ONE; space.points.len()]);
        let field = space.joined(&space.initial());
        let open = (0..2).filter(|side| !space.model.walls[*side]);
        Self {
            potential: space.model.potential_on(&space.points),
            hamiltonian: stiffness.clone(),
            built_for: Vec::new(),
            factors: stiffness.clone(),
            exteriors: open.map(|side| (side, LaplaceExterior::default())).collect(),
            launched: space.probability(Field::Continuous(&field), space.edges),
            source: Complex::ZERO,
            stage: field.clone(),
            space,
            theta,
            stiffness,
            mass,
            field,
        }
    }

    /// Where a step takes its coefficients.
    pub fn stage_point(&self, [from, to]: [f64; 2]) -> Point {
        Point::within(from + self.theta * (to - from), [from, to])
    }

    /// The `κ` with `⟨H + κ²⟩ = 0` in the medium at `z`, which makes the field turn most slowly.
    pub fn best_reference(&mut self, z: Point) -> f64 {
        let potential = self.potential.at(z);
        let moments = self.space.moments(Field::Continuous(&self.field), self.space.edges, potential);
        let medium = potential.iter().map(|value| complex::abs(*value)).sum::<f64>() / potential.len() as f64;
        let (power, faint) = (moments.probability(), FAINT * self.launched + f64::MIN_POSITIVE);
        ((faint * medium - power * moments.energy) / (faint + power)).max(0.01 * medium).sqrt()
    }

    /// Solves a step without taking it, and returns the change of the field.
    pub fn attempt(&mut self, span: [f64; 2], reference: f64) -> impl Iterator<Item = Complex> {
        let point = self.stage_point(span);
        if self.built_for.is_empty() || self.space.model.varies() {
            let potential = self.potential.at(point);
            if self.built_for != potential {
                self.built_for = potential.to_vec();
                self.hamiltonian.assign(&self.stiffness, |entry| entry);
                add_weighted(self.space, &mut self.hamiltonian, potential);
            }
        }
        self.source = Complex::new(0.0, -2.0 * reference / (self.theta * (span[1] - span[0])));
        let shift = self.source + reference * reference;
        vectorized(
            #[inline(always)]
            || {
                self.factors.assign_sum(&self.hamiltonian, shift, &self.mass);
                self.mass.multiply(&self.field, &mut self.stage);
                for (side, exterior) in &mut self.exteriors {
                    let (node, decay) = (
                        self.space.end_node(*side),
                        complex::sqrt(self.built_for[*side * (self.built_for.len() - 1)] + shift),
                    );
                    self.factors.diagonal[node] += decay;
                    self.stage[node] += exterior.transform(decay);
                }
                self.stage.iter_mut().for_each(|value| *value *= self.source);
                self.factors.factor();
                self.factors.solve(&mut self.stage);
            },
        );
        self.stage.iter().zip(&self.field).map(|(stage, field)| (stage - field) / self.theta)
    }

    /// Takes the step last tried.
    pub fn accept(&mut self) {
        for (side, exterior) in &mut self.exteriors {
            exterior.accept(self.theta, self.source, self.stage[self.space.end_node(*side)]);
        }
        self.field
            .iter_mut()
            .zip(&self.stage)
            .for_each(|(field, stage)| *field += (stage - *field) / self.theta);
    }
}
