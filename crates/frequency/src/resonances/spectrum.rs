//! The eigenvalues of `A₀ + k A₁ + k² A₂` in a disc that covers a tile, and what Kettner's detectors say of each.

use job::{Context, Result};
use linalg::complex::{self, Complex};
use linalg::{extent, max_norm};

use super::tiles::Window;
use crate::method::Sizes;
use crate::plane::exterior::largest;
use crate::products::Exterior;
use crate::system::{Layout, Operator, powers};

/// The relative change of the exterior's parameter that its derivative is taken with.
pub const CHANGE: f64 = 1e-7;
const ACCURACY: f64 = 1e-10;
/// A tile is searched this much of `|k|` beyond its edges.
pub const OVERLAP: f64 = 1e-3;

pub struct Discrete {
    pub interior: Operator,
    pub fixed: Vec<u32>,
    /// The unknowns that are values of the field.
    pub vertices: Vec<u32>,
    pub exterior: Exterior,
    /// With its parameter changed, if it has one.
    pub changed: Option<Operator>,
    pub sizes: Sizes,
}

pub struct Mode {
    pub k: Complex,
    /// With a greatest value of one at the vertices. It is kept only within the tile.
    pub vector: Vec<Complex>,
    /// `|κ₀/k · dk/dκ₀|`: detector B.
    pub sensitivity: f64,
    /// `|k| ‖u‖² / |(uᵀAu, uᵀBu)|`: detector A.
    pub condition: f64,
    /// The last coefficient of the exterior's expansion.
    pub tail: f64,
    /// The amplitude that makes the error of `k` the square of the vector's.
    pub scale: f64,
}

/// The shift, as a wavenumber, and the radius about it in `k` or in `k²`. A real shift keeps the cells real.
fn disc(tile: Window, is_quadratic: bool) -> (Complex, f64) {
    let rim = tile.padded(2.0 * OVERLAP).rim().map(|k| if is_quadratic { k } else { k * k });
    let [re, im] = [extent(rim.clone().map(|z| z.re)), extent(rim.clone().map(|z| z.im))];
    let radius = |center: Complex| 1.02 * max_norm(rim.clone().map(|z| complex::abs(z - center)));
    let middle = Complex::new(re[0] + 0.5013 * (re[1] - re[0]), im[0] + 0.4971 * (im[1] - im[0]));
    let center = if radius(middle.re.into()) < 1.15 * radius(middle) { middle.re.into() } else { middle };
    (if is_quadratic { center } else { complex::sqrt(center) }, radius(center))
}

impl Discrete {
    fn parts(&self) -> [&Operator; 2] {
        [&self.interior, &self.exterior.operator]
    }

    fn examine(&self, rough: Complex, mut vector: Vec<Complex>) -> Mode {
        let peak = self
            .vertices
            .iter()
            .map(|unknown| vector[*unknown as usize])
            .max_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()));
        // A mode may vanish at every vertex.
        let greatest = max_norm(vector[..self.exterior.first].iter().copied().map(complex::abs));
        let factor =
            peak.filter(|peak| complex::abs(*peak) > 0.05 * greatest).unwrap_or(greatest.into()).inv();
        vector.iter_mut().for_each(|value| *value *= factor);
        // The matrices are symmetric, so Rayleigh's quotient doubles the digits.
        let [a, b, c] = [0, 1, 2].map(|power| {
            self.parts()
                .iter()
                .map(|part| part.form([0, 1, 2].map(|other| f64::from(other == power).into()), &vector))
                .sum::<Complex>()
        });
        let step = (a + rough * (b + rough * c)) / (b + 2.0 * rough * c);
        let k = if complex::abs(step) < 1e-5 * complex::abs(rough) { rough - step } else { rough };
        let norm = complex::abs(k * (b + 2.0 * k * c));
        let shift = self.changed.as_ref().map_or(Complex::ZERO, |changed| {
            changed.form(powers(k), &vector) - self.exterior.operator.form(powers(k), &vector)
        });
        Mode {
            k,
            sensitivity: complex::abs(shift) / (CHANGE * norm),
            condition: complex::abs(k) * vector.iter().map(Complex::norm_sqr).sum::<f64>()
                / (a.norm_sqr() + c.norm_sqr()).sqrt(),
            tail: largest(&self.exterior.tails, &vector, 1),
            scale: (0.5 * norm).sqrt(),
            vector,
        }
    }

    /// `expected` is a guess at their number.
    pub fn modes(&self, context: &Context, tile: Window, expected: usize) -> Result<Vec<Mode>> {
        let (size, parts) = (self.exterior.size, self.parts());
        let is_quadratic = parts.iter().any(|part| part.has_power(1));
        let ((shift, radius), zero) = (disc(tile, is_quadratic), Complex::ZERO);
        let layout = Layout::new(context, size, parts, &self.fixed, true)?;
        let solver = layout.factor(context, parts, shift)?;
        let respond = |terms: &[([Complex; 3], &[Complex])]| {
            let mut loads = vec![zero; size];
            terms.iter().for_each(|(weights, vector)| {
                parts.iter().for_each(|part| part.apply(weights.map(|w| -w), vector, 1, &mut loads))
            });
            solver.solve(context, loads, 1)
        };
        // Its eigenvalues are 1/(k² - σ²). With a term in k they are 1/(k - σ), on the pairs (u, k u / unit).
        let unit = complex::abs(shift) + radius;
        let operator = |vector: &[Complex]| {
            if !is_quadratic {
                return respond(&[([zero, zero, Complex::ONE], vector)]);
            }
            let (first, second) = vector.split_at(size);
            let mut image =
                respond(&[([zero, Complex::ONE, shift], first), ([zero, zero, unit.into()], second)])?;
            (0..size).for_each(|n| image.push((first[n] + shift * image[n]) / unit));
            Ok(image)
        };
        let found = sparse::eigen::above(
            context,
            &operator,
            if is_quadratic { 2 * size } else { size },
            1.0 / radius,
            expected,
            ACCURACY,
        )?;

        let pole = self.sizes.kappa0.map_or(tile.center(), |[re, im]| Complex::new(re, im));
        let mode = |(value, mut vector): (Complex, Vec<Complex>)| {
            let root = complex::sqrt(shift * shift + value.inv());
            let k = if is_quadratic { shift + value.inv() } else { root * (root / pole).re.signum() };
            vector.truncate(size);
            let outside =
                Mode { k, vector: Vec::new(), sensitivity: 0.0, condition: 0.0, tail: 0.0, scale: 1.0 };
            Ok(if tile.holds(k, OVERLAP) { self.examine(k, vector) } else { outside })
        };
        let mut modes = context.map_items(found, mode)?;
        // A constant solves the equation at k = 0, and is no resonance.
        modes.retain(|mode| complex::abs(mode.k) > 1e-5 * tile.band()[1]);
        Ok(modes)
    }
}
