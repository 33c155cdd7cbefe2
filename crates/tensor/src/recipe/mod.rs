//! Named methods, run as they are given.

use job::{Context, Result};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::Model;
use crate::run::Run;

#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "BoxRecipe")]
pub enum Recipe {}

/// A recipe with every parameter that was left out filled in.
#[derive(Clone, Debug, Serialize, TS)]
#[ts(rename = "SettledBoxRecipe")]
pub enum Settled {}

/// A run that can reach each of the rising `times`.
pub fn start(
    _: &Context,
    _: &Model,
    recipe: &Recipe,
    _times: &[f64],
    _tolerance: f64,
) -> Result<(Box<dyn Run>, Settled)> {
    match *recipe {}
}
