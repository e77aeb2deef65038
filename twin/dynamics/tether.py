"""A bare electrodynamic tether, hanging along the vertical.

Moving through the field, the tape feels an electric field along itself. Its positive part collects electrons from
the plasma and its negative part ions, each as fast as their orbital motion allows (Sanmartín, Martínez-Sánchez and
Ahedo 1993). The two must balance, and ions are slow: so a passive tape is negative almost throughout, and its current
is theirs, with the electrons that sunlight knocks out of it. An emitter returns more, while it has power.
The field pushes on the current, against the motion.
"""

import math
from typing import NamedTuple

import numpy as np

from twin.astro.constants import DAY_S, YEAR_S
from twin.astro.ellipse import state_towards, turned_about
from twin.core.jit import compiled, kernel
from twin.core.structs import Struct
from twin.dynamics.averaging import NO_RATES, kicked, semi_major_axis_rate_m_s, with_force
from twin.dynamics.mean_orbit import MeanOrbit, ellipse_of, store
from twin.environment.atmosphere import airspeed_gcrf
from twin.environment.ionosphere import electron_density_m3, ion_mass_kg
from twin.environment.magnetic import magnetic_field_gcrf
from twin.environment.radiation import sunlight
from twin.environment.sky import Sky, sun_position
from twin.geometry.vectors import Vec, cross, dot, norm, perpendicular, unit

_ELECTRON_CHARGE_C = 1.602176634e-19
_ELECTRON_MASS_KG = 9.1093837e-31
_BISECTIONS = 20
_LEAST_V = 0.01
_PHOTOELECTRONS_A_M2 = 4e-5
"""From oxidised aluminium, square to the Sun. It is unverified."""
_DEBRIS_FLUX_M2_S = 1.3e-2 / YEAR_S
_DEBRIS_PEAK_M, _DEBRIS_SCALE_M, _DEBRIS_SLOPE = 800e3, 135e3, -1.65
"""Of pieces above 1 mm at 800 km, and its fall below that height and with size: a fit to ESA's MASTER-8 for
sun-synchronous orbits."""
_FATAL_WIDTHS = 1 / 3
"""A piece of this share of the tape's width cuts it. It is a rule of thumb, and unverified."""
_POINTS, _STRIDE = 55, 21
"""A Fibonacci lattice over the orbit and the day, since the field turns with the Earth."""


class Tether(Struct):
    length_m: float
    width_m: float
    resistance_ohm_m: float
    contactor_v: float
    max_current_a: float
    emitter_a: float
    """What the emitter's cells can drive in full sunlight."""


def tape_area_m2(tether: Tether) -> float:
    """The mean cross-section of a twisting tape."""
    return tether.length_m * tether.width_m * 2 / math.pi


def debris_flux_m2_s(height_m: float, size_m: float) -> float:
    """Of pieces above a size, which may be too small to be tracked."""
    thinning = math.exp(min(0.0, height_m - _DEBRIS_PEAK_M) / _DEBRIS_SCALE_M)
    return _DEBRIS_FLUX_M2_S * thinning * (size_m / 1e-3) ** _DEBRIS_SLOPE


def cuts_per_s(tether: Tether, height_m: float) -> float:
    fatal_m = _FATAL_WIDTHS * tether.width_m
    return debris_flux_m2_s(height_m, fatal_m) * (tape_area_m2(tether) + tether.length_m * fatal_m)


class Plasma(NamedTuple):
    electrons_m3: float
    ion_mass_kg: float
    speed_m_s: float
    """Of the tape through it."""


