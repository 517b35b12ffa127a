//! The negative binomial distribution with the mean μ and the variance μ + κμ². At κ = 0 it is Poisson's.

use libm::{exp, lgamma, log, log1p};
use statrs::distribution::{ContinuousCDF, Gamma};

use crate::numeric;

/// With a greater standard deviation, a continuous distribution stands in for the sum of probabilities.
const WIDEST_SUM: f64 = 2000.0;

/// log P(y) = log Γ(y + 1/κ) − log Γ(1/κ) − log y! + y log κμ − (y + 1/κ) log(1 + κμ).
pub(super) fn log_probability(y: f64, mean: f64, kappa: f64) -> f64 {
    let (size, is_poisson) = (kappa.recip(), kappa < 1e-100);
    let tail = if is_poisson { mean } else { (y + size) * log1p(kappa * mean) };
    if y == 0.0 {
        return -tail;
    }
    let rising = if is_poisson {
        0.0
    } else if size < 30.0 {
        lgamma(y + size) - lgamma(size) - y * log(size)
    } else {
        // The difference of Stirling's series keeps the digits that two large logarithms would lose.
        let rest = |x: f64| (1.0 / 12.0 - 1.0 / (360.0 * x * x)) / x;
        (size + y - 0.5) * log1p(y * kappa) - y + rest(size + y) - rest(size)
    };
    rising + y * log(mean) - lgamma(y + 1.0) - tail
}

/// The least count that is not exceeded with this probability.
pub(super) fn quantile(mean: f64, variance: f64, probability: f64) -> f64 {
    let (kappa, deviation) = (((variance / mean - 1.0) / mean).max(0.0), variance.sqrt());
    if !(kappa + deviation).is_finite() {
        // All the probability has gone to 0, but for an ever longer tail.
        return if mean.is_finite() { 0.0 } else { f64::NAN };
    } else if exp(log_probability(0.0, mean, kappa)) >= probability {
        return 0.0;
    } else if deviation > WIDEST_SUM {
        return continuous_quantile(mean, deviation, probability).round().max(0.0);
    }
    let mut y = (mean - 9.0 * deviation).max(0.0).floor();
    let mut chance = exp(log_probability(y, mean, kappa));
    let mut sum = chance;
    while sum < probability && (y < mean || sum + chance > sum) {
        chance *= mean * (1.0 + kappa * y) / ((y + 1.0) * (1.0 + kappa * mean));
        (y, sum) = (y + 1.0, sum + chance);
    }
    y
}

/// That of the gamma distribution with the same mean and variance.
fn continuous_quantile(mean: f64, deviation: f64, probability: f64) -> f64 {
    let shape = (mean / deviation).powi(2);
    if shape > 1e4 {
        // Wilson and Hilferty's cube, which is as good here and needs no long series.
        let spread = 1.0 / (9.0 * shape);
        return mean
            * (1.0 - spread + numeric::normal_quantile(probability) * spread.sqrt()).powi(3);
    }
    let Ok(gamma) = Gamma::new(shape, shape) else { return f64::NAN };
    mean * numeric::bisect(|x| gamma.cdf(x) < probability, 0.0, 1.0 / (1.0 - probability))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probabilities_sum_to_1_and_have_their_mean_and_variance() {
        for kappa in [0.0, 1e-12, 0.01, 0.04, 3.0] {
            let chance = |y: f64| exp(log_probability(y, 4.5, kappa));
            let moment = |power| {
                (0..900).map(f64::from).map(|y| (y - 4.5).powi(power) * chance(y)).sum::<f64>()
            };
            let misses = [moment(0) - 1.0, moment(1), moment(2) - 4.5 - kappa * 4.5 * 4.5];
            assert!(misses.iter().all(|miss| miss.abs() < 1e-8), "{kappa}: {misses:?}");
        }
    }

    #[test]
    fn the_continuous_quantile_takes_over_smoothly() {
        for mean in [1e3, 2e4, 3.9e6] {
            for probability in [0.025, 0.5, 0.99] {
                let summed = quantile(mean, WIDEST_SUM.powi(2), probability);
                let continuous = continuous_quantile(mean, WIDEST_SUM, probability);
                assert!((summed - continuous).abs() < 2.5, "{mean}: {summed}, {continuous}");
            }
        }
    }
}
