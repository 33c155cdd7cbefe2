//! The cells of spheres and boxes.
//!
//! Spheres that enclose all else become shells. Inside them lies a ball, or a grid that follows the boxes. Any other nest
//! of spheres takes the place of a block of that grid.

use job::{Error, Result};

use super::cells::gradients;
use super::curve::{Curve, EVENNESS};
use super::figure::bounds;
use super::geometry::{check_count, whole};
use super::grid::Grid;
use super::nests::{self, Nest};
use super::pieces::{Piece, bare};
use super::point::Cuboid;
use super::shells::{Dome, Heap, Surface};
use super::{Beyond, Figure, Point, Shape, Sizing};
use crate::boxes::Extent;

/// The margin where one is needed and none is given, against the structure's diagonal.
const MARGIN: f64 = 0.1;

pub(super) struct Arrangement<'a> {
    /// Those that no later one hides.
    shapes: Vec<&'a Shape>,
    background: usize,
    is_wall: &'a [bool],
    sizing: &'a Sizing,
}

impl<'a> Arrangement<'a> {
    pub fn new(all: &'a [Shape], background: usize, is_wall: &'a [bool], sizing: &'a Sizing) -> Self {
        let is_hidden =
            |i: usize| all[i + 1..].iter().any(|later| later.figure.clearance(&all[i].figure) >= 0.0);
        let shapes = (0..all.len()).filter(|i| !is_hidden(*i)).map(|i| &all[i]).collect();
        Self { shapes, background, is_wall, sizing }
    }

    fn region(&self, point: Point) -> usize {
        self.shapes
            .iter()
            .rfind(|shape| shape.figure.contains(point))
            .map_or(self.background, |shape| shape.region)
    }

    /// The region just inside a sphere.
    fn region_under(&self, sphere: Surface) -> usize {
        self.region(
            sphere.center + Point::new(2.0, 3.0, 6.0) * (sphere.radius * (1.0 - nests::TOUCHING) / 7.0),
        )
    }

    /// The region between a block and its nest.
    fn region_in(&self, block: Cuboid) -> usize {
        self.region(block.low * 0.999 + block.high * 0.001)
    }

    fn size(&self, region: usize) -> f64 {
        if self.is_wall[region] { f64::INFINITY } else { self.sizing.sizes[region] }
    }

    /// The spheres between two, inward, at which layers of cells end. No layer is thicker than its radius allows.
    fn layers(&self, outer: Surface, inner: Surface) -> Vec<Surface> {
        let (region, thickness) = (self.region_under(outer), outer.radius - inner.radius);
        let mut radii: Vec<f64> =
            self.sizing.linings(region, thickness).map(|depth| outer.radius - depth).collect();
        let (top, size) =
            (radii.last().copied().unwrap_or(outer.radius), self.size(region).min(outer.radius));
        // The number of layers from the radius `size` to `r`, and its inverse.
        let count = |r: f64| if r < size { libm::log(r / size) } else { r / size - 1.0 };
        let radius = |count: f64| size * if count < 0.0 { libm::exp(count) } else { count + 1.0 };
        let end = if inner.radius > 0.0 { count(inner.radius) } else { -1.0 };
        let span = if inner.radius > 0.0 { count(top) - end } else { top / size };
        let steps = if self.is_wall[region] { 1 } else { whole(span) };
        radii.extend((1..steps).map(|step| match step as f64 / steps as f64 {
            share if inner.radius > 0.0 => radius(count(top) - span * share),
            share => top * (1.0 - share),
        }));
        radii.into_iter().map(|r| outer.towards(inner, (outer.radius - r) / thickness)).collect()
    }

    /// The surfaces of all layers of nested spheres, inward. If it is `solid`, they go on in the last.
    fn onion(&self, spheres: &[Surface], solid: bool) -> Vec<Surface> {
        let center = spheres.last().filter(|_| solid).map(|last| Surface::sphere(last.center, 0.0));
        let within =
            |i: usize| spheres.get(i + 1).copied().or(center).map(|next| self.layers(spheres[i], next));
        (0..spheres.len())
            .flat_map(|i| std::iter::once(spheres[i]).chain(within(i).unwrap_or_default()))
            .collect()
    }

    fn grow(
        &self,
        dome: &mut Dome,
        heap: &mut Heap,
        surfaces: impl ExactSizeIterator<Item = Surface>,
    ) -> Result<()> {
        check_count(heap.pieces.len() as f64 + 3.0 * dome.size() as f64 * surfaces.len() as f64)?;
        surfaces.for_each(|next| dome.advance(heap, next, |point| self.region(point)));
        Ok(())
    }

