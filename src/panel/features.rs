//! A few numbers that describe a series, whatever its length or unit (Kang, Hyndman and Smith-Miles 2017).

use rayon::prelude::*;

use crate::decompose::Stl;
use crate::filter::{Loess, TrendFilter};
use crate::table::{counted, shows_as_table};
use crate::{Cell, Error, Result, Series, Table, numeric, stats};

const NAMES: [&str; 11] = [
    "trend_strength",
    "seasonal_strength",
    "spectral_entropy",
    "acf1",
    "acf10",
    "diff_acf1",
    "diff_acf10",
    "seasonal_acf1",
    "zero_share",
    "demand_interval",
    "demand_cv2",
];

/// The features of each series of a panel. See [`features`].
#[derive(Clone)]
pub struct FeatureTable {
    pub(super) ids: Vec<String>,
    rows: Vec<[f64; NAMES.len()]>,
}

/// Describes each series, in parallel. A feature that a series is too short or too plain for is NaN.
///
/// | Feature | Is |
/// |---|---|
/// | `trend_strength`, `seasonal_strength` | From 0 to 1, by STL with a seasonal window of 13. Without a season, the trend is LOESS over a third of the series. |
/// | `spectral_entropy` | The entropy of the periodogram: 0 for one wave, and near 1 for white noise |
/// | `acf1`, `acf10` | The first autocorrelation, and the sum of the squares of the first ten |
/// | `diff_acf1`, `diff_acf10` | The same of the changes |
/// | `seasonal_acf1` | The autocorrelation a period apart |
/// | `zero_share` | The share of the values that are 0 |
/// | `demand_interval` | The mean number of steps from one value that is not 0 to the next, the first counted from the start |
/// | `demand_cv2` | The variance of those values over their squared mean, if none is negative |
///
/// ```
/// use tszoo::prelude::*;
///
/// let found = panel::features(&[zoo::airline(), zoo::scripts()]);
/// assert!(found.of("airline", "seasonal_strength")? > 0.9);
/// assert!(found.column("zero_share")?[1] > 0.4);
/// assert!(found.to_table().to_csv().starts_with("id,trend_strength,"));
/// # Ok::<(), Error>(())
/// ```
pub fn features(panel: &[Series]) -> FeatureTable {
    let ids = panel.iter().map(|series| series.name().to_owned()).collect();
    FeatureTable { ids, rows: panel.par_iter().map(|series| describe(&series.trimmed())).collect() }
}

fn describe(series: &Series) -> [f64; NAMES.len()] {
    let (period, count) = (series.period(), series.observed().count() as f64);
    let parts = Stl::new().seasonal_window(13).decompose(series);
    let trend = match &parts {
        Ok(parts) => parts.trend_strength(),
        Err(_) => strength_without_season(series),
    };
    let changes = series.difference(1);
    let of_changes =
        |feature: fn(&Series) -> Result<f64>| feature(changes.as_ref().map_err(Error::clone)?);
    let seasonal = if period > 1 {
        stats::acf(series, period).and_then(|acf| acf.at(period))
    } else {
        Ok(f64::NAN)
    };
    let sizes: Vec<f64> = series.observed().filter(|value| *value != 0.0).collect();
    let (demands, mean) = (sizes.len() as f64, numeric::mean(sizes.iter().copied()));
    let last = count - series.observed().rev().take_while(|value| *value == 0.0).count() as f64;
    let all = [
        trend,
        parts.and_then(|parts| parts.seasonal_strength()),
        entropy(series),
        first(series),
        first_ten(series),
        of_changes(first),
        of_changes(first_ten),
        seasonal,
        Ok(1.0 - demands / count),
        Ok(last / demands),
        Ok(sizes.iter().map(|size| (size / mean - 1.0).powi(2)).sum::<f64>() / (demands - 1.0)),
    ];
    let mut all =
        all.map(|feature| feature.ok().filter(|value| value.is_finite()).unwrap_or(f64::NAN));
    if sizes.is_empty() || sizes.iter().any(|size| *size < 0.0) {
        all[NAMES.len() - 1] = f64::NAN;
    }
    all
}

fn strength_without_season(series: &Series) -> Result<f64> {
    Error::require("the strength of a trend", 8, series.observed().count())?;
    let window = (series.len() / 3).max(7) | 1;
    let rest = Loess::new(window).jump(window.div_ceil(50)).filter(series)?;
    let share = rest.cycle().standard_deviation() / series.standard_deviation();
    Ok(if series.varies() { (1.0 - share * share).max(0.0) } else { f64::NAN })
}

/// Over the logarithm of the number of frequencies, 0 among them.
fn entropy(series: &Series) -> Result<f64> {
    let periodogram = stats::periodogram(series)?;
    let total: f64 = periodogram.power().iter().sum();
    let shares = periodogram.power().iter().map(|power| power / total).filter(|share| *share > 0.0);
    Ok(-shares.map(|share| share * share.ln()).sum::<f64>()
        / (periodogram.power().len() as f64 + 1.0).ln())
}

fn first(series: &Series) -> Result<f64> {
    stats::acf(series, 1)?.at(1)
}

fn first_ten(series: &Series) -> Result<f64> {
    Ok(stats::acf(series, 10)?.values().iter().map(|r| r * r).sum())
}

impl FeatureTable {
    /// The names of the series, in order.
    pub fn ids(&self) -> &[String] {
        &self.ids
    }

    /// The names of the features.
    pub fn names(&self) -> &[&'static str] {
        &NAMES
    }

    /// One feature of every series.
    pub fn column(&self, feature: &str) -> Result<Vec<f64>> {
        let at = NAMES.iter().position(|name| *name == feature);
        let at = at.ok_or_else(|| Error::unknown("feature", feature, NAMES))?;
        Ok(self.rows.iter().map(|row| row[at]).collect())
    }

    /// One feature of one series.
    pub fn of(&self, series: &str, feature: &str) -> Result<f64> {
        let at = self.ids.iter().position(|id| id == series);
        Ok(self.column(feature)?[at.ok_or_else(|| Error::unknown("series", series, &self.ids))?])
    }

    /// A row for each series: `id`, and then the features.
    pub fn to_table(&self) -> Table {
        let row = |(id, row): (&String, &[f64; NAMES.len()])| {
            [id.as_str().into()].into_iter().chain(row.map(Cell::from)).collect::<Vec<Cell>>()
        };
        Table::new(["id"].into_iter().chain(NAMES))
            .with_rows(self.ids.iter().zip(&self.rows).map(row))
    }

    fn summary(&self) -> Table {
        let row = |(at, name): (usize, &str)| {
            let [least, median, most] =
                [0.0, 0.5, 1.0].map(|p| numeric::quantile(self.rows.iter().map(|row| row[at]), p));
            (name.to_owned(), least, median, most)
        };
        Table::new(["feature", "least", "median", "greatest"])
            .with_rows(NAMES.into_iter().enumerate().map(row))
            .with_decimals(2)
            .with_title(format!("{} of {} series", counted(NAMES.len(), "feature"), self.ids.len()))
    }
}

shows_as_table!(FeatureTable, summary);
