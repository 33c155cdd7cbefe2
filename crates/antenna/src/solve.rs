//! Each frequency in turn, with the further solves that estimate its error.

use job::{Array, Context, Result};
use lattice::ac::{Driven, Phasors};
use lattice::{Scatterer, split};
use linalg::{Complex, complex, max_norm};

use crate::circuit::prescribed;
use crate::coupling::{Coupled, MARGIN};
use crate::far_field::FarField;
use crate::field::{Field, Sizes};
use crate::grid::Grid;
use crate::request::{Feedback, Request, Space, points};
use crate::response::{Errors, Response, Sample};

/// The ratio of one spacing to the next, and the nodes up to which regions are refined.
const REFINEMENT: f64 = 1.5;
const MAX_REFINED: f64 = 5e5;
/// Below this part of the reactive power, the flux through a surface is lost in the near field.
const LEAST_FLUX: f64 = 1e-6;
/// Without probes, the fields come on about this many nodes at one frequency, and in all.
const SHOWN: [usize; 2] = [20_000, 60_000];

pub struct Run<'a> {
    pub request: &'a Request,
    pub coupled: Option<Coupled<'a>>,
}

/// Every so many nodes of the domain, through the origin.
fn shown(space: &Space, grid: &Grid, most: usize) -> [Array; 3] {
    let axis = |a: usize, stride: usize| -> Array {
        let (axis, [low, high]) = (&grid.axes[a], space.domain[a].map(|end| grid.axes[a].place(end)));
        let origin = axis.place(space.origin[a]) as usize;
        let nodes = (low.ceil() as usize..=high as usize).filter(|node| node.abs_diff(origin) % stride == 0);
        nodes.map(|node| axis.position(node as f64)).collect()
    };
    let axes = |stride: usize| -> [Array; 3] { std::array::from_fn(|a| axis(a, stride)) };
    let fits = |axes: &[Array; 3]| axes.iter().map(|axis| axis.len()).product::<usize>() <= most;
    (1..).map(axes).find(fits).unwrap_or_default()
}

