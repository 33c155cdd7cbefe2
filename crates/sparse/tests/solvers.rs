//! The sparse solvers against dense algebra and closed forms, on seeded random matrices.

use std::f64::consts::PI;

use job::{Context, Error};
use linalg::complex::{self, Complex};
use linalg::hermitian;
use linalg::matrix::{self, Matrix, MatrixRef};
use linalg::noise;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sommerfeld_sparse::eigen::Pencil;
use sommerfeld_sparse::recursion::{Band, Recursion, Slices};
use sommerfeld_sparse::{Analysis, Options, Pattern, Symmetry};

fn random(seed: &mut u64) -> Complex {
    Complex::new(noise(seed), noise(seed))
}

/// A band with holes and a few far entries. A diagonal of zeros makes every small front singular.
fn system(
    size: usize,
    reach: usize,
    symmetry: Symmetry,
    diagonal: f64,
    mut seed: u64,
) -> (Pattern, Vec<Complex>) {
    let (mut places, mut values) = (Vec::new(), Vec::new());
    for i in 0..size {
        places.push([i as u32; 2]);
        values.push(
            diagonal
                * if symmetry == Symmetry::Hermitian { noise(&mut seed).into() } else { random(&mut seed) },
        );
        let near = (1..=reach).filter(|gap| *gap <= 2 || gap % 7 == i % 7).map(|gap| i + gap);
        for j in near.chain(i.is_multiple_of(23).then_some(i + size / 2 + 1)).filter(|j| *j < size) {
            let both = [[i as u32, j as u32], [j as u32, i as u32]];
            for place in if symmetry == Symmetry::General { &both[..] } else { &both[j % 2..][..1] } {
                places.push(*place);
                values.push(random(&mut seed));
            }
        }
    }
    (Pattern { size, symmetry, places }, values)
}

fn dense(pattern: &Pattern, values: &[Complex]) -> Matrix {
    let size = pattern.size;
    let identity: Vec<Complex> = (0..size * size).map(|i| f64::from(i % (size + 1) == 0).into()).collect();
    MatrixRef::from_row_major_slice(&pattern.multiply(values, &identity, size), size, size).to_owned()
}

fn relative(found: MatrixRef, expected: MatrixRef) -> f64 {
    matrix::largest((found - expected).as_ref()) / matrix::largest(expected)
}

fn symmetries() -> impl Strategy<Value = Symmetry> {
    prop::sample::select(vec![Symmetry::General, Symmetry::Symmetric, Symmetry::Hermitian])
}

