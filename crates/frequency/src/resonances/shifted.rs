//! The eigenvalues in a disc that covers a tile, by shift and inversion.

use job::{Context, Result};
use linalg::complex::{self, Complex};
use linalg::{Matrix, extent, max_norm};
use sparse::arnoldi::{self, Crowd, Pairs};

use super::spectrum::{Discrete, Mode};
use super::tiles::Window;
use crate::system::Solver;

/// Values this much of `|k|` beyond a tile are followed too, since refinement may bring them in.
const FRINGE: f64 = 0.012;
/// The residual of an eigenvalue that only needs to be placed.
const ROUGH: f64 = 1e-3;
/// How many times its residual a Ritz value may be from an eigenvalue.
const CLEARANCE: f64 = 2.0;
/// Beyond this many, a new search costs less than a factorisation for each.
const MAX_CLUSTERS: usize = 10;

/// The shift, as a wavenumber, and the radius about it in `k` or in `k²`. A real shift keeps the cells real.
fn disc(places: &[Complex], is_quadratic: bool) -> (Complex, f64) {
    let rim = places.iter().map(|k| if is_quadratic { *k } else { k * k });
    let [re, im] = [extent(rim.clone().map(|z| z.re)), extent(rim.clone().map(|z| z.im))];
    let radius = |center: Complex| 1.005 * max_norm(rim.clone().map(|z| complex::abs(z - center)));
    let middle = Complex::new(re[0] + 0.5013 * (re[1] - re[0]), im[0] + 0.4971 * (im[1] - im[0]));
    let center = if radius(middle.re.into()) < 1.15 * radius(middle) { middle.re.into() } else { middle };
    (if is_quadratic { center } else { complex::sqrt(center) }, radius(center))
}

/// A wavenumber, and its vector on another discretisation.
pub type Guess = (Complex, Vec<Complex>);

/// An operator with the eigenvalues `1/(k² - σ²)`; or with a term in `k`, `1/(k - σ)` on the pairs `(u, k u / unit)`.
pub struct Shifted<'a> {
    discrete: &'a Discrete,
    tile: Window,
    is_quadratic: bool,
    shift: Complex,
    radius: f64,
    /// Of points spread over the part of the tile that the exterior can show.
    places: Vec<Complex>,
    /// None if there is no such part.
    solver: Option<Solver<'a>>,
}

impl<'a> Shifted<'a> {
    pub fn new(context: &Context, discrete: &'a Discrete, tile: Window) -> Result<Self> {
        let places: Vec<Complex> = tile.padded(FRINGE).spread(16).filter(|k| discrete.can_show(*k)).collect();
        let is_quadratic = discrete.is_quadratic();
        let (shift, radius) = disc(&places, is_quadratic);
        let solver = (places.len() > 1)
            .then(|| discrete.layout.factor(context, discrete.parts(), shift))
            .transpose()?;
        solver.iter().for_each(Solver::expect_inner_loads);
        Ok(Self { discrete, tile, is_quadratic, shift, radius, places, solver })
    }

    fn unit(&self) -> f64 {
        complex::abs(self.shift) + self.radius
    }

    fn apply(
        &self,
        context: &Context,
        solver: &Solver,
        block: &[Complex],
        width: usize,
    ) -> Result<Vec<Complex>> {
        let ((first, second), zero) = (block.split_at(self.discrete.exterior.size * width), Complex::ZERO);
        let terms = match self.is_quadratic {
            true => vec![
                ([zero, -Complex::ONE, -self.shift], first),
                ([zero, zero, (-self.unit()).into()], second),
            ],
            false => vec![([zero, zero, -Complex::ONE], first)],
        };
        let mut loads = vec![zero; first.len()];
        for (weights, block) in terms {
            self.discrete.parts().iter().for_each(|part| part.apply(weights, block, width, &mut loads));
        }
        let mut image = solver.solve(context, loads, width)?;
        (0..second.len()).for_each(|n| image.push((first[n] + self.shift * image[n]) / self.unit()));
        Ok(image)
    }

    fn wavenumber(&self, value: Complex) -> Complex {
        let pole = self.discrete.sizes.kappa0.map_or(self.tile.center(), |[re, im]| Complex::new(re, im));
        let root = complex::sqrt(self.shift * self.shift + value.inv());
        if self.is_quadratic { self.shift + value.inv() } else { root * (root / pole).re.signum() }
    }

