//! What meets at a vertex.

use crate::{Mesh, Vector};

/// The angle up to which two edges continue each other.
const SMOOTH: f64 = 1e-7;

/// A wall or an interface as it leaves a vertex.
#[derive(Clone, Copy, Default)]
struct Ray {
    direction: Vector,
    /// The error of the direction from the rounding of the edge's ends.
    doubt: f64,
    beyond: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Meeting {
    on_rim: bool,
    count: usize,
    rays: [Ray; 2],
}

impl Meeting {
    fn is_corner(&self) -> bool {
        let [a, b] = self.rays;
        match (self.count, self.on_rim) {
            (0, _) | (1, true) => false,
            (2, false) => {
                a.beyond != b.beyond || (a.direction + b.direction).length() > SMOOTH + a.doubt + b.doubt
            }
            _ => true,
        }
    }
}

impl Mesh {
    /// For each vertex, whether a solution may be singular there: walls and interfaces meet, other than two that
    /// continue each other or one that runs into the domain's own boundary.
    pub fn corners(&self) -> Vec<bool> {
        let mut meetings = vec![Meeting::default(); self.vertices.len()];
        for (number, edge) in self.edges.iter().enumerate() {
            if edge.right.is_some_and(|right| self.cells[right].region == self.cells[edge.left].region) {
                continue;
            }
            for (vertex, t, sign) in [(edge.ends[0], 0.0, 1.0), (edge.ends[1], 1.0, -1.0)] {
                let meeting = &mut meetings[vertex];
                if edge.right.is_none() && edge.beyond.is_none() {
                    meeting.on_rim = true;
                    continue;
                }
                let (position, tangent) = self.along(number, t);
                let doubt = (8.0 * position.rounding() / tangent.length()).min(1e-2);
                meeting.rays[meeting.count % 2] =
                    Ray { direction: tangent.unit() * sign, doubt, beyond: edge.beyond };
                meeting.count += 1;
            }
        }
        meetings.iter().map(Meeting::is_corner).collect()
    }

    /// Gives each fan of cells at a vertex a vertex of its own. A shared one would tie together the two faces of a
    /// screen, or the cusps on either side of the point where two walls touch.
    pub(crate) fn separate_fans(&mut self) {
        let mut is_taken = vec![false; self.vertices.len()];
        // A fan that is not a full turn starts at a boundary edge that leaves the vertex.
        for first in 0..self.edges.len() {
            let shared = self.edges[first].ends[0];
            if self.edges[first].right.is_some() || !std::mem::replace(&mut is_taken[shared], true) {
                continue;
            }
            let own = self.vertices.len();
            self.vertices.push(self.vertices[shared]);
            let (mut edge, mut next) = (first, Some(self.edges[first].left));
            self.edges[first].ends[0] = own;
            while let Some(number) = next {
                let cell = &mut self.cells[number];
                let (side, count) = (cell.side_of(edge), cell.edges().len());
                cell.vertices[side] = own;
                edge = cell.edges[(side + count - 1) % count];
                let crossed = &mut self.edges[edge];
                crossed.ends = crossed.ends.map(|end| if end == shared { own } else { end });
                next = if crossed.left == number { crossed.right } else { Some(crossed.left) };
            }
        }
    }
}
