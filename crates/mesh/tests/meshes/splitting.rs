use std::f64::consts::PI;

use sommerfeld_mesh::{Locator, Mesh, Vector};

use crate::common::*;
use crate::random::check_children;

/// A half disc, with corners at (±1, 0).
fn half_disc() -> Mesh {
    Sketch::new(disc(0.0, 0.0, 2.0), &[(disc(0.0, 0.0, 1.0), 1), (rectangle([-9.0, 9.0], [-9.0, 0.0]), 0)])
        .mesh()
}

fn graded(mesh: &Mesh, layers: usize, ratio: f64) -> Mesh {
    let children = mesh.grade(
        &mesh.corners().iter().map(|is_corner| layers * usize::from(*is_corner)).collect::<Vec<_>>(),
        ratio,
    );
    check_children(mesh, &children);
    children.0
}

#[test]
fn derivatives_of_the_map_match_differences() {
    let mesh = graded(&half_disc(), 1, 0.25);
    for cell in 0..mesh.cells.len() {
        let position = |u: f64, v: f64| mesh.map(cell, [0.2 + u, 0.5 + v]).0;
        let differences =
            [position(1e-5, 0.0) - position(-1e-5, 0.0), position(0.0, 1e-5) - position(0.0, -1e-5)];
        let derivatives = mesh.map(cell, [0.2, 0.5]).1;
        assert!((0..2).all(|i| (differences[i] / 2e-5 - derivatives[i]).length() < 1e-9));
        assert_eq!(
            mesh.is_affine(cell),
            (0..2).all(|i| (mesh.map(cell, [0.0; 2]).1[i] - derivatives[i]).length() < 1e-14)
        );
    }
}

#[test]
fn layers_shrink_by_the_ratio() {
    let square = Sketch::new(disc(0.0, 0.0, 2.0), &[(rectangle([-1.0, 1.0], [-1.0, 1.0]), 1)]).mesh();
    let corner = square.corners().iter().position(|is_corner| *is_corner).unwrap();
    let shortest = |mesh: &Mesh| {
        let edges = mesh.edges.iter().filter(|edge| edge.ends.contains(&corner));
        edges
            .map(|edge| (mesh.vertices[edge.ends[0]] - mesh.vertices[edge.ends[1]]).length())
            .fold(FREE, f64::min)
    };
    for ratio in [0.15_f64, 0.25, 0.5] {
        assert!(
            (shortest(&graded(&square, 8, ratio)) / shortest(&square) / ratio.powi(8) - 1.0).abs() < 1e-7
        );
    }
}

#[test]
fn grading_stops_at_rounding() {
    let cusps =
        Sketch::new(disc(0.0, 0.0, 2.0), &[(disc(0.0, 0.0, 1.0), 1), (disc(0.4, 0.0, 0.6), 2)]).mesh();
    for (mesh, least) in [(half_disc(), 1e-13), (cusps, 1e-4)] {
        let mesh = graded(&mesh, 40, 0.25);
        check_locator(&mesh);
        assert!((0..mesh.cells.len()).any(|cell| mesh.diameter(cell) < least));
        assert_eq!(graded(&mesh, 1, 0.25).cells.len(), mesh.cells.len());
    }
}

#[test]
fn refining_everything_quarters_it_and_keeps_the_curves() {
    let coarse = half_disc();
    let fine = (0..2).fold(coarse.clone(), |mesh, _| mesh.refine(&vec![true; mesh.cells.len()]).0);
    check(&fine);
    assert_eq!(fine.cells.len(), 16 * coarse.cells.len());
    assert_close(areas(&fine), [3.5 * PI, 0.5 * PI, 0.0]);
    let mut rim = (0..fine.edges.len()).filter(|edge| fine.edges[*edge].right.is_none());
    assert!(rim.all(|edge| (fine.along(edge, 0.3).0.length() - 2.0).abs() < 2e-14));
    assert_eq!(fine.corners().iter().filter(|is_corner| **is_corner).count(), 2);
}

#[test]
fn angles_stay_bounded_as_a_point_is_refined() {
    for point in [Vector::new(0.6, 0.8), Vector::new(0.93, 0.04), Vector::new(-1.2, -0.1)] {
        let mut mesh = graded(&half_disc(), 3, 0.25);
        let (count, [least, _]) = (mesh.cells.len(), angles(&mesh));
        for _ in 0..20 {
            let found = Locator::new(&mesh).locate(point).unwrap().0;
            mesh = mesh.refine(&(0..mesh.cells.len()).map(|cell| cell == found).collect::<Vec<_>>()).0;
        }
        check(&mesh);
        assert!(mesh.diameter(Locator::new(&mesh).locate(point).unwrap().0) < 1e-5);
        let (added, [sharpest, bluntest]) = (mesh.cells.len() - count, angles(&mesh));
        assert!(
            added < 1500 && sharpest > 0.2 * least && bluntest < 170.0,
            "{added} {least} {sharpest} {bluntest}"
        );
    }
}

#[test]
fn only_points_within_rounding_of_the_mesh_are_found() {
    let mesh = half_disc();
    let locator = Locator::new(&mesh);
    for direction in (0..50).map(|step| Vector::polar(f64::from(step))) {
        assert!(locator.locate(direction * (2.0 + 1e-11)).is_some());
        assert!(locator.locate(direction * (2.0 + 1e-8)).is_none());
    }
    assert!(locator.locate(Vector::new(f64::NAN, 0.0)).is_none());
}
