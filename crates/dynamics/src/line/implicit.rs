//! Collocation steps for a pencil. In the eigenbasis of the method the stages uncouple into
//! `(s²M₂ + sM₁ + M₀) Yₖ = sM₂u̇ - M₀u`, with `s = λₖ/τ` and `Y = T⁻¹(U - u)`.

use discretize::RungeKutta;
use discretize::piecewise::Point;
use linalg::banded::Banded;
use linalg::envelope::Envelope;
use linalg::{Complex, max_norm};

use super::condition::StageRow;
use super::pencil::Pencil;
use crate::model::{Model, Potential};

const MAX_ITERATIONS: usize = 100;
/// A response is cut off where it has fallen by this factor.
const FADED: f64 = 1e-20;

/// What the motion of a condition's unknown does to the others, from the unknown `first` on.
struct Response {
    first: usize,
    values: Vec<Complex>,
}

impl Response {
    fn new(factors: &Envelope<Complex>, row: usize) -> Self {
        let mut values = vec![Complex::ZERO; factors.size()];
        values[row] = Complex::ONE;
        factors.solve(&mut values);
        let felt = |value: &Complex| value.l1_norm() > FADED * values[row].l1_norm();
        let (first, last) =
            (values.iter().position(felt).unwrap_or(row), values.iter().rposition(felt).unwrap_or(row));
        Self { first, values: values[first..=last].to_vec() }
    }

    fn at(&self, unknown: usize) -> Complex {
        self.values.get(unknown.wrapping_sub(self.first)).copied().unwrap_or_default()
    }
}

struct Stage {
    root: Complex,
    factors: Envelope<Complex>,
    responses: Vec<Response>,
}

/// The stages of one step length.
struct Factored {
    /// NaN once the potential has moved on.
    step: f64,
    stages: Vec<Stage>,
}

pub struct Implicit<'a> {
    pub pencil: Pencil,
    pub method: RungeKutta,
    /// `None` if it does not vary.
    potential: Option<Potential<'a>>,
    shift: f64,
    /// The error allowed to the iteration in one step, relative to the state.
    accuracy: f64,
    /// `V - shift` at each stage and site, and `M₀` at the middle stage.
    levels: Vec<Vec<Complex>>,
    stiffness: Envelope<Complex>,
    /// The present step length and the one before, since a composition has two.
    factored: [Factored; 2],
    end_weights: Vec<Complex>,
    /// `u` and, with `M₂`, `u̇` at the start of the last step; and that step's `Y`.
    state: Vec<Complex>,
    velocity: Vec<Complex>,
    increments: Vec<Vec<Complex>>,
    /// `M₀u` and `M₂u̇`.
    products: [Vec<Complex>; 2],
}

