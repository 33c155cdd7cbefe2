//! Gauss collocation for `y' = m s`, `s' = q y + f`, that is `(y'/m)' = q y + f`.
//!
//! `y` and `s` are continuous, so a jump in `m` or `q` at an element end costs no accuracy. With `p`
//! nodes per element the error is `O(h²ᵖ)` at element ends and `O(hᵖ)` in between. The transfer
//! matrix of an element has determinant 1, so flux is conserved to rounding.

use linalg::lanes::WIDTH;
use linalg::{Lanes, dense, dot, vectorized};

use crate::{Gauss, Stencil, lagrange};

/// Functions are known at the start, at the Gauss nodes of each element, and at the end.
pub struct Space {
    pub ends: Vec<f64>,
    pub rule: Gauss,
    pub nodes: Vec<f64>,
}

impl Space {
    pub fn new(ends: Vec<f64>, rule: Gauss) -> Self {
        let inner = ends.windows(2).flat_map(|pair| rule.on(pair[0], pair[1]).map(|(x, _)| x));
        let nodes = [ends[0]].into_iter().chain(inner).chain([ends[ends.len() - 1]]).collect();
        Self { ends, rule, nodes }
    }

    pub fn degree(&self) -> usize {
        self.rule.nodes.len()
    }

    /// The nodal values of each element.
    pub fn by_element<'a>(&self, values: &'a [f64]) -> std::slice::ChunksExact<'a, f64> {
        values[1..values.len() - 1].chunks_exact(self.degree())
    }

    pub fn stencil(&self, x: f64) -> Stencil {
        let last = self.nodes.len() - 1;
        if x <= self.nodes[0] || x >= self.nodes[last] {
            return Stencil { first: if x <= self.nodes[0] { 0 } else { last }, weights: vec![1.0] };
        }
        let element = self.ends.partition_point(|end| *end <= x) - 1;
        let t = (x - self.ends[element]) / (self.ends[element + 1] - self.ends[element]);
        Stencil { first: 1 + element * self.degree(), weights: lagrange::basis(&self.rule.nodes, t) }
    }

    /// The elements of the equation whose `m` has these nodal values.
    pub fn elements(&self, m: &[f64]) -> Vec<Element> {
        let integrals = running_integrals(&self.rule);
        let element =
            |(ends, m): (&[f64], &[f64])| Element::new(ends[1] - ends[0], m, &self.rule, &integrals);
        self.ends.windows(2).zip(self.by_element(m)).map(element).collect()
    }
}

/// Row `i` integrates the interpolant from 0 to node `i`.
fn running_integrals(rule: &Gauss) -> Vec<Vec<f64>> {
    let row = |end: &f64| {
        let mut row = vec![0.0; rule.nodes.len()];
        rule.on(0.0, *end)
            .for_each(|(x, w)| linalg::add_scaled(&mut row, w, &lagrange::basis(&rule.nodes, x)));
        row
    };
    rule.nodes.iter().map(row).collect()
}

/// With `g = q y + f` at the nodes: `yᵢ = y₀ + rampᵢ s₀ + Σ kernelᵢⱼ gⱼ` and `s₁ = s₀ + Σ weightsⱼ gⱼ`.
/// `ramp` and `kernel` have one more row, for the far end.
pub struct Element {
    ramp: Vec<f64>,
    kernel: Vec<f64>,
    weights: Vec<f64>,
}

impl Element {
    fn new(width: f64, m: &[f64], rule: &Gauss, integrals: &[Vec<f64>]) -> Self {
        let rows = || integrals.iter().chain([&rule.weights]);
        let mut kernel = vec![0.0; (m.len() + 1) * m.len()];
        for (target, outer) in kernel.chunks_exact_mut(m.len()).zip(rows()) {
            for (k, inner) in integrals.iter().enumerate() {
                linalg::add_scaled(target, width * width * outer[k] * m[k], inner);
            }
        }
        let ramp = rows().map(|row| width * dot(row, m)).collect();
        Self { ramp, kernel, weights: rule.weights.iter().map(|weight| weight * width).collect() }
    }

    /// `∫ m dx`: the entry `b` of the transfer matrix where `q = 0`.
    pub fn compliance(&self) -> f64 {
        self.ramp[self.weights.len()]
    }

    pub fn width(&self) -> f64 {
        self.weights.iter().sum()
    }

    /// Solves the homogeneous equation for one `q` per lane. `basis` receives the nodal values of the
    /// solutions that start from `(1, 0)` and `(0, 1)`. Returns the transfer matrix `[a, b, c, d]`
    /// less its value at `q = 0`, so that short elements keep their digits.
    #[inline(always)]
    pub fn propagate(&self, q: &[Lanes], basis: &mut [[Lanes; 2]], matrix: &mut [Lanes]) -> [Lanes; 4] {
        let size = q.len();
        for (i, start) in basis.iter_mut().enumerate() {
            *start = [Lanes::ONE, Lanes::splat(self.ramp[i])];
            let row = &mut matrix[i * size..][..size];
            for ((entry, q), kernel) in row.iter_mut().zip(q).zip(&self.kernel[i * size..]) {
                *entry = *q * -kernel;
            }
            row[i] += Lanes::ONE;
        }
        dense::solve_unpivoted(matrix, basis);
        let mut change = [Lanes::ZERO; 4];
        for (j, values) in basis.iter().enumerate() {
            for (column, value) in values.iter().enumerate() {
                let force = q[j] * *value;
                change[column] += force * self.kernel[size * size + j];
                change[2 + column] += force * self.weights[j];
            }
        }
        change
    }
}

