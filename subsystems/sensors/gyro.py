"""A three-axis rate gyro with white noise and a wandering bias (Farrenkopf 1978)."""

import math

from subsystems.as_built import Alignment, RelativeError, Tolerance
from subsystems.device import Blueprint
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import Monitor
from subsystems.parts import laws, limits
from subsystems.sensors.common.declaration import SignalKind, declare_sensor, stale_monitor
from subsystems.sensors.common.readings import Reading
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
from subsystems.sensors.common.view import View
from twin.astro.constants import HOUR_S
from twin.core.jit import compiled
from twin.core.settings import NotNegative, Positive
from twin.core.structs import Struct
from twin.geometry.random_vectors import normal_vec
from twin.geometry.vectors import ZERO, Vec


class GyroSettings(SensorSettings):
    rate_hz: Positive = 5.0
    noise_deg_sqrt_h: Positive = 0.15
    bias_deg_h: NotNegative = 10.0
    bias_walk_deg_h_sqrt_h: NotNegative = 1.0
    alignment_deg: Alignment = 0.1
    scale_error: RelativeError = 0.002
    full_scale_deg_s: Positive = 400.0

    @property
    def noise_rad_sqrt_s(self) -> float:
        return math.radians(self.noise_deg_sqrt_h) / math.sqrt(HOUR_S)

    @property
    def bias_rad_s(self) -> float:
        return math.radians(self.bias_deg_h) / HOUR_S

    @property
    def bias_walk_rad_s_sqrt_s(self) -> float:
        return math.radians(self.bias_walk_deg_h_sqrt_h) / HOUR_S**1.5


class Gyro(Struct):
    sensor: Sensor
    full_scale_rad_s: float
    bias_body: Vec
    """How far the bias has wandered since the release."""
    bias_walk_rad_s_sqrt_s: float
    walk_key: int


@compiled
def read_gyro(gyro: Gyro, view: View, out: Reading) -> None:
    if poll(gyro.sensor, view.tick, out):
        out.valid = True
        x, y, z = (
            as_built(gyro.sensor, view.rotation.omega_body, ZERO)
            + gyro.bias_body
            + error(gyro.sensor, view.tick)
        )
        most = gyro.full_scale_rad_s
        out.value = Vec(min(max(x, -most), most), min(max(y, -most), most), min(max(z, -most), most))


@compiled
def walk_bias(gyro: Gyro, tick: int, step_s: float) -> None:
    gyro.bias_body += normal_vec(gyro.walk_key, tick) * (gyro.bias_walk_rad_s_sqrt_s * math.sqrt(step_s))


def _build(table: GyroSettings, blueprint: Blueprint) -> Gyro:
    rate_hz = min(table.rate_hz, blueprint.ticks_per_second)
    return Gyro(
        sensor=build_sensor(
            "gyro",
            table,
            blueprint,
            table.noise_rad_sqrt_s * math.sqrt(rate_hz),
            to_si=math.radians(1.0) / HOUR_S,
        ),
        full_scale_rad_s=math.radians(table.full_scale_deg_s),
        bias_walk_rad_s_sqrt_s=table.bias_walk_rad_s_sqrt_s,
        walk_key=blueprint.noise_key("gyro bias"),
    )


GYRO = declare_sensor(
    "gyro",
    GyroSettings,
    _build,
    read_gyro,
    bulk=lambda table: laws.sensor(0.055, 0.15 / table.noise_deg_sqrt_h, 0.9),
    limits=lambda table: limits.at_least("noise_deg_sqrt_h", table.noise_deg_sqrt_h, 1e-4, "°/√h", "gyro"),
    roles=[Role.ATTITUDE, Role.RELATIVE_NAVIGATION],
    output=SignalKind.CONTINUOUS,
    tolerances={
        "alignment": ALIGNMENT,
        "scale": SCALE,
        "bias": Tolerance("bias_deg_h", "Its bias", "°/h", axes=3),
    },
    bias=(math.radians(0.5), "0.5 °/s"),
    stale=stale_monitor("the gyro is", for_s=1, last_step="dispose", severity="situational"),
    monitors={
        "gyro_error": Monitor(
            text="the gyro disagrees with the stars, or jitters",
            channel="gyro_error_rad_s",
            above=0.003,
            for_s=20,
            severity="situational",
            escalation=["spare", "dispose"],
        ),
    },
)
