//! From a point to its cell and reference coordinates.

use crate::boxes::{Bounds, Boxes};
use crate::patch::{self, Patch};
use crate::{Mesh, Vector};

/// How far outside a cell a point may be, relative to the cell's size.
const SLACK: f64 = 1e-10;
const MAX_STEPS: usize = 40;

/// Half-planes `normal · (x - origin) ≤ limit` that hold a cell. Most wrong candidates fail these.
struct Fence {
    origin: Vector,
    sides: [(Vector, f64); 4],
    slack: f64,
}

impl Fence {
    fn new(patch: &Patch) -> Self {
        let origin = patch.corners[0];
        let slack = SLACK * patch.diameter() + 4.0 * origin.rounding();
        let mut sides = [(Vector::default(), 0.0); 4];
        for (number, side) in sides.iter_mut().enumerate().take(patch.count) {
            let normal = -patch.chord(number).unit().left();
            let straight =
                patch.corners().iter().map(|corner| normal.dot(*corner - origin)).fold(0.0, f64::max);
            *side = (normal, straight + patch.reach(normal) + slack);
        }
        Self { origin, sides, slack }
    }

    fn holds(&self, point: Vector) -> bool {
        self.sides.iter().all(|(normal, limit)| normal.dot(point - self.origin) <= *limit)
    }
}

/// The point of a cell that a search ended at.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub cell: usize,
    pub at: Vector,
    /// The distance to the point sought; 0 if that is inside.
    pub miss: f64,
}

pub struct Locator<'a> {
    mesh: &'a Mesh,
    boxes: Boxes,
    fences: Vec<Fence>,
}

impl<'a> Locator<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let fences: Vec<Fence> = (0..mesh.cells.len()).map(|cell| Fence::new(&mesh.patch(cell))).collect();
        let boxes = Boxes::new(fences.iter().enumerate().map(|(cell, fence)| {
            let patch = mesh.patch(cell);
            let reach = Vector::new(patch.reach(Vector::new(1.0, 0.0)), patch.reach(Vector::new(0.0, 1.0)));
            Bounds::of(patch.corners().iter().copied()).padded(reach).widened(fence.slack)
        }));
        Self { mesh, boxes, fences }
    }

    /// The cell that holds `point`, or misses it by 1e-10 of its size at most, and the reference coordinates there.
    pub fn locate(&self, point: Vector) -> Option<(usize, [f64; 2])> {
        let mut best: Option<Hit> = None;
        for hit in self.hits(point) {
            if best.is_none_or(|best| hit.miss < best.miss) {
                best = Some(hit);
            }
            if hit.miss == 0.0 {
                break;
            }
        }
        best.or_else(|| self.candidates(point).find_map(|cell| self.search_from_corners(cell, point)))
            .map(|hit| (hit.cell, hit.at.into()))
    }

    /// Every cell that holds or touches `point`.
    pub(crate) fn hits(&self, point: Vector) -> impl Iterator<Item = Hit> {
        self.candidates(point).filter_map(move |cell| self.search(cell, point, 0, 0.0))
    }

    fn candidates(&self, point: Vector) -> impl Iterator<Item = usize> {
        self.boxes.meeting(Bounds::at(point)).filter(move |cell| self.fences[*cell].holds(point))
    }

    /// In a strongly bent cell, Newton's method may run from the middle into a side.
    fn search_from_corners(&self, cell: usize, point: Vector) -> Option<Hit> {
        (0..self.mesh.cells[cell].vertices().len()).find_map(|corner| self.search(cell, point, corner, 0.8))
    }

    /// Newton's method, kept within the reference cell. It starts the fraction `lean` from the middle to `corner`.
    fn search(&self, cell: usize, point: Vector, corner: usize, lean: f64) -> Option<Hit> {
        let patch = self.mesh.patch(cell);
        let (target, slack) = (point - patch.corners[0], self.fences[cell].slack);
        let middle = Vector::new(1.0, 1.0) / if patch.count == 3 { 3.0 } else { 2.0 };
        let mut at = middle.towards(patch::reference(patch.count)[corner], lean);
        // One step solves a straight triangle, unless it is so thin that the determinant cancels.
        let is_linear = patch.count == 3 && patch.terms() == 0 && {
            let (first, second) = (patch.chord(0), patch.chord(2));
            second.cross(first) > 0.02 * (first.dot(first) + second.dot(second))
        };
        for _ in 0..MAX_STEPS {
            let (offset, derivatives @ [by_u, by_v]) = patch.offset(at);
            let residual = target - offset;
            let step = Vector::new(residual.cross(by_v), by_u.cross(residual)) / by_u.cross(by_v);
            if !step.is_finite() {
                break;
            }
            let size = step.dot(step);
            let Some(nearest) = confine(patch.count, at + step, derivatives) else {
                at += step;
                if is_linear || size < 1e-18 || residual.length() <= 4.0 * offset.rounding() {
                    return Some(Hit { cell, at, miss: 0.0 });
                }
                continue;
            };
            let moved = nearest - std::mem::replace(&mut at, nearest);
            // Far outside, the iteration creeps along a side and need not finish.
            if is_linear
                || moved.dot(moved) < 1e-24
                || (by_u * moved.x + by_v * moved.y).length() < 0.1 * residual.length() - slack
            {
                break;
            }
        }
        let miss = (target - patch.offset(at).0).length();
        (miss <= slack).then_some(Hit { cell, at, miss })
    }
}

/// If `at` is outside the reference cell, the point of that which is nearest after the linear map `derivatives`.
fn confine(count: usize, at: Vector, [by_u, by_v]: [Vector; 2]) -> Option<Vector> {
    let far = if count == 3 { at.x + at.y } else { at.x.max(at.y) };
    if at.x >= 0.0 && at.y >= 0.0 && far <= 1.0 {
        return None;
    }
    let (corners, image) = (patch::reference(count), |step: Vector| by_u * step.x + by_v * step.y);
    let feet = (0..count).map(|side| {
        let (from, to) = (corners[side], corners[(side + 1) % count]);
        let chord = image(to - from);
        let foot = from.towards(to, (image(at - from).dot(chord) / chord.dot(chord)).clamp(0.0, 1.0));
        let gap = image(at - foot);
        (gap.dot(gap), foot)
    });
    feet.min_by(|a, b| a.0.total_cmp(&b.0)).map(|nearest| nearest.1)
}
