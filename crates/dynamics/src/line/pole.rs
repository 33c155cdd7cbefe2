//! The pole condition in time: Ruprecht, Schädle, Schmidt and Zschiedrich, "Transparent boundary conditions for
//! time-dependent problems". Its rows are those of Hardy elements with `κ₀ = -is₀`.

use exterior::radial::{Part, Radial};
use linalg::complex::{self, Complex, I};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::assembly::Assembly;

const MAX_MODES: usize = 400;

/// What is absent is chosen for the waves that arrive.
#[derive(Clone, Copy, Debug, Default, Deserialize, TS)]
#[ts(rename = "PoleWish")]
pub struct Wish {
    pub modes: Option<usize>,
    pub s0: Option<[f64; 2]>,
    pub span: Option<f64>,
}

#[derive(Clone, Copy, Debug, Serialize, TS)]
#[ts(rename = "PoleCondition")]
pub struct Pole {
    /// The unknowns beyond the boundary value.
    pub modes: usize,
    pub s0: [f64; 2],
    /// Each unknown has an `s₀` of its own, and they fall evenly by this factor.
    pub span: f64,
}

impl Pole {
    /// Serves `waves`, each a wavenumber and a share of the whole, to an `accuracy`. `heading` is the phase of `κ₀`.
    pub fn design(wish: Wish, waves: &[(Complex, f64)], heading: f64, accuracy: f64) -> Self {
        let strong = waves.iter().filter(|wave| wave.1 > accuracy.min(1e-3).powi(2));
        let [low, high] = linalg::extent(strong.map(|wave| complex::abs(wave.0)));
        let middle = I * complex::phase(heading) * (low * high).sqrt();
        let s0 = wish.s0.unwrap_or([middle.re, if middle.im.abs() < 1e-12 * low { 0.0 } else { middle.im }]);
        let span = wish.span.unwrap_or(if wish.s0.is_some() { 1.0 } else { high / low });
        let with = |modes: usize| Self { modes, s0, span };
        let suffices = |modes: &usize| {
            let returned = waves.iter().map(|(k, share)| share * with(*modes).reflection(*k).powi(2));
            returned.sum::<f64>().sqrt() <= accuracy
        };
        with(wish.modes.or_else(|| (0..MAX_MODES).find(suffices)).unwrap_or(MAX_MODES))
    }

    fn center(&self) -> Complex {
        -I * Complex::new(self.s0[0], self.s0[1])
    }

    fn reflection(&self, wavenumber: Complex) -> f64 {
        let count = (self.modes + 1) as f64;
        let points =
            (0..=self.modes).map(|j| self.center() * libm::pow(self.span, 0.5 - (j as f64 + 0.5) / count));
        points.map(|point| (wavenumber - point).norm_sqr() / (wavenumber + point).norm_sqr()).product()
    }

    /// Calls `add(i, j, ∫φᵢ'φⱼ', ∫φᵢφⱼ)` for the parts of those integrals.
    pub fn integrals(&self, mut add: impl FnMut(usize, usize, Complex, Complex)) {
        for piece in (Radial::Hardy { pole: self.center(), modes: self.modes, span: self.span }).pieces(0.0) {
            let [slopes, values] = [Part::Slope, Part::Value].map(|part| piece.integral([part; 2], 0.0, 0));
            for (i, row) in piece.functions.iter().enumerate() {
                piece
                    .functions
                    .iter()
                    .enumerate()
                    .for_each(|(j, column)| add(*row, *column, slopes[(i, j)], values[(i, j)]));
            }
        }
    }

    /// For a lead with `N` and an outward drift `v`. The factor `exp(vx/2N)` takes the drift out.
    pub fn attach(&self, assembly: &mut Assembly, side: usize, [stiffness, drift]: [f64; 2]) {
        let unknowns = assembly.extend(side, self.modes);
        assembly.add(0, unknowns[0], unknowns[0], 0.5 * drift);
        self.integrals(|i, j, slopes, values| {
            assembly.add(
                0,
                unknowns[i],
                unknowns[j],
                stiffness * slopes + 0.25 * drift * drift / stiffness * values,
            );
            assembly.add_mass(side, unknowns[i], unknowns[j], values);
        });
    }

    /// For `ü = c²u'' - Vu`, with `s₀ = -∂ₜ/c`. The unknowns are integrals over time, and the first is that of `u`.
    pub fn attach_to_waves(modes: usize, assembly: &mut Assembly, side: usize, speed: f64) {
        let unknowns = assembly.extend(side, modes + 1);
        let (end, integrals) = (unknowns[0], &unknowns[1..]);
        assembly.add(2, integrals[0], integrals[0], 1.0);
        assembly.add(1, integrals[0], end, -1.0);
        Self { modes, s0: [-1.0, 0.0], span: 1.0 }.integrals(|i, j, slopes, values| {
            let row = if i == 0 { end } else { integrals[i] };
            assembly.add_weighted(side, row, integrals[j], speed * values);
            match (i, j) {
                (0, 0) => assembly.add(1, end, end, speed * (slopes + values)),
                _ if i == j => assembly.add(2, row, row, speed * (slopes + values)),
                _ => {}
            }
        });
    }
}
