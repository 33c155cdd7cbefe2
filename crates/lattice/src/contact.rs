//! A lead at one energy, as equations on the unknowns `φ` that it touches.
//!
//! Its wave is `(α, β) = incoming + outgoing · a`. It must have `α = Bᴴ φ`, and it pulls on `φ` with `B β`.
//! Eliminating `a` gives the self-energy. Where that has a pole, `a` stays among the unknowns.

use exterior::channels::{Channels, as_columns};
use linalg::Complex;
use linalg::matrix::{self, Matrix, MatrixRef};

use crate::system::{Attached, System};

/// The size of `β α⁻¹` from which eliminating `a` would cost digits.
const MAX_RESPONSE: f64 = 1e3;

pub struct Contact {
    /// Added to `E - H`, on `φ` and then on `a` if it is kept.
    pub matrix: Matrix,
    /// The right side for each incoming mode.
    pub sources: Matrix,
    /// The amplitudes of the outgoing modes are `readout · unknowns + direct`.
    pub readout: Matrix,
    pub direct: Matrix,
}

/// A block-diagonal matrix, with a block for each sector.
struct Blocks(Vec<Matrix>);

impl Blocks {
    fn of<T>(items: &[T], block: impl Fn(&T) -> Matrix) -> Self {
        Self(items.iter().map(block).collect())
    }

    /// `left · self`.
    fn after(&self, left: MatrixRef) -> Matrix {
        let (mut product, mut row, mut column) =
            (Matrix::zeros(left.nrows(), self.0.iter().map(Matrix::ncols).sum()), 0, 0);
        for block in &self.0 {
            matrix::multiply_into(
                product.subcols_mut(column, block.ncols()),
                left.subcols(row, block.nrows()),
                block.as_ref(),
            );
            (row, column) = (row + block.nrows(), column + block.ncols());
        }
        product
    }

    fn dense(&self) -> Matrix {
        let (mut whole, mut row, mut column) = (
            Matrix::zeros(self.0.iter().map(Matrix::nrows).sum(), self.0.iter().map(Matrix::ncols).sum()),
            0,
            0,
        );
        for block in &self.0 {
            whole.submatrix_mut(row, column, block.nrows(), block.ncols()).copy_from(block);
            (row, column) = (row + block.nrows(), column + block.ncols());
        }
        whole
    }
}

/// `[α, β]` of a sector's outgoing waves, the propagating ones first, and of its incoming ones.
struct Pairs {
    outgoing: [Matrix; 2],
    incoming: [Matrix; 2],
}

fn pairs(channels: &Channels) -> Pairs {
    let (rank, open) = (channels.decaying.nrows() / 2, channels.outgoing.len());
    let entry = |i: usize, j: usize| {
        if j < open { channels.outgoing[j].pair[i] } else { channels.decaying[(i, j - open)] }
    };
    let incoming = as_columns(&channels.incoming, 2 * rank);
    Pairs {
        outgoing: [0, rank].map(|top| Matrix::from_fn(rank, rank, |i, j| entry(top + i, j))),
        incoming: [0, rank].map(|top| incoming.subrows(top, rank).to_owned()),
    }
}

impl System {
    pub fn contacts(
        &self,
        channels: &[Vec<Channels>],
        form: fn(&Attached, &[Channels]) -> Contact,
    ) -> Vec<Contact> {
        self.leads.iter().zip(channels).map(|(lead, channels)| form(lead, channels)).collect()
    }
}

impl Contact {
    /// With `a` among the unknowns, which is right at every energy.
    pub fn matched(lead: &Attached, channels: &[Channels]) -> Self {
        let (sectors, port): (Vec<Pairs>, _) = (channels.iter().map(pairs).collect(), lead.port.as_ref());
        let (touched, size) = (port.nrows(), port.nrows() + port.ncols());
        let stacked = |of: fn(&Pairs) -> &[Matrix; 2]| {
            let [alpha, beta] = [0, 1].map(|part| Blocks::of(&sectors, |sector| of(sector)[part].clone()));
            let (top, bottom) = (beta.after(port), alpha.dense());
            Matrix::from_fn(size, top.ncols(), |i, j| {
                if i < touched { top[(i, j)] } else { bottom[(i - touched, j)] }
            })
        };
        let (outgoing, sources) = (stacked(|sector| &sector.outgoing), stacked(|sector| &sector.incoming));
        let entry = |i: usize, j: usize| match (i >= touched, j >= touched) {
            (_, true) => -outgoing[(i, j - touched)],
            (true, false) => port[(j, i - touched)].conj(),
            (false, false) => Complex::ZERO,
        };
        let picks = Blocks::of(&sectors, |sector| {
            Matrix::identity(sector.incoming[0].ncols(), sector.outgoing[0].ncols())
        })
        .dense();
        let readout = Matrix::from_fn(picks.nrows(), size, |i, j| {
            if j < touched { Complex::ZERO } else { picks[(i, j - touched)] }
        });
        Self {
            matrix: Matrix::from_fn(size, size, entry),
            direct: Matrix::zeros(picks.nrows(), picks.nrows()),
            sources,
            readout,
        }
    }

    /// With `a` eliminated, so that `matrix` is `-Σ`; and whether that was safe.
    pub fn condensed(lead: &Attached, channels: &[Channels]) -> (Self, bool) {
        let with_inverse = |sector: Pairs| (matrix::inverse(sector.outgoing[0].as_ref()), sector);
        let (sectors, port): (Vec<(Matrix, Pairs)>, _) =
            (channels.iter().map(pairs).map(with_inverse).collect(), lead.port.as_ref());
        let response = Blocks::of(&sectors, |(inverse, sector)| -(&sector.outgoing[1] * inverse));
        let drive = |((_, sector), response): (&(Matrix, Pairs), &Matrix)| {
            &sector.incoming[1] + response * &sector.incoming[0]
        };
        let open =
            |(inverse, sector): &(Matrix, Pairs)| inverse.subrows(0, sector.incoming[0].ncols()).to_owned();
        let contact = Self {
            matrix: response.after(port) * port.adjoint(),
            sources: Blocks(sectors.iter().zip(&response.0).map(drive).collect()).after(port),
            readout: matrix::adjoint(
                Blocks::of(&sectors, |sector| matrix::adjoint(open(sector).as_ref())).after(port).as_ref(),
            ),
            direct: Blocks::of(&sectors, |sector| -(open(sector) * &sector.1.incoming[0])).dense(),
        };
        (contact, response.0.iter().all(|block| matrix::largest(block.as_ref()) < MAX_RESPONSE))
    }

    pub fn smallest(lead: &Attached, channels: &[Channels]) -> Self {
        match Self::condensed(lead, channels) {
            (contact, true) => contact,
            (_, false) => Self::matched(lead, channels),
        }
    }
}
