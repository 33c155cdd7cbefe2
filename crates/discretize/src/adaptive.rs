//! Integrals of a vector of functions, by halving panels of the 15-point Gauss-Kronrod rule.

use job::{Context, Result};
use linalg::add_scaled;

/// On [-1, 1], from the outside in: a node, its Kronrod weight, and its weight in the 7-point Gauss rule.
const RULE: [[f64; 3]; 8] = [
    [0.991_455_371_120_812_6, 0.022_935_322_010_529_22, 0.0],
    [0.949_107_912_342_758_5, 0.063_092_092_629_978_55, 0.129_484_966_168_869_7],
    [0.864_864_423_359_769_1, 0.104_790_010_322_250_2, 0.0],
    [0.741_531_185_599_394_4, 0.140_653_259_715_525_9, 0.279_705_391_489_276_7],
    [0.586_087_235_467_691_1, 0.169_004_726_639_267_9, 0.0],
    [0.405_845_151_377_397_2, 0.190_350_578_064_785_4, 0.381_830_050_505_118_9],
    [0.207_784_955_007_898_5, 0.204_432_940_075_298_9, 0.0],
    [0.0, 0.209_482_141_084_727_8, 0.417_959_183_673_469_4],
];
const MAX_PANELS: usize = 20_000;
/// Numbers that the panels may hold.
const MAX_HELD: usize = 50_000_000;
const MIN_WIDTH: f64 = 1e-13;

struct Panel {
    /// The stretch between two cuts, and this panel's part of [0, 1] in it.
    stretch: [f64; 2],
    part: [f64; 2],
    value: Vec<f64>,
    /// Kronrod's value less Gauss's.
    difference: Vec<f64>,
}

pub struct Integrand<'a> {
    pub function: &'a (dyn Fn(f64) -> Result<Vec<f64>> + Sync),
    /// The size of an error, given the integral as it stands.
    pub norm: &'a dyn Fn(&[f64], &[f64]) -> f64,
    /// Whether it may have a square root, or the reciprocal of one, at each cut.
    pub singular: bool,
}

fn panel(
    function: &dyn Fn(f64) -> Result<Vec<f64>>,
    singular: bool,
    stretch: [f64; 2],
    part: [f64; 2],
) -> Result<Panel> {
    let (mut value, mut difference, radius) = (Vec::new(), Vec::new(), 0.5 * (part[1] - part[0]));
    for (side, [node, kronrod, gauss]) in
        RULE.iter().map(|row| (-1.0, row)).chain(RULE[..7].iter().map(|row| (1.0, row)))
    {
        let s = part[0] + radius * (1.0 + side * node);
        let (share, slope) = if singular { (s * s * (3.0 - 2.0 * s), 6.0 * s * (1.0 - s)) } else { (s, 1.0) };
        let (sample, scale) = (
            function(stretch[0] + share * (stretch[1] - stretch[0]))?,
            radius * slope * (stretch[1] - stretch[0]),
        );
        [&mut value, &mut difference].into_iter().for_each(|sums| sums.resize(sample.len(), 0.0));
        add_scaled(&mut value, scale * kronrod, &sample);
        add_scaled(&mut difference, scale * (kronrod - gauss), &sample);
    }
    Ok(Panel { stretch, part, value, difference })
}

/// The integral from the first of the rising `cuts` to the last, and its error. It is empty if there is no stretch.
pub fn integrate(
    context: &Context,
    integrand: &Integrand,
    cuts: &[f64],
    tolerance: f64,
) -> Result<(Vec<f64>, f64)> {
    let Integrand { function, singular, norm } = *integrand;
    let mut pending: Vec<_> = cuts
        .windows(2)
        .filter(|pair| pair[1] > pair[0])
        .map(|pair| ([pair[0], pair[1]], [0.0, 1.0]))
        .collect();
    let mut panels: Vec<Panel> = Vec::new();
    loop {
        panels.extend(context.map_items(std::mem::take(&mut pending), |(stretch, part)| {
            panel(function, singular, stretch, part)
        })?);
        let mut total = vec![0.0; panels.first().map_or(0, |panel| panel.value.len())];
        panels.iter().for_each(|panel| add_scaled(&mut total, 1.0, &panel.value));
        let errors: Vec<f64> = panels.iter().map(|panel| norm(&total, &panel.difference)).collect();
        let (error, worst) = (errors.iter().sum::<f64>(), linalg::max_norm(errors.iter().copied()));
        let (room, mut errors) =
            (panels.len() < MAX_PANELS.min(MAX_HELD / (2 * total.len() + 1)), errors.into_iter());
        let coarse = |panel: &mut Panel| {
            errors.next() >= Some(0.1 * worst)
                && error > tolerance
                && room
                && panel.part[1] - panel.part[0] > MIN_WIDTH
        };
        for Panel { stretch, part: [from, to], .. } in panels.extract_if(.., coarse) {
            pending.extend([(stretch, [from, 0.5 * (from + to)]), (stretch, [0.5 * (from + to), to])]);
        }
        if pending.is_empty() {
            return Ok((total, error));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_rules_have_their_degree() {
        let found = panel(&|x| Ok(vec![23.0 * x.powi(22), 14.0 * x.powi(13)]), false, [0.0, 1.0], [0.0, 1.0])
            .unwrap();
        assert!((found.value[0] - 1.0).abs() < 5e-15 && found.difference[1].abs() < 5e-15);
    }

    #[test]
    fn edges_and_narrow_peaks_are_integrated() {
        let function = |x: f64| Ok(vec![1.0 / (1.0 - x * x).sqrt(), 1e-7 / ((x - 0.3).powi(2) + 1e-14)]);
        let integrand = Integrand {
            function: &function,
            norm: &|_, error| error[0].abs() + error[1].abs(),
            singular: true,
        };
        let (found, error) = integrate(&Context::detached(), &integrand, &[-1.0, 1.0], 1e-8).unwrap();
        assert!(
            error < 1e-8
                && (found[0] - std::f64::consts::PI).abs() < 1e-8
                && (found[1] - (7e6_f64.atan() + 13e6_f64.atan())).abs() < 1e-8
        );
    }
}
