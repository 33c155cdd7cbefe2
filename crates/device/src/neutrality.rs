//! The Fermi level at which the left contact, as a strip without a potential, holds a given charge.

use discretize::Elements;
use discretize::grid::Grid;
use job::Result;

use crate::breakdown;
use crate::edge::Edge;
use crate::request::{Method, Scheme};
use crate::stage::Setup;

/// The level is the same on every grid, so it is found on one that is finer than any.
const DEGREE: usize = 10;

pub fn level(setup: &Setup, density: f64) -> Result<f64> {
    let request = setup.request;
    let grid = Grid { axes: setup.layout.ends.clone().map(|ends| Elements::lumped(ends, DEGREE)) };
    let (rows, method) = (
        crate::pencil::free_rows(request, &grid).swap_remove(0),
        Method { scheme: Scheme::Spectral, ..request.method.clone() },
    );
    let mut subbands = Vec::new();
    for valley in 0..request.valleys.len() {
        let found = Edge::new(request, &method, &grid, valley, 0, &rows).subbands().ok_or_else(breakdown)?;
        subbands
            .extend(found.into_iter().map(|[edge, mass]| (edge, mass, setup.supply_at(valley, 0.0, 0.0))));
    }
    let held = |level: f64| {
        subbands.iter().map(|(edge, mass, supply)| supply.sheet(*mass, level - edge)).sum::<f64>()
    };
    let (lowest, mass, supply) = subbands.iter().min_by(|a, b| a.0.total_cmp(&b.0)).ok_or_else(breakdown)?;
    let (mut low, mut high) =
        (lowest - 700.0 * request.thermal_energy, lowest + 2.0 * density / supply.sheet(*mass, 1.0) + 1.0);
    for _ in 0..80 {
        let middle = 0.5 * (low + high);
        *if held(middle) < density { &mut low } else { &mut high } = middle;
    }
    Ok(0.5 * (low + high))
}
