//! The modes `φ(y) exp(iβt)` of a cross section: `∫ a φ'ψ' - k² b φψ = -β² ∫ a φψ`.

use job::{Error, Result};
use linalg::complex::{self, Complex};
use linalg::matrix::{self, Matrix};

use super::{Line, Resolution, Stack};
use crate::material::outgoing_root;
use crate::system::powers;

const MAX_UNKNOWNS: usize = 2500;
/// How far a cladding is followed, in wavelengths over 2π. Modes with longer tails count as radiation.
const CLADDING: f64 = 3000.0;

fn failure() -> Error {
    Error::Internal { message: "the modes of a cross section did not converge".into() }
}

/// The `β²` that are `wanted`, falling, with vectors normalised by `mass`. `shift` is above them.
pub fn transverse(
    [stiffness, mass]: [&Matrix; 2],
    shift: f64,
    wanted: impl Fn(Complex) -> bool,
) -> Result<(Vec<Complex>, Matrix)> {
    let size = mass.nrows();
    if size > MAX_UNKNOWNS {
        return Err(Error::too_large(&format!("has a guide whose cross section needs {size} unknowns")));
    }
    // Inverting about the shift keeps the lowest modes right to rounding, however small an element is.
    let shifted = Matrix::from_fn(size, size, |i, j| stiffness[(i, j)] + shift * mass[(i, j)]);
    let (values, vectors) =
        matrix::eigen(matrix::solve(shifted.as_ref(), mass.as_ref()).as_ref()).ok_or_else(failure)?;
    let squares: Vec<Complex> = values.iter().map(|value| shift - value.inv()).collect();
    let mut order: Vec<usize> = (0..size).filter(|i| wanted(squares[*i])).collect();
    order.sort_by(|i, j| squares[*j].re.total_cmp(&squares[*i].re));
    let mut vectors = Matrix::from_fn(size, order.len(), |i, j| vectors[(i, order[j])]);
    matrix::normalize_bilinear(&mut vectors, mass);
    Ok((order.iter().map(|i| squares[*i]).collect(), vectors))
}

/// The guided modes of a stack, normalised by `∫ a φ² = 1`.
pub struct Guided<'a> {
    pub line: Line<'a>,
    pub propagation: Vec<Complex>,
    /// By unknown of the line, less the first.
    pub vectors: Matrix,
    /// The least rate at which any of them decays in a cladding.
    pub decay: f64,
}

impl<'a> Guided<'a> {
    /// The open ends of `stack` are thin layers of cladding, which elements of growing width continue.
    pub fn new(stack: &Stack<'a>, k: f64) -> Result<Self> {
        let (ends, mut padded, mut added) = (stack.ends()?, stack.clone(), [0; 2]);
        let highest = k * stack.optical_size()?[0];
        let open: Vec<usize> = (0..2).filter(|end| stack.walls[*end].is_none()).collect();
        for &end in &open {
            let (mut width, sign) = (3.0 / highest, [-1.0, 1.0][end]);
            while width < CLADDING / (k * complex::abs(ends[end].index())) {
                let [layer, point] = [[0, 0], [padded.media.len(), padded.breaks.len()]][end];
                padded.breaks.insert(point, padded.span()[end] + sign * width);
                padded.media.insert(layer, stack.media[[0, stack.media.len() - 1][end]]);
                (width, added[end]) = (3.0 * width, added[end] + 1);
            }
        }
        let line = Line::new(padded, Resolution::fine(k), |layer| {
            layer < added[0] || layer >= added[0] + stack.media.len()
        })?;

        let mut fixed = line.fixed();
        fixed.extend(open.iter().map(|end| line.tips()[*end]));
        let free: Vec<u32> = (1..line.size() as u32).filter(|unknown| !fixed.contains(unknown)).collect();
        let [stiffness, mass] = [
            line.operator(|_, c| [c.a, Complex::ZERO, -c.b]).dense(powers(k.into()), &free),
            line.operator(|_, c| [Complex::ZERO, c.a, Complex::ZERO]).dense(powers(Complex::ZERO), &free),
        ];
        let rate = |square: Complex, end: usize| complex::sqrt(square - k * k * ends[end].b / ends[end].a);
        let guided = |square: Complex| {
            let confined = |end: &usize| {
                let rate = rate(square, *end);
                rate.re > 0.3 * rate.im.abs()
                    && rate.re > 30.0 * k * complex::abs(ends[*end].index()) / CLADDING
            };
            // Between media of opposite signs, the mesh has modes of its own as short as its elements.
            square.re > 0.0
                && square.re < 100.0 * highest * highest
                && (square.re > square.im.abs() || open.is_empty())
                && open.iter().all(confined)
        };
        let (squares, found) = transverse([&stiffness, &mass], 1.37 * highest * highest, guided)?;
        let mut vectors = Matrix::zeros(line.size() - 1, squares.len());
        free.iter()
            .enumerate()
            .for_each(|(i, unknown)| vectors.row_mut(*unknown as usize - 1).copy_from(found.row(i)));
        let decay =
            linalg::extent(squares.iter().flat_map(|square| open.iter().map(|end| rate(*square, *end).re)))
                [0];
        Ok(Self { line, propagation: squares.into_iter().map(outgoing_root).collect(), vectors, decay })
    }
}
