//! The exterior of a circle, as a Fourier series.

use std::f64::consts::{PI, SQRT_2, TAU};

use discretize::Gauss;
use discretize::hierarchical::line;
use exterior::hankel;
use linalg::Matrix;
use linalg::complex::{self, Complex, I};
use mesh::Vector;

use super::exterior::Builder;
use super::modal::{add_amplitude, numbered};
use super::rim::Chain;
use super::scene::Scene;
use crate::products::{Exterior, Ray};
use crate::system::Block;

#[derive(Clone, Copy)]
pub enum Closure<'a> {
    /// At this wavenumber.
    Exact(f64),
    Along(&'a Ray),
}

/// The modes are `1`, then `√2 cos mθ` and `√2 sin mθ`.
pub fn add_circle(exterior: &mut Exterior, builder: &Builder, chain: &Chain, closure: Closure) {
    let (Some((center, radius)), Some(medium)) = (builder.scene.circle, builder.scene.uniform) else {
        return;
    };
    let (mesh, highest, length) = (&builder.space.mesh, builder.effort.harmonics, TAU * radius);
    let (unknowns, places) = numbered(builder.space, chain);
    // The means of each function times exp(imθ).
    let mut moments = Matrix::zeros(highest + 1, unknowns.len());
    for (edge, places) in chain.edges.iter().zip(&places) {
        let turn = highest as f64 * mesh.along(*edge, 0.5).1.length() / radius;
        for (t, weight) in Gauss::new(places.len() / 2 + (0.35 * turn) as usize + 10).on(0.0, 1.0) {
            let (position, tangent) = mesh.along(*edge, t);
            let heading = Complex::new(position.x - center.x, position.y - center.y) / radius;
            let first = Complex::from(weight * tangent.length() / length);
            let waves: Vec<Complex> =
                std::iter::successors(Some(first), |wave| Some(wave * heading)).take(highest + 1).collect();
            for (place, [shape, _]) in places.iter().zip(line(places.len() - 1, t)) {
                moments
                    .col_as_slice_mut(*place)
                    .iter_mut()
                    .zip(&waves)
                    .for_each(|(sum, wave)| *sum += wave * shape);
            }
        }
    }
    let (pieces, outward) = match closure {
        Closure::Exact(k) => (Vec::new(), k * medium.index()),
        Closure::Along(ray) => (ray.radial.pieces(1.0 / radius), medium.index()),
    };
    for (m, slope) in (0..=highest).zip(hankel::logarithmic_slopes(outward * radius)) {
        for part in if m == 0 { vec![Complex::ONE] } else { vec![SQRT_2.into(), -SQRT_2 * I] } {
            let weights = unknowns
                .iter()
                .enumerate()
                .map(|(place, unknown)| (*unknown, (part * moments[(m, place)]).re.into()));
            let (amplitude, place) =
                (add_amplitude(exterior, weights), center + Vector::polar(m as f64) * radius);
            exterior.harmonics.push(amplitude);
            match closure {
                Closure::Exact(_) => exterior.operator.blocks.push(Block::scalar(
                    amplitude,
                    -length * medium.a * outward * slope,
                    0,
                    place,
                )),
                Closure::Along(ray) => exterior.add_mode(
                    amplitude,
                    (ray, &pieces, 1.0 / radius),
                    medium,
                    [m as f64 / radius, length],
                    place,
                ),
            }
        }
    }
}

/// An outgoing field beyond a circle, from its Fourier coefficients on it.
pub struct Multipoles {
    center: Vector,
    radius: f64,
    wavenumber: Complex,
    coefficients: Vec<[Complex; 2]>,
    decays: hankel::Decays,
}

impl Multipoles {
    /// `wavenumber` is that in the medium, and the `coefficients` are those of `cos mθ` and `sin mθ`.
    pub fn new(
        (center, radius): (Vector, f64),
        wavenumber: Complex,
        coefficients: Vec<[Complex; 2]>,
    ) -> Self {
        let decays = hankel::Decays::new(wavenumber * radius, coefficients.len());
        Self { center, radius, wavenumber, coefficients, decays }
    }

    pub fn of(scene: &Scene, exterior: &Exterior, k: Complex, solution: &[Complex]) -> Option<Self> {
        let (circle, medium) = scene.circle.zip(scene.uniform)?;
        let (constant, pairs) = exterior.harmonics.split_first()?;
        let pairs = pairs
            .as_chunks()
            .0
            .iter()
            .map(|pair: &[u32; 2]| pair.map(|unknown| SQRT_2 * solution[unknown as usize]));
        let coefficients = [[solution[*constant as usize], Complex::ZERO]].into_iter().chain(pairs).collect();
        Some(Self::new(circle, k * medium.index(), coefficients))
    }

    fn sum(&self, direction: Vector, factors: impl Iterator<Item = Complex>) -> Complex {
        let turns = std::iter::successors(Some(Complex::ONE), |turn| {
            Some(turn * Complex::new(direction.x, direction.y))
        });
        self.coefficients
            .iter()
            .zip(turns)
            .zip(factors)
            .map(|(([cos, sin], turn), factor)| factor * (cos * turn.re + sin * turn.im))
            .sum()
    }

    pub fn field(&self, point: Vector) -> Complex {
        let offset = point - self.center;
        self.sum(offset.unit(), self.decays.at(self.wavenumber * offset.length()))
    }

    /// `F` of `u → F exp(ikr)/√r`, by direction.
    pub fn far_field(&self) -> impl Fn(Vector) -> Complex {
        let (k, quarters) = (self.wavenumber, [Complex::ONE, -I, -Complex::ONE, I].into_iter().cycle());
        let scale = complex::sqrt(2.0 / (PI * k * I));
        let factors: Vec<Complex> = hankel::reciprocals(k * self.radius)
            .zip(quarters)
            .map(|(r, turn)| scale * r * turn)
            .take(self.coefficients.len())
            .collect();
        move |direction| {
            self.sum(direction, factors.iter().copied()) * complex::exp(-I * k * direction.dot(self.center))
        }
    }
}
