//! Null distributions by Monte Carlo.

use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use super::{Deterministic, kpss};
use crate::stats::process::generator;
use crate::table::shows_as_table;
use crate::{Error, Result, Table, numeric};

const MOST_VALUES: u64 = 100_000_000_000;

/// A test's statistic over many simulated series for which its null hypothesis is true.
///
/// The series are simulated in parallel, and the result depends on the seed alone.
///
/// ```
/// use tszoo::prelude::*;
/// use tszoo::stats::NullDistribution;
///
/// let null = NullDistribution::dickey_fuller(Deterministic::Constant, 500, 4000, 1)?;
/// assert!((null.quantile(0.05)? + 2.867).abs() < 4.0 * null.quantile_error(0.05)?);
/// assert!((null.share_below(-2.867) - 0.05).abs() < 0.015);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct NullDistribution {
    sorted: Vec<f64>,
}

impl NullDistribution {
    /// The Dickey-Fuller statistic of `count` Gaussian random walks of `length` values.
    pub fn dickey_fuller(
        terms: Deterministic,
        length: usize,
        count: usize,
        seed: u64,
    ) -> Result<Self> {
        Self::simulate(length, count, seed, |shocks| {
            let levels = shocks[..length - 1].iter().scan(0.0, |level, shock| {
                *level += shock;
                Some(*level)
            });
            // Taking the terms out of both sides first leaves a regression on one column.
            let (x, y) = (
                terms.removed_from(&levels.collect::<Vec<f64>>()),
                terms.removed_from(&shocks[1..]),
            );
            let (xx, xy, yy) = (numeric::dot(&x, &x), numeric::dot(&x, &y), numeric::dot(&y, &y));
            let variance = (yy - xy * xy / xx) / (y.len() - terms.count() - 1) as f64;
            xy / (xx * variance).sqrt()
        })
    }

    /// The KPSS statistic, without lags, of `count` series of `length` Gaussian white-noise values.
    pub fn kpss(terms: Deterministic, length: usize, count: usize, seed: u64) -> Result<Self> {
        terms.require_constant("KPSS")?;
        Self::simulate(length, count, seed, |shocks| {
            kpss::statistic(&terms.removed_from(shocks), 0)
        })
    }

    fn simulate(
        length: usize,
        count: usize,
        seed: u64,
        statistic: impl Fn(&[f64]) -> f64 + Sync,
    ) -> Result<Self> {
        Error::require("each simulated series", 8, length)?;
        Error::require("a null distribution", 100, count)?;
        let (steps, series) = (length as u64, count as u64);
        if steps.saturating_mul(series) > MOST_VALUES || steps.max(series) > MOST_VALUES / 1000 {
            return Err(Error::invalid(format!(
                "{count} series of {length} values are too many to simulate"
            )));
        }
        let one = |stream: usize| {
            let shocks = generator(seed, stream as u64).sample_iter(StandardNormal).take(length);
            statistic(&shocks.collect::<Vec<f64>>())
        };
        let mut sorted: Vec<f64> = (0..count).into_par_iter().map(one).collect();
        sorted.sort_unstable_by(f64::total_cmp);
        Ok(Self { sorted })
    }

    /// The statistics, from the lowest to the highest.
    pub fn values(&self) -> &[f64] {
        &self.sorted
    }

    /// The statistic that this share of the series fell below.
    pub fn quantile(&self, probability: f64) -> Result<f64> {
        Error::require_probability(probability)?;
        Ok(numeric::sorted_quantile(&self.sorted, probability))
    }

    /// The standard error of that quantile, from how far it moves with the error of its rank.
    pub fn quantile_error(&self, probability: f64) -> Result<f64> {
        Error::require_probability(probability)?;
        let reach = 2.0 * (probability * (1.0 - probability) / self.sorted.len() as f64).sqrt();
        let at =
            |probability: f64| numeric::sorted_quantile(&self.sorted, probability.clamp(0.0, 1.0));
        Ok((at(probability + reach) - at(probability - reach)) / 4.0)
    }

    /// The share of the series whose statistic fell below this one.
    pub fn share_below(&self, statistic: f64) -> f64 {
        self.sorted.partition_point(|value| *value < statistic) as f64 / self.sorted.len() as f64
    }

    fn summary(&self) -> Table {
        let row = |percent: i32| {
            (percent, numeric::sorted_quantile(&self.sorted, f64::from(percent) / 100.0))
        };
        Table::new(["% below", "statistic"])
            .with_rows([1, 5, 10, 50, 90, 95, 99].map(row))
            .with_decimals(3)
    }
}

shows_as_table!(NullDistribution, summary);
