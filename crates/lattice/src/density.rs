//! The occupation of each site.
//!
//! Up to the lowest Fermi level it is taken off the real axis, where the Green function is smooth and counts
//! every state, bound or not: `n = ½ - (1/π) Im ∫ f G dE`, where the half is the arc at infinity. What higher
//! reservoirs add comes from their waves.

use std::f64::consts::{PI, TAU};

use discretize::adaptive::{Integrand, integrate};
use job::{Array, Context, Error, Result};
use linalg::{Complex, add_scaled, max_norm};
use sparse::recursion::Recursion;

use crate::contour::{Contour, Node};
use crate::matched::Matched;
use crate::request::Reservoirs;
use crate::response::Density;
use crate::scattering::{Scatterer, Wanted};

impl Scatterer {
    /// `part(Gᵢᵢ)` on the device.
    pub fn green(
        &self,
        context: &Context,
        energy: Complex,
        part: impl Fn(Complex) -> f64,
    ) -> Result<Vec<f64>> {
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

        let contour = Contour::new(level, thermal, self.system.bound, tolerance);
        let filled = |[energy, weight]: Node| self.green(&alone, energy, |g| -(weight * g).im / PI);
        add(&|parameter| filled(contour.node(parameter)), &contour.cuts(), false)?;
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
        for term in spread.map_items(contour.poles(), filled)? {
            add_scaled(&mut values, 1.0, &term);
        }
        Ok(Density { values: Array(values), error: error + 0.02 * tolerance })
    }
}
