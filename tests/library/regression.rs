//! Regression, its terms and holidays.

use tszoo::models::Future;
use tszoo::prelude::*;

use crate::support::*;

#[test]
fn coefficients_and_intervals_match_statsmodels() -> tszoo::Result<()> {
    for case in cases(&fixture("models_statsmodels")["regression"]) {
        let model = match case["terms"].as_str() {
            Some("dummies") => Regression::new().trend().dummies(),
            _ => Regression::new().trend().fourier(numbers(&case["period"])[0], 2),
        };
        let fit = model.fit(&series_of(case))?;
        assert_coefficients_match(&fit, case);
        assert_forecast_matches(&fit.forecast(14)?, &case["forecast"], fit.name());
    }
    Ok(())
}

#[test]
fn dummies_follow_the_calendar_and_equal_all_the_waves() -> tszoo::Result<()> {
    let series = zoo::airline().since("1949-05")?;
    let dummies = Regression::new().trend().dummies().fit(&series)?;
    assert!(dummies.parameter("January").is_err());
    assert!(dummies.parameter("July")? > 50.0 && dummies.parameter("November")? < 0.0);
    let waves = Regression::new().trend().fourier(12.0, 6).fit(&series)?;
    assert_close(
        &fan(&waves.forecast(12)?).concat(),
        &fan(&dummies.forecast(12)?).concat(),
        1e-9,
        "fan",
    );
    Ok(())
}

#[test]
fn a_bend_changes_the_slope_from_its_time_on() -> tszoo::Result<()> {
    let series = quarterly((0..20).map(|t| f64::from(t + 2 * (t - 8).max(0))));
    let fit = Regression::new().trend().bend("2002Q1").fit(&series)?;
    assert_close(&[fit.parameter("bend at 2002Q1")?], &[2.0], 1e-9, "bend");
    assert_close(fit.forecast(1)?.point().values(), &[44.0], 1e-9, "forecast");
    assert_refused(Regression::new().bend(2030).fit(&series), &["2030"]);
    Ok(())
}

fn days_marked(holidays: Holidays, calendar: &Series) -> Vec<String> {
    let marked = holidays.on(calendar).unwrap().remove(0);
    marked.points().filter(|(_, days)| *days > 0.0).map(|(time, _)| time.to_string()).collect()
}

#[test]
fn easter_matches_dateutil_for_three_centuries() -> tszoo::Result<()> {
    let days = Series::new("1890-01-01", Frequency::DAILY, vec![0.0; 116_877])?;
    let ours = days_marked(Holidays::new().easter("Easter", 0), &days);
    assert_eq!(serde_json::json!(ours), fixture("models_statsmodels")["easter"]);
    Ok(())
}

#[test]
fn a_holiday_marks_the_step_that_holds_it() -> tszoo::Result<()> {
    let last_monday = || Holidays::new().nth_weekday("Memorial Day", 5, -1, Weekday::Monday);
    for (start, frequency, length, expected) in [
        ("2024-01-01", Frequency::business_days(), 200, "2024-05-27"),
        ("2024-01-03", Frequency::WEEKLY, 50, "2024-05-22"),
        ("2024-01-31", Frequency::MONTHLY, 12, "2024-05-31"),
        ("2024-03-31", Frequency::QUARTERLY, 4, "2024-06-30"),
    ] {
        assert_eq!(
            days_marked(last_monday(), &Series::new(start, frequency, vec![0.0; length])?),
            [expected]
        );
    }
    let leap = Holidays::new().fixed("Leap day", 2, 29);
    assert_eq!(days_marked(leap, &quarterly([0.0; 20])), ["2000-01-01", "2004-01-01"]);
    assert_refused(Holidays::new().fixed("Never", 2, 30).on(&zoo::beer()), &["`Never`", "no day"]);
    assert_refused(last_monday().on(&zoo::tuna()), &["need dates"]);
    Ok(())
}

#[test]
fn a_moving_holiday_is_estimated_and_forecast() -> tszoo::Result<()> {
    let holidays = Holidays::new().easter("Easter", 0).fixed("Christmas", 12, 25);
    let noise = Series::new(
        "2000-01",
        Frequency::MONTHLY,
        Process::white_noise().simulate(96, 5)?.observed(),
    )?;
    let series = noise.zip_with(&holidays.on(&noise)?[0], |noise, easter| noise + 50.0 * easter)?;
    let (regression, arima) = (
        Regression::new().dummies().holidays(holidays.clone()),
        Arima::new(0, 0, 0).seasonal(0, 1, 1),
    );
    for model in [&regression as &dyn Model, &arima.holidays(holidays)] {
        let fit = model.fit(&series)?;
        assert!((fit.parameter("Easter")? - 50.0).abs() < 3.0 * fit.standard_error("Easter")?);
        assert_eq!(fit.forecast(12)?.point().highest()?.0.to_string(), "2008-03-01");
        assert!(fit.notes()[0].ends_with("`Christmas`"), "{fit}");
    }
    Ok(())
}

