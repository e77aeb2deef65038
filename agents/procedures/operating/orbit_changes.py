"""Changing the craft's own orbit, with no target: its size, its shape and its inclination."""

import cmath
import math
from dataclasses import dataclass

from agents.aborts import LOW_POWER, PhaseFailed
from agents.craft import Craft, Steps
from agents.guidance.spiral import Course
from agents.navigation.orbit import Orbit
from agents.procedures.burns import burn, burn_lead_s, largest_burn_m_s
from agents.procedures.pointing import facing_sun
from agents.procedures.routines import coast, determine_orbit, recharge
from agents.procedures.spirals import acceleration_m_s2, fly_course
from subsystems.interface.bus import Process
from subsystems.interface.steering import Steering
from twin.astro.constants import DAY_S, MU_EARTH_M3_S2
from twin.astro.frames import lvlh_axes
from twin.geometry.vectors import Vec, diagonal, limited, transposed

_MOST_IDLE_TRIES = 8
_LEAST_CHARGE = 0.5
_LONGEST_SPIRAL_STEP_S = 2 * DAY_S
_FULL_THRUST = 1.2
"""A steering law that asks for more than 1 gets all that the power allows."""
_SHAPE_SLACK = 10.0
"""An ion thruster leaves the shape this many times less exact than the size, since eclipses keep upsetting it."""


@dataclass(frozen=True)
class OrbitGoal:
    """Mean elements. One that is None is left as it is."""

    semi_major_axis_m: float | None = None
    eccentricity: float | None = None
    inclination_rad: float | None = None
    within_m_s: float = 0.1
    purpose: str = "transfer"
    """What its burns are counted as."""


@dataclass(frozen=True)
class _Gap:
    """What is left to do, in m/s of short burns."""

    size: float
    shape: complex
    tilt: float

    @property
    def in_plane_m_s(self) -> float:
        return max(abs(self.size), abs(self.shape))

    @property
    def total_m_s(self) -> float:
        return self.in_plane_m_s + abs(self.tilt)


def _gap(orbit: Orbit, goal: OrbitGoal) -> _Gap:
    speed_m_s = math.sqrt(MU_EARTH_M3_S2 / orbit.semi_major_axis_m)
    wanted_m_s = math.sqrt(MU_EARTH_M3_S2 / (goal.semi_major_axis_m or orbit.semi_major_axis_m))
    now = orbit.eccentricity
    wanted = now if goal.eccentricity is None else cmath.rect(goal.eccentricity, cmath.phase(now))
    tilt_rad = 0.0 if goal.inclination_rad is None else goal.inclination_rad - orbit.inclination_rad
    return _Gap(speed_m_s - wanted_m_s, (wanted - now) * speed_m_s / 2, tilt_rad * speed_m_s)


def change_orbit(craft: Craft, goal: OrbitGoal, remedy: str) -> Process[Orbit]:
    """Burn, measure the orbit and burn again, until it is the goal's. `remedy` says what to change if it costs too
    much. Returns the orbit that was reached."""
    if not (craft.can_transfer or craft.has("translation_thruster")):
        raise PhaseFailed("no thruster is left", remedy="fit craft.propulsion.main")
    orbit = yield from determine_orbit(craft)
    gap = _gap(orbit, goal)
    cost_m_s = math.hypot(gap.in_plane_m_s, math.pi / 2 * gap.tilt) if craft.has_ion_drive else gap.total_m_s
    afford(craft, cost_m_s, remedy)
    within_m_s = max(goal.within_m_s, 0.0 if craft.has_ion_drive else 2 * craft.datasheet.smallest_burn_m_s)
    least_m_s = gap.total_m_s
    idle_tries = 0
    while not _is_there(craft, gap, within_m_s):
        if idle_tries > _MOST_IDLE_TRIES:
            raise PhaseFailed(
                f"the change of orbit stalled {gap.total_m_s:.2g} m/s short",
                cause="the change of orbit stalled",
                remedy=LOW_POWER,
            )
        if craft.has_ion_drive:
            yield from _spiral(craft, gap, orbit.period_s)
        else:
            yield from _next_burn(craft, orbit, gap, within_m_s, goal.purpose)
        orbit = yield from determine_orbit(craft)
        gap = _gap(orbit, goal)
        idle_tries = 0 if gap.total_m_s < least_m_s else idle_tries + 1
        least_m_s = min(least_m_s, gap.total_m_s)
    return orbit


