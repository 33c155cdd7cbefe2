//! From the triangulation to the mesh.

use job::Result;
use spade::Triangulation;

use super::arrangement::too_fine;
use super::bending::MIN_JACOBIAN;
use super::layers::Zone;
use super::scaffold::{Link, Role, Scaffold};
use super::too_many;
use crate::{Cell, Edge, Mesh, bulge};

impl Scaffold<'_> {
    /// The triangles of the meshed regions. Each is checked against its neighbours and for a positive Jacobian.
    pub fn finish(&self) -> Result<Mesh> {
        let (mut mesh, mut free) = (Mesh::default(), Vec::new());
        let mut vertices = vec![None; self.cdt.num_vertices()];
        let mut edges: Vec<Option<usize>> = vec![None; self.cdt.num_undirected_edges()];
        let mut regions = vec![None; self.cdt.num_all_faces()];
        self.cdt.inner_faces().for_each(|face| regions[face.index()] = self.region(face.adjacent_edge()));
        for face in self.cdt.inner_faces() {
            let (links, region) = (face.adjacent_edges(), regions[face.index()]);
            let fault = || too_fine(links[0].from().data().at);
            let expected = |link: &Link| match self.along(*link) {
                Some(along) => self.drawing.meshed(self.zones(along)[0]),
                None => regions[link.rev().face().index()],
            };
            if links.iter().any(|link| expected(link) != region) {
                return Err(fault());
            }
            let Some(region) = region else { continue };
            if links.iter().any(|link| link.is_constraint_edge()) && self.soundness(face) < 0.1 * MIN_JACOBIAN
            {
                return Err(fault());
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
        let (bulge, is_reversed) = self.bulge(link);
        let mut edge = Edge { ends, bulge: bulge.into_owned(), left, right: None, beyond: None };
        if is_reversed {
            bulge::reverse(&mut edge.bulge);
        }
        if let Some([_, Zone::Region(region)]) = self.along(link).map(|along| self.zones(along)) {
            edge.beyond = self.drawing.regions[region].is_none().then_some(region);
        }
        edge
    }
}
