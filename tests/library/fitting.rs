//! A second try at a fit that does not converge, and intervals that allow for the error in the parameters.

use rayon::prelude::*;
use tszoo::catalog;
use tszoo::models::Future;
use tszoo::prelude::*;

use crate::support::*;

fn tuna(column: &str, weeks: std::ops::Range<usize>) -> tszoo::Result<Series> {
    zoo::dataset("tuna")?.column(column)?.slice(weeks).with_periods([4])
}

#[test]
fn a_second_try_rescues_a_fit_that_does_not_converge() -> tszoo::Result<()> {
    // With the log-likelihood at which BFGS alone runs out of iterations.
    for (model, series, stalled) in [
        ("ets(M,M,A)", tuna("sales_4", 138..174)?, -366.697),
        ("ets(A,M,A)", tuna("sales_1", 58..74)?, -191.085),
    ] {
        let fit = catalog::model(model)?.fit(&series)?;
        assert!(
            fit.notes().is_empty() && fit.criteria()?.log_likelihood() > stalled + 0.05,
            "{fit}"
        );
    }
    let hopeless = catalog::model("ets(A,M,M)")?.fit(&tuna("sales_1", 30..66)?)?;
    assert!(hopeless.notes().concat().contains("did not converge"), "{hopeless}");
    Ok(())
}

/// The coverage of 90% intervals four steps ahead, on short series, without and with the allowance.
fn coverages(process: &Process, models: [&dyn Model; 2]) -> [f64; 2] {
    const TRIALS: u64 = 500;
    models.map(|model| {
        let covers = |seed: &u64| {
            let (past, future) = process.simulate(20, *seed)?.hold_out(4)?;
            Ok::<_, Error>(
                model.fit(&past)?.forecast(4)?.accuracy(&future)?.at_step(4)?.coverage(90.0)? > 0.0,
            )
        };
        let covered = (0..TRIALS).into_par_iter().filter(|seed| covers(seed).unwrap()).count();
        100.0 * covered as f64 / TRIALS as f64
    })
}

#[test]
fn allowing_for_the_parameters_recovers_coverage() {
    let (arima, ets) = (Arima::new(1, 0, 0), Ets::new(Form::Additive, Trend::None, None));
    for [plain, wider] in [
        coverages(&Process::ar(&[0.7]), [&arima, &arima.clone().parameter_uncertainty()]),
        coverages(
            &Process::random_walk().ma(&[-0.5]),
            [&ets, &ets.clone().parameter_uncertainty()],
        ),
    ] {
        println!("{plain} and {wider}");
        assert!(
            plain < 85.0 && wider - plain > (90.0 - plain) / 3.0 && wider < 93.0,
            "{plain}, {wider}"
        );
    }
}

#[test]
fn the_allowance_fades_on_a_long_series_and_keeps_the_point() -> tszoo::Result<()> {
    let series = Process::ar(&[0.5]).simulate(1000, 1)?.ignoring(500, 503)?;
    let [plain, wider] = ["arima(1,0,0)", "ARIMA(1,0,0) with mean, parameter uncertainty"]
        .map(|name| fan(&catalog::model(name).unwrap().fit(&series).unwrap().forecast(3).unwrap()));
    assert_eq!(plain[2], wider[2]);
    assert_close(&wider.concat(), &plain.concat(), 0.01, "the bounds");
    assert_refused(
        catalog::model("theta, parameter uncertainty").map(drop),
        &["these can: ets, arima"],
    );
    Ok(())
}

#[test]
fn the_allowance_has_no_unit_and_takes_regressors_and_wrappers() -> tszoo::Result<()> {
    let price = zoo::dataset("tuna")?.column("price_1")?;
    let sales = zoo::tuna().head(30).with_regressor(&price)?;
    let model = Transformed::new(Arima::new(1, 0, 0).parameter_uncertainty(), BoxCox::LOG);
    let forecast = model.fit(&sales)?.forecast_with(&Future::new(3).with_regressors(&[price]))?;
    assert!(forecast.name().contains("parameter uncertainty") && fan(&forecast)[0][2] > 0.0);
    let (model, beer) = (Ets::auto().parameter_uncertainty(), zoo::beer().tail(30));
    let plain = fan(&model.fit(&beer)?.forecast(6)?);
    let scaled = threads(1, || model.fit(&beer.map(|y| y * 1e-9)?)?.forecast(2))?;
    let expected: Vec<f64> =
        plain.iter().flat_map(|steps| [steps[0] * 1e-9, steps[1] * 1e-9]).collect();
    assert_close(&fan(&scaled).concat(), &expected, 1e-6, "scaled");
    Ok(())
}
