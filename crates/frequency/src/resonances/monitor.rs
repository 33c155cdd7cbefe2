//! Kettner's convergence monitor in the plane.
//!
//! With linear elements and normal rays, Hardy's coefficients on the whole boundary obey a block recurrence of three
//! terms. Its companion matrix has the eigenvalues `z = (β - κ₀)/(β + κ₀)` and `1/z` for each wavenumber `β` of the
//! boundary's own eigenproblem. They form two clusters, and the centre of the inner one gives the rate.

use linalg::complex::{self, Complex};
use linalg::schur::Schur;
use linalg::{Matrix, matrix};

use crate::plane::scene::Scene;

/// More faces than this are merged.
const MAX_FACES: usize = 24;

pub fn boundary_rate(scene: &Scene, k: Complex, pole: Complex) -> Option<f64> {
    let (mut media, mut faces, mut size) = (scene.outer.iter(), Vec::new(), 0);
    for chain in &scene.chains {
        let own: Vec<_> = chain
            .edges
            .iter()
            .zip(media.by_ref())
            .map(|(edge, medium)| (scene.mesh.along(*edge, 0.5).1.length(), *medium))
            .collect();
        let groups = own.chunks(scene.outer.len().div_ceil(MAX_FACES));
        let count = groups.len() + usize::from(!chain.closed);
        faces.extend(groups.enumerate().map(|(n, group)| {
            ([size + n, size + (n + 1) % count], group.iter().map(|face| face.0).sum::<f64>(), group[0].1)
        }));
        size += count;
    }
    let (mut operator, mut mass) = (Matrix::zeros(size, size), Matrix::zeros(size, size));
    for (ends, length, medium) in faces {
        for [i, j] in [[0, 0], [0, 1], [1, 0], [1, 1]] {
            let [overlap, slope] =
                if i == j { [length / 3.0, 1.0 / length] } else { [length / 6.0, -1.0 / length] };
            operator[(ends[i], ends[j])] += k * k * medium.b * overlap - medium.a * slope;
            mass[(ends[i], ends[j])] += medium.a * overlap;
        }
    }
    let squares = Schur::new(matrix::solve(mass.as_ref(), operator.as_ref()).as_ref())?.eigenvalues();
    let inner = |square: &Complex| {
        let beta = complex::sqrt(square / (pole * pole));
        (beta - 1.0) / (beta + 1.0)
    };
    Some(complex::abs(squares.iter().map(inner).sum::<Complex>()) / size as f64)
}
