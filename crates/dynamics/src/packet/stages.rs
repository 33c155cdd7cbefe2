//! The stage equations of one step of `M u' = -i (H u + f)`, with one stage in each SIMD lane.
//!
//! In the eigenbasis of `A⁻¹` they uncouple into `(H - Eₖ M) Yₖ = -H u - fₖ`, where `Eₖ = iλₖ/τ` and `Y = T⁻¹(U - u)`.
//! Solving for the increments keeps the rounding of the factors from being amplified by the basis.

use discretize::RungeKutta;
use linalg::envelope::Envelope;
use linalg::lanes::{ComplexLanes, keep_iterations_apart};
use linalg::{Complex, Matrix, vectorized};

pub fn lanes<const N: usize>(values: &[Complex]) -> ComplexLanes<N> {
    ComplexLanes::from_fn(|lane| values.get(lane).copied().unwrap_or_default())
}

/// A matrix over the stages, by columns.
pub struct StageMatrix<const N: usize>(Vec<ComplexLanes<N>>);

impl<const N: usize> StageMatrix<N> {
    fn new(matrix: &Matrix) -> Self {
        Self((0..matrix.ncols()).map(|column| lanes(matrix.col_as_slice(column))).collect())
    }

    #[inline(always)]
    pub fn apply(&self, vector: &ComplexLanes<N>) -> ComplexLanes<N> {
        let mut sum = ComplexLanes::ZERO;
        for (lane, column) in (0..N).zip(&self.0) {
            sum = sum + *column * ComplexLanes::splat(vector.get(lane));
            keep_iterations_apart();
        }
        sum
    }
}

/// A method at one step length.
pub struct Stages<const N: usize> {
    pub method: RungeKutta,
    pub step: f64,
    pub to_stages: StageMatrix<N>,
    pub from_stages: StageMatrix<N>,
    /// The `Eₖ`. Spare lanes repeat the last.
    pub energies: ComplexLanes<N>,
}

impl<const N: usize> Stages<N> {
    pub fn new(method: RungeKutta, step: f64) -> Self {
        let energies = ComplexLanes::gather(&method.eigenvalues, |root| Complex::I * root / step);
        let (to_stages, from_stages) =
            (StageMatrix::new(&method.to_stages), StageMatrix::new(&method.from_stages));
        Self { method, step, to_stages, from_stages, energies }
    }
}

pub struct StageSystem<const N: usize> {
    /// With the reference potential.
    hamiltonian: Envelope<Complex>,
    /// Its diagonal without the potential.
    kinetic: Vec<Complex>,
    factors: Envelope<ComplexLanes<N>>,
    /// `H u`.
    product: Vec<Complex>,
    /// `Y` for each unknown; before a solve, the right side.
    pub increments: Vec<ComplexLanes<N>>,
}

impl<const N: usize> StageSystem<N> {
    pub fn new(hamiltonian: Envelope<Complex>) -> Self {
        let size = hamiltonian.size();
        Self {
            kinetic: hamiltonian.diagonal.clone(),
            factors: Envelope::zeros((0..size).map(|row| hamiltonian.width(row))),
            product: vec![Complex::ZERO; size],
            increments: vec![ComplexLanes::ZERO; size],
            hamiltonian,
        }
    }

    /// `potential` is `M V` and `masses` is `M`, at each node. `corners` are added to the matrix.
    pub fn factor(
        &mut self,
        energies: ComplexLanes<N>,
        masses: &[f64],
        potential: &[Complex],
        corners: impl Iterator<Item = (usize, usize, ComplexLanes<N>)>,
    ) {
        let bands = self.kinetic.len() / masses.len();
        for (i, (entry, kinetic)) in self.hamiltonian.diagonal.iter_mut().zip(&self.kinetic).enumerate() {
            *entry = kinetic + potential[i / bands];
        }
        vectorized(
            #[inline(always)]
            || {
                self.factors.assign(&self.hamiltonian, ComplexLanes::splat);
                for (entries, mass) in self.factors.diagonal.chunks_exact_mut(bands).zip(masses) {
                    entries.iter_mut().for_each(|entry| *entry = *entry - energies.scaled(*mass));
                }
                for (row, column, value) in corners {
                    *self.factors.entry(row, column) = self.factors.get(row, column) + value;
                }
                self.factors.factor();
            },
        );
    }

    /// Starts a step from `state`, with `-H u` as the right side.
    pub fn begin(&mut self, state: &[Complex]) {
        vectorized(
            #[inline(always)]
            || {
                self.hamiltonian.multiply(state, &mut self.product);
                for (increment, product) in self.increments.iter_mut().zip(&self.product) {
                    *increment = ComplexLanes::splat(-product);
                    keep_iterations_apart();
                }
            },
        );
    }

    /// Makes `-H u - T⁻¹ (M δV) U` the right side, where `deviations` is `M δV` at each node and stage.
    pub fn perturb(
        &mut self,
        stages: &Stages<N>,
        deviations: &[ComplexLanes<N>],
        values: &[ComplexLanes<N>],
    ) {
        let bands = values.len() / deviations.len();
        vectorized(
            #[inline(always)]
            || {
                for (i, (increment, product)) in self.increments.iter_mut().zip(&self.product).enumerate() {
                    *increment = ComplexLanes::splat(-product)
                        - stages.from_stages.apply(&(deviations[i / bands] * values[i]));
                }
            },
        );
    }

    pub fn solve(&mut self) {
        vectorized(
            #[inline(always)]
            || self.factors.solve(&mut self.increments),
        );
    }

    /// Writes the stage values `U`, and returns how far they moved.
    pub fn update_values(
        &self,
        stages: &Stages<N>,
        state: &[Complex],
        values: &mut [ComplexLanes<N>],
    ) -> f64 {
        vectorized(
            #[inline(always)]
            || {
                let mut largest = 0.0_f64;
                for ((value, increment), start) in values.iter_mut().zip(&self.increments).zip(state) {
                    let new = stages.to_stages.apply(increment) + ComplexLanes::splat(*start);
                    let change = (new - *value).dot(&(new - *value)).sum();
                    (*value, largest) = (new, if change <= largest { largest } else { change });
                }
                largest.sqrt()
            },
        )
    }

    /// `state += Σ weightsₖ Yₖ`.
    pub fn add_increments(&self, weights: &ComplexLanes<N>, state: &mut [Complex]) {
        vectorized(
            #[inline(always)]
            || {
                for (value, increment) in state.iter_mut().zip(&self.increments) {
                    *value += (*increment * *weights).sum();
                    keep_iterations_apart();
                }
            },
        );
    }
}
