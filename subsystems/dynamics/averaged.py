"""Averaged flight: orbit-averaged elements in steps of up to a day, with power from the beta angle."""

import math

from subsystems.airframe import REENTERED
from subsystems.comms.radio import contact_share
from subsystems.dynamics.coarse import arrive, exposure_at
from subsystems.dynamics.coarse_attitude import follow_sail, swings
from subsystems.dynamics.every_step import draw_power, goes_on, is_running, look_at_sun, publish, switches
from subsystems.flight_software.limit_checks import next_verdict_s
from subsystems.spacecraft.recorder import Recorder, record_sample
from subsystems.spacecraft.state import CraftState
from twin.astro.constants import MU_EARTH_M3_S2
from twin.core.jit import compiled
from twin.dynamics.mean_orbit import (
    ellipse_of,
    from_mean,
    has_reentered,
    mean_shape,
    mean_step,
    mean_step_end_s,
)
from twin.environment.radiation import eclipse_fraction, solar_flux_w_m2, sunlight
from twin.environment.sky import Sky, Tables, refresh
from twin.geometry.vectors import cross, dot, perpendicular

_POINTS = 12


@compiled
def fly_averaged(state: CraftState, recorder: Recorder, sky: Sky, tables: Tables, end_s: float) -> None:
    before = switches(state)
    refresh(sky, tables, state.time_s)
    look_at_sun(state, sky)
    while goes_on(state, recorder, end_s, before):
        sunlit_w = average_around_orbit(state, sky)
        step_end_s = next_step_end_s(state, sky, end_s)
        if swings(state):
            follow_sail(state, sky, ellipse_of(state.mean), step_end_s - state.time_s)
        _run_orbits(state, sky, sunlit_w, step_end_s - state.time_s)
        mean_step(state.mean, state.body, sky, tables, state.time_s, step_end_s - state.time_s)
        finish_step(state, recorder, sky, tables, step_end_s)


@compiled
def next_step_end_s(state: CraftState, sky: Sky, end_s: float) -> float:
    if is_running(state) and not state.shutdown.passivated:
        end_s = min(end_s, next_verdict_s(state.guards, state.time_s))
    return min(end_s, mean_step_end_s(state.mean, state.body, sky, state.time_s))


@compiled
def finish_step(state: CraftState, recorder: Recorder, sky: Sky, tables: Tables, time_s: float) -> None:
    """Bring the rest of the craft up to its mean orbit."""
    refresh(sky, tables, time_s)
    from_mean(state.mean, state.body, sky, time_s)
    arrive(state, sky, time_s)
    publish(state)
    if has_reentered(state.mean, sky):
        state.fate = REENTERED
    record_sample(recorder, state, sky)


@compiled
def average_around_orbit(state: CraftState, sky: Sky) -> float:
    """Set the areas to their means around the orbit. Returns the mean power while in sunlight."""
    radius_m, _, normal = mean_shape(state.mean)
    first = perpendicular(normal)
    second = cross(normal, first)
    speed_m_s = math.sqrt(MU_EARTH_M3_S2 / radius_m)
    sun = state.ambient.sun_gcrf
    drag_sum = lit_sum = power_sum = light_sum = 0.0
    for point in range(_POINTS):
        angle = 2.0 * math.pi * point / _POINTS
        up = first * math.cos(angle) + second * math.sin(angle)
        light = sunlight(up * radius_m, sun)
        drag_area, lit_area, power_w = exposure_at(
            state, sky, up * radius_m, cross(normal, up) * speed_m_s, solar_flux_w_m2(sun)
        )
        drag_sum += drag_area
        lit_sum += lit_area * light
        power_sum += power_w * light
        light_sum += light
    state.body.drag_area_m2 = state.surfaces.drag_coefficient * drag_sum / _POINTS
    state.body.radiation_area_m2 = state.surfaces.reflectivity * lit_sum / light_sum
    return power_sum / light_sum


@compiled
def _run_orbits(state: CraftState, sky: Sky, sunlit_w: float, step_s: float) -> None:
    """Cycle the battery through each day and night. A step ends at dawn, when the charge is lowest."""
    radius_m, _, normal = mean_shape(state.mean)
    state.radio.contact = contact_share(state.radio, sky.gcrf_to_teme.z, normal, radius_m)
    dark = eclipse_fraction(radius_m, dot(normal, state.ambient.to_sun_gcrf))
    period_s = 2.0 * math.pi * math.sqrt(radius_m**3 / MU_EARTH_M3_S2)
    orbits = max(1, int(step_s / period_s + 0.5))
    for _ in range(orbits):
        draw_power(state, sunlit_w, (1.0 - dark) * step_s / orbits)
        draw_power(state, 0.0, dark * step_s / orbits)
    state.power.generation_w = sunlit_w * (1.0 - dark)
