//! Awkward values: constants, zeros, gaps, too few, and settings out of range.

use tszoo::ErrorKind;
use tszoo::prelude::*;

use crate::support::*;

#[test]
fn a_constant_is_forecast_and_fitted_as_itself() -> tszoo::Result<()> {
    for constant in [4.5, 0.1, 0.0] {
        let series = quarterly([constant; 30]);
        for model in
            law_models().iter().filter(|model| constant > 0.0 || !needs_positive_values(*model))
        {
            let fit = model.fit(&series)?;
            let forecast = fit.forecast(5)?;
            assert_eq!(fan(&forecast).concat(), [constant; 25], "{}", model.name());
            assert_eq!(fit.fitted()?.tail(20).values(), [constant; 20]);
            let accuracy = forecast.accuracy(forecast.point())?;
            assert_refused(accuracy.mase(), &["undefined", "repeats itself"]);
            assert_eq!((accuracy.smape(), accuracy.coverage(95.0)?), (0.0, 100.0));
            assert_eq!(fit.check_residuals().unwrap_err().kind(), ErrorKind::Undefined);
        }
        assert_refused(stats::acf(&series, 3), &["undefined", "constant"]);
        assert_refused(stats::jarque_bera(&series), &["undefined", "constant"]);
    }
    Ok(())
}

#[test]
fn rounding_error_gets_no_verdict() -> tszoo::Result<()> {
    let line = quarterly((0..40).map(|t| 0.1 * f64::from(t)));
    assert_refused(Drift.fit(&line)?.check_residuals(), &["undefined"]);
    let scores = Backtest::new(1).run(&line, &[&Naive, &Drift])?;
    assert_refused(scores.diebold_mariano(&Naive, &Drift, Loss::Absolute), &["undefined"]);
    Ok(())
}

#[test]
fn too_few_values_are_refused_with_both_numbers() {
    for model in law_models() {
        let error = model.fit(&quarterly([GAP, 3.0, GAP])).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooShort);
        assert!(error.to_string().ends_with("was given 1"), "{error}");
        assert_refused(model.fit(&quarterly([GAP; 9])), &["was given 0"]);
    }
    assert_refused(SeasonalNaive::new().fit(&zoo::airline().head(12)), &["13 values", "given 12"]);
}

#[test]
fn gaps_inside_never_shift_the_season() -> tszoo::Result<()> {
    let series = quarterly([1.0, 2.0, 3.0, 4.0, 11.0, GAP, 13.0, 14.0]);
    let [_, _, point, _, upper] = fan(&SeasonalNaive::new().fit(&series)?.forecast(4)?);
    assert_eq!(point, [11.0, 2.0, 13.0, 14.0]);
    // The second quarter was last seen two years back.
    assert_close(&[(upper[1] - point[1]) / (upper[0] - point[0])], &[2f64.sqrt()], 1e-12, "width");
    assert_eq!(Drift.fit(&quarterly([0.0, GAP, GAP, 6.0, 8.0]))?.parameter("drift")?, 2.0);
    Ok(())
}

#[test]
fn a_season_that_was_never_seen_is_named() -> tszoo::Result<()> {
    let series = quarterly([1.0, GAP, 3.0, 4.0, 5.0, GAP, 7.0, 8.0]);
    assert_refused(SeasonalNaive::new().fit(&series)?.forecast(2), &["2002-04-01", "gap"]);
    Ok(())
}

/// The models that are told of a season, or look for one.
fn seasonal_models() -> impl Iterator<Item = Box<dyn Model>> {
    let families = tszoo::catalog::families().iter().filter(|family| !family.is_seasonal());
    let names =
        families.map(|family| format!("{},", tszoo::catalog::model(family.name()).unwrap().name()));
    let blind: Vec<String> =
        names.chain(["Croston", "AR(", "ARIMA(1,0", "GARCH"].map(String::from)).collect();
    trained_models().into_iter().filter(move |model| {
        !blind.iter().any(|start| format!("{},", model.name()).starts_with(start))
    })
}

/// A wave with a little noise.
fn seasonal(period: usize, length: usize) -> tszoo::Result<Series> {
    let noise = Process::white_noise().sigma(0.1).simulate(length, 7)?;
    let wave =
        |t: usize| 100.0 + 10.0 * (std::f64::consts::TAU * (t as f64 + 0.3) / period as f64).sin();
    noise
        .with_values(noise.observed().enumerate().map(|(t, noise)| wave(t) + noise))?
        .with_periods([period])
}

