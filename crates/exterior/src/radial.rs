//! Functions along a ray that leaves the domain, each set with a rule for `∫₀^∞ … ds` along a complex path.
//!
//! An exterior is a product of these with the functions on the boundary. The first is one on the boundary, and the
//! others vanish there. Infinite elements and absorbing layers differ only in what stands here.

use discretize::Gauss;
use discretize::hierarchical::line;
use linalg::complex::{Complex, I};
use linalg::hermitian;
use linalg::matrix::{self, Matrix};

/// A factor of an integrand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Value,
    /// `du/ds`.
    Slope,
    /// `s u`.
    Moment,
}

/// Functions that overlap, sampled at the nodes of a rule.
pub struct Piece {
    /// Their numbers along the ray. The first `shared` occur in other pieces too, or on the boundary.
    pub functions: Vec<usize>,
    pub shared: usize,
    nodes: Vec<Complex>,
    weights: Vec<Complex>,
    values: Matrix,
    slopes: Matrix,
}

impl Piece {
    /// `∫ test · (1 + spread · s)^exponent · trial ds`.
    pub fn integral(&self, [test, trial]: [Part; 2], spread: f64, exponent: i32) -> Matrix {
        let table = |part: Part| if part == Part::Slope { &self.slopes } else { &self.values };
        let moments = [test, trial].iter().filter(|part| **part == Part::Moment).count() as i32;
        let rule = self.nodes.iter().zip(&self.weights);
        let weights: Vec<Complex> =
            rule.map(|(s, w)| w * s.powi(moments) * (1.0 + spread * s).powi(exponent)).collect();
        let weighted =
            Matrix::from_fn(weights.len(), self.functions.len(), |q, j| weights[q] * table(trial)[(q, j)]);
        matrix::product(table(test).transpose(), weighted.as_ref())
    }
}

/// The complex coordinate `s(ξ)` across a layer of thickness `d`.
#[derive(Clone, Copy, Debug)]
pub enum Stretch {
    /// `γ ξ`.
    Linear(Complex),
    /// `ξ + i σ d (ξ/d)ⁿ⁺¹ / (n + 1)`.
    Polynomial { damping: f64, power: i32 },
    /// `ξ - i σ ln(1 - ξ/d)`.
    Unbounded { damping: f64 },
    /// `α ξ d / (d - ξ)`, which maps the whole exterior into the layer: Yang, Wang and Gao, "A truly exact
    /// perfect absorbing layer for time-harmonic acoustic wave scattering problems".
    /// The functions are multiplied by `1 - ξ/d` in a duct, and by `(1 + spread · Re s)^(-3/2)` otherwise.
    Compressed(Complex),
}

#[derive(Clone, Debug)]
pub enum Radial {
    /// Hardy space infinite elements, with `modes` unknowns beyond the boundary value: Nannen and Schädle, "Hardy
    /// space infinite elements for Helmholtz-type problems with unbounded inhomogeneities".
    ///
    /// Each unknown may have a `κ₀` of its own. They then fall evenly by the factor `span`, about
    /// `pole`, which serves wavenumbers of very different sizes.
    Hardy { pole: Complex, modes: usize, span: f64 },
    /// Finite elements between `breaks`, which start at zero, each with `points` Gauss points.
    Layer { stretch: Stretch, breaks: Vec<f64>, degree: usize, points: usize },
}

