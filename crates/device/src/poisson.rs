//! `-∇·(ε ∇V) = n - N` on the whole grid, with `V` given on the gates and no field through the other sides.
//! The electrons' charge is lumped on the nodes.

use std::collections::BTreeMap;

use discretize::grid::{Form, Grid};
use job::{Context, Result};
use sparse::{Analysis, Options, Pattern, Symmetry};

use crate::request::Request;

pub struct Poisson {
    analysis: Analysis,
    /// The diagonal comes first.
    stiffness: Vec<f64>,
    /// The gate of each node that lies on one.
    gates: Vec<Option<usize>>,
    /// `(row, gate, entry)` for the entries that reach a gate.
    pulls: Vec<(usize, usize, f64)>,
    /// `∫ φᵢ` over the semiconductor, and `∫ N φᵢ`.
    pub volumes: Vec<f64>,
    pub donors: Vec<f64>,
}

/// `∫ φᵢ` over the semiconductor.
pub fn volumes(request: &Request, grid: &Grid) -> Vec<f64> {
    let inside =
        request.sample_with([&grid.points(0), &grid.points(1)], |part| part.mass.as_ref(), |_, _| 1.0);
    grid.load(|[i, j]| inside[i][j])
}

impl Poisson {
    pub fn new(context: &Context, request: &Request, grid: &Grid) -> Result<Self> {
        let size = grid.node_count();
        let mut gates = vec![None; size];
        for (index, gate) in request.gates.iter().enumerate() {
            let [along, across] = [0, 1].map(|axis| {
                gate.extent[axis].map(|end| grid.axes[axis].end_at(end) * grid.axes[axis].degree)
            });
            (along[0]..=along[1])
                .for_each(|i| gates[grid.node([i, across[0]])..=grid.node([i, across[1]])].fill(Some(index)));
        }
        let points = [&grid.points(0)[..], &grid.points(1)];
        let (permittivity, doping) = (
            request.sample(points, |part| part.permittivity.as_ref()),
            request.sample(points, |part| Some(&part.doping)),
        );
        let mut stiffness: Vec<f64> = gates.iter().map(|gate| f64::from(gate.is_some())).collect();
        let (mut links, mut pulls) = (BTreeMap::<[u32; 2], f64>::new(), Vec::new());
        grid.assemble(
            |[i, j]| Some(Form { stiffness: [permittivity[i][j]; 2], ..Form::default() }),
            |row, column, _, value, _| match [row, column]
                .map(|node| (grid.node(node), gates[grid.node(node)]))
            {
                [(row, None), (_, Some(gate))] => pulls.push((row, gate, value)),
                [(row, None), (column, None)] if row == column => stiffness[row] += value,
                [(row, None), (column, None)] if row > column => {
                    *links.entry([row as u32, column as u32]).or_default() += value
                }
                _ => {}
            },
        );
        stiffness.extend(links.values());
        let places = (0..size as u32).map(|node| [node; 2]).chain(links.into_keys()).collect();
        let analysis = Analysis::new(context, Pattern { size, symmetry: Symmetry::Symmetric, places }, &[])?;
        Ok(Self {
            analysis,
            stiffness,
            gates,
            pulls,
            volumes: volumes(request, grid),
            donors: grid.load(|[i, j]| doping[i][j]),
        })
    }

    /// Solves `-∇·(ε ∇V) + screening · V = source - N`. The values are not finite if nothing fixes the potential.
    pub fn solve(
        &self,
        context: &Context,
        gate_potentials: &[f64],
        screening: &[f64],
        source: &[f64],
    ) -> Vec<f64> {
        let mut values = self.stiffness.clone();
        let mut load = Vec::with_capacity(source.len());
        for (node, gate) in self.gates.iter().enumerate() {
            values[node] += if gate.is_none() { self.volumes[node] * screening[node] } else { 0.0 };
            load.push(
                gate.map_or(self.volumes[node] * source[node] - self.donors[node], |gate| {
                    gate_potentials[gate]
                }),
            );
        }
        self.pulls.iter().for_each(|(row, gate, entry)| load[*row] -= entry * gate_potentials[*gate]);
        let factors =
            self.analysis.factor(context, &values, Options { threshold: 0.0, ..Options::default() });
        factors
            .and_then(|factors| factors.solve(context, &load, 1))
            .unwrap_or_else(|_| vec![f64::NAN; load.len()])
    }
}
