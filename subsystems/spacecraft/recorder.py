"""The buffers that a kernel fills as it flies: true samples for the user, sightings for the agent."""

import math
from typing import Annotated

from subsystems.adcs.wheels import MOST_WHEELS, stored_momentum
from subsystems.flight_software.camera_calibration import camera_attitude
from subsystems.interface.pointing import IDLE, POINT
from subsystems.interface.segment import Fidelity
from subsystems.interface.telemetry import (
    ADCS_SHED,
    BLACKOUT,
    CHANNELS,
    MOST_USER_CHANNELS,
    PAYLOAD_SHED,
    Sighting,
)
from subsystems.power.battery import charge
from subsystems.power.settings import MOST_HINGES
from subsystems.sensors.common.readings import measured_range
from subsystems.sensors.meters import in_steps, metered
from subsystems.sensors.pose_finder import PoseFinder
from subsystems.spacecraft.engineering_data import (
    ATTITUDE_DATA,
    BATTERY_AMPS,
    BATTERY_VOLTS,
    COMMAND_DATA,
    FACE_CURRENTS,
    FIRST_WHEEL,
    POWER_DATA,
    read_attitude_data,
    read_power_data,
)
from subsystems.spacecraft.state import CraftState
from subsystems.thermal.network import hottest_wall_k
from subsystems.thermal.nodes import BATTERY_NODE, CORE_NODE, FIRST_WING
from twin.astro.frames import lvlh_axes
from twin.core.jit import compiled
from twin.core.structs import Array, Struct, float_at
from twin.environment.radiation import eclipse_fraction
from twin.environment.sky import Sky, altitude_m
from twin.geometry.quaternions import Quat, compose, rotate, turn_between, unrotate
from twin.geometry.vectors import Vec, dot, norm

ROWS = 4096
_NOWHERE = Vec(math.nan, math.nan, math.nan)


DOWNLINKED = (
    *(
        "charge",
        "generation_w",
        "load_w",
        "shed_level",
        "battery_c",
        "electronics_c",
        "wall_c",
        "heater_share",
    ),
    *(
        "rate_rad_s",
        "pointing_error_rad",
        "attitude_sigma_rad",
        "wheel_load",
        "propellant_kg",
        "ion_propellant_kg",
    ),
    *("burning", "altitude_m", "target_seen", "range_m", "net_stage", "line_out_m", "panels_out", "sail_out"),
    *("data_stored", "operating_mode"),
)
"""The channels of a housekeeping frame."""
_OFFSETS = tuple(CHANNELS[name] for name in DOWNLINKED)


class Frame(Struct):
    """What the craft measured at a sample, and where that stands in the queue for the ground."""

    channels: Annotated[Array[float], len(DOWNLINKED)]
    power_data: Annotated[Array[float], len(POWER_DATA)]
    attitude_data: Annotated[Array[float], len(ATTITUDE_DATA)]
    command_data: Annotated[Array[float], len(COMMAND_DATA)]
    r_gcrf_m: Vec
    v_gcrf_m_s: Vec
    attitude: Quat
    bearing_body: Vec
    """Of the target, by the camera. NaN while it sees none."""
    live: int
    """One if a station heard the craft at that moment."""
    stored: int
    """Zero if the computer was down, or the store was full."""
    queued_bit: float
    sent_bit: float
    """All that had entered the store by then, and all that had left it."""
    heard_s: float
    """The end of the last contact."""


class Sample(Struct):
    """One row of the truth."""

    time_s: float
    fidelity: int
    r_gcrf_m: Vec
    v_gcrf_m_s: Vec
    altitude_m: float
    attitude: Quat
    omega_body_rad_s: Vec
    pointing_error_rad: float
    knowledge_error_rad: float
    wheel_momentum_n_m_s: float
    sunlight: float
    """In averaged flight, the lit share of the orbit."""
    charge: float
    generation_w: float
    load_w: float
    shed_level: int
    mass_kg: float
    propellant_kg: float
    delta_v_m_s: float
    drag_area_m2: float
    offset_lvlh_m: Vec
    """The craft's position relative to the target, in the target's LVLH frame. NaN with no target near."""
    target_seen: int
    line_tension_n: float
    contact: float
    data_stored_bit: float
    payload_on: int
    operating_mode: int
    user_channels: Annotated[Array[float], MOST_USER_CHANNELS]
    to_sun_gcrf: Vec
    wings_out: int
    sail_out: float
    panel_angles_rad: Annotated[Array[float], MOST_HINGES]
    """Of the hinged panels. NaN for one that has broken off."""
    battery_k: float
    core_k: float
    wall_k: float
    wing_k: float
    hinge_k: float
    """`wall_k`, `wing_k` and `hinge_k` are each the hottest part of that kind, or zero if there is none."""
    heater_w: float
    knudsen: float
    heat_flux_w_m2: float
    attack_rad: float
    density_kg_m3: float
    """This and the three before it are NaN but in a re-entry."""
    frame: Frame


