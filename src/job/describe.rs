//! The jobs `acf` and `test`.

use super::named::named;
use super::output::{Collector, succeed};
use super::{Control, Input, Output, Power, system_tests};
use crate::series::BoxCox;
use crate::stats::{self, Deterministic, LjungBox, TestResult, UnitRootTest};
use crate::{Error, ErrorKind, Result, Row, Series, Table};

const ARCH_LAGS: usize = 5;

/// The autocorrelations and partial autocorrelations of each series: `id`, `lag`, `acf` and `pacf`. The
/// default last lag is 10 log₁₀ of the number of values.
///
/// ```
/// use tszoo::job::{self, Control};
///
/// assert_eq!(job::acf(&tszoo::zoo::beer().into(), Some(8), &Control::new())?.table.rows().len(), 8);
/// # Ok::<(), tszoo::Error>(())
/// ```
pub fn acf(input: &Input, lags: Option<usize>, control: &Control) -> Result<Output> {
    let mut collector = Collector::new(input, Table::new(["id", "lag", "acf", "pacf"]), control);
    let correlate = |series: &Series| {
        let count = series.observed().count();
        let usual = ((10.0 * (count as f64).log10()) as usize).min(count.saturating_sub(1)).max(1);
        let lags = lags.unwrap_or(usual);
        Ok((stats::acf(series, lags)?, stats::pacf(series, lags)?))
    };
    for (series, (acf, pacf)) in collector.attempt(&input.series, correlate) {
        let pairs = (1_usize..).zip(acf.values().iter().zip(pacf.values()));
        collector.push(
            pairs.map(|(lag, (full, partial))| (series.name(), lag, *full, *partial).into_cells()),
        )?;
        succeed!(collector, Figure::grid(2, [acf.plot().title(series.name()), pacf.plot()]));
    }
    collector.finish(())
}

named! {
    /// A test of one series, or of all together. See [`test()`] for an example.
    Test, "test":
    /// Augmented Dickey-Fuller, for a unit root.
    Adf = "adf",
    /// KPSS, for stationarity.
    Kpss = "kpss",
    /// Phillips-Perron, for a unit root.
    PhillipsPerron = "pp",
    /// DF-GLS, for a unit root.
    Dfgls = "dfgls",
    /// Ljung-Box, for autocorrelation.
    LjungBox = "ljung-box",
    /// Jarque-Bera, for normality.
    JarqueBera = "jarque-bera",
    /// Engle's test for clustered volatility.
    ArchLm = "arch-lm",
    /// Engle-Granger, for cointegration of the first series with the others.
    EngleGranger = "engle-granger",
    /// Johansen's trace test of all the series, with a row for each rank from 0.
    Johansen = "johansen",
    /// Granger causality in a VAR of all the series, with a row for each pair.
    Granger = "granger",
}

impl Test {
    fn takes_all_series(self) -> bool {
        matches!(self, Self::EngleGranger | Self::Johansen | Self::Granger)
    }
}

/// Which tests to run. See [`test()`] for an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestSettings {
    /// The tests. None means ADF, and KPSS too unless there are no deterministic terms.
    pub test: Vec<Test>,
    /// What a unit-root test lets the series return to. The default is a constant.
    pub trend: Deterministic,
    /// The number of lags. By default each test chooses.
    pub lags: Option<usize>,
    /// A Box-Cox transformation, which comes before anything else.
    pub box_cox: Option<Power>,
    /// How many times to difference the series first.
    pub difference: usize,
    /// Tests the logarithmic returns of the values.
    pub returns: bool,
}

impl Default for TestSettings {
    fn default() -> Self {
        Self {
            test: Vec::new(),
            trend: Deterministic::Constant,
            lags: None,
            box_cox: None,
            difference: 0,
            returns: false,
        }
    }
}

