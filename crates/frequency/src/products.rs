//! Exterior elements: functions on the boundary times functions along the rays.
//!
//! The exterior of a face is `x = P(η) + s R(η)` with `R' = c P'`. With `g = 1 + c s` and `D = |P' × R|`,
//!
//! `∇u·∇v dx = (|R|² u_η v_η / g - P'·R (u_η v_s + u_s v_η) + g |P'|² u_s v_s) dη ds / D`, and `dx = g D dη ds`.

use discretize::hierarchical::Sloped;
use exterior::radial::{Part, Piece, Radial};
use linalg::{Complex, Matrix};
use mesh::Vector;

use crate::material::Coefficients;
use crate::system::{Block, Operator, Term, in_space};

/// A quadrature point on the boundary.
pub struct Station {
    pub weight: f64,
    pub tangent: Vector,
    pub ray: Vector,
    /// The coefficients as a polynomial in `1/g`.
    pub medium: Vec<Coefficients>,
    pub shapes: Vec<Sloped>,
}

/// `kᵖ · across ⊗ ∫ test gᵉ trial ds`.
pub struct Product {
    pub across: Matrix,
    pub parts: [Part; 2],
    pub exponent: i32,
    pub power: usize,
}

/// A factor of a derivative: its part along the ray, whether it differentiates the shape, and its coefficient.
type Operand<'a> = (Part, usize, &'a dyn Fn(&Station) -> Complex);

