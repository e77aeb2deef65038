"""Spiralling to a working altitude on the ion thruster."""

import math

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.guidance.spiral import Course
from agents.procedures.spirals import acceleration_m_s2, fixed_orbit, fly_course
from subsystems.interface.steering import Steering
from subsystems.interface.tags import Tag
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.core.settings import Positive, Settings
from twin.geometry.vectors import Vec

_NEAR_M = 3e3
_LONGEST_STEP_S = 2 * DAY_S
_CIRCLING_S = 3 * DAY_S
"""Thrust on the sunlit side alone would make the orbit eccentric. That is undone over this time."""


class RaisingSettings(Settings):
    altitude_km: Positive | None = None
    """Unset, that of the chaser's depot."""


@phase(
    RaisingSettings,
    tags=[Tag.LOW_THRUST],
    devices=["ion_thruster", "gnss"],
    leaves=lambda settings: {"altitude_km": settings.altitude_km or "depot"},
)
def orbit_raising(craft: Craft, settings: RaisingSettings) -> Steps:
    """Spiral up, or down, to a circular orbit on the ion thruster."""
    oblate = craft.duty.dispatcher.oblate if craft.duty else True
    if settings.altitude_km:
        wanted_m = EARTH_RADIUS_M + settings.altitude_km * 1e3
    elif craft.duty:
        wanted_m = craft.duty.home.orbit.semi_major_axis_m
    else:
        raise PhaseFailed("there is no depot to rise to: set phases.orbit_raising.altitude_km")
    radii_m = fixed_orbit(craft, oblate).semi_major_axis_m, wanted_m
    craft.memory.planned_m_s += abs(
        math.sqrt(MU_EARTH_M3_S2 / radii_m[0]) - math.sqrt(MU_EARTH_M3_S2 / radii_m[1])
    )
    while abs(rise_m := wanted_m - (own := fixed_orbit(craft, oblate)).semi_major_axis_m) > _NEAR_M:
        rate_m_s2 = acceleration_m_s2(craft)
        speed_m_s = own.semi_major_axis_m * own.mean_motion_rad_s
        to_go_s = abs(rise_m) * own.mean_motion_rad_s / (2 * rate_m_s2)
        shape = (own.eccentricity - own.frozen_eccentricity * oblate) * -speed_m_s / (_CIRCLING_S * rate_m_s2)
        steering = Steering(
            steady_lvlh=Vec(0.0, math.copysign(1.2, rise_m), 0.0),
            by_cosine_lvlh=Vec(0.0, shape.real, 0.0),
            by_sine_lvlh=Vec(0.0, shape.imag, 0.0),
        )
        yield from fly_course(craft, Course(steering, min(to_go_s, _LONGEST_STEP_S), to_go_s))
    craft.log("raised", f"The orbit is at {(own.semi_major_axis_m - EARTH_RADIUS_M) / 1e3:.0f} km")
