//! Stationary ballistic transport between two contacts.
//!
//! Energies are in eV and lengths in nm. Physical constants are folded into the input: a mass is
//! `2m*/ħ²`, a permittivity is `ε/e²`, and a current is `(1/2π) ∫ T ΔF dE`, to be multiplied by `e/ħ`.

pub mod consistency;
pub mod energy;
pub mod layered;
pub mod occupation;
pub mod supply;
pub mod system;
