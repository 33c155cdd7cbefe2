//! Stretches of the energy axis between the band edges of the leads, each with a parameter `u`
//! (in √eV) in which the wave numbers of both leads are analytic.

use linalg::complex::{self, Complex};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Branch {
    /// Both leads closed: `E = edge - u²`.
    Below { edge: f64 },
    /// One lead open: `E = edge + gap · sin²(u / √gap)`.
    Between { edge: f64, gap: f64 },
    /// Both leads open: `E = edge + u²`. The other band edge lies `gap` lower.
    Above { edge: f64, gap: f64 },
}

impl Branch {
    pub fn edge(&self) -> f64 {
        let (Self::Below { edge } | Self::Between { edge, .. } | Self::Above { edge, .. }) = self;
        *edge
    }

    pub fn is_bound(&self) -> bool {
        matches!(self, Self::Below { .. })
    }

    pub fn energy_at(&self, u: Complex) -> Complex {
        match *self {
            Self::Below { edge } => edge - u * u,
            Self::Between { edge, gap } => {
                let sine = complex::sin(u / gap.sqrt());
                edge + gap * sine * sine
            }
            Self::Above { edge, .. } => edge + u * u,
        }
    }

    /// `dE/du`.
    pub fn slope_at(&self, u: Complex) -> Complex {
        match *self {
            Self::Below { .. } => -2.0 * u,
            Self::Between { gap, .. } => gap.sqrt() * complex::sin(2.0 * u / gap.sqrt()),
            Self::Above { .. } => 2.0 * u,
        }
    }

    pub fn parameter_at(&self, energy: Complex) -> Complex {
        match *self {
            Self::Below { edge } => complex::sqrt(edge - energy),
            Self::Between { edge, gap } => gap.sqrt() * complex::asin(complex::sqrt((energy - edge) / gap)),
            Self::Above { edge, .. } => complex::sqrt(energy - edge),
        }
    }

    pub fn energy(&self, u: f64) -> f64 {
        self.energy_at(u.into()).re
    }

    /// The `u` nearest to a real energy, which may lie off the branch.
    pub fn parameter(&self, energy: f64) -> f64 {
        match *self {
            Self::Below { edge } => (edge - energy).max(0.0).sqrt(),
            Self::Between { edge, gap } => {
                gap.sqrt() * libm::asin(((energy - edge) / gap).clamp(0.0, 1.0).sqrt())
            }
            Self::Above { edge, .. } => (energy - edge).max(0.0).sqrt(),
        }
    }

    /// The energy at `u`, rounded away from the band edges, and `dE/du` at that rounded energy.
    /// The pair cancels the `1/k` of the density of states exactly, however close the edge.
    pub fn node(&self, u: f64) -> (f64, f64) {
        let least = self.edge() + (self.edge().abs() * f64::EPSILON).max(1e-200);
        let energy = self.energy(u).max(least);
        let height = energy - self.edge();
        match *self {
            Self::Between { gap, .. } => (energy, 2.0 * (height * (1.0 - height / gap).max(0.0)).sqrt()),
            _ => (energy, 2.0 * height.sqrt()),
        }
    }
}
