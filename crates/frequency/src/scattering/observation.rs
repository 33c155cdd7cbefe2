//! What is read off a field in the plane, for each way of driving it.

use job::{Context, Result};
use linalg::complex::{self, Complex, I};
use mesh::Vector;

use super::level::{Equations, Field};
use super::point::{CrossSection, Modes, Point, Power, pattern_integral, to_wire};
use crate::plane::background::{Background, PlaneWave, plane, point_source};
use crate::plane::circle::Multipoles;
use crate::plane::content::Content;
use crate::plane::fields::{Outgoing, Site};
use crate::plane::rim;
use crate::plane::trace::{Trace, Wave};

/// Right sides that are solved together.
const BATCH: usize = 16;

impl Equations<'_> {
    fn series(&self, field: &Field) -> Option<Multipoles> {
        Multipoles::of(&self.level.around.scene, self.exterior, self.waves.k.into(), &field.values)
    }

    fn absorbed(&self, field: &Field) -> f64 {
        self.level.interior.operator.absorption(self.waves.k, &field.values)
    }

    /// By reciprocity, with the wave that comes from that direction.
    fn received(&self, field: &Field, receiver: &PlaneWave) -> Complex {
        receiver.far_field_factor(self.waves.k) * field.outgoing.reaction(&self.everywhere(&receiver.wave))
    }

    /// The field and the far field. In one lossless medium, also `∫ |F|² dθ`, and `F` towards `ahead`.
    fn observe(
        &self,
        context: &Context,
        field: &Field,
        incident: Option<&Wave>,
        ahead: Vector,
    ) -> Result<(Point, Option<(f64, Complex)>)> {
        let (level, around, k) = (self.level, self.level.around, self.waves.k);
        let (scene, space) = (&around.scene, &level.plan.space);
        let outside = Outgoing::new(
            scene,
            (space, &level.chains),
            &level.sites,
            self.series(field),
            k.into(),
            &field.values,
        );
        let beyond = |_, point: Vector| {
            outside.at(point) + incident.map_or(Complex::ZERO, |wave| wave(point, point).0)
        };
        let mut point = Point::new(
            k,
            level.sites.fields(context, space, &[&field.values], beyond)?.remove(0),
            field.residual.max(self.waves.cut_off),
        );
        let layered = self.waves.receivers.iter().map(|receiver| {
            receiver.as_ref().map_or(Complex::ZERO, |receiver| self.received(field, receiver))
        });
        point.far_field = (!self.waves.receivers.is_empty()).then(|| to_wire(layered));
        let Some(medium) = scene.uniform.filter(|medium| medium.is_transparent()) else {
            return Ok((point, None));
        };

        let (series, outward) = (self.series(field), k * medium.index());
        let summed = series.as_ref().map(Multipoles::far_field);
        let far_field = |direction: Vector| match &summed {
            Some(summed) => summed(direction),
            None => self.received(field, &PlaneWave { wave: plane(outward, -direction), medium }),
        };
        let distant = around.request.source().filter(|_| matches!(level.source, Some(Site::Outside)));
        let direct = |direction: Vector| {
            let receiver = PlaneWave { wave: plane(outward, -direction), medium };
            distant.map_or(Complex::ZERO, |source| {
                receiver.far_field_factor(k) * (receiver.wave)(source, source).0
            })
        };
        point.far_field = Some(to_wire(
            around.request.far_field.iter().map(|direction| far_field(*direction) + direct(*direction)),
        ));
        let first = space.mesh.along(level.chains[0].edges[0], 0.0).0;
        let width = linalg::max_norm(
            rim::samples(&space.mesh, &level.chains).map(|(position, ..)| (position - first).length()),
        );
        Ok((point, Some((pattern_integral(&far_field, 0.7 * outward.re * width), far_field(ahead)))))
    }

    pub fn plane_waves(&self, context: &Context, content: &mut Content) -> Result<Vec<Point>> {
        let (around, k, mut points) = (self.level.around, self.waves.k, Vec::new());
        let (tolerance, is_lossless) = (
            around.scene.setup.tolerance,
            around.background.as_ref().map_or(Ok(false), Background::is_lossless)?,
        );
        for (waves, directions) in
            self.waves.incident.chunks(BATCH).zip(around.request.directions().chunks(BATCH))
        {
            let traces: Vec<Trace> = waves.iter().map(|incident| self.everywhere(&incident.wave)).collect();
            let fields = self.fields(context, &traces.iter().collect::<Vec<&Trace>>())?;
            content.add(
                &self.level.plan.space,
                self.exterior,
                &fields.iter().map(|field| (&field.values[..], 1.0)).collect::<Vec<_>>(),
            );
            let observe = |n: usize| {
                let (field, wave, medium) = (&fields[n], &waves[n].wave, waves[n].medium);
                let (mut point, pattern) = self.observe(context, field, Some(wave), directions[n])?;
                if let Some((scattering, forward)) = pattern {
                    point.set_sections(medium, scattering, forward, self.absorbed(field), tolerance);
                } else if is_lossless {
                    // What the incident wave loses by interference is scattered or absorbed.
                    let per_intensity = 1.0 / (k * (medium.a * medium.index()).re);
                    let [scattering, absorption] =
                        [field.outgoing.flow(&field.outgoing), self.absorbed(field)]
                            .map(|power| power * per_intensity);
                    let extinction =
                        -(field.outgoing.flow(&traces[n]) + traces[n].flow(&field.outgoing)) * per_intensity;
                    let amplitude = (extinction.abs().max(point.least_section(tolerance)) / k).sqrt();
                    point.imbalance =
                        (extinction - scattering - absorption).abs() / amplitude.max(extinction.abs());
                    point.cross_section = Some(CrossSection { scattering, absorption });
                }
                Ok(point)
            };
            points.extend(context.map(fields.len(), observe)?);
        }
        Ok(points)
    }

    /// Of the wave that comes in through each channel with unit power.
    fn channel_traces(&self) -> Vec<Trace> {
        let trace = |([lead, channel], _): &([usize; 2], _)| {
            self.level
                .border
                .of_wave(&self.waves.ports[*lead].incoming(*channel, 1.0), |face| self.level.lit[*lead][face])
        };
        self.waves.channels.iter().map(trace).collect()
    }

    /// Adds the amplitudes that leave through the ports, and the power balance if `supplied` is known or follows.
    fn account(&self, point: &mut Point, field: &Field, traces: &[Trace], supplied: Option<f64>) {
        let outgoing: Vec<Complex> =
            traces.iter().map(|trace| 0.5 * I * field.outgoing.reaction(trace)).collect();
        let channels = self
            .waves
            .channels
            .iter()
            .map(|([lead, channel], _)| self.waves.ports[*lead].channels[*channel].propagation);
        let (guided, absorbed) = (outgoing.iter().map(Complex::norm_sqr).sum(), self.absorbed(field));
        let outflow = field.outgoing.flow(&field.outgoing);
        let power = Power {
            supplied: supplied.unwrap_or(outflow + absorbed),
            guided,
            radiated: outflow - guided,
            absorbed,
        };
        // A mode with loss carries no definite power.
        if channels.clone().all(|beta| beta.im.abs() <= 1e-12 * beta.re) {
            let (scene, mesh) = (&self.level.around.scene, &self.level.plan.space.mesh);
            let is_shut = self.level.chains.iter().all(|chain| {
                chain.is_port(mesh)
                    && chain
                        .legs
                        .iter()
                        .all(|leg| leg.sides.iter().all(|side| scene.setup.regions[*side].is_lossless()))
            });
            let misses = [power.supplied - outflow - absorbed, if is_shut { power.radiated } else { 0.0 }];
            (point.power, point.imbalance) =
                (Some(power), linalg::max_norm(misses) / point.least_power(power));
        }
        let names = self.waves.channels.iter().map(|(_, name)| *name).collect();
        point.modes = (!self.waves.ports.is_empty()).then(|| Modes {
            names,
            propagation: to_wire(channels),
            outgoing: to_wire(outgoing),
            matrix: None,
        });
    }

    pub fn guided(&self, context: &Context, content: &mut Content, name: [usize; 2]) -> Result<Point> {
        let (traces, channels) = (self.channel_traces(), &self.waves.channels);
        let peaks: Vec<f64> = channels
            .iter()
            .map(|([lead, channel], _)| 1.0 / self.waves.ports[*lead].channels[*channel].to_unit_peak)
            .collect();
        let (mut columns, mut chosen) = (Vec::new(), None);
        for batch in traces.iter().collect::<Vec<&Trace>>().chunks(BATCH) {
            for field in self.fields(context, batch)? {
                let number = columns.len();
                content.add(&self.level.plan.space, self.exterior, &[(&field.values, peaks[number])]);
                columns.push(
                    traces
                        .iter()
                        .map(|trace| 0.5 * I * field.outgoing.reaction(trace))
                        .collect::<Vec<Complex>>(),
                );
                chosen = if channels[number].1 == name { Some((field, peaks[number])) } else { chosen };
            }
        }
        let (field, peak) = chosen.expect("the incident mode is one of the channels");
        let mut point = self.observe(context, &field, None, Vector::default())?.0;
        for values in [Some(&mut point.field), point.far_field.as_mut()].into_iter().flatten() {
            values.re.0.iter_mut().chain(&mut values.im.0).for_each(|part| *part /= peak);
        }
        self.account(&mut point, &field, &traces, Some(1.0));
        let rows = (0..columns.len()).flat_map(|row| columns.iter().map(move |column| column[row]));
        point.modes.iter_mut().for_each(|modes| modes.matrix = Some(to_wire(rows.clone())));
        Ok(point)
    }

    /// By a point source, or by the walls' data.
    pub fn driven(&self, context: &Context, content: &mut Content) -> Result<Point> {
        let (level, scene, k) = (self.level, &self.level.around.scene, self.waves.k);
        let distant = level
            .around
            .request
            .source()
            .zip(scene.uniform)
            .filter(|_| matches!(level.source, Some(Site::Outside)));
        let incident = distant.map(|(source, medium)| point_source(medium, k, source));
        let trace = incident.as_ref().map_or_else(
            || level.border.of_wave(&|_, _| Default::default(), |_| false),
            |wave| self.everywhere(wave),
        );
        let field = self.fields(context, &[&trace])?.remove(0);
        let (mut point, pattern) =
            self.observe(context, &field, incident.as_deref(), Vector::new(1.0, 0.0))?;
        let vertices = &field.values[..=level.plan.space.mesh.vertices.len()];
        point.scale = match level.source {
            Some(Site::Cell(cell, at)) => {
                let (mesh, setup) = (&level.plan.space.mesh, scene.setup);
                complex::abs(setup.medium(mesh.cells[cell].region).at_point(mesh.map(cell, at).0)?.a).recip()
            }
            Some(_) => distant.map_or(1.0, |(_, medium)| complex::abs(medium.a).recip()),
            None => linalg::max_norm(vertices.iter().chain(&level.interior.given).copied().map(complex::abs))
                .max(f64::MIN_POSITIVE.sqrt()),
        };
        content.add(&level.plan.space, self.exterior, &[(&field.values, point.scale)]);
        if let Some((_, medium)) = distant {
            let (supplied, absorbed) =
                (0.25 / medium.a.re + field.outgoing.reaction(&trace).im, self.absorbed(&field));
            point.power =
                pattern.map(|_| Power { supplied, guided: 0.0, radiated: supplied - absorbed, absorbed });
            return Ok(point);
        }
        let supplied = level.source.map(|_| {
            level.source_loads().iter().map(|(unknown, shape)| field.values[*unknown].im * shape).sum()
        });
        self.account(&mut point, &field, &self.channel_traces(), supplied);
        if let Some((((integral, _), medium), power)) = pattern.zip(scene.uniform).zip(point.power) {
            let miss = integral * k * (medium.a * medium.index()).re - power.radiated;
            point.imbalance = point.imbalance.max(miss.abs() / point.least_power(power));
        }
        Ok(point)
    }
}
