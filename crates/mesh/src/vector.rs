use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// A point or a displacement in the plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, TS)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
#[ts(type = "[number, number]")]
pub struct Vector {
    pub x: f64,
    pub y: f64,
}

impl Vector {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The unit vector at `angle` from the x axis.
    pub fn polar(angle: f64) -> Self {
        let (y, x) = libm::sincos(angle);
        Self { x, y }
    }

    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    #[inline]
    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    #[inline]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    #[inline]
    pub fn unit(self) -> Self {
        self / self.length()
    }

    /// From the x axis, in [-π, π].
    pub fn angle(self) -> f64 {
        libm::atan2(self.y, self.x)
    }

    /// Rotated by +90°.
    #[inline]
    pub fn left(self) -> Self {
        Self::new(-self.y, self.x)
    }

    /// The rotation, in [-π, π], that takes this direction to the other.
    pub(crate) fn angle_to(self, other: Self) -> f64 {
        libm::atan2(self.cross(other), self.dot(other))
    }

    pub(crate) fn is_finite(self) -> bool {
        self.x.is_finite() && self.y.is_finite()
    }

    /// The spacing of floating-point numbers here, to a factor of two.
    pub(crate) fn rounding(self) -> f64 {
        f64::EPSILON * self.x.abs().max(self.y.abs())
    }

    /// The point a fraction `t` of the way to `other`; exact at both ends.
    #[inline]
    pub(crate) fn towards(self, other: Self, t: f64) -> Self {
        if t <= 0.5 { self + (other - self) * t } else { other + (self - other) * (1.0 - t) }
    }

    /// For messages.
    pub(crate) fn describe(self) -> String {
        describe(&[self.x, self.y])
    }
}

/// Coordinates, for messages.
pub(crate) fn describe(coordinates: &[f64]) -> String {
    let number = |value: &f64| match *value as f32 {
        short if short == 0.0 || (1e-4..1e7).contains(&short.abs()) => format!("{short}"),
        short => format!("{short:e}"),
    };
    format!("({})", coordinates.iter().map(number).collect::<Vec<_>>().join(", "))
}

impl From<[f64; 2]> for Vector {
    #[inline]
    fn from([x, y]: [f64; 2]) -> Self {
        Self { x, y }
    }
}

impl From<Vector> for [f64; 2] {
    #[inline]
    fn from(Vector { x, y }: Vector) -> Self {
        [x, y]
    }
}

impl Add for Vector {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl AddAssign for Vector {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Vector {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Neg for Vector {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y)
    }
}

impl Mul<f64> for Vector {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

impl Div<f64> for Vector {
    type Output = Self;

    #[inline]
    fn div(self, divisor: f64) -> Self {
        Self::new(self.x / divisor, self.y / divisor)
    }
}
