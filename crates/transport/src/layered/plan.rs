//! The sizes of the discretisations, from the first that is tried to the finest.

use super::request::{Method, UniformScheme};
use super::setup::Setup;

const MAX_DEGREE: u32 = 24;
/// The finest grid that refinement picks by itself.
const MAX_INTERVALS: u32 = 1 << 16;

/// The degree that, with the one two below it, usually meets the tolerance at once.
pub fn starting_degree(tolerance: f64) -> u32 {
    (-libm::log10(tolerance) + 3.9).clamp(8.0, 18.0).ceil() as u32
}

/// A method with its size fixed.
#[derive(Clone, Copy)]
pub enum Plan {
    Collocation { degree: u32 },
    Uniform { stencil: UniformScheme, intervals: u32 },
}

impl Plan {
    pub fn first(setup: &Setup) -> Self {
        let request = setup.request;
        match request.method {
            Method::Collocation { degree } => {
                // A given degree is reached by the steps that refinement would take, and so repeats its run.
                let start = starting_degree(request.tolerance);
                Self::Collocation {
                    degree: degree.map_or(start, |given| given.min(start + given.abs_diff(start) % 2)),
                }
            }
            Method::Uniform { stencil, intervals } => {
                let kinetic =
                    setup.highest_energy(setup.swing, 8.0) - request.band_edge.extent()[0] - setup.swing[0];
                let radians = request.length() * (request.mass.scale() * kinetic).sqrt();
                let enough =
                    ((4.0 * radians).clamp(64.0, f64::from(MAX_INTERVALS)) as u32).next_power_of_two();
                Self::Uniform { stencil, intervals: intervals.unwrap_or(enough) }
            }
        }
    }

    /// The next plan for an error `excess` times the tolerance, unless the size was given or is at its limit.
    pub fn refined(self, method: Method, excess: f64) -> Option<Self> {
        match (self, method) {
            (Self::Collocation { degree }, Method::Collocation { degree: None })
                if degree + 2 <= MAX_DEGREE =>
            {
                Some(Self::Collocation { degree: degree + 2 })
            }
            (Self::Uniform { stencil, intervals }, Method::Uniform { intervals: None, .. })
                if intervals < MAX_INTERVALS =>
            {
                let doublings =
                    (libm::log2(1.5 * excess) / stencil.order() as f64).ceil().clamp(1.0, 4.0) as u32;
                Some(Self::Uniform { stencil, intervals: (intervals << doublings).min(MAX_INTERVALS) })
            }
            _ => None,
        }
    }

    /// The next plan on the way to a given degree.
    pub fn promised(self, method: Method) -> Option<Self> {
        match (self, method) {
            (Self::Collocation { degree }, Method::Collocation { degree: Some(given) }) if degree < given => {
                Some(Self::Collocation { degree: degree + 2 })
            }
            _ => None,
        }
    }

    pub fn method(self) -> Method {
        match self {
            Self::Collocation { degree } => Method::Collocation { degree: Some(degree) },
            Self::Uniform { stencil, intervals } => Method::Uniform { stencil, intervals: Some(intervals) },
        }
    }
}
