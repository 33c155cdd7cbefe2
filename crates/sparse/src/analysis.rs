//! What depends on the pattern alone: the order of elimination, the tree of fronts, and the cost.

use std::ops::Range;

use job::{Context, Error, Result};

use crate::cliques::{Clique, dissect_cliques};
use crate::dissection::{Tree, dissect};
use crate::graph::{Graph, UNREACHED};
use crate::update::Update;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symmetry {
    /// `A = L U`.
    General,
    /// `A = L D Lᵀ` and `A = L D Lᴴ`. Of each pair of mirrored entries, either one is given.
    Symmetric,
    Hermitian,
}

impl Symmetry {
    /// The first row of a column that is given of a dense block.
    pub fn top(self, column: usize) -> usize {
        if self == Self::General { 0 } else { column }
    }

    /// The columns of a dense block of some `size`, each from its `top`, which lie one after the other in `values`.
    pub fn columns<T>(self, size: usize, mut values: &[T]) -> impl Iterator<Item = &[T]> {
        (0..size).map(move |j| {
            let column;
            (column, values) = values.split_at(size - self.top(j));
            column
        })
    }
}

/// The places of a matrix's entries. Entries in one place add up.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub size: usize,
    pub symmetry: Symmetry,
    pub places: Vec<[u32; 2]>,
}

impl Pattern {
    fn check(&self, kept: &[u32]) -> Result<()> {
        let size = self.size;
        if size.max(2 * self.places.len()) >= UNREACHED as usize {
            return Err(Error::too_large("has more entries than can be indexed"));
        }
        match self.places.iter().flatten().chain(kept).find(|index| **index as usize >= size) {
            Some(index) => Err(Error::invalid(
                "matrix",
                format!("has the index {index}, but only {size} rows; indices start at 0"),
            )),
            None => Ok(()),
        }
    }
}

/// One front. Its unknowns are its pivots, then its border, both in the order of elimination.
pub struct Node {
    pub pivots: Vec<u32>,
    pub border: Vec<u32>,
    /// The place of each border unknown in the parent's front.
    pub in_parent: Vec<u32>,
    /// An entry's index, and its row and column in this front.
    pub entries: Vec<[u32; 3]>,
    /// A clique's index, and the place of each of its unknowns in this front.
    pub cliques: Vec<(usize, Vec<u32>)>,
    pub children: Vec<Node>,
    /// The multiplications and the fronts of its subtree.
    pub work: f64,
    pub fronts: usize,
}

/// Serves any number of factorisations with the same pattern.
pub struct Analysis {
    pub pattern: Pattern,
    /// Dense blocks besides the pattern's entries.
    pub cliques: Vec<Clique>,
    /// Has no pivots; its border is the unknowns that are kept.
    pub(crate) root: Node,
}

fn number(tree: &Tree, positions: &mut [u32], order: &mut Vec<u32>) {
    tree.parts.iter().for_each(|part| number(part, positions, order));
    for vertex in &tree.vertices {
        positions[*vertex as usize] = order.len() as u32;
        order.push(*vertex);
    }
}

struct Builder<'a> {
    pattern: &'a Pattern,
    positions: Vec<u32>,
    /// The entries, grouped by the earlier of their two unknowns, and where each group starts.
    entries: Vec<u32>,
    starts: Vec<u32>,
    /// Likewise the cliques, if there are any.
    cliques: &'a [Clique],
    first_in: Vec<Vec<usize>>,
    /// For the unknowns of the front being built, their place in it.
    local: Vec<u32>,
}

impl Builder<'_> {
    fn owned(&self, unknown: u32) -> &[u32] {
        &self.entries[self.starts[unknown as usize] as usize..self.starts[unknown as usize + 1] as usize]
    }

    /// The root's border is given; any other is what its entries and children reach.
    fn node(&mut self, Tree { vertices: pivots, parts }: Tree, kept: Option<&[u32]>) -> Node {
        let mut children: Vec<Node> = parts.into_iter().map(|part| self.node(part, None)).collect();
        let owned: Vec<u32> =
            kept.unwrap_or(&pivots).iter().flat_map(|unknown| self.owned(*unknown)).copied().collect();
        let lists = kept.unwrap_or(&pivots).iter().filter_map(|unknown| self.first_in.get(*unknown as usize));
        let cliques: Vec<(usize, &[u32])> =
            lists.flatten().map(|number| (*number, &self.cliques[*number].unknowns[..])).collect();
        pivots.iter().zip(0..).for_each(|(unknown, place)| self.local[*unknown as usize] = place);
        let reached = owned
            .iter()
            .flat_map(|entry| &self.pattern.places[*entry as usize])
            .chain(cliques.iter().flat_map(|(_, unknowns)| *unknowns))
            .chain(children.iter().flat_map(|child| &child.border));
        let mut border = Vec::new();
        for &unknown in kept.unwrap_or_default().iter().chain(reached) {
            if self.local[unknown as usize] == UNREACHED {
                self.local[unknown as usize] = 0;
                border.push(unknown);
            }
        }
        border.sort_unstable_by_key(|unknown| self.positions[*unknown as usize]);
        border
            .iter()
            .zip(pivots.len() as u32..)
            .for_each(|(unknown, place)| self.local[*unknown as usize] = place);

        let place = |unknown: u32| self.local[unknown as usize];
        children
            .iter_mut()
            .for_each(|child| child.in_parent = child.border.iter().copied().map(place).collect());
        let placed = |entry: &u32| {
            let [row, column] = self.pattern.places[*entry as usize].map(place);
            [*entry, row, column]
        };
        let entries = owned.iter().map(placed).collect();
        let cliques =
            cliques.iter().map(|(n, unknowns)| (*n, unknowns.iter().copied().map(place).collect())).collect();
        pivots.iter().chain(&border).for_each(|unknown| self.local[*unknown as usize] = UNREACHED);
        let (all, rest) = ((pivots.len() + border.len()) as f64, border.len() as f64);
        let own =
            (all.powi(3) - rest.powi(3)) / if self.pattern.symmetry == Symmetry::General { 3.0 } else { 6.0 };
        let work = own + children.iter().map(|child| child.work).sum::<f64>();
        let fronts = 1 + children.iter().map(|child| child.fronts).sum::<usize>();
        Node { pivots, border, in_parent: Vec::new(), entries, cliques, children, work, fronts }
    }
}

