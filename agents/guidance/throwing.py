"""From where and when to throw a net, given what has been measured of the target."""

import math

import numpy as np

from subsystems.interface.datasheet import BRAKED_AT, ReachSheet

_AIM_SIGMAS = 3.0
_OPENING = 0.85
"""The netting holds the weights back, so the mouth grows at about this share of the rate at which they set out."""
_COLLAPSED = 3.0
"""In opening distances. By then the net has drawn together again."""
_LARGE = 0.2
"""Of the net's diameter. The attitude of a shorter target makes no difference."""


def range_window_m(net: ReachSheet, width_m: float, spin_j: float) -> tuple[float, float]:
    """The nearest and the farthest range for a throw.

    The mouth must have opened to the target's width and the error of the aim. The line must have enough left on its
    reel for the brake to take the energy of the spin, as the catch winds it up.
    """
    spread = _OPENING * net.net_diameter_m / 2 / net.net_open_m - _AIM_SIGMAS * net.net_aim_rad
    nearest_m = min(width_m / 2 / spread, net.net_open_m / _OPENING) if spread > 0 else 0.0
    spare_m = net.net_line_m - spin_j / net.net_brake_n
    return nearest_m, min(BRAKED_AT * net.net_line_m, spare_m, _COLLAPSED * net.net_open_m)


def spin_energy_j(mass_kg: float, length_m: float, width_m: float, spin_rad_s: float) -> float:
    """Of a plate that spins about its heaviest axis."""
    return 0.0 if math.isnan(mass_kg) else mass_kg * (length_m**2 + width_m**2) / 24 * spin_rad_s**2


def is_worth_timing(net: ReachSheet, length_m: float) -> bool:
    return length_m > _LARGE * net.net_diameter_m


def best_arrival(long_axes: np.ndarray, sight: np.ndarray) -> int:
    """Of several forecasts of the long axis, the one that is most nearly broadside.

    An end would touch early, and start the winches before the mouth has passed the rest.
    """
    return int(np.argmin(np.abs(long_axes @ sight)))
