//! The likelihood of a count model, its gradient from one pass backwards, and its peak.

use libm::{exp, log};
use nalgebra::DMatrix;

use super::distribution::log_probability;
use super::recursion::{LEAST_MEAN, Recursion};
use crate::numeric::{self, Optimum, add_multiple, dot};

pub(super) const MOST_ALPHA: f64 = 0.99;
/// The likelihood often has one peak for a steady level, and another for one that wanders.
const STARTS: [f64; 2] = [0.05, 0.4];

/// The places of the variables. The terms' coefficients follow.
const ALPHA: usize = 0;
const KAPPA: usize = 1;
const LEVEL: usize = 2;
pub(super) const TERMS: usize = 3;

/// The variables need no bounds: α is 0.99 sin²x, κ is x², and the level is eˣ. An optimum at α = 0 or
/// κ = 0 is then the bottom of an ordinary valley.
pub(super) struct Likelihood {
    /// The steps that have a count and all their terms.
    pub counts: Vec<f64>,
    /// Each has the mean 0 and the variance 1.
    pub columns: Vec<Vec<f64>>,
    /// α, κ and the first level, where they are not to be estimated.
    pub fixed: [Option<f64>; 3],
}

impl Likelihood {
    pub fn recursion(&self, x: &[f64]) -> Recursion {
        Recursion {
            alpha: self.fixed[ALPHA].unwrap_or(MOST_ALPHA * libm::sin(x[ALPHA]).powi(2)),
            kappa: self.fixed[KAPPA].unwrap_or(x[KAPPA].powi(2)),
            start: self.fixed[LEVEL].unwrap_or(exp(x[LEVEL])),
        }
    }

    /// The factors, and the logarithm of what they were divided by to average 1.
    pub fn factors(&self, x: &[f64]) -> (Vec<f64>, f64) {
        let mut factors = vec![0.0; self.counts.len()];
        self.columns
            .iter()
            .zip(&x[TERMS..])
            .for_each(|(one, b)| add_multiple(&mut factors, *b, one));
        let highest = factors.iter().copied().fold(f64::MIN, f64::max);
        factors.iter_mut().for_each(|factor| *factor = exp(*factor - highest));
        let mean = numeric::mean(factors.iter().copied());
        (factors.iter().map(|factor| factor / mean).collect(), highest + log(mean))
    }

    /// Minus the log-likelihood, and its gradient. Each `by_x` is the slope by x.
    pub fn cost(&self, x: &[f64]) -> (f64, Vec<f64>) {
        let (recursion, (factors, _)) = (self.recursion(x), self.factors(x));
        let (Recursion { alpha, kappa, start }, y) = (recursion, &self.counts);
        let levels = recursion.levels(y, &factors);
        let mean = |t: usize| levels[t] * factors[t] + LEAST_MEAN;
        let cost =
            |kappa| -(0..y.len()).map(|t| log_probability(y[t], mean(t), kappa)).sum::<f64>();

        let (mut by_level, mut by_alpha, mut by_logs) = (0.0, 0.0, vec![0.0; y.len()]);
        for t in (0..y.len()).rev() {
            let (mu, s, gain) = (mean(t), factors[t], recursion.gain(factors[t]));
            let by_mean = (mu - y[t]) / (mu * (1.0 + kappa * mu));
            by_alpha += by_level * (y[t] - mu) / (1.0 - alpha + alpha * s).powi(2);
            by_logs[t] = s * (by_mean * levels[t] - by_level * gain * levels[t + 1]);
            by_level = by_level * (1.0 - gain * s) + by_mean * s;
        }
        let mut gradient =
            vec![by_alpha * MOST_ALPHA * libm::sin(2.0 * x[ALPHA]), 0.0, by_level * start];
        if self.fixed[KAPPA].is_none() {
            // κ moves no mean, so a difference is cheap. The exact slope loses its digits near 0.
            let step = 1e-4 * x[KAPPA].abs().max(0.1 / (1.0 + start).sqrt());
            let [up, down] = [step, -step].map(|step| cost((x[KAPPA] + step).powi(2)));
            gradient[KAPPA] = (up - down) / (2.0 * step);
        }
        // A factor that grows makes all the others shrink, as they average 1.
        let shared = numeric::mean(by_logs.iter().copied());
        add_multiple(&mut by_logs, -shared, &factors);
        gradient.extend(self.columns.iter().map(|column| dot(&by_logs, column)));
        (cost(kappa), gradient)
    }

    /// The variables that are estimated.
    pub fn free(&self) -> Vec<usize> {
        let all = 0..TERMS + self.columns.len();
        all.filter(|at| self.fixed.get(*at).is_none_or(Option::is_none)).collect()
    }

