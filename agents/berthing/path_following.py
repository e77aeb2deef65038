"""Following a planned path: its thrust and attitude go to the computer, with a correction from the estimate."""

import math

import numpy as np

from agents.berthing.estimates import state_of
from agents.craft import Craft, Steps
from agents.guidance.close.path import GuidedPath
from agents.procedures.pointing import facing_sun
from agents.procedures.proximity.camera_tracking import look
from subsystems.interface.schedule import MOST_CUES, Schedule
from subsystems.interface.segment import Below, Fidelity
from twin.astro.constants import STANDARD_GRAVITY_M_S2
from twin.core.structs import as_table
from twin.geometry.vectors import norm

SLACK_S = 1e-3
_STEP_S, _LAST_STEP_S, _LAST_STRETCH_S = 10.0, 4.0, 60.0
"""How often the correction is renewed, and how often over the last stretch."""
_STIFFNESS, _DAMPING = 0.35, 0.95
"""Feedback gains on position and velocity, per step. They put the poles of the sampled loop at 0.44 ± 0.18 i."""
_MOST_THRUST_SHARE = 0.9


def follow(craft: Craft, path: GuidedPath, until_s: float) -> Steps:
    """Fly a path with feedback until a time. The thrusters then keep to its schedule until the next command."""
    while (now_s := craft.now_s) < until_s - SLACK_S:
        step_s = _LAST_STEP_S if path.end_s - now_s < _LAST_STRETCH_S else _STEP_S
        error = path.state_at(now_s) - state_of(craft)
        correction = _STIFFNESS * error[:3] / step_s**2 + _DAMPING * error[3:] / step_s
        to_go_s = until_s - now_s
        yield from pilot(craft, _schedule(path, now_s, correction), to_go_s / max(1, round(to_go_s / step_s)))


def pilot(craft: Craft, schedule: Schedule, for_s: float) -> Steps:
    """Fly a thrust schedule for a time. All commands are resent, as an alarm or a restart may have undone them."""
    craft.point(facing_sun(craft.datasheet))
    craft.bus.switch_payload(True)
    craft.bus.fly_schedule(schedule)
    before = craft.telemetry
    try:
        yield from craft.fly(Fidelity.SIX_DOF, for_s, Below("burning", 0))
    finally:
        after = craft.telemetry
        _count(
            craft,
            norm(after.booked_delta_v_gcrf - before.booked_delta_v_gcrf),
            before.propellant_kg - after.propellant_kg,
        )


def hand_back(craft: Craft, purpose: str) -> None:
    """End the schedule, give the attitude back to the wheels, and log all its thrust as one burn."""
    craft.bus.stop_burn()
    if craft.memory.relative:
        look(craft, 300.0)
    if gained_m_s := craft.memory.notes.pop("piloted_m_s", 0.0):
        craft.log(
            "burn", f"Thrust of {gained_m_s:.3g} m/s: {purpose}", delta_v_m_s=gained_m_s, purpose=purpose
        )


def off_path_m(craft: Craft, path: GuidedPath) -> float:
    """How far the craft is from the path, or will be in ten seconds."""
    error = path.state_at(craft.now_s) - state_of(craft)
    return float(max(np.linalg.norm(error[:3]), np.linalg.norm(error[:3] + _STEP_S * error[3:])))


def _schedule(path: GuidedPath, now_s: float, correction: np.ndarray) -> Schedule:
    scene = path.leg.scene
    step_s = path.leg.grid.step_s
    first = max(0, min(int((now_s - path.times_s[0]) / step_s + 1e-6), len(path.motion) - 1))
    span = slice(first, first + MOST_CUES)
    pushes = path.motion[span, 6:] + correction
    most_m_s2 = _MOST_THRUST_SHARE * scene.sheet.berthing.force_n / scene.mass_kg
    pushes /= np.maximum(1.0, np.linalg.norm(pushes, axis=1, keepdims=True) / most_m_s2)
    schedule = Schedule(spacing_s=step_s, count=len(pushes), elapsed_s=max(0.0, now_s - path.times_s[first]))
    cues = as_table(schedule.cues)[: schedule.count]
    cues["push_gcrf"] = pushes
    cues["attitude"], cues["omega_body"], cues["alpha_body"] = (part[span] for part in path.turning)
    return schedule


def _count(craft: Craft, gained_m_s: float, burnt_kg: float) -> None:
    """Record the ΔV, and widen the filter's velocity covariance for all thrust fired, even in opposing pairs.

    A thruster errs the same way every time, so while no bearing corrects the filter the errors add up.
    """
    notes = craft.memory.notes
    now = craft.memory.relative
    notes["piloted_m_s"] = notes.get("piloted_m_s", 0.0) + gained_m_s
    if now is None:
        return
    fired_m_s = (
        max(0.0, burnt_kg)
        * craft.datasheet.berthing.specific_impulse_s
        * STANDARD_GRAVITY_M_S2
        / craft.mass_kg
    )
    blind = now.estimate.time_s - now.estimate.seen_s > _STEP_S
    earlier_m_s = notes.get("blind_m_s", 0.0) if blind else 0.0
    notes["blind_m_s"] = earlier_m_s + fired_m_s
    now.doubt_velocity(
        now.estimate.burn_error * math.sqrt(((earlier_m_s + fired_m_s) ** 2 - earlier_m_s**2) / 3)
    )
