//! The response to a plane wave, a point source, a guided mode or data on a wall.

mod concentric;
mod excitation;
mod layers;
mod level;
mod observation;
mod point;
mod sweep;

use job::{Array, Context, Result};
use mesh::Vector;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use self::point::Point;
pub use self::point::{CrossSection, to_wire};
use crate::method::Method;
use crate::sampling::Places;
use crate::setup::{Geometry, Overview, Setup};

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Incident {
    /// The walls' data drive the field.
    Nothing,
    /// By their directions.
    PlaneWaves(Vec<Vector>),
    PointSource(Vector),
    Mode {
        port: usize,
        order: usize,
    },
}

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ScatteringRequest")]
pub struct Request {
    pub setup: Setup,
    pub wavenumbers: Array,
    pub incident: Incident,
    pub far_field: Vec<Vector>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "GuidePort")]
pub struct Port {
    /// The middle of the guide where it passes the origin, and the way out.
    pub through: Vector,
    pub direction: Vector,
    pub width: f64,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "ScatteringResponse")]
pub struct Response {
    pub overview: Overview,
    pub ports: Vec<Port>,
    /// By wavenumber, and then by plane wave.
    pub points: Vec<Point>,
}

impl Request {
    fn directions(&self) -> &[Vector] {
        if let Incident::PlaneWaves(directions) = &self.incident { directions } else { &[] }
    }

    fn point_count(&self) -> usize {
        self.wavenumbers.len() * self.directions().len().max(1)
    }

    fn source(&self) -> Option<Vector> {
        if let Incident::PointSource(position) = self.incident { Some(position) } else { None }
    }
}

/// `places` are those of an earlier run that this one is compared with.
fn run(context: &Context, request: &Request, method: &Method, places: Option<Places>) -> Result<Response> {
    match &request.setup.geometry {
        Geometry::Layers { breaks, regions } => {
            layers::solve(context, request, method, (breaks, regions), places)
        }
        _ if method.fourier => crate::in_plane(|| concentric::solve(context, request, method, places)),
        _ => crate::in_plane(|| sweep::solve(context, request, method, places)),
    }
}

pub fn solve(context: &Context, request: &Request) -> Result<Response> {
    let mut response = run(context, request, &request.setup.method, None)?;
    if let Some(method) = request.setup.method.reference() {
        let reference = run(context, request, &method, Some(std::mem::take(&mut response.overview.places)))?;
        for (point, better) in response.points.iter_mut().zip(&reference.points) {
            point.error = better.distance(point, request.setup.tolerance) + better.error;
        }
        response.overview.places = reference.overview.places;
    }
    Ok(response)
}
