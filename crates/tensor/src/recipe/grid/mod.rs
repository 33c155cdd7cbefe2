//! `iM ∂ₜψ = Kψ + MVψ` on an even grid in the plane.
//!
//! With `A = -N∂²` along each axis by differences, `K = Aₓ + Aᵧ + (cₓ + cᵧ) AₓAᵧ` and `M = 1 + cₓAₓ + cᵧAᵧ`. Plain
//! differences have `c = 0`. The compact scheme has three-point `A` and `c = -h²/(12N)`: Gwon, eq. 2.3.3.

mod lead;
mod line;
mod system;

use discretize::{Stencil, tensor};
use job::{Context, Error, Result};
use linalg::complex::{Complex, I};

use super::clock::{Clock, FLOOR, State, Stepping};
use super::{Exterior, Recipe, Scheme};
use crate::model::{Model, Sampled, Side};
use lead::Lead;
use line::Line;
use system::{Entries, System};

/// For each entry of the matrix, while that is assembled and ordered.
const ENTRY_BYTES: f64 = 100.0;
/// The solver counts them in 32 bits.
const MAX_ENTRIES: f64 = 1e9;

/// The unknowns have x running fastest.
struct Operator {
    lines: [Line; 2],
    /// `A` and `c`.
    rows: [Vec<Vec<(usize, Complex)>>; 2],
    compact: [f64; 2],
}

impl Operator {
    fn new(lines: [Line; 2], recipe: &Recipe) -> Self {
        let numerov = recipe.scheme == Scheme::Numerov;
        Self {
            rows: lines.each_ref().map(|line| line.operator(if numerov { 1 } else { recipe.order / 2 })),
            compact: lines
                .each_ref()
                .map(|line| -f64::from(numerov) * line.spacing.powi(2) / (12.0 * line.stiffness)),
            lines,
        }
    }

    fn unknown(&self, axis: usize, along: usize, across: usize) -> usize {
        let [i, j] = if axis == 0 { [along, across] } else { [across, along] };
        i + self.rows[0].len() * j
    }

    /// `K` and `M`, with the leads' rows in `K`.
    fn assemble(&self, leads: &[Lead]) -> [Entries; 2] {
        let (width, [cx, cy]) = (self.rows[0].len(), self.compact);
        let size = width * self.rows[1].len();
        let ([mut stiffness, mut mass], mut free) = ([size; 2].map(Entries::new), vec![true; size]);
        for lead in leads {
            lead.nodes[0].iter().for_each(|node| free[*node] = false);
            lead.entries().for_each(|(row, column, value)| stiffness.add(row, column, value));
        }
        for row in (0..size).filter(|row| free[*row]) {
            let (i, j) = (row % width, row / width);
            let (along_x, along_y) = (&self.rows[0][i], &self.rows[1][j]);
            mass.add(row, row, Complex::ONE);
            let arms = along_x.iter().map(|(k, a)| (k + width * j, a, cx));
            for (column, a, c) in arms.chain(along_y.iter().map(|(l, a)| (i + width * l, a, cy))) {
                stiffness.add(row, column, *a);
                if c != 0.0 {
                    mass.add(row, column, c * a);
                }
            }
            for (k, a) in along_x.iter().filter(|_| cx != 0.0) {
                along_y.iter().for_each(|(l, b)| stiffness.add(row, k + width * l, (cx + cy) * a * b));
            }
        }
        [stiffness, mass]
    }

    /// `2N ∫ Im(ψ* ∂ₙψ)` over one side of the window, given the weights along it.
    fn flux(&self, [axis, side]: [usize; 2], weights: &[f64], stage: &[Complex]) -> f64 {
        let (edge, across) = (self.lines[axis].edge(side), &self.lines[1 - axis]);
        let current = |(node, weight): (isize, &f64)| {
            let (i, sign) = across.image(node);
            let [value, slope] = edge.each_ref().map(|terms| {
                terms.iter().map(|(along, part)| stage[self.unknown(axis, *along, i)] * part).sum::<Complex>()
            });
            weight * sign.abs() * (value.conj() * slope).im
        };
        2.0 * self.lines[axis].stiffness * across.shown().zip(weights).map(current).sum::<f64>()
    }
}

/// The unknowns along each axis, or a few more.
pub fn counts(model: &Model, order: usize, spacing: &[f64], exteriors: &[Option<Exterior>]) -> [f64; 2] {
    [0, 1].map(|a| {
        let outer = |side: usize| line::outer_cells(&model.axes[a], side, spacing[a], order, exteriors[a]);
        model.axes[a].length() / spacing[a] + outer(0) + outer(1) + 1.0
    })
}

pub struct Plane {
    operator: Operator,
    system: System,
    leads: Vec<Lead>,
    /// The potential in time, if it moves, and its latest values.
    course: Option<Sampled>,
    potential: Vec<Complex>,
    psi: Vec<Complex>,
    /// For integrals along each axis.
    weights: [Vec<f64>; 2],
    outflow: Vec<[f64; 2]>,
    clock: Clock,
}

