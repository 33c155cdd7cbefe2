//! What scattering and resonance problems share: the structure, the method and the places of the output.

use job::{Array, Result, Warning};
use mesh::{Outline, Table, Vector};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::material::{Medium, Region, Wall};
use crate::method::{Boundary, Method, Rays, Sizes};
use crate::sampling::{Places, Probes};

#[derive(Clone, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ShapeFigure")]
pub enum Figure {
    Bounded(Outline),
    /// The points `origin + t · direction + s · left`, with `s` in `across`, and `t` positive unless it is `endless`.
    Strip {
        origin: Vector,
        direction: Vector,
        across: [f64; 2],
        endless: bool,
    },
}

#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "DrawnShape")]
pub struct Shape {
    pub name: String,
    pub figure: Figure,
    pub region: usize,
}

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "FrequencyGeometry")]
pub enum Geometry {
    /// The first and the last region may be walls, of no thickness.
    Layers {
        breaks: Array,
        regions: Vec<usize>,
    },
    Shapes {
        shapes: Vec<Shape>,
        background: usize,
    },
    /// `holes` is the wall of inner boundaries that have none.
    Mesh {
        table: Table,
        holes: Option<usize>,
    },
}

#[derive(Debug, Deserialize, TS)]
#[ts(rename = "FrequencySetup")]
pub struct Setup {
    pub regions: Vec<Region>,
    pub geometry: Geometry,
    pub method: Method,
    pub tolerance: f64,
    pub probes: Probes,
}

impl Setup {
    pub fn medium(&self, region: usize) -> &Medium {
        self.regions[region].medium().expect("only media are meshed")
    }

    pub fn wall(&self, region: usize) -> &Wall {
        self.regions[region].wall().expect("only walls bound a mesh")
    }

    /// `ln(1 / tolerance)`.
    pub fn nepers(&self) -> f64 {
        -libm::log(self.tolerance)
    }

    /// A warning for each medium or wall that gives power, given points in each region.
    pub fn gain(&self, points: &[Vec<Vector>]) -> Result<Vec<Warning>> {
        let mut warnings = Vec::new();
        for (region, points) in self.regions.iter().zip(points).filter(|(_, points)| !points.is_empty()) {
            let Region::Medium(medium) = region else { continue };
            warnings.extend(medium.gain(points)?);
        }
        Ok(warnings)
    }
}

/// What every response has.
#[derive(Debug, Serialize, TS)]
#[ts(rename = "FrequencyOverview")]
pub struct Overview {
    /// None if walls close the structure.
    pub boundary: Option<Boundary>,
    pub rays: Option<Rays>,
    pub sizes: Sizes,
    pub places: Places,
    pub warnings: Vec<Warning>,
}
