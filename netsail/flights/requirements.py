"""The figures of a flight that `[requirements]` can limit, and whether each limit is met."""

from collections.abc import Mapping
from typing import Any

from agents.executive.phase import PHASES
from netsail.flights.payload_summary import craft_margins
from scenarios.builders.mission import Mission
from scenarios.schema.scenario import Scenario
from subsystems.airframe import REENTERED
from twin.astro.constants import DAY_S, YEAR_S


def margins(mission: Mission) -> dict[str, float | None]:
    """By the key that limits each. None where the run never got that far."""
    state = mission.vehicle.state
    captures = mission.world.events.of_kind("capture")
    disposal_s = disposal_start_s(mission)
    samples = mission.vehicle.archive.table()
    before = samples["propellant_kg"][
        samples["time_s"] <= (state.time_s if disposal_s is None else disposal_s)
    ]
    return {
        "min_captures": len(captures),
        "max_delta_v_m_s": state.propulsion.delta_v_m_s,
        "min_propellant_kg": float(before[-1]) if len(before) else state.propulsion.propellant_kg,
        "min_charge": state.power.lowest_charge,
        "max_days_to_capture": captures[0].time_s / DAY_S if captures else None,
        "max_disposal_years": disposal_years(mission),
        **craft_margins(mission),
    }


def disposal_years(mission: Mission) -> float | None:
    """From the start of disposal until the craft and all that it released are down."""
    state = mission.vehicle.state
    start_s = disposal_start_s(mission)
    down_s = [fall.reentry_s for fall in mission.world.falls.values()]
    if start_s is None or state.fate != REENTERED or None in down_s:
        return None
    return (max([state.time_s, *filter(None, down_s)]) - start_s) / YEAR_S


def disposal_start_s(mission: Mission) -> float | None:
    return next(
        (record.start_s for record in mission.craft.memory.phases if PHASES[record.name].disposal), None
    )


def requirements(scenario: Scenario, figures: Mapping[str, float | None]) -> list[dict[str, Any]]:
    rows = []
    for name, limit in scenario.requirements.model_dump(exclude_none=True).items():
        value = figures[name]
        met = value is not None and (value >= limit if name.startswith("min_") else value <= limit)
        rows.append({"name": name, "limit": limit, "value": value, "met": met})
    return rows
