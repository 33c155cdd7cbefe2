//! The three equations as one: `∫ α dU·dV - k² β U·V = ∮ flux(α dU)·V`, for forms `U` of degree 0, 1 and 2.
//!
//! In the mixed form `U` is `σ`. Its partner `u = -div σ / (k² b)` in L² belongs to one cell alone, so it is eliminated
//! before assembly, which changes neither solutions nor resonances.

use frequency::material::Coefficients;
use linalg::Complex;
use mesh::solid::Point;

use crate::phasor::Phasor;
use crate::request::{Equation, Wall};

/// As physics has it, `u` and `a ∇u`, or `E` and `a ∇×E`. In the weak form, `U` and `α dU`.
#[derive(Clone, Copy, Default)]
pub struct State {
    pub value: Phasor,
    pub flow: Phasor,
}

impl State {
    pub fn plus(self, factor: f64, other: Self) -> Self {
        Self { value: self.value + other.value * factor, flow: self.flow + other.flow * factor }
    }
}

/// What a wall asks of the weak form.
#[derive(Clone, Copy, PartialEq)]
pub enum Condition {
    /// Gives the trace of `U`.
    Essential,
    /// Gives `flux - i k η U`, with this `η`.
    Natural(Complex),
}

impl Equation {
    pub fn degree(self) -> usize {
        match self {
            Self::Acoustic => 0,
            Self::Maxwell => 1,
            Self::Mixed => 2,
        }
    }

    /// Of the field that is reported.
    pub fn components(self) -> usize {
        if self == Self::Maxwell { 3 } else { 1 }
    }

    /// `α` and `β`.
    pub fn weights(self, Coefficients { a, b }: Coefficients) -> [Complex; 2] {
        if self == Self::Mixed { [b.inv(), a.inv()] } else { [a, b] }
    }

    pub fn weak(self, state: State, k: Complex) -> State {
        if self == Self::Mixed { State { value: state.flow, flow: state.value * (-k * k) } } else { state }
    }

    pub fn physical(self, state: State, k: Complex) -> State {
        if self == Self::Mixed {
            State { value: state.flow * (-k * k).inv(), flow: state.value }
        } else {
            state
        }
    }

    /// The physical power over the weak form's.
    pub fn power_scale(self, k: f64) -> f64 {
        if self == Self::Mixed { 1.0 / (k * k) } else { 1.0 }
    }

    pub fn flux(self, flow: Phasor, normal: Point) -> Phasor {
        match self {
            Self::Acoustic => Phasor::scalar(flow.dot(normal)),
            Self::Maxwell => flow.cross(normal),
            Self::Mixed => Phasor::along(normal, flow.at(0)),
        }
    }

    /// The part of `U` that is continuous across a face.
    pub fn trace(self, value: Phasor, normal: Point) -> Phasor {
        match self {
            Self::Acoustic => value,
            Self::Maxwell => value.across(normal),
            Self::Mixed => Phasor::along(normal, value.dot(normal)),
        }
    }

    pub fn condition(self, wall: &Wall) -> Condition {
        match (self, wall.admittance.map(|[re, im]| Complex::new(re, im))) {
            (Self::Mixed, None) => Condition::Natural(Complex::ZERO),
            (Self::Mixed, Some(Complex::ZERO)) | (_, None) => Condition::Essential,
            (Self::Mixed, Some(admittance)) => Condition::Natural(admittance.inv()),
            (_, Some(admittance)) => Condition::Natural(admittance),
        }
    }

    /// What a wall's condition gives in the weak form, from its physical `data`.
    pub fn weak_data(self, wall: &Wall, data: Phasor, normal: Point, k: f64) -> Phasor {
        let factor = match self.condition(wall) {
            _ if self != Self::Mixed => return data,
            Condition::Essential => Complex::ONE,
            Condition::Natural(Complex::ZERO) => Complex::from(-k * k),
            Condition::Natural(impedance) => -Complex::I * k * impedance,
        };
        Phasor::along(normal, factor * data.at(0))
    }

    /// What a condition makes of a physical state.
    pub fn measured(self, condition: Condition, state: State, normal: Point, k: f64) -> Phasor {
        let State { value, flow } = self.weak(state, k.into());
        match condition {
            Condition::Essential => value,
            Condition::Natural(admittance) => self.flux(flow, normal) - value * (Complex::I * k * admittance),
        }
    }
}
