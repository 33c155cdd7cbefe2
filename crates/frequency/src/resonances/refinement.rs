//! Refines the discretisation of each tile until its physical eigenvalues stay put, and joins the tiles.

use std::sync::atomic::{AtomicUsize, Ordering};

use job::{Context, Result, Warning};
use linalg::complex::{self, Complex};
use linalg::max_norm;

use super::spectrum::{Discrete, Mode, OVERLAP};
use super::tiles::Window;
use super::verdict::{Evidence, Reason, SENSITIVITY, TAIL, condition_limit, partners};
use super::{Search, Value};
use crate::convergence::{Convergence, unless_too_large};
use crate::method::Sizes;
use crate::plane::tuning::rate;

/// Refinements beyond the tolerance that are spent on the imaginary parts of sharp resonances.
const EXTRA_STEPS: usize = 2;

/// One discretisation of a tile.
pub trait Rung: Sized + Sync {
    fn discrete(&self) -> &Discrete;
    /// None if the method leaves nothing to refine. `error` is that of the rung before.
    fn refined(&self, context: &Context, modes: &[&Mode], error: Option<f64>) -> Result<Option<Self>>;
    /// The error in what can be refined no further.
    fn unresolved(&self, mode: &Mode) -> f64;
    fn fields(&self, context: &Context, modes: &[&Mode]) -> Result<Vec<Vec<Complex>>>;
    /// The least and the greatest index outside.
    fn indices(&self) -> [f64; 2];
    fn boundary_rate(&self, k: Complex, pole: Complex) -> Option<f64>;
}

#[derive(Default)]
pub struct Findings {
    pub values: Vec<Value>,
    pub error: f64,
    pub sizes: Sizes,
    /// The greatest real part of the places where the exterior would hide a resonance.
    pub blind: Option<f64>,
}

fn is_candidate(mode: &Mode) -> bool {
    !mode.vector.is_empty() && mode.sensitivity <= SENSITIVITY[1] && mode.tail <= TAIL
}

/// How far each of `modes` is from its partner among `others`.
fn moves(modes: &[Mode], others: &[Mode]) -> Vec<Complex> {
    let [own, other] = [modes, others].map(|modes| modes.iter().map(|mode| mode.k).collect::<Vec<Complex>>());
    partners(&own, &other)
        .into_iter()
        .zip(own)
        .map(|(partner, k)| partner.map_or(k, |j| k - other[j]))
        .collect()
}

/// Whether the imaginary part is right to half the digits of the tolerance and one more, or to rounding.
fn has_settled_loss(k: Complex, moved: Complex, tolerance: f64) -> bool {
    moved.im.abs() <= (0.1 * tolerance.sqrt() * k.im.abs()).max(4e-15 * k.re.abs())
}

pub fn search_tile<R: Rung>(
    context: &Context,
    search: Search,
    tile: Window,
    mut rung: R,
    expected: usize,
) -> Result<Findings> {
    let (tolerance, mut modes) = (search.setup.tolerance, rung.discrete().modes(context, tile, expected)?);
    let (mut convergence, mut error, mut extra) = (Convergence::new(tolerance), None, 0);
    let mut moved = vec![Complex::ZERO; modes.len()];
    loop {
        let attempt = || {
            let candidates: Vec<&Mode> = modes.iter().filter(|mode| is_candidate(mode)).collect();
            let finer = rung.refined(context, &candidates, error)?;
            finer
                .map(|finer| Ok((finer.discrete().modes(context, tile, modes.len() + 2)?, finer)))
                .transpose()
        };
        let Some((found, finer)) = unless_too_large(attempt(), error.is_some())?.flatten() else { break };
        // A value that was sound and has gone counts as much as one that has come.
        let gone = modes
            .iter()
            .zip(moves(&modes, &found))
            .filter(|(mode, _)| is_candidate(mode) && mode.sensitivity < SENSITIVITY[0]);
        let gone = max_norm(gone.map(|(mode, moved)| complex::abs(moved / mode.k)));
        (moved, modes, rung) = (moves(&found, &modes), found, finer);
        let candidates = || modes.iter().zip(&moved).filter(|(mode, _)| is_candidate(mode));
        let worst = max_norm(candidates().map(|(mode, moved)| complex::abs(moved / mode.k)).chain([gone]));
        error = Some(worst);
        let is_blurred = worst <= tolerance
            && extra < EXTRA_STEPS
            && !candidates().all(|(mode, moved)| has_settled_loss(mode.k, *moved, tolerance));
        extra += usize::from(is_blurred);
        if !(convergence.goes_on(worst) || is_blurred) {
            break;
        }
    }
    judge(context, search, tile, &rung, &modes, &moved)
}

