//! The wavenumbers in an initial state.

use std::f64::consts::TAU;

use discretize::piecewise::Point;
use linalg::Complex;
use linalg::fourier::Fourier;

use crate::model::Model;

const SAMPLES: [usize; 2] = [1 << 10, 1 << 18];

pub struct Spectrum {
    /// Rising wavenumbers, each with its amplitude. The amplitudes add up to a bound on `|ψ|`.
    pub lines: Vec<(f64, f64)>,
    /// Positions with `|ψ|` there.
    pub profile: Vec<(f64, f64)>,
    /// Whether the amplitudes fall too slowly to be cut off, as after a jump or a kink.
    pub rough: bool,
}

impl Spectrum {
    /// The middles of `count` equal parts of an interval.
    pub fn positions([from, to]: [f64; 2], count: usize) -> impl Iterator<Item = f64> {
        (0..count).map(move |j| from + (to - from) * (j as f64 + 0.5) / count as f64)
    }

    fn sampled(model: &Model, count: usize, negligible: f64) -> Self {
        let walled = (0..2).any(|side| model.walls[side] && model.support()[side] == model.window[side]);
        let row = |band: usize| {
            let positions = Self::positions(model.support(), count / 2);
            let mut values: Vec<Complex> = positions.map(|x| model.initial_at(Point::at(x), band)).collect();
            // A wall continues the state with its odd mirror image.
            values.extend(
                (0..count / 2).rev().map(|j| values[j] * -f64::from(walled)).collect::<Vec<Complex>>(),
            );
            values
        };
        Self::of_rows((0..model.bands).map(row), model.support(), count, negligible)
    }

    /// Adds the powers of rows of `count` values: the first half at `positions`, and the second their continuation.
    pub fn of_rows(
        rows: impl Iterator<Item = Vec<Complex>>,
        [from, to]: [f64; 2],
        count: usize,
        negligible: f64,
    ) -> Self {
        let (mut squares, mut powers) = (vec![0.0; count / 2], vec![0.0; count]);
        for mut values in rows {
            squares.iter_mut().zip(&values).for_each(|(sum, value)| *sum += value.norm_sqr());
            Fourier::new(count).transform(&mut values, &mut Vec::new());
            values.rotate_right(count / 2);
            powers.iter_mut().zip(&values).for_each(|(sum, value)| *sum += value.norm_sqr());
        }
        let line = |(j, power): (usize, &f64)| {
            ((j as f64 - 0.5 * count as f64) * TAU / (2.0 * (to - from)), power.sqrt() / count as f64)
        };
        let lines: Vec<(f64, f64)> = powers.iter().enumerate().map(line).collect();
        let tail: f64 = lines[..count / 4].iter().chain(&lines[3 * count / 4..]).map(|line| line.1).sum();
        let profile =
            Self::positions([from, to], count / 2).zip(squares.into_iter().map(f64::sqrt)).collect();
        Self { lines, profile, rough: tail > negligible }
    }

    pub fn new(model: &Model, negligible: f64) -> Self {
        let [from, to] = model.support();
        let finest =
            model.initial.iter().flatten().map(|part| part.narrowest_piece(12)).fold(f64::INFINITY, f64::min);
        let count = ((24.0 * (to - from) / finest) as usize).clamp(SAMPLES[0], SAMPLES[1]);
        Self::sampled(model, count.next_power_of_two(), negligible)
    }

    /// The lines left when a sum of `tail` over the `measure` of the amplitudes is cut from either end.
    pub fn trimmed(&self, measure: impl Fn(f64) -> f64, tail: f64) -> &[(f64, f64)] {
        let cut = |lines: &mut dyn Iterator<Item = &(f64, f64)>| {
            let sums = lines.scan(0.0, |sum, line| {
                *sum += measure(line.1);
                Some(*sum)
            });
            sums.take_while(|sum| *sum <= tail).count()
        };
        let first = cut(&mut self.lines.iter());
        &self.lines[first..first.max(self.lines.len() - cut(&mut self.lines.iter().rev()))]
    }

    /// The largest wavenumber among those that hold nine tenths of the probability.
    pub fn bulk(&self) -> f64 {
        let total: f64 = self.lines.iter().map(|line| line.1 * line.1).sum();
        linalg::max_norm(
            self.trimmed(|amplitude| amplitude * amplitude, 0.05 * total).iter().map(|line| line.0),
        )
    }
}
