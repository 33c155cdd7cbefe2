//! The occupation of each site.
//!
//! Up to the lowest Fermi level it is taken off the real axis, where the Green function is smooth and counts
//! every state, bound or not. With `G` at `μ + z` and `y₀ = 2πMkT`,
//! `n = ½ + 2kT Σₘ Re G(iωₘ) + (1/π) ∫ Re G(iy) dy - (1/π) Im ∫ f(x) (G(x + iy₀) - G(-x + iy₀)) dx`,
//! over the first `M` Matsubara frequencies, `y > y₀` and `x > 0`. What higher reservoirs add comes from their waves.

use std::f64::consts::{PI, TAU};

use discretize::adaptive::{Integrand, integrate};
use job::{Array, Context, Error, Result};
use linalg::{Complex, add_scaled, max_norm};
use sparse::recursion::Recursion;

use crate::matched::Matched;
use crate::request::Reservoirs;
use crate::response::Density;
use crate::scattering::{Scatterer, Wanted};

const MATSUBARA_TERMS: usize = 4;

impl Scatterer {
    /// `part(Gᵢᵢ)` on the device.
    fn green(&self, context: &Context, energy: Complex, part: impl Fn(Complex) -> f64) -> Result<Vec<f64>> {
        let channels = self
            .system
            .channels(energy)
            .ok_or_else(|| Error::Internal { message: "the modes of a lead could not be found".into() })?;
        let (Matched { pattern, slices, .. }, mut diagonal) = (self.matched(), vec![0.0; self.system.device]);
        let recursion =
            Recursion::new(context, slices, pattern, &Matched::values(&self.system, energy, &channels).0)?;
        recursion.retarded_blocks(|n, block| slices.diagonal_into(n, block, &mut diagonal, &part));
        Ok(diagonal)
    }

    pub fn density(&self, context: &Context, reservoirs: &Reservoirs, tolerance: f64) -> Result<Density> {
        let ([level, highest], thermal, alone) =
            (reservoirs.extent(), reservoirs.thermal_energy, context.parallel_if(false));
        let spread = context
            .parallel_if(2.0 * self.matched().slices.memory() * (context.threads as f64) < context.memory);
        let (mut values, mut error) = (vec![0.5; self.system.device], 0.0);
        let mut add = |function: &(dyn Fn(f64) -> Result<Vec<f64>> + Sync),
                       cuts: &[f64],
                       singular: bool|
         -> Result<()> {
            let integrand =
                Integrand { function, norm: &|_, error| max_norm(error.iter().copied()), singular };
            let (sum, miss) = integrate(&spread, &integrand, cuts, 0.3 * tolerance)?;
            add_scaled(&mut values, 1.0, &sum);
            error += miss;
            Ok(())
        };

        // Far up, Re G falls as 1/y². At zero temperature the path starts too near the axis to matter.
        let (height, width) = (TAU * MATSUBARA_TERMS as f64 * thermal, self.system.bound + level.abs());
        let [bottom, top] = [
            if thermal > 0.0 { height } else { (1e-4 * tolerance).max(1e-13) },
            (height + width) * 30.0 / tolerance,
        ]
        .map(libm::log);
        let cuts: Vec<f64> = (0..=8).map(|j| bottom + (top - bottom) * f64::from(j) / 8.0).collect();
        add(
            &|s| self.green(&alone, Complex::new(level, libm::exp(s)), |g| g.re * libm::exp(s) / PI),
            &cuts,
            false,
        )?;
        if thermal > 0.0 {
            let along = |x: f64| {
                self.green(&alone, Complex::new(level + x, height), |g| {
                    -x.signum() * reservoirs.occupation(0.0, x.abs()) * g.im / PI
                })
            };
            add(&along, &[-36.0, -8.0, 0.0, 8.0, 36.0].map(|x| x * thermal), false)?;
        }
        if highest > level {
            let injected = |energy: f64| {
                let excess = |own: &f64| {
                    (reservoirs.occupation(*own, energy) - reservoirs.occupation(level, energy)) / TAU
                };
                let weights: Vec<f64> = reservoirs.levels.iter().map(excess).collect();
                Ok(self.checked(&alone, energy, Wanted::Occupation(&weights), 1e-4)?.scattering.occupation)
            };
            add(&injected, &self.cuts(context, reservoirs, 1e-13)?, true)?;
        }
        let terms = if thermal > 0.0 { MATSUBARA_TERMS } else { 0 };
        for term in spread.map(terms, |m| {
            self.green(&alone, Complex::new(level, PI * thermal * (2 * m + 1) as f64), |g| g.re)
        })? {
            add_scaled(&mut values, 2.0 * thermal, &term);
        }
        Ok(Density { values: Array(values), error: error + 0.02 * tolerance })
    }
}
