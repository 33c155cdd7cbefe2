//! The waves of one sector of a lead at one energy, as pairs `(α, β)` across a cut. Their flux is `2 Im βᴴα`.

use std::cmp::Ordering;

use linalg::complex::{self, Complex, I};
use linalg::matrix::{self, Matrix, MatrixRef};
use linalg::{hermitian, noise};

use crate::modes::{Modes, Recurrence};
use crate::periodic::Sector;

/// How near the unit circle a propagating `λ` is, and how near each other two equal ones are.
const ON_CIRCLE: f64 = 1e-7;
const EQUAL: f64 = 1e-8;

/// A propagating mode of unit flux.
#[derive(Clone)]
pub struct Wave {
    pub pair: Vec<Complex>,
    /// Per cell, away from the device.
    pub wavenumber: f64,
}

#[derive(Clone)]
pub struct Channels {
    pub outgoing: Vec<Wave>,
    pub incoming: Vec<Wave>,
    pub decaying: Matrix,
}

/// `Xᴴ J X`, whose diagonal is the flux of each column.
fn flux(pairs: MatrixRef) -> Matrix {
    let (alpha, beta) = pairs.split_at_row(pairs.nrows() / 2);
    let product = matrix::inner(beta, alpha);
    Matrix::from_fn(pairs.ncols(), pairs.ncols(), |i, j| -I * (product[(i, j)] - product[(j, i)].conj()))
}

pub fn as_columns(waves: &[Wave], rows: usize) -> Matrix {
    Matrix::from_fn(rows, waves.len(), |i, j| waves[j].pair[i])
}

/// How `|λ|` compares with 1. At a real energy an evanescent `λ` has the partner `1/λ̄`, and a propagating one is its
/// own, which tells them apart where rounding has moved them. `None` if it has moved them too far.
fn place(factors: &[Complex], index: usize, real: bool) -> Option<Ordering> {
    let (excess, partner) = (complex::abs(factors[index]) - 1.0, factors[index].conj().inv());
    let paired =
        || factors.iter().any(|other| complex::abs(other - partner) < (0.3 * excess.abs()).min(1e-4));
    match excess.abs() {
        distance if real && distance < ON_CIRCLE => Some(Ordering::Equal),
        distance if !real || distance > 0.6 || paired() => excess.partial_cmp(&0.0),
        distance => (distance < 1e-4).then_some(Ordering::Equal),
    }
}

/// Splits modes of one `λ` into those of definite velocity, as `k` would if it changed a little.
/// Equal velocities are split by a fixed generic weight, so that the choice is the same at every energy.
fn by_velocity(modes: &Modes, basis: MatrixRef) -> Option<Vec<(f64, Vec<Complex>)>> {
    let waves = matrix::product(modes.cell.as_ref(), basis);
    let normal = hermitian::inverse_root(matrix::inner(waves.as_ref(), waves.as_ref()).as_ref())?;
    let (velocities, turn) =
        hermitian::eigen(flux(matrix::product(basis, normal.as_ref()).as_ref()).as_ref())?;
    let (mixtures, mut found) = (matrix::product(normal.as_ref(), turn.as_ref()), Vec::new());
    for equal in velocities.chunk_by(|a, b| (a - b).abs() <= 1e-7 * a.abs()) {
        let mixtures = mixtures.subcols(found.len(), equal.len());
        let cells = matrix::product(waves.as_ref(), mixtures);
        let weighted =
            Matrix::from_fn(cells.nrows(), equal.len(), |i, j| cells[(i, j)] * noise(&mut (i as u64)));
        let choice = hermitian::eigen(matrix::inner(cells.as_ref(), weighted.as_ref()).as_ref())?.1;
        let pairs = matrix::product(basis, matrix::product(mixtures, choice.as_ref()).as_ref());
        found.extend(
            (0..equal.len()).map(|j| {
                (equal[0], pairs.col_as_slice(j).iter().map(|x| x / equal[0].abs().sqrt()).collect())
            }),
        );
    }
    Some(found)
}

