//! All resonances in a window of the complex plane, told apart from the eigenvalues that the exterior brings:
//! Kettner, "The pole condition as transparent boundary condition for resonance problems: detection of spurious
//! solutions".

mod findings;
mod layers;
mod monitor;
mod plane;
mod refinement;
mod shifted;
mod spectrum;
mod tiles;
mod verdict;

use job::{ComplexArray, Context, Result, Warning};
use linalg::Complex;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

pub use self::findings::Findings;
pub use self::refinement::{Goal, Rung, search_tile};
pub use self::spectrum::{CHANGE, Discrete, Mode};
pub use self::tiles::Window;
use self::verdict::{Evidence, Reason};
use crate::method::Method;
use crate::setup::{Geometry, Overview, Setup};

#[derive(Debug, Deserialize, TS)]
#[ts(rename = "ResonanceRequest")]
pub struct Request {
    pub setup: Setup,
    pub window: Window,
}

/// An eigenvalue in the window.
#[derive(Clone, Debug, Serialize, TS)]
#[ts(rename = "Eigenvalue")]
pub struct Value {
    pub wavenumber: [f64; 2],
    pub evidence: Evidence,
    /// A physical one has a field, and any other a reason.
    pub field: Option<ComplexArray>,
    pub reason: Option<Reason>,
}

impl Value {
    fn k(&self) -> Complex {
        Complex::new(self.wavenumber[0], self.wavenumber[1])
    }
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "ResonanceResponse")]
pub struct Response {
    pub overview: Overview,
    pub values: Vec<Value>,
    /// Of the values that were accepted, or should have been.
    pub error: f64,
}

/// The search of one window by one method.
#[derive(Clone, Copy)]
struct Search<'a> {
    setup: &'a Setup,
    method: &'a Method,
    window: Window,
    has_fields: bool,
}

impl Search<'_> {
    fn goal(self) -> Goal {
        let (Self { window, has_fields, .. }, tolerance) = (self, self.setup.tolerance);
        let accuracy =
            if self.method.reference().is_some() { 1e-9 } else { 0.05 * tolerance.max(1e-9).sqrt() };
        Goal { window, has_fields, tolerance, loss_tolerance: 0.01 * tolerance.sqrt(), accuracy }
    }

    fn run(self, context: &Context) -> Result<Response> {
        match &self.setup.geometry {
            Geometry::Layers { breaks, regions } => layers::solve(context, self, breaks, regions),
            _ => crate::in_plane(|| plane::solve(context, self)),
        }
    }
}

pub fn solve(context: &Context, request: &Request) -> Result<Response> {
    let search = Search {
        setup: &request.setup,
        method: &request.setup.method,
        window: request.window,
        has_fields: true,
    };
    let mut response = search.run(context)?;
    if let Some(method) = request.setup.method.reference() {
        // A coarse value may lie inside the window, and the true one just outside.
        let window = request.window.padded(0.5 * verdict::FAR);
        let reference = Search { method: &method, window, has_fields: false, ..search }.run(context)?;
        let missed = verdict::against(&mut response, &reference, request.window);
        response.overview.warnings.extend((!missed.is_empty()).then(|| Warning {
            code: "resonances-missed",
            message: format!(
                "The automatic method finds {} more, the first at {:.6}. Refine or remove the sizes in method.",
                missed.len(),
                missed[0]
            ),
        }));
    }
    response
        .values
        .sort_by(|a, b| a.wavenumber.partial_cmp(&b.wavenumber).unwrap_or(std::cmp::Ordering::Equal));
    Ok(response)
}
