//! The waves that drive a structure in the plane, and those that its response is read off with.

use job::{Context, Error, Result, Warning};
use linalg::{complex, extent};
use mesh::Vector;

use super::{Incident, Port, Request};
use crate::plane::background::{Background, PlaneWave};
use crate::plane::leads::{Lead, leads, lit_faces};
use crate::plane::ports::{Ports, spans};
use crate::plane::scene::Scene;

/// What lies outside a domain, at every wavenumber of a band.
pub struct Surroundings<'a> {
    pub request: &'a Request,
    pub scene: Scene<'a>,
    pub background: Option<Background<'a>>,
    /// Each with the stretches of its ports. There are none if plane waves drive the structure.
    leads: Vec<(Lead<'a>, Vec<[f64; 2]>)>,
    /// For each lead, how far the open boundary extends beside it.
    clearances: Vec<f64>,
}

/// The same at one wavenumber. They serve every discretisation.
pub struct Waves<'a> {
    pub k: f64,
    pub incident: Vec<PlaneWave<'a>>,
    /// For each direction of the far field of a layered background, the wave that comes from there.
    pub receivers: Vec<Option<PlaneWave<'a>>>,
    pub ports: Vec<Ports<'a>>,
    /// Of each channel: its lead and its number there, and its port and order.
    pub channels: Vec<([usize; 2], [usize; 2])>,
    /// The amplitude at which the domain cuts off the modes' tails.
    pub cut_off: f64,
}

/// Data on a wall that runs to infinity must have died out where the domain ends.
fn check_data(scene: &Scene) -> Result<()> {
    for leg in scene.chains.iter().flat_map(|chain| &chain.legs) {
        for (region, data) in leg
            .sides
            .iter()
            .filter_map(|side| Some((*side, scene.setup.regions[*side].wall()?.data.as_ref()?)))
        {
            let size =
                |points: Vec<Vector>| Ok(linalg::max_norm(data.at(&points)?.into_iter().map(complex::abs)));
            let edges =
                (0..scene.mesh.edges.len()).filter(|edge| scene.mesh.edges[*edge].beyond == Some(region));
            let inside = size(
                edges.flat_map(|edge| [0.13, 0.5, 0.81].map(|t| scene.mesh.along(edge, t).0)).collect(),
            )?;
            let beyond = size(
                [0.0, 0.37, 1.0, 2.9, 11.0]
                    .map(|steps| leg.position + leg.direction * (steps * scene.margin))
                    .to_vec(),
            )?;
            if beyond > scene.setup.tolerance.max(1e-12) * inside {
                let fault = "does not vanish where the wall runs out of the domain; put the data on a bounded shape, or give a larger method.domain";
                return Err(Error::invalid(&data.name, fault));
            }
        }
    }
    Ok(())
}

impl<'a> Surroundings<'a> {
    pub fn new(request: &'a Request, scene: Scene<'a>, highest: f64) -> Result<Self> {
        check_data(&scene)?;
        let (lowest, mesh) = (extent(request.wavenumbers.iter().copied())[0], &scene.mesh);
        let leads = leads(
            &request.setup,
            &scene.chains,
            0.5 / (highest * linalg::max_norm(scene.indices.iter().copied())),
        );
        let background = Background::new(&scene, &leads, highest)?;
        let edges: Vec<usize> = scene.chains.iter().flat_map(|chain| chain.edges.iter().copied()).collect();
        let clearance = |(lead, lit): (&Lead, Vec<bool>)| {
            let ends =
                edges.iter().zip(lit).filter(|(_, lit)| *lit).flat_map(|(edge, _)| mesh.edges[*edge].ends);
            let [from, to] = extent(ends.map(|vertex| mesh.vertices[vertex].dot(lead.stack.axis)));
            let rooms = [lead.interfaces[0] - from, to - lead.interfaces[lead.interfaces.len() - 1]];
            extent(
                rooms
                    .into_iter()
                    .zip(lead.stack.walls)
                    .filter(|(_, wall)| wall.is_none())
                    .map(|(room, _)| room),
            )[0]
        };
        let clearances = leads.iter().zip(lit_faces(mesh, &scene.chains)).map(clearance).collect();
        let leads = leads.into_iter().filter(|_| request.directions().is_empty());
        let leads =
            leads.map(|lead| spans(&lead, lowest).map(|spans| (lead, spans))).collect::<Result<_>>()?;
        Ok(Self { request, scene, background, leads, clearances })
    }

