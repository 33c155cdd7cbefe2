//! The reference cells of one order, and the matrices of the cells, faces and prisms that they are mapped to.

use std::sync::{Arc, OnceLock};

use exterior::radial::{Part, Radial};
use faer::Mat;
use frequency::material::Medium;
use frequency::system::Term;
use job::Result;
use linalg::{Complex, Matrix};

use crate::facet::{Facet, Node, positions};
use crate::forms::{Basis, Family, Metric, Prism, Rule, Simplex, Table, carriers, metric};
use crate::scene::Scene;

/// The entries on and below the diagonal of a metric.
const PAIRS: [[usize; 2]; 6] = [[0, 0], [1, 1], [2, 2], [1, 0], [2, 0], [2, 1]];
/// Along the rays: the factors of a [`Prism`]'s two tables.
const PARTS: [Part; 2] = [Part::Value, Part::Slope];

/// The integrals along a ray, by whether the forms are differentiated and by the parts of the test and the trial function.
pub struct Rays([[[Arc<Matrix>; 2]; 2]; 2]);

impl Rays {
    /// With `g = 1 + ξ`, the volume grows as `g²`, and each differential across the rays brings a factor `1/g`.
    pub fn new(radial: &Radial, degree: usize) -> Self {
        let piece = &radial.pieces(1.0)[0];
        let integral = |derived: usize, test: usize, trial: usize| {
            let exponent = 2 + (test + trial) as i32 - 2 * (degree + derived) as i32;
            Arc::new(piece.integral([PARTS[test], PARTS[trial]], 1.0, exponent))
        };
        Self([0, 1].map(|derived| [0, 1].map(|test| [0, 1].map(|trial| integral(derived, test, trial)))))
    }
}

/// A coefficient at some nodes, as a sum of complex factors times real functions.
fn split(values: &[Complex]) -> Vec<(Complex, Vec<f64>)> {
    if values.iter().all(|value| *value == values[0]) {
        return vec![(values[0], vec![1.0; values.len()])];
    }
    let parts = [Complex::ONE, Complex::I]
        .map(|unit| (unit, values.iter().map(|z| (z / unit).re).collect::<Vec<f64>>()));
    parts.into_iter().filter(|(_, part)| part.iter().any(|value| *value != 0.0)).collect()
}

/// Those of forms of some `degree`.
fn metrics(nodes: &[Node], degree: usize, coefficient: &[f64]) -> Vec<Metric> {
    nodes
        .iter()
        .zip(coefficient)
        .map(|(node, own)| metric(carriers(degree, node.frame), node.weight * own))
        .collect()
}

pub struct Elements {
    pub basis: Basis,
    volume: Rule,
    /// On the tetrahedron: all forms, and `d` of the `active` ones.
    pub tables: [Table; 2],
    pub active: Vec<usize>,
    /// For straight cells: the products of each table under each of `PAIRS`.
    straight: OnceLock<[[Mat<f64>; 6]; 2]>,
    pub facet: Facet,
    dense_facet: OnceLock<Facet>,
    prism: Prism,
}

impl Elements {
    pub fn new(family: Family) -> Self {
        let (basis, count) = (Basis::new(family), family.highest() + 1);
        let (volume, facet, active) = (Rule::new(3, count), Facet::new(&basis, count + 1), basis.active());
        let inside: Vec<_> =
            volume.points.iter().map(|at| basis.evaluate(Simplex::Tetrahedron, *at)).collect();
        Self {
            tables: [
                Table::new(inside.len(), inside[0].len(), |q, j| inside[q][j].value),
                Table::new(inside.len(), active.len(), |q, j| inside[q][active[j]].derivative),
            ],
            prism: Prism::new(&basis, &facet.rule),
            dense_facet: OnceLock::new(),
            straight: OnceLock::new(),
            basis,
            volume,
            facet,
            active,
        }
    }

    pub fn degree(&self) -> usize {
        self.basis.family.degree
    }

    pub fn cell_nodes(&self, scene: &Scene, cell: usize) -> Vec<Node> {
        let node = |(at, weight): ([f64; 3], f64)| {
            let (position, frame) = scene.mesh.map(cell, at);
            Node::new(position, frame, weight)
        };
        self.volume.iter().map(node).collect()
    }

    /// For integrands that are nearly singular.
    pub fn dense_facet(&self) -> &Facet {
        self.dense_facet.get_or_init(|| Facet::new(&self.basis, 2 * self.basis.family.order + 6))
    }

    fn straight(&self, derived: usize, metric: Metric) -> Mat<f64> {
        let products = |table: &Table, [a, b]: [usize; 2]| {
            let unit = |weight: &f64| {
                let mut unit = Metric::default();
                (unit[a][b], unit[b][a]) = (*weight, *weight);
                unit
            };
            table.products(&self.volume.weights.iter().map(unit).collect::<Vec<Metric>>(), table)
        };
        let all = self
            .straight
            .get_or_init(|| self.tables.each_ref().map(|table| PAIRS.map(|pair| products(table, pair))));
        let size = all[derived][0].nrows();
        let mut sum = Mat::zeros(size, size);
        for (part, [a, b]) in all[derived].iter().zip(PAIRS).filter(|(_, [a, b])| metric[*a][*b] != 0.0) {
            (0..size).for_each(|j| {
                linalg::add_scaled(sum.col_as_slice_mut(j), metric[a][b], part.col_as_slice(j))
            });
        }
        sum
    }

