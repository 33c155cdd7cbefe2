//! What a solve returns. A field has one number at each place for sound, and three for light.

use frequency::resonances::Value;
use frequency::scattering::CrossSection;
use job::{ComplexArray, Warning};
use serde::Serialize;
use ts_rs::TS;

use crate::request::Method;

/// Of the largest discretisation.
#[derive(Clone, Debug, Default, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SolidOverview")]
pub struct Overview {
    pub method: Method,
    /// Whether the structure has an open boundary.
    pub is_open: bool,
    pub unknowns: usize,
    pub cells: usize,
    /// In bytes, as estimated.
    pub memory: f64,
    pub warnings: Vec<Warning>,
}

/// Relative to what the source radiates in an endless medium like that around it.
#[derive(Clone, Copy, Debug, Serialize, TS)]
#[ts(rename = "SolidPower")]
pub struct Power {
    pub supplied: f64,
    pub radiated: f64,
    pub absorbed: f64,
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SolidValues")]
pub struct Values {
    pub wavenumber: f64,
    /// The total field: zero in walls, and NaN in plots beyond the mesh if the exterior is not one medium.
    pub field: ComplexArray,
    /// The factor of `exp(iknr) / r`: in the scattered field for a plane wave, and otherwise in the total one.
    pub far_field: Option<ComplexArray>,
    pub cross_section: Option<CrossSection>,
    pub power: Option<Power>,
    /// How far power fails to be conserved, relatively.
    pub imbalance: f64,
    pub error: f64,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "SolidScatteringResponse")]
pub struct Scattered {
    pub overview: Overview,
    /// By wavenumber, and then by source.
    pub points: Vec<Values>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "SolidResonanceResponse")]
pub struct Spectrum {
    pub overview: Overview,
    pub values: Vec<Value>,
    /// Of the values that were accepted, or should have been.
    pub error: f64,
}
