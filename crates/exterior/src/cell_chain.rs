//! A lead of identical symmetric cells with any mass matrix, and the ratio of the outgoing wave at two successive
//! cell ends.
//!
//! A cell of `H - EM`, condensed onto its ends, answers `e` to even values and `o` to odd ones. The ratio is
//! `(1 - t)/(1 + t)` with `t = √(e/o)`, and it is bounded for all `E`.

use linalg::complex::{self, Complex};
use linalg::hermitian;
use linalg::matrix::{self, Matrix, MatrixRef};

pub struct CellChain {
    /// For each parity, the entries of `H` and `M` on the ends.
    ends: [[Complex; 2]; 2],
    /// The levels of the cell's inside, each with such entries for its coupling to the ends.
    modes: Vec<(f64, [[Complex; 2]; 2])>,
}

impl CellChain {
    /// `H` and `M` are real, and their first and last unknowns are the cell's ends.
    pub fn new(pencil: [MatrixRef; 2]) -> Option<Self> {
        let last = pencil[0].nrows() - 1;
        let by_parity = |entry: &dyn Fn(MatrixRef, usize) -> Complex| {
            [1.0, -1.0].map(|sign| pencil.map(|part| entry(part, 0) + sign * entry(part, last)))
        };
        let mut modes = Vec::new();
        if last > 1 {
            let [stiffness, mass] = pencil.map(|part| part.submatrix(1, 1, last - 1, last - 1));
            let root = hermitian::inverse_root(mass)?;
            let scaled = matrix::product(root.as_ref(), matrix::product(stiffness, root.as_ref()).as_ref());
            let (levels, vectors) = hermitian::eigen(scaled.as_ref())?;
            let shapes: Matrix = matrix::product(root.as_ref(), vectors.as_ref());
            let coupling = |j: usize| {
                by_parity(&|part, end| (1..last).map(|i| part[(end, i)] * shapes[(i - 1, j)]).sum())
            };
            modes.extend(levels.into_iter().enumerate().map(|(j, level)| (level, coupling(j))));
        }
        Some(Self { ends: by_parity(&|part, end| part[(0, end)]), modes })
    }

    pub fn ratio(&self, energy: Complex) -> Complex {
        let at = |[stiffness, mass]: [Complex; 2]| stiffness - energy * mass;
        let [even, odd] = [0, 1].map(|parity| {
            let inside =
                self.modes.iter().map(|(level, link)| 0.5 * at(link[parity]).powu(2) / (energy - level));
            at(self.ends[parity]) + inside.sum::<Complex>()
        });
        let root = complex::sqrt(even / odd);
        (1.0 - root) / (1.0 + root)
    }
}
