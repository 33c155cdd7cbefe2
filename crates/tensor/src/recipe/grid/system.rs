//! The system `(K + M (V - iρ)) v = b` of a step. A potential that moves is met by iterating with old factors, until
//! it has moved so far that new ones cost less.

use job::{Context, Result};
use linalg::complex::{Complex, I};
use linalg::max_norm;
use sparse::{Analysis, Factors, Options, Pattern, Symmetry};

use crate::recipe::clock::Clock;

/// The most that the potential may move from that of the factors, over `ρ`. Each iteration gains about this factor.
const MAX_DRIFT: f64 = 0.05;
const MAX_ITERATIONS: usize = 30;

pub struct Entries {
    pattern: Pattern,
    values: Vec<Complex>,
}

impl Entries {
    pub fn new(size: usize) -> Self {
        Self {
            pattern: Pattern { size, symmetry: Symmetry::General, places: Vec::new() },
            values: Vec::new(),
        }
    }

    pub fn add(&mut self, row: usize, column: usize, value: Complex) {
        self.pattern.places.push([row as u32, column as u32]);
        self.values.push(value);
    }

    pub fn times(&self, vector: &[Complex]) -> Vec<Complex> {
        self.pattern.multiply(&self.values, vector, 1)
    }
}

type Found<'a> = Option<Factors<'a, Complex>>;

self_cell::self_cell! {
    struct Factored {
        owner: Analysis,
        #[covariant]
        dependent: Found,
    }
}

pub struct System {
    pub mass: Entries,
    /// The entries of `K`, which come before those of `M` in the pattern.
    stiffness: Vec<Complex>,
    factored: Factored,
    /// That of the factors.
    potential: Vec<Complex>,
    clock: Clock,
}

impl System {
    pub fn new(context: &Context, stiffness: Entries, mass: Entries, clock: Clock) -> Result<Self> {
        let Entries { mut pattern, values } = stiffness;
        pattern.places.extend(&mass.pattern.places);
        let factored = Factored::new(Analysis::new(context, pattern, &[])?, |_| None);
        Ok(Self { mass, stiffness: values, factored, potential: Vec::new(), clock })
    }

    fn factor(&mut self, context: &Context, potential: &[Complex]) -> Result<()> {
        let shift = self.clock.reference_energy + I * self.clock.rate();
        let masses = self.mass.pattern.places.iter().zip(&self.mass.values);
        let weighted = masses.map(|([_, column], mass)| mass * (potential[*column as usize] - shift));
        let values: Vec<Complex> = self.stiffness.iter().copied().chain(weighted).collect();
        self.potential = potential.to_vec();
        self.factored.with_dependent_mut(|analysis, factors| {
            *factors = None;
            *factors = Some(analysis.factor(context, &values, Options::default())?);
            Ok(())
        })
    }

    pub fn solve(
        &mut self,
        context: &Context,
        potential: &[Complex],
        sides: &[Complex],
    ) -> Result<Vec<Complex>> {
        let size = |values: &[Complex]| max_norm(values.iter().map(|value| value.l1_norm()));
        let moved: Vec<Complex> =
            potential.iter().zip(&self.potential).map(|(now, then)| now - then).collect();
        let drift = size(&moved) / self.clock.rate();
        if let Some(factors) = self.factored.borrow_dependent().as_ref().filter(|_| drift <= MAX_DRIFT) {
            let accuracy = (1e-3 * self.clock.tolerance / self.clock.steps as f64).clamp(1e-15, 1e-9);
            let mut stage = factors.solve(context, sides, 1)?;
            let (mut change, goal) = (stage.clone(), accuracy * size(&stage));
            for _ in 0..MAX_ITERATIONS {
                if drift * size(&change) <= goal {
                    return Ok(stage);
                }
                change.iter_mut().zip(&moved).for_each(|(change, moved)| *change *= -moved);
                change = factors.solve(context, &self.mass.times(&change), 1)?;
                stage.iter_mut().zip(&change).for_each(|(sum, change)| *sum += change);
            }
        }
        self.factor(context, potential)?;
        self.factored
            .borrow_dependent()
            .as_ref()
            .map_or(Ok(Vec::new()), |factors| factors.solve(context, sides, 1))
    }
}
