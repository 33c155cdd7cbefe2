//! Random drawings. Those on a grid are full of shared sides, tangencies and identical shapes.

use proptest::prelude::*;
use sommerfeld_mesh::{Locator, Mesh, Outline, Vector};

use crate::common::*;

/// A similarity.
#[derive(Clone, Copy, Debug)]
struct Frame {
    scale: f64,
    angle: f64,
    shift: f64,
}

impl Frame {
    fn place(self, x: f64, y: f64) -> Vector {
        let axis = Vector::polar(self.angle);
        (axis * x + axis.left() * y + Vector::new(self.shift, -0.3 * self.shift)) * self.scale
    }

    fn outline(self, kind: usize, [x, y, a, b]: [f64; 4]) -> Outline {
        let (center, Self { scale, angle, .. }) = (self.place(x, y), self);
        let through = |corners: &[[f64; 2]]| Outline::Polygon {
            vertices: corners.iter().map(|corner| self.place(x + corner[0], y + corner[1])).collect(),
        };
        match kind {
            0 | 1 => Outline::Ellipse { center, radii: [a * scale; 2], angle: b },
            2 | 3 => through(&[[-a, -b], [a, -b], [a, b], [-a, b]]),
            4 => through(&[[0.0, 0.0], [b, a], [a, -b]]),
            5 => through(&[[-90.0, 0.0], [90.0, 0.0], [90.0, -70.0], [-90.0, -70.0]]),
            // Not 1 : 2, 1 : 3 or 1 : 4, whose circles of curvature are on the grid too.
            6 => Outline::Ellipse { center, radii: [a * scale, (b + 0.125) * scale], angle },
            7 => star(center, |t| scale * a * (1.0 + 0.23 * (3.0 * (t - angle)).cos()), 4, false),
            _ => star(center, |t| scale * a * (1.0 - 0.3 * (2.0 * t).sin().abs()), 4, true),
        }
    }
}

pub fn sketches() -> impl Strategy<Value = Sketch> {
    let frame = (-9..=9, prop_oneof![Just(0.0), 0.0..6.0], prop_oneof![Just(0.0), 0.0..30.0])
        .prop_map(|(power, angle, shift)| Frame { scale: 10_f64.powi(power), angle, shift });
    let shape = (0_usize..9, [-1.0..1.0, -1.0..1.0, 0.13..1.0, 0.13..1.0], 0..HOLE + 2);
    let (shapes, points) =
        (prop::collection::vec(shape, 1..7), prop::collection::vec([-1.0..1.0, -1.0..1.0], 0..3));
    let sizes = prop::array::uniform3(prop_oneof![Just(FREE), 0.15..1.0]);
    (frame, shapes, points, sizes, any::<[bool; 2]>()).prop_map(
        |(frame, shapes, points, sizes, [is_round, on_grid])| {
            let snap = |value: f64| if on_grid { (4.0 * value).round() / 4.0 } else { value };
            Sketch {
                domain: frame.outline(if is_round { 0 } else { 2 }, [0.0, 0.0, 1.25, 1.0]),
                shapes: shapes
                    .iter()
                    .map(|(kind, numbers, region)| (frame.outline(*kind, numbers.map(snap)), *region))
                    .collect(),
                sizes: sizes.map(|size| size * frame.scale),
                points: points.iter().map(|[x, y]| frame.place(snap(*x), snap(*y))).collect(),
            }
        },
    )
}

/// Scattered points are in the regions that the outlines give them, and the points asked for are vertices.
pub fn check_regions(sketch: &Sketch, mesh: &Mesh) {
    let locator = Locator::new(mesh);
    let [right, top, left, bottom] =
        [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]].map(|way| sketch.domain.support(way.into()));
    let scattered = (1..300).map(f64::from).map(|n| {
        Vector::new(
            (right + left) * (n * 0.754_877_666).fract() - left,
            (top + bottom) * (n * 0.569_840_291).fract() - bottom,
        )
    });
    for point in scattered.chain((0..mesh.cells.len()).map(|cell| mesh.map(cell, [0.317, 0.329]).0)) {
        assert_eq!(
            locator.locate(point).map(|found| mesh.cells[found.0].region),
            sketch.region_at(point),
            "{point:?}"
        );
    }
    for point in sketch.points.iter().filter(|point| locator.locate(**point).is_some()) {
        assert!(mesh.vertices.iter().any(|vertex| (*vertex - *point).length() < 1e-9 * (right + left)));
    }
}