/// Nodal values of the solutions from `(1, 0)` and `(0, 1)` without `f`, and from `(0, 0)` with it.
/// Each SIMD lane takes one element.
fn forced_bases(space: &Space, elements: &[Element], q: &[f64], f: &[f64]) -> Vec<[f64; 3]> {
    let size = space.degree();
    let mut bases = Vec::with_capacity(elements.len() * size);
    let mut matrix: Vec<Lanes> = vec![Lanes::ZERO; size * size];
    let mut rows = vec![[Lanes::ZERO; 3]; size];
    let mut local = space.by_element(q).zip(space.by_element(f));
    for batch in elements.chunks(WIDTH) {
        matrix
            .iter_mut()
            .enumerate()
            .for_each(|(k, entry)| *entry = Lanes::splat(f64::from(k % (size + 1) == 0)));
        rows.fill([Lanes::ONE, Lanes::ZERO, Lanes::ZERO]);
        for (lane, (element, (q, f))) in batch.iter().zip(&mut local).enumerate() {
            for (i, kernel) in element.kernel.chunks_exact(size).take(size).enumerate() {
                (rows[i][1].0[lane], rows[i][2].0[lane]) = (element.ramp[i], dot(kernel, f));
                for ((entry, kernel), q) in matrix[i * size..].iter_mut().zip(kernel).zip(q) {
                    entry.0[lane] -= kernel * q;
                }
            }
        }
        vectorized(
            #[inline(always)]
            || dense::solve_unpivoted(&mut matrix, &mut rows),
        );
        for lane in 0..batch.len() {
            bases.extend(rows.iter().map(|[u, v, w]| [u.0[lane], v.0[lane], w.0[lane]]));
        }
    }
    bases
}

/// Solves `(y'/m)' = q y + f` with zero slope at both ends, for `q ≥ 0` not all zero.
pub fn solve_neumann(space: &Space, elements: &[Element], q: &[f64], f: &[f64]) -> Vec<f64> {
    let size = space.degree();
    let bases = forced_bases(space, elements, q, f);

    // Riccati sweep: s = α y + β at the start of each element, and y = growth · y₀ + offset at its end.
    let (mut alpha, mut beta) = (0.0, 0.0);
    let mut sweep = Vec::with_capacity(elements.len());
    let local = space.by_element(q).zip(space.by_element(f)).zip(bases.chunks_exact(size));
    for (element, ((q, f), basis)) in elements.iter().zip(local) {
        let (mut growth, mut offset) = (1.0 + alpha * element.compliance(), beta * element.compliance());
        let (mut slope_growth, mut slope_offset) = (alpha, beta);
        for (j, [u, v, w]) in basis.iter().enumerate() {
            let (free, forced) = (q[j] * (u + alpha * v), q[j] * (w + beta * v) + f[j]);
            growth += element.kernel[size * size + j] * free;
            offset += element.kernel[size * size + j] * forced;
            slope_growth += element.weights[j] * free;
            slope_offset += element.weights[j] * forced;
        }
        sweep.push([alpha, beta, growth, offset]);
        alpha = slope_growth / growth;
        beta = slope_offset - alpha * offset;
    }

    let mut y = -beta / alpha;
    let mut solution = vec![y; space.nodes.len()];
    for (element, [alpha, beta, growth, offset]) in sweep.into_iter().enumerate().rev() {
        y = (y - offset) / growth;
        for (value, [u, v, w]) in
            solution[1 + element * size..][..size].iter_mut().zip(&bases[element * size..])
        {
            *value = u * y + v * (alpha * y + beta) + w;
        }
    }
    solution[0] = y;
    solution
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    /// `y = cos πx` with `m = 1 / (1 + x)` and `q = 3`.
    fn end_error(elements: usize, degree: usize) -> f64 {
        let space =
            Space::new((0..=elements).map(|i| i as f64 / elements as f64).collect(), Gauss::new(degree));
        let sample = |f: &dyn Fn(f64) -> f64| space.nodes.iter().map(|x| f(*x)).collect::<Vec<_>>();
        let f = sample(&|x| -PI * (PI * x).sin() - (PI * PI * (1.0 + x) + 3.0) * (PI * x).cos());
        let y = solve_neumann(&space, &space.elements(&sample(&|x| 1.0 / (1.0 + x))), &sample(&|_| 3.0), &f);
        (y[0] - 1.0).abs()
    }

    #[test]
    fn end_values_converge_at_twice_the_degree() {
        for degree in [2, 3] {
            let order = (end_error(17, degree) / end_error(34, degree)).log2();
            assert!((order - 2.0 * degree as f64).abs() < 0.1, "degree {degree}: order {order}");
        }
    }
}