/// In the monomials of the Hardy space, `u` is `T₋/(iκ₀)`, `u'` is `T₊`, and the integral is `-2iκ₀` times the
/// dot product. `s` is a symmetric matrix, whose eigenvalues are Laguerre's nodes times `i/(2κ₀)` if the `span` is one.
fn hardy(pole: Complex, span: f64, size: usize, spreading: bool) -> Vec<Piece> {
    let share = |j: usize| libm::pow(span, 0.5 - (j as f64 + 0.5) / size as f64);
    let piece =
        |pole: Complex, functions: Vec<usize>, shared: usize, nodes: Vec<Complex>, rotation: &Matrix| {
            let table = |sign: f64, factor: Complex| {
                let root = |j: usize| if spreading { libm::pow(share(j), 0.5 * sign) } else { 1.0 };
                Matrix::from_fn(nodes.len(), functions.len(), |q, j| {
                    let own = if j < nodes.len() { root(j) * rotation[(j, q)] } else { Complex::ZERO };
                    0.5 * factor * if j > 0 { own + sign * root(j - 1) * rotation[(j - 1, q)] } else { own }
                })
            };
            let (values, slopes) = (table(-1.0, -I / pole), table(1.0, Complex::ONE));
            Piece { weights: vec![-2.0 * I * pole; nodes.len()], functions, shared, nodes, values, slopes }
        };
    if !spreading {
        let pair = |j: usize| (j..size.min(j + 2)).collect::<Vec<usize>>();
        return (0..size)
            .map(|j| {
                piece(pole * share(j), pair(j), pair(j).len(), vec![Complex::ZERO], &Matrix::identity(1, 1))
            })
            .collect();
    }
    // Integrating `(s u v)'` gives a Lyapunov equation for it, in which the derivative is a triangular matrix.
    let (mut laguerre, roots) =
        (Matrix::zeros(size, size), (0..size).map(|j| share(j).sqrt()).collect::<Vec<f64>>());
    let mut above = vec![0.0; size];
    for (i, row) in roots.iter().enumerate() {
        let mut before = 0.0;
        for (j, column) in roots.iter().enumerate() {
            let entry =
                2.0 * (f64::from(i == j) - row * above[j] - column * before) / (row * row + column * column);
            (laguerre[(i, j)], above[j], before) =
                (entry.into(), above[j] + row * entry, before + column * entry);
        }
    }
    let (roots, rotation) =
        hermitian::eigen(laguerre.as_ref()).expect("a finite symmetric matrix has eigenvalues");
    vec![piece(
        pole,
        (0..size).collect(),
        1,
        roots.iter().map(|root| 0.5 * I * root / pole).collect(),
        &rotation,
    )]
}

impl Stretch {
    /// `s` and the factor of the functions, each with its derivative.
    fn at(self, xi: f64, thickness: f64, spread: f64) -> ([Complex; 2], [f64; 2]) {
        let (depth, plain) = (xi / thickness, [1.0, 0.0]);
        let damped = |s: f64, slope: f64| ([Complex::new(xi, s), Complex::new(1.0, slope)], plain);
        match self {
            Self::Linear(factor) => ([factor * xi, factor], plain),
            Self::Polynomial { damping, power } => {
                let slope = damping * depth.powi(power);
                damped(slope * xi / f64::from(power + 1), slope)
            }
            Self::Unbounded { damping } => damped(-damping * libm::log1p(-depth), damping / (thickness - xi)),
            Self::Compressed(factor) => {
                let (s, slope) = (factor * xi / (1.0 - depth), factor / (1.0 - depth).powi(2));
                let radius = 1.0 + spread * s.re;
                let decay = 1.0 / (radius * radius.sqrt());
                let spreading = [decay, -1.5 * spread * slope.re * decay / radius];
                ([s, slope], if spread > 0.0 { spreading } else { [1.0 - depth, -1.0 / thickness] })
            }
        }
    }
}

impl Radial {
    /// The number of functions. All layers but the compressed one end in a zero.
    pub fn size(&self) -> usize {
        match self {
            Self::Hardy { modes, .. } => modes + 1,
            Self::Layer { stretch, breaks, degree, .. } => {
                (breaks.len() - 1) * degree + usize::from(matches!(stretch, Stretch::Compressed(_)))
            }
        }
    }

    /// For rays whose distance from each other grows as `1 + spread · s`.
    pub fn pieces(&self, spread: f64) -> Vec<Piece> {
        let (stretch, breaks, degree, rule) = match self {
            Self::Hardy { pole, modes, span } => return hardy(*pole, *span, modes + 1, spread > 0.0),
            Self::Layer { stretch, breaks, degree, points } => {
                (stretch, breaks, *degree, Gauss::new(*points))
            }
        };
        let piece = |element: usize| {
            let (from, width) = (breaks[element], breaks[element + 1] - breaks[element]);
            let number = |j: usize| element * degree + [0, degree].get(j).copied().unwrap_or_else(|| j - 1);
            let kept: Vec<usize> = (0..=degree).filter(|j| number(*j) < self.size()).collect();
            let shapes: Vec<_> = rule.nodes.iter().map(|t| line(degree, *t)).collect();
            let (paths, factors): (Vec<_>, Vec<_>) = rule
                .nodes
                .iter()
                .map(|t| stretch.at(from + t * width, breaks[breaks.len() - 1], spread))
                .unzip();
            Piece {
                functions: kept.iter().map(|j| number(*j)).collect(),
                shared: if element + 2 < breaks.len() { 2 } else { 1 },
                nodes: paths.iter().map(|[s, _]| *s).collect(),
                weights: paths.iter().zip(&rule.weights).map(|([_, slope], w)| slope * w * width).collect(),
                values: Matrix::from_fn(paths.len(), kept.len(), |q, j| {
                    (factors[q][0] * shapes[q][kept[j]][0]).into()
                }),
                slopes: Matrix::from_fn(paths.len(), kept.len(), |q, j| {
                    let ([value, slope], [factor, change]) = (shapes[q][kept[j]], factors[q]);
                    (factor * slope / width + change * value) / paths[q][1]
                }),
            }
        };
        (0..breaks.len() - 1).map(piece).collect()
    }

