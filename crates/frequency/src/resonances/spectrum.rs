//! The eigenproblem `(A₀ + k A₁ + k² A₂) u = 0`, and what Kettner's detectors say of its modes.

use job::{Context, Result};
use linalg::complex::{self, Complex};
use linalg::max_norm;

use crate::method::Sizes;
use crate::products::Exterior;
use crate::system::{Layout, Operator, largest, powers};

/// The relative change of the exterior's parameter that its derivative is taken with.
pub const CHANGE: f64 = 1e-7;
/// The greatest relative correction by Rayleigh's quotient that is believed.
const MAX_CORRECTION: f64 = 1e-3;

pub struct Discrete {
    pub interior: Operator,
    pub layout: Layout,
    /// The unknowns that are values of the field.
    pub vertices: Vec<u32>,
    pub exterior: Exterior,
    /// With its parameter changed, if it has one.
    pub changed: Option<Operator>,
    pub sizes: Sizes,
    /// A guess at the greatest.
    pub multiplicity: usize,
    /// Where countless static fields solve the equation at `k = 0`: the share of a shift within which a value is theirs.
    pub static_share: f64,
    /// With which the last coefficient of the exterior counts.
    pub tail_weight: f64,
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

impl Discrete {
    pub fn parts(&self) -> [&Operator; 2] {
        [&self.interior, &self.exterior.operator]
    }

    /// Whether the exterior lets a resonance at `k` be told from its own spectrum.
    pub fn can_show(&self, k: Complex) -> bool {
        self.exterior.sector.is_none_or(|(heading, angle)| complex::arg(k / heading).abs() < angle)
    }

    pub fn is_quadratic(&self) -> bool {
        self.parts().iter().any(|part| part.has_power(1))
    }

    pub fn normalized(&self, vector: &[Complex]) -> Vec<Complex> {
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

    pub fn examine(&self, context: &Context, found: Vec<(Complex, Vec<Complex>)>) -> Result<Vec<Mode>> {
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
            let k =
                if complex::abs(step) < MAX_CORRECTION * complex::abs(rough) { rough - step } else { rough };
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
                tail: self.tail_weight * largest(&self.exterior.tails, &vector, 1),
                scale: (0.5 * norm).sqrt(),
                vector,
            }
        };
        Ok(found.into_iter().enumerate().map(mode).collect())
    }
}
