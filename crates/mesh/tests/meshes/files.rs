//! Meshes from tables.

use proptest::prelude::*;
use sommerfeld_mesh::{Block, Mesh, Table};

use crate::common::*;
use crate::random::{adapt, check_children};

fn block(corners: usize, order: usize, label: usize, nodes: &[usize]) -> Block {
    Block { corners, order, label, nodes: nodes.iter().map(|node| *node as f64).collect() }
}

fn assemble(points: &[[f64; 2]], blocks: &[Block]) -> job::Result<Mesh> {
    Mesh::assemble(&Table {
        points: points.as_flattened().iter().copied().collect(),
        blocks: blocks.to_vec(),
    })
}

/// 4 by 4 unit squares; the point (x, y) is number 5y + x.
fn board(lines: &[usize]) -> Mesh {
    let points: Vec<[f64; 2]> = (0..26).map(|n| [n % 5, n / 5].map(f64::from)).collect();
    let squares: Vec<usize> = (0..20).filter(|n| n % 5 < 4).flat_map(|n| [n, n + 1, n + 6, n + 5]).collect();
    let mesh = assemble(&points, &[block(2, 1, 7, lines), block(4, 1, 1, &squares)]).unwrap();
    check(&mesh);
    mesh
}

#[test]
fn labelled_lines_are_walls_or_screens() {
    // The lines, and then the vertices, Euler's characteristic, the labelled edges and the corners.
    let cases: [(&[usize], [i64; 4]); 6] = [
        (&[], [25, 1, 0, 0]),
        (&[1, 0, 1, 2], [25, 1, 2, 0]),
        (&[11, 12], [25, 0, 2, 2]),
        (&[11, 12, 13, 12], [26, 0, 4, 2]),
        (&[10, 11, 11, 12], [27, 1, 4, 1]),
        (&[10, 11, 11, 12, 12, 13, 13, 14], [30, 2, 8, 0]),
    ];
    for (lines, expected) in cases {
        let mesh = board(lines);
        let labelled = mesh.edges.iter().filter(|edge| edge.beyond == Some(7)).count();
        let corners = mesh.corners().into_iter().filter(|is_corner| *is_corner).count();
        assert_eq!([mesh.vertices.len() as i64, euler(&mesh), labelled as i64, corners as i64], expected);
        assert!((0..16).all(|cell| mesh.is_affine(cell)));
        check_children(&mesh, &mesh.grade(&vec![2; mesh.vertices.len()], 0.25));
        adapt(mesh, lines.len(), 4);
    }
}

#[test]
fn a_screen_may_come_slit() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 0.0], [0.0, -1.0]];
    let cells = block(3, 1, 0, &[0, 1, 2, 0, 4, 3]);
    assert_refused(assemble(&points, std::slice::from_ref(&cells)), "a crack");
    check(&assemble(&points, &[cells, block(2, 1, 5, &[0, 1, 0, 3])]).unwrap());
}

#[test]
fn faulty_tables_are_refused() {
    let points = [
        [0.0, 0.0],
        [2.0, 0.0],
        [0.0, 2.0],
        [2.0, 2.0],
        [1.0, 1.0],
        [0.5, 0.5],
        [3.0, 3.0],
        [1.0, 0.0],
        [0.0, 1.0],
        [3.0, 0.5],
        [0.5, 3.0],
        [0.2, 0.2],
    ];
    let triangles = |nodes: &[usize]| block(3, 1, 0, nodes);
    let refusals = [
        (vec![], "no triangles"),
        (vec![triangles(&[0, 1, 12])], "point 12"),
        (vec![triangles(&[0, 1])], "lists 2 nodes"),
        (vec![block(5, 1, 0, &[])], "5 corners"),
        (vec![triangles(&[0, 4, 3])], "without area"),
        (vec![block(4, 1, 0, &[0, 1, 1, 2])], "repeated corner"),
        (vec![block(4, 1, 0, &[0, 1, 5, 2])], "tangled"),
        (vec![block(3, 2, 0, &[0, 1, 2, 7, 11, 8])], "tangled"),
        (vec![triangles(&[0, 1, 2, 5, 1, 2])], "overlap near (1, 1)"),
        (vec![triangles(&[0, 1, 2, 5, 9, 10])], "overlap"),
        (vec![triangles(&[0, 1, 2, 1, 3, 2, 1, 6, 2])], "three cells"),
        (vec![triangles(&[0, 1, 2, 1, 3, 4, 4, 3, 2])], "hanging node"),
        (vec![triangles(&[0, 1, 2]), block(2, 1, 1, &[0, 3])], "no side of a cell"),
        (vec![triangles(&[0, 1, 2]), block(2, 1, 1, &[0, 1]), block(2, 1, 2, &[1, 0])], "two labels"),
    ];
    for (blocks, words) in refusals {
        assert_refused(assemble(&points, &blocks), words);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(2), cases: 30, ..ProptestConfig::default() })]

    /// The unit square, with `x` sheared by a cubic in `y` and its top raised by one in `x`.
    #[test]
    fn curved_cells_have_their_areas(order in 3_usize..9, corners in 3_usize..5, is_clockwise: bool, shear in -0.2..0.2, rise in -0.1..0.3) {
        let outline = &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]][..corners];
        let vertex = |index: usize| outline[if is_clockwise { 2 * corners - index } else { index } % corners];
        let node = |side: usize, t: f64| {
            let [x, y]: [f64; 2] = [0, 1].map(|axis| (1.0 - t) * vertex(side)[axis] + t * vertex(side + 1)[axis]);
            if y == 1.0 { [x + shear, y + rise * x * x * (1.0 - x)] } else { [x + shear * y * y * y, y] }
        };
        let inner = (0..corners).flat_map(|side| (1..order).map(move |step| node(side, step as f64 / order as f64)));
        let points: Vec<[f64; 2]> = (0..corners).map(|side| node(side, 0.0)).chain(inner).collect();
        let mesh = assemble(&points, &[block(corners, order, 2, &(0..points.len()).collect::<Vec<_>>())]).unwrap();
        check(&mesh);
        check_locator(&mesh);
        assert_close(areas(&mesh), [0.0, 0.0, if corners == 3 { 0.5 } else { 1.0 + rise / 12.0 }]);
    }
}
