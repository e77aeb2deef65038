"""Judging a flown mission from the truth: its outcome, and why it fell short."""

from agents.executive.phase import PHASES
from netsail.flights.payload_summary import payload_account
from netsail.flights.setback import Kind, Setback, Verdict
from scenarios.builders.mission import Mission
from subsystems.airframe import COLLIDED, REENTERED
from subsystems.capture.throw.judge import Ending
from subsystems.spacecraft.state import CraftState
from subsystems.vehicle.watchdog import is_down

OUTCOMES = ("success", "partial", "aborted", "lost", "collision")
_LAST_ORBIT_S = 5400.0
_REMEDIES: dict[str, str] = {
    Ending.MISSED: "widen craft.net.diameter_m, or lower craft.net.aim_error_deg",
    Ending.REBOUNDED: "widen craft.net.diameter_m, or lower craft.net.aim_error_deg",
    Ending.FELL_SHORT: "raise craft.net.mass_kg, speed_m_s or line_m",
    Ending.TOO_WIDE: "widen craft.net.diameter_m, or lower phases.tracking.max_size_m",
    Ending.SLIPPED: "widen craft.net.diameter_m, or shorten craft.net.closing_s",
    Ending.TORN: "raise craft.net.mass_kg, or lower phases.net_capture.fastest_rim_m_s",
    Ending.FELL_THROUGH: "lower craft.net.mesh_m",
}
_CUT_SHORT = {"dead": "the craft was dead", "fell_early": "re-entered", "out_of_time": "ran out of time"}


def judge(mission: Mission) -> Verdict:
    state = mission.vehicle.state
    events = mission.world.events
    phase = mission.craft.memory.phases[-1].name
    if state.fate == COLLIDED:
        text = f"{events.of_kind('collision')[0].text}, in phase {phase}"
        return Verdict("collision", text, [Setback("collision", f"collided in phase {phase}", text)])
    done, shortfalls = payload_account(mission)
    deeds = [*(f"captured object {event.details['target']}" for event in events.of_kind("capture")), *done]
    cut_short = state.fate == REENTERED or mission.vehicle.out_of_time
    if cut_short and not PHASES[phase].disposal:
        return _cut_short(state, phase, deeds)
    return _flown_to_the_end(mission, deeds, shortfalls)


def _cut_short(state: CraftState, phase: str, deeds: list[str]) -> Verdict:
    dead = is_down(state) and not state.shutdown.passivated
    fell = state.fate == REENTERED
    kind: Kind = "dead" if dead else "fell_early" if fell else "out_of_time"
    text = f"{_CUT_SHORT[kind]} in phase {phase}"
    outcome = "lost" if dead or fell else "partial" if deeds else "aborted"
    return Verdict(
        outcome, _sentence([*deeds, text, *["it re-entered"] * (dead and fell)]), [Setback(kind, text, text)]
    )


def _flown_to_the_end(mission: Mission, deeds: list[str], shortfalls: list[Setback]) -> Verdict:
    state = mission.vehicle.state
    memory = mission.craft.memory
    failures = (
        [Setback("phase_failed", memory.cause or memory.failure, memory.failure)] if memory.failure else []
    )
    failures += [*_failed_throws(mission), *shortfalls] if failures else shortfalls
    setbacks = [*failures, *_still_in_orbit(mission), *_uncontrolled(mission)]
    passivated = ["the craft was passivated"] * state.shutdown.passivated
    parts = [
        *deeds,
        *(each.text for each in setbacks),
        *passivated,
        *["the craft re-entered"] * (state.fate == REENTERED),
    ]
    if not failures:
        outcome = "partial" if setbacks else "success"
    elif deeds:
        outcome = "partial"
    else:
        outcome = "lost" if mission.vehicle.out_of_time and not state.sail.opened else "aborted"
    return Verdict(outcome, _sentence(parts or ["flew every phase"]), setbacks)


def _failed_throws(mission: Mission) -> list[Setback]:
    """The craft knows only that its net came back empty. The truth says why."""
    events = mission.world.events.of_kind("net_miss") if mission.craft.captures_to_go else []
    return [
        Setback("phase_failed", f"a throw ended as: {ending}", f"{_lower(event.text)} ({_REMEDIES[ending]})")
        for ending, event in {event.details["ending"]: event for event in events}.items()
    ]


def _lower(text: str) -> str:
    return text[0].lower() + text[1:]


def _still_in_orbit(mission: Mission) -> list[Setback]:
    objects = [f"object {id}" for id, fall in mission.world.falls.items() if fall.reentry_s is None]
    craft = ["the craft"] * mission.vehicle.out_of_time
    ending = f" did not re-enter within {mission.setup.scenario.mission.max_years:g} years"
    cause = " and ".join(["a released object"] * bool(objects) + craft) + " did not re-enter in time"
    return (
        [Setback("still_in_orbit", cause, " and ".join(objects + craft) + ending)] if objects or craft else []
    )


def fell_under_control(mission: Mission) -> bool:
    """Whether a burn within the last orbit brought the re-entry about."""
    state, last_burn_s = mission.vehicle.state, mission.vehicle.last_burn_s
    return state.fate == REENTERED and last_burn_s > 0 and state.time_s < last_burn_s + _LAST_ORBIT_S


def _uncontrolled(mission: Mission) -> list[Setback]:
    state = mission.vehicle.state
    own_kg = state.body.mass_kg - state.structure.stowed_kg - state.cargo.mass_kg * state.cargo.present
    heavy = own_kg > mission.setup.scenario.mission.heaviest_uncontrolled_kg
    if state.fate != REENTERED or not heavy or fell_under_control(mission):
        return []
    remedy = "end with the phase controlled_reentry, or raise mission.heaviest_uncontrolled_kg"
    text = f"{own_kg:.0f} kg fell uncontrolled ({remedy})"
    return [Setback("uncontrolled", "a heavy craft fell uncontrolled", text)]


def _sentence(parts: list[str]) -> str:
    text = "; ".join(parts)
    return text[0].upper() + text[1:]
