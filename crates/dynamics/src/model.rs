//! The operator `H = k N k + ½(P k + k P) + C + V(x, t)`, with `k = -i ∂ₓ`, and the state that it starts from.
//! `N`, `P` and `C` are Hermitian matrices over the bands; `V` is a complex scalar.

use discretize::piecewise::Point;
use discretize::surface::Sampled;
use discretize::{Piecewise, Surface};
use job::Array;
use linalg::{Complex, Matrix};
use serde::Deserialize;
use ts_rs::TS;

/// Part of one entry of `C`, `P` or `N`.
#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "BandCoefficient")]
pub struct Coefficient {
    /// The power of `k`.
    pub order: usize,
    pub row: usize,
    pub column: usize,
    pub imaginary: bool,
    pub values: Piecewise,
}

impl Coefficient {
    pub fn at(&self, point: Point) -> Complex {
        part(self.imaginary) * self.values.at_point(point)
    }
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct PotentialTerm {
    pub imaginary: bool,
    pub scale: f64,
    pub surface: Surface,
}

impl PotentialTerm {
    pub fn factor(&self) -> Complex {
        part(self.imaginary) * self.scale
    }
}

fn part(imaginary: bool) -> Complex {
    if imaginary { Complex::I } else { Complex::ONE }
}

/// Pairs give the left side, then the right. Beyond the window every coefficient keeps its end value.
#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "WaveModel")]
pub struct Model {
    pub window: [f64; 2],
    pub walls: [bool; 2],
    /// Rising positions at which a coefficient or the initial state has a jump or a kink.
    pub joints: Array,
    /// Rising times at which the potential has one.
    pub kinks: Array,
    pub bands: usize,
    pub coefficients: Vec<Coefficient>,
    pub potential: Vec<PotentialTerm>,
    /// The real and imaginary part in each band, on one interval that may pass the window. Zero beyond it.
    pub initial: Vec<[Piecewise; 2]>,
}

impl Model {
    /// Where the initial state is given.
    pub fn support(&self) -> [f64; 2] {
        self.initial[0][0].span()
    }

    /// The least interval that holds the window and the initial state.
    pub fn reach(&self) -> [f64; 2] {
        [self.window[0].min(self.support()[0]), self.window[1].max(self.support()[1])]
    }

    pub fn initial_at(&self, point: Point, band: usize) -> Complex {
        let [re, im] = &self.initial[band];
        if re.covers(point.side) {
            Complex::new(re.at_point(point), im.at_point(point))
        } else {
            Complex::ZERO
        }
    }

    /// `C`, `P` and `N`.
    pub fn matrices(&self, point: Point) -> [Matrix; 3] {
        let mut matrices = [(); 3].map(|()| Matrix::zeros(self.bands, self.bands));
        self.coefficients
            .iter()
            .for_each(|entry| matrices[entry.order][(entry.row, entry.column)] += entry.at(point));
        matrices
    }

    /// `N` and `P` of a single band.
    pub fn scalars(&self, point: Point) -> [f64; 2] {
        let of_order = |order: usize| self.coefficients.iter().filter(move |entry| entry.order == order);
        [2, 1].map(|order| of_order(order).map(|entry| entry.at(point).re).sum())
    }

    pub fn starting_potential(&self, point: Point) -> Complex {
        self.potential.iter().map(|term| term.factor() * term.surface.start.at_point(point)).sum()
    }

    /// The energies at a wavenumber at `t = 0`, rising.
    pub fn band_energies(&self, point: Point) -> impl Fn(f64) -> Vec<f64> + use<> {
        let (bands, [c, p, n], level) = (self.bands, self.matrices(point), self.starting_potential(point).re);
        move |k| {
            let entry = |i, j| c[(i, j)] + p[(i, j)] * k + n[(i, j)] * (k * k) + level * f64::from(i == j);
            linalg::hermitian::eigenvalues(Matrix::from_fn(bands, bands, entry).as_ref())
        }
    }

    pub fn varies(&self) -> bool {
        self.potential.iter().any(|term| term.surface.varies())
    }

    /// Whether the potential is real, so that probability is conserved.
    pub fn is_hermitian(&self) -> bool {
        self.potential.iter().all(|term| !term.imaginary)
    }

    /// A point in one of the leads.
    pub fn lead(&self, side: usize) -> Point {
        Point::at(self.window[side] + (self.window[side] - self.window[1 - side]))
    }

    pub fn potential_on(&self, points: &[Point]) -> Potential<'_> {
        let terms = self.potential.iter().map(|term| (term.factor(), term.surface.sample(points))).collect();
        Potential { terms, scratch: vec![0.0; points.len()], values: vec![Complex::ZERO; points.len()] }
    }
}

/// `V` at fixed points.
pub struct Potential<'a> {
    terms: Vec<(Complex, Sampled<'a>)>,
    scratch: Vec<f64>,
    values: Vec<Complex>,
}

impl Potential<'_> {
    pub fn at(&mut self, time: Point) -> &[Complex] {
        self.values.fill(Complex::ZERO);
        for (factor, surface) in &self.terms {
            surface.fill(time, &mut self.scratch);
            self.values.iter_mut().zip(&self.scratch).for_each(|(sum, value)| *sum += factor * value);
        }
        &self.values
    }
}
