//! Panels, systems of equations, hierarchies and ranks.

use serde_json::Value;
use tszoo::models::Fit;
use tszoo::prelude::*;

use crate::support::*;

pub fn columns(case: &Value, change: fn(Series) -> tszoo::Result<Series>) -> Vec<Series> {
    let column = |name: &Value| change(zoo::dataset("us-macro")?.column(name.as_str().unwrap())?);
    cases(&case["names"]).iter().map(|name| column(name).unwrap()).collect()
}

#[test]
fn a_var_agrees_with_statsmodels() -> tszoo::Result<()> {
    for case in cases(&fixture("many_series")["var"]) {
        let (panel, order) =
            (columns(case, |one| one.returns()), numbers(&case["order"])[0] as usize);
        let fit = Var::new(order).fit(&panel)?;
        let lags = (1..=order)
            .flat_map(|lag| panel.iter().map(move |one| format!("{}, lag {lag}", one.name())));
        let terms: Vec<String> = ["constant".to_owned()].into_iter().chain(lags).collect();
        for (at, forecast) in fit.forecast(10)?.iter().enumerate() {
            let name = panel[at].name();
            let both = |term: &String| {
                (fit.coefficient(name, term).unwrap(), fit.standard_error(name, term).unwrap())
            };
            let (values, errors): (Vec<f64>, Vec<f64>) = terms.iter().map(both).unzip();
            let [_, _, point, _, high] = fan(forecast);
            for (key, ours) in
                [("coefficients", values), ("errors", errors), ("point", point), ("hi95", high)]
            {
                assert_matches(&ours, &case[key][at], (name, key));
            }
        }
        let test = fit.granger(panel[1].name(), panel[0].name())?;
        assert_matches(&[test.statistic()], &case["granger"][0], "Granger");
        assert_matches(&[test.p_value()], &case["granger"][1], "its p-value");
        let criteria = Var::new(8).criteria(&panel)?.to_csv();
        let ours = criteria
            .lines()
            .skip(1)
            .flat_map(|row| row.split(',').skip(1))
            .map(|cell| cell.parse().unwrap());
        let theirs: Vec<f64> = cases(&case["criteria"]).iter().flat_map(numbers).collect();
        assert_close(&ours.collect::<Vec<f64>>(), &theirs, 1e-6, "the criteria");
        assert_eq!(case["chosen"], Var::auto(8).fit(&panel)?.order());
    }
    Ok(())
}

#[test]
fn engle_granger_agrees_with_statsmodels() -> tszoo::Result<()> {
    for case in cases(&fixture("many_series")["cointegration"]) {
        let lags = case["lags"].as_u64().map(|lags| lags as usize);
        let test = stats::engle_granger(&columns(case, |one| one.map(f64::ln)), lags)?;
        let critical = [1.0, 5.0, 10.0].map(|level| test.critical_value(level).unwrap());
        for (at, ours) in [test.statistic(), test.p_value()].into_iter().chain(critical).enumerate()
        {
            assert_matches(&[ours], &case["result"][at], case);
        }
    }
    Ok(())
}

/// A random walk, and a series that closes half of its gap to 3 + twice that walk at each step.
pub fn tied(length: usize, seed: u64) -> tszoo::Result<[Series; 2]> {
    let leader = Process::random_walk().simulate(length, 2 * seed)?.with_name("leader");
    let (noise, mut y) = (Process::white_noise().simulate(length, 2 * seed + 1)?, vec![3.0]);
    for t in 1..length {
        y.push(
            y[t - 1] - 0.5 * (y[t - 1] - 3.0 - 2.0 * leader.values()[t - 1]) + noise.values()[t],
        );
    }
    Ok([leader.with_values(y)?.with_name("follower"), leader])
}

