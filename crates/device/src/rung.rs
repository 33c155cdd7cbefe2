//! A whole sweep on one grid.

use std::sync::atomic::{AtomicUsize, Ordering};

use job::{Context, Result};
use linalg::{extent, max_norm};
use transport::consistency::iteration::{Solution, distance};

use crate::current::change;
use crate::electrostatics::Electrostatics;
use crate::modes;
use crate::request::Size;
use crate::stage::{Setup, Stage};
use crate::state::{State, measure};
use crate::sweep::{extremes, prescribed, walk};

pub struct Rung<'a> {
    pub stage: Stage<'a>,
    pub states: Vec<State>,
}

/// The error on the finer of two grids, over their difference.
fn caution(coarse: &Stage, fine: &Stage) -> f64 {
    if fine.setup.request.has_slanted_edge() {
        return 10.0;
    }
    if matches!(fine.size, Size::Degree(_)) {
        return 1.0;
    }
    // A singular point lowers the order to 1, and a part that is thinner than the spacing is not coarsened.
    let (order, margin) = if fine.setup.layout.has_corners() { (1, 2.0) } else { (2, 3.0) };
    let ratio = extent(
        [0, 1].map(|axis| fine.grid.axes[axis].count() as f64 / coarse.grid.axes[axis].count() as f64),
    )[0];
    margin / (ratio.powi(order) - 1.0)
}

impl<'a> Rung<'a> {
    /// The coarsest rung only serves for comparison, and always has the modes that it needs.
    pub fn new(
        context: &Context,
        setup: &'a Setup,
        size: Size,
        below: Option<&Rung>,
        progress: [f64; 2],
    ) -> Result<Self> {
        let (mut stage, drives) = (Stage::new(context, setup, size)?, &setup.request.drives);
        let lifted = |stage: &Stage, index: usize| {
            prescribed(stage, drives[index]).or_else(|| {
                below.map(|below| {
                    below.stage.grid.transfer(&below.states[index].solution.potential, &stage.grid)
                })
            })
        };
        let trials = context.map_items(extremes(drives), |index| match lifted(&stage, index) {
            Some(potential) => Ok((drives[index], potential)),
            None => Ok((
                drives[index],
                Electrostatics::new(context, &stage)?.semiclassical(context, drives[index])?,
            )),
        })?;
        if let Some(below) = below.filter(|_| !setup.request.method.real_space) {
            // A finer grid seldom needs far fewer.
            stage.modes = below.stage.modes.iter().map(|modes| modes / 2).collect();
        }
        let truncation = modes::count(context, &mut stage, &trials, below.is_some())?;

        let finished = AtomicUsize::new(0);
        let done = || {
            let share = (finished.fetch_add(1, Ordering::Relaxed) + 1) as f64 / drives.len() as f64;
            context.report(
                progress[0] + share * (progress[1] - progress[0]),
                if below.is_some() { "refining the grid" } else { "solving" },
            );
        };
        let field = setup.request.drop.is_none().then(|| Electrostatics::new(context, &stage)).transpose()?;
        let solutions = match &field {
            Some(field) if below.is_none() => {
                walk(context, field, drives, &done)?.into_iter().map(Some).collect()
            }
            _ => vec![None; drives.len()],
        };
        let states =
            context.map_items(solutions.into_iter().enumerate().collect(), |(index, solution)| {
                if let Some(solution) = solution {
                    return measure(context, &stage, drives[index], solution, truncation);
                }
                let potential = lifted(&stage, index).unwrap_or_default();
                let mut solution = match &field {
                    Some(field) => field.settle(context, drives[index], &potential, None)?,
                    None => Solution { potential, residual: 0.0, iterations: 0, converged: true, jumps: 0 },
                };
                solution.iterations += below.map_or(0, |below| below.states[index].solution.iterations);
                measure(context, &stage, drives[index], solution, truncation).inspect(|_| done())
            })?;
        drop(field);
        Ok(Self { stage, states })
    }

    /// Adds each point's difference from the rung below to its error. Potentials are compared where there are electrons.
    pub fn compare(&mut self, below: &Rung) {
        let (stage, request) = (&below.stage, below.stage.setup.request);
        let height = stage.grid.axes[1].node_count();
        let caution = caution(stage, &self.stage);
        let pencil = &stage.pencils[0];
        let nodes: Vec<usize> = pencil.slices[pencil.body.clone()]
            .iter()
            .enumerate()
            .flat_map(|(i, slice)| slice.rows.iter().map(move |row| i * height + row))
            .collect();
        let inside = |values: &[f64]| nodes.iter().map(|node| values[*node]).collect::<Vec<f64>>();
        for (state, coarse) in self.states.iter_mut().zip(&below.states) {
            let listed = state.transmissions.iter().flatten().zip(coarse.transmissions.iter().flatten());
            let shift = match request.drop {
                Some(_) => 0.0,
                None => distance(
                    &inside(&self.stage.grid.transfer(&state.solution.potential, &stage.grid)),
                    &inside(&coarse.solution.potential),
                ),
            };
            let changes = listed
                .map(|(a, b)| change(*a, *b))
                .chain([change(state.conductance, coarse.conductance), shift]);
            let error = state.error + caution * max_norm(changes);
            state.error = if error < 1.0 { error } else { 1.0 };
        }
    }

    /// Of the points whose iteration converged.
    pub fn error(&self) -> f64 {
        max_norm(self.states.iter().filter(|state| state.solution.converged).map(|state| state.error))
    }
}
