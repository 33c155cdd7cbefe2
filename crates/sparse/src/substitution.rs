//! Solves with the factors. Vectors are held by unknown, with the `count` right sides of each together.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_unit_lower_triangular_in_place, solve_unit_upper_triangular_in_place,
    solve_upper_triangular_in_place,
};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, Par};
use linalg::max_norm;

use crate::{Factors, Number, Symmetry};

const MAX_REFINEMENTS: usize = 5;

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
    /// Applies `(L D)⁻¹`. The remainder's rows are then the right side of its own system.
    pub fn forward(&self, values: &mut [T], count: usize) {
        let (mut local, hermitian) = (Vec::new(), self.analysis.pattern.symmetry == Symmetry::Hermitian);
        for (panel, border) in &self.panels {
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

    /// Completes `solution`, given on the remainder's columns, from the result of `forward`, or from zero.
    pub fn backward(&self, forward: Option<&[T]>, solution: &mut [T], count: usize) {
        let (mut local, mut known) = (Vec::new(), Vec::new());
        for (panel, border) in self.panels.iter().rev() {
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

    /// `A⁻¹ B`, when no unknown is kept.
    pub fn solve(&self, right_sides: &[T], count: usize) -> Vec<T> {
        let (mut values, mut solution) = (right_sides.to_vec(), T::zeros(right_sides.len()));
        self.forward(&mut values, count);
        self.backward(Some(&values), &mut solution, count);
        solution
    }

    /// `A⁻¹ B` by iterative refinement, with its backward error `‖B - A X‖ / (max|A| ‖X‖ + ‖B‖)`.
    /// `values` are those of `A`.
    pub fn solve_refined(&self, values: &[T], right_sides: &[T], count: usize) -> (Vec<T>, f64) {
        let norm = |values: &[T]| max_norm(values.iter().map(|value| value.size()));
        let (mut solution, mut error, scale) = (self.solve(right_sides, count), f64::INFINITY, norm(values));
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
                .zip(self.solve(&residual, count))
                .for_each(|(value, change)| *value += change);
        }
        (solution, error)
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