fn add_scaled(sums: &mut [Complex], factor: Complex, values: &[Complex]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

impl<'a> Implicit<'a> {
    /// `start` is `u` and `u̇`; the second is empty without `M₂`.
    pub fn new(
        mut pencil: Pencil,
        model: &'a Model,
        method: RungeKutta,
        [shift, accuracy]: [f64; 2],
        start: [Vec<Complex>; 2],
    ) -> Self {
        let mut potential = model.potential_on(&pencil.sites);
        let levels: Vec<Complex> = potential.at(Point::at(0.0)).iter().map(|value| value - shift).collect();
        let (stiffness, zeros, [state, velocity]) =
            (pencil.stiffness(&levels), vec![Complex::ZERO; pencil.size()], start);
        if !model.varies() {
            pencil.weighted = Vec::new();
        }
        Self {
            potential: model.varies().then_some(potential),
            shift,
            accuracy,
            levels: vec![levels; method.stages()],
            stiffness,
            factored: [(); 2].map(|()| Factored { step: f64::NAN, stages: Vec::new() }),
            end_weights: method.dense_output(1.0),
            increments: vec![zeros.clone(); method.stages()],
            products: [zeros.clone(), zeros],
            pencil,
            method,
            state,
            velocity,
        }
    }

    fn place(&self, unknown: isize) -> usize {
        self.pencil.origin.wrapping_add_signed(unknown)
    }

    /// `U` and `U̇` of an unknown at a stage of the last step.
    pub fn stage(&self, stage: usize, unknown: isize) -> [Complex; 2] {
        let place = self.place(unknown);
        let parts = self.increments.iter().zip(&self.factored[0].stages).enumerate();
        parts.fold([self.state[place], Complex::ZERO], |[value, rate], (k, (increments, own))| {
            let part = self.method.to_stages[(stage, k)] * increments[place];
            [value + part, rate + own.root * part]
        })
    }

    /// `V - shift` in a lead at a stage of the last step.
    pub fn lead(&self, stage: usize, side: usize) -> Complex {
        self.levels[stage][side]
    }

    fn move_by(&self, weights: &[Complex], state: &mut [Complex], velocity: &mut [Complex]) {
        for ((weight, increments), stage) in
            weights.iter().zip(&self.increments).zip(&self.factored[0].stages)
        {
            add_scaled(state, *weight, increments);
            add_scaled(velocity, weight * stage.root, increments);
        }
    }

    /// The share of `u̇` that is left after these weights.
    fn kept(&self, weights: &[Complex]) -> Complex {
        if self.factored[0].stages.is_empty() { Complex::ONE } else { 1.0 - weights.iter().sum::<Complex>() }
    }

    /// `u` and `u̇` from the interior's first unknown on, a `fraction` into the last step.
    pub fn output(&self, fraction: f64) -> [Vec<Complex>; 2] {
        let weights = self.method.dense_output(fraction);
        let kept = self.kept(&weights);
        let (mut state, mut velocity): (_, Vec<Complex>) =
            (self.state.clone(), self.velocity.iter().map(|rate| kept * rate).collect());
        self.move_by(&weights, &mut state, &mut velocity);
        [state, velocity].map(|values| values.get(self.pencil.origin..).unwrap_or_default().to_vec())
    }

    fn commit(&mut self) {
        let kept = self.kept(&self.end_weights);
        let (mut state, mut velocity) = (std::mem::take(&mut self.state), std::mem::take(&mut self.velocity));
        velocity.iter_mut().for_each(|rate| *rate *= kept);
        self.move_by(&self.end_weights, &mut state, &mut velocity);
        (self.state, self.velocity) = (state, velocity);
    }

    fn prepare(&mut self, start: f64, step: f64) {
        if let Some(potential) = &mut self.potential {
            let span = [start.min(start + step), start.max(start + step)];
            for (levels, node) in self.levels.iter_mut().zip(&self.method.rule.nodes) {
                let values = potential.at(Point::within(start + node * step, span));
                levels.iter_mut().zip(values).for_each(|(level, value)| *level = value - self.shift);
            }
            self.pencil.stiffness_into(&self.levels[self.levels.len() / 2], &mut self.stiffness);
            self.factored[0].step = f64::NAN;
        } else if self.factored[0].step != step {
            self.factored.swap(0, 1);
        }
        if self.factored[0].step == step {
            return;
        }
        let rows: Vec<usize> =
            self.pencil.conditions.iter().map(|condition| self.place(condition.unknown)).collect();
        let blank = || Stage { root: Complex::ZERO, factors: self.stiffness.clone(), responses: Vec::new() };
        self.factored[0].step = step;
        self.factored[0].stages.resize_with(self.method.stages(), blank);
        for (stage, eigenvalue) in self.factored[0].stages.iter_mut().zip(&self.method.eigenvalues) {
            stage.root = eigenvalue / step;
            self.pencil.factor_into(&self.stiffness, stage.root, &mut stage.factors);
            stage.responses = rows.iter().map(|row| Response::new(&stage.factors, *row)).collect();
        }
    }

    /// Moves the conditions' unknowns so that all `rows` hold.
    fn satisfy(&mut self, rows: &[StageRow]) {
        let (stages, count) = (&self.factored[0].stages, self.pencil.conditions.len());
        let (mut system, mut misses) =
            (Banded::zeros(rows.len(), rows.len() - 1), Vec::with_capacity(rows.len()));
        for (index, row) in rows.iter().enumerate() {
            let mut miss = row.constant;
            for (at, (unknown, [a, b])) in &row.terms {
                let ([value, rate], place) = (self.stage(*at, *unknown), self.place(*unknown));
                miss += a * value + b * rate;
                for (k, stage) in stages.iter().enumerate() {
                    let factor = self.method.to_stages[(*at, k)] * (a + b * stage.root);
                    (0..count).for_each(|c| {
                        system.add(index, k * count + c, factor * stage.responses[c].at(place))
                    });
                }
            }
            misses.push([-miss]);
        }
        system.solve(&mut misses);
        for ((stage, increments), motions) in
            stages.iter().zip(&mut self.increments).zip(misses.chunks(count))
        {
            for (response, [motion]) in stage.responses.iter().zip(motions) {
                add_scaled(&mut increments[response.first..], *motion, &response.values);
            }
        }
    }

    /// `forces` holds what each stage's own potential adds to `M₀U`, or nothing.
    fn solve(&mut self, rows: &[StageRow], forces: &[Vec<Complex>]) {
        let [elastic, inertial] = &self.products;
        for (k, (stage, increments)) in self.factored[0].stages.iter().zip(&mut self.increments).enumerate() {
            increments.iter_mut().zip(elastic).for_each(|(entry, force)| *entry = -force);
            add_scaled(&mut increments[..self.velocity.len()], stage.root, inertial);
            forces
                .iter()
                .enumerate()
                .for_each(|(j, force)| add_scaled(increments, -self.method.from_stages[(k, j)], force));
            stage.factors.solve(increments);
        }
        if !rows.is_empty() {
            self.satisfy(rows);
        }
    }

    /// Fixed-point iteration on the change of the potential between the stages.
    fn iterate(&mut self, rows: &[StageRow]) -> bool {
        let size = max_norm(self.state.iter().map(|value| value.l1_norm()));
        let (mut values, mut previous) = (vec![self.state.clone(); self.levels.len()], f64::INFINITY);
        for _ in 0..MAX_ITERATIONS {
            let middle = &self.levels[self.levels.len() / 2];
            let force = |(levels, values): (&Vec<Complex>, &Vec<Complex>)| {
                let mut force = vec![Complex::ZERO; values.len()];
                for part in &self.pencil.weighted {
                    force[part.row] +=
                        part.value * (levels[part.site] - middle[part.site]) * values[part.column];
                }
                force
            };
            self.solve(rows, &self.levels.iter().zip(&values).map(force).collect::<Vec<_>>());
            let (mut change, mut reached) = (0.0, size);
            for (j, values) in values.iter_mut().enumerate() {
                let mut new = self.state.clone();
                self.increments
                    .iter()
                    .enumerate()
                    .for_each(|(k, y)| add_scaled(&mut new, self.method.to_stages[(j, k)], y));
                change = max_norm(new.iter().zip(&*values).map(|(a, b)| (a - b).l1_norm()).chain([change]));
                reached = max_norm(new.iter().map(|value| value.l1_norm()).chain([reached]));
                *values = new;
            }
            if change <= self.accuracy * reached || (change >= previous && change < 1e-9 * reached) {
                return true;
            }
            previous = change;
        }
        false
    }

    /// Lets the conditions adapt to the state at the end of the last step.
    pub fn adapt(&mut self) {
        let mut conditions = std::mem::take(&mut self.pencil.conditions);
        let value = |unknown: isize| {
            let place = self.place(unknown);
            self.state[place]
                + self.end_weights.iter().zip(&self.increments).map(|(w, y)| w * y[place]).sum::<Complex>()
        };
        conditions.iter_mut().for_each(|condition| condition.rule.adapt(&value));
        self.pencil.conditions = conditions;
    }

    /// One step, which may go backward. `false` if its stages did not converge.
    pub fn advance(&mut self, start: f64, step: f64) -> bool {
        self.commit();
        self.prepare(start, step);
        let mut rows = Vec::new();
        for condition in &mut self.pencil.conditions {
            let levels: Vec<Complex> = self.levels.iter().map(|levels| levels[condition.side]).collect();
            rows.extend(condition.begin(&self.method, start, step, &levels));
        }
        self.stiffness.multiply(&self.state, &mut self.products[0]);
        if let Some(inertia) = self.pencil.terms.get(2) {
            inertia.multiply(&self.velocity, &mut self.products[1]);
        }
        let coupled = self.potential.is_some() && self.levels.len() > 1;
        if !coupled {
            self.solve(&rows, &[]);
        } else if !self.iterate(&rows) {
            return false;
        }
        let mut conditions = std::mem::take(&mut self.pencil.conditions);
        conditions
            .iter_mut()
            .for_each(|condition| condition.finish(|stage, unknown| self.stage(stage, unknown)[0]));
        self.pencil.conditions = conditions;
        true
    }
}
