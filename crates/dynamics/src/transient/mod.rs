//! Classical fields on the whole line, closed by the pole condition: `∂ₜu` or `∂ₜ²u` equals `∂ₓ(N ∂ₓu - v u) - V u`.
//! In the model `v` is `P`, and for waves the imaginary part of the initial state is `∂ₜu` times `rate_time`.

mod leapfrog;
mod run;
mod sizing;
mod solve;

use discretize::runge_kutta::Family;
use job::Array;
use serde::{Deserialize, Serialize};
pub use solve::solve;
use ts_rs::TS;

use crate::line::pole::{self, Pole};
use crate::line::scheme::{Kind, Scheme};
use crate::model::Model;

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "TransientRequest")]
pub struct Request {
    pub model: Model,
    /// Whether the time derivative is the second.
    pub wave: bool,
    pub rate_time: f64,
    /// Rising, from 0 on.
    pub times: Array,
    pub probes: Option<Array>,
    pub tolerance: f64,
    /// What the approximation of the input adds to the error.
    pub input_error: f64,
    /// Absent if nothing about it is given.
    pub method: Option<Method>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "TransientStepper")]
pub enum Stepper {
    Gauss,
    Radau,
    Leapfrog,
}

impl Stepper {
    /// The collocation methods that it is, or errs like.
    fn family(self) -> Family {
        if self == Self::Radau { Family::Radau } else { Family::Gauss }
    }
}

/// What is absent follows from the tolerance.
#[derive(Clone, Copy, Debug, Default, Deserialize, TS)]
#[ts(rename = "TransientMethod")]
pub struct Method {
    pub scheme: Option<Kind>,
    /// The degree or the order.
    pub size: Option<usize>,
    pub spacing: Option<f64>,
    pub stepper: Option<Stepper>,
    pub stages: Option<usize>,
    pub step: Option<f64>,
    pub growth: Option<f64>,
    pub pole: pole::Wish,
}

#[derive(Clone, Copy, Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "TransientSizes")]
pub struct Sizes {
    pub scheme: Scheme,
    pub spacing: f64,
    pub stepper: Stepper,
    pub stages: usize,
    pub step: f64,
    /// A step may be longer, up to this part of the time that has passed.
    pub growth: f64,
    pub pole: Pole,
    /// Of leapfrog.
    pub stable_step: Option<f64>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "TransientResponse")]
pub struct Response {
    pub sizes: Sizes,
    pub probes: Array,
    pub frames: Vec<Frame>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "TransientFrame")]
pub struct Frame {
    pub u: Array,
    /// `∂ₜu` of a wave, or nothing.
    pub rate: Array,
    /// `∫u` over the window, and for a wave `½∫(u̇² + Nu'² + Vu²)`.
    pub integral: f64,
    pub energy: f64,
    pub error: f64,
}

impl Request {
    fn duration(&self) -> f64 {
        self.times[self.times.len() - 1]
    }
}
