//! The multifrontal factorisation: fronts are eliminated from the leaves of the tree to its root.

use std::sync::Mutex;

use job::{Context, Error, Result};
use linalg::Complex;
use linalg::matrix::{self, Matrix};

use crate::analysis::Node;
use crate::front::{Contribution, Front, Panel};
use crate::pivoting::{Counts, Rule, largest};
use crate::{Analysis, Clique, Number, Symmetry};

/// Multiplications from which the children of a front are worth a thread each.
const PARALLEL: f64 = 1e6;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// From 0 to 0.5. A larger one is more stable, and delays more pivots.
    pub threshold: f64,
    /// Without them only the remainder and the counts are found, in far less memory.
    pub keep_factors: bool,
    /// Whether a singular matrix is factored all the same, to solve systems that have a solution.
    pub allow_singular: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { threshold: 0.01, keep_factors: true, allow_singular: false }
    }
}

/// What is left after elimination: the delayed rows and columns, then the kept ones.
pub struct Remainder {
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
    pub delayed: usize,
    pub matrix: Matrix,
}

impl Remainder {
    /// On the kept unknowns. It has poles where the rest of the matrix is singular, which the remainder has not.
    pub fn schur_complement(&self) -> Matrix {
        let (delayed, across, back, kept) = self.matrix.as_ref().split_at(self.delayed, self.delayed);
        kept - matrix::product(back, matrix::solve(delayed, across).as_ref())
    }
}

pub struct Factors<'a, T> {
    pub(crate) analysis: &'a Analysis,
    /// Children before their parents, each with its border.
    pub(crate) panels: Vec<(Panel<T>, &'a [u32])>,
    pub remainder: Remainder,
    /// Of the pivots taken.
    pub counts: Counts,
}

impl<T: Number> Factors<'_, T> {
    /// `ln |det A|` of a symmetric or Hermitian matrix.
    pub fn log_determinant(&self) -> f64 {
        let mut inverses = self
            .panels
            .iter()
            .flat_map(|(panel, _)| &panel.inverses)
            .map(|row| row.map(Into::<Complex>::into));
        let mut sum = 0.0;
        while let Some([diagonal, below]) = inverses.next() {
            let mirrored =
                if self.analysis.pattern.symmetry == Symmetry::Hermitian { below.conj() } else { below };
            let partner = if below == Complex::ZERO { None } else { inverses.next() };
            sum -= 0.5
                * partner.map_or(diagonal, |[other, _]| diagonal * other - below * mirrored).norm_sqr().ln();
        }
        sum
    }
}

struct Elimination<'a, T> {
    context: &'a Context<'a>,
    symmetry: Symmetry,
    values: &'a [T],
    /// Each is freed once it is in its front.
    blocks: Vec<Mutex<Vec<T>>>,
    rule: Rule<'a>,
    keep_factors: bool,
}

/// The factors of a subtree.
struct Found<'a, T> {
    panels: Vec<(Panel<T>, &'a [u32])>,
    counts: Counts,
}

impl<T> Found<'_, T> {
    fn new() -> Self {
        Self { panels: Vec::new(), counts: Counts::default() }
    }

    fn count(&mut self, Counts { negative, null }: Counts) {
        self.counts = Counts { negative: self.counts.negative + negative, null: self.counts.null + null };
    }
}

