//! The open boundary of a mesh, and the interfaces and walls that run out through it.

use std::collections::BTreeMap;

use mesh::{Mesh, Vector};

/// Directions closer than this are the same.
pub const PARALLEL: f64 = 1e-8;

/// An interface or a wall where it meets the open boundary. It continues straight on to infinity.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    /// The number of the chain's faces before it.
    pub place: usize,
    pub position: Vector,
    pub direction: Vector,
    /// The regions on its right and its left, looking outward.
    pub sides: [usize; 2],
}

/// Consecutive open edges, with the mesh on their left. Unless it is closed, a wall's leg starts and ends it.
pub struct Chain {
    pub edges: Vec<usize>,
    pub closed: bool,
    pub legs: Vec<Leg>,
}

/// The closed paths that the boundary edges form.
pub fn circuits(mesh: &Mesh) -> Vec<Vec<usize>> {
    let mut leaving: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (number, edge) in mesh.edges.iter().enumerate().filter(|(_, edge)| edge.right.is_none()) {
        leaving.entry(edge.ends[0]).or_default().push(number);
    }
    let mut found = Vec::new();
    for start in leaving.keys().copied().collect::<Vec<usize>>() {
        let (mut circuit, mut vertex) = (Vec::new(), start);
        while let Some(edge) = leaving.get_mut(&vertex).and_then(Vec::pop) {
            circuit.push(edge);
            vertex = mesh.edges[edge].ends[1];
        }
        found.extend((!circuit.is_empty()).then_some(circuit));
    }
    found
}

pub fn region(mesh: &Mesh, edge: usize) -> usize {
    mesh.cells[mesh.edges[edge].left].region
}

/// The outward normal.
pub fn normal(mesh: &Mesh, edge: usize, t: f64) -> Vector {
    -mesh.along(edge, t).1.unit().left()
}

pub fn is_straight(mesh: &Mesh, edge: usize) -> bool {
    [0.0, 0.3, 1.0].iter().all(|t| (normal(mesh, edge, *t) - normal(mesh, edge, 0.5)).length() < PARALLEL)
}

/// Whether the boundary turns between two edges.
pub fn turns(mesh: &Mesh, before: usize, after: usize) -> bool {
    (normal(mesh, before, 1.0) - normal(mesh, after, 0.0)).length() > PARALLEL
}

/// The leg that continues an edge beyond its end at `vertex`.
fn leg(mesh: &Mesh, edge: usize, vertex: usize, place: usize, sides: [usize; 2]) -> Leg {
    let outward =
        if mesh.edges[edge].ends[1] == vertex { mesh.along(edge, 1.0).1 } else { -mesh.along(edge, 0.0).1 };
    Leg { place, position: mesh.vertices[vertex], direction: outward.unit(), sides }
}

impl Chain {
    /// `walls` are the edges before and after it.
    fn new(mesh: &Mesh, edges: Vec<usize>, walls: Option<[usize; 2]>) -> Self {
        let (count, mut legs) = (edges.len(), Vec::new());
        let wall = |edge: usize| mesh.edges[edge].beyond.unwrap_or_default();
        if let Some([before, _]) = walls {
            legs.push(leg(
                mesh,
                before,
                mesh.edges[before].ends[1],
                0,
                [wall(before), region(mesh, edges[0])],
            ));
        }
        for place in usize::from(walls.is_some())..count {
            let (sides, vertex) = (
                [place + count - 1, place].map(|n| region(mesh, edges[n % count])),
                mesh.edges[edges[place]].ends[0],
            );
            if sides[0] != sides[1] {
                let separates = |edge: &mesh::Edge| {
                    edge.ends.contains(&vertex)
                        && edge
                            .right
                            .is_some_and(|right| mesh.cells[right].region != mesh.cells[edge.left].region)
                };
                legs.extend(
                    mesh.edges.iter().position(separates).map(|edge| leg(mesh, edge, vertex, place, sides)),
                );
            }
        }
        if let Some([_, after]) = walls {
            legs.push(leg(
                mesh,
                after,
                mesh.edges[after].ends[0],
                count,
                [region(mesh, edges[count - 1]), wall(after)],
            ));
        }
        Self { edges, closed: walls.is_none(), legs }
    }

    /// The places at which the boundary turns. A closed chain has its first again as its last.
    pub fn corners(&self, mesh: &Mesh) -> Vec<usize> {
        let count = self.edges.len();
        let places = if self.closed { 0..count + 1 } else { 1..count };
        places
            .filter(|place| turns(mesh, self.edges[(place + count - 1) % count], self.edges[place % count]))
            .collect()
    }

    pub fn is_polygonal(&self, mesh: &Mesh) -> bool {
        self.edges.iter().all(|edge| is_straight(mesh, *edge))
    }

    /// Whether every leg leaves at a right angle, and none at a corner.
    pub fn is_square_cut(&self, mesh: &Mesh) -> bool {
        let count = self.edges.len();
        self.legs.iter().all(|leg| {
            let around = if self.closed {
                [leg.place + count - 1, leg.place]
            } else {
                [leg.place.max(1) - 1, leg.place.min(count - 1)]
            };
            around
                .iter()
                .all(|n| (normal(mesh, self.edges[n % count], 0.5) - leg.direction).length() < PARALLEL)
        })
    }

    /// Whether it is the straight cross section of a duct.
    pub fn is_port(&self, mesh: &Mesh) -> bool {
        !self.closed && self.is_polygonal(mesh) && self.corners(mesh).is_empty() && self.is_square_cut(mesh)
    }
}

/// A closed chain starts at a corner, if it has one.
pub fn chains(mesh: &Mesh) -> Vec<Chain> {
    let (mut found, is_open) = (Vec::new(), |edge: &usize| mesh.edges[*edge].beyond.is_none());
    for mut circuit in circuits(mesh) {
        let count = circuit.len();
        let Some(wall) = circuit.iter().position(|edge| !is_open(edge)) else {
            let corner = (0..count).find(|n| turns(mesh, circuit[(n + count - 1) % count], circuit[*n]));
            circuit.rotate_left(corner.unwrap_or(0));
            found.push(Chain::new(mesh, circuit, None));
            continue;
        };
        circuit.rotate_left(wall);
        circuit.push(circuit[0]);
        let runs: Vec<&[usize]> = circuit.chunk_by(|a, b| is_open(a) == is_open(b)).collect();
        for around in runs.windows(3).step_by(2) {
            found.push(Chain::new(
                mesh,
                around[1].to_vec(),
                Some([around[0][around[0].len() - 1], around[2][0]]),
            ));
        }
    }
    found
}

/// Points along the open boundary, with their outward normals and the lengths that they stand for.
pub fn samples<'a>(
    mesh: &'a Mesh,
    chains: &'a [Chain],
) -> impl Iterator<Item = (Vector, Vector, f64)> + Clone + 'a {
    chains.iter().flat_map(|chain| &chain.edges).flat_map(move |edge| {
        [0.0, 0.23, 0.5, 0.77, 1.0].into_iter().zip([0.06, 0.3, 0.28, 0.3, 0.06]).map(move |(t, share)| {
            let (position, tangent) = mesh.along(*edge, t);
            (position, -tangent.unit().left(), share * tangent.length())
        })
    })
}
