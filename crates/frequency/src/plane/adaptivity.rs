//! Choosing orders, and refining: by order where the solution is smooth, by grading at corners, by halving elsewhere.
//!
//! The error that is reported is the difference between the results of two discretisations. That is the error of the
//! coarser one. Only where every part of the finer is known to be far better is the estimate lowered.

use std::borrow::Borrow;
use std::sync::Arc;

use job::Result;
use libm::log;
use mesh::{Mesh, Vector};

use super::content::Content;
use super::needs::{Need, allowances, wave_order, worst};
use super::scene::Scene;
use super::space::Space;
use super::tuning::{Effort, Tuning};
use crate::setup::Geometry;

/// The size of each layer of cells at a corner, against the one round it.
const GRADING: f64 = 0.25;
const MAX_LAYERS: f64 = 10.0;
const MAX_RISE: f64 = 5.0;
/// The factor by which a rise in order is meant to lower the error, and how much less than predicted is assumed.
const GAIN: f64 = 0.04;
const CAUTION: f64 = 4.0;

pub struct Plan {
    pub space: Space,
    pub effort: Effort,
    /// By vertex.
    corners: Vec<bool>,
    /// The vertex that a point source is on, if it is on one.
    source: Option<usize>,
    has_source: bool,
    /// The error aimed at.
    goal: f64,
    tolerance: f64,
    /// Whether the last refinement was expected to reach the goal.
    confident: bool,
    /// The share of the error that the last refinement is taken to have left.
    remaining: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Keep,
    Raise(usize),
    Grade(usize),
    Halve,
}

/// The size below which rounding forbids a cell to be split.
fn smallest(scene: &Scene, mesh: &Mesh, cell: usize) -> f64 {
    1e-12 * (mesh.vertices[mesh.cells[cell].vertices()[0]].length() + scene.margin)
}

fn has_room(scene: &Scene, mesh: &Mesh, cell: usize) -> bool {
    mesh.diameter(cell) > smallest(scene, mesh, cell)
}

impl Plan {
    /// Whether the method leaves nothing to refine.
    pub fn is_pinned(&self, scene: &Scene) -> bool {
        scene.method.order.is_some() && scene.method.modes.is_some() && scene.circle.is_none()
    }

    /// The error in what can be refined no further, which no difference would show.
    pub fn unresolved<C: Borrow<Content>>(&self, scene: &Scene, content: impl FnOnce() -> C) -> f64 {
        let (mesh, orders) = (&self.space.mesh, &self.space.orders);
        let stuck: Vec<usize> = (0..orders.len())
            .filter(|cell| !has_room(scene, mesh, *cell) && !self.is_at_source(*cell))
            .collect();
        let is_full = scene.method.modes.is_none() && self.effort.modes >= Tuning::limit(&scene.method);
        if stuck.is_empty() && !is_full {
            return 0.0;
        }
        let content = content();
        let inside = stuck.iter().map(|cell| {
            (3.0 * content.borrow().error(*cell, orders[*cell]).0 * orders[*cell] as f64).powi(2)
        });
        inside.sum::<f64>() + if is_full { content.borrow().tails[0].powi(2) } else { 0.0 }
    }

    fn is_at_source(&self, cell: usize) -> bool {
        self.source.is_some_and(|vertex| self.space.mesh.cells[cell].vertices().contains(&vertex))
    }

    fn highest_order(&self) -> usize {
        if self.tolerance < 1e-9 { 22 } else { 19 }
    }

    /// `goal` is the error that the first discretisation aims at, and `watched` finds the cells whose values are reported.
    pub fn new(
        scene: &Scene,
        k: f64,
        goal: f64,
        effort: Effort,
        source: Option<Vector>,
        watched: impl Fn(&Mesh) -> Result<Vec<usize>>,
    ) -> Result<Self> {
        let (method, tolerance, mut corners) = (&scene.method, scene.setup.tolerance, scene.mesh.corners());
        let has_source = source.is_some();
        let source = source.and_then(|at| {
            scene.mesh.vertices.iter().position(|vertex| (*vertex - at).length() <= 1e-11 * scene.margin)
        });
        let mut layers: Vec<usize> =
            corners.iter().map(|corner| if *corner { method.grading.unwrap_or(0) } else { 0 }).collect();
        if let Some(vertex) = source {
            (corners[vertex], layers[vertex]) = (true, method.grading.unwrap_or(2));
        }
        let mesh = if layers.iter().any(|count| *count > 0) {
            Arc::new(scene.mesh.grade(&layers, GRADING).0)
        } else {
            scene.mesh.clone()
        };
        corners.resize(mesh.vertices.len(), false);

        // The cells of a drawn mesh are as large as its features, so the field varies across them at any wavelength.
        let shape = if matches!(scene.setup.geometry, Geometry::Shapes { .. }) {
            2.0
        } else {
            20.0 / (mesh.cells.len() as f64).sqrt()
        };
        let order = |(cell, (allowance, _)): (usize, (f64, f64))| {
            let phase = (k * scene.indices[mesh.cells[cell].region] * mesh.diameter(cell))
                .clamp(shape.min(2.0), 11.0);
            method.order.unwrap_or_else(|| wave_order(phase, allowance).clamp(2, 16))
        };
        let orders = allowances(&mesh, goal, &watched(&mesh)?).into_iter().enumerate().map(order).collect();
        Ok(Self {
            space: Space::new(mesh, orders),
            effort,
            corners,
            source,
            has_source,
            goal: tolerance,
            tolerance,
            confident: false,
            remaining: 1.0,
        })
    }

