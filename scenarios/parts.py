"""The randomness of one craft: its build errors and its noise, keyed by seed, craft and device."""

from dataclasses import dataclass

import numpy as np

from twin.noise import generator, noise_key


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
