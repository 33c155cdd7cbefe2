//! The loads of a source and of the walls' data.
//!
//! Where the medium is the source's own or near it, the unknowns stand for the field less the incident one `W`, which keeps
//! a weak echo accurate and a singularity out of the mesh. Elsewhere they stand for the whole field, which a metal makes
//! small. On the border of that cover they jump by `W`, and its flux is a load.

use frequency::material::Coefficients;
use frequency::system::{Operator, powers};
use job::{Context, Error, Result};
use linalg::complex::{self, Complex};
use mesh::solid::{Beyond, Point};

use crate::facet::{Node, positions};
use crate::field::{Cover, Site};
use crate::forms::carriers;
use crate::phasor::Phasor;
use crate::physics::Condition;
use crate::request::{Data, Source, Wall};
use crate::scene::Scene;
use crate::source::Incident;
use crate::system::{Model, System};

/// A medium whose coefficients differ from the source's by less than this share scatters weakly.
const WEAK: f64 = 0.4;

fn incident(scene: &Scene, source: Source, medium: Coefficients, k: f64) -> Incident {
    Incident { source, equation: scene.setup.equation, medium, wavenumber: k * medium.index(), mirror: None }
}

/// `site` is that of a point source.
pub fn cover(scene: &Scene, source: Source, site: Option<Site>, k: f64) -> Result<Cover> {
    let refuse = |message: &str| Err(Error::invalid("incident", message));
    let (medium, home) = match (site, scene.outer) {
        (Some(Site::Inside(cell, at)), _) => {
            (scene.medium(cell).at_point(scene.mesh.map(cell, at).0)?, Some(cell))
        }
        (Some(Site::Wall), _) => return refuse("has its source inside a wall; move it into a medium"),
        (_, Some(outer)) => (outer, None),
        (Some(_), None) => {
            return refuse(
                "has its source beyond the mesh, in an exterior that is not one medium; enlarge the domain",
            );
        }
        (None, None) => {
            return refuse(
                "is a plane wave, which needs an exterior of one medium with at most a plane wall; use a point source",
            );
        }
    };
    let is_in_front = |point: Point| scene.mirror.is_none_or(|mirror| mirror.depth(point) < 0.0);
    let has_exterior =
        scene.outer.is_some_and(|outer| outer.is_near(medium)) && source.position().is_none_or(is_in_front);
    let covers = |cell: usize| {
        let own = scene.medium(cell).at_point(scene.middle(cell))?;
        let is_weak =
            [own.a / medium.a, own.b / medium.b].iter().all(|ratio| complex::abs(ratio - 1.0) < WEAK);
        Ok(home == Some(cell) || (is_weak && (!has_exterior || is_in_front(scene.middle(cell)))))
    };
    Ok(Cover {
        incident: Incident {
            mirror: scene.mirror.filter(|_| has_exterior),
            ..incident(scene, source, medium, k)
        },
        cells: (0..scene.mesh.cells.len()).map(covers).collect::<Result<_>>()?,
        has_exterior,
    })
}

pub struct Excitation {
    pub loads: Vec<Complex>,
    /// What is known of the coefficients, outside the cover and in it.
    pub given: [Vec<Complex>; 2],
}

struct Builder<'a> {
    model: &'a Model<'a>,
    cover: Option<&'a Cover>,
    k: f64,
}

impl Builder<'_> {
    fn incident(&self, cell: usize) -> Option<&Incident> {
        self.cover.filter(|cover| cover.cells[cell]).map(|cover| &cover.incident)
    }

    /// `-∫ (α - α₀) dW·dV - k² (β - β₀) W·V`.
    fn contrast(&self, cell: usize) -> Result<Vec<Complex>> {
        let (Model { scene, elements, .. }, equation) = (self.model, self.model.scene.setup.equation);
        let (Some(incident), medium) = (self.incident(cell), scene.medium(cell)) else {
            return Ok(Vec::new());
        };
        if medium.is_constant() && medium.at_point(scene.middle(cell))? == incident.medium {
            return Ok(Vec::new());
        }
        let (nodes, [alpha, beta]) = (elements.cell_nodes(scene, cell), equation.weights(incident.medium));
        let densities = |(node, medium): (&Node, Coefficients)| {
            let (known, own) =
                (equation.weak(incident.at(node.position), self.k.into()), equation.weights(medium));
            let [values, slopes] = [0, 1].map(|derived| carriers(equation.degree() + derived, node.frame));
            (
                known.value.pull(values) * ((own[1] - beta) * (self.k * self.k * node.weight)),
                known.flow.pull(slopes) * ((1.0 - own[0] / alpha) * node.weight),
            )
        };
        let (values, slopes): (Vec<Phasor>, Vec<Phasor>) =
            nodes.iter().zip(medium.at(&positions(&nodes))?).map(densities).unzip();
        let mut loads = elements.tables[0].moments(&values);
        elements
            .active
            .iter()
            .zip(elements.tables[1].moments(&slopes))
            .for_each(|(n, load)| loads[*n] += load);
        Ok(loads)
    }

    /// What a condition asks of the unknowns on a face, given its values at some nodes: their values, or their loads.
    fn imposed(
        &self,
        condition: Condition,
        face: usize,
        data: impl Fn(&[Node]) -> Result<Vec<Phasor>>,
    ) -> Result<Vec<Complex>> {
        let Model { scene, elements, .. } = self.model;
        let is_essential = condition == Condition::Essential;
        let nodes = if is_essential {
            elements.facet.samples(scene, face)
        } else {
            elements.facet.nodes(scene, face)
        };
        let pulled = nodes.iter().zip(data(&nodes)?).map(|(node, value)| match is_essential {
            true => value.pull(elements.facet.trace.pullers([node.frame[0], node.frame[1]])),
            false => value.pull(carriers(elements.degree(), node.frame)) * node.weight,
        });
        Ok(if is_essential { &elements.facet.trace.weights } else { &elements.facet.table }
            .moments(&pulled.collect::<Vec<Phasor>>()))
    }

    fn measured(&self, condition: Condition, incident: &Incident, nodes: &[Node]) -> Vec<Phasor> {
        let measure = |node: &Node| {
            incident.equation.measured(condition, incident.at(node.position), node.frame[2], self.k)
        };
        nodes.iter().map(measure).collect()
    }

    /// The wall's data, less what the incident field gives of them.
    fn drive(&self, cell: usize, wall: &Wall, nodes: &[Node]) -> Result<Vec<Phasor>> {
        let (scene, equation) = (&self.model.scene, self.model.scene.setup.equation);
        let mut drive = match &wall.data {
            None => vec![Phasor::default(); nodes.len()],
            Some(Data::TraceOf(source)) => {
                let medium = scene.medium(cell).at_point(scene.middle(cell))?;
                self.measured(equation.condition(wall), &incident(scene, *source, medium, self.k), nodes)
            }
            Some(Data::Components(fields)) => {
                let parts =
                    fields.iter().map(|field| field.at(&positions(nodes))).collect::<Result<Vec<_>>>()?;
                let data = |n: usize| {
                    Phasor::from([0, 1, 2].map(|axis| parts.get(axis).map_or(Complex::ZERO, |part| part[n])))
                };
                nodes
                    .iter()
                    .enumerate()
                    .map(|(n, node)| equation.weak_data(wall, data(n), node.frame[2], self.k))
                    .collect()
            }
        };
        let known =
            self.incident(cell).map(|incident| self.measured(equation.condition(wall), incident, nodes));
        drive.iter_mut().zip(known.unwrap_or_default()).for_each(|(drive, known)| *drive = *drive - known);
        Ok(drive)
    }
}

