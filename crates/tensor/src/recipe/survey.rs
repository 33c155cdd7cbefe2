//! The wavenumbers and energies of the initial state, from which the sizes that a recipe leaves out follow.

use std::f64::consts::FRAC_1_SQRT_2;

use dynamics::axis::{Arrivals, Spectrum};
use job::Result;
use linalg::{Complex, extent, max_norm};

use crate::model::{Axis, Model, Side};

/// The samples along the axis of a spectrum, and the most across it or on a grid.
const FINE: usize = 2048;
const ROWS: f64 = 64.0;
const COARSE: f64 = 16384.0;
/// The times at which a moving potential is sampled.
const INSTANTS: usize = 23;
/// The highest moment that an error takes.
const MOMENT: usize = 6;

pub struct Survey {
    /// Of the motion along each axis.
    pub spectra: Vec<Spectrum>,
    /// The largest `|ψ|`.
    pub peak: f64,
    /// Values of `V` where the state starts, each with its share of the probability, and their mean.
    levels: Vec<(f64, f64)>,
    home: f64,
    /// The least `V` in the window, and the most that it moves.
    lowest: f64,
    swing: f64,
    /// For each axis, the mean `V` that the state would meet on its open sides.
    leads: Vec<Vec<f64>>,
    stiffness: Vec<f64>,
    duration: f64,
}

fn occupied(axis: &Axis) -> [f64; 2] {
    if axis.is_periodic() { axis.span } else { axis.support }
}

/// The spectrum along one axis, and the largest `|ψ|` that it has seen.
fn spectrum(model: &Model, along: usize) -> Result<(Spectrum, f64)> {
    let across = libm::pow(ROWS, 1.0 / (model.axes.len() - 1) as f64) as usize;
    let positions = |(a, axis): (usize, &Axis)| -> Vec<f64> {
        let centers = model.centers.iter().take(if a == along { 0 } else { 4 }).map(|center| center[a]);
        Spectrum::positions(occupied(axis), if a == along { FINE } else { across }).chain(centers).collect()
    };
    let grid: Vec<Vec<f64>> = model.axes.iter().enumerate().map(positions).collect();
    let (values, axis) = (model.initial_on(&grid)?, &model.axes[along]);
    let stride: usize = grid[..along].iter().map(Vec::len).product();
    let walled = (0..2).any(|side| axis.sides[side] == Side::Wall && axis.support[side] == axis.span[side]);
    let row = |index: usize| {
        let at = |j: usize| values[index % stride + stride * (j + index / stride * FINE)];
        let beyond =
            |j: usize| if axis.is_periodic() { at(j) } else { -f64::from(walled) * at(FINE - 1 - j) };
        (0..FINE).map(at).chain((0..FINE).map(beyond)).collect()
    };
    let peak = max_norm(values.iter().map(Complex::norm_sqr)).sqrt();
    let mut spectrum = Spectrum::of_rows((0..values.len() / FINE).map(row), occupied(axis), 2 * FINE, 0.0);
    // Both directions count alike, so that a state and its mirror image get the same sizes.
    for j in 1..FINE {
        let size = libm::hypot(spectrum.lines[FINE - j].1, spectrum.lines[FINE + j].1) * FRAC_1_SQRT_2;
        (spectrum.lines[FINE - j].1, spectrum.lines[FINE + j].1) = (size, size);
    }
    Ok((spectrum, peak))
}

/// The moments of the sum of a quantity with these moments, and an independent one with these values and shares.
fn added(moments: [f64; MOMENT + 1], values: &[(f64, f64)]) -> [f64; MOMENT + 1] {
    let mut sums = [0.0; MOMENT + 1];
    for (value, share) in values {
        // Pascal's rule shifts all the moments by the value.
        let mut shifted = moments;
        (0..MOMENT)
            .for_each(|round| (round..MOMENT).rev().for_each(|n| shifted[n + 1] += value * shifted[n]));
        linalg::add_scaled(&mut sums, *share, &shifted);
    }
    sums
}