    /// The factors of `U·V`, which goes with `k²`, and of `dU·dV`.
    fn coefficients(scene: &Scene, medium: &Medium, nodes: &[Node]) -> Result<[Vec<Complex>; 2]> {
        let weights = medium.at(&positions(nodes))?.into_iter().map(|own| scene.setup.equation.weights(own));
        let (mass, stiffness) = weights.map(|[alpha, beta]| (-beta, alpha)).unzip();
        Ok([mass, stiffness])
    }

    pub fn cell_terms(&self, scene: &Scene, cell: usize) -> Result<Vec<Term>> {
        let is_straight = scene.mesh.is_affine(cell) && scene.medium(cell).is_constant();
        let (position, frame) = scene.mesh.map(cell, [0.25; 3]);
        let nodes =
            if is_straight { vec![Node::new(position, frame, 1.0)] } else { self.cell_nodes(scene, cell) };
        let mut terms = Vec::new();
        for (derived, values) in Self::coefficients(scene, scene.medium(cell), &nodes)?.iter().enumerate() {
            for (factor, coefficient) in split(values) {
                let (metrics, table) =
                    (metrics(&nodes, self.degree() + derived, &coefficient), &self.tables[derived]);
                let matrix = if is_straight {
                    self.straight(derived, metrics[0])
                } else {
                    table.products(&metrics, table)
                };
                let matrix = if derived == 1 { self.spread(&matrix) } else { matrix };
                terms.push(Term::new(factor, 2 - 2 * derived, Arc::new(matrix)));
            }
        }
        Ok(terms)
    }

    /// A matrix on the active functions, as one on all.
    fn spread(&self, matrix: &Mat<f64>) -> Mat<f64> {
        let size = self.basis.size(Simplex::Tetrahedron);
        let mut whole = Mat::zeros(size, size);
        for (j, column) in self.active.iter().enumerate() {
            let column = whole.col_as_slice_mut(*column);
            self.active.iter().zip(matrix.col_as_slice(j)).for_each(|(i, entry)| column[*i] = *entry);
        }
        whole
    }

    /// `-i k ∮ η U·V`, with `η` at each of the face's nodes.
    pub fn wall_terms(&self, nodes: &[Node], admittances: &[Complex]) -> Vec<Term> {
        let term = |(factor, coefficient): (Complex, Vec<f64>)| {
            let matrix =
                self.facet.table.products(&metrics(nodes, self.degree(), &coefficient), &self.facet.table);
            Term::new(-Complex::I * factor, 1, Arc::new(matrix))
        };
        split(admittances).into_iter().map(term).collect()
    }

    /// For each of `rays`, the terms of the prism `x = p + ξ (p - apex)` over the points `p` of an open face.
    pub fn prism_terms(
        &self,
        scene: &Scene,
        (face, region): (usize, usize),
        rays: &[Rays],
    ) -> Result<Vec<Vec<Term>>> {
        let node = |([u, v, _], weight): ([f64; 3], f64)| {
            let (position, [a, b]) = scene.mesh.on_face(face, [u, v]);
            Node::new(position, [a, b, position - scene.mesh.apex], weight)
        };
        let nodes: Vec<Node> = self.facet.rule.iter().map(node).collect();
        // On a sphere about the apex, the two parts are orthogonal.
        let is_skew = nodes
            .iter()
            .any(|Node { frame: [a, b, ray], .. }| a.cross(*b).unit().cross(ray.unit()).length() > 1e-13);
        let mut terms = vec![Vec::new(); rays.len()];
        for (derived, values) in
            Self::coefficients(scene, scene.setup.medium(region), &nodes)?.iter().enumerate()
        {
            let tables = [&self.prism.values, &self.prism.derivatives][derived];
            for (factor, coefficient) in split(values) {
                let metrics = metrics(&nodes, self.degree() + derived, &coefficient);
                for [test, trial] in [[0, 0], [0, 1], [1, 0], [1, 1]] {
                    if tables[test].is_zero() || tables[trial].is_zero() || (test != trial && !is_skew) {
                        continue;
                    }
                    let term = Term::new(
                        factor,
                        2 - 2 * derived,
                        Arc::new(tables[test].products(&metrics, &tables[trial])),
                    );
                    for (terms, Rays(integrals)) in terms.iter_mut().zip(rays) {
                        terms.push(Term {
                            along: Some(integrals[derived][test][trial].clone()),
                            ..term.clone()
                        });
                    }
                }
            }
        }
        Ok(terms)
    }
}
