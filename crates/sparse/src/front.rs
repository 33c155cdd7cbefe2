//! A dense front: assembled from the matrix and its children's updates, partly eliminated, and passed on.
//!
//! Its first `summed` rows and columns are complete, and may be pivots. Those that find no stable pivot here are
//! delayed: they join the parent's, where more of their partners are complete.

use faer::MatRef;
use job::{Context, Result};

use crate::analysis::Node;
use crate::update::Update;
use crate::{Number, Symmetry};

/// The pivots of one front, with their columns of `L` and rows of `U`.
pub struct Panel<T> {
    pub size: usize,
    /// The unknown of each complete row and column, pivots first. With symmetry the two lists are equal.
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
    pub pivots: usize,
    /// The complete columns, `size` long.
    pub lower: Vec<T>,
    /// The complete rows, each stored as a column. With symmetry it is `D Lᵀ`, and is not kept.
    pub upper: Vec<T>,
    /// With symmetry: the diagonal of `D⁻¹`, each with the entry below it.
    pub inverses: Vec<[T; 2]>,
}

/// What a front passes on: the delayed rows and columns come first in its update.
pub struct Contribution<T> {
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
    pub update: Update<T>,
}

pub struct Front<T> {
    pub symmetry: Symmetry,
    pub panel: Panel<T>,
    /// The block of the border.
    rest: Update<T>,
}

impl<T: Number> Panel<T> {
    pub fn summed(&self) -> usize {
        self.rows.len()
    }

    pub fn view<'a>(&self, values: &'a [T]) -> MatRef<'a, T> {
        MatRef::from_column_major_slice(&values[..self.size * self.pivots], self.size, self.pivots)
    }
}

impl<T: Number> Front<T> {
    /// The entry across the diagonal.
    #[inline(always)]
    pub fn mirrored(&self, value: T) -> T {
        if self.symmetry == Symmetry::Hermitian { value.conjugate() } else { value }
    }

    #[inline]
    fn entry(&mut self, row: usize, column: usize) -> &mut T {
        let (size, summed) = (self.panel.size, self.panel.summed());
        match (row < summed, column < summed) {
            (_, true) => &mut self.panel.lower[column * size + row],
            (true, false) => &mut self.panel.upper[row * size + column],
            (false, false) => &mut self.rest.column_mut(column - summed)[row - summed],
        }
    }

    /// Adds an update whose rows and columns go to the rising `places`.
    fn absorb(&mut self, update: &Update<T>, places: &[u32]) {
        let (size, summed, general) =
            (self.panel.size, self.panel.summed(), self.symmetry == Symmetry::General);
        let complete = places.partition_point(|place| (*place as usize) < summed);
        let scatter = |target: &mut [T], offset: usize, source: &[T], from: usize| {
            source[from..]
                .iter()
                .zip(&places[from..])
                .for_each(|(value, place)| target[*place as usize - offset] += *value);
        };
        for (j, column) in places.iter().map(|place| *place as usize).enumerate() {
            let (source, top) = (update.column(j), if general { 0 } else { j });
            if j < complete {
                scatter(&mut self.panel.lower[column * size..][..size], 0, source, top);
            } else {
                (top..complete)
                    .for_each(|i| self.panel.upper[places[i] as usize * size + column] += source[i]);
                scatter(self.rest.column_mut(column - summed), summed, source, top.max(complete));
            }
        }
    }

    #[inline]
    fn add(&mut self, row: usize, column: usize, value: T) {
        match row >= column || self.symmetry == Symmetry::General {
            true => *self.entry(row, column) += value,
            false => {
                let value = self.mirrored(value);
                *self.entry(column, row) += value;
            }
        }
    }

    /// Adds a dense block of the matrix, whose `places` are those of the node.
    pub fn add_block(&mut self, node: &Node, places: &[u32], values: &[T]) {
        let delayed = self.panel.summed() - node.pivots.len();
        for (j, column) in self.symmetry.columns(places.len(), values).enumerate() {
            for (value, row) in column.iter().zip(&places[self.symmetry.top(j)..]) {
                self.add(delayed + *row as usize, delayed + places[j] as usize, *value);
            }
        }
    }

    pub fn assemble(node: &Node, symmetry: Symmetry, values: &[T], children: Vec<Contribution<T>>) -> Self {
        let delayed: usize = children.iter().map(|child| child.rows.len()).sum();
        let (summed, size) = (delayed + node.pivots.len(), delayed + node.pivots.len() + node.border.len());
        let list = |of: fn(&Contribution<T>) -> &Vec<u32>| {
            let mut list = Vec::with_capacity(summed);
            children.iter().map(of).chain([&node.pivots]).for_each(|part| list.extend(part));
            list
        };
        let panel = Panel {
            size,
            rows: list(|child| &child.rows),
            columns: list(|child| &child.columns),
            pivots: 0,
            lower: T::zeros(size * summed),
            upper: T::zeros(size * summed),
            inverses: Vec::with_capacity(summed),
        };
        let mut front = Self { symmetry, panel, rest: Update::zeros(node.border.len(), symmetry) };
        for [index, row, column] in &node.entries {
            front.add(delayed + *row as usize, delayed + *column as usize, values[*index as usize]);
        }
        let mut first = 0;
        for (child, Node { in_parent, .. }) in children.into_iter().zip(&node.children) {
            if delayed == 0 {
                front.absorb(&child.update, in_parent);
                continue;
            }
            let own = first..first + child.rows.len() as u32;
            first = own.end;
            front.absorb(
                &child.update,
                &own.chain(in_parent.iter().map(|place| place + delayed as u32)).collect::<Vec<u32>>(),
            );
        }
        front
    }

    /// Applies the pivots to the border, and splits the front into its factors and what is left.
    pub fn finish(mut self, context: &Context) -> Result<(Panel<T>, Contribution<T>)> {
        let (size, pivots, summed) = (self.panel.size, self.panel.pivots, self.panel.summed());
        let [lower, upper] = [&self.panel.lower, &self.panel.upper]
            .map(|values| self.panel.view(values).subrows(summed, size - summed));
        self.rest.subtract(context, lower, upper)?;
        let mut update = Update::zeros(if pivots < summed { size - pivots } else { 0 }, self.symmetry);
        for j in 0..update.size {
            for i in if self.symmetry == Symmetry::General { 0 } else { j }..update.size {
                update.column_mut(j)[i] = *self.entry(pivots + i, pivots + j);
            }
        }
        let mut panel = self.panel;
        panel.lower.truncate(size * pivots);
        panel.upper.truncate(if self.symmetry == Symmetry::General { size * pivots } else { 0 });
        panel.upper.shrink_to_fit();
        let (rows, columns) = (panel.rows[pivots..].to_vec(), panel.columns[pivots..].to_vec());
        Ok((panel, Contribution { rows, columns, update: if pivots < summed { update } else { self.rest } }))
    }
}
