//! The Hamiltonian of the collocation scheme, as a chain of element transfer matrices.
//!
//! Within an element every solution is an entire function of energy. It is computed once, at 16
//! Chebyshev energies, and interpolated. A scattering state then costs one 2 × 2 step per element,
//! marched against the flow, which is the stable direction in a barrier. The density needs no work per
//! node and energy either: each element collects Chebyshev moments of its starting values.

use std::f64::consts::LN_2;

use discretize::chebyshev::{self, INTERPOLATION};
use discretize::collocation::{Element, Space};
use exterior::Lead;
use linalg::complex::{self, Complex};
use linalg::lanes::{ComplexLanes, WIDTH};
use linalg::transfer::{March, RESCALE_PERIOD, Step, WindingMarch};
use linalg::{Lanes, vectorized};

use crate::system::{Green, Injected, Injection, OpenSystem};

/// The transfer matrix of one element, as Chebyshev series in energy.
struct Link {
    series: [[f64; 4]; WIDTH],
    terms: usize,
    /// Terms that a product of two solutions needs.
    product_terms: usize,
}

pub struct Propagator {
    leads: [Lead; 2],
    window: [f64; 2],
    links: Vec<Link>,
    /// At each Gauss node, the solutions from `(1, 0)` and `(0, 1)` at the Chebyshev energies.
    bases: Vec<[Lanes; 2]>,
}

/// Coefficient `n` of `cos √z` over a range `4·quarter_range` of `z` is about `quarter_rangeⁿ / (2n)!`.
fn terms_needed(quarter_range: f64, accuracy: f64) -> usize {
    let mut size = 1.0;
    let small = |n: &usize| {
        size *= quarter_range / (2 * n * (2 * n - 1)) as f64;
        size * (2 * n) as f64 <= accuracy * quarter_range.min(1.0)
    };
    (1..WIDTH).find(small).unwrap_or(WIDTH)
}

impl Link {
    #[inline(always)]
    fn at(&self, polynomials: &[Lanes; WIDTH]) -> Step {
        let mut step = [Lanes::ZERO; 4];
        // Two entries at a time fit the registers.
        for first in [0, 2] {
            let (mut one, mut other) = (Lanes::ZERO, Lanes::ZERO);
            for (coefficients, polynomial) in self.series[..self.terms].iter().zip(polynomials).rev() {
                one += *polynomial * coefficients[first];
                other += *polynomial * coefficients[first + 1];
            }
            (step[first], step[first + 1]) = (one, other);
        }
        step
    }

    fn at_complex(&self, polynomials: &[Complex; WIDTH]) -> [Complex; 4] {
        let terms = self.series[..self.terms].iter().zip(polynomials).rev();
        terms.fold([Complex::ZERO; 4], |sum, (series, polynomial)| {
            std::array::from_fn(|i| sum[i] + polynomial * series[i])
        })
    }
}

/// `2^exponent · (value, slope)` at one complex energy.
#[derive(Clone, Copy)]
struct Scaled {
    value: Complex,
    slope: Complex,
    exponent: i32,
}

impl Scaled {
    fn advance(self, [a, b, c, d]: [Complex; 4]) -> Self {
        let (value, slope) = (a * self.value + b * self.slope, c * self.value + d * self.slope);
        let shift = if value.norm_sqr() + slope.norm_sqr() > 1e60 { 100 } else { 0 };
        let factor = libm::ldexp(1.0, -shift);
        Self { value: value * factor, slope: slope * factor, exponent: self.exponent + shift }
    }
}

/// What an element keeps from a march: `|y|²`, `Re(ȳ s)` and `|s|²` at its left end.
type Quadratics = [Lanes; 3];

impl Propagator {
    pub fn new(
        space: &Space,
        elements: &[Element],
        masses: [f64; 2],
        potential: &[f64],
        window: [f64; 2],
    ) -> Self {
        let edges = [potential[0], potential[potential.len() - 1]];
        let (center, radius) = (0.5 * (window[0] + window[1]), 0.5 * (window[1] - window[0]));
        let interpolation = &*INTERPOLATION;
        let size = space.degree();
        let mut bases = vec![[Lanes::ZERO; 2]; elements.len() * size];
        let mut links = Vec::with_capacity(elements.len());
        let (mut q, mut matrix) = (vec![Lanes::ZERO; size], vec![Lanes::ZERO; size * size]);
        vectorized(
            #[inline(always)]
            || {
                let offsets = interpolation.points * radius;
                for ((element, local), basis) in
                    elements.iter().zip(space.by_element(potential)).zip(bases.chunks_exact_mut(size))
                {
                    for (q, potential) in q.iter_mut().zip(local) {
                        *q = Lanes::splat(potential - center) - offsets;
                    }
                    let change = element.propagate(&q, basis, &mut matrix);
                    let mut series = [[0.0; 4]; WIDTH];
                    for (entry, values) in change.iter().enumerate() {
                        let coefficients = interpolation.coefficients(values);
                        series.iter_mut().zip(coefficients.0).for_each(|(term, value)| term[entry] = value);
                    }
                    linalg::add_scaled(&mut series[0], 1.0, &[1.0, element.compliance(), 0.0, 1.0]);
                    let quarter_range = 0.5 * radius * element.compliance() * element.width();
                    let (terms, product_terms) =
                        (terms_needed(quarter_range, 1e-16), terms_needed(4.0 * quarter_range, 1e-14));
                    links.push(Link { series, terms, product_terms });
                }
            },
        );
        Self {
            leads: [0, 1].map(|side| Lead { edge: edges[side], mass: masses[side] }),
            window,
            links,
            bases,
        }
    }

