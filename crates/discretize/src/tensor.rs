//! Real functions on a tensor-product grid and in time. Values on a grid are stored with the first axis running fastest.

use std::iter::Sum;
use std::ops::{AddAssign, Mul};

use job::Array;
use serde::Deserialize;
use ts_rs::TS;

use crate::formula::{Operation, Step};
use crate::{Stencil, lagrange};

/// Applies one stencil for each new position along `axis`, and updates `shape`.
pub fn along<T>(values: &[T], shape: &mut [usize], axis: usize, stencils: &[Stencil]) -> Vec<T>
where
    T: Copy + Default + Mul<f64, Output = T> + AddAssign + Sum,
{
    let stride: usize = shape[..axis].iter().product();
    let slabs = values.chunks_exact(stride * std::mem::replace(&mut shape[axis], stencils.len()));
    if stride == 1 {
        return slabs.flat_map(|line| stencils.iter().map(|stencil| stencil.apply(line))).collect();
    }
    let mut found = vec![T::default(); shape.iter().product()];
    for (slab, rows) in slabs.zip(found.chunks_exact_mut(stride * stencils.len())) {
        for (Stencil { first, weights }, sums) in stencils.iter().zip(rows.chunks_exact_mut(stride)) {
            for (weight, row) in weights.iter().zip(slab[first * stride..].chunks_exact(stride)) {
                sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += *value * *weight);
            }
        }
    }
    found
}

/// Applies stencils along every axis, from the last.
pub fn interpolate<T>(values: &[T], shape: &[usize], stencils: &[Vec<Stencil>]) -> Vec<T>
where
    T: Copy + Default + Mul<f64, Output = T> + AddAssign + Sum,
{
    let (mut shape, last) = (shape.to_vec(), shape.len() - 1);
    let start = along(values, &mut shape, last, &stencils[last]);
    (0..last).rev().fold(start, |values, axis| along(&values, &mut shape, axis, &stencils[axis]))
}

/// The index along each axis of an entry.
pub fn indices(mut entry: usize, shape: &[usize]) -> impl Iterator<Item = usize> {
    shape.iter().map(move |count| {
        let index = entry % count;
        entry /= count;
        index
    })
}

/// Polynomials between `ends`, through Chebyshev's extreme points. Degree 0 is one value that holds everywhere.
#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "SampledAxis")]
pub struct Pieces {
    pub ends: Array,
    pub degree: usize,
}

impl Pieces {
    fn count(&self) -> usize {
        (self.ends.len() - 1) * self.degree + 1
    }

    /// Beyond the ends, the end values hold.
    fn stencils(&self, positions: &[f64]) -> Vec<Stencil> {
        let (ends, degree) = (&self.ends, self.degree);
        let node = |i: usize| 0.5 - 0.5 * libm::cos(std::f64::consts::PI * i as f64 / degree.max(1) as f64);
        let nodes: Vec<f64> = (0..=degree).map(node).collect();
        let stencil = |x: &f64| {
            let piece = ends[1..ends.len() - 1].partition_point(|end| end <= x);
            let local = ((x - ends[piece]) / (ends[piece + 1] - ends[piece])).clamp(0.0, 1.0);
            Stencil { first: piece * degree, weights: lagrange::basis(&nodes, local) }
        };
        positions.iter().map(stencil).collect()
    }
}

#[derive(Clone, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "TensorFunction")]
pub enum Function {
    Formula(Vec<Step>),
    /// The last of the axes is the time.
    Samples {
        axes: Vec<Pieces>,
        values: Array,
    },
}

/// A part of a formula, with values only along the axes on which it depends.
#[derive(Clone)]
struct Operand {
    axes: u8,
    values: Vec<f64>,
}

