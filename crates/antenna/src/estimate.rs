//! The error that the grid leaves, mostly from solving for the same currents on other grids.

use job::{Context, Result};
use lattice::ac::Phasors;
use linalg::{Complex, complex, max_norm};

use crate::circuit::spreading;
use crate::far_field::FarField;
use crate::field::{Field, Sizes};
use crate::fixed_point::largest;
use crate::grid::{Node, nodes_in};
use crate::layer::MAX_CELLS;
use crate::potentials::Potentials;
use crate::request::{Point, Request};
use crate::response::Radiation;
use crate::solve::Run;

/// The spacings on which regions are solved again, over the run's own.
const COARSER: [f64; 2] = [1.5, 1.85];

/// `max |a - b| / max |a|`, where `a` counts as at least `least`.
fn distance(a: &[Complex], b: &[Complex], least: f64) -> f64 {
    max_norm(a.iter().zip(b).map(|(a, b)| complex::abs(a - b))) / largest(a).max(least).max(f64::MIN_POSITIVE)
}

impl Run<'_> {
    /// `V` and `A` at some points about the content.
    fn near(&self, potentials: &Potentials) -> [Vec<Complex>; 2] {
        let content = self.request.space.content;
        let point = |node: Node| -> Point {
            std::array::from_fn(|a| content[a][0] + (content[a][1] - content[a][0]) * node[a] as f64 / 6.0)
        };
        let samples: Vec<[Complex; 10]> =
            nodes_in([[0, 6]; 3]).map(|n| potentials.sample(point(n))).collect();
        [0..1, 1..4].map(|part| samples.iter().flat_map(|sample| sample[part.clone()].to_vec()).collect())
    }

    /// What regions do far from the sources: the far field, or between walls the power.
    fn distant(&self, potentials: &Potentials) -> Vec<Complex> {
        let powers = || vec![potentials.outflow().into(), potentials.absorbed.into()];
        FarField::new(&self.request.space, potentials).map_or_else(powers, |far| far.signature())
    }

    /// The errors of the grid and of the regions, from the same currents on other grids.
    pub fn doubts(
        &self,
        context: &Context,
        found: &Potentials,
        frequency: usize,
        response: Option<&Phasors>,
        power: f64,
    ) -> Result<[f64; 2]> {
        let (space, Field { sizes, wavenumber, permittivity, .. }) = (&self.request.space, found.field);
        let square = permittivity * (wavenumber * sizes.spacing).powi(2);
        // The grid shifts a wavenumber by up to (kh)²/24, which a resonance amplifies.
        let thicker =
            Sizes { layer: MAX_CELLS.min(sizes.layer + 2), accuracy: 0.3 * sizes.accuracy, ..*sizes };
        let other = Field::new(context, space, thicker, wavenumber * (1.0 + square / 24.0))?;
        let again = self.near(&other.solve(context, &self.sources(&other, frequency, response))?.value);
        let near = self.near(found);
        let changes = [0, 1].map(|part| distance(&near[part], &again[part], 1e-3 * largest(&near[1 - part])));
        let grid = max_norm(changes.into_iter().chain([square / 8.0]));
        if space.regions.is_empty() {
            return Ok([grid, 0.0]);
        }
        // Cells that a surface cuts converge at first order at least, but unevenly, so two coarser grids are asked,
        // and their answer is doubled.
        let (fine, least) = (self.distant(found), 1e-3 * power * f64::from(space.walls.contains(&[true; 2])));
        let from_coarser = |ratio: f64| {
            let other = Field::new(context, space, self.sizes(ratio * sizes.spacing), *wavenumber)?;
            let coarse =
                self.distant(&other.solve(context, &self.sources(&other, frequency, response))?.value);
            Ok(2.0 * distance(&fine, &coarse, least) / (ratio - 1.0))
        };
        Ok([grid, max_norm([from_coarser(COARSER[0])?, from_coarser(COARSER[1])?])])
    }

    /// The error of the far field: its power against the flux through the surface, and the spreading of charges.
    pub fn far_doubt(
        &self,
        found: &Potentials,
        frequency: usize,
        response: Option<&Phasors>,
        far: &Radiation,
        power: f64,
    ) -> f64 {
        let (Request { space, wires, .. }, driven) = (self.request, self.coupled.as_ref().zip(response));
        let charges =
            driven.map(|(coupled, response)| coupled.circuit(found.field, frequency).charges(response));
        let images = 2_f64.powi(space.walls.as_flattened().iter().filter(|wall| **wall).count() as i32);
        let spread = images * spreading(found.field, wires, frequency, &charges.unwrap_or_default());
        max_norm([
            (far.power - found.outflow()) / power.max(f64::MIN_POSITIVE),
            spread / far.strongest.max(f64::MIN_POSITIVE),
        ])
    }
}
