//! The cells of a mesh file's tables, checked.

use std::collections::HashMap;

use discretize::lagrange;
use job::{Array, Error, Result};
use serde::Deserialize;
use ts_rs::TS;

use super::cells::gradients;
use super::curve::{Curve, MAX_ORDER, MIDDLE, lattice, nodes};
use super::pieces::{Piece, Sets, neighbours, sorted};
use super::point::{Cuboid, determinant};
use super::{Beyond, EDGES, Point};

/// Nodes this near their places in a straight cell, against its size, make one.
const STRAIGHT: f64 = 1e-10;
const REMESH: &str = "mesh each part of space once, with volumes that share their common surfaces (in Gmsh: \
                      BooleanFragments)";

#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "SolidTable")]
pub struct Table {
    /// x, y and z of each.
    pub points: Array,
    pub blocks: Vec<Block>,
    /// The triangles of walls, with three nodes each, and the region of each wall.
    pub walls: Vec<(Array, usize)>,
}

/// Tetrahedra of one order and region.
#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "SolidBlock")]
pub struct Block {
    /// The barycentric coordinates of an element's nodes, times the order: corners first, and all on the edges at least.
    pub places: Vec<[usize; 4]>,
    /// Of each element in turn, from 0.
    pub nodes: Array,
    pub region: usize,
}

fn fault(what: &str, at: Point, cure: &str) -> Error {
    Error::invalid("mesh", format!("has {what} near {}; {cure}", at.describe()))
}

fn middle_of(piece: &Piece, side: usize) -> Point {
    piece.curve.at(std::array::from_fn(|i| f64::from(i != side) / 3.0))
}

fn is_right_handed(piece: &Piece) -> bool {
    determinant(piece.curve.map(MIDDLE).1) > 0.0
}

/// The map through an element's nodes, given the `index` of the one at each place. Missing ones follow from the edges.
fn curve(order: usize, index: &HashMap<[usize; 4], usize>, points: &[Point]) -> Curve {
    let flat = Curve::Flat([0, 1, 2, 3].map(|i| points[i]));
    let shares = |place: [usize; 4]| place.map(|i| i as f64 / order as f64);
    let departure = |place: [usize; 4]| index.get(&place).map(|node| points[*node] - flat.at(shares(place)));
    let size = Cuboid::of(points.iter().copied()).diagonal();
    if lattice(order).filter_map(departure).all(|offset| offset.length() <= STRAIGHT * size) {
        return flat;
    }
    let steps: Vec<f64> = (1..order).map(|step| step as f64 / order as f64).collect();
    let bulge = |at: [f64; 4], [a, b]: [usize; 2]| -> Point {
        let weights = lagrange::basis(&steps, (1.0 + at[b] - at[a]) / 2.0);
        let term = |step: usize| {
            let mut place = [0; 4];
            (place[a], place[b]) = (order - step, step);
            let t = steps[step - 1];
            departure(place).unwrap_or_default() * (weights[step - 1] * at[a] * at[b] / (t * (1.0 - t)))
        };
        (1..order).map(term).sum()
    };
    let node = |place: [usize; 4]| match index.get(&place) {
        Some(node) => points[*node],
        None => flat.at(shares(place)) + EDGES.into_iter().map(|edge| bulge(shares(place), edge)).sum(),
    };
    Curve::Nodal(order, lattice(order).map(node).collect())
}

fn check_jacobian(piece: &Piece, order: usize) -> Result<()> {
    let (center, derivatives) = piece.curve.map(MIDDLE);
    let (volume, size) = (determinant(derivatives), derivatives.map(Point::length).iter().sum::<f64>());
    if volume.abs() <= 1e-14 * size.powi(3) {
        return Err(fault("an element without volume", center, "remove it or mesh again"));
    }
    let samples = nodes(if matches!(piece.curve, Curve::Flat(_)) { 1 } else { (3 * order).min(12) });
    match samples
        .map(|at| piece.curve.map(at))
        .find(|(_, derivatives)| determinant(*derivatives) / volume <= 0.0)
    {
        None => Ok(()),
        Some((position, _)) => Err(fault(
            "an inverted element, whose Jacobian changes sign,",
            position,
            "mesh finer there, or set Mesh.HighOrderOptimize = 2 in Gmsh",
        )),
    }
}

impl Block {
    fn pieces(&self, points: &[Point]) -> Result<Vec<Piece>> {
        let order: usize = self.places.first().map_or(0, |place| place.iter().sum());
        let is_known = |node: &f64| *node >= 0.0 && (*node as usize) < points.len();
        if !(1..=MAX_ORDER).contains(&order) || self.places.len() < 4 || !self.nodes.iter().all(is_known) {
            return Err(Error::invalid(
                "mesh",
                "has elements of an unknown order, or with nodes that it does not list",
            ));
        }
        let index = self.places.iter().copied().zip(0..).collect();
        let piece = |element: &[f64]| Piece {
            vertices: [0, 1, 2, 3].map(|i| element[i] as usize),
            curve: curve(
                order,
                &index,
                &element.iter().map(|node| points[*node as usize]).collect::<Vec<_>>(),
            ),
            region: self.region,
            sides: [None; 4],
        };
        let pieces: Vec<Piece> = self.nodes.chunks_exact(self.places.len()).map(piece).collect();
        pieces.iter().try_for_each(|piece| check_jacobian(piece, order))?;
        // Some programs list nodes in any order. Where nearly all elements agree, the others are faults.
        let (right, left): (Vec<&Piece>, Vec<&Piece>) =
            pieces.iter().partition(|piece| is_right_handed(piece));
        let odd = if left.len() <= right.len() { left } else { right };
        match odd.first().filter(|_| 10 * odd.len() < pieces.len()) {
            None => Ok(pieces),
            Some(piece) => Err(fault(
                "an inverted element, which turns the other way than the rest,",
                piece.curve.at(MIDDLE),
                "correct its nodes or mesh again",
            )),
        }
    }
}

