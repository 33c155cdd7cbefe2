//! One axis of an even grid. Node 0 is on the window's lower edge.

use std::ops::RangeInclusive;

use discretize::{Gauss, Stencil, lagrange};
use dynamics::axis::{Layer, parts, second_difference};
use linalg::Complex;

use crate::model::{Axis, Side};
use crate::recipe::Exterior;

pub struct Line {
    pub spacing: f64,
    pub stiffness: f64,
    pub sides: [Side; 2],
    from: f64,
    cells: isize,
    /// Half the scheme's order.
    half: isize,
    /// The outermost nodes. They are walls, unless the axis is periodic or they hold an exact boundary.
    ends: [isize; 2],
    exterior: Option<Exterior>,
}

/// The cells beyond one side of the window.
pub fn outer_cells(axis: &Axis, side: usize, spacing: f64, order: usize, exterior: Option<Exterior>) -> f64 {
    let cells = |thickness: f64| (thickness / spacing - 1e-6).ceil().max(0.0);
    match exterior.filter(|_| axis.sides[side] == Side::Open) {
        None => 0.0,
        Some(Exterior::Wall { thickness } | Exterior::Layer { layer: Layer { thickness, .. }, .. }) => {
            cells(thickness)
        }
        // The state must start as zero on the last two nodes, and the window's stencils must end on them.
        Some(Exterior::Exact) => (cells([-1.0, 1.0][side] * (axis.support[side] - axis.span[side])) + 2.0)
            .max((order / 2 + 1) as f64),
    }
}

impl Line {
    pub fn new(axis: &Axis, spacing: f64, order: usize, exterior: Option<Exterior>) -> Self {
        let cells = parts(axis.length(), spacing) as isize;
        let [below, above] = [0, 1].map(|side| outer_cells(axis, side, spacing, order, exterior) as isize);
        let (&Axis { stiffness, sides, span: [from, _], .. }, half) = (axis, order as isize / 2);
        Self { spacing, stiffness, sides, from, cells, half, ends: [-below, cells + above], exterior }
    }

    pub fn is_exact(&self, side: usize) -> bool {
        self.sides[side] == Side::Open && matches!(self.exterior, Some(Exterior::Exact))
    }

    /// Those with an unknown.
    fn nodes(&self) -> RangeInclusive<isize> {
        let first = self.ends[0] + isize::from(!self.is_exact(0) && self.sides[0] != Side::Periodic);
        first..=self.ends[1] - isize::from(!self.is_exact(1))
    }

    pub fn count(&self) -> usize {
        (self.nodes().end() + 1 - self.nodes().start()) as usize
    }

    pub fn positions(&self) -> Vec<f64> {
        self.nodes().map(|node| self.from + node as f64 * self.spacing).collect()
    }

    /// The unknown that gives the value at any node, and its factor. Beyond a wall lies the odd mirror image.
    pub fn image(&self, node: isize) -> (usize, f64) {
        let (nodes, side) = (self.nodes(), usize::from(node > 0));
        if self.sides[0] == Side::Periodic {
            (node.rem_euclid(self.cells) as usize, 1.0)
        } else if nodes.contains(&node) {
            ((node - nodes.start()) as usize, 1.0)
        } else if node == self.ends[side] || self.is_exact(side) {
            (0, 0.0)
        } else {
            ((2 * self.ends[side] - node - nodes.start()) as usize, -1.0)
        }
    }

    fn layer(&self, side: usize) -> Option<Layer> {
        match self.exterior {
            Some(Exterior::Layer { layer, .. }) if self.sides[side] == Side::Open => Some(layer),
            _ => None,
        }
    }

    fn stretch(&self, node: isize) -> [Complex; 3] {
        let depth = (-node).max(node - self.cells) as f64 * self.spacing;
        self.layer(usize::from(node > 0))
            .map_or([1.0, 0.0, 0.0].map(Complex::from), |layer| layer.stretch(depth))
    }

    /// The rows of `-N∂²` by differences that reach so many nodes, which narrow towards the wall behind a layer: Nissen
    /// and Kreiss, eq. 3.7.
    pub fn operator(&self, reach: usize) -> Vec<Vec<(usize, Complex)>> {
        let row = |node: isize| {
            let rooms =
                (0..2).filter(|side| self.layer(*side).is_some()).map(|side| node.abs_diff(self.ends[side]));
            let (reach, stretch) = (rooms.fold(reach, usize::min) as isize, self.stretch(node));
            let entry = |offset: isize| {
                let (column, sign) = self.image(node + offset);
                let weight = second_difference(reach as usize, offset.unsigned_abs()) / self.spacing.powi(2);
                let own = if offset == 0 { Layer::symmetric_term(stretch) } else { Complex::ZERO };
                let entry = own - weight / (stretch[0] * self.stretch(node + offset)[0]);
                (sign != 0.0).then_some((column, sign * self.stiffness * entry))
            };
            (-reach..=reach).filter_map(entry).collect()
        };
        self.nodes().map(row).collect()
    }

    /// The nodes of the window, and those around it that interpolation reads.
    pub fn shown(&self) -> RangeInclusive<isize> {
        -self.half..=self.cells + self.half
    }

    /// Among the nodes `shown`, two orders above the scheme's.
    pub fn probe(&self, x: f64) -> Stencil {
        let place = (x - self.from) / self.spacing;
        let cell = (place as isize).clamp(0, self.cells - 1);
        let nodes: Vec<f64> = (-self.half..=self.half + 1).map(|offset| (cell + offset) as f64).collect();
        Stencil { first: cell as usize, weights: lagrange::basis(&nodes, place) }
    }

    /// Of the nodes `shown`, for integrals over the window at the scheme's order.
    pub fn weights(&self) -> Vec<f64> {
        let nodes: Vec<f64> = (1 - self.half..=self.half).map(|node| node as f64).collect();
        let (mut cell, mut sums) = (vec![0.0; nodes.len()], vec![0.0; self.shown().count()]);
        for (t, weight) in Gauss::new(self.half as usize).on(0.0, 1.0) {
            linalg::add_scaled(&mut cell, weight, &lagrange::basis(&nodes, t));
        }
        (1..=self.cells as usize)
            .for_each(|first| linalg::add_scaled(&mut sums[first..], self.spacing, &cell));
        sums
    }

    /// The value on an edge of the window and the outward slope there, as unknowns with their weights.
    pub fn edge(&self, side: usize) -> [Vec<(usize, f64)>; 2] {
        let (edge, outward) = [(0, -1), (self.cells, 1)][side];
        let offsets: Vec<f64> = (-self.half..=self.half).map(|offset| offset as f64 * self.spacing).collect();
        let slope = (-self.half..).zip(lagrange::slopes(&offsets, 0.0)).map(|(offset, weight)| {
            let (unknown, sign) = self.image(edge + outward * offset);
            (unknown, sign * weight)
        });
        [vec![self.image(edge)], slope.collect()]
    }
}
