//! The controls of a live figure, and the readings that a page shows under the pointer.

use serde_json::{Value, json};
use tszoo::plot::Controls;
use tszoo::prelude::*;

use crate::support::*;

fn spike(controls: &mut Controls) -> tszoo::Result<Figure> {
    let beer = zoo::beer().tail(controls.slider("Quarters", [8, 40], 8)?);
    let times = beer.points().map(|(time, _)| time);
    let (time, height) = controls.point("Spike", times, 0.0..=1000.0, (beer.end(), 374.3))?;
    let round = controls.rounds(3);
    controls.say(format!("{time} {height:.1} {round}"));
    Ok(beer.plot().note(time, height, "spike"))
}

fn answer(settings: Value) -> Value {
    let request = json!({ "settings": settings, "round": 1, "width": 720 }).to_string();
    serde_json::from_str(&Controls::new().answer(spike, &request).unwrap()).unwrap()
}

#[test]
fn a_wrong_setting_is_refused_by_name() {
    for (label, value, parts) in [
        ("Quartres", "8", ["did you mean", "Quarters"]),
        ("Quarters", "9", ["9 is no value", "from 8 to 40"]),
        ("Spike", "2010-04-01", ["takes 2 values", "not 1"]),
        ("Spike", "2010-04-01, 2000", ["2000 is no height", "0 to 1000"]),
    ] {
        assert_refused(Controls::new().set(label, value).draw(spike).map(drop), &parts);
    }
    assert_refused(Controls::new().slider("Empty", 0..0, 0).map(drop), &["`Empty` needs"]);
    assert_refused(
        Controls::new().point("Lost", [1], 0.0..=1.0, (1, f64::NAN)).map(drop),
        &["`Lost`"],
    );
}

#[test]
fn a_page_keeps_what_still_applies_of_a_setting() {
    let spike = ["2001-01-01", "874"];
    assert_eq!(
        answer(json!({ "Quarters": ["40"], "Spike": spike }))["said"][0],
        "2001-01-01 874.3 1"
    );
    assert_eq!(answer(json!({ "Spike": spike, "Gone": ["1"] }))["said"][0], "2010-04-01 874.3 1");
}

#[test]
fn a_handle_lies_on_its_dot_and_its_axis_stays_still() {
    let answers = ["4", "994"].map(|height| answer(json!({ "Spike": ["2009-01-01", height] })));
    assert_eq!(answers[0]["controls"][1]["down"], answers[1]["controls"][1]["down"]);
    for answer in answers {
        let (svg, point) = (answer["svg"].as_str().unwrap(), &answer["controls"][1]);
        let number = |name: &str| -> f64 {
            svg.split_once(&format!(" {name}=\""))
                .unwrap()
                .1
                .split('"')
                .next()
                .unwrap()
                .parse()
                .unwrap()
        };
        for (at, axis, centre, size) in [(0, "across", "cx", "width"), (1, "down", "cy", "height")]
        {
            let share =
                point[axis][point["chosen"][at].as_u64().unwrap() as usize].as_f64().unwrap();
            assert!((share * number(size) - number(centre) / 4.0).abs() < 0.3, "{axis}");
        }
    }
}

fn rows(figure: Figure) -> Vec<Value> {
    let panels: Value = serde_json::from_str(&figure.readings().unwrap().unwrap()).unwrap();
    panels[0]["rows"].as_array().unwrap().clone()
}

#[test]
fn readings_give_times_values_and_bounds() -> tszoo::Result<()> {
    let first = &rows(zoo::airline().plot().log_y())[0];
    assert_eq!((&first[2], &first[3]), (&json!("Jan 1949"), &json!(["112"])));
    let forecast = Naive.fit(&zoo::airline())?.forecast(1)?;
    let [_, low, _, high, _] = fan(&forecast).map(|bound| bound[0]);
    let last = rows(Figure::new().observed("", &zoo::airline()).forecast(&forecast)).pop().unwrap();
    assert_eq!(
        (&last[2], &last[3][2]),
        (&json!("Jan 1961"), &json!(format!("{low:.1} to {high:.1}")))
    );
    assert_eq!(Figure::new().dots("", vec![(1.0, 2.0)]).readings()?, None);
    Ok(())
}

#[test]
fn the_readings_of_a_dense_series_keep_its_extremes() -> tszoo::Result<()> {
    let (bikes, rows) = (zoo::bikes(), rows(zoo::bikes().plot()));
    let (time, most) = bikes.highest()?;
    let peak = (json!(time.format("%a %-d %b %Y, %H:%M")), json!([most.to_string()]));
    assert!(rows.len() < 1500 && rows.iter().any(|row| (&row[2], &row[3]) == (&peak.0, &peak.1)));
    Ok(())
}
