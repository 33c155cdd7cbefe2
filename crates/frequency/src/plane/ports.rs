//! Ports: the guides of a lead, each with its modes.
//!
//! Guides that run side by side, far enough apart, are ports of their own. Their modes are those mixtures of the
//! lead's modes that lie in one guide where `t = x · direction` is zero, so they solve the equations exactly.

use job::{Error, Result};
use linalg::complex::{self, Complex, I};
use linalg::matrix::{self, Matrix};
use mesh::Vector;

use super::leads::Lead;
use super::trace::Wave;
use crate::line::modes::Guided;
use crate::system::powers;

/// The decay across a gap, in nepers, from which the guides on its two sides are ports of their own.
const APART: f64 = 4.0;

/// The stretches of a lead's axis that its ports take up. `k` is the least wavenumber of a sweep.
pub fn spans(lead: &Lead, k: f64) -> Result<Vec<[f64; 2]>> {
    let (stack, whole) = (&lead.stack, [lead.interfaces[0], lead.interfaces[lead.interfaces.len() - 1]]);
    let square = |layer: usize| Ok(linalg::extent(stack.survey(layer)?.iter().map(|c| (c.b / c.a).re))[1]);
    let squares: Vec<f64> = (0..stack.media.len()).map(square).collect::<Result<_>>()?;
    let open = (0..2).filter(|end| stack.walls[*end].is_none()).map(|end| squares[end * (squares.len() - 1)]);
    let (cladding, highest) = (linalg::extent(open)[1], linalg::extent(squares.iter().copied())[1]);
    let (mut spans, mut decay): (Vec<[f64; 2]>, f64) = (Vec::new(), f64::INFINITY);
    for (square, ends) in squares.iter().zip(stack.breaks.windows(2)) {
        match spans.last_mut() {
            _ if *square <= cladding => decay += k * (highest - square).sqrt() * (ends[1] - ends[0]),
            Some(last) if decay < APART => (last[1], decay) = (ends[1], 0.0),
            _ => {
                spans.push([ends[0], ends[1]]);
                decay = 0.0;
            }
        }
    }
    Ok(if spans.is_empty() { vec![whole] } else { spans })
}

pub struct Channel {
    /// Among those of its lead.
    pub port: usize,
    pub order: usize,
    pub propagation: Complex,
    /// The factor that makes its greatest modulus one.
    pub to_unit_peak: f64,
}

/// The modes of a lead's ports. Each is normalised by `∫ a β φ² = 1`, which is its power if there is no loss.
pub struct Ports<'a> {
    pub guided: Guided<'a>,
    pub channels: Vec<Channel>,
    /// The lead's modes in each channel.
    mixing: Matrix,
    /// The lead's modes by unknown of the line.
    profiles: Vec<Vec<Complex>>,
    direction: Vector,
}

/// The eigenvalues of a complex symmetric matrix, by falling real part, with vectors whose transpose is their inverse.
fn diagonalized(symmetric: &Matrix) -> Result<(Vec<Complex>, Matrix)> {
    let size = symmetric.nrows();
    let (values, vectors) = matrix::eigen(symmetric.as_ref())
        .ok_or_else(|| Error::Internal { message: "the ports' modes did not separate".into() })?;
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by(|i, j| values[*j].re.total_cmp(&values[*i].re));
    let mut vectors = Matrix::from_fn(size, size, |i, j| vectors[(i, order[j])]);
    matrix::normalize_bilinear(&mut vectors, &Matrix::identity(size, size));
    Ok((order.iter().map(|i| values[*i]).collect(), vectors))
}

/// The channels of each port, and the lead's modes in each.
fn localized(guided: &Guided, spans: &[[f64; 2]]) -> Result<(Vec<Channel>, Matrix)> {
    let count = guided.propagation.len();
    let channel = |port, order, propagation| Channel { port, order, propagation, to_unit_peak: 1.0 };
    if spans.len() == 1 || count == 0 {
        return Ok((
            guided.propagation.iter().enumerate().map(|(order, beta)| channel(0, order, *beta)).collect(),
            Matrix::identity(count, count),
        ));
    }
    // The operator that multiplies by the number of the nearest port has whole numbers for eigenvalues, nearly.
    let label = |y: f64| spans.windows(2).filter(|pair| 2.0 * y > pair[0][1] + pair[1][0]).count() as f64;
    let unknowns: Vec<u32> = (1..guided.line.size() as u32).collect();
    let weight = guided
        .line
        .operator(|y, c| [Complex::ZERO, c.a * label(y), Complex::ZERO])
        .dense(powers(Complex::ZERO), &unknowns);
    let (labels, vectors) = diagonalized(&matrix::product(
        guided.vectors.transpose(),
        matrix::product(weight.as_ref(), guided.vectors.as_ref()).as_ref(),
    ))?;
    let (mut channels, mut mixing) = (Vec::new(), Matrix::zeros(count, count));
    for port in 0..spans.len() {
        let own: Vec<usize> = (0..count)
            .filter(|j| labels[*j].re.round().clamp(0.0, spans.len() as f64 - 1.0) == port as f64)
            .collect();
        if !own.is_empty() {
            let basis = Matrix::from_fn(count, own.len(), |i, j| vectors[(i, own[j])]);
            let weighted = Matrix::from_fn(count, own.len(), |i, j| guided.propagation[i] * basis[(i, j)]);
            let (betas, rotation) = diagonalized(&matrix::product(basis.transpose(), weighted.as_ref()))?;
            mixing
                .subcols_mut(channels.len(), own.len())
                .copy_from(matrix::product(basis.as_ref(), rotation.as_ref()));
            channels.extend(betas.into_iter().enumerate().map(|(order, beta)| channel(port, order, beta)));
        }
    }
    Ok((channels, mixing))
}

