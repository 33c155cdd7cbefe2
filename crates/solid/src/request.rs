//! A problem in three dimensions, as it crosses from TypeScript.

use frequency::material::{Field, Medium};
use frequency::resonances::Window;
use job::Array;
use mesh::solid::{Geometry, Point};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SolidEquation")]
pub enum Equation {
    /// `-∇·(a ∇u) - k² b u = f`, with `u` in H¹.
    Acoustic,
    /// The same, with `σ = a ∇u` in H(div) and `u` in L².
    Mixed,
    /// `∇×(a ∇×E) - k² b E = f`, with `E` in H(curl).
    Maxwell,
}

/// The real and imaginary part of each component.
pub type Amplitude = [[f64; 2]; 3];

/// With `G = exp(iknr) / (4πr)`, in the medium around it.
#[derive(Clone, Copy, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SolidSource")]
pub enum Source {
    /// Sound has the first component of the amplitude alone.
    PlaneWave { direction: Point, amplitude: Amplitude },
    /// `u = G / a`.
    Monopole { position: Point },
    /// `E = (1 + ∇∇/(kn)²) G p / a`.
    ElectricDipole { position: Point, moment: Amplitude },
    /// `E = ∇×(G m)`.
    MagneticDipole { position: Point, moment: Amplitude },
}

#[derive(Clone, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SolidWallData")]
pub enum Data {
    /// One for sound, and three for light, of which the tangential part counts.
    Components(Vec<Field>),
    /// What makes the field of this source meet the wall's condition.
    TraceOf(Source),
}

/// `u = data`, or with an admittance `a ∂u/∂n - i k η u = data`, where `n` points into the wall.
/// For light, `u` is the tangential `E`, and `∂u/∂n` is `(∇×E)×n`.
#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "SolidWall")]
pub struct Wall {
    pub admittance: Option<[f64; 2]>,
    pub data: Option<Data>,
}

#[derive(Clone, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SolidFilling")]
pub enum Region {
    Medium(Box<Medium>),
    Wall(Wall),
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "SolidBoundary")]
pub enum Boundary {
    #[default]
    Hardy,
    /// The first-order condition of Sommerfeld, or of Silver and Müller.
    Absorbing,
}

/// What a user may choose. A response has it with all filled in that applies.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, TS)]
#[ts(rename = "SolidMethod")]
pub struct Method {
    pub boundary: Boundary,
    /// The degree of H¹. The other spaces converge like its gradient.
    pub order: Option<usize>,
    /// Whether H(curl) and H(div) hold all polynomials of degree `order`: Nédélec's second kind.
    pub complete: bool,
    /// The longest edge where the index is at most one. Elsewhere it is divided by the index.
    pub spacing: Option<f64>,
    pub grading: Option<usize>,
    pub margin: Option<f64>,
    /// The unknowns along each ray besides the one on the boundary.
    pub modes: Option<usize>,
    /// Without a unit: it compares with the wavenumber times the distance from the apex to the boundary.
    pub kappa0: Option<[f64; 2]>,
    /// The ratio by which the modes' own `κ₀` fall, about `kappa0`. If that is given, the default is one.
    pub span: Option<f64>,
    pub apex: Option<Point>,
}

#[derive(Debug, Deserialize, TS)]
#[ts(rename = "SolidSetup")]
pub struct Setup {
    pub equation: Equation,
    pub regions: Vec<Region>,
    pub geometry: Geometry,
    pub method: Method,
    pub tolerance: f64,
    /// The bytes that the job may take, if that is less than the host allows.
    pub memory: Option<f64>,
    /// Triples of coordinates. The fields at `plots` follow those at `probes`, and do not count in the error.
    pub probes: Array,
    pub plots: Array,
}

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SolidScatteringRequest")]
pub struct Scattering {
    pub setup: Setup,
    pub wavenumbers: Array,
    /// Each is solved for by itself: any number of plane waves, or one other. With none, the walls' data drive the field.
    pub sources: Vec<Source>,
    /// Triples of coordinates of unit vectors.
    pub far_field: Array,
}

#[derive(Debug, Deserialize, TS)]
#[ts(rename = "SolidResonanceRequest")]
pub struct Resonances {
    pub setup: Setup,
    pub window: Window,
}
