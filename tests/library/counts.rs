//! Poisson and negative binomial models.

use rand::{RngExt, SeedableRng};
use rand_distr::{Gamma, Poisson};
use tszoo::models::Future;
use tszoo::prelude::*;

use crate::support::*;

#[test]
fn with_a_constant_level_they_are_the_regressions_of_statsmodels() -> tszoo::Result<()> {
    for case in cases(&fixture("counts")["regressions"]) {
        let (dataset, mut series) =
            (zoo::dataset(case["series"].as_str().unwrap())?, series_of(case));
        for name in case["regressors"].as_array().unwrap() {
            series = series.with_regressor(&dataset.column(name.as_str().unwrap())?)?;
        }
        let (wave, is_poisson) = (numbers(&case["fourier"]), case["dispersion"].is_null());
        let model = if is_poisson { Counts::poisson() } else { Counts::negative_binomial() };
        let fit = model.fourier(wave[0], wave[1] as usize).fix("alpha", 0.0).fit(&series)?;
        assert_close(
            &[fit.criteria()?.log_likelihood()],
            &numbers(&case["likelihood"]),
            1e-9,
            &fit,
        );
        let terms = fit.parameters().split_off(if is_poisson { 2 } else { 3 });
        let (errors, values): (Vec<f64>, Vec<f64>) =
            terms.iter().map(|(name, value)| (fit.standard_error(name).unwrap(), value)).unzip();
        assert_close(&values, &numbers(&case["coefficients"]), 1e-5, &fit);
        assert_close(&errors, &numbers(&case["errors"]), 1e-4, &fit);
        assert_close(fit.fitted()?.tail(12).values(), &numbers(&case["last_means"]), 1e-5, &fit);
        if !is_poisson {
            assert_close(
                &[fit.parameter("dispersion")?],
                &numbers(&case["dispersion"]),
                1e-5,
                &fit,
            );
        }
    }
    Ok(())
}

#[test]
fn with_a_moving_level_they_have_scipys_likelihood_and_quantiles() -> tszoo::Result<()> {
    for case in cases(&fixture("counts")["moving"]) {
        let is_poisson = case["parameters"]["dispersion"].is_null();
        let model =
            if is_poisson { Counts::poisson() } else { Counts::negative_binomial() }.non_seasonal();
        let fit = fixed(model.clone(), case, Counts::fix).fit(&series_of(case))?;
        assert_close(
            &[fit.criteria()?.log_likelihood()],
            &numbers(&case["likelihood"]),
            1e-9,
            &fit,
        );
        let forecast = fit.forecast(1)?;
        let quantiles = [0.025, 0.1, 0.5, 0.9, 0.975].map(|p| forecast.quantile(p).unwrap().mean());
        assert_eq!(quantiles[..], numbers(&case["quantiles"]), "{fit}");
        let best = model.fit(&series_of(case))?;
        assert!(best.criteria()?.log_likelihood() > numbers(&case["best"])[0] - 1e-3, "{best}");
    }
    Ok(())
}

/// Counts from the model itself, with α = 0.1 and κ = 0.2, and a weekly factor that is 0 on the seventh day.
fn simulated(length: usize, level: f64, seed: u64) -> Series {
    let (mut random, mut level) = (rand_pcg::Pcg64Mcg::seed_from_u64(seed), level);
    let count = |t: usize| {
        let factor = [1.0, 0.8, 0.8, 1.0, 1.4, 2.0, 0.0][t % 7];
        let rate = level * factor * random.sample(Gamma::new(5.0, 0.2).unwrap());
        let y = Poisson::new(rate).map_or(0.0, |poisson| random.sample(poisson));
        level += 0.1 * (y - level * factor) / (0.9 + 0.1 * factor);
        y
    };
    Series::new("2024-01-01", Frequency::DAILY, (0..length).map(count)).unwrap()
}

#[test]
fn a_week_with_a_closed_day_is_found_through_gaps() -> tszoo::Result<()> {
    let series = simulated(700, 60.0, 1).ignoring("2024-03-05", "2024-03-14")?;
    let fit = Counts::negative_binomial().fit(&series)?;
    assert!(fit.name().ends_with("3 Fourier[7]") && fit.notes().is_empty(), "{fit}");
    assert!(
        (fit.parameter("alpha")? - 0.1).abs() < 0.04
            && (fit.parameter("dispersion")? - 0.2).abs() < 0.04,
        "{fit}"
    );
    let [_, _, point, _, high] = fan(&fit.forecast(7)?);
    assert!(point[6] < 1e-3 && high[6] == 0.0 && point[5] > 2.0 * point[1], "{point:?}");
    Ok(())
}