#[test]
fn useless_regressors_are_dropped_or_refused_by_name() -> tszoo::Result<()> {
    let price = zoo::dataset("tuna")?.column("price_1")?;
    let columns = [
        price.clone(),
        price.map(|_| 3.0)?.with_name("flat"),
        price.map(|p| 1.0 - 2.0 * p)?.with_name("twin"),
    ];
    let sales = zoo::tuna().with_periods([4])?;
    let (history, _) =
        columns.iter().try_fold(sales.clone(), Series::with_regressor)?.hold_out(4)?;
    let alone = sales.with_regressor(&price)?.hold_out(4)?.0;
    for model in law_models().iter().filter(|model| model.takes_regressors()) {
        let fit = model.fit(&history)?;
        assert!(fit.notes().iter().any(|note| note.contains("`twin`")), "{fit}");
        let backwards: Vec<Series> = columns.iter().rev().cloned().collect();
        let forecast = fit.forecast_with(&Future::new(4).with_regressors(&backwards))?;
        if fit.parameter("flat").is_err() {
            let expected =
                model.fit(&alone)?.forecast_with(&Future::new(4).with_regressors(&columns[..1]))?;
            assert_close(forecast.point().values(), expected.point().values(), 1e-6, fit.name());
        }
        assert_refused(fit.forecast(4), &["`price_1`"]);
        assert_refused(
            fit.forecast_with(&Future::new(5).with_regressors(&columns)),
            &["no value for 211"],
        );
        assert_refused(
            model.fit(&zoo::tuna().with_regressor(&zoo::tuna().with_name("again"))?),
            &["`again`", "copy"],
        );
        let blank = zoo::tuna().with_values(vec![GAP; zoo::tuna().len()])?.with_name("blank");
        assert_refused(model.fit(&zoo::tuna().with_regressor(&blank)?), &["`blank` has no value"]);
    }
    Ok(())
}

#[test]
fn a_gap_in_a_regressor_costs_only_its_row() -> tszoo::Result<()> {
    let price = zoo::dataset("tuna")?.column("price_1")?;
    let holed = |series: &Series| {
        series
            .with_values((0..series.len()).map(|t| if t == 50 { GAP } else { series.values()[t] }))
    };
    for model in [&Regression::new() as &dyn Model, &Arima::new(1, 1, 0)] {
        let [a, b] = [
            zoo::tuna().with_regressor(&holed(&price)?)?,
            holed(&zoo::tuna())?.with_regressor(&price)?,
        ]
        .map(|series| model.fit(&series).unwrap().parameter("price_1").unwrap());
        assert_close(&[a], &[b], 1e-6, model.name());
    }
    Ok(())
}

#[test]
fn automatic_regression_finds_the_terms_that_are_there() -> tszoo::Result<()> {
    let noise = Process::white_noise().simulate(1000, 3)?;
    let wave = |t: usize, period: f64| (std::f64::consts::TAU * t as f64 / period).sin();
    let values = noise
        .observed()
        .enumerate()
        .map(|(t, e)| 0.01 * t as f64 + wave(t, 8.0) + wave(t, 168.0) + e);
    let fit = Regression::auto().fit(&noise.with_values(values)?.with_periods([24, 168])?)?;
    assert!(
        ["trend", "sin 3/24", "sin 1/168"].iter().all(|name| fit.parameter(name).is_ok()),
        "{fit}"
    );
    assert!(fit.parameters().len() < 20, "{fit}");
    assert_refused(Regression::new().fourier(12.0, 7).fit(&noise), &["half the period", "7"]);
    assert_refused(Regression::new().dummies().fit(&noise), &["need a season"]);
    Ok(())
}

#[test]
fn a_long_season_does_not_swallow_a_holiday() -> tszoo::Result<()> {
    let holidays = Holidays::new().easter("Easter", 0);
    let noise = Series::new(
        "2018-01-01",
        Frequency::WEEKLY,
        Process::white_noise().simulate(260, 5)?.observed(),
    )?;
    let (history, future) = noise
        .zip_with(&holidays.on(&noise)?[0], |noise, easter| noise + 50.0 * easter)?
        .hold_out(52)?;
    let forecast = Arima::auto().holidays(holidays).fit(&history)?.forecast(52)?;
    assert!(
        forecast.accuracy(&future)?.rmse() < 1.5 && forecast.notes()[0].contains("Fourier"),
        "{forecast}"
    );
    Ok(())
}

#[test]
fn terms_that_fall_short_or_clash_are_named() -> tszoo::Result<()> {
    let once = |name| {
        Ok::<_, Error>(
            Regression::new().holidays(Holidays::new().date(name, "1960-04-17".parse()?)),
        )
    };
    assert!(once("Easter")?.fit(&zoo::airline())?.notes()[0].contains("end on 1960-04-17"));
    assert_refused(once("sigma")?.fit(&zoo::airline()), &["`sigma`", "rename"]);
    assert_eq!(
        Regression::new().dummies().fit(&zoo::bikes().head(400))?.notes(),
        ["the period 168 has no terms"]
    );
    Ok(())
}
