//! One valley at one potential: `E S - H` in the basis of each slice, stored by its envelope, between two outlets.
//!
//! A density is kept in the same basis. A slice of real space has one number for each unknown, and a slice of mode space
//! the lower triangle of its density matrix.

use std::ops::Range;

use exterior::outlet::Outlet;
use job::{Context, Result};
use linalg::real::Real;
use linalg::symmetric::Shape;
use linalg::{add_scaled, dot};

use crate::breakdown;
use crate::pencil::{Entry, Pencil};
use crate::subbands::Subbands;
use crate::waves::BYTES;
use crate::wide::Wide;

pub struct System<'a> {
    pub context: Context<'a>,
    pub pencil: &'a Pencil,
    pub wide: Option<&'a Wide>,
    /// By slice; empty for real space.
    bases: Vec<Real>,
    /// Where the unknowns of each slice start, and where the last ones end.
    starts: Vec<usize>,
    pub shape: Shape,
    pub energy: Vec<f64>,
    pub overlap: Vec<f64>,
    pub outlets: [Outlet; 2],
    /// No state lies below it.
    pub bottom: f64,
    /// The highest that the lowest subband rises.
    pub summit: f64,
}

impl<'a> System<'a> {
    /// `modes` is at most what the subbands have, and 0 for real space.
    pub fn new(context: &Context<'a>, pencil: &'a Pencil, subbands: &Subbands, modes: usize) -> Result<Self> {
        let slices = subbands.vectors.iter().zip(&pencil.slices).filter(|_| modes > 0);
        let bases: Vec<Real> =
            slices.map(|(vectors, slice)| vectors.subcols(0, slice.modes(modes)).to_owned()).collect();
        let (mut starts, mut firsts) = (vec![0], Vec::new());
        for (index, slice) in pencil.slices.iter().enumerate() {
            let (start, size) = (starts[index], bases.get(index).map_or(slice.rows.len(), Real::ncols));
            starts.push(start + size);
            // An outlet fills the block of its slice.
            let full = index == 0 || index + 1 == pencil.slices.len();
            firsts.extend((start..start + size).map(|row| if full { start } else { row }));
            for (other, entries) in &slice.blocks {
                let mut reach = |row: usize, column: usize| {
                    firsts[start + row] = firsts[start + row].min(starts[*other] + column)
                };
                match bases.is_empty() {
                    true => entries.iter().for_each(|entry| reach(entry.places[0], entry.places[1])),
                    false => (0..size).for_each(|row| reach(row, 0)),
                }
            }
        }
        let shape = Shape::new(firsts);
        let choose = || {
            pencil
                .wide
                .get_or_init(|| Wide::new(&context.parallel_if(false), pencil, &starts, &shape))
                .as_ref()
        };
        let wide = if bases.is_empty() { choose() } else { None };
        let factors = wide.map_or((shape.entries() * BYTES) as f64, Wide::memory);
        context.reserve(16.0 * shape.entries() as f64 + factors * context.threads as f64)?;
        let last = pencil.slices.len() - 1;
        let [left, right] = [0, 1].map(|side| {
            pencil.edges[side]
                .outlet(&subbands.potential[side * last], bases.get(side * last))
                .ok_or_else(breakdown)
        });
        let outlets = [left?, right?];
        let edges = outlets.each_ref().map(|outlet| outlet.thresholds[0]);
        let mut system = Self {
            context: *context,
            pencil,
            wide,
            bases,
            starts,
            energy: vec![0.0; shape.entries()],
            overlap: vec![0.0; shape.entries()],
            shape,
            outlets,
            bottom: subbands.lowest(0..last + 1)[0].min(edges[0]).min(edges[1]),
            summit: subbands.lowest(pencil.body.clone())[1].max(edges[0]).max(edges[1]),
        };
        system.fill(&subbands.potential);
        Ok(system)
    }

