//! A mesh from the tables of a mesh file.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use job::{Array, Error, Result};
use serde::Deserialize;
use ts_rs::TS;

use crate::patch::{Patch, Side};
use crate::{Cell, Edge, Locator, Mesh, Vector, bulge};

const MAX_ORDER: usize = 20;
/// Nodes this near their places on the chord, relative to its length, make a straight edge.
const STRAIGHT: f64 = 1e-10;

#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "MeshTable")]
pub struct Table {
    /// Pairs of x and y.
    pub points: Array,
    pub blocks: Vec<Block>,
}

/// Elements of one kind.
#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "MeshBlock")]
pub struct Block {
    /// 2 for lines, 3 or 4 for cells.
    pub corners: usize,
    pub order: usize,
    /// For each element its corners, and then the `order - 1` equally spaced inner nodes of each side; from 0.
    pub nodes: Array,
    /// The region of cells, or what lies beyond lines.
    pub label: usize,
}

fn fault(what: &str, at: Vector, cure: &str) -> Error {
    Error::invalid("mesh", format!("has {what} near {}; {cure}", at.describe()))
}

const REMESH: &str = "mesh each part of the plane once, with surfaces that share their common curves";

impl Block {
    /// The nodes of each element.
    fn elements(&self, points: &[Vector]) -> Result<std::slice::ChunksExact<'_, f64>> {
        let Self { corners, order, .. } = *self;
        let invalid = |message: String| Err(Error::invalid("mesh", message));
        if !(2..=4).contains(&corners) || !(1..=MAX_ORDER).contains(&order) {
            return invalid(format!(
                "has elements with {corners} corners and order {order}; use lines, triangles and quadrilaterals of \
                 order 1 to {MAX_ORDER}"
            ));
        }
        let each = if corners == 2 { order + 1 } else { corners * order };
        if !self.nodes.len().is_multiple_of(each) {
            return invalid(format!(
                "lists {} nodes for elements of {each} each; complete the last",
                self.nodes.len()
            ));
        }
        for node in self.nodes.iter() {
            match points.get(*node as usize).filter(|_| *node >= 0.0 && node.fract() == 0.0) {
                None => {
                    return invalid(format!(
                        "refers to point {node}, but has {} points, counted from 0",
                        points.len()
                    ));
                }
                Some(point) if !point.is_finite() => {
                    return invalid(format!("has a point, number {node}, that is not finite"));
                }
                Some(_) => {}
            }
        }
        Ok(self.nodes.chunks_exact(each))
    }
}

/// The bulge of the polynomial through equally spaced nodes.
fn bulge_through(from: Vector, inner: impl ExactSizeIterator<Item = Vector>, to: Vector) -> Vec<Vector> {
    let order = inner.len() + 1;
    let departures: Vec<Vector> =
        inner.zip(1..).map(|(node, i)| node - from - (to - from) * (f64::from(i) / order as f64)).collect();
    if departures
        .iter()
        .all(|departure| departure.length() <= STRAIGHT * (to - from).length() + 4.0 * from.rounding())
    {
        return Vec::new();
    }
    let lagrange = |i: usize, t: f64| -> f64 {
        (0..=order)
            .filter(|j| *j != i)
            .map(|j| (t * order as f64 - j as f64) / (i as f64 - j as f64))
            .product()
    };
    let curve =
        |t: f64| (1..order).fold(Vector::default(), |sum, i| sum + departures[i - 1] * lagrange(i, t));
    bulge::fit(curve, order - 1, 0.0)
}

