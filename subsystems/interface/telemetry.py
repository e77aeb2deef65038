"""What a craft knows of itself: housekeeping and the on-board estimates."""

import ctypes
import math
from typing import Annotated

from twin.core.errors import InputError, suggest
from twin.core.structs import Array, Struct, float_at
from twin.geometry.quaternions import Quat
from twin.geometry.vectors import Vec

ALL_ON, PAYLOAD_SHED, ADCS_SHED, BLACKOUT = range(4)
"""Shedding levels. Each also sheds what those before it did."""

STOWED, FLYING, CLOSED, EMPTY, HOLDING, SPENT = range(6)
"""Net stages. A net that closes ends up holding its catch in the cradle; an empty one is wound in, spent."""

PARKED, REACHING, MISSED, LATCHED = range(4)
"""Arm stages."""

MOST_DECLARED_CHANNELS = 24
MOST_USER_CHANNELS = 16


class Checks(Struct):
    """The results of the on-board checks: channels that are zero while all is well."""

    declared: Annotated[Array[float], MOST_DECLARED_CHANNELS]
    """The channels that devices declare. Each is also an attribute, under its own name."""
    gyro_error_rad_s: float
    magnetometer_error: float
    sun_sensor_error_rad: float
    star_tracker_error_rad: float
    camera_shift_rad: float
    camera_ghost: float
    gnss_jump_m: float
    wheel_error_n_m: float
    suspect_wheel: float
    torquer_error: float
    main_thrust_error: float
    translation_thrust_error: float
    thrust_imbalance_m: float
    """How far the main thrust's line seems to have moved since the first burn."""
    burn_wheel_load: float
    ion_beam_shortfall: float
    propellant_missing_kg: float
    generation_shortfall: float
    excess_load_w: float
    battery_error_w: float
    heater_error: float
    """Its power against the thermostat's demand, as a share of its rating."""
    radar_stale: float


class Telemetry(Struct):
    """Every float is a channel that a monitor can watch by name. Switches read 0 or 1."""

    time_s: float
    rate_rad_s: float
    pointing_error_rad: float
    rate_error_rad_s: float
    attitude_sigma_rad: float
    wheel_load: float
    """Stored momentum as a share of one wheel's capacity."""
    charge: float
    shed_level: float
    generation_w: float
    load_w: float
    branches_w: float
    """The sum of the loads' own meters."""
    charged_j: float
    discharged_j: float
    """These two count the energy through the battery's terminals."""
    heater_share: float
    heater_demand: float
    """The heater's power, and what its thermostat asks for, as shares of its rating."""
    ion_beam: float
    """As a share of the rated."""
    propellant_kg: float
    burning: float
    altitude_m: float
    """Above the equatorial radius."""
    height_m: float
    """Above the ellipsoid."""
    battery_c: float
    electronics_c: float
    wall_c: float
    """Of the hottest wall."""
    hinge_lag_rad: float
    """How far the hinged panel that is most behind has yet to go."""
    target_seen: float
    range_m: float = math.inf
    """From the range finder or a stereo camera, to the target's near side. Infinite when neither has it."""
    target_spin_rad_s: float
    """Roughly, from the last image since the camera began to look for poses. Zero before there is one."""
    net_stage: float
    line_out_m: float
    panels_out: float
    sail_out: float
    uncommanded_line_m: float
    uncommanded_sail: float
    """These two are the line and the sail that are out without having been commanded."""
    nets_left: float
    ion_propellant_kg: float
    unread_resets: float
    unread_brownouts: float
    translation_lever_m: float
    """The momentum that the wheels take up for each unit of a translation's impulse, as learnt so far."""
    most_throttle: float
    """The share of the main thrust that is left once the burn is trimmed and steered."""
    in_contact: float
    silence_s: float
    data_stored: float
    """As a share of the store."""
    commands_received: float
    arm_stage: float
    kits_aboard: float
    kits_waiting: float
    obstacle_radius_m: float
    """Zero while none is seen."""
    operating_mode: float
    """Its place in the list of modes, from 1. Zero while no timetable runs."""
    checks: Checks
    user_channels: Annotated[Array[float], MOST_USER_CHANNELS]
    """Those of the user's devices. Each is NaN while its device gives no reading."""

    attitude: Quat
    omega_body: Vec
    wheel_momentum_body: Vec
    r_gcrf: Vec
    v_gcrf: Vec
    booked_delta_v_gcrf: Vec
    obstacle_gcrf: Vec
    obstacle_lvlh: Vec
    """These two are from the last image that had the obstacle: from the craft, and from the target."""

    def __getitem__(self, channel: str) -> float:
        """Any channel by its name."""
        if channel not in CHANNELS:
            raise InputError(repr(channel), "no such telemetry channel", suggest(channel, CHANNELS))
        return float_at(self, CHANNELS[channel])


class Sighting(Struct):
    """One row of the navigation log. A sigma of zero means that there was no such measurement."""

    time_s: float
    r_gcrf: Vec
    v_gcrf: Vec
    booked_delta_v_gcrf: Vec
    bearing_gcrf: Vec
    bearing_sigma_rad: float
    range_m: float
    range_sigma_m: float
    """The range is to the centre where there is a pose, and otherwise to the near side."""
    target_attitude: Quat
    pose_sigma_rad: float
    target_length_m: float
    target_diameter_m: float


CHANNELS = {
    name: Telemetry.offsets[name] for name, kind in Telemetry.__annotations__.items() if kind is float
}
"""Where each channel lies in the telemetry, in bytes."""
CHANNELS |= {
    name: Telemetry.offsets["checks"] + at for name, at in Checks.offsets.items() if name != "declared"
}
DECLARED_CHANNELS: dict[str, int] = {}
"""The place of each in `Checks.declared`."""


def user_channel_offset(slot: int) -> int:
    return Telemetry.offsets["user_channels"] + slot * ctypes.sizeof(ctypes.c_double)


def declare_channel(name: str) -> None:
    slot = len(DECLARED_CHANNELS)
    if name in CHANNELS or slot == MOST_DECLARED_CHANNELS:
        raise ValueError(f"the channel {name} exists already, or MOST_DECLARED_CHANNELS is too small")
    DECLARED_CHANNELS[name] = slot
    CHANNELS[name] = (
        Telemetry.offsets["checks"] + Checks.offsets["declared"] + slot * ctypes.sizeof(ctypes.c_double)
    )

    def write(checks: Checks, value: float) -> None:
        checks.declared[slot] = value

    setattr(Checks, name, property(lambda checks: checks.declared[slot], write))
