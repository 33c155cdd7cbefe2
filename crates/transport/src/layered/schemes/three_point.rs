//! The Hamiltonian of every three-point scheme: a tridiagonal pencil closed by ghost values.

use exterior::{Closure, Ghost, Lead};
use linalg::Lanes;
use linalg::complex::{self, Complex};
use linalg::lanes::{ComplexLanes, WIDTH};
use linalg::tridiagonal::{self, BATCH, Pencil};

use crate::system::{Green, Injected, Injection, OpenSystem};

pub struct ThreePoint {
    /// Numbered from the left lead, and from the right one.
    pub pencils: [Pencil; 2],
    pub closure: Closure,
    pub leads: [Lead; 2],
    pub window: [f64; 2],
    pub spacing: f64,
    /// The length of device that a row of the pencil stands for.
    pub row_length: f64,
    /// At the nodes, ghosts included.
    pub potential: Vec<f64>,
}

/// The value on the ghost node for a wave of unit amplitude, given `ψ₀ / ψ₋₁`.
fn ghost_value(ghost: &Ghost, first_ratio: Complex) -> Complex {
    ghost.source / (1.0 - ghost.ratio * first_ratio)
}

/// The spectral function on the ghost node.
fn ghost_spectrum(ghost: &Ghost, first_ratio: Complex) -> f64 {
    let denominator = (1.0 - ghost.ratio * first_ratio).norm_sqr() * ghost.velocity;
    if ghost.velocity > 0.0 { ghost.source.norm_sqr() / denominator } else { 0.0 }
}

impl ThreePoint {
    #[inline(always)]
    fn ghost(&self, side: usize, energy: Complex) -> Ghost {
        let inner = self.potential[if side == 0 { 2 } else { self.potential.len() - 3 }];
        self.closure.ghost(&self.leads[side], self.spacing, inner - self.leads[side].edge, energy)
    }

    fn ghosts<const N: usize>(&self, energies: &Lanes<N>) -> [[Ghost; N]; 2] {
        let mut ghosts = [[Ghost::default(); N]; 2];
        for (side, ghosts) in ghosts.iter_mut().enumerate() {
            for (ghost, energy) in ghosts.iter_mut().zip(&energies.0) {
                *ghost = self.ghost(side, energy.into());
            }
        }
        ghosts
    }

    /// The factor of `Im(conj(ψ₋₁) ψ₀)` in the conserved flux at one end.
    #[inline(always)]
    fn ghost_link(&self, side: usize, energy: f64) -> f64 {
        self.pencils[side].row_at(0, energy.into())[0].re
            * self.flux_factor(side * (self.potential.len() - 1), energy.into()).re
    }

    /// Numerov's rows carry the factor `1 + h² m (E - V) / 12` less than its conserved flux.
    #[inline(always)]
    fn flux_factor(&self, node: usize, energy: Complex) -> Complex {
        let scale = self.spacing * self.spacing * self.leads[0].mass / 12.0;
        1.0 + (energy - self.potential[node])
            * if matches!(self.closure, Closure::Numerov(_)) { scale } else { 0.0 }
    }
}

