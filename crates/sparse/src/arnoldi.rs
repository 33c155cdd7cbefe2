//! The large eigenvalues of an operator that is applied to several vectors at once, by block Arnoldi.
//!
//! A block finds multiple eigenvalues in one pass, runs on matrix products, and can start from good guesses.
//! Blocks are held by unknown, with the entries of all their vectors together.

use job::{Context, Error, Result};
use linalg::complex::{self, Complex};
use linalg::matrix::{self, Matrix, MatrixRef};
use linalg::noise;

const MAX_DIMENSION: usize = 1200;
/// The steps in which guesses must converge.
const MAX_CORRECTIONS: usize = 7;

/// Takes a block and its width.
pub type Apply<'a> = dyn Fn(&[Complex], usize) -> Result<Vec<Complex>> + 'a;

pub struct Operator<'a> {
    pub size: usize,
    pub apply: &'a Apply<'a>,
    /// Whether a Ritz value with this residual is as well known as it needs to be.
    pub is_settled: &'a dyn Fn(Complex, f64) -> bool,
}

/// Eigenvalues, and a column for each.
pub type Pairs = (Vec<Complex>, Matrix);

/// `A V = V H` but for the last block of `V`, to which `A` has not been applied.
struct Space<'a> {
    operator: &'a Operator<'a>,
    basis: Matrix,
    projected: Matrix,
    width: usize,
}

/// Ritz values by falling modulus, each with its residual and its column in the small eigenproblem.
struct Ritz {
    values: Vec<(Complex, f64, usize)>,
    vectors: Matrix,
}

impl Operator<'_> {
    fn image(&self, block: MatrixRef) -> Result<Matrix> {
        let (width, mut rows) = (block.ncols(), vec![Complex::ZERO; self.size * block.ncols()]);
        faer::MatMut::from_row_major_slice_mut(&mut rows, self.size, width).copy_from(block);
        Ok(MatrixRef::from_row_major_slice(&(self.apply)(&rows, width)?, self.size, width).to_owned())
    }

    fn has_settled(&self, ritz: &Ritz) -> bool {
        ritz.values.iter().all(|(value, residual, _)| (self.is_settled)(*value, *residual))
    }
}

impl<'a> Space<'a> {
    fn new(operator: &'a Operator<'a>, start: MatrixRef) -> Self {
        let width = start.ncols();
        Self { operator, basis: matrix::orthonormal(start), projected: Matrix::zeros(width, 0), width }
    }

    fn dimension(&self) -> usize {
        self.projected.ncols()
    }

    /// Where the next block would not fit, the whole space is taken, and every residual is zero.
    fn extend(&mut self, context: &Context) -> Result<()> {
        let (size, width, known) = (self.operator.size, self.width, self.basis.ncols());
        context.check().and_then(|()| context.reserve(48.0 * size as f64 * known as f64))?;
        if known + width > size {
            self.basis = Matrix::identity(size, size);
            self.projected = self.operator.image(self.basis.as_ref())?;
            return Ok(());
        }
        let mut block = self.operator.image(self.basis.subcols(known - width, width))?;
        let parts = matrix::remove_span(&mut block, self.basis.as_ref());
        // What is left may be rounding alone, so it is made orthogonal again once it has unit length.
        let mut fresh = matrix::orthonormal(block.as_ref());
        if matrix::largest(matrix::remove_span(&mut fresh, self.basis.as_ref()).as_ref()) > 1e-8 {
            fresh = matrix::orthonormal(fresh.as_ref());
        }
        self.projected.resize_with(known + width, known, |_, _| Complex::ZERO);
        self.projected.submatrix_mut(0, known - width, known, width).copy_from(&parts);
        self.projected
            .submatrix_mut(known, known - width, width, width)
            .copy_from(matrix::inner(fresh.as_ref(), block.as_ref()));
        self.basis.reserve(size, (known + width).next_power_of_two());
        self.basis.resize_with(size, known + width, |i, j| fresh[(i, j - known)]);
        Ok(())
    }

    fn is_whole(&self) -> bool {
        self.dimension() == self.operator.size
    }

    fn ritz(&self) -> Result<Ritz> {
        let (square, below) = self.projected.as_ref().split_at_row(self.dimension());
        let (values, vectors) = matrix::eigen(square)
            .ok_or_else(|| Error::Internal { message: "Ritz values did not converge".into() })?;
        let misses = matrix::product(below, vectors.as_ref());
        let length = |matrix: &Matrix, j: usize| {
            matrix.col_as_slice(j).iter().map(Complex::norm_sqr).sum::<f64>().sqrt()
        };
        let mut values: Vec<_> = values
            .into_iter()
            .enumerate()
            .map(|(j, value)| (value, length(&misses, j) / length(&vectors, j), j))
            .collect();
        values.sort_by(|a, b| b.0.norm_sqr().total_cmp(&a.0.norm_sqr()));
        Ok(Ritz { values, vectors })
    }

    /// The vectors are the operator's images of Ritz's, which are better and cost nothing more.
    fn pairs(&self, Ritz { values, vectors }: &Ritz) -> Pairs {
        let chosen =
            Matrix::from_fn(vectors.nrows(), values.len(), |i, j| vectors[(i, values[j].2)] / values[j].0);
        let images = matrix::product(self.projected.as_ref(), chosen.as_ref());
        (values.iter().map(|value| value.0).collect(), matrix::product(self.basis.as_ref(), images.as_ref()))
    }
}

