//! The sparse solver and the eigen-solver on their own, so that benchmarks and tests can set them beside others.

use job::{ComplexArray, Context, Result};
use linalg::Complex;
use serde::Deserialize;
use sparse::eigen::Pencil;
use sparse::{Analysis, Options, Pattern, Symmetry};
use ts_rs::TS;

/// `-Δ - k²` by differences on a grid of unit spacing, with `∂u = iku` on its faces. It is complex symmetric.
#[derive(Debug, Deserialize, TS)]
#[ts(rename = "HelmholtzRequest")]
pub struct Request {
    /// The points along each axis; the first runs fastest.
    pub sides: Vec<u32>,
    pub wavenumber: f64,
    /// Asks for this many eigenvalues nearest zero, in place of the solution for a right side of ones.
    pub eigenvalues: Option<usize>,
}

/// The eigenvalues; or the solution at its first and its middle point, and then its backward error.
pub fn run(context: &Context, Request { sides, wavenumber, eigenvalues }: &Request) -> Result<ComplexArray> {
    let size: u32 = sides.iter().product();
    let (mut places, mut values) = (Vec::new(), Vec::new());
    for point in 0..size {
        let (mut diagonal, mut stride) = (Complex::from(-wavenumber * wavenumber), 1);
        for side in sides {
            let ends = [0, side - 1].map(|end| point / stride % side == end);
            diagonal += ends
                .map(|end| if end { Complex::new(0.0, -wavenumber) } else { Complex::ONE })
                .iter()
                .sum::<Complex>();
            if !ends[0] {
                places.push([point, point - stride]);
                values.push(-Complex::ONE);
            }
            stride *= side;
        }
        places.push([point; 2]);
        values.push(diagonal);
    }
    let analysis =
        Analysis::new(context, Pattern { size: size as usize, symmetry: Symmetry::Symmetric, places }, &[])?;
    let found = if let Some(count) = eigenvalues {
        let unit: Vec<Complex> =
            analysis.pattern.places.iter().map(|[row, column]| f64::from(row == column).into()).collect();
        Pencil { analysis: &analysis, a: &values, b: &unit }
            .nearest(context, Complex::ZERO, *count)?
            .iter()
            .map(|pair| pair.value)
            .collect()
    } else {
        let factors = analysis.factor(context, &values, Options::default())?;
        let (solution, error) =
            factors.solve_refined(context, &values, &vec![Complex::ONE; size as usize], 1)?;
        vec![solution[0], solution[size as usize / 2], error.into()]
    };
    Ok(found.iter().map(|value| (value.re, value.im)).collect())
}
