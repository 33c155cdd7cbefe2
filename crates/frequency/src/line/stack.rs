use job::Result;
use linalg::complex;
use mesh::Vector;

use crate::material::{Coefficients, Medium, Wall};
use crate::setup::Setup;

/// Layers along the axis `origin + y · axis`. Where no wall ends it, the medium at its end continues.
#[derive(Clone)]
pub struct Stack<'a> {
    pub breaks: Vec<f64>,
    pub media: Vec<&'a Medium>,
    pub walls: [Option<&'a Wall>; 2],
    pub origin: Vector,
    pub axis: Vector,
}

impl<'a> Stack<'a> {
    /// Along `x`. There is a break before and after each medium.
    pub fn new(setup: &'a Setup, breaks: &[f64], regions: &[usize]) -> Self {
        Self {
            breaks: breaks.to_vec(),
            media: regions.iter().filter_map(|region| setup.regions[*region].medium()).collect(),
            walls: [regions[0], regions[regions.len() - 1]].map(|region| setup.regions[region].wall()),
            origin: Vector::default(),
            axis: Vector::new(1.0, 0.0),
        }
    }

    /// With each uniform open end cut down to half a radian at the wavenumber `k`; and how thick that is.
    pub fn trimmed(mut self, k: f64) -> Result<(Self, [f64; 2])> {
        let (media, mut padding) = (self.ends()?, [0.0; 2]);
        for end in [0, 1] {
            let [outer, next] = [0, 1].map(|depth| {
                move |count: usize| if end == 0 { depth } else { count.wrapping_sub(depth + 1) }
            });
            if self.walls[end].is_some() || !self.media[outer(self.media.len())].is_constant() {
                continue;
            }
            while self
                .media
                .get(next(self.media.len()))
                .is_some_and(|medium| std::ptr::eq(*medium, self.media[outer(self.media.len())]))
            {
                self.media.remove(outer(self.media.len()));
                self.breaks.remove(outer(self.breaks.len()));
            }
            let [tip, inner] = [outer, next].map(|place| place(self.breaks.len()));
            padding[end] = 0.5
                / (k * complex::abs(media[end].index()))
                    .max(0.5 / (self.breaks[tip] - self.breaks[inner]).abs());
            self.breaks[tip] = self.breaks[inner] + [-1.0, 1.0][end] * padding[end];
        }
        Ok((self, padding))
    }

    /// The greatest `|n|`, and the integral of `|n|`.
    pub fn optical_size(&self) -> Result<[f64; 2]> {
        (0..self.media.len()).try_fold([0.0_f64; 2], |[highest, path], layer| {
            let index = linalg::max_norm(self.survey(layer)?.iter().map(|c| complex::abs(c.index())));
            Ok([highest.max(index), path + index * (self.breaks[layer + 1] - self.breaks[layer])])
        })
    }

    /// Of a stack along `x`.
    pub fn gain(&self, setup: &Setup) -> Result<Vec<job::Warning>> {
        let mut points = vec![Vec::new(); setup.regions.len()];
        for (medium, ends) in self.media.iter().zip(self.breaks.windows(2)) {
            let region = setup
                .regions
                .iter()
                .position(|region| region.medium().is_some_and(|other| std::ptr::eq(other, *medium)));
            points[region.unwrap_or(0)].extend(
                (0..9).map(|n| Vector::new(ends[0] + (ends[1] - ends[0]) * (f64::from(n) + 0.5) / 9.0, 0.0)),
            );
        }
        setup.gain(&points)
    }

    pub fn span(&self) -> [f64; 2] {
        [self.breaks[0], self.breaks[self.media.len()]]
    }

    pub fn at(&self, layer: usize, positions: impl Iterator<Item = f64>) -> Result<Vec<Coefficients>> {
        self.media[layer].at(&positions.map(|y| self.origin + self.axis * y).collect::<Vec<Vector>>())
    }

    /// Evenly spread over a layer.
    pub fn survey(&self, layer: usize) -> Result<Vec<Coefficients>> {
        let (from, to) = (self.breaks[layer], self.breaks[layer + 1]);
        let count = if self.media[layer].is_constant() { 1 } else { 33 };
        self.at(layer, (0..count).map(|i| from + (to - from) * (f64::from(i) + 0.5) / f64::from(count)))
    }

    pub fn ends(&self) -> Result<[Coefficients; 2]> {
        let [from, to] = self.span();
        Ok([self.at(0, [from].into_iter())?[0], self.at(self.media.len() - 1, [to].into_iter())?[0]])
    }
}
