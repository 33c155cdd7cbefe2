//! Values at all combinations of the lines' nodes, with x running fastest, and sums over them.

use discretize::tensor;
use job::Result;
use linalg::{Complex, Lanes, vectorized};

use super::line::{Functional, Line};
use super::operator::{BLOCK, Quad};
use crate::model::Model;

pub fn pack(values: &[Complex]) -> Vec<Quad> {
    values.as_chunks::<BLOCK>().0.iter().map(|values| Quad::from_fn(|lane| values[lane])).collect()
}

fn unpack(values: &[Quad]) -> Vec<Complex> {
    values.iter().flat_map(|quad| [0, 1, 2, 3].map(|lane| quad.get(lane))).collect()
}

/// The greater of each two lanes, which keeps a NaN of either.
#[inline(always)]
pub fn greater(a: Lanes<BLOCK>, b: Lanes<BLOCK>) -> Lanes<BLOCK> {
    Lanes::from_fn(|lane| if a.0[lane] > b.0[lane] || a.0[lane].is_nan() { a.0[lane] } else { b.0[lane] })
}

pub struct Space {
    pub lines: Vec<Line>,
    pub shape: Vec<usize>,
    /// For each axis, the window's weights of the nodes of all the others.
    faces: Vec<Vec<f64>>,
}

impl Space {
    pub fn new(lines: Vec<Line>) -> Self {
        let face = |axis: usize| {
            let others = lines.iter().enumerate().filter(|(other, _)| *other != axis);
            others.fold(vec![1.0], |weights: Vec<f64>, (_, line)| {
                line.weights.iter().flat_map(|own| weights.iter().map(move |weight| own * weight)).collect()
            })
        };
        let faces = (0..lines.len()).map(face).collect();
        Self { shape: lines.iter().map(|line| line.size).collect(), lines, faces }
    }

    pub fn initial(&self, model: &Model) -> Result<Vec<Quad>> {
        let (positions, mut stencils): (Vec<_>, Vec<_>) =
            self.lines.iter().map(|line| line.sampling(1)).unzip();
        for (line, stencils) in self.lines.iter().zip(&mut stencils) {
            (0..line.size)
                .filter(|node| !line.carries(*node))
                .for_each(|node| stencils[node].weights.clear());
        }
        let shape: Vec<usize> = positions.iter().map(Vec::len).collect();
        Ok(pack(&tensor::interpolate(&model.initial_on(&positions)?, &shape, &stencils)))
    }

    pub fn on_grid(&self, values: &[Quad], grid: &[Vec<f64>]) -> Vec<Complex> {
        let stencils =
            |(line, positions): (&Line, &Vec<f64>)| positions.iter().map(|x| line.stencil(*x)).collect();
        tensor::interpolate(
            &unpack(values),
            &self.shape,
            &self.lines.iter().zip(grid).map(stencils).collect::<Vec<_>>(),
        )
    }

    pub fn at_point(&self, values: &[Quad], point: impl Iterator<Item = f64>) -> Complex {
        fn sum(values: &[Quad], stencils: &[discretize::Stencil], shape: &[usize], outer: usize) -> Complex {
            let Some((own, inner)) = stencils.split_last() else {
                return values[outer / BLOCK].get(outer % BLOCK);
            };
            let first = outer * shape[inner.len()] + own.first;
            own.weights
                .iter()
                .enumerate()
                .map(|(i, weight)| weight * sum(values, inner, shape, first + i))
                .sum()
        }
        let stencils: Vec<_> = self.lines.iter().zip(point).map(|(line, x)| line.stencil(x)).collect();
        sum(values, &stencils, &self.shape, 0)
    }

    pub fn probability(&self, values: &[Quad]) -> f64 {
        let weights = self.lines[0].weights.as_chunks::<BLOCK>().0;
        let rows =
            values.chunks_exact(weights.len()).zip(&self.faces[0]).filter(|(_, weight)| **weight > 0.0);
        let along = |row: &[Quad]| {
            row.iter().zip(weights).fold(Lanes::ZERO, |sum, (z, w)| sum + z.dot(z) * Lanes(*w))
        };
        rows.map(|(row, weight)| weight * along(row).sum()).sum()
    }

    /// A functional along one axis, at each node of the others.
    fn contract(
        &self,
        values: &[Quad],
        axis: usize,
        Functional { first, weights }: &Functional,
    ) -> Vec<Quad> {
        let mut found = vec![Quad::ZERO; values.len() / self.shape[axis]];
        if axis == 0 {
            let mut aligned = [&vec![Complex::ZERO; first % BLOCK], &weights[..]].concat();
            aligned.resize(aligned.len().next_multiple_of(BLOCK), Complex::ZERO);
            let (weights, length) = (pack(&aligned), self.shape[0] / BLOCK);
            vectorized(
                #[inline(always)]
                || {
                    for (n, row) in values.chunks_exact(length).enumerate() {
                        let mut sum = Quad::ZERO;
                        for (value, weight) in row[first / BLOCK..].iter().zip(&weights) {
                            sum = sum + *value * *weight;
                            linalg::lanes::keep_iterations_apart();
                        }
                        let quad = &mut found[n / BLOCK];
                        Complex { re: quad.re.0[n % BLOCK], im: quad.im.0[n % BLOCK] } = sum.sum();
                    }
                },
            );
            return found;
        }
        let stride = self.shape[..axis].iter().product::<usize>() / BLOCK;
        vectorized(
            #[inline(always)]
            || {
                for (slab, sums) in
                    values.chunks_exact(stride * self.shape[axis]).zip(found.chunks_exact_mut(stride))
                {
                    for (row, weight) in slab[first * stride..].chunks_exact(stride).zip(weights) {
                        let weight = Quad::splat(*weight);
                        for (sum, value) in sums.iter_mut().zip(row) {
                            *sum = *sum + *value * weight;
                            linalg::lanes::keep_iterations_apart();
                        }
                    }
                }
            },
        );
        found
    }

    /// The rate at which probability leaves through each side, by axis.
    pub fn flux(&self, values: &[Quad]) -> [f64; 6] {
        let mut rates = [0.0; 6];
        for (axis, line) in self.lines.iter().enumerate() {
            for gate in &line.gates {
                let [value, flux] = [&gate.value, &gate.flux].map(|part| self.contract(values, axis, part));
                let terms = value.iter().zip(&flux).zip(self.faces[axis].as_chunks::<BLOCK>().0);
                let sum =
                    terms.fold(Lanes::ZERO, |sum, ((a, b), w)| sum + (a.re * b.im - a.im * b.re) * Lanes(*w));
                rates[2 * axis + gate.side] = sum.sum();
            }
        }
        rates
    }

    /// The largest value of a functional along one axis.
    pub fn largest(&self, values: &[Quad], axis: usize, functional: &Functional) -> f64 {
        let squares = self
            .contract(values, axis, functional)
            .iter()
            .fold(Lanes::ZERO, |most, z| greater(most, z.dot(z)));
        linalg::max_norm(squares.0).sqrt()
    }
}
