//! Impulse responses, Johansen's tests, VECMs, and systems as models of a panel.

use serde_json::Value;
use tszoo::catalog;
use tszoo::models::Forecast;
use tszoo::prelude::*;

use crate::many_series::{columns, tied};
use crate::support::*;

fn count(case: &Value, key: &str) -> usize {
    numbers(&case[key])[0] as usize
}

fn logs(case: &Value) -> Vec<Series> {
    columns(case, |one| one.map(f64::ln))
}

/// A series' place and name.
type Member<'a> = (usize, &'a str);

fn pairs(panel: &[Series]) -> Vec<(Member<'_>, Member<'_>)> {
    let names = panel.iter().map(Series::name).enumerate();
    names.clone().flat_map(|to| names.clone().map(move |from| (to, from))).collect()
}

#[test]
fn impulse_responses_and_their_errors_agree_with_statsmodels() -> tszoo::Result<()> {
    for case in cases(&fixture("systems")["responses"]) {
        let panel = columns(case, |one| one.returns());
        let fit = Var::new(count(case, "order")).fit(&panel)?;
        for ((i, to), (j, from)) in pairs(&panel) {
            let both = [fit.impulse_response(from, to, 8)?, fit.unit_response(from, to, 8)?];
            for (key, found) in ["orthogonal", "unit"].into_iter().zip(both) {
                assert_matches(found.response().values(), &case[key][i][j], (key, from, to));
                let errors = &case[format!("{key}_errors")][i][j];
                assert_matches(found.standard_errors().values(), errors, (key, from, to));
            }
            let share = fit.variance_decomposition(to, 8)?.share(from)?;
            assert_matches(share.values(), &case["shares"][i][j], (from, to));
        }
    }
    Ok(())
}

fn johansen(case: &Value) -> tszoo::Result<stats::JohansenTests> {
    let terms = match case["trend"].as_str() {
        Some("n") => Deterministic::None,
        Some("c") => Deterministic::Constant,
        _ => Deterministic::Trend,
    };
    stats::johansen(&logs(case), count(case, "lags"), terms)
}

#[test]
fn johansens_tests_agree_with_statsmodels() -> tszoo::Result<()> {
    let all = fixture("systems");
    for case in cases(&all["johansen"]) {
        let found = johansen(case)?;
        assert_matches(found.eigenvalues(), &case["eigenvalues"], &case["names"]);
        assert_eq!(case["rank"], found.rank());
        for (key, tests) in [("trace", found.trace()), ("maximum", found.maximum_eigenvalue())] {
            for (rank, test) in tests.iter().enumerate() {
                assert_matches(&[test.statistic()], &case[key][rank], (key, rank));
                let critical = [10.0, 5.0, 1.0].map(|level| test.critical_value(level).unwrap());
                assert_matches(&critical, &case[format!("{key}_critical")][rank], (key, rank));
                assert_eq!(test.rejects(), test.statistic() > critical[1]);
            }
        }
    }
    for case in cases(&all["ratios"]) {
        let trace: Vec<f64> = johansen(case)?.trace().iter().map(|one| one.statistic()).collect();
        assert_matches(&trace, &case["trace"], case);
    }
    Ok(())
}

#[test]
fn johansens_p_values_are_uniform_when_nothing_is_cointegrated() -> tszoo::Result<()> {
    const TRIALS: u64 = 1000;
    let mut below = [0.0; 3];
    for trial in 0..TRIALS {
        let walk = |at: u64| Process::random_walk().constant(0.5).simulate(400, 3 * trial + at);
        let tests = stats::johansen(&[walk(0)?, walk(1)?, walk(2)?], 0, Deterministic::Constant)?;
        for (share, limit) in below.iter_mut().zip([0.05, 0.3, 0.7]) {
            *share += f64::from(tests.trace()[0].p_value() < limit) / TRIALS as f64;
        }
    }
    // Three standard errors.
    let misses = [(below[0] - 0.05) / 0.021, (below[1] - 0.3) / 0.044, (below[2] - 0.7) / 0.044];
    assert!(misses.iter().all(|miss| miss.abs() < 1.0), "{below:?}");
    Ok(())
}