impl Operand {
    /// Repeated along those of `axes` that it lacks.
    fn spread(mut self, axes: u8, shape: &[usize]) -> Vec<f64> {
        let mut stride = 1;
        for (axis, count) in shape.iter().enumerate().filter(|(axis, _)| axes >> axis & 1 == 1) {
            if self.axes >> axis & 1 == 0 {
                let mut longer = Vec::with_capacity(self.values.len() * count);
                for run in self.values.chunks_exact(stride) {
                    (0..*count).for_each(|_| longer.extend_from_slice(run));
                }
                self.values = longer;
            }
            stride *= count;
        }
        self.values
    }

    fn apply(operation: Operation, operands: Vec<Self>, shape: &[usize]) -> Self {
        let axes = operands.iter().fold(0, |axes, operand| axes | operand.axes);
        let full =
            |operand: Self| if operand.axes == 0 { operand.values } else { operand.spread(axes, shape) };
        let mut stack = operands.into_iter().map(full).collect();
        operation.apply(&mut stack);
        Self { axes, values: stack.pop().unwrap_or_default() }
    }
}

/// A formula whose parts without the time are worked out.
enum Term {
    Known(Operand),
    Time,
    Pending(Operation, Vec<Term>),
}

impl Term {
    fn new(steps: &[Step], grid: &[Vec<f64>], shape: &[usize]) -> Self {
        let coordinate = |axis: usize| Self::Known(Operand { axes: 1 << axis, values: grid[axis].clone() });
        let mut stack = Vec::new();
        for step in steps {
            let term = match step {
                Step::Number(value) => Self::Known(Operand { axes: 0, values: vec![*value] }),
                Step::Position => coordinate(0),
                Step::Coordinate(axis) => coordinate(*axis),
                Step::Time => Self::Time,
                Step::Apply(operation) => {
                    let operands = stack.split_off(stack.len() - operation.arguments());
                    let known = operands.iter().all(|operand| matches!(operand, Self::Known(_)));
                    let term = Self::Pending(*operation, operands);
                    if known { Self::Known(term.at(0.0, shape)) } else { term }
                }
            };
            stack.push(term);
        }
        stack.pop().unwrap_or(Self::Time)
    }

    fn at(&self, time: f64, shape: &[usize]) -> Operand {
        match self {
            Self::Known(operand) => operand.clone(),
            Self::Time => Operand { axes: 0, values: vec![time] },
            Self::Pending(operation, terms) => {
                Operand::apply(*operation, terms.iter().map(|term| term.at(time, shape)).collect(), shape)
            }
        }
    }
}

enum Prepared {
    Formula(Term),
    Samples { time: Pieces, values: Vec<f64>, shape: Vec<usize>, stencils: Vec<Vec<Stencil>> },
}

/// A function on a fixed grid.
pub struct OnGrid {
    prepared: Prepared,
    shape: Vec<usize>,
}

impl Function {
    pub fn moves(&self) -> bool {
        match self {
            Self::Formula(steps) => steps.iter().any(|step| matches!(step, Step::Time)),
            Self::Samples { axes, .. } => axes[axes.len() - 1].degree > 0,
        }
    }

    /// `grid` has the positions along each axis.
    pub fn on(&self, grid: &[Vec<f64>]) -> OnGrid {
        let shape: Vec<usize> = grid.iter().map(Vec::len).collect();
        let prepared = match self {
            Self::Formula(steps) => Prepared::Formula(Term::new(steps, grid, &shape)),
            Self::Samples { axes, values } => Prepared::Samples {
                time: axes[grid.len()].clone(),
                values: values.to_vec(),
                shape: axes.iter().map(Pieces::count).collect(),
                stencils: axes.iter().zip(grid).map(|(axis, positions)| axis.stencils(positions)).collect(),
            },
        };
        OnGrid { prepared, shape }
    }
}

impl OnGrid {
    pub fn at(&self, time: f64) -> Vec<f64> {
        match &self.prepared {
            Prepared::Formula(term) => term.at(time, &self.shape).spread(u8::MAX, &self.shape),
            Prepared::Samples { time: course, values, shape, stencils } => {
                interpolate(values, shape, &[&stencils[..], &[course.stencils(&[time])]].concat())
            }
        }
    }
}
