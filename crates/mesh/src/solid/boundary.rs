//! The open boundary: that it is convex, and the point from which rays leave through it.

use job::{Error, Result};

use super::point::Cuboid;
use super::{Beyond, Mesh, Point};

const CENTER: [f64; 2] = [1.0 / 3.0; 2];
/// The facets of a convex surface may fold inward a little. This bounds the sine of the angle, and the depth against the
/// boundary's size.
const FOLD: [f64; 2] = [0.35, 0.04];
/// How far the apex may be from the plane of a wall or an interface, against the boundary's size.
const OFF_PLANE: f64 = 1e-6;

impl Mesh {
    fn check_convex(&self, size: f64, field: &str) -> Result<()> {
        let mut corners: Vec<usize> = self.open_faces().flat_map(|face| self.faces[face].vertices).collect();
        corners.sort_unstable();
        corners.dedup();
        // The nearest corner in front of a face marks the bottom of the dent.
        let dents = self.open_faces().flat_map(|face| {
            let (middle, normal) = (self.middle_of(face), self.normal(face, CENTER));
            corners.iter().map(move |corner| self.vertices[*corner] - middle).filter_map(move |offset| {
                let height = offset.dot(normal);
                (height > 0.0 && height > (FOLD[0] * offset.length()).min(FOLD[1] * size))
                    .then(|| (offset.length() / height, offset.length(), middle))
            })
        });
        match dents.min_by(|a, b| (a.0 * a.1).total_cmp(&(b.0 * b.1))) {
            None => Ok(()),
            Some((.., place)) => Err(Error::invalid(
                field,
                format!(
                    "has an open boundary that is not convex near {}; enclose the structure in a ball or a box, or \
                     put that surface in a group with a wall",
                    place.describe()
                ),
            )),
        }
    }

    /// A point and the normal of each wall and interface where it reaches the open boundary.
    fn planes(&self) -> Vec<(Point, Point)> {
        let mut media: Vec<Vec<Beyond>> = vec![Vec::new(); self.edges.len()];
        for face in self.open_faces().map(|face| &self.faces[face]) {
            face.edges.iter().for_each(|edge| media[*edge].push(face.beyond));
        }
        let is_seam =
            |edge: usize| matches!(media[edge][..], [_]) || media[edge].windows(2).any(|m| m[0] != m[1]);
        let mut planes = Vec::new();
        for (number, face) in self.faces.iter().enumerate() {
            let divides = match face.beyond {
                Beyond::Cell(other) => self.cells[other].region != self.cells[face.cell].region,
                beyond => matches!(beyond, Beyond::Wall(_)),
            };
            for (edge, at) in face.edges.into_iter().zip([[0.5, 0.0], [0.0, 0.5], [0.5, 0.5]]) {
                if divides && is_seam(edge) {
                    planes.push((self.on_face(number, at).0, self.normal(number, at)));
                }
            }
        }
        planes
    }

    /// The centre of the open faces' area.
    pub(super) fn open_center(&self) -> Point {
        let rule = [[1.0, 1.0], [4.0, 1.0], [1.0, 4.0]].map(|at| at.map(|share| share / 6.0));
        let samples = self.open_faces().flat_map(|face| rule.map(|at| self.on_face(face, at)));
        let (moment, area) = samples.fold((Point::default(), 0.0), |(moment, area), (position, [u, v])| {
            (moment + position * u.cross(v).length(), area + u.cross(v).length())
        });
        if area > 0.0 { moment / area } else { Cuboid::of(self.vertices.iter().copied()).middle() }
    }

    /// Checks the open boundary. Unless the apex is `given`, moves it into the planes of what runs to infinity.
    pub(super) fn aim(&mut self, given: Option<Point>, field: &str) -> Result<()> {
        let size = Cuboid::of(self.vertices.iter().copied()).diagonal();
        self.check_convex(size, field)?;
        let mut planes = self.planes();
        let off = |apex: Point, (point, normal): &(Point, Point)| normal.dot(*point - apex);
        let mut free: Vec<Point> = planes.iter().map(|plane| plane.1).collect();
        while let Some(i) = (0..free.len()).max_by(|a, b| free[*a].length().total_cmp(&free[*b].length())) {
            if free[i].length() < 1e-3 {
                break;
            }
            let along = free[i].unit();
            self.apex += along * (off(self.apex, &planes[i]) / along.dot(planes[i].1));
            free.iter_mut().for_each(|normal| *normal = *normal - along * normal.dot(along));
        }
        self.apex = given.unwrap_or(self.apex);
        planes.retain(|plane| off(self.apex, plane).abs() > OFF_PLANE * size);
        let blamed = if given.is_some() { "method.apex" } else { field };
        if let Some((point, _)) = planes.first() {
            let message = format!(
                "does not let the wall or interface that reaches the open boundary near {} continue along rays from \
                 {}; only half spaces and cones with a common tip can run to infinity",
                point.describe(),
                self.apex.describe()
            );
            return Err(Error::invalid(blamed, message));
        }
        let is_hidden = |face: &usize| {
            let facing = |at: [f64; 2]| self.normal(*face, at).dot(self.on_face(*face, at).0 - self.apex);
            [CENTER, [0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].into_iter().any(|at| facing(at) <= OFF_PLANE * size)
        };
        self.open_faces().find(is_hidden).map_or(Ok(()), |face| {
            let message = format!(
                "has rays from {} that do not leave through the open boundary near {}; the boundary must enclose that \
                 point, or be a wall there",
                self.apex.describe(),
                self.middle_of(face).describe()
            );
            Err(Error::invalid(blamed, message))
        })
    }
}
