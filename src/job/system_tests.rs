//! The tests that take all the series of a file at once.

use super::{Test, TestSettings};
use crate::panel::{Var, most_lags};
use crate::stats::{self, Deterministic, TestResult};
use crate::{Error, Result, Series};

/// Granger's test has a row for each ordered pair.
const MOST_SERIES: usize = 50;

/// What a test's rows call the series together.
pub(super) fn id_of(panel: &[Series]) -> String {
    if panel.len() > 12 {
        return format!("all {} series", panel.len());
    }
    panel.iter().map(Series::name).collect::<Vec<_>>().join(" + ")
}

/// Each row's id and result.
pub(super) fn run(
    test: Test,
    settings: &TestSettings,
    panel: &[Series],
) -> Result<Vec<(String, TestResult)>> {
    Error::require_within(
        &format!("the number of series for `{test}`"),
        panel.len(),
        2..=MOST_SERIES,
    )?;
    if test != Test::Johansen && settings.trend != Deterministic::Constant {
        return Err(Error::invalid(format!(
            "`{test}` always has a constant, and takes no other trend"
        )));
    }
    let panel = &Series::overlap(panel, test.name())?;
    let order = || Ok::<_, Error>(Var::auto(most_lags(panel)).fit(panel)?.order().max(1));
    match test {
        Test::EngleGranger => Ok(vec![(id_of(panel), stats::engle_granger(panel, settings.lags)?)]),
        Test::Johansen => {
            let lags = settings.lags.map_or_else(|| order().map(|order| order - 1), Ok)?;
            let tests = stats::johansen(panel, lags, settings.trend)?;
            Ok(tests.trace().iter().map(|result| (id_of(panel), result.clone())).collect())
        }
        _ => {
            let fit = Var::new(settings.lags.map_or_else(order, Ok)?).fit(panel)?;
            let names = panel.iter().map(Series::name);
            let pairs =
                names.clone().flat_map(|cause| names.clone().map(move |effect| (cause, effect)));
            pairs
                .filter(|(cause, effect)| cause != effect)
                .map(|(cause, effect)| {
                    Ok((format!("{cause} -> {effect}"), fit.granger(cause, effect)?))
                })
                .collect()
        }
    }
}