class Recorder(Struct):
    six_dof_every_s: float
    cowell_every_s: float
    sample_count: int
    sighting_count: int
    samples: Annotated[Array[Sample], ROWS]
    sightings: Annotated[Array[Sighting], ROWS]


@compiled
def has_room(recorder: Recorder) -> bool:
    return recorder.sample_count < ROWS and recorder.sighting_count < ROWS


@compiled
def record_sample(recorder: Recorder, state: CraftState, sky: Sky) -> None:
    row = recorder.samples[recorder.sample_count]
    recorder.sample_count += 1
    body = state.body
    rotation = state.rotation
    power = state.power
    computer = state.computer
    row.time_s = state.time_s
    row.fidelity = state.fidelity
    row.r_gcrf_m, row.v_gcrf_m_s, row.altitude_m = body.r_gcrf, body.v_gcrf, altitude_m(sky, body.r_gcrf)
    row.attitude = rotation.attitude
    row.omega_body_rad_s = rotation.omega_body
    row.pointing_error_rad = row.knowledge_error_rad = math.nan
    if computer.estimator.valid:
        row.knowledge_error_rad = norm(turn_between(computer.estimator.attitude, rotation.attitude))
    if computer.pointing.mode == POINT:
        row.pointing_error_rad = norm(turn_between(computer.controller.reference, rotation.attitude))
    row.wheel_momentum_n_m_s = norm(stored_momentum(state.wheels))
    row.sunlight, row.charge, row.shed_level = state.ambient.sunlight, charge(power), power.level
    if state.fidelity == Fidelity.AVERAGED:
        normal = state.mean.normal_gcrf
        radius_m = state.mean.semi_major_axis_m
        row.sunlight = 1.0 - eclipse_fraction(radius_m, dot(normal, state.ambient.to_sun_gcrf))
    row.generation_w = power.generation_w
    row.load_w = power.load_w
    row.mass_kg = body.mass_kg
    row.drag_area_m2 = body.drag_area_m2 / state.surfaces.drag_coefficient
    row.propellant_kg = state.propulsion.propellant_kg + state.ion_thruster.propellant_kg
    row.delta_v_m_s = state.propulsion.delta_v_m_s
    row.offset_lvlh_m = _NOWHERE
    if state.target.present:
        other = state.target.body
        row.offset_lvlh_m = lvlh_axes(other.r_gcrf, other.v_gcrf) @ (body.r_gcrf - other.r_gcrf)
    row.target_seen = int(computer.readings.camera.valid)
    row.line_tension_n = state.net.tension_n
    row.contact = state.radio.contact
    row.data_stored_bit = state.radio.stored_bit
    row.payload_on = int(computer.payload_on and power.level < PAYLOAD_SHED and not state.thermal.cut_off)
    row.operating_mode = int(state.telemetry.operating_mode)
    for index in range(MOST_USER_CHANNELS):
        row.user_channels[index] = state.telemetry.user_channels[index]
    _record_shape(row, state)
    _record_heat(row, state)
    _record_frame(row.frame, state)


@compiled
def _record_frame(frame: Frame, state: CraftState) -> None:
    own = state.telemetry
    radio = state.radio
    for index in range(len(_OFFSETS)):
        frame.channels[index] = float_at(own, _OFFSETS[index])
    frame.r_gcrf_m = own.r_gcrf
    frame.v_gcrf_m_s = own.v_gcrf
    frame.attitude = own.attitude
    running = state.power.level < BLACKOUT and not (state.computer.halted or state.shutdown.passivated)
    camera = state.computer.readings.camera
    frame.bearing_body = camera.direction_body if camera.valid else _NOWHERE
    frame.live = int(running and radio.contact > 0.0)
    frame.stored = int(running and radio.stored_bit < radio.store_bit)
    frame.queued_bit = radio.sent_bit + radio.stored_bit
    frame.sent_bit = radio.sent_bit
    frame.heard_s = radio.last_contact_s
    _record_power_data(frame.power_data, state)
    _record_attitude_data(frame.attitude_data, frame.command_data, state)


@compiled
def _record_power_data(out: Array[float], state: CraftState) -> None:
    """One converter reads all the faces' thermometers, and another all their currents."""
    meters = state.meters
    read_power_data(state, unrotate(state.rotation.attitude, state.ambient.to_sun_gcrf), False, out)
    for face in range(FACE_CURRENTS):
        tick = state.tick * FACE_CURRENTS + face
        out[face] = metered(meters.wall, out[face], tick)
        out[FACE_CURRENTS + face] = metered(meters.panel_current, out[FACE_CURRENTS + face], tick)
    out[BATTERY_VOLTS] = metered(meters.terminal_voltage, out[BATTERY_VOLTS], state.tick)
    out[BATTERY_AMPS] = metered(meters.terminal_current, out[BATTERY_AMPS], state.tick)


