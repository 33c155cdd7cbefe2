//! The results of one solution, and how far two of them are apart.

use std::f64::consts::PI;

use frequency::scattering::{CrossSection, to_wire};
use job::{ComplexArray, Context, Error, Result};
use linalg::{Complex, complex, max_norm};
use mesh::solid::Point;

use super::power::{absorbed, echo, sphere_rule};
use crate::field::{Field, Site};
use crate::phasor::Phasor;
use crate::request::{Equation, Source};
use crate::response::{Power, Values};
use crate::scene::{Scene, points};
use crate::sheet::Sheet;
use crate::source::Incident;
use crate::system::System;

/// The cells whose middles tell the typical size of a field.
const GAUGES: usize = 64;
/// A source further from the apex than this many radii of the mesh has too fine a pattern to integrate.
const REMOTE: f64 = 4.0;
/// The amplitude that rounding leaves uncertain in a wave of unit amplitude.
const ROUNDING: f64 = 1e-12;

/// What stays the same on every discretisation.
pub struct Questions {
    gauges: Vec<Point>,
    directions: Vec<Point>,
    radius: f64,
}

/// Where a scene has the probes, the gauges and a point source.
pub struct Sites {
    probes: Vec<Site>,
    gauges: Vec<Site>,
    pub source: Option<Site>,
}

impl Questions {
    pub fn new(scene: &Scene, directions: &[f64]) -> Self {
        let cells = scene.mesh.cells.len();
        let gauges =
            (0..cells).step_by(cells.div_ceil(GAUGES)).map(|cell| scene.mesh.map(cell, [0.21, 0.24, 0.29]).0);
        Self { gauges: gauges.collect(), directions: points(directions), radius: scene.radius() }
    }

    pub fn locate(&self, context: &Context, scene: &Scene, source: Option<Point>) -> Result<Sites> {
        if let Some(number) = points(&scene.setup.probes).into_iter().position(|probe| Some(probe) == source)
        {
            let message = "lies on the source, where the field is infinite; move it off";
            return Err(Error::invalid(&format!("probes[{number}]"), message));
        }
        Ok(Sites {
            probes: scene.locate_probes(context)?,
            gauges: scene.locate(context, &self.gauges)?,
            source: scene.locate(context, source.as_slice())?.pop(),
        })
    }
}

#[derive(Clone, Default)]
pub struct Observation {
    wavenumber: f64,
    probes: Vec<Phasor>,
    pub plots: Vec<Phasor>,
    /// The size of a field of unit amplitude; and whether a stronger one is measured against itself.
    scale: f64,
    is_relative: bool,
    /// Only where nothing else is asked for.
    gauges: Vec<Phasor>,
    far_field: Option<Vec<Phasor>>,
    /// Over all directions, times the roots of their weights.
    pattern: Vec<Phasor>,
    /// The least cross section that rounding lets one know to the tolerance.
    floor: f64,
    cross_section: Option<CrossSection>,
    power: Option<Power>,
    imbalance: f64,
    /// The residual of the linear system, and the error of the exterior if that was measured.
    pub flaw: f64,
}

fn norm(values: impl Iterator<Item = Phasor>) -> f64 {
    values.map(Phasor::norm_sqr).sum::<f64>().sqrt()
}

fn flatten(equation: Equation, values: impl Iterator<Item = Phasor>) -> ComplexArray {
    to_wire(values.flat_map(|value| (0..equation.components()).map(move |axis| value.at(axis))))
}

