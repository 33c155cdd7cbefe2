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

    pub fn padded(self, by: Vector) -> Self {
        Self { low: self.low - by, high: self.high + by }
    }

    pub fn widened(self, by: f64) -> Self {
        self.padded(Vector::new(by, by))
    }

    /// The longer side.
    pub fn size(&self) -> f64 {
        (self.high.x - self.low.x).max(self.high.y - self.low.y)
    }

    pub fn rounding(&self) -> f64 {
        self.low.rounding().max(self.high.rounding())
    }
}

/// A box in the plane or in space.
pub trait Extent: Copy {
    const AXES: usize;

    fn union(self, other: Self) -> Self;
    fn meets(&self, other: &Self) -> bool;
    /// Twice the middle, along an axis.
    fn place(&self, axis: usize) -> f64;
}

impl Extent for Bounds {
    const AXES: usize = 2;

    fn union(self, other: Self) -> Self {
        Self {
            low: Vector::new(self.low.x.min(other.low.x), self.low.y.min(other.low.y)),
            high: Vector::new(self.high.x.max(other.high.x), self.high.y.max(other.high.y)),
        }
    }

    #[inline]
    fn meets(&self, other: &Self) -> bool {
        (self.low.x <= other.high.x)
            & (other.low.x <= self.high.x)
            & (self.low.y <= other.high.y)
            & (other.low.y <= self.high.y)
    }

    #[inline]
    fn place(&self, axis: usize) -> f64 {
        if axis == 0 { self.low.x + self.high.x } else { self.low.y + self.high.y }
    }
}

struct Node<B> {
    bounds: B,
    /// The item of a leaf.
    item: usize,
    /// The next node that is not below this one.
    after: usize,
}

/// Split at medians, so that the depth is logarithmic however the boxes cluster. Stored in the order of a search.
pub struct Boxes<B = Bounds>(Vec<Node<B>>);

impl<B: Extent> Boxes<B> {
    pub fn new(boxes: impl IntoIterator<Item = B>) -> Self {
        let mut items: Vec<(B, usize)> = boxes.into_iter().zip(0..).collect();
        let mut tree = Self(Vec::with_capacity(2 * items.len()));
        if !items.is_empty() {
            tree.grow(&mut items);
        }
        tree
    }

    fn grow(&mut self, items: &mut [(B, usize)]) -> B {
        let (own, (bounds, item)) = (self.0.len(), items[0]);
        self.0.push(Node { bounds, item, after: own + 1 });
        if items.len() > 1 {
            let spread = |axis: usize| {
                let places = items.iter().map(|item| item.0.place(axis));
                places.clone().fold(f64::MIN, f64::max) - places.fold(f64::MAX, f64::min)
            };
            let axis =
                (1..B::AXES).fold(0, |best, axis| if spread(axis) > spread(best) { axis } else { best });
            let half = items.len() / 2;
            items.select_nth_unstable_by(half, |a, b| {
                a.0.place(axis).total_cmp(&b.0.place(axis)).then(a.1.cmp(&b.1))
            });
            let (lower, upper) = items.split_at_mut(half);
            self.0[own].bounds = self.grow(lower).union(self.grow(upper));
            self.0[own].after = self.0.len();
        }
        self.0[own].bounds
    }

    /// The items whose boxes meet `bounds`.
    pub fn meeting(&self, bounds: B) -> impl Iterator<Item = usize> {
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
