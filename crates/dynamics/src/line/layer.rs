//! Layers between the window and a wall: Nissen and Kreiss, "An optimized perfectly matched layer for the Schrödinger
//! equation".

use discretize::Gauss;
use linalg::complex::{self, Complex, I};
use serde::Serialize;
use ts_rs::TS;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "LayerForm")]
pub enum Form {
    /// The potential gains `-iσ`.
    AbsorbingLayer,
    /// `∂ₓ` becomes `∂ₓ/f`, with `f = 1 + exp(iγ) σ`.
    Pml,
    /// The same for `√f ψ`, which makes the matrix symmetric.
    SymmetricPml,
}

/// `σ = damping · (depth/thickness)^power`.
#[derive(Clone, Copy, Debug, Serialize, TS)]
#[ts(rename = "LineLayer")]
pub struct Layer {
    pub form: Form,
    pub thickness: f64,
    pub damping: f64,
    pub power: i32,
    /// `γ`.
    pub angle: f64,
}

impl Layer {
    /// `σ` or one of its derivatives.
    fn profile(&self, depth: f64, derivative: i32) -> f64 {
        let factor: f64 = (0..derivative).map(|n| f64::from(self.power - n) / self.thickness).product();
        if depth <= 0.0 {
            0.0
        } else {
            self.damping * factor * (depth / self.thickness).powi(self.power - derivative)
        }
    }

    /// `f`, and its first two derivatives by depth.
    pub fn stretch(&self, depth: f64) -> [Complex; 3] {
        let turn = if self.form == Form::AbsorbingLayer { Complex::ZERO } else { complex::phase(self.angle) };
        [0, 1, 2].map(|derivative| f64::from(derivative == 0) + turn * self.profile(depth, derivative))
    }

    /// What the symmetric form adds to the potential, over `N`, for a `stretch`; eq. 2.9.
    pub fn symmetric_term([f, slope, bend]: [Complex; 3]) -> Complex {
        (3.0 * slope * slope - 2.0 * bend * f) / (4.0 * f.powu(4))
    }

    pub fn potential(&self, depth: f64) -> Complex {
        if self.form == Form::AbsorbingLayer { -I * self.profile(depth, 0) } else { Complex::ZERO }
    }

    /// What returns from the wall, for a wave that the layer itself does not reflect. `stiffness` is `N`.
    pub fn echo(&self, wavenumber: Complex, stiffness: f64) -> Complex {
        let local = |(depth, weight): (f64, f64)| {
            weight
                * self.stretch(depth)[0]
                * complex::sqrt(wavenumber * wavenumber - self.potential(depth) / stiffness)
        };
        -complex::exp(2.0 * I * Gauss::new(10).on(0.0, self.thickness).map(local).sum::<Complex>())
    }
}
