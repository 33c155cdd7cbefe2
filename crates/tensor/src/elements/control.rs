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

/// The error of an extrapolation, from the `gaps` so far between it and that without the first splitting. The last
/// gap is the error of the latter. How fast the gaps fall tells what the first splitting adds: in a long step, nothing.
pub fn error_from(gaps: &[f64]) -> f64 {
    match *gaps {
        [.., before, last] => {
            last * (last / before.max(f64::MIN_POSITIVE) * PARTS[gaps.len()].pow(2) as f64).clamp(0.3, 3.0)
        }
        _ => gaps.iter().sum(),
    }
}

/// The errors of many steps together. Most of them disperse, and some add up in phase.
#[derive(Default)]
pub struct Drift {
    squares: f64,
    sum: f64,
}

impl Drift {
    /// Only the share `kept` of the earlier ones is still in the window.
    pub fn add(&mut self, error: f64, kept: f64, in_phase: bool) {
        self.squares = kept * kept * self.squares + error * error;
        self.sum = kept * self.sum + if in_phase { error } else { 0.05 * error };
    }

    pub fn total(&self) -> f64 {
        self.squares.sqrt().max(self.sum)
    }
}

/// The errors of a step, over the tolerance, after its second and each later splitting.
#[derive(Default)]
pub struct Errors(pub Vec<f64>);

impl Errors {
    /// With those still to come.
    fn continued(&self) -> Vec<f64> {
        let mut errors = self.0.clone();
        while errors.len() < PARTS.len() - 1 {
            let n = errors.len();
            let ratio = if n > 1 { errors[n - 1] / errors[n - 2].max(f64::MIN_POSITIVE) } else { 0.1 };
            errors.push(errors[n - 1] * if n == 2 { 5.0 * ratio } else { ratio });
        }
        errors
    }

    /// The parts in all that a step `scale` times as long would take, for each present length.
    fn cost(&self, scale: f64, margin: f64) -> f64 {
        let passes = |(n, error): (usize, &f64)| error * scale.powi(2 * n as i32 + 3) <= margin;
        let found = self.continued().iter().enumerate().position(passes);
        found.map_or(f64::INFINITY, |n| PARTS[..n + 2].iter().sum::<u64>() as f64 / scale)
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
