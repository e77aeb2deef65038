"""The instructor's picture: the truth, in the forms in which the operators see their share of it."""

from typing import Any

import numpy as np

from netsail.drills.ground.briefing import Briefing
from netsail.drills.ground.control_room import MOST_LISTED
from netsail.drills.ground.logbook import Logbook
from netsail.drills.ground.scene import listed, scene_of
from netsail.drills.reception import frames_of
from netsail.output.geography import places_deg
from scenarios.builders.hazard import injectable_modes
from scenarios.builders.mission import Mission
from scenarios.loading.devices import unit_count
from scenarios.loading.setup import Setup
from scenarios.schema.faults import FaultSettings
from subsystems.spacecraft.inventory import MODES
from subsystems.vehicle.fault_injector import Fault
from twin.astro.constants import EARTH_RADIUS_M, ZERO_CELSIUS_K
from twin.astro.frames import lvlh_axes
from twin.geometry.vectors import transposed, vec

_AS_SAMPLED = ("charge", "generation_w", "load_w", "shed_level", "pointing_error_rad", "sail_out")


def failure_modes(setup: Setup) -> list[dict[str, Any]]:
    """Those that the craft and its stations can have."""
    return [
        {
            "name": mode.name,
            "subsystem": mode.subsystem,
            "description": MODES[mode.name].description,
            "units": unit_count(setup.scenario, MODES[mode.name].device),
        }
        for mode in injectable_modes(setup)
    ]


def true_picture(
    mission: Mission, newest: np.ndarray | None, briefing: Briefing, heard: Logbook
) -> dict[str, Any]:
    heard_s = {id(each.event): each.heard_s for each in heard.entries}
    phases = mission.craft.memory.phases
    return {
        "phase": phases[-1].name if phases else None,
        "events": [
            {
                "time_s": each.time_s,
                "kind": each.kind,
                "text": each.text,
                "witness": each.witness,
                "heard_s": heard_s.get(id(each)),
            }
            for each in list(mission.world.events)[-MOST_LISTED:]
        ],
        "faults": list(map(_fault_row, mission.setup.scenario.faults, mission.injector.faults)),
        **({"telemetry": {}, "scene": None, "place": None} if newest is None else _state(newest, briefing)),
    }


def _fault_row(table: FaultSettings, fault: Fault) -> dict[str, Any]:
    state = "active" if fault.active else "over" if fault.onsets else "armed"
    return {
        **table.model_dump(include={"mode", "unit", "severity", "phase", "when", "after_s", "duration_s"}),
        "state": state,
        "struck_s": fault.injected_s,
        "due_s": fault.start_s,
    }


def _state(newest: np.ndarray, briefing: Briefing) -> dict[str, Any]:
    (sample,), (frame,) = newest, frames_of(newest)
    true = _true_channels(sample)
    r, v = vec(sample["r_gcrf_m"]), vec(sample["v_gcrf_m_s"])
    target_gcrf_m = listed(-(transposed(lvlh_axes(r, v)) @ vec(sample["offset_lvlh_m"])))
    return {
        "telemetry": {
            name: {
                "aboard": channel.shown(frame[channel.column_number]),
                "true": channel.shown(true.get(name, np.nan)),
            }
            for name, channel in briefing.channels.items()
        },
        "scene": scene_of(frame, briefing.epoch_s)
        | {
            "r_gcrf_m": listed(r),
            "v_gcrf_m_s": listed(v),
            "attitude": listed(sample["attitude"]),
            "bearing_gcrf": target_gcrf_m,
            "target_gcrf_m": target_gcrf_m,
            "sail_out": float(sample["sail_out"]),
            "panels_deg": [listed(each) for each in np.degrees(sample["panel_angles_rad"])],
        },
        "place": next(iter(places_deg(newest["r_gcrf_m"], briefing.epoch_s + newest["time_s"])), None),
    }


def _true_channels(sample: np.void) -> dict[str, float]:
    nodes = {"battery_c": "battery_k", "electronics_c": "core_k", "wall_c": "wall_k"}
    return {
        **{name: sample[name] for name in _AS_SAMPLED},
        **{name: sample[node] - ZERO_CELSIUS_K for name, node in nodes.items()},
        "rate_rad_s": float(np.linalg.norm(sample["omega_body_rad_s"])),
        "attitude_sigma_rad": sample["knowledge_error_rad"],
        "altitude_m": float(np.linalg.norm(sample["r_gcrf_m"])) - EARTH_RADIUS_M,
        "range_m": float(np.linalg.norm(sample["offset_lvlh_m"])),
        "propellant_kg": sample["propellant_kg"],
    }
