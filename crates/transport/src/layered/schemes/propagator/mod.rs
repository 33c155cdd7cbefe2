//! The Hamiltonian of the collocation scheme, as a chain of transfer matrices.
//!
//! Within an element every solution is an entire function of energy. It is computed once, at 16
//! Chebyshev energies, and interpolated. A scattering state then costs one 2 × 2 step per link,
//! marched against the flow, which is the stable direction in a barrier.

mod density;
mod link;
mod off_axis;

use discretize::chebyshev::{self, INTERPOLATION};
use discretize::collocation::{Element, Space};
use exterior::Lead;
use linalg::lanes::{ComplexLanes, WIDTH};
use linalg::transfer::{March, RESCALE_PERIOD, WindingMarch};
use linalg::{Complex, Lanes, vectorized};

use self::link::{Link, Run};
use super::kinetic_bound;
use crate::system::{Green, Injected, Injection, OpenSystem};

pub struct Propagator {
    leads: [Lead; 2],
    window: [f64; 2],
    links: Vec<Link>,
    /// At each Gauss node, the solutions that start its link from `(1, 0)` and `(0, 1)`, at the Chebyshev energies.
    bases: Vec<[Lanes; 2]>,
}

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
        let size = space.degree();
        let mut bases = vec![[Lanes::ZERO; 2]; elements.len() * size];
        let mut links = Vec::with_capacity(elements.len());
        let (mut q, mut matrix) = (vec![Lanes::ZERO; size], vec![Lanes::ZERO; size * size]);
        let offsets = INTERPOLATION.points * radius;
        vectorized(
            #[inline(always)]
            || {
                let mut run = Run::starting_at(0);
                let locals = space.by_element(potential).zip(bases.chunks_exact_mut(size));
                for (element, (local, basis)) in elements.iter().zip(locals) {
                    let kinetic = kinetic_bound(local, window);
                    if !run.has_room(element, kinetic) {
                        links.push(run.link(radius));
                        run = Run::starting_at(run.nodes.end);
                    }
                    for (q, potential) in q.iter_mut().zip(local) {
                        *q = Lanes::splat(potential - center) - offsets;
                    }
                    let change = element.propagate(&q, basis, &mut matrix);
                    run.extend(element, kinetic, change, basis);
                }
                links.push(run.link(radius));
            },
        );
        Self {
            leads: [0, 1].map(|side| Lead { edge: edges[side], mass: masses[side] }),
            window,
            links,
            bases,
        }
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

    fn log_jost_at(&self, energy: Complex) -> Complex {
        self.complex_log_jost(energy)
    }

    fn inject(&self, injections: &[Injection]) -> Injected {
        self.sum_states(injections)
    }

    fn green(&self, energy: Complex) -> Green {
        self.complex_green(energy)
    }
}