#[test]
fn long_seasons_are_forecast() -> tszoo::Result<()> {
    for period in [52, 168, 365] {
        let (history, future) = seasonal(period, 4 * period)?.hold_out(period)?;
        for model in seasonal_models() {
            let miss = model.fit(&history)?.forecast(period)?.accuracy(&future)?.mae();
            assert!(miss < 2.0, "{} misses by {miss} at the period {period}", model.name());
        }
    }
    Ok(())
}

#[test]
fn every_seasonal_model_keeps_its_place_through_gaps() -> tszoo::Result<()> {
    let (history, future) = seasonal(4, 84)?.hold_out(4)?;
    let holed = history
        .values()
        .iter()
        .enumerate()
        .map(|(t, y)| if [9, 41, 42, 43, 78].contains(&t) { GAP } else { *y });
    let holed = history.with_values(holed)?;
    for model in seasonal_models() {
        let miss = model.fit(&holed)?.forecast(4)?.accuracy(&future)?.mae();
        assert!(miss < 1.0, "{} misses by {miss}", model.name());
    }
    assert!(Theta::auto().fit(&holed)?.notes()[0].contains("5 gaps were bridged"));
    Ok(())
}

#[test]
fn a_season_that_cannot_be_used_is_refused_or_noted() -> tszoo::Result<()> {
    for series in [seasonal(12, 11)?, seasonal(52, 40)?] {
        for model in seasonal_models() {
            match model.fit(&series) {
                Ok(fit) => assert!(!fit.notes().is_empty(), "{fit}"),
                Err(error) => assert_eq!(error.kind(), ErrorKind::TooShort, "{error}"),
            }
        }
    }
    assert!(Ets::auto().fit(&zoo::bikes().head(400))?.notes()[0].contains("168 is not modelled"));
    Ok(())
}

#[test]
fn automatic_selection_forecasts_any_short_series() -> tszoo::Result<()> {
    for name in [
        "holt-winters",
        "theta",
        "ets",
        "stl",
        "regression",
        "ar",
        "arima",
        "structural",
        "tbats",
        "gbm",
        "auto",
    ] {
        for length in 2..16 {
            let forecast =
                tszoo::catalog::model(name)?.fit(&zoo::beer().head(length))?.forecast(4)?;
            assert!(forecast.point().observed().all(|y| (0.0..600.0).contains(&y)), "{forecast}");
            assert!(length > 3 || !forecast.notes().is_empty(), "{forecast}");
        }
    }
    Ok(())
}

#[test]
fn a_zero_is_refused_by_models_that_multiply_and_avoided_by_the_rest() -> tszoo::Result<()> {
    let beer = zoo::beer().head(40);
    let series =
        beer.with_values(beer.observed().enumerate().map(|(t, y)| if t == 5 { 0.0 } else { y }))?;
    for model in law_models() {
        match needs_positive_values(&model) {
            true => assert_refused(model.fit(&series), &["1957-04-01 is 0"]),
            false => assert!(model.fit(&series)?.forecast(4).is_ok(), "{}", model.name()),
        }
    }
    Ok(())
}

#[test]
fn a_noiseless_pattern_is_continued() -> tszoo::Result<()> {
    let values = |t: usize| 100.0 + 0.5 * t as f64 + [3.0, -1.0, 0.0, -2.0][t % 4];
    let (history, future) = quarterly((0..44).map(values)).hold_out(4)?;
    for name in
        ["ets", "ets(A,A,A)", "regression", "ar", "arima", "arima(0,1,1)(0,1,1)", "structural"]
    {
        let forecast = tszoo::catalog::model(name)?.fit(&history)?.forecast(4)?;
        fan(&forecast).iter().for_each(|steps| assert_close(steps, future.values(), 1e-6, name));
    }
    Ok(())
}

