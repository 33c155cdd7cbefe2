//! The named schemes, on evenly spaced nodes, each with the Poisson scheme of its paper.

use discretize::uniform::UniformGrid;
use discretize::{Piecewise, Stencil};
use exterior::{Closure, Lead};
use linalg::tridiagonal::{self, Pencil, Row};

use super::five_point::FivePoint;
use super::three_point::ThreePoint;
use super::{Scheme, kinetic_bound};
use crate::layered::request::{Request, SelfEnergy, UniformScheme};
use crate::system::OpenSystem;

/// `|k| h` at four nodes per wavelength, beyond which a grid misrepresents a wave.
const MAX_PHASE: f64 = std::f64::consts::FRAC_PI_2;
/// `k h` at which integration over energy stops, short of the top of every scheme's band.
const BAND_TOP_PHASE: f64 = 1.9;

pub struct Uniform {
    kind: UniformScheme,
    grid: UniformGrid,
    lead_masses: [f64; 2],
    /// `1 / (m h²)` between neighbouring nodes.
    hoppings: Vec<f64>,
    /// `ε / h²` between neighbouring nodes; empty unless the potential is self-consistent.
    capacitances: Vec<f64>,
}

impl Uniform {
    pub fn new(request: &Request, kind: UniformScheme, intervals: usize) -> Self {
        let grid = UniformGrid::new(request.length(), intervals);
        let area = grid.spacing * grid.spacing;
        let permittivities =
            request.charges().map_or(Vec::new(), |charges| grid.sample_midpoints(&charges.permittivity));
        Self {
            kind,
            lead_masses: [0.0, request.length()].map(|x| request.mass.at(x)),
            hoppings: grid.sample_midpoints(&request.mass).iter().map(|mass| 1.0 / (mass * area)).collect(),
            capacitances: permittivities.iter().map(|permittivity| permittivity / area).collect(),
            grid,
        }
    }

    /// `H - E S`, scaled so that `S` has a unit diagonal, and the length that a row stands for.
    fn pencil(&self, closure: Closure, potential: &[f64]) -> (Pencil, f64) {
        let rows = self.hoppings.windows(2).zip(potential.windows(3)).map(|(t, v)| match closure {
            // Guo et al. (24).
            Closure::Numerov(_) => [1.2 * t[0] - 0.1 * v[0], 2.4 * t[0] + v[1], 1.2 * t[0] - 0.1 * v[2]],
            // Jiang et al. (17), with its sign corrected.
            Closure::DifferencesContinuum | Closure::DifferencesLattice => [t[0], t[0] + t[1] + v[1], t[1]],
            // Jiang et al. (24), (25), for a potential that is linear on each element.
            Closure::Elements => [
                1.5 * t[0] - (v[0] + v[1]) / 8.0,
                1.5 * (t[0] + t[1]) + (v[0] + 6.0 * v[1] + v[2]) / 8.0,
                1.5 * t[1] - (v[1] + v[2]) / 8.0,
            ],
        });
        let overlap = match closure {
            Closure::Numerov(_) => 0.1,
            Closure::DifferencesContinuum | Closure::DifferencesLattice => 0.0,
            Closure::Elements => 0.25,
        };
        let rows = rows.map(|[lower, diagonal, upper]| Row { lower, diagonal, upper }).collect();
        (Pencil::new(rows, overlap), self.grid.spacing / (1.0 + 2.0 * overlap))
    }

    /// Weights of the charge on a node's neighbours and itself: in the interior, and at an end from
    /// the ghost inwards. The compact scheme's are Guo et al. (59) and (63).
    fn charge_weights(&self) -> ([f64; 3], [f64; 3]) {
        match self.kind {
            UniformScheme::Differences(_) => ([0.0, 1.0, 0.0], [0.0, 1.0, 0.0]),
            UniformScheme::Elements => ([1.0, 4.0, 1.0].map(|w| w / 6.0), [0.0, 4.0, 2.0].map(|w| w / 6.0)),
            UniformScheme::Numerov(_) | UniformScheme::SixthOrder => {
                ([1.0, 10.0, 1.0].map(|w| w / 12.0), [-1.0, 10.0, 3.0].map(|w| w / 12.0))
            }
        }
    }
}

