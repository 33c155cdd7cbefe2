//! Electrons per area in one state of motion along the device, both spins counted:
//! `F(μ - E) = (m k_BT / 2π) ln(1 + exp((μ - E) / k_BT))`, with `m` the transverse mass.

use std::f64::consts::PI;

use discretize::Gauss;

/// Beyond this many `k_BT` above the Fermi level, the occupation underflows.
pub const EMPTY_BEYOND: f64 = 700.0;

/// `width · ln(1 + exp(x / width))`; at zero width, `max(x, 0)`.
pub fn softplus(x: f64, width: f64) -> f64 {
    let t = if width > 0.0 { libm::exp(-x.abs() / width) } else { 0.0 };
    x.max(0.0)
        + width * if t < 1e-4 { t * (1.0 - t * (0.5 - t * (1.0 / 3.0 - 0.25 * t))) } else { libm::log1p(t) }
}

/// The two reservoirs: the left one at `fermi_level`, the right one `bias` below it.
#[derive(Clone, Copy, Debug)]
pub struct Contacts {
    pub thermal_energy: f64,
    pub transverse_mass: f64,
    pub fermi_level: f64,
    pub bias: f64,
}

impl Contacts {
    pub fn fermi_levels(&self) -> [f64; 2] {
        [self.fermi_level, self.fermi_level - self.bias]
    }

    fn states_per_area(&self) -> f64 {
        self.transverse_mass / (2.0 * PI)
    }

    pub fn supply(&self, side: usize, energy: f64) -> f64 {
        self.states_per_area() * softplus(self.fermi_levels()[side] - energy, self.thermal_energy)
    }

    /// `F_left - F_right`, without cancellation at small bias.
    pub fn imbalance(&self, energy: f64) -> f64 {
        if self.bias == 0.0 {
            return 0.0;
        }
        let (kt, depth) = (self.thermal_energy, self.fermi_level - energy);
        self.states_per_area()
            * if self.bias.abs() < kt {
                let right_occupation = 1.0 / (1.0 + libm::exp((self.bias - depth) / kt));
                kt * libm::log1p(right_occupation * libm::expm1(self.bias / kt))
            } else {
                let rounding = |x: f64| softplus(-x.abs(), kt);
                let degenerate = if self.bias > 0.0 {
                    depth.clamp(0.0, self.bias)
                } else {
                    (depth - self.bias).clamp(0.0, -self.bias)
                };
                degenerate.copysign(self.bias) + (rounding(depth) - rounding(depth - self.bias))
            }
    }

    /// The Fermi level above the band edge at which a uniform contact of this mass holds `density`.
    pub fn neutral_level(&self, mass: f64, density: f64) -> f64 {
        let degenerate = libm::pow(3.0 * PI * PI * density / (self.transverse_mass * mass.sqrt()), 2.0 / 3.0);
        if self.thermal_energy == 0.0 {
            return degenerate;
        }
        // Heat only lowers the level.
        let (mut low, mut high) = (-EMPTY_BEYOND * self.thermal_energy, degenerate);
        let rule = Gauss::new(16);
        for _ in 0..64 {
            let middle = 0.5 * (low + high);
            *if self.bulk_density(mass, middle, &rule) < density { &mut low } else { &mut high } = middle;
        }
        0.5 * (low + high)
    }

    /// `(1/π) ∫₀^∞ F(level - k²/m) dk`, in panels that narrow towards the Fermi wave number.
    fn bulk_density(&self, mass: f64, level: f64, rule: &Gauss) -> f64 {
        let offsets = [-40.0, -14.0, -4.0, 0.0, 4.0, 14.0, 40.0];
        let ends =
            offsets.map(|offset| (mass * (level.max(0.0) + offset * self.thermal_energy).max(0.0)).sqrt());
        let panels = [0.0].into_iter().chain(ends).zip(ends).filter(|(from, to)| to > from);
        let integrand =
            |(k, weight): (f64, f64)| weight * softplus(level - k * k / mass, self.thermal_energy);
        self.states_per_area() / PI
            * panels.flat_map(|(from, to)| rule.on(from, to)).map(integrand).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WARM: Contacts =
        Contacts { thermal_energy: 0.025, transverse_mass: 2.0, fermi_level: 0.1, bias: 0.0 };

    #[test]
    fn imbalance_is_the_difference_of_the_supplies() {
        for thermal_energy in [0.0, 0.025] {
            for (bias, energy) in
                [(0.01, 0.05), (-0.01, 0.3), (0.3, 0.0), (0.3, -0.5), (-0.3, 0.2), (-0.3, 0.9)]
            {
                let contacts = Contacts { thermal_energy, bias, ..WARM };
                let difference = contacts.supply(0, energy) - contacts.supply(1, energy);
                assert!((contacts.imbalance(energy) - difference).abs() <= 1e-13 * difference.abs());
            }
        }
    }

    #[test]
    fn neutral_level_has_the_boltzmann_and_sommerfeld_limits() {
        let effective_states = 2.0 * (2.0 * 0.025 / (4.0 * PI)).powf(1.5);
        assert!((WARM.neutral_level(2.0, 1e-12 * effective_states) - 0.025 * 1e-12_f64.ln()).abs() < 1e-12);
        let fermi_energy = (3.0 * PI * PI * 3.0_f64).powf(2.0 / 3.0) / 2.0;
        let expansion = fermi_energy - (PI * 0.025).powi(2) / (12.0 * fermi_energy);
        assert!((WARM.neutral_level(2.0, 3.0) - expansion).abs() < 1e-9);
    }
}
