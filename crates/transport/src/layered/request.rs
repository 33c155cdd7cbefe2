use discretize::Piecewise;
use exterior::NumerovClosure;
use job::Array;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "LayeredRequest")]
pub struct Request {
    /// Rising positions, from 0 to the far end, between which all profiles are smooth.
    pub joints: Array,
    pub mass: Piecewise,
    pub band_edge: Piecewise,
    pub electrostatics: Electrostatics,
    /// Without them there is no density and no current.
    pub reservoirs: Option<Reservoirs>,
    pub bias: Array,
    pub bound_states: bool,
    /// Of the spectrum; adaptive if absent.
    pub energies: Option<Array>,
    pub probes: Array,
    /// Energies of the local density of states; chosen here if empty.
    pub local_density: Option<Array>,
    /// Energies of the scattering states to report.
    pub scattering_states: Option<Array>,
    pub tolerance: f64,
    pub method: Method,
    /// The least number of quadrature nodes over energy.
    pub energy_nodes: u32,
    pub max_iterations: u32,
}

#[derive(Debug, Deserialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Electrostatics {
    /// `V = -bias · drop(x)`.
    Prescribed {
        drop: Piecewise,
    },
    SelfConsistent(Charges),
}

#[derive(Debug, Deserialize, TS)]
pub struct Charges {
    pub permittivity: Piecewise,
    pub doping: Piecewise,
    /// `V` to start from at the first bias.
    pub guess: Option<Piecewise>,
}

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Reservoirs {
    pub thermal_energy: f64,
    pub transverse_mass: f64,
    pub filling: Filling,
}

/// How the left contact's Fermi level is set.
#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Filling {
    FermiLevel(f64),
    Density(f64),
}

/// A size that is absent is refined until the tolerance is met.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, TS)]
#[serde(tag = "scheme", rename_all = "kebab-case")]
#[ts(rename = "LayeredMethod")]
pub enum Method {
    Collocation { degree: Option<u32> },
    Uniform { stencil: UniformScheme, intervals: Option<u32> },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum UniformScheme {
    Numerov(NumerovClosure),
    SixthOrder,
    Differences(SelfEnergy),
    Elements,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum SelfEnergy {
    Continuum,
    Lattice,
}

impl Request {
    pub fn length(&self) -> f64 {
        self.joints[self.joints.len() - 1]
    }

    pub fn charges(&self) -> Option<&Charges> {
        match &self.electrostatics {
            Electrostatics::SelfConsistent(charges) => Some(charges),
            Electrostatics::Prescribed { .. } => None,
        }
    }
}

impl UniformScheme {
    pub fn order(self) -> usize {
        match self {
            Self::Numerov(_) => 4,
            Self::SixthOrder => 6,
            Self::Differences(_) | Self::Elements => 2,
        }
    }
}