impl Survey {
    pub fn new(model: &Model, duration: f64) -> Result<Self> {
        let axes = &model.axes;
        let (spectra, peaks): (Vec<_>, Vec<_>) =
            (0..axes.len()).map(|a| spectrum(model, a)).collect::<Result<_>>()?;
        let count = libm::pow(COARSE, 1.0 / axes.len() as f64) as usize;
        let over = |span: fn(&Axis) -> [f64; 2]| -> Vec<Vec<f64>> {
            axes.iter().map(|axis| Spectrum::positions(span(axis), count).collect()).collect()
        };
        let start = over(occupied);
        let density: Vec<f64> = model.initial_on(&start)?.iter().map(Complex::norm_sqr).collect();
        let total = density.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let levels_on = |grid: &[Vec<f64>]| -> Result<Vec<(f64, f64)>> {
            Ok(model
                .potential_on(grid)
                .at(0.0)?
                .iter()
                .zip(&density)
                .map(|(v, part)| (v.re, part / total))
                .collect())
        };
        let mean = |levels: &[(f64, f64)]| levels.iter().map(|(level, share)| level * share).sum::<f64>();
        let lead = |a: usize, side: usize| {
            let mut grid = start.clone();
            grid[a].fill(axes[a].span[side]);
            Ok(mean(&levels_on(&grid)?))
        };
        let leads_of = |a: usize| {
            (0..2).filter(|side| axes[a].sides[*side] == Side::Open).map(|side| lead(a, side)).collect()
        };

        let course = model.potential_on(&over(|axis| axis.span));
        let (first, mut swing) = (course.at(0.0)?, 0.0_f64);
        for instant in (1..=INSTANTS).filter(|_| model.potential_moves()) {
            let later = course.at(duration * instant as f64 / INSTANTS as f64)?;
            swing = swing.max(max_norm(later.iter().zip(&first).map(|(now, then)| now.re - then.re)));
        }
        let levels = levels_on(&start)?;
        Ok(Self {
            spectra,
            peak: max_norm(peaks),
            home: mean(&levels),
            lowest: extent(first.iter().map(|v| v.re))[0],
            leads: (0..axes.len()).map(leads_of).collect::<Result<_>>()?,
            stiffness: axes.iter().map(|axis| axis.stiffness).collect(),
            levels,
            swing,
            duration,
        })
    }

    fn carried(&self, axis: usize, levels: &[f64], relative: f64) -> Arrivals {
        let medium = |level: f64| [self.stiffness[axis].abs(), level];
        let leads: Vec<[f64; 2]> = levels.iter().copied().map(medium).collect();
        Arrivals::carried(
            &self.spectra[axis],
            medium(self.home),
            &leads,
            self.duration,
            (0.1 * relative).powi(2),
        )
    }

    /// The waves at the open sides of an axis, down to a `relative` amplitude.
    pub fn arriving(&self, axis: usize, relative: f64) -> Arrivals {
        self.carried(axis, &self.leads[axis], relative)
    }

    /// The waves along an axis where they are shortest.
    pub fn shortest(&self, axis: usize, relative: f64) -> Arrivals {
        self.carried(axis, &[self.lowest.min(self.home) - self.swing], relative)
    }

    /// The largest wavenumber along an axis, once a `relative` part of the norm is cut off.
    pub fn top(&self, axis: usize, relative: f64) -> f64 {
        let spectrum = &self.spectra[axis];
        let total: f64 = spectrum.lines.iter().map(|line| line.1 * line.1).sum();
        max_norm(spectrum.trimmed(|size| size * size, total * relative * relative).iter().map(|line| line.0))
    }

    /// The means of the powers of `E - reference`, as if its parts were independent.
    pub fn moments(&self, reference: f64, relative: f64) -> [f64; MOMENT + 1] {
        let start = std::array::from_fn(|n| (-reference).powi(n as i32));
        let potential = added(added(start, &self.levels), &[(-self.swing, 0.5), (self.swing, 0.5)]);
        self.stiffness.iter().enumerate().fold(potential, |moments, (axis, stiffness)| {
            let waves = self.carried(axis, &[self.home], relative).waves;
            added(
                moments,
                &waves.iter().map(|(k, share)| (stiffness * (k * k).re, *share)).collect::<Vec<_>>(),
            )
        })
    }
}
