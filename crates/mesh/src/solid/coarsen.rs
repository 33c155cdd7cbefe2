//! Fewer straight cells for the same regions. A grid carries each box's planes through all of space; here the vertices
//! that no surface needs merge into their neighbours.

use std::collections::HashMap;

use super::cells::gradients;
use super::curve::{Curve, MIDDLE, corner};
use super::pieces::{Piece, neighbours, sorted};
use super::point::determinant;
use super::{Beyond, EDGES, FACES, Point};

/// The least `roundness` of a new cell, unless it replaces a flatter one.
const ROUNDNESS: f64 = 0.25;
/// The longest new edge, against the size of the cells. A grid's own diagonals reach √3.
const REACH: f64 = 1.4;

/// The signed volume against that of a regular tetrahedron with the same mean square of its edges.
fn roundness(corners: &[Point; 4]) -> f64 {
    let square =
        EDGES.iter().map(|[a, b]| corners[*a] - corners[*b]).map(|edge| edge.dot(edge)).sum::<f64>() / 6.0;
    std::f64::consts::SQRT_2 * determinant([1, 2, 3].map(|i| corners[i] - corners[0]))
        / (square * square.sqrt())
}

/// A triangle of the boundary or of an interface, and what lies on its two sides.
struct Facet {
    vertices: [usize; 3],
    normal: Point,
    sides: (usize, Beyond),
}

struct Coarsening<'a> {
    pieces: Vec<Option<Piece>>,
    facets: Vec<Option<Facet>>,
    /// The pieces and the facets at each vertex, with some that are gone.
    stars: Vec<[Vec<usize>; 2]>,
    sizes: &'a [f64],
}

impl Coarsening<'_> {
    fn pieces_at(&self, vertex: usize) -> impl Iterator<Item = &Piece> {
        self.stars[vertex][0].iter().filter_map(|piece| self.pieces[*piece].as_ref())
    }

    /// Whether every flat patch of surface at `vertex` holds `target` too.
    fn keeps_surfaces(&self, vertex: usize, target: usize) -> bool {
        let facets = || self.stars[vertex][1].iter().filter_map(|facet| self.facets[*facet].as_ref());
        let is_patch = |a: &Facet, b: &Facet| a.sides == b.sides && a.normal.dot(b.normal) > 1.0 - 1e-12;
        facets().all(|facet| facets().any(|other| is_patch(facet, other) && other.vertices.contains(&target)))
    }

    /// The roundness of the worst cell once `vertex` has moved to `target`, if that is allowed.
    fn merit(&self, vertex: usize, (target, place): (usize, Point)) -> Option<f64> {
        let (mut before, mut after) = (ROUNDNESS, 1.0_f64);
        for piece in self.pieces_at(vertex) {
            let Curve::Flat(corners) = piece.curve else { return None };
            before = before.min(roundness(&corners).abs());
            if piece.vertices.contains(&target) {
                continue;
            }
            let moved = [0, 1, 2, 3].map(|i| if piece.vertices[i] == vertex { place } else { corners[i] });
            if moved.iter().any(|corner| (*corner - place).length() > REACH * self.sizes[piece.region]) {
                return None;
            }
            after = after.min(roundness(&moved) * roundness(&corners).signum());
        }
        (after >= before * (1.0 - 1e-9) && self.keeps_surfaces(vertex, target)).then_some(after)
    }

    fn best_target(&self, vertex: usize) -> Option<(usize, Point)> {
        let corners = |piece: &Piece| [0, 1, 2, 3].map(|i| (piece.vertices[i], piece.curve.at(corner(i))));
        let mut targets: Vec<(usize, Point)> = self.pieces_at(vertex).flat_map(corners).collect();
        targets.sort_by_key(|target| target.0);
        targets.dedup_by_key(|target| target.0);
        let merits = targets
            .into_iter()
            .filter(|target| target.0 != vertex)
            .filter_map(|target| Some((self.merit(vertex, target)?, target)));
        // Equal merits go to the first, whatever the rounding.
        merits
            .reduce(|best, next| if next.0 > best.0 * (1.0 + 1e-9) { next } else { best })
            .map(|best| best.1)
    }

    fn merge(&mut self, vertex: usize, (target, place): (usize, Point)) {
        let [pieces, facets] = std::mem::take(&mut self.stars[vertex]);
        for number in &pieces {
            self.pieces[*number].take_if(|piece| piece.vertices.contains(&target));
            if let Some(Piece { vertices, curve: Curve::Flat(corners), .. }) = &mut self.pieces[*number]
                && let Some(i) = vertices.iter().position(|own| *own == vertex)
            {
                (vertices[i], corners[i]) = (target, place);
            }
        }
        for number in &facets {
            self.facets[*number].take_if(|facet| facet.vertices.contains(&target));
            let corners = self.facets[*number].iter_mut().flat_map(|facet| &mut facet.vertices);
            corners.filter(|own| **own == vertex).for_each(|own| *own = target);
        }
        self.stars[target][0].extend(pieces);
        self.stars[target][1].extend(facets);
    }
}

fn facets(pieces: &[Piece]) -> Vec<Option<Facet>> {
    let mut facets = Vec::new();
    for (piece, around) in pieces.iter().zip(neighbours(pieces)) {
        let inward = gradients(piece.curve.map(MIDDLE).1);
        for side in 0..FACES.len() {
            let region =
                around[side].map(|(other, _)| pieces[other].region).filter(|other| *other > piece.region);
            if let Some(beyond) = piece.sides[side].or(region.map(Beyond::Cell)) {
                let sides = (piece.region, beyond);
                facets.push(Some(Facet { vertices: piece.face(side), normal: inward[side].unit(), sides }));
            }
        }
    }
    facets
}

/// Curved pieces stay as they are.
pub(super) fn coarsen(pieces: Vec<Piece>, sizes: &[f64]) -> Vec<Piece> {
    let count = pieces.iter().flat_map(|piece| piece.vertices).max().map_or(0, |last| last + 1);
    let (facets, mut stars) = (facets(&pieces), vec![[Vec::new(), Vec::new()]; count]);
    for (number, piece) in pieces.iter().enumerate() {
        piece.vertices.iter().for_each(|vertex| stars[*vertex][0].push(number));
    }
    for (number, facet) in facets.iter().flatten().enumerate() {
        facet.vertices.iter().for_each(|vertex| stars[*vertex][1].push(number));
    }
    let mut work = Coarsening { pieces: pieces.into_iter().map(Some).collect(), facets, stars, sizes };
    let mut has_merged = true;
    while std::mem::take(&mut has_merged) {
        for vertex in 0..count {
            if let Some(target) = work.best_target(vertex) {
                work.merge(vertex, target);
                has_merged = true;
            }
        }
    }
    let marks = work.facets.into_iter().flatten().filter(|facet| !matches!(facet.sides.1, Beyond::Cell(_)));
    let marks: HashMap<[usize; 3], Beyond> =
        marks.map(|facet| (sorted(facet.vertices), facet.sides.1)).collect();
    let marked = |piece: Piece| Piece {
        sides: [0, 1, 2, 3].map(|side| marks.get(&piece.face(side)).copied()),
        ..piece
    };
    work.pieces.into_iter().flatten().map(marked).collect()
}
