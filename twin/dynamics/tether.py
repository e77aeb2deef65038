"""A bare electrodynamic tether, hanging along the vertical.

Moving through the field, the tape feels an electric field along itself. Its positive part collects electrons
from the plasma, as fast as their orbital motion allows (Sanmartín, Martínez-Sánchez and Ahedo 1993), and an
emitter at whichever end is negative returns them. The field pushes on that current, against the motion.
"""

import math

from twin.astro.constants import DAY_S
from twin.astro.ellipse import state_towards, turned_about
from twin.core.jit import compiled, kernel
from twin.core.structs import Struct
from twin.dynamics.averaging import NO_RATES, kicked, semi_major_axis_rate_m_s, with_force
from twin.dynamics.mean_orbit import MeanOrbit, ellipse_of, store
from twin.environment.atmosphere import airspeed_gcrf
from twin.environment.magnetic import magnetic_field_gcrf
from twin.environment.sky import Sky, altitude_m, sun_position
from twin.geometry.vectors import Vec, cross, dot, norm, perpendicular, unit

_ELECTRON_CHARGE_C = 1.602176634e-19
_ELECTRON_MASS_KG = 9.1093837e-31
_PEAK_HEIGHT_M = 350e3
_SCALE_HEIGHT_M = 80e3
_NIGHT_PEAK_M3 = 3e11
_NOON_PEAK_M3 = 1.2e12
_PLASMASPHERE_M3 = 5e9
_POINTS, _STRIDE = 55, 21
"""A Fibonacci lattice over the orbit and the day, since the field turns with the Earth."""


class Tether(Struct):
    length_m: float
    width_m: float
    resistance_ohm_m: float
    contactor_v: float
    max_current_a: float


def tape_area_m2(tether: Tether) -> float:
    """The mean cross-section of a twisting tape."""
    return tether.length_m * tether.width_m * 2 / math.pi


@compiled
def electron_density_m3(height_m: float, cos_sun_angle: float) -> float:
    """One Chapman layer at middling solar activity. The real ionosphere differs from it by a factor of three."""
    z = (height_m - _PEAK_HEIGHT_M) / _SCALE_HEIGHT_M
    peak_m3 = _NIGHT_PEAK_M3 + (_NOON_PEAK_M3 - _NIGHT_PEAK_M3) * math.sqrt(max(0.0, cos_sun_angle))
    return peak_m3 * math.exp(0.5 * (1.0 - z - math.exp(-z))) + _PLASMASPHERE_M3


@compiled
def mean_current_a(tether: Tether, field_v_m: float, electrons_m3: float) -> float:
    """Along the whole tape: the least of what the plasma, the resistance and the emitter allow."""
    drive_v = field_v_m * tether.length_m - tether.contactor_v
    if drive_v <= 0.0:
        return 0.0
    anodic_m = drive_v / field_v_m
    speed_m_s = math.sqrt(2.0 * _ELECTRON_CHARGE_C * drive_v / _ELECTRON_MASS_KG)
    collected_a = (
        2 / 3 * _ELECTRON_CHARGE_C * electrons_m3 * speed_m_s * (2.0 * tether.width_m / math.pi) * anodic_m
    )
    ohmic_a = drive_v / max(tether.resistance_ohm_m * tether.length_m, 1e-12)
    return min(collected_a * (1.0 - 0.4 * anodic_m / tether.length_m), ohmic_a, tether.max_current_a)


@compiled
def tether_force_n(tether: Tether, sky: Sky, time_s: float, r_gcrf: Vec, v_gcrf: Vec) -> Vec:
    up = unit(r_gcrf)
    field = magnetic_field_gcrf(sky, time_s, r_gcrf)
    along_v_m = dot(cross(airspeed_gcrf(sky, r_gcrf, v_gcrf), field), up)
    electrons_m3 = electron_density_m3(altitude_m(sky, r_gcrf), dot(up, unit(sun_position(sky, time_s))))
    current_a = math.copysign(mean_current_a(tether, abs(along_v_m), electrons_m3), along_v_m)
    return cross(up, field) * (current_a * tether.length_m)


@kernel
def brake(mean: MeanOrbit, tether: Tether, mass_kg: float, sky: Sky, step_s: float) -> float:
    """Apply the force, averaged over an orbit and the sky's day, for one step. Returns the rate of decay."""
    orbit = ellipse_of(mean)
    rates = NO_RATES
    first = perpendicular(orbit.normal)
    e = norm(orbit.eccentricity)
    per_area = 1.0 / (_POINTS * orbit.semi_major_axis_m**2 * math.sqrt(1.0 - e * e))
    for point in range(_POINTS):
        r, v = state_towards(orbit, turned_about(orbit.normal, 2.0 * math.pi * point / _POINTS, first))
        time_s = sky.noon_s + DAY_S * ((point * _STRIDE % _POINTS) / _POINTS - 0.5)
        push = tether_force_n(tether, sky, time_s, r, v) / mass_kg
        rates = with_force(rates, r, v, push, dot(v, push), dot(r, r) * per_area)
    store(mean, kicked(orbit, orbit, rates, step_s))
    return semi_major_axis_rate_m_s(orbit, rates)
