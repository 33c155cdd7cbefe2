//! The grids of the schemes. Spectral elements follow the waves and the coefficients, and shrink geometrically towards
//! the points where a solution is singular: the ends of gates and the corners of walls.

use discretize::grid::Grid;
use discretize::mesh::{self, Demands};
use discretize::{Elements, Gauss, Piecewise};
use job::{Error, Result};
use linalg::{extent, max_norm};

use crate::request::{Request, Scheme, Size};
use crate::scales::{Medium, Scales};

/// Radians of a wave, or e-foldings, in one element.
pub const PHASE: f64 = 4.0;
/// Elements are at most this times as wide as their distance from a joint, plus the width that the joint asks for.
const GROWTH: f64 = 1.5;
/// Of each element to the next, on the way to a singular point.
const SHRINK: f64 = 0.15;
/// Layers for each degree where a wave goes as `r^(2/3)`, and where a potential goes as `√r`.
pub const WALL: f64 = 0.4;
const GATE: f64 = 1.25;
/// E-foldings after which nothing gets through.
const OPAQUE: f64 = 400.0;
/// Elements along each side of a part with a slanted edge.
const SLANTED: f64 = 14.0;
const MAX_NODES: f64 = 4e6;

fn too_fine() -> Error {
    Error::too_large("needs a grid of more than four million nodes")
}

pub fn elements(scheme: Scheme, ends: Vec<f64>, degree: usize) -> Elements {
    match scheme {
        Scheme::Elements => Elements::new(ends, 1, Gauss::new(2)),
        _ => Elements::lumped(ends, degree),
    }
}

/// A singular point's position along an axis, and the layers of elements that it needs for each degree above 2.
pub type Corner = (f64, f64);

/// Divides the elements beside each of the `corners`, which are among the ends.
pub fn graded(mut ends: Vec<f64>, corners: &[Corner], degree: usize) -> Vec<f64> {
    let mut added = Vec::new();
    for (end, other) in ends.windows(2).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]) {
        let depth = max_norm(corners.iter().filter(|corner| corner.0 == end).map(|corner| corner.1))
            * degree.saturating_sub(2) as f64;
        let layers = (depth - 0.25).ceil();
        added.extend(
            (1..=layers as u32)
                .map(|layer| end + (other - end) * libm::pow(SHRINK, depth * f64::from(layer) / layers)),
        );
    }
    ends.extend(added);
    ends.sort_by(f64::total_cmp);
    ends
}

/// The singular points, by their `x` and their `z`.
fn corners(request: &Request) -> [Vec<Corner>; 2] {
    let (mut walls, mut gates) = (Vec::new(), Vec::new());
    let [along, across] = &request.joints;
    let middle = |joints: &[f64], cell: usize| 0.5 * (joints[cell - 1] + joints[cell]);
    for i in 1..along.len() - 1 {
        for j in 1..across.len() - 1 {
            let open = [[i, j], [i + 1, j], [i, j + 1], [i + 1, j + 1]]
                .map(|[a, b]| request.conducts_at([middle(along, a), middle(across, b)]));
            if open.iter().filter(|open| **open).count() == 3 {
                walls.push([along[i], across[j]]);
            }
        }
    }
    // A gate that ends on a side of the device at a right angle leaves the potential smooth.
    let inner = |axis: usize, position: f64| !request.span(axis).contains(&position);
    for extent in request.gates.iter().map(|gate| gate.extent) {
        let tips = extent[0].into_iter().flat_map(|x| extent[1].map(|z| [x, z]));
        gates.extend(
            tips.filter(|tip| {
                (0..2).all(|axis| inner(axis, tip[axis]) || extent[axis][0] == extent[axis][1])
            }),
        );
    }
    for side in (0..2).filter(|side| request.wedges[*side].is_some()) {
        walls.extend(crate::wedge::opening(request, side).map(|z| [request.span(0)[side], z]));
    }
    let found = || walls.iter().map(|place| (place, WALL)).chain(gates.iter().map(|place| (place, GATE)));
    [0, 1].map(|axis| found().map(|(place, layers)| (place[axis], layers)).collect())
}

pub struct Layout {
    /// Before the grading.
    pub ends: [Vec<f64>; 2],
    corners: [Vec<Corner>; 2],
}

/// The widest element between two joints, and the widest beside them.
fn widths(request: &Request, scales: &Scales, axis: usize, [from, to]: [f64; 2]) -> [f64; 2] {
    let media: Vec<&Medium> =
        scales.media.iter().filter(|medium| medium.part.holds(axis, 0.5 * (from + to))).collect();
    if media.is_empty() {
        return [to - from; 2];
    }
    let waves = extent(media.iter().map(|medium| scales.wavenumber(medium, axis)))[1];
    let decays = extent(media.iter().map(|medium| scales.decay(medium, axis)));
    let height: f64 = media.iter().map(|medium| medium.part.extent[1][1] - medium.part.extent[1][0]).sum();
    let inside = match axis {
        0 => waves.max(decays[0].min(OPAQUE / (to - from))).max(2.0 / height),
        _ => waves.max(1.5 * PHASE / request.length(1)),
    };
    let slanted =
        media.iter().filter(|medium| medium.part.has_slanted_edge()).map(|medium| medium.part.extent[axis]);
    let inside = slanted.map(|[from, to]| PHASE * SLANTED / (to - from)).fold(inside, f64::max);
    [inside, inside.max(decays[1])].map(|rate| PHASE / rate)
}

