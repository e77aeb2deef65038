"""What a craft knows of itself: housekeeping and the on-board estimates."""

import math

from twin.quaternions import Quat
from twin.structs import Struct
from twin.vectors import Vec

ALL_ON, PAYLOAD_SHED, ADCS_SHED, BLACKOUT = range(4)
"""Shedding levels. Each also sheds what those before it did."""

STOWED, FLYING, CLOSED, EMPTY, HOLDING, SPENT = range(6)
"""Net stages. A net that closes ends up holding its catch in the cradle; an empty one is wound in, spent."""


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
    propellant_kg: float
    burning: float
    altitude_m: float
    target_seen: float
    range_m: float = math.inf
    """From the range finder; infinite when it has no echo."""
    net_stage: float
    line_out_m: float
    panels_out: float
    sail_out: float

    attitude: Quat
    omega_body: Vec
    wheel_momentum_body: Vec
    r_gcrf: Vec
    v_gcrf: Vec
    booked_delta_v_gcrf: Vec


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
