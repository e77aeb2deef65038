"""The natural accelerations of a body, in GCRF (Montenbruck and Gill 2000, chapter 3)."""

import math

from twin.astro.constants import EARTH_RADIUS_M, J2, LIGHT_SPEED_M_S, MU_EARTH_M3_S2
from twin.astro.zonals import zonal_field
from twin.core.jit import compiled
from twin.dynamics.body import Body
from twin.environment.atmosphere import airspeed_gcrf, density_kg_m3
from twin.environment.radiation import solar_flux_w_m2, sunlight
from twin.environment.sky import Sky, position_on
from twin.geometry.vectors import Vec, dot, norm

MU_SUN_M3_S2 = 1.32712440041e20
MU_MOON_M3_S2 = 4.902800118e12


@compiled
def _point_mass_and_j2(pole: Vec, r: Vec, j2: float) -> Vec:
    inverse_square = 1.0 / dot(r, r)
    central = -MU_EARTH_M3_S2 * inverse_square * math.sqrt(inverse_square)
    bulge = 1.5 * j2 * EARTH_RADIUS_M * EARTH_RADIUS_M * inverse_square
    z = dot(r, pole)
    return (r * (1.0 + bulge * (1.0 - 5.0 * z * z * inverse_square)) + pole * (2.0 * bulge * z)) * central


@compiled
def oblate_gravity(pole_gcrf: Vec, r_gcrf: Vec) -> Vec:
    """The point mass and J2, for software that has no `Sky`."""
    return _point_mass_and_j2(pole_gcrf, r_gcrf, J2)


@compiled
def main_gravity(sky: Sky, r_gcrf: Vec) -> Vec:
    """The point mass and, if it is modelled, J2."""
    return _point_mass_and_j2(sky.gcrf_to_teme.z, r_gcrf, J2 if sky.zonal_degree >= 2 else 0.0)


@compiled
def perturbations(body: Body, sky: Sky, time_s: float, r_gcrf: Vec, v_gcrf: Vec) -> Vec:
    """All but `main_gravity`. The body gives only its mass and areas."""
    sun = position_on(sky.sun, sky, time_s)
    total = minor_gravity(sky, sun, position_on(sky.moon, sky, time_s), r_gcrf)
    if sky.drag:
        total += drag(body, sky, time_s, r_gcrf, v_gcrf)
    if sky.radiation_pressure:
        total += push_of_sunlight(body, sun - r_gcrf) * sunlight(r_gcrf, sun)
    return total


@compiled
def minor_gravity(sky: Sky, sun_gcrf: Vec, moon_gcrf: Vec, r_gcrf: Vec) -> Vec:
    """J3 to J6, the Sun and the Moon, as far as they are modelled."""
    _, total = zonal_field(sky.gcrf_to_teme.z, r_gcrf, 3, sky.zonal_degree)
    if sky.third_bodies:
        total += _tide(sun_gcrf, r_gcrf) * MU_SUN_M3_S2 + _tide(moon_gcrf, r_gcrf) * MU_MOON_M3_S2
    return total


@compiled
def _tide(third: Vec, r: Vec) -> Vec:
    """A third body's pull on the satellite less its pull on the Earth, for unit μ."""
    to_third = third - r
    near = dot(to_third, to_third)
    far = dot(third, third)
    return to_third / (near * math.sqrt(near)) - third / (far * math.sqrt(far))


@compiled
def drag(body: Body, sky: Sky, time_s: float, r_gcrf: Vec, v_gcrf: Vec) -> Vec:
    airspeed = airspeed_gcrf(sky, r_gcrf, v_gcrf)
    per_density = -0.5 * body.drag_area_m2 / body.mass_kg * norm(airspeed)
    return airspeed * (per_density * density_kg_m3(sky, time_s, r_gcrf))


@compiled
def push_of_sunlight(body: Body, to_sun: Vec) -> Vec:
    """Radiation pressure in full light, on a sphere."""
    force_n = solar_flux_w_m2(to_sun) * (1.0 / LIGHT_SPEED_M_S) * body.radiation_area_m2
    return to_sun * (-force_n / (body.mass_kg * norm(to_sun)))
