use job::{Array, ComplexArray};
use linalg::{Complex, Matrix};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::crystal::Crystal;

/// Matrix entries, in any order.
#[derive(Debug, Deserialize, TS)]
pub struct Entries {
    pub rows: Array,
    pub columns: Array,
    pub re: Array,
    /// Empty if all are real.
    pub im: Array,
}

impl Entries {
    pub fn iter(&self) -> impl Iterator<Item = ([u32; 2], Complex)> + Clone {
        let value = |i: usize| Complex::new(self.re[i], self.im.get(i).copied().unwrap_or_default());
        (0..self.re.len()).map(move |i| ([self.rows[i] as u32, self.columns[i] as u32], value(i)))
    }

    pub fn dense(&self, size: usize) -> Matrix {
        let mut matrix = Matrix::zeros(size, size);
        self.iter().for_each(|([row, column], value)| matrix[(row as usize, column as usize)] += value);
        matrix
    }
}

#[derive(Debug, Deserialize, TS)]
#[ts(rename = "LatticeLead")]
pub struct Lead {
    pub size: usize,
    /// With both of each Hermitian pair.
    pub cell: Entries,
    /// `⟨cell n+1|H|cell n⟩`, counted away from the device.
    pub hopping: Entries,
    /// `⟨first cell|H|device⟩`.
    pub coupling: Entries,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "LatticeSolver")]
pub enum Solver {
    Sparse,
    Recursion,
    Dense,
}

/// What to report at each energy, beside the transmissions.
#[derive(Clone, Copy, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "LatticeOutputs")]
pub struct Outputs {
    pub scattering_matrix: bool,
    pub shot_noise: bool,
    pub wave_functions: bool,
    pub local_density_of_states: bool,
    pub bond_currents: bool,
}

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "LatticeReservoirs")]
pub struct Reservoirs {
    /// Without bias, and in each lead.
    pub fermi_level: f64,
    pub levels: Array,
    pub thermal_energy: f64,
    pub density: bool,
}

/// The weights of a small drive.
#[derive(Debug, Deserialize, TS)]
#[ts(rename = "LatticeDrive")]
pub struct Drive {
    pub frequencies: Array,
    pub leads: ComplexArray,
    /// On the diagonal.
    pub sites: Entries,
    /// The energy gained from row to column.
    pub bonds: Entries,
}

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "LatticeRequest")]
pub struct Request {
    pub size: usize,
    /// One of each Hermitian pair.
    pub hamiltonian: Entries,
    pub leads: Vec<Lead>,
    pub energies: Array,
    pub outputs: Outputs,
    pub reservoirs: Option<Reservoirs>,
    pub drive: Option<Drive>,
    /// The window in which to look for them.
    pub bound_states: Option<[f64; 2]>,
    /// An energy, and how many levels of the device without its leads to find near it.
    pub levels: Option<(f64, usize)>,
    pub lead_wavenumbers: Array,
    pub crystal: Option<Crystal>,
    pub solver: Option<Solver>,
    pub tolerance: f64,
}
