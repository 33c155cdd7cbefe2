//! The Green function of a system at a batch of energies, one in each SIMD lane.
//!
//! With `Γ = Σₗ qₗ γₗ qₗᵀ` over the open modes, the spectral function `G Γ Gᴴ` is `Σₗ γₗ ψₗ ψₗᴴ` for `ψₗ = G qₗ`:
//! one solve for each mode (Jiang et al., (70)-(76)). The weights `γₗ` keep their sign.

use std::cell::RefCell;

use exterior::outlet::{Channels, Outlet};
use job::Result;
use linalg::lanes::{ComplexLanes, keep_iterations_apart};
use linalg::symmetric::Factors;
use linalg::{Complex, Lanes, vectorized};

use crate::breakdown;
use crate::system::System;

pub const LANES: usize = 8;
pub type Reals = Lanes<LANES>;
pub type Batch = ComplexLanes<LANES>;
/// For one entry of the factors.
pub const BYTES: usize = size_of::<Batch>();
/// A thread keeps room for factors of up to this many entries.
const KEPT: usize = 1 << 18;
/// Few enough that their product cannot overflow.
const PIVOTS_PER_LOGARITHM: usize = 12;
/// A mode whose `γ` is this far below the largest carries nothing.
const FAINT: f64 = 1e-18;

/// A mode of an outlet.
pub struct Mode {
    pub test: Vec<Batch>,
    pub slope: Batch,
}

impl Mode {
    /// `γ`.
    pub fn weight(&self) -> Reals {
        self.slope.im * 2.0
    }
}

/// `ψ` for a mode that is open in some lane, with its `γ`.
pub struct Wave {
    pub values: Vec<Batch>,
    pub weight: Reals,
}

pub struct Solved {
    modes: [Vec<Mode>; 2],
    /// From each side that was asked for.
    pub waves: [Vec<Wave>; 2],
    /// `ln |det (E S - H - Σ)|`, which is singular at every pole of `G`, however narrow.
    pub log_determinant: Reals,
}

fn modes(outlet: &Outlet, energies: &[Complex]) -> Result<Vec<Mode>> {
    let channels: Vec<Channels> =
        energies.iter().map(|energy| outlet.at(*energy).ok_or_else(breakdown)).collect::<Result<_>>()?;
    let test = |lane: &Channels, row: usize, mode: usize| {
        lane.tests.as_ref().map_or_else(|| outlet.tests()[(row, mode)].into(), |tests| tests[(row, mode)])
    };
    let size = outlet.tests().nrows();
    let mode = |mode: usize| Mode {
        test: (0..size).map(|row| Batch::gather(&channels, |lane| test(lane, row, mode))).collect(),
        slope: Batch::gather(&channels, |lane| lane.slopes[mode]),
    };
    Ok((0..size).map(mode).collect())
}

/// The open modes.
fn open(modes: &[Mode]) -> impl Iterator<Item = &Mode> {
    let strength = |mode: &Mode| linalg::max_norm(mode.slope.im.0);
    let largest = linalg::max_norm(modes.iter().map(strength));
    modes.iter().filter(move |mode| strength(mode) > FAINT * largest)
}

fn with_room<T>(task: impl FnOnce(&mut Vec<Batch>) -> T) -> T {
    thread_local!(static ROOM: RefCell<Vec<Batch>> = const { RefCell::new(Vec::new()) });
    let mut room = ROOM.take();
    let outcome = task(&mut room);
    if room.capacity() <= KEPT {
        ROOM.set(room);
    }
    outcome
}

#[inline(always)]
fn factor<'a>(
    system: &'a System,
    energies: Batch,
    modes: &[Vec<Mode>; 2],
    room: &'a mut Vec<Batch>,
) -> Factors<'a, Batch> {
    let ends = [system.end(0), system.end(1)];
    Factors::new(
        &system.shape,
        room,
        #[inline(always)]
        |row, entries| {
            let places = system.shape.row(row);
            for (energy, overlap) in system.energy[places.clone()].iter().zip(&system.overlap[places]) {
                entries.push(Batch { re: energies.re * *overlap - *energy, im: energies.im * *overlap });
            }
            for (end, modes) in ends.iter().zip(modes).filter(|(end, _)| end.contains(&row)) {
                let (own, first) = (row - end.start, entries.len() - 1 - (row - end.start));
                for mode in modes {
                    let factor = mode.slope * mode.test[own];
                    for (entry, test) in entries[first..].iter_mut().zip(&mode.test) {
                        *entry = *entry + factor * *test;
                        keep_iterations_apart();
                    }
                }
            }
        },
    )
}

/// The wave of each source, which is a side and a mode of it, and `ln |det|`.
fn solve_banded(
    system: &System,
    energies: &[Complex],
    modes: &[Vec<Mode>; 2],
    sources: &[(usize, &Mode)],
) -> (Vec<Wave>, Reals) {
    let (size, mut waves, mut logs) = (system.shape.size(), Vec::new(), Reals::ZERO);
    with_room(|room| {
        vectorized(
            #[inline(always)]
            || {
                let factors = factor(system, Batch::gather(energies, |energy| *energy), modes, room);
                for first in (0..size).step_by(PIVOTS_PER_LOGARITHM) {
                    let mut product = Reals::ONE;
                    for row in first..size.min(first + PIVOTS_PER_LOGARITHM) {
                        product = product * factors.inverse_pivot(row).dot(&factors.inverse_pivot(row));
                    }
                    logs += Reals::from_fn(|lane| -0.5 * libm::log(product.0[lane]));
                }
                for (side, mode) in sources {
                    let mut values = vec![Batch::ZERO; size];
                    values[system.end(*side)].copy_from_slice(&mode.test);
                    factors.solve(&mut values, system.end(*side).start);
                    waves.push(Wave { values, weight: mode.weight() });
                }
            },
        );
    });
    (waves, logs)
}