impl Run<'_> {
    pub fn sizes(&self, spacing: f64) -> Sizes {
        let Request { space, wavenumbers, device, layer, tolerance, .. } = self.request;
        let frozen = device.as_ref().filter(|device| device.feedback == Feedback::QuasiStatic).map(|_| 0.0);
        let wavenumbers: Vec<f64> = wavenumbers.iter().copied().chain(frozen).collect();
        let fitted = Sizes::fitted(space, spacing, &wavenumbers, (MARGIN * tolerance).max(1e-9));
        Sizes { layer: layer.unwrap_or(fitted.layer), ..fitted }
    }

    pub fn sources(&self, field: &Field, frequency: usize, response: Option<&Phasors>) -> Vec<Complex> {
        let mut sources = prescribed(field, &self.request.wires, frequency);
        if let Some((coupled, response)) = self.coupled.as_ref().zip(response) {
            coupled.circuit(field, frequency).add_sources(response, &mut sources);
        }
        sources
    }

    /// `done` frequencies came before. Also returns the axes of the fields, if there are no probes.
    fn sample(
        &self,
        context: &Context,
        sizes: Sizes,
        [frequency, done]: [usize; 2],
    ) -> Result<(Sample, Option<[Array; 3]>)> {
        let Request { space, wavenumbers, wires, probes, directions, .. } = self.request;
        let report =
            |part: f64, stage| context.report((done as f64 + part) / wavenumbers.len() as f64, stage);
        report(0.0, "field");
        let field = Field::new(context, space, sizes, wavenumbers[frequency])?;
        let progress = |count: usize| report(0.8 * count as f64 / (count as f64 + 8.0), "feedback");
        let operation =
            self.coupled.as_ref().map(|coupled| coupled.operate(context, &field, frequency, progress));
        let operation = operation.transpose()?;
        let response = operation.as_ref().map(|operation| &operation.value.0);
        let sources = self.sources(&field, frequency, response);
        let settled = field.solve(context, &sources)?;

        report(0.8, "far field");
        let (found, power) = (&settled.value, complex::abs(settled.value.delivered(&sources)));
        let radiation =
            FarField::new(space, found).map(|far| far.radiation(context, directions)).transpose()?;
        let (surface, given) = (found.outflow(), found.delivered(&prescribed(&field, wires, frequency)));
        let far = radiation.as_ref().map(|far| self.far_doubt(found, frequency, response, far, power));
        let [grid, regions] = self.doubts(context, found, frequency, response, power)?;

        let most = (SHOWN[1] / wavenumbers.len()).clamp(1, SHOWN[0]);
        let axes = probes.is_none().then(|| shown(space, &field.grid, most));
        let on_grid = axes.iter().flat_map(|[x, y, z]| {
            z.iter().flat_map(move |z| y.iter().flat_map(move |y| x.iter().map(move |x| [*x, *y, *z])))
        });
        let places = probes.iter().flat_map(|probes| points(probes).iter().copied()).chain(on_grid);
        let samples: Vec<[Complex; 10]> = places.map(|point| found.sample(point)).collect();
        let sample = Sample {
            errors: Errors {
                grid: max_norm([grid, far.unwrap_or(0.0)]),
                regions,
                solver: settled.error,
                lorenz: found.lorenz_defect(),
                device: operation.as_ref().map_or(0.0, |done| max_norm([done.error, done.value.2])),
            },
            prescribed: [given.re, given.im],
            surface: radiation.as_ref().is_none_or(|far| far.power >= LEAST_FLUX * power).then_some(surface),
            absorbed: found.absorbed,
            radiation,
            device: self
                .coupled
                .as_ref()
                .zip(operation)
                .map(|(coupled, done)| coupled.state(&done, frequency)),
            fields: (0..10).map(|which| split(samples.iter().map(|sample| sample[which]))).collect(),
        };
        Ok((sample, axes))
    }
}

pub fn solve(context: &Context, request: &Request) -> Result<Response> {
    let Request { space, wavenumbers, device, tolerance, .. } = request;
    let scatterer = device.as_ref().map(|device| Scatterer::new(context, &device.lattice)).transpose()?;
    let coupled = device.as_ref().zip(scatterer.as_ref()).and_then(|(device, scatterer)| {
        // Into a capacitance, the flow falls with the frequency.
        let [lowest, highest] = linalg::extent(device.frequencies.iter().copied());
        let (reservoirs, least) = (device.lattice.reservoirs.as_ref()?, 1e-3 * lowest.min(1.0));
        let driven = Driven::new(context, scatterer, reservoirs, highest, least, MARGIN * tolerance);
        Some(driven.map(|driven| Coupled { request, device, driven }))
    });
    let run = Run { request, coupled: coupled.transpose()? };

    // The highest frequency sets the spacing.
    let highest =
        (0..wavenumbers.len()).max_by(|a, b| wavenumbers[*a].total_cmp(&wavenumbers[*b])).unwrap_or(0);
    let mut sizes = run.sizes(request.spacing);
    let (hardest, grid) = loop {
        let (sample, grid) = run.sample(context, sizes, [highest, 0])?;
        let finer = run.sizes(sizes.spacing / REFINEMENT);
        let coarse = sample.errors.regions.max(sample.errors.grid) > *tolerance;
        if !(request.refine && coarse && finer.nodes(space) <= MAX_REFINED) {
            break (sample, grid);
        }
        sizes = finer;
    };
    let rest = (0..wavenumbers.len()).filter(|frequency| *frequency != highest).zip(1..);
    let mut points: Vec<Sample> = rest
        .map(|(frequency, done)| Ok(run.sample(context, sizes, [frequency, done])?.0))
        .collect::<Result<_>>()?;
    points.insert(highest, hardest);
    Ok(Response { spacing: sizes.spacing, layer: sizes.layer, grid, points })
}
