//! The force of a lead on the end of the mesh: `f = e^{-iθ} (Σ * (e^{iθ} U - s) + F)`.
//!
//! `*` is convolution over the stage vectors. The gauge `θ = ∫ (V - V̄) dt` turns a lead with a changing potential
//! into one at the constant level `V̄`. `s` and `F` are the value and the force of the stationary state, if any.

use discretize::RungeKutta;
use discretize::piecewise::Point;
use exterior::exponentials::ExponentialSum;
use exterior::weights::{Batch, Quadrature, Symbol};
use exterior::{ElementLead, HistorySum, Memory};
use job::{Context, Error, Result};
use linalg::complex::{self, Complex};
use linalg::lanes::ComplexLanes;
use linalg::{Matrix, extent};

use super::request::Request;
use super::stages::{Stages, lanes};
use crate::space::Space;

/// An open side, before it has a time step.
pub struct Opening {
    pub side: usize,
    /// The lead's first element, from the end that it shares with the mesh.
    pub element: Matrix,
    pub masses: Vec<f64>,
    /// `V̄`, and `V` at the start.
    pub level: Complex,
    pub start: Complex,
}

impl Opening {
    /// The lead repeats the outermost element.
    pub fn new(space: &Space, side: usize, duration: f64) -> Self {
        let (model, degree) = (space.model, space.elements.degree);
        let (index, size) = (side * (space.elements.count() - 1), (degree + 1) * model.bands);
        let outward =
            |i: usize| if side == 1 { i } else { (degree - i / model.bands) * model.bands + i % model.bands };
        let mut element = Matrix::zeros(size, size);
        space.element_hamiltonian(index, |i, j, value| element[(outward(i), outward(j))] += value);

        // The median is the level after a switch, and the middle of an oscillation.
        let mut potential = model.potential_on(&[model.lead(side)]);
        // Gain in a lead is refused, unless it is negligible.
        let passive = |value: Complex| Complex::new(value.re, value.im.min(0.0));
        let mut at = |time: f64| passive(potential.at(Point::at(time))[0]);
        let mut levels: Vec<Complex> =
            (1..=101).map(|i| at(duration * (0.618034 * f64::from(i)).fract())).collect();
        levels.sort_by(|a, b| a.re.total_cmp(&b.re));
        Self {
            side,
            element,
            masses: space.on_element(index, &space.weights).to_vec(),
            level: levels[50],
            start: at(0.0),
        }
    }

    pub fn lead(&self, level: Complex) -> Result<ElementLead> {
        let failure =
            || Error::Internal { message: "the levels of a lead's element could not be found".into() };
        ElementLead::new(self.element.as_ref(), &self.masses, level).ok_or_else(failure)
    }
}

/// The memory of each lead, and the range of their numbers of exponentials if they have any.
pub type Memories = (Vec<Box<dyn Memory>>, Option<[f64; 2]>);

pub fn memories(
    context: &Context,
    request: &Request,
    leads: &[ElementLead],
    (method, step, steps): (&RungeKutta, f64, usize),
) -> Result<Memories> {
    let distinct = if leads.len() == 2 && leads[0].resembles(&leads[1]) { &leads[..1] } else { leads };
    let symbols: Vec<_> = distinct
        .iter()
        .map(|lead| |energy: Batch, sigma: &mut [Batch]| lead.self_energy(energy, sigma))
        .collect();
    let symbols: Vec<Symbol> = symbols.iter().map(|symbol| symbol as Symbol).collect();
    let weights = |oversampling: usize, lags: usize| match symbols[..] {
        [] => Ok(Vec::new()),
        _ => Quadrature { method, step, components: request.model.bands, oversampling }
            .weights(context, &symbols, lags),
    };
    let each = (0..leads.len()).map(|index| index % distinct.len());
    if let Some(terms) = request.method.exponentials {
        let fits: Vec<_> = weights(16, ExponentialSum::lags(terms))?
            .iter()
            .map(|kernel| ExponentialSum::fit(kernel, terms))
            .collect();
        let counts = extent(fits.iter().flat_map(ExponentialSum::terms).map(|count| count as f64));
        return Ok((
            each.map(|index| Box::new(fits[index].clone()) as _).collect(),
            counts[0].is_finite().then_some(counts),
        ));
    }
    // Two, four and eight give weights to 1e-10, 1e-13 and 1e-15. Given steps always get the exact boundary.
    let loose = request.tolerance >= 1e-6 && request.method.step.is_none();
    let kernels = weights(
        if loose {
            2
        } else if request.tolerance >= 1e-9 {
            4
        } else {
            8
        },
        steps,
    )?;
    let prepared: Vec<_> = kernels.into_iter().map(|kernel| kernel.prepare()).collect();
    Ok((each.map(|index| Box::new(HistorySum::new(prepared[index].clone())) as _).collect(), None))
}

/// The stationary state at the end of the mesh, as the steps turn it.
pub struct Steady<const N: usize> {
    /// `s` and `F - Σ₀ s` at the stages of the coming step.
    value: ComplexLanes<N>,
    force: ComplexLanes<N>,
    ratio: Complex,
}

pub struct Port<const N: usize> {
    pub side: usize,
    /// The first unknown of the end node.
    first: usize,
    level: f64,
    /// `Σ(Eₖ)`, by rows.
    sigma: Vec<ComplexLanes<N>>,
    memory: Box<dyn Memory>,
    /// `θ` at the start of the coming step, and `e^{iθ}` at the stages of the present one.
    angle: f64,
    phases: ComplexLanes<N>,
    /// Whether the phases differ between stages, which couples them.
    pub turning: bool,
    steady: Option<Steady<N>>,
    /// In each band and in the eigenbasis, the part of the force that the step does not change.
    known: Vec<ComplexLanes<N>>,
    input: Vec<Complex>,
}

