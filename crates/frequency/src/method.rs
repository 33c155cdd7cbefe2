//! What a user may choose, and what was chosen.

use linalg::Complex;
use mesh::{Outline, Vector};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "OpenBoundary")]
pub enum Boundary {
    /// The exact map from values to fluxes, where there is one.
    Dtn,
    Hardy,
    Pml,
    Pal,
    PolynomialPml,
    UnboundedPml,
    Pole,
}

impl Boundary {
    /// Whether it is a layer of one element.
    pub fn is_spectral(self) -> bool {
        matches!(self, Self::Pal | Self::PolynomialPml | Self::UnboundedPml)
    }
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Rays {
    Radial,
    /// Trapezoids between parallel copies of the boundary.
    Normal,
    /// Strips, and a wedge at each corner.
    Wedges,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "PoleForm")]
pub enum Form {
    #[default]
    Recurrence,
    Pade,
    Layer,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(rename = "FrequencyMethod")]
pub struct Method {
    /// Fourier series in the angle, for concentric circles.
    pub fourier: bool,
    pub boundary: Option<Boundary>,
    pub domain: Option<Outline>,
    pub rays: Option<Rays>,
    /// Of the normal rays at the domain's vertices; the last may be left out.
    pub directions: Vec<Vector>,
    pub form: Form,
    pub order: Option<usize>,
    pub spacing: Option<f64>,
    pub grading: Option<usize>,
    /// The unknowns along each ray; for a layer, the degree.
    pub modes: Option<usize>,
    pub kappa0: Option<[f64; 2]>,
    /// The propagating and the evanescent wavenumbers that the pole condition is tuned for.
    pub spectrum: Option<[[f64; 2]; 2]>,
    pub thickness: Option<f64>,
    pub damping: Option<f64>,
    pub compression: Option<f64>,
    pub power: Option<i32>,
}

impl Method {
    pub fn pole(&self) -> Option<Complex> {
        self.kappa0.map(|[re, im]| Complex::new(re, im))
    }

    /// If refinement cannot show this method's error: the automatic one that it is measured against.
    pub fn reference(&self) -> Option<Self> {
        let stalls = matches!(self.boundary, Some(Boundary::PolynomialPml | Boundary::UnboundedPml));
        (stalls || self.order.or(self.modes).is_some() || self.thickness.is_some()).then(|| Self {
            fourier: self.fourier,
            domain: self.domain.clone(),
            ..Self::default()
        })
    }
}

/// The last discretisation of a solve.
#[derive(Clone, Debug, Default, Serialize, TS)]
#[ts(rename = "FrequencySizes")]
pub struct Sizes {
    pub unknowns: usize,
    pub cells: usize,
    /// The highest.
    pub order: usize,
    pub modes: Option<usize>,
    pub kappa0: Option<[f64; 2]>,
    /// Of the worst mode, as predicted for the pole condition.
    pub reflection: Option<f64>,
}
