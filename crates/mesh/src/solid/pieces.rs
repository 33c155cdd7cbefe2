//! Loose tetrahedra, which every mesher and refinement makes, and their connection to a mesh.

use std::collections::HashMap;

use super::curve::{Barycentric, Curve, corner};
use super::{Beyond, Cell, EDGES, FACES, Face, Mesh, Point};

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub vertices: [usize; 4],
    pub curve: Curve,
    pub region: usize,
    /// The wall or the open space beyond each face, or `None` where a piece follows.
    pub sides: [Option<Beyond>; 4],
}

impl Piece {
    /// The part of it with these corners.
    pub fn part(&self, vertices: [usize; 4], corners: &[Barycentric; 4]) -> Self {
        let side = |face: [usize; 3]| (0..4).find(|own| face.iter().all(|i| corners[*i][*own] == 0.0));
        let sides = FACES.map(|face| side(face).and_then(|own| self.sides[own]));
        Self { vertices, curve: self.curve.within(corners), region: self.region, sides }
    }

    /// Its vertices, ascending.
    pub fn face(&self, side: usize) -> [usize; 3] {
        sorted(FACES[side].map(|i| self.vertices[i]))
    }

    fn ascending(self) -> Self {
        let mut order = [0, 1, 2, 3];
        order.sort_by_key(|i| self.vertices[*i]);
        self.part(order.map(|i| self.vertices[i]), &order.map(corner))
    }
}

pub(super) fn sorted<T: Ord, const N: usize>(mut items: [T; N]) -> [T; N] {
    items.sort_unstable();
    items
}

/// Disjoint sets of numbers, each known by its least.
pub(super) struct Sets(Vec<usize>);

impl Sets {
    pub fn new(size: usize) -> Self {
        Self((0..size).collect())
    }

    pub fn find(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let [least, other] = sorted([self.find(a), self.find(b)]);
        self.0[other] = least;
    }

    /// A number from 0 for each item's set, in the order of `key`.
    fn numbers(mut self, key: impl Fn(usize) -> usize) -> Vec<usize> {
        let mut roots: Vec<usize> = (0..self.0.len()).filter(|item| self.0[*item] == *item).collect();
        roots.sort_by_key(|root| key(*root));
        let mut numbers = vec![0; self.0.len()];
        roots.iter().enumerate().for_each(|(number, root)| numbers[*root] = number);
        (0..self.0.len()).map(|item| numbers[self.find(item)]).collect()
    }
}

/// For each piece and side that has no wall, the piece and side that have the same vertices.
pub(super) fn neighbours(pieces: &[Piece]) -> Vec<[Option<(usize, usize)>; 4]> {
    let (mut waiting, mut found) = (HashMap::new(), vec![[None; 4]; pieces.len()]);
    for (number, piece) in pieces.iter().enumerate() {
        for side in (0..4).filter(|side| piece.sides[*side].is_none()) {
            if let Some((other, its_side)) = waiting.insert(piece.face(side), (number, side)) {
                found[number][side] = Some((other, its_side));
                found[other][its_side] = Some((number, side));
            }
        }
    }
    found
}

/// The pieces and sides that have no neighbour.
pub(super) fn bare(pieces: &[Piece]) -> Vec<(usize, usize)> {
    let around = neighbours(pieces);
    (0..4 * pieces.len())
        .map(|i| (i / 4, i % 4))
        .filter(|(piece, side)| around[*piece][*side].is_none())
        .collect()
}

/// Removes the pieces in walls, and marks the faces that they leave bare.
pub(super) fn carve(mut pieces: Vec<Piece>, is_wall: &[bool]) -> Vec<Piece> {
    for (number, around) in neighbours(&pieces).into_iter().enumerate() {
        for (side, neighbour) in around.into_iter().enumerate() {
            if let Some(region) = neighbour.map(|(other, _)| pieces[other].region).filter(|r| is_wall[*r]) {
                pieces[number].sides[side] = Some(Beyond::Wall(region));
            }
        }
    }
    pieces.retain(|piece| !is_wall[piece.region]);
    pieces
}

/// The numbers in a cell of a face's edges.
fn edges_of(side: usize) -> [usize; 3] {
    [[3, 4, 5], [1, 2, 5], [0, 2, 4], [0, 1, 3]][side]
}

impl Mesh {
    /// Pieces share a vertex or an edge only if a chain of shared faces round it joins them.
    pub(super) fn connect(pieces: Vec<Piece>, apex: Point) -> Self {
        let pieces: Vec<Piece> = pieces.into_iter().map(Piece::ascending).collect();
        let around = neighbours(&pieces);
        let (mut corners, mut lines) = (Sets::new(4 * pieces.len()), Sets::new(6 * pieces.len()));
        for (number, side) in (0..pieces.len()).flat_map(|number| (0..4).map(move |side| (number, side))) {
            let Some((other, its_side)) = around[number][side] else { continue };
            for (own, its) in FACES[side].into_iter().zip(FACES[its_side]) {
                corners.join(4 * number + own, 4 * other + its);
            }
            for (own, its) in edges_of(side).into_iter().zip(edges_of(its_side)) {
                lines.join(6 * number + own, 6 * other + its);
            }
        }
        let corners = corners.numbers(|item| pieces[item / 4].vertices[item % 4]);
        let lines = lines.numbers(|item| item);
        let count = |numbers: &[usize]| numbers.iter().max().map_or(0, |last| last + 1);
        let mut mesh = Self {
            vertices: vec![Point::default(); count(&corners)],
            edges: vec![[0; 2]; count(&lines)],
            apex,
            ..Self::default()
        };
        for (cell, piece) in pieces.into_iter().enumerate() {
            let vertices: [usize; 4] = std::array::from_fn(|i| corners[4 * cell + i]);
            let edges: [usize; 6] = std::array::from_fn(|i| lines[6 * cell + i]);
            (0..4).for_each(|i| mesh.vertices[vertices[i]] = piece.curve.at(corner(i)));
            (0..6).for_each(|i| mesh.edges[edges[i]] = EDGES[i].map(|end| vertices[end]));
            let faces = std::array::from_fn(|side| match around[cell][side] {
                Some((other, its_side)) if other < cell => mesh.cells[other].faces[its_side],
                later => {
                    let beyond = later.map(|(other, _)| Beyond::Cell(other)).or(piece.sides[side]);
                    mesh.faces.push(Face {
                        vertices: FACES[side].map(|i| vertices[i]),
                        edges: edges_of(side).map(|i| edges[i]),
                        cell,
                        side,
                        beyond: beyond.expect("a face without a neighbour is marked"),
                    });
                    mesh.faces.len() - 1
                }
            });
            mesh.cells.push(Cell { vertices, edges, faces, region: piece.region });
            mesh.curves.push(piece.curve);
        }
        mesh
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = Piece> {
        self.cells.iter().zip(&self.curves).map(|(cell, curve)| Piece {
            vertices: cell.vertices,
            curve: curve.clone(),
            region: cell.region,
            sides: cell
                .faces
                .map(|face| Some(self.faces[face].beyond).filter(|b| !matches!(b, Beyond::Cell(_)))),
        })
    }

    /// The same mesh, in which the vertex `i` has become `numbers[i]`.
    pub fn renumbered(&self, numbers: &[usize]) -> Self {
        let renamed = |piece: Piece| Piece { vertices: piece.vertices.map(|i| numbers[i]), ..piece };
        Self::connect(self.pieces().map(renamed).collect(), self.apex)
    }
}
