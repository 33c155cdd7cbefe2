//! Moxley, Zhu and Dai, "A generalized FDTD method with absorbing boundary condition for solving a time-dependent linear
//! Schrödinger equation".
//!
//! With `X = τH/2` and `S` the first terms of the sine series, `Rⁿ = Rⁿ⁻¹ + 2S(X) Iⁿ⁻½` and `Iⁿ⁺½ = Iⁿ⁻½ - 2S(X) Rⁿ`.
//! That is stable while `|S| < 1` on the whole spectrum of `X`, and not only at its top.

use std::collections::VecDeque;
use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use discretize::piecewise::Point;
use discretize::{Gauss, Stencil, lagrange};
use exterior::rational::Rational;
use job::{Context, Error, Result};
use linalg::complex::{Complex, I};
use linalg::envelope::Envelope;
use linalg::vectorized;

use super::observer::{Observer, current};
use super::{Exterior, Settled, layout};
use crate::line::grid::Grid;
use crate::line::pencil::Pencil;
use crate::model::Model;
use crate::packet::request::Request;
use crate::packet::run::{Evolving, Snapshot};
use crate::progress::pulse;
use crate::scales::factorial;

/// Terms enough for `exp(-iX)` at the longest stable step.
const START_TERMS: usize = 40;

fn sine_term(index: usize) -> f64 {
    (-1_f64).powi(index as i32) / factorial(2 * index + 1)
}

/// The first `x` with `|S(x)| = 1`. An odd number of terms passes 1 before `π/2`, and an even one -1 before `3π/2`.
fn stable_range(terms: usize) -> f64 {
    let exceeds =
        |x: f64| (0..terms).map(|p| sine_term(p) * x.powi(2 * p as i32 + 1)).sum::<f64>().abs() > 1.0;
    let mut bounds = if terms.is_multiple_of(2) { [FRAC_PI_2, 3.0 * FRAC_PI_2] } else { [0.0, FRAC_PI_2] };
    for _ in 0..50 {
        let middle = 0.5 * (bounds[0] + bounds[1]);
        bounds[usize::from(exceeds(middle))] = middle;
    }
    bounds[0]
}

/// The system between walls, and its `M₀`.
fn walled(model: &Model, grid: &Grid, settled: &Settled) -> (Pencil, Envelope<Complex>) {
    let mut assembly = layout::interior(model, grid, &settled.exterior);
    [0, 1].map(|side| assembly.node(side, 0)).into_iter().for_each(|end| assembly.fix(end));
    let pencil = assembly.finish();
    let level = |site: &Point| model.starting_potential(*site) - settled.reference_energy;
    let stiffness = pencil.stiffness(&pencil.sites.iter().map(level).collect::<Vec<Complex>>());
    (pencil, stiffness)
}

pub fn stable_step(model: &Model, grid: &Grid, settled: &Settled) -> f64 {
    let (pencil, stiffness) = walled(model, grid, settled);
    2.0 * stable_range(settled.stages)
        / linalg::max_norm([1.0, -1.0].map(|sign| pencil.spectral_bound(&stiffness, sign, I)))
}

pub fn unstable(stable: f64, stages: usize) -> Error {
    let other = (stages + 1).next_multiple_of(2);
    let longer = stable * stable_range(other) / stable_range(stages);
    let more =
        if other <= 8 { format!("take {other} stages, which allow {longer:.4e}, ") } else { String::new() };
    let cure =
        format!("keep it below {stable:.6e}, {more}or set method.stepper to gauss, radau or triple-jump");
    Error::invalid("method.step", format!("is unstable on this grid; {cure}"))
}

/// `∂ₙψ + c ψₜ = igψ` between the last two nodes, in one-sided differences; eqs. 33-36.
struct End {
    nodes: [usize; 2],
    /// `ch/τ` and `gh/2`.
    inertia: f64,
    turn: f64,
}

