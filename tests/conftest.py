"""What all tests share: the real data, and repeatable property tests."""

import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("repeatable", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("repeatable")

DATA = Path(os.environ.get("NETSAIL_DATA") or Path(__file__).parents[2] / "shared" / "data")
_CUT_OFF_LEGENDS = """[...document.querySelectorAll(".legendtext, .key button")].filter((entry) => {
    const [box, room] = [entry, entry.closest(".keyed, .js-plotly-plot")].map((each) => each.getBoundingClientRect());
    const scrolls = entry.closest(".infolayer > g")?.querySelector(".scrollbar")?.height.baseVal.value;
    return scrolls || box.left < room.left - 1 || box.right > room.right + 1 || box.top < room.top - 1;
}).map((entry) => entry.textContent)"""


@pytest.fixture(scope="session")
def data():
    """The folder of real catalogs and re-entries, which is not part of the project."""
    if not DATA.is_dir():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"no real data at {DATA}: set NETSAIL_DATA to its folder")
    return DATA


@pytest.fixture
def browser():
    """Anew for each test, since Playwright keeps an event loop running, which Dask must not meet."""
    from playwright.sync_api import sync_playwright

    if not (program := shutil.which("chromium") or shutil.which("google-chrome")):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("no chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser):
    """Opens a report. It must be small, fit the window with its legends, log no error and ask for nothing else."""
    complaints, opened = [], []

    def visit(file, width_px=1200):
        tab, address = browser.new_page(viewport={"width": width_px, "height": 900}), Path(file).as_uri()
        opened.append(tab)
        tab.set_default_timeout(180_000)

        def guard(route):
            if route.request.url == address:
                route.continue_()
            else:
                complaints.append(route.request.url)
                route.abort()

        tab.route("**/*", guard)
        tab.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        tab.on("pageerror", lambda error: complaints.append(str(error)))
        tab.goto(address)
        assert Path(file).stat().st_size < 12e6
        assert tab.evaluate("document.documentElement.scrollWidth") <= width_px
        assert tab.evaluate(_CUT_OFF_LEGENDS) == []
        return tab

    yield visit
    for tab in opened:
        tab.close()
    assert not complaints


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Runs the command line in this process, in an empty folder. Gives its status, output and errors."""
    from netsail.cli import main

    def call(*words):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr("sys.argv", ["netsail", *map(str, words)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code or 0, *capsys.readouterr()

    return call


@pytest.fixture(scope="session")
def nominal():
    """The bundled mission, flown once, with its forks."""
    from scenarios.builders.forking import Nominal
    from scenarios.loading.loader import load

    return Nominal(load("meridius"))


@pytest.fixture(scope="session")
def forked(nominal):
    """Flies the bundled mission from a phase on, with faults."""
    from netsail.flights.result import Run
    from scenarios.loading.loader import load

    def fly(phase, *faults):
        mission = nominal.fork(load("meridius", faults=faults), phase)
        mission.fly()
        return Run.of(mission)

    return fly


@pytest.fixture(scope="session")
def crowded():
    """Four chasers that share one depot with one port, one antenna and one slow operator."""
    from tests.support.small_fleet import flown

    return flown(
        4,
        {
            "fleet.depots.ports": 1,
            "ground.station_count": 1,
            "ground.operators": 1,
            "ground.operator_delay_h": 6,
        },
    )
