//! Recursive Green functions: parts of `G = A⁻¹` for a matrix that is block tridiagonal in some slices.
//!
//! A forward sweep finds `gₙ = (Aₙₙ - Aₙ,ₙ₋₁ gₙ₋₁ Aₙ₋₁,ₙ)⁻¹`, the Green function with only the earlier slices attached.
//! Backward sweeps then give columns of `G`, its diagonal blocks, and those of the lesser function `G Σ Gᴴ`.

mod band;
mod coupling;

use job::{Context, Result};
use linalg::Complex;
use linalg::matrix::{self, Matrix, MatrixRef};

use crate::graph::{Graph, UNREACHED};
use crate::{Pattern, Symmetry};
pub use band::{Band, Products};
use coupling::Coupling;

/// Narrower slices are joined, because a block has a fixed cost.
const MIN_WIDTH: usize = 6;

/// A partition of the unknowns in which entries join only neighbouring slices.
pub struct Slices {
    pub members: Vec<Vec<u32>>,
    /// The slice of each unknown, and its place there.
    places: Vec<[u32; 2]>,
}

impl Slices {
    fn new(size: usize, members: Vec<Vec<u32>>) -> Self {
        let mut places = vec![[0; 2]; size];
        for (slice, index) in members.iter().zip(0..) {
            slice.iter().zip(0..).for_each(|(unknown, place)| places[*unknown as usize] = [index, place]);
        }
        Self { members, places }
    }

    /// One slice, which makes the recursion a dense inversion.
    pub fn whole(size: usize) -> Self {
        Self::new(size, vec![(0..size as u32).collect()])
    }

    /// By distance from the first group. Each of the `groups` of unknowns ends up within one slice.
    pub fn by_distance(pattern: &Pattern, groups: &[Vec<u32>]) -> Self {
        let graph = Graph::new(pattern.size, pattern.places.iter().map(|[row, column]| (*row, *column)));
        let mut levels = graph.levels(groups.first().map_or(&[], |group| group));
        for unknown in 0..pattern.size {
            if levels.distances[unknown] == UNREACHED {
                let next = levels.order.last().map_or(0, |last| levels.distances[*last as usize] + 1);
                graph.spread(&mut levels, &[unknown as u32], next);
            }
        }
        let distance = |unknown: &u32| levels.distances[*unknown as usize];
        let spans: Vec<_> = groups
            .iter()
            .filter_map(|group| Some(group.iter().map(distance).min()?..group.iter().map(distance).max()?))
            .collect();
        let (mut members, mut open) = (Vec::<Vec<u32>>::new(), false);
        for level in levels.order.chunk_by(|a, b| distance(a) == distance(b)) {
            match members.last_mut().filter(|last| open || last.len() + level.len() <= MIN_WIDTH) {
                Some(last) => last.extend(level),
                None => members.push(level.to_vec()),
            }
            open = spans.iter().any(|span| span.contains(&distance(&level[0])));
        }
        Self::new(pattern.size, members)
    }

    /// The multiplications of a forward sweep.
    pub fn work(&self) -> f64 {
        self.members.iter().map(|slice| (slice.len() as f64).powi(3)).sum()
    }

    /// The bytes of its result.
    pub fn memory(&self) -> f64 {
        self.members.iter().map(|slice| 16.0 * (slice.len() as f64).powi(2)).sum()
    }

    /// Writes `part` of the diagonal of a slice's block, for the unknowns that `target` has.
    pub fn diagonal_into(
        &self,
        slice: usize,
        block: &Matrix,
        target: &mut [f64],
        part: impl Fn(Complex) -> f64,
    ) {
        for (i, unknown) in self.members[slice].iter().enumerate() {
            target.get_mut(*unknown as usize).into_iter().for_each(|entry| *entry = part(block[(i, i)]));
        }
    }

    /// The slice of an unknown, and its place there.
    #[inline]
    pub fn place(&self, unknown: u32) -> [usize; 2] {
        let [slice, place] = self.places[unknown as usize];
        [slice as usize, place as usize]
    }

    /// Entries as the blocks `(n, n)`, and the couplings `(n, n-1)` and `(n, n+1)`.
    fn distribute(&self, places: &[[u32; 2]], values: &[Complex]) -> (Vec<Matrix>, [Vec<Coupling>; 2]) {
        let width = |n: usize| self.members.get(n).map_or(0, Vec::len);
        let mut blocks: Vec<Matrix> =
            (0..self.members.len()).map(|n| Matrix::zeros(width(n), width(n))).collect();
        let side = |step: isize| -> Vec<Coupling> {
            (0..blocks.len()).map(|n| Coupling::new(width(n), width(n.wrapping_add_signed(step)))).collect()
        };
        let (mut back, mut onward) = (side(-1), side(1));
        for (&[row, column], &value) in places.iter().zip(values).filter(|entry| *entry.1 != Complex::ZERO) {
            let ([n, i], [m, j]) = (self.place(row), self.place(column));
            match n.cmp(&m) {
                std::cmp::Ordering::Equal => blocks[n][(i, j)] += value,
                std::cmp::Ordering::Greater => back[n].add(i, j, value),
                std::cmp::Ordering::Less => onward[n].add(i, j, value),
            }
        }
        (blocks, [back, onward])
    }
}

