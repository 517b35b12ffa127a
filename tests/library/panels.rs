//! Features of series, and grouped and temporal hierarchies.

use tszoo::models::Fit;
use tszoo::prelude::*;

use crate::support::*;

const METHODS: [Reconciliation; 7] = [
    Reconciliation::BottomUp,
    Reconciliation::LeastSquares,
    Reconciliation::MinT,
    Reconciliation::StructuralScaling,
    Reconciliation::VarianceScaling,
    Reconciliation::TopDown,
    Reconciliation::ForecastProportions,
];

fn method(case: &serde_json::Value) -> Reconciliation {
    METHODS.into_iter().find(|how| case["method"] == how.name()).unwrap()
}

fn tasmania() -> Vec<Series> {
    let trips = zoo::dataset("trips").unwrap().panel();
    trips.into_iter().filter(|one| one.name().starts_with("TAS/")).collect()
}

#[test]
fn features_agree_with_tsfeatures() -> tszoo::Result<()> {
    for case in cases(&fixture("panels")["features"]) {
        let found = panel::features(&[series_of(case)]);
        for name in found.names() {
            assert_close(
                &found.column(name)?,
                &numbers(&case["features"][name]),
                1e-8,
                (&case["series"], name),
            );
        }
    }
    Ok(())
}

#[test]
fn the_map_agrees_with_scikit_learn() -> tszoo::Result<()> {
    let case = &fixture("panels")["maps"][0];
    let names: Vec<&str> = cases(&case["features"]).iter().flat_map(|name| name.as_str()).collect();
    let map = panel::features(&tasmania()).map(&names)?;
    let (x, y): (Vec<f64>, Vec<f64>) = map.points().iter().copied().unzip();
    assert_matches(&x, &case["points"][0], "the first");
    assert_matches(&y, &case["points"][1], "the second");
    assert_matches(&map.explained(), &case["explained"], "their shares");
    assert!(map.plot().to_svg().is_ok());
    Ok(())
}

#[test]
fn a_feature_has_no_unit_and_is_missing_where_it_is_undefined() -> tszoo::Result<()> {
    let odd = [
        quarterly([]),
        quarterly([0.0; 30]),
        quarterly([1.0, GAP]),
        zoo::exports(),
        zoo::keeling(),
    ];
    let plain = panel::features(&odd);
    assert!(plain.column("trend_strength")?[..3].iter().all(|value| value.is_nan()));
    assert!(
        plain.of("exports", "trend_strength")? > 0.8
            && plain.of("exports", "seasonal_strength")?.is_nan()
    );
    let scaled = panel::features(&odd.map(|one| one.map(|y| y * 1e12).unwrap()));
    for name in plain.names() {
        assert_close(&scaled.column(name)?, &plain.column(name)?, 1e-9, name);
    }
    assert_refused(plain.column("acf_1"), &["did you mean `acf1`"]);
    assert_refused(
        panel::features(&zoo::dataset("retail")?.panel()).map(&["acf1", "zero_share"]),
        &["`zero_share` does not vary"],
    );
    Ok(())
}

/// Each series repeats its last quarter, or its last year if it sums an even number.
fn repeating(trips: &Hierarchy) -> tszoo::Result<Vec<Fit>> {
    let matrix = trips.summing_matrix().to_csv();
    let sizes =
        matrix.lines().skip(1).map(|row| row.split(',').filter(|cell| *cell == "1").count());
    let fit = |(series, size): (&Series, usize)| {
        SeasonalNaive::new().period([4, 1][size % 2]).fit(series)
    };
    trips.series().iter().zip(sizes).map(fit).collect()
}

#[test]
fn grouped_and_top_down_forecasts_agree_with_hierarchicalforecast_and_add_up() -> tszoo::Result<()>
{
    for case in cases(&fixture("panels")["reconciliation"]) {
        let mut trips = Hierarchy::new(&tasmania())?;
        for keys in cases(&case["sums"]).iter().rev() {
            trips =
                trips.sum_by(&numbers(keys).iter().map(|key| *key as usize).collect::<Vec<_>>())?;
        }
        let all = trips.reconcile(&repeating(&trips)?, 4, method(case))?;
        let mut total = vec![0.0; 4];
        for (forecast, expected) in all.iter().zip(cases(&case["bottom"])) {
            assert_matches(
                forecast.point().values(),
                expected,
                (&case["method"], forecast.history().name()),
            );
            total.iter_mut().zip(forecast.point().values()).for_each(|(sum, part)| *sum += part);
        }
        assert_close(all[all.len() - 1].point().values(), &total, 1e-12, &case["method"]);
        assert!(
            all.iter()
                .map(fan)
                .all(|[low, _, point, _, high]| low[3] < point[3] && point[3] < high[3])
        );
    }
    Ok(())
}

