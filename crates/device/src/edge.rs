//! The cross section on which a contact meets the device, as matrices over its unknowns.

use discretize::Elements;
use discretize::grid::Grid;
use discretize::piecewise::Point;
use exterior::outlet::{Outlet, Slope};
use linalg::real::{Metric, Real, projected};

use crate::pencil::Coefficients;
use crate::request::{Method, Request, Scheme};
use crate::wedge::Wedge;

enum Shape {
    /// With `∫ φᵢ φⱼ / m` for the mass along the strip.
    Strip {
        inverse_mass: Real,
        slope: Slope,
    },
    Arc {
        radius: f64,
    },
}

pub struct Edge {
    overlap: Real,
    /// `H` without the potential; on an arc, its angular part.
    energy: Real,
    shape: Shape,
    /// The weights of a mean over the opening, which favour its middle as the waves do.
    shares: Vec<f64>,
    pub mean_masses: [f64; 2],
    pub mean_band_edge: f64,
}

/// `∫ c φᵢ φⱼ`, or the same of their slopes, with `c` given at each point of the axis.
pub fn integral(axis: &Elements, rows: &[usize], slopes: bool, coefficient: impl Fn(usize) -> f64) -> Real {
    let (mut matrix, points) = (Real::zeros(rows.len(), rows.len()), axis.rule.nodes.len());
    for cell in 0..axis.count() {
        let values: Vec<_> = (0..points).map(|point| coefficient(cell * points + point).into()).collect();
        axis.integrate(cell, [slopes; 2], &values, |a, b, value| {
            if let [Ok(i), Ok(j)] = [a, b].map(|node| rows.binary_search(&(cell * axis.degree + node))) {
                matrix[(i, j)] += value.re;
            }
        });
    }
    matrix
}

impl Edge {
    pub fn new(
        request: &Request,
        method: &Method,
        grid: &Grid,
        valley: usize,
        side: usize,
        rows: &[usize],
    ) -> Self {
        let [along, across] = &grid.axes;
        let cell = side * (along.count() - 1);
        let end = Point::within(request.span(0)[side], [along.ends[cell], along.ends[cell + 1]]);
        let medium = Coefficients::new(request, valley, [&[end], &grid.points(1)]);
        let form = |slopes: bool, which: usize| {
            integral(across, rows, slopes, |point| medium.at([0, point]).map_or(0.0, |values| values[which]))
        };
        let (overlap, [inverse_mass, band_edge]) =
            (integral(across, rows, false, |_| 1.0), [0, 2].map(|which| form(false, which)));
        let slope = match (method.scheme, method.matched) {
            (Scheme::Differences, true) => Slope::Differences(along.width(cell)),
            (Scheme::Differences, false) => Slope::Ghost(along.width(cell)),
            (Scheme::Elements, true) => Slope::Elements(along.width(cell)),
            _ => Slope::Continuum,
        };

        let (positions, [low, high]) = (across.positions(), crate::wedge::opening(request, side));
        let bell =
            |i: usize| libm::sin(std::f64::consts::PI * (positions[rows[i]] - low) / (high - low)).powi(2);
        let total = |matrix: &Real, i: usize| bell(i) * matrix.col_as_slice(i).iter().sum::<f64>();
        let sum = |matrix: &Real| (0..rows.len()).map(|i| total(matrix, i)).sum::<f64>();
        let weight = sum(&overlap);
        Self {
            shares: (0..rows.len()).map(|i| total(&overlap, i) / weight).collect(),
            mean_masses: [weight / sum(&inverse_mass), weight / sum(&form(false, 1))],
            mean_band_edge: sum(&band_edge) / weight,
            energy: form(true, 1) + band_edge,
            overlap,
            shape: Shape::Strip { inverse_mass, slope },
        }
    }

    /// Moves out to the wedge's arc.
    pub fn widen(&mut self, wedge: &Wedge, rows: &[usize]) {
        [self.overlap, self.energy] = wedge.arc(rows);
        self.shape = Shape::Arc { radius: wedge.radius };
    }

    pub fn mean(&self, values: &[f64]) -> f64 {
        linalg::dot(&self.shares, values)
    }

    /// Of a strip without a potential: the bottom of each subband, and its mass along the strip there.
    pub fn subbands(&self) -> Option<Vec<[f64; 2]>> {
        let Shape::Strip { inverse_mass, .. } = &self.shape else { return None };
        let (levels, vectors) =
            Metric::new(&self.overlap)?.eigen(self.energy.clone(), self.energy.nrows())?;
        let inverses = projected(inverse_mass, &vectors);
        Some(
            levels
                .into_iter()
                .enumerate()
                .map(|(mode, level)| [level, 1.0 / inverses[(mode, mode)]])
                .collect(),
        )
    }

    /// For the waves that `basis` spans, or for all.
    pub fn outlet(&self, potential: &[f64], basis: Option<&Real>) -> Option<Outlet> {
        let reduced = |matrix: &Real| basis.map_or_else(|| matrix.clone(), |basis| projected(matrix, basis));
        let (size, overlap) = (potential.len(), reduced(&self.overlap));
        match &self.shape {
            Shape::Strip { inverse_mass, slope } => {
                let entry = |i: usize, j: usize| {
                    self.energy[(i, j)] + 0.5 * (potential[i] + potential[j]) * self.overlap[(i, j)]
                };
                Outlet::strip(
                    &overlap,
                    &reduced(&Real::from_fn(size, size, entry)),
                    &reduced(inverse_mass),
                    *slope,
                )
            }
            Shape::Arc { radius } => {
                Outlet::wedge(&overlap, &reduced(&self.energy), *radius, self.mean_band_edge + potential[0])
            }
        }
    }
}
