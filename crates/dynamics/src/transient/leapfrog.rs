//! Centred differences in time for `M₂ü + M₁u̇ + M₀u = 0`. They are stable while `τ²M₀ < 4M₂`.

use discretize::lagrange;
use discretize::piecewise::Point;
use linalg::Complex;
use linalg::envelope::Envelope;

use crate::line::pencil::Pencil;
use crate::model::{Model, Potential};

/// Times at which a changing `V` is searched for its greatest values.
const SURVEY: usize = 200;

pub fn stable_step(pencil: &Pencil, model: &Model, duration: f64) -> f64 {
    let mut potential = model.potential_on(&pencil.sites);
    let mut highest = potential.at(Point::at(0.0)).to_vec();
    for index in (1..=SURVEY).filter(|_| model.varies()) {
        let values = potential.at(Point::at(duration * (0.618034 * index as f64).fract()));
        highest.iter_mut().zip(values).for_each(|(high, value)| high.re = high.re.max(value.re));
    }
    2.0 / pencil.spectral_bound(&pencil.stiffness(&highest), 1.0, Complex::ONE).sqrt()
}

pub struct Leapfrog<'a> {
    pencil: Pencil,
    potential: Option<Potential<'a>>,
    stiffness: Envelope<Complex>,
    /// Of `M₂/τ² + M₁/2τ`.
    factors: Envelope<Complex>,
    step: f64,
    /// `uⁿ⁻¹`, `uⁿ` and `uⁿ⁺¹`, for `n` steps taken.
    levels: [Vec<Complex>; 3],
    pub taken: usize,
}

fn product(matrix: &Envelope<Complex>, values: &[Complex]) -> Vec<Complex> {
    let mut product = values.to_vec();
    matrix.multiply(values, &mut product);
    product
}

impl<'a> Leapfrog<'a> {
    pub fn new(pencil: Pencil, model: &'a Model, step: f64, [state, rate]: [Vec<Complex>; 2]) -> Self {
        let mut potential = model.potential_on(&pencil.sites);
        let (stiffness, mut factors) =
            (pencil.stiffness(potential.at(Point::at(0.0))), pencil.terms[2].clone());
        let forces = product(&stiffness, &state).into_iter().zip(product(&pencil.terms[1], &rate));
        let mut bend: Vec<Complex> =
            forces.map(|(elastic, damping)| -0.5 * step * step * (elastic + damping)).collect();
        factors.factor();
        factors.solve(&mut bend);
        let beside = |time: f64| (0..state.len()).map(|i| state[i] + time * rate[i] + bend[i]).collect();
        factors.assign_sum(&pencil.terms[2], (0.5 * step).into(), &pencil.terms[1]);
        factors.factor();
        let levels = [beside(-step), state.clone(), beside(step)];
        Self {
            potential: model.varies().then_some(potential),
            pencil,
            stiffness,
            factors,
            step,
            levels,
            taken: 0,
        }
    }

    pub fn advance(&mut self) {
        self.taken += 1;
        if let Some(potential) = &mut self.potential {
            self.pencil
                .stiffness_into(potential.at(Point::at(self.taken as f64 * self.step)), &mut self.stiffness);
        }
        self.levels.rotate_left(1);
        let [before, now, next] = &mut self.levels;
        let change: Vec<Complex> =
            now.iter().zip(&*before).map(|(now, before)| 2.0 * (now - before)).collect();
        self.pencil.terms[2].multiply(&change, next);
        next.iter_mut()
            .zip(product(&self.stiffness, now))
            .for_each(|(sum, force)| *sum -= self.step * self.step * force);
        self.factors.solve(next);
        next.iter_mut().zip(&*before).for_each(|(change, before)| *change += before);
    }

    /// `u` and `u̇` from the interior's first unknown on, at a time within a step of the middle level.
    pub fn output(&self, time: f64) -> [Vec<Complex>; 2] {
        let nodes = [-self.step, 0.0, self.step];
        [lagrange::basis, lagrange::slopes].map(|basis| {
            let weights = basis(&nodes, time - self.taken as f64 * self.step);
            let combined =
                |i: usize| weights.iter().zip(&self.levels).map(|(weight, level)| weight * level[i]).sum();
            (self.pencil.origin..self.pencil.size()).map(combined).collect()
        })
    }
}
