//! `x = M x + b`, by GMRES with restarts. Each restart takes the true residual, so `M` need only be linear to a few
//! digits more than are wanted.

use job::{Context, Result};
use linalg::complex::{self, Complex};
use linalg::max_norm;

const MAX_CYCLES: usize = 8;
const MAX_STEPS: usize = 250;
/// The numbers that a Krylov basis may hold.
const MAX_HELD: usize = 25_000_000;

pub struct Settled<T> {
    /// What came with the last image.
    pub value: T,
    /// The largest entry of `M x + b - x`, and that over the scale.
    pub change: f64,
    pub error: f64,
    pub iterations: usize,
}

pub fn largest(values: &[Complex]) -> f64 {
    max_norm(values.iter().map(|value| complex::abs(*value)))
}

fn normalize(values: &mut [Complex]) -> f64 {
    let length = values.iter().map(Complex::norm_sqr).sum::<f64>().sqrt();
    values.iter_mut().for_each(|value| *value /= length);
    length
}

fn add_scaled(sum: &mut [Complex], factor: Complex, values: &[Complex]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// Adds to `x` the `d` with `d - M d = residual`, to within `goal`. Returns the number of products.
fn cycle(
    product: &dyn Fn(&[Complex]) -> Result<Vec<Complex>>,
    x: &mut [Complex],
    mut residual: Vec<Complex>,
    goal: f64,
) -> Result<usize> {
    let mut sides = vec![Complex::from(normalize(&mut residual))];
    let (mut basis, mut columns, mut turns) = (vec![residual], Vec::new(), Vec::<[Complex; 2]>::new());
    for step in 0..(MAX_HELD / x.len()).clamp(10, MAX_STEPS) {
        let mut next = basis[step].clone();
        add_scaled(&mut next, -Complex::ONE, &product(&basis[step])?);
        let mut column = Vec::new();
        for earlier in &basis {
            let overlap: Complex = earlier.iter().zip(&next).map(|(a, b)| a.conj() * b).sum();
            add_scaled(&mut next, -overlap, earlier);
            column.push(overlap);
        }
        let below = normalize(&mut next);
        for (i, [c, s]) in turns.iter().enumerate() {
            (column[i], column[i + 1]) =
                (c.conj() * column[i] + s * column[i + 1], c * column[i + 1] - s * column[i]);
        }
        let length = libm::hypot(complex::abs(column[step]), below);
        let [c, s] = [column[step] / length, (below / length).into()];
        column[step] = length.into();
        sides.push(-s * sides[step]);
        sides[step] *= c.conj();
        turns.push([c, s]);
        columns.push(column);
        basis.push(next);
        if complex::abs(sides[step + 1]) <= goal || !length.is_finite() {
            break;
        }
    }
    for (step, column) in columns.iter().enumerate().rev() {
        let weight = sides[step] / column[step];
        add_scaled(&mut sides, -weight, column);
        add_scaled(x, weight, &basis[step]);
    }
    Ok(columns.len())
}

/// `map(x, true)` is `M x + b`, and `map(x, false)` is `M x`. The tolerance is relative to `scale`, or without one to `x`.
pub fn settle<T>(
    context: &Context,
    size: usize,
    map: impl Fn(&[Complex], bool) -> Result<(Vec<Complex>, T)>,
    scale: Option<f64>,
    tolerance: f64,
) -> Result<Settled<T>> {
    let (mut x, mut iterations, mut before) = (vec![Complex::ZERO; size], 0, f64::INFINITY);
    let product = |x: &[Complex]| context.check().and_then(|()| Ok(map(x, false)?.0));
    for left in (0..=MAX_CYCLES).rev() {
        let (mut residual, value) = map(&x, true)?;
        let scale = scale.unwrap_or_else(|| largest(&residual)).max(f64::MIN_POSITIVE);
        add_scaled(&mut residual, -Complex::ONE, &x);
        let change = largest(&residual);
        if left == 0 || !(change > tolerance * scale && change < 0.8 * before) {
            return Ok(Settled { value, change, error: change / scale, iterations });
        }
        (iterations, before) =
            (iterations + cycle(&product, &mut x, residual, 0.7 * tolerance * scale)?, change);
    }
    unreachable!("the last cycle returns")
}

#[cfg(test)]
mod tests {
    use linalg::matrix::{self, Matrix, MatrixRef};
    use linalg::noise;

    use super::*;

    #[test]
    fn a_map_that_expands_has_the_fixed_point_of_a_dense_solve() {
        for (size, mut seed) in [(1, 1), (2, 2), (17, 3), (40, 4)] {
            let mut random = |_, _| Complex::new(noise(&mut seed), noise(&mut seed));
            let (m, b) = (Matrix::from_fn(size, size, &mut random), Matrix::from_fn(size, 1, &mut random));
            let map = |x: &[Complex], whole: bool| {
                let image = matrix::product(m.as_ref(), MatrixRef::from_column_major_slice(x, size, 1));
                Ok(((0..size).map(|i| image[(i, 0)] + b[(i, 0)] * f64::from(whole)).collect(), x.to_vec()))
            };
            let mut found = settle(&Context::detached(), size, map, None, 1e-12).unwrap();
            let exact = matrix::solve((Matrix::identity(size, size) - &m).as_ref(), b.as_ref());
            add_scaled(&mut found.value, -Complex::ONE, exact.col_as_slice(0));
            assert!(largest(&found.value) < 1e-10 && found.iterations <= size + 1);
        }
    }
}
