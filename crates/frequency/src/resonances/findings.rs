//! What the tiles of a window yield together.

use std::sync::atomic::{AtomicUsize, Ordering};

use job::{Context, Result, Warning};
use linalg::complex;

use super::tiles::Window;
use super::verdict::{Reason, partners};
use super::{Response, Value};
use crate::method::Sizes;
use crate::setup::Overview;

#[derive(Default)]
pub struct Findings {
    pub values: Vec<Value>,
    pub sizes: Sizes,
    /// The greatest real part of the places where the exterior would hide a resonance.
    pub blind: Option<f64>,
}

impl Findings {
    /// Tiles overlap, so a value near a cut is found twice.
    fn join(&mut self, Self { values, sizes, blind }: Self) {
        let known: Vec<&Value> = self.values.iter().filter(|value| value.reason.is_none()).collect();
        let (accepted, rejected): (Vec<Value>, Vec<Value>) =
            values.into_iter().partition(|value| value.reason.is_none());
        let twins = partners(
            &accepted.iter().map(Value::k).collect::<Vec<_>>(),
            &known.iter().map(|value| value.k()).collect::<Vec<_>>(),
        );
        let is_same = |a: &Value, b: &Value| {
            complex::abs(a.k() / b.k() - 1.0) <= 3.0 * (a.evidence.drift + b.evidence.drift) + 1e-11
        };
        let new = accepted
            .into_iter()
            .zip(twins)
            .filter(|(value, twin)| !twin.is_some_and(|j| is_same(value, known[j])));
        let new: Vec<Value> = new.map(|(value, _)| value).chain(rejected).collect();
        self.values.extend(new);
        self.blind = self.blind.into_iter().chain(blind).reduce(f64::max);
        if sizes.unknowns > self.sizes.unknowns {
            self.sizes = sizes;
        }
    }

    pub fn of_tiles(
        context: &Context,
        tiles: &[Window],
        one: impl Fn(Window) -> Result<Self> + Sync,
    ) -> Result<Self> {
        let (done, mut all) = (AtomicUsize::new(1), Self::default());
        let report = |_: &Self| {
            context
                .report(done.fetch_add(1, Ordering::Relaxed) as f64 / (tiles.len() + 1) as f64, "resonances")
        };
        context
            .map(tiles.len(), |n| one(tiles[n]).inspect(report))?
            .into_iter()
            .for_each(|found| all.join(found));
        Ok(all)
    }

    /// Of blind places.
    pub fn warning(&self) -> Option<Warning> {
        self.blind.map(|re| Warning {
            code: "window-edge",
            message: format!(
                "The exterior does not converge near the imaginary axis, so resonances of very low Q with a real part below \
                 {re:.3e} may be missing. Start the window further right, or make it shallower."
            ),
        })
    }

    pub fn error(&self) -> f64 {
        let counted =
            self.values.iter().filter(|value| matches!(value.reason, None | Some(Reason::MovesWithMesh)));
        linalg::max_norm(counted.map(|value| value.evidence.drift))
    }

    /// `overview` lacks its sizes, and the warning of blind places.
    pub(crate) fn into_response(self, mut overview: Overview) -> Response {
        overview.warnings.extend(self.warning());
        let error = self.error();
        Response { overview: Overview { sizes: self.sizes, ..overview }, values: self.values, error }
    }
}
