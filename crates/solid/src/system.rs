//! The operator of one discretisation. Its size is known, and checked, before any matrix is.

use std::sync::Arc;

use exterior::radial::Radial;
use frequency::system::{Block, Layout, Operator};
use job::{Context, Error, Result};
use linalg::{Complex, complex};
use mesh::solid::Point;

use crate::elements::{Elements, Rays};
use crate::facet::positions;
use crate::forms::Family;
use crate::physics::Condition;
use crate::request::Wall;
use crate::scene::Scene;
use crate::space::{Space, entities_of_face};

#[derive(Clone, Copy, Debug)]
pub struct Hardy {
    pub modes: usize,
    pub pole: Complex,
    pub span: f64,
}

/// One discretisation of a scene.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub order: usize,
    /// Without it, an open boundary has the first-order condition.
    pub hardy: Option<Hardy>,
}

/// What the unknowns mean.
pub struct Model<'a> {
    pub scene: Arc<Scene<'a>>,
    pub level: Level,
    pub space: Space,
    pub elements: Elements,
    /// In bytes, as estimated.
    pub memory: f64,
}

pub struct System {
    /// A block for each cell, and then for each of `lossy_walls`.
    pub interior: Operator,
    pub lossy_walls: Vec<usize>,
    /// A block for each open face.
    pub exterior: Operator,
    pub layout: Layout,
}

/// A system without its matrices.
pub struct Draft<'a> {
    scene: Arc<Scene<'a>>,
    level: Level,
    family: Family,
    space: Space,
    system: System,
    memory: f64,
}

fn admittance(scene: &Scene, wall: &Wall) -> Option<Complex> {
    match scene.setup.equation.condition(wall) {
        Condition::Natural(admittance) if admittance != Complex::ZERO => Some(admittance),
        _ => None,
    }
}

/// `what` it is that needs them.
fn check_memory(context: &Context, bytes: f64, what: &str) -> Result<()> {
    if bytes <= context.memory {
        return Ok(());
    }
    let message = format!(
        "the problem needs {what} {:.2} GB of memory, and there are {:.2}; lower method.order, method.modes or the \
         wavenumber, or raise method.spacing or tolerance",
        bytes / 1e9,
        context.memory / 1e9
    );
    Err(Error::invalid("", message))
}

/// The bytes of the blocks: their terms, what condensation keeps, and what it hands to the sparse solver.
fn dense_memory(scene: &Scene, family: Family, depth: usize) -> f64 {
    let total = |counts: [usize; 4], entities: [usize; 4]| {
        (0..4).map(|n| counts[n] * entities[n]).sum::<usize>() as f64
    };
    let (counts, radial) = (family.counts(), family.potentials().map_or([0; 4], Family::counts));
    let (cell, inner) = (total(counts, [4, 6, 4, 1]), counts[3] as f64);
    let across = total(counts, [3, 3, 1, 0]) + total(radial, [3, 3, 1, 0]);
    let per_cell = 16.0 * cell * cell + 16.0 * inner * (cell + inner) + 8.0 * (cell - inner).powi(2);
    scene.mesh.cells.len() as f64 * per_cell
        + scene.open.len() as f64 * across * across * (64 + 8 * depth * depth) as f64
}

