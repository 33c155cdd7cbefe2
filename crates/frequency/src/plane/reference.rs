//! Integrals over the reference cells. The shape functions are products, so the sums factor, and cost `p⁵`.

use std::sync::{Arc, OnceLock};

use discretize::Gauss;
use discretize::hierarchical::Shape;
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};

pub const MAX_ORDER: usize = 30;
/// The degrees whose content is measured, from the highest down.
pub const SHELLS: usize = 4;

/// The tables of one shape and order.
pub struct Tables {
    shape: Shape,
    count: usize,
    /// `(ξ, η)` and the weight; `η` runs fastest.
    nodes: Vec<([f64; 2], f64)>,
    pub points: Vec<[f64; 2]>,
    /// By the derivatives of the two: products of the functions of `ξ`, a column for each pair.
    pairs: [[Mat<f64>; 2]; 2],
    /// The functions of `η` above their derivatives, a column for each shape function.
    second: Mat<f64>,
    partners: Vec<usize>,
    /// For each function of `ξ`: the shape functions that have it, and their columns of `second`.
    groups: Vec<(Vec<usize>, Mat<f64>)>,
}

impl Tables {
    fn new(shape: Shape, order: usize) -> Self {
        let (rule, firsts) = (Gauss::new(order + 3), order + 2);
        let count = rule.nodes.len();
        let nodes: Vec<([f64; 2], f64)> = rule
            .on(0.0, 1.0)
            .flat_map(|(xi, v)| rule.on(0.0, 1.0).map(move |(eta, w)| ([xi, eta], v * w)))
            .collect();
        let first: Vec<_> = rule.nodes.iter().map(|xi| Shape::first(order, *xi)).collect();
        let factors: Vec<_> = rule.nodes.iter().map(|eta| shape.second(order, *eta)).collect();
        let pairs = [0, 1].map(|test| {
            [0, 1].map(|trial| {
                Mat::from_fn(count, firsts * firsts, |q, n| {
                    first[q][n / firsts][test] * first[q][n % firsts][trial]
                })
            })
        });
        let second =
            Mat::from_fn(2 * count, shape.count(order), |q, n| factors[q % count][n].value[q / count]);
        let partners: Vec<usize> = factors[0].iter().map(|factor| factor.partner).collect();
        let group = |partner: usize| {
            let members: Vec<usize> = (0..partners.len()).filter(|n| partners[*n] == partner).collect();
            let columns = Mat::from_fn(2 * count, members.len(), |q, j| second[(q, members[j])]);
            (members, columns)
        };
        let (groups, points) =
            ((0..firsts).map(group).collect(), nodes.iter().map(|(at, _)| shape.position(*at)).collect());
        Self { shape, count, nodes, points, pairs, second, partners, groups }
    }

    /// The symmetric matrix `Σ coefficient · ∂u · ∂v` over the nodes and the terms: either one without
    /// derivatives, or the four of two gradients, row by row. Each says which of `u` and `v` it differentiates by `ξ`.
    fn integrate(&self, terms: &[([usize; 2], &[f64])]) -> Mat<f64> {
        let (count, size) = (self.count, self.partners.len());
        let depth = count * if terms.len() > 1 { 2 } else { 1 };
        let summed: Vec<Mat<f64>> = terms
            .iter()
            .map(|([test, trial], values)| {
                MatRef::from_column_major_slice(values, count, count) * &self.pairs[*test][*trial]
            })
            .collect();
        let (mut whole, mut right, mut part) =
            (Mat::zeros(size, size), Mat::<f64>::zeros(depth, size), Mat::zeros(size, size));
        for (group, (members, left)) in self.groups.iter().enumerate() {
            let partners = self.partners.iter().enumerate().filter(|(_, partner)| **partner >= group);
            linalg::vectorized(
                #[inline(always)]
                || {
                    for (place, (n, partner)) in partners.clone().enumerate() {
                        let (column, second) = (right.col_as_slice_mut(place), self.second.col_as_slice(n));
                        for (half, column) in column.chunks_exact_mut(count).enumerate() {
                            let [a, b] = [0, 1].map(|trial| {
                                summed[(2 * half + trial).min(terms.len() - 1)]
                                    .col_as_slice(group * self.groups.len() + partner)
                            });
                            let (values, slopes, weight) =
                                (&second[..count], &second[count..], f64::from(terms.len() > 1));
                            for (entry, ((a, value), (b, slope))) in
                                column.iter_mut().zip(a.iter().zip(values).zip(b.iter().zip(slopes)))
                            {
                                *entry = a * value + weight * b * slope;
                            }
                        }
                    }
                },
            );
            let rows = partners.clone().count();
            let target = part.submatrix_mut(0, 0, rows, members.len());
            matmul(
                target,
                Accum::Replace,
                right.subcols(0, rows).transpose(),
                left.subrows(0, depth),
                1.0,
                Par::Seq,
            );
            for (j, member) in members.iter().enumerate() {
                partners.clone().zip(part.col_as_slice(j)).for_each(|((n, _), entry)| {
                    (whole[(n, *member)], whole[(*member, n)]) = (*entry, *entry)
                });
            }
        }
        whole
    }