def afford(craft: Craft, cost_m_s: float, remedy: str) -> None:
    """Book a manoeuvre as planned, or fail the phase if the tank does not hold it."""
    if cost_m_s > craft.delta_v_left_m_s:
        raise PhaseFailed(
            f"the manoeuvre needs {cost_m_s:.3g} m/s, and {craft.delta_v_left_m_s:.3g} m/s is left",
            cause="out of propellant",
            remedy=f"{remedy}, or load more propellant_kg",
        )
    craft.memory.planned_m_s += cost_m_s


def _is_there(craft: Craft, gap: _Gap, within_m_s: float) -> bool:
    slack = _SHAPE_SLACK if craft.has_ion_drive else 1.0
    return max(abs(gap.size), abs(gap.shape) / slack, abs(gap.tilt)) <= within_m_s


def _next_burn(craft: Craft, orbit: Orbit, gap: _Gap, within_m_s: float, purpose: str) -> Steps:
    """The plane is turned at a node, before a descent and after a climb. In the plane, two burns half an orbit apart
    give any size and shape (Gauss's equations for a near circle), and the larger is flown first."""
    if abs(gap.tilt) > within_m_s and (gap.size < 0 or gap.in_plane_m_s <= within_m_s):
        latitude_rad = min(0.0, math.pi, key=lambda node_rad: pass_s(craft, orbit, node_rad))
        wanted_lvlh = Vec(0.0, 0.0, gap.tilt * math.cos(latitude_rad))
    else:
        side = math.copysign(1.0, gap.size)
        latitude_rad = cmath.phase(gap.shape * side) if gap.shape else orbit.latitude_rad + math.pi / 2
        wanted_lvlh = Vec(0.0, (gap.size + side * abs(gap.shape)) / 2, 0.0)
        if not gap.shape:  # nothing else would make it fly the second half of the pair
            yield from burn_at(craft, orbit, latitude_rad, wanted_lvlh, purpose)
            orbit = yield from determine_orbit(craft)
            latitude_rad += math.pi
    yield from burn_at(craft, orbit, latitude_rad, wanted_lvlh, purpose)


def pass_s(craft: Craft, orbit: Orbit, latitude_rad: float) -> float:
    """The first time at which a burn can be made at a mean argument of latitude."""
    then = orbit.at(craft.now_s + burn_lead_s(craft))
    return then.time_s + (latitude_rad - then.latitude_rad) % math.tau / then.rates()[2]


def burn_at(
    craft: Craft, orbit: Orbit, latitude_rad: float, wanted: Vec, purpose: str, in_lvlh: bool = True
) -> Process[Vec]:
    """Fly as much of a burn as one firing gives, at the next pass of a place. The burn and what is returned, the
    velocity gained, are in the LVLH axes of that place or else in GCRF."""
    at_s = pass_s(craft, orbit, latitude_rad)
    from_gcrf = (
        lvlh_axes(*orbit.at(at_s).state_gcrf(craft.almanac.epoch_s)) if in_lvlh else diagonal(1.0, 1.0, 1.0)
    )
    before = craft.telemetry.booked_delta_v_gcrf
    yield from coast(craft, at_s - burn_lead_s(craft))
    yield from burn(craft, transposed(from_gcrf) @ limited(wanted, largest_burn_m_s(craft)), at_s, purpose)
    gained = from_gcrf @ (craft.telemetry.booked_delta_v_gcrf - before)
    craft.point(facing_sun(craft.datasheet))
    yield from recharge(craft, _LEAST_CHARGE, 3 * craft.period_s)
    return gained


def _spiral(craft: Craft, gap: _Gap, period_s: float) -> Steps:
    """Thrust along the track for the size, and by the place in the orbit for the shape and the plane."""
    asked_m_s = math.hypot(gap.size, 2 * abs(gap.shape), 2 * gap.tilt)
    to_go_s = asked_m_s / acceleration_m_s2(craft)
    step_s = period_s * max(1, round(min(0.7 * to_go_s, _LONGEST_SPIRAL_STEP_S) / period_s))
    scale = min(_FULL_THRUST, to_go_s / step_s) / asked_m_s
    steering = Steering(
        steady_lvlh=Vec(0.0, gap.size, 0.0) * scale,
        by_cosine_lvlh=Vec(0.0, gap.shape.real, gap.tilt) * (2 * scale),
        by_sine_lvlh=Vec(0.0, gap.shape.imag, 0.0) * (2 * scale),
    )
    yield from fly_course(craft, Course(steering, step_s, to_go_s))