/// `X`, by its diagonals from the lowest.
struct Operator {
    diagonals: Vec<Vec<f64>>,
}

impl Operator {
    /// `product = X values + factor · added`.
    #[inline(always)]
    fn apply(&self, values: &[f64], factor: f64, added: &[f64], product: &mut [f64]) {
        product.iter_mut().zip(added).for_each(|(sum, value)| *sum = factor * value);
        let reach = self.diagonals.len() / 2;
        for (index, diagonal) in self.diagonals.iter().enumerate() {
            let (row, column) = (reach.saturating_sub(index), index.saturating_sub(reach));
            let terms = diagonal[row..].iter().zip(&values[column..]);
            product[row..].iter_mut().zip(terms).for_each(|(sum, (entry, value))| *sum += entry * value);
        }
    }

    /// `Im exp(-iX) ψ`.
    fn half_step(&self, [mut re, mut im]: [Vec<f64>; 2]) -> Vec<f64> {
        let (mut sum, mut product) = (im.clone(), im.clone());
        for n in 1..=START_TERMS {
            let mut times = |values: &[f64], factor: f64| -> Vec<f64> {
                self.apply(values, 0.0, values, &mut product);
                product.iter().map(|value| factor * value / n as f64).collect()
            };
            (re, im) = (times(&im, 1.0), times(&re, -1.0));
            linalg::add_scaled(&mut sum, 1.0, &im);
        }
        sum
    }
}

pub struct Run<'a> {
    operator: Operator,
    terms: usize,
    ends: Vec<End>,
    /// The last few `Rⁿ` and `Iⁿ⁺½`, from which any time among them is interpolated.
    levels: [VecDeque<Vec<f64>>; 2],
    kept: usize,
    scratch: [Vec<f64>; 2],
    observer: Observer<'a>,
    step: f64,
    duration: f64,
    taken: usize,
    initial: Vec<Complex>,
    /// What has passed the edges, up to a time.
    passed: ([f64; 2], f64),
    rule: Gauss,
}

impl<'a> Run<'a> {
    pub fn new(request: &'a Request, grid: &Grid, settled: &Settled, positions: &[f64]) -> Self {
        let (model, step, last, reach) = (&request.model, settled.step, grid.cells(), grid.scheme.reach());
        let (mut pencil, stiffness) = walled(model, grid, settled);
        let entry = |row: usize, column: Option<usize>| {
            column
                .filter(|column| *column <= last)
                .map_or(0.0, |column| 0.5 * step * stiffness.get(row, column).re / settled.spacing)
        };
        let diagonal =
            |index: usize| (0..=last).map(|row| entry(row, (row + index).checked_sub(reach))).collect();
        let operator = Operator { diagonals: (0..=2 * reach).map(diagonal).collect() };

        let mut ends = Vec::new();
        if let Exterior::Product { wavenumbers } = &settled.exterior {
            for side in (0..2).filter(|side| !model.walls[*side]) {
                let (symbol, lead) = (Rational::product(&wavenumbers[side]), model.lead(side));
                let (rate, level) = (
                    symbol.slope / model.scalars(lead)[0],
                    model.starting_potential(lead).re - settled.reference_energy,
                );
                let (nodes, h) = (if side == 0 { [0, 1] } else { [last, last - 1] }, settled.spacing);
                ends.push(End {
                    nodes,
                    inertia: rate * h / step,
                    turn: 0.5 * h * (symbol.constant - rate * level),
                });
                pencil.walls.retain(|wall| *wall != nodes[0]);
            }
        }
        let initial = pencil.embed(&grid.interpolate(|point| model.initial_at(point, 0)));
        let [re, im]: [Vec<f64>; 2] =
            [initial.iter().map(|z| z.re).collect(), initial.iter().map(|z| z.im).collect()];
        Self {
            levels: [re.clone(), operator.half_step([re.clone(), im])].map(|values| VecDeque::from([values])),
            terms: settled.stages,
            kept: 2 * settled.stages + 2,
            scratch: [re.clone(), re],
            observer: Observer::new(model, grid, settled, positions, &initial),
            duration: request.duration(),
            taken: 0,
            passed: ([0.0; 2], 0.0),
            rule: Gauss::new(2),
            operator,
            ends,
            step,
            initial,
        }
    }