fn sizes() -> impl Strategy<Value = usize> {
    prop::sample::select(vec![2, 4, 15, 31, 32, 33, 65, 128, 255, 256, 257])
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), cases: 90, ..ProptestConfig::default() })]

    #[test]
    fn indefinite_systems_are_solved_to_rounding(
        size in sizes(), reach in 1_usize..200, symmetry in symmetries(), hollow: bool, seed: u64, count in 1_usize..5, threads in 1_usize..3,
    ) {
        let (pattern, values) = system(size, reach, symmetry, f64::from(!hollow), seed);
        let (context, whole) = (Context { threads, ..Context::detached() }, dense(&pattern, &values));
        let analysis = Analysis::new(&context, pattern, &[]).unwrap();
        let factors = analysis.factor(&context, &values, Options::default()).unwrap();
        let sides: Vec<Complex> = (0..size * count).scan(seed, |seed, _| Some(random(seed))).collect();
        let (solution, error) = factors.solve_refined(&context, &values, &sides, count).unwrap();
        let expected = matrix::solve(whole.as_ref(), MatrixRef::from_row_major_slice(&sides, size, count));
        prop_assert!(error < 1e-14);
        for found in [solution, factors.solve(&context, &sides, count).unwrap()] {
            prop_assert!(relative(MatrixRef::from_row_major_slice(&found, size, count), expected.as_ref()) < 1e-8);
        }
        if symmetry == Symmetry::Hermitian && size < 200 {
            let logarithm: f64 = hermitian::eigenvalues(whole.as_ref()).iter().map(|value| value.abs().ln()).sum();
            prop_assert!((factors.log_determinant() - logarithm).abs() < 1e-6);
            prop_assert_eq!(factors.counts.negative, hermitian::eigenvalues(whole.as_ref()).iter().filter(|value| **value < 0.0).count());
        }
    }

    #[test]
    fn the_schur_complement_inverts_a_block_of_the_inverse(size in sizes(), reach in 1_usize..60, symmetry in symmetries(), seed: u64) {
        let (pattern, values) = system(size, reach, symmetry, 0.05, seed);
        let (context, inverse) = (Context::detached(), matrix::inverse(dense(&pattern, &values).as_ref()));
        let kept: Vec<u32> = (0..size as u32).rev().step_by(5).collect();
        let analysis = Analysis::new(&context, pattern, &kept).unwrap();
        let factors = analysis.factor(&context, &values, Options { keep_factors: false, ..Options::default() }).unwrap();
        let block = Matrix::from_fn(kept.len(), kept.len(), |i, j| inverse[(kept[i] as usize, kept[j] as usize)]);
        prop_assert!(relative(matrix::inverse(factors.remainder.schur_complement().as_ref()).as_ref(), block.as_ref()) < 1e-8);
    }

    #[test]
    fn the_recursion_gives_the_blocks_of_a_dense_inverse(size in 2_usize..90, reach in 1_usize..9, mut seed: u64) {
        let (pattern, values) = system(size, reach, Symmetry::General, 2.0, seed);
        let slices = Slices::by_distance(&pattern, &[vec![0], vec![size as u32 - 2, size as u32 - 1]]);
        let recursion = Recursion::new(&Context::detached(), &slices, &pattern, &values).unwrap();
        let (green, mut source) = (matrix::inverse(dense(&pattern, &values).as_ref()), Matrix::zeros(size, size));
        let block = |whole: &Matrix, n: usize| {
            let members = &slices.members[n];
            Matrix::from_fn(members.len(), members.len(), |i, j| whole[(members[i] as usize, members[j] as usize)])
        };
        for members in &slices.members {
            members.iter().for_each(|i| members.iter().for_each(|j| source[(*i as usize, *j as usize)] = random(&mut seed)));
        }
        let (lesser, mut worst) = (&green * &source * green.adjoint(), 0.0_f64);
        let sources: Vec<_> = (0..slices.members.len()).map(|n| Some(block(&source, n))).collect();
        recursion.retarded_blocks(|n, found| worst += relative(found.as_ref(), block(&green, n).as_ref()));
        recursion.lesser_blocks(&sources, |n, found| worst += relative(found.as_ref(), block(&lesser, n).as_ref()));
        let column = recursion.solve(&(0..size).map(|i| f64::from(i == 0).into()).collect::<Vec<Complex>>(), 1);
        prop_assert!(worst + relative(MatrixRef::from_column_major_slice(&column, size, 1), green.subcols(0, 1)) < 1e-8);
    }

    #[test]
    fn the_ac_recursion_gives_the_entries_of_a_dense_product(size in 2_usize..90, reach in 1_usize..9, mut seed: u64) {
        let (pattern, a) = system(size, reach, Symmetry::General, 2.0, seed);
        let b: Vec<Complex> = a.iter().map(|value| value + 0.3 * random(&mut seed)).collect();
        let w: Vec<Complex> = a.iter().map(|_| random(&mut seed)).collect();
        let slices = Slices::by_distance(&pattern, &[vec![0]]);
        let [left, right] = [&a, &b].map(|values| Recursion::new(&Context::detached(), &slices, &pattern, values).unwrap());
        let mut found = Band::new(&slices, &pattern.places).products([&left, &right.adjoint()], &[a.clone(), w.clone()]);
        let [first, second] = [&a, &b].map(|values| matrix::inverse(dense(&pattern, values).as_ref()));
        let product = &first * dense(&pattern, &w) * second.adjoint();
        for (found, whole) in [(found.left, first), (found.right, second.adjoint().to_owned()), (found.perturbed.remove(1), product)] {
            let expected = Matrix::from_fn(found.len(), 1, |e, _| whole[(pattern.places[e][0] as usize, pattern.places[e][1] as usize)]);
            prop_assert!(relative(MatrixRef::from_column_major_slice(&found, found.len(), 1), expected.as_ref()) < 1e-10);
        }
    }

    #[test]
    fn eigenvalues_of_a_general_pencil_are_the_nearest(size in 3_usize..70, count in 1_usize..8, seed: u64) {
        let ((pattern, a), (_, b)) = (system(size, 4, Symmetry::General, 3.0, seed), system(size, 4, Symmetry::General, 9.0, !seed));
        let (context, target) = (Context::detached(), Complex::new(0.2, -0.1));
        let whole = matrix::solve(dense(&pattern, &b).as_ref(), dense(&pattern, &a).as_ref());
        let mut expected = linalg::schur::Schur::new(whole.as_ref()).unwrap().eigenvalues();
        expected.sort_by(|p, q| (p - target).norm_sqr().total_cmp(&(q - target).norm_sqr()));
        let analysis = Analysis::new(&context, pattern, &[]).unwrap();
        let found = Pencil { analysis: &analysis, a: &a, b: &b }.nearest(&context, target, count).unwrap();
        prop_assert_eq!(found.len(), count.min(size));
        for (pair, expected) in found.iter().zip(expected) {
            prop_assert!(complex::abs(pair.value - expected) < 1e-8 * (1.0 + complex::abs(expected)) && pair.residual < 1e-9);
        }
    }
}

