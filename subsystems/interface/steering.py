"""A steering law for the ion thruster: the acceleration wanted at each point of the orbit."""

import math

from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.geometry.vectors import Vec


class Steering(Struct):
    """Each vector is radial, along the track and normal, as a share of full thrust.

    What is over one is cut to one. Where power is short, the parts of the orbit that ask for most get it.
    """

    steady_lvlh: Vec
    by_cosine_lvlh: Vec
    by_sine_lvlh: Vec
    """These two are multiplied by the cosine and the sine of the mean argument of latitude."""


@compiled
def wanted_lvlh(steering: Steering, latitude_rad: float) -> Vec:
    return (
        steering.steady_lvlh
        + steering.by_cosine_lvlh * math.cos(latitude_rad)
        + steering.by_sine_lvlh * math.sin(latitude_rad)
    )
