//! Reports from a loop over steps.

use job::{Context, Result};

/// Unknowns times steps between two reports.
const REPORT_WORK: usize = 1 << 19;

/// After some of the steps `taken`, looks for cancellation and reports the `fraction` done.
#[inline]
pub fn pulse(context: &Context, taken: usize, unknowns: usize, fraction: f64) -> Result<()> {
    if taken.is_multiple_of(REPORT_WORK.div_ceil(unknowns + 100)) {
        context.check()?;
        context.report(fraction.min(0.99), "stepping");
    }
    Ok(())
}

pub fn silent<'a>(context: &Context<'a>) -> Context<'a> {
    Context { on_progress: &|_| {}, ..*context }
}
