//! The near-to-far transformation, for a box with at most one wall across each axis.
//!
//! By Green's identity on the grid, each component of `A` outside a closed surface is that of a double layer of sources
//! on it. Their Fourier transform `Ĵ`, with the images in the walls, gives `r E exp(-ikr) = ik Ĵ⊥/4π`. It is taken at the
//! grid's own wave vectors, so it does not depend on the surface.

use std::f64::consts::{PI, TAU};

use discretize::Gauss;
use job::{Array, Context, Result};
use lattice::split;
use linalg::complex::{self, Complex, I};

use crate::field::Field;
use crate::grid::{Node, nodes_in, others};
use crate::potentials::Potentials;
use crate::request::{Point, Space};
use crate::response::Radiation;

/// Equivalent sources of one component, from a node along an axis.
struct Row {
    component: usize,
    start: Node,
    along: usize,
    values: Vec<Complex>,
}

pub struct FarField<'a> {
    field: &'a Field,
    rows: Vec<Row>,
    /// Across each axis: where the wall is, and the sign of the directions that are open.
    mirrors: [Option<[f64; 2]>; 3],
    /// The spherical harmonics in the far field end at about this degree.
    degree: usize,
}

fn rows(potentials: &Potentials) -> Vec<Row> {
    let (grid, mut rows) = (&potentials.field.grid, Vec::new());
    for (component, normal, side) in nodes_in([[0, 2], [0, 2], [0, 1]]).map(Into::into) {
        let free = grid.free(component);
        let mut inside: [[usize; 2]; 3] =
            std::array::from_fn(|a| grid.content[a].map(|end| end.clamp(free[a][0], free[a][1])));
        let inner = inside[normal][side];
        if inner == free[normal][side] {
            continue;
        }
        let (outer, along) = (inner + 2 * side - 1, others(normal)[0]);
        let (length, area) =
            (inside[along][1] + 1 - inside[along][0], grid.volume() / grid.axes[normal].spacing.powi(2));
        inside[along][1] = inside[along][0];
        for (plane, other, sign) in [(outer, inner, area), (inner, outer, -area)] {
            inside[normal] = [other; 2];
            for mut start in nodes_in(inside) {
                let first = grid.index(component, start);
                let values =
                    (0..length).map(|j| sign * potentials.values[first + j * grid.strides[along]]).collect();
                start[normal] = plane;
                rows.push(Row { component, start, along, values });
            }
        }
    }
    rows
}

fn direction([polar, azimuth]: [f64; 2]) -> Point {
    let (tilt, turn) = (complex::phase(polar), complex::phase(azimuth));
    [tilt.im * turn.re, tilt.im * turn.im, tilt.re]
}

impl<'a> FarField<'a> {
    pub fn new(space: &Space, potentials: &Potentials<'a>) -> Option<Self> {
        let mirrors: [Option<[f64; 2]>; 3] = std::array::from_fn(|axis| {
            let side = space.walls[axis].iter().position(|wall| *wall)?;
            Some([space.domain[axis][side], [1.0, -1.0][side]])
        });
        let reach = |(ends, mirror): (&[f64; 2], &Option<[f64; 2]>)| {
            let center = mirror.map_or(0.5 * (ends[0] + ends[1]), |mirror| mirror[0]);
            linalg::max_norm(ends.map(|end| end - center)).powi(2)
        };
        let radius = space.content.iter().zip(&mirrors).map(reach).sum::<f64>().sqrt();
        let size = radius * potentials.field.wavenumber * space.permittivity.sqrt();
        let degree = (size + 4.0 * libm::cbrt(size)) as usize + 4;
        let guided = space.walls.contains(&[true; 2]);
        (!guided).then(|| Self { field: potentials.field, rows: rows(potentials), mirrors, degree })
    }

    /// `Ĵ` without the images.
    fn transform(&self, wave: Point) -> [Complex; 3] {
        let (grid, mut sums) = (&self.field.grid, [Complex::ZERO; 3]);
        let phases: [Vec<Complex>; 3] = std::array::from_fn(|a| {
            let phase = |node: usize| complex::phase(-wave[a] * grid.axes[a].position(node as f64));
            (grid.content[a][0].saturating_sub(1)..=grid.content[a][1] + 1).map(phase).collect()
        });
        let from = |axis: usize, start: &Node| {
            &phases[axis][start[axis] - grid.content[axis][0].saturating_sub(1)..]
        };
        for Row { component, start, along, values } in &self.rows {
            let sum: Complex =
                values.iter().zip(from(*along, start)).map(|(value, phase)| value * phase).sum();
            sums[*component] += others(*along).iter().fold(sum, |sum, axis| sum * from(*axis, start)[0]);
        }
        std::array::from_fn(|a| sums[a] * complex::phase(-0.5 * wave[a] * grid.axes[a].spacing))
    }