    /// The wavenumbers that it damps lie within a right angle of this.
    pub fn heading(&self) -> Complex {
        match self {
            Self::Hardy { pole, .. } => *pole,
            Self::Layer { stretch, breaks, .. } => {
                let thickness = breaks[breaks.len() - 1];
                I / stretch.at((1.0 - 1e-12) * thickness, thickness, 0.0).0[0]
            }
        }
    }

    /// The same with its parameter, `κ₀` or the damping, times `1 + change`.
    pub fn perturbed(&self, change: f64) -> Self {
        let mut changed = self.clone();
        match &mut changed {
            Self::Hardy { pole, .. } => *pole *= 1.0 + change,
            Self::Layer { stretch: Stretch::Linear(factor) | Stretch::Compressed(factor), .. } => {
                *factor *= 1.0 + change
            }
            Self::Layer {
                stretch: Stretch::Polynomial { damping, .. } | Stretch::Unbounded { damping },
                ..
            } => *damping *= 1.0 + change,
        }
        changed
    }
}

#[cfg(test)]
mod tests {
    use linalg::complex;

    use super::*;

    /// `-u'(0)/u(0)` of the discrete solution of `u'' + k²u = 0`.
    fn symbol(radial: &Radial, k: f64) -> Complex {
        let mut whole = Matrix::zeros(radial.size(), radial.size());
        for piece in radial.pieces(0.0) {
            let [stiffness, mass] = [Part::Slope, Part::Value].map(|part| piece.integral([part; 2], 0.0, 0));
            for (i, row) in piece.functions.iter().enumerate() {
                for (j, column) in piece.functions.iter().enumerate() {
                    whole[(*row, *column)] += stiffness[(i, j)] - k * k * mass[(i, j)];
                }
            }
        }
        1.0 / matrix::inverse(whole.as_ref())[(0, 0)]
    }

    #[test]
    fn hardy_elements_have_their_closed_form() {
        let (k, pole) = (1.7, Complex::new(1.0, 0.4));
        for modes in [0, 1, 3, 7] {
            let reflection = ((k - pole) / (k + pole)).powi(2 * (modes as i32 + 1));
            let exact = -I * k * (1.0 + reflection) / (1.0 - reflection);
            assert!(complex::abs(symbol(&Radial::Hardy { pole, modes, span: 1.0 }, k) - exact) < 1e-13);
        }
    }

    #[test]
    fn hardy_elements_integrate_a_moment() {
        let (k, pole) = (1.3, Complex::new(1.0, 0.4));
        let wave = Matrix::from_fn(30, 1, |j, _| ((k - pole) / (k + pole)).powi(j as i32));
        let moments = Radial::Hardy { pole, modes: 29, span: 1.0 }.pieces(1.0)[0].integral(
            [Part::Value, Part::Moment],
            0.0,
            0,
        );
        assert!(complex::abs((wave.transpose() * moments * &wave)[(0, 0)] + 0.25 / (k * k)) < 1e-13);
    }

    #[test]
    fn a_span_of_poles_serves_a_long_spherical_wave() {
        // `exp(iks) / (1 + s)` has the slope `ik - 1`.
        let k = 0.01;
        let error = |span: f64| {
            let piece = &Radial::Hardy { pole: 0.3 * complex::phase(0.7), modes: 12, span }.pieces(1.0)[0];
            let [stiffness, mass] = [Part::Slope, Part::Value].map(|part| piece.integral([part; 2], 1.0, 2));
            let whole = Matrix::from_fn(13, 13, |i, j| stiffness[(i, j)] - k * k * mass[(i, j)]);
            complex::abs(1.0 / matrix::inverse(whole.as_ref())[(0, 0)] - (1.0 - I * k))
        };
        assert!(error(1000.0) < 1e-4 && error(1.0) > 1e-3);
    }

    #[test]
    fn a_layer_reflects_what_its_depth_leaves() {
        let stretch = Stretch::Linear(Complex::new(1.0, 1.0));
        let found =
            symbol(&Radial::Layer { stretch, breaks: vec![0.0, 0.5, 2.0], degree: 14, points: 16 }, 1.5);
        assert!((complex::abs((found + 1.5 * I) / (found - 1.5 * I)) - libm::exp(-6.0)).abs() < 1e-12);
    }
}
