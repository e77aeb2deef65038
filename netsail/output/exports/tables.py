"""The passes, the eclipses and the burns of a flight, as CSV. What is under way at an end of the span is `clipped`."""

import json
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import CubicHermiteSpline

from netsail.io.folders import csv_text
from netsail.output.exports.burns import FlownBurn
from netsail.output.exports.job import Job, Written
from netsail.output.exports.windows import Windows, find_windows
from netsail.output.formatting import count_of
from netsail.output.geography import earth_fixed, look_angles_deg
from subsystems.comms.ground_stations import GroundSettings, StationSettings
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, SUN_RADIUS_M
from twin.astro.time import format_utc
from twin.core.arrays import Floats
from twin.environment.ephemeris import Builtin

_SCAN_S = 60.0
_NEAR_DEG = 60.0
"""A craft at the edge of the air climbs this far in half a step of the scan."""


def passes(job: Job) -> pd.DataFrame:
    """Above each station's mask, whether or not the link closes. There is no refraction."""
    times_s = _scan_s(job)
    scanned_m = _earth_fixed_m(job, times_s)
    stations = GroundSettings.model_validate(job.scenario.get("ground", {})).in_use
    table = pd.concat([_passes_over(site, job, times_s, scanned_m) for site in stations], ignore_index=True)
    return table.sort_values("start_s", kind="stable")


def _passes_over(site: StationSettings, job: Job, times_s: Floats, scanned_m: Floats) -> pd.DataFrame:
    def look_deg(at_s: Floats) -> tuple[Floats, Floats]:
        return look_angles_deg(site, _earth_fixed_m(job, at_s))

    scanned_deg = look_angles_deg(site, scanned_m)[1] - site.mask_deg
    found = find_windows(lambda at_s: look_deg(at_s)[1] - site.mask_deg, times_s, scanned_deg, _NEAR_DEG)
    own = {
        "highest": _dates(job, found.peak_s),
        "max_elevation_deg": look_deg(found.peak_s)[1].round(3),
        "start_azimuth_deg": look_deg(found.start_s)[0].round(2),
        "stop_azimuth_deg": look_deg(found.stop_s)[0].round(2),
    }
    return pd.DataFrame({"station": site.name, **_spans(job, found.start_s, found.stop_s, own)})


def _earth_fixed_m(job: Job, times_s: Floats) -> Floats:
    return earth_fixed(job.path.states_at(times_s)[:, :3], job.path.epoch_s + times_s)


def eclipses(job: Job) -> pd.DataFrame:
    """From the first shading of the Sun by a spherical, airless Earth to the last. One that grazes has no umbra."""
    times_s = _scan_s(job)
    days = np.arange(math.floor(job.start_s / DAY_S) - 1, job.stop_s / DAY_S + 2)
    sun = Builtin().states(job.path.epoch_s / DAY_S + days)[0]
    sun_at = CubicHermiteSpline(days * DAY_S, sun[:, 0], sun[:, 1])

    def depth_rad(edge: int, at_s: Floats) -> Floats:
        """Of the Sun's nearer edge behind the limb, or with −1 of its farther one."""
        r = job.path.states_at(at_s)[:, :3]
        to_sun = sun_at(at_s) - r
        radius_m, distance_m = np.linalg.norm([r, to_sun], axis=2)
        apart_rad = np.arccos(np.clip(-np.vecdot(r, to_sun) / (radius_m * distance_m), -1, 1))
        return (
            np.arcsin(np.minimum(EARTH_RADIUS_M / radius_m, 1)) + edge * SUN_RADIUS_M / distance_m - apart_rad
        )

    def windows(edge: int) -> Windows:
        return find_windows(partial(depth_rad, edge), times_s, depth_rad(edge, times_s), 0.1)

    shade, umbra = windows(1), windows(-1)
    umbra_s = np.full((2, len(shade.start_s)), np.nan)
    umbra_s[:, np.searchsorted(shade.start_s, umbra.start_s, side="right") - 1] = umbra.start_s, umbra.stop_s
    own = {
        "umbra_start": _dates(job, umbra_s[0]),
        "umbra_stop": _dates(job, umbra_s[1]),
        "umbra_s": np.nan_to_num(umbra_s[1] - umbra_s[0]).round(3),
    }
    return pd.DataFrame(_spans(job, shade.start_s, shade.stop_s, own))


