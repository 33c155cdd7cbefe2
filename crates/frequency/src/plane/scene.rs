//! A structure with its domain, its first mesh and its kind of exterior, for one band of wavenumbers.

use std::sync::Arc;

use job::{Context, Error, Result, Warning};
use linalg::complex;
use mesh::{Mesh, Vector};

use super::contrast::critical_corner;
use super::domain::bounds;
use super::enclosure::{Enclosure, Needs};
use super::rays::Aim;
use super::rim::{self, Chain};
use crate::material::Coefficients;
use crate::method::{Boundary, Method, Rays};
use crate::sampling::Places;
use crate::setup::Setup;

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
    /// Whether that circle is an interface of the structure.
    pub is_flush: bool,
    /// The radius of the structure within that circle.
    pub extent: f64,
    /// The corners of the box that a plot shows.
    pub view: [Vector; 2],
    /// The greatest `|n|` in each region.
    pub indices: Vec<f64>,
    pub warnings: Vec<Warning>,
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
    let prefers_radial = method.boundary.is_some_and(Boundary::is_spectral);
    if !all(&|chain| chain.is_polygonal(mesh)) || (is_bare && (prefers_radial || !all(&is_convex))) {
        Rays::Radial
    } else if matches!(
        method.boundary,
        Some(Boundary::Pml | Boundary::PolynomialPml | Boundary::UnboundedPml)
    ) || !all(&|chain| chain.is_square_cut(mesh))
    {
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
        Places::in_plane(&self.setup.probes, (&self.mesh, self.is_flush), self.view, shortest, fields)
    }

    pub fn new(context: &Context, setup: &'a Setup, method: &Method, needs: Needs) -> Result<Self> {
        let Enclosure { mesh, domain, margin, frame, beyond } =
            Enclosure::new(context, setup, method, needs)?;
        let (chains, mut method) = (rim::chains(&mesh), method.clone());
        let mut points = vec![Vec::new(); setup.regions.len()];
        for (number, cell) in mesh.cells.iter().enumerate() {
            if points[cell.region].is_empty() || !setup.medium(cell.region).is_constant() {
                points[cell.region]
                    .extend([[0.2, 0.2], [0.6, 0.2], [0.2, 0.6]].map(|at| mesh.map(number, at).0));
            }
        }
        beyond.iter().for_each(|region| points[*region].push(mesh.vertices[0]));
        let index = |(region, points): (usize, &Vec<Vector>)| match points.is_empty() {
            true => Ok(0.0),
            false => {
                Ok(linalg::max_norm(setup.medium(region).at(points)?.iter().map(|c| complex::abs(c.index()))))
            }
        };
        let indices = points.iter().enumerate().map(index).collect::<Result<_>>()?;

        let medium = |edge: &usize| setup.medium(beyond.unwrap_or(rim::region(&mesh, *edge)));
        let faces = chains.iter().flat_map(|chain| &chain.edges);
        let outer: Vec<Coefficients> =
            faces.map(|edge| medium(edge).at_point(mesh.along(*edge, 0.5).0)).collect::<Result<_>>()?;
        let is_uniform =
            |chain: &Chain| chain.closed && chain.legs.is_empty() && medium(&chain.edges[0]).is_constant();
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
                        || beyond.is_some()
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
            Boundary::Pal if rays != Rays::Radial && !chains.iter().all(|chain| chain.is_port(&mesh)) => {
                Some("pal needs radial rays in one medium, or ducts; take pml or hardy")
            }
            Boundary::PolynomialPml | Boundary::UnboundedPml
                if rays == Rays::Wedges && chains.iter().any(|chain| !chain.is_port(&mesh)) =>
            {
                Some("this layer has no wedges; take normal or radial rays")
            }
            _ => None,
        };
        fault.map_or(Ok(()), |fault| Err(Error::invalid("method.boundary", fault)))?;
        (method.boundary, method.rays) =
            if chains.is_empty() { (None, None) } else { (Some(boundary), Some(rays)) };

        let curved = (0..mesh.edges.len())
            .filter(|edge| mesh.edges[*edge].right.is_none() && !mesh.edges[*edge].bulge.is_empty());
        let bends = curved
            .flat_map(|edge| (1..16).map(move |n| (edge, f64::from(n) / 16.0)))
            .map(|(edge, t)| mesh.along(edge, t).0);
        let whole = bounds(&[&mesh.vertices[..], &bends.collect::<Vec<Vector>>()].concat());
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
        let extent = circle.map_or(0.0, |(_, radius)| (radius - margin).max(0.5 * radius));
        let margin = if margin > 0.0 { margin } else { 0.05 * (whole[1] - whole[0]).length() };
        let warnings = setup.gain(&points)?.into_iter().chain(critical_corner(setup, &mesh)?).collect();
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
            is_flush: beyond.is_some(),
            extent,
            view,
            indices,
            warnings,
        })
    }
}