/// Tests each series: `id`, `test`, `statistic`, `p_value`, `lags` and the `verdict` at 5%. A test that is
/// undefined for a series has a row that says why. The tests of all the series together come last, with ids such as
/// `gdp + income`, or `gdp -> income` for Granger's. By default AIC chooses their lags.
///
/// ```
/// use tszoo::job::{self, Control, TestSettings};
///
/// let mut settings = TestSettings::default();
/// settings.test = vec!["pp".parse()?];
/// let table = job::test(&tszoo::zoo::sp500().into(), &settings, &Control::new())?.table;
/// assert!(table.to_csv().contains("sp500,pp,"));
/// # Ok::<(), tszoo::Error>(())
/// ```
pub fn test(input: &Input, settings: &TestSettings, control: &Control) -> Result<Output> {
    let table = Table::new(["id", "test", "statistic", "p_value", "lags", "verdict"]);
    let mut collector = Collector::new(input, table, control);
    let tests = match (&settings.test[..], settings.trend) {
        ([], Deterministic::None) => &[Test::Adf][..],
        ([], _) => &[Test::Adf, Test::Kpss],
        (tests, _) => tests,
    };
    let (together, tests): (Vec<Test>, Vec<Test>) =
        tests.iter().partition(|test| test.takes_all_series());
    let run_all = |series: &Series| {
        let series = match settings.box_cox {
            None => series.clone(),
            Some(Power::Auto) => BoxCox::guerrero(series)?.apply(series)?,
            Some(Power::Given(lambda)) => BoxCox::new(lambda)?.apply(series)?,
        };
        let series = if settings.returns { series.returns()? } else { series };
        let series = (0..settings.difference).try_fold(series, |series, _| series.difference(1))?;
        Ok((tests.iter().map(|test| run(*test, settings, &series)).collect::<Vec<_>>(), series))
    };
    let mut panel = Vec::new();
    for (_, (results, series)) in collector.attempt(&input.series, run_all) {
        let mut has_rows = false;
        for (test, result) in tests.iter().zip(results) {
            has_rows |= record(&mut collector, series.name(), *test, result)?;
        }
        if has_rows {
            succeed!(collector, {
                let acf = stats::acf(&series, (series.observed().count() / 4).clamp(1, 40));
                Figure::grid(2, [series.plot()].into_iter().chain(acf.map(|acf| acf.plot())))
            });
        }
        panel.push(series);
    }
    for test in together {
        let results = match system_tests::run(test, settings, &panel) {
            Ok(all) => all.into_iter().map(|(id, found)| (id, Ok(found))).collect(),
            Err(error) => vec![(system_tests::id_of(&panel), Err(error))],
        };
        let mut has_rows = false;
        for (id, result) in results {
            has_rows |= record(&mut collector, &id, test, result)?;
        }
        if has_rows {
            succeed!(collector, Figure::stack(panel.iter().take(12).map(Plot::plot)));
        }
    }
    collector.finish(())
}

/// Adds a test's row and says so, unless it failed.
fn record(
    collector: &mut Collector,
    id: &str,
    test: Test,
    result: Result<TestResult>,
) -> Result<bool> {
    let test = test.name();
    let row = match result {
        Ok(found) => {
            collector.tell(id, Some(test), found.notes.all());
            (id, test, found.statistic(), found.p_value(), found.lags(), found.qualified_verdict())
        }
        Err(why) if why.kind() == ErrorKind::Undefined => {
            (id, test, f64::NAN, f64::NAN, None, why.to_string())
        }
        Err(error) => {
            collector.fail(id, test, error);
            return Ok(false);
        }
    };
    collector.push([row.into_cells()]).map(|()| true)
}

fn run(test: Test, settings: &TestSettings, series: &Series) -> Result<TestResult> {
    let lags = settings.lags;
    let unit_root = match test {
        Test::Adf => UnitRootTest::adf(),
        Test::Kpss => UnitRootTest::kpss(),
        Test::PhillipsPerron => UnitRootTest::phillips_perron(),
        Test::Dfgls => UnitRootTest::dfgls(),
        Test::LjungBox => {
            return lags.map_or(LjungBox::new(), |lags| LjungBox::new().lags(lags)).test(series);
        }
        Test::ArchLm => return stats::arch_lm(series, lags.unwrap_or(ARCH_LAGS)),
        Test::JarqueBera => return stats::jarque_bera(series),
        Test::EngleGranger | Test::Johansen | Test::Granger => {
            return Err(Error::invalid(format!("`{test}` needs two series or more")));
        }
    };
    let unit_root = unit_root.deterministic(settings.trend);
    lags.map_or(unit_root, |lags| unit_root.lags(lags)).test(series)
}