impl<T: Number> Elimination<'_, T> {
    fn assemble<'a>(&self, node: &'a Node, found: &mut Found<'a, T>) -> Result<Front<T>> {
        let mut children = Vec::with_capacity(node.children.len());
        if node.work < PARALLEL || self.context.threads == 1 {
            for child in &node.children {
                children.push(self.subtree(child, found)?);
            }
        } else {
            let apart = |index: usize| {
                let mut found = Found::new();
                Ok((self.subtree(&node.children[index], &mut found)?, found))
            };
            for (child, mut below) in self.context.map(node.children.len(), apart)? {
                children.push(child);
                found.panels.append(&mut below.panels);
                found.count(below.counts);
            }
        }
        self.context.check()?;
        let mut front = Front::assemble(node, self.symmetry, self.values, children);
        for (clique, places) in &node.cliques {
            let block =
                std::mem::take(&mut *self.blocks[*clique].lock().expect("one front holds each block"));
            front.add_block(node, places, &block);
        }
        Ok(front)
    }

    fn subtree<'a>(&self, node: &'a Node, found: &mut Found<'a, T>) -> Result<Contribution<T>> {
        let mut front = self.assemble(node, found)?;
        found.count(front.eliminate(self.context, &self.rule)?);
        let (panel, contribution) = front.finish(self.context)?;
        if self.keep_factors {
            found.panels.push((panel, &node.border));
        }
        Ok(contribution)
    }
}

impl Analysis {
    /// The largest entry of each unknown. Of a dense block, that in the given part of its column stands for it.
    fn scales<T: Number>(&self, values: &[T], blocks: &[Vec<T>]) -> Result<Vec<f64>> {
        let entries = self.pattern.places.iter().zip(values).map(|(place, value)| (*place, value.size()));
        let columns = self.cliques.iter().zip(blocks).flat_map(|(Clique { unknowns, .. }, block)| {
            let sizes = self.pattern.symmetry.columns(unknowns.len(), block).map(largest);
            unknowns.iter().map(|unknown| [*unknown; 2]).zip(sizes)
        });
        let mut scales = vec![0.0_f64; self.pattern.size];
        for (place, size) in entries.chain(columns) {
            if !size.is_finite() {
                return Err(Error::invalid(
                    "matrix",
                    format!("has an entry at {place:?} that is not finite"),
                ));
            }
            place.iter().for_each(|unknown| scales[*unknown as usize] = scales[*unknown as usize].max(size));
        }
        Ok(scales)
    }

    /// `values` go with the pattern's places.
    pub fn factor<T: Number>(
        &self,
        context: &Context,
        values: &[T],
        options: Options,
    ) -> Result<Factors<'_, T>> {
        self.factor_blocks(context, values, Vec::new(), options)
    }

    /// `blocks` go with the cliques, each as in [`Symmetry::columns`].
    pub fn factor_blocks<T: Number>(
        &self,
        context: &Context,
        values: &[T],
        blocks: Vec<Vec<T>>,
        options: Options,
    ) -> Result<Factors<'_, T>> {
        assert_eq!([values.len(), blocks.len()], [self.pattern.places.len(), self.cliques.len()]);
        context.reserve(self.memory::<T>(options.keep_factors))?;
        let (symmetry, scales) = (self.pattern.symmetry, self.scales(values, &blocks)?);
        let blocks = blocks.into_iter().map(Mutex::new).collect();
        let rule = Rule { threshold: options.threshold, scales: &scales };
        let elimination =
            Elimination { context, symmetry, values, blocks, rule, keep_factors: options.keep_factors };
        let mut found = Found::new();
        let Contribution { mut rows, mut columns, update } =
            elimination.assemble(&self.root, &mut found)?.finish(context)?.1;
        let delayed = rows.len();
        if !options.allow_singular && (found.counts.null > 0 || (delayed > 0 && self.root.border.is_empty()))
        {
            return Err(Error::invalid("matrix", "is singular, so the problem has no single solution"));
        }
        [&mut rows, &mut columns].into_iter().for_each(|list| list.extend(&self.root.border));
        let entry = |i: usize, j: usize| -> Complex {
            match symmetry {
                Symmetry::Symmetric if i < j => update.column(i)[j].into(),
                Symmetry::Hermitian if i < j => update.column(i)[j].conjugate().into(),
                _ => update.column(j)[i].into(),
            }
        };
        let remainder =
            Remainder { matrix: Matrix::from_fn(update.size, update.size, entry), rows, columns, delayed };
        Ok(Factors { analysis: self, panels: found.panels, remainder, counts: found.counts })
    }
}
