//! Factors of the sparse system. Without loss, all is real but the few unknowns of a modal exterior. Those are kept
//! to the end, so that the rest costs a quarter of the work and half of the memory.

use job::{Context, Result};
use linalg::Complex;
use linalg::matrix::{self, Matrix, MatrixRef};
use sparse::{Analysis, Clique, Factors, Number, Options, Symmetry};

use super::block::{gather, scatter};

pub trait Skeleton: Send + Sync {
    fn solve(&self, context: &Context, loads: &[Complex], count: usize) -> Result<Vec<Complex>>;
}

struct Factored<'a, T> {
    factors: Factors<'a, T>,
    /// Of the remainder.
    inverse: Matrix,
}

impl<T: Number> Skeleton for Factored<'_, T> {
    fn solve(&self, context: &Context, loads: &[Complex], count: usize) -> Result<Vec<Complex>> {
        let remainder = |values: &[T], solution: &mut [T]| {
            let (mut known, rows) = (Vec::new(), &self.factors.remainder.rows);
            gather(&mut known, rows, bytemuck::cast_slice(values), count);
            let found = matrix::product(
                MatrixRef::from_column_major_slice(&known, count, rows.len()),
                self.inverse.transpose(),
            );
            for (j, column) in self.factors.remainder.columns.iter().enumerate() {
                scatter(found.col_as_slice(j), &[*column], bytemuck::cast_slice_mut(solution), count);
            }
        };
        let sides = count * size_of::<Complex>() / size_of::<T>();
        Ok(bytemuck::cast_slice(&self.factors.solve_around(
            context,
            bytemuck::cast_slice(loads),
            sides,
            &remainder,
        )?)
        .to_vec())
    }
}

/// `imaginary` are the entries that `T` drops.
fn factor_as<'a, T: Number>(
    context: &Context,
    analysis: &'a Analysis,
    (values, blocks): (&[T], Vec<Vec<T>>),
    imaginary: &[([u32; 2], f64)],
) -> Result<Box<dyn Skeleton + 'a>> {
    let factors = analysis.factor_blocks(context, values, blocks, Options::default())?;
    let (mut rest, remainder) = (factors.remainder.matrix.clone(), &factors.remainder);
    let place = |unknown: u32| {
        remainder.delayed + remainder.rows[remainder.delayed..].partition_point(|other| *other < unknown)
    };
    for ([row, column], part) in imaginary {
        let [i, j] = [*row, *column].map(place);
        rest[(i, j)].im += part;
        if i != j && analysis.pattern.symmetry == Symmetry::Symmetric {
            rest[(j, i)].im += part;
        }
    }
    Ok(Box::new(Factored { inverse: matrix::inverse(rest.as_ref()), factors }))
}

/// `kept` are those of the analysis, rising.
pub fn factor<'a>(
    context: &Context,
    analysis: &'a Analysis,
    kept: &[u32],
    values: Vec<Complex>,
    blocks: Vec<Vec<Complex>>,
) -> Result<Box<dyn Skeleton + 'a>> {
    let symmetry = analysis.pattern.symmetry;
    let complex = analysis.cliques.iter().zip(&blocks).filter(|(_, block)| block.iter().any(|z| z.im != 0.0));
    let dense = complex.flat_map(|(Clique { unknowns, .. }, block)| {
        let column = move |j: usize| unknowns[symmetry.top(j)..].iter().map(move |row| [*row, unknowns[j]]);
        (0..unknowns.len()).flat_map(column).zip(block)
    });
    let entries = analysis.pattern.places.iter().copied().zip(&values).chain(dense);
    let imaginary: Option<Vec<([u32; 2], f64)>> = entries
        .filter(|(_, value)| value.im != 0.0)
        .map(|(place, value)| {
            place.iter().all(|n| kept.binary_search(n).is_ok()).then_some((place, value.im))
        })
        .collect();
    let Some(imaginary) = imaginary else { return factor_as(context, analysis, (&values, blocks), &[]) };
    let real = |values: Vec<Complex>| values.iter().map(|value| value.re).collect::<Vec<f64>>();
    factor_as(context, analysis, (&real(values), blocks.into_iter().map(real).collect()), &imaginary)
}
