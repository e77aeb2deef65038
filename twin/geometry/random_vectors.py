"""Random directions, attitudes and noise vectors, all drawn from seeded keys."""

import math

import numpy as np

from twin.core.jit import kernel
from twin.core.noise import normal_pair
from twin.geometry.quaternions import Quat, from_rotation_vector, normalised, rotate
from twin.geometry.vectors import Vec, vec


def random_direction(draw: np.random.Generator) -> Vec:
    """A unit vector, uniform on the sphere."""
    z = draw.uniform(-1, 1)
    longitude = draw.uniform(0, 2 * math.pi)
    across = math.sqrt(1 - z * z)
    return Vec(across * math.cos(longitude), across * math.sin(longitude), z)


def random_attitude(draw: np.random.Generator) -> Quat:
    """An attitude, uniform over all rotations."""
    return normalised(Quat(*draw.standard_normal(4).tolist()))


@kernel
def normal_vec(key: int, tick: int) -> Vec:
    """Three standard normal numbers that depend on the key and the tick alone."""
    x, y = normal_pair(key, 2 * tick)
    z, _ = normal_pair(key, 2 * tick + 1)
    return Vec(x, y, z)


def askew(direction: Vec, turn_deg: np.ndarray) -> Vec:
    """A direction turned by a small angle about each axis: a mounting error."""
    return rotate(from_rotation_vector(vec(np.radians(turn_deg))), direction)
