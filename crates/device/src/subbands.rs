//! The levels of every cross section at a potential, and the basis that mode space takes from them.

use job::{Context, Result};
use linalg::extent;
use linalg::real::Real;

use crate::breakdown;
use crate::pencil::Pencil;

pub struct Subbands {
    /// Each of these is by slice.
    pub potential: Vec<Vec<f64>>,
    pub levels: Vec<Vec<f64>>,
    /// Empty for real space.
    pub vectors: Vec<Real>,
}

impl Subbands {
    /// With the vectors for this many `modes`; none for real space.
    pub fn new(context: &Context, pencil: &Pencil, potential: &[f64], modes: usize) -> Result<Self> {
        let potential = pencil.gather(potential);
        let work = 20 * pencil.slices[0].rows.len().pow(3);
        let found = context.map_chunks(pencil.slices.len(), work, |chunk| {
            let slices = pencil.slices[chunk.clone()].iter().zip(&potential[chunk]);
            let solved = slices.map(|(slice, potential)| {
                slice.metric.eigen(slice.transverse(potential), slice.modes(modes))
            });
            solved.collect::<Option<Vec<_>>>().ok_or_else(breakdown)
        })?;
        let (levels, vectors) = found.into_iter().flatten().unzip();
        Ok(Self { potential, levels, vectors: if modes == 0 { Vec::new() } else { vectors } })
    }

    /// The least and the greatest value of the lowest subband, within some slices.
    pub fn lowest(&self, slices: std::ops::Range<usize>) -> [f64; 2] {
        extent(self.levels[slices].iter().map(|levels| levels[0]))
    }

    /// The most that any slice has below an energy.
    pub fn count_below(&self, energy: f64) -> usize {
        self.levels.iter().map(|levels| levels.partition_point(|level| *level < energy)).max().unwrap_or(0)
    }
}
