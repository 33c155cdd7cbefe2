//! The time-dependent boundaries against closed forms, published values and direct sums.

use discretize::RungeKutta;
use discretize::runge_kutta::Family;
use job::Context;
use linalg::complex::{self, Complex, I};
use linalg::matrix::{self, Matrix};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sommerfeld_exterior::exponentials::ExponentialSum;
use sommerfeld_exterior::laplace::LaplaceExterior;
use sommerfeld_exterior::modes::{Hop, Recurrence};
use sommerfeld_exterior::weights::{Batch, Quadrature};
use sommerfeld_exterior::{HistorySum, Kernel, Memory};

fn noise(seed: usize) -> Complex {
    complex::phase((seed * seed % 1009) as f64) * (1.0 + (seed % 7) as f64) / 7.0
}

/// The largest difference from the direct sum, for inputs that depend on the history.
fn miss(kernel: &Kernel, memory: &mut dyn Memory) -> f64 {
    let (channels, mut inputs, mut worst) = (kernel.channels, Vec::<Vec<Complex>>::new(), 0.0_f64);
    for step in 0..kernel.entries[0].len() {
        for (i, found) in memory.history().iter().enumerate() {
            let term = |n: usize, j: usize| kernel.entries[i * channels + j][step - n] * inputs[n][j];
            let direct: Complex =
                (0..step).flat_map(|n| (0..channels).map(move |j| (n, j))).map(|(n, j)| term(n, j)).sum();
            worst = linalg::max_norm([worst, complex::abs(found - direct)]);
        }
        inputs.push((0..channels).map(|j| noise(3 * step + j) + memory.history()[j] * 1e-3).collect());
        memory.record(&inputs[step]);
    }
    worst
}

#[test]
fn the_history_sum_is_the_direct_sum_at_every_block_edge() {
    for (channels, steps) in
        [(1, 1), (1, 2), (2, 31), (3, 32), (1, 33), (2, 64), (1, 65), (3, 257), (1, 1025)]
    {
        let entries =
            (0..channels * channels).map(|e| (0..steps).map(|n| noise(5 * n + 11 * e)).collect()).collect();
        let kernel = Kernel { channels, entries };
        assert!(miss(&kernel, &mut HistorySum::new(kernel.clone().prepare())) < 1e-12, "{steps} steps");
    }
}

#[test]
fn a_sum_of_exponentials_recovers_decaying_terms_and_drops_growing_ones() {
    let kernel = |ratios: [Complex; 3]| Kernel {
        channels: 1,
        entries: vec![(0..200).map(|n| ratios.iter().map(|ratio| ratio.powu(n)).sum()).collect()],
    };
    let decaying = kernel([Complex::new(0.9, 0.3), Complex::new(-0.5, 0.1), 0.7 * I]);
    assert!(miss(&decaying, &mut ExponentialSum::fit(&decaying, 3)) < 1e-11);
    let growing = kernel([Complex::new(1.01, 0.0), Complex::new(-0.5, 0.1), 0.7 * I]);
    assert!(ExponentialSum::fit(&growing, 3).terms().all(|count| count < 3));
}

#[test]
fn the_weights_of_a_resolvent_are_the_steps_of_its_equation() {
    let (step, level) = (0.1, Complex::new(3.0, 0.0));
    for (family, stages) in [1, 2, 3, 6, 8].into_iter().flat_map(|m| [(Family::Gauss, m), (Family::Radau, m)])
    {
        let method = RungeKutta::new(family, stages);
        // Few weights put the circle furthest from |ζ| = 1.
        let (lags, oversampling) = if stages == 3 { (300, 8) } else { (20, 4) };
        let quadrature = Quadrature { method: &method, step, components: 1, oversampling };
        let resolvent = |energy: Batch, value: &mut [Batch]| {
            value[0] = Batch::from_fn(|lane| (energy.get(lane) - level).inv())
        };
        let kernel = quadrature.weights(&Context::detached(), &[&resolvent], lags).unwrap().remove(0);
        // Under i y' = level y + 1 the solution is (exp(-i level t) - 1) / level.
        let (start, ratio) = method.exponential(-I * level * step);
        for (stage, row) in kernel.entries.chunks(stages).enumerate() {
            let response: Complex = row.iter().flatten().sum();
            let expected = (start[stage] * ratio.powu(lags as u32 - 1) - 1.0) / level;
            assert!(
                complex::abs(response - expected) < 2e-12,
                "{family:?} {stages}: {response} against {expected}"
            );
        }
    }
}

struct Blocks {
    lower: Matrix,
    diagonal: Matrix,
    upper: Matrix,
}

impl Blocks {
    fn decaying_transfer(&self) -> Option<Matrix> {
        let [lower, upper] = [&self.lower, &self.upper].map(|block| Hop::full(block.clone()));
        Recurrence { lower: &lower, diagonal: self.diagonal.clone(), upper: &upper }.decaying_transfer()
    }
}

fn residual(lead: &Blocks) -> f64 {
    let transfer = lead.decaying_transfer().unwrap();
    let radius =
        linalg::schur::Schur::new(transfer.as_ref()).unwrap().eigenvalues().into_iter().map(complex::abs);
    assert!(linalg::max_norm(radius) < 1.0);
    matrix::largest((&lead.lower + (&lead.diagonal + &lead.upper * &transfer) * &transfer).as_ref())
}

