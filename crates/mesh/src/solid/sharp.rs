//! The edges at which fields are singular, and cells that shrink towards them.

use std::f64::consts::PI;

use super::cells::gradients;
use super::curve::corner;
use super::{Beyond, EDGES, Mesh};

/// A smaller kink, in radians, is taken for the facet of a smooth surface.
const KINK: f64 = 0.6;
/// By which each layer of a grading is thinner than the last.
const RATIO: f64 = 0.25;

impl Mesh {
    /// Whether each edge is one of a wall that juts out, or a kink of an interface.
    fn sharp_edges(&self) -> Vec<bool> {
        let mut angles: Vec<Vec<(usize, f64)>> = vec![Vec::new(); self.edges.len()];
        for (cell, curve) in self.cells.iter().zip(&self.curves) {
            for (i, [a, b]) in EDGES.into_iter().enumerate() {
                let normals =
                    gradients(curve.map(std::array::from_fn(|j| (corner(a)[j] + corner(b)[j]) / 2.0)).1);
                let [c, d] = EDGES[5 - i].map(|face| normals[face]);
                let (angle, around) =
                    (libm::atan2(c.cross(d).length(), -c.dot(d)), &mut angles[cell.edges[i]]);
                match around.iter_mut().find(|(region, _)| *region == cell.region) {
                    Some((_, sum)) => *sum += angle,
                    None => around.push((cell.region, angle)),
                }
            }
        }
        let mut is_sharp: Vec<bool> = angles
            .iter()
            .map(|around| around.len() > 1 && around.iter().any(|(_, angle)| (angle - PI).abs() > KINK))
            .collect();
        for edge in
            self.faces.iter().filter(|face| matches!(face.beyond, Beyond::Wall(_))).flat_map(|f| f.edges)
        {
            is_sharp[edge] = angles[edge].iter().map(|(_, angle)| angle).sum::<f64>() > PI + KINK;
        }
        self.open_faces().flat_map(|face| self.faces[face].edges).for_each(|edge| is_sharp[edge] = false);
        is_sharp
    }

    pub fn has_sharp_edges(&self) -> bool {
        self.sharp_edges().contains(&true)
    }

    /// With one more layer of cells along the sharp edges, which are as long as before but thinner.
    pub fn graded(&self) -> Self {
        let survey = |mesh: &Self| {
            let (is_sharp, mut is_on) = (mesh.sharp_edges(), vec![false; mesh.vertices.len()]);
            (0..is_sharp.len())
                .filter(|e| is_sharp[*e])
                .flat_map(|e| mesh.edges[e])
                .for_each(|end| is_on[end] = true);
            (is_sharp, mesh.edges.iter().map(|ends| ends.map(|end| is_on[end])).collect::<Vec<[bool; 2]>>())
        };
        let (is_sharp, touches) = survey(self);
        let apart = self.cut(|edge| (touches[edge] == [true; 2] && !is_sharp[edge]).then_some(0.5));
        let (_, touches) = survey(&apart);
        apart.cut(|edge| match touches[edge] {
            [true, false] => Some(RATIO),
            [false, true] => Some(1.0 - RATIO),
            _ => None,
        })
    }
}
