//! Where wires and a device meet the grid. The same weights put a source on the grid and read a potential from it, so
//! the coupling conserves charge and power, and does not depend on the gauge.

use std::f64::consts::TAU;

use job::ComplexArray;
use lattice::ac::{Bond, Phasors};
use linalg::Complex;
use linalg::complex::I;

use crate::field::Field;
use crate::fixed_point::largest;
use crate::grid::{Grid, SCALAR};
use crate::potentials::Potentials;
use crate::request::{Device, Feed, Point, Wire, points};

fn at_point(grid: &Grid, point: Point) -> impl Iterator<Item = (usize, f64)> {
    grid.corners(point, [false; 3]).map(|(node, share)| (grid.index(SCALAR, node), share))
}

/// Each point of a wire, with the charge that its current leaves there and the current that goes on.
fn stations(
    wire: &Wire,
    frequency: usize,
    wavenumber: f64,
) -> impl Iterator<Item = (Point, Complex, Complex)> {
    let ComplexArray { re, im } = &wire.currents[frequency];
    let current = move |j: usize| re.get(j).map_or(Complex::ZERO, |re| Complex::new(*re, im[j]));
    let charge = move |j: usize| (current(j) - current(j.wrapping_sub(1))) / (I * wavenumber);
    points(&wire.points).iter().enumerate().map(move |(j, point)| (*point, charge(j), current(j)))
}

pub fn prescribed(field: &Field, wires: &[Wire], frequency: usize) -> Vec<Complex> {
    let (grid, mut sources) = (&field.grid, field.no_sources());
    for wire in wires {
        for (j, (point, charge, current)) in stations(wire, frequency, field.wavenumber).enumerate() {
            at_point(grid, point).for_each(|(index, share)| sources[index] += charge * share);
            if let Some(next) = points(&wire.points).get(j + 1) {
                grid.along([point, *next], |index, length| sources[index] += current * length);
            }
        }
    }
    sources
}

/// The amplitude in the far field of the quadrupole that arises where charges are spread over the nodes about them.
pub fn spreading(field: &Field, wires: &[Wire], frequency: usize, others: &[(Point, Complex)]) -> f64 {
    let stations = wires.iter().flat_map(|wire| stations(wire, frequency, field.wavenumber));
    let mut moments = [Complex::ZERO; 3];
    for (point, charge) in stations.map(|station| (station.0, station.1)).chain(others.iter().copied()) {
        for ((moment, axis), place) in moments.iter_mut().zip(&field.grid.axes).zip(field.grid.place(point)) {
            *moment += charge * (0.5 * place.fract() * (1.0 - place.fract()) * axis.spacing.powi(2));
        }
    }
    largest(&moments) * field.wavenumber.powi(3) * field.permittivity.sqrt() / (2.0 * TAU)
}

/// A device's orbitals and then its bonds, each as the weights that give its drive from the potentials.
pub struct Circuit {
    taps: Vec<Vec<(usize, Complex)>>,
    sites: usize,
    /// The taps that hold a charge, and where: orbitals, and the generators' ends of feeds.
    charged: Vec<(usize, Point)>,
    /// The strength of a tap's source, for a unit of occupation and of flow.
    strengths: [Complex; 2],
}

impl Circuit {
    /// An electron's energy is `-V`. Along a bond it gains `-ik ∫ A·dl`, and from a lead also `-V` at the generator.
    pub fn new(grid: &Grid, wavenumber: f64, device: &Device, bonds: &[Bond], frequency: usize) -> Self {
        let positions = points(&device.positions);
        let energy =
            |point: Point| at_point(grid, point).map(|(index, share)| (index, (-share).into())).collect();
        let approach = |bond: &Bond| match bond.lead.map(|lead| &device.feeds[lead]) {
            None => vec![positions[bond.from]],
            Some(Feed::Through(corners)) => points(corners).to_vec(),
            Some(Feed::Wall(axis, place)) => {
                vec![std::array::from_fn(|a| if a == *axis { *place } else { positions[bond.to][a] })]
            }
        };
        let gain = |bond: &Bond| {
            let mut path = approach(bond);
            let mut tap: Vec<(usize, Complex)> =
                if bond.lead.is_some() { energy(path[0]) } else { Vec::new() };
            path.push(positions[bond.to]);
            for ends in path.windows(2) {
                grid.along([ends[0], ends[1]], |index, length| tap.push((index, -I * wavenumber * length)));
            }
            tap
        };
        let fed = (positions.len()..).zip(bonds).filter(|(_, bond)| bond.lead.is_some());
        let generators = fed.map(|(number, bond)| (number, approach(bond)[0]));
        let strength = device.conductance / wavenumber;
        Self {
            taps: positions.iter().map(|point| energy(*point)).chain(bonds.iter().map(gain)).collect(),
            sites: positions.len(),
            charged: positions.iter().copied().enumerate().chain(generators).collect(),
            strengths: [(strength * TAU * device.frequencies[frequency]).into(), -I * strength],
        }
    }

    fn strengths(&self, response: &Phasors) -> Vec<Complex> {
        let strength = |(number, amplitude): (usize, Complex)| {
            amplitude * self.strengths[usize::from(number >= self.sites)]
        };
        response.iter().copied().enumerate().map(strength).collect()
    }

    pub fn charges(&self, response: &Phasors) -> Vec<(Point, Complex)> {
        let strengths = self.strengths(response);
        self.charged.iter().map(|(number, point)| (*point, -strengths[*number])).collect()
    }

    pub fn add_sources(&self, response: &Phasors, sources: &mut [Complex]) {
        for (tap, strength) in self.taps.iter().zip(self.strengths(response)) {
            tap.iter().for_each(|(index, weight)| sources[*index] += strength * weight);
        }
    }

    pub fn drive(&self, potentials: &Potentials) -> Vec<Complex> {
        let read =
            |tap: &Vec<(usize, Complex)>| tap.iter().map(|(i, weight)| weight * potentials.values[*i]).sum();
        self.taps.iter().map(read).collect()
    }
}
