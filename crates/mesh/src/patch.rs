//! The map from the reference triangle or square to one curved cell.

use crate::{Vector, bulge};

/// The corners of the reference triangle or square.
pub fn reference(corners: usize) -> &'static [Vector] {
    const SQUARE: [Vector; 4] =
        [Vector::new(0.0, 0.0), Vector::new(1.0, 0.0), Vector::new(1.0, 1.0), Vector::new(0.0, 1.0)];
    if corners == 3 { &[SQUARE[0], SQUARE[1], SQUARE[3]] } else { &SQUARE }
}

#[derive(Clone, Copy, Default)]
pub struct Side<'a> {
    pub bulge: &'a [Vector],
    /// Whether the bulge runs from the side's end to its start.
    pub reversed: bool,
}

impl Side<'_> {
    /// `q(x)` and `q'(x)` in the side's direction.
    #[inline]
    fn series(&self, x: f64) -> (Vector, Vector) {
        let sign = if self.reversed { -1.0 } else { 1.0 };
        let (value, slope) = bulge::series(self.bulge, sign * x);
        (value, slope * sign)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Patch<'a> {
    /// How many of the corners and sides are in use.
    pub count: usize,
    pub corners: [Vector; 4],
    pub sides: [Side<'a>; 4],
}

impl Patch<'_> {
    pub fn corners(&self) -> &[Vector] {
        &self.corners[..self.count]
    }

    /// From the start of a side to its end.
    pub fn chord(&self, side: usize) -> Vector {
        self.corners[(side + 1) % self.count] - self.corners[side]
    }

    /// The longest series among the sides; 0 if all are straight.
    pub fn terms(&self) -> usize {
        self.sides.iter().fold(0, |most, side| most.max(side.bulge.len()))
    }

    /// A bound on how far, along `direction`, the curved sides move any point.
    pub fn reach(&self, direction: Vector) -> f64 {
        self.sides.iter().map(|side| bulge::reach(side.bulge, direction)).sum()
    }

    /// The position relative to the first corner, which keeps its precision in a tiny cell, and its derivatives.
    #[inline]
    pub fn offset(&self, at: Vector) -> (Vector, [Vector; 2]) {
        let [a, b, c, d] = self.corners;
        let (bend, [by_u, by_v]) = self.bend(at);
        let (first, last) = (b - a, if self.count == 3 { c - a } else { d - a });
        (first * at.x + last * at.y + bend, [first + by_u, last + by_v])
    }

    /// The part of the map that is not affine, and its derivatives.
    #[inline]
    pub fn bend(&self, Vector { x: u, y: v }: Vector) -> (Vector, [Vector; 2]) {
        let (mut sum, mut by_u, mut by_v) = Default::default();
        // Each linear function is its value and its two derivatives.
        let mut add = |side: &Side, weight: [f64; 3], x: [f64; 3]| {
            if !side.bulge.is_empty() {
                let (value, slope) = side.series(x[0]);
                sum += value * weight[0];
                by_u += value * weight[1] + slope * (weight[0] * x[1]);
                by_v += value * weight[2] + slope * (weight[0] * x[2]);
            }
        };
        if self.count == 3 {
            let w = 1.0 - u - v;
            add(&self.sides[0], [w * u, w - u, -u], [u - w, 2.0, 1.0]);
            add(&self.sides[1], [u * v, v, u], [v - u, -1.0, 1.0]);
            add(&self.sides[2], [v * w, -v, w - v], [w - v, -1.0, -2.0]);
            return (sum, [by_u, by_v]);
        }
        let (x, y, across, up) = (2.0 * u - 1.0, 2.0 * v - 1.0, u * (1.0 - u), v * (1.0 - v));
        add(&self.sides[0], [across * (1.0 - v), -x * (1.0 - v), -across], [x, 2.0, 0.0]);
        add(&self.sides[1], [up * u, up, -y * u], [y, 0.0, 2.0]);
        add(&self.sides[2], [across * v, -x * v, across], [-x, -2.0, 0.0]);
        add(&self.sides[3], [up * (1.0 - u), -up, -y * (1.0 - u)], [-y, 0.0, -2.0]);
        let twist = self.twist();
        (sum + twist * (u * v), [by_u + twist * v, by_v + twist * u])
    }

    /// How far a quadrilateral's corners are from those of a parallelogram.
    #[inline]
    pub fn twist(&self) -> Vector {
        let [a, b, c, d] = self.corners;
        (c - d) - (b - a)
    }

    pub fn jacobian(&self, at: Vector) -> f64 {
        let [by_u, by_v] = self.offset(at).1;
        by_u.cross(by_v)
    }

    /// A lattice on the reference cell, corners included, with `steps` intervals on each side.
    pub fn lattice(&self, steps: usize) -> impl Iterator<Item = Vector> + use<> {
        let is_triangle = self.count == 3;
        (0..=steps).flat_map(move |i| {
            let last = if is_triangle { steps - i } else { steps };
            (0..=last).map(move |j| Vector::new(i as f64, j as f64) / steps as f64)
        })
    }

    /// The least Jacobian over the greatest, sampled just inside the cell, so that a cusp still has a positive one.
    pub fn evenness(&self) -> f64 {
        let inner = Vector::new(0.3, 0.3);
        let (least, greatest) = self.jacobians(self.lattice(6).map(|at| at.towards(inner, 0.03)));
        least / greatest.abs()
    }

    /// The least and the greatest Jacobian at some points.
    pub fn jacobians(&self, points: impl Iterator<Item = Vector>) -> (f64, f64) {
        let values = points.map(|at| self.jacobian(at));
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, greatest), value| {
            (least.min(value), greatest.max(value))
        })
    }

    /// The area of the corners' polygon over its diameter.
    pub fn thickness(&self) -> f64 {
        let [a, b, c, d] = self.corners;
        0.5 * (c - a).cross(if self.count == 3 { a } else { d } - b) / self.diameter()
    }

    /// Whether rounding would leave a part this thin its shape. At the tip of a cusp it crosses the two sides, over a
    /// stretch that must stay short of any quadrature point.
    pub fn resolves(&self, thickness: f64) -> bool {
        // Near the origin, what counts is the rounding of the bulges.
        let rounding = (self.corners[0].rounding() + 1e3 * f64::EPSILON * self.diameter()).max(1e-100);
        thickness > 1e4 * rounding || (thickness > 16.0 * rounding && self.evenness() > 0.05)
    }

    /// The greatest distance between corners.
    pub fn diameter(&self) -> f64 {
        let corners = self.corners();
        let spans = (1..self.count).flat_map(|i| corners[..i].iter().map(move |other| corners[i] - *other));
        spans.map(|span| span.dot(span)).fold(0.0, f64::max).sqrt()
    }
}
