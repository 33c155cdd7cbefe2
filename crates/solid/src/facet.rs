//! The reference triangle, and its nodes on the faces of a mesh.

use mesh::solid::Point;

use crate::forms::{Basis, Rule, Simplex, Table, Trace};
use crate::scene::Scene;

/// A node of a rule, mapped.
#[derive(Clone, Copy)]
pub struct Node {
    pub position: Point,
    /// The derivatives of the map. On a face, the last is the unit normal out of its cell.
    pub frame: [Point; 3],
    pub weight: f64,
}

impl Node {
    pub fn new(position: Point, frame @ [a, b, c]: [Point; 3], weight: f64) -> Self {
        Self { position, frame, weight: weight * a.dot(b.cross(c)).abs() }
    }

    /// Maps the nodes of a triangle to a face.
    pub fn on_face(scene: &Scene, face: usize) -> impl Fn(([f64; 3], f64)) -> Self {
        let (_, [a, b]) = scene.mesh.on_face(face, [0.3; 2]);
        let sign = a.cross(b).dot(scene.mesh.normal(face, [0.3; 2])).signum();
        move |([u, v, _], weight)| {
            let (position, [a, b]) = scene.mesh.on_face(face, [u, v]);
            Self::new(position, [a, b, a.cross(b).unit() * sign], weight)
        }
    }
}

pub fn positions(nodes: &[Node]) -> Vec<Point> {
    nodes.iter().map(|node| node.position).collect()
}

pub struct Facet {
    pub rule: Rule,
    pub table: Table,
    pub trace: Trace,
}

impl Facet {
    /// With `count` nodes along each axis.
    pub fn new(basis: &Basis, count: usize) -> Self {
        let rule = Rule::new(2, count);
        let jets: Vec<_> = rule.points.iter().map(|at| basis.evaluate(Simplex::Triangle, *at)).collect();
        let table = Table::new(jets.len(), jets[0].len(), |q, j| jets[q][j].value);
        Self { trace: Trace::new(basis, &rule, count), rule, table }
    }

    pub fn nodes(&self, scene: &Scene, face: usize) -> Vec<Node> {
        self.rule.iter().map(Node::on_face(scene, face)).collect()
    }

    /// At the samples of the trace, which begin with the rule's nodes. The others have no weight.
    pub fn samples(&self, scene: &Scene, face: usize) -> Vec<Node> {
        let weights = self.rule.weights.iter().copied().chain(std::iter::repeat(0.0));
        self.trace.samples.iter().copied().zip(weights).map(Node::on_face(scene, face)).collect()
    }
}
