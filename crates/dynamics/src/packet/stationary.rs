//! The scattering state `(H + Σ(E) - E M) φ = (Σ - Σ̄) φᵢₙ` of the discrete operator at `t = 0`.
//! Being the mesh's own, it stays exactly as it is until the potential changes.

use job::{Error, Result};
use linalg::banded::Banded;
use linalg::complex::{self, Complex};
use linalg::envelope::Envelope;
use linalg::lanes::ComplexLanes;

use super::port::Opening;
use super::request::Incoming;
use crate::space::Space;

pub struct Stationary {
    pub values: Vec<Complex>,
    /// For each opening, the value on the end node and the lead's force on it.
    pub ends: Vec<[Complex; 2]>,
}

/// `diagonal` is `M (V - E)` at each node.
pub fn scattering_state(
    space: &Space,
    hamiltonian: &Envelope<Complex>,
    diagonal: &[Complex],
    openings: &[Opening],
    incoming: Incoming,
) -> Result<Stationary> {
    let (size, degree) = (diagonal.len(), space.elements.degree);
    let mut matrix = Banded::zeros(size, degree);
    for (i, entry) in diagonal.iter().enumerate() {
        (i.saturating_sub(degree)..size.min(i + degree + 1))
            .for_each(|j| matrix.add(i, j, hamiltonian.get(i, j)));
        matrix.add(i, i, *entry);
    }
    let (mut rows, mut responses) = (vec![[Complex::ZERO]; size], Vec::new());
    for opening in openings {
        let (node, mut lanes) = (space.end_node(opening.side), [ComplexLanes::<1>::ZERO]);
        opening.lead(opening.start)?.self_energy(ComplexLanes::splat(incoming.energy.into()), &mut lanes);
        let sigma = lanes[0].get(0);
        matrix.add(node, node, sigma);
        if opening.side == incoming.side {
            if sigma.im >= 0.0 {
                return Err(Error::invalid(
                    "method.spacing",
                    "is too coarse to carry the incoming wave; lower it",
                ));
            }
            let (x, inward) =
                (space.elements.ends[node / degree], if opening.side == 0 { 1.0 } else { -1.0 });
            rows[node][0] = (sigma - sigma.conj())
                * incoming.amplitude
                * complex::phase(inward * incoming.wavenumber * x);
        }
        responses.push((node, sigma, rows[node][0]));
    }
    matrix.solve(&mut rows);
    let ends = responses
        .iter()
        .map(|(node, sigma, source)| [rows[*node][0], sigma * rows[*node][0] - source])
        .collect();
    Ok(Stationary { values: rows.concat(), ends })
}
