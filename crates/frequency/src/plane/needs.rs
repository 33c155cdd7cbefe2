//! How much error each cell may have, and how far it is from that.

use mesh::Mesh;

/// A cell's estimated error against what it may have, and the factor by which one more order lowers that.
#[derive(Clone, Copy)]
pub struct Need {
    pub excess: f64,
    pub rate: f64,
    /// One if its error is seen directly, and two if it enters the results squared.
    pub power: f64,
}

impl Need {
    /// Of the whole error, generously.
    pub fn share(&self, worst: f64) -> f64 {
        libm::pow((3.0 * self.excess / worst).min(1.0), self.power)
    }
}

pub fn worst(needs: &[Need]) -> f64 {
    linalg::max_norm(needs.iter().map(|need| need.excess))
}

/// Cells whose values are reported, with those next to them, need the tolerance itself. Errors in others enter
/// squared. Each gets its allowance, and that power.
pub fn allowances(mesh: &Mesh, goal: f64, watched: &[usize]) -> Vec<(f64, f64)> {
    let (far, mut near) = (0.4 * (goal / mesh.cells.len() as f64).sqrt(), vec![false; mesh.vertices.len()]);
    watched.iter().flat_map(|cell| mesh.cells[*cell].vertices()).for_each(|vertex| near[*vertex] = true);
    let is_near = |cell: &mesh::Cell| cell.vertices().iter().any(|vertex| near[*vertex]);
    let mut allowances: Vec<_> = mesh
        .cells
        .iter()
        .map(|cell| if is_near(cell) { (far.min(10.0 * goal), 1.0) } else { (far, 2.0) })
        .collect();
    watched.iter().for_each(|cell| allowances[*cell].0 = far.min(goal));
    allowances
}

/// The least order at which a wave of `phase` radians across a cell has an error below `allowance`.
pub fn wave_order(phase: f64, allowance: f64) -> usize {
    let errors = (1..).scan(0.25 * phase, |error, order| {
        *error *= 0.25 * phase / f64::from(order + 1);
        Some(*error)
    });
    1 + errors.take(40).take_while(|error| *error > allowance).count()
}
