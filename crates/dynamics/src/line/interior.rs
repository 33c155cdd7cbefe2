//! The entries of `-∂ₓ N ∂ₓ + ∂ₓ v + V` on a grid, with a layer if there is one.

use discretize::Gauss;
use discretize::piecewise::Point;
use linalg::{Complex, Matrix};

use super::assembly::Assembly;
use super::grid::Grid;
use super::layer::{Form, Layer};
use super::scheme::Kind;
use crate::scales::factorial;

#[derive(Clone, Copy)]
pub struct Interior<'a> {
    pub grid: &'a Grid,
    /// `N` and `v`.
    pub medium: &'a dyn Fn(Point) -> [f64; 2],
    pub layer: Option<Layer>,
    /// Ends that wide stencils reach past, to the odd mirror image. Near the others the stencils narrow.
    pub mirrors: [bool; 2],
}

/// The weights of the second difference over `2 reach + 1` nodes.
pub fn second_difference(reach: usize, offset: usize) -> f64 {
    if offset == 0 {
        return -2.0 * (1..=reach).map(|offset| second_difference(reach, offset)).sum::<f64>();
    }
    let size = factorial(reach).powi(2) / (factorial(reach - offset) * factorial(reach + offset));
    -2.0 * (-1_f64).powi(offset as i32) * size / (offset * offset) as f64
}

impl Interior<'_> {
    /// How far `x` lies outside the window, and the sign of the direction in which that grows.
    fn depth(&self, x: f64) -> (f64, f64) {
        let [left, right] = self.grid.edges.map(|edge| self.grid.ends[edge]);
        if x < left { (left - x, -1.0) } else { (x - right, 1.0) }
    }

    fn stretch(&self, x: f64) -> [Complex; 3] {
        let (depth, sign) = self.depth(x);
        let [f, slope, bend] =
            self.layer.map_or([1.0, 0.0, 0.0].map(Complex::from), |layer| layer.stretch(depth));
        [f, sign * slope, bend]
    }

    fn symmetric(&self) -> bool {
        self.layer.is_some_and(|layer| layer.form == Form::SymmetricPml)
    }

    /// Whether the rows come from difference stencils, and only those of the two ends from cells.
    fn by_stencils(&self) -> bool {
        self.grid.scheme.kind == Kind::Differences && (self.grid.scheme.size > 2 || self.symmetric())
    }

    /// The cell's matrix without `V`. `mass` gets the terms of the mass matrix at each point of the rule.
    fn integrate(
        &self,
        cell: usize,
        rule: &Gauss,
        mut mass: impl FnMut(Point, Vec<(usize, usize, Complex)>),
    ) -> Matrix {
        let (grid, width) = (self.grid, self.grid.scheme.width());
        let mut matrix = Matrix::zeros(width, width);
        let mut from = grid.ends[cell];
        for (t, weight) in rule.on(0.0, 1.0) {
            let (point, weight, [values, slopes]) =
                (grid.point(cell, t), weight * grid.length(cell), grid.shapes(cell, t));
            let [stiffness, drift] = (self.medium)(point);
            let stretch = if self.by_stencils() { Complex::ONE } else { self.stretch(point.x)[0] };
            let sink = self.layer.map_or(Complex::ZERO, |layer| layer.potential(self.depth(point.side).0));
            let test = |i: usize| {
                if grid.scheme.kind == Kind::Numerov { (1.0 + 4.0 * values[i]) / 6.0 } else { values[i] }
            };
            let mut masses = Vec::new();
            for (i, j) in (0..width * width).map(|entry| (entry / width, entry % width)) {
                let share = weight * test(i) * values[j];
                matrix[(i, j)] +=
                    weight * slopes[i] * (stiffness * slopes[j] / stretch - drift * values[j]) + share * sink;
                masses.extend((share != 0.0).then_some((i, j, share * stretch)));
            }
            mass(Point { cell: [from, from + weight], ..point }, masses);
            from += weight;
        }
        matrix
    }

    /// One cell's matrix without `V`, and its mass matrix.
    pub fn cell(&self, cell: usize) -> [Matrix; 2] {
        let width = self.grid.scheme.width();
        let mut mass = Matrix::zeros(width, width);
        let add = |_, terms: Vec<(usize, usize, Complex)>| {
            terms.into_iter().for_each(|(i, j, term)| mass[(i, j)] += term)
        };
        [self.integrate(cell, &self.grid.scheme.rule(), add), mass]
    }

    /// Nissen and Kreiss, eqs. 3.5 and 3.7.
    fn add_stencil(&self, assembly: &mut Assembly, node: usize) {
        let (grid, last) = (self.grid, self.grid.cells());
        let room = |side: usize| if self.mirrors[side] { last } else { node.abs_diff(side * last) };
        let (reach, spacing) = (grid.scheme.reach().min(room(0)).min(room(1)), grid.length(node));
        let (stiffness, [f, slope, bend]) =
            ((self.medium)(grid.point(node, 0.5))[0], self.stretch(grid.ends[node]));
        let scale = -stiffness / (spacing * f);
        for offset in -(reach as isize)..=reach as isize {
            let (weight, column) = (second_difference(reach, offset.unsigned_abs()), node as isize + offset);
            let image = column.abs().min(2 * last as isize - column);
            let entry = match self.symmetric() {
                true => weight / self.stretch(grid.ends[image as usize])[0],
                false => weight * (1.0 - 0.5 * offset as f64 * spacing * slope / f) / f,
            };
            assembly.add(0, node as isize, image, scale * if image == column { entry } else { -entry });
        }
        let own = match self.layer {
            Some(_) if self.symmetric() => stiffness * Layer::symmetric_term([f, slope, bend]),
            Some(layer) => {
                let beside = [grid.point(node - 1, 1.0), grid.point(node, 0.0)];
                beside.iter().map(|point| 0.5 * layer.potential(self.depth(point.side).0)).sum()
            }
            None => Complex::ZERO,
        };
        assembly.add(0, node as isize, node as isize, spacing * own);
    }

    pub fn add_to(&self, assembly: &mut Assembly) {
        let (grid, rule) = (self.grid, self.grid.scheme.rule());
        for cell in 0..grid.cells() {
            let unknown = |local: usize| (cell * grid.scheme.stride() + local) as isize;
            let matrix = self.integrate(cell, &rule, |point, terms| {
                let site = assembly.site(point);
                terms
                    .into_iter()
                    .for_each(|(i, j, term)| assembly.add_mass(site, unknown(i), unknown(j), term));
            });
            for i in
                (0..matrix.nrows()).filter(|i| !self.by_stencils() || (cell + i).is_multiple_of(grid.cells()))
            {
                (0..matrix.ncols()).for_each(|j| assembly.add(0, unknown(i), unknown(j), matrix[(i, j)]));
            }
        }
        if self.by_stencils() {
            (1..grid.cells()).for_each(|node| self.add_stencil(assembly, node));
        }
    }
}
