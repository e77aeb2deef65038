"""When to close a loop on a tumbling target, and how to roll meanwhile (Lucken et al. 2017)."""

from typing import NamedTuple

import numpy as np

from twin.geometry.vectors import ZERO, Vec, vec


class Closing(NamedTuple):
    start: int
    """Its place in the forecast."""
    cosine: float
    """The least, through the closing, between the long axis and the loop's normal."""
    across_gcrf: Vec = ZERO
    """Where the second loop's normal should point at the start. Zero for the first loop, which needs no roll."""
    roll_gcrf: Vec = ZERO


def best_closing(
    axes: np.ndarray, step_s: float, steps: int, boom: np.ndarray, loops: int, fastest_rad_s: float
) -> Closing:
    """The closing that keeps a loop most nearly square to the target. `axes` is the long axis at even times."""
    starts = range(len(axes) - steps)
    along = np.abs(axes @ boom)
    found = [Closing(start, float(along[start : start + steps + 1].min())) for start in starts]
    if loops > 1:
        found += [
            _matched(axes[start : start + steps + 1], start, step_s, boom, fastest_rad_s) for start in starts
        ]
    return max(found, key=lambda closing: closing.cosine)


def _matched(axes: np.ndarray, start: int, step_s: float, boom: np.ndarray, fastest_rad_s: float) -> Closing:
    """Roll at the mean rate at which the long axis goes round the boom, in step with it at the closing's middle."""
    first = np.cross(boom, np.eye(3)[np.abs(boom).argmin()])
    first /= np.linalg.norm(first)
    second = np.cross(boom, first)
    angles_rad = np.unwrap(np.arctan2(axes @ second, axes @ first))
    times_s = step_s * np.arange(len(axes))
    rate_rad_s = np.clip((angles_rad[-1] - angles_rad[0]) / times_s[-1], -fastest_rad_s, fastest_rad_s)
    rolls_rad = angles_rad.mean() + rate_rad_s * (times_s - times_s.mean())
    normals = np.outer(np.cos(rolls_rad), first) + np.outer(np.sin(rolls_rad), second)
    return Closing(
        start, float(np.abs(np.sum(normals * axes, axis=1)).min()), vec(normals[0]), vec(boom * rate_rad_s)
    )
