"""The radar's tracks, and the catalog entries that the ground makes of them, set beside the truth."""

import math
from typing import Any

import numpy as np

from scenarios.builders.mission import Mission
from subsystems.radar.cataloguing import SOURCE_SIGMA_M, correlate
from subsystems.radar.survey import Heard, Survey
from twin.astro.constants import DAY_S
from twin.astro.mean_elements import mean_elements
from twin.core.arrays import Floats
from twin.core.noise import generator
from twin.geometry.vectors import vec

_MEASURED = ("excess_path_m", "excess_rate_m_s", "excess_acceleration_m_s2")


def track_rows(mission: Mission, survey: Survey) -> list[dict[str, Any]]:
    """A row for each detection. Those that were correlated have the object's mean elements in TEME."""
    for index in range(len(survey.worked_up), len(survey.heard)):
        survey.worked_up.append(_row(mission, survey.detections[index].id, survey.heard[index]))
    return survey.worked_up


def _row(mission: Mission, true_id: int, heard: Heard) -> dict[str, Any]:
    track = heard.track
    public = {id: _published(mission, id, state, track.time_s) for id, state in heard.nearby.items()}
    error_m = generator(mission.world.seed, "illuminator", round(track.time_s)).normal(0.0, SOURCE_SIGMA_M, 3)
    known = track._replace(source=track.source + np.array([error_m, np.zeros(3)]))
    row = {
        "time_s": track.time_s,
        "true_target": true_id,
        **dict(zip(_MEASURED, track.measured.tolist(), strict=True)),
    }
    if (entry := correlate(known, public, mission.world.accuracy)) is None:
        return row
    orbit = mean_elements(vec(entry.state[0]), vec(entry.state[1]))
    true_m = heard.nearby[entry.id][0]
    return row | {
        "target": entry.id,
        "semi_major_axis_km": orbit.semi_major_axis_m / 1e3,
        "eccentricity": orbit.eccentricity,
        "inclination_deg": math.degrees(orbit.inclination_rad),
        "raan_deg": math.degrees(orbit.raan_rad),
        "arg_perigee_deg": math.degrees(orbit.arg_perigee_rad),
        "mean_anomaly_deg": math.degrees(orbit.mean_anomaly_rad),
        "sigma_before_m": entry.sigma_before_m,
        "sigma_m": entry.sigma_m,
        "error_before_m": math.dist(public[entry.id][0], true_m),
        "error_m": math.dist(entry.state[0], true_m),
    }


def _published(mission: Mission, id: int, state: Floats, time_s: float) -> Floats:
    """The object's state by that day's public element set."""
    draw = generator(mission.world.seed, "public set", id, int(time_s // DAY_S))
    return np.array(mission.world.accuracy.blur(vec(state[0]), vec(state[1]), draw))


def catalog_summary(rows: list[dict[str, Any]]) -> dict[str, Any]:
    entries = [row for row in rows if "target" in row]
    errors = {
        name: float(np.median([row[name] for row in entries])) if entries else None
        for name in ("error_before_m", "error_m")
    }
    return {
        "tracks": len(rows),
        "correlated": len(entries),
        "miscorrelated": sum(row["target"] != row["true_target"] for row in entries),
        "objects": len({row["target"] for row in entries}),
        **{f"median_{name}": value for name, value in errors.items()},
    }
