//! Exteriors that separate into modes: outside a circle, and in a duct.
//!
//! Each mode's amplitude `z = cᵀu` is an unknown of its own, tied to the boundary by a multiplier. That keeps the
//! coupling of low rank, where the map from values to fluxes would be dense.

use std::f64::consts::{PI, SQRT_2, TAU};

use discretize::Gauss;
use discretize::hierarchical::line;
use exterior::hankel;
use exterior::pole::Spectrum;
use exterior::radial::Part;
use job::Result;
use linalg::complex::{self, Complex, I};
use linalg::{Matrix, extent};
use mesh::Vector;

use super::exterior::{Builder, stations};
use super::rays::Fan;
use super::rim::{self, Chain};
use super::scene::Scene;
use super::space::Space;
use crate::line::modes::transverse;
use crate::material::Coefficients;
use crate::products::{Exterior, Ray, products};
use crate::system::{Block, Operator, Term, powers};

/// The unknown of the amplitude `Σ weight · u`.
fn add_amplitude(exterior: &mut Exterior, weights: impl Iterator<Item = (u32, Complex)>) -> u32 {
    let (multiplier, amplitude) = (exterior.add_unknown(), exterior.add_unknown());
    let entries =
        weights.chain([(amplitude, -Complex::ONE)]).map(|(unknown, weight)| ([multiplier, unknown], weight));
    exterior.operator.entries.extend(entries);
    amplitude
}

/// The boundary's unknowns, each once, and for each face their places in that list.
fn numbered(space: &Space, chain: &Chain) -> (Vec<u32>, Vec<Vec<usize>>) {
    let traces: Vec<Vec<u32>> = chain.edges.iter().map(|edge| space.of_edge(*edge)).collect();
    let mut unknowns = traces.concat();
    unknowns.sort_unstable();
    unknowns.dedup();
    let places = traces
        .iter()
        .map(|trace| trace.iter().map(|unknown| unknowns.partition_point(|other| other < unknown)).collect())
        .collect();
    (unknowns, places)
}

/// The modes are `1`, then `√2 cos mθ` and `√2 sin mθ`. Their exterior is exact at a wavenumber, or has a ray.
pub fn add_circle(
    exterior: &mut Exterior,
    builder: &Builder,
    chain: &Chain,
    closure: std::result::Result<f64, &Ray>,
) {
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
    let pieces = closure.err().map(|ray| ray.radial.pieces(1.0 / radius)).unwrap_or_default();
    let outward = closure.unwrap_or(1.0) * medium.index();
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
                Ok(_) => exterior.operator.blocks.push(Block::scalar(
                    amplitude,
                    -length * medium.a * outward * slope,
                    0,
                    place,
                )),
                Err(ray) => exterior.add_mode(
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
    pub center: Vector,
    pub radius: f64,
    /// In the medium.
    pub wavenumber: Complex,
    /// Of `cos mθ` and `sin mθ`.
    pub coefficients: Vec<[Complex; 2]>,
}

impl Multipoles {
    pub fn of(scene: &Scene, exterior: &Exterior, k: Complex, solution: &[Complex]) -> Option<Self> {
        let ((center, radius), medium): (_, Coefficients) = scene.circle.zip(scene.uniform)?;
        let (constant, pairs) = exterior.harmonics.split_first()?;
        let pairs = pairs
            .as_chunks()
            .0
            .iter()
            .map(|pair: &[u32; 2]| pair.map(|unknown| SQRT_2 * solution[unknown as usize]));
        let coefficients = [[solution[*constant as usize], Complex::ZERO]].into_iter().chain(pairs).collect();
        Some(Self { center, radius, wavenumber: k * medium.index(), coefficients })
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
        self.sum(
            offset.unit(),
            hankel::decays(self.wavenumber * self.radius, self.wavenumber * offset.length()),
        )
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

/// All the discrete modes of a duct's cross section.
pub struct Duct {
    unknowns: Vec<u32>,
    squares: Vec<Complex>,
    /// A mode's amplitude is its column times the boundary's values.
    projections: Matrix,
    width: f64,
    center: Vector,
}

impl Duct {
    pub fn new(scene: &Scene, space: &Space, chain: &Chain, k: f64) -> Result<Self> {
        let (mesh, mut unknowns) = (&space.mesh, numbered(space, chain).0);
        let (mut section, mut mass) = (Operator::default(), Operator::default());
        for edge in &chain.edges {
            let fan = Fan { start: rim::normal(mesh, *edge, 0.5), spread: 0.0 };
            for product in products(&stations(scene, space, *edge, fan)?, 0.0, Complex::ZERO) {
                let (unknowns, terms) =
                    (space.of_edge(*edge), Term::parts(product.power, &product.across).collect());
                let block = Block {
                    outer: unknowns.len(),
                    unknowns,
                    flipped: Vec::new(),
                    terms,
                    center: Vector::default(),
                };
                match product.parts {
                    [Part::Value, Part::Value] => section.blocks.push(block),
                    [Part::Slope, Part::Slope] => mass.blocks.push(block),
                    _ => {}
                }
            }
        }
        let legs = [chain.legs[0], chain.legs[chain.legs.len() - 1]];
        for end in 0..2 {
            let tip = Space::of_vertex(mesh.edges[chain.edges[end * (chain.edges.len() - 1)]].ends[end]);
            match scene.setup.wall(legs[end].sides[end]).loading() {
                Some(loading) => section.blocks.push(Block::scalar(tip, loading, 1, Vector::default())),
                None => unknowns.retain(|unknown| *unknown != tip),
            }
        }
        let [stiffness, mass] = [section, mass].map(|operator| operator.dense(powers(k.into()), &unknowns));
        let width = (legs[1].position - legs[0].position).length();
        let highest = k * linalg::max_norm(scene.outer.iter().map(|c| complex::abs(c.index())));
        let (squares, vectors) =
            transverse([&stiffness, &mass], 1.37 * highest * highest + 10.0 / (width * width), |_| true)?;
        let center = (legs[0].position + legs[1].position) * 0.5;
        Ok(Self { unknowns, squares, projections: mass * vectors, width, center })
    }

    /// `symbol` gives `u'/u` from a mode's `β²`.
    pub fn add(&self, exterior: &mut Exterior, symbol: impl Fn(Complex) -> Complex) {
        for (square, column) in self.squares.iter().zip(self.projections.col_iter()) {
            let weights = self
                .unknowns
                .iter()
                .zip(column.iter())
                .map(|(unknown, weight)| (*unknown, weight / self.width.sqrt()));
            let amplitude = add_amplitude(exterior, weights);
            exterior.operator.blocks.push(Block::scalar(
                amplitude,
                -self.width * symbol(*square),
                0,
                self.center,
            ));
        }
    }
}

/// Evanescent modes that decay faster than `shortest` do not reach the boundary. A missing kind copies the other.
pub fn spectrum<'a>(ducts: impl Iterator<Item = &'a Duct> + Clone, shortest: f64) -> Option<Spectrum> {
    let [propagating, evanescent] = [true, false].map(|travels| {
        let squares =
            ducts.clone().flat_map(|duct| &duct.squares).filter(|square| (square.re > 0.0) == travels);
        let [least, most] = extent(squares.map(|square| complex::abs(*square).sqrt().max(1e-8 * shortest)));
        (least <= most).then(|| [least, if travels { most } else { most.min(shortest).max(least) }])
    });
    Some(Spectrum { propagating: propagating.or(evanescent)?, evanescent: evanescent.or(propagating)? })
}
