"""The pages, in a real browser."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

DATA = Path(__file__).parents[2] / "data"
HOSTILE = "<script>document.title = 'ran'</script>"


@pytest.fixture
def show(tmp_path):
    names = ["chromium", "chromium-browser", "google-chrome"]
    program = os.environ.get("COLIM_BROWSER") or next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("install Chromium, or set COLIM_BROWSER")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)

        def load(name):
            page, requests, complaints = browser.new_page(offline=True), [], []
            page.on("request", lambda request: requests.append(request.url))
            page.on("console", lambda message: complaints.append(message.text))
            page.goto((tmp_path / name).as_uri())
            assert (requests, complaints) == ([page.url], [])
            assert page.locator("script").count() == 0
            for width in (400, 1280):
                page.set_viewport_size({"width": width, "height": 800})
                assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert all(plot.bounding_box()["height"] > 100 for plot in page.locator("svg").all())
            return page

        yield load
        browser.close()


def test_a_report_compares_tables_and_keeps_names_as_text(tmp_path, kite, colim, show):
    (tmp_path / "<b>").mkdir()
    for number, name in enumerate([HOSTILE, "=1+1"]):
        (tmp_path / f"<b>/{number}.vrp").write_text(kite.replace("kite", name))
    colim("bench", "<b>", "--out", "with.csv")
    colim("bench", "<b>", "--out", "without.csv", "--cuts", "none")
    colim("report", "with.csv", "without.csv", "--out", "report.html")
    page = show("report.html")
    assert {HOSTILE, "=1+1", "<b>"} <= set(page.locator("td").all_inner_texts())
    assert page.locator(".legend li").all_inner_texts() == ["default", "--cuts none"]
    assert "Comparison of configurations" in page.locator("h2").all_inner_texts()
    assert page.locator("svg polyline[stroke='#D55E00']").count() == 4


def test_the_page_of_a_run_has_its_bounds_routes_and_flow(tmp_path, colim, show):
    (tmp_path / "a.vrp").write_text(
        (DATA / "G-n31-s1.vrp").read_text().replace("G-n31-s1", HOSTILE)
    )
    colim("bound", "a.vrp", "--cuts", "none", "--no-fixing", "--report", "run.html")
    page = show("run.html")
    assert page.title() == page.locator("h1").inner_text() == HOSTILE
    bounds, routes, flow = page.locator("svg").all()
    assert bounds.locator("polyline[stroke='#0072B2']").count() == 1
    assert routes.locator("circle").count() == flow.locator("circle").count() == 30
    assert routes.locator("polyline").count() > 30
    assert flow.locator("polyline[stroke='#009E73']").count() > 0
    facts = page.locator("table").first.inner_text()
    assert "bound --time-limit 60 --cuts none --no-fixing --threads" in facts and " cores" in facts
    stops = [row.split("\t") for row in page.locator("thead + tbody tr").all_inner_texts()]
    assert all(0 < int(load) <= int(capacity) for _, load, capacity, _ in stops)
    assert sorted(int(own) for row in stops for own in row[3].split()) == list(range(1, 31))


def test_flights_are_drawn_apart_from_the_truck(colim, show):
    colim("solve", DATA / "D-n30-r2-s1.txt", "--time-limit", "1", "--report", "run.html")
    tour = show("run.html").locator("svg").nth(1)
    colours = tour.locator("polyline").evaluate_all("all => all.map(l => l.getAttribute('stroke'))")
    assert set(colours) == {"#0072B2", "#D55E00"}
