//! A Hermitian periodic lead, split into the sectors that its symmetries keep apart.
//!
//! The eigenvectors of a generic combination of the cell `h` and the hopping `t` each lie within one sector. In a
//! plain strip every transverse mode is a sector of its own, whose waves are known in closed form.

use std::f64::consts::PI;

use linalg::complex::{self, Complex, I};
use linalg::matrix::{self, Matrix, MatrixRef};
use linalg::{extent, hermitian};

use crate::modes::Hop;

/// Relative to the largest entry, what counts as rounding.
const NEGLIGIBLE: f64 = 2e-13;
const BAND_SAMPLES: usize = 48;

pub struct Sector {
    /// Its orthonormal states within a cell.
    pub basis: Matrix,
    pub cell: Matrix,
    /// `t = A Bᴴ` and `tᴴ = B Aᴴ`.
    pub forward: Hop,
    pub back: Hop,
    pub hopping: Matrix,
}

impl Sector {
    pub fn rank(&self) -> usize {
        self.forward.into.ncols()
    }

    pub fn bands(&self, wavenumber: f64) -> Vec<f64> {
        let (size, turn) = (self.cell.nrows(), complex::phase(wavenumber));
        let entry = |i, j| {
            self.cell[(i, j)] + self.hopping[(i, j)] * turn.conj() + self.hopping[(j, i)].conj() * turn
        };
        hermitian::eigenvalues(Matrix::from_fn(size, size, entry).as_ref())
    }

    /// The value of a band's extremum between two wavenumbers, by golden sections; `sign` is 1 for a maximum.
    fn extremum(&self, band: usize, sign: f64, [mut outer, mut other]: [f64; 2]) -> f64 {
        let (height, ratio) = (|k: f64| sign * self.bands(k)[band], 0.5 * (3.0 - 5_f64.sqrt()));
        let mut inner = outer + ratio * (other - outer);
        let mut best = height(inner);
        for _ in 0..36 {
            let trial = inner + ratio * (other - inner);
            match height(trial) {
                found if found > best => (outer, inner, best) = (inner, trial, found),
                _ => (outer, other) = (trial, outer),
            }
        }
        sign * best
    }

    /// The energies in a window at which a band turns.
    fn band_edges(&self, [low, high]: [f64; 2]) -> Vec<f64> {
        if self.cell.nrows() == 1 {
            return [-2.0, 2.0]
                .map(|factor| self.cell[(0, 0)].re + factor * complex::abs(self.hopping[(0, 0)]))
                .to_vec();
        }
        let stride = 2.0 * PI / BAND_SAMPLES as f64;
        let samples: Vec<Vec<f64>> = (0..BAND_SAMPLES).map(|j| self.bands(stride * j as f64)).collect();
        let mut edges = Vec::new();
        for band in 0..self.cell.nrows() {
            let [bottom, top] = extent(samples.iter().map(|levels| levels[band]));
            if top - bottom < 1e-12 * matrix::largest(self.hopping.as_ref()) {
                edges.push(top);
                continue;
            }
            for j in 0..BAND_SAMPLES {
                let [before, here, after] =
                    [BAND_SAMPLES - 1, 0, 1].map(|offset| samples[(j + offset) % BAND_SAMPLES][band]);
                let margin = (here - before).abs() + (here - after).abs();
                if (here - before) * (after - here) <= 0.0 && here + margin >= low && here - margin <= high {
                    let sign = if 2.0 * here > before + after { 1.0 } else { -1.0 };
                    edges.push(
                        sign * (sign * here).max(
                            sign * self.extremum(
                                band,
                                sign,
                                [-1.0, 1.0].map(|side| stride * (j as f64 + side)),
                            ),
                        ),
                    );
                }
            }
        }
        edges
    }
}

pub struct PeriodicLead {
    /// Those that carry waves, by rising mean energy.
    pub sectors: Vec<Sector>,
    /// The levels of states that never leave their cell.
    confined: Vec<f64>,
}

