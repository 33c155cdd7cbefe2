//! The energies and wavelengths that a run will meet, estimated before it starts. They set the first mesh
//! and step; comparing two runs then decides whether those suffice.

use std::f64::consts::PI;

use discretize::piecewise::Point;
use job::{Error, Result};
use linalg::hermitian;
use linalg::{complex, extent, max_norm};

use crate::model::Model;
use crate::spectrum::Spectrum;

const BINS: usize = 48;
const SITES: usize = 64;
/// Of a rough state, wavenumbers up to this multiple of the bulk's are followed at first.
const MAX_TAIL: f64 = 20.0;

/// The operator at one position, reduced to bounds.
#[derive(Clone, Copy)]
pub struct Site {
    /// The least `|N|`, and half the largest `|P|` over it.
    stiffness: f64,
    offset: f64,
    /// The range of `C + Re V`.
    levels: [f64; 2],
    absorption: f64,
    /// Whether some band bends down.
    inverted: bool,
    singular: bool,
}

impl Site {
    pub fn new(model: &Model, point: Point) -> Self {
        let [c, p, n] = model.matrices(point).map(|matrix| hermitian::eigenvalues(matrix.as_ref()));
        let (potential, stiffness) =
            (model.starting_potential(point), extent(n.iter().map(|value| value.abs()))[0]);
        Self {
            stiffness,
            offset: 0.5 * max_norm(p) / stiffness,
            levels: extent(c).map(|level| level + potential.re),
            absorption: potential.im.abs(),
            inverted: n[0] < 0.0,
            singular: stiffness <= 1e-10 * max_norm(n),
        }
    }

    /// A bound on the wavenumbers that propagate at energies in a range.
    pub fn wavenumber(&self, [low, high]: [f64; 2]) -> f64 {
        let depth = (high - self.levels[0]).max(if self.inverted { self.levels[1] - low } else { 0.0 });
        self.offset + (self.offset * self.offset + (depth + self.absorption) / self.stiffness).sqrt()
    }

    /// A bound on the rate at which a wave of this energy decays.
    pub fn decay(&self, energy: f64) -> f64 {
        ((self.levels[1] - energy).max(0.0) / self.stiffness).sqrt()
    }
}

/// A part of the state.
#[derive(Clone, Copy)]
pub struct Wave {
    pub amplitude: f64,
    pub wavenumber: f64,
    pub energies: [f64; 2],
}

pub struct Scales {
    pub waves: Vec<Wave>,
    /// The largest `|ψ|` at the start.
    pub peak: f64,
    /// Whether there is a tail of fast waves that no mesh resolves, and that leave.
    pub rough: bool,
    /// How far the potential moves in time: against its start, and between two positions.
    pub drift: f64,
    pub swing: f64,
    /// The error to aim for.
    pub target: f64,
    /// The two leads, and the place where the state starts.
    anchors: [Site; 3],
    sites: Vec<Site>,
}

/// The amplitudes `a/k² + b/k³` that the jumps under the initial state give it.
fn jump_tails(model: &Model, bulk: f64) -> [f64; 2] {
    let inset = 1e-9 * (model.window[1] - model.window[0]);
    model.joints.iter().fold([0.0; 2], |[a, b], &x| {
        let [left, right] =
            [-inset, inset].map(|side| Site::new(model, Point { side: x + side, ..Point::at(x) }));
        let amplitude =
            max_norm((0..model.bands).map(|band| complex::abs(model.initial_at(Point::at(x), band))));
        let weight = amplitude / (PI * left.stiffness.min(right.stiffness));
        let step = max_norm([0, 1].map(|i| left.levels[i] - right.levels[i]))
            + (left.absorption - right.absorption).abs();
        [a + weight * bulk * (left.stiffness - right.stiffness).abs(), b + weight * step]
    })
}

/// The drift and the swing.
fn movement(model: &Model, points: &[Point]) -> [f64; 2] {
    model.potential.iter().fold([0.0; 2], |[drift, swing], term| {
        let changes = term.surface.crosses.iter().map(|cross| {
            extent(
                points
                    .iter()
                    .map(|point| cross.across.at_point(*point) - term.surface.start.at_point(*point)),
            )
        });
        let changes: Vec<[f64; 2]> = changes.collect();
        let widths = changes.iter().map(|[low, high]| high - low);
        [drift + term.scale.abs() * max_norm(changes.concat()), swing + term.scale.abs() * max_norm(widths)]
    })
}