impl<'a> Ports<'a> {
    pub fn new(lead: &Lead<'a>, spans: &[[f64; 2]], k: f64) -> Result<Self> {
        let guided = Guided::new(&lead.stack, k)?;
        let (channels, mixing) = localized(&guided, spans)?;
        let profile = |(column, beta): (faer::ColRef<Complex>, &Complex)| {
            [Complex::ZERO]
                .into_iter()
                .chain(column.iter().map(|entry| entry / complex::sqrt(*beta)))
                .collect()
        };
        let profiles = guided.vectors.col_iter().zip(&guided.propagation).map(profile).collect();
        let mut ports = Self { guided, channels, mixing, profiles, direction: lead.direction };
        (0..ports.channels.len()).for_each(|channel| ports.orient(channel));
        Ok(ports)
    }

    /// Makes the first lobe along the axis positive, and finds the peak.
    fn orient(&mut self, channel: usize) {
        let line = &self.guided.line;
        let mixed: Vec<Complex> = (0..line.size())
            .map(|n| self.profiles.iter().zip(self.mixing.col(channel).iter()).map(|(p, w)| p[n] * w).sum())
            .collect();
        let at = |y: f64| line.at(&mixed, y, y)[0];
        let places: Vec<f64> = line
            .ends
            .windows(2)
            .flat_map(|ends| (0..12).map(move |n| ends[0] + (ends[1] - ends[0]) * f64::from(n) / 12.0))
            .chain([line.stack.span()[1]])
            .collect();
        let sizes: Vec<f64> = places.iter().map(|y| complex::abs(at(*y))).collect();
        let greatest = linalg::max_norm(sizes.iter().copied());
        let summit = |n: usize| {
            let ends = (0..70).fold(
                [places[n.max(1) - 1], places[(n + 1).min(places.len() - 1)]],
                |[from, to], _| {
                    let [left, right] = [0.4, 0.6].map(|share| from + share * (to - from));
                    if at(left).norm_sqr() < at(right).norm_sqr() { [left, to] } else { [from, right] }
                },
            );
            complex::abs(at(ends[0]))
        };
        let peak = linalg::max_norm((0..places.len()).filter(|n| sizes[*n] > 0.97 * greatest).map(summit));
        let first = sizes.iter().position(|size| *size > 0.3 * greatest).unwrap_or(0);
        let sign = at(places[first]).re.signum();
        self.mixing.col_mut(channel).iter_mut().for_each(|weight| *weight *= sign);
        self.channels[channel].to_unit_peak = 1.0 / peak;
    }

    /// The wave that comes in through a channel, times `amplitude`.
    pub fn incoming(&self, channel: usize, amplitude: f64) -> Box<Wave<'_>> {
        let (line, direction) = (&self.guided.line, self.direction);
        let ([from, to], axis) = (line.stack.span(), line.stack.axis);
        Box::new(move |point, side| {
            let modes =
                self.profiles.iter().zip(&self.guided.propagation).zip(self.mixing.col(channel).iter());
            let present = modes
                .filter(|(_, weight)| **weight != Complex::ZERO && (from..=to).contains(&side.dot(axis)));
            let [value, across, along] =
                present.fold([Complex::ZERO; 3], |sums, ((profile, beta), weight)| {
                    let factor = amplitude * weight * complex::exp(-I * beta * point.dot(direction));
                    let [value, slope] =
                        line.at(profile, point.dot(axis), side.dot(axis)).map(|part| part * factor);
                    [sums[0] + value, sums[1] + slope, sums[2] - I * beta * value]
                });
            (value, [across * axis.x + along * direction.x, across * axis.y + along * direction.y])
        })
    }
}