impl Excitation {
    pub fn new(
        context: &Context,
        model: &Model,
        system: &System,
        cover: Option<&Cover>,
        k: f64,
    ) -> Result<Self> {
        let (Model { scene, space, .. }, builder) = (model, Builder { model, cover, k });
        let (mesh, zeros) = (&scene.mesh, vec![Complex::ZERO; space.size]);
        let (mut loads, mut jump, mut given) = (zeros.clone(), zeros.clone(), zeros);
        let mut add = |unknowns: &[u32], sign: f64, values: Vec<Complex>| {
            unknowns.iter().zip(values).for_each(|(unknown, value)| loads[*unknown as usize] += sign * value);
        };
        for (block, values) in
            system.interior.blocks.iter().zip(context.map(mesh.cells.len(), |cell| builder.contrast(cell))?)
        {
            add(&block.unknowns, 1.0, values);
        }
        let is_covered = |cell: usize| builder.incident(cell).is_some();
        let has_exterior = cover.is_some_and(|cover| cover.has_exterior);
        for (number, face) in mesh.faces.iter().enumerate() {
            let is_beyond = match face.beyond {
                Beyond::Cell(other) => is_covered(other),
                Beyond::Open(_) => has_exterior,
                Beyond::Wall(_) => continue,
            };
            if let Some(Cover { incident, .. }) = cover.filter(|_| is_beyond != is_covered(face.cell)) {
                let known = |kind: Condition| {
                    builder.imposed(kind, number, |nodes| Ok(builder.measured(kind, incident, nodes)))
                };
                let unknowns = space.of_face(mesh, number);
                add(&unknowns, if is_beyond { 1.0 } else { -1.0 }, known(Condition::Natural(Complex::ZERO))?);
                unknowns
                    .iter()
                    .zip(known(Condition::Essential)?)
                    .for_each(|(n, value)| jump[*n as usize] = value);
            }
        }
        for (face, wall) in scene.walls() {
            let (cell, condition) = (mesh.faces[face].cell, scene.setup.equation.condition(wall));
            if wall.data.is_none() && !is_covered(cell) && condition != Condition::Essential {
                continue;
            }
            let (unknowns, values) = (
                space.of_face(mesh, face),
                builder.imposed(condition, face, |nodes| builder.drive(cell, wall, nodes))?,
            );
            if condition != Condition::Essential {
                add(&unknowns, 1.0, values);
                continue;
            }
            for (n, value) in unknowns.iter().map(|n| *n as usize).zip(values) {
                given[n] = if is_covered(cell) { value } else { value - jump[n] };
            }
        }
        let given = [given.iter().zip(jump).map(|(own, jump)| own + jump).collect(), given];
        let owners =
            (0..mesh.cells.len()).chain(system.lossy_walls.iter().map(|face| mesh.faces[*face].cell));
        let blocks = system.interior.blocks.iter().zip(owners.map(is_covered));
        let blocks = blocks.chain(system.exterior.blocks.iter().map(|block| (block, has_exterior)));
        let mut sides = [Operator::default(), Operator::default()];
        blocks.for_each(|(block, is_covered)| sides[usize::from(is_covered)].blocks.push(block.clone()));
        for (side, given) in sides.iter().zip(&given) {
            side.apply(powers(k.into()).map(|weight| -weight), given, 1, &mut loads);
        }
        Ok(Self { loads, given })
    }
}
