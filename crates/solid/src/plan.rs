//! The mesh, the order, `κ₀` and the modes, where the user has not given them, and how they grow.
//!
//! The mesh is coarse, and each step raises the order and the modes together. A method that fixes the order climbs
//! the last steps up to it, and so gets the error estimate of the run that it was copied from.

use std::sync::Arc;

use job::{Context, Result};
use linalg::complex::{self, Complex};
use mesh::solid::{Geometry, Point, Sizing};

use crate::request::{Boundary, Equation, Method, Region, Setup};
use crate::response::Overview;
use crate::scene::Scene;
use crate::system::{Draft, Hardy, Level, Model};

/// The longest edge, in radians of the wave.
const PHASE: f64 = 5.0;
/// Beyond this order the cells shrink instead, by this factor.
const MAX_ORDER: usize = 10;
const SHRINKAGE: f64 = 0.6;
const MAX_GRADING: f64 = 4.0;
const MAX_MODES: usize = 40;
/// A mesh of more cells starts from the first order, and is not graded.
const MANY_CELLS: usize = 1500;

/// The waves that a discretisation must carry.
#[derive(Clone, Copy)]
pub struct Waves {
    /// The least and the greatest `|k|`, and its typical argument.
    pub band: [f64; 2],
    pub angle: f64,
    pub source: Option<Point>,
}

#[derive(Clone)]
pub struct Plan<'a> {
    pub scene: Arc<Scene<'a>>,
    waves: Waves,
    spacing: f64,
    grading: usize,
    pub order: usize,
    /// The order that it started from, and the steps since.
    lowest: usize,
    steps: usize,
    /// Beyond those that it would choose.
    pub spare_modes: usize,
    /// Whether fields are singular somewhere, so that they converge like a power of the order.
    pub is_sharp: bool,
}

/// The greatest index with which waves travel in a region, and the greatest with which they decay instead.
fn indices(setup: &Setup, region: &Region) -> [f64; 2] {
    let (Region::Medium(medium), [low, high]) = (region, setup.geometry.bounds()) else { return [1.0, 0.0] };
    let lattice = (0..125).map(|n| {
        Point::from_fn(|axis| low[axis] + (high - low)[axis] * f64::from(n / [1, 5, 25][axis] % 5) / 4.0)
    });
    // A formula need not have a value outside its region.
    let all: Vec<Complex> = lattice.filter_map(|point| Some(medium.at_point(point).ok()?.index())).collect();
    [false, true].map(|decays| {
        linalg::max_norm(all.iter().filter(|n| (n.im > 0.5 * n.re.abs()) == decays).map(|n| complex::abs(*n)))
    })
}

