//! The sparse system of the unknowns that condensation leaves.

use std::sync::OnceLock;

use job::{Context, Error, Result};
use linalg::complex::{self, Complex};
use linalg::max_norm;
use sparse::{Analysis, Clique, Pattern, Symmetry};

use super::block::{Block, NOWHERE, Operator, Weights, gather, powers, scatter};
use super::condensation::{Condensed, condense};
use super::skeleton::{self, Skeleton};

const ABSENT: u32 = u32::MAX;
const MAX_REFINEMENTS: usize = 3;

/// The interior and the exterior.
pub type Parts<'a> = [&'a Operator; 2];

fn blocks<'a>(parts: Parts<'a>) -> impl Iterator<Item = &'a Block> {
    parts.into_iter().flat_map(|part| &part.blocks)
}

/// What does not depend on the wavenumber.
pub struct Layout {
    pub size: usize,
    fixed: Vec<u32>,
    /// Each unknown's place in the sparse system, if it has one; and the other way round.
    slots: Vec<u32>,
    skeleton: Vec<u32>,
    symmetric: bool,
    /// With the unknowns that it keeps. It is found beside the first condensation.
    analysis: OnceLock<Result<(Analysis, Vec<u32>)>>,
}

fn free_places(block: &Block, slots: &[u32]) -> Vec<usize> {
    (0..block.outer).filter(|place| slots[block.unknowns[*place] as usize] != ABSENT).collect()
}

fn free_entries<'a>(
    parts: Parts<'a>,
    slots: &'a [u32],
    symmetric: bool,
) -> impl Iterator<Item = ([u32; 2], Complex)> {
    let entries = parts.into_iter().flat_map(|part| &part.entries);
    let placed = entries.map(|(place, value)| (place.map(|unknown| slots[unknown as usize]), *value));
    placed.filter(|(place, _)| !place.contains(&ABSENT)).flat_map(move |([i, j], value)| {
        [([i, j], value), ([j, i], value)].into_iter().take(if symmetric { 1 } else { 2 })
    })
}

impl Layout {
    pub fn new(context: &Context, size: usize, parts: Parts, fixed: &[u32], symmetric: bool) -> Result<Self> {
        let entries = |block: &Block| (block.unknowns.len().pow(2) + 2 * block.outer.pow(2)) as f64;
        context.reserve(16.0 * blocks(parts).map(entries).sum::<f64>())?;
        let fixed: Vec<u32> = fixed.iter().copied().chain([NOWHERE]).collect();
        let mut slots = vec![0; size];
        let inner = blocks(parts).flat_map(|block| &block.unknowns[block.outer..]);
        fixed.iter().chain(inner).for_each(|unknown| slots[*unknown as usize] = ABSENT);
        let skeleton: Vec<u32> =
            (0..size as u32).filter(|unknown| slots[*unknown as usize] != ABSENT).collect();
        skeleton.iter().zip(0..).for_each(|(unknown, slot)| slots[*unknown as usize] = slot);
        Ok(Self { size, fixed, slots, skeleton, symmetric, analysis: OnceLock::new() })
    }

    fn analyze(&self, parts: Parts, weights: Weights) -> Result<(Analysis, Vec<u32>)> {
        let clique = |block: &Block| {
            let slots = block.unknowns[..block.outer].iter().map(|unknown| self.slots[*unknown as usize]);
            Clique { unknowns: slots.filter(|slot| *slot != ABSENT).collect(), center: block.center }
        };
        let cliques: Vec<Clique> = blocks(parts).map(clique).collect();
        let places = free_entries(parts, &self.slots, self.symmetric).map(|(place, _)| place).collect();
        let symmetry = if self.symmetric { Symmetry::Symmetric } else { Symmetry::General };
        let mut kept: Vec<u32> = cliques[parts[0].blocks.len()..]
            .iter()
            .flat_map(|clique| clique.unknowns.iter().copied())
            .collect();
        kept.sort_unstable();
        kept.dedup();
        let is_real = parts[0].blocks.iter().all(|block| block.is_real(weights));
        if !is_real || parts[1].entries.is_empty() || kept.len().pow(2) > 16 * self.skeleton.len() {
            kept.clear();
        }
        Ok((
            Analysis::of_cliques(Pattern { size: self.skeleton.len(), symmetry, places }, cliques, &kept)?,
            kept,
        ))
    }

    fn analysis(&self, parts: Parts, weights: Weights) -> Result<&(Analysis, Vec<u32>)> {
        self.analysis.get_or_init(|| self.analyze(parts, weights)).as_ref().map_err(Error::clone)
    }

    /// The bytes of a complex sparse factorisation. The blocks need no terms yet.
    pub fn memory(&self, parts: Parts) -> Result<f64> {
        Ok(self.analysis(parts, powers(Complex::ONE))?.0.memory::<Complex>(true))
    }