    fn degree(&self) -> usize {
        self.bases.len() / self.links.len()
    }

    /// The centre of the window, and the factor that maps the window onto [-1, 1].
    fn mapping(&self) -> (f64, f64) {
        (0.5 * (self.window[0] + self.window[1]), 2.0 / (self.window[1] - self.window[0]))
    }

    #[inline(always)]
    fn polynomials(&self, energies: &Lanes) -> [Lanes; WIDTH] {
        let (center, scale) = self.mapping();
        chebyshev::polynomials((*energies - center) * scale, Lanes::ONE)
    }

    #[inline(always)]
    fn admittances(&self, side: usize, energies: &Lanes) -> ComplexLanes {
        let Lead { edge, mass } = self.leads[side];
        let root = |lane: usize, sign: f64| (sign * (energies.0[lane] - edge) / mass).max(0.0).sqrt();
        ComplexLanes {
            re: -Lanes::from_fn(|lane| root(lane, -1.0)),
            im: Lanes::from_fn(|lane| root(lane, 1.0)),
        }
    }

    /// `T = v_left v_right / |W|²` at the end of a march.
    fn transmitted(march: &March, lane: usize, admittances: [Complex; 2]) -> f64 {
        let flux = 4.0 * admittances[0].im * admittances[1].im;
        let mantissa = flux / march.mismatch(lane, admittances[1]).norm_sqr();
        if flux > 0.0 { libm::ldexp(mantissa, -2 * march.exponent.0[lane] as i32) } else { 0.0 }
    }

    /// Marches the states that enter through `side`, from the far lead back to it.
    /// Keeps the quadratics at each element end it passes, and each factor it rescales by.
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

    /// The nodal density from each element's Chebyshev moments, the last entry being the far end.
    #[inline(always)]
    fn project(&self, moments: &[[[Lanes<4>; 3]; WIDTH]]) -> Vec<f64> {
        let mut density = Vec::with_capacity(self.nodes());
        density.push(moments[0][0][0].sum());
        for (moments, basis) in moments.iter().zip(self.bases.chunks_exact(self.degree())) {
            let mut weights = [Lanes::ZERO; 3];
            for (part, weights) in weights.iter_mut().enumerate() {
                *weights =
                    INTERPOLATION.weights(&Lanes::<WIDTH>::from_fn(|term| moments[term][part].sum()).0);
            }
            for [u, v] in basis {
                density.push((*u * (weights[0] * *u + weights[1] * *v * 2.0) + weights[2] * *v * *v).sum());
            }
        }
        density.push(moments[self.links.len()][0][0].sum());
        density
    }

    fn complex_polynomials(&self, energy: Complex) -> [Complex; WIDTH] {
        let (center, scale) = self.mapping();
        chebyshev::polynomials((energy - center) * scale, Complex::ONE)
    }

    /// The solution that leaves through `side`, at every element end in the order of its march.
    fn outgoing(
        &self,
        side: usize,
        energy: Complex,
        steps: impl Iterator<Item = [Complex; 4]>,
    ) -> Vec<Scaled> {
        let mut path = Vec::with_capacity(self.links.len() + 1);
        path.push(Scaled { value: Complex::ONE, slope: -self.leads[side].admittance(energy), exponent: 0 });
        for [a, b, c, d] in steps {
            path.push(path[path.len() - 1].advance(if side == 0 { [a, b, c, d] } else { [d, b, c, a] }));
        }
        path
    }
}

impl OpenSystem for Propagator {
    fn leads(&self) -> [Lead; 2] {
        self.leads
    }

    fn window(&self) -> [f64; 2] {
        self.window
    }

    fn nodes(&self) -> usize {
        self.bases.len() + 2
    }

    fn work(&self) -> usize {
        5 * self.links.len()
    }

