"""Averaged flight under low thrust: what the flight software's thrust schedule truly does, around the orbit."""

import math
from typing import Annotated

from subsystems.comms.radio import contact_share
from subsystems.dynamics.averaged import average_around_orbit, finish_step, next_step_end_s
from subsystems.dynamics.coarse import exposure_at
from subsystems.dynamics.coarse_attitude import holds_attitude
from subsystems.dynamics.every_step import draw_power, goes_on, look_at_sun, payloads_have_power, switches
from subsystems.flight_software.thrust_schedule import (
    ARCS,
    ThrustSchedule,
    node_of,
    present_arc,
    schedule_arcs,
    state_in_arc,
)
from subsystems.interface.steering import Steering
from subsystems.power.solar_panels import generation_w
from subsystems.propulsion.ion_thruster import run_ion_thruster
from subsystems.spacecraft.recorder import Recorder
from subsystems.spacecraft.state import CraftState
from twin.core.jit import compiled, kernel
from twin.core.structs import Array, Struct
from twin.dynamics.averaging import NO_RATES, Rates, kicked, with_force
from twin.dynamics.mean_orbit import ellipse_of, mean_step, store
from twin.environment.radiation import solar_flux_w_m2, sunlight
from twin.environment.sky import Sky, Tables, refresh
from twin.geometry.quaternions import rotate, unrotate
from twin.geometry.vectors import Vec, dot, norm, unit


class FlownArc(Struct):
    r_gcrf: Vec
    v_gcrf: Vec
    force_gcrf: Vec
    supply_w: float
    share: float
    """Of the arc, with the thruster on and not shed."""


class FlownArcs(Struct):
    arcs: Annotated[Array[FlownArc], ARCS]


@kernel
def fly_low_thrust(
    state: CraftState,
    recorder: Recorder,
    sky: Sky,
    tables: Tables,
    end_s: float,
    steering: Steering,
    schedule: ThrustSchedule,
    flown: FlownArcs,
) -> None:
    before = switches(state)
    ion = state.ion_thruster
    refresh(sky, tables, state.time_s)
    look_at_sun(state, sky)
    while goes_on(state, recorder, end_s, before):
        average_around_orbit(state, sky)
        step_end_s = next_step_end_s(state, sky, end_s)
        step_s = step_end_s - state.time_s
        start = ellipse_of(state.mean)
        state.radio.contact = contact_share(
            state.radio, sky.gcrf_to_teme.z, start.normal, start.semi_major_axis_m
        )
        schedule_arcs(schedule, steering, state.computer, state.telemetry, state.power, ion.power_w, sky)
        _follow(state, schedule, flown, sky)
        _run_power(state, schedule, flown, step_s)
        rates, duty = _run_thruster(state, flown, step_s)
        store(state.mean, kicked(start, start, rates, 0.5 * step_s))
        mean_step(state.mean, state.body, sky, tables, state.time_s, step_s)
        end = ellipse_of(state.mean)
        store(state.mean, kicked(end, end, rates, 0.5 * step_s))
        ion.switched_on = duty > 0.0  # for the meter of the beam to see it burning
        finish_step(state, recorder, sky, tables, step_end_s)
        ion.switched_on = False


@compiled
def _follow(state: CraftState, schedule: ThrustSchedule, flown: FlownArcs, sky: Sky) -> None:
    """The place, the force and the sunlight of each arc. A craft that cannot hold its attitude does not thrust."""
    orbit = ellipse_of(state.mean)
    node = node_of(orbit, sky)
    sun = state.ambient.sun_gcrf
    holding = holds_attitude(state)
    for index in range(ARCS):
        arc = flown.arcs[index]
        attitude = schedule.arcs[index].attitude
        arc.r_gcrf, arc.v_gcrf = state_in_arc(orbit, node, index)
        arc.share = schedule.arcs[index].share * holding
        flux_w_m2 = sunlight(arc.r_gcrf, sun) * solar_flux_w_m2(sun)
        if arc.share > 0.0:
            arc.force_gcrf = rotate(attitude, state.ion_thruster.force_body)
            arc.supply_w = generation_w(state.power, unrotate(attitude, unit(sun)), flux_w_m2)
        else:
            arc.supply_w = exposure_at(state, sky, arc.r_gcrf, arc.v_gcrf, flux_w_m2)[2]


@compiled
def _run_power(state: CraftState, schedule: ThrustSchedule, flown: FlownArcs, step_s: float) -> None:
    """Run the battery through a step, as a whole number of orbits, and take from each arc's share what was shed.

    The orbits are shortened to fit. A stretched one would drain the battery deeper than any real one.
    """
    orbits = max(1, math.ceil(step_s / schedule.period_s))
    arc_s = step_s / (orbits * ARCS)
    first = present_arc(schedule)
    generated_j = state.power.accounts.generated
    for index in range(first, first + orbits * ARCS):
        arc = flown.arcs[index % ARCS]
        share = schedule.arcs[index % ARCS].share if arc.share > 0.0 else 0.0
        state.ion_thruster.switched_on = True
        draw_power(state, arc.supply_w, share * arc_s)
        if not payloads_have_power(state):
            arc.share = max(0.0, arc.share - share / orbits)
        state.ion_thruster.switched_on = False
        draw_power(state, arc.supply_w, (1.0 - share) * arc_s)
    state.power.generation_w = (state.power.accounts.generated - generated_j) / step_s


@compiled
def _run_thruster(state: CraftState, flown: FlownArcs, step_s: float) -> tuple[Rates, float]:
    """Spend a step's propellant. Returns the thrust's mean effect, and the share of the time that it was on."""
    ion = state.ion_thruster
    body = state.body
    duty = 0.0
    for arc in flown.arcs:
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
    for arc in flown.arcs:
        push = arc.force_gcrf * per_newton
        rates = with_force(rates, arc.r_gcrf, arc.v_gcrf, push, dot(arc.v_gcrf, push), arc.share / ARCS)
    return rates, duty