impl<'a> Plan<'a> {
    fn scene(setup: &'a Setup, waves: Waves, spacing: f64, grading: usize) -> Result<Arc<Scene<'a>>> {
        let all: Vec<[f64; 2]> = setup.regions.iter().map(|region| indices(setup, region)).collect();
        // An outermost sphere must carry the waves outside it too.
        let least = match &setup.geometry {
            Geometry::Shapes { background, .. } => all[*background][0].max(1.0),
            Geometry::Mesh { .. } => 1.0,
        };
        let sizing = Sizing {
            sizes: all.iter().map(|[index, _]| spacing / index.max(least)).collect(),
            skins: all.iter().map(|[_, index]| 1.0 / (index * waves.band[1])).collect(),
            margin: setup.method.margin.unwrap_or(0.0),
            grading,
        };
        Scene::new(setup, &sizing, waves.source).map(Arc::new)
    }

    /// The error estimate takes some `steps`. A problem that cannot take them, or reach the order that its waves need,
    /// is refused here; `vectors` are held beside the factors.
    pub fn first(
        context: &Context,
        setup: &'a Setup,
        waves: Waves,
        steps: usize,
        vectors: usize,
    ) -> Result<Self> {
        let method = setup.method;
        let spacing = method.spacing.unwrap_or(PHASE / waves.band[1]);
        let (mut grading, cells) = (method.grading.unwrap_or(0), |scene: &Scene| scene.mesh.cells.len());
        let mut scene = Self::scene(setup, waves, spacing, grading)?;
        let is_sharp = scene.is_sharp();
        // Each layer gains about a digit.
        let layers = (-libm::log10(setup.tolerance) - 1.6).min(MAX_GRADING) as usize;
        while method.grading.is_none() && is_sharp && grading < layers && cells(&scene) <= MANY_CELLS {
            let graded = Self::scene(setup, waves, spacing, grading + 1)?;
            if cells(&graded) > MANY_CELLS * (grading + 1) {
                break;
            }
            (scene, grading) = (graded, grading + 1);
        }
        let plan =
            Self { is_sharp, scene, waves, spacing, grading, order: 1, lowest: 1, steps: 0, spare_modes: 0 };
        let least = if cells(&plan.scene) <= MANY_CELLS { 4 } else { 2 };
        let most = if is_sharp || setup.tolerance > 2e-3 { 4 } else { 5 };
        let needed = ((0.7 * plan.longest() * waves.band[1]) as usize + 2).clamp(least, most);
        let needed = method.order.unwrap_or(needed);
        let plan = Self { order: needed.max(2), lowest: needed.saturating_sub(steps).max(1), ..plan };
        Ok(Self { order: plan.lowest, ..plan.check(context, vectors)? })
    }

    /// Refuses it if it does not fit in memory.
    pub fn check(self, context: &Context, vectors: usize) -> Result<Self> {
        Draft::new(context, self.scene.clone(), self.level(), vectors)?;
        Ok(self)
    }

    /// Two orders down, which leaves room for a richer exterior.
    pub fn coarser(&self) -> Self {
        Self { order: self.order.saturating_sub(2).max(2).min(self.order), ..self.clone() }
    }

    /// The longest edge, times the index there.
    fn longest(&self) -> f64 {
        let (Scene { setup, mesh, .. }, cells) = (&*self.scene, self.scene.mesh.cells.iter().enumerate());
        let all: Vec<f64> = setup.regions.iter().map(|region| indices(setup, region)[0].max(1.0)).collect();
        linalg::max_norm(cells.map(|(number, cell)| mesh.diameter(number) * all[cell.region]))
    }

    /// The least and the greatest wavenumber along the rays, in units of their first lengths.
    pub fn phases(&self) -> [f64; 2] {
        [0, 1].map(|end| self.waves.band[end] * self.scene.paths[end])
    }

    /// The least and the greatest pole, as fitted to the multipoles outside a sphere. The greatest serve the near field. The
    /// least serve the wave, or if that is long, the power law as far out as it matters.
    fn range(&self) -> [f64; 2] {
        let (setup, [least, most]) = (self.scene.setup, self.phases());
        let floor = match setup.equation {
            Equation::Maxwell => 0.7 * libm::pow(setup.tolerance, 0.29),
            _ => setup.tolerance,
        };
        [libm::hypot(least, floor), most + 3.0 - 0.55 * libm::log(setup.tolerance)]
    }

    fn is_scattered_light(&self) -> bool {
        self.scene.setup.equation == Equation::Maxwell && self.waves.angle == 0.0
    }

    /// `κ₀` and its span. The unknown of light is the field times the radius, which falls more gently.
    fn poles(&self) -> (Complex, f64) {
        let ([low, high], [least, most]) = (self.range(), self.phases());
        let (high, angle) = if self.is_scattered_light() { (0.5 * (high + most), 0.6) } else { (high, 0.5) };
        let angle = angle + 0.58 * self.waves.angle + (1.0 - angle) * (1.0 - (least / low).powi(2)).sqrt();
        ((low * high).sqrt() * complex::phase(angle), high / low)
    }

    /// Each order adds one. A wide range takes more, and so do slanted rays, waves that grow along them, and light whose
    /// near field and wave both matter.
    fn chosen_modes(&self) -> usize {
        let (is_slanted, [low, high]) = (self.scene.paths[1] > 1.3 * self.scene.paths[0], self.range());
        let is_slow = self.is_scattered_light() && (6.0..40.0).contains(&(high / low));
        let extra = 1.3 * libm::log(high / low) - 3.0 + f64::from(is_slanted || is_slow)
            - 4.5 * self.waves.angle.min(0.0);
        ((self.order as f64 + extra).round() as usize + self.spare_modes).min(MAX_MODES)
    }

    fn hardy(&self, modes: usize) -> Hardy {
        let (method, (pole, span)) = (self.scene.setup.method, self.poles());
        let (pole, span) = method.kappa0.map_or((pole, span), |[re, im]| (Complex::new(re, im), 1.0));
        Hardy { modes, pole, span: method.span.unwrap_or(span) }
    }

    /// Whether the modes are given, and stay the same from step to step. Their error then needs a solve of its own.
    pub fn has_fixed_exterior(&self) -> bool {
        let method = self.scene.setup.method;
        let climbs = |(order, modes): (usize, usize)| modes >= (order - self.lowest) && order > 1;
        let is_fixed = method.modes.is_some() && !method.order.zip(method.modes).is_some_and(climbs);
        !self.scene.open.is_empty() && (is_fixed || method.boundary == Boundary::Absorbing)
    }

    pub fn level(&self) -> Level {
        let method = self.scene.setup.method;
        let modes = match (method.modes, method.order) {
            (Some(modes), Some(order)) if !self.has_fixed_exterior() => {
                modes.saturating_sub(order.saturating_sub(self.order))
            }
            (modes, _) => modes.unwrap_or_else(|| self.chosen_modes()),
        };
        let has_rays = method.boundary == Boundary::Hardy && !self.scene.open.is_empty();
        Level { order: self.order, hardy: has_rays.then(|| self.hardy(modes)) }
    }

    /// The same with an exterior that is far better.
    pub fn enriched(&self) -> Level {
        let modes = self.level().hardy.map_or(0, |hardy| hardy.modes + 3).max(self.chosen_modes() + 2);
        Level { order: self.order, hardy: Some(self.hardy(modes)) }
    }

    /// None if the method leaves nothing to refine. The first order is measured against the second.
    pub fn next(&self) -> Result<Option<Self>> {
        let method = self.scene.setup.method;
        if self.order < method.order.map_or(MAX_ORDER, |order| order.max(2)) {
            return Ok(Some(Self { order: self.order + 1, steps: self.steps + 1, ..self.clone() }));
        } else if method.order.is_some() || method.spacing.is_some() {
            return Ok(None);
        }
        let spacing = SHRINKAGE * self.longest().min(self.spacing);
        let scene = Self::scene(self.scene.setup, self.waves, spacing, self.grading)?;
        Ok(Some(Self { scene, spacing, order: self.order - 1, steps: self.steps + 1, ..self.clone() }))
    }

    /// A guess at the share of the work that is done when this plan's is `under_way`.
    pub fn progress(&self, under_way: f64) -> f64 {
        1.0 - libm::pow(0.75, self.steps as f64 + under_way)
    }

    /// Of a model of this plan, without warnings.
    pub fn overview(&self, model: &Model) -> Overview {
        let Level { order, hardy } = model.level;
        let method = Method {
            order: Some(order),
            spacing: Some(self.spacing),
            grading: Some(self.grading),
            modes: hardy.map(|hardy| hardy.modes),
            kappa0: hardy.map(|Hardy { pole, .. }| [pole.re, pole.im]),
            span: hardy.map(|hardy| hardy.span),
            apex: hardy.map(|_| self.scene.mesh.apex),
            ..self.scene.setup.method
        };
        Overview {
            method,
            is_open: !self.scene.open.is_empty(),
            unknowns: model.space.size - 1,
            cells: self.scene.mesh.cells.len(),
            memory: model.memory,
            warnings: Vec::new(),
        }
    }
}

impl Setup {
    /// The job, within the memory that the problem allows it.
    pub fn limit<'a>(&self, context: &Context<'a>) -> Context<'a> {
        Context { memory: self.memory.map_or(context.memory, |bytes| bytes.min(context.memory)), ..*context }
    }
}
