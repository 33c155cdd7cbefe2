//! The permittivity on each edge. In a cell that a surface cuts, it is the harmonic mean across the surface and the
//! plain mean along it.

use linalg::Complex;

use crate::grid::{Grid, Node, nodes_in};
use crate::request::{Point, Shape, Space};

/// An edge in a region.
pub struct Dipole {
    pub component: usize,
    pub node: Node,
    /// Its permittivity less the background's.
    pub contrast: Complex,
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
    /// The part of a cell that it fills, and the square of its normal's component along `axis`.
    fn fill(&self, at: Point, cell: Point, axis: usize) -> [f64; 2] {
        // The shape is the intersection of slabs: each has a direction, the cell's place along it, and its ends.
        let slab = |direction: Point, place: f64, ends: [f64; 2]| {
            let squares =
                direction.map(|part| part * part / dot(direction, direction).max(f64::MIN_POSITIVE));
            let width = dot(squares, cell);
            [overlap(place, if width > 0.0 { width } else { cell[0] }, ends), squares[axis]]
        };
        let round = |offset: Point, radius: f64| slab(offset, dot(offset, offset).sqrt(), [-radius, radius]);
        let slabs: [[f64; 2]; 3] = match self {
            Self::Box(ends) => {
                std::array::from_fn(|a| [overlap(at[a], cell[a], ends[a]), f64::from(a == axis)])
            }
            Self::Sphere(center, radius) => [round(between(*center, at), *radius), [1.0; 2], [1.0; 2]],
            Self::Cylinder([from, to], radius) => {
                let (line, offset) = (between(*from, *to), between(*from, at));
                let (length, part) = (dot(line, line).sqrt(), dot(offset, line) / dot(line, line));
                let side = round(between(line.map(|x| x * part), offset), *radius);
                [side, slab(line, part * length, [0.0, length]), [1.0; 2]]
            }
        };
        let [cut, normal] = slabs.iter().fold([0.0; 2], |[cut, normal], [fill, square]| {
            [cut + 1.0 - fill, normal + (1.0 - fill) * square]
        });
        [slabs.iter().map(|slab| slab[0]).product(), if cut > 0.0 { normal / cut } else { 0.0 }]
    }
}

fn permittivity(space: &Space, at: Point, cell: Point, axis: usize) -> Complex {
    let (mut left, mut mean, mut inverse, mut normal) = (1.0_f64, Complex::ZERO, Complex::ZERO, None);
    for region in space.regions.iter().rev() {
        let ([fill, square], [re, im]) = (region.shape.fill(at, cell, axis), region.permittivity);
        let (share, value) = (fill.min(left), Complex::new(re, im));
        normal = normal.or((share > 0.0).then_some(square));
        (left, mean, inverse) = (left - share, mean + share * value, inverse + share / value);
    }
    let (mean, inverse) = (mean + left * space.permittivity, inverse + left / space.permittivity);
    normal.map_or(mean, |normal| (normal * inverse + (1.0 - normal) / mean).inv())
}

pub fn dipoles(space: &Space, grid: &Grid) -> Vec<Dipole> {
    let cell = grid.axes.each_ref().map(|axis| axis.spacing);
    let dipole = |component: usize, node: Node| {
        let at =
            std::array::from_fn(|a| grid.axes[a].position(node[a] as f64 + 0.5 * f64::from(a == component)));
        Dipole { component, node, contrast: permittivity(space, at, cell, component) - space.permittivity }
    };
    let components = (0..3).filter(|_| !space.regions.is_empty());
    let all = components
        .flat_map(|component| nodes_in(grid.enclosed(component)).map(move |n| dipole(component, n)));
    all.filter(|dipole| dipole.contrast.l1_norm() > 1e-12).collect()
}
