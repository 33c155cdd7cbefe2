//! A device in its own field. Its response is linear in the potentials and they in its response, so the two agree at
//! the fixed point of an affine map.

use std::cell::Cell;
use std::f64::consts::TAU;

use job::{Context, Result};
use lattice::ac::{Driven, Phasors};
use lattice::split;
use linalg::Complex;

use crate::circuit::{Circuit, prescribed};
use crate::field::Field;
use crate::fixed_point::{Settled, largest, settle};
use crate::request::{Device, Feedback, Request};
use crate::response::State;

/// The integrals over the energy, the fixed point and the layer are taken to this part of the tolerance.
pub const MARGIN: f64 = 0.01;

pub struct Coupled<'a> {
    pub request: &'a Request,
    pub device: &'a Device,
    pub driven: Driven<'a>,
}

/// The response, the field's part in the drive that gave it, and the error of the two.
pub type Operation = Settled<(Phasors, Vec<Complex>, f64)>;

impl Coupled<'_> {
    pub fn circuit(&self, field: &Field, frequency: usize) -> Circuit {
        Circuit::new(&field.grid, field.wavenumber, self.device, self.driven.bonds(), frequency)
    }

    /// To the field's drive, and if `powered` to the generators.
    fn respond(
        &self,
        context: &Context,
        frequency: usize,
        drive: &[Complex],
        powered: bool,
    ) -> Result<(Phasors, f64)> {
        let (Device { voltages, frequencies, lattice, .. }, accuracy) =
            (self.device, MARGIN * self.request.tolerance);
        let mut drive =
            Phasors { sites: drive[..lattice.size].to_vec(), bonds: drive[lattice.size..].to_vec() };
        for (gain, bond) in drive.bonds.iter_mut().zip(self.driven.bonds()).filter(|_| powered) {
            bond.lead
                .into_iter()
                .for_each(|lead| *gain -= Complex::new(voltages.re[lead], voltages.im[lead]));
        }
        if drive.iter().all(|value| *value == Complex::ZERO) {
            return Ok((drive, 0.0));
        }
        let (mut responses, error) =
            self.driven.respond(context, frequencies[frequency], &[drive], accuracy)?;
        Ok((responses.remove(0), error))
    }

    /// `field` is the full one. `progress` is told how many responses have been found.
    pub fn operate(
        &self,
        context: &Context,
        field: &Field,
        frequency: usize,
        progress: impl Fn(usize),
    ) -> Result<Operation> {
        let (Request { space, wires, tolerance, .. }, Device { feedback, voltages, .. }) =
            (self.request, self.device);
        let size = self.driven.zeros().iter().count();
        if *feedback == Feedback::Off {
            let none = vec![Complex::ZERO; size];
            let (response, error) = self.respond(context, frequency, &none, true)?;
            return Ok(Settled { value: (response, none, error), change: 0.0, error: 0.0, iterations: 0 });
        }
        // The electrostatic field shares the grid, and so the layer's thickness, but not its steps.
        let frozen =
            (*feedback == Feedback::QuasiStatic).then(|| Field::new(context, space, field.sizes, 0.0));
        let (frozen, count) = (frozen.transpose()?, Cell::new(0));
        let (circuit, outer) = (self.circuit(field, frequency), prescribed(field, wires, frequency));
        let map = |drive: &[Complex], powered: bool| {
            progress(count.replace(count.get() + 1));
            let (response, error) = self.respond(context, frequency, drive, powered)?;
            let mut sources = if powered { outer.clone() } else { field.no_sources() };
            circuit.add_sources(&response, &mut sources);
            let found = frozen.as_ref().unwrap_or(field).solve(context, &sources)?;
            Ok((circuit.drive(&found.value), (response, drive.to_vec(), error.max(found.error))))
        };
        let amplitudes: Vec<Complex> =
            voltages.re.iter().zip(voltages.im.iter()).map(|(re, im)| Complex::new(*re, *im)).collect();
        let scale = Some(largest(&amplitudes)).filter(|scale| *scale > 0.0 && wires.is_empty());
        settle(context, size, map, scale, MARGIN * tolerance)
    }

    /// Electrons carry the charge -1.
    pub fn state(&self, operation: &Operation, frequency: usize) -> State {
        let ((response, drive, _), Device { conductance, frequencies, .. }) = (&operation.value, self.device);
        let per_electron = -conductance * TAU * frequencies[frequency] / self.request.wavenumbers[frequency];
        State {
            charge: split(response.sites.iter().map(|occupation| per_electron * occupation)),
            potential: split(drive[..response.sites.len()].iter().map(|energy| Complex::ZERO - energy)),
            current: split(self.driven.inner_flows(response).map(|flow| -conductance * flow)),
            inflow: split(self.driven.inflow(response).iter().map(|flow| -conductance * flow)),
            iterations: operation.iterations,
            change: operation.change,
        }
    }
}