fn follow(request: &Request, scales: &Scales, axis: usize) -> Option<Vec<f64>> {
    let joints = &request.joints[axis];
    let limits: Vec<[f64; 2]> =
        joints.windows(2).map(|pair| widths(request, scales, axis, [pair[0], pair[1]])).collect();
    let mut ends = vec![joints[0]];
    for (index, pair) in joints.windows(2).enumerate() {
        // Within one pair of joints, a part's slices along `z` have one origin.
        let shifted = |slice: &Piecewise, origin: f64| Piecewise {
            breaks: slice.breaks.iter().map(|end| end + origin).collect(),
            ..slice.clone()
        };
        let slices: Vec<Piecewise> =
            (request.parts.iter().filter(|part| part.holds(axis, 0.5 * (pair[0] + pair[1]))))
                .flat_map(|part| {
                    let slices = part.surfaces().flat_map(move |surface| surface.typical_slices(axis));
                    slices.map(move |slice| shifted(slice, [0.0, part.extent[1][0]][axis]))
                })
                .collect();
        // A neighbour's detail reaches a little way in.
        let beside = |other: Option<&[f64; 2]>| {
            other.map_or(f64::INFINITY, |other| limits[index][1].min(2.0 * other[0]))
        };
        let starts = [beside(limits.get(index.wrapping_sub(1))), beside(limits.get(index + 1))];
        let max_width = |from: f64, to: f64| {
            limits[index][0]
                .min(starts[0] + GROWTH * (from - pair[0]))
                .min(starts[1] + GROWTH * (pair[1] - to))
        };
        let demands = Demands {
            joints: pair,
            max_width: &max_width,
            coefficients: &slices.iter().collect::<Vec<_>>(),
            rule: &Gauss::new(5),
            accuracy: 2e-3,
            max_elements: 100_000,
        };
        ends.extend(&mesh::build(&demands)?[1..]);
    }
    Some(ends)
}

impl Layout {
    pub fn new(request: &Request, scales: &Scales) -> Result<Self> {
        let [along, across] = [0, 1].map(|axis| follow(request, scales, axis).ok_or_else(too_fine));
        Ok(Self { ends: [along?, across?], corners: corners(request) })
    }

    pub fn has_corners(&self) -> bool {
        !self.corners[0].is_empty()
    }

    /// From a stretch of `x` to the nearest corner of a wall.
    pub fn clearance(&self, [from, to]: [f64; 2]) -> f64 {
        let walls = self.corners[0].iter().filter(|corner| corner.1 == WALL);
        extent(walls.map(|(x, _)| (from - x).max(x - to).max(0.0)))[0]
    }

    /// The mean width of the elements along each axis.
    pub fn widths(&self) -> [f64; 2] {
        self.ends.each_ref().map(|ends| (ends[ends.len() - 1] - ends[0]) / (ends.len() - 1) as f64)
    }

    pub fn grid(&self, request: &Request, scheme: Scheme, size: Size) -> Result<Grid> {
        let axis = |axis: usize| match size {
            Size::Degree(degree) => {
                Ok(elements(scheme, graded(self.ends[axis].clone(), &self.corners[axis], degree), degree))
            }
            Size::Spacing(spacing) if request.length(axis) > MAX_NODES * spacing[axis] => Err(too_fine()),
            Size::Spacing(spacing) => {
                // Two cells across, so that every opening holds a node.
                let cells = request.joints[axis]
                    .windows(2)
                    .flat_map(|pair| even([pair[0], pair[1]], spacing[axis], 1 + axis));
                Ok(elements(scheme, cells.chain([request.span(axis)[1]]).collect(), 1))
            }
        };
        let grid = Grid { axes: [axis(0)?, axis(1)?] };
        if grid.axes.iter().map(|axis| axis.node_count() as f64).product::<f64>() > MAX_NODES {
            Err(too_fine())
        } else {
            Ok(grid)
        }
    }
}

/// The starts of equal cells, no wider than `spacing`.
pub fn even([from, to]: [f64; 2], spacing: f64, least: usize) -> impl Iterator<Item = f64> {
    let cells = (((to - from) / spacing - 1e-6).ceil() as usize).max(least);
    (0..cells).map(move |cell| from + (to - from) * cell as f64 / cells as f64)
}
