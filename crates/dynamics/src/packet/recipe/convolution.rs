//! The boundaries that remember the past. Each is one row and one kernel.

use exterior::Kernel;
use exterior::abel::Abel;
use exterior::cell_chain::CellChain;
use exterior::weights::{Batch, Quadrature};
use job::{Context, Error, Result};
use linalg::Complex;

use super::{Exterior, Settled};
use crate::line::assembly::Assembly;
use crate::line::condition::{Condition, Convolution, Steady, Weights};
use crate::line::grid::Grid;
use crate::line::interior::Interior;
use crate::packet::request::Request;
use crate::timing::Timing;

pub struct Kernels<'a> {
    context: &'a Context<'a>,
    request: &'a Request,
    grid: &'a Grid,
    settled: &'a Settled,
    /// The last lead's `N`, cell length and `V`, with its weights.
    known: Option<([f64; 4], Weights)>,
}

/// Forgets all but `memory` lags of `(1 + ζ) W`, whose weights are the ones that act on whole steps of Crank-Nicolson.
fn truncate(weights: &mut [Complex], memory: usize) {
    (memory + 1..weights.len()).for_each(|lag| weights[lag] = -weights[lag - 1]);
}

impl<'a> Kernels<'a> {
    pub fn new(context: &'a Context<'a>, request: &'a Request, grid: &'a Grid, settled: &'a Settled) -> Self {
        Self { context, request, grid, settled, known: None }
    }

    /// The weights that give the outgoing wave at the far end of the last cell from that at the near end.
    fn discrete(&self, side: usize, level: Complex, lags: usize) -> Result<Kernel> {
        let medium = |point| self.request.model.scalars(point);
        let interior = Interior { grid: self.grid, medium: &medium, layer: None, mirrors: [false; 2] };
        let [stiffness, mass] = interior.cell(self.grid.outermost_cell(side));
        let failure = || Error::Internal { message: "the levels of a lead's cell could not be found".into() };
        let chain = CellChain::new([stiffness.as_ref(), mass.as_ref()]).ok_or_else(failure)?;
        let symbol = |energy: Batch, ratio: &mut [Batch]| {
            ratio[0] = Batch::from_fn(|lane| chain.ratio(energy.get(lane) - level))
        };
        let oversampling = if lags < 20_000 { 8 } else { 4 };
        let quadrature = Quadrature {
            method: &self.settled.collocation(),
            step: self.settled.step,
            components: 1,
            oversampling,
        };
        Ok(quadrature.weights(self.context, &[&symbol], lags)?.swap_remove(0))
    }

    fn weights(&mut self, side: usize, stiffness: f64, length: f64) -> Result<Weights> {
        let (model, settled) = (&self.request.model, self.settled);
        let level = model.starting_potential(model.lead(side)) - settled.reference_energy;
        let lead = [stiffness, length, level.re, level.im];
        let same = |known: &[f64; 4]| known.iter().zip(lead).all(|(a, b)| (a - b).abs() <= 1e-13 * b.abs());
        if let Some((_, weights)) = self.known.as_ref().filter(|known| same(&known.0)) {
            return Ok(weights.clone());
        }
        let lags = Timing::new(&self.request.times, &[]).steps(settled.step) + 1;
        let abel = Abel { stiffness, level, step: settled.step };
        let mut kernel = match settled.exterior {
            Exterior::Quadrature | Exterior::BaskakovPopov => abel.slope_from_values(lags),
            Exterior::Mayfield => abel.value_from_slopes(lags),
            _ => self.discrete(side, level, lags)?,
        };
        if let Exterior::Truncated { memory } = settled.exterior {
            truncate(&mut kernel.entries[0], memory);
        }
        Ok(self.known.insert((lead, Weights::new(kernel, level.re))).1.clone())
    }

    pub fn attach(&mut self, assembly: &mut Assembly, side: usize) -> Result<()> {
        let model = &self.request.model;
        let (stiffness, h) =
            (model.scalars(model.lead(side))[0], self.grid.length(self.grid.outermost_cell(side)));
        let [end, inner, second] = [0, 1, 2].map(|inward| assembly.node(side, inward));
        let (unknown, row, input) = match self.settled.exterior {
            // The outward slope is an unknown, and enters the end row.
            Exterior::Quadrature => {
                let slope = assembly.append(side);
                assembly.add(0, end, slope, -stiffness);
                (slope, vec![(slope, 1.0)], vec![(end, 1.0)])
            }
            Exterior::BaskakovPopov => (end, vec![(end, 0.5 / h), (second, -0.5 / h)], vec![(inner, 1.0)]),
            Exterior::Mayfield => (end, vec![(end, 1.0)], vec![(end, 1.0 / h), (inner, -1.0 / h)]),
            _ => (end, vec![(end, -1.0)], vec![(inner, 1.0)]),
        };
        let past = Some(Convolution::new(input, self.weights(side, stiffness, h)?));
        assembly.impose(Condition { side, unknown, rule: Box::new(Steady(row)), past });
        Ok(())
    }
}
