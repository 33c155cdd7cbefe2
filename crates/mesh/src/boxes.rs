//! A tree of bounding boxes.

use crate::Vector;

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub low: Vector,
    pub high: Vector,
}

impl Bounds {
    const EMPTY: Self = Self {
        low: Vector::new(f64::INFINITY, f64::INFINITY),
        high: Vector::new(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    pub fn at(point: Vector) -> Self {
        Self { low: point, high: point }
    }

    pub fn of(points: impl IntoIterator<Item = Vector>) -> Self {
        points.into_iter().map(Self::at).fold(Self::EMPTY, Self::union)
    }

    fn union(self, other: Self) -> Self {
        Self {
            low: Vector::new(self.low.x.min(other.low.x), self.low.y.min(other.low.y)),
            high: Vector::new(self.high.x.max(other.high.x), self.high.y.max(other.high.y)),
        }
    }

    pub fn padded(self, by: Vector) -> Self {
        Self { low: self.low - by, high: self.high + by }
    }

    pub fn widened(self, by: f64) -> Self {
        self.padded(Vector::new(by, by))
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (self.low.x <= other.high.x)
            & (other.low.x <= self.high.x)
            & (self.low.y <= other.high.y)
            & (other.low.y <= self.high.y)
    }

    /// The longer side.
    pub fn size(&self) -> f64 {
        (self.high.x - self.low.x).max(self.high.y - self.low.y)
    }

    pub fn rounding(&self) -> f64 {
        self.low.rounding().max(self.high.rounding())
    }
}

struct Node {
    bounds: Bounds,
    /// The item of a leaf.
    item: usize,
    /// The next node that is not below this one.
    after: usize,
}

/// Split at medians, so that the depth is logarithmic however the boxes cluster. Stored in the order of a search.
pub struct Boxes(Vec<Node>);

impl Boxes {
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let boxes: Vec<Bounds> = boxes.into_iter().collect();
        let mut centers: Vec<_> = boxes.iter().map(|bounds| bounds.low + bounds.high).zip(0..).collect();
        let mut tree = Self(Vec::with_capacity(2 * boxes.len()));
        if !boxes.is_empty() {
            tree.grow(&boxes, &mut centers);
        }
        tree
    }

    fn grow(&mut self, boxes: &[Bounds], centers: &mut [(Vector, usize)]) -> Bounds {
        let (own, item) = (self.0.len(), centers[0].1);
        self.0.push(Node { bounds: boxes[item], item, after: own + 1 });
        if centers.len() > 1 {
            let Bounds { low, high } = Bounds::of(centers.iter().map(|center| center.0));
            let key = |center: Vector| if high.x - low.x >= high.y - low.y { center.x } else { center.y };
            let half = centers.len() / 2;
            centers.select_nth_unstable_by(half, |a, b| key(a.0).total_cmp(&key(b.0)).then(a.1.cmp(&b.1)));
            let (lower, upper) = centers.split_at_mut(half);
            self.0[own].bounds = self.grow(boxes, lower).union(self.grow(boxes, upper));
            self.0[own].after = self.0.len();
        }
        self.0[own].bounds
    }

    /// The items whose boxes meet `bounds`.
    pub fn meeting(&self, bounds: Bounds) -> impl Iterator<Item = usize> {
        let mut next = 0;
        std::iter::from_fn(move || {
            while let Some(node) = self.0.get(next) {
                if !node.bounds.meets(&bounds) {
                    next = node.after;
                    continue;
                }
                next += 1;
                if node.after == next {
                    return Some(node.item);
                }
            }
            None
        })
    }
}
