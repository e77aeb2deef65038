"""Sun-synchronous orbits and local times, against flown missions and astropy's Sun."""

import datetime
import math

import numpy as np
import pytest
from astropy.coordinates import get_sun
from astropy.time import Time

import netsail
from scenarios.builders.mission_builder import build
from scenarios.fleets.builder import build_fleet
from scenarios.loading.loader import load
from tests.support.small_fleet import small
from twin.astro.constants import DAY_S
from twin.astro.time import format_utc
from twin.dynamics.body import Body
from twin.dynamics.propagate import Trajectory

SYNCHRONOUS = {"altitude_km": 786, "inclination_deg": "sun-synchronous"}


def plane(**insertion):
    return netsail.check(overrides={"insertion": SYNCHRONOUS | insertion})["insertion"]


def node_deg(body):
    x, y, _ = np.cross(body.r_gcrf, body.v_gcrf)
    return math.degrees(math.atan2(x, -y))


def sundial_h(body, instant_s):
    """The true solar time at the ascending node."""
    sun_deg = get_sun(Time(format_utc(instant_s)[:-1], scale="tt")).ra.deg
    return (12 + (node_deg(body) - sun_deg) / 15) % 24


@pytest.mark.parametrize(
    ("altitude_km", "inclination_deg"),
    [(514, 97.44), (693, 98.18), (705, 98.2), (814.5, 98.65), (824, 98.7)],
    ids=["TerraSAR-X", "Sentinel-1", "Landsat 8", "Sentinel-3", "Suomi NPP"],
)
def test_the_inclination_is_that_of_missions_at_the_same_height(altitude_km, inclination_deg):
    assert plane(altitude_km=altitude_km)["inclination_deg"] == pytest.approx(inclination_deg, abs=0.04)


@pytest.mark.parametrize(
    ("epoch", "sundial_lead_min"),
    [("2025-02-11", -14.2), ("2025-04-15T17:00:00", 0.0), ("2019-11-03T05:00:00", 16.4)],
)
def test_the_local_time_is_mean_time_so_a_sundial_differs_by_the_equation_of_time(epoch, sundial_lead_min):
    mission = build(
        load("meridius", overrides={"epoch": epoch, "insertion": SYNCHRONOUS | {"ltdn": "10:30"}})
    )
    lead_h = sundial_h(mission.vehicle.state.body, mission.setup.epoch_s) - 22.5
    assert 60 * lead_h == pytest.approx(sundial_lead_min, abs=0.3)


def test_a_year_later_the_node_has_kept_its_place_beside_the_sun():
    draw = np.random.default_rng(5)
    for _ in range(3):
        orbit = {
            "altitude_km": draw.uniform(700, 1500),
            "eccentricity": draw.uniform(0, 0.02),
            "ltan": "13:30",
        }
        changes = {"insertion": SYNCHRONOUS | orbit, "environment.third_bodies": False}
        mission = build(load("meridius", overrides=changes))
        first = mission.vehicle.state.body
        free = Body(r_gcrf=first.r_gcrf, v_gcrf=first.v_gcrf, mass_kg=1.0)
        year_s = 365.25 * DAY_S
        last = Trajectory(mission.world.environment, free, 0.0).body_at(year_s)
        epoch_s = mission.setup.epoch_s
        assert 60 * (sundial_h(last, epoch_s + year_s) - sundial_h(first, epoch_s)) == pytest.approx(0, abs=2)


def test_every_spelling_of_one_node_agrees():
    stated = plane(ltan="22:30")
    assert stated["ltan"] == "22:30"
    assert (
        plane(ltdn="10:30")
        == plane(ltdn=datetime.time(10, 30))
        == plane(raan_deg=stated["raan_deg"])
        == stated
    )


def test_a_local_time_set_on_the_command_line_replaces_the_node_and_is_kept_in_the_result(cli, tmp_path):
    sets = [
        "insertion.ltan=06:00:00",
        "insertion.inclination_deg=Sun-Synchronous",
        'mission.phases=["insertion"]',
    ]
    status, out, _ = cli("run", *(word for each in sets for word in ("--set", each)), "--out", "dawn")
    assert status == 0
    assert "06:00 mean local time" in out
    assert netsail.check(tmp_path / "dawn" / "scenario.toml")["insertion"]["ltan"] == "06:00"


def test_a_walker_pattern_starts_from_the_local_time():
    fleet = build_fleet(
        load(
            "constellation",
            overrides=small(2, {"fleet.planes": 2, "insertion": SYNCHRONOUS | {"ltan": "09:00"}}),
        )
    )
    times_h = [sundial_h(member.mission.vehicle.state.body, fleet.setup.epoch_s) for member in fleet.members]
    assert times_h == pytest.approx([9 - 9 / 60, 21 - 9 / 60], abs=0.01)  # a sundial lags 9 min in mid-March


@pytest.mark.parametrize(
    ("insertion", "said"),
    [
        ({"altitude_km": 6100}, r"altitude_km.*no orbit this high.*below 5,9\d\d"),
        ({"ltan": "10:30", "raan_deg": 4}, "raan_deg and ltan are both set"),
        ({"ltan": "10:30", "ltdn": "22:30"}, "ltan and ltdn are both set"),
        ({"ltan": "10:30", "random": True}, "in two ways"),
        ({"ltan": "24:00"}, "insertion.ltan.*not a time of day"),
        ({"ltdn": 10.3}, 'Write it like "10:30"'),
        ({"inclination_deg": "polar"}, "sun-synchronous"),
        ({"inclination_deg": 181}, "180"),
        ({"arg_perigee_deg": "best"}, "not allowed"),
    ],
)
def test_what_cannot_be_is_refused(insertion, said):
    with pytest.raises(netsail.InputError, match=said):
        plane(**insertion)