    /// Advances the real part (0) or the imaginary one (1).
    #[inline(always)]
    fn advance(&mut self, part: usize) {
        let spare = if self.levels[part].len() == self.kept { self.levels[part].pop_front() } else { None };
        let mut new = spare.unwrap_or_else(|| self.scratch[0].clone());
        let [own, other] = [part, 1 - part].map(|part| &self.levels[part][self.levels[part].len() - 1]);
        let (sign, [sum, half]) = ([2.0, -2.0][part], &mut self.scratch);
        let highest = sign * sine_term(self.terms - 1);
        sum.iter_mut().zip(other).for_each(|(sum, value)| *sum = highest * value);
        for index in (0..self.terms - 1).rev() {
            self.operator.apply(sum, 0.0, other, half);
            self.operator.apply(half, sign * sine_term(index), other, sum);
        }
        self.operator.apply(sum, 1.0, own, &mut new);
        for End { nodes: [end, inner], inertia, turn } in &self.ends {
            let coupling = 0.5 * sign * turn * (other[*end] + other[*inner]);
            new[*end] = (new[*inner] + inertia * own[*end] - coupling) / (1.0 + inertia);
        }
        self.levels[part].push_back(new);
    }

    /// Some of the nodes at a time among the levels.
    fn field(&self, time: f64) -> impl Fn(Range<usize>) -> Vec<Complex> {
        let steps: Vec<f64> = (0..self.kept).map(|level| level as f64).collect();
        let offset = time / self.step - (self.taken + 1 - self.kept) as f64;
        let weights = [offset, offset - 0.5].map(|offset| lagrange::basis(&steps, offset));
        move |nodes| {
            let part = |part: usize, node: usize| {
                weights[part].iter().zip(&self.levels[part]).map(|(w, level)| w * level[node]).sum()
            };
            nodes.map(|node| Complex::new(part(0, node), part(1, node))).collect()
        }
    }

    /// Integrates the currents up to a time.
    fn count_outflow(&mut self, upto: f64) {
        let (mut passed, from) = self.passed;
        for (time, weight) in self.rule.on(from, upto).filter(|_| upto > from) {
            let field = self.field(time);
            for edge in &self.observer.edges {
                let near = field(edge.force.first..edge.force.first + edge.force.weights.len());
                let apply =
                    |stencil: &Stencil| stencil.weights.iter().zip(&near).map(|(w, value)| w * value).sum();
                passed[edge.side] += weight * current(apply(&edge.value), apply(&edge.force));
            }
        }
        self.passed = (passed, upto.max(from));
    }
}

impl Evolving for Run<'_> {
    fn observe(&mut self, context: &Context, time: f64) -> Result<Option<Snapshot>> {
        if time == 0.0 {
            return Ok(Some(self.observer.snapshot(&self.initial, 0.0, [0.0; 2])));
        }
        let wanted = ((time / self.step) as usize + self.kept / 2).max(self.kept - 1);
        while self.taken < wanted {
            vectorized(
                #[inline(always)]
                || {
                    for part in 0..2 {
                        self.advance(part);
                    }
                },
            );
            self.taken += 1;
            if self.taken + 1 >= self.kept {
                self.count_outflow(time.min((self.taken - self.kept / 2) as f64 * self.step));
            }
            pulse(context, self.taken, self.initial.len(), self.taken as f64 * self.step / self.duration)?;
        }
        self.count_outflow(time);
        let field = self.field(time)(0..self.initial.len());
        Ok(Some(self.observer.snapshot(&field, time, self.passed.0)))
    }
}
