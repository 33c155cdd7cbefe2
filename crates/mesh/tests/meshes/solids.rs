//! Meshes of tetrahedra, against the volumes of their shapes.

use std::f64::consts::PI;

use discretize::Gauss;
use job::{Array, Error, Result};
use proptest::prelude::*;
use sommerfeld_mesh::solid::*;

const INF: f64 = f64::INFINITY;
/// Of the regions 0 to 3.
const IS_WALL: [bool; 4] = [false, false, false, true];

fn sphere(center: [f64; 3], radius: f64) -> Figure {
    Figure::Sphere { center: center.into(), radius }
}

fn block(low: [f64; 3], high: [f64; 3]) -> Figure {
    Figure::Box { low: low.into(), high: high.into() }
}

fn cube(half: f64) -> Figure {
    block([-half; 3], [half; 3])
}

fn ball(radius: f64) -> f64 {
    4.0 * PI * radius.powi(3) / 3.0
}

fn sizing(size: f64) -> Sizing {
    Sizing { sizes: vec![size; 4], ..Sizing::default() }
}

fn draw(figures: &[(Figure, usize)], domain: Option<Figure>, sizing: &Sizing) -> Result<Mesh> {
    let shape = |(i, (figure, region)): (usize, &(Figure, usize))| Shape {
        name: format!("shapes[{i}]"),
        figure: *figure,
        region: *region,
    };
    let shapes = figures.iter().enumerate().map(shape).collect();
    Geometry::Shapes { shapes, background: 0, domain }.mesh(&IS_WALL, sizing, None)
}

fn complaint(result: Result<Mesh>) -> String {
    match result {
        Err(Error::InvalidInput { field, message }) => format!("{field} {message}"),
        other => panic!("not refused: {:?}", other.map(|mesh| mesh.cells.len())),
    }
}

/// The volume of each region, once the maps are seen to be one-to-one and to agree on faces.
fn volumes(mesh: &Mesh) -> [f64; 3] {
    let line: Vec<(f64, f64)> = Gauss::new(5).on(0.0, 1.0).collect();
    let mut sums = [0.0; 3];
    for (number, cell) in mesh.cells.iter().enumerate() {
        assert!(cell.vertices.is_sorted());
        let jacobian = |at: [f64; 3]| {
            let [a, b, c] = mesh.map(number, at).1;
            a.dot(b.cross(c))
        };
        let middle = jacobian([0.25; 3]);
        if mesh.is_affine(number) {
            sums[cell.region] += middle.abs() / 6.0;
            continue;
        }
        for i in 0..125 {
            let [(u, a), (v, b), (w, c)] = [i % 5, i / 5 % 5, i / 25].map(|i| line[i]);
            let here = jacobian([u, v * (1.0 - u), w * (1.0 - u) * (1.0 - v)]);
            assert!(here * middle > 0.0);
            sums[cell.region] += here.abs() * a * b * c * (1.0 - u).powi(2) * (1.0 - v);
        }
    }
    for (number, face) in mesh.faces.iter().enumerate() {
        assert_eq!(mesh.edges[face.edges[1]], [face.vertices[0], face.vertices[2]]);
        let Beyond::Cell(other) = face.beyond else { continue };
        let mut at = [0.0; 4];
        let side = mesh.cells[other].faces.iter().position(|own| *own == number).unwrap();
        FACES[side].into_iter().zip([0.5, 0.2, 0.3]).for_each(|(corner, share)| at[corner] = share);
        let gap = mesh.map(other, [at[1], at[2], at[3]]).0 - mesh.on_face(number, [0.2, 0.3]).0;
        assert!(gap.length() < 1e-11 * mesh.diameter(other));
    }
    sums
}

fn assert_volumes(mesh: &Mesh, wanted: [f64; 3]) {
    let found = volumes(mesh);
    let is_near = |(a, b): (&f64, f64)| b.is_nan() || (a - b).abs() <= 2e-4 * b;
    assert!(found.iter().zip(wanted).all(is_near), "{found:?} against {wanted:?}");
}

