"""Randomness that repeats.

Nothing draws from a shared stream. Every draw is keyed by the run's seed and by names and numbers that say
what it is for, so adding or skipping one draw changes no other.
"""

import hashlib
import math

import numpy as np

from twin.jit import compiled, kernel
from twin.quaternions import Quat, normalised
from twin.vectors import Vec


def noise_key(seed: int, *names: str | int) -> int:
    """The key of one source of noise, such as `noise_key(seed, "chaser", "gyro")`."""
    digest = hashlib.blake2b(repr((int(seed), *map(str, names))).encode(), digest_size=8).digest()
    return int.from_bytes(digest) >> 1


def generator(seed: int, *names: str | int) -> np.random.Generator:
    """A numpy generator for draws made in Python."""
    return np.random.default_rng(noise_key(seed, *names))


def random_direction(draw: np.random.Generator) -> Vec:
    """A unit vector, uniform on the sphere."""
    z, longitude = draw.uniform(-1, 1), draw.uniform(0, 2 * math.pi)
    across = math.sqrt(1 - z * z)
    return Vec(across * math.cos(longitude), across * math.sin(longitude), z)


def random_attitude(draw: np.random.Generator) -> Quat:
    """An attitude, uniform over all rotations."""
    return normalised(Quat(*draw.standard_normal(4).tolist()))


@compiled
def _uniforms(key: int, counter: int) -> tuple[float, float]:
    """Two numbers in (0, 1) from SplitMix64's output function (Steele, Lea and Flood 2014)."""
    bits = np.uint64(key) + np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    high, low = bits >> np.uint64(32), bits & np.uint64(0xFFFFFFFF)
    return (float(high) + 0.5) / 2.0**32, (float(low) + 0.5) / 2.0**32


@compiled
def _normals(key: int, counter: int) -> tuple[float, float]:
    """Two standard normal numbers, by Box and Muller's method."""
    first, second = _uniforms(key, counter)
    radius, angle = math.sqrt(-2.0 * math.log(first)), 2.0 * math.pi * second
    return radius * math.cos(angle), radius * math.sin(angle)


@kernel
def normal_vec(key: int, tick: int) -> Vec:
    """Three standard normal numbers that depend on the key and the tick alone."""
    x, y = _normals(key, 2 * tick)
    z, _ = _normals(key, 2 * tick + 1)
    return Vec(x, y, z)
