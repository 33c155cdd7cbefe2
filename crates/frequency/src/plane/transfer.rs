//! Carries solutions over to a richer discretisation, as guesses. The functions are hierarchical, so those that both
//! have keep their coefficients; new edges are interpolated, and the rest start at zero.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use linalg::Complex;
use mesh::Locator;

use super::space::{Nodal, Space};
use crate::products::Exterior;

/// What each unknown stands for, in terms that refinement leaves alone: vertices keep their numbers.
fn names(space: &Space, exterior: &Exterior) -> Vec<u64> {
    let name = |parts: &[u64]| BuildHasherDefault::<DefaultHasher>::new().hash_one(parts);
    let mut names: Vec<u64> = (0..=space.mesh.vertices.len() as u64).collect();
    for (number, edge) in space.mesh.edges.iter().enumerate() {
        names.extend(
            (2..space.of_edge(number).len() as u64)
                .map(|degree| name(&[edge.ends[0] as u64, edge.ends[1] as u64, degree])),
        );
    }
    for (number, cell) in space.mesh.cells.iter().enumerate() {
        let (shape, order, corners) = (space.shape(number), space.orders[number], cell.vertices());
        let (whole, factors) = (
            name(&corners.iter().map(|vertex| *vertex as u64).collect::<Vec<u64>>()),
            shape.second(order, 0.5),
        );
        let groups = factors[shape.outer(order)..].chunk_by(|a, b| a.partner == b.partner);
        names.extend(groups.flat_map(|group| {
            (0..group.len() as u64).map(move |n| name(&[whole, group[0].partner as u64, n, 0]))
        }));
    }
    exterior
        .origins
        .iter()
        .for_each(|[root, place]| names.push(name(&[names[*root as usize], u64::from(*place)])));
    names
}

pub fn transfer(
    from: (&Space, &Exterior),
    to: (&Space, &Exterior),
    solutions: &[&[Complex]],
) -> Vec<Vec<Complex>> {
    let known: HashMap<u64, usize> = names(from.0, from.1).into_iter().zip(0..).collect();
    let sources: Vec<usize> =
        names(to.0, to.1).iter().map(|name| known.get(name).copied().unwrap_or(0)).collect();
    let mut guesses: Vec<Vec<Complex>> =
        solutions.iter().map(|solution| sources.iter().map(|source| solution[*source]).collect()).collect();

    let ((old, _), (new, _), mut locator) = (from, to, None);
    for edge in 0..if std::sync::Arc::ptr_eq(&old.mesh, &new.mesh) { 0 } else { new.mesh.edges.len() } {
        let unknowns = new.of_edge(edge);
        if unknowns.iter().take(3).all(|unknown| sources[*unknown as usize] != 0) {
            continue;
        }
        let (nodal, locator) =
            (Nodal::of(unknowns.len() - 1), locator.get_or_insert_with(|| Locator::new(&old.mesh)));
        let stencil = |t: &f64| {
            locator.locate(new.mesh.along(edge, *t).0).map_or(Vec::new(), |(cell, at)| old.stencil(cell, at))
        };
        let stencils: Vec<Vec<(usize, f64)>> = nodal.rule.nodes.iter().map(stencil).collect();
        for (guess, solution) in guesses.iter_mut().zip(solutions) {
            let samples: Vec<Complex> = stencils
                .iter()
                .map(|stencil| stencil.iter().map(|(n, shape)| solution[*n] * shape).sum())
                .collect();
            nodal.interpolate(&samples, &unknowns, guess);
        }
    }
    guesses
}