    pub fn ports(&self) -> Vec<Port> {
        let port = |lead: &Lead, [from, to]: [f64; 2]| Port {
            through: lead.stack.axis * (0.5 * (from + to)),
            direction: lead.direction,
            width: to - from,
        };
        self.leads.iter().flat_map(|(lead, spans)| spans.iter().map(move |span| port(lead, *span))).collect()
    }

    fn modes(&self, context: &Context, k: f64) -> Result<Vec<Ports<'a>>> {
        context.map(self.leads.len(), |n| Ports::new(&self.leads[n].0, &self.leads[n].1, k))
    }

    /// The room that the longest tail of a mode needs, if the domain has less.
    pub fn missing_reach(&self, context: &Context, band: [f64; 2]) -> Result<Option<f64>> {
        let mut reach = None;
        for k in if band[0] < band[1] { &band[..] } else { &band[..1] } {
            for (ports, clearance) in self.modes(context, *k)?.iter().zip(&self.clearances) {
                let needed = (self.request.setup.nepers() + 1.0) / ports.guided.decay;
                reach = if needed > *clearance { Some(needed.max(reach.unwrap_or(0.0))) } else { reach };
            }
        }
        Ok(reach)
    }

    pub fn waves(&self, context: &Context, k: f64) -> Result<Waves<'_>> {
        let refuse = |fault: &str| Error::invalid("incident.planeWave", fault);
        let incident = |n: usize| {
            let background = self.background.as_ref().ok_or_else(|| {
                refuse("a plane wave needs one medium all round, or layers that run straight through; drive this structure by a mode or a point source")
            })?;
            background.plane_wave(context, k, self.request.directions()[n])?.ok_or_else(|| {
                refuse("the wave must come in through a medium without loss, not out of a wall nor along the layers; turn it")
            })
        };
        let receivers = match &self.background {
            Some(background @ Background::Layered(lines))
                if lines.iter().any(|line| line.stack.walls.iter().any(Option::is_none)) =>
            {
                context.map(self.request.far_field.len(), |n| {
                    background.plane_wave(context, k, -self.request.far_field[n])
                })?
            }
            _ => Vec::new(),
        };
        let (ports, mut channels, mut first) = (self.modes(context, k)?, Vec::new(), 0);
        for (lead, (modes, (_, spans))) in ports.iter().zip(&self.leads).enumerate() {
            channels.extend(
                modes
                    .channels
                    .iter()
                    .enumerate()
                    .map(|(n, channel)| ([lead, n], [first + channel.port, channel.order])),
            );
            first += spans.len();
        }
        if let Incident::Mode { port, order } = self.request.incident {
            let count = channels.iter().filter(|(_, name)| name[0] == port).count();
            if port >= first {
                let fault = format!(
                    "is {port}, but the structure has {first} ports, numbered from 0; a port is a guide that runs to infinity"
                );
                return Err(Error::invalid("incident.mode.port", fault));
            } else if order >= count {
                let fault = format!(
                    "is {order}, but at the wavenumber {k} port {port} guides {count} modes, numbered from 0; raise the wavenumber or lower the order"
                );
                return Err(Error::invalid("incident.mode.order", fault));
            }
        }
        let cut_off = linalg::max_norm(
            ports
                .iter()
                .zip(&self.clearances)
                .map(|(ports, room)| libm::exp(-ports.guided.decay * room.max(1e-300))),
        );
        Ok(Waves {
            k,
            incident: context.map(self.request.directions().len(), incident)?,
            receivers,
            ports,
            channels,
            cut_off,
        })
    }
}

impl Waves<'_> {
    pub fn warning(&self, tolerance: f64) -> Option<Warning> {
        (self.cut_off > tolerance).then(|| Warning {
            code: "mode-cut-off",
            message: format!(
                "At the wavenumber {} a guided mode still has {:.1e} of its amplitude where the domain ends beside it. Widen the \
                 domain if you gave it; otherwise the mode is too close to its cut-off for this tolerance.",
                self.k, self.cut_off
            ),
        })
    }
}
