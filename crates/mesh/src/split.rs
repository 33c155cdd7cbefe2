//! Cuts edges, and replaces the cells at them by children that follow their parent's map.

use crate::patch::{self, Patch};
use crate::{Cell, Edge, Mesh, Vector, bulge};

/// The bulge, relative to its thickness, up to which a quadrilateral is divided much as a straight one.
const MILD: f64 = 0.5;

/// A vertex of a child, named from its parent's corners and sides.
#[derive(Clone, Copy)]
pub enum Node {
    Corner(usize),
    /// The first cut of a side, counter-clockwise.
    First(usize),
    /// The last cut of a side; the same if there is one.
    Last(usize),
    Inner,
}

/// How a cell is divided.
pub struct Pattern {
    /// Each counter-clockwise.
    pub children: &'static [&'static [Node]],
    /// The corner and side that the children count as 0.
    pub turn: usize,
    /// How far `Node::Inner` is from that corner towards the opposite one.
    pub inner: f64,
}

/// The point `t` of an edge. Its vertex and the part of the edge that follows it are numbered by its place in the list.
#[derive(Clone, Copy)]
pub struct Cut {
    pub edge: usize,
    pub t: f64,
}

/// A mesh, and the cell of the original that each of its cells is part of.
pub struct Descent {
    pub mesh: Mesh,
    pub parents: Vec<usize>,
}

/// The cuts of one pass, and where their vertices and edges start.
struct Pass<'a> {
    cuts: &'a [Cut],
    vertices: usize,
    edges: usize,
}

impl Descent {
    pub fn new(mesh: &Mesh) -> Self {
        Self { mesh: mesh.clone(), parents: (0..mesh.cells.len()).collect() }
    }

    /// The cells of the original that have a curved child with less than `share` of their evenness. A child's map is
    /// blended anew from its edges, which in a strongly curved cell may stray from the parent's.
    pub fn distorted(&self, original: &Mesh, share: f64) -> Vec<usize> {
        let is_distorted = |(child, parent): &(usize, &usize)| {
            let patch = self.mesh.patch(*child);
            let is_new = patch.terms() > 0 && self.mesh.cells[*child] != original.cells[**parent];
            let evenness = if is_new { patch.evenness() } else { 1.0 };
            evenness < share && evenness < share * original.patch(**parent).evenness()
        };
        self.parents.iter().enumerate().filter(is_distorted).map(|(_, parent)| *parent).collect()
    }

    /// `cuts` are sorted by edge and `t`. `pattern` is asked about each cell that has one, while that is still whole.
    pub fn split(&mut self, cuts: &[Cut], pattern: impl Fn(&Mesh, usize) -> Pattern) {
        let mesh = &mut self.mesh;
        let pass = Pass { cuts, vertices: mesh.vertices.len(), edges: mesh.edges.len() };
        let (mut heads, mut cells) = (Vec::new(), Vec::new());
        for group in cuts.chunk_by(|a, b| a.edge == b.edge) {
            let whole = &mesh.edges[group[0].edge];
            cells.extend([Some(whole.left), whole.right].into_iter().flatten());
            heads.push((group[0].edge, mesh.cut_edge(group)));
        }
        cells.sort_unstable();
        cells.dedup();
        let old_count = mesh.cells.len();
        for cell in &cells {
            mesh.divide(*cell, &pattern(mesh, *cell), &pass);
            self.parents.resize(mesh.cells.len(), self.parents[*cell]);
        }
        for (edge, head) in heads {
            mesh.edges[edge] = head;
        }
        for number in cells.into_iter().chain(old_count..mesh.cells.len()) {
            let cell = &mesh.cells[number];
            for (vertex, edge) in cell.vertices().iter().zip(cell.edges()) {
                let edge = &mut mesh.edges[*edge];
                if edge.ends[0] == *vertex { edge.left = number } else { edge.right = Some(number) }
            }
        }
    }
}