fn eigenvalues(size: usize, entries: &[([u32; 2], f64)], target: f64, count: usize) -> Vec<f64> {
    let pattern = Pattern {
        size,
        symmetry: Symmetry::Symmetric,
        places: entries.iter().map(|entry| entry.0).collect(),
    };
    let (a, b): (Vec<Complex>, Vec<Complex>) = entries
        .iter()
        .map(|([i, j], value)| (Complex::from(value), Complex::from(f64::from(i == j))))
        .unzip();
    let analysis = Analysis::new(&Context::detached(), pattern, &[]).unwrap();
    let pairs = Pencil { analysis: &analysis, a: &a, b: &b }
        .nearest(&Context::detached(), target.into(), count)
        .unwrap();
    let vectors = Matrix::from_fn(size, pairs.len(), |i, j| pairs[j].vector[i]);
    assert!(
        relative((vectors.adjoint() * &vectors).as_ref(), Matrix::identity(count, count).as_ref()) < 1e-7
    );
    assert!(pairs.iter().all(|pair| pair.residual < 1e-10));
    let mut values: Vec<f64> = pairs.iter().map(|pair| pair.value.re).collect();
    values.sort_by(f64::total_cmp);
    values
}

#[test]
fn a_shift_on_a_double_eigenvalue_finds_both_copies() {
    let entries: Vec<_> = (0..201).map(|i| ([i, i], f64::from(i.max(1)))).collect();
    for (found, expected) in eigenvalues(201, &entries, 1.0, 4).into_iter().zip([1.0, 1.0, 2.0, 3.0]) {
        assert!((found - expected).abs() < 1e-10);
    }
}

#[test]
fn the_sixfold_levels_of_a_cube_are_all_found() {
    let side = 7_u32;
    let links = |i: u32| {
        [1, side, side * side]
            .into_iter()
            .filter(move |stride| i / stride % side + 1 < side)
            .map(move |stride| ([i, i + stride], -1.0))
    };
    let entries: Vec<_> = (0..side.pow(3)).flat_map(|i| links(i).chain([([i, i], 0.0)])).collect();
    let level = |i: u32| -> f64 {
        [1, side, side * side]
            .iter()
            .map(|stride| -2.0 * (PI * f64::from(i / stride % side + 1) / 8.0).cos())
            .sum()
    };
    let mut expected: Vec<f64> = (0..side.pow(3)).map(level).collect();
    expected.sort_by(f64::total_cmp);
    for (found, expected) in eigenvalues(343, &entries, -6.0, 17).into_iter().zip(expected) {
        assert!((found - expected).abs() < 1e-10, "{found} against {expected}");
    }
}

#[test]
fn faulty_and_oversized_matrices_are_refused() {
    let (context, places) = (Context::detached(), vec![[0, 0], [1, 0], [1, 1], [0, 1]]);
    let message = |error: Error| format!("{error:?}");
    for (symmetry, count) in [(Symmetry::General, 4), (Symmetry::Symmetric, 3)] {
        let analysis =
            Analysis::new(&context, Pattern { size: 2, symmetry, places: places[..count].to_vec() }, &[])
                .unwrap();
        let failure = |context: &Context, values: &[f64]| {
            message(analysis.factor(context, &values[..count], Options::default()).err().unwrap())
        };
        assert!(failure(&context, &[0.1, 0.3, 0.9, 0.3]).contains("singular"));
        assert!(failure(&context, &[f64::NAN; 4]).contains("not finite"));
        assert!(failure(&Context { memory: 8.0, ..context }, &[2.0, 1.0, 2.0, 1.0]).contains("of memory"));
    }
    let stray = Analysis::new(&context, Pattern { size: 1, symmetry: Symmetry::General, places }, &[]);
    assert!(message(stray.err().unwrap()).contains("index 1"));
}
