//! One energy: a scattering matrix that passes its check, and what follows from it.

use std::f64::consts::TAU;

use exterior::channels::{Channels, Wave};
use job::{Array, Context, Error, Result};
use linalg::matrix::{self, Matrix, MatrixRef};
use linalg::{Complex, complex, max_norm, noise};

use crate::request::Outputs;
use crate::response::{Point, split};
use crate::scattering::{Scatterer, Scattering, Wanted};

/// Moves of the energy that are tried, in turn, where the modes of a lead cannot be told apart.
pub const SHIFTS: [f64; 14] =
    [1e-14, -1e-14, 1e-12, -1e-12, 1e-10, -1e-10, 1e-8, -1e-8, 1e-6, -1e-6, 1e-5, -1e-5, 1e-4, -1e-4];

fn weight(block: MatrixRef) -> f64 {
    block.squared_norm_l2()
}

impl Scattering {
    pub fn block(&self, to: usize, from: usize) -> MatrixRef<'_> {
        self.matrix.submatrix(
            self.modes[to].start,
            self.modes[from].start,
            self.modes[to].len(),
            self.modes[from].len(),
        )
    }

    fn table(&self, value: impl Fn(MatrixRef) -> f64) -> Vec<Array> {
        (0..self.modes.len())
            .map(|to| (0..self.modes.len()).map(|from| value(self.block(to, from))).collect())
            .collect()
    }

    pub fn transmission(&self) -> Vec<Array> {
        self.table(weight)
    }

    /// How far `S` is from unitary: in the flux of each mode, and on one mixture of all.
    fn defect(&self) -> f64 {
        let count = self.matrix.nrows();
        let probe = Matrix::from_fn(count, 1, |i, _| complex::phase(3.0 * noise(&mut (i as u64))));
        let back = matrix::inner(
            self.matrix.as_ref(),
            matrix::product(self.matrix.as_ref(), probe.as_ref()).as_ref(),
        ) - probe;
        let fluxes = (0..count).map(|j| weight(self.matrix.subcols(j, 1)) - 1.0);
        max_norm(fluxes.chain([matrix::largest(back.as_ref()), f64::EPSILON])).min(f64::INFINITY)
    }

    fn distance(&self, other: &Self) -> f64 {
        max_norm(
            self.transmission()
                .iter()
                .zip(other.transmission())
                .flat_map(|(a, b)| a.iter().zip(b.0).map(|(a, b)| a - b).collect::<Vec<f64>>()),
        )
    }
}

pub struct Checked {
    pub scattering: Scattering,
    pub error: f64,
    pub shift: f64,
}

impl Scatterer {
    /// At the energy itself if flux is conserved there to `accuracy`. Otherwise at the nearest one where it is and
    /// the result agrees, with the change over that distance as its error.
    pub fn checked(&self, context: &Context, energy: f64, wanted: Wanted, accuracy: f64) -> Result<Checked> {
        let at = |shift: f64| -> Result<Option<Checked>> {
            let found = self.scatter(context, energy + shift, wanted)?.map(|scattering| Checked {
                error: scattering.defect(),
                scattering,
                shift,
            });
            Ok(found.filter(|found| found.error < 0.01))
        };
        let mut best = at(0.0)?;
        for shift in SHIFTS {
            if best.as_ref().is_some_and(|best| best.error <= accuracy.max(1e-10)) {
                break;
            }
            let Some((mut near, far)) = at(shift)?.zip(at(2.0 * shift)?) else { continue };
            near.error = near.error.max(3.0 * near.scattering.distance(&far.scattering));
            let improves = |best: &Checked| {
                near.error < 0.5 * best.error
                    && near.scattering.modes == best.scattering.modes
                    && near.scattering.distance(&best.scattering) < 30.0 * best.error
            };
            if best.as_ref().is_none_or(improves) {
                best = Some(near);
            }
        }
        best.ok_or_else(|| Error::invalid("leads", "their modes cannot be found at one of the energies; rescale elements that differ by over twelve digits"))
    }

    pub fn point(&self, context: &Context, energy: f64, outputs: Outputs, tolerance: f64) -> Result<Point> {
        let states = outputs.wave_functions || outputs.local_density_of_states || outputs.bond_currents;
        let Checked { scattering, error, shift } = self.checked(
            context,
            energy,
            if states { Wanted::States } else { Wanted::Matrix },
            0.1 * tolerance,
        )?;
        let (system, count) = (&self.system, scattering.matrix.nrows());
        let site = |unknown: usize| &scattering.states[unknown * count..][..count];
        let bonds = system
            .pattern
            .places
            .iter()
            .zip(&system.hamiltonian)
            .skip(system.pattern.size)
            .take_while(|([row, _], _)| (*row as usize) < system.device);
        let flow = |own: &std::ops::Range<usize>, [from, to]: [u32; 2], value: Complex| -> f64 {
            own.clone()
                .map(|mode| -2.0 * (site(from as usize)[mode].conj() * value * site(to as usize)[mode]).im)
                .sum()
        };
        let wavenumbers = |sectors: &[Channels], of: fn(&Channels) -> &Vec<Wave>| {
            sectors.iter().flat_map(of).map(|wave| wave.wavenumber).collect()
        };
        let partition = |block: MatrixRef| weight(block) - weight(matrix::inner(block, block).as_ref());
        Ok(Point {
            error,
            shift,
            transmission: scattering.transmission(),
            wavenumbers: scattering
                .channels
                .iter()
                .map(|sectors| [wavenumbers(sectors, |c| &c.incoming), wavenumbers(sectors, |c| &c.outgoing)])
                .collect(),
            scattering_matrix: outputs
                .scattering_matrix
                .then(|| scattering.matrix.row_iter().map(|row| split(row.iter().copied())).collect()),
            shot_noise: outputs.shot_noise.then(|| scattering.table(partition)),
            wave_functions: outputs
                .wave_functions
                .then(|| (0..count).map(|mode| split((0..system.device).map(|i| site(i)[mode]))).collect()),
            local_density_of_states: outputs.local_density_of_states.then(|| {
                (0..system.device).map(|i| site(i).iter().map(Complex::norm_sqr).sum::<f64>() / TAU).collect()
            }),
            bond_currents: outputs.bond_currents.then(|| {
                scattering
                    .modes
                    .iter()
                    .map(|own| bonds.clone().map(|(place, value)| flow(own, *place, *value)).collect())
                    .collect()
            }),
        })
    }
}
