//! A window is searched in tiles, each with a discretisation and a shift of its own.

use linalg::complex::{self, Complex};
use serde::Deserialize;
use ts_rs::TS;

/// The most eigenvalues that one shift should find.
const CROWD: f64 = 36.0;
/// The ratio of the greatest `|k|` of a tile to its least that one exterior serves well.
const RANGE: f64 = 4.3;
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

    /// Points round its edge.
    pub fn rim(&self) -> impl Iterator<Item = Complex> + Clone + use<> {
        let Self { re, im } = *self;
        let at =
            move |[s, t]: [f64; 2]| Complex::new(re[0] + s * (re[1] - re[0]), im[0] + t * (im[1] - im[0]));
        (0..=8).map(|n| f64::from(n) / 8.0).flat_map(|t| [[t, 0.0], [t, 1.0], [0.0, t], [1.0, t]]).map(at)
    }

    /// The least and the greatest `|k|`.
    pub fn band(&self) -> [f64; 2] {
        let nearest = Complex::new(self.re[0], 0.0_f64.clamp(self.im[0], self.im[1]));
        [complex::abs(nearest), linalg::max_norm(self.rim().map(complex::abs))]
    }

    /// The same, kept clear of zero.
    pub fn working_band(&self) -> [f64; 2] {
        let [least, most] = self.band();
        [least.max(most / (2.0 * RANGE)), most]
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
    pub fn tiles(self, density: &impl Fn(f64, f64) -> f64, tuned: bool) -> Vec<Self> {
        let (mut pending, mut tiles, innermost) = (vec![self], Vec::new(), INNERMOST * self.band()[1]);
        while let Some(tile) = pending.pop() {
            let ([least, most], [width, depth]) =
                (tile.band(), [tile.re, tile.im].map(|[from, to]| to - from));
            let is_crowded = width > depth && density(complex::abs(tile.center()), 0.5 * width) > CROWD;
            let is_wide = tuned && most > RANGE * least && most > innermost;
            // An odd share keeps the cuts off round numbers.
            let share = if is_wide { 0.2713 } else { 0.5037 };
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
        tiles
    }
}
