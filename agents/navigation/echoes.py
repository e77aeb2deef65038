"""From an echo off a target's near side to the range of its centre."""

import math
from dataclasses import dataclass

import numpy as np

from agents.navigation.spin import SpinFilter
from twin.geometry.rotations import rotations
from twin.geometry.vectors import Vec

_DEPTH, _DEPTH_SIGMA = 0.45, 0.2
"""Of a tumbling body's near side, as shares of its radius."""
_MODELLED_SIGMA = 0.04
"""What is left of that once its shape and attitude are known."""
_ECHOES_A_TUMBLE, _ECHOES_A_NIGHT = 60, 1000
"""The depth is the same for many echoes in a row, so they count as one."""
_LEAST_POSES = 200
_ELONGATED = 1.1


@dataclass(frozen=True)
class NearSide:
    size_m: float = 0.0
    steady: bool = False
    """The body may turn so slowly that its depth never averages out."""

    def centred(self, sightings: np.ndarray, spin: SpinFilter | None, sight_lvlh: Vec) -> np.ndarray:
        """The log with each echo's range taken on to the centre. A pose's range is there already."""
        echoes = (sightings["range_sigma_m"] > 0) & (sightings["pose_sigma_rad"] == 0)
        if not (self.size_m and echoes.any()):
            return sightings
        radius_m = self.size_m / 2
        depth_m: float | np.ndarray = _DEPTH * radius_m
        noise_m = (
            _DEPTH_SIGMA * radius_m * math.sqrt(_ECHOES_A_NIGHT if spin or self.steady else _ECHOES_A_TUMBLE)
        )
        shape = spin.estimate if spin else None
        if spin and shape and shape.fixes >= _LEAST_POSES and shape.length_m > _ELONGATED * shape.diameter_m:
            depth_m = _cylinder_depths_m(sightings[echoes], spin, sight_lvlh)
            noise_m = _MODELLED_SIGMA * radius_m * math.sqrt(_ECHOES_A_TUMBLE)
        rows = sightings.copy()
        rows["range_m"][echoes] += depth_m
        rows["range_sigma_m"][echoes] = np.hypot(rows["range_sigma_m"][echoes], noise_m)
        rows.flags.writeable = sightings.flags.writeable  # or the filter's kernel is compiled twice
        return rows


def _cylinder_depths_m(rows: np.ndarray, spin: SpinFilter, sight_lvlh: Vec) -> np.ndarray:
    """The line of sight is taken to turn with the orbit."""
    up, ahead = (
        rows[name] / np.linalg.norm(rows[name], axis=1, keepdims=True) for name in ("r_gcrf", "v_gcrf")
    )
    sights = up * sight_lvlh.x + ahead * sight_lvlh.y + np.cross(up, ahead) * sight_lvlh.z
    axes = rotations(spin.forecast(rows["time_s"]).attitudes).apply([1.0, 0.0, 0.0])
    cosines = np.minimum(np.abs(np.sum(axes * sights, axis=1)), 1.0)
    return 0.5 / np.maximum(
        cosines / spin.estimate.length_m, np.sqrt(1 - cosines**2) / spin.estimate.diameter_m
    )