    fn fill(&mut self, potential: &[Vec<f64>]) {
        let mut images = Vec::new();
        for (i, slice) in self.pencil.slices.iter().enumerate() {
            for (j, entries) in &slice.blocks {
                let values = |entry: &Entry| {
                    [entry.along + entry.energy([&potential[i], &potential[*j]]), entry.overlap]
                };
                let mut put = |row: usize, column: usize, values: [f64; 2]| {
                    let (row, column) = (self.starts[i] + row, self.starts[*j] + column);
                    if column <= row {
                        let place = self.shape.place(row, column);
                        [self.energy[place], self.overlap[place]] = values;
                    }
                };
                if self.bases.is_empty() {
                    entries.iter().for_each(|entry| put(entry.places[0], entry.places[1], values(entry)));
                    continue;
                }
                let (left, right, size) = (&self.bases[i], &self.bases[*j], slice.rows.len());
                images.clear();
                images.resize(2 * size * right.ncols(), 0.0);
                for entry in entries {
                    let ([a, b], [energy, overlap]) = (entry.places, values(entry));
                    for (mode, image) in images.chunks_exact_mut(2 * size).enumerate() {
                        image[a] += energy * right[(b, mode)];
                        image[size + a] += overlap * right[(b, mode)];
                    }
                }
                for (column, image) in images.chunks_exact(2 * size).enumerate() {
                    for row in 0..left.ncols() {
                        put(
                            row,
                            column,
                            [&image[..size], &image[size..]].map(|image| dot(left.col_as_slice(row), image)),
                        );
                    }
                }
            }
        }
    }

    /// The multiplications for one energy on the real axis.
    pub fn work(&self) -> f64 {
        self.wide.map_or_else(|| self.shape.work(), Wide::work)
    }

    #[inline(always)]
    pub fn unknowns(&self, slice: usize) -> Range<usize> {
        self.starts[slice]..self.starts[slice + 1]
    }

    /// The unknowns that an outlet touches.
    pub fn end(&self, side: usize) -> Range<usize> {
        self.unknowns(side * (self.pencil.slices.len() - 1))
    }

    /// The unknowns with which `row` of a slice is paired in a density.
    #[inline(always)]
    pub fn partners(&self, slice: usize, row: usize) -> Range<usize> {
        (if self.bases.is_empty() { row } else { self.starts[slice] })..row + 1
    }

    /// Adds a density to one at the nodes, which has `height` of them in each slice of the grid.
    pub fn spread(&self, density: &[f64], nodal: &mut [f64], height: usize) {
        let mut values = density.iter();
        for (slice, target) in self.pencil.body.clone().zip(nodal.chunks_exact_mut(height)) {
            let rows = &self.pencil.slices[slice].rows;
            let Some(basis) = self.bases.get(slice) else {
                rows.iter().zip(&mut values).for_each(|(row, value)| target[*row] += value);
                continue;
            };
            for mode in 0..basis.ncols() {
                let mut sum = vec![0.0; rows.len()];
                for (other, value) in (0..=mode).zip(&mut values) {
                    add_scaled(
                        &mut sum,
                        if other == mode { *value } else { 2.0 * value },
                        basis.col_as_slice(other),
                    );
                }
                rows.iter()
                    .zip(sum.iter().zip(basis.col_as_slice(mode)))
                    .for_each(|(row, (sum, own))| target[*row] += sum * own);
            }
        }
    }

    /// The ends of a range of energies, with the thresholds and the `others` that lie between.
    pub fn cuts(&self, from: f64, top: f64, others: &[f64]) -> Vec<f64> {
        let inner = self.outlets.iter().flat_map(|outlet| &outlet.thresholds).chain(others);
        let mut cuts: Vec<f64> =
            inner.copied().filter(|cut| *cut > from && *cut < top).chain([from, top.max(from)]).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|later, earlier| *later - *earlier < 1e-11 * earlier.abs().max(1e-3));
        cuts
    }
}