    /// The error of this discretisation, given its `difference` from the one before, and its exterior's `tails`.
    pub fn estimate(&self, difference: f64, [along, around]: [f64; 2], is_pointwise: bool) -> f64 {
        let truncation =
            (10.0 * along * along).max(if is_pointwise { around } else { 10.0 * around * around });
        (self.remaining * difference).max(truncation.min(3.0 * difference))
    }

    /// The error that the content suggests where values are reported. Two results may agree at a point by chance.
    pub fn pointwise(&self, content: &Content, watched: &[usize]) -> f64 {
        let error = |cell: &usize| {
            0.3 * content.error(*cell, self.space.orders[*cell]).0 * self.space.orders[*cell] as f64
        };
        if self.is_plain() { linalg::max_norm(watched.iter().map(error)) } else { 0.0 }
    }

    fn richer_exterior(&self, scene: &Scene, content: &Content, is_pointwise: bool) -> Effort {
        let (Effort { modes, harmonics }, [along, around]) = (self.effort, content.tails);
        let is_short = if is_pointwise { around > self.goal } else { around * around > 0.01 * self.goal };
        let more = match along * along / self.goal {
            ..1e-4 => 1,
            ..0.1 => 2 + modes / 8,
            _ => 2 + modes / 2,
        };
        Effort {
            modes: scene.method.modes.unwrap_or((modes + more).min(Tuning::limit(&scene.method))),
            harmonics: harmonics + 2 + harmonics / if is_short { 3 } else { 20 },
        }
    }

    fn step(&self, scene: &Scene, cell: usize, Need { excess, rate, power }: Need) -> Step {
        let (mesh, order, highest) =
            (&self.space.mesh, self.space.orders[cell] as f64, self.highest_order() as f64);
        let distance = log(excess.max(1.0));
        let rise = (distance / -log(rate)).ceil().max(if libm::pow(rate, power) < 0.35 { 1.0 } else { 2.0 });
        // At a singularity r^λ, the content of degree p falls as p^(-2λ - 3/2).
        let exponent = 0.5 * log(rate) / libm::log1p(-1.0 / order) - 0.75;
        let is_singular = mesh.cells[cell].vertices().iter().any(|vertex| self.corners[*vertex])
            && (exponent < 3.0 || order + rise > highest);
        if !has_room(scene, mesh, cell) {
            Step::Keep
        } else if is_singular && excess > 0.0 {
            let depth = (distance / (exponent.clamp(0.6, 2.0) * -log(GRADING))).ceil().max(3.0 - power);
            Step::Grade(
                depth
                    .min(log(smallest(scene, mesh, cell) / mesh.diameter(cell)) / log(GRADING) + 1.0)
                    .clamp(1.0, MAX_LAYERS) as usize,
            )
        } else if order + rise.min(MAX_RISE) > highest || (rise > 2.0 * MAX_RISE && order >= 6.0) {
            Step::Halve
        } else {
            Step::Raise(rise.min(MAX_RISE) as usize)
        }
    }

    /// Where only orders rise, raises them enough for a clear gain.
    fn ensure_gain(&self, steps: &mut [Step], needs: &[Need]) {
        let worst = worst(needs);
        for ((step, need), order) in steps.iter_mut().zip(needs).zip(&self.space.orders) {
            let Step::Raise(rise) = step else { continue };
            let wanted = log(GAIN / need.share(worst)) / (need.power * log(need.rate));
            *rise = (*rise).max(wanted.ceil().min(3.0) as usize).min(self.highest_order() - order);
        }
    }

    /// The error of a finer plan against its difference from this one.
    fn remaining_in(&self, finer: &Space, needs: &[Need]) -> f64 {
        let worst = worst(needs);
        if !Arc::ptr_eq(&self.space.mesh, &finer.mesh) || !self.is_plain() || worst == 0.0 {
            return 1.0;
        }
        let rises =
            finer.orders.iter().zip(&self.space.orders).map(|(after, before)| (after - before) as f64);
        let left = linalg::max_norm(
            needs
                .iter()
                .zip(rises)
                .map(|(need, rise)| need.share(worst) * libm::pow(need.rate, need.power * rise)),
        );
        (CAUTION * left.max(GAIN)).min(1.0).max(left / (1.0 - left.min(0.8)))
    }

    /// The content says little at a source, or at low orders.
    fn is_plain(&self) -> bool {
        !self.has_source && self.space.orders.iter().all(|order| *order > 4)
    }

