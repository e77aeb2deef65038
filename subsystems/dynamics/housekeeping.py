"""Reading the housekeeping: the only way in which the hardware's own state reaches the flight software."""

import math

from subsystems.dynamics.every_step import TIME_SLACK_S, is_running, next_multiple_s, rated_loads_w
from subsystems.flight_software.power_checks import check_power
from subsystems.power.battery import branches_w, charge, stray_w
from subsystems.sensors.meters import in_steps, metered
from subsystems.spacecraft.state import CraftState
from subsystems.thermal.network import hottest_wall_k
from subsystems.thermal.nodes import BATTERY_NODE, CORE_NODE
from twin.astro.constants import ZERO_CELSIUS_K
from twin.core.jit import compiled
from twin.geometry.vectors import ZERO

_EVERY_S = 1.0
_LINE_STEP_M = 0.01
_SAIL_STEP = 1 / 32
_HINGE_STEP_RAD = math.radians(0.1)
"""Of the encoders of the reel, the sail's booms and the hinges."""


@compiled
def read_housekeeping(state: CraftState, all_due: bool) -> None:
    """The switches, counters and tachometers, and the meters if they are due."""
    out = state.telemetry
    computer = state.computer
    radio = state.radio
    out.time_s = state.time_s
    computer.wheel_momentum_body = ZERO
    for index in range(state.wheels.count):
        wheel = state.wheels.units[index]
        computer.wheel_momentum_body += wheel.axis_body * tachometer_n_m_s(state, index)
    out.shed_level = state.power.level
    out.net_stage = state.net.stage
    out.nets_left = state.net.left
    out.line_out_m = in_steps(state.net.paid_out_m, _LINE_STEP_M)
    out.panels_out = state.structure.wings_out
    out.sail_out = in_steps(state.sail.opened, _SAIL_STEP)
    out.hinge_lag_rad = in_steps(state.hinges.lag_rad, _HINGE_STEP_RAD)
    out.arm_stage = state.arm.stage
    out.kits_aboard = state.kits.aboard
    out.kits_waiting = state.kits.waiting
    out.in_contact = radio.contact > 0.0 and is_running(state)
    out.silence_s = state.time_s - radio.last_contact_s
    out.data_stored = radio.stored_bit / radio.store_bit
    out.commands_received = radio.commands_received
    out.checks.radar_stale = computer.payload_on and not state.radar.working
    if all_due or state.time_s >= state.meters.due_s - TIME_SLACK_S:
        state.meters.due_s = next_multiple_s(state.time_s, _EVERY_S)
        _read_meters(state)
        check_power(computer.power_watch, out, state.ion_thruster.switched_on)


@compiled
def tachometer_n_m_s(state: CraftState, index: int) -> float:
    return in_steps(state.wheels.units[index].momentum_n_m_s, state.meters.tachometer_step_n_m_s)


@compiled
def _read_meters(state: CraftState) -> None:
    out = state.telemetry
    meters = state.meters
    power = state.power
    thermal = state.thermal
    ion = state.ion_thruster
    tick = state.tick
    adcs_w, payload_w = rated_loads_w(state)
    loads_w = branches_w(power, adcs_w, payload_w)
    out.charge = min(max(metered(meters.charge, charge(power), tick), 0.0), 1.0)
    out.generation_w = max(0.0, metered(meters.generation, power.generation_w, tick))
    out.load_w = metered(meters.bus, loads_w + stray_w(power), tick)
    out.branches_w = metered(meters.branches, loads_w, tick)
    out.charged_j = in_steps(power.charged_j * meters.battery_current.gain, 1.0)
    out.discharged_j = in_steps(power.discharged_j * meters.battery_current.gain, 1.0)
    rated_w = max(thermal.heater.rated_w, 1e-9)
    out.heater_share = metered(meters.heater, thermal.heater.power_w / rated_w, tick)
    out.heater_demand = in_steps(thermal.heater.asked_w / rated_w, meters.heater.step)
    out.ion_beam = metered(meters.beam, ion.output, tick) if ion.switched_on else 0.0
    out.battery_c = metered(meters.battery, thermal.nodes[BATTERY_NODE].temperature_k - ZERO_CELSIUS_K, tick)
    out.electronics_c = metered(
        meters.electronics, thermal.nodes[CORE_NODE].temperature_k - ZERO_CELSIUS_K, tick
    )
    out.wall_c = metered(meters.wall, hottest_wall_k(thermal) - ZERO_CELSIUS_K, tick)
    gauge_scale = state.propulsion.gauge_scale
    tank_kg = state.propulsion.propellant_kg * gauge_scale
    state.computer.propellant_kg = max(0.0, metered(meters.tank, tank_kg, tick)) if tank_kg else 0.0
    state.computer.ion_propellant_kg = ion.propellant_kg * gauge_scale  # it is counted from the flow