#[test]
fn error_correction_finds_who_follows_and_its_intervals_cover() -> tszoo::Result<()> {
    let fit = ErrorCorrection::new(1).fit(&tied(5000, 0)?)?;
    let found = [
        fit.relation()[1].1,
        fit.coefficient("follower", "deviation")?,
        fit.coefficient("leader", "deviation")?,
    ];
    assert_close(&found, &[2.0, -0.5, 0.0], 0.015, &fit);
    assert!(
        fit.granger("leader", "follower")?.rejects()
            && !fit.granger("follower", "leader")?.rejects()
    );
    let mut coverage = 0.0;
    for seed in 0..1000 {
        let pair = tied(606, seed)?;
        let forecasts =
            ErrorCorrection::new(1).fit(&pair.each_ref().map(|one| one.head(600)))?.forecast(6)?;
        coverage += forecasts[0].accuracy(&pair[0])?.at_step(6)?.coverage(80.0)? / 1000.0;
    }
    assert!((coverage - 80.0).abs() < 3.0, "{coverage}");
    Ok(())
}

#[test]
fn a_system_uses_the_shared_times_and_refuses_what_it_cannot_fit() -> tszoo::Result<()> {
    let [y, x] = tied(60, 1)?;
    let forecasts = Var::new(1).fit(&[y.tail(50), x.head(55)])?.forecast(1)?;
    assert_eq!(
        (forecasts[1].history().len(), forecasts[0].point().start().to_string()),
        (45, "56".into())
    );
    let with = |other: Series| Var::new(2).fit(&[y.clone(), other]);
    assert_refused(Var::new(1).fit(std::slice::from_ref(&x)), &["two series"]);
    assert_refused(with(y.clone()), &["two series are called `follower`"]);
    assert_refused(with(y.clone().with_name("copy")), &["`copy, lag 1` repeats"]);
    assert_refused(with(x.head(7)), &["needs at least 9", "given 7"]);
    assert_refused(with(zoo::beer()), &["different calendars"]);
    let holed =
        x.with_values((0..).zip(x.observed()).map(|(t, x)| if t == 9 { GAP } else { x }))?;
    assert_refused(with(holed), &["`leader` has one at 10"]);
    assert_refused(Var::auto(usize::MAX).fit(&[y.clone(), x.clone()]), &["order"]);
    assert_refused(with(x.clone())?.granger("leeder", "follower"), &["did you mean `leader`"]);
    assert_refused(
        stats::engle_granger(&[x.map(|x| 3.0 * x)?, x], None),
        &["undefined", "exactly"],
    );
    Ok(())
}

fn fuels() -> tszoo::Result<(Hierarchy, Vec<Fit>)> {
    let fuel = |name| zoo::dataset("us-energy").and_then(|all| all.column(name)).unwrap().tail(120);
    let fuels = Hierarchy::new(&["coal", "gas", "petroleum", "nuclear", "hydro"].map(fuel))?
        .sum("fossil", ["coal", "gas", "petroleum"])?
        .sum("total", ["fossil", "nuclear", "hydro"])?;
    let fit = |(series, lag)| SeasonalNaive::new().period(lag).fit(series);
    let fits =
        fuels.series().iter().zip([12, 12, 1, 12, 1, 1, 12]).map(fit).collect::<Result<_, _>>()?;
    Ok((fuels, fits))
}

#[test]
fn reconciliation_agrees_with_hierarchicalforecast() -> tszoo::Result<()> {
    let (fuels, fits) = fuels()?;
    for case in cases(&fixture("many_series")["reconciliation"]) {
        let how = if case["method"] == "ols" {
            Reconciliation::LeastSquares
        } else {
            Reconciliation::MinT
        };
        // The fixture has the total before the fossil fuels.
        for (forecast, at) in fuels.reconcile(&fits, 6, how)?.iter().zip([0, 1, 2, 3, 4, 6, 5]) {
            assert_matches(forecast.point().values(), &case["point"][at], (how, at));
        }
    }
    Ok(())
}