impl Plane {
    pub fn new(
        context: &Context,
        model: &Model,
        recipe: &Recipe,
        clock: Clock,
        spacing: &[f64],
        exteriors: &[Option<Exterior>],
    ) -> Result<Self> {
        let counts = counts(model, recipe.order, spacing, exteriors);
        let modes =
            (0..2).find(|a| matches!(exteriors[*a], Some(Exterior::Exact))).map_or(0.0, |a| counts[1 - a]);
        let entries = counts[0] * counts[1] * 22.0 + 2.0 * modes * modes;
        if entries > MAX_ENTRIES {
            let cure = "raise method.spacing, or narrow the domain or method.thickness";
            return Err(Error::invalid(
                "method",
                format!("needs {:.1e} nodes, too many to hold; {cure}", counts[0] * counts[1]),
            ));
        }
        let bytes = ENTRY_BYTES * entries + 2.0 * lead::BYTES * modes * clock.steps as f64;
        context.reserve(bytes)?;

        let line = |a: usize| Line::new(&model.axes[a], spacing[a], recipe.order, exteriors[a]);
        let operator = Operator::new([0, 1].map(line), recipe);
        let grid = operator.lines.each_ref().map(Line::positions);
        let (course, mut psi) = (model.potential_on(&grid), model.initial_on(&grid)?);
        psi.iter_mut().for_each(|value| *value += FLOOR);
        let potential = course.at(0.0)?;
        let leads = (0..4)
            .filter(|n| operator.lines[n / 2].is_exact(n % 2))
            .map(|n| Lead::new(context, &operator, [n / 2, n % 2], &potential, clock, recipe.summed))
            .collect::<Result<Vec<Lead>>>()?;
        let [stiffness, mass] = operator.assemble(&leads);
        Ok(Self {
            system: System::new(context, stiffness, mass, clock)?,
            course: model.potential_moves().then_some(course),
            weights: operator.lines.each_ref().map(Line::weights),
            outflow: vec![[0.0; 2]; 2],
            operator,
            leads,
            potential,
            psi,
            clock,
        })
    }

    fn step(&mut self, context: &Context, taken: usize) -> Result<()> {
        let Clock { step, theta, .. } = self.clock;
        if let Some(course) = &self.course {
            let time = (taken as f64 + theta) * step;
            self.potential = course.at(time)?;
            self.leads.iter_mut().try_for_each(|lead| lead.follow(&self.potential, time))?;
        }
        let mut sides = self.system.mass.times(&self.psi);
        sides.iter_mut().for_each(|side| *side *= -I * self.clock.rate());
        self.leads.iter().for_each(|lead| lead.load(&mut sides));
        let stage = self.system.solve(context, &self.potential, &sides)?;
        self.leads.iter_mut().for_each(|lead| lead.record(&stage));
        for (axis, side) in (0..4).map(|n| (n / 2, n % 2)) {
            if self.operator.lines[axis].sides[side] == Side::Open {
                self.outflow[axis][side] +=
                    step * self.operator.flux([axis, side], &self.weights[1 - axis], &stage);
            }
        }
        self.psi.iter_mut().zip(stage).for_each(|(psi, stage)| *psi += (stage - *psi) / theta + FLOOR);
        Ok(())
    }
}

impl Stepping for Plane {
    fn advance(&mut self, context: &Context, taken: usize, count: usize) -> Result<()> {
        (taken..taken + count).try_for_each(|taken| context.check().and_then(|()| self.step(context, taken)))
    }

    fn state(&self) -> State {
        let copies = |line: &Line| -> Vec<Stencil> {
            let images = line.shown().map(|node| line.image(node));
            images.map(|(first, sign)| Stencil { first, weights: vec![sign] }).collect()
        };
        let lines = self.operator.lines.each_ref();
        let values = tensor::interpolate(&self.psi, &lines.map(Line::count), &lines.map(copies));
        State { values, outflow: self.outflow.clone() }
    }

    fn on_grid(&self, values: &[Complex], grid: &[Vec<f64>]) -> Vec<Complex> {
        let stencils = [0, 1].map(|a| grid[a].iter().map(|x| self.operator.lines[a].probe(*x)).collect());
        tensor::interpolate(values, &self.weights.each_ref().map(Vec::len), &stencils)
    }

    fn probability(&self, values: &[Complex]) -> f64 {
        let [along_x, along_y] = &self.weights;
        let row = |row: &[Complex]| {
            row.iter().zip(along_x).map(|(psi, weight)| weight * psi.norm_sqr()).sum::<f64>()
        };
        // Some weights beyond an edge are negative.
        values
            .chunks(along_x.len())
            .zip(along_y)
            .map(|(values, weight)| weight * row(values))
            .sum::<f64>()
            .max(0.0)
    }

    fn unknowns(&self) -> usize {
        self.psi.len()
    }
}
