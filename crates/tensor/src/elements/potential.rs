//! The potential at the nodes, as a sum of one real function along each axis, and a rest.

use discretize::{Stencil, tensor};
use job::Result;
use linalg::complex::{self, Complex};
use linalg::{Lanes, vectorized};

use super::line::Line;
use super::operator::Quad;
use super::state::{Space, greater, pack};
use crate::model::{Model, Sampled};

/// `exp` by this many terms is exact up to this argument.
const TERMS: usize = 12;
const SERIES_REACH: f64 = 0.25;
/// The nodes at which choices of the separable part are compared.
const COMPARED: usize = 3000;

pub struct Potential {
    /// What each axis's propagator takes.
    pub separable: Vec<Vec<f64>>,
    /// At t = 0, and nothing if it is zero throughout.
    rest: Option<Vec<Quad>>,
    moving: Option<(Sampled, Vec<usize>, Vec<Vec<Stencil>>)>,
    pub is_complex: bool,
}

/// Takes one function along each axis away.
fn subtract(values: &mut [Complex], separable: &[Vec<f64>]) {
    let mut stride = 1;
    for parts in separable {
        for (run, part) in values.chunks_exact_mut(stride).zip(parts.iter().cycle()) {
            run.iter_mut().for_each(|value| value.re -= part);
        }
        stride *= parts.len();
    }
}

/// The real parts along each axis through one node, which add up to its own there.
fn slices(values: &[Complex], shape: &[usize], anchor: &[usize]) -> Vec<Vec<f64>> {
    let strides: Vec<usize> = (0..shape.len()).map(|axis| shape[..axis].iter().product()).collect();
    let entry: usize = anchor.iter().zip(&strides).map(|(index, stride)| index * stride).sum();
    let slice = |axis: usize| {
        let (first, level) =
            (entry - anchor[axis] * strides[axis], if axis > 0 { values[entry].re } else { 0.0 });
        (0..shape[axis]).map(|index| values[first + index * strides[axis]].re - level).collect()
    };
    (0..shape.len()).map(slice).collect()
}

/// The slices through a corner, the middle of a side or the centre: those that leave the least. They take all of a
/// separable potential and none of a local feature, and are as smooth as the potential.
fn separable_part(values: &[Complex], space: &Space) -> Vec<Vec<f64>> {
    let choices = vec![3; space.shape.len()];
    let candidate = |choice: usize| {
        let node =
            |(place, line): (usize, &Line)| line.window().start + place * (line.window().len() - 1) / 2;
        let anchor: Vec<usize> = tensor::indices(choice, &choices).zip(&space.lines).map(node).collect();
        let parts = slices(values, &space.shape, &anchor);
        let left = |entry: usize| {
            let nodes = tensor::indices(entry, &space.shape).zip(parts.iter().zip(&space.lines));
            let (rest, weight) = nodes
                .fold((values[entry].re, 1.0), |(rest, weight), (node, (part, line))| {
                    (rest - part[node], weight * line.weights[node])
                });
            weight * rest.abs()
        };
        let stride = (values.len() / COMPARED) | 1;
        ((0..values.len()).step_by(stride).map(left).sum::<f64>(), parts)
    };
    let best = (0..choices.iter().product()).map(candidate).min_by(|a, b| a.0.total_cmp(&b.0));
    best.map(|(_, parts)| parts).unwrap_or_default()
}

impl Potential {
    pub fn new(model: &Model, space: &Space) -> Result<Self> {
        let moves = model.potential_moves();
        let density =
            if model.rough { [[6, 2], [2, 1]][model.axes.len() - 2][usize::from(moves)] } else { 1 };
        let (positions, stencils): (Vec<_>, Vec<_>) =
            space.lines.iter().map(|line| line.sampling(density)).unzip();
        let (sampled, shape) =
            (model.potential_on(&positions), positions.iter().map(Vec::len).collect::<Vec<_>>());
        let mut values = tensor::interpolate(&sampled.at(0.0)?, &shape, &stencils);
        let rounding = 1e-14 * linalg::max_norm(values.iter().map(|value| value.re));
        let separable = separable_part(&values, space);
        subtract(&mut values, &separable);
        let is_zero = values.iter().all(|value| complex::abs(*value) <= rounding);
        Ok(Self {
            separable,
            rest: (!is_zero).then(|| pack(&values)),
            is_complex: model.potential[1].is_some(),
            moving: moves.then_some((sampled, shape, stencils)),
        })
    }

    pub fn moves(&self) -> bool {
        self.moving.is_some()
    }

    /// `exp(-i duration W)` for the rest `W` at a time, or nothing if that is 1.
    pub fn phases(&self, time: f64, duration: f64) -> Result<Option<Vec<Quad>>> {
        let mut values = match (&self.moving, &self.rest) {
            (Some((sampled, shape, stencils)), _) => {
                let mut values = tensor::interpolate(&sampled.at(time)?, shape, stencils);
                subtract(&mut values, &self.separable);
                pack(&values)
            }
            (None, Some(rest)) => rest.clone(),
            (None, None) => return Ok(None),
        };
        let largest =
            linalg::max_norm(values.iter().fold(Lanes::ZERO, |most, z| greater(most, z.dot(z))).0).sqrt();
        let squarings = libm::log2(largest * duration / SERIES_REACH).ceil().max(0.0) as i32;
        let scale = duration / 2_f64.powi(squarings);
        let factors: [f64; TERMS] = std::array::from_fn(|n| 1.0 / (1..=TERMS - n).product::<usize>() as f64);
        vectorized(
            #[inline(always)]
            || {
                for value in &mut values {
                    let z = Quad { re: value.im * scale, im: value.re * -scale };
                    // `exp z - 1` keeps its digits through the squarings.
                    let mut change = Quad::ZERO;
                    for factor in factors {
                        change = Quad { re: change.re + factor, im: change.im } * z;
                    }
                    for _ in 0..squarings {
                        change = Quad { re: change.re + 2.0, im: change.im } * change;
                    }
                    *value = Quad { re: change.re + 1.0, im: change.im };
                    linalg::lanes::keep_iterations_apart();
                }
            },
        );
        Ok(Some(values))
    }
}
