//! The map of one tetrahedron, as a function of its barycentric coordinates.

use super::Point;

pub(super) type Barycentric = [f64; 4];

pub(super) const MAX_ORDER: usize = 10;
pub(super) const MIDDLE: Barycentric = [0.25; 4];

pub(super) fn corner(number: usize) -> Barycentric {
    std::array::from_fn(|i| f64::from(i == number))
}

/// The barycentric coordinates, times `order`, of equally spaced nodes.
pub(super) fn lattice(order: usize) -> impl Iterator<Item = [usize; 4]> {
    (0..=order).flat_map(move |k| {
        (0..=order - k).flat_map(move |j| (0..=order - k - j).map(move |i| [order - i - j - k, i, j, k]))
    })
}

pub(super) fn nodes(order: usize) -> impl Iterator<Item = Barycentric> {
    lattice(order).map(move |place| place.map(|i| i as f64 / order as f64))
}

/// `x = center + direction (radius / √(1 - level² + |direction|²) + stretch)`, with all five linear in a cell.
///
/// `level` rises from 0 at the centre of a ball to 1 on its surface and stays 1 in shells. There the first term lies on
/// a sphere and the second on a flat face, so the map is analytic in every cell and exact on both.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Anchor {
    pub center: Point,
    pub direction: Point,
    pub radius: f64,
    pub stretch: f64,
    pub level: f64,
    /// The same in all cells of a mesh. See [`even_out`].
    pub evenness: f64,
}

/// Makes equal steps along an edge of the icosahedron equal angles.
pub(super) const EVENNESS: f64 = 0.195;

/// Projecting from the centre crowds a triangle's points towards its corners, and puts a pole of the map near it, which
/// costs one or two orders. The third moment of the directions undoes that. It depends on a face's own anchors alone, so
/// neighbours agree. This adds it to the direction `here`, and to its `changes` from corner 0 towards the others.
fn even_out(anchors: &[Anchor; 4], at: Barycentric, here: &mut Anchor, changes: &mut [Anchor; 3]) {
    let (plain, steps) = (*here, *changes);
    let offset = |own: &Anchor, from: &Anchor| own.direction * from.level - from.direction * own.level;
    for (i, own) in anchors.iter().enumerate() {
        let offset_here = offset(own, &plain);
        let square = plain.evenness * offset_here.dot(offset_here);
        here.direction += offset_here * (at[i] * square);
        for (j, (change, step)) in changes.iter_mut().zip(&steps).enumerate() {
            let (shift, gain) = (offset(own, step), f64::from(i == j + 1) - f64::from(i == 0));
            let growth = gain * square + 2.0 * at[i] * plain.evenness * offset_here.dot(shift);
            change.direction += offset_here * growth + shift * (at[i] * square);
        }
    }
}

impl Anchor {
    pub fn mix(anchors: &[Self], weights: &[f64]) -> Self {
        anchors.iter().zip(weights).fold(Self::default(), |sum, (anchor, weight)| Self {
            center: sum.center + anchor.center * *weight,
            direction: sum.direction + anchor.direction * *weight,
            radius: sum.radius + anchor.radius * weight,
            stretch: sum.stretch + anchor.stretch * weight,
            level: sum.level + anchor.level * weight,
            evenness: anchor.evenness,
        })
    }

    fn root(&self) -> f64 {
        (1.0 - self.level * self.level + self.direction.dot(self.direction)).sqrt()
    }

    pub fn position(&self) -> Point {
        self.center + self.direction * (self.radius / self.root() + self.stretch)
    }

    /// The derivative of the position along a change of all five.
    fn slope(&self, change: &Self) -> Point {
        let root = self.root();
        let growth = (self.direction.dot(change.direction) - self.level * change.level) / (root * root);
        change.center
            + change.direction * (self.radius / root + self.stretch)
            + self.direction * ((change.radius - self.radius * growth) / root + change.stretch)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Curve {
    Flat([Point; 4]),
    Round(Box<[Anchor; 4]>),
    /// The polynomial through points on the `lattice` of an order.
    Nodal(usize, Vec<Point>),
}

/// Silvester's factors `Π (order λ - k)/(k + 1)` over `k < m`, and their derivatives, for each `m`.
fn factors(order: usize, lambda: f64) -> [(f64, f64); MAX_ORDER + 1] {
    let mut all = [(1.0, 0.0); MAX_ORDER + 1];
    for m in 1..=order {
        let ((value, slope), rate) = (all[m - 1], order as f64 / m as f64);
        let factor = rate * lambda - (m - 1) as f64 / m as f64;
        all[m] = (value * factor, slope * factor + value * rate);
    }
    all
}

impl Curve {
    /// The position, and its derivatives from corner 0 towards each other corner.
    pub fn map(&self, at: Barycentric) -> (Point, [Point; 3]) {
        match self {
            Self::Flat(corners) => {
                ((0..4).map(|i| corners[i] * at[i]).sum(), [1, 2, 3].map(|i| corners[i] - corners[0]))
            }
            Self::Round(anchors) => {
                let mut here = Anchor::mix(&anchors[..], &at);
                let mut changes = [1, 2, 3].map(|i| Anchor::mix(&[anchors[i], anchors[0]], &[1.0, -1.0]));
                if here.evenness > 0.0 {
                    even_out(anchors, at, &mut here, &mut changes);
                }
                (here.position(), changes.map(|change| here.slope(&change)))
            }
            Self::Nodal(order, points) => {
                let tables = at.map(|lambda| factors(*order, lambda));
                let (mut position, mut slopes) = (points[0], [Point::default(); 4]);
                for (place, point) in lattice(*order).zip(points) {
                    let [(a, da), (b, db), (c, dc), (d, dd)] = std::array::from_fn(|i| tables[i][place[i]]);
                    let (offset, ab, cd) = (*point - points[0], a * b, c * d);
                    position += offset * (ab * cd);
                    for (slope, rate) in
                        slopes.iter_mut().zip([da * b * cd, a * db * cd, ab * dc * d, ab * c * dd])
                    {
                        *slope += offset * rate;
                    }
                }
                (position, [1, 2, 3].map(|i| slopes[i] - slopes[0]))
            }
        }
    }

    pub fn at(&self, at: Barycentric) -> Point {
        self.map(at).0
    }

    /// The same map on the tetrahedron with these corners.
    pub fn within(&self, corners: &[Barycentric; 4]) -> Self {
        match self {
            Self::Flat(_) => Self::Flat(corners.map(|at| self.at(at))),
            Self::Round(anchors) => Self::Round(Box::new(corners.map(|at| Anchor::mix(&anchors[..], &at)))),
            Self::Nodal(order, _) => {
                let outer =
                    |at: Barycentric| std::array::from_fn(|i| (0..4).map(|j| at[j] * corners[j][i]).sum());
                Self::Nodal(*order, nodes(*order).map(|at| self.at(outer(at))).collect())
            }
        }
    }
}