/// The factors of the test and the trial function, the powers of `g` and `k`, and the metric from `P'` and `R`.
type Form<'a> = (&'a [Operand<'a>], &'a [Operand<'a>], i32, usize, fn(Vector, Vector) -> f64);

/// With a `phase` μ, trial functions are multiplied by `exp(μ |R| s)` and test functions by its inverse.
pub fn products(stations: &[Station], spread: f64, phase: Complex) -> Vec<Product> {
    let one = |_: &Station| Complex::ONE;
    let [turn, swing] =
        [&(|at: &Station| phase * at.ray.length()) as &dyn Fn(&Station) -> Complex, &|at: &Station| {
            phase * spread * at.ray.dot(at.tangent) / at.ray.length()
        }];
    let count = if phase == Complex::ZERO { 1 } else { 2 };
    let along: &[Operand] = &[(Part::Value, 1, &one as _), (Part::Moment, 0, swing)][..count];
    let outward: &[Operand] = &[(Part::Slope, 0, &one as _), (Part::Value, 0, turn)][..count];
    let plain: &[Operand] = &[(Part::Value, 0, &one)];
    let forms: [Form; 5] = [
        (along, along, -1, 0, |_, ray| ray.dot(ray)),
        (along, outward, 0, 0, |tangent, ray| -tangent.dot(ray)),
        (outward, along, 0, 0, |tangent, ray| -tangent.dot(ray)),
        (outward, outward, 1, 0, |tangent, _| tangent.dot(tangent)),
        (plain, plain, 1, 2, |tangent, ray| -tangent.cross(ray).powi(2)),
    ];

    let (size, mut found) = (stations[0].shapes.len(), Vec::new());
    for (tests, trials, exponent, power, metric) in forms {
        for (sign, test) in [1.0, -1.0].into_iter().zip(tests) {
            for (trial, degree) in
                trials.iter().flat_map(|trial| (0..stations[0].medium.len()).map(move |n| (trial, n)))
            {
                let mut across = Matrix::zeros(size, size);
                for at in stations {
                    let coefficient = if power == 0 { at.medium[degree].a } else { at.medium[degree].b };
                    let geometry =
                        sign * at.weight * metric(at.tangent, at.ray) / at.tangent.cross(at.ray).abs();
                    let factor = coefficient * geometry * test.2(at) * trial.2(at);
                    for (j, shape) in at.shapes.iter().enumerate() {
                        let scaled = factor * shape[trial.1];
                        across
                            .col_as_slice_mut(j)
                            .iter_mut()
                            .zip(&at.shapes)
                            .for_each(|(sum, other)| *sum += scaled * other[test.1]);
                    }
                }
                if linalg::matrix::largest(across.as_ref()) > 0.0 {
                    found.push(Product {
                        across,
                        parts: [test.0, trial.0],
                        exponent: exponent - degree as i32,
                        power,
                    });
                }
            }
        }
    }
    found
}

/// The block of one piece. The first `shared` functions across occur in other blocks too.
pub fn block(
    products: &[Product],
    shared: usize,
    (piece, spread): (&Piece, f64),
    unknown: impl Fn(usize, usize) -> u32,
    center: Vector,
) -> Block {
    let all = (0..piece.functions.len()).flat_map(|r| (0..products[0].across.nrows()).map(move |t| (t, r)));
    let (mut order, inner): (Vec<_>, Vec<_>) = all.partition(|(t, r)| *t < shared || *r < piece.shared);
    let outer = order.len();
    order.extend(inner);
    let mut terms = Vec::new();
    for power in (0..3).filter(|power| products.iter().any(|product| product.power == *power)) {
        let mut sum = Matrix::zeros(order.len(), order.len());
        for Product { across, parts, exponent, .. } in
            products.iter().filter(|product| product.power == power)
        {
            let radial = piece.integral(*parts, spread, *exponent);
            for (j, (t, r)) in order.iter().enumerate() {
                let (across, radial) = (across.col_as_slice(*t), radial.col_as_slice(*r));
                sum.col_as_slice_mut(j)
                    .iter_mut()
                    .zip(&order)
                    .for_each(|(sum, (t, r))| *sum += across[*t] * radial[*r]);
            }
        }
        terms.extend(Term::parts(power, &sum));
    }
    let unknowns = order.iter().map(|(t, r)| unknown(*t, piece.functions[*r])).collect();
    Block { unknowns, outer, flipped: Vec::new(), terms, center: in_space(center) }
}

/// How the exterior is discretised along a ray.
#[derive(Clone, Debug)]
pub struct Ray {
    pub radial: Radial,
    pub phase: Complex,
}

/// An exterior as it is built: its blocks, and the unknowns that it adds after those of the interior.
#[derive(Default)]
pub struct Exterior {
    pub operator: Operator,
    pub first: usize,
    pub size: usize,
    /// For each unknown that it adds: an earlier one that it grows from, and which of that one's it is.
    pub origins: Vec<[u32; 2]>,
    /// The last unknown of each ray, which is small if the expansion has converged.
    pub tails: Vec<u32>,
    /// In the plane: the direction of the wavenumbers that its rays damp best, and the angle from there at which its
    /// own eigenvalues begin to crowd.
    pub sector: Option<(Complex, f64)>,
    /// Outside a circle: the unknowns that hold the Fourier coefficients on it.
    pub harmonics: Vec<u32>,
}

impl Exterior {
    pub fn after(size: usize) -> Self {
        Self { first: size, size, ..Self::default() }
    }

    pub fn add_unknown(&mut self, root: u32, place: usize) -> u32 {
        self.origins.push([root, place as u32]);
        self.size += 1;
        self.size as u32 - 1
    }

    /// The unknowns along a ray that starts at `root`. A corner has one on either `side`.
    pub fn add_ray(&mut self, root: u32, side: usize, radial: &Radial) -> Vec<u32> {
        let unknowns: Vec<u32> = (0..radial.size())
            .map(|n| if n == 0 { root } else { self.add_unknown(root, 2 * n + side) })
            .collect();
        self.tails.extend(unknowns.last());
        unknowns
    }

    /// The exterior of one mode, whose wavenumber across the rays is `lateral`, on a boundary of some `length`.
    pub fn add_mode(
        &mut self,
        root: u32,
        (ray, pieces, spread): (&Ray, &[Piece], f64),
        medium: Coefficients,
        [lateral, length]: [f64; 2],
        center: Vector,
    ) {
        let station = |shape: Sloped| Station {
            weight: length,
            tangent: Vector::new(0.0, 1.0),
            ray: Vector::new(1.0, 0.0),
            medium: vec![medium],
            shapes: vec![shape],
        };
        let products = products(&[station([1.0, 0.0]), station([0.0, lateral])], spread, ray.phase);
        let unknowns = self.add_ray(root, 0, &ray.radial);
        let blocks =
            pieces.iter().map(|piece| block(&products, 0, (piece, spread), |_, r| unknowns[r], center));
        self.operator.blocks.extend(blocks);
    }
}
