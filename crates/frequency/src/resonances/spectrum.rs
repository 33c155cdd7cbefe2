//! The eigenvalues of `A₀ + k A₁ + k² A₂` in a disc that covers a tile, and what Kettner's detectors say of each.

use job::{Context, Result};
use linalg::complex::{self, Complex};
use linalg::{Matrix, extent, max_norm};
use sparse::arnoldi::{self, Pairs};

use super::tiles::Window;
use crate::method::Sizes;
use crate::products::Exterior;
use crate::system::{Layout, Operator, Solver, largest, powers};

/// The relative change of the exterior's parameter that its derivative is taken with.
pub const CHANGE: f64 = 1e-7;
/// Values this much of `|k|` beyond a tile are followed too, since refinement may bring them in.
const FRINGE: f64 = 0.012;
/// The residual of an eigenvalue that only needs to be placed.
const ROUGH: f64 = 1e-3;
/// How many times its residual a Ritz value may be from an eigenvalue.
const CLEARANCE: f64 = 2.0;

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
    /// With a greatest value of one at the vertices.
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
fn disc(places: &[Complex], is_quadratic: bool) -> (Complex, f64) {
    let rim = places.iter().map(|k| if is_quadratic { *k } else { k * k });
    let [re, im] = [extent(rim.clone().map(|z| z.re)), extent(rim.clone().map(|z| z.im))];
    let radius = |center: Complex| 1.005 * max_norm(rim.clone().map(|z| complex::abs(z - center)));
    let middle = Complex::new(re[0] + 0.5013 * (re[1] - re[0]), im[0] + 0.4971 * (im[1] - im[0]));
    let center = if radius(middle.re.into()) < 1.15 * radius(middle) { middle.re.into() } else { middle };
    (if is_quadratic { center } else { complex::sqrt(center) }, radius(center))
}

impl Discrete {
    fn parts(&self) -> [&Operator; 2] {
        [&self.interior, &self.exterior.operator]
    }

    /// Whether the exterior lets a resonance at `k` be told from its own spectrum.
    pub fn can_show(&self, k: Complex) -> bool {
        self.exterior.sector.is_none_or(|(heading, angle)| complex::arg(k / heading).abs() < angle)
    }

    fn is_quadratic(&self) -> bool {
        self.parts().iter().any(|part| part.has_power(1))
    }

