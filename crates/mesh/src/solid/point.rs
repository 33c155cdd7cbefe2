use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Index, Mul, Neg, Sub};

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::boxes::Extent;

/// A point or a displacement in space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, TS)]
#[serde(from = "[f64; 3]", into = "[f64; 3]")]
#[ts(rename = "Triple", type = "[number, number, number]")]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl Point {
    pub const fn new(x: f64, y: f64, z: f64) -> Self {
        Self { x, y, z }
    }

    #[inline]
    pub fn from_fn(along: impl Fn(usize) -> f64) -> Self {
        Self::new(along(0), along(1), along(2))
    }

    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline]
    pub fn cross(self, other: Self) -> Self {
        Self::from_fn(|i| self[(i + 1) % 3] * other[(i + 2) % 3] - self[(i + 2) % 3] * other[(i + 1) % 3])
    }

    #[inline]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    #[inline]
    pub fn unit(self) -> Self {
        self / self.length()
    }

    /// For messages. What is only the rounding of the other coordinates shows as 0.
    pub fn describe(self) -> String {
        let floor = 1e-12 * self.length();
        crate::vector::describe(&<[f64; 3]>::from(self).map(|x| if x.abs() <= floor { 0.0 } else { x }))
    }

    /// The coordinates of this vector in a basis.
    pub(super) fn in_basis(self, [a, b, c]: [Self; 3]) -> Self {
        Self::new(self.dot(b.cross(c)), self.dot(c.cross(a)), self.dot(a.cross(b))) / determinant([a, b, c])
    }
}

pub(super) fn determinant([a, b, c]: [Point; 3]) -> f64 {
    a.dot(b.cross(c))
}

impl From<[f64; 3]> for Point {
    #[inline]
    fn from([x, y, z]: [f64; 3]) -> Self {
        Self { x, y, z }
    }
}

impl From<Point> for [f64; 3] {
    #[inline]
    fn from(Point { x, y, z }: Point) -> Self {
        [x, y, z]
    }
}

impl Index<usize> for Point {
    type Output = f64;

    #[inline]
    fn index(&self, axis: usize) -> &f64 {
        [&self.x, &self.y, &self.z][axis]
    }
}

impl Add for Point {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::from_fn(|i| self[i] + other[i])
    }
}

impl AddAssign for Point {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Point {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::from_fn(|i| self[i] - other[i])
    }
}

impl Neg for Point {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::from_fn(|i| self[i] * factor)
    }
}

impl Div<f64> for Point {
    type Output = Self;

    #[inline]
    fn div(self, divisor: f64) -> Self {
        Self::from_fn(|i| self[i] / divisor)
    }
}

impl Sum for Point {
    fn sum<I: Iterator<Item = Self>>(points: I) -> Self {
        points.fold(Self::default(), Add::add)
    }
}

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cuboid {
    pub low: Point,
    pub high: Point,
}

impl Cuboid {
    pub fn at(point: Point) -> Self {
        Self { low: point, high: point }
    }

    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        points
            .into_iter()
            .map(Self::at)
            .fold(Self::at(Point::default()).widened(f64::NEG_INFINITY), Self::union)
    }

    pub fn widened(self, by: f64) -> Self {
        Self { low: self.low - Point::new(by, by, by), high: self.high + Point::new(by, by, by) }
    }

    pub fn holds(&self, point: Point) -> bool {
        self.meets(&Self::at(point))
    }

    pub fn middle(&self) -> Point {
        (self.low + self.high) / 2.0
    }

    pub fn diagonal(&self) -> f64 {
        (self.high - self.low).length()
    }
}

impl Extent for Cuboid {
    const AXES: usize = 3;

    fn union(self, other: Self) -> Self {
        Self {
            low: Point::from_fn(|i| self.low[i].min(other.low[i])),
            high: Point::from_fn(|i| self.high[i].max(other.high[i])),
        }
    }

    #[inline]
    fn meets(&self, other: &Self) -> bool {
        (0..3).all(|i| self.low[i] <= other.high[i] && other.low[i] <= self.high[i])
    }

    fn place(&self, axis: usize) -> f64 {
        self.low[axis] + self.high[axis]
    }
}
