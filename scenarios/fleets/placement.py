"""Where and when each craft of a type is released."""

import math
from typing import Any, NamedTuple

import numpy as np

from agents.fleet.situation import drifted
from agents.planning.objects import Orbits
from scenarios.builders.best_node import with_best_node
from scenarios.builders.first_orbit import inclination_rad, semi_major_axis_m, stated_node_rad
from scenarios.builders.mission_builder import equip_alone
from scenarios.fleets.sectors import Pool, barycentres, circles, equal_sectors
from scenarios.fleets.types import CraftType, varied
from scenarios.loading.overrides import apply_override
from scenarios.loading.validation import Locate, validated
from scenarios.schema.scenario import FirstOrbitSettings
from subsystems.propulsion.ion_thruster import ION_THRUSTER
from twin.astro.constants import DAY_S, MU_EARTH_M3_S2, YEAR_S
from twin.astro.time import format_utc
from twin.core.errors import InputError

_RAISING_DUTY = 0.7

Changes = list[dict[str, Any]]
"""To `[insertion]`, for each craft."""


class Release(NamedTuple):
    time_s: float
    insertion: FirstOrbitSettings


def releases(kind: CraftType, pool: Pool, oblate: bool, locate: Locate) -> list[Release]:
    launch = kind.launch
    scenario = kind.setup.scenario
    batches = np.arange(launch.count) // (launch.batch or launch.count)
    times_s = np.round((launch.first_launch_days + batches * launch.batch_every_days) * DAY_S)
    if times_s[-1] >= scenario.mission.max_years * YEAR_S:
        remedy = "Launch sooner, or in larger batches, or raise mission.max_years."
        raise InputError(
            locate(kind.key), f"a launch on day {times_s[-1] / DAY_S:g} is after the end", remedy
        )
    if launch.placement == "hand":
        changes = launch.orbits
    elif scenario.insertion.inclination_deg is None:
        remedy = "Give altitude_km and inclination_deg, or set placement = 'hand'."
        raise InputError(
            kind.setup.locate("insertion"), f"{launch.placement} placement needs elements", remedy
        )
    elif launch.placement == "walker":
        changes = _walker(kind, times_s, oblate)
    else:
        changes = _by_density(kind, pool, times_s, oblate, locate(f"{kind.key}.count"))
    return [
        Release(
            time_s,
            _chosen(kind, _changed(scenario.insertion, each, locate, f"{kind.key}.orbits.{index}"), time_s),
        )
        for index, (time_s, each) in enumerate(zip(times_s.tolist(), changes, strict=True))
    ]


def _walker(kind: CraftType, times_s: np.ndarray, oblate: bool) -> Changes:
    """Walker's delta pattern i: t/p/f. A later batch joins the pattern where it has drifted to."""
    launch = kind.launch
    first = _chosen(kind, kind.setup.scenario.insertion, 0.0)
    planes = launch.planes or launch.count
    plane, slot = np.divmod(np.arange(launch.count), launch.count // planes)
    node_deg = math.degrees(stated_node_rad(first, kind.setup.epoch_s) or 0.0)
    anomaly_deg = 0.0 if first.mean_anomaly_deg == "random" else first.mean_anomaly_deg or 0.0
    tilt_rad = inclination_rad(first, kind.setup.locate)
    start = circles(np.array([semi_major_axis_m(first)]), np.array([tilt_rad]), np.zeros(1))
    later = drifted(start, times_s, oblate)
    nodes_deg = node_deg + 360 * plane / planes + np.degrees(later.raan_rad)
    anomalies_deg = 360 * (slot * planes + plane * launch.phasing) / launch.count
    anomalies_deg += anomaly_deg + np.degrees(later.latitude_rad)
    places = zip((nodes_deg % 360).tolist(), (anomalies_deg % 360).tolist(), strict=True)
    return [{"raan_deg": node, "mean_anomaly_deg": anomaly} for node, anomaly in places]


def _by_density(kind: CraftType, pool: Pool, times_s: np.ndarray, oblate: bool, where: str) -> Changes:
    """Place each craft in the plane of its sector's barycentre, less the node drift gained in raising its orbit."""
    centres = barycentres(pool.highest, equal_sectors(pool.highest, kind.launch.count, where))
    centres = drifted(centres, times_s, oblate)
    nodes_rad = centres.raan_rad - oblate * _gained_in_raising_rad(kind, centres)
    planes = zip(np.degrees(centres.inclination_rad).tolist(), np.degrees(nodes_rad).tolist(), strict=True)
    return [{"inclination_deg": tilt, "raan_deg": node % 360} for tilt, node in planes]


def _gained_in_raising_rad(kind: CraftType, goals: Orbits) -> Any:
    scenario = kind.setup.scenario
    if "orbit_raising" not in scenario.mission.phases:
        return 0.0
    low_m, high_m = semi_major_axis_m(scenario.insertion), goals.semi_major_axis_m
    delta_v_m_s = np.abs(math.sqrt(MU_EARTH_M3_S2 / low_m) - np.sqrt(MU_EARTH_M3_S2 / high_m))
    time_s = delta_v_m_s * scenario.craft.mass_kg / (ION_THRUSTER.table.of(scenario).thrust_n * _RAISING_DUTY)
    midway, there = (
        circles(a, goals.inclination_rad, goals.raan_rad) for a in ((low_m + high_m) / 2, high_m)
    )
    return midway.at(time_s).raan_rad - there.at(time_s).raan_rad


def _chosen(kind: CraftType, insertion: FirstOrbitSettings, time_s: float) -> FirstOrbitSettings:
    """With a number in place of "best": the node that the craft would have if it were launched alone, then."""
    if insertion.raan_deg != "best":
        return insertion
    if kind.serves_depots:
        problem = 'the fleet assigns the targets of these craft, so none has a "best" node of its own'
        remedy = 'Give a number, or set placement = "density", which puts each plane among its targets.'
        raise InputError(kind.setup.locate("insertion.raan_deg"), problem, remedy)
    changes = {
        "epoch": format_utc(kind.setup.epoch_s + time_s),
        "insertion": insertion.model_dump(exclude_none=True),
    }
    alone, _ = with_best_node(varied(kind.setup, changes), equip_alone)
    return alone.scenario.insertion


def _changed(
    insertion: FirstOrbitSettings, changes: dict[str, Any], locate: Locate, key: str
) -> FirstOrbitSettings:
    document = {"insertion": insertion.model_dump(exclude_none=True)}
    for name, value in changes.items():
        apply_override(document, f"insertion.{name}", value)
    return validated(FirstOrbitSettings, document["insertion"], locate, key)
