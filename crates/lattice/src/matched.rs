//! The whole open system as one general sparse matrix, with the outgoing amplitudes of the leads as unknowns.
//! Its inverse is the Green function on the sites, at real and at complex energies.

use exterior::channels::Channels;
use linalg::Complex;
use sparse::recursion::Slices;
use sparse::{Pattern, Symmetry};

use crate::contact::Contact;
use crate::system::System;

pub struct Matched {
    pub pattern: Pattern,
    /// The unknowns of each lead's contact.
    pub groups: Vec<Vec<u32>>,
    pub slices: Slices,
}

impl Matched {
    /// `dense` puts everything into one slice.
    pub fn new(system: &System, dense: bool) -> Self {
        let (mut size, mut places) = (system.pattern.size, system.pattern.places.clone());
        places.extend(system.pattern.places[size..].iter().map(|[row, column]| [*column, *row]));
        let mut groups = Vec::new();
        for lead in &system.leads {
            let group: Vec<u32> =
                lead.unknowns.iter().copied().chain(size as u32..(size + lead.port.ncols()) as u32).collect();
            places.extend(group.iter().flat_map(|column| group.iter().map(|row| [*row, *column])));
            size += lead.port.ncols();
            groups.push(group);
        }
        let pattern = Pattern { size, symmetry: Symmetry::General, places };
        Self {
            slices: if dense { Slices::whole(size) } else { Slices::by_distance(&pattern, &groups) },
            pattern,
            groups,
        }
    }

    /// The entries at an energy, and the contacts in them.
    pub fn values(
        system: &System,
        energy: Complex,
        channels: &[Vec<Channels>],
    ) -> (Vec<Complex>, Vec<Contact>) {
        let mut values: Vec<Complex> = system.shifted(energy);
        values.extend(system.hamiltonian[system.pattern.size..].iter().map(|value| -value.conj()));
        let contacts: Vec<Contact> = system.contacts(channels, Contact::matched);
        for Contact { matrix, .. } in &contacts {
            (0..matrix.ncols()).for_each(|j| values.extend(matrix.col_as_slice(j)));
        }
        (values, contacts)
    }
}
