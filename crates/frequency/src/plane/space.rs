//! The unknowns of a mesh whose cells each have an order. An edge has the lower order of its two cells.

use std::sync::{Arc, OnceLock};

use discretize::Gauss;
use discretize::hierarchical::{Shape, line};
use linalg::Complex;
use linalg::matrix::{self, Matrix};
use mesh::Mesh;

use super::reference::MAX_ORDER;
use crate::system::NOWHERE;

/// The unknowns are the vertices from 1 on, then the edges' functions, then the cells'.
pub struct Space {
    pub mesh: Arc<Mesh>,
    pub orders: Vec<usize>,
    /// Where the functions of each edge start, then those of each cell, and where the last end.
    starts: Vec<u32>,
}

impl Space {
    pub fn new(mesh: Arc<Mesh>, orders: Vec<usize>) -> Self {
        let on_edges =
            mesh.edges.iter().map(|edge| orders[edge.left].min(orders[edge.right.unwrap_or(edge.left)]) - 1);
        let shapes = mesh.cells.iter().map(|cell| Shape::with_corners(cell.vertices().len()));
        let in_cells = shapes.zip(&orders).map(|(shape, order)| shape.count(*order) - shape.outer(*order));
        let mut starts = vec![mesh.vertices.len() as u32 + 1];
        on_edges
            .chain(in_cells)
            .for_each(|count| starts.push(starts[starts.len() - 1].saturating_add(count as u32)));
        Self { mesh, orders, starts }
    }

    pub fn size(&self) -> usize {
        self.starts[self.starts.len() - 1] as usize
    }

    pub fn shape(&self, cell: usize) -> Shape {
        Shape::with_corners(self.mesh.cells[cell].vertices().len())
    }

    pub fn of_vertex(vertex: usize) -> u32 {
        vertex as u32 + 1
    }

    /// In the order of the line's functions.
    pub fn of_edge(&self, edge: usize) -> Vec<u32> {
        self.mesh.edges[edge]
            .ends
            .map(Self::of_vertex)
            .into_iter()
            .chain(self.starts[edge]..self.starts[edge + 1])
            .collect()
    }

    /// The unknown of each shape function, and the functions whose edge runs the other way.
    pub fn of_cell(&self, cell: usize) -> (Vec<u32>, Vec<usize>) {
        let (vertices, edges) = (self.mesh.cells[cell].vertices(), self.mesh.cells[cell].edges());
        let (mut unknowns, mut flipped) =
            (vertices.iter().copied().map(Self::of_vertex).collect::<Vec<u32>>(), Vec::new());
        for (vertex, edge) in vertices.iter().zip(edges) {
            let (first, end) = (unknowns.len(), unknowns.len() + self.orders[cell] - 1);
            unknowns.extend(self.starts[*edge]..self.starts[edge + 1]);
            if self.mesh.edges[*edge].ends[0] != *vertex {
                flipped.extend((first + 1..unknowns.len()).step_by(2));
            }
            unknowns.resize(end, NOWHERE);
        }
        let inside = self.mesh.edges.len() + cell;
        unknowns.extend(self.starts[inside]..self.starts[inside + 1]);
        (unknowns, flipped)
    }

    /// The unknowns of a cell, each with the value of its function at a point.
    pub fn stencil(&self, cell: usize, at: [f64; 2]) -> Vec<(usize, f64)> {
        let ((unknowns, flipped), shapes) =
            (self.of_cell(cell), self.shape(cell).evaluate(self.orders[cell], at));
        let mut stencil: Vec<(usize, f64)> = unknowns
            .into_iter()
            .zip(shapes)
            .map(|(unknown, [shape, ..])| (unknown as usize, shape))
            .collect();
        flipped.into_iter().for_each(|place| stencil[place].1 *= -1.0);
        stencil
    }

    /// The coefficients of a cell's shape functions, with the `count` right sides of each together.
    pub fn local(&self, cell: usize, values: &[Complex], count: usize) -> Vec<Complex> {
        let (unknowns, flipped) = self.of_cell(cell);
        let mut local: Vec<Complex> = unknowns
            .iter()
            .flat_map(|unknown| &values[*unknown as usize * count..][..count])
            .copied()
            .collect();
        flipped
            .iter()
            .for_each(|place| local[place * count..][..count].iter_mut().for_each(|value| *value = -*value));
        local
    }
}

/// Lobatto's nodes on an edge, and the change between values there and coefficients.
pub struct Nodal {
    pub rule: Gauss,
    /// By node and function.
    pub values: Matrix,
    pub coefficients: Matrix,
}

impl Nodal {
    pub fn of(order: usize) -> &'static Self {
        static ALL: [OnceLock<Nodal>; MAX_ORDER + 1] = [const { OnceLock::new() }; MAX_ORDER + 1];
        ALL[order].get_or_init(|| {
            let rule = Gauss::lobatto(order + 1);
            let values =
                Matrix::from_fn(order + 1, order + 1, |q, n| line(order, rule.nodes[q])[n][0].into());
            Self { coefficients: matrix::inverse(values.as_ref()), rule, values }
        })
    }

    /// Writes the coefficients of the polynomial through `samples`.
    pub fn interpolate(&self, samples: &[Complex], unknowns: &[u32], target: &mut [Complex]) {
        for (row, unknown) in self.coefficients.row_iter().zip(unknowns) {
            target[*unknown as usize] =
                row.iter().zip(samples).map(|(weight, value)| weight.re * value).sum();
        }
    }

    /// Adds `Σ weighted · v` over the nodes to the load of each function `v`.
    pub fn load(&self, weighted: &[Complex], unknowns: &[u32], target: &mut [Complex]) {
        for (column, unknown) in self.values.col_iter().zip(unknowns) {
            target[*unknown as usize] +=
                column.iter().zip(weighted).map(|(shape, value)| shape.re * value).sum::<Complex>();
        }
    }
}
