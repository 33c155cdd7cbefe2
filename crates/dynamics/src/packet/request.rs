use discretize::runge_kutta::Family;
use job::Array;
use serde::Deserialize;
use ts_rs::TS;

use super::recipe::Recipe;
use crate::model::Model;

/// Energies are divided by ħ.
#[derive(Clone, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "PacketRequest")]
pub struct Request {
    pub model: Model,
    pub incoming: Option<Incoming>,
    /// Rising, from 0 on.
    pub times: Array,
    pub probes: Option<Array>,
    /// Wavenumbers at which to give the bands of the leads. Empty asks for a range fit for plotting.
    pub lead_wavenumbers: Option<Array>,
    pub tolerance: f64,
    /// What the approximation of the input adds to the error.
    pub input_error: f64,
    pub method: Method,
    /// Takes the place of `method`.
    pub recipe: Option<Box<Recipe>>,
}

/// A steady wave from one lead, which has been arriving for ever. There is one band.
#[derive(Clone, Copy, Debug, Deserialize, TS)]
pub struct Incoming {
    pub side: usize,
    pub energy: f64,
    pub wavenumber: f64,
    pub amplitude: f64,
}

/// What is absent follows from the tolerance.
#[derive(Clone, Copy, Debug, Default, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "PacketMethod")]
pub struct Method {
    /// Equal elements that ignore the joints; at degree 1 they are centred differences.
    pub uniform: bool,
    pub degree: Option<usize>,
    pub spacing: Option<f64>,
    pub stepper: Option<Family>,
    pub stages: Option<usize>,
    pub step: Option<f64>,
    pub reference_energy: Option<f64>,
    /// Replaces the exact history with a sum of at most this many exponentials.
    pub exponentials: Option<usize>,
}

impl Request {
    pub fn duration(&self) -> f64 {
        self.times[self.times.len() - 1]
    }
}
