//! Layers of cells that shrink geometrically towards vertices.

use crate::Mesh;
use crate::patch::reference;
use crate::split::Node::{Corner, First, Inner, Last};
use crate::split::{Cut, Descent, Node, Pattern};

/// The share of its parent's evenness, over the ratio, below which a child counts as folded.
const DECAY: f64 = 0.05;
const MAX_REPAIRS: usize = 3;
/// From this ratio on, the cuts from both ends of an edge are made in turn, or they would come too close.
const CROWDED: f64 = 0.4;

/// By the number of graded corners, which come first.
const OF_TRIANGLE: [&[&[Node]]; 3] = [
    &[&[Corner(0), First(0), Last(2)], &[First(0), Corner(1), Corner(2), Last(2)]],
    &[
        &[Corner(0), First(0), Last(2)],
        &[Corner(1), First(1), Last(0)],
        &[First(0), Last(0), First(1), Last(2)],
        &[Last(2), First(1), Corner(2)],
    ],
    &[
        &[Corner(0), First(0), Last(2)],
        &[Corner(1), First(1), Last(0)],
        &[Corner(2), First(2), Last(1)],
        &[First(0), Last(0), First(1), Last(2)],
        &[Last(2), First(1), Last(1), First(2)],
    ],
];

const OF_QUADRILATERAL: &[&[Node]] = &[
    &[Corner(0), First(0), Inner, Last(3)],
    &[First(0), Corner(1), Corner(2), Inner],
    &[Last(3), Inner, Corner(2), Corner(3)],
];

impl Mesh {
    /// Cuts every edge at vertex `v` at `ratio` of its length from there, `layers[v]` times over, or until the
    /// coordinates could no longer resolve the cells. Returns the mesh and each cell's parent. Vertices keep their numbers.
    pub fn grade(&self, layers: &[usize], ratio: f64) -> (Self, Vec<usize>) {
        assert_eq!(layers.len(), self.vertices.len(), "one count for each vertex");
        assert!(ratio > 0.0 && ratio < 1.0, "the ratio is a fraction");
        let (mut layers, mut base, mut repairs) = (layers.to_vec(), Descent::new(self), 0);
        loop {
            let graded = base.mesh.add_layers(&layers, ratio);
            let folded = graded.distorted(&base.mesh, DECAY * ratio);
            if folded.is_empty() {
                return (graded.mesh, graded.parents.iter().map(|parent| base.parents[*parent]).collect());
            }
            // A cell that is too curved for its layers is refined first. If even that fails, it goes without.
            if repairs == MAX_REPAIRS {
                let vertices = folded.iter().flat_map(|cell| base.mesh.cells[*cell].vertices());
                vertices
                    .filter(|vertex| **vertex < self.vertices.len())
                    .for_each(|vertex| layers[*vertex] = 0);
                continue;
            }
            let mut marked = vec![false; base.mesh.cells.len()];
            folded.into_iter().for_each(|cell| marked[cell] = true);
            let (mesh, parents) = base.mesh.refine(&marked);
            base = Descent { mesh, parents: parents.iter().map(|parent| base.parents[*parent]).collect() };
            repairs += 1;
        }
    }

    fn add_layers(&self, layers: &[usize], ratio: f64) -> Descent {
        let mut remaining = layers.to_vec();
        let mut descent = Descent::new(self);
        let mut near: Vec<usize> = (0..self.cells.len()).collect();
        loop {
            let mesh = &descent.mesh;
            let is_waiting = |vertex: &usize| remaining.get(*vertex).is_some_and(|count| *count > 0);
            near.retain(|cell| mesh.cells[*cell].vertices().iter().any(is_waiting));
            if near.is_empty() {
                return descent;
            }
            let chosen = mesh.choose_vertices(&near, &mut remaining, ratio);
            let is_chosen = |vertex: usize| chosen.get(vertex) == Some(&true);
            let mut edges: Vec<usize> =
                near.iter().flat_map(|cell| mesh.cells[*cell].edges()).copied().collect();
            edges.sort_unstable();
            edges.dedup();
            let cuts = edges.into_iter().flat_map(|edge| {
                let ends = mesh.edges[edge].ends.into_iter().zip([ratio, 1.0 - ratio]);
                ends.filter(|(end, _)| is_chosen(*end)).map(move |(_, t)| Cut { edge, t })
            });
            let (cuts, old_count): (Vec<Cut>, usize) = (cuts.collect(), mesh.cells.len());
            descent.split(&cuts, |mesh, cell| {
                let vertices = mesh.cells[cell].vertices();
                let (count, graded) = (vertices.len(), |corner: usize| is_chosen(vertices[corner]));
                let first =
                    (0..count).find(|corner| graded(*corner) && !graded((corner + count - 1) % count));
                let children = match count {
                    3 => OF_TRIANGLE[(0..3).filter(|corner| graded(*corner)).count() - 1],
                    _ => OF_QUADRILATERAL,
                };
                Pattern { children, turn: first.unwrap_or(0), inner: ratio }
            });
            near.extend(old_count..descent.mesh.cells.len());
        }
    }

    /// The vertices that get their next layer now, which is counted off: no two of one quadrilateral.
    fn choose_vertices(&self, near: &[usize], remaining: &mut [usize], ratio: f64) -> Vec<bool> {
        let mut chosen: Vec<bool> = remaining.iter().map(|count| *count > 0).collect();
        for cell in near {
            let (vertices, mut is_taken) = (self.cells[*cell].vertices(), false);
            for (corner, vertex) in vertices.iter().enumerate() {
                if chosen.get(*vertex) != Some(&true) {
                    continue;
                }
                if !self.has_room(*cell, corner, ratio) {
                    (chosen[*vertex], remaining[*vertex]) = (false, 0);
                } else if vertices.len() == 4 || ratio >= CROWDED {
                    chosen[*vertex] = !std::mem::replace(&mut is_taken, true);
                }
            }
        }
        remaining.iter_mut().zip(&chosen).for_each(|(count, is_chosen)| *count -= usize::from(*is_chosen));
        chosen
    }

    /// Whether rounding leaves the next cell at a corner its shape. In a cusp, that thins as the square of its length.
    fn has_room(&self, cell: usize, corner: usize, ratio: f64) -> bool {
        let patch = self.patch(cell);
        let (out, back) = (patch.chord(corner), patch.chord((corner + patch.count - 1) % patch.count));
        let length = out.length().max(back.length()).max((out + back).length());
        let tip = patch.jacobian(reference(patch.count)[corner]);
        let thickness = ratio * (tip + ratio * (back.cross(out) - tip)) / length;
        patch.resolves(thickness)
    }
}
