//! `zoo`, `read` and `forecast`.

use tszoo::prelude::*;

use crate::support::*;

#[test]
fn zoo_lists_every_series() {
    let ran = tszoo("zoo");
    assert_eq!(ran.lines().len(), 24);
    assert!(ran.lines()[1].starts_with("keeling,Carbon dioxide at Mauna Loa,monthly,746,5,"));
}

#[test]
fn read_shows_gaps_and_reads_its_own_output() {
    let ran = tszoo_on("month,sales\n2024-04,0.1\n2024-01,1\n2024-02,2\n", "read -");
    let expected = [
        "id,time,value",
        "sales,2024-01-01,1",
        "sales,2024-02-01,2",
        "sales,2024-03-01,",
        "sales,2024-04-01,0.1",
    ];
    assert_eq!(ran.lines(), expected);
    assert_eq!(tszoo_on(&ran.stdout, "read in.csv").lines(), expected);
    assert!(
        tszoo("read zoo:house --value kitchen").lines()[1]
            .starts_with("kitchen,2016-01-11T17:00:00,")
    );
}

#[test]
fn the_main_job_gives_dated_forecasts_and_a_picture() -> tszoo::Result<()> {
    let ran = tszoo("forecast zoo:keeling --model snaive,drift --horizon 24 --plot co2.svg");
    let lines = ran.lines();
    assert_eq!(lines[0], "id,time,model,fitted,forecast,lo80,hi80,lo95,hi95");
    assert!(lines[1].starts_with("keeling,2020-05-01,snaive,Seasonal naive (12),"));
    assert!(lines[48].starts_with("keeling,2022-04-01,drift,Drift,") && lines.len() == 49);
    let upper = Drift.fit(&zoo::keeling())?.forecast(24)?.interval(95.0)?.upper.at("2022-04")?;
    assert_eq!(lines[48].rsplit(',').next().unwrap().parse(), Ok(upper));
    let svg = String::from_utf8(ran.file("co2.svg")).unwrap();
    assert!(["Drift", "Seasonal naive", "ppm", "95%"].iter().all(|text| svg.contains(text)));
    Ok(())
}

#[test]
fn period_and_levels_can_be_set() {
    let ran = tszoo_on(
        "5\n6\n5\n6\n",
        "forecast - --model snaive --period 2 --horizon 1 --level 50,99.5",
    );
    assert_eq!(ran.lines()[0], "id,time,model,fitted,forecast,lo50,hi50,lo99.5,hi99.5");
    assert_eq!(ran.lines()[1], "column1,5,snaive,Seasonal naive (2),5,5,5,5,5");
}

#[test]
fn one_hopeless_series_does_not_sink_the_rest() {
    let input = "id,t,y\nb,1,1\nb,2,2\nlonely,1,1\na,1,3\na,2,4\n";
    let ran = tszoo_on(input, "forecast in.csv --model naive,mean --horizon 1");
    let rows: Vec<&str> = ran.stdout.lines().skip(1).map(|line| &line[..8]).collect();
    assert_eq!((ran.status, rows), (3, vec!["b,3,naiv", "b,3,mean", "a,3,naiv", "a,3,mean"]));
    assert!(ran.stderr.contains("lonely: Naive needs at least 2 values, and was given 1"));
}

#[test]
fn each_refusal_names_its_cause() {
    tszoo("forecast absent.csv").assert_refused(&["cannot read absent.csv"]);
    tszoo("forecast zoo:keling").assert_refused(&["`keling`", "keeling"]);
    tszoo("forecast zoo:beer --model best").assert_refused(&["`best`", "snaive"]);
    tszoo("forecast zoo:beer --value wine").assert_refused(&["`wine`", "production"]);
    tszoo("forecast zoo:beer --horizon 1000000000").assert_refused(&["horizon"]);
    tszoo("forecast zoo:beer --period 0").assert_refused(&["period"]);
    tszoo_on("2024-01,1\n2024-02,2\n", "forecast - --model snaive")
        .assert_refused(&["13 values", "given 2"]);
    for level in ["0", "100", "130", "-20"] {
        tszoo(&format!("forecast zoo:beer --level {level}")).assert_refused(&["level", level]);
    }
    assert_eq!(tszoo("forecast zoo:beer --horizon soon").status, 2);
}
