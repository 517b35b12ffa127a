//! `fit`, the names of models, and the flags that wrap them.

use serde_json::Value;

use crate::support::*;

fn json(ran: &Ran) -> Value {
    serde_json::from_str(&ran.lines().concat()).unwrap()
}

#[test]
fn fit_gives_the_airline_model_as_json() {
    let fits = json(&tszoo("fit zoo:airline --model arima(0,1,1)(0,1,1),ets(A,Ad,A) --box-cox 0"));
    let keys: Vec<&String> = fits[0].as_object().unwrap().keys().take(9).collect();
    assert_eq!(
        keys,
        ["id", "model", "fitted", "parameters", "log_likelihood", "aic", "aicc", "bic", "sigma2"]
    );
    assert_eq!(fits[0]["model"], "arima(0,1,1)(0,1,1)");
    let rounded = |number: &Value| format!("{:.4}", number.as_f64().unwrap());
    assert_eq!(rounded(&fits[0]["parameters"]["sma1"]), "-0.5569");
    assert_eq!(rounded(&fits[0]["standard_errors"]["ma1"]), "0.0896");
    assert_eq!(rounded(&fits[0]["sigma2"]), "0.0014");
    assert_eq!(fits[1]["fitted"], "ETS(A,Ad,A) on logs");
}

#[test]
fn fit_also_gives_tables_and_a_picture() {
    let ran = tszoo("fit zoo:beer --model ets(M,A,M) --format table --plot fit.svg");
    assert!(
        ran.lines()[0].starts_with("ETS(M,A,M), fitted to beer") && ran.stdout.contains("AICc")
    );
    assert!(String::from_utf8(ran.file("fit.svg")).unwrap().contains("season"));
    let ran = tszoo("fit zoo:beer --model ar(1) --format csv");
    assert!(
        ran.lines()[0]
            .starts_with("id,model,fitted,parameter,estimate,standard_error,log_likelihood")
    );
    assert!(ran.lines()[2].starts_with("beer,ar(1),AR(1),ar1,0."));
    let flat = tszoo_on("4\n4\n4\n4\n4\n4\n4\n4\n", "fit - --model arima");
    assert!(json(&flat)[0]["aic"].is_null() && flat.stderr.contains("never vary"));
}

#[test]
fn every_family_forecasts_and_backtests_alike_on_any_threads() {
    // Chronos-Bolt needs weights, and has tests of its own.
    let sized = |name: &str| {
        let small = format!("{name}(width:8,updates:20)");
        if tszoo::catalog::model(&small).is_ok() { small } else { name.to_owned() }
    };
    let usable =
        tszoo::catalog::families().iter().filter(|one| one.is_available() && !one.needs_weights());
    // Systems need two series, and have tests of their own too.
    let names: Vec<String> =
        usable.filter(|one| !one.is_multivariate()).map(|family| sized(family.name())).collect();
    let (count, names) = (names.len(), names.join(","));
    for (command, rows) in [("forecast", 2 * count), ("backtest --windows 2", count)] {
        let [one, three] = [1, 3].map(|threads| {
            tszoo(&format!(
                "{command} zoo:uk-consumption --model {names} --horizon 2 --threads {threads}"
            ))
        });
        assert_eq!(one.lines().len(), 1 + rows);
        assert_eq!(one.stdout, three.stdout);
    }
}

#[test]
fn named_forms_are_what_they_say() {
    for (name, fitted) in [
        ("ETS(m,md,n)", "ETS(M,Md,N)"),
        ("ets(A,N,Z)", "ETS(A,N,A)"),
        ("arima(1,1,0,drift)", "ARIMA(1,1,0) with drift"),
        ("arima(1,0,0)", "ARIMA(1,0,0) with mean"),
        ("arima(1,0,0,zero-mean)", "ARIMA(1,0,0) with zero mean"),
        ("theta(standard,dynamic)", "Theta (dynamic standard), seasonal"),
        ("holt-winters(additive,damped)", "Holt-Winters, additive, damped"),
        ("stl(ar(2,yule-walker))", "STL + AR(2), Yule-Walker"),
        ("regression(trend,dummies,fourier:40:2)", "Regression (trend, dummies, 2 Fourier[40])"),
        ("structural(drift,season)", "Structural (level, drift, season)"),
    ] {
        assert_eq!(json(&tszoo(&format!("fit zoo:beer --model {name}")))[0]["fitted"], fitted);
    }
    for (name, example) in [
        ("ets(A,B,C)", "ets(A,Ad,M)"),
        ("arima(1,1", "arima(0,1,1)"),
        ("ar(-1)", "ar(2)"),
        ("naive()", "naive"),
    ] {
        tszoo(&format!("fit zoo:beer --model {name}")).assert_refused(&[name, example]);
    }
}

#[test]
fn only_the_seed_changes_a_simulation() {
    let run = |seed| {
        tszoo(&format!("forecast zoo:beer --model ets(A,M,M) --horizon 2 --seed {seed}"))
            .lines()
            .concat()
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn a_simplified_model_says_so_on_standard_error() {
    for command in ["forecast -", "backtest - --horizon 1 --windows 1"] {
        let ran = tszoo_on("1\n3\n2\n5\n", &format!("{command} --model ets"));
        assert!(
            ran.status == 0
                && ran.stderr.contains("column1, ets: ")
                && ran.stderr.contains("naive"),
            "{}",
            ran.stderr
        );
    }
    tszoo("forecast zoo:sunspots --box-cox 0").assert_refused(&["1754-01-01 is 0"]);
    assert_eq!(tszoo("forecast zoo:beer --box-cox much").status, 2);
}

#[test]
fn holidays_come_from_a_file() {
    let days = "Name;Date\nFireworks;2018-07-04\nChristmas;2017-12-25\nChristmas;2018-12-25\n";
    let fit = json(&tszoo_on(days, "fit zoo:bikes --model regression --holidays in.csv"));
    assert!(fit[0]["parameters"]["Christmas"].as_f64().unwrap() < -200.0);
    let bare = tszoo_on(
        "1960-04-17\n1961-04-02\n",
        "fit zoo:airline --model arima(0,1,1) --holidays in.csv",
    );
    assert_eq!(json(&bare)[0]["fitted"], "ARIMA(0,1,1) with holiday");

    let refused = |days, model: &str| {
        tszoo_on(days, &format!("forecast zoo:airline --holidays in.csv --model {model}"))
    };
    refused(days, "ets").assert_refused(&["`ets` cannot use holidays"]);
    refused("date\n1960-04-17\nsoon\n", "arima").assert_refused(&["in.csv", "line 3", "`soon`"]);
    refused("a,b\n1,2\n", "arima").assert_refused(&["column of dates"]);
    refused(days, "arima --output in.csv").assert_refused(&["overwrite"]);
}