fn check_locator(mesh: &Mesh) {
    let locator = Locator::new(mesh);
    for cell in (0..mesh.cells.len()).step_by(mesh.cells.len() / 300 + 1) {
        let (found, at) = locator.locate(mesh.map(cell, [0.1, 0.6, 0.29]).0).unwrap();
        assert!(found == cell && (at[1] - 0.6).abs() < 1e-9);
        assert!(locator.locate(mesh.vertices[mesh.cells[cell].vertices[1]]).is_some());
    }
    for face in (0..mesh.faces.len()).filter(|face| mesh.faces[*face].is_open()).step_by(3) {
        let far = mesh.apex + (mesh.on_face(face, [0.05, 0.7]).0 - mesh.apex) * 1001.0;
        let (found, at, xi) = locator.locate_outside(far).unwrap();
        assert!(found == face && (at[1] - 0.7).abs() < 1e-9 && (xi - 1000.0).abs() < 1e-6);
        assert!(locator.locate(far).is_none());
    }
}

#[test]
fn a_ball_has_few_cells_and_ends_on_its_sphere() {
    let center = [3.0, -1.0, 0.5];
    for (size, cells) in [(2.0, 20), (1.0, 160), (0.7, 540)] {
        let mesh = draw(&[(sphere(center, 2.0), 1)], None, &sizing(size)).unwrap();
        assert_eq!(mesh.cells.len(), cells);
        assert_eq!(mesh.vertices.len() + mesh.faces.len(), 1 + mesh.edges.len() + cells);
        assert_eq!(mesh.apex, center.into());
        assert_volumes(&mesh, [0.0, ball(2.0), 0.0]);
        check_locator(&mesh);
        for face in (0..mesh.faces.len()).filter(|face| mesh.faces[*face].is_open()) {
            let outward = mesh.on_face(face, [0.3, 0.1]).0 - mesh.apex;
            assert!((outward - mesh.normal(face, [0.3, 0.1]) * 2.0).length() < 1e-13);
            assert_eq!(mesh.faces[face].beyond, Beyond::Open(0));
        }
    }
}

#[test]
fn shells_may_be_thin_eccentric_lined_and_hollow() {
    let figures =
        [(sphere([0.0; 3], 1.0), 1), (sphere([0.0; 3], 0.999), 2), (sphere([0.3, 0.2, 0.0], 0.05), 3)];
    let lined = Sizing { margin: 0.5, skins: vec![INF, INF, 0.01, INF], ..sizing(1.5) };
    let mesh = draw(&figures, None, &lined).unwrap();
    let wanted = [ball(1.5) - ball(1.0), ball(1.0) - ball(0.999), ball(0.999) - ball(0.05)];
    assert!(!mesh.has_sharp_edges());
    let marks: Vec<bool> = (0..mesh.cells.len()).map(|cell| cell % 17 == 0).collect();
    for mesh in [mesh.bisected(&marks), mesh.refined(), mesh] {
        assert_volumes(&mesh, wanted);
        check_locator(&mesh);
    }
}

#[test]
fn spheres_and_boxes_nest_either_way() {
    let outside = draw(&[(sphere([0.0; 3], 1.0), 3)], Some(cube(1.2)), &sizing(2.0)).unwrap();
    assert_eq!(outside.cells.len(), 144);
    assert_volumes(&outside, [2.4f64.powi(3) - ball(1.0), 0.0, 0.0]);
    let inside = draw(&[(cube(1.2), 3), (cube(1.0), 1)], Some(sphere([0.0; 3], 2.5)), &sizing(1.5)).unwrap();
    assert_volumes(&inside, [ball(2.5) - 2.4f64.powi(3), 8.0, 0.0]);
    let aside = [(sphere([0.0; 3], 1.0), 1), (block([0.7, -0.1, 0.1], [0.9, 0.1, 0.3]), 2)];
    let aside = draw(&aside, None, &sizing(2.0)).unwrap();
    assert_volumes(&aside, [0.0, ball(1.0) - 0.008, 0.008]);
    [outside, inside, aside].iter().for_each(check_locator);
}

