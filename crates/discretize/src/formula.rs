//! Real formulas in a position and a time or further coordinates, as parsed by the TypeScript side.

use serde::Deserialize;
use ts_rs::TS;

use crate::piecewise::Point;

#[derive(Clone, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "FormulaStep")]
pub enum Step {
    Number(f64),
    Position,
    Time,
    /// y or z, as the axis 1 or 2.
    Coordinate(usize),
    /// Replaces its arguments with its value.
    Apply(Operation),
}

macro_rules! operations {
    (|$a:ident| { $($unary:ident: $one:expr,)* } |_, $b:ident| { $($(#[$rename:meta])? $binary:ident: $two:expr,)* }) => {
        #[derive(Clone, Copy, Debug, Deserialize, TS)]
        #[serde(rename_all = "lowercase")]
        #[ts(rename = "FormulaOperation")]
        pub enum Operation {
            $($unary,)*
            $($(#[$rename])? $binary,)*
        }

        impl Operation {
            pub(crate) fn arguments(self) -> usize {
                if matches!(self, $(Self::$unary)|*) { 1 } else { 2 }
            }

            pub(crate) fn apply(self, stack: &mut Vec<Vec<f64>>) {
                let mut last = stack.pop().unwrap_or_default();
                match self {
                    $(Self::$unary => last.iter_mut().for_each(|value| *value = (|$a: f64| $one)(*value)),)*
                    $(Self::$binary => last = combine(stack.pop().unwrap_or_default(), last, |$a, $b| $two),)*
                }
                stack.push(last);
            }
        }
    };
}

operations! {
    |a| {
        Sin: libm::sin(a), Cos: libm::cos(a), Tan: libm::tan(a),
        Asin: libm::asin(a), Acos: libm::acos(a), Atan: libm::atan(a),
        Sinh: libm::sinh(a), Cosh: libm::cosh(a), Tanh: libm::tanh(a), Sech: 1.0 / libm::cosh(a),
        Asinh: libm::asinh(a), Acosh: libm::acosh(a), Atanh: libm::atanh(a),
        Exp: libm::exp(a), Log: libm::log(a), Ln: libm::log(a), Log2: libm::log2(a), Log10: libm::log10(a),
        Sqrt: a.sqrt(), Cbrt: libm::cbrt(a), Erf: libm::erf(a), Erfc: libm::erfc(a),
        Abs: a.abs(), Sign: sign(a), Step: 0.5 * (sign(a) + 1.0), Floor: a.floor(), Ceil: a.ceil(),
    }
    |_, b| {
        #[serde(rename = "+")] Add: a + b,
        #[serde(rename = "-")] Subtract: a - b,
        #[serde(rename = "*")] Multiply: a * b,
        #[serde(rename = "/")] Divide: a / b,
        #[serde(rename = "^")] Raise: power(a, b),
        Pow: power(a, b), Atan2: libm::atan2(a, b), Min: a.min(b), Max: a.max(b),
    }
}

fn sign(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value.signum() }
}

fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 { base * base } else { libm::pow(base, exponent) }
}

/// An operand with one value stands for that value everywhere.
fn combine(mut first: Vec<f64>, mut second: Vec<f64>, operation: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    if let [a] = first[..] {
        second.iter_mut().for_each(|b| *b = operation(a, *b));
        return second;
    }
    first.iter_mut().zip(second.iter().cycle()).for_each(|(a, b)| *a = operation(*a, *b));
    first
}

/// Runs a formula in postfix order. What is left has one value, if that holds everywhere.
fn run(steps: &[Step], variables: [&[f64]; 3], apply: impl Fn(Operation, &mut Vec<Vec<f64>>)) -> Vec<f64> {
    let mut stack = Vec::new();
    for step in steps {
        match step {
            Step::Number(value) => stack.push(vec![*value]),
            Step::Position => stack.push(variables[0].to_vec()),
            Step::Time => stack.push(variables[1].to_vec()),
            Step::Coordinate(axis) => stack.push(variables[*axis].to_vec()),
            Step::Apply(operation) => apply(*operation, &mut stack),
        }
    }
    stack.pop().unwrap_or_default()
}

/// The values at points in space, whose second coordinate stands for the time.
pub fn in_space(steps: &[Step], coordinates: [&[f64]; 3]) -> Vec<f64> {
    run(steps, coordinates, Operation::apply).iter().cycle().take(coordinates[0].len()).copied().collect()
}

pub fn on_plane(steps: &[Step], x: &[f64], y: &[f64]) -> Vec<f64> {
    in_space(steps, [x, y, &[0.0]])
}

/// A formula in postfix order, at fixed points.
pub struct Formula<'a> {
    steps: &'a [Step],
    /// With a `step` or a `sign` in the formula, each point comes with the two ends of its cell.
    positions: Vec<f64>,
    stride: usize,
}

impl<'a> Formula<'a> {
    /// Points are moved into `span`.
    pub fn new(steps: &'a [Step], points: &[Point], span: [f64; 2]) -> Self {
        let jumps = steps.iter().any(|step| matches!(step, Step::Apply(Operation::Step | Operation::Sign)));
        let stride = if jumps { 3 } else { 1 };
        let positions = points
            .iter()
            .flat_map(|point| [point.side, point.cell[0], point.cell[1]].into_iter().take(stride));
        Self { steps, positions: positions.map(|x| Point::within(x, span).side).collect(), stride }
    }

    /// A jump within a cell is averaged over it, so that a moving edge changes the values continuously.
    fn jump(&self, operation: Operation, stack: &mut Vec<Vec<f64>>) {
        let cells = stack.last().into_iter().flat_map(|arguments| arguments.as_chunks().0).enumerate();
        let crossed =
            cells.filter(|(_, [_, a, b])| a * b < 0.0).map(|(i, [_, a, b])| (i, a.max(*b) / (a - b).abs()));
        let shares: Vec<(usize, f64)> = crossed.collect();
        operation.apply(stack);
        let top = stack.len() - 1;
        for (i, share) in shares {
            stack[top][3 * i] = if matches!(operation, Operation::Step) { share } else { 2.0 * share - 1.0 };
        }
    }

    pub fn fill(&self, time: f64, values: &mut [f64]) {
        let found = run(self.steps, [&self.positions, &[time], &[0.0]], |operation, stack| match operation {
            Operation::Step | Operation::Sign => self.jump(operation, stack),
            _ => operation.apply(stack),
        });
        let found = found.iter().step_by(self.stride).cycle();
        values.iter_mut().zip(found).for_each(|(value, found)| *value = *found);
    }
}