impl Scales {
    /// `first` is the earliest time after the start at which the state is wanted.
    pub fn new(model: &Model, tolerance: f64, first: f64, steady: Option<Wave>) -> Result<Self> {
        let ([from, to], [left, right]) = (model.reach(), model.window);
        let even = (0..SITES).map(|i| left + (right - left) * (i as f64 + 0.5) / SITES as f64);
        let layers = model
            .joints
            .windows(2)
            .map(|pair| 0.5 * (pair[0] + pair[1]))
            .step_by(1 + model.joints.len() / 256);
        let points: Vec<Point> = even.chain(layers).map(Point::at).collect();
        let sites: Vec<Site> = points.iter().map(|point| Site::new(model, *point)).collect();
        if let Some((point, _)) = points.iter().zip(&sites).find(|(_, site)| site.singular) {
            let message = format!("is singular at x = {:.4}; give every band a finite mass", point.x);
            return Err(Error::invalid("bands.quadratic", message));
        }
        let [drift, swing] = movement(model, &points);

        let spectrum = Spectrum::new(model, 0.1 * tolerance);
        let (center, height) =
            spectrum.profile.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let peak = height + steady.map_or(0.0, |wave| wave.amplitude);
        let target = (0.25 * tolerance * (10.0 * peak).min(1.0)).max(1e-14 * peak).max(f64::MIN_POSITIVE);
        let (home, bands) = (Site::new(model, Point::at(center)), model.band_energies(Point::at(center)));
        let wave = |amplitude: f64, span: [f64; 2]| Wave {
            amplitude,
            wavenumber: max_norm(span),
            energies: extent(span.into_iter().flat_map(&bands)),
        };

        // What is faster than this has left before anyone looks.
        let bulk = spectrum.bulk();
        let fastest = (0.75 * (to - from) / (home.stiffness * first)).min(MAX_TAIL * bulk).max(2.0 * bulk);
        let lines = spectrum.trimmed(|amplitude| amplitude, 0.01 * target);
        let long_tailed = spectrum.rough || lines.iter().any(|line| line.0.abs() > MAX_TAIL * bulk);
        let lines: Vec<_> = lines.iter().filter(|line| !long_tailed || line.0.abs() <= fastest).collect();
        let bins = lines.chunks(lines.len().div_ceil(BINS).max(1));
        let mut waves: Vec<Wave> = bins
            .map(|bin| wave(bin.iter().map(|line| line.1).sum(), [bin[0].0, bin[bin.len() - 1].0]))
            .collect();

        // The parts that start higher or lower than the middle.
        if let Some(main) = waves.iter().copied().max_by(|a, b| a.amplitude.total_cmp(&b.amplitude)) {
            let (level, total) = (
                model.starting_potential(Point::at(center)).re,
                spectrum.profile.iter().map(|p| p.1).sum::<f64>(),
            );
            for bin in spectrum.profile.chunks(spectrum.profile.len() / 64) {
                let rise = model.starting_potential(Point::at(bin[bin.len() / 2].0)).re - level;
                let amplitude = height * bin.iter().map(|p| p.1).sum::<f64>() / total;
                if amplitude > 0.01 * target && rise != 0.0 {
                    waves.push(Wave {
                        amplitude,
                        energies: main.energies.map(|energy| energy + rise),
                        ..main
                    });
                }
            }
        }

        let [slow, quick] = jump_tails(model, bulk);
        // These disperse, and add up to far less than their sum.
        let tail = |k: f64| 0.1 * (slow / k + 0.5 * quick / (k * k));
        let mut wavenumber = max_norm(waves.iter().map(|wave| wave.wavenumber));
        let rough = model.walls != [true; 2] && (long_tailed || tail(wavenumber) > target);
        while tail(wavenumber) > target && wavenumber > 0.0 && wavenumber < fastest {
            waves.push(wave(tail(wavenumber) - tail(1.1 * wavenumber), [wavenumber, 1.1 * wavenumber]));
            wavenumber *= 1.1;
        }
        waves.extend(steady);
        let anchors = [Site::new(model, model.lead(0)), Site::new(model, model.lead(1)), home];
        Ok(Self { waves, peak, rough, drift, swing, target, anchors, sites })
    }