impl Node {
    /// Numbers held: by the factors of this subtree, and at the most by its fronts and updates.
    fn storage(&self, symmetry: Symmetry) -> [f64; 2] {
        let update = |node: &Node| Update::<f64>::length(node.border.len(), symmetry);
        let panel = self.pivots.len() as f64 * (self.pivots.len() + self.border.len()) as f64;
        let (mut factors, mut waiting, mut peak) =
            (if symmetry == Symmetry::General { 2.0 * panel } else { panel }, 0.0, 0.0_f64);
        for child in &self.children {
            let [below, busy] = child.storage(symmetry);
            (factors, peak, waiting) = (factors + below, peak.max(waiting + busy), waiting + update(child));
        }
        [factors, peak.max(waiting + 2.0 * panel + update(self))]
    }
}

impl Analysis {
    /// The unknowns `kept` are not eliminated, so that a factorisation leaves their Schur complement.
    pub fn new(context: &Context, pattern: Pattern, kept: &[u32]) -> Result<Self> {
        let size = pattern.size;
        pattern.check(kept)?;
        let mut is_free = vec![true; size];
        kept.iter().for_each(|unknown| is_free[*unknown as usize] = false);
        let free: Vec<u32> = (0..size as u32).filter(|unknown| is_free[*unknown as usize]).collect();
        let whole = Graph::new(size, pattern.places.iter().map(|[row, column]| (*row, *column)));
        let graph = if kept.is_empty() { whole } else { whole.restricted(&free, &mut vec![UNREACHED; size]) };
        Ok(Self::ordered(pattern, Vec::new(), dissect(context, graph, free)?, kept))
    }

    /// For a matrix that is a sum of dense blocks with places in space. Each entry of the pattern must have an
    /// unknown that is in no block.
    pub fn of_cliques(pattern: Pattern, cliques: Vec<Clique>, kept: &[u32]) -> Result<Self> {
        pattern.check(kept)?;
        let tree = dissect_cliques(pattern.size, &cliques, kept);
        Ok(Self::ordered(pattern, cliques, vec![tree], kept))
    }

    fn ordered(pattern: Pattern, cliques: Vec<Clique>, parts: Vec<Tree>, kept: &[u32]) -> Self {
        let size = pattern.size;
        let (mut positions, local) = (vec![0; size], vec![UNREACHED; size]);
        let mut tree = Tree { vertices: kept.to_vec(), parts };
        number(&tree, &mut positions, &mut Vec::with_capacity(size));
        tree.vertices.clear();

        let earlier = |[a, b]: &[u32; 2]| {
            *(if positions[*a as usize] < positions[*b as usize] { a } else { b }) as usize
        };
        let (mut starts, mut entries) = (vec![0_u32; size + 2], vec![0; pattern.places.len()]);
        pattern.places.iter().for_each(|place| starts[earlier(place) + 2] += 1);
        (2..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        for (place, entry) in pattern.places.iter().zip(0..) {
            let next = &mut starts[earlier(place) + 1];
            entries[*next as usize] = entry;
            *next += 1;
        }
        let mut first_in = vec![Vec::new(); if cliques.is_empty() { 0 } else { size }];
        for (number, clique) in cliques.iter().enumerate() {
            let first = clique.unknowns.iter().min_by_key(|unknown| positions[**unknown as usize]);
            first.into_iter().for_each(|unknown| first_in[*unknown as usize].push(number));
        }
        let root =
            Builder { pattern: &pattern, positions, entries, starts, cliques: &cliques, first_in, local }
                .node(tree, Some(kept));
        Self { pattern, cliques, root }
    }

    /// About `count` large subtrees, none within another, as ranges of the fronts with children first.
    pub(crate) fn branches(&self, count: usize) -> Vec<Range<usize>> {
        let mut branches = vec![(&self.root, 0)];
        while let Some(largest) =
            (0..branches.len()).max_by(|a, b| branches[*a].0.work.total_cmp(&branches[*b].0.work))
        {
            if branches.len() >= count || branches[largest].0.children.is_empty() {
                break;
            }
            let (node, mut first) = branches.swap_remove(largest);
            for child in &node.children {
                branches.extend((child.work > 0.02 * self.root.work).then_some((child, first)));
                first += child.fronts;
            }
        }
        branches.into_iter().map(|(node, first)| first..first + node.fronts).collect()
    }

    /// The multiplications of one factorisation, if no pivot is delayed.
    pub fn work(&self) -> f64 {
        self.root.work
    }

    /// The bytes that one factorisation needs on one thread, with its factors kept or not.
    pub fn memory<T>(&self, with_factors: bool) -> f64 {
        let [factors, peak] = self.root.storage(self.pattern.symmetry);
        (if with_factors { factors } else { 0.0 } + peak) * size_of::<T>() as f64
    }
}