    /// How much narrower than the square the cell is at a node, and how much its lines of constant `ξ` lean.
    fn collapse(&self, [xi, eta]: [f64; 2]) -> [f64; 2] {
        if self.shape == Shape::Triangle { [1.0 - eta, xi] } else { [1.0, 0.0] }
    }

    /// `∫ ∇uᵀ G ∇v`, given `[Gₓₓ, Gₓᵧ, Gᵧᵧ]` at each point.
    pub fn stiffness(&self, metric: impl Fn(usize) -> [f64; 3]) -> Mat<f64> {
        let mut values = [0; 3].map(|_| Vec::with_capacity(self.nodes.len()));
        for (q, (at, weight)) in self.nodes.iter().enumerate() {
            let ([xx, xy, yy], [width, lean]) = (metric(q), self.collapse(*at));
            let entries = [(xx + lean * (2.0 * xy + lean * yy)) / width, xy + lean * yy, width * yy];
            values.iter_mut().zip(entries).for_each(|(list, entry)| list.push(weight * entry));
        }
        self.integrate(&[
            ([1, 1], &values[0]),
            ([1, 0], &values[1]),
            ([0, 1], &values[1]),
            ([0, 0], &values[2]),
        ])
    }

    /// `∫ density · u v`.
    pub fn mass(&self, density: impl Fn(usize) -> f64) -> Mat<f64> {
        let values: Vec<f64> = self
            .nodes
            .iter()
            .enumerate()
            .map(|(q, (at, w))| w * self.collapse(*at)[0] * density(q))
            .collect();
        self.integrate(&[([0, 0], &values)])
    }
}

pub struct Reference {
    pub tables: Tables,
    pub stiffness: [Arc<Mat<f64>>; 3],
    pub mass: Arc<Mat<f64>>,
    /// Its rows give the coefficients of the highest degrees in a basis whose functions are orthogonal, with a mean
    /// square of one; `shells` says how far below the order each degree is.
    pub top: Mat<f64>,
    pub shells: Vec<usize>,
}

impl Reference {
    fn new(shape: Shape, order: usize) -> Self {
        let tables = Tables::new(shape, order);
        let stiffness = [0, 1, 2]
            .map(|which| Arc::new(tables.stiffness(|_| [0, 1, 2].map(|part| f64::from(part == which)))));
        let (mass, factors) = (tables.mass(|_| 1.0), shape.second(order, 0.5));
        // Cholesky's factor of the mass matrix, in the order of degree, is the change to that basis.
        let mut sorted: Vec<usize> = (0..factors.len()).collect();
        sorted.sort_by_key(|n| factors[*n].degree);
        let scale = if shape == Shape::Triangle { 2.0 } else { 1.0 };
        let mut lower: Vec<Vec<f64>> = Vec::new();
        for n in &sorted {
            let mut row = Vec::with_capacity(lower.len() + 1);
            for (above, m) in lower.iter().zip(&sorted) {
                row.push(
                    (scale * mass[(*n, *m)] - linalg::dot(&row, &above[..row.len()])) / above[row.len()],
                );
            }
            row.push((scale * mass[(*n, *n)] - linalg::dot(&row, &row)).max(1e-14 * mass[(*n, *n)]).sqrt());
            lower.push(row);
        }
        let first = sorted.partition_point(|n| factors[*n].degree + SHELLS <= order);
        let mut top = Mat::zeros(sorted.len() - first, sorted.len());
        for (row, n) in lower.iter().zip(&sorted).skip(first) {
            row[first..].iter().enumerate().for_each(|(i, entry)| top[(i, *n)] = *entry);
        }
        let shells = sorted[first..].iter().map(|n| order - factors[*n].degree).collect();
        Self { tables, stiffness, mass: Arc::new(mass), top, shells }
    }

    pub fn of(shape: Shape, order: usize) -> &'static Self {
        static ALL: [[OnceLock<Box<Reference>>; MAX_ORDER + 1]; 2] =
            [const { [const { OnceLock::new() }; MAX_ORDER + 1] }; 2];
        ALL[shape as usize][order].get_or_init(|| Box::new(Self::new(shape, order)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factored_sums_equal_plain_ones() {
        for shape in [Shape::Triangle, Shape::Square] {
            let tables = &Reference::of(shape, 5).tables;
            let metric = |q: usize| [1.0 + tables.points[q][0], 0.3 * tables.points[q][1], 2.0];
            let mut plain = Mat::<f64>::zeros(shape.count(5), shape.count(5));
            for (q, (at, weight)) in tables.nodes.iter().enumerate() {
                let (f, [xx, xy, yy]) = (shape.evaluate(5, tables.points[q]).collect::<Vec<_>>(), metric(q));
                let entry = |[u, ux, uy]: [f64; 3], [v, vx, vy]: [f64; 3]| {
                    xx * ux * vx + xy * (ux * vy + uy * vx) + yy * uy * vy + xx * u * v
                };
                plain += Mat::from_fn(f.len(), f.len(), |i, j| {
                    weight * tables.collapse(*at)[0] * entry(f[i], f[j])
                });
            }
            assert!((tables.stiffness(metric) + tables.mass(|q| metric(q)[0]) - plain).norm_max() < 1e-13);
        }
    }
}
