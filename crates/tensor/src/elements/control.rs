//! Extrapolation from splittings with more and more parts, and the choice of the next step from its errors.

/// The parts of each splitting. The error of a symmetric splitting is a series in the square of their length.
pub const PARTS: [u64; 6] = [1, 2, 3, 4, 6, 8];
/// A multiple of them all.
pub const TICKS: u64 = 24;

/// The weights on the splittings `from..to` that extrapolate to parts of no length; zero on the earlier ones.
pub fn weights(from: usize, to: usize) -> Vec<f64> {
    let nodes: Vec<f64> = PARTS[from..to].iter().map(|parts| 1.0 / (parts * parts) as f64).collect();
    [vec![0.0; from], discretize::lagrange::basis(&nodes, 0.0)].concat()
}

/// The errors of a step, over the tolerance, after its second and each later splitting.
#[derive(Default)]
pub struct Errors(pub Vec<f64>);

impl Errors {
    /// With those still to come, which fall ever faster.
    fn continued(&self) -> Vec<f64> {
        let mut errors = self.0.clone();
        while errors.len() < PARTS.len() - 1 {
            let n = errors.len();
            let ratio = if n > 1 { errors[n - 1] / errors[n - 2].max(f64::MIN_POSITIVE) } else { 0.1 };
            errors.push(errors[n - 1] * ratio * (PARTS[n - 1] as f64 / PARTS[n] as f64).powi(2));
        }
        errors
    }

    /// The parts in all that a step `scale` times as long would take, for each present length.
    fn cost(&self, scale: f64, margin: f64) -> f64 {
        let passes = |(n, error): (usize, &f64)| error * scale.powi(2 * n as i32 + 3) <= margin;
        let found = self.continued().iter().enumerate().position(passes);
        found.map_or(f64::INFINITY, |n| PARTS[..n + 2].iter().sum::<u64>() as f64 / scale)
    }

    /// The last error is that of the extrapolation without the first splitting. This share of it is left with that.
    pub fn gain(&self) -> f64 {
        match self.0[..] {
            [.., before, last] => (3.0 * last / before).max(0.1).min(1.0),
            _ => 0.15,
        }
    }

    pub fn is_hopeless(&self) -> bool {
        self.0.len() == PARTS.len() - 1 || (self.0.len() > 1 && self.cost(1.0, 30.0).is_infinite())
    }

    /// The factor on the next step that costs least.
    pub fn best_scale(&self) -> f64 {
        let present = self.cost(1.0, 1.0);
        if self.cost(2.0, 0.7) <= present {
            2.0
        } else if self.cost(0.5, 0.7) < present {
            0.5
        } else {
            1.0
        }
    }
}
