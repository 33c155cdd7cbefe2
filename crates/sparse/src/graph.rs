//! Undirected graphs, and distances in them.

pub const UNREACHED: u32 = u32::MAX;

pub struct Graph {
    starts: Vec<u32>,
    neighbours: Vec<u32>,
}

/// The vertices that a search reached, nearest first, and each vertex's distance.
pub struct Levels {
    pub order: Vec<u32>,
    pub distances: Vec<u32>,
}

impl Graph {
    /// Loops are dropped; a repeated edge is harmless.
    pub fn new(size: usize, edges: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let ends = edges.filter(|(a, b)| a != b).flat_map(|(a, b)| [(a, b), (b, a)]);
        let mut starts = vec![0_u32; size + 2];
        ends.clone().for_each(|(from, _)| starts[from as usize + 2] += 1);
        (2..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        let mut neighbours = vec![0; starts[size + 1] as usize];
        ends.for_each(|(from, to)| {
            neighbours[starts[from as usize + 1] as usize] = to;
            starts[from as usize + 1] += 1;
        });
        starts.pop();
        Self { starts, neighbours }
    }

    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn around(&self, vertex: u32) -> &[u32] {
        &self.neighbours[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    pub fn levels(&self, sources: &[u32]) -> Levels {
        let mut levels =
            Levels { order: Vec::with_capacity(self.size()), distances: vec![UNREACHED; self.size()] };
        self.spread(&mut levels, sources, 0);
        levels
    }

    /// Continues a breadth-first search from sources that it has not reached, which start at `distance`.
    pub fn spread(&self, Levels { order, distances }: &mut Levels, sources: &[u32], distance: u32) {
        let mut next = order.len();
        order.extend(sources);
        sources.iter().for_each(|source| distances[*source as usize] = distance);
        while let Some(&vertex) = order.get(next) {
            let further = distances[vertex as usize] + 1;
            for &neighbour in self.around(vertex) {
                if distances[neighbour as usize] == UNREACHED {
                    distances[neighbour as usize] = further;
                    order.push(neighbour);
                }
            }
            next += 1;
        }
    }

    /// The graph on `vertices`, numbered as they come. `numbers` is `UNREACHED` throughout, before and after.
    pub fn restricted(&self, vertices: &[u32], numbers: &mut [u32]) -> Self {
        vertices.iter().zip(0..).for_each(|(vertex, number)| numbers[*vertex as usize] = number);
        let mut starts = Vec::with_capacity(vertices.len() + 1);
        let mut neighbours =
            Vec::with_capacity(vertices.iter().map(|vertex| self.around(*vertex).len()).sum());
        starts.push(0);
        for vertex in vertices {
            neighbours.extend(
                self.around(*vertex)
                    .iter()
                    .map(|other| numbers[*other as usize])
                    .filter(|number| *number != UNREACHED),
            );
            starts.push(neighbours.len() as u32);
        }
        vertices.iter().for_each(|vertex| numbers[*vertex as usize] = UNREACHED);
        Self { starts, neighbours }
    }
}