/// Refuses pieces that lie on the same side of their common face, or that bend it differently.
fn check_pair((piece, side): (&Piece, usize), (other, its_side): (&Piece, usize)) -> Result<()> {
    let [(here, inward), (there, outward)] = [(piece, side), (other, its_side)].map(|(piece, side)| {
        let (position, derivatives) = piece.curve.map(std::array::from_fn(|i| f64::from(i != side) / 3.0));
        (position, gradients(derivatives)[side])
    });
    if inward.dot(outward) > 0.0 {
        return Err(fault("an inverted element, or elements that overlap,", here, REMESH));
    }
    if (here - there).length() * inward.length() > 1e-6 {
        return Err(fault(
            "elements that curve their common face differently",
            here,
            "give all the same order",
        ));
    }
    Ok(())
}

/// Marks the bare faces that have no wall: as open on the outside, and with the wall `holes` inside.
fn close(pieces: &mut [Piece], bare: &[(usize, usize)], holes: Option<usize>) -> Result<()> {
    let (mut surfaces, mut owners) = (Sets::new(bare.len()), HashMap::new());
    for (number, (piece, side)) in bare.iter().enumerate() {
        let [a, b, c] = pieces[*piece].face(*side);
        for edge in [[a, b], [a, c], [b, c]] {
            surfaces.join(number, *owners.entry(edge).or_insert(number));
        }
    }
    // Each closed surface encloses a positive volume if the mesh is inside it.
    let mut volumes = vec![0.0; bare.len()];
    for (number, (piece, side)) in bare.iter().enumerate() {
        let (first, its_side) = bare[surfaces.find(number)];
        let (_, derivatives) = pieces[*piece].curve.map(std::array::from_fn(|i| f64::from(i != *side) / 3.0));
        let offset = middle_of(&pieces[*piece], *side) - middle_of(&pieces[first], its_side);
        volumes[surfaces.find(number)] -=
            offset.dot(gradients(derivatives)[*side]) * determinant(derivatives).abs();
    }
    let outer = (0..bare.len()).max_by(|a, b| volumes[*a].total_cmp(&volumes[*b]));
    for (number, (piece, side)) in bare.iter().copied().enumerate() {
        let (surface, place) = (surfaces.find(number), middle_of(&pieces[piece], side));
        let beyond = match holes {
            _ if pieces[piece].sides[side].is_some() => continue,
            _ if Some(surface) == outer => Beyond::Open(pieces[piece].region),
            _ if volumes[surface] > 0.0 => {
                return Err(fault("a part that is not joined to the rest", place, REMESH));
            }
            Some(wall) => Beyond::Wall(wall),
            None => {
                let cure =
                    format!("give its surface a wall in groups, or give holes. If it is no hole, {REMESH}");
                return Err(fault("a hole without a wall", place, &cure));
            }
        };
        pieces[piece].sides[side] = Some(beyond);
    }
    Ok(())
}

impl Table {
    pub(super) fn positions(&self) -> impl Iterator<Item = Point> {
        self.points.as_chunks().0.iter().copied().map(Point::from)
    }

    pub(super) fn pieces(&self, holes: Option<usize>) -> Result<Vec<Piece>> {
        let points: Vec<Point> = self.positions().collect();
        let mut pieces =
            self.blocks.iter().map(|block| block.pieces(&points)).collect::<Result<Vec<_>>>()?.concat();
        let mut walls: HashMap<[usize; 3], (usize, bool)> = HashMap::new();
        for (nodes, region) in &self.walls {
            walls.extend(
                nodes.as_chunks().0.iter().map(|face| (sorted(face.map(|i| i as usize)), (*region, false))),
            );
        }
        let (around, mut bare) = (neighbours(&pieces), Vec::new());
        for (number, side) in (0..4 * pieces.len()).map(|i| (i / 4, i % 4)) {
            match around[number][side] {
                None => bare.push((number, side)),
                Some((other, its_side)) if around[other][its_side] != Some((number, side)) => {
                    return Err(fault(
                        "a face with three elements",
                        middle_of(&pieces[number], side),
                        REMESH,
                    ));
                }
                Some((other, its_side)) => check_pair((&pieces[number], side), (&pieces[other], its_side))?,
            }
            if let Some((region, is_met)) = walls.get_mut(&pieces[number].face(side)) {
                (pieces[number].sides[side], *is_met) = (Some(Beyond::Wall(*region)), true);
            }
        }
        if let Some(face) = walls.iter().filter(|(_, (_, is_met))| !is_met).map(|(face, _)| face).min() {
            let at = points.get(face[0]).copied().unwrap_or_default();
            return Err(fault(
                "a triangle of a wall that is no element's face",
                at,
                "embed its surface in the volume",
            ));
        }
        close(&mut pieces, &bare, holes)?;
        Ok(pieces)
    }
}
