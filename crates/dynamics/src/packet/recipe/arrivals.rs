//! The waves that a boundary must expect: those of the initial state, at the wavenumbers that they have in a lead.

use discretize::piecewise::Point;
use linalg::complex::{self, Complex, I};

use crate::model::Model;
use crate::spectrum::Spectrum;

const BINS: usize = 64;

pub struct Arrivals {
    /// By rising energy, each wavenumber with its share of the probability. The finite run broadens each energy by
    /// `i/T`, which gives the wavenumbers a positive imaginary part.
    pub waves: Vec<(Complex, f64)>,
    /// The lead's `N` and `V`.
    pub stiffness: f64,
    pub level: f64,
    /// From the middle of the state to the farther edge.
    pub distance: f64,
}

impl Arrivals {
    /// For the given sides together. Waves with a share below `negligible` are left out.
    pub fn new(model: &Model, spectrum: &Spectrum, sides: &[usize], duration: f64, negligible: f64) -> Self {
        let mean = |value: &dyn Fn(Point) -> f64| {
            let samples = spectrum.profile.iter().step_by(1 + spectrum.profile.len() / 512);
            let (sum, total) = samples.fold((0.0, f64::MIN_POSITIVE), |(sum, total), (x, size)| {
                (sum + size * size * value(Point::at(*x)), total + size * size)
            });
            sum / total
        };
        let medium = |point: Point| [model.scalars(point)[0], model.starting_potential(point).re];
        let (home, center) = ([0, 1].map(|i| mean(&|point| medium(point)[i])), mean(&|point| point.x));
        let leads: Vec<[f64; 2]> = sides.iter().map(|side| medium(model.lead(*side))).collect();
        let distance = linalg::max_norm(sides.iter().map(|side| model.window[*side] - center));
        Self { distance, ..Self::carried(spectrum, home, &leads, duration, negligible) }
    }

    /// From the `[N, V]` where the state starts to those of the leads, at no distance.
    pub fn carried(
        spectrum: &Spectrum,
        home: [f64; 2],
        leads: &[[f64; 2]],
        duration: f64,
        negligible: f64,
    ) -> Self {
        let total: f64 =
            spectrum.lines.iter().map(|line| line.1 * line.1).sum::<f64>().max(f64::MIN_POSITIVE);
        let lines = spectrum.trimmed(|amplitude| amplitude * amplitude, negligible * total);
        let mut bins: Vec<(f64, f64)> = Vec::new();
        // Bins widen with the wavenumber, so that a long tail leaves the bulk resolved.
        let (mut rest, bulk) = (lines, spectrum.bulk());
        while let Some(first) = rest.first() {
            let count = 1.max(rest.partition_point(|line| {
                line.0 - first.0 < (first.0.abs() - bulk).max(bulk / BINS as f64) / 4.0
            }));
            let (bin, later) = rest.split_at(count);
            let share = bin.iter().map(|line| line.1 * line.1).sum::<f64>().max(f64::MIN_POSITIVE);
            bins.push((
                bin.iter().map(|line| line.0.abs() * line.1 * line.1).sum::<f64>() / share,
                share / total,
            ));
            rest = later;
        }
        let distinct = if leads.first() == leads.last() { &leads[..1] } else { leads };
        let blur = 1.0 / if duration > 0.0 { duration } else { 1.0 };
        let in_lead = |[stiffness, level]: [f64; 2], (k, share): (f64, f64)| {
            (
                complex::sqrt((home[0] * k * k + home[1] - level + I * blur) / stiffness),
                share / distinct.len() as f64,
            )
        };
        let mut waves: Vec<_> =
            distinct.iter().flat_map(|lead| bins.iter().map(move |bin| in_lead(*lead, *bin))).collect();
        waves.sort_by(|a, b| a.0.re.total_cmp(&b.0.re));
        Self { waves, stiffness: leads[0][0], level: leads[0][1], distance: 0.0 }
    }

    /// The root mean square of something that each wave has.
    pub fn average(&self, size: impl Fn(Complex) -> f64) -> f64 {
        self.waves.iter().map(|(k, share)| share * size(*k).powi(2)).sum::<f64>().sqrt()
    }

    /// The waves that travel, or all if none does; each with the size of its wavenumber.
    fn travelling(&self) -> Vec<(f64, f64)> {
        let any = self.waves.iter().any(|(k, _)| k.re >= k.im);
        self.waves
            .iter()
            .filter(|(k, _)| k.re >= k.im || !any)
            .map(|(k, share)| (complex::abs(*k), *share))
            .collect()
    }

    /// The mean wavenumbers of `count` parts of equal probability.
    pub fn typical(&self, count: usize) -> Vec<f64> {
        let waves = self.travelling();
        let part = waves.iter().map(|wave| wave.1).sum::<f64>() / count as f64;
        let mean = |index: usize| {
            let (from, mut passed) = (index as f64 * part, 0.0);
            let overlap = |(k, share): &(f64, f64)| {
                passed += share;
                k * (f64::min(passed, from + part) - f64::max(passed - share, from)).max(0.0)
            };
            waves.iter().map(overlap).sum::<f64>() / part
        };
        (0..count).map(mean).collect()
    }
}