def burns(job: Job) -> pd.DataFrame:
    """As flown. One that is under way at an end of the span is listed whole."""
    listed = [burn for burn in job.path.burns if burn.stop_s > job.start_s and burn.start_s < job.stop_s]
    start_s, stop_s, first, last = (np.array([burn[field] for burn in listed], float) for field in range(4))
    before, after = (job.path.samples.iloc[rows.astype(int)] for rows in (first, last))
    parts_m_s = np.reshape([_net_lvlh_m_s(job, burn) for burn in listed], (-1, 3)).round(4) + 0.0
    own = {
        "phase": after["phase"].to_numpy(),
        "purpose": _purposes(job, listed),
        "delta_v_m_s": (after["delta_v_m_s"].to_numpy() - before["delta_v_m_s"].to_numpy()).round(6),
        **dict(zip(("radial_m_s", "along_track_m_s", "cross_track_m_s"), parts_m_s.T, strict=True)),
        "propellant_kg": (before["propellant_kg"].to_numpy() - after["propellant_kg"].to_numpy()).round(9),
    }
    return pd.DataFrame(_spans(job, start_s, stop_s, own))


def _net_lvlh_m_s(job: Job, burn: FlownBurn) -> Floats:
    """The velocity gained over a coast, summed from sample to sample. Coarser flight is sampled too seldom for it."""
    if not burn.in_full:
        return np.full(3, np.nan)
    known_s = job.path.times_s
    times_s = known_s[
        np.searchsorted(known_s, burn.start_s - 1e-3) : np.searchsorted(known_s, burn.stop_s + 1e-3)
    ]
    flown = job.path.states_at(times_s[1:])
    gained = (flown - job.path.coasted(times_s[:-1], times_s[1:]))[:, 3:]
    up, normal = (
        each / np.linalg.norm(each, axis=1, keepdims=True)
        for each in (flown[:, :3], np.cross(flown[:, :3], flown[:, 3:]))
    )
    return np.array([np.vdot(gained, axis) for axis in (up, np.cross(normal, up), normal)])


def _purposes(job: Job, listed: list[FlownBurn]) -> list[str]:
    """The craft logs a burn once it is over. Thrust that it did not log within a minute has no purpose."""
    events = job.events[job.events["kind"] == "burn"]
    if "craft" in events:
        events = events[events["craft"] == job.path.craft]
    logged_s = np.append(events["time_s"].to_numpy(), np.inf)
    purposes = []
    for burn in listed:
        place = int(np.searchsorted(logged_s, burn.start_s))
        in_time = logged_s[place] <= job.path.samples["time_s"].iloc[burn.last] + 60
        purposes.append(json.loads(events["details"].iloc[place]).get("purpose", "") if in_time else "")
    return purposes


def _scan_s(job: Job) -> Floats:
    job.check_count(_SCAN_S, "")
    return np.linspace(job.start_s, job.stop_s, 3 + int((job.stop_s - job.start_s) / _SCAN_S))


def _dates(job: Job, times_s: Floats) -> list[str]:
    return ["" if math.isnan(each) else format_utc(job.path.epoch_s + each) for each in times_s.tolist()]


def _spans(job: Job, start_s: Floats, stop_s: Floats, own: dict[str, Any]) -> dict[str, Any]:
    return {
        "start": _dates(job, start_s),
        "stop": _dates(job, stop_s),
        "start_s": start_s.round(3),
        "duration_s": (stop_s - start_s).round(3),
        **own,
        "clipped": (start_s <= job.start_s) | (stop_s >= job.stop_s),
    }


TABLES: dict[str, Callable[[Job], pd.DataFrame]] = {"passes": passes, "eclipses": eclipses, "burns": burns}


def table(job: Job) -> Written:
    rows = TABLES[job.options["table"]](job)
    return Written(csv_text(rows), f"{count_of(len(rows), 'row')} of {job.options['table']}")
