//! Nested dissection of finite elements by straight cuts.
//!
//! The elements are halved again and again, and the unknowns that both halves hold separate them. This never builds
//! the graph of the unknowns, which for high orders is far larger than the mesh.

use std::f64::consts::PI;

use crate::dissection::Tree;

/// Parts with at most this many unknowns of their own are eliminated as one dense block.
const LEAF: usize = 24;
/// From this many cliques on, a part is worth more directions.
const THOROUGH: usize = 24;

/// Unknowns that are all coupled to each other, and roughly where they are.
pub struct Clique {
    pub unknowns: Vec<u32>,
    pub center: [f64; 2],
}

struct Dissector<'a> {
    cliques: &'a [Clique],
    /// For each unknown, the first and the last of the sorted cliques that hold it.
    spans: Vec<[u32; 2]>,
}

impl Dissector<'_> {
    fn measure(&mut self, members: &[u32], unknowns: &[u32]) {
        unknowns.iter().for_each(|unknown| self.spans[*unknown as usize] = [u32::MAX, 0]);
        for (member, position) in members.iter().zip(0..) {
            for unknown in &self.cliques[*member as usize].unknowns {
                let span = &mut self.spans[*unknown as usize];
                *span = [span[0].min(position), position];
            }
        }
    }

    /// The cost of the best cut of the sorted cliques, and how many lie before it.
    fn best_cut(&mut self, members: &[u32], unknowns: &[u32]) -> (f64, usize) {
        self.measure(members, unknowns);
        let mut counts = vec![[0_usize; 2]; members.len()];
        for [first, last] in unknowns.iter().map(|unknown| self.spans[*unknown as usize]) {
            counts[first as usize][0] += 1;
            counts[last as usize][1] += 1;
        }
        let (mut begun, mut ended, mut best) = (0, 0, (f64::INFINITY, members.len() / 2));
        for cut in 1..members.len() {
            (begun, ended) = (begun + counts[cut - 1][0], ended + counts[cut - 1][1]);
            let cost = (begun - ended + 1) as f64 / (begun as f64 * (unknowns.len() - ended) as f64);
            if cost < best.0 && 8 * cut.min(members.len() - cut) >= members.len() {
                best = (cost, cut);
            }
        }
        best
    }

    fn split(&mut self, mut members: Vec<u32>, unknowns: Vec<u32>) -> Option<Tree> {
        if members.len() == 1 || unknowns.len() <= LEAF {
            return (!unknowns.is_empty()).then_some(Tree { vertices: unknowns, parts: Vec::new() });
        }
        let directions = if members.len() < THOROUGH { 3 } else { 6 };
        let mut best = (f64::INFINITY, members.len() / 2, members.clone());
        for direction in 0..directions {
            let heading = linalg::complex::phase(PI * f64::from(direction) / f64::from(directions));
            let height = |member: &u32| {
                let [x, y] = self.cliques[*member as usize].center;
                heading.re * x + heading.im * y
            };
            members.sort_unstable_by(|a, b| height(a).total_cmp(&height(b)));
            let (cost, cut) = self.best_cut(&members, &unknowns);
            if cost < best.0 {
                best = (cost, cut, members.clone());
            }
        }
        let (_, cut, mut before) = best;
        self.measure(&before, &unknowns);
        let mut groups = [const { Vec::new() }; 3];
        for unknown in unknowns {
            let later =
                self.spans[unknown as usize].iter().filter(|position| **position as usize >= cut).count();
            groups[later].push(unknown);
        }
        let ([first, vertices, second], after) = (groups, before.split_off(cut));
        let parts = self.split(before, first).into_iter().chain(self.split(after, second)).collect();
        Some(Tree { vertices, parts })
    }
}

/// The unknowns that are in no clique come last. Those that are `kept`, in rising order, are left out.
pub fn dissect_cliques(size: usize, cliques: &[Clique], kept: &[u32]) -> Tree {
    let mut placed = vec![false; size];
    cliques.iter().flat_map(|clique| &clique.unknowns).for_each(|unknown| placed[*unknown as usize] = true);
    let (inside, mut last): (Vec<u32>, Vec<u32>) = (0..size as u32)
        .filter(|unknown| kept.binary_search(unknown).is_err())
        .partition(|unknown| placed[*unknown as usize]);
    let mut tree = Dissector { cliques, spans: vec![[0; 2]; size] }
        .split((0..cliques.len() as u32).collect(), inside)
        .unwrap_or(Tree { vertices: Vec::new(), parts: Vec::new() });
    tree.vertices.append(&mut last);
    tree
}
