//! Fixed-width batches of numbers, compiled to whatever SIMD the processor has.
//!
//! A batch is several registers wide, so that a recurrence has independent work to hide its latency.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use crate::Complex;

pub const WIDTH: usize = 16;

#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub struct Lanes<const N: usize = WIDTH>(pub [f64; N]);

/// Runs `kernel` compiled for the best instruction set of this processor (AVX-512, AVX2, NEON, simd128).
/// The closure and all it calls must be `#[inline(always)]` to take part.
#[inline(always)]
pub fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(kernel)
}

/// Call this in a short loop over batches that the compiler would otherwise vectorise a second time,
/// across the iterations, with slow gathers.
#[inline(always)]
pub fn keep_iterations_apart() {
    std::hint::black_box(());
}

impl<const N: usize> Lanes<N> {
    pub const ZERO: Self = Self([0.0; N]);
    pub const ONE: Self = Self([1.0; N]);

    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; N])
    }

    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        let mut lanes = Self::ZERO;
        for (lane, slot) in lanes.0.iter_mut().enumerate() {
            *slot = value(lane);
        }
        lanes
    }

    /// One item per lane; lanes past the end repeat the last item.
    #[inline(always)]
    pub fn gather<T>(items: &[T], value: impl Fn(&T) -> f64) -> Self {
        Self::from_fn(|lane| value(&items[lane.min(items.len() - 1)]))
    }

    /// Adds every fourth lane together, by halving.
    #[inline(always)]
    pub fn fold(mut self) -> Lanes<4> {
        const { assert!(N.is_power_of_two() && N >= 4 && N <= 32) };
        for half in [16, 8, 4] {
            for lane in 0..if half < N { half } else { 0 } {
                self.0[lane] += self.0[lane + half];
            }
        }
        Lanes::from_fn(|lane| self.0[lane])
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d] = self.fold().0;
        (a + c) + (b + d)
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident),*) => {$(
        impl<const N: usize> $operator for Lanes<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..N {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }

        impl<const N: usize> $operator<f64> for Lanes<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(other))
            }
        }
    )*};
}

lanewise!(Add add, Sub sub, Mul mul, Div div);

impl<const N: usize> Neg for Lanes<N> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::from_fn(|lane| -self.0[lane])
    }
}

impl<const N: usize> AddAssign for Lanes<N> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ComplexLanes<const N: usize = WIDTH> {
    pub re: Lanes<N>,
    pub im: Lanes<N>,
}

impl<const N: usize> ComplexLanes<N> {
    pub const ZERO: Self = Self { re: Lanes::ZERO, im: Lanes::ZERO };

    #[inline(always)]
    pub fn splat(value: Complex) -> Self {
        Self { re: Lanes::splat(value.re), im: Lanes::splat(value.im) }
    }

    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> Complex) -> Self {
        let mut lanes = Self::ZERO;
        for lane in 0..N {
            Complex { re: lanes.re.0[lane], im: lanes.im.0[lane] } = value(lane);
        }
        lanes
    }

    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    #[inline(always)]
    pub fn sum(self) -> Complex {
        Complex::new(self.re.sum(), self.im.sum())
    }

    /// One item per lane; lanes past the end repeat the last item.
    #[inline(always)]
    pub fn gather<T>(items: &[T], value: impl Fn(&T) -> Complex) -> Self {
        Self {
            re: Lanes::gather(items, |item| value(item).re),
            im: Lanes::gather(items, |item| value(item).im),
        }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Complex {
        Complex::new(self.re.0[lane], self.im.0[lane])
    }

    /// `Re(conj(self) · other)`.
    #[inline(always)]
    pub fn dot(&self, other: &Self) -> Lanes<N> {
        self.re * other.re + self.im * other.im
    }
}

impl<const N: usize> Add for ComplexLanes<N> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<const N: usize> Sub for ComplexLanes<N> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<const N: usize> Mul for ComplexLanes<N> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}
