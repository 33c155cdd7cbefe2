//! Coarse curved triangulations of overlapping outlines.

mod arrangement;
mod bending;
mod cavity;
mod constraints;
mod crossings;
mod curve;
mod finish;
mod lattice;
mod layers;
mod quality;
mod scaffold;
mod smoothing;
mod spacing;

use job::{Context, Error, Result};

use self::arrangement::Arrangement;
use self::layers::Zone;
use self::scaffold::Scaffold;
use crate::{Mesh, Outline, Vector};

/// The distance, relative to the domain, below which points are merged. Where three or more are about that far apart,
/// merging can contradict itself, and the next is tried.
const TOLERANCES: [f64; 3] = [1e-10, 7e-10, 5e-9];
/// The memory that a cell takes while it is made.
const CELL_BYTES: f64 = 400.0;

/// The lengths wanted of a region's edges. Either may be infinite.
#[derive(Clone, Copy, Debug)]
pub struct Sizing {
    pub inside: f64,
    /// Along interfaces and walls, but not the domain's own boundary.
    pub border: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Drawing<'a> {
    pub domain: &'a Outline,
    /// Each with its region. Later ones cover earlier ones, and all are clipped to the domain.
    pub shapes: &'a [(Outline, usize)],
    /// The region that no shape covers.
    pub background: usize,
    /// By region; `None` is a hole.
    pub regions: &'a [Option<Sizing>],
    /// These become vertices, unless they are outside the mesh.
    pub points: &'a [Vector],
    pub max_cells: usize,
}

impl Drawing<'_> {
    fn meshed(&self, zone: Zone) -> Option<usize> {
        match zone {
            Zone::Region(region) if self.regions[region].is_some() => Some(region),
            _ => None,
        }
    }

    fn inside(&self, region: usize) -> f64 {
        self.regions[region].map_or(f64::INFINITY, |sizing| sizing.inside)
    }

    /// Ends the job if it is cancelled, or known to need too many cells.
    fn admit(&self, context: &Context, cells: f64) -> Result<()> {
        if cells > self.max_cells as f64 + 8.0 {
            return Err(too_many(self.max_cells));
        }
        context.check().and_then(|()| context.reserve(CELL_BYTES * cells))
    }

    fn check(&self) -> Result<()> {
        self.domain.check("domain")?;
        for (number, (outline, _)) in self.shapes.iter().enumerate() {
            outline.check(&format!("shapes[{number}]"))?;
        }
        let mut used = self.shapes.iter().map(|shape| shape.1).chain([self.background]);
        if let Some(region) = used.find(|region| *region >= self.regions.len()) {
            return Err(Error::invalid(
                "regions",
                format!("has no entry {region}; list every region that is used"),
            ));
        }
        if !self.regions.iter().flatten().all(|sizing| sizing.inside > 0.0 && sizing.border > 0.0) {
            return Err(Error::invalid(
                "regions",
                "has a size that is not positive; use infinity for no limit",
            ));
        }
        if !self.points.iter().all(|point| point.is_finite()) {
            return Err(Error::invalid("points", "has one that is not finite"));
        }
        Ok(())
    }
}

fn too_many(max_cells: usize) -> Error {
    Error::too_large(&format!("needs a mesh of more than {max_cells} cells"))
}

/// As few triangles as the sizes and the outlines allow, with edges that follow the outlines to rounding. Details
/// below about 1e-10 of the domain are merged. The mesh is empty if holes cover everything.
pub fn triangulate(context: &Context, drawing: &Drawing) -> Result<Mesh> {
    drawing.check()?;
    let [first, others @ ..] = TOLERANCES;
    others.into_iter().fold(attempt(context, drawing, first), |result, tolerance| match &result {
        Err(Error::InvalidInput { field, .. }) if field == "shapes" => {
            attempt(context, drawing, tolerance).or(result)
        }
        _ => result,
    })
}

fn attempt(context: &Context, drawing: &Drawing, tolerance: f64) -> Result<Mesh> {
    let arrangement = Arrangement::new(context, drawing, tolerance)?;
    let stops = spacing::stops(context, drawing, &arrangement)?;
    let mut scaffold = Scaffold::new(context, drawing, &arrangement, &stops)?;
    scaffold.fill()?;
    scaffold.improve()?;
    scaffold.finish()
}
