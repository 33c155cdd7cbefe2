use std::ops::Neg;

use linalg::Complex;

/// The entries of a matrix. Real ones cost a quarter as much.
pub trait Number:
    faer::traits::ComplexField<Real = f64>
    + num_traits::NumAssign
    + Neg<Output = Self>
    + From<f64>
    + Into<Complex>
    + Copy
    + Default
    + bytemuck::Pod
    + 'static
{
    /// Within a factor of √2 of the modulus.
    fn size(self) -> f64;
    fn conjugate(self) -> Self;
    fn real(self) -> f64;
    fn scaled(self, factor: f64) -> Self;
    /// A real number drops the imaginary part.
    fn narrowed(value: Complex) -> Self;

    /// Fresh pages are zero already, so this does not touch them.
    fn zeros(count: usize) -> Vec<Self> {
        bytemuck::zeroed_vec(count)
    }
}

impl Number for f64 {
    #[inline(always)]
    fn size(self) -> f64 {
        self.abs()
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        self
    }

    #[inline(always)]
    fn real(self) -> f64 {
        self
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        self * factor
    }

    fn narrowed(value: Complex) -> Self {
        value.re
    }
}

impl Number for Complex {
    #[inline(always)]
    fn size(self) -> f64 {
        self.re.abs() + self.im.abs()
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        self.conj()
    }

    #[inline(always)]
    fn real(self) -> f64 {
        self.re
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        self * factor
    }

    fn narrowed(value: Complex) -> Self {
        value
    }
}
