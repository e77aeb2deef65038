"""A three-axis rate gyro with white noise and a wandering bias (Farrenkopf 1978)."""

import math

from subsystems.sensors.readings import Reading
from subsystems.sensors.sensor import Sensor, declare_sensor, error, poll
from twin.jit import compiled
from twin.noise import normal_vec
from twin.structs import Struct
from twin.vectors import Vec

declare_sensor("gyro", math.radians(0.5), "0.5 °/s")


class Gyro(Struct):
    sensor: Sensor
    full_scale_rad_s: float
    bias_body: Vec
    bias_walk_rad_s_sqrt_s: float
    walk_key: int


@compiled
def read_gyro(gyro: Gyro, omega_body: Vec, tick: int, out: Reading) -> None:
    if poll(gyro.sensor, tick, out):
        out.valid = True
        x, y, z = omega_body + gyro.bias_body + error(gyro.sensor, tick)
        most = gyro.full_scale_rad_s
        out.value = Vec(min(max(x, -most), most), min(max(y, -most), most), min(max(z, -most), most))


@compiled
def walk_bias(gyro: Gyro, tick: int, step_s: float) -> None:
    gyro.bias_body += normal_vec(gyro.walk_key, tick) * (gyro.bias_walk_rad_s_sqrt_s * math.sqrt(step_s))
