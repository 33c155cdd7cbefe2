//! The waves of the structure without its scatterers: one medium, or parallel layers.

use std::f64::consts::PI;

use exterior::hankel;
use job::{Context, Result};
use linalg::complex::{self, Complex, I};
use mesh::Vector;

use super::leads::Lead;
use super::rim::PARALLEL;
use super::scene::Scene;
use super::trace::Wave;
use crate::line::plane_wave::Oblique;
use crate::line::{Line, Resolution};
use crate::material::Coefficients;

pub enum Background<'a> {
    Uniform(Coefficients),
    /// Walls may part the layers into several stacks.
    Layered(Vec<Line<'a>>),
}

/// A unit plane wave with what the layers make of it, and the medium that it comes from.
pub struct PlaneWave<'a> {
    pub wave: Box<Wave<'a>>,
    pub medium: Coefficients,
}

pub fn plane(wavenumber: Complex, direction: Vector) -> Box<Wave<'static>> {
    Box::new(move |point, _| {
        let value = complex::exp(I * wavenumber * direction.dot(point));
        (value, [direction.x, direction.y].map(|part| I * wavenumber * part * value))
    })
}

/// The solution of `-∇·(a ∇u) - k² b u = δ`.
pub fn point_source(medium: Coefficients, k: f64, source: Vector) -> Box<Wave<'static>> {
    Box::new(move |point, _| {
        let ([value, slope], away) =
            (hankel::green(k * medium.index(), (point - source).length()), (point - source).unit());
        (value / medium.a, [away.x, away.y].map(|part| slope * part / medium.a))
    })
}

fn mirrors(first: &Lead, second: &Lead) -> Result<bool> {
    let scale =
        first.stack.origin.length() + second.stack.origin.length() + linalg::max_norm(first.stack.span());
    let placed = first.interfaces.iter().zip(&second.interfaces).all(|(a, b)| (a - b).abs() < 1e-10 * scale);
    let mut same =
        (first.direction + second.direction).length() < PARALLEL && first.regions == second.regions && placed;
    for layer in 0..if same { first.stack.media.len() } else { 0 } {
        same &= first.stack.survey(layer)?.iter().zip(second.stack.survey(layer)?).all(|(a, b)| a.is_near(b));
    }
    Ok(same)
}

impl<'a> Background<'a> {
    /// None unless every lead runs on to one like it on the other side. `highest` is the greatest wavenumber.
    pub fn new(scene: &Scene, leads: &[Lead<'a>], highest: f64) -> Result<Option<Self>> {
        let mut lines = Vec::new();
        for lead in leads {
            let matched: Vec<bool> = leads.iter().map(|other| mirrors(lead, other)).collect::<Result<_>>()?;
            if !matched.contains(&true) || lead.direction.cross(leads[0].direction).abs() > PARALLEL {
                return Ok(None);
            }
            if lead.direction.dot(leads[0].direction) > 0.0 {
                lines.push(Line::new(lead.stack.clone(), Resolution::fine(highest), |_| false)?);
            }
        }
        Ok(if lines.is_empty() { scene.uniform.map(Self::Uniform) } else { Some(Self::Layered(lines)) })
    }

    /// Whether waves cross it without loss, so that cross sections have a meaning.
    pub fn is_lossless(&self) -> Result<bool> {
        let lines = match self {
            Self::Uniform(medium) => return Ok(medium.is_transparent()),
            Self::Layered(lines) => lines,
        };
        let mut lossless = true;
        for Line { stack, .. } in lines {
            lossless &= stack
                .walls
                .iter()
                .flatten()
                .all(|wall| wall.loading().is_none_or(|loading| loading.im == 0.0));
            for layer in 0..stack.media.len() {
                lossless &= stack.survey(layer)?.iter().all(|c| c.a.im == 0.0 && c.b.im == 0.0);
            }
        }
        Ok(lossless)
    }

    /// None if no wave can come that way: along the layers, or out of a wall or an opaque medium.
    pub fn plane_wave(&self, context: &Context, k: f64, direction: Vector) -> Result<Option<PlaneWave<'_>>> {
        let lines = match self {
            Self::Uniform(medium) => {
                return Ok(Some(PlaneWave { wave: plane(k * medium.index(), direction), medium: *medium }));
            }
            Self::Layered(lines) => lines,
        };
        let axis = lines[0].stack.axis;
        let entry = usize::from(direction.dot(axis) < 0.0);
        let Some(line) =
            lines.iter().find(|line| line.stack.walls[entry].is_none() && direction.dot(axis).abs() > 1e-9)
        else {
            return Ok(None);
        };
        let medium = line.stack.ends()?[entry];
        if !medium.is_transparent() {
            return Ok(None);
        }
        let (along, context) = (axis.left(), &context.parallel_if(false));
        let oblique = Oblique::new(line, medium.index() * direction.dot(along), None)?;
        let (passage, tangential) =
            (oblique.solve(context, &oblique.layout(context)?, k, entry)?, k * oblique.tangential);
        let wave = Box::new(move |point: Vector, side: Vector| {
            let factor = complex::exp(I * tangential * point.dot(along));
            let [value, slope] = passage.at(line, point.dot(axis), side.dot(axis)).map(|part| part * factor);
            let onward = I * tangential * value;
            (value, [slope * axis.x + onward * along.x, slope * axis.y + onward * along.y])
        });
        Ok(Some(PlaneWave { wave, medium }))
    }
}

impl PlaneWave<'_> {
    /// By reciprocity, the far field towards where this wave comes from is this times the reaction with it.
    pub fn far_field_factor(&self, k: f64) -> Complex {
        complex::sqrt(I / (8.0 * PI * k * self.medium.index())) / self.medium.a
    }
}
