//! Continuous finite elements on an interval, with a nodal basis on the Gauss-Lobatto points.

use linalg::Complex;
use linalg::envelope::Envelope;

use crate::piecewise::Point;
use crate::{Gauss, Stencil, lagrange};

pub struct Elements {
    pub ends: Vec<f64>,
    pub degree: usize,
    /// The nodes on [0, 1].
    pub nodes: Gauss,
    pub rule: Gauss,
    /// The basis and its slopes on [0, 1], at each point of the rule.
    values: Vec<Vec<f64>>,
    slopes: Vec<Vec<f64>>,
}

impl Elements {
    /// Integrates on the nodes, which makes the mass matrix diagonal.
    pub fn lumped(ends: Vec<f64>, degree: usize) -> Self {
        Self::new(ends, degree, Gauss::lobatto(degree + 1))
    }

    pub fn new(ends: Vec<f64>, degree: usize, rule: Gauss) -> Self {
        let nodes = Gauss::lobatto(degree + 1);
        let table =
            |basis: fn(&[f64], f64) -> Vec<f64>| rule.nodes.iter().map(|x| basis(&nodes.nodes, *x)).collect();
        let (values, slopes) = (table(lagrange::basis), table(lagrange::slopes));
        Self { ends, degree, nodes, rule, values, slopes }
    }

    pub fn count(&self) -> usize {
        self.ends.len() - 1
    }

    pub fn node_count(&self) -> usize {
        self.count() * self.degree + 1
    }

    pub fn width(&self, element: usize) -> f64 {
        self.ends[element + 1] - self.ends[element]
    }

    /// The points of `rule` in an element, with their weights.
    pub fn points<'a>(
        &self,
        element: usize,
        rule: &'a Gauss,
    ) -> impl Iterator<Item = (Point, f64)> + use<'a> {
        let span = [self.ends[element], self.ends[element + 1]];
        rule.on(span[0], span[1]).scan(span[0], move |from, (x, weight)| {
            let cell = [*from, *from + weight];
            *from = cell[1];
            Some((Point { cell, ..Point::within(x, span) }, weight))
        })
    }

    /// The points of `rule` in all elements, with their weights.
    pub fn all_points<'a>(&'a self, rule: &'a Gauss) -> impl Iterator<Item = (Point, f64)> {
        (0..self.count()).flat_map(|element| self.points(element, rule))
    }

    /// The node of each of `all_points(&self.nodes)`, among which inner ends come twice.
    pub fn node_indices(&self) -> impl Iterator<Item = usize> {
        (0..self.count()).flat_map(|element| element * self.degree..=(element + 1) * self.degree)
    }

    /// Of the nodes.
    pub fn positions(&self) -> Vec<f64> {
        let inner = |ends: &[f64]| self.nodes.on(ends[0], ends[1]).take(self.degree).map(|(x, _)| x);
        self.ends.windows(2).flat_map(inner).chain([self.ends[self.count()]]).collect()
    }

    /// `∫ φᵢ` for each node.
    pub fn weights(&self) -> Vec<f64> {
        let mut weights = vec![0.0; self.node_count()];
        self.node_indices()
            .zip(self.all_points(&self.nodes))
            .for_each(|(node, (_, weight))| weights[node] += weight);
        weights
    }

    /// The index of the end nearest to `x`.
    pub fn end_at(&self, x: f64) -> usize {
        let after = self.ends.partition_point(|end| *end < x).clamp(1, self.count());
        if x - self.ends[after - 1] < self.ends[after] - x { after - 1 } else { after }
    }

    pub fn stencil(&self, x: f64) -> Stencil {
        let element = self.ends[1..self.count()].partition_point(|end| *end <= x);
        let local = (x - self.ends[element]) / self.width(element);
        Stencil { first: element * self.degree, weights: lagrange::basis(&self.nodes.nodes, local) }
    }

    /// The basis functions, or their slopes on [0, 1], at one point of the rule.
    pub fn shapes(&self, point: usize, differentiated: bool) -> &[f64] {
        if differentiated { &self.slopes[point] } else { &self.values[point] }
    }

    /// A zero matrix for `components` unknowns on each node.
    pub fn matrix(&self, components: usize) -> Envelope<Complex> {
        let earlier_nodes = |node: usize| if node == 0 { 0 } else { (node - 1) % self.degree + 1 };
        let width = |row: usize| earlier_nodes(row / components) * components + row % components;
        Envelope::zeros((0..self.node_count() * components).map(width))
    }

    /// Calls `add(i, j, ∫ c φᵢ φⱼ)` for the nodes of an element, with `c` given at the points of the rule.
    /// `derivatives` says which of the two functions are differentiated.
    pub fn integrate(
        &self,
        element: usize,
        derivatives: [bool; 2],
        coefficient: &[Complex],
        mut add: impl FnMut(usize, usize, Complex),
    ) {
        let scale = self.width(element).powi(1 - i32::from(derivatives[0]) - i32::from(derivatives[1]));
        let mut row = vec![Complex::ZERO; self.degree + 1];
        for i in 0..=self.degree {
            for (point, (weight, value)) in self.rule.weights.iter().zip(coefficient).enumerate() {
                let factor = value * (scale * weight * self.shapes(point, derivatives[0])[i]);
                for (entry, shape) in row.iter_mut().zip(self.shapes(point, derivatives[1])) {
                    *entry += factor * shape;
                }
            }
            row.iter_mut().enumerate().for_each(|(j, entry)| add(i, j, std::mem::take(entry)));
        }
    }
}
