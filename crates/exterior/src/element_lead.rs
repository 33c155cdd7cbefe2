//! A lead of identical elements with a diagonal mass matrix, and its exact discrete self-energy.
//!
//! Condensing one element of `H - EM` onto its two ends leaves a nearest-neighbour chain. The end row of the
//! interior keeps the first element's own `H₀₀ - E M₀₀`, so that `Σ(E)`, the rest, stays bounded as `E → ∞`.

use linalg::complex::{self, Complex};
use linalg::envelope::Scalar;
use linalg::lanes::{ComplexLanes, keep_iterations_apart};
use linalg::matrix::{self, Matrix, MatrixRef};
use linalg::schur::Schur;
use linalg::vectorized;

use crate::modes::{Hop, Recurrence};

pub struct ElementLead {
    components: usize,
    element: Matrix,
    /// Added to the Hermitian `H`, times `M`. Its imaginary part absorbs.
    level: Complex,
    /// `H` on the near end and the far end, and the mass of either.
    ends: Matrix,
    end_mass: f64,
    /// The eigenvalues of the element's inside, and each one's coupling to the ends.
    poles: Vec<f64>,
    couplings: Matrix,
    /// For one component and a real `H`: the residues of the even and of the odd response.
    parities: Option<Vec<[f64; 2]>>,
}

impl ElementLead {
    /// `hamiltonian` is one element's, by node and then component, starting from the end nearer the interior.
    pub fn new(hamiltonian: MatrixRef, masses: &[f64], level: Complex) -> Option<Self> {
        let components = hamiltonian.nrows() / masses.len();
        let inside = hamiltonian.nrows() - 2 * components;
        let end = |i: usize| if i < components { i } else { i + inside };
        let scale = |i: usize| masses[1 + i / components].sqrt().recip();
        let scaled = |i, j| hamiltonian[(components + i, components + j)] * scale(i) * scale(j);
        let modes = Schur::new(Matrix::from_fn(inside, inside, scaled).as_ref())?;
        let links =
            Matrix::from_fn(2 * components, inside, |i, j| hamiltonian[(end(i), components + j)] * scale(j));
        let couplings = matrix::product(links.as_ref(), modes.basis());
        let residues = |j: usize| {
            [1.0, -1.0].map(|sign| 0.5 * (couplings[(0, j)] + couplings[(1, j)] * sign).norm_sqr())
        };
        let real = components == 1 && hamiltonian.row(0).iter().all(|entry| entry.im == 0.0);
        Some(Self {
            components,
            element: hamiltonian.to_owned(),
            level,
            ends: Matrix::from_fn(2 * components, 2 * components, |i, j| hamiltonian[(end(i), end(j))]),
            end_mass: masses[0],
            poles: modes.eigenvalues().iter().map(|pole| pole.re).collect(),
            parities: real.then(|| (0..inside).map(residues).collect()),
            couplings,
        })
    }

    /// Whether the two differ by rounding only, so that they can share their weights.
    pub fn resembles(&self, other: &Self) -> bool {
        let near =
            |a: MatrixRef, b: MatrixRef| matrix::largest((a - b).as_ref()) <= 1e-13 * matrix::largest(a);
        let scale = matrix::largest(self.element.as_ref()) / self.end_mass;
        near(self.element.as_ref(), other.element.as_ref())
            && (self.end_mass / other.end_mass - 1.0).abs() <= 1e-13
            && (self.level - other.level).l1_norm() <= f64::EPSILON * scale
    }

    /// Writes `Σ(E)` by rows, for one energy per lane with `Im E > 0`; with one component also on the real axis.
    /// NaN marks a failure.
    pub fn self_energy<const N: usize>(&self, energies: ComplexLanes<N>, sigma: &mut [ComplexLanes<N>]) {
        let energies = energies - ComplexLanes::splat(self.level);
        if let Some(parities) = &self.parities {
            return sigma[0] = vectorized(
                #[inline(always)]
                || self.scalar(energies, parities),
            );
        }
        let mut values = vec![Complex::ZERO; N * sigma.len()];
        values
            .chunks_mut(sigma.len())
            .enumerate()
            .for_each(|(lane, values)| self.coupled(energies.get(lane), values));
        for (entry, sigma) in sigma.iter_mut().enumerate() {
            *sigma = ComplexLanes::from_fn(|lane| values[lane * values.len() / N + entry]);
        }
    }

    /// With the condensed element `[[α, β], [β, α]]`, the whole lead responds with `√((α + β)(α - β))`.
    #[inline(always)]
    fn scalar<const N: usize>(&self, energies: ComplexLanes<N>, parities: &[[f64; 2]]) -> ComplexLanes<N> {
        let own = ComplexLanes::splat(self.ends[(0, 0)]) - energies.scaled(self.end_mass);
        let link = ComplexLanes::splat(self.ends[(0, 1)]);
        let (mut even, mut odd) = (own + link, own - link);
        for (pole, [even_residue, odd_residue]) in self.poles.iter().zip(parities) {
            let green = (energies - ComplexLanes::splat(pole.into())).reciprocal();
            (even, odd) = (even + green.scaled(*even_residue), odd + green.scaled(*odd_residue));
            keep_iterations_apart();
        }
        let (product, sum) = (even * odd, even + odd);
        let outgoing = |lane: usize| {
            let root = complex::sqrt(product.get(lane));
            if (root.im == 0.0 && sum.re.0[lane] >= 0.0) || root.im < 0.0 { root } else { -root }
        };
        ComplexLanes::from_fn(outgoing) - own
    }

    fn coupled(&self, energy: Complex, sigma: &mut [Complex]) {
        let size = self.components;
        let mut response = vec![Complex::ZERO; 4 * size * size];
        for (pole, coupling) in
            self.poles.iter().enumerate().map(|(j, pole)| (pole, self.couplings.col_as_slice(j)))
        {
            let green = (energy - pole).inv();
            for (row, left) in response.chunks_exact_mut(2 * size).zip(coupling) {
                let factor = left * green;
                row.iter_mut().zip(coupling).for_each(|(entry, right)| *entry += factor * right.conj());
            }
        }
        let condensed = |i: usize, j: usize| {
            self.ends[(i, j)] + response[2 * size * i + j] - energy * (self.end_mass * f64::from(i == j))
        };
        let chain = Recurrence {
            lower: &Hop::full(Matrix::from_fn(size, size, |i, j| condensed(size + i, j))),
            diagonal: Matrix::from_fn(size, size, |i, j| condensed(i, j) + condensed(size + i, size + j)),
            upper: &Hop::full(Matrix::from_fn(size, size, |i, j| condensed(i, size + j))),
        };
        let Some(transfer) = chain.decaying_transfer() else { return sigma.fill(f64::NAN.into()) };
        let onward = matrix::product(chain.upper.into.as_ref(), transfer.as_ref());
        for (index, entry) in sigma.iter_mut().enumerate() {
            let (i, j) = (index / size, index % size);
            *entry = response[2 * size * i + j] + onward[(i, j)];
        }
    }
}
