//! Which spheres lie in which, and the blocks of a grid that they take.

use job::{Error, Result};

use super::point::Cuboid;
use super::shells::Surface;
use super::{Figure, Point, Shape};
use crate::boxes::Extent;

/// Surfaces that are closer than this, against their size, touch.
pub(super) const TOUCHING: f64 = 1e-7;
/// The room round a sphere in its block, against its radius: as a rule, and at most to reach a neighbour.
const ROOM: [f64; 2] = [0.4, 1.0];

/// Spheres within each other, from the outermost, and a box round them that meets nothing else.
pub(super) struct Nest {
    pub spheres: Vec<Surface>,
    pub block: Cuboid,
}

impl Surface {
    pub fn figure(&self) -> Figure {
        Figure::Sphere { center: self.center, radius: self.radius }
    }

    pub fn surrounds(&self, other: &Self) -> bool {
        self.figure().clearance(&other.figure()) > 2.0 * TOUCHING * self.radius
    }
}

fn beyond_mesher(name: &str, fault: &str) -> Error {
    let message = format!(
        "{fault}. The library meshes boxes, and spheres that are nested or apart along an axis; move it, or draw the \
         structure in a .geo file and give that as mesh"
    );
    Error::invalid(name, message)
}

/// The spheres that each enclose all that follows, and the other shapes.
pub(super) fn peel<'a>(shapes: &[&'a Shape]) -> (Vec<Surface>, Vec<&'a Shape>) {
    let (mut around, mut rest) = (Vec::new(), shapes);
    // A shape that encloses an earlier one would hide it, so only the first can.
    while let Some((Shape { figure: figure @ Figure::Sphere { center, radius }, .. }, others)) =
        rest.split_first()
        && others.iter().all(|other| figure.clearance(&other.figure) > 2.0 * TOUCHING * radius)
    {
        around.push(Surface::sphere(*center, *radius));
        rest = others;
    }
    (around, rest.to_vec())
}

/// A box round `inner` and round the centre of a sphere, which lies in that. It touches `inner` if it may be `tight`.
pub(super) fn inscribed(inner: Cuboid, sphere: Surface, tight: bool, name: &str) -> Result<Cuboid> {
    let reach =
        Point::from_fn(|i| (sphere.center[i] - inner.low[i]).max(inner.high[i] - sphere.center[i]) / 2.0);
    let inner = inner.union(Cuboid { low: sphere.center - reach, high: sphere.center + reach });
    let room = sphere.figure().clearance(&Figure::Box { low: inner.low, high: inner.high });
    if room <= 2.0 * TOUCHING * sphere.radius {
        return Err(beyond_mesher(
            name,
            "and the shapes beside it fit in no box within the sphere round them",
        ));
    }
    Ok(if tight { inner } else { inner.widened(room / 3.0) })
}

/// Shrinks a block to leave out an obstacle, or the share of the gap to it. False if no axis parts them.
fn avoid(block: &mut [[f64; 3]; 2], own: Cuboid, obstacle: Cuboid, share: f64) -> bool {
    let gaps =
        (0..3).flat_map(|i| [(own.low[i] - obstacle.high[i], 0, i), (obstacle.low[i] - own.high[i], 1, i)]);
    let widest = gaps.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|gap| gap.0 > TOUCHING * own.diagonal());
    widest.inspect(|(gap, end, axis)| block[*end][*axis] = block[*end][*axis].min(gap * share)).is_some()
}

/// The nests of the spheres among boxes in `hull`.
pub(super) fn gather(spheres: &[&Shape], boxes: &[&Shape], hull: Cuboid) -> Result<Vec<Nest>> {
    let mut chains: Vec<(&Shape, Vec<Surface>)> = Vec::new();
    for shape in spheres {
        let Figure::Sphere { center, radius } = shape.figure else { continue };
        let sphere = Surface::sphere(center, radius);
        match chains.iter_mut().find(|(_, chain)| chain[chain.len() - 1].surrounds(&sphere)) {
            Some((_, chain)) => chain.push(sphere),
            None => chains.push((shape, vec![sphere])),
        }
    }
    let hull = Shape {
        name: "method.domain".into(),
        figure: Figure::Box { low: hull.low, high: hull.high },
        region: 0,
    };
    let nest = |(shape, spheres): &(&Shape, Vec<Surface>)| {
        let (own, radius) = (shape.figure.hull(), spheres[0].radius);
        let mut room = [[f64::INFINITY; 3]; 2];
        let others =
            chains.iter().map(|chain| (chain.0, 0.5)).filter(|(other, _)| !std::ptr::eq(*other, *shape));
        for (other, share) in others.chain(boxes.iter().copied().chain([&hull]).map(|other| (other, 1.0))) {
            let Cuboid { low, high } = other.figure.hull();
            if share == 1.0 && other.figure.clearance(&shape.figure) > TOUCHING * own.diagonal() {
                for i in 0..3 {
                    room[0][i] = room[0][i].min(own.low[i] - low[i]);
                    room[1][i] = room[1][i].min(high[i] - own.high[i]);
                }
            } else if !avoid(&mut room, own, Cuboid { low, high }, share) {
                return Err(beyond_mesher(
                    &shape.name,
                    &format!("touches, crosses or is too near {}", other.name),
                ));
            }
        }
        let [below, above] = room.map(|gaps| {
            Point::from_fn(|i| if gaps[i] <= ROOM[1] * radius { gaps[i] } else { ROOM[0] * radius })
        });
        Ok(Nest { spheres: spheres.clone(), block: Cuboid { low: own.low - below, high: own.high + above } })
    };
    chains.iter().map(nest).collect()
}