    /// `r E exp(-ikr)` along the two angles. Behind a wall it is that of the images.
    fn amplitude(&self, angles: [f64; 2]) -> [Complex; 2] {
        let (Field { grid, wavenumber, permittivity, .. }, toward) = (self.field, direction(angles));
        let wave: Point = std::array::from_fn(|a| {
            let half = 0.5 * grid.axes[a].spacing;
            libm::asin(wavenumber * permittivity.sqrt() * toward[a] * half) / half
        });
        let mut sums = [Complex::ZERO; 3];
        for flips in nodes_in(self.mirrors.map(|mirror| [0, usize::from(mirror.is_some())])) {
            let signs = flips.map(|flip| 1.0 - 2.0 * flip as f64);
            let shift =
                |a: usize| (signs[a] - 1.0) * wave[a] * self.mirrors[a].map_or(0.0, |mirror| mirror[0]);
            let factor = complex::phase((0..3).map(shift).sum()) * signs.iter().product::<f64>();
            let image = self.transform(std::array::from_fn(|a| signs[a] * wave[a]));
            (0..3).for_each(|a| sums[a] += factor * signs[a] * image[a]);
        }
        [[angles[0] + 0.5 * PI, angles[1]], [0.5 * PI, angles[1] + 0.5 * PI]].map(|unit| {
            I * wavenumber / (4.0 * PI)
                * direction(unit).iter().zip(sums).map(|(e, j)| e * j).sum::<Complex>()
        })
    }

    /// The power in a unit of solid angle.
    fn intensity(&self, angles: [f64; 2]) -> f64 {
        0.5 * self.field.permittivity.sqrt()
            * self.amplitude(angles).iter().map(Complex::norm_sqr).sum::<f64>()
    }

    /// Directions and weights that integrate the intensity over the sphere.
    fn rule(&self) -> Vec<([f64; 2], f64)> {
        let (Gauss { nodes, weights }, turns) = (Gauss::new(self.degree + 1), 2 * self.degree + 2);
        let node = |[i, j, _]: Node| {
            (
                [libm::acos(2.0 * nodes[i] - 1.0), TAU * j as f64 / turns as f64],
                2.0 * TAU * weights[i] / turns as f64,
            )
        };
        nodes_in([[0, self.degree], [0, turns - 1], [0, 0]]).map(node).collect()
    }

    /// The amplitudes in directions that resolve the pattern, and that do not depend on the grid.
    pub fn signature(&self) -> Vec<Complex> {
        self.rule().iter().flat_map(|(angles, _)| self.amplitude(*angles)).collect()
    }

    /// The top of the lobe about a direction, by a compass search.
    fn climb(&self, mut angles: [f64; 2]) -> (f64, [f64; 2]) {
        let (mut best, mut stride) = (self.intensity(angles), 1.0 / self.degree as f64);
        while stride > 1e-4 / self.degree as f64 {
            let across = (stride / libm::sin(angles[0]).abs()).min(1.0);
            let trials = [[stride, 0.0], [-stride, 0.0], [0.0, across], [0.0, -across]]
                .map(|step| [angles[0] + step[0], angles[1] + step[1]]);
            match trials
                .iter()
                .map(|trial| (self.intensity(*trial), *trial))
                .find(|t| t.0 > best * (1.0 + 1e-9))
            {
                Some(higher) => (best, angles) = higher,
                None => stride *= 0.5,
            }
        }
        (best, angles)
    }

    pub fn radiation(&self, context: &Context, [polar, azimuth]: &[Array; 2]) -> Result<Radiation> {
        let rule = self.rule();
        let mut found = context.map(rule.len(), |i| Ok((self.intensity(rule[i].0), rule[i].0)))?;
        let open = 0.5_f64.powi(self.mirrors.iter().flatten().count() as i32);
        let power = open * found.iter().zip(&rule).map(|(found, node)| found.0 * node.1).sum::<f64>();
        // A lobe may peak between the directions of the rule, so every one that could be the highest is climbed.
        let turns = 2 * self.degree + 2;
        let is_top = |i: &usize| {
            let (row, j) = (i - i % turns, i % turns);
            let beside =
                [row + (j + 1) % turns, row + (j + turns - 1) % turns, i + turns, i.wrapping_sub(turns)];
            beside.iter().all(|other| found.get(*other).is_none_or(|other| other.0 <= found[*i].0))
        };
        found = (0..found.len()).filter(is_top).map(|i| found[i]).collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let tops = context.map(found.len().min(16), |i| Ok(self.climb(found[i].1)))?;
        let (top, angles) = tops.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let toward = direction(angles);
        let [x, y, z] =
            std::array::from_fn(|a| self.mirrors[a].map_or(toward[a], |m| toward[a].copysign(m[1])));

        let amplitudes = context.map(polar.len() * azimuth.len(), |i| {
            let angles = [polar[i / azimuth.len()], azimuth[i % azimuth.len()]];
            let hidden =
                self.mirrors.iter().zip(direction(angles)).any(|(m, n)| m.is_some_and(|m| m[1] * n < -1e-12));
            Ok(if hidden { [Complex::ZERO; 2] } else { self.amplitude(angles) })
        })?;
        Ok(Radiation {
            power,
            strongest: (2.0 * top / self.field.permittivity.sqrt()).sqrt(),
            peak: [libm::acos(z.clamp(-1.0, 1.0)), libm::atan2(y, x).rem_euclid(TAU)],
            amplitudes: [0, 1].map(|part| split(amplitudes.iter().map(|both| both[part]))),
        })
    }
}