    /// The higher of the peaks that are found from each start.
    pub fn maximise(&self) -> Option<Optimum> {
        let starts = &STARTS[..if self.fixed[ALPHA].is_some() { 1 } else { STARTS.len() }];
        // A second descent is scaled for the peak, where the first was only scaled for its start.
        let found = starts.iter().map(|alpha| self.descend(self.descend(self.guess(*alpha)).x));
        let finite = found.filter(|one| one.value.is_finite());
        finite.reduce(|best, next| if next.value < best.value - 1e-6 { next } else { best })
    }

    fn guess(&self, alpha: f64) -> Vec<f64> {
        let (y, mut x) = (&self.counts, vec![0.0; TERMS + self.columns.len()]);
        let mean = numeric::mean(y.iter().copied());
        let early = numeric::mean(y.iter().copied().take((2.0 / alpha) as usize));
        let variance = numeric::mean(y.array_windows().map(|[a, b]| (b - a).powi(2) / 2.0));
        x[ALPHA] = libm::asin(alpha.sqrt());
        x[KAPPA] = ((variance - mean).max(0.1 * mean) / (mean * mean)).min(4.0).sqrt();
        x[LEVEL] = log(early.max(0.1 * mean));
        x
    }

    /// L-BFGS from a point, with each variable measured in its rough standard error there.
    fn descend(&self, start: Vec<f64>) -> Optimum {
        let (recursion, (factors, _), free) =
            (self.recursion(&start), self.factors(&start), self.free());
        let (n, kappa) = (self.counts.len() as f64, recursion.kappa);
        let levels = recursion.levels(&self.counts, &factors);
        let mean = numeric::mean(self.counts.iter().copied());
        let squares =
            (self.counts.iter().zip(levels).zip(factors)).map(|((y, l), s)| (y - l * s).powi(2));
        // Counts that vary far more than the model allows make every slope steep.
        let excess = (numeric::mean(squares) / (mean * (1.0 + kappa * mean))).max(1.0);
        let information = mean / (1.0 + kappa * mean) / excess;
        let scale = |at: usize| match at {
            ALPHA => 0.5 / n.sqrt(),
            KAPPA => (kappa + 1.0 / mean).min(4.0).sqrt() / n.sqrt(),
            LEVEL => (information * n.min(1.0 / recursion.alpha)).sqrt().recip().min(1.0),
            _ => (information * n).sqrt().recip().min(1.0),
        };
        let point = |moves: &[f64]| {
            let mut x = start.clone();
            free.iter().zip(moves).for_each(|(at, step)| x[*at] += step * scale(*at));
            x
        };
        let scaled = |moves: &[f64]| {
            let (cost, gradient) = self.cost(&point(moves));
            (cost / excess, free.iter().map(|at| gradient[*at] * scale(*at) / excess).collect())
        };
        let found = numeric::descend(&scaled, free.len());
        Optimum { x: point(&found.x), value: found.value * excess, ..found }
    }

    /// Those of the terms' coefficients, from the curvature. There are none where it is not that of a peak.
    pub fn standard_errors(&self, at: &[f64]) -> Option<Vec<f64>> {
        const STEP: f64 = 1e-5;
        let free = self.free();
        let mut curvature = DMatrix::zeros(free.len(), free.len());
        for (column, variable) in free.iter().enumerate() {
            let [up, down] = [STEP, -STEP].map(|step| {
                let mut x = at.to_vec();
                x[*variable] += step;
                self.cost(&x).1
            });
            for (row, other) in free.iter().enumerate() {
                curvature[(row, column)] = (up[*other] - down[*other]) / (2.0 * STEP);
            }
        }
        // The factorisation reads the lower triangle, where no slope by κ is differenced twice but its own.
        let variances = curvature.cholesky()?.inverse().diagonal();
        Some(variances.iter().skip(free.len() - self.columns.len()).map(|one| one.sqrt()).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_is_the_finite_difference() {
        let counts = vec![0.0, 3.0, 1.0, 0.0, 0.0, 7.0, 2.0, 0.0, 4.0];
        let columns = [1.0, 2.5].map(|pace| (0..9).map(|t| (pace * f64::from(t)).sin()).collect());
        let likelihood = Likelihood { counts, columns: columns.into(), fixed: [None; 3] };
        let at = [0.6, 0.8, 0.3, -0.4, 0.9];
        for (variable, exact) in likelihood.cost(&at).1.into_iter().enumerate() {
            let [up, down] = [1e-6, -1e-6].map(|step| {
                let mut x = at;
                x[variable] += step;
                likelihood.cost(&x).0
            });
            assert!(((up - down) / 2e-6 - exact).abs() < 1e-6, "variable {variable}: {exact}");
        }
    }
}
