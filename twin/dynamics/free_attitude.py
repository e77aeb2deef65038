"""The attitude of a body that nothing steers, such as a dead craft under its sail, and the mean areas that it shows.

The air, the light, the gravity gradient and the body's own dipole turn it. Eddy currents and any damper slow it.

Years of that are too many swings to follow. So each step of the orbit's flight follows a limited number, from where
the last left off, on a copy of the orbit that keeps its own place. The torques that build up over time, the damping
and the windmill's, are scaled up by the share of the step that was left out.
"""

import math
from typing import NamedTuple

from twin.astro.constants import LIGHT_SPEED_M_S, MU_EARTH_M3_S2
from twin.astro.ellipse import Ellipse, state_towards, turned_about
from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.dynamics.attitude import Rotation, advance_rotation, gravity_gradient_torque
from twin.dynamics.damping import eddy_torque
from twin.dynamics.surfaces import Surfaces, in_flow, in_light
from twin.environment.atmosphere import airspeed_gcrf, density_kg_m3, speed_ratio
from twin.environment.magnetic import magnetic_field_gcrf
from twin.environment.radiation import solar_flux_w_m2, sunlight
from twin.environment.sky import Sky, sun_position
from twin.geometry.quaternions import Quat, compose, conjugate, triad, unrotate
from twin.geometry.vectors import ZERO, Vec, cross, dot, limited, norm, unit

_ARC_S = 60.0
"""The air, the light and the field are taken anew this often."""
_LARGEST_TURN_RAD = 0.19
_FASTEST_CHANGE = 0.02
"""The most that a scaled torque may change the rate by in one turn of the largest size, as a share of it."""


class Swing(Struct):
    """The attitude between two steps of the orbit's flight."""

    begun: bool
    up_gcrf: Vec
    """Where on the orbit the last stretch ended."""
    attitude_lvlh: Quat
    most_steps: int = 800
    """In one step of the orbit."""
    dipole_a_m2: Vec
    damping_n_m_s: float
    drag_area_m2: float
    lit_area_m2: float
    """These two are the means of the last stretch, weighted by the pressure of the air and of the light."""


class _Surroundings(NamedTuple):
    r_gcrf: Vec
    upwind_gcrf: Vec
    air_pa: float
    to_sun_gcrf: Vec
    light_pa: float
    field_gcrf: Vec


@compiled
def swing_on(
    swing: Swing,
    rotation: Rotation,
    surfaces: Surfaces,
    orbit: Ellipse,
    sky: Sky,
    time_s: float,
    span_s: float,
) -> None:
    """Follow the attitude through a span, or as much of it as the limit on steps allows. `swing` must have begun."""
    up = unit(swing.up_gcrf - orbit.normal * dot(orbit.normal, swing.up_gcrf))
    rotation.attitude = compose(triad(up, orbit.normal), swing.attitude_lvlh)
    flown_s = air_sum = light_sum = drag_sum = lit_sum = 0.0
    steps = 0
    while flown_s < span_s and steps < swing.most_steps:
        r, v = state_towards(orbit, up)
        orbit_rad_s = norm(cross(r, v)) / dot(r, r)
        arc_s = min(_ARC_S, span_s - flown_s)
        r, v = state_towards(orbit, turned_about(orbit.normal, 0.5 * orbit_rad_s * arc_s, up))
        around = _surroundings(surfaces, sky, time_s + flown_s, r, v)
        count = 1 + int(arc_s * _fastest_rad_s(rotation, surfaces, around) / _LARGEST_TURN_RAD)
        dt = arc_s / count
        haste = max(1.0, span_s / (swing.most_steps * dt))
        count = min(count, swing.most_steps - steps)
        for step in range(count):
            ahead_rad = orbit_rad_s * ((step + 0.5) * dt - 0.5 * arc_s)
            drag_m2, lit_m2 = _step(swing, rotation, surfaces, around, orbit.normal * ahead_rad, haste, dt)
            air_sum += around.air_pa * dt
            drag_sum += around.air_pa * dt * drag_m2
            light_sum += around.light_pa * dt
            lit_sum += around.light_pa * dt * lit_m2
        up = turned_about(orbit.normal, orbit_rad_s * count * dt, up)
        flown_s += count * dt + 1e-9
        steps += count
    swing.drag_area_m2 = drag_sum / air_sum if air_sum > 0.0 else surfaces.mean_area_m2
    swing.lit_area_m2 = lit_sum / light_sum if light_sum > 0.0 else surfaces.mean_area_m2
    begin_swing(swing, rotation.attitude, up, orbit.normal)


