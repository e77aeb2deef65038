"""A three-axis magnetometer. It is read while the torquers pause, so it does not see their field."""

import math
from operator import attrgetter

from subsystems.as_built import Alignment, RelativeError, Tolerance
from subsystems.device import Blueprint
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import Monitor
from subsystems.parts import laws, limits
from subsystems.sensors.common.declaration import Sight, SignalKind, declare_sensor, stale_monitor
from subsystems.sensors.common.direction import STEADY_INFLATION
from subsystems.sensors.common.readings import ALONG_FIELD, DirectionReading
from subsystems.sensors.common.sensor import (
    ALIGNMENT,
    SCALE,
    Sensor,
    SensorSettings,
    as_built,
    build_sensor,
    error,
    poll,
)
from subsystems.sensors.common.view import View, field_body
from twin.core.jit import compiled
from twin.core.settings import NotNegative, Positive
from twin.core.structs import Struct
from twin.geometry.vectors import ZERO

_FIELD_T = 2.5e-5


class MagnetometerSettings(SensorSettings):
    rate_hz: Positive = 5.0
    noise_nt: Positive = 50.0
    offset_nt: NotNegative = 150.0
    """What calibration leaves of the craft's own field."""
    alignment_deg: Alignment = 0.3
    scale_error: RelativeError = 0.005
    weight: Positive = 0.556


class Magnetometer(Struct):
    sensor: Sensor


@compiled
def read_magnetometer(magnetometer: Magnetometer, view: View, out: DirectionReading) -> None:
    if poll(magnetometer.sensor, view.tick, out):
        field = field_body(view.ambient, view.rotation.attitude, view.time_s)
        out.valid = True
        out.value = as_built(magnetometer.sensor, field, ZERO) + error(magnetometer.sensor, view.tick)


def steady_error_rad(table: MagnetometerSettings, field_t: float) -> float:
    """One sigma of what the as-built errors turn a field of this strength by."""
    return math.hypot(table.offset_nt * 1e-9 / field_t, math.radians(table.alignment_deg), table.scale_error)


def _sigma_rad(table: MagnetometerSettings) -> float:
    return math.hypot(table.noise_nt * 1e-9 / _FIELD_T, STEADY_INFLATION * steady_error_rad(table, _FIELD_T))


def _build(table: MagnetometerSettings, blueprint: Blueprint) -> Magnetometer:
    return Magnetometer(
        sensor=build_sensor("magnetometer", table, blueprint, table.noise_nt * 1e-9, to_si=1e-9)
    )


MAGNETOMETER = declare_sensor(
    "magnetometer",
    MagnetometerSettings,
    _build,
    read_magnetometer,
    bulk=lambda table: laws.sensor(0.02, 50 / table.noise_nt),
    limits=lambda table: limits.at_least("noise_nt", table.noise_nt, 0.01, "nT", "magnetometer"),
    roles=[Role.ATTITUDE],
    output=SignalKind.CONTINUOUS,
    sight=Sight(ALONG_FIELD, rank=3, sigma_rad=_sigma_rad, weight=attrgetter("weight")),
    tolerances={
        "alignment": ALIGNMENT,
        "scale": SCALE,
        "bias": Tolerance("offset_nt", "Its offset", "nT", axes=3),
    },
    bias=(1e-5, "10 µT"),
    stale=stale_monitor("the magnetometer is", for_s=5, last_step="degrade"),
    monitors={
        "magnetometer_error": Monitor(
            text="the magnetometer disagrees with the field model",
            channel="magnetometer_error",
            above=0.1,
            for_s=30,
            escalation=["spare", "degrade"],
            follows=["gnss"],
        ),
    },
)
