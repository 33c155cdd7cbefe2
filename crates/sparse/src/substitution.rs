//! Solves with the factors. Vectors are held by unknown, with the `count` right sides of each together.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_unit_lower_triangular_in_place, solve_unit_upper_triangular_in_place,
    solve_upper_triangular_in_place,
};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, Par};
use job::{Context, Result};
use linalg::max_norm;

use crate::{Factors, Number, Symmetry};

const MAX_REFINEMENTS: usize = 5;
/// Multiplications of the factorisation from which a solve is shared between threads, and among how many.
const PARALLEL: f64 = 2e7;
const MAX_BRANCHES: usize = 8;

fn gather<'a, T: Copy>(
    local: &mut Vec<T>,
    values: &[T],
    count: usize,
    unknowns: impl Iterator<Item = &'a u32>,
) {
    local.clear();
    match count {
        1 => local.extend(unknowns.map(|unknown| values[*unknown as usize])),
        _ => unknowns
            .for_each(|unknown| local.extend_from_slice(&values[*unknown as usize * count..][..count])),
    }
}

fn scatter<'a, T: Copy>(
    local: &[T],
    values: &mut [T],
    count: usize,
    unknowns: impl Iterator<Item = &'a u32>,
) {
    match count {
        1 => unknowns.zip(local).for_each(|(unknown, value)| values[*unknown as usize] = *value),
        _ => unknowns
            .zip(local.chunks(count))
            .for_each(|(unknown, row)| values[*unknown as usize * count..][..count].copy_from_slice(row)),
    }
}

