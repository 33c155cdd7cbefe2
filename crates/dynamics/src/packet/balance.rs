//! The flow of probability through an open edge of the window.
//!
//! Node `j` gains `-2 Im(ūᵥ Hᵥⱼ uⱼ)` from the edge's node `v`. Summed with the weights of Gauss steps, this
//! balances the probability inside exactly.

use linalg::Complex;
use linalg::envelope::Envelope;
use linalg::lanes::ComplexLanes;

use super::stages::Stages;
use crate::space::{Field, Space};

/// Unknowns, each with its entry in one row of `H`.
type Couplings = Vec<(usize, Complex)>;

pub struct Edge {
    pub side: usize,
    /// The unknowns of the edge's node, each with its couplings to the element inside and to the one outside.
    links: Vec<(usize, [Couplings; 2])>,
    /// The mass that each of the two gives the node.
    masses: [f64; 2],
    /// The rate at which the outer half absorbs, over `|uᵥ|²`.
    loss: f64,
    /// What had passed the node before the present step, and the rate at each of its stages.
    passed: f64,
    rates: Vec<f64>,
}

impl Edge {
    /// `packet` is the part of the initial `state` that counts as outflow if it starts outside.
    pub fn new(
        space: &Space,
        hamiltonian: &Envelope<Complex>,
        side: usize,
        [packet, state]: [&[Complex]; 2],
    ) -> Self {
        let (bands, degree, end) = (space.model.bands, space.elements.degree, space.edges[side]);
        let (node, elements) = (end * degree, if side == 0 { [end, end - 1] } else { [end - 1, end] });
        let couplings = |i: usize, element: usize| {
            let unknowns = element * degree * bands..((element + 1) * degree + 1) * bands;
            unknowns.filter(|j| j / bands != node).map(|j| (j, hamiltonian.get(i, j))).collect()
        };
        let links = (node * bands..(node + 1) * bands)
            .map(|i| (i, elements.map(|element| couplings(i, element))))
            .collect();
        let masses = elements.map(|element| space.on_element(element, &space.weights)[0]);
        let loss = -2.0 * masses[1] * space.model.starting_potential(space.model.lead(side)).im;
        let mut edge = Self { side, links, masses, loss, passed: 0.0, rates: Vec::new() };
        edge.passed = space.outside(Field::Continuous(packet), side) - edge.held(state);
        edge
    }

    /// The probability on the outer half of the node.
    fn held(&self, state: &[Complex]) -> f64 {
        self.masses[1] * self.links.iter().map(|(i, _)| state[*i].norm_sqr()).sum::<f64>()
    }

    /// Takes the stages of a new step from `state`.
    #[inline(always)]
    pub fn advance<const N: usize>(
        &mut self,
        stages: &Stages<N>,
        state: &[Complex],
        increments: &[ComplexLanes<N>],
    ) {
        self.passed += linalg::dot(&self.rates, &stages.method.rule.weights);
        self.rates.clear();
        self.rates.resize(stages.method.stages(), 0.0);
        for (i, [_, outer]) in &self.links {
            let (mut start, mut change) = (Complex::ZERO, ComplexLanes::ZERO);
            for (j, entry) in outer {
                (start, change) =
                    (start + entry * state[*j], change + ComplexLanes::splat(*entry) * increments[*j]);
            }
            let force = stages.to_stages.apply(&change) + ComplexLanes::splat(start);
            let value = stages.to_stages.apply(&increments[*i]) + ComplexLanes::splat(state[*i]);
            let flow = ((value.im * force.re - value.re * force.im) * 2.0 + value.dot(&value) * self.loss)
                * stages.step;
            self.rates.iter_mut().zip(flow.0).for_each(|(rate, flow)| *rate += flow);
        }
    }

    /// All that has left, given the quadrature `weights` for the part of the step that ends in `state`.
    pub fn outflow(&self, weights: &[f64], state: &[Complex]) -> f64 {
        self.passed + linalg::dot(&self.rates, &weights[..self.rates.len()]) + self.held(state)
    }

    /// The outward current at the node itself.
    pub fn current(&self, state: &[Complex]) -> f64 {
        let gain = |element: usize| -> f64 {
            let terms = self
                .links
                .iter()
                .flat_map(|(i, links)| links[element].iter().map(|(j, h)| state[*i].conj() * h * state[*j]));
            terms.map(|term| -2.0 * term.im).sum()
        };
        (self.masses[0] * gain(1) - self.masses[1] * gain(0)) / (self.masses[0] + self.masses[1])
    }
}