#[test]
fn sums_that_do_not_suit_a_method_are_refused() -> tszoo::Result<()> {
    let crossed = Hierarchy::new(&tasmania())?.sum_by(&[1])?.sum_by(&[2])?;
    assert_refused(
        crossed.reconcile(&repeating(&crossed)?, 1, Reconciliation::TopDown),
        &["a sum of all"],
    );
    let crossed = crossed.sum_by(&[])?;
    let shared = crossed.reconcile(&repeating(&crossed)?, 1, Reconciliation::ForecastProportions);
    assert_refused(shared, &["nested", "cuts across"]);
    assert_refused(crossed.sum_by(&[3]), &["key", "3"]);
    let uneven = ["a/b", "c"].map(|name| zoo::beer().with_name(name));
    assert_refused(Hierarchy::new(&uneven)?.sum_by(&[0]), &["different numbers of keys"]);
    Ok(())
}

#[test]
fn temporal_reconciliation_agrees_with_hierarchicalforecast() -> tszoo::Result<()> {
    let airline = TemporalHierarchy::new(&zoo::airline())?;
    let fits: Vec<Fit> = Naive.fit_panel(airline.series()).into_iter().collect::<Result<_, _>>()?;
    for case in cases(&fixture("panels")["temporal"]) {
        assert_matches(
            airline.reconcile(&fits, 1, method(case))?[0].point().values(),
            &case["months"],
            case,
        );
    }
    assert_refused(
        airline.reconcile(&fits, 1, Reconciliation::MinT),
        &["cannot be reconciled by MinT"],
    );
    assert_refused(airline.reconcile(&fits, usize::MAX, Reconciliation::BottomUp), &["horizon"]);
    assert_refused(TemporalHierarchy::new(&zoo::exports()), &["period"]);
    Ok(())
}

#[test]
fn temporal_sums_end_with_the_series_and_their_forecasts_add_up() -> tszoo::Result<()> {
    for series in [zoo::airline().head(139), zoo::bikes().head(250), zoo::usd_jpy().head(58)] {
        let (levels, period) = (TemporalHierarchy::new(&series)?, series.period());
        let fits: Vec<Fit> =
            Drift.fit_panel(levels.series()).into_iter().collect::<Result<_, _>>()?;
        let ahead = levels.reconcile(&fits, 2, Reconciliation::VarianceScaling)?;
        for ((size, sums), forecast) in levels.sizes().iter().zip(levels.series()).zip(&ahead) {
            assert_close(
                sums.tail(1).values(),
                &[series.tail(*size).observed().sum()],
                1e-12,
                size,
            );
            let added: Vec<f64> =
                ahead[0].point().values().chunks(*size).map(|block| block.iter().sum()).collect();
            assert_close(forecast.point().values(), &added, 1e-12, size);
            assert!(added.len() == 2 * period / size && fan(forecast)[4][0] > added[0]);
        }
    }
    Ok(())
}

#[test]
fn the_interval_of_a_large_sum_keeps_many_small_correlations() -> tszoo::Result<()> {
    let noise = |seed| Process::white_noise().simulate(60, seed);
    let part = |seed: u64| {
        let values = noise(seed)?.zip_with(&noise(0)?, |own, shared| own + 0.3 * shared)?;
        Ok(values.with_name(seed.to_string()))
    };
    let parts = (1..=100).map(part).collect::<tszoo::Result<Vec<_>>>()?;
    let names: Vec<&str> = parts.iter().map(Series::name).collect();
    let tree = Hierarchy::new(&parts)?.sum("total", &names)?;
    let fits = tree
        .series()
        .iter()
        .map(|one| Arima::new(0, 0, 0).fit(one))
        .collect::<tszoo::Result<Vec<_>>>()?;
    let reach = |forecast: &tszoo::models::Forecast| fan(forecast)[4][0] - fan(forecast)[2][0];
    let summed = tree.reconcile(&fits, 1, Reconciliation::BottomUp)?;
    assert_close(&[reach(&summed[100])], &[reach(&fits[100].forecast(1)?)], 1e-6, "the total");
    Ok(())
}