/// The doubly degenerate lead of Zisowsky, Arnold, Ehrhardt and Koprucki, at `z → ∞`.
#[test]
fn luttinger_kohn_leads_have_the_reference_weights_at_lag_zero() {
    let (gamma, total, k, h) = ([6.85, 2.1, 2.9], 11.05, 2.3, 0.05);
    let sign = |i: usize| if i.is_multiple_of(3) { 1.0 } else { -1.0 };
    let kinetic = |i: usize, j: usize| {
        f64::from(i == j) * (gamma[0] - 2.0 * sign(i) * gamma[1]) / (2.0 * total * h * h)
    };
    let drift = |i: usize, j: usize| {
        f64::from(i ^ j == 1) * sign(i & 2) * 3_f64.sqrt() * k * gamma[2] / (total * 2.0 * h)
    };
    let potential = |i: usize, j: usize| {
        let entry = f64::from(i == j) * (gamma[0] + sign(i) * gamma[1])
            - f64::from(i ^ j == 2) * 3_f64.sqrt() * gamma[1];
        entry * k * k / (2.0 * total)
    };
    let lead = |way: f64| Blocks {
        lower: Matrix::from_fn(4, 4, |i, j| Complex::new(-kinetic(i, j), -way * drift(i, j))),
        diagonal: Matrix::from_fn(4, 4, |i, j| {
            Complex::new(2.0 * kinetic(i, j) + potential(i, j), -2.0 / 0.015 * f64::from(i == j))
        }),
        upper: Matrix::from_fn(4, 4, |i, j| Complex::new(-kinetic(i, j), way * drift(i, j))),
    };
    assert!(residual(&lead(1.0)) < 1e-12);
    let left = 1.0 - lead(-1.0).decaying_transfer().unwrap()[(0, 0)];
    let right = 1.0 - matrix::inverse(lead(1.0).decaying_transfer().unwrap().as_ref())[(0, 0)];
    assert!(complex::abs(left - Complex::new(0.85144009, -0.23832855)) < 1e-8, "{left}");
    assert!(complex::abs(right - Complex::new(-0.86623117, 2.98917039)) < 1e-8, "{right}");
}

/// `(λ, σ²)` for implicit Euler and for the midpoint rule, as Schmidt and Deuflhard normalise them.
const RULES: [(f64, f64, f64); 2] = [(1.0, 1.0, 1.0), (0.5, std::f64::consts::SQRT_2, 4.0)];

/// `Uₙ(λ)` after each of the boundary values `u₁, u₂, …`.
fn transforms((theta, decay, sigma): (f64, f64, f64), values: &[f64]) -> Vec<f64> {
    let (mut exterior, mut before) = (LaplaceExterior::default(), 0.0);
    exterior.transform(decay.into());
    let step = |value: &f64| {
        exterior.accept(theta, (theta * sigma).into(), (theta * value + (1.0 - theta) * before).into());
        before = *value;
        exterior.transform(decay.into()).re
    };
    values.iter().map(step).collect()
}

#[test]
fn fifty_unit_steps_give_the_published_transforms() {
    for (rule, published) in RULES.into_iter().zip([0.9204107626, 0.6674115132]) {
        assert!((transforms(rule, &[1.0; 50])[49] - published).abs() < 1e-10);
    }
}

#[test]
fn an_impulse_gives_both_published_series_of_weights() {
    let series =
        [[1.0 / 2.0, 1.0 / 8.0, 1.0 / 16.0, 5.0 / 128.0, 7.0 / 256.0], [1.0, -0.5, 0.5, -0.375, 0.375]];
    for (rule @ (theta, decay, sigma), published) in RULES.into_iter().zip(series) {
        let mut weight = 0.0;
        for (transform, published) in transforms(rule, &[1.0, 0.0, 0.0, 0.0, 0.0]).into_iter().zip(published)
        {
            weight = sigma * transform + (theta - 1.0) / theta * weight;
            assert!((weight / decay - published).abs() < 1e-12, "{weight} against {published}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), cases: 60, ..ProptestConfig::default() })]

    #[test]
    fn modes_solve_any_lead_however_singular_or_scaled(
        size in 1_usize..20, rank in 0_usize..20, seed in 0_usize..1000, power in -20..20, energy in -2.0..2.0,
    ) {
        let scale = 10_f64.powi(power);
        let random = |i: usize, j: usize, offset: usize| noise(seed + offset + 13 * i + 29 * j) * scale;
        let upper = Matrix::from_fn(size, size, |i, j| random(i, j, 500) * f64::from(j < rank));
        let shift = Complex::new(energy, 1e-3) * scale;
        let diagonal = Matrix::from_fn(size, size, |i, j| random(i, j, 0) + random(j, i, 0).conj() - shift * f64::from(i == j));
        let lead = Blocks { lower: upper.adjoint().to_owned(), diagonal, upper };
        prop_assert!(residual(&lead) < 1e-9 * scale);
    }
}
