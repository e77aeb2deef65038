"""The ground's forecast of the orbit from the last frame that it heard: the track, the passes, and those missed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netsail.output.geography import earth_fixed, places_deg
from subsystems.comms.ground_stations import Station
from twin.astro.coasting import coasted
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, HOUR_S
from twin.core.arrays import Floats, true_runs

_SCAN_S = 30.0
_BLOCK_S = 2 * HOUR_S
_LONGEST_PASS_S = 1200.0
_SURE_PASS_S = 180.0
_GRACE_S = 120.0
"""A pass counts as missed only if it is so long, and so long over, that no small error of the forecast explains it."""
_TRUSTED_S = 2 * DAY_S
_FALLING_M = EARTH_RADIUS_M + 220e3
"""Below this, a forecast without drag is soon a whole pass out."""


class Pass(NamedTuple):
    start_s: float
    stop_s: float
    station: int
    elevation_deg: float
    """The highest."""


@dataclass(frozen=True)
class Forecast:
    """It has the Earth's flattening, and neither drag nor burns."""

    epoch_s: float
    time_s: float
    state_gcrf: Floats

    def states_at(self, times_s: Floats) -> Floats:
        return coasted(self.state_gcrf[None], np.array([self.epoch_s + self.time_s]), times_s - self.time_s)

    def track(self, times_s: Floats) -> list[list[float]]:
        return places_deg(self.states_at(times_s)[:, :3], self.epoch_s + times_s)

    def passes(self, stations: Sequence[Station], start_s: float, stop_s: float) -> list[Pass]:
        """Above each station's mask and within its reach, to half a minute."""
        times_s = np.arange(start_s // _SCAN_S, stop_s / _SCAN_S) * _SCAN_S
        r_fixed = earth_fixed(self.states_at(times_s)[:, :3], self.epoch_s + times_s)
        found = []
        for number, station in enumerate(stations):
            sight = r_fixed - np.array(station.r_fixed)
            range_m = np.linalg.norm(sight, axis=1)
            sines = sight @ np.array(station.up_fixed) / range_m
            for first, end in true_runs((sines >= station.sin_mask) & (range_m <= station.reach_m)):
                highest_deg = math.degrees(math.asin(min(1.0, sines[first:end].max())))
                rise_s, set_s = float(times_s[first]) - _SCAN_S / 2, float(times_s[end - 1]) + _SCAN_S / 2
                found.append(Pass(rise_s, set_s, number, highest_deg))
        return sorted(found)


class Silence:
    """The passes that should bring the next signal, after a frame that was the last of a contact."""

    def __init__(self, forecast: Forecast, stations: Sequence[Station], excused: int) -> None:
        self._forecast = forecast
        self._stations = stations
        self._excused = excused
        self._scanned_s = forecast.time_s + _GRACE_S
        self._expected: list[Pass] = []
        is_falling = np.linalg.norm(forecast.state_gcrf[:3]) < _FALLING_M
        self._trusted_s = forecast.time_s + (0.0 if is_falling else _TRUSTED_S)

    @property
    def next_check_s(self) -> float:
        """No pass is missed before then."""
        trusted = self._scanned_s < self._trusted_s
        scan_s = self._scanned_s + _SURE_PASS_S + _GRACE_S if trusted else math.inf
        return min([scan_s, *(each.stop_s + _GRACE_S for each in self._expected)])

    def missed_by(self, time_s: float) -> Iterator[tuple[float, Pass]]:
        """If it lasts until then: each pass that has not been given yet, after the time when it counts as missed."""
        while (due_s := self.next_check_s) <= time_s:
            if overdue := [each for each in self._expected if each.stop_s + _GRACE_S == due_s]:
                self._expected.remove(overdue[0])
                self._excused -= 1
                if self._excused < 0:
                    yield due_s, overdue[0]
            else:
                self._scan()

    def _scan(self) -> None:
        start_s, self._scanned_s = self._scanned_s, self._scanned_s + _BLOCK_S
        passes = self._forecast.passes(
            self._stations, start_s - 2 * _SCAN_S, self._scanned_s + _LONGEST_PASS_S
        )
        self._expected += [
            each
            for each in passes
            if start_s <= each.start_s < self._scanned_s and each.stop_s - each.start_s >= _SURE_PASS_S
        ]
