//! The Yee grid: `V` on nodes, `A` and `E` on edges, `B` on faces. It ends in metal, on an open side behind a layer.
//!
//! An edge or a face has the index of its lowest node. A state holds the three components of `A` and then `V`, each
//! over all nodes with x running fastest.

use linalg::Complex;

use crate::layer::Waves;
use crate::request::{Point, Space};

/// The component that is `V`.
pub const SCALAR: usize = 3;
/// Plain cells between the domain and the layer.
const PADDING: f64 = 2.0;
/// In cells, what counts as lying on a node.
const SLACK: f64 = 1e-9;

pub type Node = [usize; 3];

pub struct Axis {
    pub spacing: f64,
    /// Where node 0 would be if the layer's steps were plain.
    start: f64,
    /// Of each cell, and between the middles of those beside each node.
    pub steps: Vec<Complex>,
    pub duals: Vec<Complex>,
}

/// The spacing along an axis, and its first and last plain node counted from the origin.
fn plain(space: &Space, axis: usize, spacing: f64) -> (f64, [f64; 2]) {
    let ([low, high], walls) = (space.domain[axis], space.walls[axis]);
    let fitted = (high - low) / ((high - low) / spacing - SLACK).ceil().max(2.0);
    let spacing = if walls == [true; 2] { fitted } else { spacing };
    let [from, to] = [low, high].map(|end| (end - space.origin[axis]) / spacing);
    let padding = walls.map(|wall| if wall { 0.0 } else { PADDING });
    (spacing, [(from + SLACK).floor() - padding[0], (to - SLACK).ceil() + padding[1]])
}

/// What the layers across an axis must absorb at a wavenumber of the background.
pub fn waves(space: &Space, axis: usize, spacing: f64, wavenumber: f64, accuracy: f64) -> Waves {
    let (spacing, sizes) = (plain(space, axis, spacing).0, space.domain.map(|[low, high]| high - low));
    let gaps = (0..2).filter(|side| !space.walls[axis][*side]);
    let gaps = gaps.map(|side| (space.domain[axis][side] - space.content[axis][side]).abs());
    // A small antenna radiates only (kL)³ of its reactive power, which the layer must not swamp while it can help it.
    let electrical = wavenumber * linalg::max_norm(space.content.map(|[low, high]| high - low));
    let share = if electrical > 3e-3 { (10.0 * electrical.powi(3)).min(1.0) } else { 1.0 };
    Waves {
        wavenumber: wavenumber * spacing,
        size: 2.0 * (PADDING + linalg::max_norm(sizes) / spacing),
        distance: 2.0 * PADDING + gaps.fold(sizes[axis], f64::min) / spacing,
        guided: space.walls.contains(&[true; 2]),
        accuracy: accuracy * share,
    }
}

/// The nodes along each axis.
pub fn counts(space: &Space, spacing: f64, layer: usize) -> Point {
    std::array::from_fn(|axis| {
        let ([first, last], open) =
            (plain(space, axis, spacing).1, space.walls[axis].iter().filter(|wall| !**wall));
        last - first + (1 + layer * open.count()) as f64
    })
}

impl Axis {
    fn new(space: &Space, axis: usize, spacing: f64, layer: &[[Complex; 2]]) -> Self {
        let ((spacing, [first, last]), walls) = (plain(space, axis, spacing), space.walls[axis]);
        let [below, above] = walls.map(|wall| if wall { &[] } else { layer });
        // The halves of the dual step at either end of each cell, and its own step.
        let outward = |cells: &[[Complex; 2]]| -> Vec<[Complex; 3]> {
            cells.iter().map(|[dual, step]| [*dual, *step, Complex::ZERO]).collect()
        };
        let cells = (outward(below).into_iter().rev().map(|[inner, step, outer]| [outer, step, inner]))
            .chain(std::iter::repeat_n([0.5, 1.0, 0.5].map(Complex::from), (last - first) as usize))
            .chain(outward(above));
        let (mut steps, mut duals) = (Vec::new(), vec![Complex::ZERO]);
        for [before, step, after] in cells {
            duals[steps.len()] += before * spacing;
            steps.push(step * spacing);
            duals.push(after * spacing);
        }
        let start = space.origin[axis] + (first - below.len() as f64) * spacing;
        Self { spacing, start, steps, duals }
    }

    pub fn position(&self, node: f64) -> f64 {
        self.start + node * self.spacing
    }

    /// In cells from node 0.
    pub fn place(&self, position: f64) -> f64 {
        let place = (position - self.start) / self.spacing;
        if (place - place.round()).abs() < SLACK { place.round() } else { place }
    }

    /// The nodes that enclose an interval.
    pub fn span(&self, [low, high]: [f64; 2]) -> [usize; 2] {
        [self.place(low).floor() as usize, (self.place(high).ceil() as usize).min(self.steps.len())]
    }
}

pub struct Grid {
    pub axes: [Axis; 3],
    pub strides: Node,
    pub nodes: usize,
    /// The first and the last node of the box about the content.
    pub content: [[usize; 2]; 3],
}

