//! One axis: Gauss-Lobatto elements of any degrees, and beyond an open end the unknowns of the pole condition.
//!
//! The node on a wall stays among the unknowns, as a zero. The first node of a period is a copy of the last.

use discretize::{Gauss, Stencil, lagrange};
use dynamics::axis::Pole;
use linalg::Complex;
use linalg::envelope::Envelope;

use super::operator::BLOCK;
use crate::model::{Axis, Side};

/// The share of the axis by which a sample stays off a joint.
const CLEARANCE: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub struct Element {
    pub span: [f64; 2],
    pub degree: usize,
}

impl Element {
    pub fn length(&self) -> f64 {
        self.span[1] - self.span[0]
    }

    /// The weights on the nodes of `rule` that give the size of a function's part in a Legendre polynomial.
    pub fn component(rule: &Gauss, degree: usize) -> Vec<f64> {
        let scale = (2 * degree + 1) as f64 / (degree as f64).max(1.0).sqrt();
        rule.on(-1.0, 1.0)
            .map(|(t, weight)| 0.5 * scale * weight * discretize::gauss::legendre(degree, t).0)
            .collect()
    }
}

/// A combination of consecutive unknowns.
pub struct Functional {
    pub first: usize,
    pub weights: Vec<Complex>,
}

/// An open side of the window. Probability leaves through it at the rate `Im(conj(ψ) flux(ψ))`.
pub struct Gate {
    pub side: usize,
    pub value: Functional,
    pub flux: Functional,
}

pub struct Line {
    pub elements: Vec<Element>,
    /// Of each element: its nodes on [0, 1], and the unknown of its first one.
    rules: Vec<(Gauss, usize)>,
    axis: Axis,
    /// The unknowns in use, and with the zeros that fill the last block.
    pub count: usize,
    pub size: usize,
    /// `∫ φᵢ φⱼ` as a list of entries, and `a ∫ φᵢ' φⱼ'`.
    pub mass: Vec<(usize, usize, Complex)>,
    pub stiffness: Envelope<Complex>,
    /// `∫ φᵢ` over the window.
    pub weights: Vec<f64>,
    pub gates: Vec<Gate>,
}

/// `∫₀¹ φᵢ' φⱼ'`.
fn slope_products(rule: &Gauss) -> Vec<Vec<f64>> {
    let count = rule.nodes.len();
    let mut sums = vec![vec![0.0; count]; count];
    for (x, weight) in rule.on(0.0, 1.0) {
        let slopes = lagrange::slopes(&rule.nodes, x);
        sums.iter_mut()
            .zip(&slopes)
            .for_each(|(row, slope)| linalg::add_scaled(row, weight * slope, &slopes));
    }
    sums
}

impl Line {
    pub fn new(axis: &Axis, elements: Vec<Element>, pole: &Pole) -> Self {
        let [before, after] = axis.sides.map(|side| if side == Side::Open { pole.modes } else { 0 });
        let mut last = before;
        let rule = |element: &Element| {
            last += element.degree;
            (Gauss::lobatto(element.degree + 1), last - element.degree)
        };
        let rules = elements.iter().map(rule).collect();
        let count = last + after + 1;
        let size = count.next_multiple_of(BLOCK);
        let (axis, weights, stiffness) = (axis.clone(), vec![0.0; size], Envelope::zeros([]));
        let mut line = Self {
            elements,
            rules,
            axis,
            count,
            size,
            mass: Vec::new(),
            stiffness,
            weights,
            gates: Vec::new(),
        };
        line.assemble(pole, [before, last]);
        line
    }

    fn is_inside(&self, element: &Element) -> bool {
        (self.axis.span[0]..self.axis.span[1]).contains(&(element.span[0] + 0.5 * element.length()))
    }

    /// The unknown that a node stands for.
    pub fn unknown(&self, node: usize) -> Option<usize> {
        let (sides, last) = (self.axis.sides, self.count - 1);
        match node {
            0 if sides[0] == Side::Periodic => Some(last),
            0 if sides[0] == Side::Wall => None,
            _ if node > last || (node == last && sides[1] == Side::Wall) => None,
            _ => Some(node),
        }
    }

