"""Flying on low thrust for days at a time, by a steering law."""

import math
from dataclasses import dataclass

import numpy as np

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.guidance.spiral import Course, Gaps, course, gaps_between
from agents.navigation.fixes import orbit_of, predicted
from agents.navigation.orbit import Orbit
from agents.procedures.pointing import facing_sun
from agents.procedures.routines import regain_attitude
from subsystems.interface.segment import Fidelity
from subsystems.interface.steering import Steering
from twin.astro.constants import DAY_S, STANDARD_GRAVITY_M_S2
from twin.catalog.fix import Fix
from twin.core.settings import Positive, Settings
from twin.geometry.vectors import Vec

_LEAST_SHARE = 0.05
_HELD_BACK = 0.85
"""An engine that gives less than this share of what was asked has shown its limit."""
_MEMORY_S = 4 * DAY_S
_AROUND = np.array([[1.0, math.cos(u), math.sin(u)] for u in np.arange(0.5, 12) * math.tau / 12])
_MOST_STALLS = 4


class SpiralSettings(Settings):
    behind_km: Positive = 12.0
    """Where a leg ends."""
    within_km: Positive = 4.0
    """Of that point, along the track."""
    within_m_s: Positive = 0.8
    """How well the orbits must match there."""
    lowest_perigee_km: Positive = 450.0
    """Below this, no thrust lowers the orbit."""


@dataclass
class Engine:
    """What the agent has learnt of its ion thruster from its gauges."""

    duty: float = 0.65
    """The share of the time that it can run."""
    beam: float = 1.0
    """Its thrust as a share of the rated."""
    stalls: int = 0


def engine_of(craft: Craft) -> Engine:
    return craft.memory.notes.setdefault("engine", Engine())


def acceleration_m_s2(craft: Craft) -> float:
    if not craft.has("ion_thruster"):
        raise PhaseFailed("there is no ion thruster to spiral on")
    return craft.datasheet.ion_thrust_n * engine_of(craft).beam / craft.mass_kg


def fixed_orbit(craft: Craft, oblate: bool = True) -> Orbit:
    """From the last GNSS fix alone."""
    own = craft.telemetry
    return orbit_of(Fix(own.time_s, own.r_gcrf, own.v_gcrf), craft.almanac.epoch_s, oblate)


def steer_for(
    craft: Craft, goal: Orbit, settings: SpiralSettings, oblate: bool = True
) -> tuple[Course, bool]:
    """The next step towards a point behind the goal, and whether the craft is there already."""
    own = fixed_orbit(craft, oblate)
    gaps = gaps_between(own, predicted(goal, own.time_s, oblate), settings.behind_km * 1e3, oblate)
    step = course(gaps, own, acceleration_m_s2(craft), engine_of(craft).duty, oblate)
    if own.perigee_m < min(settings.lowest_perigee_km * 1e3, goal.perigee_m):
        step.steering.steady_lvlh = Vec(0.0, max(0.0, step.steering.steady_lvlh.y), 0.0)
    return step, _is_there(gaps, settings)


def _is_there(gaps: Gaps, settings: SpiralSettings) -> bool:
    """A gap in size makes the craft drift, so it is held closer than the others."""
    return (
        max(gaps.impulse_m_s, 4 * abs(gaps.size)) <= settings.within_m_s
        and abs(gaps.ahead_m) <= settings.within_km * 1e3
    )


def fly_course(craft: Craft, step: Course) -> Steps:
    before = craft.telemetry
    sheet = craft.datasheet
    if before.ion_propellant_kg <= 0.0:
        raise PhaseFailed("the ion thruster's tank is empty")
    craft.point(facing_sun(sheet))
    craft.bus.steer(step.steering)
    try:
        yield from craft.fly(Fidelity.AVERAGED, step.step_s)
    finally:
        craft.bus.steer(None)
    used_kg = before.ion_propellant_kg - craft.telemetry.ion_propellant_kg
    engine = engine_of(craft)
    engine.stalls = 0 if used_kg else engine.stalls + 1
    if engine.stalls > _MOST_STALLS:
        raise PhaseFailed("the ion thruster gets no power, or cannot be pointed")
    if engine.stalls:
        yield from regain_attitude(craft)
    else:
        _learn(craft, step, used_kg * sheet.ion_specific_impulse_s * STANDARD_GRAVITY_M_S2)


def _learn(craft: Craft, step: Course, impulse_n_s: float) -> None:
    engine = engine_of(craft)
    engine.beam = max(_LEAST_SHARE, 1.0 - craft.telemetry.checks.ion_beam_shortfall)
    duty = impulse_n_s / (craft.datasheet.ion_thrust_n * engine.beam * step.step_s)
    if duty > engine.duty or duty < _HELD_BACK * _asked_duty(step.steering):
        weight = min(0.5, step.step_s / _MEMORY_S)
        engine.duty = min(1.0, max(_LEAST_SHARE, engine.duty + weight * (duty - engine.duty)))


def _asked_duty(steering: Steering) -> float:
    wanted = _AROUND @ [steering.steady_lvlh, steering.by_cosine_lvlh, steering.by_sine_lvlh]
    return float(np.minimum(1.0, np.sqrt((wanted * wanted).sum(axis=1))).sum()) / len(wanted)
