//! Collects the entries of an interior and its exteriors. The interior's unknowns count from 0, so those of the left
//! exterior are negative.

use discretize::piecewise::Point;
use linalg::Complex;
use linalg::envelope::Envelope;

use super::condition::Condition;
use super::grid::Grid;
use super::pencil::{Pencil, Weighted};

/// The time derivative of an equation, as its order and its factor.
#[derive(Clone, Copy)]
pub struct Rate(pub usize, pub Complex);

impl Rate {
    pub const SCHRODINGER: Self = Self(1, Complex::new(0.0, -1.0));
    pub const DIFFUSION: Self = Self(1, Complex::ONE);
    pub const WAVE: Self = Self(2, Complex::ONE);
}

type Entry = (isize, isize, Complex);

pub struct Assembly {
    rate: Rate,
    /// By the order of the time derivative.
    entries: Vec<Vec<Entry>>,
    weighted: Vec<(Entry, usize)>,
    /// Where `V` is needed. The first two lie in the leads.
    sites: Vec<Point>,
    /// The values at the two ends of the grid, the unknowns between cell ends, and the outermost unknowns so far.
    ends: [isize; 2],
    stride: isize,
    outermost: [isize; 2],
    fixed: Vec<isize>,
    conditions: Vec<Condition>,
}

impl Assembly {
    pub fn new(grid: &Grid, rate: Rate, leads: [Point; 2]) -> Self {
        let stride = grid.scheme.stride() as isize;
        Self {
            rate,
            entries: vec![Vec::new(); rate.0 + 1],
            weighted: Vec::new(),
            sites: leads.to_vec(),
            ends: [0, grid.cells() as isize * stride],
            stride,
            outermost: [0, grid.unknowns() as isize - 1],
            fixed: Vec::new(),
            conditions: Vec::new(),
        }
    }

    /// The value at a cell end, counted inward from one end of the grid.
    pub fn node(&self, side: usize, inward: usize) -> isize {
        self.ends[side] + [1, -1][side] * self.stride * inward as isize
    }

    /// A new unknown beyond all others.
    pub fn append(&mut self, side: usize) -> isize {
        self.outermost[side] += [-1, 1][side];
        self.outermost[side]
    }

    /// The value at the end of the grid, and then `count` new unknowns.
    pub fn extend(&mut self, side: usize, count: usize) -> Vec<isize> {
        [self.node(side, 0)].into_iter().chain((0..count).map(|_| self.append(side))).collect()
    }

    pub fn site(&mut self, point: Point) -> usize {
        self.sites.push(point);
        self.sites.len() - 1
    }

    pub fn add(&mut self, derivative: usize, row: isize, column: isize, value: impl Into<Complex>) {
        self.entries[derivative].push((row, column, value.into()));
    }

    /// Adds `value` times `V` at a site. The site of a lead is its side.
    pub fn add_weighted(&mut self, site: usize, row: isize, column: isize, value: impl Into<Complex>) {
        self.weighted.push(((row, column, value.into()), site));
    }

    /// Adds `value` times the sum of `V` and the time derivative.
    pub fn add_mass(&mut self, site: usize, row: isize, column: isize, value: impl Into<Complex>) {
        let value = value.into();
        self.add(self.rate.0, row, column, self.rate.1 * value);
        self.add_weighted(site, row, column, value);
    }

    /// Drops the row of an unknown, which stays zero.
    pub fn fix(&mut self, unknown: isize) {
        self.fixed.push(unknown);
    }

    /// Puts a condition in the place of its unknown's row.
    pub fn impose(&mut self, condition: Condition) {
        self.conditions.push(condition);
    }

    pub fn finish(mut self) -> Pencil {
        let origin = -self.outermost[0];
        let place = |unknown: isize| (unknown + origin) as usize;
        let replaced: Vec<isize> =
            self.conditions.iter().map(|condition| condition.unknown).chain(self.fixed.clone()).collect();
        self.entries.iter_mut().for_each(|entries| entries.retain(|entry| !replaced.contains(&entry.0)));
        self.weighted.retain(|(entry, _)| !replaced.contains(&entry.0));
        self.entries[self.rate.0].extend(replaced.iter().map(|row| (*row, *row, Complex::ONE)));

        let mut widths = vec![0; place(self.outermost[1]) + 1];
        for (row, column, _) in
            self.entries.iter().flatten().chain(self.weighted.iter().map(|(entry, _)| entry))
        {
            let width = &mut widths[place(*row.max(column))];
            *width = row.abs_diff(*column).max(*width);
        }
        let term = |entries: Vec<Entry>| {
            let mut matrix = Envelope::zeros(widths.iter().copied());
            entries
                .into_iter()
                .for_each(|(row, column, value)| *matrix.entry(place(row), place(column)) += value);
            matrix
        };
        let weighted = |((row, column, value), site): (Entry, usize)| Weighted {
            row: place(row),
            column: place(column),
            site,
            value,
        };
        Pencil {
            terms: self.entries.into_iter().map(term).collect(),
            weighted: self.weighted.into_iter().map(weighted).collect(),
            sites: self.sites,
            origin: place(0),
            walls: self.fixed.into_iter().map(place).collect(),
            conditions: self.conditions,
        }
    }
}
