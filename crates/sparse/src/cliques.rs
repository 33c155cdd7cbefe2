//! Nested dissection of finite elements by straight cuts.
//!
//! The elements are halved again and again, and the unknowns that both halves hold separate them. This never builds
//! the graph of the unknowns, which for high orders is far larger than the mesh.

use std::f64::consts::PI;
use std::ops::Range;

use crate::dissection::Tree;

/// Parts with at most this many unknowns of their own are eliminated as one dense block.
const LEAF: usize = 24;
/// From this many cliques on, a part is worth more directions.
const THOROUGH: usize = 24;
/// The passes that smooth a cut through tetrahedra, which is jagged.
const SMOOTHINGS: usize = 6;

/// Unknowns that are all coupled to each other, and roughly where they are.
pub struct Clique {
    pub unknowns: Vec<u32>,
    pub center: [f64; 3],
}

/// It works on runs of consecutive unknowns that are in the same cliques.
struct Dissector<'a> {
    cliques: &'a [Clique],
    is_flat: bool,
    runs: Vec<Range<u32>>,
    /// The runs of each clique.
    held: Vec<Vec<u32>>,
    /// For each run, the first and the last of the sorted cliques that hold it.
    spans: Vec<[u32; 2]>,
    /// For each run of the part being smoothed, its cliques on either side. Zero for any other.
    sides: Vec<[u32; 2]>,
}

/// The size of a separator against the balance, from the unknowns that each side touches.
fn cost([first, second]: [usize; 2], total: usize) -> f64 {
    (first + second - total + 1) as f64 / (first as f64 * second as f64)
}

impl Dissector<'_> {
    fn weight(&self, runs: &[u32]) -> usize {
        runs.iter().map(|run| self.runs[*run as usize].len()).sum()
    }

    fn unknowns(&self, runs: &[u32]) -> Vec<u32> {
        runs.iter().flat_map(|run| self.runs[*run as usize].clone()).collect()
    }

    fn directions(&self, count: usize) -> Vec<[f64; 3]> {
        if self.is_flat {
            let steps = if count < THOROUGH { 3 } else { 6 };
            let headings = (0..steps).map(|n| linalg::complex::phase(PI * f64::from(n) / f64::from(steps)));
            return headings.map(|heading| [heading.re, heading.im, 0.0]).collect();
        }
        // The axes and diagonals of a cube.
        (14..27).map(|n| [n / 9, n / 3 % 3, n % 3].map(|digit| f64::from(digit - 1))).collect()
    }

    fn measure(&mut self, members: &[u32], runs: &[u32]) {
        runs.iter().for_each(|run| self.spans[*run as usize] = [u32::MAX, 0]);
        for (member, position) in members.iter().zip(0..) {
            for run in &self.held[*member as usize] {
                let span = &mut self.spans[*run as usize];
                *span = [span[0].min(position), position];
            }
        }
    }

    /// The cost of the best cut of the sorted cliques, and how many lie before it.
    fn best_cut(&mut self, members: &[u32], runs: &[u32]) -> (f64, usize) {
        self.measure(members, runs);
        let (mut counts, total) = (vec![[0_usize; 2]; members.len()], self.weight(runs));
        for run in runs.iter().map(|run| *run as usize) {
            let ([first, last], weight) = (self.spans[run], self.runs[run].len());
            counts[first as usize][0] += weight;
            counts[last as usize][1] += weight;
        }
        let (mut begun, mut ended, mut best) = (0, 0, (f64::INFINITY, members.len() / 2));
        for cut in 1..members.len() {
            (begun, ended) = (begun + counts[cut - 1][0], ended + counts[cut - 1][1]);
            let cost = cost([begun, total - ended], total);
            if cost < best.0 && 8 * cut.min(members.len() - cut) >= members.len() {
                best = (cost, cut);
            }
        }
        best
    }

    /// Moves cliques across the cut while that makes it no worse. Returns its cost and its new place.
    fn smooth(&mut self, members: &mut [u32], runs: &[u32], cut: usize) -> (f64, usize) {
        let mut placed: Vec<(usize, u32)> =
            members.iter().enumerate().map(|(n, member)| (usize::from(n >= cut), *member)).collect();
        // The part's own runs count from one.
        runs.iter().for_each(|run| self.sides[*run as usize] = [1, 1]);
        for (side, member) in &placed {
            for run in &self.held[*member as usize] {
                let counts = &mut self.sides[*run as usize];
                counts[*side] += u32::from(counts[*side] > 0);
            }
        }
        let (total, mut sizes) = (self.weight(runs), [cut, members.len() - cut]);
        let mut touched: [usize; 2] = [0, 1].map(|side| {
            let present = runs.iter().filter(|run| self.sides[**run as usize][side] > 1);
            present.map(|run| self.runs[*run as usize].len()).sum()
        });
        for n in (0..SMOOTHINGS).flat_map(|_| 0..members.len()) {
            let ((from, member), mut after) = (placed[n], touched);
            let held = self.held[member as usize].iter().map(|run| *run as usize);
            for run in held.clone() {
                after[from] -= usize::from(self.sides[run][from] == 2) * self.runs[run].len();
                after[1 - from] += usize::from(self.sides[run][1 - from] == 1) * self.runs[run].len();
            }
            if 8 * (sizes[from] - 1) >= members.len() && cost(after, total) <= cost(touched, total) {
                for run in held {
                    let counts = &mut self.sides[run];
                    if counts[0] > 0 {
                        (counts[from], counts[1 - from]) = (counts[from] - 1, counts[1 - from] + 1);
                    }
                }
                (sizes[from], sizes[1 - from]) = (sizes[from] - 1, sizes[1 - from] + 1);
                (placed[n].0, touched) = (1 - from, after);
            }
        }
        runs.iter().for_each(|run| self.sides[*run as usize] = [0, 0]);
        let sorted = [0, 1].into_iter().flat_map(|side| placed.iter().filter(move |entry| entry.0 == side));
        members.iter_mut().zip(sorted).for_each(|(slot, (_, member))| *slot = *member);
        (cost(touched, total), sizes[0])
    }

    fn split(&mut self, mut members: Vec<u32>, runs: Vec<u32>) -> Option<Tree> {
        if members.len() == 1 || self.weight(&runs) <= LEAF {
            return (!runs.is_empty()).then(|| Tree { vertices: self.unknowns(&runs), parts: Vec::new() });
        }
        let mut best = (f64::INFINITY, members.len() / 2, members.clone());
        for [u, v, w] in self.directions(members.len()) {
            let height = |member: &u32| {
                let [x, y, z] = self.cliques[*member as usize].center;
                u * x + v * y + w * z
            };
            members.sort_unstable_by(|a, b| height(a).total_cmp(&height(b)));
            let (mut cost, mut cut) = self.best_cut(&members, &runs);
            if !self.is_flat && members.len() >= THOROUGH {
                (cost, cut) = self.smooth(&mut members, &runs, cut);
            }
            if cost < best.0 {
                best = (cost, cut, members.clone());
            }
        }
        let (_, cut, mut before) = best;
        self.measure(&before, &runs);
        let mut groups = [const { Vec::new() }; 3];
        for run in runs {
            let later = self.spans[run as usize].iter().filter(|position| **position as usize >= cut).count();
            groups[later].push(run);
        }
        let ([first, between, second], after) = (groups, before.split_off(cut));
        let parts = self.split(before, first).into_iter().chain(self.split(after, second)).collect();
        Some(Tree { vertices: self.unknowns(&between), parts })
    }
}

