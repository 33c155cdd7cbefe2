//! One valley's `E S - H` on a grid, as sparse blocks between slices. The wave vanishes on insulators and gates, and on the
//! two sides along the device. The potential enters as `(Vᵢ + Vⱼ) Sᵢⱼ / 2`.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

use discretize::grid::{Form, Grid, Term};
use discretize::piecewise::Point;
use job::Result;
use linalg::real::{Metric, Real};

use crate::breakdown;
use crate::edge::Edge;
use crate::layout::Layout;
use crate::request::Request;
use crate::wedge::Wedge;
use crate::wide::Wide;

/// In heights: the distance from a corner at which a slice has twice the modes.
const REACH: f64 = 0.4;

#[derive(Clone, Copy, Default)]
pub struct Entry {
    /// Within the two slices.
    pub places: [usize; 2],
    /// The kinetic energy along the device, the rest of `H` without the potential, and `S`.
    pub along: f64,
    pub across: f64,
    pub overlap: f64,
}

/// The entries of a slice, by the other slice and their places.
type Row = BTreeMap<(usize, [usize; 2]), Entry>;

pub struct Slice {
    /// For each unknown, its node along `z`.
    pub rows: Vec<usize>,
    pub metric: Metric,
    /// Its modes over those of a slice far from any corner.
    richness: f64,
    /// With earlier slices, and last with itself.
    pub blocks: Vec<(usize, Vec<Entry>)>,
}

pub struct Pencil {
    pub slices: Vec<Slice>,
    /// The slices on the grid. The others fill the mouths of wedges.
    pub body: Range<usize>,
    pub edges: [Edge; 2],
    /// For real space, once it has been needed.
    pub wide: OnceLock<Option<Wide>>,
    /// The nodes along `z`.
    height: usize,
}

/// A valley's coefficients at each pair of some points: `1/m` along each axis, and the band edge.
pub struct Coefficients([Vec<Vec<f64>>; 3]);

impl Coefficients {
    pub fn new(request: &Request, valley: usize, points: [&[Point]; 2]) -> Self {
        let [along, across] = [0, 1].map(|axis| {
            request.sample_with(
                points,
                |part| part.mass.as_ref(),
                |part, mass| 1.0 / (mass * part.bands[valley].masses[axis]),
            )
        });
        let edge = request.sample_with(
            points,
            |part| part.conducts().then_some(&part.band_edge),
            |part, edge| edge + part.bands[valley].offset,
        );
        Self([along, across, edge])
    }

    /// Nothing outside the semiconductor.
    pub fn at(&self, [i, j]: [usize; 2]) -> Option<[f64; 3]> {
        (self.0[0][i][j] > 0.0).then(|| self.0.each_ref().map(|values| values[i][j]))
    }
}

/// For each slice of the grid, the nodes that have semiconductor all around.
pub fn free_rows(request: &Request, grid: &Grid) -> Vec<Vec<usize>> {
    let [along, across] = &grid.axes;
    let middle = |axis: usize, cell: usize| grid.axes[axis].ends[cell] + 0.5 * grid.axes[axis].width(cell);
    let open: Vec<Vec<bool>> = (0..along.count())
        .map(|i| (0..across.count()).map(|j| request.conducts_at([middle(0, i), middle(1, j)])).collect())
        .collect();
    let cells = |axis: usize, node: usize| {
        [node.saturating_sub(1), node].map(|node| (node / along.degree).min(grid.axes[axis].count() - 1))
    };
    let free = |i: usize, j: usize| cells(0, i).iter().all(|a| cells(1, j).iter().all(|b| open[*a][*b]));
    (0..along.node_count()).map(|i| (1..across.node_count() - 1).filter(|j| free(i, *j)).collect()).collect()
}

fn dense(size: usize, entries: &[Entry], value: impl Fn(&Entry) -> f64) -> Real {
    let mut matrix = Real::zeros(size, size);
    entries.iter().for_each(|entry| matrix[(entry.places[0], entry.places[1])] = value(entry));
    matrix
}

