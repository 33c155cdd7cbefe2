//! A lead as seen by a uniform grid: the value on the first node outside the interior is
//! `ψ₋₁ = ratio · ψ₀ + source · (incoming amplitude)`.
//!
//! Guo, Jiang, Lu and Yao, "High order finite difference schemes for the transparent boundary
//! conditions and their applications in the 1D Schrödinger-Poisson problem"; Jiang, Shao, Cai and
//! Zhang, "Boundary treatments in non-equilibrium Green's function (NEGF) methods for quantum
//! transport in nano-MOSFETs".

use linalg::complex::{self, Complex, I};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::Lead;
use crate::lead::outgoing_sqrt;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum NumerovClosure {
    /// The Robin condition with a compact derivative; Guo et al. (25)-(28).
    C4tbc,
    /// The scheme's own outgoing wave, which does not reflect; Guo et al. (38), (39).
    D4tbc,
    /// The outgoing wave of the continuum; Guo et al. (55), (56).
    Adtbc,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Closure {
    Numerov(NumerovClosure),
    /// Central differences with `Σ = -exp(ikh) / (m h²)` and the continuum `k`; Jiang et al. (38), (39).
    DifferencesContinuum,
    /// The same with `cos kh = 1 - m (E - V) h² / 2`, which does not reflect.
    DifferencesLattice,
    /// Linear elements with `Σ = -ik/m`; Jiang et al. (43), (44).
    Elements,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Ghost {
    pub ratio: Complex,
    pub source: Complex,
    /// The flux of a wave of unit amplitude times ħ, at real energies; zero if no wave travels.
    pub velocity: f64,
}

impl Closure {
    /// `rise` is the potential one node into the interior, less the band edge; only C4TBC uses it.
    #[inline(always)]
    pub fn ghost(self, lead: &Lead, spacing: f64, rise: f64, energy: Complex) -> Ghost {
        // z = (kh)²
        let z = (energy - lead.edge) * (lead.mass * spacing * spacing);
        let phase = outgoing_sqrt(z);
        let unit_velocity = 2.0 / (lead.mass * spacing);
        let travelling = |speed: Complex| if z.re > 0.0 { unit_velocity * speed.re.max(0.0) } else { 0.0 };
        let plane_wave = |cos: Complex, sin: Complex, speed: Complex| Ghost {
            ratio: cos + I * sin,
            source: -2.0 * I * sin,
            velocity: travelling(speed),
        };
        match self {
            Self::DifferencesLattice => {
                let sin = phase * outgoing_sqrt(1.0 - z / 4.0);
                plane_wave(1.0 - z / 2.0, sin, sin)
            }
            Self::Numerov(NumerovClosure::D4tbc) => {
                let weight = 1.0 + z / 12.0;
                let sin = phase * outgoing_sqrt(1.0 - z / 6.0) / weight;
                plane_wave(1.0 - z / (2.0 * weight), sin, sin * weight * weight)
            }
            Self::DifferencesContinuum | Self::Numerov(NumerovClosure::Adtbc) => {
                let (ratio, sin) = (complex::exp(I * phase), complex::sin(phase));
                let speed = if self == Self::DifferencesContinuum { sin } else { phase };
                Ghost { ratio, source: -2.0 * I * sin, velocity: travelling(speed) }
            }
            Self::Numerov(NumerovClosure::C4tbc) => {
                // (1 + z₁/6) ψ₁ - (1 + z/6) ψ₋₁ = 2ikh (2 - ψ₀), less ψ₁ by Numerov's row at node 0.
                let inner = z - rise * lead.mass * spacing * spacing;
                let carry = (1.0 + inner / 6.0) / (1.0 + inner / 12.0);
                let pivot = 1.0 + z / 6.0 + carry * (1.0 + z / 12.0);
                let ratio = (carry * (2.0 - z * (5.0 / 6.0)) + 2.0 * I * phase) / pivot;
                Ghost { ratio, source: -4.0 * I * phase / pivot, velocity: travelling(phase) }
            }
            Self::Elements => {
                // The self-energy stands in for a ghost element: its row, 1 - z/3 and -(1 + z/6).
                let coupling = 1.0 + z / 6.0;
                let ratio = (1.0 - z / 3.0 + I * phase) / coupling;
                Ghost { ratio, source: -2.0 * I * phase / coupling, velocity: travelling(phase) }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error against `exp(ikh)` is the local one, at least one order above that of the scheme.
    #[test]
    fn ghost_values_converge_at_the_order_of_their_scheme() {
        let lead = Lead { edge: 0.1, mass: 2.0 };
        let orders = [
            (Closure::DifferencesLattice, 3.0),
            (Closure::Elements, 4.0),
            (Closure::Numerov(NumerovClosure::D4tbc), 5.0),
            (Closure::Numerov(NumerovClosure::C4tbc), 5.0),
        ];
        for (closure, expected) in orders {
            for energy in [Complex::from(0.6), Complex::from(-0.4), Complex::new(0.6, -0.05)] {
                let error = |h: f64| {
                    let exact = complex::exp(I * lead.wavenumber(energy) * h);
                    let ghost = closure.ghost(&lead, h, 0.0, energy);
                    complex::abs(ghost.ratio - exact) + complex::abs(ghost.source - (exact.inv() - exact))
                };
                let order = (error(0.04) / error(0.02)).log2();
                assert!((order - expected).abs() < 0.1, "{closure:?} at {energy}: order {order}");
            }
        }
    }
}