/// The nodes of a box with its ends included, with x running fastest.
pub fn nodes_in([x, y, z]: [[usize; 2]; 3]) -> impl Iterator<Item = Node> {
    (z[0]..=z[1]).flat_map(move |k| (y[0]..=y[1]).flat_map(move |j| (x[0]..=x[1]).map(move |i| [i, j, k])))
}

/// The two other axes, in cyclic order.
pub fn others(axis: usize) -> [usize; 2] {
    [(axis + 1) % 3, (axis + 2) % 3]
}

impl Grid {
    /// `layers` has the steps of the layer across each axis.
    pub fn new(space: &Space, spacing: f64, layers: [Vec<[Complex; 2]>; 3]) -> Self {
        let axes: [Axis; 3] = std::array::from_fn(|axis| Axis::new(space, axis, spacing, &layers[axis]));
        let [x, y, z] = axes.each_ref().map(|axis| axis.duals.len());
        let content = std::array::from_fn(|axis| axes[axis].span(space.content[axis]));
        Self { axes, strides: [1, x, x * y], nodes: x * y * z, content }
    }

    pub fn volume(&self) -> f64 {
        self.axes.iter().map(|axis| axis.spacing).product()
    }

    pub fn index(&self, component: usize, node: Node) -> usize {
        component * self.nodes + node[0] + node[1] * self.strides[1] + node[2] * self.strides[2]
    }

    /// The first and the last node whose value of a component is unknown: the rest are zero on the metal.
    pub fn free(&self, component: usize) -> [[usize; 2]; 3] {
        std::array::from_fn(|axis| [usize::from(axis != component), self.axes[axis].steps.len() - 1])
    }

    /// Those of a component that lie within the box about the content.
    pub fn enclosed(&self, component: usize) -> [[usize; 2]; 3] {
        std::array::from_fn(|axis| {
            let ([first, last], [low, high]) = (self.free(component)[axis], self.content[axis]);
            [low.max(first), high.saturating_sub(usize::from(axis == component)).min(last)]
        })
    }

    pub fn place(&self, point: Point) -> Point {
        std::array::from_fn(|axis| self.axes[axis].place(point[axis]))
    }

    /// The nodes and weights that interpolate values which lie half a cell on along the `staggered` axes. Such values
    /// are even across a wall.
    pub fn corners(&self, point: Point, staggered: [bool; 3]) -> impl Iterator<Item = (Node, f64)> {
        let place = self.place(point);
        let parts: [(usize, f64); 3] = std::array::from_fn(|axis| {
            let last = self.axes[axis].steps.len() as f64 - f64::from(staggered[axis]);
            let at = (place[axis] - 0.5 * f64::from(staggered[axis])).clamp(0.0, last);
            (at as usize, at.fract())
        });
        let corner = move |offset: Node| {
            let share = |axis: usize| if offset[axis] == 1 { parts[axis].1 } else { 1.0 - parts[axis].1 };
            (std::array::from_fn(|axis| parts[axis].0 + offset[axis]), share(0) * share(1) * share(2))
        };
        nodes_in([[0, 1]; 3]).map(corner).filter(|corner| corner.1 != 0.0)
    }

    /// Calls `visit(index, length)` so that `∫ A·dl = Σ length · A[index]` along a straight line, with Whitney's edge
    /// functions. Of a gradient that is the difference of `corners` at its ends, so a current conserves charge.
    pub fn along(&self, [from, to]: [Point; 2], mut visit: impl FnMut(usize, f64)) {
        let (from, to, mut stops) = (self.place(from), self.place(to), vec![0.0, 1.0]);
        for (start, end) in from.iter().zip(to) {
            let planes = start.min(end) as usize + 1..start.max(end).ceil() as usize;
            stops.extend(planes.map(|plane| (plane as f64 - start) / (end - start)));
        }
        stops.sort_by(f64::total_cmp);
        for stop in stops.windows(2) {
            let middle: Point =
                std::array::from_fn(|a| from[a] + 0.5 * (stop[0] + stop[1]) * (to[a] - from[a]));
            let length: Point = std::array::from_fn(|a| (stop[1] - stop[0]) * (to[a] - from[a]));
            for (axis, corner) in (0..3).flat_map(|axis| (0..4).map(move |corner| (axis, corner))) {
                let mut node = middle.map(|place| place as usize);
                let [(first, rise), (second, other_rise)] = [0, 1].map(|which| {
                    let (across, upper) = (others(axis)[which], corner >> which & 1);
                    node[across] += upper;
                    let share = middle[across].fract();
                    if upper == 1 { (share, length[across]) } else { (1.0 - share, -length[across]) }
                });
                let weight =
                    length[axis] * self.axes[axis].spacing * (first * second + rise * other_rise / 12.0);
                if weight != 0.0 {
                    visit(self.index(axis, node), weight);
                }
            }
        }
    }
}
