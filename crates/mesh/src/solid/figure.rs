//! Spheres and boxes, and how they lie to each other.

use serde::Deserialize;
use ts_rs::TS;

use super::Point;
use super::point::Cuboid;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SolidFigure")]
pub enum Figure {
    Sphere {
        center: Point,
        radius: f64,
    },
    /// Along the axes. A half space has five sides at infinity.
    Box {
        low: Point,
        high: Point,
    },
}

#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "SolidShape")]
pub struct Shape {
    /// Its place in the problem.
    pub name: String,
    pub figure: Figure,
    pub region: usize,
}

impl Figure {
    pub fn contains(&self, point: Point) -> bool {
        self.clearance(&Self::Sphere { center: point, radius: 0.0 }) >= 0.0
    }

    pub(super) fn hull(&self) -> Cuboid {
        match *self {
            Self::Sphere { center, radius } => Cuboid::at(center).widened(radius),
            Self::Box { low, high } => Cuboid { low, high },
        }
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.hull().diagonal().is_finite()
    }

    /// The least distance from `inner` to the outside of this figure; negative if it sticks out.
    pub(super) fn clearance(&self, inner: &Self) -> f64 {
        match (*self, *inner) {
            (Self::Sphere { center, radius }, Self::Sphere { center: other, radius: less }) => {
                radius - less - (other - center).length()
            }
            (Self::Sphere { center, radius }, Self::Box { low, high }) => {
                radius - Point::from_fn(|i| (center[i] - low[i]).max(high[i] - center[i])).length()
            }
            (Self::Box { low, high }, _) => {
                let hull = inner.hull();
                // Two sides at the same infinity give NaN, which `min` passes over.
                (0..3)
                    .map(|i| (hull.low[i] - low[i]).min(high[i] - hull.high[i]))
                    .fold(f64::INFINITY, f64::min)
            }
        }
    }
}

/// The box round the bounded figures, stretched to the planes of the others.
pub(super) fn bounds<'a>(figures: impl Iterator<Item = &'a Figure> + Clone) -> Cuboid {
    let ends = |axis: usize| {
        let sides =
            figures.clone().flat_map(move |figure| [figure.hull().low[axis], figure.hull().high[axis]]);
        sides.filter(|side| side.is_finite())
    };
    Cuboid {
        low: Point::from_fn(|axis| ends(axis).reduce(f64::min).unwrap_or(0.0)),
        high: Point::from_fn(|axis| ends(axis).reduce(f64::max).unwrap_or(0.0)),
    }
}
