"""Reports in a real browser. The `page` fixture fails on any console error or request."""

import json

import astropy.units as u
import pytest
from astropy.coordinates import GCRS, ITRS, CartesianRepresentation, get_sun
from astropy.time import Time
from astropy.utils import iers

import netsail
from netsail.flights.result import Run

X_RANGES = "[...document.querySelectorAll('.panel')].map(panel => panel.layout.xaxis.range)"


@pytest.fixture(scope="module")
def report(nominal, tmp_path_factory):
    from scenarios.loading.loader import load

    limits = {"requirements.min_captures": 1, "requirements.min_charge": 0.99}
    mission = nominal.fork(
        load("meridius", overrides=limits, faults=["wheel.stuck@rendezvous+600"]), "rendezvous"
    )
    mission.fly()
    return Run.of(mission).save(tmp_path_factory.mktemp("report") / "run") / "report.html"


def test_the_page_opens_with_the_verdict_and_states_its_inputs(page, report):
    tab = page(report)
    text = tab.inner_text("body")
    order = [
        "Finished, but 1 requirement missed.",
        "Requirement MISSED: min_charge",
        "at least 0.99",
        "Timeline",
        "Subsystems",
        "Inputs",
    ]
    assert sorted(order, key=text.index) == order
    assert all(words in text for words in ("synthetic", "Seed", netsail.__version__, "Space weather"))
    assert (
        tab.locator(".panel .annotation-text", has_text="wheel.stuck").count()
        == tab.locator(".panel").count()
        > 3
    )


def test_the_time_axis_is_shared_and_shows_a_capture_as_well_as_the_mission(page, report):
    tab = page(report)
    tab.select_option("#time-scale", "mission")
    assert {round(right) for _, right in tab.evaluate(X_RANGES)} <= set(range(30, 200))
    tab.select_option("#time-scale", "4")
    assert tab.locator(".panel .xtitle").first.text_content() == "Minutes since net_capture began"

    whole = tab.evaluate(X_RANGES)
    plot = tab.locator(".panel .nsewdrag").nth(1)
    plot.scroll_into_view_if_needed()
    plot.drag_to(plot, source_position={"x": 200, "y": 50}, target_position={"x": 400, "y": 50}, force=True)
    tab.wait_for_function(f"{X_RANGES}.every(([left]) => left > 0)")
    tab.click("#reset-zoom")
    assert tab.evaluate(X_RANGES) == whole


def test_it_fits_a_phone_and_prints(page, report):
    tab = page(report, width_px=390)
    assert all(panel.bounding_box()["width"] <= 390 for panel in tab.locator(".panel").all())
    tab.emulate_media(media="print")
    assert not tab.locator("#time-scale").is_visible()
    assert tab.pdf().count(b"/Type /Page\n") >= 3


def test_a_lifetime_page(page, tmp_path):
    result = netsail.lifetime(
        altitude_km=450, inclination_deg=97, mass_kg=4, area_m2=0.03, sail_m2=3, epoch="2024-01-01"
    )
    assert (
        page(result.save(tmp_path / "out") / "report.html", 390)
        .locator(".figure .scatterlayer .trace")
        .count()
        > 3
    )


def test_the_ground_track_and_the_sun_are_where_astropy_puts_them(page, report):
    tab = page(report)
    track = json.loads(tab.locator("#ground-track script").text_content())["tracks"][3]
    when = Time(track["start"].rstrip("Z")) + 100 * track["step_s"] * u.s
    with iers.conf.set_temp("auto_download", False), iers.conf.set_temp("auto_max_age", None):
        r = CartesianRepresentation(netsail.load(report.parent).orbit(when).r)
        under = GCRS(r, obstime=when).transform_to(ITRS(obstime=when)).earth_location
        start = Time(track["start"].rstrip("Z"))
        sun = get_sun(start).transform_to(ITRS(obstime=start)).spherical
    assert track["places"][100] == pytest.approx([under.lon.deg, under.lat.deg], abs=0.05)
    assert track["sun"] == pytest.approx([sun.lon.wrap_at("180d").deg, sun.lat.deg], abs=0.15)

    tab.select_option("#ground-track select", label="From the start of rendezvous")
    tab.locator("#ground-track input").fill("0")
    is_in = """([kind, east, north]) => [...document.querySelectorAll(`#ground-track .${kind}`)]
        .some((shape) => shape.isPointInFill(new DOMPoint(east, -north)))"""
    east, north = track["sun"]
    assert not tab.evaluate(is_in, ["night", east, north])
    assert tab.evaluate(is_in, ["night", east % 360 - 180, -north])
    inside = {"land": [(20, 10), (-178, 67), (0, -85)], "reach": [(15, 78), (-170, 88), (104, 1)]}
    assert all(tab.evaluate(is_in, [kind, *place]) for kind, places in inside.items() for place in places)
    assert not any(tab.evaluate(is_in, [kind, -140, -10]) for kind in inside)


def test_a_long_legend_wraps_and_hides_its_lines(page, tmp_path):
    from netsail.output.content import Overview, Section
    from netsail.output.report import render_report

    lines = [
        {"y": [0, each], "name": f"a line with a name far too long for a phone, number {each}"}
        for each in range(30)
    ]
    file = tmp_path / "page.html"
    file.write_text(render_report(Overview("", "", ""), [Section("Lines", figures=[{"data": lines}])]))
    tab = page(file, 390)
    assert tab.locator(".key button").count() == tab.locator(".scatterlayer .trace").count() == 30
    tab.locator(".key button").last.click()
    assert tab.locator(".scatterlayer .trace").count() == 29
