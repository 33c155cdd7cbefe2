//! Hierarchical shape functions on lines, triangles and squares. Each is a product `f(ξ) g(η)`.
//!
//! A triangle is the square collapsed by `(x, y) = (ξ (1 - η), η)`. The functions come corner by corner, side by
//! side, and then from the inside. Along side `i`, from corner `i` to the next, they are those of the line.

/// A value and its derivative.
pub type Sloped = [f64; 2];

/// `1 - t`, `t`, and the integrals of the Legendre polynomials, of degrees 2 to `order`, which vanish at both ends.
/// Turning the line round changes the sign of those of odd degree.
pub fn line(order: usize, t: f64) -> Vec<Sloped> {
    let mut functions = Vec::with_capacity(order + 2);
    functions.extend([[1.0 - t, -1.0], [t, 1.0]]);
    let (x, mut before, mut last) = (2.0 * t - 1.0, 1.0, 2.0 * t - 1.0);
    for n in (2..=order).map(|n| n as f64) {
        let (next, scale) = (((2.0 * n - 1.0) * x * last - (n - 1.0) * before) / n, (4.0 * n - 2.0).sqrt());
        functions.push([(next - before) / scale, scale * last]);
        (before, last) = (last, next);
    }
    functions
}

/// `[a, b, c]` in `Pₙ = (a x + b) Pₙ₋₁ - c Pₙ₋₂`, for Jacobi's `Pₙ^(α,1)(x)`.
pub fn jacobi_step(alpha: f64, n: f64) -> [f64; 3] {
    let sum = 2.0 * n + alpha + 1.0;
    let scale = 0.5 / (n * (n + alpha + 1.0) * (sum - 2.0));
    [(sum - 1.0) * sum * (sum - 2.0), (sum - 1.0) * (alpha * alpha - 1.0), 2.0 * (n + alpha - 1.0) * n * sum]
        .map(|part| part * scale)
}

/// The Jacobi polynomials `Pₙ^(α,1)(2t - 1)`.
fn jacobi(alpha: f64, t: f64) -> impl Iterator<Item = Sloped> {
    (1..).map(f64::from).scan(([0.0; 2], [1.0, 0.0]), move |(before, last), n| {
        let [slope, offset, memory] = jacobi_step(alpha, n);
        let factor = slope * (2.0 * t - 1.0) + offset;
        let next = [
            factor * last[0] - memory * before[0],
            factor * last[1] + 2.0 * slope * last[0] - memory * before[1],
        ];
        (*before, *last) = (*last, next);
        Some(*before)
    })
}

fn times([a, slope_a]: Sloped, [b, slope_b]: Sloped) -> Sloped {
    [a * b, slope_a * b + a * slope_b]
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Triangle,
    Square,
}

/// The part of a shape function that depends on `η`.
#[derive(Clone, Copy, Debug)]
pub struct Factor {
    /// The index of its partner among [`Shape::first`].
    pub partner: usize,
    pub degree: usize,
    pub value: Sloped,
}

impl Shape {
    pub fn with_corners(count: usize) -> Self {
        if count == 3 { Self::Triangle } else { Self::Square }
    }

    /// The functions that do not vanish on the boundary.
    pub fn outer(self, order: usize) -> usize {
        order * if self == Self::Triangle { 3 } else { 4 }
    }

    pub fn count(self, order: usize) -> usize {
        if self == Self::Triangle { (order + 1) * (order + 2) / 2 } else { (order + 1) * (order + 1) }
    }

    /// The functions of `ξ`: those of the line, and the constant.
    pub fn first(order: usize, xi: f64) -> Vec<Sloped> {
        let mut functions = line(order, xi);
        functions.push([1.0, 0.0]);
        functions
    }

