//! Conductance, current and noise between reservoirs, as integrals of the scattering matrix over the energy.

use discretize::adaptive::{Integrand, integrate};
use job::{Array, Context, Result};
use linalg::{Matrix, extent, max_norm};

use crate::request::Reservoirs;
use crate::response::Transport;
use crate::scattering::{Scatterer, Scattering, Wanted};
use crate::system::rising;

/// In units of `kT` from a Fermi level: where the axis is cut, and where it ends.
const TAILS: [f64; 4] = [0.0, 5.0, 16.0, 45.0];
/// More levels than this in a window are left to the integration to find.
const MAX_LEVELS: usize = 3000;

impl Reservoirs {
    pub fn occupation(&self, level: f64, energy: f64) -> f64 {
        if self.thermal_energy == 0.0 {
            f64::from(energy < level)
        } else {
            1.0 / (1.0 + libm::exp((energy - level) / self.thermal_energy))
        }
    }

    /// The lowest and the highest Fermi level.
    pub fn extent(&self) -> [f64; 2] {
        if self.levels.is_empty() { [self.fermi_level; 2] } else { extent(self.levels.iter().copied()) }
    }
}

impl Scatterer {
    /// Where to cut the axis: about the Fermi levels, at the band edges, and at every resonance, to within `width`.
    pub fn cuts(&self, context: &Context, reservoirs: &Reservoirs, width: f64) -> Result<Vec<f64>> {
        let marks = reservoirs.levels.iter().chain([&reservoirs.fermi_level]).flat_map(|level| {
            TAILS
                .iter()
                .flat_map(move |tail| [-1.0, 1.0].map(|side| level + side * tail * reservoirs.thermal_energy))
        });
        let marks = rising(marks.map(|mark| mark.clamp(-self.system.bound, self.system.bound)));
        let ([low, high], reach) = (reservoirs.extent(), TAILS[2] * reservoirs.thermal_energy);
        let inner = [low.min(reservoirs.fermi_level) - reach, high.max(reservoirs.fermi_level) + reach];
        Ok(rising(self.features(context, &marks, inner, width)?.into_iter().chain(marks)))
    }

    /// The band edges between the first and the last of the rising `marks`, and the resonances within `inner`.
    pub fn features(
        &self,
        context: &Context,
        marks: &[f64],
        inner: [f64; 2],
        width: f64,
    ) -> Result<Vec<f64>> {
        let marks = rising(marks.iter().map(|mark| mark.clamp(-self.system.bound, self.system.bound)));
        let mut found = self.system.band_edges([marks[0], marks[marks.len() - 1]]);
        let stops =
            rising(found.iter().copied().chain(marks).filter(|stop| (inner[0]..=inner[1]).contains(stop)));
        let counts = stops.iter().map(|stop| self.count(context, *stop, 1.0)).collect::<Result<Vec<_>>>()?;
        if counts.windows(2).map(|pair| pair[0].1.abs_diff(pair[1].1)).sum::<usize>() <= MAX_LEVELS {
            for pair in counts.windows(2) {
                found.extend(self.steps(context, [pair[0], pair[1]], width)?.iter().map(|step| step.0));
            }
        }
        Ok(found)
    }

    pub fn transport(&self, context: &Context, reservoirs: &Reservoirs, tolerance: f64) -> Result<Transport> {
        let (leads, thermal, alone) =
            (self.system.leads.len(), reservoirs.thermal_energy, context.parallel_if(false));
        let function = |energy: f64| {
            let scattering = self.checked(&alone, energy, Wanted::Matrix, 1e-4)?.scattering;
            let (transmission, filled) = (
                scattering.transmission(),
                reservoirs
                    .levels
                    .iter()
                    .map(|level| reservoirs.occupation(*level, energy))
                    .collect::<Vec<f64>>(),
            );
            let slope = if thermal > 0.0 {
                0.25 / (thermal * libm::cosh(0.5 * (energy - reservoirs.fermi_level) / thermal).powi(2))
            } else {
                0.0
            };
            let current =
                |a: usize| (0..leads).map(|b| transmission[a][b] * (filled[a] - filled[b])).sum::<f64>();
            let conductances = transmission.iter().flat_map(|row| row.iter()).map(|value| value * slope);
            Ok(conductances
                .chain((0..leads).map(current))
                .chain((0..leads).map(|a| noise(&scattering, &filled, a)))
                .collect())
        };
        // Each group is measured against its largest; reflection, which can be large and dull, sets no scale.
        let norm = |total: &[f64], error: &[f64]| {
            let across =
                (0..leads * leads).filter(|i| leads == 1 || i / leads != i % leads).collect::<Vec<usize>>();
            let groups = [
                across,
                (leads * leads..leads * (leads + 1)).collect(),
                (leads * leads..leads * (leads + 2)).collect(),
            ];
            let size = |values: &[f64], group: &[usize]| max_norm(group.iter().map(|i| values[*i]));
            max_norm(groups.iter().map(|group| size(error, group) / size(total, group).max(1e-280)))
        };
        let [low, high] = reservoirs.extent();
        let cuts = self.cuts(context, reservoirs, 0.1 * tolerance * (high - low + thermal))?;
        let (mut sums, mut error) = integrate(
            context,
            &Integrand { function: &function, norm: &norm, singular: true },
            &cuts,
            0.5 * tolerance,
        )?;
        sums.resize(leads * (leads + 2), 0.0);
        let mut conductance: Vec<Array> = sums.chunks(leads).map(|row| Array(row.to_vec())).collect();
        let (noise, current) = (conductance.pop().unwrap_or_default(), conductance.pop().unwrap_or_default());
        if thermal == 0.0 {
            let found = self.checked(context, reservoirs.fermi_level, Wanted::Matrix, 0.1 * tolerance)?;
            (conductance, error) = (found.scattering.transmission(), error.max(found.error));
        }
        Ok(Transport { conductance, current, noise, error })
    }
}

/// Büttiker's noise in lead `a`, over 2e²/h. With `D = Σ (f_b - f_a) S_ab S_abᴴ`, so that nothing cancels when the
/// transmission is small, it is `Σ T_ab (f_a (1 - f_b) + f_b (1 - f_a)) - Tr D²`.
fn noise(scattering: &Scattering, filled: &[f64], a: usize) -> f64 {
    let (size, mut sum) = (scattering.modes[a].len(), 0.0);
    let mut excess = Matrix::zeros(size, size);
    for (b, other) in filled.iter().enumerate().filter(|(b, _)| *b != a) {
        let block = scattering.block(a, b);
        sum += block.squared_norm_l2() * (filled[a] * (1.0 - other) + other * (1.0 - filled[a]));
        excess += block * block.adjoint() * (other - filled[a]);
    }
    sum - excess.squared_norm_l2()
}
