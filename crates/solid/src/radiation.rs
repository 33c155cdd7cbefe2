//! The field just beyond the mesh, from its values on the open boundary: the formulas of Kirchhoff, and of Stratton and Chu.
//!
//! A face is a collapsed square with Gauss nodes. It is halved until each part is far from the point that is asked for.

use std::sync::OnceLock;

use discretize::{Gauss, lagrange};
use frequency::material::Coefficients;
use job::{Context, Result};
use linalg::Complex;
use mesh::solid::Point;

use crate::facet::Node;
use crate::field::Field;
use crate::phasor::Phasor;
use crate::physics::State;
use crate::request::Equation;
use crate::scene::Scene;
use crate::source::green;

/// A part is far from what is this many of its lengths from all of its nodes: for probes, and for plots.
const FAR: [f64; 2] = [0.55, 0.3];
const MAX_HALVINGS: usize = 56;
/// Parts up to this many halvings are kept for other points.
const KEPT: usize = 7;

/// Sources on a surface. For sound the field is `G charge - ∇G·double`, and for light `G current + ∇G×double - ∇G charge`.
#[derive(Clone, Copy, Default)]
struct Density {
    charge: Complex,
    current: Phasor,
    double: Phasor,
}

impl Density {
    fn plus(self, factor: f64, other: &Self) -> Self {
        Self {
            charge: self.charge + other.charge * factor,
            current: self.current + other.current * factor,
            double: self.double + other.double * factor,
        }
    }
}

/// A rectangle in the square of a face. The first coordinate of its nodes runs fastest.
struct Patch {
    face: usize,
    spans: [[f64; 2]; 2],
    positions: Vec<Point>,
    /// Per area of the square.
    densities: Vec<Density>,
    halves: OnceLock<Box<[Patch; 2]>>,
}

pub struct Radiator<'a> {
    scene: &'a Scene<'a>,
    wavenumber: Complex,
    rule: Gauss,
    far: f64,
    /// For each node of either half of a line, the weights that interpolate from the nodes of the whole.
    halves: [Vec<Vec<f64>>; 2],
    patches: Vec<Patch>,
}

fn places(rule: &Gauss, [across, up]: [[f64; 2]; 2]) -> Vec<[f64; 3]> {
    let row = |(t, _): (f64, f64)| rule.on(across[0], across[1]).map(move |(s, _)| [s * (1.0 - t), t, 0.0]);
    rule.on(up[0], up[1]).flat_map(row).collect()
}

impl<'a> Radiator<'a> {
    /// `outer` is the medium outside.
    pub fn new(context: &Context, field: &Field<'a>, outer: Coefficients, rough: bool) -> Result<Self> {
        let (scene, order) = (&*field.model.scene, field.model.level.order);
        let rule = Gauss::new(if rough { (order + 5) / 2 } else { (order + 3).max(5) });
        let whole = [[0.0, 1.0]; 2];
        let patch = |(face, _): (usize, usize)| {
            let (flat, node) = (places(&rule, whole), Node::on_face(scene, face));
            let inside: Vec<[f64; 3]> = flat.iter().map(|at| scene.in_cell(face, *at)).collect();
            let samples = field.total(scene.mesh.faces[face].cell, &inside)?;
            let density = |(at, (position, inner, state)): (&[f64; 3], &(Point, Coefficients, State))| {
                let Node { frame: [.., normal], weight, .. } = node((*at, 1.0 - at[1]));
                let known = field.incident(None).map(|incident| incident.at(*position)).unwrap_or_default();
                let own = state.plus(-1.0, known);
                let density = match scene.setup.equation {
                    Equation::Maxwell => Density {
                        charge: state.value.dot(normal) * inner.b / outer.b - known.value.dot(normal),
                        current: own.flow.cross(-normal) * outer.a.inv(),
                        double: own.value.cross(-normal),
                    },
                    _ => Density {
                        charge: -own.flow.dot(normal) / outer.a,
                        current: Phasor::default(),
                        double: Phasor::along(normal, own.value.at(0)),
                    },
                };
                Density::default().plus(weight, &density)
            };
            let densities = flat.iter().zip(&samples).map(density).collect();
            Ok(Patch {
                face,
                spans: whole,
                positions: samples.iter().map(|sample| sample.0).collect(),
                densities,
                halves: OnceLock::new(),
            })
        };
        let patches = context.map_items(scene.open.clone(), patch)?;
        let halves = [0.0, 0.5]
            .map(|from| rule.on(from, from + 0.5).map(|(t, _)| lagrange::basis(&rule.nodes, t)).collect());
        Ok(Self {
            scene,
            wavenumber: field.k * outer.index(),
            rule,
            far: FAR[usize::from(rough)],
            halves,
            patches,
        })
    }

    fn half(&self, patch: &Patch, axis: usize, side: usize) -> Patch {
        let (count, mut spans) = (self.rule.nodes.len(), patch.spans);
        spans[axis][1 - side] = 0.5 * (spans[axis][0] + spans[axis][1]);
        let stride = [1, count][axis];
        let density = |n: usize| {
            let own = n / stride % count;
            let line = patch.densities[n - own * stride..].iter().step_by(stride);
            self.halves[side][own]
                .iter()
                .zip(line)
                .fold(Density::default(), |sum, (weight, part)| sum.plus(*weight, part))
        };
        let positions = places(&self.rule, spans)
            .iter()
            .map(|[u, v, _]| self.scene.mesh.on_face(patch.face, [*u, *v]).0)
            .collect();
        Patch {
            face: patch.face,
            spans,
            positions,
            densities: (0..count * count).map(density).collect(),
            halves: OnceLock::new(),
        }
    }

    fn integral(&self, patch: &Patch, point: Point, halvings: usize) -> Phasor {
        let (count, nodes) = (self.rule.nodes.len(), &patch.positions);
        let lengths = [count - 1, count * (count - 1)].map(|end| (nodes[end] - nodes[0]).length());
        let axis = usize::from(lengths[1] > lengths[0]);
        let is_near = |node: &Point| (*node - point).dot(*node - point) < (self.far * lengths[axis]).powi(2);
        if halvings < MAX_HALVINGS && nodes.iter().any(is_near) {
            let (halve, passing) =
                (|| Box::new([0, 1].map(|side| self.half(patch, axis, side))), OnceLock::new());
            let halves = if halvings < KEPT { &patch.halves } else { &passing }.get_or_init(halve);
            return halves.iter().map(|half| self.integral(half, point, halvings + 1)).sum();
        }
        let weights =
            self.rule.weights.iter().flat_map(|up| self.rule.weights.iter().map(move |across| up * across));
        let term = |((node, density), weight): ((&Point, &Density), f64)| {
            let (offset, distance) = (point - *node, (point - *node).length());
            let [green, slope] = green(self.wavenumber, distance).map(|part| part * weight);
            let (slope, Density { charge, current, double }) = (slope / distance, density);
            match self.scene.setup.equation {
                Equation::Maxwell => {
                    *current * green - (double.cross(offset) + Phasor::along(offset, *charge)) * slope
                }
                _ => Phasor::scalar(green * charge - slope * double.dot(offset)),
            }
        };
        let area: f64 = patch.spans.iter().map(|[from, to]| to - from).product();
        nodes.iter().zip(&patch.densities).zip(weights).map(term).sum::<Phasor>() * area
    }

    /// Without the mirror, and without the incident field.
    pub fn at(&self, point: Point) -> Phasor {
        self.patches.iter().map(|patch| self.integral(patch, point, 0)).sum()
    }
}
