"""Tables with a row for each day. They are filled as far as they are read, and shared by all who fly in one world."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from twin.astro.constants import DAY_S
from twin.astro.earth_orientation import wobble_rad
from twin.environment.cooling import cooled
from twin.environment.daily_astronomy import BLOCK_DAYS, daily_astronomy
from twin.environment.density_fit import ap_driver, drivers
from twin.environment.sky import DAY, DAY_WEATHER
from twin.environment.weather.record import felt_ap, msis_indices
from twin.environment.weather.solar_cycle import Outlook

Rows = NDArray[np.void]

_ROOM_BEFORE, _ROOM_AFTER = 8, 80
"""Blocks around the first that is asked for. Room that is never filled takes no memory."""
_WEATHERS_KEPT = 40
"""Enough for the ensemble of a lifetime."""


class DayTable:
    def __init__(self, row: np.dtype[np.void], fill: Callable[[int], Rows]) -> None:
        self._fill = fill
        self._room: tuple[int, Rows, set[int]] = 0, np.empty((0, BLOCK_DAYS), row), set()
        """The number of the first block, the blocks, and which of them are filled."""

    def blocks(self, first: int, last: int) -> Rows:
        """The days of these blocks and those between, in one piece."""
        start, rows, filled = self._room
        if first < start or last >= start + len(rows):
            rows = np.empty((_ROOM_BEFORE + last - first + _ROOM_AFTER, BLOCK_DAYS), rows.dtype)
            start, _, filled = self._room = first - _ROOM_BEFORE, rows, set()
        for block in set(range(first, last + 1)) - filled:
            rows[block - start] = self._fill(block)
            filled.add(block)
        return rows[first - start : last + 1 - start].reshape(-1)


def astronomy_table(ephemeris: str, wobbles: bool) -> DayTable:
    """A JPL file may change, so its table is not shared."""
    return _built_in_astronomy(wobbles) if ephemeris == "builtin" else _astronomy_table(ephemeris, wobbles)


def _astronomy_table(ephemeris: str, wobbles: bool) -> DayTable:
    def fill(block: int) -> Rows:
        days = daily_astronomy(ephemeris, block)
        if wobbles:
            days["wobble_rad"] = wobble_rad(days["number"] * DAY_S)
        return days

    return DayTable(DAY, fill)


_built_in_astronomy = lru_cache(partial(_astronomy_table, "builtin"))


@lru_cache(_WEATHERS_KEPT)
def weather_table(
    weather: Outlook, fixed_f107: float | None, fixed_ap: float | None, cooling: bool, ap_history: bool
) -> DayTable:
    def fill(block: int) -> Rows:
        days = np.zeros(BLOCK_DAYS, DAY_WEATHER)
        numbers = block * BLOCK_DAYS + np.arange(BLOCK_DAYS)
        f107, f107_mean, ap = msis_indices(weather, block * BLOCK_DAYS, BLOCK_DAYS)
        if fixed_f107 is not None:
            f107 = f107_mean = np.full(BLOCK_DAYS, fixed_f107)
        if fixed_ap is not None:
            ap = np.full(BLOCK_DAYS, fixed_ap)
        days["flux_sfu"] = f107_mean
        days["drivers"] = drivers(numbers, f107, f107_mean, ap)
        if cooling:
            days["drivers"] = cooled(days["drivers"], numbers, f107_mean)
        if ap_history:
            days["storm_driver"] = ap_driver(felt_ap(weather, block * BLOCK_DAYS, BLOCK_DAYS))
        return days

    return DayTable(DAY_WEATHER, fill)
