//! A structure with its domain, its first mesh and its kind of exterior, for one band of wavenumbers.

use std::f64::consts::TAU;
use std::sync::Arc;

use job::{Context, Error, Result, Warning};
use linalg::complex;
use mesh::{Mesh, Outline, Vector};

use super::domain::{Content, bounds};
use super::meshing::{self, Sketch};
use super::rays::Aim;
use super::rim::{self, Chain};
use crate::material::Coefficients;
use crate::method::{Boundary, Method, Rays};
use crate::sampling::Places;
use crate::setup::{Figure, Geometry, Setup};

/// What a domain is made for.
#[derive(Clone, Copy)]
pub struct Needs<'a> {
    /// The least and the greatest `|k|`.
    pub band: [f64; 2],
    /// Whether the exterior must be a polynomial in `k`.
    pub is_eigenproblem: bool,
    pub source: Option<Vector>,
    /// Where fields are wanted. They join the domain unless the exterior is uniform.
    pub probes: &'a [Vector],
    /// The room beside a guide that the tails of its modes need.
    pub reach: f64,
}

pub struct Scene<'a> {
    pub setup: &'a Setup,
    /// With its boundary and its rays filled in, unless walls close the structure.
    pub method: Method,
    pub mesh: Arc<Mesh>,
    pub chains: Vec<Chain>,
    pub aim: Aim,
    /// The distance from the structure to the open boundary, or a guess at it.
    pub margin: f64,
    /// The media on the open boundary.
    pub outer: Vec<Coefficients>,
    /// The medium outside, if there is only one, all round.
    pub uniform: Option<Coefficients>,
    /// The centre and the radius, if in addition the boundary is a circle.
    pub circle: Option<(Vector, f64)>,
    /// The corners of the box that a plot shows.
    pub view: [Vector; 2],
    /// The greatest `|n|` in each region.
    pub indices: Vec<f64>,
    pub warnings: Vec<Warning>,
}

/// The mesh, its outline, its margin and the box round the structure.
type Drawn = (Mesh, Option<Outline>, f64, Option<[Vector; 2]>);

fn draw(context: &Context, setup: &Setup, method: &Method, needs: Needs) -> Result<Drawn> {
    let (shapes, background) = match &setup.geometry {
        Geometry::Shapes { shapes, background } => (shapes, *background),
        Geometry::Mesh { table, holes } => return Ok((meshing::import(table, *holes)?, None, 0.0, None)),
        Geometry::Layers { .. } => unreachable!("layers are solved on a line"),
    };
    for shape in shapes {
        let Figure::Bounded(outline) = &shape.figure else { continue };
        outline.check(&shape.name)?;
    }
    method.domain.iter().try_for_each(|domain| domain.check("method.domain"))?;
    let outside = setup.regions[background].medium().filter(|medium| medium.is_constant());
    let index = outside
        .map_or(Ok(1.0), |medium| medium.at_point(Vector::default()).map(|c| complex::abs(c.index())))?;
    let [low, high] = needs.band.map(|k| k * index);

    let bare = Content::new(shapes, &[]);
    let is_uniform = outside.is_some() && bare.is_bounded();
    // A distant source is an incident wave.
    let is_near = |source: &Vector| {
        !is_uniform
            || shapes.is_empty()
            || (*source - bare.disc().0).length() < 2.0 * bare.disc().1 + 4.0 / low
    };
    let source: Vec<Vector> = needs.source.into_iter().filter(is_near).collect();
    let content = Content::new(shapes, &[&source[..], if is_uniform { &[] } else { needs.probes }].concat());
    let (center, radius) = content.disc();
    let is_round = is_uniform
        && match (method.rays, method.boundary) {
            (Some(rays), _) => rays == Rays::Radial,
            (None, None | Some(Boundary::Hardy)) => content.is_compact(high),
            (None, Some(boundary)) => boundary != Boundary::Pml,
        };
    let is_exact = method.boundary.map_or(!needs.is_eigenproblem, |boundary| boundary == Boundary::Dtn);
    let margin = match is_round {
        true if is_exact && radius > 0.0 => (0.5 * radius).min((0.7 * TAU / high).max(0.04 * radius)),
        true => (0.5 * radius).min((0.7 * TAU / high).max(0.04 * radius)).max(1.0 / high),
        false if setup.regions[background].wall().is_some() => {
            (2.0 / high).min(if radius > 0.0 { radius } else { f64::INFINITY })
        }
        false => (2.0 / high).max(0.15 * radius),
    };
    let domain = method.domain.clone().unwrap_or_else(|| match is_round {
        true => Outline::Ellipse { center, radii: [radius + margin; 2], angle: 0.0 },
        false => content.polygon(margin, needs.reach),
    });
    let sketch = Sketch { shapes, background, domain: &domain, points: &source, wavenumber: needs.band[1] };
    let mesh = meshing::draw(context, setup, method.spacing, &sketch)?;
    let frame = (radius > 0.0 && method.domain.is_none()).then(|| bounds(&content.points));
    Ok((mesh, Some(domain), margin, frame))
}

