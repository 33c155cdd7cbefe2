//! A device on one grid: its density and its current at a given potential.

use discretize::grid::Grid;
use job::{Context, Result};

use crate::current::{self, Flow};
use crate::density::{self, Quadrature};
use crate::layout::Layout;
use crate::pencil::Pencil;
use crate::request::{Filling, Request, Size};
use crate::scales::Scales;
use crate::subbands::Subbands;
use crate::supply::{MIN_THERMAL_ENERGY, Supply};
use crate::system::System;

/// What all grids share.
pub struct Setup<'a> {
    pub request: &'a Request,
    pub scales: Scales<'a>,
    pub layout: Layout,
    /// Of the left contact.
    pub fermi_level: Option<f64>,
}

impl<'a> Setup<'a> {
    pub fn new(request: &'a Request) -> Result<Self> {
        let scales = Scales::new(request);
        let mut setup = Self { request, layout: Layout::new(request, &scales)?, scales, fermi_level: None };
        setup.fermi_level = match request.filling {
            None => None,
            Some(Filling::FermiLevel(level)) => Some(level),
            Some(Filling::SheetDensity(density)) => Some(crate::neutrality::level(&setup, density)?),
        };
        Ok(setup)
    }

    pub fn supply_at(&self, valley: usize, fermi_level: f64, bias: f64) -> Supply {
        let valley = &self.request.valleys[valley];
        let thermal_energy = self.request.thermal_energy.max(MIN_THERMAL_ENERGY);
        Supply { thermal_energy, states: valley.degeneracy * valley.free_mass.sqrt(), fermi_level, bias }
    }

    pub fn supply(&self, valley: usize, bias: f64) -> Option<Supply> {
        self.fermi_level.map(|level| self.supply_at(valley, level, bias))
    }
}

pub struct Stage<'a> {
    pub setup: &'a Setup<'a>,
    pub size: Size,
    pub grid: Grid,
    pub pencils: Vec<Pencil>,
    /// For each valley; 0 for real space.
    pub modes: Vec<usize>,
    pub quadrature: Quadrature,
}

impl<'a> Stage<'a> {
    /// It starts in real space.
    pub fn new(context: &Context, setup: &'a Setup, size: Size) -> Result<Self> {
        let request = setup.request;
        let grid = setup.layout.grid(request, request.method.scheme, size)?;
        context.reserve(
            grid.node_count() as f64 * (request.valleys.len() * 1000 + request.drives.len() * 32) as f64,
        )?;
        // A finer grid also gets less damping, so that its effect shows in the difference between two grids.
        let (spacing, fineness) = match size {
            Size::Degree(degree) => (setup.layout.widths()[0], 0.3_f64.powi(degree as i32 - 4)),
            Size::Spacing([spacing, _]) => (spacing, (8.0 * spacing / setup.layout.widths()[0]).min(3.0)),
        };
        let pencils = context.map(request.valleys.len(), |valley| {
            Pencil::new(request, &setup.layout, &grid, valley, spacing)
        })?;
        // A current under a barrier changes e-fold with each k_BT, so the density needs more digits than it does.
        let accuracy = (0.01 * request.tolerance).clamp(1e-13, 1e-4);
        let damping = (0.03 * accuracy * fineness / request.length(0)).max(1e-13);
        Ok(Self {
            setup,
            size,
            grid,
            modes: vec![0; pencils.len()],
            pencils,
            quadrature: Quadrature { accuracy, damping },
        })
    }

    /// A task for each valley's system at a potential.
    pub fn each_valley<T: Send>(
        &self,
        context: &Context,
        potential: &[f64],
        task: impl Fn(usize, &System, Subbands) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        context.map(self.pencils.len(), |valley| {
            let pencil = &self.pencils[valley];
            // All the modes together are real space, which is sparser.
            let modes = if self.modes[valley] < pencil.widest() { self.modes[valley] } else { 0 };
            let subbands = Subbands::new(context, pencil, potential, modes)?;
            task(valley, &System::new(context, pencil, &subbands, modes)?, subbands)
        })
    }

    /// At the nodes. `others` is a number of electrons beside which errors are judged.
    pub fn density(
        &self,
        context: &Context,
        bias: f64,
        potential: &[f64],
        quadrature: Quadrature,
        others: f64,
    ) -> Result<Vec<f64>> {
        let parts = self.each_valley(context, potential, |valley, system, _| {
            let mut nodal = vec![0.0; potential.len()];
            if let Some(supply) = self.setup.supply(valley, bias) {
                let density = density::density(
                    context,
                    system,
                    &supply,
                    self.setup.request.bound_states,
                    quadrature,
                    others,
                )?;
                system.spread(&density, &mut nodal, self.grid.axes[1].node_count());
            }
            Ok(nodal)
        })?;
        Ok((0..potential.len())
            .map(|node| parts.iter().map(|part| part[node]).sum::<f64>().max(0.0))
            .collect())
    }

    pub fn flow(
        &self,
        context: &Context,
        valley: usize,
        system: &System,
        bias: f64,
        with_sections: bool,
    ) -> Result<Flow> {
        let supply = self.setup.supply(valley, bias);
        current::flow(context, system, supply.as_ref(), self.setup.scales.top, self.quadrature, with_sections)
    }
}
