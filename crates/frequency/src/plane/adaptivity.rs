//! Choosing orders, and refining: by order where the solution is smooth, by grading at corners, by halving elsewhere.
//!
//! The content of a cell's highest degrees shows its error and how fast that falls. It only steers: the error that is
//! reported is the difference between the results of two discretisations.

use std::sync::Arc;

use job::{Context, Result};
use linalg::Complex;
use mesh::{Mesh, Vector};

use super::exterior::largest;
use super::reference::{Reference, SHELLS};
use super::scene::Scene;
use super::space::Space;
use super::tuning::{Effort, Tuning};
use crate::products::Exterior;
use crate::setup::Geometry;

/// The size of each layer of cells at a corner, against the one round it.
const GRADING: f64 = 0.25;
const MAX_LAYERS: f64 = 10.0;
const MAX_RISE: f64 = 5.0;

/// What a solution shows of a discretisation, the worst of all right sides.
pub struct Content {
    /// For each cell, the root mean square of each of its highest degrees.
    shells: Vec<[f64; SHELLS]>,
    /// The last coefficients along the rays, and of the Fourier series.
    tails: [f64; 2],
}

impl Content {
    pub fn new(space: &Space) -> Self {
        Self { shells: vec![[0.0; SHELLS]; space.orders.len()], tails: [0.0; 2] }
    }

    /// Takes in a solution, in units of `scale`.
    pub fn add(&mut self, space: &Space, exterior: &Exterior, solution: &[Complex], scale: f64) {
        for (cell, shells) in self.shells.iter_mut().enumerate() {
            let reference = Reference::of(space.shape(cell), space.orders[cell]);
            let (mut top, mut squares) = (vec![Complex::ZERO; reference.shells.len()], [0.0; SHELLS]);
            crate::system::add_product(
                &mut top,
                1.0 / scale,
                reference.top.as_ref(),
                &space.local(cell, solution, 1),
            );
            reference.shells.iter().zip(top).for_each(|(shell, value)| squares[*shell] += value.norm_sqr());
            shells.iter_mut().zip(squares).for_each(|(size, square)| *size = size.max(square.sqrt()));
        }
        let harmonics = &exterior.harmonics
            [exterior.harmonics.len() - exterior.harmonics.len().min(6.max(exterior.harmonics.len() / 12))..];
        for (tail, unknowns) in self.tails.iter_mut().zip([&exterior.tails, harmonics]) {
            *tail = tail.max(largest(unknowns, solution, 1) / scale);
        }
    }

    /// The estimated error of a cell, and the factor by which one more order lowers it.
    fn error(&self, cell: usize, order: usize) -> (f64, f64) {
        let [first, second, third, fourth] = self.shells[cell];
        let rate = match order {
            ..=2 => 0.3,
            3 | 4 => first / second,
            _ => ((first * first + second * second) / (third * third + fourth * fourth)).sqrt().sqrt(),
        };
        let rate = if rate.is_nan() { 0.05 } else { rate.clamp(0.05, 0.85) };
        let size = if order <= 3 { first * rate } else { (first * rate).max(second * rate * rate) };
        (if size < 1e-16 { 0.0 } else { size }, rate)
    }
}

pub struct Plan {
    pub space: Space,
    pub effort: Effort,
    /// By vertex.
    corners: Vec<bool>,
    source: Option<usize>,
    /// The error aimed at.
    goal: f64,
    tolerance: f64,
    /// Whether the last refinement was expected to reach the goal.
    confident: bool,
}

/// Cells whose values are reported, with those next to them, need the tolerance itself. Errors in others enter squared.
fn allowances(mesh: &Mesh, goal: f64, watched: &[usize]) -> Vec<f64> {
    let (far, mut near) = (0.5 * (goal / mesh.cells.len() as f64).sqrt(), vec![false; mesh.vertices.len()]);
    watched.iter().flat_map(|cell| mesh.cells[*cell].vertices()).for_each(|vertex| near[*vertex] = true);
    let allowance = |cell: &mesh::Cell| {
        if cell.vertices().iter().any(|vertex| near[*vertex]) { far.min(10.0 * goal) } else { far }
    };
    let mut allowances: Vec<f64> = mesh.cells.iter().map(allowance).collect();
    watched.iter().for_each(|cell| allowances[*cell] = far.min(goal));
    allowances
}

