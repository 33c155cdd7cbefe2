//! From the triangulation to the mesh.

use job::Result;
use spade::Triangulation;

use super::arrangement::too_fine;
use super::layers::Zone;
use super::quality::{MIN_JACOBIAN, OVERSIZE, soundness};
use super::scaffold::{Link, Role, Scaffold};
use super::{Drawing, too_many};
use crate::{Cell, Edge, Mesh, Vector, bulge};

const SMOOTHING_PASSES: usize = 3;

impl Scaffold<'_> {
    /// The triangles of the meshed regions. Each is checked against its neighbours and for a positive Jacobian.
    pub fn finish(&self) -> Result<Mesh> {
        let (mut mesh, mut free) = (Mesh::default(), Vec::new());
        let mut vertices = vec![None; self.cdt.num_vertices()];
        let mut edges: Vec<Option<usize>> = vec![None; self.cdt.num_undirected_edges()];
        for face in self.cdt.inner_faces() {
            let links = face.adjacent_edges();
            let region = self.region(links[0]);
            let fault = || too_fine(links[0].from().data().at);
            if links[1..].iter().any(|link| self.region(*link) != region) {
                return Err(fault());
            }
            let Some(region) = region else { continue };
            if links.iter().any(|link| link.is_constraint_edge()) {
                let (patch, tip) = self.patch(face);
                if patch.chord(0).cross(patch.chord(1)) <= 0.0
                    || (patch.terms() > 0 && soundness(&patch, tip) <= 0.0)
                {
                    return Err(fault());
                }
            }
            let corners = links.map(|link| {
                *vertices[link.from().index()].get_or_insert_with(|| {
                    mesh.vertices.push(link.from().data().at);
                    free.push(matches!(link.from().data().role, Role::Free(_)));
                    mesh.vertices.len() - 1
                })
            });
            let (number, mut cell) = (mesh.cells.len(), Cell::new(&corners, region));
            for (side, link) in links.into_iter().enumerate() {
                let known = &mut edges[link.as_undirected().index()];
                match *known {
                    Some(edge) => mesh.edges[edge].right = Some(number),
                    None => mesh.edges.push(self.edge(link, cell.ends(side), number)),
                }
                cell.edges[side] = *known.get_or_insert(mesh.edges.len() - 1);
            }
            mesh.cells.push(cell);
        }
        if mesh.cells.len() > self.drawing.max_cells {
            return Err(too_many(self.drawing.max_cells));
        }
        mesh.smooth(&free, self.drawing);
        mesh.separate_fans();
        Ok(mesh)
    }

    fn edge(&self, link: Link, ends: [usize; 2], left: usize) -> Edge {
        let mut edge = Edge { ends, bulge: Vec::new(), left, right: None, beyond: None };
        if let Some((segment, is_reversed)) = self.along(link) {
            edge.bulge.clone_from(&self.segments[segment].bulge);
            if is_reversed {
                bulge::reverse(&mut edge.bulge);
            }
            edge.beyond = match self.arrangement.pieces[self.segments[segment].piece].zones
                [usize::from(!is_reversed)]
            {
                Zone::Region(region) if self.drawing.regions[region].is_none() => Some(region),
                _ => None,
            };
        }
        edge
    }
}

impl Mesh {
    /// Moves each free vertex to the mean of its neighbours, if that widens the least angle around it.
    fn smooth(&mut self, free: &[bool], drawing: &Drawing) {
        let mut first_cells = vec![0; free.len()];
        for (number, cell) in self.cells.iter().enumerate() {
            cell.vertices().iter().for_each(|vertex| first_cells[*vertex] = number);
        }
        // Each cell at the vertex, with the side that leaves it.
        let mut fan: Vec<(usize, usize)> = Vec::new();
        let mut is_restless = free.to_vec();
        for vertex in (0..SMOOTHING_PASSES).flat_map(|_| 0..free.len()) {
            if !std::mem::take(&mut is_restless[vertex]) {
                continue;
            }
            fan.clear();
            let mut cell = first_cells[vertex];
            while fan.first().is_none_or(|first| first.0 != cell) {
                let side = self.cells[cell]
                    .vertices()
                    .iter()
                    .position(|own| *own == vertex)
                    .expect("the cell is at the vertex");
                fan.push((cell, side));
                let edge = &self.edges[self.cells[cell].edges[side]];
                cell = edge.left + edge.right.expect("a free vertex is inside") - cell;
            }
            let old = self.vertices[vertex];
            let rim = |(cell, side): &(usize, usize)| self.cells[*cell].ends((side + 1) % 3);
            let rays =
                |sector: &(usize, usize), from: Vector| rim(sector).map(|end| self.vertices[end] - from);
            let shift = fan.iter().fold(Vector::default(), |sum, sector| sum + rays(sector, old)[0])
                / fan.len() as f64;
            if shift.length() < 0.03 * rays(&fan[0], old)[0].length() {
                continue;
            }
            // The square of the sine of the least angle, with the sign of the area; and the longest ray.
            let measure = |from: Vector| {
                fan.iter().map(|sector| rays(sector, from)).fold(
                    (f64::INFINITY, 0.0_f64),
                    |(least, longest), [a, b]| {
                        let ([p, q, r], area) = ([a, b, b - a].map(|side| side.dot(side)), a.cross(b));
                        (least.min(area * area.abs() / (p * q).max(q * r).max(r * p)), longest.max(p))
                    },
                )
            };
            let (before, after) = (measure(old), measure(old + shift));
            let limit = OVERSIZE * drawing.inside(self.cells[cell].region);
            if after.0 <= before.0 || after.1 > limit * limit {
                continue;
            }
            fan.iter()
                .map(|sector| rim(sector)[0])
                .for_each(|neighbour| is_restless[neighbour] = free[neighbour]);
            self.vertices[vertex] = old + shift;
            let mut patches = fan.iter().map(|sector| self.patch(sector.0));
            if patches.any(|patch| patch.terms() > 0 && soundness(&patch, None) < MIN_JACOBIAN) {
                self.vertices[vertex] = old;
            }
        }
    }
}
