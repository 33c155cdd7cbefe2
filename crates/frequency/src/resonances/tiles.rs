//! A window is searched in tiles, each with a discretisation and a shift of its own.

use job::{Error, Result};
use linalg::complex::{self, Complex};
use serde::Deserialize;
use ts_rs::TS;

/// Neighbouring tiles share this much of `|k|`.
pub const OVERLAP: f64 = 1e-3;
/// The most eigenvalues that one shift should find.
const CROWD: f64 = 36.0;
const MAX_MODES: f64 = 20_000.0;
/// The diagonal of a tile against its distance from `k = 0`, where the exterior's own eigenvalues gather.
const RANGE: f64 = 0.75;
/// Tiles end their approach to `k = 0` at this share of the window's greatest `|k|`.
const INNERMOST: f64 = 0.03;

#[derive(Clone, Copy, Debug, Deserialize, TS)]
#[ts(rename = "ResonanceWindow")]
pub struct Window {
    pub re: [f64; 2],
    pub im: [f64; 2],
}

impl Window {
    pub fn center(&self) -> Complex {
        Complex::new(self.re[0] + self.re[1], self.im[0] + self.im[1]) * 0.5
    }

    /// A lattice of points over it, with `parts` steps along each side.
    pub fn spread(self, parts: u32) -> impl Iterator<Item = Complex> + Clone {
        let at =
            move |[from, to]: [f64; 2], step: u32| from + (to - from) * f64::from(step) / f64::from(parts);
        (0..=parts).flat_map(move |i| (0..=parts).map(move |j| Complex::new(at(self.re, i), at(self.im, j))))
    }

    /// The least and the greatest `|k|`.
    pub fn band(&self) -> [f64; 2] {
        let nearest = Complex::new(self.re[0], 0.0_f64.clamp(self.im[0], self.im[1]));
        [complex::abs(nearest), linalg::max_norm(self.spread(1).map(complex::abs))]
    }

    /// The same, kept clear of zero.
    pub fn working_band(&self) -> [f64; 2] {
        let [least, most] = self.band();
        [least.max(0.25 * most), most]
    }

    /// Within `slack · |k|`.
    pub fn holds(&self, k: Complex, slack: f64) -> bool {
        let room = slack * complex::abs(k);
        [(k.re, self.re), (k.im, self.im)]
            .iter()
            .all(|(part, [from, to])| *part >= from - room && *part <= to + room)
    }

    pub fn padded(&self, share: f64) -> Self {
        let [near, far] = self.band().map(|size| share * size);
        Self {
            re: [(self.re[0] - near).max(0.0), self.re[1] + far],
            im: [self.im[0] - far, self.im[1] + near],
        }
    }

    /// `density` gives the eigenvalues expected within some distance of a wavenumber. An exterior that is `tuned`
    /// limits the range of each tile.
    pub fn tiles(self, density: &impl Fn(f64, f64) -> f64, tuned: bool) -> Result<Vec<Self>> {
        let expected = density(complex::abs(self.center()), 0.5 * (self.re[1] - self.re[0]));
        if expected > MAX_MODES {
            return Err(Error::invalid(
                "window.re",
                format!("holds about {expected:.0} modes, and {MAX_MODES} is the limit; narrow it"),
            ));
        }
        let (mut pending, mut tiles, innermost) = (vec![self], Vec::new(), INNERMOST * self.band()[1]);
        while let Some(tile) = pending.pop() {
            let (distance, [width, depth]) =
                (complex::abs(tile.center()), [tile.re, tile.im].map(|[from, to]| to - from));
            let is_crowded = width > depth && density(complex::abs(tile.center()), 0.5 * width) > CROWD;
            let is_wide = tuned && libm::hypot(width, depth) > RANGE * distance && tile.band()[1] > innermost;
            // An odd share keeps the cuts off round numbers.
            let share = if is_wide { 0.3713 } else { 0.5037 };
            let (across, down) = (tile.re[0] + share * width, tile.im[1] - share * depth);
            match (is_crowded || is_wide, width > depth) {
                (false, _) => tiles.push(tile),
                (true, true) => {
                    pending.extend([[tile.re[0], across], [across, tile.re[1]]].map(|re| Self { re, ..tile }))
                }
                (true, false) => {
                    pending.extend([[down, tile.im[1]], [tile.im[0], down]].map(|im| Self { im, ..tile }))
                }
            }
        }
        Ok(tiles)
    }
}