/// Orders waves of one direction, takes out the flux that rounding leaves between them, and fixes their phases
/// by a generic real weight on `α`, so that they are continuous in the energy.
fn tidied(mut waves: Vec<Wave>, direction: f64) -> Vec<Wave> {
    let rows = waves.first().map_or(0, |wave| wave.pair.len());
    // The rounding keeps degenerate waves in their order.
    waves.sort_by(|a, b| (a.wavenumber.abs() as f32).total_cmp(&(b.wavenumber.abs() as f32)));
    let pairs = as_columns(&waves, rows);
    let overlaps = flux(pairs.as_ref());
    let correction = Matrix::from_fn(waves.len(), waves.len(), |i, j| {
        1.5 * f64::from(i == j) - overlaps[(i, j)] * (0.5 * direction)
    });
    let pairs = matrix::product(pairs.as_ref(), correction.as_ref());
    for (j, wave) in waves.iter_mut().enumerate() {
        let gauge: Complex = (0..rows / 2).map(|i| pairs[(i, j)] * (1.1 + noise(&mut (i as u64)))).sum();
        wave.pair = pairs.col_as_slice(j).iter().map(|x| x * complex::phase(-complex::arg(gauge))).collect();
    }
    waves
}

impl Sector {
    /// A chain: `β/α = w` with `w + 1/w = (E - h)/|t|`, in either direction.
    fn chain(&self, energy: Complex, reversed: bool) -> Channels {
        let hopping = self.hopping[(0, 0)];
        let (width, offset) = (2.0 * complex::abs(hopping), energy - self.cell[(0, 0)].re);
        let root = complex::sqrt((offset - width) / width) * complex::sqrt((offset + width) / width);
        if energy.im != 0.0 || offset.re.abs() >= width {
            let ratio = (offset / width + root).inv();
            return Channels {
                outgoing: vec![],
                incoming: vec![],
                decaying: Matrix::from_fn(2, 1, |i, _| ratio.powu(i as u32)),
            };
        }
        let (sine, twist) = (complex::abs(root), if reversed { hopping.conj() } else { hopping });
        let wave = |ratio: Complex| {
            vec![Wave {
                pair: [Complex::ONE, ratio].map(|x| x / (2.0 * sine).sqrt()).to_vec(),
                wavenumber: complex::arg(twist * ratio),
            }]
        };
        let outward = Complex::new(offset.re / width, -sine);
        Channels { outgoing: wave(outward), incoming: wave(outward.conj()), decaying: Matrix::zeros(2, 0) }
    }

    /// For the lead and, if `mirror` is set, for the one that runs the other way; off the real axis, `Im E > 0`.
    /// `None` on a flat band or too near a band edge.
    pub fn channels(&self, energy: Complex, mirror: bool) -> Option<Vec<Channels>> {
        let (size, rank, directions) = (self.cell.nrows(), self.rank(), 0..=usize::from(mirror));
        if size == 1 {
            return Some(directions.map(|way| self.chain(energy, way == 1)).collect());
        }
        let diagonal = Matrix::from_fn(size, size, |i, j| self.cell[(i, j)] - energy * f64::from(i == j));
        let modes = Recurrence { lower: &self.forward, diagonal, upper: &self.back }.modes()?;
        let factors = modes.factors();
        let places =
            (0..2 * rank).map(|i| place(&factors, i, energy.im == 0.0)).collect::<Option<Vec<Ordering>>>()?;
        let with = |wanted: Ordering| (0..2 * rank).filter(|i| places[*i] == wanted).collect::<Vec<usize>>();
        let (mut propagating, mut waves) = (with(Ordering::Equal), [Vec::new(), Vec::new()]);
        while let Some(first) = propagating.first().map(|first| factors[*first]) {
            let equal: Vec<usize> =
                propagating.extract_if(.., |other| complex::abs(factors[*other] - first) < EQUAL).collect();
            let basis = modes
                .subspace(&equal)
                .filter(|basis| equal.len() == 1 || modes.is_degenerate(basis.as_ref()))?;
            for (velocity, pair) in by_velocity(&modes, basis.as_ref())? {
                waves[usize::from(velocity < 0.0)].push(Wave { pair, wavenumber: complex::arg(first) });
            }
        }
        let channels = |way: usize| {
            let evanescent = with([Ordering::Less, Ordering::Greater][way]);
            let basis = modes
                .subspace(&evanescent)
                .filter(|_| waves.iter().all(|waves| waves.len() + evanescent.len() == rank))?;
            // Seen from the other side, α and β change places.
            let row = |i: usize| (i + way * rank) % (2 * rank);
            let turned = |wave: &Wave| Wave {
                pair: (0..2 * rank).map(|i| wave.pair[row(i)]).collect(),
                wavenumber: wave.wavenumber * (1.0 - 2.0 * way as f64),
            };
            Some(Channels {
                outgoing: tidied(waves[way].iter().map(turned).collect(), 1.0),
                incoming: tidied(waves[1 - way].iter().map(turned).collect(), -1.0),
                decaying: Matrix::from_fn(2 * rank, evanescent.len(), |i, j| basis[(row(i), j)]),
            })
        };
        directions.map(channels).collect()
    }
}