#[test]
fn later_quantiles_hold_as_the_level_wanders() -> tszoo::Result<()> {
    let model =
        Counts::negative_binomial().fourier(7.0, 3).fix("alpha", 0.1).fix("dispersion", 0.2);
    let mut below = [0.0; 2];
    for seed in 0..600 {
        let (past, future) = simulated(161, 500.0, seed).hold_out(21)?;
        let forecast = model.fit(&past)?.forecast(21)?;
        for (share, probability) in below.iter_mut().zip([0.1, 0.9]) {
            let bounds = forecast.quantile(probability)?;
            *share += (14..20)
                .filter(|step| future.values()[*step] <= bounds.values()[*step])
                .count() as f64
                / 36.0;
        }
    }
    assert!((below[0] - 10.0).abs() < 2.5 && (below[1] - 90.0).abs() < 2.5, "{below:?}");
    Ok(())
}

#[test]
fn what_is_not_a_count_is_refused_by_its_time() -> tszoo::Result<()> {
    for model in count_models() {
        assert_refused(
            model.fit(&quarterly([1.0, 0.0, 2.5, 3.0, 0.0])),
            &["whole numbers", "2000-07-01 is 2.5"],
        );
        assert_refused(model.fit(&quarterly([1.0, -1.0, 2.0, 3.0, 0.0])), &["2000-04-01 is -1"]);
        assert_refused(model.fit(&quarterly([1.0, 1e15, 2.0, 3.0, 0.0])), &["at most"]);
        assert_refused(model.fit(&quarterly([1.0, 2.0])), &["given 2"]);
        assert_refused(
            model
                .fit(&zoo::scripts())?
                .update(&Series::new("2008-07", Frequency::MONTHLY, [-1.0])?)?
                .forecast(1),
            &["negative"],
        );
    }
    assert_refused(
        Counts::poisson().fix("dispersion", 1.0).fit(&zoo::scripts()),
        &["`dispersion`"],
    );
    assert_refused(Counts::poisson().fix("alpha", 1.0).fit(&zoo::scripts()), &["`alpha`", "0.99"]);
    Ok(())
}

#[test]
fn a_few_sales_make_no_season_and_packs_stay_whole() -> tszoo::Result<()> {
    let rare = (0..48).map(|t| if t % 12 == 3 { f64::from(6 * (1 + t / 24)) } else { 0.0 });
    let fit =
        Counts::negative_binomial().fit(&Series::new("2020-01", Frequency::MONTHLY, rare)?)?;
    assert!(
        fit.name() == "Negative binomial" && fit.notes().concat().contains("packs of 6"),
        "{fit}"
    );
    assert!(fit.forecast(12)?.quantile(0.97)?.observed().all(|y| y > 0.0 && y % 6.0 == 0.0));
    Ok(())
}

#[test]
fn long_seasons_and_regressors_are_followed() -> tszoo::Result<()> {
    for period in [52, 168, 365] {
        let mean = |t: usize| {
            60.0 * (0.5 * (std::f64::consts::TAU * t as f64 / period as f64).sin()).exp()
        };
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        let counts = (0..3 * period).map(|t| random.sample(Poisson::new(mean(t)).unwrap()));
        let forecast = Counts::poisson()
            .fit(&Series::from_values(counts)?.with_periods([period])?)?
            .forecast(period)?;
        let miss = forecast.accuracy(&forecast.point().with_values((0..period).map(mean))?)?.mae();
        assert!(miss < 2.0, "{miss} at the period {period}");
    }
    let price = zoo::dataset("tuna")?.column("price_1")?;
    let fit = Counts::negative_binomial().fit(&zoo::tuna().with_regressor(&price)?)?;
    let ahead = fit.forecast_with(&Future::new(2).with_values("price_1", [0.6, 0.8]))?;
    let ratio = ahead.point().values()[1] / ahead.point().values()[0];
    assert_close(&[ratio.ln()], &[0.2 * fit.parameter("price_1")?], 1e-9, &fit);
    Ok(())
}

#[test]
fn a_level_that_follows_every_count_is_noted() -> tszoo::Result<()> {
    let (model, hours) =
        (Counts::negative_binomial().fourier(24.0, 6), zoo::series("bikes")?.tail(24 * 28));
    let is_noted =
        |model: Counts| model.fit(&hours).map(|fit| fit.notes().concat().contains("one odd count"));
    assert!(is_noted(model.clone())? && !is_noted(model.fix("alpha", 0.02))?);
    Ok(())
}