    /// `parts` have the shape of those that the layout was made for.
    pub fn factor<'a>(&'a self, context: &Context, parts: Parts<'a>, k: Complex) -> Result<Solver<'a>> {
        let (weights, all) = (powers(k), blocks(parts).collect::<Vec<&Block>>());
        let (context, symmetric) = (&context.parallel_if(self.size > 500), self.symmetric);
        let one = |block: &&Block| condense(block, weights, &free_places(block, &self.slots), symmetric);
        let ((analysis, kept), chunks) = context.join(
            || self.analysis(parts, weights),
            || {
                context.map_items(all.chunks(1 + all.len() / 64).collect(), |chunk| {
                    Ok(chunk.iter().map(one).collect::<Vec<_>>())
                })
            },
        )?;
        let (mut dense, mut condensed) = (Vec::new(), Vec::new());
        for ((eliminated, entries), block) in chunks.into_iter().flatten().zip(all) {
            dense.push(entries);
            condensed.extend(eliminated.map(|eliminated| (block, eliminated)));
        }
        let values = free_entries(parts, &self.slots, symmetric).map(|(_, value)| value).collect();
        let factors = skeleton::factor(context, analysis, kept, values, dense).map_err(|error| match error {
            Error::InvalidInput { field, .. } if field == "matrix" => Error::invalid(
                "wavenumber",
                format!("at {} the structure has a mode without loss, so the field has no single value; move it a little", k.re),
            ),
            other => other,
        })?;
        Ok(Solver { layout: self, parts, weights, condensed, factors })
    }
}

pub struct Solver<'a> {
    layout: &'a Layout,
    parts: Parts<'a>,
    weights: Weights,
    condensed: Vec<(&'a Block, Box<dyn Condensed>)>,
    factors: Box<dyn Skeleton + 'a>,
}

impl Solver<'_> {
    /// Does now what the first load inside each block would.
    pub fn expect_inner_loads(&self) {
        self.condensed.iter().for_each(|(_, eliminated)| eliminated.prepare());
    }

    /// The fixed unknowns are zero, whatever their loads.
    pub fn solve(&self, context: &Context, mut loads: Vec<Complex>, count: usize) -> Result<Vec<Complex>> {
        let mut solution = vec![Complex::ZERO; loads.len()];
        let (mut known, mut inner, mut outer) = (Vec::new(), Vec::new(), Vec::new());
        let clear = |values: &mut Vec<Complex>, unknowns: &[u32]| {
            values.clear();
            values.resize(unknowns.len() * count, Complex::ZERO);
        };
        for (block, eliminated) in &self.condensed {
            let (around, within) = block.unknowns.split_at(block.outer);
            gather(&mut known, within, &loads, count);
            if known.iter().any(|load| *load != Complex::ZERO) {
                clear(&mut inner, within);
                clear(&mut outer, around);
                eliminated.forward(&known, &mut inner, &mut outer);
                scatter(&inner, within, &mut solution, count);
                scatter(&outer, around, &mut loads, count);
            }
        }
        gather(&mut known, &self.layout.skeleton, &loads, count);
        scatter(&self.factors.solve(context, &known, count)?, &self.layout.skeleton, &mut solution, count);
        for (block, eliminated) in &self.condensed {
            let (around, within) = block.unknowns.split_at(block.outer);
            gather(&mut known, around, &solution, count);
            clear(&mut inner, within);
            eliminated.backward(&known, &mut inner);
            scatter(&inner, within, &mut solution, count);
        }
        Ok(solution)
    }

    /// Refined until the residual, or else the last correction, is relatively below `accuracy`. That is returned too.
    pub fn solve_checked(
        &self,
        context: &Context,
        loads: &[Complex],
        count: usize,
        accuracy: f64,
    ) -> Result<(Vec<Complex>, f64)> {
        let size =
            |values: &[Complex]| max_norm(values.iter().copied().map(complex::abs)).max(f64::MIN_POSITIVE);
        let (mut solution, mut miss) = (self.solve(context, loads.to_vec(), count)?, 0.0);
        for _ in 0..MAX_REFINEMENTS {
            let mut residual = loads.to_vec();
            self.parts
                .iter()
                .for_each(|part| part.apply(self.weights.map(|w| -w), &solution, count, &mut residual));
            self.layout
                .fixed
                .iter()
                .for_each(|unknown| residual[*unknown as usize * count..][..count].fill(Complex::ZERO));
            miss = size(&residual) / size(loads);
            if miss > accuracy {
                let correction = self.solve(context, residual, count)?;
                miss = size(&correction) / size(&solution);
                solution.iter_mut().zip(correction).for_each(|(value, change)| *value += change);
            }
            if miss <= accuracy {
                break;
            }
        }
        Ok((solution, miss))
    }
}
