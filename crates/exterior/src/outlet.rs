//! Contacts in two dimensions, as a sum over their modes: `-Σ(E) = Σₗ qₗ Yₗ(E) qₗᵀ`, where `qₗ` tests the mode against
//! the basis on the edge, and `Yₗ` is its outward slope over its value.
//!
//! Jiang, Shao, Cai and Zhang, "Boundary treatments in non-equilibrium Green's function (NEGF) methods for quantum
//! transport in nano-MOSFETs", (58)-(69) and the appendix.

use linalg::complex::{self, Complex, I};
use linalg::matrix::{self, Matrix};
use linalg::real::{Metric, Real};

use crate::hankel;
use crate::lead::outgoing_sqrt;

/// `Y` of a strip's mode as a function of its `k²`. An end node holds half a cell of this width.
#[derive(Clone, Copy, Debug)]
pub enum Slope {
    /// `ik`.
    Continuum,
    /// From the ghost value `exp(ika) ψ₀` of central differences.
    Ghost(f64),
    /// The outgoing waves of differences and of linear elements, which do not reflect.
    Differences(f64),
    Elements(f64),
}

impl Slope {
    fn at(self, square: Complex) -> Complex {
        let slope = I * outgoing_sqrt(square);
        // Its argument lies below the real axis when the energy lies above.
        let root = |share: f64| outgoing_sqrt(1.0 - square.conj() * share).conj();
        match self {
            Self::Continuum => slope,
            Self::Ghost(a) => (complex::exp(slope * a) - 1.0) / a + square * (0.5 * a),
            Self::Differences(a) => slope * root(a * a / 4.0),
            Self::Elements(a) => slope * root(a * a / 12.0),
        }
    }
}

enum Modes {
    /// A strip of one mass `m` along it: `k² = m (E - threshold)`.
    Uniform { mass: f64, slope: Slope },
    /// `(E S - H) χ = k² B χ` has other modes at each energy. `S` and `H` are reduced by the root of `B`.
    Layered { overlap: Real, energy: Real, slope: Slope },
    /// `H_ν(√(E - threshold) r)`, in coordinates that make the mass 1.
    Wedge { orders: Vec<f64>, radius: f64 },
}

pub struct Outlet {
    /// The energies at which modes open, rising.
    pub thresholds: Vec<f64>,
    /// The `qₗ`, or the root of `B`.
    tests: Real,
    modes: Modes,
}

/// An outlet at one energy.
pub struct Channels {
    pub slopes: Vec<Complex>,
    /// The `qₗ`, if they depend on the energy. They are real on the real axis.
    pub tests: Option<Matrix>,
}

fn modes(energy: &Real, overlap: &Real) -> Option<(Vec<f64>, Real)> {
    let (values, vectors) = Metric::new(overlap)?.eigen(energy.clone(), energy.nrows())?;
    Some((values, overlap * vectors))
}

impl Outlet {
    /// From the cross section's overlap `S`, its Hamiltonian `H`, and `B = ∫ φᵢ φⱼ / m` with the mass along the strip.
    pub fn strip(overlap: &Real, energy: &Real, inverse_mass: &Real, slope: Slope) -> Option<Self> {
        let (thresholds, tests) = modes(energy, overlap)?;
        let mass = overlap[(0, 0)] / inverse_mass[(0, 0)];
        if (inverse_mass * mass - overlap).norm_max() <= 1e-12 * overlap.norm_max() {
            return Some(Self {
                thresholds,
                tests: tests / mass.sqrt(),
                modes: Modes::Uniform { mass, slope },
            });
        }
        let metric = Metric::new(inverse_mass)?;
        let tests = inverse_mass * metric.restore(Real::identity(overlap.nrows(), overlap.nrows()));
        let [overlap, energy] = [overlap, energy].map(|part| metric.reduce(part.clone()));
        Some(Self { thresholds, tests, modes: Modes::Layered { overlap, energy, slope } })
    }

    /// From `∫ φᵢ φⱼ dθ` and `∫ φᵢ' φⱼ' dθ` on an arc. The orders `ν` tend to `lπ/β` for an angle `β`.
    pub fn wedge(overlap: &Real, stiffness: &Real, radius: f64, edge: f64) -> Option<Self> {
        let (squares, tests) = modes(stiffness, overlap)?;
        let orders = squares.iter().map(|square| square.sqrt()).collect();
        Some(Self { thresholds: vec![edge], tests, modes: Modes::Wedge { orders, radius } })
    }

    /// The `qₗ` wherever [`Channels`] has none.
    pub fn tests(&self) -> &Real {
        &self.tests
    }

    /// On the real axis or above it.
    pub fn at(&self, energy: Complex) -> Option<Channels> {
        let fixed = |slopes: Vec<Complex>| Some(Channels { slopes, tests: None });
        match &self.modes {
            Modes::Uniform { mass, slope } => {
                fixed(self.thresholds.iter().map(|edge| slope.at((energy - edge) * mass)).collect())
            }
            Modes::Wedge { orders, radius } => {
                let argument = outgoing_sqrt(energy - self.thresholds[0]) * radius;
                fixed(orders.iter().map(|order| hankel::radial_slope(*order, argument)).collect())
            }
            Modes::Layered { overlap, energy: hamiltonian, slope } => {
                let size = overlap.nrows();
                let pencil =
                    Matrix::from_fn(size, size, |i, j| energy * overlap[(i, j)] - hamiltonian[(i, j)]);
                let (squares, vectors) = symmetric_eigen(&pencil)?;
                let root = Matrix::from_fn(size, size, |i, j| self.tests[(i, j)].into());
                let slopes = squares.into_iter().map(|square| slope.at(square)).collect();
                Some(Channels { slopes, tests: Some(matrix::product(root.as_ref(), vectors.as_ref())) })
            }
        }
    }
}

/// The eigenvalues of a complex symmetric matrix, and vectors with `Vᵀ V = 1`.
fn symmetric_eigen(a: &Matrix) -> Option<(Vec<Complex>, Matrix)> {
    if matrix::real_part(a.as_ref()).is_some() {
        let (values, vectors) = linalg::hermitian::eigen(a.as_ref())?;
        return Some((values.into_iter().map(Complex::from).collect(), vectors));
    }
    let (values, mut vectors) = matrix::eigen(a.as_ref())?;
    matrix::normalize_bilinear(&mut vectors, &Matrix::identity(a.nrows(), a.nrows()));
    Some((values, vectors))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lattice_slopes_are_those_of_a_decaying_solution() {
        for square in [Complex::from(0.7), Complex::from(-3.0), Complex::from(70.0), Complex::new(30.0, 2.0)]
        {
            let (a, z) = (0.5, square * 0.25);
            // Half a row of each scheme: `a Y = own + next · ratio`.
            for (slope, own, next) in [
                (Slope::Differences(a), z / 2.0 - 1.0, Complex::ONE),
                (Slope::Elements(a), z / 3.0 - 1.0, 1.0 + z / 6.0),
            ] {
                let ratio = (slope.at(square) * a - own) / next;
                assert!(complex::abs(next * (ratio + ratio.inv()) + 2.0 * own) < 1e-11);
                assert!(complex::abs(ratio) < 1.0 + 1e-14 && slope.at(square).im >= 0.0);
            }
        }
    }
}
