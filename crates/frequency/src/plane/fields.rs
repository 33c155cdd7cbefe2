//! A solution at given points: from its cell, or beyond the domain from the boundary.

use discretize::Gauss;
use exterior::hankel;
use job::{Context, Error, Result};
use linalg::Complex;
use mesh::{Locator, Mesh, Vector};

use super::circle::Multipoles;
use super::rim::{self, Chain};
use super::scene::Scene;
use super::space::Space;
use crate::sampling::Probes;

#[derive(Clone, Copy)]
pub enum Site {
    Cell(usize, [f64; 2]),
    /// In a wall, or where a plot has nothing to show.
    Blank,
    Outside,
}

/// Points, placed in a mesh.
pub struct Sites<'a> {
    points: &'a [Vector],
    pub sites: Vec<Site>,
}

/// The boundary as short segments, each with its edge.
fn segments(mesh: &Mesh) -> Vec<(usize, [Vector; 2])> {
    let edges = (0..mesh.edges.len()).filter(|edge| mesh.edges[*edge].right.is_none());
    let split = |edge: usize| {
        let count = if mesh.edges[edge].bulge.is_empty() { 1 } else { 4 };
        (0..count)
            .map(move |n| (edge, [n, n + 1].map(|end| mesh.along(edge, f64::from(end) / f64::from(count)).0)))
    };
    edges.flat_map(split).collect()
}

fn squared_distance(point: Vector, [from, to]: [Vector; 2]) -> f64 {
    let (chord, offset) = (to - from, point - from);
    let miss = offset - chord * (offset.dot(chord) / chord.dot(chord)).clamp(0.0, 1.0);
    miss.dot(miss)
}

impl<'a> Sites<'a> {
    /// The field is infinite at a `source`, so a point there is left blank.
    pub fn new(scene: &Scene, mesh: &Mesh, points: &'a [Vector], source: Option<Vector>) -> Result<Self> {
        let (locator, segments) = (Locator::new(mesh), segments(&scene.mesh));
        let site = |(number, point): (usize, &Vector)| {
            if source.is_some_and(|source| (*point - source).length() < 1e-9 * scene.margin) {
                return Ok(Site::Blank);
            }
            if scene.circle.is_some_and(|(center, radius)| (*point - center).length() >= radius) {
                return Ok(Site::Outside);
            }
            if let Some((cell, at)) = locator.locate(*point) {
                return Ok(Site::Cell(cell, at));
            }
            let distances = segments.iter().map(|(edge, ends)| (squared_distance(*point, *ends), *edge));
            let nearest = distances.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, edge)| edge);
            match (scene.mesh.edges[nearest].beyond, scene.uniform, &scene.setup.probes) {
                (None, Some(_), _) => Ok(Site::Outside),
                (None, None, Probes::Points(_)) => Err(Error::invalid(
                    &format!("probes[{number}]"),
                    "is outside the domain, where the field is known only if one medium surrounds it; enlarge the domain",
                )),
                _ => Ok(Site::Blank),
            }
        };
        Ok(Self { points, sites: points.iter().enumerate().map(site).collect::<Result<_>>()? })
    }

    /// The cells whose values are reported, or give those outside: by Green's formula all on the boundary, and by
    /// a series those close to the point.
    pub fn cells(&self, scene: &Scene, mesh: &Mesh, chains: &[Chain]) -> Vec<usize> {
        let mut cells: Vec<usize> = self
            .sites
            .iter()
            .filter_map(|site| if let Site::Cell(cell, _) = site { Some(*cell) } else { None })
            .collect();
        let outside = || self.sites.iter().zip(self.points).filter(|(site, _)| matches!(site, Site::Outside));
        for edge in chains.iter().flat_map(|chain| &chain.edges) {
            let (middle, tangent) = mesh.along(*edge, 0.5);
            let is_near = outside().any(|(_, point)| {
                scene.circle.is_none() || (*point - middle).dot(*point - middle) < 2.0 * tangent.dot(tangent)
            });
            cells.extend(is_near.then_some(mesh.edges[*edge].left));
        }
        cells.sort_unstable();
        cells.dedup();
        cells
    }

    pub fn has_outside(&self) -> bool {
        self.sites.iter().any(|site| matches!(site, Site::Outside))
    }

    /// The field of each solution. `outside` gives that of one of them beyond the domain.
    pub fn fields(
        &self,
        context: &Context,
        space: &Space,
        solutions: &[&[Complex]],
        outside: impl Fn(usize, Vector) -> Complex + Sync,
    ) -> Result<Vec<Vec<Complex>>> {
        let count = solutions.len();
        let chunk = |range: std::ops::Range<usize>| {
            let (mut values, mut cached) =
                (vec![Complex::ZERO; range.len() * count], (usize::MAX, Vec::new()));
            for (n, row) in range.zip(values.chunks_exact_mut(count.max(1))) {
                match self.sites[n] {
                    Site::Blank => {}
                    Site::Outside => {
                        row.iter_mut().enumerate().for_each(|(j, value)| *value = outside(j, self.points[n]))
                    }
                    Site::Cell(cell, at) => {
                        if cached.0 != cell {
                            cached = (
                                cell,
                                solutions.iter().map(|solution| space.local(cell, solution, 1)).collect(),
                            );
                        }
                        let shapes: Vec<f64> = space
                            .shape(cell)
                            .evaluate(space.orders[cell], at)
                            .map(|[shape, ..]| shape)
                            .collect();
                        for (value, local) in row.iter_mut().zip(&cached.1) {
                            *value = local
                                .iter()
                                .zip(&shapes)
                                .map(|(coefficient, shape)| coefficient * shape)
                                .sum();
                        }
                    }
                }
            }
            Ok(values)
        };
        let values = context.map_chunks(self.sites.len(), 1000 * count, chunk)?.concat();
        Ok((0..count).map(|j| values.iter().skip(j).step_by(count).copied().collect()).collect())
    }
}