    fn normalized(&self, vector: &[Complex]) -> Vec<Complex> {
        let peak = self
            .vertices
            .iter()
            .map(|unknown| vector[*unknown as usize])
            .max_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()));
        // A mode may vanish at every vertex.
        let greatest = max_norm(vector[..self.exterior.first].iter().map(Complex::norm_sqr)).sqrt();
        let factor =
            peak.filter(|peak| complex::abs(*peak) > 0.05 * greatest).unwrap_or(greatest.into()).inv();
        vector[..self.exterior.size].iter().map(|value| value * factor).collect()
    }

    fn examine(&self, context: &Context, found: Vec<(Complex, Vec<Complex>)>) -> Result<Vec<Mode>> {
        let block: Vec<Complex> =
            (0..self.exterior.size).flat_map(|n| found.iter().map(move |(_, vector)| vector[n])).collect();
        let operators = [
            Some(&self.interior),
            Some(&self.exterior.operator),
            self.changed.as_ref().or(Some(&self.exterior.operator)),
        ];
        let forms = context.map(9, |n| {
            Ok(operators[n / 3].map_or(Vec::new(), |operator| operator.forms(n % 3, &block, found.len())))
        })?;
        let mode = |(j, (rough, vector)): (usize, (Complex, Vec<Complex>))| {
            let [a, b, c] = [0, 1, 2].map(|power| forms[power][j] + forms[3 + power][j]);
            // The matrices are symmetric, so Rayleigh's quotient doubles the digits.
            let step = (a + rough * (b + rough * c)) / (b + 2.0 * rough * c);
            let k = if complex::abs(step) < ROUGH * complex::abs(rough) { rough - step } else { rough };
            let shift: Complex = powers(k)
                .iter()
                .enumerate()
                .map(|(power, weight)| weight * (forms[6 + power][j] - forms[3 + power][j]))
                .sum();
            let norm = complex::abs(k * (b + 2.0 * k * c));
            Mode {
                k,
                sensitivity: complex::abs(shift) / (CHANGE * norm),
                condition: complex::abs(k) * vector.iter().map(Complex::norm_sqr).sum::<f64>()
                    / (a.norm_sqr() + c.norm_sqr()).sqrt(),
                tail: largest(&self.exterior.tails, &vector, 1),
                scale: (0.5 * norm).sqrt(),
                vector,
            }
        };
        Ok(found.into_iter().enumerate().map(mode).collect())
    }

    /// An operator with the eigenvalues `1/(k² - σ²)`; or with a term in `k`, `1/(k - σ)` on the pairs `(u, k u / unit)`.
    fn invert(
        &self,
        context: &Context,
        solver: &Solver,
        [shift, unit]: [Complex; 2],
        block: &[Complex],
        width: usize,
    ) -> Result<Vec<Complex>> {
        let ((first, second), zero) = (block.split_at(self.exterior.size * width), Complex::ZERO);
        let terms = if second.is_empty() {
            vec![([zero, zero, -Complex::ONE], first)]
        } else {
            vec![([zero, -Complex::ONE, -shift], first), ([zero, zero, -unit], second)]
        };
        let mut loads = vec![zero; first.len()];
        terms.iter().for_each(|(weights, block)| {
            self.parts().iter().for_each(|part| part.apply(*weights, block, width, &mut loads))
        });
        let mut image = solver.solve(context, loads, width)?;
        (0..second.len()).for_each(|n| image.push((first[n] + shift * image[n]) / unit));
        Ok(image)
    }

    /// The modes in and about a tile, with vectors right to `accuracy`. `find` runs the eigen-solver, given the operator,
    /// the floor of its eigenvalues, and the `unit` of a quadratic problem.
    fn solve(
        &self,
        context: &Context,
        tile: Window,
        accuracy: f64,
        find: impl Fn(&arnoldi::Operator, f64, f64) -> Result<Option<Pairs>>,
    ) -> Result<Option<Vec<Mode>>> {
        let (size, is_quadratic) = (self.exterior.size, self.is_quadratic());
        let places: Vec<Complex> = tile.padded(FRINGE).spread(16).filter(|k| self.can_show(*k)).collect();
        if places.len() < 2 {
            return Ok(Some(Vec::new()));
        }
        let (shift, radius) = disc(&places, is_quadratic);
        let layout = Layout::new(context, size, self.parts(), &self.fixed, true)?;
        let (solver, unit) = (layout.factor(context, self.parts(), shift)?, complex::abs(shift) + radius);
        let pole = self.sizes.kappa0.map_or(tile.center(), |[re, im]| Complex::new(re, im));
        let wavenumber = |value: Complex| {
            let root = complex::sqrt(shift * shift + value.inv());
            if is_quadratic { shift + value.inv() } else { root * (root / pole).re.signum() }
        };
        // A constant solves the equation at k = 0, and is no resonance.
        let is_wanted =
            |k: Complex| tile.holds(k, FRINGE) && self.can_show(k) && complex::abs(k) > 1e-4 * tile.band()[1];
        let images: Vec<Complex> = places
            .iter()
            .map(|k| if is_quadratic { k - shift } else { k * k - shift * shift }.inv())
            .collect();
        let operator = arnoldi::Operator {
            size: if is_quadratic { 2 * size } else { size },
            apply: &|block, width| self.invert(context, &solver, [shift, unit.into()], block, width),
            // Any other value only needs to be known well enough to stay out of the tile.
            is_settled: &|value, residual| match is_wanted(wavenumber(value)) {
                true => residual <= accuracy * complex::abs(value),
                false => {
                    residual <= ROUGH * complex::abs(value)
                        || images
                            .iter()
                            .all(|image| (image - value).norm_sqr() > (CLEARANCE * residual).powi(2))
                }
            },
        };
        let Some((values, vectors)) = find(&operator, 1.0 / radius, unit)? else { return Ok(None) };
        let found = values.into_iter().map(wavenumber).enumerate().filter(|(_, k)| is_wanted(*k));
        self.examine(context, found.map(|(j, k)| (k, self.normalized(vectors.col_as_slice(j)))).collect())
            .map(Some)
    }

    /// All of them. `expected` is a guess at their number.
    pub fn search(
        &self,
        context: &Context,
        tile: Window,
        accuracy: f64,
        expected: usize,
    ) -> Result<Vec<Mode>> {
        let find = |operator: &arnoldi::Operator, floor, _| {
            arnoldi::above(context, operator, floor, expected).map(Some)
        };
        self.solve(context, tile, accuracy, find).map(Option::unwrap_or_default)
    }

    /// Only those that some guesses lead to, if they do.
    pub fn follow(
        &self,
        context: &Context,
        tile: Window,
        accuracy: f64,
        guesses: &[(Complex, Vec<Complex>)],
    ) -> Result<Option<Vec<Mode>>> {
        let size = self.exterior.size;
        self.solve(context, tile, accuracy, |operator, _, unit| {
            let entry = |i: usize, j: usize| {
                if i < size { guesses[j].1[i] } else { guesses[j].1[i - size] * guesses[j].0 / unit }
            };
            arnoldi::corrected(
                context,
                operator,
                Matrix::from_fn(operator.size, guesses.len(), entry).as_ref(),
            )
        })
    }
}
