//! A grid of boxes along the axes, each cut into six tetrahedra.

use super::Point;
use super::curve::Curve;
use super::geometry::whole;
use super::pieces::{Piece, bare};
use super::point::Cuboid;
use super::refine::{PATHS, walk};

/// The rising positions of its planes along each axis.
pub(super) struct Grid([Vec<f64>; 3]);

impl Grid {
    /// With those of the planes that lie in `hull`. Planes that differ by rounding become one.
    pub fn new(hull: Cuboid, planes: impl Fn(usize) -> Vec<f64>) -> Self {
        let near = 1e-11 * (hull.diagonal() + hull.middle().length());
        Self([0, 1, 2].map(|axis| {
            let mut all = planes(axis);
            all.retain(|plane| hull.low[axis] + near < *plane && *plane < hull.high[axis] - near);
            all.extend([hull.low[axis], hull.high[axis]]);
            all.sort_by(f64::total_cmp);
            all.dedup_by(|later, earlier| *later - *earlier < near);
            all
        }))
    }

    fn counts(&self) -> [usize; 3] {
        [0, 1, 2].map(|axis| self.0[axis].len() - 1)
    }

    pub fn cells(&self) -> f64 {
        6.0 * self.counts().iter().map(|count| *count as f64).product::<f64>()
    }

    fn point(&self, place: [usize; 3]) -> Point {
        Point::from_fn(|axis| self.0[axis][place[axis]])
    }

    /// The place and the middle of each box.
    fn boxes(&self) -> impl Iterator<Item = ([usize; 3], Point)> {
        let [l, m, n] = self.counts();
        let places = (0..l * m * n).map(move |i| [i % l, i / l % m, i / (l * m)]);
        places.map(|place| (place, (self.point(place) + self.point(place.map(|i| i + 1))) / 2.0))
    }

    /// With more planes, so that no box is longer than the `size` at its middle.
    pub fn divided(&self, size: impl Fn(Point) -> f64) -> Self {
        let mut sizes = self.counts().map(|count| vec![f64::INFINITY; count]);
        for (place, middle) in self.boxes() {
            let size = size(middle);
            (0..3).for_each(|axis| sizes[axis][place[axis]] = size.min(sizes[axis][place[axis]]));
        }
        Self([0, 1, 2].map(|axis| {
            let steps = self.0[axis].windows(2).zip(&sizes[axis]).flat_map(|(ends, size)| {
                let count = whole((ends[1] - ends[0]) / size);
                (0..count).map(move |step| ends[0] + (ends[1] - ends[0]) * step as f64 / count as f64)
            });
            steps.chain(self.0[axis].last().copied()).collect()
        }))
    }

    pub fn vertices(&self) -> usize {
        self.0.iter().map(Vec::len).product()
    }

    /// The boxes whose middles have a `region`. Their diagonals point away from `center`, which keeps a cube's symmetry.
    pub fn pieces(&self, center: Point, region: impl Fn(Point) -> Option<usize>) -> Vec<Piece> {
        let number = |[i, j, k]: [usize; 3]| i + self.0[0].len() * (j + self.0[1].len() * k);
        let mut pieces = Vec::new();
        for (place, middle) in self.boxes() {
            let Some(region) = region(middle) else { continue };
            let is_flipped = |axis: usize| {
                middle[axis] < center[axis] - 1e-9 * (self.0[axis][place[axis] + 1] - middle[axis])
            };
            for path in PATHS {
                let corners = walk([0; 3], path).map(|steps| {
                    [0, 1, 2].map(|axis| place[axis] + (steps[axis] ^ usize::from(is_flipped(axis))))
                });
                let curve = Curve::Flat(corners.map(|corner| self.point(corner)));
                pieces.push(Piece { vertices: corners.map(number), curve, region, sides: [None; 4] });
            }
        }
        pieces
    }

    /// The number and the position of the corners of the triangles on a block of boxes, as `pieces` cuts them.
    pub fn surface(&self, center: Point, block: Cuboid) -> Vec<[(usize, Point); 3]> {
        let inside = self.pieces(center, |middle| block.holds(middle).then_some(0));
        let corner = |number: usize| {
            let [l, m] = [self.0[0].len(), self.0[1].len()];
            (number, self.point([number % l, number / l % m, number / (l * m)]))
        };
        bare(&inside).into_iter().map(|(piece, side)| inside[piece].face(side).map(corner)).collect()
    }
}
