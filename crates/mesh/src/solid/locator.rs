//! From a point to its cell or to its ray, and reference coordinates.

use super::curve::nodes;
use super::point::Cuboid;
use super::{Mesh, Point};
use crate::boxes::Boxes;

/// How far outside a cell a point may be, in reference coordinates.
const SLACK: f64 = 1e-9;
const MAX_STEPS: usize = 30;
/// From the origin of the reference coordinates.
const FAR: f64 = 2.5;
/// In a strongly bent cell, Newton's method may miss from the middle.
const STARTS: [[f64; 3]; 5] = [[0.25; 3], [0.1; 3], [0.7, 0.1, 0.1], [0.1, 0.7, 0.1], [0.1, 0.1, 0.7]];

pub struct Locator<'a> {
    mesh: &'a Mesh,
    cells: Boxes<Cuboid>,
    /// The open faces, and the boxes round the directions in which the apex sees them.
    open: Vec<usize>,
    directions: Boxes<Cuboid>,
}

/// The box round samples of something curved.
fn hull(samples: impl Iterator<Item = Point>, room: f64) -> Cuboid {
    let tight = Cuboid::of(samples);
    tight.widened(room * tight.diagonal())
}

/// The zero of a function that gives its value and derivatives, or a point far outside the cell on the way to it.
fn newton(function: impl Fn(Point) -> (Point, [Point; 3]), mut at: Point) -> Option<Point> {
    for _ in 0..MAX_STEPS {
        let (value, derivatives) = function(at);
        let mut step = value.in_basis(derivatives);
        if step.length() > 0.5 {
            // Across a thin, bent cell the full step is far too long, so it is damped after Levenberg and Marquardt.
            let gram = |j: usize| {
                Point::from_fn(|i| {
                    derivatives[i].dot(derivatives[j]) + f64::from(i == j) * 0.25 * value.dot(value)
                })
            };
            step = Point::from_fn(|i| derivatives[i].dot(value)).in_basis([0, 1, 2].map(gram));
        } else if step.length() < 1e-7 {
            return Some(at - step);
        }
        at = at - step;
        if at.length() > FAR {
            return Some(at);
        }
    }
    None
}

fn is_in_simplex(at: &[f64]) -> bool {
    at.iter().all(|share| *share >= -SLACK) && at.iter().sum::<f64>() <= 1.0 + SLACK
}

impl<'a> Locator<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let cells = Boxes::new(mesh.curves.iter().enumerate().map(|(cell, curve)| {
            let (order, room) = if mesh.is_affine(cell) { (1, SLACK) } else { (4, 0.04) };
            hull(nodes(order).map(|at| curve.at(at)), room)
        }));
        let open: Vec<usize> = mesh.open_faces().collect();
        let directions = Boxes::new(open.iter().map(|face| {
            let samples = nodes(4).filter(|at| at[3] == 0.0).map(|at| mesh.on_face(*face, [at[1], at[2]]).0);
            hull(samples.map(|point| (point - mesh.apex).unit()), 0.15)
        }));
        Self { mesh, cells, open, directions }
    }

    /// The cell that holds `point`, and the reference coordinates there.
    pub fn locate(&self, point: Point) -> Option<(usize, [f64; 3])> {
        let search = |cell: usize, start: [f64; 3]| {
            let miss = |at: Point| {
                let (position, derivatives) = self.mesh.map(cell, at.into());
                (position - point, derivatives)
            };
            newton(miss, start.into()).map(<[f64; 3]>::from)
        };
        self.cells.meeting(Cuboid::at(point)).find_map(|cell| {
            let at = STARTS.into_iter().find_map(|start| search(cell, start))?;
            is_in_simplex(&at).then_some((cell, at))
        })
    }

    /// The open face, the place on it, and the `ξ ≥ 0` for which `point = apex + (1 + ξ)(place - apex)`.
    pub fn locate_outside(&self, point: Point) -> Option<(usize, [f64; 2], f64)> {
        let (apex, distance) = (self.mesh.apex, (point - self.mesh.apex).length());
        let direction = (point - apex) / distance;
        self.directions.meeting(Cuboid::at(direction)).find_map(|number| {
            let face = self.open[number];
            // No point of the face is further from the apex than this.
            let reach = (self.mesh.middle_of(face) - apex).length()
                + 2.0 * self.mesh.diameter(self.mesh.faces[face].cell);
            let miss = |at: Point| {
                let (position, [by_u, by_v]) = self.mesh.on_face(face, [at.x, at.y]);
                (position - apex - direction * (reach * at.z), [by_u, by_v, direction * -reach])
            };
            let Point { x, y, z } = newton(miss, Point::new(1.0 / 3.0, 1.0 / 3.0, 0.5))?;
            let xi = distance / (reach * z) - 1.0;
            (is_in_simplex(&[x, y]) && xi >= -SLACK && z < 1.0).then_some((face, [x, y], xi.max(0.0)))
        })
    }
}
