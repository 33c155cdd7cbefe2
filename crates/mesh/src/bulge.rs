//! How a curve leaves its chord: by `t (1 - t) q(2t - 1)`, where `q` is a Legendre series.

use std::sync::LazyLock;

use discretize::Gauss;

use crate::Vector;

/// The longest series that `fit` returns.
pub const MAX_TERMS: usize = 24;
const NODES: usize = MAX_TERMS + 2;

/// `(2n + 1) / (n + 1)` and `n / (n + 1)`, of Bonnet's recurrence.
#[inline]
fn recurrence(n: usize) -> (f64, f64) {
    const RECIPROCALS: [f64; MAX_TERMS] = {
        let (mut table, mut n) = ([0.0; MAX_TERMS], 0);
        while n < MAX_TERMS {
            table[n] = 1.0 / (n + 1) as f64;
            n += 1;
        }
        table
    };
    let reciprocal = RECIPROCALS.get(n).copied().unwrap_or_else(|| 1.0 / (n + 1) as f64);
    (2.0 - reciprocal, 1.0 - reciprocal)
}

/// `q(x)` and `q'(x)`.
#[inline]
pub fn series(bulge: &[Vector], x: f64) -> (Vector, Vector) {
    let (mut sum, mut derivative) = (Vector::default(), Vector::default());
    let (mut previous, mut value, mut slope, mut degree) = (0.0, 1.0, 0.0, 0.0);
    for (n, term) in bulge.iter().enumerate() {
        sum += *term * value;
        derivative += *term * slope;
        let (a, b) = recurrence(n);
        degree += 1.0;
        (previous, value, slope) = (value, a * x * value - b * previous, x * slope + degree * value);
    }
    (sum, derivative)
}

/// The departure from the chord at `t`, and its derivative.
#[inline]
pub fn departure(bulge: &[Vector], t: f64) -> (Vector, Vector) {
    let ((value, slope), bubble) = (series(bulge, 2.0 * t - 1.0), t * (1.0 - t));
    (value * bubble, value * (1.0 - 2.0 * t) + slope * (2.0 * bubble))
}

/// A bound on the departure along `direction`, of either sign.
pub fn reach(bulge: &[Vector], direction: Vector) -> f64 {
    0.25 * bulge.iter().map(|term| term.dot(direction).abs()).sum::<f64>()
}

/// The same curve, run backwards.
pub fn reverse(bulge: &mut [Vector]) {
    for term in bulge.iter_mut().skip(1).step_by(2) {
        *term = -*term;
    }
}

/// Projection on `t (1 - t) P'ₖ₊₁(2t - 1)`. These are orthogonal with the weight `1 / t (1 - t)`, so no sample
/// is divided by a small number, and dropping terms leaves the ends in place.
struct Projection {
    nodes: Vec<f64>,
    rows: [[f64; NODES]; MAX_TERMS],
}

static PROJECTION: LazyLock<Projection> = LazyLock::new(|| {
    let Gauss { nodes, weights } = Gauss::new(NODES);
    let rows = std::array::from_fn(|k| {
        let mut legendre = vec![Vector::default(); k + 2];
        legendre[k + 1].x = 1.0;
        let norm = ((k + 1) * (k + 2)) as f64 / (8 * k + 12) as f64;
        std::array::from_fn(|i| weights[i] * series(&legendre, 2.0 * nodes[i] - 1.0).1.x / norm)
    });
    Projection { nodes, rows }
});

/// The bulge of `curve` on [0, 1], in at most `terms` terms, without the trailing ones that move it by less than
/// `negligible`.
pub fn fit(curve: impl Fn(f64) -> Vector, terms: usize, negligible: f64) -> Vec<Vector> {
    let Projection { nodes, rows } = &*PROJECTION;
    let start = curve(0.0);
    let chord = curve(1.0) - start;
    let samples: [Vector; NODES] = std::array::from_fn(|i| curve(nodes[i]) - start - chord * nodes[i]);
    let project = |row: &[f64; NODES]| {
        row.iter().zip(&samples).fold(Vector::default(), |sum, (weight, sample)| sum + *sample * *weight)
    };
    let mut bulge: Vec<Vector> = rows.iter().take(terms).map(project).collect();
    while bulge.last().is_some_and(|term| 0.25 * (bulge.len() as f64).sqrt() * term.length() <= negligible) {
        bulge.pop();
    }
    // P'ₖ₊₁ = Σ (2j + 1) Pⱼ over j = k, k - 2, …
    let mut tails = [Vector::default(); 2];
    for (j, term) in bulge.iter_mut().enumerate().rev() {
        tails[j % 2] += *term;
        *term = tails[j % 2] * (2 * j + 1) as f64;
    }
    bulge
}
