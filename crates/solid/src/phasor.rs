//! Complex vectors. A scalar is the first component of one.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use linalg::Complex;
use mesh::solid::Point;

#[derive(Clone, Copy, Debug, Default)]
pub struct Phasor {
    pub re: Point,
    pub im: Point,
}

impl Phasor {
    #[inline]
    pub fn along(direction: Point, factor: Complex) -> Self {
        Self { re: direction * factor.re, im: direction * factor.im }
    }

    pub fn scalar(value: Complex) -> Self {
        Self::along(Point::new(1.0, 0.0, 0.0), value)
    }

    #[inline]
    pub fn at(self, axis: usize) -> Complex {
        Complex::new(self.re[axis], self.im[axis])
    }

    /// Under a real linear map.
    #[inline]
    pub fn map(self, linear: impl Fn(Point) -> Point) -> Self {
        Self { re: linear(self.re), im: linear(self.im) }
    }

    #[inline]
    pub fn dot(self, other: Point) -> Complex {
        Complex::new(self.re.dot(other), self.im.dot(other))
    }

    #[inline]
    pub fn cross(self, other: Point) -> Self {
        self.map(|part| part.cross(other))
    }

    /// The part across a unit vector.
    pub fn across(self, normal: Point) -> Self {
        self - Self::along(normal, self.dot(normal))
    }

    /// With the other one conjugated.
    pub fn inner(self, other: Self) -> Complex {
        self.dot(other.re) - Complex::I * self.dot(other.im)
    }

    pub fn norm_sqr(self) -> f64 {
        self.re.dot(self.re) + self.im.dot(self.im)
    }

    pub fn length(self) -> f64 {
        self.norm_sqr().sqrt()
    }

    /// The sum of three vectors, weighted by its components.
    #[inline]
    pub fn push(self, [a, b, c]: [Point; 3]) -> Self {
        self.map(|part| a * part.x + b * part.y + c * part.z)
    }

    /// Its products with three vectors: the transpose of `push`.
    #[inline]
    pub fn pull(self, vectors: [Point; 3]) -> Self {
        self.map(|part| vectors.map(|vector| vector.dot(part)).into())
    }
}

impl From<[Complex; 3]> for Phasor {
    fn from(parts: [Complex; 3]) -> Self {
        Self { re: parts.map(|part| part.re).into(), im: parts.map(|part| part.im).into() }
    }
}

impl Add for Phasor {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Phasor {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Phasor {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        self.map(|part| part * factor)
    }
}

impl Mul<Complex> for Phasor {
    type Output = Self;

    #[inline]
    fn mul(self, Complex { re, im }: Complex) -> Self {
        Self { re: self.re * re - self.im * im, im: self.re * im + self.im * re }
    }
}

impl Sum for Phasor {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
