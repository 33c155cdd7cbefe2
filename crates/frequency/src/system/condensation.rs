//! Static condensation: a block's inner unknowns are eliminated, leaving `Aₒₒ - Aₒᵢ Aᵢᵢ⁻¹ Aᵢₒ`.

use std::sync::OnceLock;

use faer::Mat;
use faer::linalg::solvers::{DenseSolveCore, PartialPivLu, Solve};
use linalg::Complex;
use sparse::Number;

use super::block::{Block, Weights, add_product};

pub trait Condensed: Send + Sync {
    /// Makes ready for `forward`.
    fn prepare(&self);
    /// Turns the inner loads into `Aᵢᵢ⁻¹ fᵢ`, and writes what they add to the outer ones.
    fn forward(&self, loads: &[Complex], inner: &mut [Complex], outer: &mut [Complex]);
    /// Adds what the outer values cause inside.
    fn backward(&self, outer: &[Complex], inner: &mut [Complex]);
}

struct Eliminated<T> {
    factors: PartialPivLu<T>,
    /// Of `Aᵢᵢ`. Most blocks of a scattering problem have no load, and never need it.
    inverse: OnceLock<Mat<T>>,
    /// `Aᵢᵢ⁻¹ Aᵢₒ`, and `Aₒᵢ` if the block is not symmetric.
    response: Mat<T>,
    across: Option<Mat<T>>,
}

impl<T: Number> Eliminated<T> {
    fn inverse(&self) -> &Mat<T> {
        self.inverse.get_or_init(|| self.factors.inverse())
    }
}

impl<T: Number> Condensed for Eliminated<T> {
    fn prepare(&self) {
        self.inverse();
    }

    fn forward(&self, loads: &[Complex], inner: &mut [Complex], outer: &mut [Complex]) {
        add_product(inner, 1.0, self.inverse().as_ref(), loads);
        match &self.across {
            Some(across) => add_product(outer, -1.0, across.as_ref(), inner),
            None => add_product(outer, -1.0, self.response.transpose(), loads),
        }
    }

    fn backward(&self, outer: &[Complex], inner: &mut [Complex]) {
        add_product(inner, -1.0, self.response.as_ref(), outer);
    }
}

/// What is eliminated, and the entries of what is left.
pub type Condensation = (Option<Box<dyn Condensed>>, Vec<Complex>);

fn eliminate<T: Number>(block: &Block, weights: Weights, free: &[usize], symmetric: bool) -> Condensation {
    let whole = block.matrix::<T>(weights);
    let (outer, across, back, inner) = whole.as_ref().split_at(block.outer, block.outer);
    let entries = |matrix: faer::MatRef<T>| {
        let mut entries =
            Vec::with_capacity(free.len() * if symmetric { free.len() / 2 + 1 } else { free.len() });
        for (n, j) in free.iter().enumerate() {
            entries.extend(free[if symmetric { n } else { 0 }..].iter().map(|i| matrix[(*i, *j)].into()));
        }
        entries
    };
    if inner.nrows() == 0 {
        return (None, entries(outer));
    }
    let factors = inner.partial_piv_lu();
    let response = factors.solve(back);
    let entries = entries((outer - across * &response).as_ref());
    let across = (!symmetric).then(|| across.to_owned());
    (Some(Box::new(Eliminated { factors, inverse: OnceLock::new(), response, across })), entries)
}

/// A real block costs a quarter as much. A separable one is symmetric, and is left whole to the sparse solver.
pub fn condense(block: &Block, weights: Weights, free: &[usize], symmetric: bool) -> Condensation {
    if block.terms.iter().any(|term| term.along.is_some()) {
        return (None, block.separable_triangle(weights, free));
    }
    match block.is_real(weights) {
        true => eliminate::<f64>(block, weights, free, symmetric),
        false => eliminate::<Complex>(block, weights, free, symmetric),
    }
}
