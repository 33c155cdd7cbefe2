//! A free packet with one open axis, by Legendre-Fourier Galerkin: Yadav and Vaibhav, "Nonreflecting boundary condition
//! for the free Schrödinger equation for hyperrectangular computational domains".
//!
//! Each transverse mode is a problem on a line. With the half length `J` of the open axis and the mode's energy `E`, its
//! steps have `α = J √(ρ/N) exp(-iπ/4)` and `μ = iE/ρ`.

mod basis;
mod batch;
mod ends;

use std::f64::consts::FRAC_PI_4;

use discretize::{Stencil, tensor};
use job::{Context, Error, Result};
use linalg::complex::{self, Complex, I};
use linalg::vectorized;

use super::clock::{Clock, State, Stepping};
use crate::model::{Axis, Model};
use basis::Basis;
use batch::{Batch, LANES, Shared, Values};
pub use ends::Closure;

/// For each unknown: the state, the factors, and the copies that outputs take.
const UNKNOWN_BYTES: f64 = 160.0;
/// Unknowns times steps that a thread takes on at once.
const CHUNK_WORK: usize = 1 << 18;

pub struct Modes {
    bases: Vec<Basis>,
    /// The open axis, and the distance of its coefficients in a tensor.
    open: usize,
    stride: usize,
    shared: Shared,
    batches: Vec<Batch>,
    /// Turns a batch's currents into probability.
    flow: f64,
}

/// Where the first coefficient of a mode lies in a tensor that has `count` of them, `stride` apart.
fn origin(mode: usize, stride: usize, count: usize) -> usize {
    mode % stride + mode / stride * stride * count
}

fn constant_level(model: &Model, grid: &[Vec<f64>], clock: Clock) -> Result<Complex> {
    let values = model.potential_on(grid).at(0.0)?;
    if model.potential_moves()
        || values.iter().any(|v| complex::abs(v - values[0]) > clock.negligible_energy())
    {
        let cure = "give it as a number, or set method.scheme to elements, differences or numerov";
        return Err(Error::invalid("potential", format!("must be constant for legendre; {cure}")));
    }
    Ok(values[0])
}

impl Modes {
    /// Just one axis is open, on both sides.
    pub fn new(
        context: &Context,
        model: &Model,
        clock: Clock,
        degree: usize,
        harmonics: &[usize],
        closure: Closure,
    ) -> Result<Self> {
        let (open, count) = (model.axes.iter().position(Axis::is_open).unwrap_or(0), degree + 1);
        let shape = [&harmonics[..open], &[count], &harmonics[open..]].concat();
        let modes: f64 = harmonics.iter().map(|count| *count as f64).product();
        let transforms: f64 = shape.iter().map(|count| 16.0 * (*count as f64).powi(2)).sum();
        context.reserve(
            (modes + LANES as f64) * (UNKNOWN_BYTES * count as f64 + closure.bytes(clock.steps)) + transforms,
        )?;

        let bases: Vec<Basis> =
            model.axes.iter().zip(&shape).map(|(axis, count)| Basis::new(axis, *count)).collect();
        let (grid, projections): (Vec<_>, Vec<_>) = bases.iter().map(Basis::interpolation).unzip();
        let level = constant_level(model, &grid, clock)? - clock.reference_energy;
        let coefficients = tensor::interpolate(&model.initial_on(&grid)?, &shape, &projections);

        let (axis, stride) = (&model.axes[open], shape[..open].iter().product());
        let (half, unit) = (0.5 * axis.length(), (clock.rate() / axis.stiffness).sqrt());
        let norms = (0..count).map(|p| 2.0 / (2 * p + 1) as f64).collect();
        let shared = Shared { alpha: half * unit * complex::phase(-FRAC_PI_4), theta: clock.theta, norms };
        let mu = |origin: &usize| {
            let energies =
                tensor::indices(*origin, &shape).zip(&bases).map(|(index, basis)| basis.energy(index));
            I * (level + energies.sum::<f64>()) / clock.rate()
        };
        let mut builder = ends::Builder::new(closure, clock, unit);
        let batch = |origins: &[usize]| {
            context.check()?;
            let mus: Vec<Complex> = origins.iter().map(mu).collect();
            let value = |p: usize, lane: usize| {
                origins.get(lane).map_or(Complex::ZERO, |at| coefficients[at + p * stride])
            };
            let psi = (0..count).map(|p| Values::from_fn(|lane| value(p, lane))).collect();
            Ok(Batch::new(&shared, &mus, builder.build(&mus), psi))
        };
        let origins: Vec<usize> = (0..modes as usize).map(|mode| origin(mode, stride, count)).collect();
        let batches = origins.chunks(LANES).map(batch).collect::<Result<_>>()?;
        Ok(Self { bases, open, stride, shared, batches, flow: 2.0 * axis.stiffness * clock.step / half })
    }

    fn shape(&self) -> Vec<usize> {
        self.bases.iter().map(|basis| basis.count).collect()
    }
}

impl Stepping for Modes {
    fn advance(&mut self, context: &Context, _: usize, steps: usize) -> Result<()> {
        let (shared, count) = (&self.shared, self.shared.norms.len());
        // A batch makes all its steps while it is in the cache.
        let task = |batches: &mut [Batch]| {
            let mut work = vec![Values::ZERO; count];
            vectorized(
                #[inline(always)]
                || {
                    for batch in batches {
                        for _ in 0..steps {
                            batch.step(shared, &mut work);
                        }
                    }
                },
            );
            Ok(())
        };
        let size = CHUNK_WORK.div_ceil(LANES * count * steps);
        context.map_items(self.batches.chunks_mut(size).collect(), task).map(|_| ())
    }

    fn state(&self) -> State {
        let (mut values, mut outflow) =
            (vec![Complex::ZERO; self.unknowns()], vec![[0.0; 2]; self.bases.len()]);
        let count = self.bases[self.open].count;
        for mode in 0..values.len() / count {
            let (batch, lane) = (&self.batches[mode / LANES], mode % LANES);
            let line = values[origin(mode, self.stride, count)..].iter_mut().step_by(self.stride);
            line.zip(&batch.psi).for_each(|(value, psi)| *value = psi.get(lane));
            (0..2).for_each(|side| outflow[self.open][side] += self.flow * batch.currents[side].0[lane]);
        }
        State { values, outflow }
    }

    fn on_grid(&self, values: &[Complex], grid: &[Vec<f64>]) -> Vec<Complex> {
        let probes =
            |(basis, positions): (&Basis, &Vec<f64>)| positions.iter().map(|x| basis.probe(*x)).collect();
        let stencils: Vec<Vec<Stencil>> = self.bases.iter().zip(grid).map(probes).collect();
        tensor::interpolate(values, &self.shape(), &stencils)
    }

    fn probability(&self, values: &[Complex]) -> f64 {
        let basis = &self.bases[self.open];
        let runs = values.chunks(self.stride).zip((0..basis.count).cycle());
        runs.map(|(run, p)| basis.norm(p) * run.iter().map(Complex::norm_sqr).sum::<f64>()).sum()
    }

    fn unknowns(&self) -> usize {
        self.bases.iter().map(|basis| basis.count).product()
    }
}
