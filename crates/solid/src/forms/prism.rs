//! Forms on the infinite prism over a triangle: Nannen, Hohage, Schädle and Schöberl, "Exact sequences of high order
//! Hardy space infinite elements for exterior Maxwell problems".
//!
//! With `Ψ` a function along the rays, each is `α Ψ` for a form `α` of the triangle, or `dξ ∧ β Ψ'` for a form `β` of
//! the degree below. Since `d(α Ψ) = dα Ψ + dξ ∧ α Ψ'` and `d(dξ ∧ β Ψ') = -dξ ∧ dβ Ψ'`, the sequence is exact.

use mesh::solid::Point;

use super::generators::scalar;
use super::{Basis, Rule, Simplex, Table};

/// `dξ ∧ form`, where `ξ` is the third coordinate.
fn outward(degree: usize, form: Point) -> Point {
    match degree {
        0 => Point::new(0.0, 0.0, form.x),
        1 => Point::new(-form.y, form.x, 0.0),
        2 => scalar(form.z),
        _ => Point::default(),
    }
}

/// The `α` come first, and then the `β`.
pub struct Prism {
    /// The factors of `Ψ` and of `Ψ'`: in the forms, and in `d` of them.
    pub values: [Table; 2],
    pub derivatives: [Table; 2],
}

impl Prism {
    pub fn new(basis: &Basis, rule: &Rule) -> Self {
        let (degree, none) = (basis.family.degree, Point::default());
        let below = basis.family.potentials().map(Basis::new);
        let factors = |at: &[f64; 3]| {
            let alphas = basis.evaluate(Simplex::Triangle, *at).into_iter();
            let betas = below.iter().flat_map(|below| below.evaluate(Simplex::Triangle, *at));
            alphas
                .map(|alpha| [alpha.value, none, alpha.derivative, outward(degree, alpha.value)])
                .chain(betas.map(|beta| {
                    [none, outward(degree - 1, beta.value), none, -outward(degree, beta.derivative)]
                }))
                .collect()
        };
        let all: Vec<Vec<[Point; 4]>> = rule.points.iter().map(factors).collect();
        let table = |which: usize| Table::new(all.len(), all[0].len(), |q, j| all[q][j][which]);
        Self { values: [0, 1].map(table), derivatives: [2, 3].map(table) }
    }
}
