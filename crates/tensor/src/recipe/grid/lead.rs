//! The exact boundary of a waveguide, one transverse mode at a time: Gwon, "Numerical boundary condition for the
//! Schrödinger equation", section 2.3.2.
//!
//! Its rows take the place of the outermost nodes': `v₀ - v₁/s₀ = -(η v₁ⁿ⁻¹ + Σ sₖ v₀ⁿ⁻ᵏ)/s₀` in each mode. A lead whose
//! potential moves as a whole is brought back by the gauge `∫ (V - V(0)) dt`.

use exterior::one_stage::ThreePoint;
use exterior::{HistorySum, Kernel, Memory};
use job::{Context, Error, Result};
use linalg::complex::{self, Complex, I};
use linalg::{Matrix, hermitian, matrix};

use super::Operator;
use crate::recipe::clock::Clock;

/// For each mode and step: its weights, their transforms, and the past.
pub const BYTES: f64 = 200.0;

struct Mode {
    /// `1/s₀` and `η`.
    ratio: Complex,
    carry: Complex,
    past: HistorySum,
    inner: Complex,
}

pub struct Lead {
    /// The unknowns of the outermost nodes, and of their neighbours.
    pub nodes: [Vec<usize>; 2],
    /// Orthonormal and real, by columns.
    shapes: Matrix,
    modes: Vec<Mode>,
    /// Makes its rows as large as the interior's.
    scale: f64,
    start: Vec<Complex>,
    /// The gauge at the end of the last step, and its phase at the stage.
    angle: f64,
    phase: Complex,
    clock: Clock,
    name: &'static str,
}

impl Lead {
    /// `potential` is that at the start, on all nodes.
    pub fn new(
        context: &Context,
        operator: &Operator,
        [axis, side]: [usize; 2],
        potential: &[Complex],
        clock: Clock,
        summed: bool,
    ) -> Result<Self> {
        let (line, across) = (&operator.lines[axis], &operator.rows[1 - axis]);
        let nodes = [[0, 1], [line.count() - 1, line.count() - 2]][side]
            .map(|node| (0..across.len()).map(|i| operator.unknown(axis, node, i)).collect::<Vec<usize>>());
        let start: Vec<Complex> = nodes[0].iter().map(|node| potential[*node]).collect();
        let name = [["left", "right"], ["bottom", "top"]][axis][side];
        let [along, compact] = [operator.compact[axis], operator.compact[1 - axis]];
        let level = start[start.len() / 2];
        let varies = |part: fn(Complex) -> f64| {
            start.iter().any(|v| part(v - level).abs() > clock.negligible_energy())
        };
        if varies(|v| v.im) || (compact != 0.0 && varies(|v| v.re)) {
            let (what, cure) = match varies(|v| v.im) {
                true => ("imaginary part", "differences with the symmetric-pml boundary"),
                false => ("value", "differences"),
            };
            let message = format!(
                "changes its {what} along the {name} side, which the exact boundary of this scheme cannot take; make it constant there, widen the domain, or use {cure}"
            );
            return Err(Error::invalid("potential", message));
        }

        let mut transverse = Matrix::zeros(across.len(), across.len());
        for (i, row) in across.iter().enumerate() {
            row.iter().for_each(|(j, entry)| transverse[(i, *j)] += entry);
            transverse[(i, i)] += if compact == 0.0 { (start[i] - level).re } else { 0.0 };
        }
        let failure = || Error::Internal { message: "the modes of a lead could not be found".into() };
        let (energies, shapes) = hermitian::eigen(transverse.as_ref()).ok_or_else(failure)?;
        let (hop, level, rate) =
            (-line.stiffness / line.spacing.powi(2), level - clock.reference_energy, I * clock.rate());
        // `(K + M (V - iρδ)) (1 + κζ)`, by the powers of ζ.
        let linear = |stiff: f64, mass: f64| {
            [stiff + mass * (level - rate), clock.kappa() * (stiff + mass * level) + mass * rate]
        };
        let mode = |energy: f64| {
            let (stiff, mass) = (hop * (1.0 + (along + compact) * energy), hop * along);
            let own = linear(energy - 2.0 * stiff, 1.0 + compact * energy - 2.0 * mass);
            let found = ThreePoint::summed(linear(stiff, mass), own, clock.steps + 1);
            let ThreePoint { carry, weights } = if summed { found } else { found.plain() };
            let ratio = weights[0].inv();
            let past = HistorySum::new(Kernel { channels: 1, entries: vec![weights] }.prepare());
            Ok(Mode { ratio, carry, past, inner: Complex::ZERO })
        };
        let (modes, scale) = (context.map_items(energies, mode)?, clock.rate() - 2.0 * hop);
        Ok(Self { nodes, shapes, modes, scale, start, angle: 0.0, phase: Complex::ONE, clock, name })
    }

    /// Its rows of the matrix, as a row, a column and a value each.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, Complex)> {
        let ([outer, inner], size) = (&self.nodes, self.modes.len());
        let scaled =
            Matrix::from_fn(size, size, |i, m| -self.scale * self.shapes[(i, m)] * self.modes[m].ratio);
        let block = matrix::product(scaled.as_ref(), self.shapes.transpose());
        let dense =
            (0..size * size).map(move |n| (outer[n % size], inner[n / size], block[(n % size, n / size)]));
        outer.iter().map(|node| (*node, *node, self.scale.into())).chain(dense)
    }

    /// Takes the potential of the coming step.
    pub fn follow(&mut self, potential: &[Complex], time: f64) -> Result<()> {
        let shifts = || self.nodes[0].iter().zip(&self.start).map(|(node, start)| potential[*node] - start);
        let shift = shifts().map(|shift| shift.re).sum::<f64>() / self.start.len() as f64;
        if shifts().any(|own| complex::abs(own - shift) > self.clock.negligible_energy()) {
            let cure = "let it move there only as a whole, widen the domain, or use differences with the symmetric-pml boundary";
            let message = format!(
                "has changed its shape along the {} side by t = {time:.6}, which the exact boundary cannot take; {cure}",
                self.name
            );
            return Err(Error::invalid("potential", message));
        }
        self.phase = complex::phase(self.angle + self.clock.theta * self.clock.step * shift);
        self.angle = (self.angle + self.clock.step * shift) % std::f64::consts::TAU;
        Ok(())
    }

    /// Writes the right sides of its rows.
    pub fn load(&self, sides: &mut [Complex]) {
        let source = |mode: &Mode| -mode.ratio * (mode.past.history()[0] + mode.carry * mode.inner);
        let sources = Matrix::from_fn(self.modes.len(), 1, |m, _| source(&self.modes[m]));
        let values = matrix::product(self.shapes.as_ref(), sources.as_ref());
        for (i, node) in self.nodes[0].iter().enumerate() {
            sides[*node] = self.scale * self.phase.conj() * values[(i, 0)];
        }
    }

    pub fn record(&mut self, stage: &[Complex]) {
        let values = Matrix::from_fn(self.modes.len(), 2, |i, line| self.phase * stage[self.nodes[line][i]]);
        let parts = matrix::product(self.shapes.transpose(), values.as_ref());
        for (m, mode) in self.modes.iter_mut().enumerate() {
            mode.past.record(&[parts[(m, 0)]]);
            mode.inner = parts[(m, 1)];
        }
    }
}