/// A quadrature point of Green's formula: its position, its normal times its weight, and `u` and `∂u/∂n` times the weight.
type Source = (Vector, Vector, [Complex; 2]);

/// `∮ u ∂G/∂n - G ∂u/∂n`, in which an incident wave cancels.
pub struct Layers<'a> {
    space: &'a Space,
    solution: &'a [Complex],
    wavenumber: Complex,
    faces: Vec<(usize, Vec<Source>)>,
}

impl<'a> Layers<'a> {
    pub fn new(space: &'a Space, chain: &Chain, solution: &'a [Complex], wavenumber: Complex) -> Self {
        let mut layers = Self { space, solution, wavenumber, faces: Vec::new() };
        layers.faces = chain.edges.iter().map(|edge| (*edge, layers.sources(*edge, [0.0, 1.0]))).collect();
        layers
    }

    fn sources(&self, edge: usize, [from, to]: [f64; 2]) -> Vec<Source> {
        let (mesh, cell) = (&self.space.mesh, self.space.mesh.edges[edge].left);
        let (order, local) = (self.space.orders[cell], self.space.local(cell, self.solution, 1));
        let source = |(t, weight): (f64, f64)| {
            let at = mesh.on_edge(cell, edge, t);
            let ((position, [u, v]), normal) =
                (mesh.map(cell, at), rim::normal(mesh, edge, t) * (weight * mesh.along(edge, t).1.length()));
            let [along_x, along_y] = [normal.cross(v), u.cross(normal)].map(|part| part / u.cross(v));
            let shapes = self.space.shape(cell).evaluate(order, at).zip(&local);
            (
                position,
                normal,
                shapes.fold([Complex::ZERO; 2], |[value, flux], ([f, x, y], c)| {
                    [value + c * f, flux + c * (x * along_x + y * along_y)]
                }),
            )
        };
        Gauss::new(order + 6).on(from, to).map(source).collect()
    }

    /// A stretch that is close to the point is halved.
    fn integrate(
        &self,
        point: Vector,
        edge: usize,
        [from, to]: [f64; 2],
        sources: Option<&[Source]>,
    ) -> Complex {
        let (middle, tangent) = self.space.mesh.along(edge, 0.5 * (from + to));
        if (point - middle).length() < 1.2 * (to - from) * tangent.length() && to - from > 1e-13 {
            return [[from, 0.5 * (from + to)], [0.5 * (from + to), to]]
                .map(|half| self.integrate(point, edge, half, None))
                .iter()
                .sum();
        }
        let term = |(position, normal, [value, flux]): &Source| {
            let [green, slope] = hankel::green(self.wavenumber, (*position - point).length());
            value * slope * (*position - point).unit().dot(*normal) - green * flux
        };
        sources.map_or_else(
            || self.sources(edge, [from, to]).iter().map(term).sum(),
            |sources| sources.iter().map(term).sum(),
        )
    }
}

/// The outgoing field beyond the domain.
pub enum Outgoing<'a> {
    Unknown,
    Series(Multipoles),
    Integral(Layers<'a>),
}

impl<'a> Outgoing<'a> {
    pub fn new(
        scene: &Scene,
        (space, chains): (&'a Space, &[Chain]),
        sites: &Sites,
        series: Option<Multipoles>,
        k: Complex,
        solution: &'a [Complex],
    ) -> Self {
        match (series, scene.uniform.filter(|_| sites.has_outside())) {
            (Some(series), _) => Self::Series(series),
            (None, Some(medium)) => {
                Self::Integral(Layers::new(space, &chains[0], solution, k * medium.index()))
            }
            (None, None) => Self::Unknown,
        }
    }

    pub fn at(&self, point: Vector) -> Complex {
        match self {
            Self::Unknown => Complex::ZERO,
            Self::Series(series) => series.field(point),
            Self::Integral(layers) => layers
                .faces
                .iter()
                .map(|(edge, sources)| layers.integrate(point, *edge, [0.0, 1.0], Some(sources)))
                .sum(),
        }
    }
}