@compiled
def mean_current_a(tether: Tether, field_v_m: float, plasma: Plasma, sunlit: float, sun_sine: float) -> float:
    """Along the whole tape. The point at the plasma's potential lies where what comes in balances what goes out.

    `sun_sine` is that of the angle between the tape and the Sun.
    """
    length_m = tether.length_m
    if field_v_m * length_m < _LEAST_V:
        return 0.0
    working_m = length_m - tether.contactor_v / field_v_m
    photo_a_m = _PHOTOELECTRONS_A_M2 * (2.0 * tether.width_m / math.pi) * sunlit * sun_sine
    least_m, most_m = 0.0, length_m
    for _ in range(_BISECTIONS):
        anodic_m = 0.5 * (least_m + most_m)
        returned_a = _collected(tether, field_v_m, plasma, length_m - anodic_m, plasma.ion_mass_kg)[0]
        returned_a += photo_a_m * (length_m - anodic_m)
        returned_a += tether.emitter_a * sunlit if anodic_m < working_m else 0.0
        if _collected(tether, field_v_m, plasma, anodic_m, _ELECTRON_MASS_KG)[0] < returned_a:
            least_m = anodic_m
        else:
            most_m = anodic_m
    electrons_a, rising_a_m = _collected(tether, field_v_m, plasma, least_m, _ELECTRON_MASS_KG)
    _, falling_a_m = _collected(tether, field_v_m, plasma, length_m - least_m, plasma.ion_mass_kg)
    falling_a_m += 0.5 * photo_a_m * (length_m - least_m) ** 2
    mean_a = max(0.0, electrons_a - (rising_a_m + falling_a_m) / length_m)
    return min(mean_a, field_v_m / max(tether.resistance_ohm_m, 1e-12), tether.max_current_a)


@compiled
def _collected(
    tether: Tether, field_v_m: float, plasma: Plasma, length_m: float, mass_kg: float
) -> tuple[float, float]:
    """The current into a stretch whose bias grows from zero, and its integral along the stretch.

    Particles arrive with the orbit's speed, and gain more from the bias.
    """
    gain_m_s2 = 2.0 * _ELECTRON_CHARGE_C * field_v_m / mass_kg
    slowest_m_s = plasma.speed_m_s
    fastest_m_s = math.sqrt(slowest_m_s**2 + gain_m_s2 * length_m)
    scale = _ELECTRON_CHARGE_C * plasma.electrons_m3 * (2.0 * tether.width_m / math.pi) / (1.5 * gain_m_s2)
    integral = (fastest_m_s**5 - slowest_m_s**5) / (2.5 * gain_m_s2) - slowest_m_s**3 * length_m
    return scale * (fastest_m_s**3 - slowest_m_s**3), scale * integral


@compiled
def _current_and_force(
    tether: Tether, ionosphere: np.ndarray, sky: Sky, time_s: float, r_gcrf: Vec, v_gcrf: Vec
) -> tuple[float, Vec]:
    up = unit(r_gcrf)
    field = magnetic_field_gcrf(sky, time_s, r_gcrf)
    airspeed = airspeed_gcrf(sky, r_gcrf, v_gcrf)
    along_v_m = dot(cross(airspeed, field), up)
    plasma = Plasma(electron_density_m3(ionosphere, sky, r_gcrf), ion_mass_kg(sky, r_gcrf), norm(airspeed))
    sun = sun_position(sky, time_s)
    current_a = mean_current_a(
        tether, abs(along_v_m), plasma, sunlight(r_gcrf, sun), norm(cross(up, unit(sun)))
    )
    return current_a, cross(up, field) * math.copysign(current_a * tether.length_m, along_v_m)


@kernel
def brake(
    mean: MeanOrbit, tether: Tether, mass_kg: float, ionosphere: np.ndarray, sky: Sky, step_s: float
) -> tuple[float, float]:
    """Apply the force, averaged over an orbit and the sky's day, for one step.

    Returns the rate of decay, and the mean current.
    """
    orbit = ellipse_of(mean)
    rates = NO_RATES
    mean_a = 0.0
    first = perpendicular(orbit.normal)
    e = norm(orbit.eccentricity)
    per_area = 1.0 / (_POINTS * orbit.semi_major_axis_m**2 * math.sqrt(1.0 - e * e))
    for point in range(_POINTS):
        r, v = state_towards(orbit, turned_about(orbit.normal, 2.0 * math.pi * point / _POINTS, first))
        time_s = sky.noon_s + DAY_S * ((point * _STRIDE % _POINTS) / _POINTS - 0.5)
        current_a, force_n = _current_and_force(tether, ionosphere, sky, time_s, r, v)
        push = force_n / mass_kg
        mean_a += current_a * dot(r, r) * per_area
        rates = with_force(rates, r, v, push, dot(v, push), dot(r, r) * per_area)
    store(mean, kicked(orbit, orbit, rates, step_s))
    return semi_major_axis_rate_m_s(orbit, rates), mean_a