impl OpenSystem for ThreePoint {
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
        self.potential.len()
    }

    fn velocities(&self, energy: f64) -> [f64; 2] {
        [0, 1].map(|side| self.ghost(side, energy.into()).velocity)
    }

    fn log_jost(&self, energies: &[f64]) -> Vec<Complex> {
        let mut logs = Vec::with_capacity(energies.len());
        for batch in energies.chunks(WIDTH) {
            let energies = Lanes::gather(batch, |energy| *energy);
            let [near, far] = self.ghosts(&energies);
            let march = self.pencils[0].wind(&energies, ComplexLanes::gather(&far, |ghost| ghost.ratio));
            logs.extend((0..batch.len()).map(|lane| march.log_mismatch(lane, 1.0 - near[lane].ratio.inv())));
        }
        logs
    }

    fn log_jost_at(&self, energy: Complex) -> Complex {
        let ratios = self.pencils[0].ratios(energy, self.ghost(1, energy).ratio);
        let product = |ratios: &[Complex]| complex::ln(ratios.iter().product());
        let decay: Complex = ratios[..ratios.len() - 1].chunks(32).map(product).sum();
        complex::ln(self.ghost(0, energy).ratio.inv() - ratios[0]) - decay
    }

    fn transmission(&self, energies: &[f64]) -> Vec<f64> {
        let mut transmission = Vec::with_capacity(energies.len());
        for batch in energies.chunks(BATCH) {
            let energies = Lanes::gather(batch, |energy| *energy);
            let [near, far] = self.ghosts(&energies);
            let ratios =
                self.pencils[0].eliminate(&energies, ComplexLanes::gather(&far, |ghost| ghost.ratio), None);
            transmission.extend(batch.iter().enumerate().map(|(lane, energy)| {
                // The flux through the first link is the flux through the last.
                let (far, first_ratio) = (&far[lane], ratios.get(lane));
                let flux =
                    ghost_spectrum(&near[lane], first_ratio) * first_ratio.im * self.ghost_link(0, *energy);
                if far.velocity > 0.0 {
                    flux * far.velocity / (far.ratio.im * self.ghost_link(1, *energy))
                } else {
                    0.0
                }
            }));
        }
        transmission
    }

    fn inject(&self, injections: &[Injection]) -> Injected {
        let rows = self.potential.len() - 2;
        let mut transmission = vec![0.0; injections.len()];
        let mut squares = vec![Lanes::ZERO; rows];
        // For each side, numbered from that side.
        let mut sums = [(); 2].map(|()| vec![Lanes::<4>::ZERO; rows + 2]);
        for (batch, transmission) in injections.chunks(BATCH).zip(transmission.chunks_mut(BATCH)) {
            let energies = Lanes::gather(batch, |injection| injection.energy);
            let ghosts = self.ghosts(&energies);
            for (side, sums) in sums.iter_mut().enumerate() {
                let weights =
                    Lanes::<BATCH>::from_fn(|lane| batch.get(lane).map_or(0.0, |one| one.weights[side]));
                if weights.0 == [0.0; BATCH] {
                    continue;
                }
                let (near, far) = (&ghosts[side], &ghosts[1 - side]);
                let far_ratio = ComplexLanes::gather(far, |ghost| ghost.ratio);
                let first_ratio = self.pencils[side].eliminate(&energies, far_ratio, Some(&mut squares));
                let first =
                    weights * Lanes::from_fn(|lane| ghost_spectrum(&near[lane], first_ratio.get(lane)));
                let last = tridiagonal::substitute(&squares, first, &mut sums[1..]);
                sums[0] += first.fold();
                sums[rows + 1] += (last * far_ratio.dot(&far_ratio)).fold();
                for (lane, one) in batch.iter().enumerate().filter(|(_, one)| one.weights[side] > 0.0) {
                    if one.weights[side] >= one.weights[1 - side] {
                        transmission[lane] = far[lane].velocity * last.0[lane] / one.weights[side];
                    }
                }
            }
        }
        let density =
            sums[0].iter().zip(sums[1].iter().rev()).map(|(left, right)| left.sum() + right.sum()).collect();
        Injected { density, transmission }
    }

    fn green(&self, energy: Complex) -> Green {
        let ghosts = [0, 1].map(|side| self.ghost(side, energy));
        let ratios = [0, 1].map(|side| self.pencils[side].ratios(energy, ghosts[1 - side].ratio));
        let mut states = [0, 1].map(|side| {
            let mut state = vec![ghost_value(&ghosts[side], ratios[side][0])];
            ratios[side].iter().for_each(|ratio| state.push(state[state.len() - 1] * ratio));
            state
        });
        states[1].reverse();

        let rows = self.potential.len() - 2;
        let inner: Vec<Complex> = (0..rows)
            .map(|j| {
                let [lower, diagonal, upper] = self.pencils[0].row_at(j, energy);
                let pivot = diagonal - lower * ratios[1][rows - j] - upper * ratios[0][j + 1];
                -(pivot * self.row_length * self.flux_factor(j + 1, energy)).inv()
            })
            .collect();
        // The pole of G on a ghost node, which is all that is asked of it there.
        let [before, after] = [(0, inner[0]), (1, inner[rows - 1])]
            .map(|(side, end)| end * ghosts[side].ratio * ghosts[side].ratio);
        Green { diagonal: [&[before], &inner[..], &[after]].concat(), states }
    }
}