#[test]
fn rays_follow_a_half_space() {
    let figures = [(block([-INF; 3], [INF, INF, -0.3]), 3), (sphere([1.0, 0.0, 1.0], 1.0), 1)];
    let mesh = draw(&figures, None, &sizing(2.0)).unwrap();
    assert!((mesh.apex - Point::new(1.0, 0.0, -0.3)).length() < 1e-12);
    assert_volumes(&mesh, [f64::NAN, ball(1.0), 0.0]);
    check_locator(&mesh);
    let dome = |z: f64| draw(&figures, Some(sphere([0.0, 0.0, z], 5.0)), &sizing(5.0));
    assert_volumes(&dome(-0.3).unwrap(), [ball(5.0) / 2.0 - ball(1.0), ball(1.0), 0.0]);
    assert!(complaint(dome(0.0)).contains("must have its center on the surface of shapes[0]"));
    let slab = [(block([-INF; 3], [INF, INF, 1.0]), 1), (block([-INF; 3], [INF, INF, 0.0]), 2)];
    assert!(complaint(draw(&slab, None, &sizing(2.0))).contains("only half spaces and cones"));
}

#[test]
fn grading_thins_the_cells_at_sharp_edges_only() {
    let figures = [(cube(1.0), 3)];
    let nearest = |grading: usize| {
        let mesh = draw(&figures, Some(cube(2.0)), &Sizing { grading, ..sizing(INF) }).unwrap();
        assert_volumes(&mesh, [56.0, 0.0, 0.0]);
        let gaps = mesh.vertices.iter().map(|p| (p.x - 1.0).abs().max((p.y - 1.0).abs()));
        gaps.filter(|gap| *gap > 1e-12).fold(INF, f64::min)
    };
    assert!(nearest(2) <= nearest(0) / 16.0 + 1e-12);
    let shapes = vec![Shape { name: "cavity".into(), figure: cube(1.0), region: 0 }];
    let cavity =
        Geometry::Shapes { shapes, background: 3, domain: None }.mesh(&IS_WALL, &sizing(1.0), None).unwrap();
    assert!(!cavity.has_sharp_edges() && cavity.faces.iter().all(|face| !face.is_open()));
}

#[test]
fn the_planes_of_a_small_box_do_not_cut_all_of_space() {
    let figures = [(cube(1.2), 3), (cube(1.0), 1), (block([1.0, -0.2, -0.2], [1.2, 0.2, 0.2]), 1)];
    let mesh = draw(&figures, Some(cube(1.7)), &sizing(1.8)).unwrap();
    assert_volumes(&mesh, [3.4f64.powi(3) - 2.4f64.powi(3), 8.032, 0.0]);
    assert!(mesh.cells.len() < 300);
}

#[test]
fn what_cannot_be_meshed_is_named() {
    let crossing = [(sphere([0.0; 3], 1.0), 1), (sphere([1.5, 0.0, 0.0], 1.0), 2)];
    assert!(
        complaint(draw(&crossing, None, &sizing(1.0)))
            .starts_with("shapes[0] touches, crosses or is too near shapes[1]")
    );
    assert!(
        complaint(draw(&crossing[..1], Some(cube(0.9)), &sizing(1.0)))
            .contains("does not hold all of shapes[0]")
    );
    assert!(complaint(draw(&crossing[..1], None, &sizing(1e-4))).contains("cells"));
    assert!(complaint(draw(&[(cube(1.0), 1)], None, &sizing(1e-9))).contains("cells"));
}

