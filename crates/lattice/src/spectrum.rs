//! Levels of the open device, found by counting: however narrow a resonance is, the count steps there.

use job::{Context, Error, Result};

use crate::point::SHIFTS;
use crate::scattering::Scatterer;

/// An energy, and the number of levels below it.
pub type Count = (f64, usize);

impl Scatterer {
    /// At `energy`, or as little past it in `direction` as the leads allow.
    pub fn count(&self, context: &Context, energy: f64, direction: f64) -> Result<Count> {
        for shift in [0.0].into_iter().chain(SHIFTS.into_iter().filter(|shift| shift * direction > 0.0)) {
            if let Some(count) = self.levels_below(context, energy + shift)? {
                return Ok((energy + shift, count));
            }
        }
        Err(Error::Internal { message: "the modes of a lead could not be found".into() })
    }

    /// The rising energies at which the count steps, each to within `width` and with its step.
    pub fn steps(&self, context: &Context, ends: [Count; 2], width: f64) -> Result<Vec<(f64, isize)>> {
        let (mut open, mut found, alone) = (vec![ends], Vec::new(), context.parallel_if(false));
        while !open.is_empty() {
            open.retain(|[low, high]| low.1 != high.1);
            let middles = context.map(open.len(), |i| {
                let [(low, _), (high, _)] = open[i];
                let middle =
                    (high - low > width).then(|| self.count(&alone, 0.5 * (low + high), 1.0)).transpose()?;
                Ok(middle.filter(|middle| middle.0 > low && middle.0 < high))
            })?;
            for ([low, high], middle) in std::mem::take(&mut open).into_iter().zip(middles) {
                match middle {
                    Some(middle) => open.extend([[low, middle], [middle, high]]),
                    None => found.push((0.5 * (low.0 + high.0), high.1 as isize - low.1 as isize)),
                }
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(found)
    }
}
