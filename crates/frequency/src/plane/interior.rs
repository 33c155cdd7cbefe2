//! The interior's operator `∫ a ∇u·∇v - k² b u v - i k ∮ η u v`, and what the walls' data add.

use std::sync::Arc;

use discretize::Gauss;
use discretize::hierarchical::line;
use faer::Mat;
use job::{Context, Result};
use linalg::Complex;
use mesh::Vector;

use super::reference::Reference;
use super::space::{Nodal, Space};
use crate::setup::Setup;
use crate::system::{Block, Operator, Term, in_space};

pub struct Interior {
    pub operator: Operator,
    pub fixed: Vec<u32>,
    /// The values of the fixed unknowns, and the loads of the others.
    pub given: Vec<Complex>,
    pub loads: Vec<Complex>,
}

/// `|J| J⁻¹ J⁻ᵀ` and `|J|`.
fn metric([u, v]: [Vector; 2]) -> ([f64; 3], f64) {
    let area = u.cross(v).abs();
    ([v.dot(v) / area, -u.dot(v) / area, u.dot(u) / area], area)
}

fn cell_terms(setup: &Setup, space: &Space, cell: usize) -> Result<Vec<Term>> {
    let (mesh, reference) = (&space.mesh, Reference::of(space.shape(cell), space.orders[cell]));
    let (medium, tables) = (setup.medium(mesh.cells[cell].region), &reference.tables);
    if medium.is_constant() && mesh.is_affine(cell) {
        let (position, jacobian) = mesh.map(cell, [0.25; 2]);
        let (c, (entries, area)) = (medium.at_point(position)?, metric(jacobian));
        let stiffness = entries
            .iter()
            .zip(&reference.stiffness)
            .map(|(entry, matrix)| Term::new(c.a * entry, 0, matrix.clone()));
        return Ok(stiffness.chain([Term::new(-c.b * area, 2, reference.mass.clone())]).collect());
    }
    let mapped = tables.points.iter().map(|at| mesh.map(cell, *at));
    let (positions, metrics): (Vec<Vector>, Vec<_>) =
        mapped.map(|(position, jacobian)| (position, metric(jacobian))).unzip();
    let stiffness =
        |a: &dyn Fn(usize) -> f64| Arc::new(tables.stiffness(|q| metrics[q].0.map(|entry| entry * a(q))));
    let mass = |b: &dyn Fn(usize) -> f64| Arc::new(tables.mass(|q| metrics[q].1 * b(q)));
    if medium.is_constant() {
        let c = medium.at_point(positions[0])?;
        return Ok(vec![Term::new(c.a, 0, stiffness(&|_| 1.0)), Term::new(-c.b, 2, mass(&|_| 1.0))]);
    }
    let c = medium.at(&positions)?;
    let mut terms = vec![
        Term::new(Complex::ONE, 0, stiffness(&|q| c[q].a.re)),
        Term::new(-Complex::ONE, 2, mass(&|q| c[q].b.re)),
    ];
    terms
        .extend(c.iter().any(|c| c.a.im != 0.0).then(|| Term::new(Complex::I, 0, stiffness(&|q| c[q].a.im))));
    terms.extend(c.iter().any(|c| c.b.im != 0.0).then(|| Term::new(-Complex::I, 2, mass(&|q| c[q].b.im))));
    Ok(terms)
}

impl Interior {
    pub fn new(context: &Context, setup: &Setup, space: &Space) -> Result<Self> {
        let (mesh, zeros) = (&space.mesh, vec![Complex::ZERO; space.size()]);
        let is_shared =
            |cell: usize| mesh.is_affine(cell) && setup.medium(mesh.cells[cell].region).is_constant();
        let bytes = |cell: usize| {
            space.shape(cell).count(space.orders[cell]).pow(2) as f64
                * if is_shared(cell) { 16.0 } else { 32.0 }
        };
        context.reserve((0..mesh.cells.len()).map(bytes).sum())?;
        let block = |cell: usize| {
            let ((unknowns, flipped), outer) =
                (space.of_cell(cell), space.shape(cell).outer(space.orders[cell]));
            Ok(Block {
                unknowns,
                outer,
                flipped,
                terms: cell_terms(setup, space, cell)?,
                center: in_space(mesh.map(cell, [0.4; 2]).0),
            })
        };
        let operator = Operator { blocks: context.map(mesh.cells.len(), block)?, entries: Vec::new() };
        let mut interior = Self { operator, fixed: Vec::new(), given: zeros.clone(), loads: zeros };
        (0..mesh.edges.len()).try_for_each(|edge| interior.add_wall(setup, space, edge))?;
        interior.fixed.sort_unstable();
        interior.fixed.dedup();
        Ok(interior)
    }

    fn add_wall(&mut self, setup: &Setup, space: &Space, edge: usize) -> Result<()> {
        let Some(wall) = space.mesh.edges[edge].beyond.map(|region| setup.wall(region)) else {
            return Ok(());
        };
        let unknowns = space.of_edge(edge);
        let order = unknowns.len() - 1;
        if let Some(data) = &wall.data {
            let nodal = Nodal::of(order);
            let (positions, tangents): (Vec<Vector>, Vec<Vector>) =
                nodal.rule.nodes.iter().map(|t| space.mesh.along(edge, *t)).unzip();
            let mut values = data.at(&positions)?;
            if wall.admittance.is_none() {
                nodal.interpolate(&values, &unknowns, &mut self.given);
            } else {
                values
                    .iter_mut()
                    .zip(tangents.iter().zip(&nodal.rule.weights))
                    .for_each(|(value, (t, w))| *value *= w * t.length());
                nodal.load(&values, &unknowns, &mut self.loads);
            }
        }
        match wall.loading() {
            None => self.fixed.extend(unknowns),
            Some(Complex::ZERO) => {}
            Some(factor) => {
                let mut mass = Mat::zeros(order + 1, order + 1);
                for (t, weight) in Gauss::new(order + 4).on(0.0, 1.0) {
                    let (shapes, length) = (line(order, t), weight * space.mesh.along(edge, t).1.length());
                    mass += Mat::from_fn(order + 1, order + 1, |i, j| length * shapes[i][0] * shapes[j][0]);
                }
                let (terms, center) =
                    (vec![Term::new(factor, 1, Arc::new(mass))], in_space(space.mesh.along(edge, 0.5).0));
                self.operator.blocks.push(Block {
                    unknowns,
                    outer: order + 1,
                    flipped: Vec::new(),
                    terms,
                    center,
                });
            }
        }
        Ok(())
    }
}
