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

pub const NODES: usize = 15;

struct Panel {
    /// The stretch between two cuts, and this panel's part of [0, 1] in it.
    stretch: [f64; 2],
    part: [f64; 2],
    sums: Sums,
}

/// A panel's share of the integral, and whatever tells its error: by default Kronrod's value less Gauss's.
pub type Sums = [Vec<f64>; 2];

/// The rule on one panel.
pub struct Nodes {
    pub points: [f64; NODES],
    pub weights: [f64; NODES],
    /// Kronrod's weights less Gauss's.
    pub differences: [f64; NODES],
}

/// The place on [-1, 1] of a node, its weight, and its difference of weights.
fn reference(node: usize) -> [f64; 3] {
    let [place, kronrod, gauss] = RULE[node % 8];
    [if node < 8 { -place } else { place }, kronrod, kronrod - gauss]
}

impl Nodes {
    fn new(singular: bool, stretch: [f64; 2], part: [f64; 2]) -> Self {
        let (radius, length) = (0.5 * (part[1] - part[0]), stretch[1] - stretch[0]);
        let nodes: [[f64; 3]; NODES] = std::array::from_fn(|node| {
            let [place, weight, difference] = reference(node);
            let s = part[0] + radius * (1.0 + place);
            let (share, slope) =
                if singular { (s * s * (3.0 - 2.0 * s), 6.0 * s * (1.0 - s)) } else { (s, 1.0) };
            let scale = radius * slope * length;
            [stretch[0] + share * length, scale * weight, scale * difference]
        });
        let [points, weights, differences] = [0, 1, 2].map(|column| nodes.map(|node| node[column]));
        Self { points, weights, differences }
    }

    /// How far values at the nodes are from a polynomial of degree 8, by four null rules, which a singularity cannot all escape.
    pub fn roughness(values: &[f64]) -> f64 {
        let rule = |power: i32| {
            (0..NODES).map(|node| values[node] * reference(node)[2] * reference(node)[0].powi(power)).sum()
        };
        [0, 1, 4, 5].map(rule).into_iter().fold(0.0, libm::hypot)
    }
}

/// The size of an error, given the integral as it stands.
pub type Norm<'a> = &'a dyn Fn(&[f64], &[f64]) -> f64;

pub struct Integrand<'a> {
    pub function: &'a (dyn Fn(f64) -> Result<Vec<f64>> + Sync),
    pub norm: Norm<'a>,
    /// Whether it may have a square root, or the reciprocal of one, at each cut.
    pub singular: bool,
}

/// An integrand that is cheaper for all the nodes of a panel at once.
pub struct Batched<'a> {
    pub function: &'a (dyn Fn(&Nodes) -> Result<Sums> + Sync),
    pub norm: Norm<'a>,
    pub singular: bool,
}

fn node_by_node(function: &dyn Fn(f64) -> Result<Vec<f64>>, nodes: &Nodes) -> Result<Sums> {
    let mut sums = Sums::default();
    for (node, point) in nodes.points.iter().enumerate() {
        let sample = function(*point)?;
        for (sum, weights) in sums.iter_mut().zip([&nodes.weights, &nodes.differences]) {
            sum.resize(sample.len(), 0.0);
            add_scaled(sum, weights[node], &sample);
        }
    }
    Ok(sums)
}

/// The integral from the first of the rising `cuts` to the last, and its error. It is empty if there is no stretch.
pub fn integrate(
    context: &Context,
    integrand: &Integrand,
    cuts: &[f64],
    tolerance: f64,
) -> Result<(Vec<f64>, f64)> {
    integrate_noisy(context, integrand, cuts, tolerance, MAX_PANELS)
}

/// The same for an integrand with rounding noise: it gives up once `patience` more panels have not halved the error.
pub fn integrate_noisy(
    context: &Context,
    integrand: &Integrand,
    cuts: &[f64],
    tolerance: f64,
    patience: usize,
) -> Result<(Vec<f64>, f64)> {
    let Integrand { function, singular, norm } = *integrand;
    let function = &|nodes: &Nodes| node_by_node(function, nodes);
    refine(context, &Batched { function, norm, singular }, cuts, tolerance, patience)
}

pub fn integrate_batched(
    context: &Context,
    integrand: &Batched,
    cuts: &[f64],
    tolerance: f64,
) -> Result<(Vec<f64>, f64)> {
    refine(context, integrand, cuts, tolerance, MAX_PANELS)
}

fn refine(
    context: &Context,
    integrand: &Batched,
    cuts: &[f64],
    tolerance: f64,
    patience: usize,
) -> Result<(Vec<f64>, f64)> {
    let Batched { function, singular, norm } = *integrand;
    let mut pending: Vec<_> = cuts
        .windows(2)
        .filter(|pair| pair[1] > pair[0])
        .map(|pair| ([pair[0], pair[1]], [0.0, 1.0]))
        .collect();
    let (mut panels, mut halved): (Vec<Panel>, _) = (Vec::new(), (f64::INFINITY, 0));
    loop {
        panels.extend(context.map_items(std::mem::take(&mut pending), |(stretch, part)| {
            Ok(Panel { stretch, part, sums: function(&Nodes::new(singular, stretch, part))? })
        })?);
        let mut total = vec![0.0; panels.first().map_or(0, |panel| panel.sums[0].len())];
        panels.iter().for_each(|panel| add_scaled(&mut total, 1.0, &panel.sums[0]));
        let errors: Vec<f64> = panels.iter().map(|panel| norm(&total, &panel.sums[1])).collect();
        let (error, worst) = (errors.iter().sum::<f64>(), linalg::max_norm(errors.iter().copied()));
        if error < 0.5 * halved.0 {
            halved = (error, panels.len());
        }
        let most = MAX_PANELS.min(MAX_HELD / (2 * total.len() + 1)).min(halved.1 + patience);
        let (room, mut errors) = (panels.len() < most, errors.into_iter());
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
        let nodes = Nodes::new(false, [0.0, 1.0], [0.0, 1.0]);
        let [value, difference] =
            node_by_node(&|x| Ok(vec![23.0 * x.powi(22), 14.0 * x.powi(13)]), &nodes).unwrap();
        assert!((value[0] - 1.0).abs() < 5e-15 && difference[1].abs() < 5e-15);
    }

    #[test]
    fn a_logarithm_is_rough_wherever_its_singularity_lies() {
        let points = Nodes::new(false, [0.0, 1.0], [0.0, 1.0]).points;
        for place in (0..=10_000).map(|step| f64::from(step) / 1e4 + 1e-9) {
            assert!(Nodes::roughness(&points.map(|x| (x - place).abs().ln())) > 3e-3, "{place}");
        }
        assert!(Nodes::roughness(&points.map(|x| (x + 0.5).ln())) < 1e-6);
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