    fn assemble(&mut self, pole: &Pole, ends: [usize; 2]) {
        let a = self.axis.stiffness;
        let (mut mass, mut stiffness, mut inner) = (Vec::new(), Vec::new(), Vec::new());
        for (element, (rule, first)) in self.elements.iter().zip(&self.rules) {
            let inside = self.is_inside(element);
            for (i, row) in slope_products(rule).iter().enumerate() {
                let weight = element.length() * rule.weights[i];
                let entries = row
                    .iter()
                    .enumerate()
                    .map(|(j, sum)| (first + i, first + j, Complex::from(a * sum / element.length())));
                mass.push((first + i, first + i, Complex::from(weight)));
                stiffness.extend(entries.clone());
                if inside {
                    self.weights[first + i] += weight;
                    inner.extend(entries.filter(|_| i % element.degree == 0));
                }
            }
        }
        let open: Vec<usize> = (0..2).filter(|side| self.axis.sides[*side] == Side::Open).collect();
        for side in &open {
            let place = |j: usize| if *side == 0 { ends[0] - j } else { ends[1] + j };
            pole.integrals(|i, j, slopes, values| {
                stiffness.push((place(i), place(j), a * slopes));
                mass.push((place(i), place(j), values));
            });
        }
        let kept = |entries: Vec<(usize, usize, Complex)>| -> Vec<(usize, usize, Complex)> {
            entries
                .into_iter()
                .filter_map(|(i, j, value)| Some((self.unknown(i)?, self.unknown(j)?, value)))
                .collect()
        };
        let (mass, stiffness) = (kept(mass), kept(stiffness));
        let mut widths = vec![0; self.size];
        stiffness.iter().for_each(|(i, j, _)| widths[*i] = widths[*i].max(i.saturating_sub(*j)));
        (self.mass, self.stiffness) = (mass, Envelope::zeros(widths));
        stiffness.iter().for_each(|(i, j, value)| *self.stiffness.entry(*i, *j) += value);
        self.gates = open.into_iter().map(|side| self.gate(side, &inner)).collect();
    }

    /// `factor K + M diag(shift)`, factored. A node without an unknown gets a row of the identity.
    pub fn pencil(&self, factor: Complex, shift: impl Fn(usize) -> Complex) -> Envelope<Complex> {
        let mut matrix = self.stiffness.clone();
        matrix.assign(&self.stiffness, |entry| entry * factor);
        self.mass.iter().for_each(|(i, j, value)| *matrix.entry(*i, *j) += value * shift(*j));
        (0..self.size)
            .filter(|node| self.unknown(*node) != Some(*node))
            .for_each(|node| matrix.diagonal[node] = Complex::ONE);
        matrix.factor();
        matrix
    }

    /// The flux is what the edge's row of `M⁻¹K` has beyond the window's own row, so that it balances exactly.
    fn gate(&self, side: usize, inner: &[(usize, usize, Complex)]) -> Gate {
        let window = self.window();
        let edge = if side == 0 { window.start } else { window.end - 1 };
        let (mut unit, mut row) = (vec![Complex::ZERO; self.size], vec![Complex::ZERO; self.size]);
        unit[edge] = Complex::from(-2.0 * self.weights[edge]);
        self.pencil(Complex::ZERO, |_| Complex::ONE).solve(&mut unit);
        self.stiffness.multiply(&unit, &mut row);
        inner.iter().filter(|(i, ..)| *i == edge).for_each(|(_, j, value)| row[*j] += 2.0 * value);
        let used = |value: &Complex| *value != Complex::ZERO;
        let [first, last] =
            [row.iter().position(used), row.iter().rposition(used)].map(|at| at.unwrap_or(edge));
        let value = Functional { first: edge, weights: vec![Complex::ONE] };
        Gate { side, value, flux: Functional { first, weights: row[first..=last].to_vec() } }
    }

    /// The nodes in the window.
    pub fn window(&self) -> std::ops::Range<usize> {
        let first = self.weights.iter().position(|weight| *weight > 0.0).unwrap_or(0);
        first..first + self.weights.iter().filter(|weight| **weight > 0.0).count()
    }