    /// Nested spheres alone, from the outermost.
    fn ball(&self, spheres: &[Surface]) -> Result<Heap> {
        let divisions = |sphere: &Surface| whole(sphere.radius / self.size(self.region_under(*sphere)));
        let n = spheres.iter().map(divisions).max().unwrap_or(1);
        check_count(20.0 * (n as f64).powi(3))?;
        let last = spheres[spheres.len() - 1];
        let region = self.region_under(last);
        let is_even = divisions(&last) == n && self.sizing.linings(region, last.radius).next().is_none();
        let mut surfaces = self.onion(spheres, !is_even);
        let core = surfaces.pop().unwrap_or(last);
        let (mut dome, mut heap) = Dome::ball(core, n, region);
        if !is_even {
            dome = dome.evened();
            heap.pieces.clear();
            dome.fill(&mut heap, region);
        }
        self.grow(&mut dome, &mut heap, surfaces.into_iter().rev())?;
        // No flat cell has to match these.
        for piece in &mut heap.pieces {
            if let Curve::Round(anchors) = &mut piece.curve {
                anchors.iter_mut().for_each(|anchor| anchor.evenness = EVENNESS);
            }
        }
        Ok(heap)
    }

    /// The front that has crossed from the surface of a block of the grid to a sphere.
    fn cross(&self, grid: (&Grid, Point), block: Cuboid, sphere: Surface, heap: &mut Heap) -> Result<Dome> {
        let flat = Surface { center: sphere.center, radius: 0.0, stretch: 0.38 * block.diagonal() };
        let aimed = |(number, point): (usize, Point)| (number, (point - flat.center) / flat.stretch);
        let mut dome = Dome::new(flat, grid.0.surface(grid.1, block).into_iter().map(|face| face.map(aimed)));
        let is_inward = block.holds(sphere.figure().hull().high);
        let region = if is_inward { self.region_in(block) } else { self.region_under(sphere) };
        let steps = whole(dome.gap(sphere) / (1.5 * self.size(region)));
        self.grow(
            &mut dome,
            heap,
            (1..steps + 1).map(|step| flat.towards(sphere, step as f64 / steps as f64)),
        )?;
        Ok(dome)
    }

    /// A grid over `hull`, with its nests, and with the spheres `around` it.
    fn grid(&self, hull: Cuboid, boxes: &[&Shape], nests: &[Nest], around: &[Surface]) -> Result<Heap> {
        let planes = |axis: usize| {
            let sides = boxes.iter().flat_map(|shape| {
                let (low, high) = (shape.figure.hull().low[axis], shape.figure.hull().high[axis]);
                let depths = self.sizing.linings(shape.region, (high - low) / 2.0).chain([0.0]);
                depths.flat_map(move |depth| [low + depth, high - depth])
            });
            let blocks = nests.iter().map(|nest| [nest.block.low, nest.spheres[0].center, nest.block.high]);
            let middle = around.last().map(|sphere| sphere.center);
            sides.chain(blocks.flatten().chain(middle).map(|point| point[axis])).collect()
        };
        // Triangles shrink from a block to its spheres, and grow to those around.
        let scaled = |spheres: &[Surface], block: Cuboid| {
            let size = |sphere: &Surface| self.size(self.region_under(*sphere)) / sphere.radius;
            spheres.iter().map(size).fold(f64::INFINITY, f64::min) * 0.29 * block.diagonal()
        };
        let nest_at = |point: Point| nests.iter().find(|nest| nest.block.holds(point));
        let size = |point: Point| match nest_at(point) {
            Some(nest) => scaled(&nest.spheres, nest.block).min(self.size(self.region_in(nest.block))),
            None => self.size(self.region(point)),
        };
        let coarse = Grid::new(hull, planes);
        check_count(coarse.cells())?;
        let (grid, center) = (coarse.divided(|point| size(point).min(scaled(around, hull))), hull.middle());
        check_count(grid.cells())?;
        let pieces = grid.pieces(center, |point| nest_at(point).is_none().then(|| self.region(point)));
        let mut heap = Heap { pieces, vertices: grid.vertices() };
        for nest in nests {
            let mut dome = self.cross((&grid, center), nest.block, nest.spheres[0], &mut heap)?;
            self.grow(&mut dome, &mut heap, self.onion(&nest.spheres, true).into_iter().skip(1))?;
            dome.fill(&mut heap, self.region(dome.surface.center));
        }
        if let Some(first) = around.last() {
            let mut dome = self.cross((&grid, center), hull, *first, &mut heap)?;
            self.grow(&mut dome, &mut heap, self.onion(around, false).into_iter().rev().skip(1))?;
        }
        Ok(heap)
    }

