//! Concentric circles under a plane wave: a Fourier series in the angle, and elements along the radius.

use std::f64::consts::TAU;

use exterior::hankel;
use job::{Context, Error, Result};
use linalg::complex::{self, Complex, I};
use mesh::{Outline, Vector};

use super::point::{Point, pattern_integral, to_wire};
use super::{Request, Response};
use crate::line::{Line, Resolution, Stack};
use crate::material::Coefficients;
use crate::method::{Boundary, Method, Rays, Sizes};
use crate::plane::circle::Multipoles;
use crate::plane::tuning::{Tuning, harmonics};
use crate::products::Exterior;
use crate::sampling::Places;
use crate::setup::{Figure, Geometry, Overview, Setup};
use crate::system::{Block, Layout, powers};

fn refusal() -> Error {
    let fault = "fourier needs plane waves on concentric circles of constant media, in a background without loss; leave it out";
    Error::invalid("method.interior", fault)
}

/// The centre, and the layers from there or from the outermost wall to the open boundary.
fn rings<'a>(setup: &'a Setup, method: &Method) -> Result<(Vector, Stack<'a>)> {
    let Geometry::Shapes { shapes, background } = &setup.geometry else { return Err(refusal()) };
    let circle = |outline: &Outline| match *outline {
        Outline::Ellipse { center, radii: [a, b], .. } if a == b => Ok((center, a)),
        _ => Err(refusal()),
    };
    let bounded = |figure: &Figure| {
        if let Figure::Bounded(outline) = figure { circle(outline) } else { Err(refusal()) }
    };
    let circles: Vec<(Vector, f64)> =
        shapes.iter().map(|shape| bounded(&shape.figure)).collect::<Result<_>>()?;
    let (center, largest) =
        (circles.first().ok_or_else(refusal)?.0, linalg::max_norm(circles.iter().map(|circle| circle.1)));
    let domain = method.domain.as_ref().map_or(Ok((center, 1.2 * largest)), circle)?;
    let (mut breaks, mut regions) = (vec![0.0], Vec::new());
    for ((middle, radius), region) in
        circles.into_iter().zip(shapes.iter().map(|shape| shape.region)).rev().chain([(domain, *background)])
    {
        if middle != center
            || setup.regions[region].medium().is_some_and(|medium| !medium.is_constant())
            || domain.1 <= largest
        {
            return Err(refusal());
        }
        if radius > breaks[breaks.len() - 1] {
            if setup.regions[region].wall().is_some() {
                (breaks, regions) = (Vec::new(), Vec::new());
            }
            breaks.push(radius);
            regions.push(region);
        }
    }
    let stack = Stack::new(setup, &breaks, &regions);
    if stack.walls[1].is_some() || !stack.ends()?[1].is_transparent() {
        Err(refusal())
    } else {
        Ok((center, stack))
    }
}

struct Series<'a> {
    request: &'a Request,
    method: &'a Method,
    center: Vector,
    medium: Coefficients,
    points: Vec<Vector>,
}

/// The response to `Jₘ(kr) cos mθ`: by unknown of the line, the outgoing part on the boundary, and the power absorbed.
type Partial = (Vec<Complex>, Complex, f64);