#[test]
fn a_vecm_agrees_with_statsmodels() -> tszoo::Result<()> {
    for case in cases(&fixture("systems")["vecm"]) {
        let (panel, rank) = (logs(case), count(case, "rank"));
        let model = Vecm::new(count(case, "lags")).rank(rank);
        let fit = if case["drift"] == true { model } else { model.without_drift() }.fit(&panel)?;
        for (at, vector) in fit.cointegrating_vectors().iter().enumerate() {
            assert_matches(vector, &case["vectors"][at], fit.name());
        }
        let table = csv::Reader::from_reader(std::io::Cursor::new(fit.to_table().to_csv()));
        let terms: Vec<String> = table.into_records().map(|row| row.unwrap()[0].into()).collect();
        for (at, forecast) in fit.forecast(8)?.iter().enumerate() {
            let name = panel[at].name();
            let values = terms.iter().map(|term| fit.coefficient(name, term).unwrap());
            let slopes = terms.iter().filter(|term| *term != "constant");
            let errors = slopes.map(|term| fit.standard_error(name, term).unwrap());
            let [_, _, point, _, high] = fan(forecast);
            let ours: [Vec<f64>; 4] = [values.collect(), errors.collect(), point, high];
            for (key, ours) in ["coefficients", "errors", "point", "hi95"].into_iter().zip(ours) {
                assert_matches(&ours, &case[key][at], (fit.name(), name, key));
            }
        }
        for ((i, to), (j, from)) in pairs(&panel) {
            let found = fit.impulse_response(from, to, 8)?;
            assert_matches(found.response().values(), &case["orthogonal"][i][j], (from, to));
        }
    }
    Ok(())
}

#[test]
fn a_vecm_of_the_highest_rank_is_a_var_and_its_order_of_series_does_not_matter() -> tszoo::Result<()>
{
    let [y, x] = tied(200, 3)?;
    let first = |all: Vec<Forecast>| all[0].point().values().to_vec();
    let (pair, backwards) = ([y.clone(), x.clone()], [x, y]);
    let full = first(Vecm::new(1).rank(2).fit(&pair)?.forecast(5)?);
    assert_close(&full, &first(Var::new(2).fit(&pair)?.forecast(5)?), 1e-9, "rank 2");
    let [ours, theirs] = [&pair, &backwards].map(|one| Vecm::new(1).rank(1).fit(one)?.forecast(5));
    assert_close(&fan(&ours?[0]).concat(), &fan(&theirs?[1]).concat(), 1e-9, "backwards");
    assert_refused(Vecm::new(1).rank(3).fit(&pair), &["rank", "3"]);
    assert_refused(Vecm::new(1).without_drift().fit(&pair), &["rank of 1 or more"]);
    assert_refused(Vecm::new(usize::MAX).fit(&pair), &["lags"]);
    let twice = [pair[0].clone(), pair[0].map(|y| 2.0 * y)?.with_name("twice")];
    assert_refused(stats::johansen(&twice, 1, Deterministic::Constant), &["undefined", "exactly"]);
    assert_refused(
        Var::new(1).fit(&pair)?.impulse_response("leader", "follower", 1 << 40),
        &["steps"],
    );
    Ok(())
}

#[test]
fn the_bands_of_impulse_responses_cover() -> tszoo::Result<()> {
    // The follower gets half of its gap to twice the leader, whose shock of 1 lasts.
    let mut covered = 0.0;
    for seed in 0..500 {
        let [y, x] = tied(1000, seed)?;
        let band =
            Var::new(1).fit(&[x, y])?.impulse_response("leader", "follower", 2)?.band(80.0)?;
        covered += f64::from((band.lower.at(2)?..band.upper.at(2)?).contains(&1.5)) / 5.0;
    }
    assert!((covered - 80.0).abs() < 5.0, "{covered}");
    Ok(())
}

fn forecasts(model: &str, panel: &[Series]) -> Vec<tszoo::Result<Forecast>> {
    catalog::model(model)
        .unwrap()
        .fit_panel(panel)
        .into_iter()
        .map(|fit| fit?.forecast(4))
        .collect()
}

#[test]
fn a_system_by_name_forecasts_as_its_equations_do_in_any_unit() -> tszoo::Result<()> {
    let pair = tied(120, 2)?;
    for (name, fit) in
        [("var(2)", Var::new(2).fit(&pair)?), ("vecm(1,rank:1)", Vecm::new(1).rank(1).fit(&pair)?)]
    {
        for (ours, theirs) in forecasts(name, &pair).into_iter().zip(fit.forecast(4)?) {
            assert_close(&fan(&ours?).concat(), &fan(&theirs).concat(), 1e-9, name);
        }
    }
    for name in ["var", "vecm"] {
        let plain = forecasts(name, &pair).remove(0)?;
        let mixed =
            forecasts(name, &[pair[0].map(|y| y * 1e-9)?, pair[1].map(|x| x * 1e12)?]).remove(0)?;
        let expected: Vec<f64> = fan(&plain).concat().iter().map(|y| y * 1e-9).collect();
        assert_close(&fan(&mixed).concat(), &expected, 1e-9, name);
        assert_eq!(fan(&forecasts(plain.name(), &pair).remove(0)?), fan(&plain));
    }
    Ok(())
}

