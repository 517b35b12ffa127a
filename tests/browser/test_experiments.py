"""The live figures."""

import gzip
import statistics

import built
import pytest
from experiment import Experiment, everywhere, looks_the_same
from playwright.sync_api import expect
from visit import DESKTOP, PHONE

each = pytest.mark.parametrize(("chapter", "name"), everywhere())
FIRST = everywhere()[0]


@each
@pytest.mark.parametrize(
    ("by", "scheme", "width"),
    [("mouse", "light", DESKTOP), ("touch", "dark", PHONE), ("keyboard", "dark", DESKTOP)],
)
def test_each_control_changes_the_figure_and_is_reset(visit, chapter, name, by, scheme, width):
    reader = visit(f"{chapter}.html", scheme, width, has_touch=by == "touch")
    address, experiment = reader.page.url, Experiment(reader, chapter, name)
    start = experiment.svg()
    still = built.CHECKOUT / f"figures/{chapter}/{name}.svg"
    if width == PHONE:
        still = built.FOLDER / f"figures/{chapter}/{name}.narrow.svg"
    assert looks_the_same(start, still.read_text(encoding="utf-8"))
    assert experiment.controls()
    moved = []
    for control in experiment.controls():
        label = control.evaluate("one => one.ariaLabel ?? one.labels[0].textContent")
        experiment.move(control, by)
        moved.append(experiment.svg())
        assert moved[-1] != start, label
        experiment.reset()
        assert experiment.svg() == start
    faults = reader.sideways_scroll() + reader.barriers(within=f"#live-{chapter}-{name}")
    assert not faults + reader.errors + reader.outside_requests
    assert reader.page.url == address
    assert not [fault for svg in moved for fault in reader.figure_faults(svg)]


@each
def test_without_scripts_the_still_figure_stands(visit, chapter, name):
    reader = visit(scheme="light", width=PHONE, java_script_enabled=False)
    reader.page.goto(f"{reader.site.url}{chapter}.html")
    figure = reader.page.locator(f"#live-{chapter}-{name}")
    expect(figure.get_by_role("img")).to_be_visible()
    expect(figure.locator("figcaption")).to_be_visible()
    expect(figure.locator("input, button")).to_have_count(0)


@pytest.mark.parametrize("module", built.names("live/modules/*.wasm"))
def test_a_module_is_at_most_two_megabytes_gzipped(module):
    assert len(gzip.compress((built.FOLDER / module).read_bytes(), 6)) <= 2_000_000


def test_nothing_is_loaded_until_an_experiment_is_reached(visit):
    reader, requests = visit(), []
    reader.context.on("request", lambda request: requests.append(request.url.split("/live/")[-1]))
    reader.go("moving-averages.html")
    expect(reader.page.locator(".live-controls")).to_have_count(1)
    assert not [name for name in requests if name.endswith((".wasm", ".csv"))]
    Experiment(reader, "moving-averages", "width-and-lag")
    fetched = [name for name in requests if name.endswith((".wasm", ".csv", ".safetensors"))]
    assert fetched == ["modules/moving-averages_bg.wasm", "datasets/sunspots.csv"]


def test_a_failed_download_is_told_and_the_next_change_tries_again(visit):
    reader = visit()
    reader.context.route("**/*.wasm", lambda route: route.fulfill(status=500))
    reader.go(f"{FIRST[0]}.html")
    experiment = Experiment(reader, *FIRST)
    expect(experiment.figure.get_by_role("status")).to_contain_text("cannot be drawn")
    expect(experiment.figure.locator("picture img")).to_be_visible()
    reader.context.unroute("**/*.wasm")
    experiment.reset()
    assert experiment.svg().startswith("<svg")


@each
@pytest.mark.benchmark
def test_a_redraw_takes_under_50_milliseconds(visit, chapter, name, capsys):
    reader = visit(f"{chapter}.html")
    experiment = Experiment(reader, chapter, name)
    entries = f"performance.getEntriesByName('redraw live-{chapter}-{name}')"
    reader.page.evaluate("performance.clearMeasures()")
    for control in experiment.controls():
        kind = control.evaluate("one => one.className || one.type")
        arrows = ["ArrowUp", "ArrowRight"] * 5 + ["ArrowDown", "ArrowLeft"] * 10
        for key in ["Space"] * 2 if kind == "checkbox" else arrows:
            control.press(key)
            reader.page.wait_for_timeout(50)
        experiment.reset()
        experiment.wait()
    times = reader.page.evaluate(f"{entries}.map(entry => entry.duration)")
    module = built.FOLDER / f"live/modules/{chapter}_bg.wasm"
    size = len(gzip.compress(module.read_bytes(), 6)) / 1e6
    with capsys.disabled():
        print(f"\n{chapter}, {name}: {statistics.median(times):.0f} ms", end="")
        print(f", at most {max(times):.0f}, over {len(times)} redraws; {size:.2f} MB", end="")
    assert statistics.median(times) < 50
