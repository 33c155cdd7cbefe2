//! The exterior of a duct, by the modes of its cross section.

use exterior::pole::Spectrum;
use exterior::radial::Part;
use job::Result;
use linalg::complex::{self, Complex};
use linalg::{Matrix, extent, matrix};
use mesh::Vector;

use super::modal::{add_amplitude, numbered};
use super::rays::Fan;
use super::rim::{self, Chain};
use super::scene::Scene;
use super::space::Space;
use super::stations::stations;
use crate::line::modes::transverse;
use crate::material::Coefficients;
use crate::products::{Exterior, Ray, products};
use crate::system::{Block, Operator, Term, powers};

/// All the discrete modes of a duct's cross section.
pub struct Duct {
    unknowns: Vec<u32>,
    squares: Vec<Complex>,
    /// A mode's amplitude is its column times the boundary's values.
    projections: Matrix,
    wavenumber: f64,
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
                let block =
                    Block { outer: unknowns.len(), unknowns, flipped: Vec::new(), terms, center: [0.0; 3] };
                match product.parts {
                    [Part::Value, Part::Value] => section.blocks.push(block),
                    [Part::Slope, Part::Slope] => mass.blocks.push(block),
                    _ => {}
                }
            }
        }
        let legs = [chain.legs[0], chain.legs[chain.legs.len() - 1]];
        for (end, leg) in legs.iter().enumerate() {
            let tip = Space::of_vertex(mesh.edges[chain.edges[end * (chain.edges.len() - 1)]].ends[end]);
            match scene.setup.wall(leg.sides[end]).loading() {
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
        Ok(Self {
            unknowns,
            squares,
            projections: matrix::product(mass.as_ref(), vectors.as_ref()),
            wavenumber: k,
            width,
            center,
        })
    }

    /// Calls `close` with the unknown and the `β²` of each mode.
    fn add_modes(&self, exterior: &mut Exterior, close: impl Fn(&mut Exterior, u32, Complex)) {
        for (square, column) in self.squares.iter().zip(self.projections.col_iter()) {
            let weights = self
                .unknowns
                .iter()
                .zip(column.iter())
                .map(|(unknown, weight)| (*unknown, weight / self.width.sqrt()));
            let amplitude = add_amplitude(exterior, weights);
            close(exterior, amplitude, *square);
        }
    }

    /// `symbol` gives `u'/u` from a mode's `β²`.
    pub fn add(&self, exterior: &mut Exterior, symbol: impl Fn(Complex) -> Complex) {
        self.add_modes(exterior, |exterior, amplitude, square| {
            exterior.operator.blocks.push(Block::scalar(
                amplitude,
                -self.width * symbol(square),
                0,
                self.center,
            ));
        });
    }

    pub fn add_rays(&self, exterior: &mut Exterior, ray: &Ray) {
        let pieces = ray.radial.pieces(0.0);
        self.add_modes(exterior, |exterior, amplitude, square| {
            let medium = Coefficients { a: Complex::ONE, b: square / (self.wavenumber * self.wavenumber) };
            exterior.add_mode(amplitude, (ray, &pieces, 0.0), medium, [0.0, self.width], self.center);
        });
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
