//! Chooses the domain round a structure, and meshes it.

use std::f64::consts::TAU;

use job::{Context, Result};
use linalg::complex;
use mesh::{Mesh, Outline, Vector};

use super::domain::{Content, bounds};
use super::meshing::{self, Sketch};
use crate::method::{Boundary, Method, Rays};
use crate::setup::{Figure, Geometry, Setup, Shape};

/// A circle of the structure can be the open boundary if all else lies within this share of its radius.
const CLEAR: f64 = 0.85;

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

pub struct Enclosure {
    pub mesh: Mesh,
    /// Unless the mesh was given.
    pub domain: Option<Outline>,
    /// From the structure to the open boundary; zero if that is not known, or if the two meet.
    pub margin: f64,
    /// The box round the structure.
    pub frame: Option<[Vector; 2]>,
    /// The region outside, if the open boundary is an interface.
    pub beyond: Option<usize>,
}

/// The circle that holds everything else, if there is one with a medium in it.
fn outermost<'a>(setup: &Setup, shapes: &'a [Shape], source: &[Vector]) -> Option<&'a Outline> {
    let (first, others) =
        shapes.split_first().filter(|(first, _)| setup.regions[first.region].medium().is_some())?;
    let Figure::Bounded(outline @ Outline::Ellipse { center, radii: [a, b], .. }) = &first.figure else {
        return None;
    };
    let inner = Content::new(others, &[source, &[*center]].concat());
    (a == b && inner.points.iter().all(|point| (*point - *center).length() < CLEAR * a)).then_some(outline)
}

impl Enclosure {
    pub fn new(context: &Context, setup: &Setup, method: &Method, needs: Needs) -> Result<Self> {
        match &setup.geometry {
            Geometry::Shapes { shapes, background } => {
                Self::drawn(context, setup, method, needs, (shapes, *background))
            }
            Geometry::Mesh { table, holes } => Ok(Self {
                mesh: meshing::import(table, *holes)?,
                domain: None,
                margin: 0.0,
                frame: None,
                beyond: None,
            }),
            Geometry::Layers { .. } => unreachable!("layers are solved on a line"),
        }
    }

    fn drawn(
        context: &Context,
        setup: &Setup,
        method: &Method,
        needs: Needs,
        (shapes, background): (&[Shape], usize),
    ) -> Result<Self> {
        for shape in shapes {
            let Figure::Bounded(outline) = &shape.figure else { continue };
            outline.check(&shape.name)?;
        }
        method.domain.iter().try_for_each(|domain| domain.check("method.domain"))?;
        let outside = setup.regions[background].medium().filter(|medium| medium.is_constant());
        let index = outside
            .map_or(Ok(1.0), |medium| medium.at_point(Vector::default()).map(|c| complex::abs(c.index())))?;
        let ([low, high], bare) = (needs.band.map(|k| k * index), Content::new(shapes, &[]));
        let is_uniform = outside.is_some() && bare.is_bounded();
        // A distant source is an incident wave.
        let is_near = |source: &Vector| {
            !is_uniform
                || shapes.is_empty()
                || (*source - bare.disc().0).length() < 2.0 * bare.disc().1 + 4.0 / low
        };
        let source: Vec<Vector> = needs.source.into_iter().filter(is_near).collect();
        let content =
            Content::new(shapes, &[&source[..], if is_uniform { &[] } else { needs.probes }].concat());
        let (center, radius) = content.disc();

        let is_round = is_uniform
            && match (method.rays, method.boundary) {
                (Some(rays), _) => rays == Rays::Radial,
                (None, None | Some(Boundary::Hardy)) => content.is_compact(high),
                (None, Some(boundary)) => boundary != Boundary::Pml,
            };
        // Rays converge slowly on a boundary that is much smaller than the wavelength.
        let least = if method.boundary.map_or(!needs.is_eigenproblem, |boundary| boundary == Boundary::Dtn)
            && radius > 0.0
        {
            0.0
        } else {
            1.0 / high
        };
        let flush = outermost(setup, shapes, &source)
            .filter(|_| is_round && method.domain.is_none() && radius >= 2.0 * least);
        let margin = match is_round {
            _ if flush.is_some() => 0.0,
            true => (0.5 * radius).min((0.7 * TAU / high).max(0.04 * radius)).max(least),
            false if setup.regions[background].wall().is_some() && radius > 0.0 => (2.0 / high).min(radius),
            false => (2.0 / high).max(0.15 * radius),
        };
        let domain = method.domain.as_ref().or(flush).cloned().unwrap_or_else(|| match is_round {
            true => Outline::Ellipse { center, radii: [radius + margin; 2], angle: 0.0 },
            false => content.polygon(margin, needs.reach),
        });
        let (shapes, filling) =
            if flush.is_some() { (&shapes[1..], shapes[0].region) } else { (shapes, background) };
        // Cells are as large as orders near twelve can serve. The errors of an eigenvalue enter squared.
        let cell = (1.9 - setup.nepers() * if needs.is_eigenproblem { 0.03 } else { 0.05 }).clamp(0.6, 1.5);
        let sketch = Sketch {
            shapes,
            background: filling,
            domain: &domain,
            points: &source,
            wavenumber: needs.band[1],
            cell,
        };
        Ok(Self {
            mesh: meshing::draw(context, setup, method.spacing, &sketch)?,
            domain: Some(domain),
            margin,
            frame: (radius > 0.0 && method.domain.is_none()).then(|| bounds(&content.points)),
            beyond: flush.map(|_| background),
        })
    }
}