/// The children are a valid mesh, keep the vertices, and tile their parents.
pub fn check_children(mesh: &Mesh, (finer, parents): &(Mesh, Vec<usize>)) {
    check(finer);
    assert_eq!(finer.vertices[..mesh.vertices.len()], mesh.vertices);
    assert_eq!((euler(finer), parents.len()), (euler(mesh), finer.cells.len()));
    let mut missing = cell_areas(mesh);
    for ((child, parent), area) in finer.cells.iter().zip(parents).zip(cell_areas(finer)) {
        assert_eq!(child.region, mesh.cells[*parent].region);
        missing[*parent] -= area;
    }
    for (cell, missing) in missing.iter().enumerate() {
        let (size, position) = (mesh.diameter(cell), mesh.map(cell, [0.0; 2]).0);
        assert!(missing.abs() <= 1e-13 * size * (size + position.length()), "cell {cell} lacks {missing:e}");
    }
}

/// Grades and refines in turn, as an adaptive solver would.
pub fn adapt(mut mesh: Mesh, seed: usize, layers: usize) {
    let corners = mesh.corners();
    for round in 0..4 {
        let children = if round % 2 == seed % 2 {
            let count = |vertex: usize| {
                if corners.get(vertex) == Some(&true) { (seed / 7 + 5 * vertex) % layers } else { 0 }
            };
            mesh.grade(&(0..mesh.vertices.len()).map(count).collect::<Vec<_>>(), 0.25)
        } else {
            let is_marked = |cell: usize| {
                let has_room = mesh.diameter(cell) > 1e-5 * mesh.map(cell, [0.0; 2]).0.length();
                has_room && (cell * 7 + seed).is_multiple_of(11)
            };
            mesh.refine(&(0..mesh.cells.len()).map(is_marked).collect::<Vec<_>>())
        };
        check_children(&mesh, &children);
        mesh = children.0;
    }
    check_locator(&mesh);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(3), cases: 120, ..ProptestConfig::default() })]

    #[test]
    fn meshes_agree_with_their_drawings(sketch in sketches()) {
        let mesh = sketch.mesh();
        check_regions(&sketch, &mesh);
        check_locator(&mesh);
        prop_assert!(angles(&mesh)[1] < 150.0 && mesh.cells.len() < 3000);
        prop_assert_eq!(mesh, sketch.draw().unwrap());
    }

    #[test]
    fn rectangles_on_a_grid_cover_their_squares(boxes in prop::collection::vec(([-1..6, -1..6, 1..5, 1..5], 0..=HOLE), 1..9)) {
        let span = |from: i32, width: i32| [from, from + width].map(f64::from);
        let shapes: Vec<_> = boxes.iter().map(|([x, y, a, b], region)| (rectangle(span(*x, *a), span(*y, *b)), *region)).collect();
        let sketch = Sketch::new(rectangle([0.0, 6.0], [0.0, 6.0]), &shapes);
        let squares = (0..36).filter_map(|n| sketch.region_at(Vector::new(f64::from(n % 6) + 0.5, f64::from(n / 6) + 0.5)));
        let mesh = sketch.mesh();
        assert_close(areas(&mesh), [0, 1, 2].map(|region| squares.clone().filter(|own| *own == region).count() as f64));
        prop_assert!(angles(&mesh)[0] > 18.0);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(4), cases: 16, ..ProptestConfig::default() })]

    #[test]
    fn children_tile_their_parents(sketch in sketches(), seed in 0_usize..1000) {
        adapt(sketch.draw().unwrap(), seed, 4);
    }
}
