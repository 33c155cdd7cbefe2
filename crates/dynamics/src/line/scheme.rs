//! The interior schemes. Each is a basis on a cell and a rule for its integrals.

use discretize::{Gauss, lagrange};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::scales::{ErrorLaw, factorial};

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "LineScheme")]
pub enum Kind {
    /// Lagrange elements, integrated on their Gauss-Lobatto nodes.
    Elements,
    /// The same with exact integrals. Up to degree 3 their nodes are evenly spaced.
    Galerkin,
    /// Cubics with a continuous slope.
    Hermite,
    Differences,
    Numerov,
    /// Linear elements, integrated at their middles.
    Box,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
#[ts(rename = "SizedScheme")]
pub struct Scheme {
    pub kind: Kind,
    /// The degree of elements, or the order of a scheme on a grid.
    pub size: usize,
}

impl Scheme {
    pub fn is_grid(self) -> bool {
        matches!(self.kind, Kind::Differences | Kind::Numerov | Kind::Box)
    }

    /// The unknowns that each cell adds.
    pub fn stride(self) -> usize {
        match self.kind {
            Kind::Hermite => 2,
            _ if self.is_grid() => 1,
            _ => self.size,
        }
    }

    /// The unknowns that a cell touches.
    pub fn width(self) -> usize {
        self.stride() + if self.kind == Kind::Hermite { 2 } else { 1 }
    }

    /// How far a row reaches, in unknowns.
    pub fn reach(self) -> usize {
        if self.kind == Kind::Differences { self.size / 2 } else { self.width() - 1 }
    }

    pub fn rule(self) -> Gauss {
        match self.kind {
            Kind::Galerkin | Kind::Hermite => Gauss::new(self.size + 2),
            Kind::Box => Gauss::new(1),
            _ => Gauss::lobatto(self.width()),
        }
    }

    /// The positions in a cell from which a function is interpolated.
    pub fn nodes(self) -> Vec<f64> {
        match self.kind {
            Kind::Hermite => Gauss::lobatto(6).nodes,
            Kind::Galerkin if self.size == 3 => vec![0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0],
            _ => Gauss::lobatto(self.width()).nodes,
        }
    }

    /// The basis and its slopes at `t` in `[0, 1]`, on a cell of this length.
    pub fn shapes(self, nodes: &[f64], t: f64, length: f64) -> [Vec<f64>; 2] {
        if self.kind != Kind::Hermite {
            return [
                lagrange::basis(nodes, t),
                lagrange::slopes(nodes, t).iter().map(|s| s / length).collect(),
            ];
        }
        let (s, rise) = (1.0 - t, 6.0 * t * (1.0 - t) / length);
        [
            vec![s * s * (1.0 + 2.0 * t), length * t * s * s, t * t * (1.0 + 2.0 * s), -length * t * t * s],
            vec![-rise, s * (1.0 - 3.0 * t), rise, t * (1.0 - 3.0 * s)],
        ]
    }

    /// The order of the error in `ψ`.
    pub fn order(self) -> usize {
        self.size + usize::from(!self.is_grid())
    }

    pub fn law(self) -> ErrorLaw {
        let (size, power) = (self.size, self.size as i32);
        let on_grid = |dispersion: f64| {
            let midway = factorial(size) / (factorial(size / 2) * 2_f64.powi(power)).powi(2);
            ErrorLaw { interpolation: (midway, power), dispersion: (dispersion, power) }
        };
        match self.kind {
            Kind::Elements => ErrorLaw::lumped(size),
            Kind::Galerkin => {
                let lumped = ErrorLaw::lumped(size);
                ErrorLaw { dispersion: (lumped.dispersion.0 * size as f64, 2 * power), ..lumped }
            }
            Kind::Hermite => ErrorLaw { interpolation: (1.0 / 384.0, 4), dispersion: (1.0 / 30240.0, 6) },
            Kind::Differences => on_grid(2.0 * factorial(size / 2).powi(2) / factorial(size + 2)),
            Kind::Numerov => on_grid(1.0 / 240.0),
            Kind::Box => on_grid(1.0 / 6.0),
        }
    }
}
