//! Triangulations against closed forms.

use std::f64::consts::{PI, TAU};
use std::sync::atomic::AtomicBool;

use job::{Context, Error};
use sommerfeld_mesh::{Drawing, Mesh, Outline, Sizing, Vector, triangulate};

use crate::common::*;

fn in_square(shapes: &[(Outline, usize)]) -> Sketch {
    Sketch::new(rectangle([-2.0, 2.0], [-2.0, 2.0]), shapes)
}

fn corner_count(mesh: &Mesh) -> usize {
    mesh.corners().into_iter().filter(|is_corner| *is_corner).count()
}

#[test]
fn a_disc_takes_few_cells_whose_edges_lie_on_it() {
    let mesh = Sketch::new(disc(0.0, 0.0, 1.3), &[(disc(0.0, 0.0, 1.0), 1)]).mesh();
    assert_close(areas(&mesh), [0.69 * PI, PI, 0.0]);
    assert!(mesh.cells.len() <= 50 && angles(&mesh)[0] > 20.0);
    assert_eq!((euler(&mesh), corner_count(&mesh)), (1, 0));
    for (number, edge) in mesh.edges.iter().enumerate() {
        let radius = match edge.right {
            None => 1.3,
            Some(right) if mesh.cells[right].region != mesh.cells[edge.left].region => 1.0,
            _ => continue,
        };
        let speed = mesh.along(number, 0.0).1.length();
        for (position, tangent) in (0..=10).map(|step| mesh.along(number, 0.1 * f64::from(step))) {
            assert!((position.length() - radius).abs() < 1e-14 && (tangent.length() - speed).abs() < 1e-11);
        }
        assert!(speed / radius < 50.0_f64.to_radians());
    }
}

#[test]
fn a_lens_has_its_area_in_any_unit_and_place() {
    let lens = TAU / 3.0 - 0.75_f64.sqrt();
    for (unit, x) in [(1.0, 0.0), (1e-9, 3.0), (1e9, -70.0)] {
        let at = |offset: f64, radius: f64| disc((x + offset) * unit, x * unit, radius * unit);
        let mesh =
            Sketch::new(at(0.0, 2.0), &[(at(-0.5, 1.0), 1), (at(0.5, 1.0), 2)]).sized(0.6 * unit).mesh();
        assert_close(areas(&mesh).map(|area| area / (unit * unit)), [2.0 * PI + lens, PI - lens, PI]);
        assert_eq!(corner_count(&mesh), 2);
    }
}

#[test]
fn stars_and_ellipses_have_their_areas() {
    let flower = star(Vector::new(0.1, 0.2), |t| 1.0 + 0.3 * (5.0 * t).cos(), 8, false);
    let clover = star(Vector::default(), |t| 1.0 + 0.5 * (2.0 * t).sin().abs(), 4, true);
    let needle = Outline::Ellipse { center: Vector::default(), radii: [1.5, 0.02], angle: 0.4 };
    for (outline, area, corners) in
        [(flower, 1.045 * PI, 0), (clover, 1.125 * PI + 2.0, 4), (needle, 0.03 * PI, 0)]
    {
        let mesh = in_square(&[(outline.clone(), 1)]).mesh();
        assert_close(areas(&mesh), [16.0 - area, area, 0.0]);
        assert_eq!(corner_count(&mesh), corners);
        assert_close(areas(&Sketch::new(outline, &[]).mesh()), [area, 0.0, 0.0]);
    }
}

#[test]
fn cusps_end() {
    let ground = rectangle([-1e3, 1e3], [-1e3, -0.5]);
    let touching = in_square(&[(disc(-0.5, 0.0, 0.5), 1), (disc(0.5, 0.0, 0.5), 1), (ground, 2)]).mesh();
    assert_close(areas(&touching), [10.0 - 0.5 * PI, 0.5 * PI, 6.0]);
    assert!(corner_count(&touching) == 3 && touching.cells.len() < 150);
    for radius in [0.1, 0.7, 0.99] {
        let nested = in_square(&[(disc(0.0, 0.0, 1.0), 1), (disc(1.0 - radius, 0.0, radius), 2)]).mesh();
        assert_close(areas(&nested), [16.0 - PI, PI * (1.0 - radius * radius), PI * radius * radius]);
        assert!(corner_count(&nested) == 1 && nested.cells.len() < 200);
    }
}