#[test]
fn a_series_that_cannot_join_a_system_fails_alone() -> tszoo::Result<()> {
    let [y, x] = tied(120, 2)?;
    let total = y.zip_with(&x, |y, x| y + x)?.with_name("total");
    let odd = [
        x.tail(3).with_name("new"),
        x.map(|_| 4.5)?.with_name("flat"),
        zoo::beer().head(50),
        total,
    ];
    for name in ["var(2)", "vecm(1)"] {
        let all = forecasts(name, &[&[y.clone(), x.clone()], &odd[..]].concat());
        assert_eq!(
            fan(&all[0].clone()?),
            fan(&forecasts(name, &[y.clone(), x.clone()]).remove(0)?)
        );
        assert_refused(all[2].clone(), &["left out", "given 3"]);
        assert_eq!(all[3].clone()?.point().values(), [4.5; 4]);
        assert_refused(all[4].clone(), &["different calendars"]);
        assert_refused(all[5].clone(), &["left out"]);
        assert_refused(catalog::model(name)?.fit(&y), &["two series or more"]);
    }
    Ok(())
}

#[test]
fn a_system_takes_ragged_ends_and_gaps_and_says_so() -> tszoo::Result<()> {
    let [y, x] = tied(300, 4)?;
    let whole = forecasts("var(1)", &[y.clone(), x.clone()]).remove(0)?;
    let ragged = forecasts("var(1)", &[y.clone(), x.head(297).ignoring(50, 51)?]);
    let (follower, leader) = (ragged[0].clone()?, ragged[1].clone()?);
    assert_eq!([&follower, &leader].map(|one| one.point().start().to_string()), ["301", "298"]);
    assert!(
        follower.notes().concat().contains("from 1 to 297")
            && leader.notes().concat().contains("2 gaps")
    );
    let width = |forecast: &Forecast| fan(forecast)[4][0] - fan(forecast)[0][0];
    assert!(width(&follower) > 1.2 * width(&whole), "{follower}");

    let case = &fixture("systems")["ragged"][0];
    let panel = columns(case, |one| one.returns());
    let panel: Vec<Series> =
        panel.iter().zip([0, 3, 5]).map(|(one, lost)| one.head(one.len() - lost)).collect();
    let [_, _, point, _, high] = fan(&forecasts("var(2)", &panel).remove(0)?);
    assert_matches(&point, &case["point"], "the Kalman filter's mean");
    assert_matches(&high, &case["hi95"], "its bound");
    Ok(())
}

#[test]
fn a_backtest_of_a_system_hides_the_future_of_every_series() -> tszoo::Result<()> {
    let [y, x] = tied(100, 5)?;
    let altered = x.head(96).append(&x.tail(4).map(|x| x + 50.0)?)?;
    let model = catalog::model("vecm")?;
    let [before, after] = [x, altered].map(|x| {
        let scores = Backtest::new(2).origins(2).run_panel(&[y.clone(), x], &[&model]).remove(0);
        let accuracy = scores.and_then(|scores| scores.of(&model)).unwrap();
        accuracy.folds().iter().map(|fold| fan(fold.forecast())).collect::<Vec<_>>()
    });
    assert!(before[0] == after[0] && before[1] != after[1]);
    Ok(())
}

#[test]
fn a_season_that_a_system_leaves_is_noted() -> tszoo::Result<()> {
    let fuels =
        ["coal", "gas"].map(|name| zoo::dataset("us-energy").unwrap().column(name).unwrap());
    assert!(forecasts("var(1)", &fuels).remove(0)?.notes().concat().contains("a season of 12"));
    Ok(())
}

#[test]
fn a_choice_of_lags_leaves_out_those_that_a_launch_makes_collinear() -> tszoo::Result<()> {
    let [y, x] = tied(60, 1)?;
    let launch = y.head(57).map(|_| 0.0)?.append(&y.tail(3))?;
    let panel = [launch, x];
    assert_refused(Var::new(6).fit(&panel).map(drop), &["repeats the terms"]);
    assert!(Var::auto(6).fit(&panel)?.order() < 3);
    Ok(())
}
