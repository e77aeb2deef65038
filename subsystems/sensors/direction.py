"""The error of a sensor that measures a direction."""

from subsystems.sensors.sensor import Sensor, noise
from twin.jit import compiled
from twin.vectors import Vec, dot, unit


@compiled
def measured(sensor: Sensor, true_body: Vec, tick: int) -> Vec:
    """Normal noise on each axis, or an offset of just sigma in a random direction (Gray et al. 2022, eq. 28)."""
    scatter = noise(sensor, tick)
    if sensor.on_cone:
        scatter = unit(scatter - true_body * dot(scatter, true_body)) * sensor.noise_scale
    return unit(true_body + scatter * sensor.sigma + sensor.bias)