impl<'a> Draft<'a> {
    /// `vectors` is how many will be held beside the factors.
    pub fn new(context: &Context, scene: Arc<Scene<'a>>, level: Level, vectors: usize) -> Result<Self> {
        let (setup, mesh) = (scene.setup, &scene.mesh);
        let family =
            Family { degree: setup.equation.degree(), order: level.order, complete: setup.method.complete };
        let depth = level.hardy.map_or(0, |hardy| hardy.modes + 1);
        let dense = dense_memory(&scene, family, depth);
        // The numbering alone takes far less, and gives the better estimate.
        if dense > 10.0 * context.memory.min(1e11) {
            check_memory(&Context { memory: context.memory.min(1e11), ..*context }, dense, "more than")?;
        }
        let space = Space::new(&scene, family, depth);
        let block = |unknowns: Vec<u32>, inner: usize, center: Point| Block {
            outer: unknowns.len() - inner,
            unknowns,
            flipped: Vec::new(),
            terms: Vec::new(),
            center: center.into(),
        };
        let on_face =
            |face: usize, unknowns: Vec<u32>| block(unknowns, 0, mesh.on_face(face, [1.0 / 3.0; 2]).0);
        let lossy_walls: Vec<usize> = scene
            .walls()
            .filter(|(_, wall)| admittance(&scene, wall).is_some())
            .map(|(face, _)| face)
            .collect();
        let cells = (0..mesh.cells.len())
            .map(|n| block(space.of_cell(mesh, n), space.inner_count(), scene.middle(n)));
        let walls = lossy_walls.iter().map(|face| on_face(*face, space.of_face(mesh, *face)));
        let outside = scene.open.iter().map(|(face, _)| {
            on_face(*face, if depth > 0 { space.of_prism(mesh, *face) } else { space.of_face(mesh, *face) })
        });
        let interior = Operator { blocks: cells.chain(walls).collect(), entries: Vec::new() };
        let exterior = Operator { blocks: outside.collect(), entries: Vec::new() };
        let essential =
            scene.walls().filter(|(_, wall)| setup.equation.condition(wall) == Condition::Essential);
        let fixed: Vec<u32> = essential
            .flat_map(|(face, _)| entities_of_face(mesh, face))
            .flat_map(|entity| space.of_entity(entity))
            .collect();
        let unbounded = Context { memory: f64::INFINITY, ..*context };
        let layout = Layout::new(&unbounded, space.size, [&interior, &exterior], &fixed, true)?;
        let memory =
            dense + layout.memory([&interior, &exterior])? + 16.0 * space.size as f64 * vectors as f64;
        check_memory(
            context,
            memory,
            &format!("{} unknowns at order {}, which take about", space.size - 1, level.order),
        )?;
        Ok(Self {
            system: System { interior, lossy_walls, exterior, layout },
            level,
            family,
            space,
            memory,
            scene,
        })
    }

    /// With a `change`, it also gives the exterior whose `κ₀` is larger by that share.
    pub fn assemble(
        self,
        context: &Context,
        change: Option<f64>,
    ) -> Result<(Model<'a>, System, Option<Operator>)> {
        let Self { scene, level, family, space, mut system, memory } = self;
        let (elements, cells) = (Elements::new(family), scene.mesh.cells.len());
        let inside = context.map(system.interior.blocks.len(), |n| {
            let Some(face) = n.checked_sub(cells).map(|n| system.lossy_walls[n]) else {
                return elements.cell_terms(&scene, n);
            };
            let nodes = elements.facet.nodes(&scene, face);
            Ok(elements.wall_terms(
                &nodes,
                &vec![admittance(&scene, scene.wall(face)).unwrap_or_default(); nodes.len()],
            ))
        })?;
        system.interior.blocks.iter_mut().zip(inside).for_each(|(block, terms)| block.terms = terms);
        let radials = level.hardy.into_iter().flat_map(|Hardy { modes, pole, span }| {
            let radial = Radial::Hardy { pole, modes, span };
            let changed = change.map(|change| radial.perturbed(change));
            [radial].into_iter().chain(changed)
        });
        let rays: Vec<Rays> = radials.map(|radial| Rays::new(&radial, family.degree)).collect();
        let outside = context.map_items(scene.open.clone(), |(face, region)| {
            if !rays.is_empty() {
                return elements.prism_terms(&scene, (face, region), &rays);
            }
            let nodes = elements.facet.nodes(&scene, face);
            let weights = scene
                .setup
                .medium(region)
                .at(&positions(&nodes))?
                .into_iter()
                .map(|own| scene.setup.equation.weights(own));
            let admittances: Vec<Complex> =
                weights.map(|[alpha, beta]| alpha * complex::sqrt(beta / alpha)).collect();
            Ok(vec![elements.wall_terms(&nodes, &admittances)])
        })?;
        let filled = |which: usize| {
            let blocks = system.exterior.blocks.iter().zip(&outside);
            let blocks =
                blocks.map(|(block, terms)| Block { terms: terms[which].clone(), ..block.clone() }).collect();
            Operator { blocks, entries: Vec::new() }
        };
        let changed = (rays.len() > 1).then(|| filled(1));
        system.exterior = filled(0);
        Ok((Model { scene, level, space, elements, memory }, system, changed))
    }
}

impl System {
    pub fn parts(&self) -> [&Operator; 2] {
        [&self.interior, &self.exterior]
    }
}
