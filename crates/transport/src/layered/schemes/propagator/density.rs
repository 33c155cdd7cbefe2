//! Sums of `|ψ|²` over many energies, with no work per node and energy: each link collects
//! Chebyshev moments of its starting values, and turns them into nodal values once.

use discretize::chebyshev::INTERPOLATION;
use linalg::lanes::{ComplexLanes, WIDTH, keep_iterations_apart};
use linalg::transfer::{March, RESCALE_PERIOD, Step};
use linalg::{Lanes, vectorized};

use super::Propagator;
use crate::system::{Injected, Injection, OpenSystem};

/// What a link keeps from a march: `|y|²`, `Re(ȳ s)` and `|s|²` at its left end.
type Quadratics = [Lanes; 3];

impl Propagator {
    /// Marches the states that enter through `side`, from the far lead back to it.
    /// Keeps the quadratics at each link end it passes, and each factor it rescales by.
    #[inline(always)]
    fn march(
        steps: &[Step],
        side: usize,
        far: ComplexLanes,
        kept: &mut [Quadratics],
        factors: &mut [Lanes],
    ) -> March {
        let mut march = March::start(far);
        let count = steps.len();
        for done in 0..=count {
            if done > 0 && side == 0 {
                let [a, b, c, d] = &steps[count - done];
                march.advance(d, b, c, a);
            } else if done > 0 {
                let [a, b, c, d] = &steps[done - 1];
                march.advance(a, b, c, d);
            }
            if done.is_multiple_of(RESCALE_PERIOD) {
                factors[done / RESCALE_PERIOD] = march.rescale();
            }
            let (value, slope) = (&march.value, &march.slope);
            kept[done] = [value.dot(value), value.dot(slope), slope.dot(slope)];
        }
        march
    }

    /// Adds the weighted quadratics of one march to `sums`, which runs from left to right.
    #[inline(always)]
    fn weigh(
        side: usize,
        mut weight: Lanes,
        kept: &[Quadratics],
        factors: &[Lanes],
        sums: &mut [Quadratics],
    ) {
        let count = kept.len() - 1;
        for (done, [value, mixed, slope]) in kept.iter().enumerate().rev() {
            // A march to the left measures its slope leftwards.
            let (end, sign) = if side == 0 { (count - done, -1.0) } else { (done, 1.0) };
            sums[end][0] += weight * *value;
            sums[end][1] += weight * *mixed * sign;
            sums[end][2] += weight * *slope;
            if done.is_multiple_of(RESCALE_PERIOD) {
                let scaled = weight * factors[done / RESCALE_PERIOD] * factors[done / RESCALE_PERIOD];
                // Subnormal numbers are slow.
                weight = Lanes::from_fn(|lane| if scaled.0[lane] < 1e-280 { 0.0 } else { scaled.0[lane] });
            }
        }
    }

    /// The nodal density from each link's Chebyshev moments, the last entry being the far end.
    #[inline(always)]
    fn project(&self, moments: &[[[Lanes<4>; 3]; WIDTH]]) -> Vec<f64> {
        let mut density = Vec::with_capacity(self.nodes());
        density.push(moments[0][0][0].sum());
        for (moments, link) in moments.iter().zip(&self.links) {
            let mut weights = [Lanes::ZERO; 3];
            for (part, weights) in weights.iter_mut().enumerate() {
                *weights =
                    INTERPOLATION.weights(&Lanes::<WIDTH>::from_fn(|term| moments[term][part].sum()).0);
            }
            weights[1] = weights[1] * 2.0;
            for [u, v] in &self.bases[link.nodes.clone()] {
                density.push((*u * (weights[0] * *u + weights[1] * *v) + weights[2] * *v * *v).sum());
                keep_iterations_apart();
            }
        }
        density.push(moments[self.links.len()][0][0].sum());
        density
    }

    pub(super) fn sum_states(&self, injections: &[Injection]) -> Injected {
        let count = self.links.len();
        let mut transmission = vec![0.0; injections.len()];
        let mut steps = vec![[Lanes::ZERO; 4]; count];
        let (mut kept, mut sums) = (vec![[Lanes::ZERO; 3]; count + 1], vec![[Lanes::ZERO; 3]; count + 1]);
        let mut factors = vec![Lanes::ZERO; count / RESCALE_PERIOD + 1];
        let mut moments = vec![[[Lanes::<4>::ZERO; 3]; WIDTH]; count + 1];
        let density = vectorized(
            #[inline(always)]
            || {
                for (batch, transmission) in injections.chunks(WIDTH).zip(transmission.chunks_mut(WIDTH)) {
                    let energies = Lanes::gather(batch, |injection| injection.energy);
                    let polynomials = self.polynomials(&energies);
                    for (step, link) in steps.iter_mut().zip(&self.links) {
                        *step = link.at(&polynomials);
                    }
                    sums.fill([Lanes::ZERO; 3]);
                    for side in
                        (0..2).filter(|side| batch.iter().any(|injection| injection.weights[*side] > 0.0))
                    {
                        let (near, far) =
                            (self.admittances(side, &energies), self.admittances(1 - side, &energies));
                        let march = Self::march(&steps, side, far, &mut kept, &mut factors);
                        let mut weight = Lanes::ZERO;
                        for (lane, injection) in
                            batch.iter().enumerate().filter(|(lane, _)| near.im.0[*lane] > 0.0)
                        {
                            // A = velocity · |y / W|²
                            let spectral =
                                2.0 * near.im.0[lane] / march.mismatch(lane, near.get(lane)).norm_sqr();
                            weight.0[lane] = injection.weights[side] * spectral;
                            transmission[lane] =
                                Self::transmitted(&march, lane, [far.get(lane), near.get(lane)]);
                        }
                        Self::weigh(side, weight, &kept, &factors, &mut sums);
                    }
                    for (end, (moments, sums)) in moments.iter_mut().zip(&sums).enumerate() {
                        let terms = self.links.get(end).map_or(1, |link| link.product_terms);
                        for (part, sum) in sums.iter().enumerate() {
                            let sum = *sum;
                            for (moment, polynomial) in moments[..terms].iter_mut().zip(&polynomials) {
                                moment[part] += (sum * *polynomial).fold();
                                keep_iterations_apart();
                            }
                        }
                    }
                }
                self.project(&moments)
            },
        );
        Injected { density, transmission }
    }
}