pub struct Recursion<'a> {
    slices: &'a Slices,
    /// `gₙ`, `Aₙ,ₙ₋₁` and `Aₙ,ₙ₊₁`.
    partial: Vec<Matrix>,
    back: Vec<Coupling>,
    onward: Vec<Coupling>,
}

impl<'a> Recursion<'a> {
    /// A singular block leaves values that are huge or not finite.
    pub fn new(context: &Context, slices: &'a Slices, pattern: &Pattern, values: &[Complex]) -> Result<Self> {
        assert_eq!(pattern.symmetry, Symmetry::General);
        let widest = slices.members.iter().map(Vec::len).max().unwrap_or(0) as f64;
        context.reserve(slices.memory() + 100.0 * widest * widest)?;
        let (mut partial, [back, onward]) = slices.distribute(&pattern.places, values);
        for n in 0..partial.len() {
            context.check()?;
            if n > 0 {
                let out = onward[n - 1].after(&partial[n - 1]);
                back[n].add_times(&mut partial[n], -1.0, out.as_ref());
            }
            partial[n] = matrix::inverse(partial[n].as_ref());
        }
        Ok(Self { slices, partial, back, onward })
    }

    /// That of `Aᴴ`.
    pub fn adjoint(mut self) -> Self {
        self.back.iter_mut().chain(&mut self.onward).for_each(|coupling| *coupling = coupling.adjoint());
        self.partial.iter_mut().for_each(|block| *block = matrix::adjoint(block.as_ref()));
        self.onward.rotate_right(1);
        self.back.rotate_left(1);
        Self { back: self.onward, onward: self.back, ..self }
    }

    /// `G B` for `count` columns, both held by unknown with the columns of each together.
    pub fn solve(&self, right_sides: &[Complex], count: usize) -> Vec<Complex> {
        let mut parts: Vec<Matrix> = Vec::new();
        for (n, slice) in self.slices.members.iter().enumerate() {
            let mut side =
                Matrix::from_fn(slice.len(), count, |i, j| right_sides[slice[i] as usize * count + j]);
            if let Some(before) = parts.last() {
                side -= self.back[n].times(before.as_ref());
            }
            parts.push(matrix::product(self.partial[n].as_ref(), side.as_ref()));
        }
        for n in (1..parts.len()).rev() {
            let pull = self.onward[n - 1].times(parts[n].as_ref());
            parts[n - 1] -= matrix::product(self.partial[n - 1].as_ref(), pull.as_ref());
        }
        let row = |unknown: usize| {
            let ([n, i], parts) = (self.slices.place(unknown as u32), &parts);
            (0..count).map(move |j| parts[n][(i, j)])
        };
        (0..self.slices.places.len()).flat_map(row).collect()
    }

    /// `gₙ Aₙ,ₙ₊₁` and `Aₙ₊₁,ₙ gₙ`.
    fn transfers(&self, n: usize) -> [Matrix; 2] {
        [self.onward[n].after(&self.partial[n]), self.back[n + 1].times(self.partial[n].as_ref())]
    }

    /// Calls `visit(n, Gₙₙ)`, from the last slice to the first.
    pub fn retarded_blocks(&self, mut visit: impl FnMut(usize, &Matrix)) {
        let mut block = Matrix::new();
        for (n, partial) in self.partial.iter().enumerate().rev() {
            block = if n + 1 == self.partial.len() {
                partial.clone()
            } else {
                let [out, home] = self.transfers(n);
                partial + &out * &block * &home
            };
            visit(n, &block);
        }
    }

    /// Calls `visit(n, (G Σ Gᴴ)ₙₙ)`, from the last slice to the first. `sources[n]` is the block `Σₙₙ`, if it has one.
    pub fn lesser_blocks(&self, sources: &[Option<Matrix>], mut visit: impl FnMut(usize, &Matrix)) {
        let mut attached: Vec<Matrix> = Vec::new();
        for (n, partial) in self.partial.iter().enumerate() {
            let width = partial.nrows();
            let mut inflow = sources[n].clone().unwrap_or_else(|| Matrix::zeros(width, width));
            if let Some(before) = attached.last() {
                let half = self.back[n].times(before.as_ref()).adjoint().to_owned();
                inflow += self.back[n].times(half.as_ref()).adjoint();
            }
            attached.push(partial * &inflow * partial.adjoint());
        }
        let (mut lesser, mut retarded) = (Matrix::new(), Matrix::new());
        for (n, own) in attached.into_iter().enumerate().rev() {
            if n + 1 == self.partial.len() {
                (lesser, retarded) = (own, self.partial[n].clone());
            } else {
                let [out, home] = self.transfers(n);
                let through = &out * &retarded;
                let returned = |source: MatrixRef| &through * self.back[n + 1].times(source);
                let cross = returned(own.as_ref()) + returned(own.adjoint().to_owned().as_ref()).adjoint();
                (lesser, retarded) =
                    (&own + cross + &out * &lesser * out.adjoint(), &self.partial[n] + &through * &home);
            }
            visit(n, &lesser);
        }
    }
}
