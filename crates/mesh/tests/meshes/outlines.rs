use proptest::prelude::*;
use sommerfeld_mesh::{Outline, Vector};

use crate::common::*;

#[test]
fn faulty_outlines_are_refused() {
    let refusals = [
        (polygon(&[[0.0, 0.0], [0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]]), "sides 1 and 3"),
        (polygon(&[[0.0, 0.0], [2.0, 0.0], [1.0, 0.0], [1.0, 1.0]]), "sides 0 and 1"),
        (polygon(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 0.0], [0.0, 1.0]]), "sides 0 and 2"),
        (polygon(&[[0.0, 0.0], [0.1, 0.1], [0.3, 0.3]]), "no area"),
        (polygon(&[]), "no area"),
        (polygon(&[[0.0, 0.0], [f64::NAN, 0.0], [0.0, 1.0]]), "number 1"),
        (disc(0.0, 0.0, -1.0), "positive radii"),
        (star(Vector::default(), f64::cos, 2, false), "positive at every angle"),
        (star(Vector::default(), |t| 1.0 + t, 2, false), "jumps"),
    ];
    for (outline, words) in refusals {
        assert_refused(outline.check("shape"), words);
    }
}

#[test]
fn repeated_vertices_and_either_orientation_are_harmless() {
    let clockwise = polygon(&[[0.0, 0.0], [0.0, 2.0], [0.0, 2.0], [1.5, 1.0], [3.0, 0.0], [0.0, 0.0]]);
    assert_close(areas(&Sketch::new(clockwise, &[]).mesh()), [3.0, 0.0, 0.0]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), cases: 24, ..ProptestConfig::default() })]

    #[test]
    fn an_ellipse_agrees_with_its_polar_form(b in 0.5..1.0, angle in 0.0..7.0, way in 0.0..7.0, distance in 0.4..1.1) {
        let center = Vector::new(3.0, -1.0);
        let ellipse = Outline::Ellipse { center, radii: [1.0, b], angle };
        let polar = star(center, |t: f64| b / f64::hypot(b * (t - angle).cos(), (t - angle).sin()), 12, false);
        let direction = Vector::polar(way);
        prop_assert!((ellipse.support(direction) - polar.support(direction)).abs() < 1e-13);
        let point = center + direction * distance;
        prop_assert_eq!(ellipse.contains(point), polar.contains(point));
        for outline in [&ellipse, &polar] {
            let inscribed = Outline::Polygon { vertices: outline.samples() };
            prop_assert!((-1e-13..1e-3).contains(&(ellipse.support(direction) - inscribed.support(direction))));
            prop_assert!(inscribed.check("").is_ok() && inscribed.contains(center));
        }
        let area = std::f64::consts::PI * b;
        assert_close(areas(&Sketch::new(disc(3.0, -1.0, 2.0), &[(ellipse, 1), (polar, 2)]).mesh()), [4.0 * area / b - area, 0.0, area]);
    }
}
