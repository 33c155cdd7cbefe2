//! The sequences of spaces on the tetrahedron and on the infinite prism.

use exterior::radial::{Part, Radial};
use linalg::{Complex, Matrix, hermitian, matrix};
use mesh::solid::Point;
use proptest::prelude::*;

use super::{Basis, Family, Prism, Rule, Simplex, Table, Trace};
use crate::phasor::Phasor;

/// The four spaces whose H¹ has this order.
fn sequence(order: usize, complete: bool) -> [Family; 4] {
    [0, 1, 2, 3].map(|degree| Family { degree, order: order - degree * usize::from(complete), complete })
}

fn rank(samples: &Matrix) -> usize {
    let squares = hermitian::eigenvalues(matrix::inner(samples.as_ref(), samples.as_ref()).as_ref());
    squares.iter().filter(|square| **square > 1e-13 * squares[squares.len() - 1]).count()
}

/// From samples of each space's functions and of `d` of them: the dimensions, and the ranks of `d`.
/// It checks that `d` of each space lies in the next, and that `d d = 0`.
fn exactness(spaces: &[[Matrix; 2]; 4]) -> ([usize; 4], [usize; 3]) {
    let ranks = [0, 1, 2].map(|n| {
        let ([_, images], [values, derivatives]) = (&spaces[n], &spaces[n + 1]);
        let (d, size) =
            (matrix::least_squares(values.as_ref(), images.as_ref()), matrix::largest(images.as_ref()));
        assert!(matrix::largest((values * &d - images).as_ref()) < 1e-12 * size);
        assert!(matrix::largest((derivatives * &d).as_ref()) < 1e-11 * size);
        rank(images)
    });
    (spaces.each_ref().map(|[values, _]| rank(values)), ranks)
}

#[test]
fn the_spaces_of_a_tetrahedron_form_an_exact_sequence() {
    for (order, complete) in [(1, false), (2, false), (4, false), (3, true), (5, true)] {
        let points = Rule::new(3, order + 1).points;
        let spaces = sequence(order, complete).map(|family| {
            let basis = Basis::new(family);
            let jets: Vec<_> = points.iter().map(|at| basis.evaluate(Simplex::Tetrahedron, *at)).collect();
            [false, true].map(|derived| {
                Matrix::from_fn(3 * points.len(), jets[0].len(), |i, j| {
                    (if derived { jets[i / 3][j].derivative } else { jets[i / 3][j].value })[i % 3].into()
                })
            })
        });
        let (sizes, ranks) = exactness(&spaces);
        let (p, polynomials) = (order, |degree: usize| (degree + 1) * (degree + 2) * (degree + 3) / 6);
        let expected = match complete {
            true => [polynomials(p), 3 * polynomials(p - 1), 3 * polynomials(p - 2), polynomials(p - 3)],
            false => {
                [polynomials(p), p * (p + 2) * (p + 3) / 2, p * (p + 1) * (p + 3) / 2, polynomials(p - 1)]
            }
        };
        assert_eq!((sizes, spaces.each_ref().map(|[values, _]| values.ncols())), (expected, expected));
        assert_eq!(ranks, [sizes[0] - 1, sizes[1] - ranks[0], sizes[3]]);
        assert_eq!(ranks[1] + ranks[2], sizes[2]);
    }
}

#[test]
fn the_infinite_prism_has_the_published_dimensions_and_is_exact() {
    // N = 2 is four functions along a ray. Their products with these four stand for samples.
    let piece = &Radial::Hardy { pole: Complex::new(2.0, 0.5), modes: 3, span: 1.0 }.pieces(1.0)[0];
    let along = [Part::Value, Part::Slope].map(|part| piece.integral([Part::Value, part], 1.0, 0));
    let rule = Rule::new(2, 4);
    let sample = |tables: &[Table; 2], across: usize| {
        let unit = |t: usize| (0..across).map(|n| Complex::from(f64::from(n == t))).collect::<Vec<Complex>>();
        let parts =
            tables.each_ref().map(|table| (0..across).map(|t| table.combine(&unit(t))).collect::<Vec<_>>());
        Matrix::from_fn(4 * 3 * rule.points.len(), 4 * across, |i, j| {
            (0..2).map(|part| along[part][(i % 4, j % 4)] * parts[part][j / 4][i / 12].at(i / 4 % 3)).sum()
        })
    };
    for (complete, sizes, ranks) in
        [(true, [40, 88, 60, 12], [40, 48, 12]), (false, [40, 100, 84, 24], [40, 60, 24])]
    {
        let spaces = sequence(3, complete).map(|family| {
            let both = [Some(family), family.potentials()].into_iter().flatten();
            let across = both.map(|family| Basis::new(family).size(Simplex::Triangle)).sum();
            let prism = Prism::new(&Basis::new(family), &rule);
            [sample(&prism.values, across), sample(&prism.derivatives, across)]
        });
        assert_eq!(spaces.each_ref().map(|[values, _]| values.ncols()), sizes);
        assert_eq!(exactness(&spaces), (sizes, ranks));
    }
}

#[test]
fn rules_integrate_monomials() {
    let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
    for [a, b, c] in [[0, 0, 0], [7, 0, 0], [0, 7, 0], [0, 0, 7], [2, 3, 2]] {
        let sum: f64 = Rule::new(3, 4)
            .iter()
            .map(|([u, v, w], weight)| weight * u.powi(a) * v.powi(b) * w.powi(c))
            .sum();
        assert!(
            (sum * factorial(a + b + c + 3) / (factorial(a) * factorial(b) * factorial(c)) - 1.0).abs()
                < 1e-13
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: proptest::test_runner::RngSeed::Fixed(11), ..ProptestConfig::default() })]

    #[test]
    fn derivatives_match_differences(degree in 0..3_usize, order in 1..6_usize, at in [0.05..0.3, 0.05..0.3, 0.05..0.3]) {
        let basis = Basis::new(Family { degree, order, complete: true });
        let shifted = |axis: usize, by: f64| basis.evaluate(Simplex::Tetrahedron, [0, 1, 2].map(|n| at[n] + by * f64::from(n == axis)));
        let ends = [0, 1, 2].map(|axis| [shifted(axis, -1e-6), shifted(axis, 1e-6)]);
        for (j, jet) in shifted(0, 0.0).iter().enumerate() {
            let [x, y, z] = ends.each_ref().map(|[low, high]| (high[j].value - low[j].value) / 2e-6);
            let d = [[x.x, y.x, z.x], [y.z - z.y, z.x - x.z, x.y - y.x], [x.x + y.y + z.z, 0.0, 0.0]][degree];
            prop_assert!((Point::from(d) - jet.derivative).length() < 1e-6);
        }
    }

    #[test]
    fn interpolation_keeps_a_function_of_the_space(degree in 0..3_usize, order in 1..6_usize, complete: bool, mut seed: u64) {
        let basis = Basis::new(Family { degree, order, complete });
        let trace = Trace::new(&basis, &Rule::new(2, order + 2), order + 2);
        let given: Vec<Complex> = (0..basis.size(Simplex::Triangle)).map(|_| linalg::noise(&mut seed).into()).collect();
        let value = |at: &[f64; 3]| {
            basis.evaluate(Simplex::Triangle, *at).iter().zip(&given).map(|(jet, c)| Phasor::along(jet.value, *c)).sum()
        };
        let found = trace.weights.moments(&trace.samples.iter().map(value).collect::<Vec<Phasor>>());
        prop_assert!(found.iter().zip(&given).all(|(a, b)| (a - b).norm_sqr() < 1e-22));
    }
}
