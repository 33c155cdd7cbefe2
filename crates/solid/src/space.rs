//! The numbers of the unknowns: those of the mesh by entity, and then those along the rays.

use frequency::system::NOWHERE;
use mesh::solid::Mesh;

use crate::forms::Family;
use crate::scene::Scene;

/// By its dimension and its number.
pub type Entity = (usize, usize);

pub fn entities_of_face(mesh: &Mesh, number: usize) -> impl Iterator<Item = Entity> + Clone {
    let face = &mesh.faces[number];
    face.vertices.map(|n| (0, n)).into_iter().chain(face.edges.map(|n| (1, n))).chain([(2, number)])
}

pub struct Space {
    /// By the dimension of an entity: its functions, and those that point along its rays.
    counts: [usize; 4],
    radial_counts: [usize; 4],
    /// The functions along a ray. None if the boundary has no rays.
    depth: usize,
    firsts: [usize; 5],
    /// For the entities of the open boundary, their first unknown outside.
    rays: [Vec<u32>; 3],
    pub size: usize,
}

impl Space {
    /// The caller has seen to it that the unknowns can be counted.
    pub fn new(scene: &Scene, family: Family, depth: usize) -> Self {
        let (mesh, counts) = (&scene.mesh, family.counts());
        let numbers = [mesh.vertices.len(), mesh.edges.len(), mesh.faces.len(), mesh.cells.len()];
        let mut firsts = [1; 5];
        (0..4).for_each(|n| firsts[n + 1] = firsts[n] + numbers[n] * counts[n]);
        let radial_counts = family.potentials().map_or([0; 4], Family::counts);
        let (mut rays, mut size) = ([0, 1, 2].map(|n| vec![NOWHERE; numbers[n]]), firsts[4]);
        let outer =
            scene.open.iter().filter(|_| depth > 0).flat_map(|(face, _)| entities_of_face(mesh, *face));
        for (dimension, number) in outer {
            if rays[dimension][number] == NOWHERE {
                rays[dimension][number] = size as u32;
                size += depth * (counts[dimension] + radial_counts[dimension]) - counts[dimension];
            }
        }
        Self { counts, radial_counts, depth, firsts, rays, size }
    }

    /// The unknowns of the mesh come before this one.
    pub fn interior_size(&self) -> usize {
        self.firsts[4]
    }

    /// Those of an entity that go with one function along the rays, across them or else `radial`.
    fn of_layer(&self, (dimension, number): Entity, layer: usize, radial: bool) -> std::ops::Range<u32> {
        let (across, along) = (self.counts[dimension], self.radial_counts[dimension]);
        let first = match (layer, radial) {
            (0, false) => self.firsts[dimension] + number * across,
            _ => {
                self.rays[dimension][number] as usize + layer * (across + along)
                    - if radial { 0 } else { across }
            }
        };
        first as u32..(first + if radial { along } else { across }) as u32
    }

    pub fn of_cell(&self, mesh: &Mesh, number: usize) -> Vec<u32> {
        let cell = &mesh.cells[number];
        let parts = [&cell.vertices[..], &cell.edges, &cell.faces, &[number]];
        let entities =
            parts.into_iter().enumerate().flat_map(|(n, part)| part.iter().map(move |own| (n, *own)));
        entities.flat_map(|entity| self.of_layer(entity, 0, false)).collect()
    }

    /// How many unknowns belong to a cell alone.
    pub fn inner_count(&self) -> usize {
        self.counts[3]
    }

    pub fn of_face(&self, mesh: &Mesh, face: usize) -> Vec<u32> {
        entities_of_face(mesh, face).flat_map(|entity| self.of_layer(entity, 0, false)).collect()
    }

    /// Layer by layer.
    pub fn of_prism(&self, mesh: &Mesh, face: usize) -> Vec<u32> {
        let groups = (0..self.depth).flat_map(|layer| [(layer, false), (layer, true)]);
        let group = |(layer, radial): (usize, bool)| {
            entities_of_face(mesh, face).flat_map(move |entity| self.of_layer(entity, layer, radial))
        };
        groups.flat_map(group).collect()
    }

    /// All of an entity below a cell's dimension, those along its rays too.
    pub fn of_entity(&self, entity @ (dimension, number): Entity) -> impl Iterator<Item = u32> {
        let groups = if self.rays[dimension][number] == NOWHERE { 1 } else { 2 * self.depth };
        (0..groups).flat_map(move |n| self.of_layer(entity, n / 2, n % 2 == 1))
    }

    /// The last layer, which is small if the expansion along the rays has converged.
    pub fn tails(&self) -> Vec<u32> {
        let entities =
            (0..3).flat_map(|dimension| (0..self.rays[dimension].len()).map(move |n| (dimension, n)));
        let outer = entities.filter(|(dimension, number)| self.rays[*dimension][*number] != NOWHERE);
        outer.flat_map(|entity| self.of_layer(entity, self.depth - 1, false)).collect()
    }
}