fn default_rays(mesh: &Mesh, chains: &[Chain], method: &Method) -> Rays {
    let all = |holds: &dyn Fn(&Chain) -> bool| chains.iter().all(holds);
    let is_bare = all(&|chain| chain.legs.is_empty());
    let is_convex = |chain: &Chain| {
        let normal = |n: usize| rim::normal(mesh, chain.edges[n % chain.edges.len()], 0.5);
        chain
            .corners(mesh)
            .iter()
            .all(|place| normal(place + chain.edges.len() - 1).cross(normal(*place)) > 0.0)
    };
    let prefers_radial =
        matches!(method.boundary, Some(Boundary::Pal | Boundary::PolynomialPml | Boundary::UnboundedPml));
    if !all(&|chain| chain.is_polygonal(mesh)) || (is_bare && (prefers_radial || !all(&is_convex))) {
        Rays::Radial
    } else if method.boundary == Some(Boundary::Pml) || !all(&|chain| chain.is_square_cut(mesh)) {
        Rays::Normal
    } else if is_bare && !all(&|chain| chain.corners(mesh).len() <= 9) {
        Rays::Radial
    } else {
        Rays::Wedges
    }
}

impl<'a> Scene<'a> {
    /// For `fields` fields up to the wavenumber `k`.
    pub fn places(&self, k: f64, fields: usize) -> Places {
        let shortest = k * linalg::max_norm(self.indices.iter().copied());
        Places::in_plane(&self.setup.probes, &self.mesh, self.view, shortest, fields)
    }

    pub fn new(context: &Context, setup: &'a Setup, method: &Method, needs: Needs) -> Result<Self> {
        let (mesh, domain, margin, frame) = draw(context, setup, method, needs)?;
        let (chains, mut method) = (rim::chains(&mesh), method.clone());
        let mut points = vec![Vec::new(); setup.regions.len()];
        for (number, cell) in mesh.cells.iter().enumerate() {
            if points[cell.region].is_empty() || !setup.medium(cell.region).is_constant() {
                points[cell.region]
                    .extend([[0.2, 0.2], [0.6, 0.2], [0.2, 0.6]].map(|at| mesh.map(number, at).0));
            }
        }
        let index = |(region, points): (usize, &Vec<Vector>)| match points.is_empty() {
            true => Ok(0.0),
            false => {
                Ok(linalg::max_norm(setup.medium(region).at(points)?.iter().map(|c| complex::abs(c.index()))))
            }
        };
        let indices = points.iter().enumerate().map(index).collect::<Result<_>>()?;

        let faces = chains.iter().flat_map(|chain| &chain.edges);
        let outer: Vec<Coefficients> = faces
            .clone()
            .map(|edge| setup.medium(rim::region(&mesh, *edge)).at_point(mesh.along(*edge, 0.5).0))
            .collect::<Result<_>>()?;
        let is_uniform = |chain: &Chain| {
            chain.closed
                && chain.legs.is_empty()
                && setup.medium(rim::region(&mesh, chain.edges[0])).is_constant()
        };
        let uniform = (chains.len() == 1 && is_uniform(&chains[0])).then(|| outer[0]);
        if chains.len() > 1 && chains.iter().any(|chain| chain.closed) {
            return Err(Error::invalid(
                "mesh",
                "has separate parts with open boundaries; mesh the space between them",
            ));
        }
        let rays = method.rays.unwrap_or_else(|| default_rays(&mesh, &chains, &method));
        let aim = if chains.is_empty() {
            Aim::Wedges
        } else {
            Aim::new(&mesh, &chains, rays, &method, domain.as_ref())?
        };
        let circle = match aim {
            Aim::Radial { center, radius } if uniform.is_some() => rim::samples(&mesh, &chains)
                .all(|(position, ..)| {
                    ((position - center).length() - radius).abs() < 1e-12 * (radius + center.length())
                })
                .then_some((center, radius)),
            _ => None,
        };
        let has_exact = circle.is_some() || chains.iter().any(|chain| chain.is_port(&mesh));
        let boundary = method.boundary.unwrap_or(if has_exact && !needs.is_eigenproblem {
            Boundary::Dtn
        } else {
            Boundary::Hardy
        });
        let fault = match boundary {
            _ if chains.is_empty() => None,
            Boundary::Dtn if !has_exact => Some("dtn needs a circle in one medium, or ducts; take hardy"),
            Boundary::Pole if !chains.iter().all(|chain| chain.is_port(&mesh)) => {
                Some("pole closes ducts only; take hardy")
            }
            Boundary::Pal if rays == Rays::Normal => {
                Some("pal needs radial rays or wedges; take one of those, or pml")
            }
            _ => None,
        };
        fault.map_or(Ok(()), |fault| Err(Error::invalid("method.boundary", fault)))?;
        (method.boundary, method.rays) =
            if chains.is_empty() { (None, None) } else { (Some(boundary), Some(rays)) };

        let whole = bounds(
            &[&mesh.vertices[..], &rim::samples(&mesh, &chains).map(|(at, ..)| at).collect::<Vec<Vector>>()]
                .concat(),
        );
        let view = frame.map_or(whole, |[low, high]| {
            let room =
                Vector::new(1.0, 1.0) * (high - low).length() * if circle.is_some() { 0.3 } else { 0.7 };
            let [low, high] = [low - room, high + room];
            let inner = [
                Vector::new(low.x.max(whole[0].x), low.y.max(whole[0].y)),
                Vector::new(high.x.min(whole[1].x), high.y.min(whole[1].y)),
            ];
            if circle.is_some() { [low, high] } else { inner }
        });
        let margin = if margin > 0.0 { margin } else { 0.05 * (whole[1] - whole[0]).length() };
        let warnings = setup.gain(&points)?;
        Ok(Self {
            setup,
            method,
            mesh: Arc::new(mesh),
            chains,
            aim,
            margin,
            outer,
            uniform,
            circle,
            view,
            indices,
            warnings,
        })
    }
}
