//! The solvers against each other and against their own residuals, on seeded random systems.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sommerfeld_linalg::banded::Banded;
use sommerfeld_linalg::complex::{self, Complex};
use sommerfeld_linalg::lanes::ComplexLanes;
use sommerfeld_linalg::tridiagonal::{self, BATCH, Pencil, Row};
use sommerfeld_linalg::{Lanes, dense};

const CLOSING: Complex = Complex::new(0.6, 0.8);

fn sizes() -> impl Strategy<Value = usize> {
    prop::sample::select(vec![1, 2, 3, 7, 8, 9, 33, 257])
}

fn pencils() -> impl Strategy<Value = Pencil> {
    let sites = sizes().prop_flat_map(|size| prop::collection::vec((0.9..1.1, 1.9..2.1), size + 1));
    (sites, prop::sample::select(vec![0.0, 0.25])).prop_map(|(sites, overlap): (Vec<(f64, f64)>, f64)| {
        let row = |pair: &[(f64, f64)]| Row { lower: pair[0].0, diagonal: pair[0].1, upper: pair[1].0 };
        Pencil::new(sites.windows(2).map(row).collect(), overlap)
    })
}

/// `y₀ … yₙ₋₁` for `y₋₁ = 1`, by pivoted elimination.
fn pivoted_solution(pencil: &Pencil, shift: f64) -> Vec<Complex> {
    let size = pencil.ratios(shift.into(), CLOSING).len() - 1;
    let (mut matrix, mut rows) = (Banded::zeros(size, 1), vec![[Complex::ZERO]; size]);
    for (j, [source]) in rows.iter_mut().enumerate() {
        let [lower, diagonal, upper] = pencil.row_at(j, shift.into());
        matrix.add(j, j, diagonal);
        if j > 0 {
            matrix.add(j, j - 1, -lower)
        } else {
            *source = lower
        }
        if j + 1 < size { matrix.add(j, j + 1, -upper) } else { matrix.add(j, j, -upper * CLOSING) }
    }
    matrix.solve(&mut rows);
    rows.concat()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn batched_sweeps_agree_with_pivoted_elimination(pencil in pencils(), lane in 0..BATCH) {
        let shifts = Lanes::<BATCH>::from_fn(|lane| 0.3 + 0.05 * lane as f64);
        let exact = pivoted_solution(&pencil, shifts.0[lane]);
        let closing = ComplexLanes::gather(&[CLOSING], |ratio| *ratio);
        let (mut squares, mut sums) = (vec![Lanes::ZERO; exact.len()], vec![Lanes::ZERO; exact.len()]);
        let first = pencil.eliminate(&shifts, closing, Some(&mut squares)).get(lane);
        prop_assert_eq!(first, pencil.eliminate(&shifts, closing, None).get(lane));
        prop_assert!(complex::abs(first / exact[0] - 1.0) < 1e-9);
        tridiagonal::substitute(&squares, Lanes::from_fn(|other| f64::from(other == lane)), &mut sums);
        for (sum, value) in sums.iter().zip(&exact) {
            prop_assert!((sum.sum() / value.norm_sqr() - 1.0).abs() < 1e-8);
        }
    }

    #[test]
    fn the_unwound_phase_is_the_sum_of_the_turns(pencil in pencils(), shift in 0.1..2.0) {
        let march = pencil.wind(&Lanes::splat(shift), ComplexLanes::gather(&[CLOSING], |ratio| *ratio));
        let ratios = pencil.ratios(shift.into(), CLOSING);
        let turns: Complex = ratios[..ratios.len() - 1].iter().map(|ratio| complex::ln(*ratio)).sum();
        let expected = complex::ln(CLOSING.inv() - ratios[0]) - turns;
        prop_assert!(complex::abs(march.log_mismatch(0, 1.0 - CLOSING.inv()) - expected) < 1e-8);
    }

    #[test]
    fn banded_solves_need_no_diagonal(values in sizes().prop_flat_map(|size| prop::collection::vec((-1.0..1.0, 0.5..1.0), 10 * size))) {
        let size = values.len() / 5;
        let entry = |row: usize, column: usize| Complex::new(values[4 * row + column + 2].0, values[4 * row + column + 2].1);
        let columns = |row: usize| (row.saturating_sub(2)..size.min(row + 3)).filter(move |column| *column != row);
        let mut matrix = Banded::zeros(size, 2);
        (0..size).for_each(|row| columns(row).for_each(|column| matrix.add(row, column, entry(row, column))));
        let mut solution = vec![[Complex::ONE]; size];
        matrix.solve(&mut solution);
        let scale = solution.iter().map(|[x]| complex::abs(*x)).fold(1.0, f64::max);
        for row in 0..size {
            let product: Complex = columns(row).map(|column| entry(row, column) * solution[column][0]).sum();
            prop_assert!(complex::abs(product - 1.0) < 1e-12 * scale);
        }
    }

    #[test]
    fn dense_and_tridiagonal_solves_agree(diagonals in prop::collection::vec(2.5..4.0, 1..20)) {
        let size = diagonals.len();
        let rows: Vec<Row> = diagonals.iter().map(|&diagonal| Row { lower: 1.0, diagonal, upper: 0.5 }).collect();
        let entry = |i: usize, j: usize| if i == j { diagonals[i] } else { -f64::from(i == j + 1) - 0.5 * f64::from(j == i + 1) };
        let mut matrix: Vec<f64> = (0..size * size).map(|k| entry(k / size, k % size)).collect();
        let (mut by_dense, mut by_sweep) = (vec![[1.0]; size], vec![1.0; size]);
        dense::solve_unpivoted(&mut matrix, &mut by_dense);
        tridiagonal::solve_real(&rows, &mut by_sweep);
        prop_assert!(by_dense.iter().zip(&by_sweep).all(|([a], b)| (a - b).abs() < 1e-14));
    }
}