#[test]
fn reconciled_forecasts_add_up() -> tszoo::Result<()> {
    let (fuels, fits) = fuels()?;
    for how in [Reconciliation::BottomUp, Reconciliation::LeastSquares, Reconciliation::MinT] {
        let all = fuels.reconcile(&fits, 6, how)?;
        for (sum, parts) in [(5, &all[..3]), (6, &all[..5])] {
            let added = |step: usize| parts.iter().map(|part| part.point().values()[step]).sum();
            assert_close(
                all[sum].point().values(),
                &(0..6).map(added).collect::<Vec<f64>>(),
                1e-14,
                how,
            );
            let width = |at: usize| fan(&all[at])[4][0] - fan(&all[at])[0][0];
            assert!(width(sum) > 0.0 && width(sum) < (0..parts.len()).map(width).sum());
        }
    }
    let bottom_up = fuels.reconcile(&fits, 6, Reconciliation::BottomUp)?;
    assert_close(
        &fan(&bottom_up[1]).concat(),
        &fan(&fits[1].forecast(6)?).concat(),
        1e-9,
        "the bottom",
    );
    Ok(())
}

#[test]
fn a_hierarchy_that_does_not_fit_together_is_refused() -> tszoo::Result<()> {
    let (fuels, mut fits) = fuels()?;
    assert_refused(fuels.clone().sum("more", ["fossil", "gas"]), &["`gas` twice"]);
    assert_refused(fuels.clone().sum("more", ["gass"]), &["did you mean `gas`"]);
    assert_refused(fuels.clone().sum("coal", ["gas"]), &["two series are called `coal`"]);
    assert_refused(Hierarchy::new(&[zoo::airline(), zoo::sugar()]), &["same times"]);
    assert_refused(fuels.reconcile(&fits[1..], 1, Reconciliation::MinT), &["7 series", "not 6"]);
    fits.swap(0, 1);
    assert_refused(
        fuels.reconcile(&fits, 1, Reconciliation::MinT),
        &["`gas` is in the place of `coal`"],
    );
    Ok(())
}

#[cfg(feature = "polars")]
#[test]
fn a_data_frame_is_forecast_into_another_with_failures_apart() -> tszoo::Result<()> {
    let frame = tszoo::io::to_frame(&[zoo::airline(), zoo::sugar().head(2), zoo::keeling()])?;
    let batch =
        panel::forecast(&SeasonalNaive::new(), &Reader::new().read_frame(&frame)?.series, 4);
    assert_eq!(batch.to_table(&[80.0])?.to_frame()?.shape(), (8, 6));
    assert!(batch.to_string().contains("sugar failed: ") && batch.failures().len() == 1, "{batch}");
    Ok(())
}

#[test]
fn friedman_and_nemenyi_agree_with_scipy() -> tszoo::Result<()> {
    for case in cases(&fixture("many_series")["friedman"]) {
        let ranked =
            stats::friedman(&cases(&case["scores"]).iter().map(numbers).collect::<Vec<_>>())?;
        let ours = [ranked.test.statistic(), ranked.test.p_value(), ranked.critical_distance];
        (0..3).for_each(|at| assert_matches(&[ours[at]], &case["result"][at], at));
    }
    assert_eq!(stats::friedman(&[[GAP, 2.0, 2.0], [3.0, 1.0, 2.0]])?.ranks, [3.0, 1.25, 1.75]);
    assert_refused(stats::friedman(&[[1.0, 1.0]; 3]), &["undefined", "tie"]);
    Ok(())
}

#[test]
fn a_heat_map_that_cannot_be_drawn_says_why() {
    let map = |ratios: Vec<f64>| Figure::heat_map(["a", "b"], [("<m>", ratios)]);
    assert!(map(vec![0.0, GAP]).to_svg().unwrap().contains("&lt;m&gt;"));
    assert_refused(map(vec![1.0]).to_svg(), &["`<m>` needs 2 ratios"]);
    assert_refused(
        Figure::stack([map(vec![1.0; 2]), zoo::beer().plot()]).to_svg(),
        &["cannot share"],
    );
}
