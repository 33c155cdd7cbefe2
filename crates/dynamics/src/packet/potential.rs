//! The potential during a step: a reference that the stage matrices hold, and each stage's deviation from it.

use discretize::piecewise::Point;
use linalg::Complex;
use linalg::lanes::ComplexLanes;

use super::stages::Stages;
use crate::model::Potential;
use crate::space::Space;

/// The turn `τ δV` at which new factors cost less than the iterations that they save.
const MAX_DRIFT: f64 = 0.03;

pub struct StagePotential<'a, const N: usize> {
    pub sampled: Potential<'a>,
    /// The node and weight of each point. The end nodes also have the first mass of their leads.
    quadrature: Vec<(usize, f64)>,
    pub masses: Vec<f64>,
    /// The energy taken out of `V`.
    shift: f64,
    /// `M (V - shift)` at each node.
    pub reference: Vec<Complex>,
    pub deviations: Vec<ComplexLanes<N>>,
    /// `Re V` in each lead, at each stage.
    pub leads: [Vec<f64>; 2],
    folded: Vec<Vec<Complex>>,
}

/// What a step must do about the potential.
pub struct Change {
    pub refactor: bool,
    pub iterate: bool,
}

impl<'a, const N: usize> StagePotential<'a, N> {
    pub fn new(space: &Space<'a>, stages: usize, shift: f64) -> Self {
        let mut quadrature: Vec<(usize, f64)> =
            space.elements.node_indices().zip(space.weights.iter().copied()).collect();
        for side in (0..2).filter(|side| !space.model.walls[*side]) {
            quadrature[side * (space.weights.len() - 1)].1 *= 2.0;
        }
        let nodes = space.elements.node_count();
        let mut masses = vec![0.0; nodes];
        quadrature.iter().for_each(|(node, weight)| masses[*node] += weight);
        let mut potential = Self {
            sampled: space.model.potential_on(&space.points),
            quadrature,
            masses,
            shift,
            reference: Vec::new(),
            deviations: vec![ComplexLanes::ZERO; if space.model.varies() { nodes } else { 0 }],
            leads: [vec![0.0; stages], vec![0.0; stages]],
            folded: vec![vec![Complex::ZERO; nodes]; stages],
        };
        potential.fold(0, Point::at(0.0));
        potential.reference = potential.folded[0].clone();
        potential
    }

    fn fold(&mut self, stage: usize, time: Point) {
        let (values, folded) = (self.sampled.at(time), &mut self.folded[stage]);
        folded.fill(Complex::ZERO);
        self.quadrature
            .iter()
            .zip(values)
            .for_each(|((node, weight), value)| folded[*node] += (value - self.shift) * weight);
        [self.leads[0][stage], self.leads[1][stage]] = [values[0].re, values[values.len() - 1].re];
    }

    /// Moves to the step from `start`. Turns below `negligible` are dropped.
    pub fn advance(&mut self, stages: &Stages<N>, start: f64, negligible: f64) -> Change {
        for (stage, node) in stages.method.rule.nodes.iter().enumerate() {
            self.fold(stage, Point::within(start + node * stages.step, [start, start + stages.step]));
        }
        let (first, middle, last) =
            (&self.folded[0], &self.folded[self.folded.len() / 2], &self.folded[self.folded.len() - 1]);
        let turn = |a: &[Complex], b: &[Complex]| {
            let changes = a.iter().zip(b).zip(&self.masses).map(|((a, b), mass)| (a - b).l1_norm() / mass);
            stages.step * changes.fold(0.0, f64::max)
        };
        let (drift, spread) = (turn(middle, &self.reference), turn(first, middle).max(turn(last, middle)));
        let refactor = drift > MAX_DRIFT || (drift > negligible && spread <= negligible);
        if refactor {
            self.reference.copy_from_slice(middle);
        }
        let iterate =
            spread > negligible || self.folded.iter().any(|stage| turn(stage, &self.reference) > negligible);
        for (node, deviation) in self.deviations.iter_mut().enumerate() {
            let at = |stage: &Vec<Complex>| stage[node] - self.reference[node];
            *deviation = ComplexLanes::from_fn(|lane| self.folded.get(lane).map_or(Complex::ZERO, at));
        }
        Change { refactor, iterate }
    }
}