/// The cube of side 3 in 162 straight cells, without those whose middles are `missing`.
fn table(missing: impl Fn(Point) -> bool) -> (Mesh, Table) {
    let mesh = draw(&[], Some(cube(1.5)), &sizing(1.0)).unwrap();
    let kept = (0..mesh.cells.len()).filter(|cell| !missing(mesh.map(*cell, [0.25; 3]).0));
    let nodes = kept.flat_map(|cell| mesh.cells[cell].vertices.map(|vertex| vertex as f64)).collect();
    let places = vec![[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]];
    let points = mesh.vertices.iter().flat_map(|point| <[f64; 3]>::from(*point)).collect();
    (mesh, Table { points, blocks: vec![Block { places, nodes, region: 0 }], walls: Vec::new() })
}

fn read(table: Table, holes: Option<usize>) -> Result<Mesh> {
    Geometry::Mesh { table, holes }.mesh(&IS_WALL, &sizing(INF), None)
}

#[test]
fn faults_of_a_table_are_located() {
    let notched = table(|p| p.x > 0.5 && p.y > 0.5 && p.z > 0.5).1;
    let message = complaint(read(notched, None));
    let place = message.split_once("not convex near (").unwrap().1.split_once(')').unwrap().0;
    assert!(place.split(", ").all(|x| (0.5..1.2).contains(&x.parse::<f64>().unwrap())));
    let hollow = table(|p| cube(0.5).contains(p)).1;
    assert!(complaint(read(hollow.clone(), None)).contains("a hole without a wall"));
    assert_volumes(&read(hollow, Some(3)).unwrap(), [26.0, 0.0, 0.0]);
    let (mesh, mut folded) = table(|_| false);
    let inner = mesh.vertices.iter().position(|point| *point == Point::new(0.5, 0.5, 0.5)).unwrap();
    folded.points.0[3 * inner] = -0.8;
    assert!(complaint(read(folded, None)).contains("an inverted element"));
}

#[test]
fn the_sides_of_a_screen_share_only_its_rim() {
    let (whole, mut screened) = table(|_| false);
    let is_on = |vertex: &usize| block([0.5, -0.5, -0.5], [0.5; 3]).contains(whole.vertices[*vertex]);
    let screen = whole.faces.iter().filter(|face| face.vertices.iter().all(is_on));
    screened.walls.push((screen.flat_map(|face| face.vertices.map(|i| i as f64)).collect::<Array>(), 3));
    let mesh = read(screened, None).unwrap();
    assert_eq!([mesh.vertices.len(), mesh.edges.len()], [whole.vertices.len(), whole.edges.len() + 1]);
    assert_eq!(mesh.faces.iter().filter(|face| face.beyond == Beyond::Wall(3)).count(), 4);
    assert!(mesh.has_sharp_edges());
    assert_volumes(&mesh.graded(), [27.0, 0.0, 0.0]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(5), cases: 6, ..ProptestConfig::default() })]

    #[test]
    fn separate_shapes_keep_their_volumes(
        [r, s, gap, y, z] in prop::array::uniform5(0.05_f64..1.0),
        scale in prop::sample::select(vec![1e-7, 1.0, 300.0]),
        is_wrapped: bool,
    ) {
        let at = |point: [f64; 3]| point.map(|x| (x + 5.0) * scale);
        let figures = [
            (sphere(at([0.0; 3]), r * scale), 1),
            (sphere(at([r + s + gap, y, z]), s * scale), 1),
            (sphere(at([r + s + gap, y, z + 0.3 * s]), 0.5 * s * scale), 3),
            (block(at([-1.0, -y, -3.0]), at([1.0, 1.0, -1.0 - gap])), 2),
        ];
        let domain = is_wrapped.then(|| sphere(at([0.0; 3]), 7.0 * scale));
        let mesh = draw(&figures, domain, &sizing(9.0 * scale)).unwrap();
        let wanted = [f64::NAN, ball(r) + ball(s) - ball(0.5 * s), 2.0 * (1.0 + y) * (2.0 - gap)];
        assert_volumes(&mesh, wanted.map(|volume| volume * scale.powi(3)));
        check_locator(&mesh);
    }
}
