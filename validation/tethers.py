"""OSCaR's tethers from Hudnut's orbit, against an independent estimate for passive tapes, and with an emitter."""

import math
from collections.abc import Iterator
from statistics import fmean

import netsail
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.astro.elements import Elements, state_from_elements
from twin.astro.time import parse_utc
from twin.dynamics.body import Body
from twin.dynamics.mean_orbit import MeanOrbit, to_mean
from twin.dynamics.tether import Tether, brake
from twin.environment.environment import Environment, Models
from twin.environment.ionosphere import log_densities
from validation.check import IN_CI, Check, data_folder

ESTIMATE_MA = 0.1
ESTIMATE_DAYS = (318, 455)
MIDDLING_F107 = 150.0
"""The estimate of the current names no date, so it is compared at middling solar activity."""
EMITTER = {"craft.tether.emitter_w": 2.0}


def checks() -> Iterator[Check]:
    for f107 in 70.0, MIDDLING_F107, 230.0:
        limits = (2 * ESTIMATE_MA, ESTIMATE_MA / 2) if f107 == MIDDLING_F107 else ()
        yield Check(
            f"Passive current at 800 km and 98.6°, F10.7 = {f107:g}", _current_ma(f107, 98.6), "mA", *limits
        )
    yield Check(f"The same at 52°, F10.7 = {MIDDLING_F107:g}", _current_ma(MIDDLING_F107, 52.0), "mA")
    for row in _releases({}):
        name = f"Object {row['target']}, passive"
        yield Check(f"{name}: mean current", 1e3 * row["tether_current_a"], "mA")
        yield Check(
            f"{name}: time to re-entry", _days(row), "days", 2 * ESTIMATE_DAYS[1], ESTIMATE_DAYS[0] / 2
        )
        yield Check(f"{name}: height taken by the current", row["tether_current_km"], "km")
        yield Check(f"{name}: chance of a cut", 100 * row["tether_cut_chance"], "%")
    for row in [] if IN_CI else _releases(EMITTER):
        current = f"{1e3 * row['tether_current_a']:.1f} mA"
        yield Check(f"Object {row['target']}, with an emitter of 2 W and {current}", _days(row), "days")


def _current_ma(f107: float, inclination_deg: float) -> float:
    """Of `oscar`'s tape, as a mean over its length, the orbit, the day and twelve nodes."""
    sky = Environment(parse_utc("2020-03-20"), Models(f107=f107)).sky_at(0.0)
    tape = Tether(length_m=300.0, width_m=0.01, resistance_ohm_m=0.3, max_current_a=1.0)
    currents_a = []
    for node_deg in range(0, 360, 30):
        orbit = Elements(
            EARTH_RADIUS_M + 800e3, 0.0, math.radians(inclination_deg), math.radians(node_deg), 0.0, 0.0
        )
        r_gcrf, v_gcrf = state_from_elements(orbit)
        to_mean(mean := MeanOrbit(), Body(r_gcrf=r_gcrf, v_gcrf=v_gcrf), sky, 0.0)
        currents_a.append(brake(mean, tape, 1.0, log_densities(), sky, 0.0)[1])
    return 1e3 * fmean(currents_a)


def _releases(changes: dict) -> list[dict]:
    catalog = data_folder() / "catalogs" / "catalog-2019-12.3le.gz"
    return netsail.run("oscar", catalog=catalog, overrides={"epoch": "2019-12-22", **changes}).summary[
        "releases"
    ]


def _days(row: dict) -> float:
    return (parse_utc(row["reentry"]) - parse_utc(row["time"])) / DAY_S if row["reentry"] else float("inf")
