//! How many long-run relations there are among some series (Johansen 1991).

mod canonical;
mod tables;

use statrs::distribution::{ContinuousCDF, Gamma};

pub(crate) use self::canonical::Canonical;
use super::{Deterministic, TestResult};
use crate::table::shows_as_table;
use crate::{Error, Result, Series, Table, numeric};

const NAME: &str = "Johansen's test";

/// Johansen's tests of each rank. See [`johansen`].
#[derive(Clone)]
pub struct JohansenTests {
    eigenvalues: Vec<f64>,
    trace: Vec<TestResult>,
    maximum: Vec<TestResult>,
}

/// Tests the cointegration rank of 2 to 12 series, in a VECM with so many lags of the changes. It uses the
/// times that the series share, and refuses gaps among those.
///
/// The deterministic terms are those of the changes, so a constant lets the levels drift, and a trend lets
/// them curve. The critical values are asymptotic, and take it that they do. A p-value is from the gamma
/// distribution that fits them. With no terms or a constant, and a lag or more, this is statsmodels' `coint_johansen`.
///
/// ```
/// use tszoo::prelude::*;
///
/// let logs = |name| zoo::dataset("us-macro")?.column(name)?.map(f64::ln);
/// let tests = stats::johansen(&[logs("gdp")?, logs("investment")?], 1, Deterministic::Constant)?;
/// assert!(tests.trace()[0].rejects() && tests.rank() >= 1);
/// # Ok::<(), Error>(())
/// ```
pub fn johansen(panel: &[Series], lags: usize, terms: Deterministic) -> Result<JohansenTests> {
    let count = panel.len();
    Error::require_within(
        "the number of series in Johansen's test",
        count,
        2..=tables::MOST_SERIES,
    )?;
    let Canonical { eigenvalues, rows, .. } =
        Canonical::new(&Series::overlap(panel, NAME)?, lags, terms, false, NAME)?;
    let gains: Vec<f64> = eigenvalues.iter().map(|one| -(rows as f64) * (-one).ln_1p()).collect();
    if gains.iter().any(|gain| !gain.is_finite()) {
        return Err(Error::undefined(NAME, "some series follows an exact rule, with no noise"));
    }
    let test = |name, rank: usize, statistic: f64, critical: [f64; 3]| {
        let verdicts =
            [format!("the rank is above {rank}"), format!("no evidence of a rank above {rank}")];
        TestResult::new(name, statistic, p_value(statistic, critical), [&verdicts[0], &verdicts[1]])
            .with_critical_values([10.0, 5.0, 1.0].into_iter().zip(critical).collect())
            .with_lags(lags)
    };
    let both = |rank: usize| {
        let (row, case) = (count - rank - 1, terms as usize);
        (
            test("Johansen's trace", rank, gains[rank..].iter().sum(), tables::TRACE[row][case]),
            test(
                "Johansen's maximum eigenvalue",
                rank,
                gains[rank],
                tables::MAXIMUM_EIGENVALUE[row][case],
            ),
        )
    };
    let (trace, maximum) = (0..count).map(both).unzip();
    Ok(JohansenTests { eigenvalues, trace, maximum })
}

/// The limiting distributions are close to gamma distributions (Doornik 1998). This one has the critical
/// value at 5%, and the ratio of those at 1% and 10%.
fn p_value(statistic: f64, [at_10, at_5, at_1]: [f64; 3]) -> f64 {
    let tail = |shape: f64, x: f64| Gamma::new(shape, 1.0).map_or(f64::NAN, |gamma| gamma.sf(x));
    let critical = |shape: f64, level: f64| numeric::bisect(|x| tail(shape, x) > level, 0.0, 2e3);
    let is_too_skewed = |shape| tail(shape, critical(shape, 0.1) * at_1 / at_10) > 0.01;
    let shape = numeric::bisect(is_too_skewed, 0.2, 1e3);
    tail(shape, statistic * critical(shape, 0.05) / at_5)
}

impl JohansenTests {
    /// The squared canonical correlations of the changes with the levels, from the greatest down.
    pub fn eigenvalues(&self) -> &[f64] {
        &self.eigenvalues
    }

    /// For each rank from 0, the test of it against any higher one.
    pub fn trace(&self) -> &[TestResult] {
        &self.trace
    }

    /// For each rank from 0, the test of it against the next.
    pub fn maximum_eigenvalue(&self) -> &[TestResult] {
        &self.maximum
    }

    /// The first rank that the trace test does not reject at 5%. If it rejects all, that is the number of series.
    pub fn rank(&self) -> usize {
        self.trace.iter().take_while(|test| test.rejects()).count()
    }

    /// A row for each rank: its eigenvalue, and each test's statistic, critical value at 5% and p-value.
    ///
    /// ```
    /// use tszoo::prelude::*;
    ///
    /// let tests = stats::johansen(&zoo::dataset("us-macro")?.panel()[..3], 2, Deterministic::Constant)?;
    /// assert!(tests.to_table().to_csv().starts_with("rank,eigenvalue,trace,trace_critical,"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn to_table(&self) -> Table {
        let tests = ["trace", "maximum"]
            .map(|test| ["", "_critical", "_p_value"].map(|end| format!("{test}{end}")));
        self.table(["rank".into(), "eigenvalue".into()].into_iter().chain(tests.concat()))
    }

    fn table(&self, columns: impl IntoIterator<Item = String>) -> Table {
        let row = |rank: usize| {
            let numbers = [&self.trace[rank], &self.maximum[rank]].map(|test| {
                [test.statistic(), test.critical_value(5.0).unwrap_or(f64::NAN), test.p_value()]
            });
            let first = [rank.into(), self.eigenvalues[rank].into()];
            first
                .into_iter()
                .chain(numbers.concat().into_iter().map(Into::into))
                .collect::<Vec<crate::Cell>>()
        };
        Table::new(columns).with_rows((0..self.trace.len()).map(row))
    }

    fn summary(&self) -> Table {
        let columns = [
            "rank",
            "eigenvalue",
            "trace",
            "at 5%",
            "p-value",
            "maximum eigenvalue",
            "at 5%",
            "p-value",
        ];
        self.table(columns.map(String::from))
            .with_decimals(3)
            .with_title("Johansen's tests of the cointegration rank")
            .with_notes([format!("The trace test chooses the rank {}.", self.rank())])
    }
}

shows_as_table!(JohansenTests, summary);