    /// A degree of elements that suits the target.
    pub fn degree(&self) -> usize {
        let digits = -libm::log10(self.target / self.peak.max(f64::MIN_POSITIVE));
        (2 * (3.0 + digits / 3.0) as usize).clamp(8, 14)
    }

    /// The energies that a wave can reach as the potential moves.
    pub fn energies(&self, wave: &Wave) -> [f64; 2] {
        [wave.energies[0] - self.swing, wave.energies[1] + self.swing]
    }

    /// The wavenumber that the mesh as a whole serves for a wave. Deep wells get finer elements of their own.
    pub fn wavenumber(&self, wave: &Wave) -> f64 {
        let at = |site: &Site| site.wavenumber(self.energies(wave));
        let common = wave.wavenumber.max(max_norm(self.anchors.iter().map(at)));
        max_norm(self.sites.iter().map(at)).min(1.5 * common).max(common)
    }

    /// The fastest of the waves that matter.
    pub fn top(&self) -> Option<&Wave> {
        let strong = self.waves.iter().filter(|wave| wave.amplitude > 0.1 * self.target);
        strong.max_by(|a, b| a.energies[1].total_cmp(&b.energies[1]))
    }

    /// The widest cells that carry the waves for a time.
    pub fn spacing(&self, model: &Model, law: ErrorLaw, duration: f64) -> f64 {
        let (length, stiffness) = (model.window[1] - model.window[0], self.anchors[2].stiffness);
        let waves: Vec<(f64, f64)> =
            self.waves.iter().map(|wave| (wave.amplitude, self.wavenumber(wave))).collect();
        let error =
            |width: f64, k: f64| law.error(k * width, (stiffness * k * k * duration).min(2.0 * k * length));
        largest_within(self.target, 0.25 * length, |width| {
            waves.iter().map(|(a, k)| a * error(width, *k).min(2.0)).sum()
        })
    }
}

/// The errors of a scheme in a wave's value and in its frequency, each as the `c` and `n` of `c (kh)ⁿ`.
#[derive(Clone, Copy)]
pub struct ErrorLaw {
    pub interpolation: (f64, i32),
    pub dispersion: (f64, i32),
}

impl ErrorLaw {
    /// Of Gauss-Lobatto elements.
    pub fn lumped(degree: usize) -> Self {
        let p = degree as i32;
        Self {
            interpolation: (4.0 / (4_f64.powi(p + 1) * factorial(degree + 1)), p + 1),
            dispersion: (
                (factorial(degree) / factorial(2 * degree)).powi(2) / f64::from(p * (2 * p + 1)),
                2 * p,
            ),
        }
    }

    /// For `kh = angle`, once the wave's phase has moved by `turns`.
    pub fn error(self, angle: f64, turns: f64) -> f64 {
        self.interpolation.0 * angle.powi(self.interpolation.1)
            + self.dispersion.0 * turns * angle.powi(self.dispersion.1)
    }
}

pub fn factorial(n: usize) -> f64 {
    (1..=n).map(|factor| factor as f64).product()
}

/// The largest size up to `most`, to a few per cent, at which a rising `error` meets `target`.
pub fn largest_within(target: f64, most: f64, error: impl Fn(f64) -> f64) -> f64 {
    if error(most) <= target {
        return most;
    }
    let halve = |[low, high]: [f64; 2], _| {
        let middle = low.sqrt() * high.sqrt();
        if error(middle) <= target { [middle, high] } else { [low, middle] }
    };
    (0..10).fold([1e-12 * most, most], halve)[0]
}

/// Rounded down to two significant digits.
pub fn rounded(size: f64) -> f64 {
    let digits = 1 - libm::floor(libm::log10(size)) as i32;
    let unit = 10_f64.powi(digits.abs());
    if digits >= 0 { (size * unit + 1e-9).floor() / unit } else { (size / unit + 1e-9).floor() * unit }
}
