//! The potential at the nodes, as a sum of one real function along each axis, and a rest.

use discretize::{Stencil, tensor};
use job::Result;
use linalg::complex::{self, Complex};
use linalg::{Lanes, vectorized};

use super::operator::Quad;
use super::state::{Space, greater, pack};
use crate::model::{Model, Sampled};

/// `exp` by this many terms is exact up to this argument.
const TERMS: usize = 12;
const SERIES_REACH: f64 = 0.25;

pub struct Potential {
    /// What each axis's propagator takes.
    pub separable: Vec<Vec<f64>>,
    /// At t = 0, and nothing if it is zero throughout.
    rest: Option<Vec<Quad>>,
    moving: Option<(Sampled, Vec<usize>, Vec<Vec<Stencil>>)>,
    pub is_complex: bool,
}

/// `values[i] -= parts[index of i along the axis]`.
fn subtract(values: &mut [Complex], stride: usize, parts: &[f64]) {
    for (run, part) in values.chunks_exact_mut(stride).zip(parts.iter().cycle()) {
        run.iter_mut().for_each(|value| value.re -= part);
    }
}

/// The median over the other axes, which takes all of a separable potential and none of a local feature.
fn medians(values: &[Complex], stride: usize, count: usize) -> Vec<f64> {
    let median = |index: usize| {
        let runs = values.chunks_exact(stride).skip(index).step_by(count);
        let mut slice: Vec<f64> = runs.flatten().map(|value| value.re).collect();
        let middle = slice.len() / 2;
        *slice.select_nth_unstable_by(middle, f64::total_cmp).1
    };
    (0..count).map(median).collect()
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
        let (mut separable, mut stride) = (Vec::new(), 1);
        for count in &space.shape {
            separable.push(medians(&values, stride, *count));
            subtract(&mut values, stride, &separable[separable.len() - 1]);
            stride *= count;
        }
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
        let Some(mut values) =
            self.moving.as_ref().map_or(Ok(self.rest.clone()), |(sampled, shape, stencils)| {
                let (mut values, mut stride) = (tensor::interpolate(&sampled.at(time)?, shape, stencils), 1);
                for parts in &self.separable {
                    subtract(&mut values, stride, parts);
                    stride *= parts.len();
                }
                Ok(Some(pack(&values)))
            })?
        else {
            return Ok(None);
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