/// The least order at which a wave of `phase` radians across a cell has an error below `allowance`.
fn wave_order(phase: f64, allowance: f64) -> usize {
    let errors = (1..).scan(0.25 * phase, |error, order| {
        *error *= 0.25 * phase / f64::from(order + 1);
        Some(*error)
    });
    1 + errors.take(40).take_while(|error| *error > allowance).count()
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
    pub fn unresolved(&self, scene: &Scene, content: &Content) -> f64 {
        let (mesh, orders) = (&self.space.mesh, &self.space.orders);
        let stuck =
            (0..orders.len()).filter(|cell| !has_room(scene, mesh, *cell) && !self.is_at_source(*cell));
        let inside: f64 =
            stuck.map(|cell| (3.0 * content.error(cell, orders[cell]).0 * orders[cell] as f64).powi(2)).sum();
        let is_full = scene.method.modes.is_none() && self.effort.modes >= Tuning::limit(&scene.method);
        inside + if is_full { content.tails[0].powi(2) } else { 0.0 }
    }

    fn is_at_source(&self, cell: usize) -> bool {
        self.source.is_some_and(|vertex| self.space.mesh.cells[cell].vertices().contains(&vertex))
    }

    fn highest_order(&self) -> usize {
        if self.tolerance < 1e-9 { 20 } else { 17 }
    }

    /// `watched` finds the cells whose values are reported.
    pub fn new(
        scene: &Scene,
        k: f64,
        effort: Effort,
        source: Option<Vector>,
        watched: impl Fn(&Mesh) -> Result<Vec<usize>>,
    ) -> Result<Self> {
        let (method, tolerance, mut corners) = (&scene.method, scene.setup.tolerance, scene.mesh.corners());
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
        let order = |(cell, allowance): (usize, f64)| {
            let phase =
                (k * scene.indices[mesh.cells[cell].region] * mesh.diameter(cell)).clamp(shape.min(2.0), 9.0);
            method.order.unwrap_or_else(|| wave_order(phase, allowance).clamp(2, 15))
        };
        let orders =
            allowances(&mesh, tolerance, &watched(&mesh)?).into_iter().enumerate().map(order).collect();
        Ok(Self {
            space: Space::new(mesh, orders),
            effort,
            corners,
            source,
            goal: tolerance,
            tolerance,
            confident: false,
        })
    }

    fn richer_exterior(&self, scene: &Scene, content: &Content, is_pointwise: bool) -> Effort {
        let (Effort { modes, harmonics }, [along, around]) = (self.effort, content.tails);
        let is_short = if is_pointwise { around > self.goal } else { around * around > 0.01 * self.goal };
        let more = modes + if along * along > 0.1 * self.goal { 2 + modes / 2 } else { 2 + modes / 8 };
        Effort {
            modes: scene.method.modes.unwrap_or(more.min(Tuning::limit(&scene.method))),
            harmonics: harmonics + 2 + harmonics / if is_short { 3 } else { 20 },
        }
    }

    /// The next discretisation. `error` is that of the one before this, if it is known; `exempt` is the cell of a source.
    pub fn refined(
        &self,
        context: &Context,
        scene: &Scene,
        content: &Content,
        watched: &[usize],
        exempt: Option<usize>,
        error: Option<f64>,
    ) -> Result<Self> {
        context.check()?;
        let (mesh, effort) = (&self.space.mesh, self.richer_exterior(scene, content, !watched.is_empty()));
        let shortfall = error
            .filter(|_| self.confident)
            .map_or(1.0, |error| (0.5 * self.tolerance / error).clamp(1e-3, 1.0));
        let (goal, mut orders) = ((self.goal * shortfall).max(1e-15), self.space.orders.clone());
        let next = |space: Space, corners: Vec<bool>, confident| Self {
            space,
            effort,
            corners,
            goal,
            confident,
            ..*self
        };
        if scene.method.order.is_some() {
            return Ok(next(Space::new(mesh.clone(), orders), self.corners.clone(), true));
        }

        let allowances = allowances(mesh, goal, watched);
        let at_source = |cell: usize| exempt == Some(cell) || self.is_at_source(cell);
        let judge = |cell: usize| {
            let (error, rate) = content.error(cell, orders[cell]);
            let is_ignored = at_source(cell) && !watched.contains(&cell);
            if is_ignored { (0.0, 0.3) } else { (error * orders[cell] as f64 / allowances[cell], rate) }
        };
        let judged: Vec<(f64, f64)> = (0..orders.len()).map(judge).collect();
        let worst = linalg::max_norm(judged.iter().map(|(excess, _)| *excess));
        let (mut layers, mut halved) = (vec![0; mesh.vertices.len()], vec![false; orders.len()]);
        for (cell, (excess, rate)) in judged.into_iter().enumerate() {
            if excess < 0.01 * worst.min(1.0) && !at_source(cell) {
                continue;
            }
            let (order, distance) = (orders[cell] as f64, libm::log(excess.max(1.0)));
            // At a singularity r^λ, the content of degree p falls as p^(-2λ - 3/2).
            let exponent = 0.5 * libm::log(rate) / libm::log1p(-1.0 / order) - 0.75;
            let corners = mesh.cells[cell].vertices().iter().filter(|vertex| self.corners[**vertex]);
            let has_room = has_room(scene, mesh, cell);
            let rise = (distance / -libm::log(rate)).ceil().max(if rate < 0.35 { 1.0 } else { 2.0 });
            if corners.clone().count() > 0
                && excess > 0.0
                && (exponent < 3.0 || order + rise > self.highest_order() as f64)
            {
                let depth = (distance / (exponent.clamp(0.6, 2.0) * -libm::log(GRADING))).ceil();
                let depth = depth
                    .min(
                        libm::log(smallest(scene, mesh, cell) / mesh.diameter(cell)) / libm::log(GRADING)
                            + 1.0,
                    )
                    .clamp(1.0, MAX_LAYERS);
                corners
                    .filter(|_| has_room)
                    .for_each(|vertex| layers[*vertex] = layers[*vertex].max(depth as usize));
                orders[cell] = self.highest_order().min(orders[cell] + 1);
            } else if (order + rise.min(MAX_RISE) > self.highest_order() as f64
                || (rise > 2.0 * MAX_RISE && order >= 6.0))
                && has_room
            {
                halved[cell] = true;
            } else {
                orders[cell] = self.highest_order().min(orders[cell] + rise.min(MAX_RISE) as usize);
            }
        }

        let mut mesh = mesh.clone();
        if halved.contains(&true) {
            let (finer, parents) = mesh.refine(&halved);
            let order = |parent: &usize| {
                orders[*parent] - if halved[*parent] && orders[*parent] > 12 { 2 } else { 0 }
            };
            (orders, mesh) = (parents.iter().map(order).collect(), Arc::new(finer));
        }
        if layers.iter().any(|count| *count > 0) {
            layers.resize(mesh.vertices.len(), 0);
            let (finer, parents) = mesh.grade(&layers, GRADING);
            let order = |(cell, parent): (usize, &usize)| {
                let depth = libm::log(finer.diameter(cell) / mesh.diameter(*parent)) / libm::log(GRADING);
                orders[*parent].saturating_sub((0.7 * depth) as usize).max(orders[*parent].min(5))
            };
            (orders, mesh) = (parents.iter().enumerate().map(order).collect(), Arc::new(finer));
        }
        let mut corners = self.corners.clone();
        corners.resize(mesh.vertices.len(), false);
        Ok(next(Space::new(mesh, orders), corners, worst < 30.0))
    }
}
