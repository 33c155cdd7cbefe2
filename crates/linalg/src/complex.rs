//! Complex numbers, with elementary functions that round alike on every platform.

pub type Complex = num_complex::Complex<f64>;

pub const I: Complex = Complex::new(0.0, 1.0);

pub fn abs(z: Complex) -> f64 {
    let square = z.norm_sqr();
    if (1e-290..1e290).contains(&square) { square.sqrt() } else { libm::hypot(z.re, z.im) }
}

pub fn arg(z: Complex) -> f64 {
    libm::atan2(z.im, z.re)
}

/// The principal root.
pub fn sqrt(z: Complex) -> Complex {
    let larger = (0.5 * (abs(z) + z.re.abs())).sqrt();
    let smaller = if larger == 0.0 { 0.0 } else { 0.5 * z.im.abs() / larger };
    let (re, im) = if z.re >= 0.0 { (larger, smaller) } else { (smaller, larger) };
    Complex::new(re, if z.im < 0.0 { -im } else { im })
}

pub fn exp(z: Complex) -> Complex {
    phase(z.im) * libm::exp(z.re)
}

/// `exp(iθ)`.
pub fn phase(angle: f64) -> Complex {
    let (sin, cos) = libm::sincos(angle);
    Complex::new(cos, sin)
}

pub fn ln(z: Complex) -> Complex {
    Complex::new(libm::log(abs(z)), arg(z))
}

pub fn sin(z: Complex) -> Complex {
    if z.im == 0.0 {
        return libm::sin(z.re).into();
    }
    let (sin, cos) = libm::sincos(z.re);
    Complex::new(sin * libm::cosh(z.im), cos * libm::sinh(z.im))
}

/// The principal value, `-i ln(iz + √(1 - z²))`.
pub fn asin(z: Complex) -> Complex {
    -I * ln(I * z + sqrt(1.0 - z * z))
}

/// `a / b`, also where `|b|²` would underflow.
pub fn divide(a: Complex, b: Complex) -> Complex {
    let scale = 1.0 / abs(b);
    a * scale * (b * scale).conj()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_invert_each_other_in_every_quadrant() {
        for (re, im) in [(0.3, 0.7), (-0.3, 0.7), (-1.2, -0.1), (0.9, -2.0), (-0.5, 0.0)] {
            let z = Complex::new(re, im);
            assert!(abs(sqrt(z) * sqrt(z) - z) < 1e-15 && sqrt(z).re >= 0.0);
            assert!(abs(exp(ln(z)) - z) < 1e-15);
            assert!(abs(sin(asin(z)) - z) < 1e-14);
            assert!(abs(divide(z * 1e-200, z * 1e-200) - 1.0) < 1e-15);
        }
    }
}
