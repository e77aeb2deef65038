"""Randomness that repeats.

Nothing draws from a shared stream. Every draw is keyed by the run's seed and by names and numbers that say
what it is for, so adding or skipping one draw changes no other.
"""

import hashlib
import math

import numpy as np

from twin.core.jit import compiled


def noise_key(seed: int, *names: str | int) -> int:
    """The key of one source of noise, such as `noise_key(seed, "chaser", "gyro")`."""
    digest = hashlib.blake2b(repr((int(seed), *map(str, names))).encode(), digest_size=8).digest()
    return int.from_bytes(digest) >> 1


def generator(seed: int, *names: str | int) -> np.random.Generator:
    """A numpy generator for draws made in Python."""
    return np.random.default_rng(noise_key(seed, *names))


@compiled
def uniform_pair(key: int, counter: int) -> tuple[float, float]:
    """Two numbers in (0, 1) from SplitMix64's output function (Steele, Lea and Flood 2014)."""
    bits = np.uint64(key) + np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    high, low = bits >> np.uint64(32), bits & np.uint64(0xFFFFFFFF)
    return (float(high) + 0.5) / 2.0**32, (float(low) + 0.5) / 2.0**32


@compiled
def normal_pair(key: int, counter: int) -> tuple[float, float]:
    """Two standard normal numbers, by Box and Muller's method."""
    first, second = uniform_pair(key, counter)
    radius = math.sqrt(-2.0 * math.log(first))
    angle = 2.0 * math.pi * second
    return radius * math.cos(angle), radius * math.sin(angle)
