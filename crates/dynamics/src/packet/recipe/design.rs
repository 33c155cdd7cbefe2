//! The thinnest layer whose error stays well below the interior's: Nissen and Kreiss, section 4.4.
//!
//! Their model has the wall's echo `ε₁`, and a reflection `ε₂ = C σ hⁿ / dᵖ` from the grid; each is set to a tenth of
//! the interior error `ε₀`. It gives the first choice. The discrete layer's true reflection is then computed from the
//! stationary problem, and the layer grows until that is below `ε₀/3`.

use discretize::piecewise::Point;
use job::Result;
use linalg::complex::{self, Complex, I};
use serde::Serialize;
use ts_rs::TS;

use super::arrivals::Arrivals;
use crate::line::assembly::{Assembly, Rate};
use crate::line::grid::Grid;
use crate::line::interior::Interior;
use crate::line::layer::{Form, Layer};
use crate::line::scheme::{Kind, Scheme};
use crate::mesh;

const MAX_CELLS: f64 = 4000.0;
const GROWTH: f64 = 1.2;

/// Errors in the norm, relative to the initial state.
#[derive(Clone, Copy, Debug, Serialize, TS)]
#[ts(rename = "LayerBudget")]
pub struct Budget {
    /// `ε₀`, `ε₁`, `ε₂`, and the last two together.
    pub interior: f64,
    pub width: f64,
    pub discrete: f64,
    pub reflection: f64,
    /// `C`, if it was needed.
    pub constant: Option<f64>,
}

#[derive(Clone, Copy)]
pub struct Designer<'a> {
    pub scheme: Scheme,
    pub spacing: f64,
    pub arrivals: &'a Arrivals,
    /// `ε₀`.
    pub interior: f64,
    /// Bounds the thickness.
    pub room: f64,
}

/// The layer's cells: the grid's own, or equal elements.
pub fn layer_cells(scheme: Scheme, spacing: f64, thickness: f64) -> (usize, f64) {
    let count = mesh::parts(thickness, spacing);
    (count, if scheme.is_grid() { spacing } else { thickness / count as f64 })
}

