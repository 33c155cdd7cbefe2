//! The history sum on its own, so that benchmarks and tests can set it beside another implementation.

use exterior::{HistorySum, Kernel, Memory};
use job::ComplexArray;
use linalg::Complex;
use serde::Deserialize;
use ts_rs::TS;

/// The recurrence `xₙ = exp(iωn) + Σ Wₙ₋ⱼ xⱼ` over `j < n`, with one frequency for each channel.
/// Entry `e` of `Wₙ`, by rows, is `amplitudesₑ · turnsₑⁿ / n^(3/2)`, which decays like a lead's.
#[derive(Debug, Deserialize, TS)]
#[ts(rename = "ConvolutionRequest")]
pub struct Request {
    pub steps: usize,
    /// `exp(iω)`.
    pub drives: ComplexArray,
    pub amplitudes: ComplexArray,
    pub turns: ComplexArray,
}

fn values(array: &ComplexArray) -> impl Iterator<Item = Complex> {
    array.re.iter().zip(array.im.iter()).map(|(re, im)| Complex::new(*re, *im))
}

/// The last `x`.
pub fn run(request: &Request) -> ComplexArray {
    let decay: Vec<f64> = (0..request.steps).map(|n| n.max(1) as f64).map(|n| 1.0 / (n * n.sqrt())).collect();
    let entry = |(mut weight, turn): (Complex, Complex)| {
        let turned = |decay: &f64| {
            let next = weight * turn;
            std::mem::replace(&mut weight, next) * decay
        };
        decay.iter().map(turned).collect()
    };
    let entries = values(&request.amplitudes).zip(values(&request.turns)).map(entry).collect();
    let drives: Vec<Complex> = values(&request.drives).collect();
    let mut sum = HistorySum::new(Kernel { channels: drives.len(), entries }.prepare());
    let (mut sources, mut input) = (vec![Complex::ONE; drives.len()], drives.clone());
    for _ in 0..request.steps {
        for ((input, history), (source, drive)) in
            input.iter_mut().zip(sum.history()).zip(sources.iter_mut().zip(&drives))
        {
            (*input, *source) = (*source + history, *source * drive);
        }
        sum.record(&input);
    }
    input.iter().map(|value| (value.re, value.im)).collect()
}
