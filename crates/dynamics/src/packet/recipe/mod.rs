//! A packet by a named scheme, stepper and boundary. Which of them fit together is checked before the request is made.

mod arrivals;
mod audit;
mod chebyshev_cell;
mod convolution;
mod design;
mod explicit;
mod layout;
mod observer;
mod run;
mod sizing;
mod tail;

pub use arrivals::Arrivals;
pub use audit::Audit;
pub use design::{Budget, Designer};
use discretize::Piecewise;
use exterior::rational::Rational;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::line::layer::Layer;
use crate::line::pole::{self, Pole};
use crate::line::scheme::{Kind, Scheme};

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "RecipeStepper")]
pub enum Stepper {
    Gauss,
    Radau,
    /// Three midpoint steps, the second backward: symplectic, and of order 4.
    TripleJump,
    /// Leapfrog on the real and imaginary part, with `stages` terms of a sine series.
    Explicit,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "RecipeBoundary")]
pub enum Boundary {
    Exact,
    Truncated,
    Quadrature,
    Mayfield,
    BaskakovPopov,
    Wall,
    AbsorbingLayer,
    Pml,
    SymmetricPml,
    Robin,
    RobinProduct,
    Rational,
    Pade,
    Interpolant,
    Prony,
    Pole,
}

/// What is absent is chosen. Pairs give the left side, then the right.
#[derive(Clone, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Recipe {
    pub scheme: Kind,
    /// The degree or the order.
    pub size: Option<usize>,
    pub spacing: Option<f64>,
    pub stepper: Stepper,
    pub stages: usize,
    pub step: Option<f64>,
    pub reference_energy: Option<f64>,
    pub boundary: Boundary,
    /// The steps remembered, the factors of a product, the order of a Padé condition, or the cells of a tail.
    pub count: Option<usize>,
    pub wavenumbers: Option<[Vec<f64>; 2]>,
    /// The wavenumber of a Padé condition, in time.
    pub course: Option<Piecewise>,
    pub cell_degree: usize,
    pub tail_spacing: Option<f64>,
    pub symbol: Option<Rational>,
    pub thickness: Option<f64>,
    pub damping: Option<f64>,
    pub power: Option<i32>,
    pub angle: f64,
    /// The relative error that a layer is matched to.
    pub target: Option<f64>,
    pub pole: pole::Wish,
    /// Without it there is no error estimate, and no refinement.
    pub audited: bool,
}

/// A boundary with all its parameters.
#[derive(Clone, Debug, Serialize, TS)]
#[serde(tag = "boundary", rename_all = "kebab-case", rename_all_fields = "camelCase")]
#[ts(rename = "RecipeExterior")]
pub enum Exterior {
    Exact,
    Truncated { memory: usize },
    Quadrature,
    Mayfield,
    BaskakovPopov,
    Wall { thickness: f64 },
    Layer { layer: Layer, budget: design::Budget },
    Product { wavenumbers: [Vec<f64>; 2] },
    Rational { symbol: Rational },
    Pade { order: usize, degree: usize, wavenumbers: [Vec<f64>; 2] },
    Tail { cells: usize, spacing: f64, adaptive: bool, wavenumbers: [Vec<f64>; 2] },
    Pole { pole: Pole },
}

#[derive(Clone, Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SettledRecipe")]
pub struct Settled {
    pub scheme: Scheme,
    pub spacing: f64,
    pub stepper: Stepper,
    pub stages: usize,
    pub step: f64,
    pub reference_energy: f64,
    pub exterior: Exterior,
    pub unknowns: usize,
    /// Of an explicit stepper.
    pub stable_step: Option<f64>,
    /// Whether the error could be measured.
    pub audited: bool,
}
