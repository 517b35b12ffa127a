"""The time and the value under the pointer."""

import csv
import json
from datetime import date

import built
import pytest
from playwright.sync_api import expect
from visit import DESKTOP, PHONE


@pytest.mark.parametrize(("has_touch", "width"), [(False, DESKTOP), (True, PHONE)])
def test_a_time_plot_gives_the_date_and_the_value(visit, has_touch, width):
    with (built.CHECKOUT / "datasets/beer.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    beer = {f"{date.fromisoformat(time):%b %Y}": value for time, value in rows}
    reader = visit("moving-averages.html", width=width, has_touch=has_touch)
    image, label = reader.page.locator("figure img").first, reader.page.locator(".reading-label")
    box, years = image.bounding_box(), []
    for share in [0.2, 0.55, 0.9]:
        position = {"x": share * box["width"], "y": 0.5 * box["height"]}
        image.tap(position=position) if has_touch else image.hover(position=position)
        expect(label).to_be_visible()
        time, value = label.inner_text().split("\n")
        assert value == beer[time]
        years.append(int(time[-4:]))
        assert not reader.sideways_scroll()
    assert years[0] < 1997 < years[1] < 2005 < years[2]
    reader.page.locator("main h1").tap() if has_touch else reader.page.mouse.move(0, 0)
    expect(label).to_have_count(0)
    assert not reader.errors


def test_a_series_on_loan_gives_none_of_its_rows():
    results = json.loads((built.CHECKOUT / "book/results/series-on-loan.json").read_text("utf-8"))
    drawn = sum(step["output"]["svg"] is not None for section in results for step in section)
    folder = built.FOLDER / "figures/series-on-loan"
    silent = [svg for svg in folder.glob("*.narrow.svg") if not svg.with_suffix(".json").exists()]
    assert len(silent) >= drawn > 0
