//! Fills the bulk of each region with a hexagonal lattice.

use job::Result;
use spade::handles::FixedVertexHandle;
use spade::{PositionInTriangulation, Triangulation};

use super::cavity::{Cavity, corners};
use super::scaffold::{Role, Scaffold, point};
use crate::Vector;

/// The distance between rows, in spacings.
const ROW: f64 = 0.866_025_403_784_438_6;
/// The least distance of a lattice point from other vertices, in spacings.
const CLEARANCE: f64 = 0.62;
/// The widest angle under which a lattice point may see a segment.
const WIDEST: f64 = 105.0_f64.to_radians();

/// Coarser sublattices sort first, so that no insertion has many edges to flip.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    fineness: u32,
    region: usize,
    row: i64,
    column: i64,
}

/// The rows and columns of the points `(column + row / 2, row)` in a triangle.
fn covered(corners: [Vector; 3]) -> impl Iterator<Item = (i64, i64)> {
    let between = |low: f64, high: f64| (low - 1e-9).ceil() as i64..=(high + 1e-9).floor() as i64;
    let [a, b, c] = corners;
    between(a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y)).flat_map(move |row| {
        let y = row as f64;
        let cut =
            [(a, b), (b, c), (c, a)].into_iter().filter(|(a, b)| a.y != b.y && (a.y - y) * (b.y - y) <= 0.0);
        let columns = cut.map(|(a, b)| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y) - 0.5 * y);
        let (low, high) =
            columns.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
        between(low, high).map(move |column| (row, column))
    })
}

impl Scaffold<'_> {
    pub fn fill(&mut self) -> Result<()> {
        let origin = self.arrangement.bounds.low.towards(self.arrangement.bounds.high, 0.5);
        let triangles = self.cdt.inner_faces().filter_map(|face| {
            let region = self.region(face.adjacent_edge())?;
            let spacing = Some(self.drawing.inside(region)).filter(|spacing| spacing.is_finite())?;
            let scaled =
                corners(face).map(|at| (at - origin) / spacing).map(|at| Vector::new(at.x, at.y / ROW));
            Some((region, scaled))
        });
        let triangles: Vec<(usize, [Vector; 3])> = triangles.collect();
        self.drawing.admit(
            self.context,
            triangles.iter().map(|(_, [a, b, c])| 0.9 * (*b - *a).cross(*c - *a)).sum(),
        )?;
        let nodes = triangles.into_iter().flat_map(|(region, corners)| {
            covered(corners).map(move |(row, column)| Node {
                fineness: 64 - (row | column).trailing_zeros().min(8),
                region,
                row,
                column,
            })
        });
        let mut nodes: Vec<Node> = nodes.collect();
        nodes.sort_unstable();
        let (mut cavity, mut hint) = (Cavity::default(), FixedVertexHandle::from_index(0));
        for Node { region, row, column, .. } in nodes {
            let spacing = self.drawing.inside(region);
            let at = origin + Vector::new(column as f64 + 0.5 * row as f64, ROW * row as f64) * spacing;
            let link = match self.cdt.locate_with_hint(point(at), hint) {
                PositionInTriangulation::OnFace(face) => self.cdt.face(face).adjacent_edge(),
                PositionInTriangulation::OnEdge(link) => self.cdt.directed_edge(link),
                _ => continue,
            };
            hint = link.from().fix();
            let Some(face) = link.face().as_inner().filter(|_| self.region(link) == Some(region)) else {
                continue;
            };
            cavity.explore(self, face.fix(), at, WIDEST);
            if cavity.crowded.is_none() && cavity.clearance > CLEARANCE * spacing {
                hint = self.insert(at, Role::Free(region), Some(hint))?;
            }
        }
        Ok(())
    }
}