    /// A constant solves the equation at `k = 0`, and is no resonance.
    fn is_wanted(&self, k: Complex) -> bool {
        self.tile.holds(k, FRINGE)
            && self.discrete.can_show(k)
            && complex::abs(k)
                > (1e-4 * self.tile.band()[1]).max(self.discrete.static_share * complex::abs(self.shift))
    }

    /// The modes in and about the tile that `find` gives, with vectors right to `accuracy`.
    fn solve(
        &self,
        context: &Context,
        accuracy: f64,
        find: impl Fn(&arnoldi::Operator) -> Result<Option<Pairs>>,
    ) -> Result<Option<Vec<Mode>>> {
        let (Some(solver), shift) = (&self.solver, self.shift) else { return Ok(Some(Vec::new())) };
        let images: Vec<Complex> = self
            .places
            .iter()
            .map(|k| if self.is_quadratic { k - shift } else { k * k - shift * shift }.inv())
            .collect();
        let is_clear = |value: Complex, residual: f64| {
            images.iter().all(|image| (image - value).norm_sqr() > (CLEARANCE * residual).powi(2))
        };
        let operator = arnoldi::Operator {
            size: self.discrete.exterior.size * if self.is_quadratic { 2 } else { 1 },
            apply: &|block, width| self.apply(context, solver, block, width),
            // Any other value only needs to be known well enough to stay out of the tile.
            is_settled: &|value, residual| match self.is_wanted(self.wavenumber(value)) {
                true => residual <= accuracy * complex::abs(value),
                false => residual <= ROUGH * complex::abs(value) || is_clear(value, residual),
            },
        };
        let Some((values, vectors)) = find(&operator)? else { return Ok(None) };
        let found = values
            .into_iter()
            .map(|value| self.wavenumber(value))
            .enumerate()
            .filter(|(_, k)| self.is_wanted(*k));
        self.discrete
            .examine(
                context,
                found.map(|(j, k)| (k, self.discrete.normalized(vectors.col_as_slice(j)))).collect(),
            )
            .map(Some)
    }

    /// All of them. `expected` is a guess at their number.
    pub fn search(&self, context: &Context, accuracy: f64, expected: usize) -> Result<Vec<Mode>> {
        // Values that are closer than their residuals have not been told apart.
        let is_copy = &|value: Complex, other: Complex| {
            complex::abs(other / value - 1.0) < (2.0 * accuracy).max(1e-6)
                && self.is_wanted(self.wavenumber(value))
        };
        self.solve(context, accuracy, |operator| {
            let crowd = Crowd { count: expected, multiplicity: self.discrete.multiplicity, is_copy };
            arnoldi::above(context, operator, 1.0 / self.radius, crowd).map(Some)
        })
        .map(Option::unwrap_or_default)
    }

    fn correct(&self, context: &Context, accuracy: f64, guesses: &[Guess]) -> Result<Option<Vec<Mode>>> {
        let size = self.discrete.exterior.size;
        let entry = |i: usize, j: usize| {
            if i < size { guesses[j].1[i] } else { guesses[j].1[i - size] * guesses[j].0 / self.unit() }
        };
        self.solve(context, accuracy, |operator| {
            arnoldi::corrected(
                context,
                operator,
                Matrix::from_fn(operator.size, guesses.len(), entry).as_ref(),
            )
        })
    }

    /// Only those that some guesses lead to, if they do: from this shift, or else each cluster from one of its own.
    pub fn follow(
        &self,
        context: &Context,
        accuracy: f64,
        mut guesses: Vec<Guess>,
    ) -> Result<Option<Vec<Mode>>> {
        if let Some(modes) = self.correct(context, accuracy, &guesses)? {
            return Ok(Some(modes));
        }
        guesses.sort_by(|a, b| a.0.re.total_cmp(&b.0.re));
        let clusters: Vec<_> =
            guesses.chunk_by(|a, b| complex::abs(a.0 / b.0 - 1.0) < 0.1 * FRINGE).collect();
        if clusters.len() > MAX_CLUSTERS {
            return Ok(None);
        }
        let found = context.map_items(clusters, |cluster| {
            let Complex { re, im } = cluster[0].0;
            Self::new(context, self.discrete, Window { re: [re; 2], im: [im; 2] })?
                .correct(context, accuracy, cluster)
        })?;
        Ok(found.into_iter().collect::<Option<Vec<_>>>().map(|found| found.into_iter().flatten().collect()))
    }
}
