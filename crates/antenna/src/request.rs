use job::{Array, ComplexArray};
use serde::Deserialize;
use ts_rs::TS;

pub type Point = [f64; 3];

/// Of an array with x, y and z of each point in turn.
pub fn points(coordinates: &Array) -> &[Point] {
    coordinates.as_chunks().0
}

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "AntennaShape")]
pub enum Shape {
    Box([[f64; 2]; 3]),
    Sphere(Point, f64),
    /// The ends of its axis, and its radius.
    Cylinder([Point; 2], f64),
}

#[derive(Debug, Deserialize, TS)]
#[ts(rename = "AntennaRegion")]
pub struct Region {
    pub shape: Shape,
    pub permittivity: [f64; 2],
}

#[derive(Debug, Deserialize, TS)]
#[ts(rename = "AntennaSpace")]
pub struct Space {
    /// The ends of each axis, and which of them are metal.
    pub domain: [[f64; 2]; 3],
    pub walls: [[bool; 2]; 3],
    /// Holds every source and region.
    pub content: [[f64; 2]; 3],
    /// A node of the grid.
    pub origin: Point,
    pub permittivity: f64,
    /// Later ones cover earlier ones.
    pub regions: Vec<Region>,
}

#[derive(Debug, Deserialize, TS)]
#[ts(rename = "AntennaWire")]
pub struct Wire {
    pub points: Array,
    /// At each frequency, from each point to the next.
    pub currents: Vec<ComplexArray>,
}

/// The ideal wire between a lead's generator and each site that the lead touches.
#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "AntennaFeed")]
pub enum Feed {
    /// From the generator on.
    Through(Array),
    /// Straight from this place on this axis.
    Wall(usize, f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "AntennaFeedback")]
pub enum Feedback {
    Full,
    QuasiStatic,
    Off,
}

#[derive(Debug, Deserialize, TS)]
#[ts(rename = "AntennaDevice")]
pub struct Device {
    /// With reservoirs.
    pub lattice: lattice::Request,
    pub positions: Array,
    pub feeds: Vec<Feed>,
    /// The amplitude of each lead's generator.
    pub voltages: ComplexArray,
    /// In the lattice's unit of energy.
    pub frequencies: Array,
    /// `e²/h`, times the degeneracy.
    pub conductance: f64,
    pub feedback: Feedback,
}

#[derive(Debug, Deserialize, TS)]
#[ts(rename = "AntennaRequest")]
pub struct Request {
    pub space: Space,
    pub wavenumbers: Array,
    pub wires: Vec<Wire>,
    pub device: Option<Device>,
    /// Without them, the fields come on some of the grid's nodes.
    pub probes: Option<Array>,
    /// The polar angles and the azimuths of the pattern, in radians.
    pub directions: [Array; 2],
    pub spacing: f64,
    /// Whether the spacing may shrink to resolve the regions.
    pub refine: bool,
    /// The cells of the absorbing layer.
    pub layer: Option<usize>,
    pub tolerance: f64,
}