/// Whether the cell runs clockwise; an error if it is flat or folded.
fn is_clockwise(patch: &Patch) -> Result<bool> {
    let steps = if patch.terms() == 0 { 1 } else { 2 * patch.terms() + 4 };
    let (least, greatest) = patch.jacobians(patch.lattice(steps));
    let (size, at) = (patch.diameter(), patch.corners[0] + patch.offset(Vector::new(0.4, 0.4)).0);
    let noise = size * (1e-14 * size + 4.0 * at.rounding());
    if greatest.max(-least) <= noise || (0..patch.count).any(|side| patch.chord(side).length() == 0.0) {
        return Err(fault("a cell without area, or with a repeated corner,", at, "remove it or mesh again"));
    }
    // The Jacobian vanishes at the tip of a cusp.
    if greatest.min(-least) > 1e-9 * greatest.max(-least) {
        let cure = "refine the mesh there or optimise its curved cells, and keep quadrilaterals convex";
        return Err(fault("a tangled cell, whose Jacobian changes sign,", at, cure));
    }
    Ok(-least > greatest)
}

struct Assembly {
    mesh: Mesh,
    points: Vec<Vector>,
    /// The vertex that each point has become.
    numbers: Vec<Option<usize>>,
    /// By their ends, the lower first.
    edges: HashMap<[usize; 2], usize>,
}

impl Assembly {
    fn add_cell(&mut self, block: &Block, nodes: &[f64]) -> Result<()> {
        let (count, inner) = (block.corners, block.order - 1);
        let point = |node: &f64| self.points[*node as usize];
        let mut cell = Cell::new(&[0; 4][..count], block.label);
        let mut bulges: [Vec<Vector>; 4] = Default::default();
        let mut patch = Patch { count, ..Patch::default() };
        for side in 0..count {
            let (from, to) = (point(&nodes[side]), point(&nodes[(side + 1) % count]));
            bulges[side] = bulge_through(from, nodes[count + side * inner..][..inner].iter().map(point), to);
            patch.corners[side] = from;
            cell.vertices[side] = *self.numbers[nodes[side] as usize].get_or_insert_with(|| {
                self.mesh.vertices.push(from);
                self.mesh.vertices.len() - 1
            });
        }
        patch.sides = bulges.each_ref().map(|bulge| Side { bulge, reversed: false });
        if is_clockwise(&patch)? {
            cell.vertices[1..count].reverse();
            bulges[..count].reverse();
            bulges.iter_mut().for_each(|bulge| bulge::reverse(bulge));
        }
        for (side, bulge) in bulges.into_iter().enumerate().take(count) {
            cell.edges[side] = self.add_side(cell.ends(side), bulge)?;
        }
        self.mesh.cells.push(cell);
        Ok(())
    }

    /// The edge for a side of the next cell.
    fn add_side(&mut self, ends @ [from, to]: [usize; 2], bulge: Vec<Vector>) -> Result<usize> {
        let (cell, mesh) = (self.mesh.cells.len(), &mut self.mesh);
        let number = match self.edges.entry([from.min(to), from.max(to)]) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                mesh.edges.push(Edge { ends, bulge, left: cell, right: None, beyond: None });
                return Ok(*entry.insert(mesh.edges.len() - 1));
            }
        };
        let (edge, at) = (&mesh.edges[number], mesh.along(number, 0.5).0);
        let gap =
            |t: f64| (bulge::departure(&edge.bulge, t).0 - bulge::departure(&bulge, 1.0 - t).0).length();
        if edge.right.is_some() {
            return Err(fault("an edge with three cells", at, REMESH));
        } else if edge.ends == ends {
            return Err(fault("cells that overlap", at, REMESH));
        } else if gap(0.3).max(gap(0.6)) > 1e-8 * mesh.span(number) {
            return Err(fault(
                "two cells that bend their common edge differently",
                at,
                "give them the same nodes on it",
            ));
        }
        mesh.edges[number].right = Some(cell);
        Ok(number)
    }

    fn add_line(&mut self, label: usize, nodes: &[f64]) -> Result<()> {
        let [from, to] = [nodes[0] as usize, nodes[1] as usize];
        let at = self.points[from].towards(self.points[to], 0.5);
        let ends = self.numbers[from].zip(self.numbers[to]);
        let Some(edge) = ends.and_then(|(a, b)| self.edges.get(&[a.min(b), a.max(b)])) else {
            return Err(fault(
                "a line that is no side of a cell",
                at,
                "embed its curve in the surface, or leave it out",
            ));
        };
        match self.mesh.edges[*edge].beyond.replace(label) {
            Some(other) if other != label => Err(fault("a line with two labels", at, "keep it in one group")),
            _ => Ok(()),
        }
    }
}