fn search(
    context: &Context,
    operator: &Operator,
    floor: f64,
    expected: usize,
    width: usize,
) -> Result<Pairs> {
    let mut seed = 1;
    let random = Matrix::from_fn(operator.size, width.min(operator.size), |_, _| {
        Complex::new(noise(&mut seed), noise(&mut seed))
    });
    let (mut space, mut next) =
        (Space::new(operator, operator.image(random.as_ref())?.as_ref()), 2 * expected + 6 * width);
    loop {
        while space.dimension() < next && !space.is_whole() {
            space.extend(context)?;
        }
        let mut ritz = space.ritz()?;
        let count = ritz.values.partition_point(|value| complex::abs(value.0) > floor);
        if operator.has_settled(&ritz) {
            ritz.values.truncate(count);
            return Ok(space.pairs(&ritz));
        } else if next >= MAX_DIMENSION {
            return Err(Error::too_large("has more eigenvalues in one place than can be told apart"));
        }
        next = (next + (2 * width).max(next / 4)).max(2 * count + 6 * width).min(MAX_DIMENSION);
    }
}

/// What is expected of the eigenvalues.
pub struct Crowd<'a> {
    /// Guesses at their number, and at the greatest multiplicity.
    pub count: usize,
    pub multiplicity: usize,
    /// Whether the second may be a copy of the first, if the first is of any interest.
    pub is_copy: &'a dyn Fn(Complex, Complex) -> bool,
}

/// Once all have settled, the Ritz values larger than `floor`, each as often as it occurs.
pub fn above(context: &Context, operator: &Operator, floor: f64, crowd: Crowd) -> Result<Pairs> {
    let mut width = crowd.multiplicity + 1;
    loop {
        let (values, vectors) = search(context, operator, floor, crowd.count, width)?;
        // A block holds no more copies of an eigenvalue than it has vectors.
        let copies = |value: &Complex| values.iter().filter(|other| (crowd.is_copy)(*value, **other)).count();
        if width >= operator.size || values.iter().all(|value| copies(value) < width) {
            return Ok((values, vectors));
        }
        width *= 2;
    }
}

/// The eigenpairs that some guesses at vectors belong to, unless they are too poor.
pub fn corrected(context: &Context, operator: &Operator, guesses: MatrixRef) -> Result<Option<Pairs>> {
    let mut space = Space::new(operator, guesses);
    space.extend(context)?;
    for _ in 1..MAX_CORRECTIONS {
        space.extend(context)?;
        let mut ritz = space.ritz()?;
        // They are the ones that lie most in the span of the guesses.
        let share = |j: usize| {
            let squares = ritz.vectors.col_as_slice(j).iter().map(Complex::norm_sqr);
            squares.clone().take(space.width).sum::<f64>() / squares.sum::<f64>()
        };
        let floor = 1e-3 * complex::abs(ritz.values[space.width - 1].0);
        ritz.values.retain(|value| complex::abs(value.0) > floor);
        let merit =
            |value: &(Complex, f64, usize)| share(value.2) / (value.1 / complex::abs(value.0)).max(1e-3);
        ritz.values.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
        ritz.values.truncate(space.width);
        if !space.is_whole() && operator.has_settled(&ritz) {
            return Ok(Some(space.pairs(&ritz)));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An upper bidiagonal matrix with `1/n` on its diagonal, whose first `copies` entries are equal and uncoupled.
    fn with_operator<T>(size: usize, copies: usize, task: impl Fn(&Operator) -> T) -> T {
        let apply = |block: &[Complex], width: usize| {
            let entry = |n: usize| {
                let (row, next) = (n / width, block.get(n + width).copied().unwrap_or_default());
                (block[n] + if row < copies { Complex::ZERO } else { 0.05 * next })
                    / (row + 2).saturating_sub(copies).max(1) as f64
            };
            Ok((0..block.len()).map(entry).collect())
        };
        task(&Operator {
            size,
            apply: &apply,
            is_settled: &|value, residual| residual < 1e-12 || complex::abs(value) + residual < 0.19,
        })
    }

    #[test]
    fn finds_every_copy_of_every_large_eigenvalue() {
        for (size, copies) in [(1, 1), (9, 2), (400, 1), (400, 4), (400, 11)] {
            let (values, _) = with_operator(size, copies, |operator| {
                let crowd = Crowd { count: 1, multiplicity: 3, is_copy: &|a, b| complex::abs(a - b) < 1e-6 };
                above(&Context::detached(), operator, 0.19, crowd).unwrap()
            });
            let exact: Vec<f64> =
                std::iter::repeat_n(1.0, copies).chain([2.0, 3.0, 4.0, 5.0]).take(size).collect();
            assert_eq!(values.len(), exact.len());
            assert!(values.iter().zip(exact).all(|(value, n)| complex::abs(value * n - 1.0) < 1e-10));
        }
    }

    #[test]
    fn corrects_guesses_at_eigenvalues_that_are_not_the_largest() {
        let guesses =
            Matrix::from_fn(
                400,
                2,
                |i, j| if i == 1 + j { Complex::ONE } else { (1e-6 / (1 + i) as f64).into() },
            );
        let found = with_operator(400, 1, |operator| {
            corrected(
                &Context::detached(),
                &Operator { is_settled: &|_, residual| residual < 3e-8, ..*operator },
                guesses.as_ref(),
            )
        });
        let mut values: Vec<f64> = found.unwrap().unwrap().0.iter().map(|value| 1.0 / value.re).collect();
        values.sort_by(f64::total_cmp);
        assert!((values[0] - 2.0).abs() < 1e-6 && (values[1] - 3.0).abs() < 1e-6);
    }
}
