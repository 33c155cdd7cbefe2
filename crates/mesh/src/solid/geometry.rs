//! A structure in space as a problem states it, and the way to its mesh.

use job::{Error, Result};
use serde::Deserialize;
use ts_rs::TS;

use super::arrangement::Arrangement;
use super::coarsen::coarsen;
use super::pieces::carve;
use super::point::Cuboid;
use super::{Figure, Mesh, Point, Shape, Table, figure};

/// More than any solve could hold.
const MAX_CELLS: f64 = 1e6;

#[derive(Clone, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SolidGeometry")]
pub enum Geometry {
    /// Later shapes cover earlier ones. `domain` is the part that is meshed.
    Shapes { shapes: Vec<Shape>, background: usize, domain: Option<Figure> },
    /// `holes` is the wall of the holes that the table does not label.
    Mesh { table: Table, holes: Option<usize> },
}

#[derive(Clone, Debug, Default)]
pub struct Sizing {
    /// The size of the cells in each region; infinite for as few as can be.
    pub sizes: Vec<f64>,
    /// Over which waves decay by 1/e in each region, if that is given. Thin cells then line the inside of its shapes.
    pub skins: Vec<f64>,
    /// The room between shapes and the open boundary. With none, an outermost sphere is the boundary.
    pub margin: f64,
    /// The layers of ever thinner cells along sharp edges.
    pub grading: usize,
}

impl Sizing {
    /// The depths under the surface of a region, up to `most`, at which its thin cells end.
    pub(super) fn linings(&self, region: usize, most: f64) -> impl Iterator<Item = f64> {
        let first = 2.0 * self.skins.get(region).copied().filter(|skin| *skin > 0.0).unwrap_or(f64::INFINITY);
        let most = 0.5 * most.min(self.sizes[region]);
        [first, 3.0 * first, 9.0 * first].into_iter().filter(move |depth| *depth < most)
    }
}

/// The whole number of steps that a length of `steps` takes.
pub(super) fn whole(steps: f64) -> usize {
    (steps - 1e-6).ceil().clamp(1.0, MAX_CELLS) as usize
}

pub(super) fn check_count(cells: f64) -> Result<()> {
    if cells <= MAX_CELLS {
        return Ok(());
    }
    let message = format!(
        "the mesh would have {cells:.1e} cells, far more than fit in memory; lower the wavenumber or the size of the \
         structure, or raise method.spacing"
    );
    Err(Error::invalid("", message))
}

fn no_longer_than(mesh: Mesh, sizes: &[f64]) -> Result<Mesh> {
    let excess = |cell: usize| mesh.diameter(cell) / sizes[mesh.cells[cell].region];
    let marks: Vec<bool> = (0..mesh.cells.len()).map(|cell| excess(cell) > 1.0).collect();
    if !marks.contains(&true) {
        return Ok(mesh);
    }
    check_count((0..marks.len()).map(|cell| excess(cell).max(1.0).powi(3)).sum())?;
    no_longer_than(mesh.bisected(&marks), sizes)
}

impl Geometry {
    /// The lowest and the highest corner of the box round the structure.
    pub fn bounds(&self) -> [Point; 2] {
        let Cuboid { low, high } = match self {
            Self::Shapes { shapes, .. } => figure::bounds(shapes.iter().map(|shape| &shape.figure)),
            Self::Mesh { table, .. } => Cuboid::of(table.positions()),
        };
        [low, high]
    }

    /// `is_wall` says so of each region. Without an `apex`, the mesh gets the most central one that fits.
    pub fn mesh(&self, is_wall: &[bool], sizing: &Sizing, apex: Option<Point>) -> Result<Mesh> {
        let (field, pieces, center) = match self {
            Self::Shapes { shapes, background, domain } => {
                let (pieces, center) =
                    Arrangement::new(shapes, *background, is_wall, sizing).pieces(*domain)?;
                ("shapes", pieces, Some(center))
            }
            Self::Mesh { table, holes } => ("mesh", table.pieces(*holes)?, None),
        };
        let mut pieces = carve(pieces, is_wall);
        if matches!(self, Self::Shapes { .. }) {
            // Thin cells that line a region must stay.
            let size = |region: usize| {
                sizing.linings(region, f64::INFINITY).next().map_or(sizing.sizes[region], |_| 0.0)
            };
            pieces = coarsen(pieces, &(0..is_wall.len()).map(size).collect::<Vec<f64>>());
        }
        let mut mesh = Mesh::connect(pieces, Point::default());
        if mesh.cells.is_empty() {
            return Err(Error::invalid(field, "has only walls; give some part of it a material"));
        }
        mesh.apex = center.unwrap_or_else(|| mesh.open_center());
        mesh.aim(apex, field)?;
        if matches!(self, Self::Mesh { .. }) {
            mesh = no_longer_than(mesh, &sizing.sizes)?;
        }
        for _ in 0..sizing.grading {
            check_count(mesh.cells.len() as f64)?;
            mesh = mesh.graded();
        }
        Ok(mesh)
    }
}
