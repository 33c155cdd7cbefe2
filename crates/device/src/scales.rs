//! The energies and wave numbers that a grid must carry, as far as they are known before solving.

use std::f64::consts::PI;

use discretize::Surface;
use discretize::piecewise::Point;
use linalg::extent;

use crate::request::{Filling, Part, Request};

/// The `k_BT` above a Fermi level up to which waves are resolved.
const TAIL: f64 = 5.0;
/// In eV: the most that electrons are expected to climb over a barrier when they could tunnel instead.
const MAX_CLIMB: f64 = 1.0;

/// The least and the greatest value.
fn range(surface: &Surface, part: &Part) -> [f64; 2] {
    let [along, across] = part.extent.map(|[from, to]| {
        (0..=32).map(move |i| Point::within(from + (to - from) * f64::from(i) / 32.0, [from, to]))
    });
    let (sampled, mut row) = (surface.sample(&along.collect::<Vec<Point>>()), [0.0; 33]);
    let slices = surface.crosses.iter().flat_map(|cross| cross.across.extent()).chain(surface.start.extent());
    extent(slices.chain(across.flat_map(|z| {
        sampled.fill(Point::at(z.side - part.extent[1][0]), &mut row);
        row
    })))
}

/// A semiconductor part.
pub struct Medium<'a> {
    pub part: &'a Part,
    /// The least and the greatest of any valley.
    pub edges: [f64; 2],
    /// The heaviest along each axis.
    masses: [f64; 2],
}

pub struct Scales<'a> {
    pub media: Vec<Medium<'a>>,
    /// The highest energy of interest, on the scale of the left contact.
    pub top: f64,
    /// The most that the potential lowers the bands.
    fall: f64,
}

impl<'a> Scales<'a> {
    pub fn new(request: &'a Request) -> Self {
        let medium = |part: &'a Part| {
            let (mass, edges) = (range(part.mass.as_ref()?, part)[1], range(&part.band_edge, part));
            let offsets = extent(part.bands.iter().map(|band| band.offset));
            let masses = [0, 1].map(|axis| mass * extent(part.bands.iter().map(|band| band.masses[axis]))[1]);
            Some(Medium { part, edges: [edges[0] + offsets[0], edges[1] + offsets[1]], masses })
        };
        let media: Vec<Medium> = request.parts.iter().filter_map(medium).collect();
        let floor_at = |x: f64| {
            extent(media.iter().filter(|medium| medium.part.holds(0, x)).map(|medium| medium.edges[0]))[0]
        };
        let contact = floor_at(request.span(0)[0]);
        let summit = extent(request.joints[0].windows(2).map(|pair| floor_at(0.5 * (pair[0] + pair[1]))))[1];

        // Confinement raises a Fermi level over that of the bulk.
        let depth = |medium: &Medium| {
            let states: f64 =
                request.valleys.iter().map(|valley| valley.degeneracy * valley.free_mass.sqrt()).sum();
            let density = range(&medium.part.doping, medium.part)[1].max(0.0);
            2.0 * libm::pow(
                3.0 * PI * PI * density / (states * (medium.masses[0] * medium.masses[1]).sqrt()),
                2.0 / 3.0,
            )
        };
        let filled =
            contact + extent(media.iter().map(depth))[1] + if request.gates.is_empty() { 0.0 } else { 0.1 };
        let level = match request.filling {
            Some(Filling::FermiLevel(level)) if request.drop.is_some() => level.max(contact),
            _ => filled,
        };
        let climb = summit.min(level + MAX_CLIMB.min(40.0 * request.thermal_energy));
        let carried = request.filling.is_some().then_some(level.max(climb) + TAIL * request.thermal_energy);
        let lightest = extent(media.iter().map(|medium| medium.masses[1]))[0];
        let shown = summit.min(contact + MAX_CLIMB) + 12.0 * (PI / request.length(1)).powi(2) / lightest;
        let listed = request.energies.as_ref().map(|energies| extent(energies.iter().copied())[1]);
        let top = [carried, listed].into_iter().flatten().reduce(f64::max).unwrap_or(shown);
        let biases = extent(request.drives.iter().map(|drive| drive.bias).chain([0.0]));
        Self { media, top, fall: biases[1] - biases[0] }
    }

    /// The largest wave number along an axis. A bias speeds electrons along `x`, and seldom turns them.
    pub fn wavenumber(&self, medium: &Medium, axis: usize) -> f64 {
        (medium.masses[axis] * (self.top + self.fall * [1.0, 0.3][axis] - medium.edges[0]).max(0.0)).sqrt()
    }

    /// The fastest decay along an axis, for electrons from the bottom of the device.
    pub fn decay(&self, medium: &Medium, axis: usize) -> f64 {
        let bottom = extent(self.media.iter().map(|medium| medium.edges[0]))[0];
        (medium.masses[axis] * (medium.edges[1] - bottom)).sqrt()
    }
}