@compiled
def _record_attitude_data(out: Array[float], commands: Array[float], state: CraftState) -> None:
    """Only 6-DOF flight runs the attitude hardware."""
    computer = state.computer
    commands[0] = (
        state.power.level < ADCS_SHED and computer.pointing.mode != IDLE and not state.thermal.cut_off
    )
    commands[1] = computer.payload_on
    commands[2] = state.radio.contact
    commands[3] = state.telemetry.heater_demand
    known = 1.0 if state.fidelity == Fidelity.SIX_DOF and commands[0] > 0.0 else math.nan
    commands[4], commands[5], commands[6] = computer.torquer_duty * known
    read_attitude_data(state, computer.estimator.attitude, out)
    for index in range(len(ATTITUDE_DATA)):
        out[index] *= known
    for axis in range(3):
        out[axis] = in_steps(out[axis], state.meters.coil_step)
    for index in range(MOST_WHEELS):
        out[FIRST_WHEEL + index] = in_steps(out[FIRST_WHEEL + index], state.meters.tachometer_step_n_m_s)
        fitted = known if index < state.wheels.count else math.nan
        commands[7 + 2 * index] = computer.controller.shares[index].in_use * fitted
        commands[8 + 2 * index] = computer.wheel_commands_n_m_s[index] * fitted


@compiled
def _record_shape(row: Sample, state: CraftState) -> None:
    row.to_sun_gcrf = state.ambient.to_sun_gcrf
    row.sail_out = state.sail.opened * (state.sail.membrane > 0.0)
    row.wings_out = int(state.structure.wings_out)
    for index in range(state.hinges.count):
        hinge = state.hinges.units[index]
        row.panel_angles_rad[index] = hinge.angle_rad if hinge.attached else math.nan


@compiled
def _record_heat(row: Sample, state: CraftState) -> None:
    nodes = state.thermal.nodes
    entry = state.reentry
    row.battery_k = nodes[BATTERY_NODE].temperature_k
    row.core_k = nodes[CORE_NODE].temperature_k
    row.wall_k = hottest_wall_k(state.thermal)
    row.wing_k = 0.0
    row.hinge_k = 0.0
    for index in range(FIRST_WING, state.thermal.count, 2):
        if nodes[index + 1].conductance_w_k > 0.0:
            row.hinge_k = max(row.hinge_k, nodes[index].temperature_k)
            row.wing_k = max(row.wing_k, nodes[index + 1].temperature_k)
    if entry.broken_up:
        row.battery_k = row.wall_k = 0.0
    row.heater_w = state.power.heater_w
    known = 1.0 if entry.begun else math.nan
    row.knudsen = entry.knudsen * known
    row.heat_flux_w_m2 = entry.heat_flux_w_m2 * known
    row.attack_rad = entry.attack_rad * known
    row.density_kg_m3 = entry.density_kg_m3 * known


@compiled
def record_sighting(recorder: Recorder, state: CraftState) -> None:
    """Log the on-board orbit and the relative measurements that no earlier row has had."""
    row = recorder.sightings[recorder.sighting_count]
    recorder.sighting_count += 1
    computer = state.computer
    camera = computer.readings.camera
    range_m, range_sigma_m, ranged_tick = measured_range(computer.readings)
    row.time_s = state.time_s
    row.r_gcrf = computer.r_gcrf
    row.v_gcrf = computer.v_gcrf
    row.booked_delta_v_gcrf = computer.burn.counted_gcrf
    attitude, sigma_rad = camera_attitude(computer.camera_calibration, computer.estimator, camera, state.tick)
    row.bearing_gcrf = rotate(attitude, camera.direction_body)
    row.range_m = row.bearing_sigma_rad = row.range_sigma_m = 0.0
    if camera.valid and camera.tick == state.tick and computer.estimator.valid:
        row.bearing_sigma_rad = math.hypot(camera.sigma_rad, sigma_rad)
    if ranged_tick == state.tick:
        row.range_m = range_m
        row.range_sigma_m = range_sigma_m
    row.pose_sigma_rad = 0.0
    if state.pose_finder.tick == state.tick and computer.estimator.valid:
        _log_pose(state.pose_finder, attitude, sigma_rad, row)


@compiled
def _log_pose(finder: PoseFinder, attitude: Quat, sigma_rad: float, row: Sighting) -> None:
    """Add a fresh fix to a row of the navigation log, given the camera's attitude. Its range replaces the echo's."""
    row.target_attitude = compose(attitude, finder.attitude_body)
    row.pose_sigma_rad = math.hypot(finder.attitude_sigma_rad, sigma_rad)
    row.target_length_m = finder.length_m
    row.target_diameter_m = finder.diameter_m
    row.range_m = finder.range_m
    row.range_sigma_m = finder.range_sigma_m