impl Pencil {
    pub fn new(request: &Request, layout: &Layout, grid: &Grid, valley: usize, spacing: f64) -> Result<Self> {
        let mut rows = free_rows(request, grid);
        let ends = [rows[0].clone(), rows[rows.len() - 1].clone()];
        let edges = [0, 1].map(|side| Edge::new(request, &request.method, grid, valley, side, &ends[side]));
        let wedges =
            [0, 1].map(|side| Wedge::new(request, request.method.scheme, grid, &edges[side], side, spacing));
        let [before, after] = wedges.each_ref().map(|wedge| wedge.as_ref().map_or(0, Wedge::slices));
        let body = before..before + rows.len();
        rows = [vec![ends[0].clone(); before], rows, vec![ends[1].clone(); after]].concat();

        let mut blocks = vec![Row::new(); rows.len()];
        let mut add = |[i, a]: [usize; 2], [j, b]: [usize; 2], term: Term, value: f64, band_edge: f64| {
            let (true, Ok(row), Ok(column)) = (j <= i, rows[i].binary_search(&a), rows[j].binary_search(&b))
            else {
                return;
            };
            let entry = blocks[i]
                .entry((j, [row, column]))
                .or_insert(Entry { places: [row, column], ..Entry::default() });
            match term {
                Term::Along => entry.along += value,
                Term::Across => entry.across += value,
                Term::Mass => {
                    (entry.overlap, entry.across) = (entry.overlap + value, entry.across + band_edge * value)
                }
            }
        };
        let medium = Coefficients::new(request, valley, [&grid.points(0), &grid.points(1)]);
        grid.assemble(
            |point| {
                medium.at(point).map(|[along, across, _]| Form {
                    stiffness: [along, across],
                    shear: 0.0,
                    mass: 1.0,
                })
            },
            |[i, a], [j, b], term, value, [p, q]| {
                add([before + i, a], [before + j, b], term, value, medium.0[2][p][q])
            },
        );
        let mut edges = edges;
        for (side, wedge) in
            wedges.iter().enumerate().filter_map(|(side, wedge)| Some((side, wedge.as_ref()?)))
        {
            let slice = |outward: usize| if side == 0 { before - outward } else { body.end - 1 + outward };
            wedge.assemble(|[i, a], [j, b], term, value| {
                add([slice(i), a], [slice(j), b], term, value, edges[side].mean_band_edge)
            });
            edges[side].widen(wedge, &ends[side]);
        }

        let [along, across] = &grid.axes;
        let heights = across.weights();
        // A corner stirs up every mode, and mode `l` of a height `H` fades within `H / πl` of it.
        let richness = |slice: usize, rows: &[usize]| {
            let Some(node) = body.contains(&slice).then(|| slice - before) else { return f64::INFINITY };
            let ends = [node / along.degree, node.div_ceil(along.degree)].map(|end| along.ends[end]);
            1.0 + REACH * rows.iter().map(|row| heights[*row]).sum::<f64>() / layout.clearance(ends)
        };
        let slice = |(index, (rows, entries)): (usize, (Vec<usize>, Row))| {
            let entries: Vec<_> = entries.into_iter().collect();
            let groups = entries.chunk_by(|a, b| a.0.0 == b.0.0);
            let blocks: Vec<(usize, Vec<Entry>)> =
                groups.map(|group| (group[0].0.0, group.iter().map(|entry| entry.1).collect())).collect();
            let own = &blocks.last().ok_or_else(breakdown)?.1;
            Ok(Slice {
                richness: richness(index, &rows),
                metric: Metric::new(&dense(rows.len(), own, |entry| entry.overlap)).ok_or_else(breakdown)?,
                rows,
                blocks,
            })
        };
        let slices = rows.into_iter().zip(blocks).enumerate().map(slice).collect::<Result<_>>()?;
        Ok(Self { slices, body, edges, wide: OnceLock::new(), height: grid.axes[1].node_count() })
    }

    /// The most unknowns of a slice.
    pub fn widest(&self) -> usize {
        self.slices.iter().map(|slice| slice.rows.len()).max().unwrap_or(1)
    }

    /// The potential at the unknowns of each slice. A wedge has the mean over its opening.
    pub fn gather(&self, potential: &[f64]) -> Vec<Vec<f64>> {
        let column = |index: usize| &potential[(index - self.body.start) * self.height..];
        let values = |index: usize| {
            self.slices[index].rows.iter().map(|row| column(index)[*row]).collect::<Vec<f64>>()
        };
        let outside = |side: usize, index: usize| {
            vec![self.edges[side].mean(&values(index)); self.slices[index].rows.len()]
        };
        let slice = |index: usize| match index {
            _ if index < self.body.start => outside(0, self.body.start),
            _ if index >= self.body.end => outside(1, self.body.end - 1),
            _ => values(index),
        };
        (0..self.slices.len()).map(slice).collect()
    }
}

impl Entry {
    /// Without the kinetic energy along the device.
    pub fn energy(&self, [first, second]: [&[f64]; 2]) -> f64 {
        self.across + 0.5 * (first[self.places[0]] + second[self.places[1]]) * self.overlap
    }
}

impl Slice {
    /// If slices far from any corner have `modes`.
    pub fn modes(&self, modes: usize) -> usize {
        ((modes as f64 * self.richness) as usize).min(self.rows.len())
    }

    pub fn own(&self) -> &[Entry] {
        &self.blocks[self.blocks.len() - 1].1
    }

    /// The Hamiltonian of the cross section.
    pub fn transverse(&self, potential: &[f64]) -> Real {
        dense(self.rows.len(), self.own(), |entry| entry.energy([potential; 2]))
    }
}