#[test]
fn every_fit_reports_itself() -> tszoo::Result<()> {
    let series = zoo::beer().tail(60);
    for model in trained_models() {
        let fit = model.fit(&series)?;
        // What is learnt from examples, smoothed by rule or combined has no likelihood. A new family may be of either kind.
        let starts = |all: &[&str]| all.iter().any(|start| model.name().starts_with(start));
        let has_none = model.is_global() || starts(&["Foundation", "Croston", "Auto", "Mean of"]);
        let has_one = [
            "Mean",
            "Naive",
            "Seasonal",
            "Drift",
            "Simple",
            "Holt",
            "Theta",
            "ETS",
            "STL",
            "Regression",
            "AR",
            "Structural",
            "TBATS",
            "Prophet",
            "GARCH",
        ];
        if has_none || !starts(&has_one) && fit.criteria().is_err() {
            assert_refused(fit.criteria(), &["the model has none"]);
        } else {
            assert!(fit.parameter("sigma")? > 0.0 && fit.criteria()?.aicc().is_finite(), "{fit}");
            assert!(fit.to_string().contains("BIC"), "{fit}");
        }
        assert!(
            fit.residuals()?.tail(30).gaps().is_empty() && fit.check_residuals().is_ok(),
            "{fit}"
        );
        assert!(!fit.parameters().is_empty() && fit.plot().to_svg().is_ok(), "{fit}");
    }
    Ok(())
}

#[test]
fn an_actual_zero_spoils_only_mape() -> tszoo::Result<()> {
    let (train, test) = Series::from_values([1.0, 3.0, 2.0, 0.0, 4.0])?.hold_out(2)?;
    let accuracy = Naive.fit(&train)?.forecast(2)?.accuracy(&test)?;
    assert_refused(accuracy.mape(), &["MAPE is undefined", "at 4 is 0"]);
    assert_eq!((accuracy.mae(), accuracy.mase()?), (2.0, 2.0 / 1.5));
    assert!(accuracy.to_string().contains("MAPE is undefined"));
    Ok(())
}

#[test]
fn settings_out_of_range_are_refused() -> tszoo::Result<()> {
    let fit = Naive.fit(&zoo::airline())?;
    for level in [0.0, 100.0, 130.0, -20.0, 0.95, f64::NAN] {
        assert_refused(fit.forecast(1)?.interval(level), &["level", &level.to_string()]);
    }
    for horizon in [0, 1_000_000_000, usize::MAX] {
        assert_refused(fit.forecast(horizon), &["horizon", &horizon.to_string()]);
    }
    assert_refused(fit.forecast(500_000), &["9999"]);
    assert_refused(SeasonalNaive::new().period(0).fit(&zoo::airline()), &["period"]);
    assert_refused(Series::from_values([1.0, f64::INFINITY]), &["at 2", "infinite"]);
    assert_refused(zoo::sunspots().map(f64::ln), &["value 0 at 1754-01-01"]);
    Ok(())
}

#[test]
fn a_tiny_p_value_prints_as_a_bound() -> tszoo::Result<()> {
    assert!(stats::LjungBox::new().test(&zoo::keeling())?.to_string().contains("< 0.0001"));
    Ok(())
}

#[test]
fn many_gaps_do_not_hide_a_season() -> tszoo::Result<()> {
    let (history, future) = seasonal(12, 132)?.hold_out(12)?;
    let holed =
        history.observed().enumerate().map(|(t, y)| if t % 5 == 2 || t % 7 == 3 { GAP } else { y });
    let holed = history.with_values(holed)?;
    for name in ["theta", "ets", "stl", "regression", "ar", "structural"] {
        let miss = tszoo::catalog::model(name)?.fit(&holed)?.forecast(12)?.accuracy(&future)?.mae();
        assert!(miss < 1.0, "{name} misses by {miss}");
    }
    Ok(())
}

#[test]
fn growth_through_ten_powers_of_ten_is_followed() -> tszoo::Result<()> {
    let noise = Process::white_noise().sigma(0.02).simulate(121, 1)?;
    let series =
        noise.with_values((0..).zip(noise.observed()).map(|(t, e)| 1.2_f64.powi(t) * e.exp()))?;
    let (history, future) = series.hold_out(1)?;
    let growing = Ets::new(Form::Multiplicative, Trend::Multiplicative, None);
    assert!(growing.fit(&history)?.forecast(1)?.accuracy(&future)?.mape()? < 6.0);
    assert!(Ets::auto().fit(&history)?.forecast(1)?.point().mean() > history.highest()?.1);
    assert_refused(Naive.fit(&history.map(|y| y * 1e-200)?), &["change the unit"]);
    Ok(())
}