impl<T: Number> Factors<'_, T> {
    /// Applies `(L D)⁻¹` of some fronts.
    fn forward(&self, fronts: &[usize], values: &mut [T], count: usize) {
        let (mut local, hermitian) = (Vec::new(), self.analysis.pattern.symmetry == Symmetry::Hermitian);
        for (panel, border) in fronts.iter().map(|front| &self.panels[*front]) {
            gather(&mut local, values, count, panel.rows.iter().chain(*border));
            let (mut top, bottom) = MatMut::from_row_major_slice_mut(&mut local, panel.size, count)
                .split_at_row_mut(panel.pivots);
            let (triangle, below) = panel.view(&panel.lower).split_at_row(panel.pivots);
            solve_unit_lower_triangular_in_place(triangle, top.rb_mut(), Par::Seq);
            matmul(bottom, Accum::Add, below, top.rb(), T::from(-1.0), Par::Seq);
            for side in 0..count {
                let mut carried = T::default();
                for (k, [diagonal, under]) in panel.inverses.iter().enumerate() {
                    let (own, next) = (
                        local[k * count + side],
                        local.get((k + 1) * count + side).copied().unwrap_or_default(),
                    );
                    local[k * count + side] =
                        carried + *diagonal * own + if hermitian { under.conjugate() } else { *under } * next;
                    carried = *under * own;
                }
            }
            scatter(&local, values, count, panel.rows.iter().chain(*border));
        }
    }

    /// Finds the unknowns of some fronts, from the result of `forward` or from zero.
    fn backward(&self, fronts: &[usize], forward: Option<&[T]>, solution: &mut [T], count: usize) {
        let (mut local, mut known) = (Vec::new(), Vec::new());
        for (panel, border) in fronts.iter().rev().map(|front| &self.panels[*front]) {
            let (pivots, minus) = (panel.pivots, T::from(-1.0));
            match forward {
                Some(values) => gather(&mut local, values, count, panel.rows[..pivots].iter()),
                None => local = T::zeros(pivots * count),
            }
            gather(&mut known, solution, count, panel.columns[pivots..].iter().chain(*border));
            let mut top = MatMut::from_row_major_slice_mut(&mut local, pivots, count);
            let bottom = MatMut::from_row_major_slice_mut(&mut known, panel.size - pivots, count);
            let symmetry = self.analysis.pattern.symmetry;
            let (triangle, below) = panel
                .view(if symmetry == Symmetry::General { &panel.upper } else { &panel.lower })
                .split_at_row(pivots);
            if symmetry == Symmetry::Hermitian {
                matmul(top.rb_mut(), Accum::Add, below.adjoint(), bottom.rb(), minus, Par::Seq);
            } else {
                matmul(top.rb_mut(), Accum::Add, below.transpose(), bottom.rb(), minus, Par::Seq);
            }
            match symmetry {
                Symmetry::General => solve_upper_triangular_in_place(triangle.transpose(), top, Par::Seq),
                Symmetry::Symmetric => {
                    solve_unit_upper_triangular_in_place(triangle.transpose(), top, Par::Seq)
                }
                Symmetry::Hermitian => {
                    solve_unit_upper_triangular_in_place(triangle.adjoint(), top, Par::Seq)
                }
            }
            scatter(&local, solution, count, panel.columns[..pivots].iter());
        }
    }

    /// Completes a solution without a right side from its values on the remainder's columns.
    pub fn expand(&self, solution: &mut [T], count: usize) {
        self.backward(&(0..self.panels.len()).collect::<Vec<usize>>(), None, solution, count);
    }

    /// `A⁻¹ B`, when no unknown is kept.
    pub fn solve(&self, context: &Context, right_sides: &[T], count: usize) -> Result<Vec<T>> {
        self.solve_around(context, right_sides, count, &|_, _| {})
    }

    /// `A⁻¹ B`, where `remainder` reads the right sides at the remainder's rows, and writes the solution at its columns.
    /// Large subtrees each work on a copy, and their changes are added up.
    pub fn solve_around(
        &self,
        context: &Context,
        right_sides: &[T],
        count: usize,
        remainder: &dyn Fn(&[T], &mut [T]),
    ) -> Result<Vec<T>> {
        let shared = context.threads > 1 && self.analysis.work() > PARALLEL;
        let branches =
            if shared { self.analysis.branches(context.threads.min(MAX_BRANCHES)) } else { Vec::new() };
        let trunk: Vec<usize> = (0..self.panels.len())
            .filter(|front| !branches.iter().any(|branch| branch.contains(front)))
            .collect();
        let apart = |values: &mut [T], sweep: &(dyn Fn(&[usize], &mut [T]) + Sync)| -> Result<()> {
            let copies = context.map_items(branches.clone(), |branch| {
                let mut copy = values.to_vec();
                sweep(&branch.collect::<Vec<usize>>(), &mut copy);
                Ok(copy)
            })?;
            for (i, value) in values.iter_mut().enumerate().filter(|_| shared) {
                let start = *value;
                let changed = copies.iter().map(|copy| copy[i]).filter(|own| *own != start);
                *value = changed.reduce(|sum, own| sum + (own - start)).unwrap_or(start);
            }
            Ok(())
        };
        let (mut values, mut solution) = (right_sides.to_vec(), T::zeros(right_sides.len()));
        apart(&mut values, &|fronts, values| self.forward(fronts, values, count))?;
        self.forward(&trunk, &mut values, count);
        remainder(&values, &mut solution);
        self.backward(&trunk, Some(&values), &mut solution, count);
        apart(&mut solution, &|fronts, solution| self.backward(fronts, Some(&values), solution, count))?;
        Ok(solution)
    }

    /// `A⁻¹ B` by iterative refinement, with its backward error `‖B - A X‖ / (max|A| ‖X‖ + ‖B‖)`.
    /// `values` are those of `A`.
    pub fn solve_refined(
        &self,
        context: &Context,
        values: &[T],
        right_sides: &[T],
        count: usize,
    ) -> Result<(Vec<T>, f64)> {
        let norm = |values: &[T]| max_norm(values.iter().map(|value| value.size()));
        let (mut solution, mut error, scale) =
            (self.solve(context, right_sides, count)?, f64::INFINITY, norm(values));
        for round in 0..=MAX_REFINEMENTS {
            let mut residual = self.analysis.pattern.multiply(values, &solution, count);
            residual.iter_mut().zip(right_sides).for_each(|(residual, given)| *residual = *given - *residual);
            let before = std::mem::replace(
                &mut error,
                norm(&residual) / (scale * norm(&solution) + norm(right_sides)).max(f64::MIN_POSITIVE),
            );
            if round == MAX_REFINEMENTS || error <= 1e-14 || error > 0.5 * before {
                break;
            }
            solution
                .iter_mut()
                .zip(self.solve(context, &residual, count)?)
                .for_each(|(value, change)| *value += change);
        }
        Ok((solution, error))
    }
}

impl crate::Pattern {
    /// `A X`.
    pub fn multiply<T: Number>(&self, values: &[T], vectors: &[T], count: usize) -> Vec<T> {
        let mut product = T::zeros(vectors.len());
        let mut add = |to: u32, from: u32, value: T| {
            let source = &vectors[from as usize * count..][..count];
            product[to as usize * count..].iter_mut().zip(source).for_each(|(sum, x)| *sum += value * *x);
        };
        for (&[row, column], &value) in self.places.iter().zip(values) {
            add(row, column, value);
            match self.symmetry {
                Symmetry::Symmetric if row != column => add(column, row, value),
                Symmetry::Hermitian if row != column => add(column, row, value.conjugate()),
                _ => {}
            }
        }
        product
    }
}