    /// Says what lies beyond the outermost faces.
    fn close(&self, mut pieces: Vec<Piece>, size: f64) -> Result<Vec<Piece>> {
        for (number, side) in bare(&pieces) {
            let piece = &mut pieces[number];
            let (position, derivatives) =
                piece.curve.map(std::array::from_fn(|i| f64::from(i != side) / 3.0));
            let region =
                self.region(position - gradients(derivatives)[side].unit() * (nests::TOUCHING * size));
            if self.is_wall[piece.region] && !self.is_wall[region] {
                let message = format!("touches a wall near {}; leave room round it", position.describe());
                return Err(Error::invalid("method.domain", message));
            }
            piece.sides[side] =
                Some(if self.is_wall[region] { Beyond::Wall(region) } else { Beyond::Open(region) });
        }
        Ok(pieces)
    }

    /// With the middle of the meshed part.
    pub fn pieces(&self, domain: Option<Figure>) -> Result<(Vec<Piece>, Point)> {
        let structure = bounds(self.shapes.iter().map(|shape| &shape.figure));
        let size = Some(structure.diagonal()).filter(|size| *size > 0.0);
        let size = size.or(Some(self.size(self.background)).filter(|size| size.is_finite())).unwrap_or(1.0);
        let is_cut = |shape: &&&Shape| {
            shape.figure.is_bounded()
                && domain.is_some_and(|d| d.clearance(&shape.figure) < -nests::TOUCHING * size)
        };
        if let Some(shape) = self.shapes.iter().find(is_cut) {
            return Err(Error::invalid(
                "method.domain",
                format!("does not hold all of {}; enlarge it", shape.name),
            ));
        }
        let is_closed =
            self.is_wall[self.background] && self.shapes.iter().all(|shape| shape.figure.is_bounded());
        let margin = match self.sizing.margin {
            _ if is_closed => 0.0,
            given if given > 0.0 => given,
            _ => MARGIN * size,
        };
        let (mut around, rest) = match domain {
            Some(Figure::Box { .. }) => (Vec::new(), self.shapes.clone()),
            _ => nests::peel(&self.shapes),
        };
        let outermost = match (domain, around.first()) {
            (Some(Figure::Sphere { center, radius }), _) => Some(Surface::sphere(center, radius)),
            (None, Some(first)) if self.sizing.margin > 0.0 || self.is_wall[self.region_under(*first)] => {
                Some(Surface::sphere(first.center, first.radius + margin))
            }
            (None, None) if rest.is_empty() => Some(Surface::sphere(Point::default(), size)),
            _ => None,
        };
        let is_larger = |sphere: &Surface| around.first().is_none_or(|first| sphere.surrounds(first));
        if let Some(sphere) = outermost.filter(is_larger) {
            around.insert(0, sphere);
        }
        if rest.is_empty() && !around.is_empty() {
            return Ok((self.close(self.ball(&around)?.pieces, size)?, around[0].center));
        }
        let (boxes, spheres): (Vec<&Shape>, Vec<&Shape>) =
            rest.iter().partition(|shape| matches!(shape.figure, Figure::Box { .. }));
        let inner = bounds(rest.iter().map(|shape| &shape.figure));
        let hull = match (domain, around.last()) {
            (Some(figure @ Figure::Box { .. }), _) => figure.hull(),
            (_, Some(sphere)) => {
                let is_aside = |shape: &&&Shape| {
                    !shape.figure.is_bounded()
                        && shape.figure.clearance(&Surface { radius: 0.0, ..*sphere }.figure()).abs()
                            > nests::TOUCHING * size
                };
                if let Some(shape) = boxes.iter().find(is_aside) {
                    let message = format!(
                        "must have its center on the surface of {}; move it, or take a box",
                        shape.name
                    );
                    return Err(Error::invalid("method.domain", message));
                }
                let is_tight = spheres.is_empty() && boxes.iter().all(|shape| shape.figure.is_bounded());
                nests::inscribed(inner, *sphere, is_tight, &rest[0].name)?
            }
            _ if spheres.is_empty() => inner.widened(margin),
            _ => inner.widened(margin).union(inner.widened(MARGIN * size / 2.0)),
        };
        let heap = self.grid(hull, &boxes, &nests::gather(&spheres, &boxes, hull)?, &around)?;
        Ok((self.close(heap.pieces, size)?, around.first().map_or(hull.middle(), |sphere| sphere.center)))
    }
}
