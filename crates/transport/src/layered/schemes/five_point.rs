//! The sixth-order compact scheme with analytic ghost values: Guo et al. (18), (57), (58), with
//! `(2/11) (f₋₁ + f₁) + f₀ = [(12/11) δ₁² + (3/44) δ₂²] ψ / h²` and `f = m (V - E) ψ`.

use exterior::Lead;
use linalg::banded::Banded;
use linalg::complex::{self, Complex, I};
use linalg::transfer;

use crate::system::{Green, Injected, Injection, OpenSystem};

/// Weights on `ψ` and on `h² f`, by distance from the row's node.
const DIFFERENCE: [f64; 3] = [-24.0 / 11.0 - 3.0 / 22.0, 12.0 / 11.0, 3.0 / 44.0];
const AVERAGE: [f64; 3] = [1.0, 2.0 / 11.0, 0.0];

pub struct FivePoint {
    pub leads: [Lead; 2],
    pub window: [f64; 2],
    pub spacing: f64,
    /// At the nodes, with one ghost at each end.
    pub potential: Vec<f64>,
}

impl FivePoint {
    /// `ψ₋ⱼ = ratio · ψ₀ + source · (incoming amplitude)`, as `(ratio, source)`.
    fn ghost(&self, side: usize, distance: usize, energy: Complex) -> (Complex, Complex) {
        let phase = self.leads[side].wavenumber(energy) * (distance as f64 * self.spacing);
        (complex::exp(I * phase), -2.0 * I * complex::sin(phase))
    }

    /// At each node, ghosts included, the states that enter from the left and from the right.
    fn states(&self, energy: Complex) -> Vec<[Complex; 2]> {
        let size = self.potential.len() - 2;
        let scale = self.spacing * self.spacing * self.leads[0].mass;
        let ghosts = [0, 1].map(|side| [1, 2].map(|distance| self.ghost(side, distance, energy)));
        let mut matrix = Banded::zeros(size, 2);
        let mut states = vec![[Complex::ZERO; 2]; size + 2];
        // Columns count from the second ghost on the left.
        for (row, column) in (0..size).flat_map(|row| (row..row + 5).map(move |column| (row, column))) {
            let distance = column.abs_diff(row + 2);
            let potential = self.potential[column.clamp(1, size + 2) - 1];
            let entry = DIFFERENCE[distance] - AVERAGE[distance] * scale * (potential - energy);
            if (2..size + 2).contains(&column) {
                matrix.add(row, column - 2, entry);
            } else {
                let (side, end, beyond) =
                    if column < 2 { (0, 0, 1 - column) } else { (1, size - 1, column - size - 2) };
                let (ratio, source) = ghosts[side][beyond];
                matrix.add(row, end, entry * ratio);
                states[row + 1][side] -= entry * source;
            }
        }
        matrix.solve(&mut states[1..=size]);
        for (side, ghost, end) in [(0, 0, 1), (1, size + 1, size)] {
            let (ratio, source) = ghosts[side][0];
            states[ghost] = states[end].map(|value| value * ratio);
            states[ghost][side] += source;
        }
        states
    }

    /// `W`, from the state that enters on the left.
    fn jost(&self, energy: Complex, states: &[[Complex; 2]]) -> Complex {
        let (ratio, source) = self.ghost(0, 1, energy);
        complex::divide(source / ratio, states[states.len() - 2][0])
    }

    fn transmitted(&self, energy: f64, states: &[[Complex; 2]]) -> f64 {
        let [left, right] = self.velocities(energy);
        if left * right > 0.0 { right / left * states[states.len() - 2][0].norm_sqr() } else { 0.0 }
    }
}

impl OpenSystem for FivePoint {
    fn leads(&self) -> [Lead; 2] {
        self.leads
    }

    fn window(&self) -> [f64; 2] {
        self.window
    }

    fn nodes(&self) -> usize {
        self.potential.len()
    }

    fn work(&self) -> usize {
        200 * self.potential.len()
    }

    fn log_jost(&self, energies: &[f64]) -> Vec<Complex> {
        let log = |energy: &f64| {
            let states = self.states((*energy).into());
            let inner = &states[..states.len() - 1];
            let turn = complex::divide(Complex::ONE, inner[inner.len() - 1][0]);
            let zeros = inner
                .windows(2)
                .filter(|pair| ((pair[0][0] * turn).re < 0.0) != ((pair[1][0] * turn).re < 0.0));
            transfer::unwound_log(
                self.jost((*energy).into(), &states),
                inner[0][0] * turn,
                zeros.count() as f64,
            )
        };
        energies.iter().map(log).collect()
    }

    fn log_jost_at(&self, energy: Complex) -> Complex {
        complex::ln(self.jost(energy, &self.states(energy)))
    }

    fn transmission(&self, energies: &[f64]) -> Vec<f64> {
        energies.iter().map(|energy| self.transmitted(*energy, &self.states((*energy).into()))).collect()
    }

    fn inject(&self, injections: &[Injection]) -> Injected {
        let mut injected = Injected { density: vec![0.0; self.nodes()], transmission: Vec::new() };
        for &Injection { energy, weights } in injections {
            let states = self.states(energy.into());
            for (side, velocity) in self.velocities(energy).into_iter().enumerate().filter(|(_, v)| *v > 0.0)
            {
                for (density, state) in injected.density.iter_mut().zip(&states) {
                    *density += weights[side] / velocity * state[side].norm_sqr();
                }
            }
            injected.transmission.push(self.transmitted(energy, &states));
        }
        injected
    }

    fn green(&self, energy: Complex) -> Green {
        let states = self.states(energy);
        // G(x, x) = ψ_left(x) ψ_right(x) / (2 Y_right ψ_left(L)).
        let scale = complex::divide(
            Complex::ONE,
            2.0 * self.leads[1].admittance(energy) * states[states.len() - 2][0],
        );
        Green {
            diagonal: states.iter().map(|[left, right]| left * scale * right).collect(),
            states: [0, 1].map(|side| states.iter().map(|pair| pair[side]).collect()),
        }
    }
}
