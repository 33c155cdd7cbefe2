//! A mesh with its materials, and what lies beyond it.

use frequency::material::{Coefficients, Medium};
use job::{Error, Result, Warning};
use linalg::complex;
use mesh::solid::{Beyond, FACES, Mesh, Point, Sizing};

use crate::phasor::Phasor;
use crate::physics::State;
use crate::request::{Equation, Region, Setup, Wall};

pub const MIDDLE: [f64; 3] = [0.25; 3];
/// The corners of a face, the middles of its edges and its own.
const LANDMARKS: [[f64; 2]; 7] =
    [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.5, 0.0], [0.0, 0.5], [0.5, 0.5], [1.0 / 3.0, 1.0 / 3.0]];
/// Near a source, faces are no wider than this many times their distance from it.
const CLOSENESS: f64 = 1.5;
const MAX_BISECTIONS: usize = 36;

pub fn points(coordinates: &[f64]) -> Vec<Point> {
    coordinates.as_chunks().0.iter().copied().map(Point::from).collect()
}

impl Setup {
    pub fn medium(&self, region: usize) -> &Medium {
        let Region::Medium(medium) = &self.regions[region] else { unreachable!("only media are meshed") };
        medium
    }

    pub fn wall(&self, region: usize) -> &Wall {
        let Region::Wall(wall) = &self.regions[region] else { unreachable!("only walls bound a mesh") };
        wall
    }
}

/// A plane wall that runs to infinity.
#[derive(Clone, Copy)]
pub struct Mirror {
    origin: Point,
    /// Into the wall.
    normal: Point,
    /// 1 if it is hard or magnetic, and -1 if it is soft or conducting.
    sign: f64,
}

impl Mirror {
    pub fn turn(&self, vector: Point) -> Point {
        vector - self.normal * (2.0 * vector.dot(self.normal))
    }

    pub fn image(&self, point: Point) -> Point {
        self.origin + self.turn(point - self.origin)
    }

    pub fn depth(&self, point: Point) -> f64 {
        self.normal.dot(point - self.origin)
    }

    /// What a field adds at a point, given its value at the image of that point.
    pub fn reflect(&self, equation: Equation, value: Phasor) -> Phasor {
        (if equation == Equation::Maxwell { value.map(|part| self.turn(part)) } else { value }) * self.sign
    }

    pub fn reflect_state(&self, equation: Equation, State { value, flow }: State) -> State {
        // A curl changes its sign in a mirror.
        let sign = if equation == Equation::Maxwell { -self.sign } else { self.sign };
        State { value: self.reflect(equation, value), flow: flow.map(|part| self.turn(part) * sign) }
    }
}

pub struct Scene<'a> {
    pub setup: &'a Setup,
    pub mesh: Mesh,
    /// The open faces, each with its region.
    pub open: Vec<(usize, usize)>,
    /// The medium outside, if Green's function is known there: it is uniform, and has no wall but a `mirror`.
    pub outer: Option<Coefficients>,
    pub mirror: Option<Mirror>,
    /// The least and the greatest distance from the apex to the boundary, times the index there.
    pub paths: [f64; 2],
}

fn landmarks(mesh: &Mesh, face: usize) -> impl Iterator<Item = Point> {
    LANDMARKS.into_iter().map(move |at| mesh.on_face(face, at).0)
}

/// The greatest distance between a face's vertices.
pub fn width(mesh: &Mesh, face: usize) -> f64 {
    let [a, b, c] = mesh.faces[face].vertices.map(|vertex| mesh.vertices[vertex]);
    linalg::max_norm([a - b, b - c, c - a].map(Point::length))
}

/// Bisects the cells at walls and interfaces near a source, until its field is smooth on each face.
fn focused(mut mesh: Mesh, source: Point, is_uniform: bool) -> Result<Mesh> {
    for _ in 0..MAX_BISECTIONS {
        let mut marks = vec![false; mesh.cells.len()];
        for (number, face) in mesh.faces.iter().enumerate() {
            let divides = match face.beyond {
                Beyond::Cell(other) => mesh.cells[other].region != mesh.cells[face.cell].region,
                Beyond::Open(region) => !is_uniform || region != mesh.cells[face.cell].region,
                Beyond::Wall(_) => true,
            };
            let width = width(&mesh, number);
            marks[face.cell] |=
                divides && landmarks(&mesh, number).any(|at| CLOSENESS * (at - source).length() < width);
        }
        if !marks.contains(&true) {
            return Ok(mesh);
        }
        mesh = mesh.bisected(&marks);
    }
    Err(Error::invalid(
        "incident",
        format!("has its source on a wall or an interface, at {}; move it off", source.describe()),
    ))
}

impl<'a> Scene<'a> {
    /// Cells shrink near a point `source`.
    pub fn new(setup: &'a Setup, sizing: &Sizing, source: Option<Point>) -> Result<Self> {
        let is_wall: Vec<bool> =
            setup.regions.iter().map(|region| matches!(region, Region::Wall(_))).collect();
        let scene = Self::on(setup, setup.geometry.mesh(&is_wall, sizing, setup.method.apex)?)?;
        match source {
            Some(source) => Self::on(setup, focused(scene.mesh, source, scene.outer.is_some())?),
            None => Ok(scene),
        }
    }

