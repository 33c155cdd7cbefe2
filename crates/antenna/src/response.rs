use job::{Array, ComplexArray};
use serde::Serialize;
use ts_rs::TS;

#[derive(Debug, Serialize, TS)]
#[ts(rename = "AntennaResponse")]
pub struct Response {
    pub spacing: f64,
    pub layer: usize,
    /// The axes on which the fields are given, if there were no probes.
    pub grid: Option<[Array; 3]>,
    pub points: Vec<Sample>,
}

/// Relative errors, by their cause.
#[derive(Debug, Serialize, TS)]
#[ts(rename = "AntennaErrors")]
pub struct Errors {
    /// The grid's dispersion, its spreading of charges, and the reflection of its layer.
    pub grid: f64,
    pub regions: f64,
    /// What the field solver leaves of its equations, and of the Lorenz condition.
    pub solver: f64,
    pub lorenz: f64,
    pub device: f64,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "AntennaRadiation")]
pub struct Radiation {
    pub power: f64,
    /// The largest amplitude, and the polar angle and the azimuth at which it is reached.
    pub strongest: f64,
    pub peak: [f64; 2],
    /// `r E exp(-ikr)` along the two angles, with the azimuth running fastest.
    pub amplitudes: [ComplexArray; 2],
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "AntennaState")]
pub struct State {
    /// On each orbital.
    pub charge: ComplexArray,
    pub potential: ComplexArray,
    /// From row to column of each entry off the diagonal, and from each lead.
    pub current: ComplexArray,
    pub inflow: ComplexArray,
    pub iterations: usize,
    /// By how much one more iteration would change the potentials.
    pub change: f64,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "AntennaSample")]
pub struct Sample {
    pub errors: Errors,
    /// The complex power that the prescribed currents give to the field.
    pub prescribed: [f64; 2],
    /// The power through a surface about the content, and that lost in the regions.
    pub surface: Option<f64>,
    pub absorbed: f64,
    pub radiation: Option<Radiation>,
    pub device: Option<State>,
    /// `V`, and the components of `A`, `E` and `B`.
    pub fields: Vec<ComplexArray>,
}
