//! A real function of position and time, from its slices through a few points `(xᵣ, tᵣ)`.
//!
//! With `g(x, t) = f(x, t) - f(x, 0)`, the cross approximation is `g(x, t) = Σ g(x, tᵣ) (P⁻¹)ᵣₛ g(xₛ, t)`,
//! where `Pₛᵣ = g(xₛ, tᵣ)`. Elimination on `P` turns it into a sum of products.

use job::Array;
use serde::Deserialize;
use ts_rs::TS;

use crate::formula::{self, Formula};
use crate::piecewise::{Piecewise, Point};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct Cross {
    /// `f(x, tᵣ)`.
    pub across: Piecewise,
    /// `f(xᵣ, t)`.
    pub along: Piecewise,
    /// Whether each of the two is free of the jump of a moving edge, which no mesh should close in on.
    pub typical: [bool; 2],
}

/// Beyond its ends in position, the function continues with its end values.
#[derive(Clone, Debug, Deserialize, TS)]
pub struct Surface {
    /// `f(x, 0)`.
    pub start: Piecewise,
    pub crosses: Vec<Cross>,
    /// `P`, by rows, in an order that needs no pivoting.
    pub pivots: Array,
    /// For a function that no few products describe, such as a moving edge. The crosses then only show its scales.
    pub formula: Option<Vec<formula::Step>>,
}

/// A surface at fixed positions.
pub struct Sampled<'a> {
    surface: &'a Surface,
    formula: Option<Formula<'a>>,
    start: Vec<f64>,
    /// The factors in position, and the multipliers that make those in time.
    shapes: Vec<Vec<f64>>,
    multipliers: Vec<f64>,
    origins: Vec<f64>,
}

impl Surface {
    pub fn varies(&self) -> bool {
        !self.crosses.is_empty()
    }

    /// The slices along position (axis 0) or time (axis 1) that show what a mesh must resolve.
    pub fn typical_slices(&self, axis: usize) -> impl Iterator<Item = &Piecewise> {
        let crosses = self.crosses.iter().filter(move |cross| cross.typical[axis]);
        let start = Some(&self.start).filter(|_| axis == 0 && self.formula.is_none());
        crosses.map(move |cross| if axis == 0 { &cross.across } else { &cross.along }).chain(start)
    }

    pub fn sample(&self, points: &[Point]) -> Sampled<'_> {
        let on = |slice: &Piecewise| points.iter().map(|point| slice.at_point(*point)).collect::<Vec<f64>>();
        let (start, span) = (on(&self.start), self.start.span());
        let rank = if self.formula.is_some() { 0 } else { self.crosses.len() };
        let mut shapes: Vec<Vec<f64>> = self.crosses[..rank].iter().map(|cross| on(&cross.across)).collect();
        shapes.iter_mut().for_each(|shape| linalg::add_scaled(shape, -1.0, &start));

        let mut multipliers = self.pivots.to_vec();
        for r in 0..rank {
            let (done, later) = shapes.split_at_mut(r + 1);
            let (pivot_row, rows) = multipliers[r * rank..].split_at_mut(rank);
            done[r].iter_mut().for_each(|value| *value /= pivot_row[r]);
            for (offset, (shape, row)) in later.iter_mut().zip(rows.chunks_exact_mut(rank)).enumerate() {
                linalg::add_scaled(shape, -pivot_row[r + 1 + offset], &done[r]);
                let factor = row[r] / pivot_row[r];
                linalg::add_scaled(&mut row[r + 1..], -factor, &pivot_row[r + 1..]);
                row[r] = factor;
            }
        }
        let origins = self.crosses[..rank].iter().map(|cross| cross.along.at(0.0)).collect();
        Sampled {
            surface: self,
            formula: self.formula.as_ref().map(|steps| Formula::new(steps, points, span)),
            start,
            shapes,
            multipliers,
            origins,
        }
    }
}

impl Sampled<'_> {
    /// Writes the values at a time.
    pub fn fill(&self, time: Point, values: &mut [f64]) {
        if let Some(formula) = &self.formula {
            return formula.fill(time.side, values);
        }
        values.copy_from_slice(&self.start);
        let mut amplitudes = Vec::with_capacity(self.shapes.len());
        for (r, (shape, cross)) in self.shapes.iter().zip(&self.surface.crosses).enumerate() {
            let earlier = linalg::dot(&self.multipliers[r * self.shapes.len()..][..r], &amplitudes);
            amplitudes.push(cross.along.at_point(time) - self.origins[r] - earlier);
            linalg::add_scaled(values, amplitudes[r], shape);
        }
    }
}
