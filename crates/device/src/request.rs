use discretize::piecewise::Point;
use discretize::{Piecewise, Surface};
use job::Array;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// The ends along `x` and along `z`.
pub type Rectangle = [[f64; 2]; 2];

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "DeviceRequest")]
pub struct Request {
    /// Along each axis, from end to end, the rising positions between which everything is smooth.
    pub joints: [Array; 2],
    /// With the gates, they tile the device.
    pub parts: Vec<Part>,
    pub gates: Vec<Gate>,
    pub valleys: Vec<Valley>,
    /// The opening angle of each contact that is a wedge.
    pub wedges: [Option<f64>; 2],
    /// For a prescribed potential, `V = -bias · drop(x)`.
    pub drop: Option<Piecewise>,
    pub thermal_energy: f64,
    /// Without it there is no density and no current.
    pub filling: Option<Filling>,
    pub drives: Vec<Drive>,
    pub bound_states: bool,
    /// Of the spectrum; adaptive if absent.
    pub energies: Option<Array>,
    /// The `x` and the `z` of each.
    pub probes: [Array; 2],
    /// Energies of the local density of states; chosen here if empty.
    pub local_density: Option<Array>,
    pub tolerance: f64,
    pub method: Method,
    pub max_iterations: u32,
}

/// A semiconductor or an insulator. The second variable of its surfaces starts at its lower side.
#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "DevicePart")]
pub struct Part {
    pub extent: Rectangle,
    pub permittivity: Option<Surface>,
    pub doping: Surface,
    pub band_edge: Surface,
    /// Times each of `bands`. An insulator has none.
    pub mass: Option<Surface>,
    /// One for each valley.
    pub bands: Vec<Band>,
}

#[derive(Debug, Deserialize, TS)]
#[ts(rename = "DeviceBand")]
pub struct Band {
    /// Along `x` and `z`.
    pub masses: [f64; 2],
    pub offset: f64,
}

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "DeviceValley")]
pub struct Valley {
    pub degeneracy: f64,
    /// Along `y`.
    pub free_mass: f64,
}

/// On it, `V = μ + barrier - voltage`.
#[derive(Debug, Deserialize, TS)]
#[ts(rename = "DeviceGate")]
pub struct Gate {
    pub extent: Rectangle,
    pub barrier: f64,
    /// If it does not follow the sweep.
    pub voltage: Option<f64>,
}

/// How the left contact's Fermi level is set.
#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "DeviceFilling")]
pub enum Filling {
    FermiLevel(f64),
    /// The electrons per area of its cross section, when `V = 0`.
    SheetDensity(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, TS)]
#[ts(rename = "DeviceDrive")]
pub struct Drive {
    pub bias: f64,
    pub gate: f64,
}

#[derive(Clone, Debug, Deserialize, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "DeviceMethod")]
pub struct Method {
    pub scheme: Scheme,
    /// Whether a uniform grid has its own self-energy, in place of the continuum's.
    pub matched: bool,
    pub real_space: bool,
    /// Each of these is refined if absent.
    pub size: Option<Size>,
    pub modes: Option<Vec<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "DeviceScheme")]
pub enum Scheme {
    Spectral,
    Differences,
    Elements,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "DeviceSize")]
pub enum Size {
    Degree(usize),
    Spacing([f64; 2]),
}

impl Drive {
    pub fn distance(self, other: Self) -> f64 {
        libm::hypot(self.bias - other.bias, self.gate - other.gate)
    }
}

impl Part {
    pub fn holds(&self, axis: usize, position: f64) -> bool {
        (self.extent[axis][0]..self.extent[axis][1]).contains(&position)
    }

    pub fn surfaces(&self) -> impl Iterator<Item = &Surface> {
        [Some(&self.band_edge), Some(&self.doping), self.mass.as_ref(), self.permittivity.as_ref()]
            .into_iter()
            .flatten()
    }

    /// A jump or a kink that follows neither axis.
    pub fn has_slanted_edge(&self) -> bool {
        self.surfaces().flat_map(|surface| &surface.crosses).any(|cross| cross.typical.contains(&false))
    }

    pub fn conducts(&self) -> bool {
        self.mass.is_some()
    }
}

impl Request {
    pub fn span(&self, axis: usize) -> [f64; 2] {
        [self.joints[axis][0], self.joints[axis][self.joints[axis].len() - 1]]
    }

    pub fn length(&self, axis: usize) -> f64 {
        self.span(axis)[1] - self.span(axis)[0]
    }

    pub fn has_slanted_edge(&self) -> bool {
        self.parts.iter().any(Part::has_slanted_edge)
    }

    pub fn conducts_at(&self, [x, z]: [f64; 2]) -> bool {
        self.parts.iter().any(|part| part.conducts() && part.holds(0, x) && part.holds(1, z))
    }

    /// A surface at each pair of the points, which rise: `values[i][j]`. It is zero in parts that have none, and in gates.
    pub fn sample(
        &self,
        [along, across]: [&[Point]; 2],
        surface: impl Fn(&Part) -> Option<&Surface>,
    ) -> Vec<Vec<f64>> {
        self.sample_with([along, across], surface, |_, value| value)
    }

    pub fn sample_with(
        &self,
        points: [&[Point]; 2],
        surface: impl Fn(&Part) -> Option<&Surface>,
        convert: impl Fn(&Part, f64) -> f64,
    ) -> Vec<Vec<f64>> {
        let mut values = vec![vec![0.0; points[1].len()]; points[0].len()];
        for (part, surface) in self.parts.iter().filter_map(|part| Some((part, surface(part)?))) {
            let [columns, rows] = [0, 1].map(|axis| {
                let [from, to] =
                    part.extent[axis].map(|end| points[axis].partition_point(|point| point.side < end));
                from..to
            });
            let (sampled, mut row) = (surface.sample(&points[0][columns.clone()]), vec![0.0; columns.len()]);
            for j in rows.filter(|_| !columns.is_empty()) {
                let (Point { x, side, .. }, origin) = (points[1][j], part.extent[1][0]);
                sampled.fill(Point { side: side - origin, ..Point::at(x - origin) }, &mut row);
                columns.clone().zip(&row).for_each(|(i, value)| values[i][j] = convert(part, *value));
            }
        }
        values
    }
}
