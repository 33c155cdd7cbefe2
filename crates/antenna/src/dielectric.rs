//! The regions as the inverse permittivity `K` on some edges, with `E = K D`.
//!
//! A cell that a surface cuts is anisotropic: its permittivity is the harmonic mean across the surface and the plain
//! mean along it. Diagonal entries are taken on edges, and the others on the nodes at which two edges meet,
//! scaled with the diagonal so that the matrix stays definite at any contrast.

use std::collections::BTreeMap;

use linalg::complex::{self, Complex};

use crate::grid::{Grid, Node, SCALAR, nodes_in, others};
use crate::request::{Point, Shape, Space};

#[derive(Default)]
pub struct Dielectric {
    /// Each as its component and node.
    pub edges: Vec<(usize, Node)>,
    /// The diagonal of `K`, and its other entries.
    diagonal: Vec<Complex>,
    entries: Vec<([usize; 2], Complex)>,
}

fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn between(from: Point, to: Point) -> Point {
    std::array::from_fn(|axis| to[axis] - from[axis])
}

/// The part of a cell of this width, at `place`, that lies within an interval.
fn overlap(place: f64, width: f64, [low, high]: [f64; 2]) -> f64 {
    ((high - place) / width).clamp(-0.5, 0.5) - ((low - place) / width).clamp(-0.5, 0.5)
}

impl Shape {
    /// The part of a cell that it fills, and the product of its normal's components along two axes.
    fn fill(&self, at: Point, cell: Point, [first, second]: [usize; 2]) -> [f64; 2] {
        // The shape is the intersection of slabs: each has a direction, the cell's place along it, and its ends.
        let slab = |direction: Point, place: f64, ends: [f64; 2]| {
            let square = dot(direction, direction).max(f64::MIN_POSITIVE);
            let width = dot(direction.map(|part| part * part / square), cell);
            let fill = overlap(place, if width > 0.0 { width } else { cell[0] }, ends);
            [fill, direction[first] * direction[second] / square]
        };
        let round = |offset: Point, radius: f64| slab(offset, dot(offset, offset).sqrt(), [-radius, radius]);
        let slabs: [[f64; 2]; 3] = match self {
            Self::Box(ends) => std::array::from_fn(|a| {
                [overlap(at[a], cell[a], ends[a]), f64::from([a; 2] == [first, second])]
            }),
            Self::Sphere(center, radius) => [round(between(*center, at), *radius), [1.0; 2], [1.0; 2]],
            Self::Cylinder([from, to], radius) => {
                let (line, offset) = (between(*from, *to), between(*from, at));
                let (length, part) = (dot(line, line).sqrt(), dot(offset, line) / dot(line, line));
                let side = round(between(line.map(|x| x * part), offset), *radius);
                [side, slab(line, part * length, [0.0, length]), [1.0; 2]]
            }
        };
        let [cut, normal] = slabs.iter().fold([0.0; 2], |[cut, normal], [fill, product]| {
            [cut + 1.0 - fill, normal + (1.0 - fill) * product]
        });
        [slabs.iter().map(|slab| slab[0]).product(), if cut > 0.0 { normal / cut } else { 0.0 }]
    }
}

/// An entry of the inverse permittivity less the background's, in the cell about a point.
fn contrast(space: &Space, at: Point, cell: Point, axes: [usize; 2]) -> Complex {
    let (mut left, mut mean, mut inverse, mut normal) = (1.0_f64, Complex::ZERO, Complex::ZERO, None);
    for region in space.regions.iter().rev() {
        let ([fill, product], [re, im]) = (region.shape.fill(at, cell, axes), region.permittivity);
        let (share, value) = (fill.min(left), Complex::new(re, im));
        normal = normal.or((share > 0.0).then_some(product));
        (left, mean, inverse) = (left - share, mean + share * value, inverse + share / value);
    }
    let (mean, inverse) = (mean + left * space.permittivity, inverse + left / space.permittivity);
    (mean.inv() - 1.0 / space.permittivity) * f64::from(axes[0] == axes[1])
        + (inverse - mean.inv()) * normal.unwrap_or(0.0)
}

impl Dielectric {
    pub fn new(space: &Space, grid: &Grid) -> Self {
        let (mut found, mut numbers) = (Self::default(), BTreeMap::new());
        let mut add = |edges: [(usize, Node); 2], value: Complex| {
            let numbered = edges.map(|edge| {
                *numbers.entry(grid.index(edge.0, edge.1)).or_insert_with(|| {
                    found.edges.push(edge);
                    found.diagonal.push((1.0 / space.permittivity).into());
                    found.edges.len() - 1
                })
            });
            match numbered {
                [row, column] if row == column => found.diagonal[row] += value,
                _ => found.entries.push((numbered, value)),
            }
        };
        let at = |component: usize, node: Node, axes: [usize; 2]| {
            let point = std::array::from_fn(|a| {
                grid.axes[a].position(node[a] as f64 + 0.5 * f64::from(a == component))
            });
            let value = contrast(space, point, grid.axes.each_ref().map(|axis| axis.spacing), axes);
            (value.l1_norm() > 1e-12).then_some((node, value))
        };
        let own = |component: usize, node: Node, axis: usize| {
            at(component, node, [axis; 2]).map_or(Complex::ZERO, |found| found.1) + 1.0 / space.permittivity
        };
        for axis in (0..3).filter(|_| !space.regions.is_empty()) {
            for (node, value) in nodes_in(grid.enclosed(axis)).filter_map(|node| at(axis, node, [axis; 2])) {
                add([(axis, node); 2], value);
            }
            let pair = others(axis);
            for (node, value) in nodes_in(grid.enclosed(SCALAR)).filter_map(|node| at(SCALAR, node, pair)) {
                let [firsts, seconds] = pair.map(|a| {
                    let [low, high] = grid.enclosed(a)[a];
                    let starts = (node[a] - 1).max(low)..=node[a].min(high);
                    starts
                        .map(move |start| (a, std::array::from_fn(|b| if b == a { start } else { node[b] })))
                });
                for (first, second) in
                    firsts.flat_map(|first| seconds.clone().map(move |second| (first, second)))
                {
                    let [one, other] = [first, second]
                        .map(|(a, edge)| complex::sqrt(own(a, edge, a) / own(SCALAR, node, a)));
                    add([first, second], 0.25 * value * one * other);
                    add([second, first], 0.25 * value * one * other);
                }
            }
        }
        found
    }

    /// `K D`.
    pub fn electric(&self, flux: &[Complex]) -> Vec<Complex> {
        let mut sums: Vec<Complex> =
            self.diagonal.iter().zip(flux).map(|(inverse, flux)| inverse * flux).collect();
        self.entries.iter().for_each(|([row, column], value)| sums[*row] += value * flux[*column]);
        sums
    }

    /// The `D` that the diagonal of `K` alone would need, for its `E` to go from `before` to `after`.
    pub fn corrected(&self, flux: &[Complex], [before, after]: [&[Complex]; 2]) -> Vec<Complex> {
        (0..flux.len()).map(|i| flux[i] + (after[i] - before[i]) / self.diagonal[i]).collect()
    }

    /// `Σ Im(Ē·D)`. `K` is symmetric, so only its imaginary part counts.
    pub fn loss(&self, flux: &[Complex]) -> f64 {
        let diagonal = self.diagonal.iter().enumerate().map(|(i, value)| ([i; 2], *value));
        let entries = diagonal.chain(self.entries.iter().copied());
        entries.fold(0.0, |sum, ([row, column], value)| sum - value.im * (flux[row].conj() * flux[column]).re)
    }
}