#[test]
fn holes_are_named_and_nothing_is_joined_through_a_point() {
    let apart = in_square(&[(disc(-0.6, 0.0, 0.5), HOLE), (disc(0.6, 0.0, 0.5), HOLE + 1)]).mesh();
    let touching = in_square(&[(disc(-0.5, 0.0, 0.5), HOLE), (disc(0.5, 0.0, 0.5), HOLE + 1)]).mesh();
    assert_eq!([&apart, &touching].map(|mesh| (euler(mesh), corner_count(mesh))), [(-1, 0), (0, 2)]);
    for (number, edge) in touching.edges.iter().enumerate().filter(|(_, edge)| edge.right.is_none()) {
        let middle = touching.along(number, 0.5).0;
        assert_eq!(edge.beyond, (middle.length() < 1.5).then_some(HOLE + usize::from(middle.x > 0.0)));
    }
    assert!(in_square(&[(disc(0.0, 0.0, 9.0), HOLE)]).mesh().cells.is_empty());
}

#[test]
fn what_is_hidden_leaves_no_trace() {
    let turned = Outline::Ellipse { center: Vector::default(), radii: [1.0; 2], angle: 2.0 };
    let hidden = [(disc(0.2, 0.0, 0.3), 2), (disc(0.0, 0.0, 1.0), 2), (turned, 1), (disc(5.0, 0.0, 1.0), 2)];
    let crossing = [(rectangle([0.3, 1.7], [0.1, 0.4]), 0), (disc(0.0, 0.0, 1.0), 1)];
    let plain = in_square(&[(disc(0.0, 0.0, 1.0), 1)]).mesh();
    assert!(in_square(&hidden).mesh() == plain && in_square(&crossing).mesh() == plain);
}

#[test]
fn small_and_thin_things_are_cheap() {
    let speck = in_square(&[(disc(0.3, 0.0, 2e-5), 1)]).mesh();
    assert!((areas(&speck)[1] / (4e-10 * PI) - 1.0).abs() < 1e-10);
    assert!(speck.cells.len() < 200 && angles(&speck)[0] > 20.0);
    for width in [1e-2, 1e-4] {
        let film = [(rectangle([-9.0, 9.0], [-9.0, width]), 1), (rectangle([-9.0, 9.0], [-9.0, 0.0]), 2)];
        let film = Sketch { sizes: [0.9, 0.8, 0.5], ..in_square(&film) }.mesh();
        assert_close(areas(&film), [8.0 - 4.0 * width, 4.0 * width, 8.0]);
        let coat = in_square(&[(disc(0.0, 0.0, 1.0 + width), 1), (disc(0.0, 0.0, 1.0), 2)]).mesh();
        assert_close(areas(&coat), [16.0 - PI * (1.0 + width).powi(2), PI * width * (2.0 + width), PI]);
        assert!([film, coat].iter().all(|mesh| mesh.cells.len() < 250 && angles(mesh)[1] < 140.0));
    }
}

#[test]
fn the_bulk_is_nearly_equilateral() {
    let mesh = Sketch::new(disc(0.0, 0.0, 1.0), &[]).sized(0.05).mesh();
    let ideal = PI / (0.25 * 3.0_f64.sqrt() * 0.05 * 0.05);
    assert!((mesh.cells.len() as f64 / ideal - 1.0).abs() < 0.05 && angles(&mesh)[0] > 28.0);
    assert!((0..mesh.cells.len()).all(|cell| mesh.diameter(cell) <= 1.4 * 0.05));
}

#[test]
fn a_skin_is_fine_along_the_interface_alone() {
    let regions = &[Some(Sizing { inside: FREE, border: 0.05 }), Some(Sizing { inside: FREE, border: FREE })];
    let (domain, shapes) = (&disc(0.0, 0.0, 3.0), &[(disc(0.0, 0.0, 1.0), 1)]);
    let drawing = Drawing { domain, shapes, background: 0, regions, points: &[], max_cells: 1000 };
    let mesh = triangulate(&Context::detached(), &drawing).unwrap();
    let on_circle =
        |radius: f64| mesh.vertices.iter().filter(|vertex| (vertex.length() - radius).abs() < 1e-12).count();
    assert!(on_circle(1.0) == 126 && on_circle(3.0) < 30);
    let cancelled = Context { cancelled: &AtomicBool::new(true), ..Context::detached() };
    assert_eq!(triangulate(&cancelled, &drawing), Err(Error::Cancelled));
}

#[test]
fn what_cannot_be_meshed_is_refused() {
    let refusals = [
        (in_square(&[]).sized(1e-3), "more than 200000 cells"),
        (in_square(&[]).sized(1e-30), "more than 200000 cells"),
        (in_square(&[]).sized(0.0), "not positive"),
        (in_square(&[(disc(0.0, 0.0, 1.0), 9)]), "no entry 9"),
        (in_square(&[(disc(0.0, 0.0, 1e-12), 1)]), "too fine"),
        (in_square(&[(rectangle([0.0, 1.0], [0.0, 1e-12]), 1)]), "too fine"),
        (Sketch::new(disc(1e12, 0.0, 1.0), &[]), "far from the origin"),
    ];
    for (sketch, words) in refusals {
        assert_refused(sketch.draw(), words);
    }
}