@compiled
def begin_swing(swing: Swing, attitude: Quat, r_gcrf: Vec, normal_gcrf: Vec) -> None:
    swing.begun = True
    swing.up_gcrf = unit(r_gcrf)
    swing.attitude_lvlh = compose(conjugate(triad(r_gcrf, normal_gcrf)), attitude)


@compiled
def swung_attitude(swing: Swing, r_gcrf: Vec, v_gcrf: Vec) -> Quat:
    """At the body's true place: the same attitude to the orbit as where the stretch ended."""
    return compose(triad(r_gcrf, cross(r_gcrf, v_gcrf)), swing.attitude_lvlh)


@compiled
def _surroundings(surfaces: Surfaces, sky: Sky, time_s: float, r_gcrf: Vec, v_gcrf: Vec) -> _Surroundings:
    airspeed = airspeed_gcrf(sky, r_gcrf, v_gcrf)
    density = density_kg_m3(sky, time_s, r_gcrf)
    surfaces.speed_ratio = speed_ratio(sky, time_s, r_gcrf, density, norm(airspeed))
    sun = sun_position(sky, time_s)
    return _Surroundings(
        r_gcrf,
        unit(airspeed),
        0.5 * density * dot(airspeed, airspeed) * sky.drag,
        unit(sun),
        sunlight(r_gcrf, sun) * solar_flux_w_m2(sun) / LIGHT_SPEED_M_S * sky.radiation_pressure,
        magnetic_field_gcrf(sky, time_s, r_gcrf),
    )


@compiled
def _fastest_rad_s(rotation: Rotation, surfaces: Surfaces, around: _Surroundings) -> float:
    """The body's rate, plus that of its stiffest swing."""
    moment_m3 = 0.0
    for index in range(surfaces.count):
        moment_m3 += 0.5 * surfaces.faces[index].area_m2 * norm(surfaces.faces[index].centre_body)
    mobility = rotation.inverse_inertia
    stiffness_n_m = (around.air_pa * surfaces.drag_coefficient + around.light_pa) * moment_m3
    tidal_s2 = 3.0 * MU_EARTH_M3_S2 / norm(around.r_gcrf) ** 3
    return norm(rotation.omega_body) + math.sqrt(
        tidal_s2 + stiffness_n_m * max(mobility.x.x, mobility.y.y, mobility.z.z)
    )


@compiled
def _step(
    swing: Swing,
    rotation: Rotation,
    surfaces: Surfaces,
    around: _Surroundings,
    ahead: Vec,
    haste: float,
    dt: float,
) -> tuple[float, float]:
    """Half a step of free turning on each side of the torque's kick, which neither excites nor damps a swing.

    `ahead` is the turn of the orbit from the middle of the arc. Returns the areas in the flow and in the light.
    """
    advance_rotation(rotation, ZERO, ZERO, ZERO, 0.5 * dt)
    attitude = rotation.attitude
    omega = rotation.omega_body
    upwind = unrotate(attitude, unit(around.upwind_gcrf + cross(ahead, around.upwind_gcrf)))
    field = unrotate(attitude, around.field_gcrf)
    air = in_flow(surfaces, upwind)
    light = in_light(surfaces, unrotate(attitude, around.to_sun_gcrf))
    torque = air.turning * around.air_pa + light.turning * around.light_pa + cross(swing.dipole_a_m2, field)
    torque += gravity_gradient_torque(
        rotation.inertia_kg_m2, unrotate(attitude, around.r_gcrf + cross(ahead, around.r_gcrf))
    )
    secular = air.windmill * around.air_pa + light.windmill * around.light_pa
    secular += eddy_torque(surfaces.eddy_s_m4, omega, field) - omega * swing.damping_n_m_s
    drift = limited(
        rotation.inverse_inertia @ secular * (haste * dt), _FASTEST_CHANGE * _LARGEST_TURN_RAD / dt
    )
    rotation.omega_body = omega + rotation.inverse_inertia @ torque * dt + drift
    advance_rotation(rotation, ZERO, ZERO, ZERO, 0.5 * dt)
    return air.area_m2, light.area_m2