/// The groups of indices that `linked` joins, directly or not.
fn connected(size: usize, linked: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let (mut left, mut groups): (Vec<usize>, _) = ((0..size).rev().collect(), Vec::new());
    while let Some(first) = left.pop() {
        let (mut group, mut next) = (vec![first], 0);
        while let Some(&member) = group.get(next) {
            group.extend(left.extract_if(.., |other| linked(member, *other)));
            next += 1;
        }
        groups.push(group);
    }
    groups
}

impl PeriodicLead {
    /// `hopping` is `⟨cell n+1|H|cell n⟩`.
    pub fn new(cell: MatrixRef, hopping: MatrixRef) -> Option<Self> {
        let (size, scale) =
            (cell.nrows(), matrix::largest(cell).max(matrix::largest(hopping)).max(f64::MIN_POSITIVE));
        let real = matrix::real_part(cell).and(matrix::real_part(hopping)).is_some();
        let (mixed, twist) =
            (matrix::inner(hopping, hopping), if real { Complex::ONE } else { 1.0 + 0.57 * I });
        let generic = Matrix::from_fn(size, size, |i, j| {
            cell[(i, j)] + hopping[(i, j)] * twist * 0.73 + mixed[(i, j)] * (0.31 / scale)
        });
        let mut vectors = hermitian::eigen(matrix::hermitian_part(generic.as_ref()).as_ref())?.1;
        // A sign that does not hang on rounding.
        for j in 0..size {
            let lead = vectors
                .col_as_slice(j)
                .iter()
                .copied()
                .find(|entry| entry.norm_sqr() * size as f64 > 1e-6)?;
            vectors
                .col_as_slice_mut(j)
                .iter_mut()
                .for_each(|entry| *entry *= lead.conj() / complex::abs(lead));
        }
        let turned = [cell, hopping]
            .map(|block| matrix::inner(vectors.as_ref(), matrix::product(block, vectors.as_ref()).as_ref()));
        let linked = |i, j| {
            turned
                .iter()
                .any(|block| block[(i, j)].l1_norm().max(block[(j, i)].l1_norm()) > NEGLIGIBLE * scale)
        };

        let (mut sectors, mut confined) = (Vec::new(), Vec::new());
        for group in connected(size, linked) {
            let [cell, hopping] = turned
                .each_ref()
                .map(|block| Matrix::from_fn(group.len(), group.len(), |i, j| block[(group[i], group[j])]));
            let (cell, [a, b]) = (
                matrix::hermitian_part(cell.as_ref()),
                hermitian::low_rank(hopping.as_ref(), NEGLIGIBLE * scale)?,
            );
            if a.ncols() == 0 {
                confined.extend(hermitian::eigenvalues(cell.as_ref()));
                continue;
            }
            let (forward, back) = (
                Hop { from: matrix::adjoint(b.as_ref()), into: a.clone() },
                Hop { from: matrix::adjoint(a.as_ref()), into: b },
            );
            sectors.push(Sector {
                basis: Matrix::from_fn(size, group.len(), |i, j| vectors[(i, group[j])]),
                cell,
                forward,
                back,
                hopping,
            });
        }
        let mean = |sector: &Sector| {
            (0..sector.cell.nrows()).map(|i| sector.cell[(i, i)].re).sum::<f64>() / sector.cell.nrows() as f64
        };
        sectors.sort_by(|a, b| mean(a).total_cmp(&mean(b)));
        Some(Self { sectors, confined })
    }

    /// All energies at a wavenumber per cell, rising.
    pub fn bands(&self, wavenumber: f64) -> Vec<f64> {
        let mut levels: Vec<f64> = self
            .sectors
            .iter()
            .flat_map(|sector| sector.bands(wavenumber))
            .chain(self.confined.iter().copied())
            .collect();
        levels.sort_by(f64::total_cmp);
        levels
    }

    /// The energies in a window at which the number of channels may change.
    pub fn band_edges(&self, window: [f64; 2]) -> Vec<f64> {
        self.sectors
            .iter()
            .flat_map(|sector| sector.band_edges(window))
            .filter(|edge| (window[0]..=window[1]).contains(edge))
            .collect()
    }
}
