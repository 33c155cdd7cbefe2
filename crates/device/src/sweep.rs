//! The potentials at the points of a sweep, where no coarser grid has given them.

use job::{Context, Result};
use linalg::add_scaled;
use transport::consistency::iteration::Solution;

use crate::electrostatics::Electrostatics;
use crate::request::Drive;
use crate::stage::Stage;

/// Nothing if the potential is self-consistent.
pub fn prescribed(stage: &Stage, drive: Drive) -> Option<Vec<f64>> {
    let (drop, height) = (stage.setup.request.drop.as_ref()?, stage.grid.axes[1].node_count());
    let along = &stage.grid.axes[0];
    // A node on a jump takes the mean of its two sides.
    let mut values = vec![0.0; along.node_count()];
    along
        .node_indices()
        .zip(along.all_points(&along.nodes))
        .for_each(|(node, (point, weight))| values[node] += weight * drop.at_point(point));
    Some(
        values
            .iter()
            .zip(along.weights())
            .flat_map(|(value, weight)| std::iter::repeat_n(-drive.bias * value / weight, height))
            .collect(),
    )
}

/// The points with the least and the greatest of each voltage.
pub fn extremes(drives: &[Drive]) -> Vec<usize> {
    let extreme = |[a, b]: [f64; 2]| {
        (0..drives.len()).max_by(|i, j| {
            (a * drives[*i].bias + b * drives[*i].gate)
                .total_cmp(&(a * drives[*j].bias + b * drives[*j].gate))
        })
    };
    let mut found: Vec<usize> =
        [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]].into_iter().filter_map(extreme).collect();
    found.sort_unstable();
    found.dedup();
    found
}

/// The first grid visits the points in order. Each starts from the nearest solution so far, moved as the semiclassical one moves.
pub fn walk(
    context: &Context,
    field: &Electrostatics,
    drives: &[Drive],
    done: &(dyn Fn() + Sync),
) -> Result<Vec<Solution>> {
    let guesses = context.map(drives.len(), |index| field.semiclassical(context, drives[index]))?;
    let mut solutions: Vec<Solution> = Vec::new();
    for (drive, guess) in drives.iter().zip(&guesses) {
        let gap = |index: &usize| drives[*index].distance(*drive);
        let nearest = (0..solutions.len())
            .rev()
            .filter(|index| solutions[*index].converged)
            .min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let mut start = guess.clone();
        if let Some(index) = nearest {
            add_scaled(&mut start, 1.0, &solutions[index].potential);
            add_scaled(&mut start, -1.0, &guesses[index]);
        }
        let known = nearest.map(|index| (drives[index], &solutions[index].potential[..]));
        solutions.push(field.settle(context, *drive, &start, known)?);
        done();
    }
    Ok(solutions)
}
