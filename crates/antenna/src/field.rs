//! The potentials in the Lorenz gauge: `-(Δ + εk²) A = J` and `-(Δ + εk²) V = ρ/ε`, with the background's `ε`.
//!
//! Regions enter as their polarisation `P`, with the current `-ikP` and the charge `-∇·P`. `D` on their edges is
//! then a fixed point of the solve in the uniform box. At `k = 0` this is electrostatics, and `A` is left at zero.

use job::{Context, Result};
use linalg::Complex;
use linalg::complex::I;

use crate::dielectric::Dielectric;
use crate::fixed_point::{Settled, settle};
use crate::grid::{Grid, SCALAR, counts, waves};
use crate::potentials::Potentials;
use crate::request::Space;
use crate::separable::Separable;

/// Bytes for each node: the states that are held at once. Regions add their Krylov basis.
const BYTES: f64 = 450.0;
const KRYLOV_BYTES: f64 = 4e8;

#[derive(Clone, Copy)]
pub struct Sizes {
    pub spacing: f64,
    pub layer: usize,
    /// Of the layer. The iteration in regions goes a digit further.
    pub accuracy: f64,
}

impl Sizes {
    /// With the fewest cells of layer that serve all these vacuum wavenumbers.
    pub fn fitted(space: &Space, spacing: f64, wavenumbers: &[f64], accuracy: f64) -> Self {
        let cells =
            |k: f64, axis| waves(space, axis, spacing, k * space.permittivity.sqrt(), accuracy).cells();
        let layer = wavenumbers.iter().flat_map(|k| (0..3).map(|axis| cells(*k, axis))).max().unwrap_or(1);
        Self { spacing, layer, accuracy }
    }

    pub fn nodes(&self, space: &Space) -> f64 {
        counts(space, self.spacing, self.layer).iter().product()
    }
}

pub struct Field {
    pub grid: Grid,
    pub wavenumber: f64,
    pub permittivity: f64,
    pub dielectric: Dielectric,
    separable: Separable,
    pub sizes: Sizes,
}

impl Field {
    pub fn new(context: &Context, space: &Space, sizes: Sizes, wavenumber: f64) -> Result<Self> {
        context.reserve(BYTES * sizes.nodes(space) + KRYLOV_BYTES * f64::from(!space.regions.is_empty()))?;
        let (Sizes { spacing, layer, accuracy }, permittivity) = (sizes, space.permittivity);
        let steps =
            |axis| waves(space, axis, spacing, wavenumber * permittivity.sqrt(), accuracy).steps(layer);
        let grid = Grid::new(space, spacing, std::array::from_fn(steps));
        let (dielectric, separable) = (Dielectric::new(space, &grid), Separable::new(context, &grid)?);
        Ok(Self { grid, wavenumber, permittivity, dielectric, separable, sizes })
    }

    pub fn no_sources(&self) -> Vec<Complex> {
        vec![Complex::ZERO; 4 * self.grid.nodes]
    }

    fn uniform(&self, context: &Context, mut values: Vec<Complex>) -> Result<Vec<Complex>> {
        let square = self.permittivity * self.wavenumber.powi(2);
        context.map_items(
            values.chunks_mut(self.grid.nodes).enumerate().collect(),
            |(component, part)| {
                let factor =
                    if component == SCALAR { 1.0 / self.permittivity } else { f64::from(square > 0.0) };
                let factor = factor / self.grid.volume();
                part.iter_mut().for_each(|value| *value *= factor);
                self.separable.solve(&self.grid, component, square, part);
                Ok(())
            },
        )?;
        Ok(values)
    }

    /// `sources` has the current times its length on each edge, and the charge on each node.
    pub fn solve(&self, context: &Context, sources: &[Complex]) -> Result<Settled<Potentials<'_>>> {
        let (grid, edges) = (&self.grid, &self.dielectric.edges);
        let map = |flux: &[Complex], with_sources: bool| {
            let electric = self.dielectric.electric(flux);
            let mut all = if with_sources { sources.to_vec() } else { self.no_sources() };
            for (i, (component, node)) in edges.iter().enumerate() {
                let moment = (flux[i] - self.permittivity * electric[i]) * grid.volume();
                let lower = grid.index(SCALAR, *node);
                all[grid.index(*component, *node)] -= I * self.wavenumber * moment;
                all[lower] -= moment / grid.axes[*component].spacing;
                all[lower + grid.strides[*component]] += moment / grid.axes[*component].spacing;
            }
            let absorbed = 0.5 * self.wavenumber * grid.volume() * self.dielectric.loss(flux);
            let found = Potentials { field: self, values: self.uniform(context, all)?, absorbed };
            let actual: Vec<Complex> =
                edges.iter().map(|(component, node)| found.electric(*component, *node)).collect();
            Ok((self.dielectric.corrected(flux, [&electric, &actual]), found))
        };
        settle(context, edges.len(), map, None, 0.1 * self.sizes.accuracy)
    }
}
