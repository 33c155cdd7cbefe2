//! `-(Δ + k²) u = f` for one component in a uniform box. The operator is a sum of three that act along one axis each.
//!
//! Two of them are made triangular by their Schur forms, which leaves tridiagonal systems along the longest axis
//! (Bartels and Stewart). Eigenvectors would do the same, but those of a layer are close to dependent.

use job::{Error, Result};
use linalg::complex::{self, Complex};
use linalg::matrix::{self, Matrix, MatrixRef};
use linalg::schur::Schur;

use crate::grid::{Axis, Grid, nodes_in, others};

/// `-∂²` along an axis: `(links[j] (uⱼ - uⱼ₋₁) + links[j+1] (uⱼ - uⱼ₊₁)) / masses[j]`.
struct Line {
    masses: Vec<Complex>,
    links: Vec<Complex>,
}

impl Line {
    /// Values on nodes vanish at the ends. Those on edges have no divergence there.
    fn new(axis: &Axis, on_edges: bool) -> Self {
        let inner = &axis.duals[1..axis.steps.len()];
        let inverses = |lengths: &[Complex]| -> Vec<Complex> { lengths.iter().map(Complex::inv).collect() };
        match on_edges {
            true => Self {
                masses: axis.steps.clone(),
                links: [&[Complex::ZERO], &inverses(inner)[..], &[Complex::ZERO]].concat(),
            },
            false => Self { masses: inner.to_vec(), links: inverses(&axis.steps) },
        }
    }

    /// Replaces `f` with the solution of `(-∂² + shift) u = f`.
    fn solve(&self, shift: Complex, values: &mut [Complex], ratios: &mut [Complex]) {
        // A pivot is kept without its onward link, so that nothing cancels where the steps are long.
        let (mut behind, mut carried) = (self.links[0], Complex::ZERO);
        for (j, value) in values.iter_mut().enumerate() {
            let own = behind + shift * self.masses[j];
            let inverse = (own + self.links[j + 1]).inv();
            (*value, ratios[j]) =
                ((*value * self.masses[j] + carried) * inverse, self.links[j + 1] * inverse);
            (behind, carried) = (own * ratios[j], *value * self.links[j + 1]);
        }
        for j in (1..values.len()).rev() {
            values[j - 1] += ratios[j - 1] * values[j];
        }
    }
}

/// A line's operator as `back · triangle · forth`. The two are held transposed.
struct Triangular {
    forth: Matrix,
    back: Matrix,
    triangle: Matrix,
}

impl Triangular {
    fn new(Line { masses, links }: &Line) -> Result<Self> {
        let (size, roots): (_, Vec<Complex>) =
            (masses.len(), masses.iter().map(|m| complex::sqrt(*m)).collect());
        let symmetric = Matrix::from_fn(size, size, |i, j| match i.abs_diff(j) {
            0 => (links[i] + links[i + 1]) / masses[i],
            1 => -links[i.max(j)] / (roots[i] * roots[j]),
            _ => Complex::ZERO,
        });
        let schur = Schur::new(symmetric.as_ref())
            .ok_or_else(|| Error::Internal { message: "the grid's operator has no Schur form".into() })?;
        let basis = schur.basis();
        Ok(Self {
            forth: Matrix::from_fn(size, size, |i, j| basis[(i, j)].conj() * roots[i]),
            back: Matrix::from_fn(size, size, |i, j| basis[(j, i)] / roots[j]),
            triangle: schur.triangle().to_owned(),
        })
    }

    /// Takes from block `row` of `values` what the later blocks give to it, and returns that block.
    fn reduced<'a>(&self, row: usize, values: &'a mut [Complex]) -> &'a mut [Complex] {
        let size = values.len() / self.triangle.nrows();
        let (own, later) = values[row * size..].split_at_mut(size);
        let later = MatrixRef::from_column_major_slice(later, size, later.len() / size);
        let factors = self.triangle.submatrix(row, row + 1, 1, later.ncols());
        let pull = matrix::product(later, factors.transpose());
        own.iter_mut().zip(pull.col_as_slice(0)).for_each(|(value, pull)| *value -= pull);
        own
    }
}

/// Multiplies each of the consecutive matrices in `values`, which have `rows` rows, by `right`.
fn transform(values: &mut [Complex], rows: usize, right: &Matrix) {
    let mut product = Matrix::zeros(rows, right.ncols());
    for block in values.chunks_exact_mut(rows * right.nrows()) {
        let left = MatrixRef::from_column_major_slice(block, rows, right.nrows());
        matrix::multiply_into(product.as_mut(), left, right.as_ref());
        block
            .chunks_exact_mut(rows)
            .enumerate()
            .for_each(|(j, to)| to.copy_from_slice(product.col_as_slice(j)));
    }
}

pub struct Separable {
    /// The longest axis first. Each has its operator for values on nodes, and for those on edges.
    order: [usize; 3],
    lines: [Line; 2],
    across: Vec<Triangular>,
}

impl Separable {
    pub fn new(context: &job::Context, grid: &Grid) -> Result<Self> {
        let longest = (0..3).max_by_key(|axis| grid.axes[*axis].steps.len()).unwrap_or(0);
        let (rest, line) = (others(longest), |axis: usize, on_edges| Line::new(&grid.axes[axis], on_edges));
        Ok(Self {
            order: [longest, rest[0], rest[1]],
            lines: [false, true].map(|on_edges| line(longest, on_edges)),
            across: context.map(4, |which| Triangular::new(&line(rest[which / 2], which % 2 == 1)))?,
        })
    }

    /// Replaces `f`, over all nodes, with `u`.
    pub fn solve(&self, grid: &Grid, component: usize, square: f64, field: &mut [Complex]) {
        let (free, strides) =
            (self.order.map(|a| grid.free(component)[a]), self.order.map(|a| grid.strides[a]));
        let indices = || nodes_in(free).map(|[i, j, k]| i * strides[0] + j * strides[1] + k * strides[2]);
        let mut values: Vec<Complex> = indices().map(|index| field[index]).collect();
        field.fill(Complex::ZERO);
        if values.iter().all(|value| *value == Complex::ZERO) {
            return;
        }
        let on_edges = self.order.map(|axis| usize::from(axis == component));
        let (line, middle, outer) =
            (&self.lines[on_edges[0]], &self.across[on_edges[1]], &self.across[2 + on_edges[2]]);
        let (length, width) = (line.masses.len(), middle.triangle.nrows());
        transform(&mut values, length, &middle.forth);
        transform(&mut values, length * width, &outer.forth);
        let mut ratios = vec![Complex::ZERO; length];
        for k in (0..outer.triangle.nrows()).rev() {
            let plane = outer.reduced(k, &mut values);
            for j in (0..width).rev() {
                let shift = middle.triangle[(j, j)] + outer.triangle[(k, k)] - square;
                line.solve(shift, middle.reduced(j, plane), &mut ratios);
            }
        }
        transform(&mut values, length * width, &outer.back);
        transform(&mut values, length, &middle.back);
        indices().zip(values).for_each(|(index, value)| field[index] = value);
    }
}
