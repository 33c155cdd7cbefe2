//! Shapes, and the checks that every mesh must pass.

use std::f64::consts::{PI, TAU};

use discretize::{Gauss, Piecewise};
use job::{Array, Context, Result};
use sommerfeld_mesh::{Drawing, Locator, Mesh, Outline, Sizing, Vector, triangulate};

/// Regions below this are meshed; it and the next are holes.
pub const HOLE: usize = 3;
pub const FREE: f64 = f64::INFINITY;

pub fn disc(x: f64, y: f64, radius: f64) -> Outline {
    Outline::Ellipse { center: Vector::new(x, y), radii: [radius; 2], angle: 0.0 }
}

pub fn polygon(vertices: &[[f64; 2]]) -> Outline {
    Outline::Polygon { vertices: vertices.iter().map(|vertex| Vector::from(*vertex)).collect() }
}

pub fn rectangle([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Outline {
    polygon(&[[left, bottom], [right, bottom], [right, top], [left, top]])
}

/// Interpolates `radius` on each of `pieces` equal intervals, whose ends are joints if it `has_kinks`.
pub fn star(center: Vector, radius: impl Fn(f64) -> f64, pieces: usize, has_kinks: bool) -> Outline {
    const TERMS: usize = 32;
    let breaks: Array = (0..=pieces).map(|i| TAU * i as f64 / pieces as f64).collect();
    let coefficient = |piece: usize, m: usize| {
        let angles = (0..TERMS).map(|j| PI * (j as f64 + 0.5) / TERMS as f64);
        let value = |angle: f64| radius(breaks[piece] + PI / pieces as f64 * (1.0 + angle.cos()));
        let sum: f64 = angles.map(|angle| value(angle) * (m as f64 * angle).cos()).sum();
        sum / TERMS as f64 * if m == 0 { 1.0 } else { 2.0 }
    };
    let coefficients = (0..pieces * TERMS).map(|i| coefficient(i / TERMS, i % TERMS)).collect();
    let joints = if has_kinks { breaks[..pieces].to_vec() } else { Vec::new() };
    let offsets = (0..=pieces).map(|i| (i * TERMS) as f64).collect();
    Outline::Star { center, radius: Piecewise { breaks, offsets, coefficients }, joints }
}

/// A drawing whose background is region 0.
#[derive(Clone, Debug)]
pub struct Sketch {
    pub domain: Outline,
    pub shapes: Vec<(Outline, usize)>,
    pub sizes: [f64; HOLE],
    pub points: Vec<Vector>,
}

impl Sketch {
    pub fn new(domain: Outline, shapes: &[(Outline, usize)]) -> Self {
        Self { domain, shapes: shapes.to_vec(), sizes: [FREE; HOLE], points: Vec::new() }
    }

    pub fn sized(self, size: f64) -> Self {
        Self { sizes: [size; HOLE], ..self }
    }

    pub fn draw(&self) -> Result<Mesh> {
        let meshed = self.sizes.map(|size| Some(Sizing { inside: size, border: size }));
        let regions = &[&meshed[..], &[None; 2]].concat();
        let Self { domain, shapes, points, .. } = self;
        triangulate(
            &Context::detached(),
            &Drawing { domain, shapes, background: 0, regions, points, max_cells: 200_000 },
        )
    }

    pub fn mesh(&self) -> Mesh {
        let mesh = self.draw().unwrap();
        check(&mesh);
        mesh
    }

    /// The meshed region at a point, from the outlines alone.
    pub fn region_at(&self, point: Vector) -> Option<usize> {
        let top = self.shapes.iter().rfind(|shape| shape.0.contains(point)).map_or(0, |shape| shape.1);
        (self.domain.contains(point) && top < HOLE).then_some(top)
    }
}

/// Points and weights on the reference cell.
pub fn quadrature(rule: &Gauss, corners: usize) -> impl Iterator<Item = ([f64; 2], f64)> {
    rule.on(0.0, 1.0).flat_map(move |(u, weight)| {
        rule.on(0.0, if corners == 3 { 1.0 - u } else { 1.0 }).map(move |(v, other)| ([u, v], weight * other))
    })
}

fn jacobian(mesh: &Mesh, cell: usize, at: [f64; 2]) -> f64 {
    let [by_u, by_v] = mesh.map(cell, at).1;
    by_u.cross(by_v)
}

pub fn cell_areas(mesh: &Mesh) -> Vec<f64> {
    let rules = [Gauss::new(1), Gauss::new(14)];
    let area = |cell: usize| {
        let points =
            quadrature(&rules[usize::from(!mesh.is_affine(cell))], mesh.cells[cell].vertices().len());
        points.map(|(at, weight)| weight * jacobian(mesh, cell, at)).sum()
    };
    (0..mesh.cells.len()).map(area).collect()
}

pub fn areas(mesh: &Mesh) -> [f64; HOLE] {
    let mut sums = [0.0; HOLE];
    mesh.cells.iter().zip(cell_areas(mesh)).for_each(|(cell, area)| sums[cell.region] += area);
    sums
}

/// Vertices - edges + cells: the number of parts less the number of holes.
pub fn euler(mesh: &Mesh) -> i64 {
    (mesh.vertices.len() + mesh.cells.len()) as i64 - mesh.edges.len() as i64
}

/// The least and greatest angle between chords, in degrees.
pub fn angles(mesh: &Mesh) -> [f64; 2] {
    let all = mesh.cells.iter().flat_map(|cell| {
        let at = |corner: usize| mesh.vertices[cell.vertices()[corner % cell.vertices().len()]];
        (0..cell.vertices().len()).map(move |corner| {
            let (out, back) = (at(corner + 2) - at(corner + 1), at(corner) - at(corner + 1));
            out.cross(back).atan2(out.dot(back)).to_degrees()
        })
    });
    all.fold([180.0, 0.0], |[least, greatest], angle| [angle.min(least), angle.max(greatest)])
}

/// Cells and edges refer to each other, maps agree along edges, boundaries close, and Jacobians are positive.
pub fn check(mesh: &Mesh) {
    let (mut uses, rule) = (vec![0; mesh.edges.len()], Gauss::new(5));
    for (number, cell) in mesh.cells.iter().enumerate() {
        let vertices = cell.vertices();
        for (side, own) in cell.edges().iter().enumerate() {
            let (edge, from, to) = (&mesh.edges[*own], vertices[side], vertices[(side + 1) % vertices.len()]);
            let is_left = edge.ends == [from, to] && edge.left == number;
            assert!(is_left || (edge.ends == [to, from] && edge.right == Some(number)));
            let point = mesh.along(*own, 0.3).0;
            let gap = mesh.map(number, mesh.on_edge(number, *own, 0.3)).0 - point;
            assert!(gap.length() <= 1e-14 * (point.length() + mesh.diameter(number)));
            uses[*own] += 1;
        }
        for (at, _) in quadrature(&rule, vertices.len()) {
            assert!(jacobian(mesh, number, at) > 0.0, "cell {number} folds at {:?}", mesh.map(number, at).0);
        }
    }
    let mut boundary = vec![[0; 2]; mesh.vertices.len()];
    for (edge, uses) in mesh.edges.iter().zip(uses) {
        assert_eq!(uses, 1 + usize::from(edge.right.is_some()));
        assert!(edge.right.is_none() || edge.beyond.is_none());
        (0..2).for_each(|end| boundary[edge.ends[end]][end] += usize::from(edge.right.is_none()));
    }
    assert!(boundary.iter().all(|counts| *counts == [0, 0] || *counts == [1, 1]));
}

/// Locating the image of a point inside each cell gives that cell and that point.
pub fn check_locator(mesh: &Mesh) {
    let locator = Locator::new(mesh);
    for cell in 0..mesh.cells.len() {
        let point = mesh.map(cell, [0.27, 0.41]).0;
        let rounding = 1e-14 * (point.length() + mesh.diameter(cell));
        for at in [[0.27, 0.41], [0.93, 0.03], [0.0, 0.6], [0.0, 0.0]] {
            let point = mesh.map(cell, at).0;
            let (found, there) =
                locator.locate(point).unwrap_or_else(|| panic!("{at:?} of cell {cell} is lost"));
            let slack = if at[0] > 0.0 { 0.0 } else { 1e-10 * mesh.diameter(found) };
            assert!((mesh.map(found, there).0 - point).length() <= rounding + slack, "{at:?} of cell {cell}");
            let is_resolved = jacobian(mesh, cell, at) > 100.0 * rounding * mesh.diameter(cell);
            assert!(found == cell || at[0] == 0.0 || !is_resolved);
        }
    }
}

pub fn assert_close<const N: usize>(found: [f64; N], expected: [f64; N]) {
    let scale: f64 = expected.iter().sum();
    assert!(
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-12 * scale),
        "{found:?}, not {expected:?}"
    );
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T>, words: &str) {
    match result.err() {
        Some(job::Error::InvalidInput { message, .. }) => assert!(message.contains(words), "{message}"),
        other => panic!("{other:?} instead of \"{words}\""),
    }
}