    pub fn on(setup: &'a Setup, mesh: Mesh) -> Result<Self> {
        let (mut open, mut rims, mut is_open) = (Vec::new(), Vec::new(), vec![false; mesh.edges.len()]);
        for (number, face) in mesh.faces.iter().enumerate() {
            if let Beyond::Open(region) = face.beyond {
                open.push((number, region));
                face.edges.iter().for_each(|edge| is_open[*edge] = true);
            }
        }
        for (number, face) in
            mesh.faces.iter().enumerate().filter(|(_, face)| face.edges.iter().any(|e| is_open[*e]))
        {
            let Beyond::Wall(region) = face.beyond else { continue };
            let Wall { admittance, data } = setup.wall(region);
            if data.is_some() || admittance.is_some_and(|admittance| admittance != [0.0; 2]) {
                let place = mesh.on_face(number, LANDMARKS[6]).0.describe();
                let message = format!(
                    "has a wall with an impedance or data that runs to infinity, near {place}; end it before the open boundary"
                );
                return Err(Error::invalid("", format!("the problem {message}")));
            }
            rims.push((number, region));
        }
        let (mut media, mut paths) = (Vec::new(), Vec::new());
        for (face, region) in &open {
            let places: Vec<Point> = landmarks(&mesh, *face).collect();
            for (place, medium) in places.iter().zip(setup.medium(*region).at(&places)?) {
                paths.push((*place - mesh.apex).length() * complex::abs(medium.index()));
                media.push(medium);
            }
        }
        let plane = |(face, region): &(usize, usize)| Mirror {
            origin: mesh.apex,
            normal: mesh.normal(*face, LANDMARKS[6]),
            sign: if setup.wall(*region).admittance.is_some() { 1.0 } else { -1.0 },
        };
        let mirror = rims.first().map(plane).filter(|first| {
            rims.iter()
                .map(plane)
                .all(|other| other.sign == first.sign && other.normal.dot(first.normal) > 1.0 - 1e-9)
        });
        let is_uniform = |first: &Coefficients| media.iter().all(|medium| medium.is_near(*first));
        let outer =
            media.first().copied().filter(|first| is_uniform(first) && (rims.is_empty() || mirror.is_some()));
        Ok(Self {
            setup,
            open,
            outer,
            mirror: mirror.filter(|_| outer.is_some()),
            paths: linalg::extent(paths),
            mesh,
        })
    }

    pub fn middle(&self, cell: usize) -> Point {
        self.mesh.map(cell, MIDDLE).0
    }

    pub fn medium(&self, cell: usize) -> &Medium {
        self.setup.medium(self.mesh.cells[cell].region)
    }

    /// That beyond a face, which has one.
    pub fn wall(&self, face: usize) -> &Wall {
        let Beyond::Wall(region) = self.mesh.faces[face].beyond else { unreachable!("the face has a wall") };
        self.setup.wall(region)
    }

    /// The faces of walls, each with its wall.
    pub fn walls(&self) -> impl Iterator<Item = (usize, &Wall)> {
        self.mesh.faces.iter().enumerate().filter_map(|(number, face)| match face.beyond {
            Beyond::Wall(region) => Some((number, self.setup.wall(region))),
            _ => None,
        })
    }

    /// A place on a face, in the coordinates of its cell.
    pub fn in_cell(&self, face: usize, [u, v, _]: [f64; 3]) -> [f64; 3] {
        let mut shares = [0.0; 4];
        FACES[self.mesh.faces[face].side]
            .into_iter()
            .zip([1.0 - u - v, u, v])
            .for_each(|(n, share)| shares[n] = share);
        [shares[1], shares[2], shares[3]]
    }

    /// Whether the field is singular along an edge. Sound is not where only its speed changes.
    pub fn is_sharp(&self) -> bool {
        let stiffness = |cell: usize| self.medium(cell).at_point(self.middle(cell)).map(|own| own.a).ok();
        let is_smooth = self.setup.equation != Equation::Maxwell
            && self.walls().next().is_none()
            && (1..self.mesh.cells.len()).all(|cell| stiffness(cell) == stiffness(0));
        !is_smooth && self.mesh.has_sharp_edges()
    }

    /// The greatest distance from the apex.
    pub fn radius(&self) -> f64 {
        linalg::max_norm(self.mesh.vertices.iter().map(|vertex| (*vertex - self.mesh.apex).length()))
    }

    pub fn warnings(&self) -> Result<Vec<Warning>> {
        let mut places = vec![Vec::new(); self.setup.regions.len()];
        self.mesh
            .cells
            .iter()
            .enumerate()
            .for_each(|(number, cell)| places[cell.region].push(self.middle(number)));
        self.open
            .iter()
            .for_each(|(face, region)| places[*region].extend(landmarks(&self.mesh, *face).last()));
        let used = places.iter().enumerate().filter(|(_, places)| !places.is_empty());
        used.filter_map(|(region, places)| self.setup.medium(region).gain(places).transpose()).collect()
    }
}
