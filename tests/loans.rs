//! What is known of the series on loan. Where a series is not here, its test is ignored.

use libtest_mimic::{Arguments, Failed, Trial};
use tszoo::ErrorKind;
use tszoo::prelude::*;

/// Each loan's start, end and number of gaps.
const SPANS: [(&str, &str, &str, usize); 11] = [
    ("wheat", "1990-01-01", "2024-04-01", 0),
    // Three days and an hour.
    ("ercot", "2004-01-01T01:00:00-06:00", "2024-01-01T00:00:00-06:00", 73),
    ("transformer", "2016-07-01T00:00:00", "2018-06-26T19:00:00", 0),
    ("uber", "2015-01-01T01:00:00", "2015-06-30T23:00:00", 0),
    ("coal", "2016-01-01", "2022-06-01", 0),
    ("us-gdp-unadjusted", "2002-01-01", "2023-01-01", 0),
    ("sunspots-v2", "1749-01-01", "2025-09-01", 0),
    ("sp500-minutes", "2019-11-05T09:30:00", "2019-11-08T15:59:00", 0),
    ("transformer-15min", "2016-07-01T00:00:00", "2018-06-26T19:45:00", 0),
    ("england-temperature", "1772-01-01", "2026-06-29", 0),
    ("cheese", "1", "393", 0),
];

fn main() -> std::process::ExitCode {
    assert!(zoo::loans().iter().map(zoo::Loan::name).eq(SPANS.map(|(name, ..)| name)));
    let trial = |(name, start, end, gaps): (&'static str, &'static str, &'static str, usize)| {
        let series = zoo::series(name);
        let is_absent = series.as_ref().is_err_and(|error| error.kind() == ErrorKind::NotFound);
        let test = move || {
            let series = series?;
            assert_eq!([series.start(), series.end()].map(|time| time.to_string()), [start, end]);
            assert_eq!(series.gaps().len(), gaps);
            let loan = zoo::loan(name)?;
            let others = loan.columns().into_iter().skip(1).map(|column| loan.column(column));
            known_facts(series, &others.collect::<Result<Vec<_>, _>>()?)
        };
        Trial::test(name, test).with_ignored_flag(is_absent)
    };
    libtest_mimic::run(&Arguments::from_args(), SPANS.map(trial).into()).exit_code()
}

fn known_facts(series: Series, others: &[Series]) -> Result<(), Failed> {
    assert!(
        others.iter().all(|other| other.len() == series.len() && other.values() != series.values())
    );
    match series.name() {
        "coal" => published_adf_values(series)?,
        "ercot" => {
            let rest = others
                .iter()
                .try_fold(series.clone(), |rest, zone| rest.zip_with(zone, |a, b| a - b))?;
            // As published, the zones miss the total on two days of May 2021, and on no others.
            let misses =
                |rest: Series| rest.observed().filter(|megawatts| megawatts.abs() > 1.0).count();
            assert_eq!((misses(rest.between("2021-05", "2021-05")?), misses(rest)), (48, 48));
        }
        "uber" => assert_eq!(
            series.between("2015-01-27", "2015-01-27")?.observed().filter(|y| *y == 0.0).count(),
            8
        ),
        "cheese" => {
            assert_eq!((series.lowest()?.0.to_string(), series.period()), ("219".into(), 52))
        }
        "transformer-15min" => {
            // The two files print some numbers to a different last digit.
            if let Ok(hourly) = zoo::series("transformer") {
                let pairs = hourly.observed().zip(series.observed().step_by(4));
                assert_eq!(pairs.filter(|(a, b)| (a - b).abs() < 1e-12).count(), hourly.len());
            }
        }
        "sunspots-v2" => {
            let [new, old] = [series, zoo::sunspots()].map(|one| one.until(2000).unwrap().mean());
            assert_eq!(format!("{:.1}", new / old), "1.6");
        }
        _ => {}
    }
    Ok(())
}

fn published_adf_values(mut coal: Series) -> Result<(), Failed> {
    for published in ["-1.174290 0.684557", "-1.783822 0.388523"] {
        let result = UnitRootTest::adf().test(&coal)?;
        assert_eq!(format!("{:.6} {:.6}", result.statistic(), result.p_value()), published);
        coal = coal.difference(1)?;
    }
    let result = UnitRootTest::adf().test(&coal)?;
    assert_eq!(
        format!("{:.6} {:.3e}", result.statistic(), result.p_value()),
        "-8.578324 7.852e-14"
    );
    Ok(())
}