    fn needs(
        &self,
        content: &Content,
        goal: f64,
        watched: &[usize],
        is_ignored: impl Fn(usize) -> bool,
    ) -> Vec<Need> {
        let need = |(cell, (allowance, power)): (usize, (f64, f64))| {
            let order = self.space.orders[cell];
            let (error, rate) = if is_ignored(cell) { (0.0, 0.3) } else { content.error(cell, order) };
            Need { excess: error * order as f64 / allowance, rate, power }
        };
        allowances(&self.space.mesh, goal, watched).into_iter().enumerate().map(need).collect()
    }

    /// For a smooth problem: the next discretisation, chosen without a solution so that both can be solved at once.
    pub fn anticipated(&self, scene: &Scene, watched: &[usize]) -> Option<Self> {
        let powers = allowances(&self.space.mesh, self.goal, watched).into_iter().map(|(_, power)| power);
        let orders =
            self.space.orders.iter().zip(powers).map(|(order, power)| order + 3 - power as usize).collect();
        let Effort { modes, harmonics } = self.effort;
        let effort = Effort {
            modes: scene.method.modes.unwrap_or(modes + 2 + modes / 8),
            harmonics: harmonics + 3 + harmonics / 12,
        };
        (self.is_plain() && scene.method.order.is_none() && !self.corners.contains(&true)).then(|| Self {
            space: Space::new(self.space.mesh.clone(), orders),
            effort,
            corners: self.corners.clone(),
            ..*self
        })
    }

    /// Judges an anticipated plan by the solution of the one before it.
    pub fn confirm(&mut self, before: &Self, content: &Content, watched: &[usize]) {
        let needs = before.needs(content, self.goal, watched, |_| false);
        (self.remaining, self.confident) = (before.remaining_in(&self.space, &needs), worst(&needs) < 10.0);
    }

    fn take(&self, steps: &[Step]) -> Space {
        let (mut mesh, mut layers) = (self.space.mesh.clone(), vec![0; self.corners.len()]);
        let order = |(step, order): (&Step, &usize)| match step {
            Step::Raise(rise) => order + rise,
            Step::Grade(_) => self.highest_order().min(order + 1),
            Step::Halve if *order > 12 => order - 2,
            _ => *order,
        };
        let mut orders: Vec<usize> = steps.iter().zip(&self.space.orders).map(order).collect();
        for (step, cell) in steps.iter().zip(&mesh.cells) {
            let Step::Grade(depth) = *step else { continue };
            cell.vertices()
                .iter()
                .filter(|vertex| self.corners[**vertex])
                .for_each(|vertex| layers[*vertex] = depth.max(layers[*vertex]));
        }
        if steps.contains(&Step::Halve) {
            let (finer, parents) =
                mesh.refine(&steps.iter().map(|step| *step == Step::Halve).collect::<Vec<bool>>());
            (orders, mesh) = (parents.iter().map(|parent| orders[*parent]).collect(), Arc::new(finer));
        }
        if layers.iter().any(|count| *count > 0) {
            layers.resize(mesh.vertices.len(), 0);
            let (finer, parents) = mesh.grade(&layers, GRADING);
            // Each layer holds less of the singularity than the one round it.
            let order = |(cell, parent): (usize, &usize)| {
                let depth = log(finer.diameter(cell) / mesh.diameter(*parent)) / log(GRADING);
                orders[*parent].saturating_sub((0.7 * depth) as usize).max(orders[*parent].min(5))
            };
            (orders, mesh) = (parents.iter().enumerate().map(order).collect(), Arc::new(finer));
        }
        Space::new(mesh, orders)
    }

    /// The next discretisation. `error` is that of the one before this, if it is known; `exempt` is the cell of a source.
    pub fn refined(
        &self,
        scene: &Scene,
        content: &Content,
        watched: &[usize],
        exempt: Option<usize>,
        error: Option<f64>,
    ) -> Self {
        let shortfall = error
            .filter(|_| self.confident)
            .map_or(1.0, |error| (0.5 * self.tolerance / (error * self.remaining)).clamp(1e-3, 1.0));
        let goal = (self.goal * shortfall).max(1e-15);
        let at_source = |cell: usize| exempt == Some(cell) || self.is_at_source(cell);
        let needs = self.needs(content, goal, watched, |cell| at_source(cell) && !watched.contains(&cell));
        let negligible = 0.01 * worst(&needs).min(1.0);
        let step = |(cell, need): (usize, &Need)| match scene.method.order.is_some()
            || (need.excess < negligible && !at_source(cell))
        {
            true => Step::Keep,
            false => self.step(scene, cell, *need),
        };
        let mut steps: Vec<Step> = needs.iter().enumerate().map(step).collect();
        if self.is_plain() && steps.iter().all(|step| matches!(step, Step::Keep | Step::Raise(_))) {
            self.ensure_gain(&mut steps, &needs);
        }
        let (space, mut corners) = (self.take(&steps), self.corners.clone());
        corners.resize(space.mesh.vertices.len(), false);
        let remaining = if scene.method.order.is_some() { 1.0 } else { self.remaining_in(&space, &needs) };
        let effort = self.richer_exterior(scene, content, !watched.is_empty());
        Self { space, effort, corners, goal, confident: worst(&needs) < 30.0, remaining, ..*self }
    }
}
