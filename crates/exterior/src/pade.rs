//! The conditions `(iQ ∂ₙ + k₀P) ψ = 0`, in which `k₀P/Q` is a Padé approximant of `√z` about `k₀²`: Xu and Han,
//! "Spectral collocation technique for absorbing boundary conditions with increasingly high order approximation".
//! Order `p` reflects `((k - k₀)/(k + k₀))ᵖ`.

use linalg::complex::{Complex, I};

/// The `[aₘ, bₘ]` of `Σ (aₘ + bₘ z) ∂ₙᵐψ = 0`, in units of `k₀`. Beyond its first power `z` is written as `-∂ₙ²`.
pub fn condition(order: usize) -> Vec<[Complex; 2]> {
    let start = match order {
        1 => [[1.0, 0.0], [1.0, 0.0]],
        _ if order.is_multiple_of(2) => [[1.0, 1.0], [2.0, 0.0]],
        _ => [[1.0, 3.0], [3.0, 1.0]],
    };
    // The coefficients of P and Q, by the power of ∂ₙ².
    let mut terms = vec![start];
    for _ in 1..order / 2 {
        terms.push([[0.0; 2]; 2]);
        for m in (0..terms.len()).rev() {
            let ([p, q], [lower_p, lower_q]) = (terms[m], if m > 0 { terms[m - 1] } else { [[0.0; 2]; 2] });
            terms[m] = [
                [0, 1].map(|i| p[i] - lower_p[i] - 2.0 * lower_q[i]),
                [0, 1].map(|i| q[i] - lower_q[i] + 2.0 * p[i]),
            ];
        }
    }
    terms.into_iter().flat_map(|[p, q]| [p.map(Complex::from), q.map(|value| I * value)]).collect()
}

#[cfg(test)]
mod tests {
    use linalg::complex;

    use super::*;

    #[test]
    fn each_order_reflects_by_its_power() {
        for order in 1..=9 {
            let response = |k: f64| -> Complex {
                let terms = condition(order).into_iter().enumerate();
                terms.map(|(m, [a, b])| (a + b * k * k) * (I * k).powu(m as u32)).sum()
            };
            let expected = (0.7_f64 / 2.7).powi(order as i32);
            assert!((complex::abs(response(1.7) / response(-1.7)) - expected).abs() < 1e-14);
        }
    }
}
