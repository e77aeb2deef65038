"""Judging a flown mission from the truth: its outcome, and each requirement."""

from typing import Any

from agents.phase import PHASES
from netsail.craft_summary import craft_margins, payload_account
from scenarios.builder import Mission
from subsystems.state import COLLIDED, REENTERED
from subsystems.watchdog import is_down
from twin.constants import DAY_S, YEAR_S

OUTCOMES = ("success", "partial", "aborted", "lost", "collision")


def outcome(mission: Mission) -> tuple[str, str]:
    """The outcome and its reason."""
    state, events, records = mission.vehicle.state, mission.world.events, mission.craft.memory.phases
    if state.fate == COLLIDED:
        return "collision", f"{events.of_kind('collision')[0].text}, in phase {records[-1].name}"

    captured = [event.details["target"] for event in events.of_kind("capture")]
    done, shortfalls = payload_account(mission)
    deeds = [*(f"captured object {id}" for id in captured), *done]
    faults = [*filter(None, [mission.craft.memory.failure]), *shortfalls]
    years = mission.setup.scenario.mission.max_years
    cut_short = state.fate == REENTERED or mission.vehicle.out_of_time
    if cut_short and not PHASES[records[-1].name].disposal:
        down = is_down(state)
        cause = (
            "the craft was dead" if down else "re-entered" if state.fate == REENTERED else "ran out of time"
        )
        ending = ["it re-entered"] if down and state.fate == REENTERED else []
        reason = _sentence([*deeds, f"{cause} in phase {records[-1].name}", *ending])
        return "lost" if down or state.fate == REENTERED else "partial" if deeds else "aborted", reason

    still_up = [f"object {id}" for id, fall in mission.world.falls.items() if fall.reentry_s is None]
    still_up += ["the craft"] if mission.vehicle.out_of_time else []
    ending = [f"{' and '.join(still_up)} did not re-enter within {years:g} years"] if still_up else []
    ending += ["the craft re-entered"] if state.fate == REENTERED else []
    reason = _sentence([*deeds, *faults, *ending] or ["flew every phase"])
    if not faults:
        return "partial" if still_up else "success", reason
    if deeds:
        return "partial", reason
    return "lost" if mission.vehicle.out_of_time and not state.sail.opened else "aborted", reason


def margins(mission: Mission) -> dict[str, float | None]:
    """The figure that each key of `[requirements]` limits. None where the run never got that far."""
    state, captures = mission.vehicle.state, mission.world.events.of_kind("capture")
    disposal_s = next((r.start_s for r in mission.craft.memory.phases if PHASES[r.name].disposal), None)
    down_s = [
        state.time_s if state.fate == REENTERED else None,
        *(f.reentry_s for f in mission.world.falls.values()),
    ]
    last_down_s = None if None in down_s else max(filter(None, down_s), default=0.0)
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
        "max_disposal_years": None
        if disposal_s is None or last_down_s is None
        else (last_down_s - disposal_s) / YEAR_S,
        **craft_margins(mission),
    }


def requirements(mission: Mission, figures: dict[str, float | None]) -> list[dict[str, Any]]:
    rows = []
    for name, limit in mission.setup.scenario.requirements.model_dump(exclude_none=True).items():
        value = figures.get(name)
        met = value is not None and (value >= limit if name.startswith("min_") else value <= limit)
        rows.append({"name": name, "limit": limit, "value": value, "met": met})
    return rows


def _sentence(parts: list[str]) -> str:
    text = "; ".join(parts)
    return text[0].upper() + text[1:]