impl Scheme for Uniform {
    fn nodes(&self) -> &[f64] {
        &self.grid.nodes
    }

    fn sample(&self, function: &Piecewise) -> Vec<f64> {
        let mut values = self.grid.sample(function);
        let last = values.len() - 1;
        (values[1], values[last - 1]) = (values[0], values[last]);
        values
    }

    fn stencil(&self, x: f64) -> Stencil {
        self.grid.stencil(x, self.kind.order())
    }

    fn poisson(&self, screening: &[f64], source: &[f64]) -> Vec<f64> {
        let (interior, end) = self.charge_weights();
        let last = self.grid.nodes.len() - 3;
        let equation = |j: usize| {
            // Zero slope mirrors the inner link at an end. A ghost shares its end's potential.
            let (weights, links) = match j {
                0 => (end, [0.0, 2.0 * self.capacitances[1]]),
                _ if j == last => ([end[2], end[1], end[0]], [2.0 * self.capacitances[j], 0.0]),
                _ => (interior, [self.capacitances[j], self.capacitances[j + 1]]),
            };
            let [before, own, after] = [0, 1, 2].map(|i| weights[i] * screening[j + i]);
            let mut row = Row {
                lower: links[0] - before,
                diagonal: links[0] + links[1] + own,
                upper: links[1] - after,
            };
            row.diagonal -= if j == 0 { std::mem::take(&mut row.lower) } else { 0.0 };
            row.diagonal -= if j == last { std::mem::take(&mut row.upper) } else { 0.0 };
            (row, linalg::dot(&weights, &source[j..j + 3]))
        };
        let (rows, mut values): (Vec<Row>, Vec<f64>) = (0..=last).map(equation).unzip();
        tridiagonal::solve_real(&rows, &mut values);
        [&values[..1], &values, &values[last..]].concat()
    }

    fn hamiltonian(&self, potential: &[f64], [bottom, top]: [f64; 2]) -> Box<dyn OpenSystem + '_> {
        let edges = [potential[0], potential[potential.len() - 1]];
        let leads = [0, 1].map(|side| Lead { edge: edges[side], mass: self.lead_masses[side] });
        let spacing = self.grid.spacing;
        let band_top =
            |lead: &Lead| lead.edge + BAND_TOP_PHASE * BAND_TOP_PHASE / (lead.mass * spacing * spacing);
        let window = [bottom, leads.iter().map(band_top).fold(top, f64::min)];
        let potential = potential.to_vec();
        let closure = match self.kind {
            UniformScheme::SixthOrder => return Box::new(FivePoint { leads, window, spacing, potential }),
            UniformScheme::Numerov(closure) => Closure::Numerov(closure),
            UniformScheme::Differences(SelfEnergy::Continuum) => Closure::DifferencesContinuum,
            UniformScheme::Differences(SelfEnergy::Lattice) => Closure::DifferencesLattice,
            UniformScheme::Elements => Closure::Elements,
        };
        let (pencil, row_length) = self.pencil(closure, &potential);
        Box::new(ThreePoint {
            pencils: [pencil.clone(), pencil.mirrored()],
            closure,
            leads,
            window,
            spacing,
            row_length,
            potential,
        })
    }

    fn strain(&self, potential: &[f64], window: [f64; 2]) -> f64 {
        let squared_phase = |(hopping, local): (&f64, &[f64])| kinetic_bound(local, window) / hopping;
        linalg::max_norm(self.hoppings.iter().zip(potential.windows(2)).map(squared_phase)).sqrt() / MAX_PHASE
    }
}
