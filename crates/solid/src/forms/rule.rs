//! Gaussian quadrature on a simplex, which is a cube collapsed by `x → x (1 - y)` along each axis in turn.

use linalg::{Complex, Matrix, hermitian};

pub struct Rule {
    pub points: Vec<[f64; 3]>,
    pub weights: Vec<f64>,
}

/// Nodes and weights for `∫₀¹ (1 - t)^α f dt`, from the eigenvectors of the recurrence (Golub and Welsch).
fn gauss_jacobi(alpha: f64, count: usize) -> Vec<(f64, f64)> {
    let recurrence = Matrix::from_fn(count, count, |i, j| {
        let n = i.max(j) as f64;
        let sum = 2.0 * n + alpha;
        Complex::from(match i.abs_diff(j) {
            0 if sum > 0.0 => -alpha * alpha / (sum * (sum + 2.0)),
            1 => 2.0 * n * (n + alpha) / (sum * (sum * sum - 1.0).sqrt()),
            _ => 0.0,
        })
    });
    let (roots, vectors) =
        hermitian::eigen(recurrence.as_ref()).expect("a finite symmetric matrix has eigenvalues");
    let node = |(n, root): (usize, f64)| (0.5 + 0.5 * root, vectors[(0, n)].norm_sqr() / (alpha + 1.0));
    roots.into_iter().enumerate().map(node).collect()
}

impl Rule {
    /// With `count` nodes along each axis, it is exact up to the degree `2 count - 1`.
    pub fn new(dimension: usize, count: usize) -> Self {
        let mut nodes = vec![([0.0; 3], 1.0)];
        for axis in 0..dimension {
            let layer = |(t, weight): (f64, f64)| {
                nodes.iter().map(move |(point, own): &([f64; 3], f64)| {
                    (std::array::from_fn(|i| if i == axis { t } else { point[i] * (1.0 - t) }), own * weight)
                })
            };
            nodes = gauss_jacobi(axis as f64, count).into_iter().flat_map(layer).collect();
        }
        let (points, weights) = nodes.into_iter().unzip();
        Self { points, weights }
    }

    pub fn iter(&self) -> impl Iterator<Item = ([f64; 3], f64)> + Clone {
        self.points.iter().copied().zip(self.weights.iter().copied())
    }
}
