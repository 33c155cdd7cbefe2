//! Legs that leave side by side, and the stack of layers between them.

use mesh::{Mesh, Vector};

use super::rim::{self, Chain, Leg, PARALLEL};
use crate::line::Stack;
use crate::setup::Setup;

pub struct Lead<'a> {
    pub direction: Vector,
    /// Its axis points up, or else to the right, so that opposite leads share it.
    pub stack: Stack<'a>,
    /// The regions along the axis, walls included.
    pub regions: Vec<usize>,
    /// Where its legs are along the axis.
    pub interfaces: Vec<f64>,
}

/// The runs of legs that form one lead each, with the number of their chain.
fn runs(chains: &[Chain]) -> Vec<(usize, Vec<Leg>)> {
    let continues = |a: &Leg, b: &Leg| {
        (a.direction - b.direction).length() < PARALLEL && a.direction.cross(b.position - a.position) > 0.0
    };
    let mut found = Vec::new();
    for (number, chain) in chains.iter().enumerate() {
        let (mut legs, count) = (chain.legs.clone(), chain.legs.len());
        let first = (0..count).find(|n| !continues(&legs[(n + count - 1) % count], &legs[*n]));
        legs.rotate_left(first.filter(|_| chain.closed).unwrap_or(0));
        found.extend(legs.chunk_by(continues).map(|run| (number, run.to_vec())));
    }
    // From the left, counter-clockwise; in one direction, along the axis.
    let key = |run: &[Leg]| {
        let turn = ((-run[0].direction).angle() + 1e-6).rem_euclid(std::f64::consts::TAU);
        ((turn * 1e6).round(), run[0].position.dot(axis(run[0].direction)))
    };
    found.sort_by(|a, b| key(&a.1).partial_cmp(&key(&b.1)).unwrap_or(std::cmp::Ordering::Equal));
    found
}

fn axis(direction: Vector) -> Vector {
    let left = direction.left();
    if left.y > PARALLEL || (left.y >= -PARALLEL && left.x > 0.0) { left } else { -left }
}

/// An open end gets a layer of thickness `padding` of its own medium.
pub fn leads<'a>(setup: &'a Setup, chains: &[Chain], padding: f64) -> Vec<Lead<'a>> {
    let lead = |(_, legs): (usize, Vec<Leg>)| {
        let (direction, axis) = (legs[0].direction, axis(legs[0].direction));
        let mut interfaces: Vec<f64> = legs.iter().map(|leg| leg.position.dot(axis)).collect();
        let mut regions: Vec<usize> =
            [legs[0].sides[0]].into_iter().chain(legs.iter().map(|leg| leg.sides[1])).collect();
        if axis.dot(direction.left()) < 0.0 {
            interfaces.reverse();
            regions.reverse();
        }
        let is_open = |region: usize| setup.regions[region].medium().is_some();
        let before = is_open(regions[0]).then(|| interfaces[0] - padding);
        let after = is_open(regions[legs.len()]).then(|| interfaces[legs.len() - 1] + padding);
        let breaks: Vec<f64> = before.into_iter().chain(interfaces.iter().copied()).chain(after).collect();
        let stack = Stack {
            origin: direction * legs[0].position.dot(direction),
            axis,
            ..Stack::new(setup, &breaks, &regions)
        };
        Lead { direction, stack, regions, interfaces }
    };
    runs(chains).into_iter().map(lead).collect()
}

/// For each lead, whether each face of all chains looks its way and lies between it and the next legs.
pub fn lit_faces(mesh: &Mesh, chains: &[Chain]) -> Vec<Vec<bool>> {
    let light = |(number, legs): (usize, Vec<Leg>)| {
        let (chain, before) =
            (&chains[number], chains[..number].iter().map(|chain| chain.edges.len()).sum::<usize>());
        let (count, mut lit) =
            (chain.edges.len(), vec![false; chains.iter().map(|chain| chain.edges.len()).sum()]);
        let is_foreign = |place: usize| {
            chain.legs.iter().any(|leg| leg.place == place && legs.iter().all(|own| own.place != place))
        };
        let faces_it = |face: usize| rim::normal(mesh, chain.edges[face], 0.5).dot(legs[0].direction) > 1e-6;
        let (start, ends) =
            (legs[0].place, if chain.closed { [count; 2] } else { [count - legs[0].place, legs[0].place] });
        let onward = (0..ends[0])
            .map(|n| (start + n) % count)
            .take_while(|face| faces_it(*face) && !is_foreign(*face));
        let back = (1..=ends[1])
            .map(|n| (start + count - n) % count)
            .take_while(|face| faces_it(*face) && !is_foreign((face + 1) % count));
        onward.chain(back).for_each(|face| lit[before + face] = true);
        lit
    };
    runs(chains).into_iter().map(light).collect()
}