fn judge(
    context: &Context,
    search: Search,
    tile: Window,
    rung: &impl Rung,
    modes: &[Mode],
    moved: &[Complex],
) -> Result<Findings> {
    let sizes = rung.discrete().sizes.clone();
    let (pole, count) = (sizes.kappa0.map(|[re, im]| Complex::new(re, im)), sizes.modes.unwrap_or(0));
    let rate_at = |k: Complex| pole.map(|pole| max_norm(rung.indices().map(|index| rate(k * index, pole))));
    let inside: Vec<(&Mode, &Complex)> =
        modes.iter().zip(moved).filter(|(mode, _)| !mode.vector.is_empty()).collect();
    let limit = condition_limit(&inside.iter().map(|(mode, _)| mode.condition).collect::<Vec<f64>>());
    let judged = |n: usize| {
        let (Mode { k, sensitivity, condition, tail, .. }, moved) = inside[n];
        let unresolved = if is_candidate(inside[n].0) { rung.unresolved(inside[n].0) } else { 0.0 };
        let evidence = Evidence {
            sensitivity: *sensitivity,
            condition: *condition,
            rate: rate_at(*k),
            boundary_rate: pole.and_then(|pole| rung.boundary_rate(*k, pole)),
            tail: *tail,
            drift: complex::abs(moved / k).max(unresolved).max(f64::EPSILON),
            loss_drift: moved.im.abs(),
        };
        Ok(Value {
            wavenumber: [k.re, k.im],
            evidence,
            field: None,
            reason: evidence.verdict(count, limit, search.setup.tolerance),
        })
    };
    let mut values = context.map(inside.len(), judged)?;
    let accepted: Vec<&Mode> = inside
        .iter()
        .zip(&values)
        .filter(|(_, value)| value.reason.is_none())
        .map(|((mode, _), _)| *mode)
        .collect();
    let fields = if search.has_fields { rung.fields(context, &accepted)? } else { Vec::new() };
    for (value, field) in values.iter_mut().filter(|value| value.reason.is_none()).zip(fields) {
        value.field = Some(field.into_iter().map(|value| (value.re, value.im)).collect());
    }
    let slack =
        |value: &Value| if value.reason.is_none() { value.evidence.drift.clamp(1e-13, OVERLAP) } else { 0.0 };
    values.retain(|value| {
        search.window.holds(value.k(), slack(value)) && (value.reason.is_none() || tile.holds(value.k(), 0.0))
    });
    let counted = values.iter().filter(|value| matches!(value.reason, None | Some(Reason::MovesWithMesh)));
    let hidden = tile
        .rim()
        .filter(|k| rate_at(*k).is_some_and(|rate| rate.powi(2 * count as i32 + 2) > SENSITIVITY[0]));
    let blind = hidden
        .map(|k| k.re)
        .reduce(f64::max)
        .map(|re| (re + (tile.re[1] - tile.re[0]) / 8.0).min(tile.re[1]));
    Ok(Findings { error: max_norm(counted.map(|value| value.evidence.drift)), values, sizes, blind })
}

/// Tiles overlap, so a value near a cut is found twice.
pub fn search_tiles(
    context: &Context,
    tiles: &[Window],
    one: impl Fn(Window) -> Result<Findings> + Sync,
) -> Result<Findings> {
    let (done, mut all) = (AtomicUsize::new(0), Findings::default());
    let counted = |n: usize| {
        one(tiles[n]).inspect(|_| {
            context.report(
                (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / (tiles.len() + 1) as f64,
                "resonances",
            )
        })
    };
    for Findings { values, error, sizes, blind } in context.map(tiles.len(), counted)? {
        let known: Vec<&Value> = all.values.iter().filter(|value| value.reason.is_none()).collect();
        let (accepted, rejected): (Vec<Value>, Vec<Value>) =
            values.into_iter().partition(|value| value.reason.is_none());
        let twins = partners(
            &accepted.iter().map(Value::k).collect::<Vec<_>>(),
            &known.iter().map(|value| value.k()).collect::<Vec<_>>(),
        );
        let is_same = |a: &Value, b: &Value| {
            complex::abs(a.k() / b.k() - 1.0) <= 3.0 * (a.evidence.drift + b.evidence.drift) + 1e-11
        };
        let new: Vec<Value> = accepted
            .into_iter()
            .zip(twins)
            .filter(|(value, twin)| !twin.is_some_and(|j| is_same(value, known[j])))
            .map(|(value, _)| value)
            .collect();
        all.values.extend(new.into_iter().chain(rejected));
        (all.error, all.blind) =
            (max_norm([all.error, error]), all.blind.into_iter().chain(blind).reduce(f64::max));
        all.sizes = if sizes.unknowns > all.sizes.unknowns { sizes } else { all.sizes };
    }
    Ok(all)
}

impl Findings {
    pub fn warning(&self) -> Option<Warning> {
        self.blind.map(|re| Warning {
            code: "window-edge",
            message: format!(
                "The exterior does not converge in all of the window, so resonances with a real part below {re:.3e} may be \
                 missing. Start the window further from the imaginary axis, or make it shallower."
            ),
        })
    }
}
