//! The device together with the first cell of each lead. Every lead then joins it by its own hopping, whatever
//! its coupling to the device.

use exterior::channels::Channels;
use exterior::periodic::PeriodicLead;
use job::{Context, Error, Result};
use linalg::matrix::{self, Matrix};
use linalg::{Complex, max_norm};
use sparse::{Number, Pattern, Symmetry};

use crate::request::Request;

pub struct Attached {
    /// Its lead among the distinct ones, and whether it runs the other way.
    pub model: usize,
    pub reversed: bool,
    /// The first unknown of its first cell.
    pub first: usize,
    /// The unknowns of its first cell that the second one touches.
    pub unknowns: Vec<u32>,
    /// `B` on them, sector by sector, where the hopping is `A Bᴴ`.
    pub port: Matrix,
}

pub struct System {
    /// The unknowns of the device come first.
    pub device: usize,
    /// Hermitian. It starts with the diagonal, in order.
    pub pattern: Pattern,
    pub hamiltonian: Vec<Complex>,
    pub real: bool,
    pub models: Vec<PeriodicLead>,
    pub leads: Vec<Attached>,
    /// No state lies further from zero.
    pub bound: f64,
}

/// A distinct lead, and whether it is reversed.
type Identity = (usize, bool);

/// The distinct leads, and which of them each lead is.
fn distinct(context: &Context, blocks: &[[Matrix; 2]]) -> Result<(Vec<PeriodicLead>, Vec<Identity>)> {
    let near = |a: &Matrix, b: &Matrix| {
        a.nrows() == b.nrows()
            && matrix::largest((a - b).as_ref()) <= 4.0 * f64::EPSILON * matrix::largest(a.as_ref())
    };
    let (mut firsts, mut places): (Vec<usize>, _) = (Vec::new(), Vec::new());
    for (index, [cell, hopping]) in blocks.iter().enumerate() {
        let ways = [hopping, &matrix::adjoint(hopping.as_ref())];
        let same = |(model, first): (usize, &usize)| {
            Some((
                model,
                ways.iter()
                    .position(|way| near(cell, &blocks[*first][0]) && near(way, &blocks[*first][1]))?
                    == 1,
            ))
        };
        places.push(firsts.iter().enumerate().find_map(same).unwrap_or((firsts.len(), false)));
        if places[index].0 == firsts.len() {
            firsts.push(index);
        }
    }
    let model = |index: usize| {
        let [cell, hopping] = &blocks[index];
        PeriodicLead::new(cell.as_ref(), hopping.as_ref())
            .ok_or_else(|| Error::Internal { message: format!("lead {index} could not be diagonalised") })
    };
    Ok((context.map_items(firsts, model)?, places))
}

impl System {
    pub fn new(context: &Context, request: &Request) -> Result<Self> {
        let size = request.size + request.leads.iter().map(|lead| lead.size).sum::<usize>();
        context.reserve(
            200.0 * size as f64
                + request.leads.iter().map(|lead| 300.0 * (lead.size as f64).powi(2)).sum::<f64>(),
        )?;
        let (mut places, mut hamiltonian): (Vec<[u32; 2]>, _) =
            ((0..size as u32).map(|i| [i; 2]).collect(), vec![Complex::ZERO; size]);
        let mut sums = vec![0.0; size];
        let mut add = |[row, column]: [u32; 2], value: Complex| {
            sums[row as usize] += value.l1_norm();
            if row == column {
                hamiltonian[row as usize] += value.re;
            } else {
                sums[column as usize] += value.l1_norm();
                places.push([row, column]);
                hamiltonian.push(value);
            }
        };
        request.hamiltonian.iter().for_each(|(place, value)| add(place, value));

        let blocks: Vec<[Matrix; 2]> = request
            .leads
            .iter()
            .map(|lead| [lead.cell.dense(lead.size), lead.hopping.dense(lead.size)])
            .collect();
        let (models, identities) = distinct(context, &blocks)?;
        let (mut first, mut leads, mut onward) = (request.size as u32, Vec::new(), 0.0_f64);
        for ((lead, [_, hopping]), (model, reversed)) in request.leads.iter().zip(&blocks).zip(identities) {
            lead.cell
                .iter()
                .filter(|([row, column], _)| row >= column)
                .for_each(|(place, value)| add(place.map(|i| first + i), value));
            lead.coupling.iter().for_each(|([row, column], value)| add([first + row, column], value));
            let touched: Vec<usize> = (0..lead.size)
                .filter(|j| hopping.col_as_slice(*j).iter().any(|value| *value != Complex::ZERO))
                .collect();
            let sides = models[model].sectors.iter().map(|sector| {
                matrix::product(
                    sector.basis.as_ref(),
                    (if reversed { &sector.forward } else { &sector.back }).into.as_ref(),
                )
            });
            let sides: Vec<Matrix> = sides.collect();
            let columns: Vec<&[Complex]> =
                sides.iter().flat_map(|side| (0..side.ncols()).map(|j| side.col_as_slice(j))).collect();
            let port = Matrix::from_fn(touched.len(), columns.len(), |i, j| columns[j][touched[i]]);
            leads.push(Attached {
                model,
                reversed,
                first: first as usize,
                unknowns: touched.iter().map(|i| first + *i as u32).collect(),
                port,
            });
            let reach = |i: usize| {
                (0..lead.size).map(|j| hopping[(i, j)].l1_norm() + hopping[(j, i)].l1_norm()).sum::<f64>()
            };
            onward = onward.max(max_norm((0..lead.size).map(reach)));
            first += lead.size as u32;
        }
        let real = hamiltonian.iter().all(|value| value.im == 0.0);
        let pattern = Pattern { size, symmetry: Symmetry::Hermitian, places };
        Ok(Self {
            device: request.size,
            pattern,
            hamiltonian,
            real,
            models,
            leads,
            bound: 1.01 * (max_norm(sums) + onward) + 1e-3,
        })
    }

    /// The entries of `E - H`.
    pub fn shifted<T: Number>(&self, energy: Complex) -> Vec<T> {
        let mut values: Vec<T> = self.hamiltonian.iter().map(|value| T::narrowed(-value)).collect();
        values[..self.pattern.size].iter_mut().for_each(|value| *value += T::narrowed(energy));
        values
    }

    /// For each lead, the channels of each sector. `None` on a flat band or too near a band edge.
    pub fn channels(&self, energy: Complex) -> Option<Vec<Vec<Channels>>> {
        let of_model = |(index, model): (usize, &PeriodicLead)| {
            let mirror = self.leads.iter().any(|lead| lead.model == index && lead.reversed);
            model.sectors.iter().map(|sector| sector.channels(energy, mirror)).collect::<Option<Vec<_>>>()
        };
        let found: Vec<Vec<Vec<Channels>>> =
            self.models.iter().enumerate().map(of_model).collect::<Option<_>>()?;
        Some(
            self.leads
                .iter()
                .map(|lead| {
                    found[lead.model].iter().map(|ways| ways[usize::from(lead.reversed)].clone()).collect()
                })
                .collect(),
        )
    }

    /// The ends of a window, and between them the energies at which a lead's channels may change.
    pub fn band_edges(&self, window: [f64; 2]) -> Vec<f64> {
        rising(self.models.iter().flat_map(|model| model.band_edges(window)).chain(window))
    }
}

/// With energies that differ by rounding taken as one.
pub fn rising(energies: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut energies: Vec<f64> = energies.collect();
    energies.sort_by(f64::total_cmp);
    energies.dedup_by(|later, earlier| *later - *earlier <= 1e-14 * later.abs().max(earlier.abs()));
    energies
}