impl Solved {
    /// For up to [`LANES`] energies. Within the device they have the imaginary part `damping`.
    pub fn new(system: &System, energies: &[f64], damping: f64, sides: [bool; 2]) -> Result<Self> {
        let real: Vec<Complex> = energies.iter().map(Complex::from).collect();
        let modes = [modes(&system.outlets[0], &real)?, modes(&system.outlets[1], &real)?];
        let sources: Vec<(usize, &Mode)> = (0..2)
            .filter(|side| sides[*side])
            .flat_map(|side| open(&modes[side]).map(move |mode| (side, mode)))
            .collect();
        let damped: Vec<Complex> = energies.iter().map(|energy| Complex::new(*energy, damping)).collect();
        let (mut waves, log_determinant) = match system.wide {
            Some(wide) => wide.solve(system, &damped, &modes, &sources)?,
            None => solve_banded(system, &damped, &modes, &sources),
        };
        let right = waves.split_off(sources.partition_point(|(side, _)| *side == 0));
        Ok(Self { modes, waves: [waves, right], log_determinant })
    }

    /// Out of one side into the other.
    pub fn transmission(&self, system: &System, from: usize) -> Reals {
        let mut total = Reals::ZERO;
        for mode in open(&self.modes[1 - from]) {
            for wave in &self.waves[from] {
                let parts = mode.test.iter().zip(&wave.values[system.end(1 - from)]);
                let amplitude = parts.fold(Batch::ZERO, |sum, (test, value)| sum + *test * *value);
                total += amplitude.dot(&amplitude) * wave.weight * mode.weight();
            }
        }
        total
    }

    /// Appends the density of the spectral functions, each lane with a weight for each side, summed over the lanes.
    /// Returns the same for each lane, integrated over each slice of the grid.
    pub fn density(
        &self,
        system: &System,
        weights: [Reals; 2],
        shares: Reals,
        density: &mut Vec<f64>,
    ) -> Vec<Reals> {
        let waves: Vec<(&[Batch], Reals)> = (0..2)
            .flat_map(|side| {
                self.waves[side].iter().map(move |wave| (&wave.values[..], wave.weight * weights[side]))
            })
            .collect();
        let mut totals = Vec::with_capacity(system.pencil.body.len());
        vectorized(
            #[inline(always)]
            || {
                for slice in system.pencil.body.clone() {
                    let mut total = Reals::ZERO;
                    for row in system.unknowns(slice) {
                        let mut sum = Reals::ZERO;
                        for column in system.partners(slice, row) {
                            sum = Reals::ZERO;
                            for (values, weight) in &waves {
                                sum += values[row].dot(&values[column]) * *weight;
                                keep_iterations_apart();
                            }
                            density.push((sum * shares).sum());
                        }
                        total += sum * system.overlap[system.shape.place(row, row)];
                    }
                    totals.push(total);
                }
            },
        );
        totals
    }

    /// The flux away from a side, through the gap after each slice, of the waves from that side.
    pub fn fluxes(&self, system: &System, energies: &[f64], from: usize) -> Vec<Reals> {
        let (energies, slices) = (Reals::gather(energies, |energy| *energy), &system.pencil.slices);
        let mut fluxes = vec![Reals::ZERO; slices.len() - 1];
        vectorized(
            #[inline(always)]
            || {
                for (i, j) in slices
                    .iter()
                    .enumerate()
                    .flat_map(|(i, slice)| slice.blocks.iter().map(move |block| (i, block.0)))
                    .filter(|(i, j)| j < i)
                {
                    let mut sum = Reals::ZERO;
                    for Wave { values, weight } in &self.waves[from] {
                        for row in system.unknowns(i) {
                            let mut pull = Batch::ZERO;
                            let first = system.unknowns(j).start.max(system.shape.first(row));
                            for (column, value) in (first..system.unknowns(j).end).zip(&values[first..]) {
                                let place = system.shape.place(row, column);
                                let entry = energies * system.overlap[place] - system.energy[place];
                                pull = pull + Batch { re: value.re * entry, im: value.im * entry };
                                keep_iterations_apart();
                            }
                            sum += (pull.re * values[row].im - pull.im * values[row].re) * *weight;
                        }
                    }
                    fluxes[j..i].iter_mut().for_each(|flux| *flux += sum * [2.0, -2.0][from]);
                }
            },
        );
        fluxes
    }
}

/// The density of `Im Σ weight · G(energy)`, for up to [`LANES`] nodes above the real axis.
pub fn green_density(system: &System, nodes: &[[Complex; 2]]) -> Result<Vec<f64>> {
    let energies: Vec<Complex> = nodes.iter().map(|node| node[0]).collect();
    let modes = [modes(&system.outlets[0], &energies)?, modes(&system.outlets[1], &energies)?];
    let weights = Batch::from_fn(|lane| nodes.get(lane).map_or(Complex::ZERO, |node| node[1]));
    let mut density = Vec::new();
    with_room(|room| {
        vectorized(
            #[inline(always)]
            || {
                let green = factor(system, Batch::gather(&energies, |energy| *energy), &modes, room).invert();
                for slice in system.pencil.body.clone() {
                    for row in system.unknowns(slice) {
                        for column in system.partners(slice, row) {
                            density.push((green[system.shape.place(row, column)] * weights).im.sum());
                        }
                    }
                }
            },
        );
    });
    Ok(density)
}
