//! A plane wave on a stack, at whose open ends the outgoing wave has `u' = ±i k q u`.

use job::{Context, Result};
use linalg::complex::{self, Complex, I};
use mesh::Vector;

use super::Line;
use crate::material::Coefficients;
use crate::products::{Exterior, Ray};
use crate::system::{Block, Layout, Operator};

/// The equations of a line for a wave whose index across the axis is `tangential`. They serve every wavenumber.
pub struct Oblique<'a> {
    pub line: &'a Line<'a>,
    pub tangential: Complex,
    pub interior: Operator,
    pub exterior: Exterior,
    media: [Coefficients; 2],
}

/// The total field for a unit wave that comes in through one end, with zero phase at `y = 0`.
pub struct Passage {
    values: Vec<Complex>,
    /// At each end: the wavenumber outward, and the incoming and the outgoing wave there.
    ends: [[Complex; 3]; 2],
    /// As fractions of the incoming power: what leaves through each end, and what is absorbed.
    pub outflow: [f64; 2],
    pub absorbed: f64,
    pub residual: f64,
}

/// The exterior of a line: exact, or along a `ray`.
pub fn open_ends(line: &Line, tangential: Complex, ray: Option<&Ray>) -> Result<Exterior> {
    let (media, mut exterior) = (line.stack.ends()?, Exterior::after(line.size()));
    for end in (0..2).filter(|end| line.stack.walls[*end].is_none()) {
        let (tip, center, Coefficients { a, b }) =
            (line.tips()[end], Vector::new(line.stack.span()[end], 0.0), media[end]);
        let medium = Coefficients { a, b: b - a * tangential * tangential };
        match ray {
            Some(ray) => {
                exterior.add_mode(tip, (ray, &ray.radial.pieces(0.0), 0.0), medium, [0.0, 1.0], center)
            }
            None => exterior.operator.blocks.push(Block::scalar(tip, -I * a * medium.index(), 1, center)),
        }
    }
    Ok(exterior)
}

impl<'a> Oblique<'a> {
    pub fn new(line: &'a Line<'a>, tangential: Complex, ray: Option<&Ray>) -> Result<Self> {
        let interior = line.operator(|_, c| [c.a, Complex::ZERO, c.a * tangential * tangential - c.b]);
        Ok(Self {
            line,
            tangential,
            interior,
            exterior: open_ends(line, tangential, ray)?,
            media: line.stack.ends()?,
        })
    }

    pub fn layout(&self, context: &Context) -> Result<Layout> {
        Layout::new(
            context,
            self.exterior.size,
            [&self.interior, &self.exterior.operator],
            &self.line.fixed(),
            true,
        )
    }

    pub fn solve(&self, context: &Context, layout: &Layout, k: f64, entry: usize) -> Result<Passage> {
        let (tips, outward) = (
            self.line.tips().map(|tip| tip as usize),
            self.media.map(|c| k * c.normal_index(self.tangential)),
        );
        let incoming = complex::exp(I * outward[entry] * self.line.stack.span()[entry] * [1.0, -1.0][entry]);
        let (mut lift, mut loads) = (vec![Complex::ZERO; layout.size], vec![Complex::ZERO; layout.size]);
        lift[tips[entry]] = incoming;
        loads[tips[entry]] = -I * self.media[entry].a * outward[entry] * incoming;
        self.exterior.operator.apply(crate::system::powers(k.into()), &lift, 1, &mut loads);
        let solver = layout.factor(context, [&self.interior, &self.exterior.operator], k.into())?;
        let (values, residual) = solver.solve_checked(context, &loads, 1, 1e-13)?;

        let ends = [0, 1].map(|end| [outward[end], lift[tips[end]], values[tips[end]] - lift[tips[end]]]);
        let power = |end: usize, wave: Complex| (self.media[end].a * outward[end]).re * wave.norm_sqr();
        let supplied = power(entry, incoming);
        let outflow = [0, 1].map(|end| {
            if self.line.stack.walls[end].is_some() { 0.0 } else { power(end, ends[end][2]) / supplied }
        });
        Ok(Passage {
            absorbed: self.interior.absorption(k, &values) / supplied,
            values,
            ends,
            outflow,
            residual,
        })
    }
}

impl Passage {
    /// A mode, which has no incoming wave.
    pub fn of_mode(line: &Line, k: Complex, values: Vec<Complex>) -> Result<Self> {
        let media = line.stack.ends()?;
        let ends =
            [0, 1].map(|end| [k * media[end].index(), Complex::ZERO, values[line.tips()[end] as usize]]);
        Ok(Self { values, ends, outflow: [0.0; 2], absorbed: 0.0, residual: 0.0 })
    }

    /// The wave that leaves through an end, continued to `beyond` that end.
    pub fn outgoing(&self, end: usize, beyond: f64) -> Complex {
        self.ends[end][2] * complex::exp(I * self.ends[end][0] * beyond)
    }

    /// The value and the slope at `y`, as approached from `side`. They are zero in a wall.
    pub fn at(&self, line: &Line, y: f64, side: f64) -> [Complex; 2] {
        let span = line.stack.span();
        let Some(end) = [side < span[0], side > span[1]].iter().position(|beyond| *beyond) else {
            return line.at(&self.values, y, side);
        };
        if line.stack.walls[end].is_some() {
            return [Complex::ZERO; 2];
        }
        let ([outward, incoming, outgoing], sign) = (self.ends[end], [-1.0, 1.0][end]);
        let phase = I * outward * sign * (y - span[end]);
        let incoming = if incoming == Complex::ZERO { incoming } else { incoming * complex::exp(-phase) };
        let outgoing = outgoing * complex::exp(phase);
        [incoming + outgoing, I * outward * sign * (outgoing - incoming)]
    }
}
