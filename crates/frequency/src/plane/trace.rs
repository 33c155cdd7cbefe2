//! Values and fluxes on the open boundary, at each face's Lobatto nodes.
//!
//! A solution's flux is what the exterior's equations leave over on the boundary. Paired with a smooth wave, it has
//! twice the order of the solution's gradient.

use job::Result;
use linalg::Complex;
use mesh::Vector;

use super::rim::{self, Chain};
use super::scene::Scene;
use super::space::{Nodal, Space};

/// A field and its gradient at a point, as approached from a second point.
pub type Wave<'a> = dyn Fn(Vector, Vector) -> (Complex, [Complex; 2]) + Send + Sync + 'a;

struct Node {
    position: Vector,
    side: Vector,
    /// The outward normal times the length that the node stands for.
    normal: Vector,
    a: Complex,
}

struct Face {
    unknowns: Vec<u32>,
    nodes: Vec<Node>,
    /// Whether its last vertex is no other face's first.
    is_last: bool,
}

/// The faces of all chains, one after the other.
pub struct Border {
    faces: Vec<Face>,
}

/// For each face and node: the value, and the flux `a ∂u/∂n` times the node's length. A dark face has none.
pub struct Trace(Vec<Vec<[Complex; 2]>>);

impl Border {
    pub fn new(scene: &Scene, space: &Space, chains: &[Chain]) -> Result<Self> {
        let face = |(chain, n): (&Chain, usize)| {
            let (edge, mesh) = (chain.edges[n], &space.mesh);
            let unknowns = space.of_edge(edge);
            let node = |(t, weight): (f64, f64)| {
                let ((position, tangent), side) =
                    (mesh.along(edge, t), mesh.along(edge, t.clamp(1e-5, 1.0 - 1e-5)).0);
                let a = scene
                    .uniform
                    .map_or_else(|| scene.setup.medium(rim::region(mesh, edge)).at_point(position), Ok)?
                    .a;
                Ok(Node { position, side, normal: -tangent.left() * weight, a })
            };
            let nodes = Nodal::of(unknowns.len() - 1).rule.on(0.0, 1.0).map(node).collect::<Result<_>>()?;
            Ok(Face { unknowns, nodes, is_last: !chain.closed && n + 1 == chain.edges.len() })
        };
        let faces = chains
            .iter()
            .flat_map(|chain| (0..chain.edges.len()).map(move |n| (chain, n)))
            .map(face)
            .collect::<Result<_>>()?;
        Ok(Self { faces })
    }

    /// Of a wave on the faces that are `lit`.
    pub fn of_wave(&self, wave: &Wave, lit: impl Fn(usize) -> bool) -> Trace {
        let sample = |node: &Node| {
            let (value, [x, y]) = wave(node.position, node.side);
            [value, node.a * (x * node.normal.x + y * node.normal.y)]
        };
        Trace(
            self.faces
                .iter()
                .enumerate()
                .map(|(n, face)| if lit(n) { face.nodes.iter().map(sample).collect() } else { Vec::new() })
                .collect(),
        )
    }

    /// Writes a wave's coefficients to `values`, and adds its flux to `loads`.
    pub fn impose(&self, trace: &Trace, values: &mut [Complex], loads: &mut [Complex]) {
        for (face, samples) in self.faces.iter().zip(&trace.0).filter(|(_, samples)| !samples.is_empty()) {
            let (nodal, [first, second]) = (
                Nodal::of(samples.len() - 1),
                [0, 1].map(|part| samples.iter().map(|pair| pair[part]).collect::<Vec<Complex>>()),
            );
            nodal.interpolate(&first, &face.unknowns, values);
            nodal.load(&second, &face.unknowns, loads);
        }
    }

    /// Of a discrete field, given `∮ a ∂u/∂n v` for each function `v`.
    pub fn of_solution(&self, values: &[Complex], fluxes: &[Complex]) -> Trace {
        let face = |face: &Face| {
            let nodal = Nodal::of(face.nodes.len() - 1);
            let node = |q: usize| {
                face.unknowns.iter().enumerate().fold([Complex::ZERO; 2], |[value, flux], (n, unknown)| {
                    let share = if n == 1 && !face.is_last { 0.0 } else { nodal.coefficients[(n, q)].re };
                    [
                        value + values[*unknown as usize] * nodal.values[(q, n)].re,
                        flux + fluxes[*unknown as usize] * share,
                    ]
                })
            };
            (0..face.nodes.len()).map(node).collect()
        };
        Trace(self.faces.iter().map(face).collect())
    }
}

impl Trace {
    fn beside<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a [Complex; 2], &'a [Complex; 2])> {
        self.0.iter().zip(&other.0).flat_map(|(first, second)| first.iter().zip(second))
    }

    /// `∮ a (u ∂w/∂n - w ∂u/∂n)`.
    pub fn reaction(&self, wave: &Self) -> Complex {
        self.beside(wave).map(|([u, flux], [w, other])| u * other - w * flux).sum()
    }

    /// `Im ∮ ū a ∂w/∂n`. With `w = u` it is the power that leaves.
    pub fn flow(&self, other: &Self) -> f64 {
        self.beside(other).map(|([u, _], [_, flux])| (u.conj() * flux).im).sum()
    }
}