impl Designer<'_> {
    fn budget(&self, layer: Layer) -> Result<Budget> {
        let (scheme, stiffness) = (self.scheme, self.arrivals.stiffness);
        // Wide stencils have waves of their own, which must die away between the source and the layer.
        let plain = if scheme.is_grid() { 10 * scheme.size } else { 4 };
        let (count, length) = layer_cells(scheme, self.spacing, layer.thickness);
        let position = |i: usize| (i as f64 - plain as f64) * if i < plain { self.spacing } else { length };
        let grid = Grid::new(scheme, (0..=plain + count).map(position).collect(), [position(0), 0.0])?;
        let mut assembly = Assembly::new(&grid, Rate::SCHRODINGER, [Point::at(0.0); 2]);
        Interior { grid: &grid, medium: &|_| [stiffness, 0.0], layer: Some(layer), mirrors: [false; 2] }
            .add_to(&mut assembly);
        [0, 1].map(|side| assembly.node(side, 0)).into_iter().for_each(|end| assembly.fix(end));
        let pencil = assembly.finish();

        let (mut factors, mut sums) = (pencil.terms[0].clone(), [0.0; 3]);
        for (k, share) in &self.arrivals.waves {
            pencil.factor_into(&pencil.terms[0], -I * stiffness * k * k, &mut factors);
            let mut field = vec![Complex::ZERO; pencil.size()];
            field[0] = Complex::ONE;
            factors.solve(&mut field);
            let [before, middle, after] = [0, 1, 2].map(|i| field[(plain / 2 + i - 1) * scheme.stride()]);
            let cosine = complex::divide(0.5 * (before + after), middle);
            let root = cosine + complex::sqrt((cosine - 1.0) * (cosine + 1.0));
            let ratio = if root.norm_sqr() < 1.0 { root } else { root.inv() };
            let returned =
                complex::divide(after - ratio * middle, middle / ratio - after) / ratio.powu(plain as u32);
            // A wave that the grid cannot carry never arrives.
            let returned = if complex::abs(returned) <= 1.0 { returned } else { Complex::ZERO };
            let echo = layer.echo(*k, stiffness);
            sums.iter_mut()
                .zip([echo, returned - echo, returned])
                .for_each(|(sum, part)| *sum += share * part.norm_sqr());
        }
        let [width, discrete, reflection] = sums.map(f64::sqrt);
        Ok(Budget { interior: self.interior, width, discrete, reflection, constant: None })
    }

    /// `C`, from a layer so thick that nothing else reflects.
    fn constant(&self, layer: Layer, wavenumber: f64) -> Result<f64> {
        let (spacing, order) = (0.04 * self.scheme.size as f64 / wavenumber, self.scheme.size as i32);
        let thick =
            Layer { thickness: (40.0 / (wavenumber * spacing)).round() * spacing, damping: 10.0, ..layer };
        let reflection = Self { spacing, ..*self }.budget(thick)?.discrete;
        Ok(reflection * thick.thickness.powi(layer.power) / (thick.damping * spacing.powi(order)))
    }

    /// The best of the dampings that are powers of `GROWTH` times the layer's.
    fn tuned(&self, mut layer: Layer) -> Result<(Layer, Budget)> {
        let mut budget = self.budget(layer)?;
        for factor in [1.0 / GROWTH, GROWTH] {
            for _ in 0..40 {
                let other = Layer { damping: factor * layer.damping, ..layer };
                let found = self.budget(other)?;
                if found.reflection >= 0.98 * budget.reflection {
                    break;
                }
                (layer, budget) = (other, found);
            }
        }
        Ok((layer, budget))
    }

    /// Completes `shape` with the thickness and the damping, where those are not given.
    pub fn design(
        &self,
        shape: Layer,
        thickness: Option<f64>,
        damping: Option<f64>,
    ) -> Result<(Layer, Budget)> {
        let (k, power, allowed) = (self.arrivals.typical(1)[0], f64::from(shape.power), 0.1 * self.interior);
        let decay = match shape.form {
            Form::AbsorbingLayer => 1.0 / (self.arrivals.stiffness * k),
            _ => 2.0 * k * libm::sin(shape.angle),
        };
        // The product of damping and thickness at which the echo is as allowed; eq. 4.7.
        let product = -libm::log(allowed.min(0.1)) * (power + 1.0) / decay;
        let modelled = self.scheme.kind == Kind::Differences && shape.form != Form::AbsorbingLayer;
        let constant = (modelled && damping.is_none()).then(|| self.constant(shape, k)).transpose()?;
        let steepness =
            constant.map(|constant| allowed / (constant * self.spacing.powi(self.scheme.size as i32)));

        let snapped = |thickness: f64| {
            let (count, length) = layer_cells(self.scheme, self.spacing, thickness);
            count as f64 * length
        };
        let most = self.room.min(MAX_CELLS * self.spacing);
        let first = match (damping, steepness) {
            (Some(damping), _) => product / damping,
            (_, Some(steepness)) => {
                libm::pow(product / steepness, 1.0 / (power + 1.0)).max(3.0 * self.spacing)
            }
            _ => self.spacing.max(2.0 / k),
        };
        let depth = snapped(thickness.unwrap_or(first.min(most)));
        let steep = steepness
            .map(|steepness| steepness * depth.powi(shape.power))
            .filter(|steep| steep * depth < 2.0 * product);
        let mut layer =
            Layer { thickness: depth, damping: damping.or(steep).unwrap_or(product / depth), ..shape };
        let mut budget = self.budget(layer)?;
        for round in 0.. {
            let grows = thickness.is_none() && layer.thickness < most;
            if budget.reflection <= self.interior / 3.0 || (round > 0 && !grows) {
                break;
            }
            if round > 0 {
                layer.thickness = snapped(GROWTH * layer.thickness);
            }
            (layer, budget) =
                if damping.is_none() { self.tuned(layer)? } else { (layer, self.budget(layer)?) };
        }
        Ok((layer, Budget { constant, ..budget }))
    }
}
