"""The astronomy of each day, worked out a block of days at a time and kept for later runs."""

import contextlib
import io

import numpy as np
from erfa import ufunc as erfa
from numpy.typing import NDArray

from twin.astro.constants import DAY_S
from twin.astro.frames import sidereal_angle_rad, teme_to_gcrf_many
from twin.astro.time import J2000_JD
from twin.core.cache import cache_folder, save_whole
from twin.core.sources import source_hash
from twin.environment.ephemeris import open_ephemeris
from twin.environment.sky import DAY

BLOCK_DAYS = 512


def daily_astronomy(ephemeris: str, block: int) -> NDArray[np.void]:
    """The `DAY` records of one block, but for the Earth's wobble."""
    if ephemeris != "builtin":  # JPL's are quick to read, and their files may change
        return _work_out(ephemeris, block)
    path = cache_folder() / "almanac" / source_hash(__name__) / f"{block}.npy"
    try:
        return np.load(path).astype(DAY)
    except (OSError, ValueError, EOFError):
        days = _work_out(ephemeris, block)
    with contextlib.suppress(OSError):  # a full disk costs only time
        np.save(content := io.BytesIO(), days)
        save_whole(path, content.getvalue())
    return days


def _work_out(ephemeris: str, block: int) -> NDArray[np.void]:
    source = open_ephemeris(ephemeris)
    days = np.zeros(BLOCK_DAYS, DAY)
    days["number"] = block * BLOCK_DAYS + np.arange(BLOCK_DAYS)
    midnights = block * BLOCK_DAYS + np.arange(BLOCK_DAYS + 1) - 0.5
    sun, moon, _ = source.states(np.clip(midnights, *source.span_days))
    days["sun"], days["moon"] = _daily_cubics(sun), _daily_cubics(moon)
    noons_s = days["number"] * DAY_S
    days["gcrf_to_teme"] = teme_to_gcrf_many(noons_s).swapaxes(1, 2)
    days["sidereal_angle_rad"] = sidereal_angle_rad(noons_s)
    days["mean_sun_angle_rad"] = erfa.gmst82(J2000_JD, days["number"])  # it is over Greenwich at noon UT
    return days


def _daily_cubics(states: NDArray[np.float64]) -> NDArray[np.float64]:
    """Hermite's cubic between the states at each two midnights."""
    position = states[:, 0]
    slope = states[:, 1] * DAY_S
    chord = np.diff(position, axis=0)
    first = slope[:-1]
    last = slope[1:]
    return np.stack([position[:-1], first, 3 * chord - 2 * first - last, first + last - 2 * chord], axis=1)