impl Mesh {
    /// Adds a vertex and the following part for each cut of one edge. Returns the first part, which is to replace it.
    fn cut_edge(&mut self, cuts: &[Cut]) -> Edge {
        let number = cuts[0].edge;
        let (whole, span) = (self.edges[number].clone(), self.span(number));
        let part = |(from, start): (usize, f64), (to, end): (usize, f64)| {
            let curve = |t: f64| bulge::departure(&whole.bulge, start + t * (end - start)).0;
            let bulge = match whole.bulge.len() {
                0 => Vec::new(),
                terms => bulge::fit(curve, terms, 0.25 * f64::EPSILON * span * (end - start)),
            };
            Edge { ends: [from, to], bulge, ..whole }
        };
        let first = self.vertices.len();
        for (i, cut) in cuts.iter().enumerate() {
            let next = cuts.get(i + 1).map_or((whole.ends[1], 1.0), |next| (first + i + 1, next.t));
            self.vertices.push(self.along(number, cut.t).0);
            self.edges.push(part((first + i, cut.t), next));
        }
        part((whole.ends[0], 0.0), (first, cuts[0].t))
    }

    /// Puts the first child in the cell's place and appends the others.
    fn divide(&mut self, number: usize, pattern: &Pattern, pass: &Pass) {
        let parent = self.cells[number];
        let (count, corners) = (parent.edges().len(), patch::reference(parent.edges().len()));
        // The parts of the parent's sides, and then the new edges, by their ends.
        let mut known: Vec<([usize; 2], usize)> = Vec::with_capacity(16);
        let mut stops = [[(0, Vector::default()); 2]; 4];
        for (side, edge) in parent.edges().iter().enumerate() {
            let Edge { ends: [mut from, end], left, .. } = self.edges[*edge];
            let first = pass.cuts.partition_point(|cut| cut.edge < *edge);
            let mut part = *edge;
            for (index, cut) in pass.cuts.iter().enumerate().skip(first).take_while(|cut| cut.1.edge == *edge)
            {
                let stop = (pass.vertices + index, self.on_edge(number, *edge, cut.t).into());
                stops[side] = [if index == first { stop } else { stops[side][0] }, stop];
                known.push(([from, stop.0], part));
                (from, part) = (stop.0, pass.edges + index);
            }
            known.push(([from, end], part));
            if left != number {
                stops[side].reverse();
            }
        }
        let inner = (
            self.vertices.len(),
            corners[pattern.turn].towards(corners[(pattern.turn + 2) % count], pattern.inner),
        );
        if pattern.children.iter().any(|child| child.iter().any(|node| matches!(node, Node::Inner))) {
            self.vertices.push(self.map(number, inner.1.into()).0);
        }
        let turned = |index: usize| (index + pattern.turn) % count;
        let place = |node: Node| match node {
            Node::Corner(corner) => (parent.vertices[turned(corner)], corners[turned(corner)]),
            Node::First(side) => stops[turned(side)][0],
            Node::Last(side) => stops[turned(side)][1],
            Node::Inner => inner,
        };
        let mut first_child = None;
        for nodes in pattern.children {
            let mut child = Cell::new(&[0; 4][..nodes.len()], parent.region);
            for (side, node) in nodes.iter().enumerate() {
                let ((from, start), (to, end)) = (place(*node), place(nodes[(side + 1) % nodes.len()]));
                let found = known.iter().find(|(ends, _)| *ends == [from, to] || *ends == [to, from]);
                child.vertices[side] = from;
                child.edges[side] = found.map_or(self.edges.len(), |found| found.1);
                if found.is_none() {
                    known.push(([from, to], self.edges.len()));
                    let bulge = image_of_line(&self.patch(number), start, end);
                    self.edges.push(Edge {
                        ends: [from, to],
                        bulge,
                        left: number,
                        right: None,
                        beyond: None,
                    });
                }
            }
            match first_child {
                None => first_child = Some(child),
                Some(_) => self.cells.push(child),
            }
        }
        self.cells[number] = first_child.expect("a pattern has children");
    }
}

/// The bulge of a new edge between two reference points. In a straight cell, which is convex, it is straight.
fn image_of_line(patch: &Patch, from: Vector, to: Vector) -> Vec<Vector> {
    if patch.terms() == 0 {
        return Vec::new();
    }
    let chord = patch.offset(to).0 - patch.offset(from).0;
    // The bilinear term bends diagonals. Only a cell that is thin for its curvature needs them to follow it.
    let is_mild = patch.count == 4 && patch.reach(chord.unit().left()) < MILD * patch.thickness();
    let twist = if is_mild { patch.twist() } else { Vector::default() };
    let curve = |t: f64| {
        let at = from.towards(to, t);
        patch.bend(at).0 - twist * (at.x * at.y)
    };
    let noise = f64::EPSILON * (chord.length() + twist.length());
    bulge::fit(curve, patch.terms() + patch.count - 3, noise)
}
