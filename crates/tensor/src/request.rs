//! What crosses the language boundary.

use job::{Array, ComplexArray};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::Model;
use crate::recipe::{Recipe, Settled};

/// Positions in the window, with one list for each axis.
#[derive(Clone, Debug, Deserialize, Serialize, TS)]
#[ts(rename = "BoxProbes")]
pub struct Probes {
    pub coordinates: Vec<Array>,
    /// Whether they span a grid, or else are the coordinates of single points.
    pub grid: bool,
}

/// The sizes of the default method that the user has fixed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, TS)]
#[ts(rename = "BoxSizes")]
pub struct Pinned {
    pub degree: Option<usize>,
    pub spacing: Option<f64>,
    pub step: Option<f64>,
    /// Of the extrapolation, whose order is twice this.
    pub stages: Option<usize>,
    /// The unknowns beyond an open side.
    pub modes: Option<usize>,
}

#[derive(Debug, Deserialize, TS)]
#[ts(rename = "BoxRequest")]
pub struct Request {
    pub model: Model,
    /// Rising.
    pub times: Array,
    /// By default a grid fit for plotting.
    pub probes: Option<Probes>,
    pub tolerance: f64,
    pub pinned: Pinned,
    /// A named method, in place of the default one.
    pub recipe: Option<Recipe>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "BoxFrame")]
pub struct Frame {
    pub psi: ComplexArray,
    pub probability: f64,
    pub outflow: Vec<[f64; 2]>,
    pub error: f64,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "BoxResponse")]
pub struct Response {
    pub probes: Probes,
    pub frames: Vec<Frame>,
    pub unknowns: usize,
    pub steps: usize,
    pub recipe: Option<Settled>,
}