impl Mesh {
    /// Drops unused points, turns clockwise cells round, and slits the mesh along labelled lines in its interior.
    pub fn assemble(table: &Table) -> Result<Self> {
        let (pairs, []) = table.points.as_chunks::<2>() else {
            return Err(Error::invalid(
                "mesh",
                "has an odd number of coordinates; give x and y of each point",
            ));
        };
        let points: Vec<Vector> = pairs.iter().map(|pair| Vector::from(*pair)).collect();
        let numbers = vec![None; points.len()];
        let mut assembly = Assembly { mesh: Self::default(), points, numbers, edges: HashMap::new() };
        for block in table.blocks.iter().filter(|block| block.corners != 2) {
            block.elements(&assembly.points)?.try_for_each(|nodes| assembly.add_cell(block, nodes))?;
        }
        if assembly.mesh.cells.is_empty() {
            return Err(Error::invalid(
                "mesh",
                "has no triangles or quadrilaterals; mesh the surfaces, and save them too",
            ));
        }
        for block in table.blocks.iter().filter(|block| block.corners == 2) {
            block.elements(&assembly.points)?.try_for_each(|nodes| assembly.add_line(block.label, nodes))?;
        }
        let mut mesh = assembly.mesh;
        mesh.check_boundary()?;
        mesh.slit();
        mesh.separate_fans();
        Ok(mesh)
    }

    /// Cells that all run one way and share edges properly can only overlap, or fail to join, where the boundary
    /// meets another cell. Labelled edges may touch others: they are the faces of a screen that is already slit.
    fn check_boundary(&self) -> Result<()> {
        let locator = Locator::new(self);
        for (number, edge) in self.edges.iter().enumerate().filter(|(_, edge)| edge.right.is_none()) {
            for t in [0.5, 0.1, 0.9, 0.0] {
                let point = self.along(number, t).0;
                for hit in locator.hits(point).filter(|hit| hit.cell != edge.left) {
                    let (cell, Vector { x, y }) = (&self.cells[hit.cell], hit.at);
                    let depths = if cell.edges().len() == 3 {
                        [y, 1.0 - x - y, x, 1.0]
                    } else {
                        [y, 1.0 - x, 1.0 - y, x]
                    };
                    let touched: Vec<&Edge> = cell
                        .edges()
                        .iter()
                        .zip(depths)
                        .filter(|side| side.1 < 1e-6)
                        .map(|side| &self.edges[*side.0])
                        .collect();
                    let is_vertex =
                        t == 0.0 && (touched.len() > 1 || cell.vertices().contains(&edge.ends[0]));
                    let is_open = |other: &&Edge| {
                        other.right.is_none() && (other.beyond.is_none() || edge.beyond.is_none())
                    };
                    if touched.is_empty() && !is_vertex {
                        return Err(fault("cells that overlap", point, REMESH));
                    } else if touched.iter().any(is_open) && !is_vertex {
                        let cure = "merge coincident points, and let neighbouring surfaces share their common curves";
                        return Err(fault("a crack or a hanging node", point, cure));
                    }
                }
            }
        }
        Ok(())
    }

    /// Makes two boundary edges of each labelled edge that has a cell on both sides.
    fn slit(&mut self) {
        for number in 0..self.edges.len() {
            let edge = &mut self.edges[number];
            let Some(cell) = edge.beyond.and_then(|_| edge.right.take()) else { continue };
            let mut twin = Edge { ends: [edge.ends[1], edge.ends[0]], left: cell, ..edge.clone() };
            bulge::reverse(&mut twin.bulge);
            let side = self.cells[cell].side_of(number);
            self.cells[cell].edges[side] = self.edges.len();
            self.edges.push(twin);
        }
    }
}
