//! Where wires and a device meet the grid. The same weights put a source on the grid and read a potential from it, so
//! the coupling conserves charge and power, and does not depend on the gauge.

use std::f64::consts::TAU;

use lattice::ac::{Bond, Phasors};
use linalg::Complex;
use linalg::complex::I;

use crate::field::Field;
use crate::grid::{Grid, SCALAR};
use crate::potentials::Potentials;
use crate::request::{Device, Feed, Point, Wire, points};

fn at_point(grid: &Grid, point: Point) -> impl Iterator<Item = (usize, f64)> {
    grid.corners(point, [false; 3]).map(|(node, share)| (grid.index(SCALAR, node), share))
}

/// The sources of prescribed currents, with the charge that they leave where they change.
pub fn prescribed(field: &Field, wires: &[Wire], frequency: usize) -> Vec<Complex> {
    let (grid, mut sources) = (&field.grid, field.no_sources());
    for wire in wires {
        let currents = wire.currents[frequency].re.iter().zip(wire.currents[frequency].im.iter());
        let (corners, mut before) = (points(&wire.points), Complex::ZERO);
        for (j, current) in currents.map(|(re, im)| Complex::new(*re, *im)).chain([Complex::ZERO]).enumerate()
        {
            let charge = (current - before) / (I * field.wavenumber);
            at_point(grid, corners[j]).for_each(|(index, share)| sources[index] += charge * share);
            if let Some(next) = corners.get(j + 1) {
                grid.along([corners[j], *next], |index, length| sources[index] += current * length);
            }
            before = current;
        }
    }
    sources
}

/// A device's orbitals and then its bonds, each as the weights that give its drive from the potentials.
pub struct Circuit {
    taps: Vec<Vec<(usize, Complex)>>,
    sites: usize,
    /// The strength of a tap's source, for a unit of occupation and of flow.
    strengths: [Complex; 2],
}

impl Circuit {
    /// An electron's energy is `-V`. Along a bond it gains `-ik ∫ A·dl`, and from a lead also `-V` at the generator.
    pub fn new(grid: &Grid, wavenumber: f64, device: &Device, bonds: &[Bond], frequency: usize) -> Self {
        let positions = points(&device.positions);
        let energy =
            |point: Point| at_point(grid, point).map(|(index, share)| (index, (-share).into())).collect();
        let gain = |bond: &Bond| {
            let mut path = match bond.lead.map(|lead| &device.feeds[lead]) {
                None => vec![positions[bond.from]],
                Some(Feed::Through(corners)) => points(corners).to_vec(),
                Some(Feed::Wall(axis, place)) => {
                    vec![std::array::from_fn(|a| if a == *axis { *place } else { positions[bond.to][a] })]
                }
            };
            let mut tap: Vec<(usize, Complex)> =
                if bond.lead.is_some() { energy(path[0]) } else { Vec::new() };
            path.push(positions[bond.to]);
            for ends in path.windows(2) {
                grid.along([ends[0], ends[1]], |index, length| tap.push((index, -I * wavenumber * length)));
            }
            tap
        };
        let strength = device.conductance / wavenumber;
        Self {
            taps: positions.iter().map(|point| energy(*point)).chain(bonds.iter().map(gain)).collect(),
            sites: positions.len(),
            strengths: [(strength * TAU * device.frequencies[frequency]).into(), -I * strength],
        }
    }

    pub fn add_sources(&self, response: &Phasors, sources: &mut [Complex]) {
        for (number, (tap, amplitude)) in self.taps.iter().zip(response.iter()).enumerate() {
            let strength = amplitude * self.strengths[usize::from(number >= self.sites)];
            tap.iter().for_each(|(index, weight)| sources[*index] += strength * weight);
        }
    }

    pub fn drive(&self, potentials: &Potentials) -> Vec<Complex> {
        let read =
            |tap: &Vec<(usize, Complex)>| tap.iter().map(|(i, weight)| weight * potentials.values[*i]).sum();
        self.taps.iter().map(read).collect()
    }
}
