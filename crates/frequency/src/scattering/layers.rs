//! Plane waves on layered media.

use job::{Context, Error, Result};
use linalg::Complex;
use mesh::Vector;

use super::point::{Layered, Point, to_wire};
use super::{Request, Response};
use crate::convergence::Convergence;
use crate::line::plane_wave::Oblique;
use crate::line::{Line, Resolution, Stack};
use crate::method::{Boundary, Method, Sizes};
use crate::plane::tuning::{Tuning, indices};
use crate::sampling::Places;
use crate::setup::{Overview, Setup};

struct Sweep<'a> {
    request: &'a Request,
    method: &'a Method,
    stack: Stack<'a>,
    /// The ends of the layers as given, and how much of the uniform outer ones the stack keeps.
    span: [f64; 2],
    padding: [f64; 2],
    points: Vec<Vector>,
    tuning: Tuning,
}

impl Sweep<'_> {
    fn direction(
        &self,
        context: &Context,
        line: &Line,
        modes: usize,
        direction: Vector,
    ) -> Result<(Vec<Point>, Sizes)> {
        let (entry, media, span) = (usize::from(direction.x < 0.0), self.stack.ends()?, self.stack.span());
        if self.stack.walls[entry].is_some() || !media[entry].is_transparent() || direction.x.abs() < 1e-9 {
            let fault = "the wave must come in through an outer layer without loss, and not along it; turn it, or add such a layer";
            return Err(Error::invalid("incident.planeWave", fault));
        }
        let pole = self.tuning.pole(self.method);
        let ray =
            (self.method.boundary != Some(Boundary::Dtn)).then(|| self.tuning.ray(self.method, modes, pole));
        let oblique = Oblique::new(line, media[entry].index() * direction.y, ray.as_ref())?;
        let (layout, exit, alone) = (oblique.layout(context)?, 1 - entry, &context.parallel_if(false));
        let point = |index: usize| {
            let k = self.request.wavenumbers[index];
            let passage = oblique.solve(alone, &layout, k, entry)?;
            let mut point = Point::new(
                k,
                self.points.iter().map(|at| passage.at(line, at.x, at.x)[0]).collect(),
                passage.residual,
            );
            // Power counts as transmitted once it enters the last layer.
            let loss = 2.0 * k * media[exit].normal_index(oblique.tangential).im * self.padding[exit];
            let transmitted = passage.outflow[exit] * libm::exp(loss);
            let absorbed = passage.absorbed + passage.outflow[exit] - transmitted;
            let amplitudes = [entry, exit].map(|end| {
                let beyond = (self.span[end] - span[end]) * [-1.0, 1.0][end];
                if self.stack.walls[end].is_some() { Complex::ZERO } else { passage.outgoing(end, beyond) }
            });
            point.imbalance = (passage.outflow[entry] + transmitted + absorbed - 1.0).abs();
            point.layered = Some(Layered {
                amplitudes: to_wire(amplitudes),
                shares: [passage.outflow[entry], transmitted, absorbed],
            });
            Ok(point)
        };
        let kappa0 = (self.method.boundary == Some(Boundary::Hardy)).then_some([pole.re, pole.im]);
        let sizes = Sizes { modes: ray.is_some().then_some(modes), kappa0, ..line.sizes(layout.size) };
        Ok((context.map(self.request.wavenumbers.len(), point)?, sizes))
    }

    fn points(&self, context: &Context, resolution: Resolution, modes: usize) -> Result<(Vec<Point>, Sizes)> {
        let (line, directions) =
            (Line::new(self.stack.clone(), resolution, |_| false)?, self.request.directions());
        let found =
            context.map(directions.len(), |n| self.direction(context, &line, modes, directions[n]))?;
        let sizes = found[0].1.clone();
        let mut columns: Vec<_> = found.into_iter().map(|(points, _)| points.into_iter()).collect();
        Ok((
            (0..self.request.point_count()).filter_map(|n| columns[n % directions.len()].next()).collect(),
            sizes,
        ))
    }
}

/// Refines a line and its exterior until a whole sweep has converged.
pub fn converge(
    setup: &Setup,
    method: &Method,
    (mut resolution, mut modes): (Resolution, usize),
    sweep: impl Fn(Resolution, usize) -> Result<(Vec<Point>, Sizes)>,
) -> Result<(Vec<Point>, Sizes)> {
    let (mut convergence, mut found) = (Convergence::new(setup.tolerance), sweep(resolution, modes)?);
    while method.order.is_none() || method.modes.is_none() {
        (resolution, modes) = (resolution.refined(method), method.modes.unwrap_or(modes + 2 + modes / 3));
        let coarser = std::mem::replace(&mut found, sweep(resolution, modes)?).0;
        for (point, coarser) in found.0.iter_mut().zip(&coarser) {
            point.compare(coarser, setup.tolerance, |difference| difference);
        }
        if !convergence.goes_on(linalg::max_norm(found.0.iter().map(|point| point.error))) {
            break;
        }
    }
    Ok(found)
}

pub fn solve(
    context: &Context,
    request: &Request,
    method: &Method,
    (breaks, regions): (&[f64], &[usize]),
    places: Option<Places>,
) -> Result<Response> {
    let (setup, band) = (&request.setup, linalg::extent(request.wavenumbers.iter().copied()));
    let method = &Method { boundary: method.boundary.or(Some(Boundary::Dtn)), ..method.clone() };
    let whole = Stack::new(setup, breaks, regions);
    let (span, warnings, shortest) = (whole.span(), whole.gain(setup)?, band[1] * whole.optical_size()?[0]);
    let places =
        places.unwrap_or_else(|| Places::on_line(&setup.probes, breaks, shortest, request.point_count()));
    let (stack, padding) = whole.trimmed(band[1])?;
    let outer = indices(&stack.ends()?);
    let tuning = Tuning {
        wavenumbers: [0, 1].map(|end| band[end] * outer[end]),
        angle: 0.0,
        radius: None,
        margin: None,
        has_cut_offs: false,
    };
    let sweep = Sweep { request, method, stack, span, padding, points: places.points(&setup.probes), tuning };

    let first = (
        Resolution::first(method, setup.nepers(), band[1]),
        tuning.modes(method, setup.nepers(), &tuning.wavenumbers.map(Complex::from)),
    );
    let (points, sizes) =
        converge(setup, method, first, |resolution, modes| sweep.points(context, resolution, modes))?;
    Ok(Response {
        overview: Overview { boundary: method.boundary, rays: None, sizes, places, warnings },
        ports: Vec::new(),
        points,
    })
}