    /// One factor for each shape function.
    pub fn second(self, order: usize, eta: f64) -> Vec<Factor> {
        let (along, mut factors) = (line(order, eta), Vec::with_capacity(self.count(order)));
        let mut add = |partner, degree, value| factors.push(Factor { partner, degree, value });
        let turned =
            |n: usize, value: Sloped| value.map(|part| if n.is_multiple_of(2) { part } else { -part });
        let (fall, rise, degrees) = (along[0], along[1], 2..=order);
        add(0, 1, fall);
        add(1, 1, fall);
        if self == Self::Square {
            add(1, 1, rise);
            add(0, 1, rise);
            degrees.clone().for_each(|n| add(n, n, fall));
            degrees.clone().for_each(|n| add(1, n, along[n]));
            degrees.clone().for_each(|n| add(n, n, turned(n, rise)));
            degrees.clone().for_each(|n| add(0, n, turned(n, along[n])));
            degrees.clone().for_each(|i| degrees.clone().for_each(|j| add(i, i.max(j), along[j])));
            return factors;
        }
        let powers =
            || degrees.clone().zip(std::iter::successors(Some(times(fall, fall)), |p| Some(times(*p, fall))));
        add(order + 1, 1, rise);
        powers().for_each(|(n, power)| add(n, n, power));
        degrees.clone().for_each(|n| add(1, n, along[n]));
        degrees.clone().for_each(|n| add(0, n, turned(n, along[n])));
        for (i, power) in powers() {
            for (degree, polynomial) in (i + 1..=order).zip(jacobi(2.0 * i as f64 - 1.0, eta)) {
                add(i, degree, times(times(power, rise), polynomial));
            }
        }
        factors
    }

    /// `(x, y)` at `(ξ, η)`.
    pub fn position(self, [xi, eta]: [f64; 2]) -> [f64; 2] {
        [if self == Self::Triangle { xi * (1.0 - eta) } else { xi }, eta]
    }

    /// The value of each function at `(x, y)`, and its derivatives, which are not finite at a triangle's last corner.
    pub fn evaluate(self, order: usize, [x, y]: [f64; 2]) -> impl Iterator<Item = [f64; 3]> {
        let (stretch, shear) = if self == Self::Triangle { (1.0 / (1.0 - y), 1.0) } else { (1.0, 0.0) };
        let xi = if stretch.abs() < 1e14 { x * stretch } else { 0.5 };
        let first = Self::first(order, xi);
        self.second(order, y).into_iter().map(move |Factor { partner, value: [g, slope_g], .. }| {
            let [f, slope_f] = first[partner];
            let across = slope_f * g * stretch;
            [f * g, across, f * slope_g + shear * xi * across]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ORDER: usize = 7;

    #[test]
    fn every_side_carries_the_functions_of_the_line() {
        let outlines: [&[[f64; 2]]; 2] =
            [&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]];
        for corners in outlines {
            let (shape, count, t) = (Shape::with_corners(corners.len()), corners.len(), 0.37);
            for side in 0..count {
                let at = [0, 1]
                    .map(|axis| (1.0 - t) * corners[side][axis] + t * corners[(side + 1) % count][axis]);
                let mut expected = vec![0.0; shape.count(ORDER)];
                let places = [side, (side + 1) % count].into_iter().chain(count + side * (ORDER - 1)..);
                places.zip(line(ORDER, t)).for_each(|(place, [value, _])| expected[place] = value);
                assert_eq!(shape.evaluate(ORDER, at).count(), expected.len());
                assert!(
                    shape
                        .evaluate(ORDER, at)
                        .zip(expected)
                        .all(|(found, value)| (found[0] - value).abs() < 1e-14)
                );
            }
        }
    }

    #[test]
    fn derivatives_match_differences() {
        for shape in [Shape::Triangle, Shape::Square] {
            for (axis, [dx, dy]) in [(1, [1e-6, 0.0]), (2, [0.0, 1e-6])] {
                let [below, middle, above] =
                    [-1.0, 0.0, 1.0].map(|s| shape.evaluate(ORDER, [0.2 + s * dx, 0.3 + s * dy]));
                assert!(
                    below
                        .zip(above)
                        .zip(middle)
                        .all(|((a, b), m)| ((b[0] - a[0]) / 2e-6 - m[axis]).abs() < 1e-7)
                );
            }
        }
    }
}
