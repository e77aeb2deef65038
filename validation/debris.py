"""The flux against MASTER-8 and against counted approaches, long lives against the full model, and demise."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from twin.astro.constants import DAY_S, EARTH_RADIUS_M, YEAR_S
from twin.astro.elements import Elements
from twin.astro.mean_elements import osculating_state
from twin.astro.time import parse_utc
from twin.catalog.batch_sgp4 import Propagators
from twin.catalog.formats.reader import read_catalog
from twin.dynamics.body import Body
from twin.dynamics.propagate import decay
from twin.environment.environment import Environment
from twin.risk.demise import Piece, box_surface_m2, fates
from twin.risk.harm import harm
from twin.risk.lives import HORIZON_S, lives
from twin.risk.screening import screen_all
from twin.risk.traffic import built_in_traffic, shell_shares, traffic_around
from validation.check import IN_CI, Check, data_folder, percent_off

_WITHIN_M = 10e3
_SUN_SYNCHRONOUS_DEG = {600: 97.8, 650: 98.0, 700: 98.2, 750: 98.4, 800: 98.6}


def _flux() -> Iterator[Check]:
    catalog = read_catalog([data_folder() / "catalogs" / "catalog-2025-03.3le.gz"])
    traffic = traffic_around(catalog)
    master = pd.read_csv(data_folder() / "models" / "master8-flux-sso-2026.csv", index_col="alt_km")[
        "flux_gt_10cm"
    ]
    for height_km, inclination_deg in _SUN_SYNCHRONOUS_DEG.items():
        shares = shell_shares(*np.full((2, 1), height_km * 1e3))
        flux = (shares @ traffic.flux(math.radians(inclination_deg))).sum() * YEAR_S
        yield Check(
            f"flux at {height_km} km, {flux:.2g} a m² and year, over MASTER-8's",
            flux / master[height_km],
            "",
            2,
            0.5,
        )
    fragment = harm(
        built_in_traffic(), shares * YEAR_S, np.radians([98.6]), np.array([0.008]), np.array([0.1])
    )
    yield Check("a 12 cm fragment at 800 km: collisions in a million years", 1e6 * fragment.collisions[0], "")

    span_s = DAY_S / (24 if IN_CI else 1)
    found = screen_all(
        Propagators(catalog), catalog.median_epoch_s, catalog.median_epoch_s + span_s, _WITHIN_M
    )
    counts = np.bincount(found.rows.ravel(), minlength=len(catalog))
    speeds_m_s = np.linalg.norm(found.states[:, 1, 3:] - found.states[:, 0, 3:], axis=1)
    heights_m, swings_m = (
        catalog.semi_major_axis_m - EARTH_RADIUS_M,
        catalog.semi_major_axis_m * catalog.eccentricity,
    )
    for low_km, high_km in (400, 600), (600, 700), (700, 800), (800, 1000):
        rows = np.flatnonzero(
            (catalog.kind == "debris") & (heights_m > low_km * 1e3) & (heights_m < high_km * 1e3)
        )
        shares = shell_shares((heights_m - swings_m)[rows], (heights_m + swings_m)[rows])
        flux = np.array(
            [
                (own @ traffic.flux(catalog.inclination_rad[row])).sum()
                for own, row in zip(shares, rows, strict=True)
            ]
        )
        name = (
            f"debris at {low_km} to {high_km} km: the flux against {counts[rows].sum():,} counted approaches"
        )
        yield Check.within(
            name, percent_off(flux.sum() * math.pi * _WITHIN_M**2 * span_s, counts[rows].sum()), "%", 25
        )
    expected_m_s = math.sqrt(
        np.average([traffic.impact_m_s(each) ** 2 for each in catalog.inclination_rad[rows]], weights=flux)
    )
    counted_m_s = math.sqrt(np.mean(speeds_m_s[np.isin(found.rows, rows).any(axis=1)] ** 2))
    yield Check.within("the same: their speed, rms", percent_off(expected_m_s, counted_m_s), "%", 10)


def _lives() -> Iterator[Check]:
    """Drawn orbits, with a drag that gives them about the three solar cycles from 1986."""
    draw, environment, errors = np.random.default_rng(18), Environment(parse_utc("1986-09-01")), []
    for _ in range(3 if IN_CI else 20):
        perigee_m = draw.uniform(450e3, 850e3)
        apogee_m = perigee_m + draw.exponential(150e3)
        ballistic_m2_kg = lives(np.array([perigee_m]), np.array([apogee_m]), np.ones(1)).spans_s[0] / (
            33 * YEAR_S
        )
        axis_m = EARTH_RADIUS_M + (perigee_m + apogee_m) / 2
        shape = axis_m, (apogee_m - perigee_m) / 2 / axis_m, draw.uniform(0.8, 1.75)
        r, v = osculating_state(Elements(*shape, *draw.uniform(0, math.tau, 3)))
        fall = decay(
            environment, Body(r_gcrf=r, v_gcrf=v, mass_kg=1.0, drag_area_m2=ballistic_m2_kg), 0.0, HORIZON_S
        )
        errors.append(abs(percent_off(33 * YEAR_S, fall.times_s[-1])))
    yield Check(
        f"a life of 33 years in mean air, against the full model: median of {len(errors)}",
        np.median(errors),
        "%",
        30,
    )


def _demise() -> Iterator[Check]:
    """Delta II's second stage left a titanium sphere and a steel tank in Texas in 1997. Their sizes are unverified."""
    stage = Piece("stage", "aluminium", 920.0, math.pi * 2.4 * (1.2 + 5.9))
    sphere = Piece("Delta II's titanium sphere of 30 kg", "titanium", 30.0, math.pi * 0.58**2)
    tank = Piece("Delta II's steel tank of 250 kg", "steel", 250.0, math.pi * 1.7 * (0.85 + 2.7))
    for piece, fate in zip((sphere, tank), fates(stage, [sphere, tank]), strict=True):
        yield Check(f"{piece.name}: what lands", 100 * fate.mass_kg / piece.mass_kg, "%", at_least=90)
    (fate,) = fates(stage, [sphere._replace(material="aluminium", mass_kg=30.0 * 2700 / 4430)])
    yield Check("the same sphere in aluminium: what lands", fate.mass_kg, "kg")
    for name, mass_kg, length_m in ("1U", 1.33, 0.11), ("3U", 4.0, 0.34):
        cubesat = Piece(name, "aluminium", mass_kg, box_surface_m2([0.1, 0.1, length_m]))
        (fate,) = fates(cubesat, [cubesat])
        yield Check(f"an aluminium {name} in one lump: melts at", (fate.demise_m or 0.0) / 1e3, "km", 78, 55)


def checks() -> Iterator[Check]:
    yield from _flux()
    yield from _lives()
    yield from _demise()
