//! The bands of an infinite crystal: the eigenvalues of `H(k) = Σ ⟨0|H|R⟩ exp(2πi k·R)`.

use std::f64::consts::TAU;

use job::{Array, Context, Result};
use linalg::{Matrix, complex, hermitian};
use serde::Deserialize;
use ts_rs::TS;

use crate::request::Entries;

#[derive(Debug, Deserialize, TS)]
pub struct Crystal {
    pub size: usize,
    /// One of each Hermitian pair, and the three coordinates of the cell `R` of each.
    pub entries: Entries,
    pub cells: Array,
    /// Three fractional coordinates each.
    pub points: Array,
}

impl Crystal {
    pub fn bands(&self, context: &Context) -> Result<Vec<Array>> {
        context.map(self.points.len() / 3, |index| {
            let mut bloch = Matrix::zeros(self.size, self.size);
            for (([row, column], value), cell) in self.entries.iter().zip(self.cells.chunks(3)) {
                let (i, j, term) = (
                    row as usize,
                    column as usize,
                    value * complex::phase(TAU * linalg::dot(cell, &self.points[3 * index..][..3])),
                );
                bloch[(i, j)] += term;
                if i != j || cell != [0.0; 3] {
                    bloch[(j, i)] += term.conj();
                }
            }
            Ok(Array(hermitian::eigenvalues(bloch.as_ref())))
        })
    }
}
