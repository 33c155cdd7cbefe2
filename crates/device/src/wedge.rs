//! The mouth of a wedge-shaped contact, between the device's straight edge and an arc, beyond which the waves are Hankel functions.
//!
//! With `x` and `z` each scaled by the root of its mass, the wedge is isotropic. Its apex lies `d` behind the edge, and the
//! point `(s, z)` of the mouth is on the ray through `z`, at `ρ = (1 - s) ρ₀ + s R`, where `ρ₀` is the distance to the edge.

use discretize::grid::{Form, Grid, Term};
use linalg::extent;
use linalg::real::Real;

use crate::edge::{Edge, integral};
use crate::layout::{WALL, elements, even, graded};
use crate::request::{Request, Scheme};

/// The ends along `z` of the semiconductor on a side.
pub fn opening(request: &Request, side: usize) -> [f64; 2] {
    let parts =
        request.parts.iter().filter(|part| part.conducts() && part.extent[0][side] == request.span(0)[side]);
    extent(parts.flat_map(|part| part.extent[1]))
}

pub struct Wedge {
    /// Over `s` and `z`.
    grid: Grid,
    /// `ρ₀`, `dρ₀/dz` and `dθ/dz` at each point along `z`.
    rays: Vec<[f64; 3]>,
    pub radius: f64,
    /// An area over its scaled image.
    measure: f64,
}

impl Wedge {
    /// `spacing` is the width of the device's elements along `x`.
    pub fn new(
        request: &Request,
        scheme: Scheme,
        grid: &Grid,
        edge: &Edge,
        side: usize,
        spacing: f64,
    ) -> Option<Self> {
        let (angle, [low, high]) = (request.wedges[side]?, opening(request, side));
        let [along, across] = edge.mean_masses.map(f64::sqrt);
        let depth = along * 0.5 * (high - low) / libm::tan(0.5 * angle);
        let ray = |z: f64| {
            let height = across * (z - 0.5 * (low + high));
            let distance = libm::hypot(depth, height);
            [distance, across * height / distance, across * depth / (distance * distance)]
        };
        let radius = ray(low)[0] + 0.25 * across * (high - low);
        let degree = grid.axes[0].degree;
        let ends = even([0.0, 1.0], along * spacing / (radius - depth), 1).chain([1.0]).collect();
        let axes = [
            elements(scheme, graded(ends, &[(0.0, WALL)], degree), degree),
            elements(scheme, grid.axes[1].ends.clone(), degree),
        ];
        let rays = grid.points(1).iter().map(|point| ray(point.x.clamp(low, high))).collect();
        Some(Self { grid: Grid { axes }, rays, radius, measure: 1.0 / (along * across) })
    }

    /// Beyond the edge.
    pub fn slices(&self) -> usize {
        self.grid.axes[0].node_count() - 1
    }

    /// Slices are counted outwards from the edge.
    pub fn assemble(&self, mut add: impl FnMut([usize; 2], [usize; 2], Term, f64)) {
        let shares = self.grid.points(0);
        let form = |[p, q]: [usize; 2]| {
            let (s, [start, tilt, turn]) = (shares[p].x, self.rays[q]);
            let (reach, drift) = (self.radius - start, (1.0 - s) * tilt);
            let arc = (start + s * reach) * turn;
            let stiffness =
                [(arc * arc + drift * drift) / (arc * reach), reach / arc].map(|value| value * self.measure);
            Some(Form { stiffness, shear: -self.measure * drift / arc, mass: self.measure * arc * reach })
        };
        self.grid.assemble(form, |row, column, term, value, _| add(row, column, term, value));
    }

    /// `∫ φᵢ φⱼ dθ` and `∫ φᵢ' φⱼ' dθ`, in the device's measure.
    pub fn arc(&self, rows: &[usize]) -> [Real; 2] {
        [(false, 1), (true, -1)].map(|(slopes, power)| {
            integral(&self.grid.axes[1], rows, slopes, |point| self.measure * self.rays[point][2].powi(power))
        })
    }
}
