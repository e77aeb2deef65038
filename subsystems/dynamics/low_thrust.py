"""Averaged flight under low thrust: a steering law, averaged around the orbit, as far as the power allows."""

import math
from typing import Annotated

from subsystems.comms.radio import contact_share
from subsystems.dynamics.averaged import average_around_orbit, finish_step
from subsystems.dynamics.coarse import exposure_at
from subsystems.dynamics.coarse_attitude import holds_attitude
from subsystems.dynamics.every_step import draw_power, goes_on, look_at_sun, publish, rated_loads_w, switches
from subsystems.interface.steering import Steering, wanted_lvlh
from subsystems.interface.telemetry import ALL_ON
from subsystems.power.battery import Power, storing_rate_w
from subsystems.power.solar_panels import generation_w
from subsystems.propulsion.ion_thruster import run_ion_thruster
from subsystems.spacecraft.recorder import Recorder
from subsystems.spacecraft.state import CraftState
from twin.astro.constants import MU_EARTH_M3_S2
from twin.astro.ellipse import Ellipse, state_on, turned_about
from twin.core.jit import compiled, kernel
from twin.core.structs import Array, Struct
from twin.dynamics.averaging import NO_RATES, Rates, kicked, with_force
from twin.dynamics.mean_orbit import MeanOrbit, ellipse_of, mean_step, mean_step_end_s, store
from twin.environment.radiation import solar_flux_w_m2, sunlight
from twin.environment.sky import Sky, Tables, refresh
from twin.geometry.quaternions import align, rotate, unrotate
from twin.geometry.vectors import X_AXIS, Vec, cross, dot, norm, unit

ARCS = 24
_MARGIN, _LEAST_MARGIN = 0.15, 0.04
"""The charge that thrusting must leave above the load-shedding limit: starting from full, and starting from now."""
_RECHARGE = 0.02
"""The share of the battery that each orbit must gain, so that it refills."""


class ThrustArc(Struct):
    """One of the equal parts of an orbit, counted from the ascending node."""

    r_gcrf: Vec
    v_gcrf: Vec
    direction_gcrf: Vec
    force_gcrf: Vec
    """As the thruster is really mounted."""
    wanted: float
    share: float
    """The share of the arc with the thruster on. If above zero, the thrust attitude is held for the whole arc."""
    coasting_w: float
    thrusting_w: float
    """What the panels give in each attitude."""
    gain_j: float


class ThrustSchedule(Struct):
    period_s: float
    latitude_rad: float
    """Where the craft is."""
    arcs: Annotated[Array[ThrustArc], ARCS]


@kernel
def fly_low_thrust(
    state: CraftState,
    recorder: Recorder,
    sky: Sky,
    tables: Tables,
    end_s: float,
    steering: Steering,
    schedule: ThrustSchedule,
) -> None:
    before = switches(state)
    ion = state.ion_thruster
    refresh(sky, tables, state.time_s)
    look_at_sun(state, sky)
    while goes_on(state, recorder, end_s, before):
        average_around_orbit(state)
        step_end_s = min(end_s, mean_step_end_s(state.mean, state.body, sky, state.time_s))
        step_s = step_end_s - state.time_s
        start = ellipse_of(state.mean)
        state.radio.contact = contact_share(
            state.radio, sky.gcrf_to_teme.z, start.normal, start.semi_major_axis_m
        )
        schedule_arcs(schedule, steering, state, state.mean, sky)
        _run_power(state, schedule, step_s)
        rates, duty = _run_thruster(state, schedule, step_s)
        store(state.mean, kicked(start, start, rates, 0.5 * step_s))
        mean_step(state.mean, state.body, sky, tables, state.time_s, step_s)
        end = ellipse_of(state.mean)
        store(state.mean, kicked(end, end, rates, 0.5 * step_s))
        finish_step(state, recorder, sky, tables, step_end_s)
        if duty > 0.0 and ion.output < 1.0:  # let the monitor of the beam see it burning
            ion.switched_on = True
            publish(state)
            ion.switched_on = False


@kernel
def schedule_arcs(
    schedule: ThrustSchedule, steering: Steering, state: CraftState, mean: MeanOrbit, sky: Sky
) -> None:
    """Share out one orbit's energy. The craft is taken to face the Sun when it is not thrusting."""
    _survey(schedule, steering, state, ellipse_of(mean), sky)
    power = state.power
    ion = state.ion_thruster
    arc_s = schedule.period_s / ARCS
    ion.switched_on = False
    adcs_w, payload_w = rated_loads_w(state)
    load_w = power.loads.computer + power.short_w + power.self_drain_w + power.heater_w + adcs_w + payload_w
    for arc in schedule.arcs:
        arc.share, arc.gain_j = 0.0, storing_rate_w(power, arc.coasting_w - load_w) * arc_s
    if not (holds_attitude(state) and power.level == ALL_ON and ion.propellant_kg > 0.0):
        return
    for _ in range(ARCS):
        arc = schedule.arcs[_neediest(schedule)]
        share = min(1.0, arc.wanted)
        coasting_j = arc.gain_j
        arc.wanted = 0.0
        if share > 0.0:
            surplus_w = arc.thrusting_w - load_w
            arc.gain_j = arc_s * (
                share * storing_rate_w(power, surplus_w - ion.power_w * ion.output)
                + (1.0 - share) * storing_rate_w(power, surplus_w)
            )
            if arc.gain_j >= coasting_j or _is_sustainable(schedule, power):
                arc.share = share
            else:
                arc.gain_j = coasting_j


