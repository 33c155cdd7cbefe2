//! Real space by the multifrontal solver, one energy at a time. It takes over where slices are so wide that an envelope is mostly fill.

use job::{Context, Result};
use linalg::Complex;
use linalg::symmetric::Shape;
use sparse::{Analysis, Options, Pattern, Symmetry};

use crate::pencil::Pencil;
use crate::system::System;
use crate::waves::{Batch, Mode, Reals, Wave};

/// What the multifrontal solver spends on each unknown beside its arithmetic, in multiplications.
const OVERHEAD: f64 = 2000.0;

pub struct Wide(Analysis);

impl Wide {
    /// If it is the cheaper. `starts` has the first unknown of each slice.
    pub fn new(context: &Context, pencil: &Pencil, starts: &[usize], shape: &Shape) -> Option<Self> {
        if shape.work() < 2.0 * OVERHEAD * shape.size() as f64 {
            return None;
        }
        let (mut places, ends) = (Vec::new(), [0, pencil.slices.len() - 1]);
        for (i, slice) in pencil.slices.iter().enumerate() {
            for (j, entries) in slice.blocks.iter().filter(|(j, _)| *j < i || !ends.contains(&i)) {
                places.extend(
                    entries.iter().map(|entry| [starts[i] + entry.places[0], starts[*j] + entry.places[1]]),
                );
            }
        }
        // The blocks of the outlets are full, and come last.
        for unknowns in ends.map(|slice| starts[slice]..starts[slice + 1]) {
            places.extend(
                unknowns.clone().flat_map(|row| (unknowns.start..=row).map(move |column| [row, column])),
            );
        }
        let places = places
            .into_iter()
            .filter(|[row, column]| column <= row)
            .map(|place| place.map(|index| index as u32))
            .collect();
        let wide = Self(
            Analysis::new(
                context,
                Pattern { size: shape.size(), symmetry: Symmetry::Symmetric, places },
                &[],
            )
            .ok()?,
        );
        (wide.work() < shape.work()).then_some(wide)
    }

    pub fn work(&self) -> f64 {
        self.0.work() + OVERHEAD * self.0.pattern.size as f64
    }

    pub fn memory(&self) -> f64 {
        self.0.memory::<Complex>(true)
    }

    /// The wave of each source, which is a side and a mode of it, and `ln |det|`.
    pub fn solve(
        &self,
        system: &System,
        energies: &[Complex],
        modes: &[Vec<Mode>; 2],
        sources: &[(usize, &Mode)],
    ) -> Result<(Vec<Wave>, Reals)> {
        let (size, count, context) = (system.shape.size(), sources.len(), system.context.parallel_if(false));
        let mut waves: Vec<Wave> = sources
            .iter()
            .map(|(_, mode)| Wave { values: vec![Batch::ZERO; size], weight: mode.weight() })
            .collect();
        let mut logs = Reals::ZERO;
        for (lane, energy) in energies.iter().enumerate() {
            let entry = |place: &[u32; 2]| {
                let [row, column] = place.map(|index| index as usize);
                let (place, side) = (system.shape.place(row, column), usize::from(row >= system.end(0).end));
                let own = energy * system.overlap[place] - system.energy[place];
                let Some(first) = column.checked_sub(system.end(side).start) else { return own };
                let term = |mode: &Mode| {
                    mode.slope.get(lane)
                        * mode.test[first].get(lane)
                        * mode.test[first + row - column].get(lane)
                };
                own + modes[side].iter().map(term).sum::<Complex>()
            };
            let values: Vec<Complex> = self.0.pattern.places.iter().map(entry).collect();
            let factors =
                self.0.factor(&context, &values, Options { allow_singular: true, ..Options::default() })?;
            let mut sides = vec![Complex::ZERO; size * count];
            for (column, (side, mode)) in sources.iter().enumerate() {
                system
                    .end(*side)
                    .zip(&mode.test)
                    .for_each(|(row, test)| sides[row * count + column] = test.get(lane));
            }
            let solution = if count > 0 { factors.solve(&context, &sides, count)? } else { sides };
            for (index, value) in solution.iter().enumerate() {
                let target = &mut waves[index % count].values[index / count];
                (target.re.0[lane], target.im.0[lane]) = (value.re, value.im);
            }
            logs.0[lane] = factors.log_determinant();
        }
        Ok((waves, logs))
    }
}
