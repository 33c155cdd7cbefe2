//! Named methods, run as they are given. Which scheme fits which boundary and sides is checked before the request is made.

mod clock;
mod grid;
mod legendre;
mod sizing;
mod survey;

use discretize::runge_kutta::Family;
use dynamics::axis::{Budget, Layer};
use job::{Context, Result};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::Model;
use crate::run::Run;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "BoxScheme")]
pub enum Scheme {
    Differences,
    /// The compact scheme on nine points.
    Numerov,
    /// Legendre polynomials along the one open axis, and Fourier series along the others.
    Legendre,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "BoxBoundary")]
pub enum Boundary {
    Exact,
    SymmetricPml,
    Wall,
    ConvolutionQuadrature,
    NovelPade,
    ConventionalPade,
    HighFrequency,
}

/// What is absent is chosen.
#[derive(Clone, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "BoxRecipe")]
pub struct Recipe {
    pub scheme: Scheme,
    /// Of a scheme on a grid.
    pub order: usize,
    /// For each axis.
    pub spacing: Option<Vec<f64>>,
    pub degree: Option<usize>,
    /// For each axis that is not open.
    pub harmonics: Option<Vec<usize>>,
    /// With one stage.
    pub stepper: Family,
    pub step: Option<f64>,
    pub reference_energy: Option<f64>,
    pub boundary: Boundary,
    /// Whether the exact boundary of a grid takes the summed weights, or else the plain ones.
    pub summed: bool,
    /// For each open axis.
    pub thickness: Option<Vec<f64>>,
    pub damping: Option<Vec<f64>>,
    pub power: Option<i32>,
    pub angle: f64,
    /// The relative error that a layer is matched to.
    pub target: Option<f64>,
    pub terms: Option<usize>,
    pub wavenumber: Option<f64>,
}

/// The diagonal Padé approximant of `√z` about `wavenumber²`.
#[derive(Clone, Copy, Debug, Serialize, TS)]
#[ts(rename = "BoxPade")]
pub struct Pade {
    pub terms: usize,
    pub wavenumber: f64,
}

/// What lies beyond the open sides of one axis of a grid.
#[derive(Clone, Copy, Debug, Serialize, TS)]
#[serde(tag = "boundary", rename_all = "kebab-case")]
#[ts(rename = "BoxExterior")]
pub enum Exterior {
    Exact,
    Wall { thickness: f64 },
    Layer { layer: Layer, budget: Budget },
}

#[derive(Clone, Debug, Serialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[ts(rename = "BoxSpace")]
pub enum Space {
    /// For each axis; one that is not open has no exterior.
    Grid {
        spacing: Vec<f64>,
        exteriors: Vec<Option<Exterior>>,
    },
    Legendre {
        degree: usize,
        harmonics: Vec<usize>,
        pade: Option<Pade>,
    },
}

/// A recipe with every parameter that was left out filled in.
#[derive(Clone, Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SettledBoxRecipe")]
pub struct Settled {
    pub space: Space,
    pub step: f64,
    pub reference_energy: f64,
}

/// A run that can reach each of the rising `times`.
pub fn start(
    context: &Context,
    model: &Model,
    recipe: &Recipe,
    times: &[f64],
    tolerance: f64,
) -> Result<(Box<dyn Run>, Settled)> {
    let settled = sizing::settle(model, recipe, times, tolerance)?;
    let clock = clock::Clock::new(recipe.stepper, &settled, times[times.len() - 1], tolerance)?;
    let run: Box<dyn Run> = match &settled.space {
        Space::Grid { spacing, exteriors } => {
            Box::new(clock.drive(grid::Plane::new(context, model, recipe, clock, spacing, exteriors)?))
        }
        Space::Legendre { degree, harmonics, pade } => {
            let closure = legendre::Closure::new(recipe.boundary, *pade);
            Box::new(clock.drive(legendre::Modes::new(context, model, clock, *degree, harmonics, closure)?))
        }
    };
    Ok((run, settled))
}
