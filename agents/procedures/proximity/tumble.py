"""Measuring a near target's tumble with the camera, for a capture that has to be timed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from agents.craft import Craft
from agents.navigation.spin import SpinFilter
from agents.procedures.proximity.camera_tracking import relative
from twin.geometry.rotations import rotations

_LEAST_POSES = 15


class Sighted(NamedTuple):
    """What is known of the target."""

    spin_rad_s: float
    length_m: float
    width_m: float
    filter: SpinFilter | None
    """None if the camera could not follow the attitude."""


@contextmanager
def fitting_poses(craft: Craft) -> Iterator[None]:
    """Have the camera fit poses meanwhile, unless an inspection has left it doing so."""
    known = relative(craft)
    if known.spin:
        yield
        return
    known.spin = SpinFilter()
    craft.bus.find_pose(True)
    try:
        yield
    finally:
        known.spin = None
        craft.bus.find_pose(False)


def sighted(craft: Craft) -> Sighted:
    """From the poses, or else from the smear in the images and the reported size."""
    spin = relative(craft).spin
    if spin and spin.estimate.fixes >= _LEAST_POSES:
        return Sighted(spin.rate_rad_s, spin.estimate.length_m, spin.estimate.diameter_m, spin)
    return Sighted(craft.telemetry.target_spin_rad_s, craft.target_size_m, craft.target_size_m, None)


def long_axes_gcrf(spin: SpinFilter, times_s: np.ndarray) -> np.ndarray:
    return rotations(spin.forecast(times_s).attitudes).apply([1.0, 0.0, 0.0])