    fn log_jost(&self, energies: &[f64]) -> Vec<Complex> {
        let mut logs = Vec::with_capacity(energies.len());
        for batch in energies.chunks(WIDTH) {
            let energies = Lanes::gather(batch, |energy| *energy);
            let (march, far) = vectorized(
                #[inline(always)]
                || {
                    let polynomials = self.polynomials(&energies);
                    let mut march = WindingMarch::start(self.admittances(0, &energies));
                    for link in &self.links {
                        let [a, b, c, d] = &link.at(&polynomials);
                        march.advance(a, b, c, d);
                    }
                    (march, self.admittances(1, &energies))
                },
            );
            logs.extend((0..batch.len()).map(|lane| march.log_mismatch(lane, far.get(lane))));
        }
        logs
    }

    fn log_jost_at(&self, energy: Complex) -> Complex {
        let polynomials = self.complex_polynomials(energy);
        let end = self.outgoing(0, energy, self.links.iter().map(|link| link.at_complex(&polynomials)))
            [self.links.len()];
        complex::ln(end.slope - self.leads[1].admittance(energy) * end.value) + f64::from(end.exponent) * LN_2
    }

    fn transmission(&self, energies: &[f64]) -> Vec<f64> {
        let mut transmission = Vec::with_capacity(energies.len());
        for batch in energies.chunks(WIDTH) {
            let energies = Lanes::gather(batch, |energy| energy.max(self.window[0]));
            let (march, admittances) = vectorized(
                #[inline(always)]
                || {
                    let polynomials = self.polynomials(&energies);
                    let admittances = [self.admittances(0, &energies), self.admittances(1, &energies)];
                    let mut march = March::start(admittances[0]);
                    for links in self.links.chunks(RESCALE_PERIOD) {
                        for link in links {
                            let [a, b, c, d] = &link.at(&polynomials);
                            march.advance(a, b, c, d);
                        }
                        march.rescale();
                    }
                    (march, admittances)
                },
            );
            let at =
                |lane: usize| Self::transmitted(&march, lane, [0, 1].map(|side| admittances[side].get(lane)));
            transmission.extend((0..batch.len()).map(at));
        }
        transmission
    }

    fn inject(&self, injections: &[Injection]) -> Injected {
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
                            }
                        }
                    }
                }
                self.project(&moments)
            },
        );
        Injected { density, transmission }
    }

    fn green(&self, energy: Complex) -> Green {
        let polynomials = self.complex_polynomials(energy);
        let steps: Vec<[Complex; 4]> = self.links.iter().map(|link| link.at_complex(&polynomials)).collect();
        let leftward = self.outgoing(0, energy, steps.iter().copied());
        let rightward = self.outgoing(1, energy, steps.iter().rev().copied());
        let count = steps.len();

        let real = INTERPOLATION.weights(&polynomials.map(|polynomial| polynomial.re));
        let imaginary = INTERPOLATION.weights(&polynomials.map(|polynomial| polynomial.im));
        let mut bases = vec![[Complex::ZERO; 2]; self.bases.len()];
        vectorized(
            #[inline(always)]
            || {
                for (at_energy, basis) in bases.as_flattened_mut().iter_mut().zip(self.bases.as_flattened()) {
                    *at_energy = Complex::new((real * *basis).sum(), (imaginary * *basis).sum());
                }
            },
        );

        // ψ_α = -2 Y_α y / W and G = -y_leftward y_rightward / W, with W taken where it has no power of two.
        let inverse_wronskian =
            |a: Scaled, b: Scaled| complex::divide(Complex::ONE, a.slope * b.value + b.slope * a.value);
        let amplitudes = [(0, leftward[0], rightward[count]), (1, leftward[count], rightward[0])]
            .map(|(side, a, b)| -2.0 * self.leads[side].admittance(energy) * inverse_wronskian(a, b));
        let mut green = Green {
            diagonal: Vec::with_capacity(self.nodes()),
            states: [(); 2].map(|()| Vec::with_capacity(self.nodes())),
        };
        let mut extend = |end: usize, bases: &[[Complex; 2]]| {
            let (a, b) = (leftward[end], rightward[count - end]);
            let from_left = amplitudes[0] * libm::ldexp(1.0, b.exponent - rightward[count].exponent);
            let from_right = amplitudes[1] * libm::ldexp(1.0, a.exponent - leftward[count].exponent);
            let inverse = -inverse_wronskian(a, b);
            for [u, v] in bases {
                let (leftward, rightward) = (u * a.value + v * a.slope, u * b.value - v * b.slope);
                green.diagonal.push(leftward * rightward * inverse);
                green.states[0].push(rightward * from_left);
                green.states[1].push(leftward * from_right);
            }
        };
        let at_end = [[Complex::ONE, Complex::ZERO]];
        extend(0, &at_end);
        bases.chunks_exact(self.degree()).enumerate().for_each(|(element, bases)| extend(element, bases));
        extend(count, &at_end);
        green
    }
}