/// The unknowns that are in no clique come last. Those that are `kept` are left out.
pub fn dissect_cliques(size: usize, cliques: &[Clique], kept: &[u32]) -> Tree {
    // Each clique splits every class of unknowns that it holds a part of. Class 0 is in no clique.
    let (mut classes, mut heirs) = (vec![0_u32; size], vec![(usize::MAX, 0_u32)]);
    for (number, clique) in cliques.iter().enumerate() {
        for unknown in &clique.unknowns {
            let class = &mut classes[*unknown as usize];
            if heirs[*class as usize].0 != number {
                heirs[*class as usize] = (number, heirs.len() as u32);
                heirs.push((usize::MAX, 0));
            }
            *class = heirs[*class as usize].1;
        }
    }
    kept.iter().for_each(|unknown| classes[*unknown as usize] = u32::MAX);
    let (mut runs, mut starts, mut inside, mut last) = (Vec::new(), vec![None; size], Vec::new(), Vec::new());
    let mut first = 0;
    for run in classes.chunk_by(|a, b| a == b) {
        let unknowns = first..first + run.len() as u32;
        first = unknowns.end;
        match run[0] {
            0 => last.extend(unknowns),
            u32::MAX => {}
            _ => {
                starts[unknowns.start as usize] = Some(runs.len() as u32);
                inside.push(runs.len() as u32);
                runs.push(unknowns);
            }
        }
    }
    let held =
        |clique: &Clique| clique.unknowns.iter().filter_map(|unknown| starts[*unknown as usize]).collect();
    let mut dissector = Dissector {
        cliques,
        is_flat: cliques.iter().all(|clique| clique.center[2] == 0.0),
        held: cliques.iter().map(held).collect(),
        spans: vec![[0; 2]; runs.len()],
        sides: vec![[0; 2]; runs.len()],
        runs,
    };
    let mut tree = dissector
        .split((0..cliques.len() as u32).collect(), inside)
        .unwrap_or(Tree { vertices: Vec::new(), parts: Vec::new() });
    tree.vertices.append(&mut last);
    tree
}