    /// Half way between them, where interpolation errs most.
    pub fn midpoints(&self) -> Vec<f64> {
        let inside = self.elements.iter().zip(&self.rules).filter(|(element, _)| self.is_inside(element));
        let nodes =
            inside.flat_map(|(Element { span, degree }, (rule, _))| rule.on(span[0], span[1]).take(*degree));
        let nodes: Vec<f64> = nodes.map(|(x, _)| x).chain([self.axis.span[1]]).collect();
        nodes.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect()
    }

    pub fn stencil(&self, x: f64) -> Stencil {
        let index = self.elements[1..].partition_point(|element| element.span[0] <= x);
        let (element, (rule, first)) = (&self.elements[index], &self.rules[index]);
        Stencil {
            first: *first,
            weights: lagrange::basis(&rule.nodes, (x - element.span[0]) / element.length()),
        }
    }

    /// For each element, the parts in its two highest degrees.
    pub fn tails(&self) -> Vec<[Functional; 2]> {
        let tail = |(rule, first): &(Gauss, usize)| {
            // The rule doubles the square of the highest polynomial.
            [(1, 0.5), (2, 1.0)].map(|(lower, scale)| {
                let weights = Element::component(rule, rule.nodes.len() - lower);
                Functional {
                    first: *first,
                    weights: weights.iter().map(|weight| (scale * weight).into()).collect(),
                }
            })
        };
        self.rules.iter().map(tail).collect()
    }

    /// Positions, and for each node the mean of the values there that it takes. With a `density` of 1 that is its own
    /// value, or the mean of both sides of a joint. With more, it is the mean under its basis function, which keeps
    /// the area of a feature that the nodes do not resolve. Nodes beyond the ends take the end values.
    pub fn sampling(&self, density: usize) -> (Vec<f64>, Vec<Stencil>) {
        let ends = [self.elements[0].span[0], self.elements[self.elements.len() - 1].span[1]];
        let off_joints = |x: f64, inward: f64| {
            let gap = CLEARANCE * (ends[1] - ends[0]);
            if self.axis.joints.iter().any(|joint| (joint - x).abs() < gap) { x + inward * gap } else { x }
        };
        let (mut positions, mut shares) = (vec![ends[0]], vec![Vec::new(); self.size]);
        for (Element { span, degree }, (rule, first)) in self.elements.iter().zip(&self.rules) {
            let (from, to) = (off_joints(span[0], 1.0), off_joints(span[1], -1.0));
            let denser = (density > 1).then(|| Gauss::new(density * degree));
            let points = denser.as_ref().unwrap_or(rule);
            for (point, (x, weight)) in points.on(span[0], span[1]).enumerate() {
                let values = match denser {
                    Some(_) => {
                        lagrange::basis(&rule.nodes, points.nodes[point]).into_iter().enumerate().collect()
                    }
                    None => vec![(point, 1.0)],
                };
                values
                    .into_iter()
                    .for_each(|(i, value)| shares[first + i].push((positions.len(), weight * value)));
                positions.push(x.max(from).min(to));
            }
        }
        positions.push(ends[1]);
        let [first, last] =
            [self.rules[0].1, shares.iter().rposition(|share| !share.is_empty()).unwrap_or(0)];
        if self.axis.is_periodic() {
            shares[first] = [&shares[first][..], &shares[last][..]].concat();
            shares[last] = shares[first].clone();
        } else {
            shares[..=first].fill(vec![(0, 1.0)]);
        }
        let outside = last + usize::from(self.axis.is_periodic());
        shares[outside..].fill(vec![(positions.len() - 1, 1.0)]);
        let stencil = |share: Vec<(usize, f64)>| {
            let (first, total) = (share[0].0, share.iter().map(|(_, weight)| weight).sum::<f64>());
            let mut weights = vec![0.0; share[share.len() - 1].0 + 1 - first];
            share.iter().for_each(|(point, weight)| weights[point - first] += weight / total);
            Stencil { first, weights }
        };
        (positions, shares.into_iter().map(stencil).collect())
    }

    /// Whether a node lies on the elements, and not on a wall.
    pub fn carries(&self, node: usize) -> bool {
        let (first, (rule, start)) = (self.rules[0].1, &self.rules[self.rules.len() - 1]);
        (first..start + rule.nodes.len()).contains(&node) && self.unknown(node).is_some()
    }
}