fn conjugate<const N: usize>(value: ComplexLanes<N>) -> ComplexLanes<N> {
    ComplexLanes { im: -value.im, ..value }
}

impl<const N: usize> Port<N> {
    pub fn new(
        space: &Space,
        stages: &Stages<N>,
        opening: &Opening,
        lead: &ElementLead,
        memory: Box<dyn Memory>,
    ) -> Self {
        let bands = space.model.bands;
        let mut sigma = vec![ComplexLanes::ZERO; bands * bands];
        lead.self_energy(stages.energies, &mut sigma);
        Self {
            side: opening.side,
            first: space.end_node(opening.side) * bands,
            level: opening.level.re,
            sigma,
            memory,
            angle: 0.0,
            phases: ComplexLanes::splat(Complex::ONE),
            turning: false,
            steady: None,
            known: vec![ComplexLanes::ZERO; bands],
            input: vec![Complex::ZERO; bands * stages.method.stages()],
        }
    }

    /// Sets a stationary state with this value and force, and this frequency in the lead's gauge.
    pub fn hold(&mut self, stages: &Stages<N>, [value, force]: [Complex; 2], frequency: f64) {
        let (turns, ratio) = stages.method.exponential(Complex::new(0.0, -frequency * stages.step));
        let [value, force] = [value, force].map(|amplitude| lanes(&turns) * ComplexLanes::splat(amplitude));
        let implicit = stages.to_stages.apply(&(self.sigma[0] * stages.from_stages.apply(&value)));
        self.steady = Some(Steady { value, force: force - implicit, ratio });
    }

    /// The entries that lag 0 adds to the stage matrices.
    pub fn corner(&self) -> impl Iterator<Item = (usize, usize, ComplexLanes<N>)> {
        let bands = self.known.len();
        self.sigma
            .iter()
            .enumerate()
            .map(move |(i, value)| (self.first + i / bands, self.first + i % bands, *value))
    }

    /// Follows the lead's potential, given at the stages of the coming step. Turns below `negligible` are not coupled.
    pub fn turn(&mut self, stages: &Stages<N>, potential: &[f64], negligible: f64) {
        let rates: Vec<f64> = potential.iter().map(|value| (value - self.level) * stages.step).collect();
        self.turning = linalg::max_norm(rates.iter().copied()) > negligible;
        self.phases = ComplexLanes::gather(&stages.method.matrix, |row| {
            complex::phase(self.angle + linalg::dot(row, &rates))
        });
        self.angle = (self.angle + linalg::dot(&stages.method.rule.weights, &rates)) % std::f64::consts::TAU;
    }

    pub fn begin(&mut self, stages: &Stages<N>, state: &[Complex]) {
        let (bands, history) = (self.known.len(), self.memory.history());
        for (band, (known, row)) in self.known.iter_mut().zip(self.sigma.chunks(bands)).enumerate() {
            let past =
                ComplexLanes::from_fn(|stage| history.get(stage * bands + band).copied().unwrap_or_default());
            let past = self.steady.as_ref().map_or(past, |steady| past + steady.force);
            *known = stages.from_stages.apply(&(conjugate(self.phases) * past));
            row.iter()
                .zip(&state[self.first..])
                .for_each(|(sigma, u)| *known = *known + *sigma * ComplexLanes::splat(*u));
        }
    }

    /// Takes the force from the right side. While the gauge turns, it depends on the stage `values`.
    pub fn apply(&self, stages: &Stages<N>, values: &[ComplexLanes<N>], right_side: &mut [ComplexLanes<N>]) {
        let Stages { to_stages, from_stages, .. } = stages;
        for (band, (known, row)) in self.known.iter().zip(self.sigma.chunks(self.known.len())).enumerate() {
            let mut force = *known;
            for (sigma, value) in
                row.iter().zip(values.get(self.first..).filter(|_| self.turning).unwrap_or(&[]))
            {
                // The part that all stages share commutes with the gauge.
                let sigma = *sigma - ComplexLanes::splat(sigma.get(0));
                let turned = to_stages.apply(&(sigma * from_stages.apply(&(self.phases * *value))));
                force = force + from_stages.apply(&(conjugate(self.phases) * turned))
                    - sigma * from_stages.apply(value);
            }
            right_side[self.first + band] = right_side[self.first + band] - force;
        }
    }

    pub fn finish(&mut self, stages: &Stages<N>, state: &[Complex], increments: &[ComplexLanes<N>]) {
        let bands = self.known.len();
        for (band, i) in (self.first..self.first + bands).enumerate() {
            let value =
                self.phases * (stages.to_stages.apply(&increments[i]) + ComplexLanes::splat(state[i]));
            let value = self.steady.as_ref().map_or(value, |steady| value - steady.value);
            self.input
                .iter_mut()
                .skip(band)
                .step_by(bands)
                .enumerate()
                .for_each(|(stage, input)| *input = value.get(stage));
        }
        self.memory.record(&self.input);
        if let Some(Steady { value, force, ratio }) = &mut self.steady {
            (*value, *force) = (*value * ComplexLanes::splat(*ratio), *force * ComplexLanes::splat(*ratio));
        }
    }
}
