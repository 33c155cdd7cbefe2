//! The equation, its window and its initial state. Energies are divided by ħ.

use discretize::tensor::{self, Function, OnGrid};
use job::{Array, Error, Result};
use linalg::Complex;
use serde::Deserialize;
use ts_rs::TS;

pub const NAMES: [&str; 3] = ["x", "y", "z"];

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "BoxSide")]
pub enum Side {
    Open,
    Wall,
    /// Both sides of an axis, or neither.
    Periodic,
}

#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "BoxAxis")]
pub struct Axis {
    pub span: [f64; 2],
    pub sides: [Side; 2],
    /// `ħ/2m`. It is positive if a side is open.
    pub stiffness: f64,
    /// The initial state is zero outside this interval, which may pass an open side.
    pub support: [f64; 2],
    /// Rising positions at which the potential or the initial state has a jump or a kink.
    pub joints: Array,
}

impl Axis {
    pub fn length(&self) -> f64 {
        self.span[1] - self.span[0]
    }

    pub fn has_inner_joints(&self) -> bool {
        self.joints.iter().any(|x| *x > self.span[0] && *x < self.span[1])
    }

    pub fn is_open(&self) -> bool {
        self.sides.contains(&Side::Open)
    }

    pub fn is_periodic(&self) -> bool {
        self.sides[0] == Side::Periodic
    }
}

/// The real and the imaginary part, each left out if it is zero.
pub type Parts = [Option<Function>; 2];

#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "BoxModel")]
pub struct Model {
    /// Two or three.
    pub axes: Vec<Axis>,
    /// Outside the window it keeps its value at the nearest point of the window.
    pub potential: Parts,
    /// Whether the potential has a jump or a kink that is not among the joints.
    pub rough: bool,
    /// Rising times at which it has a jump or a kink.
    pub switches: Array,
    pub initial: Parts,
    /// Points at which the initial state is known to be large.
    pub centers: Vec<Array>,
}

/// A complex function on a fixed grid, with x running fastest.
pub struct Sampled {
    field: &'static str,
    parts: [Option<OnGrid>; 2],
    grid: Vec<Vec<f64>>,
}

impl Sampled {
    fn new(field: &'static str, parts: &Parts, grid: Vec<Vec<f64>>) -> Self {
        Self { field, parts: parts.each_ref().map(|part| part.as_ref().map(|part| part.on(&grid))), grid }
    }

    /// Refuses values that are not finite.
    pub fn at(&self, time: f64) -> Result<Vec<Complex>> {
        let shape: Vec<usize> = self.grid.iter().map(Vec::len).collect();
        let mut values = match &self.parts[0] {
            Some(re) => re.at(time).into_iter().map(Complex::from).collect(),
            None => vec![Complex::ZERO; shape.iter().product()],
        };
        if let Some(im) = &self.parts[1] {
            values.iter_mut().zip(im.at(time)).for_each(|(value, im)| value.im = im);
        }
        let Some(entry) = values.iter().position(|value| !value.is_finite()) else { return Ok(values) };
        let coordinates = tensor::indices(entry, &shape).zip(self.grid.iter().zip(NAMES));
        let place: Vec<String> =
            coordinates.map(|(i, (axis, name))| format!("{name} = {:.6}", axis[i])).collect();
        let when = if time > 0.0 { format!(", t = {time:.6}") } else { String::new() };
        let message = format!("is not a finite number at {}{when}; make it finite there", place.join(", "));
        Err(Error::invalid(self.field, message))
    }
}

fn clamped(grid: &[Vec<f64>], bounds: impl Iterator<Item = [f64; 2]>) -> Vec<Vec<f64>> {
    // From just inside, so that a jump on the edge itself does not count.
    let inside = |(positions, [from, to]): (&Vec<f64>, [f64; 2])| {
        let margin = 4.0 * f64::EPSILON * from.abs().max(to.abs());
        positions.iter().map(|x| x.clamp(from + margin, to - margin)).collect()
    };
    grid.iter().zip(bounds).map(inside).collect()
}

impl Model {
    pub fn potential_moves(&self) -> bool {
        self.potential.iter().flatten().any(Function::moves)
    }

    /// `grid` has the positions along each axis, which may lie outside the window.
    pub fn potential_on(&self, grid: &[Vec<f64>]) -> Sampled {
        Sampled::new("potential", &self.potential, clamped(grid, self.axes.iter().map(|axis| axis.span)))
    }

    pub fn initial_on(&self, grid: &[Vec<f64>]) -> Result<Vec<Complex>> {
        let inside = clamped(grid, self.axes.iter().map(|axis| axis.support));
        let mut values = Sampled::new("initial", &self.initial, inside).at(0.0)?;
        let mut stride = 1;
        for (positions, Axis { support, .. }) in grid.iter().zip(&self.axes) {
            for (run, x) in values.chunks_exact_mut(stride).zip(positions.iter().cycle()) {
                if *x < support[0] || *x > support[1] {
                    run.fill(Complex::ZERO);
                }
            }
            stride *= positions.len();
        }
        Ok(values)
    }
}