@compiled
def _survey(
    schedule: ThrustSchedule, steering: Steering, state: CraftState, orbit: Ellipse, sky: Sky
) -> None:
    a, normal, e, direction = orbit
    node = unit(cross(sky.gcrf_to_teme.z, normal) + sky.gcrf_to_teme.x * 1e-12)
    schedule.period_s = math.tau * math.sqrt(a**3 / MU_EARTH_M3_S2)
    schedule.latitude_rad = math.atan2(dot(cross(node, direction), normal), dot(node, direction))
    sun = state.ambient.sun_gcrf
    panels_body = state.computer.pointing.first.axis_body
    for index in range(ARCS):
        arc = schedule.arcs[index]
        latitude_rad = math.tau * (index + 0.5) / ARCS
        r, v = state_on(Ellipse(a, normal, e, turned_about(normal, latitude_rad, node)))
        wanted = wanted_lvlh(steering, latitude_rad)
        flux_w_m2 = sunlight(r, sun) * solar_flux_w_m2(sun)
        arc.r_gcrf = r
        arc.v_gcrf = v
        arc.wanted = norm(wanted)
        arc.direction_gcrf = unit(unit(r) * wanted.x + cross(normal, unit(r)) * wanted.y + normal * wanted.z)
        arc.coasting_w = exposure_at(state, r, v, flux_w_m2)[2]
        if arc.wanted > 0.0:
            attitude = align(X_AXIS, panels_body, arc.direction_gcrf, sun)
            arc.force_gcrf = rotate(attitude, state.ion_thruster.force_body)
            arc.thrusting_w = generation_w(state.power, unrotate(attitude, unit(sun)), flux_w_m2)


@compiled
def _neediest(schedule: ThrustSchedule) -> int:
    best = 0
    for index in range(ARCS):
        if schedule.arcs[index].wanted > schedule.arcs[best].wanted:
            best = index
    return best


@compiled
def _is_sustainable(schedule: ThrustSchedule, power: Power) -> bool:
    """Whether the schedule recharges the battery each orbit, and keeps its margins from full and from the present."""
    first = _present_arc(schedule)
    usable_j = (1.0 - power.shed_payload_below) * power.capacity_j
    net_j = depth_j = deepest_j = 0.0
    actual_j = power.capacity_j - power.stored_j
    for index in range(first, first + 2 * ARCS):
        gain_j = schedule.arcs[index % ARCS].gain_j
        net_j += 0.5 * gain_j
        depth_j = max(0.0, depth_j - gain_j)
        actual_j = max(0.0, actual_j - gain_j)
        deepest_j = max(
            deepest_j, depth_j + _MARGIN * power.capacity_j, actual_j + _LEAST_MARGIN * power.capacity_j
        )
    return net_j >= _RECHARGE * power.capacity_j and deepest_j <= usable_j


@compiled
def _present_arc(schedule: ThrustSchedule) -> int:
    return int(schedule.latitude_rad % math.tau / math.tau * ARCS)


@compiled
def _run_power(state: CraftState, schedule: ThrustSchedule, step_s: float) -> None:
    """Run the battery through a step, as a whole number of orbits.

    The orbits are shortened to fit. A stretched one would drain the battery deeper than any real one.
    """
    orbits = max(1, math.ceil(step_s / schedule.period_s))
    arc_s = step_s / (orbits * ARCS)
    first = _present_arc(schedule)
    generated_j = state.power.accounts.generated
    for index in range(first, first + orbits * ARCS):
        arc = schedule.arcs[index % ARCS]
        supply_w = arc.thrusting_w if arc.share > 0.0 else arc.coasting_w
        state.ion_thruster.switched_on = True
        draw_power(state, supply_w, arc.share * arc_s)
        state.ion_thruster.switched_on = False
        draw_power(state, supply_w, (1.0 - arc.share) * arc_s)
    state.power.generation_w = (state.power.accounts.generated - generated_j) / step_s


@compiled
def _run_thruster(state: CraftState, schedule: ThrustSchedule, step_s: float) -> tuple[Rates, float]:
    """Spend a step's propellant. Returns the thrust's mean effect, and the share of the time that it was on."""
    ion = state.ion_thruster
    body = state.body
    duty = 0.0
    for arc in schedule.arcs:
        duty += arc.share / ARCS
    if duty == 0.0:
        return NO_RATES, duty
    thrust_n = norm(ion.force_body)
    impulse, used_kg = run_ion_thruster(ion, thrust_n, duty * step_s)
    gained_m_s = norm(impulse) / (body.mass_kg - 0.5 * used_kg)
    body.mass_kg -= used_kg
    state.propulsion.delta_v_m_s += gained_m_s
    rates = NO_RATES
    per_newton = gained_m_s / (thrust_n * duty * step_s)
    for arc in schedule.arcs:
        push = arc.force_gcrf * per_newton
        rates = with_force(rates, arc.r_gcrf, arc.v_gcrf, push, dot(arc.v_gcrf, push), arc.share / ARCS)
    return rates, duty
