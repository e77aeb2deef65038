"""Sharing out an orbit's energy among the arcs that a steering law asks thrust of, from what the craft measures."""

import math
from typing import Annotated

from subsystems.flight_software.computer import Computer
from subsystems.flight_software.power_checks import PowerWatch
from subsystems.interface.pointing import POINT
from subsystems.interface.steering import Steering, wanted_lvlh
from subsystems.interface.telemetry import ALL_ON, Telemetry
from subsystems.power.battery import Power, storing_rate_w
from subsystems.power.solar_panels import rated_generation_w
from twin.astro.constants import MU_EARTH_M3_S2, SOLAR_FLUX_W_M2
from twin.astro.ellipse import Ellipse, state_on, turned_about
from twin.core.jit import compiled, kernel
from twin.core.structs import Array, Struct
from twin.dynamics.body import Body
from twin.dynamics.mean_orbit import MeanOrbit, ellipse_of, to_mean
from twin.environment.radiation import solar_flux_w_m2, sunlight
from twin.environment.sky import Sky, sun_position
from twin.geometry.quaternions import Quat, align, unrotate
from twin.geometry.vectors import X_AXIS, Vec, cross, dot, norm, unit

ARCS = 24
_MARGIN, _LEAST_MARGIN = 0.15, 0.04
"""The charge that thrusting must leave above the load-shedding limit: starting from full, and starting from now."""
_RECHARGE = 0.02
"""The share of the battery that each orbit must gain, so that it refills."""


class ThrustArc(Struct):
    """One of the equal parts of an orbit, counted from the ascending node."""

    direction_gcrf: Vec
    attitude: Quat
    wanted: float
    share: float
    """The share of the arc with the thruster on. If above zero, the thrust attitude is held for the whole arc."""
    coasting_w: float
    thrusting_w: float
    """What the panels should give in each attitude."""
    gain_j: float


class ThrustSchedule(Struct):
    orbit: MeanOrbit
    body: Body
    """These two are the on-board orbit."""
    period_s: float
    latitude_rad: float
    """Where the craft is."""
    arcs: Annotated[Array[ThrustArc], ARCS]


@kernel
def schedule_arcs(
    schedule: ThrustSchedule,
    steering: Steering,
    computer: Computer,
    own: Telemetry,
    design: Power,
    ion_w: float,
    sky: Sky,
) -> None:
    """The craft is taken to face the Sun when it is not thrusting. Of `design`, only ratings and switches are read."""
    watch = computer.power_watch
    _survey(schedule, steering, computer, design, sky, own.time_s)
    arc_s = schedule.period_s / ARCS
    load_w = own.load_w - own.ion_beam * ion_w + watch.battery_error_w
    for arc in schedule.arcs:
        arc.share = 0.0
        arc.gain_j = storing_rate_w(design, arc.coasting_w - load_w) * arc_s
    steered = computer.estimator.valid and computer.pointing.mode == POINT
    if not (steered and own.shed_level == ALL_ON and own.ion_propellant_kg > 0.0):
        return
    for _ in range(ARCS):
        arc = schedule.arcs[_neediest(schedule)]
        share = min(1.0, arc.wanted)
        coasting_j = arc.gain_j
        arc.wanted = 0.0
        if share > 0.0:
            surplus_w = arc.thrusting_w - load_w
            arc.gain_j = arc_s * (
                share * storing_rate_w(design, surplus_w - ion_w * watch.beam)
                + (1.0 - share) * storing_rate_w(design, surplus_w)
            )
            if arc.gain_j >= coasting_j or _is_sustainable(
                schedule, watch, own.charge, design.shed_payload_below
            ):
                arc.share = share
            else:
                arc.gain_j = coasting_j


@compiled
def arc_latitude_rad(index: int) -> float:
    return math.tau * (index + 0.5) / ARCS


@compiled
def node_of(orbit: Ellipse, sky: Sky) -> Vec:
    return unit(cross(sky.gcrf_to_teme.z, orbit.normal) + sky.gcrf_to_teme.x * 1e-12)


@compiled
def state_in_arc(orbit: Ellipse, node: Vec, index: int) -> tuple[Vec, Vec]:
    a, normal, e, _ = orbit
    return state_on(Ellipse(a, normal, e, turned_about(normal, arc_latitude_rad(index), node)))


@compiled
def present_arc(schedule: ThrustSchedule) -> int:
    return int(schedule.latitude_rad % math.tau / math.tau * ARCS)


@compiled
def _survey(
    schedule: ThrustSchedule, steering: Steering, computer: Computer, design: Power, sky: Sky, time_s: float
) -> None:
    schedule.body.r_gcrf = computer.r_gcrf
    schedule.body.v_gcrf = computer.v_gcrf
    to_mean(schedule.orbit, schedule.body, sky, time_s)
    orbit = ellipse_of(schedule.orbit)
    a, normal, _, direction = orbit
    node = node_of(orbit, sky)
    schedule.period_s = math.tau * math.sqrt(a**3 / MU_EARTH_M3_S2)
    schedule.latitude_rad = math.atan2(dot(cross(node, direction), normal), dot(node, direction))
    sun = sun_position(sky, time_s)
    panels_body = computer.pointing.first.axis_body
    full = computer.power_watch.panel_share * solar_flux_w_m2(sun) / SOLAR_FLUX_W_M2
    facing_w = rated_generation_w(design, panels_body)
    for index in range(ARCS):
        arc = schedule.arcs[index]
        r, _ = state_in_arc(orbit, node, index)
        wanted = wanted_lvlh(steering, arc_latitude_rad(index))
        light = full * sunlight(r, sun)
        arc.wanted = norm(wanted)
        arc.coasting_w = light * facing_w
        if arc.wanted > 0.0:
            arc.direction_gcrf = unit(
                unit(r) * wanted.x + cross(normal, unit(r)) * wanted.y + normal * wanted.z
            )
            arc.attitude = align(X_AXIS, panels_body, arc.direction_gcrf, sun)
            arc.thrusting_w = light * rated_generation_w(design, unrotate(arc.attitude, unit(sun)))


@compiled
def _neediest(schedule: ThrustSchedule) -> int:
    best = 0
    for index in range(ARCS):
        if schedule.arcs[index].wanted > schedule.arcs[best].wanted:
            best = index
    return best


@compiled
def _is_sustainable(schedule: ThrustSchedule, watch: PowerWatch, charge: float, least_charge: float) -> bool:
    """Whether the schedule recharges the battery each orbit, and keeps its margins from full and from the present."""
    first = present_arc(schedule)
    capacity_j = watch.rated_capacity_j * watch.capacity_share
    net_j = depth_j = deepest_j = 0.0
    actual_j = capacity_j * (1.0 - charge)
    for index in range(first, first + 2 * ARCS):
        gain_j = schedule.arcs[index % ARCS].gain_j
        net_j += 0.5 * gain_j
        depth_j = max(0.0, depth_j - gain_j)
        actual_j = max(0.0, actual_j - gain_j)
        deepest_j = max(deepest_j, depth_j + _MARGIN * capacity_j, actual_j + _LEAST_MARGIN * capacity_j)
    return net_j >= _RECHARGE * capacity_j and deepest_j <= (1.0 - least_charge) * capacity_j