impl Observation {
    pub fn new(
        context: &Context,
        field: &Field,
        system: &System,
        questions: &Questions,
        sites: &Sites,
    ) -> Result<Self> {
        let (scene, k) = (&field.model.scene, field.k.re);
        let (incident, tolerance) = (field.cover.map(|cover| &cover.incident), scene.setup.tolerance);
        // Data on walls give power that no balance here counts.
        let is_driven = scene.walls().any(|(_, wall)| wall.data.is_some());
        let is_plane = incident.is_some() && sites.source.is_none();
        let gauges = if is_plane { Vec::new() } else { field.at(context, &sites.gauges, false)? };
        let mut sizes: Vec<f64> = gauges.iter().map(|value| value.length()).collect();
        sizes.sort_by(f64::total_cmp);
        let scale =
            sizes.get(3 * sizes.len() / 4).copied().or(incident.map(|wave| wave.source.amplitude().length()));
        let mut found = Self {
            wavenumber: k,
            probes: field.at(context, &sites.probes, false)?,
            scale: scale.unwrap_or(1.0).max(f64::MIN_POSITIVE),
            is_relative: !is_plane,
            floor: (ROUNDING * questions.radius / tolerance).powi(2),
            ..Self::default()
        };
        let outflow: Complex =
            field.fluxes().iter().zip(field.vector(None)).map(|(flux, value)| flux * value.conj()).sum();
        let mut radiated =
            field.incident(None).is_none().then_some(outflow.im * scene.setup.equation.power_scale(k));
        if let Some(outer) = scene.outer.filter(|outer| outer.is_transparent()) {
            let (sheet, wavenumber) =
                (Sheet::new(field, &field.model.elements.facet, outer), k * outer.index().re);
            let over = |directions: &[Point]| {
                context.map_items(directions.to_vec(), |direction| Ok(sheet.far_field(direction)))
            };
            found.far_field =
                (!questions.directions.is_empty()).then(|| over(&questions.directions)).transpose()?;
            let source = incident.and_then(|incident| incident.source.position());
            let radius =
                source.map_or(0.0, |source| (source - scene.mesh.apex).length()).max(questions.radius);
            let is_needed = is_plane || source.is_some() || found.far_field.is_some();
            if is_needed && radius <= REMOTE * questions.radius {
                let (directions, weights): (Vec<Point>, Vec<f64>) =
                    sphere_rule(wavenumber * radius, tolerance).into_iter().unzip();
                let share = if scene.mirror.is_some() { 0.5 } else { 1.0 };
                let weighted = over(&directions)?.into_iter().zip(weights);
                found.pattern = weighted.map(|(value, weight)| value * (share * weight).sqrt()).collect();
                radiated = Some(outer.a.re * wavenumber * norm(found.pattern.iter().copied()).powi(2));
            }
            if let Some(wave @ Incident { source: Source::PlaneWave { direction, .. }, .. }) = incident {
                let [scattering, absorption] =
                    [radiated.unwrap_or(0.0), absorbed(context, field, system)?].map(|p| p / wave.power());
                // The optical theorem.
                let forward = sheet.far_field(*direction).inner(wave.source.amplitude())
                    * (4.0 * PI * outer.a.re / wave.power());
                let size =
                    complex::abs(forward).max((4.0 * PI * scattering.max(found.floor)).sqrt() / wavenumber);
                found.imbalance =
                    if is_driven { 0.0 } else { (forward.im - scattering - absorption).abs() / size };
                found.cross_section = Some(CrossSection { scattering, absorption });
            }
        }
        if let Some((incident, site)) =
            incident.zip(sites.source).filter(|(incident, _)| incident.medium.is_transparent())
        {
            let absorbed = absorbed(context, field, system)? / incident.power();
            let supplied = echo(context, field, incident, site)?
                .map(|echo| 1.0 + incident.work(echo) / incident.power());
            let radiated = radiated
                .map(|power| power / incident.power())
                .or(supplied.map(|supplied| supplied - absorbed));
            found.power =
                radiated.map(|radiated| Power { supplied: radiated + absorbed, radiated, absorbed });
            let both = supplied.zip(found.power).filter(|_| !is_driven);
            found.imbalance = both
                .map_or(0.0, |(supplied, power)| (supplied - power.supplied).abs() / power.supplied.max(1.0));
        }
        if found.probes.is_empty() && found.pattern.is_empty() {
            found.gauges = if is_plane { field.at(context, &sites.gauges, false)? } else { gauges };
        }
        Ok(found)
    }

    /// In the sense of the tolerance: of the values at points, and of the integrals.
    pub fn distance(&self, other: &Self) -> [f64; 2] {
        let gaps = |own: &[Phasor], other: &[Phasor]| {
            own.iter().zip(other).map(|(a, b)| *a - *b).collect::<Vec<Phasor>>()
        };
        let size =
            |value: &Phasor| if self.is_relative { value.length().max(self.scale) } else { self.scale };
        let probes = gaps(&self.probes, &other.probes).into_iter().zip(&self.probes);
        let mut all: Vec<f64> = probes.map(|(gap, own)| gap.length() / size(own)).collect();
        let gauges = gaps(&self.gauges, &other.gauges).into_iter().zip(&self.gauges);
        all.push(
            norm(gauges.map(|(gap, own)| gap * (1.0 / size(own)))) / (self.gauges.len().max(1) as f64).sqrt(),
        );
        let pointwise = max_norm(all.drain(..));
        let strength = norm(self.pattern.iter().copied()).max(self.floor.sqrt() * self.scale);
        all.push(norm(gaps(&self.pattern, &other.pattern).into_iter()) / strength);
        if let Some((own, other)) = self.far_field.as_ref().zip(other.far_field.as_ref()) {
            let peak = max_norm(own.iter().map(|value| value.length())).max(strength / (4.0 * PI).sqrt());
            all.extend(gaps(own, other).iter().map(|gap| gap.length() / peak));
        }
        if let Some((own, other)) = self.cross_section.zip(other.cross_section) {
            let parts = [(own.scattering, other.scattering), (own.absorption, other.absorption)];
            all.extend(parts.map(|(own, other)| (own - other) / own.abs().max(self.floor)));
        }
        if let Some((own, other)) = self.power.zip(other.power) {
            let parts =
                [own.supplied - other.supplied, own.radiated - other.radiated, own.absorbed - other.absorbed];
            all.extend(parts.map(|part| part / own.supplied.abs().max(0.01)));
        }
        [pointwise, max_norm(all)]
    }

    /// What it shows of its own error.
    pub fn defect(&self) -> f64 {
        max_norm([self.imbalance, self.flaw])
    }

    pub fn into_values(self, equation: Equation, error: f64) -> Values {
        Values {
            wavenumber: self.wavenumber,
            field: flatten(equation, self.probes.into_iter().chain(self.plots)),
            far_field: self.far_field.map(|values| flatten(equation, values.into_iter())),
            cross_section: self.cross_section,
            power: self.power,
            imbalance: self.imbalance,
            error,
        }
    }
}
