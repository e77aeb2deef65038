"""The randomness of one craft: its build errors and its noise, keyed by seed, craft and device."""

import math
from dataclasses import dataclass

import numpy as np

from twin.noise import generator, noise_key
from twin.quaternions import from_rotation_vector, rotate
from twin.vectors import Vec, vec


@dataclass(frozen=True)
class Parts:
    seed: int
    craft: str

    def key(self, *device: str | int) -> int:
        """For noise in flight."""
        return noise_key(self.seed, self.craft, "noise", *device)

    def draw(self, *device: str | int) -> np.random.Generator:
        """For errors that are fixed when the craft is built."""
        return generator(self.seed, self.craft, "build", *device)


def askew(direction: Vec, sigma_deg: float, draw: np.random.Generator) -> Vec:
    """A direction as built: turned by a random small angle about each axis."""
    return rotate(from_rotation_vector(vec(draw.normal(0.0, math.radians(sigma_deg), 3))), direction)