impl Series<'_> {
    fn partial(
        &self,
        context: &Context,
        line: &Line,
        ray: Option<&crate::products::Ray>,
        k: f64,
        m: usize,
    ) -> Result<Partial> {
        let (radius, tip, order) = (line.stack.span()[1], line.tips()[1], m as f64);
        let (size, center) = (k * self.medium.index().re * radius, Vector::new(radius, 0.0));
        let interior = line.operator(|r, c| [c.a * r, c.a * order * order / r, -c.b * r]);
        let mut exterior = Exterior::after(line.size());
        match ray {
            Some(ray) => exterior.add_mode(
                tip,
                (ray, &ray.radial.pieces(1.0 / radius), 1.0 / radius),
                self.medium,
                [order / radius, radius],
                center,
            ),
            None => {
                let slope = hankel::logarithmic_slopes(size.into()).nth(m).unwrap_or_default();
                exterior.operator.blocks.push(Block::scalar(tip, -self.medium.a * size * slope, 0, center));
            }
        }
        let mut fixed = line.fixed();
        fixed.extend((m > 0 && line.stack.walls[0].is_none()).then_some(line.tips()[0]));
        let parts = [&interior, &exterior.operator];
        let layout =
            Layout::new(context, exterior.size, parts, &fixed, self.method.boundary != Some(Boundary::Pal))?;

        let [value, next] = [m, m + 1].map(|m| libm::jn(m as i32, size));
        let (mut lift, mut loads) = (vec![Complex::ZERO; layout.size], vec![Complex::ZERO; layout.size]);
        (lift[tip as usize], loads[tip as usize]) =
            (value.into(), self.medium.a * (order * value - size * next));
        exterior.operator.apply(powers(k.into()), &lift, 1, &mut loads);
        let values = layout.factor(context, parts, k.into())?.solve_checked(context, &loads, 1, 1e-13)?.0;
        let (outgoing, absorbed) = (values[tip as usize] - value, TAU * interior.absorption(k, &values));
        Ok((values, outgoing, absorbed))
    }

    fn points(&self, context: &Context, line: &Line, modes: usize, k: f64) -> Result<Vec<Point>> {
        let ([core, radius], outward, tolerance) =
            (line.stack.span(), k * self.medium.index(), self.request.setup.tolerance);
        let tuning = Tuning {
            wavenumbers: [outward.re; 2],
            angle: 0.0,
            radius: Some(radius),
            margin: Some(0.2 * radius),
            has_cut_offs: false,
        };
        let ray = (self.method.boundary != Some(Boundary::Dtn))
            .then(|| tuning.ray(self.method, modes, tuning.pole(self.method)));
        let alone = &context.parallel_if(false);
        let partials = context.map(1 + harmonics(outward.re * radius, 36.0), |m| {
            self.partial(alone, line, ray.as_ref(), k, m)
        })?;
        // The plane wave is Σ εₘ iᵐ Jₘ(kr) cos m(θ - θ₀).
        let weights: Vec<Complex> =
            (0..partials.len()).map(|m| I.powi(m as i32 % 4) * if m == 0 { 1.0 } else { 2.0 }).collect();
        let absorbed =
            partials.iter().zip(&weights).map(|(partial, weight)| complex::abs(*weight) * partial.2).sum();
        let point = |direction: &Vector| {
            let (phase, angle) = (complex::exp(I * outward * direction.dot(self.center)), direction.angle());
            let coefficient = |(m, (partial, weight)): (usize, (&Partial, &Complex))| {
                let turn = complex::phase(m as f64 * angle);
                [turn.re, turn.im].map(|part| phase * weight * partial.1 * part)
            };
            let coefficients = partials.iter().zip(&weights).enumerate().map(coefficient).collect();
            let series = Multipoles::new((self.center, radius), outward, coefficients);
            let value = |n: usize| {
                let (at, offset) = (self.points[n], self.points[n] - self.center);
                let (r, turn) = (offset.length(), offset.angle() - angle);
                let stencil = line.stencil(r, r);
                let term = |(m, (partial, weight)): (usize, (&Partial, &Complex))| {
                    weight
                        * libm::cos(m as f64 * turn)
                        * stencil
                            .iter()
                            .map(|(unknown, [shape, _])| partial.0[*unknown] * shape)
                            .sum::<Complex>()
                };
                Ok(match r {
                    _ if r > radius => series.field(at) + complex::exp(I * outward * direction.dot(at)),
                    _ if r < core * (1.0 - 1e-12) => Complex::ZERO,
                    _ => phase * partials.iter().zip(&weights).enumerate().map(term).sum::<Complex>(),
                })
            };
            let (mut point, far_field) =
                (Point::new(k, context.map(self.points.len(), value)?, 0.0), series.far_field());
            point.set_sections(
                self.medium,
                pattern_integral(&far_field, outward.re * radius),
                far_field(*direction),
                absorbed,
                tolerance,
            );
            point.far_field = Some(to_wire(self.request.far_field.iter().copied().map(far_field)));
            Ok(point)
        };
        self.request.directions().iter().map(point).collect()
    }
}

pub fn solve(
    context: &Context,
    request: &Request,
    method: &Method,
    places: Option<Places>,
) -> Result<Response> {
    let (setup, highest) = (&request.setup, linalg::max_norm(request.wavenumbers.iter().copied()));
    let method = &Method { boundary: method.boundary.or(Some(Boundary::Dtn)), ..method.clone() };
    let (center, stack) = rings(setup, method)?;
    if request.directions().is_empty() || method.boundary == Some(Boundary::Pole) {
        return Err(refusal());
    }
    let shortest = highest * stack.optical_size()?[0];
    let places = places.unwrap_or_else(|| {
        Places::in_rings(&setup.probes, center, &stack.breaks, shortest, request.point_count())
    });
    let series =
        Series { request, method, center, medium: stack.ends()?[1], points: places.points(&setup.probes) };
    let sweep = |resolution: Resolution, modes: usize| {
        let line = Line::new(stack.clone(), resolution, |_| false)?;
        let points: Vec<Vec<Point>> = request
            .wavenumbers
            .iter()
            .map(|k| series.points(context, &line, modes, *k))
            .collect::<Result<_>>()?;
        let modes = Some(modes).filter(|_| method.boundary != Some(Boundary::Dtn));
        Ok((points.into_iter().flatten().collect(), Sizes { modes, ..line.sizes(line.size()) }))
    };
    let first =
        (Resolution::first(method, setup.nepers(), highest), method.modes.unwrap_or(setup.nepers() as usize));
    let (points, sizes) = super::layers::converge(setup, method, first, sweep)?;
    let overview = Overview {
        boundary: method.boundary,
        rays: Some(Rays::Radial),
        sizes,
        places,
        warnings: stack.gain(setup)?,
    };
    Ok(Response { overview, ports: Vec::new(), points })
}
