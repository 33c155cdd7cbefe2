//! Products of real 2 × 2 matrices applied to a complex vector, one product per SIMD lane:
//! `(y, s) ← (a y + b s, c y + d s)`, where `y` is a value and `s` its slope along the march.

use std::f64::consts::{LN_2, PI};

use crate::Lanes;
use crate::complex::{self, Complex};
use crate::lanes::ComplexLanes;

/// Steps between rescalings. A step may grow the vector by 1e15 before its square overflows.
pub const RESCALE_PERIOD: usize = 8;

/// `[a, b, c, d]`.
pub type Step = [Lanes; 4];

/// The vector is `2^exponent · (value, slope)`.
#[derive(Clone, Copy)]
pub struct March {
    pub value: ComplexLanes,
    pub slope: ComplexLanes,
    pub exponent: Lanes,
}

impl March {
    /// Starts from `y = 1`, `s = -admittance`.
    #[inline(always)]
    pub fn start(admittance: ComplexLanes) -> Self {
        Self {
            value: ComplexLanes { re: Lanes::ONE, im: Lanes::ZERO },
            slope: ComplexLanes { re: -admittance.re, im: -admittance.im },
            exponent: Lanes::ZERO,
        }
    }

    #[inline(always)]
    pub fn advance(&mut self, a: &Lanes, b: &Lanes, c: &Lanes, d: &Lanes) {
        for (value, slope) in
            [(&mut self.value.re, &mut self.slope.re), (&mut self.value.im, &mut self.slope.im)]
        {
            (*value, *slope) = (*a * *value + *b * *slope, *c * *value + *d * *slope);
        }
    }

    /// Brings the vector near unit size by a power of two, which it returns. Nothing is rounded.
    #[inline(always)]
    pub fn rescale(&mut self) -> Lanes {
        let square = self.value.dot(&self.value) + self.slope.dot(&self.slope);
        // Half the biased exponent of the square, less 511, is the exponent of the length.
        let half = |lane: usize| square.0[lane].to_bits() >> 53 & 0x3ff;
        let factor = Lanes::from_fn(|lane| f64::from_bits((1023 + 511 - half(lane)) << 52));
        for part in [&mut self.value.re, &mut self.value.im, &mut self.slope.re, &mut self.slope.im] {
            *part = *part * factor;
        }
        // An integer below 2⁵² converts to a float by sitting in the mantissa of 2⁵².
        const OFFSET: f64 = (1_u64 << 52) as f64;
        self.exponent +=
            Lanes::from_fn(|lane| f64::from_bits(OFFSET.to_bits() | half(lane))) - (OFFSET + 511.0);
        factor
    }

    /// `s - admittance · y` without its power of two: zero when the vector meets the end condition.
    #[inline(always)]
    pub fn mismatch(&self, lane: usize, admittance: Complex) -> Complex {
        self.slope.get(lane) - admittance * self.value.get(lane)
    }
}

/// A march that counts the zeros of `Re y`, and so knows its phase beyond multiples of 2π.
pub struct WindingMarch {
    march: March,
    zeros: Lanes,
    steps: usize,
}

impl WindingMarch {
    #[inline(always)]
    pub fn start(admittance: ComplexLanes) -> Self {
        Self { march: March::start(admittance), zeros: Lanes::ZERO, steps: 0 }
    }

    /// A step must turn the vector by less than 2π. It has passed π where `b < 0`.
    #[inline(always)]
    pub fn advance(&mut self, a: &Lanes, b: &Lanes, c: &Lanes, d: &Lanes) {
        let before = self.march.value.re;
        self.march.advance(a, b, c, d);
        let after = &self.march.value.re;
        self.zeros += Lanes::from_fn(|lane| {
            let unseen = if b.0[lane] < 0.0 { 2.0 } else { 0.0 };
            if (before.0[lane] < 0.0) != (after.0[lane] < 0.0) { 1.0 } else { unseen }
        });
        self.steps += 1;
        if self.steps.is_multiple_of(RESCALE_PERIOD) {
            self.march.rescale();
        }
    }

    /// The logarithm of the mismatch, on the branch that is continuous in the matrices.
    pub fn log_mismatch(&self, lane: usize, admittance: Complex) -> Complex {
        let mismatch = self.march.mismatch(lane, admittance);
        let scale = self.march.exponent.0[lane] * LN_2;
        unwound_log(mismatch, self.march.value.get(lane), self.zeros.0[lane]) + scale
    }
}

/// `ln(mismatch)` for a solution that ends at `value` after `zeros` sign changes of its real part.
///
/// Admittances have `Im ≥ 0`, so the solution turns clockwise all the way and `mismatch / value`
/// lies in the lower half-plane.
pub fn unwound_log(mismatch: Complex, value: Complex, zeros: f64) -> Complex {
    let upright = if value.re < 0.0 { -value } else { value };
    let phase = complex::arg(upright) - PI * zeros - complex::arg(mismatch * value.conj()).abs();
    Complex::new(libm::log(complex::abs(mismatch).max(f64::MIN_POSITIVE)), phase)
}
