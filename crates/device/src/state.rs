//! The quantities by which two grids are compared.

use job::{Context, Result};
use linalg::max_norm;
use transport::consistency::iteration::Solution;

use crate::current::{self, change};
use crate::request::Drive;
use crate::stage::Stage;

/// A point of the sweep on one grid.
pub struct State {
    pub solution: Solution,
    pub conductance: f64,
    /// At the listed energies, by valley.
    pub transmissions: Vec<Vec<f64>>,
    /// Relative. At first that of the quadrature and the modes; the grid's is added once it is known.
    pub error: f64,
    pub work: f64,
}

pub fn measure(
    context: &Context,
    stage: &Stage,
    drive: Drive,
    solution: Solution,
    error: f64,
) -> Result<State> {
    let energies: &[f64] = stage.setup.request.energies.as_deref().unwrap_or_default();
    // Listed energies alone need no integral.
    let integrated = energies.is_empty() || stage.setup.fermi_level.is_some();
    let valleys = stage.each_valley(context, &solution.potential, |valley, system, _| {
        let flow = integrated.then(|| stage.flow(context, valley, system, drive.bias, false)).transpose()?;
        Ok((
            flow.map_or([0.0; 2], |flow| [flow.conductance, flow.doubt]),
            current::transmissions(context, system, energies)?,
            system.work(),
        ))
    })?;
    let [conductance, doubt] = [0, 1].map(|which| valleys.iter().map(|valley| valley.0[which]).sum::<f64>());
    let mismatch = max_norm(valleys.iter().flat_map(|valley| valley.1.iter().map(|value| value[1])));
    Ok(State {
        solution,
        conductance,
        error: error + mismatch + change(conductance, conductance + doubt),
        work: valleys.iter().map(|valley| valley.2).sum(),
        transmissions: valleys.iter().map(|valley| valley.1.iter().map(|value| value[0]).collect()).collect(),
    })
}
