"""A craft's true path at any time, from the samples that a run has kept.

Samples may lie many orbits apart, so what is interpolated is the mean elements, which change slowly.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from netsail.output.exports.burns import find_burns
from twin.astro.coasting import coasted, prograde_frames, turned_states
from twin.astro.constants import EARTH_RADIUS_M
from twin.astro.mean_elements import secular_rates
from twin.astro.mean_tables import mean_table, osculating_table
from twin.astro.time import format_utc, parse_utc
from twin.core.arrays import Floats
from twin.core.errors import InputError, suggest
from twin.geometry.vectors import Vec, vec

if TYPE_CHECKING:
    import pandas as pd

_STATE = [*(f"{axis}_gcrf_km" for axis in "xyz"), *(f"v{axis}_gcrf_km_s" for axis in "xyz")]
_AT_ONCE = 100_000
_IN_THE_AIR_M = EARTH_RADIUS_M + 200e3
_CLOSE_S = 30.0

Indices = NDArray[np.intp]


class FlownPath:
    def __init__(self, samples: pd.DataFrame, epoch_s: float, start_s: float = 0.0) -> None:
        """`start_s` is the craft's release, which in a fleet may be long after the epoch."""
        self.samples = samples
        self.craft = str(samples["craft"].iloc[0])
        self.epoch_s = epoch_s
        self.times_s = samples["time_s"].to_numpy()
        if len(samples) < 2:
            raise InputError("the run", "it ended before its path was sampled twice", "Fly it for longer.")
        self._states = samples[_STATE].to_numpy() * 1e3
        self.start_s = start_s
        self.stop_s = float(self.times_s[-1])
        self.burns = find_burns(samples)
        self._mark_burns()

    @staticmethod
    def of(truth: pd.DataFrame, summary: dict[str, Any], craft: str | None = None) -> FlownPath:
        """Of the first craft, unless one is named."""
        names = truth["craft"]
        if craft is not None and not (names == craft).any():
            raise InputError("craft", f"the run has no craft {craft!r}", suggest(craft, names.unique()))
        craft = craft or names.iloc[0]
        epoch_s = parse_utc(summary["epoch"])
        starts = [phase["start"] for phase in summary["phases"] if phase["craft"] == craft]
        released_s = parse_utc(starts[0]) - epoch_s if starts and "fleet" in summary else 0.0
        return FlownPath(truth[names == craft], epoch_s, round(released_s, 3))

    def check(self, time_s: float) -> None:
        if not self.start_s - 1e-3 <= time_s <= self.stop_s + 1e-3:
            span = " to ".join(format_utc(self.epoch_s + end_s) for end_s in (self.start_s, self.stop_s))
            when = f"{time_s:g} s" + (f" ({format_utc(self.epoch_s + time_s)})" if abs(time_s) < 1e10 else "")
            raise InputError(when, "this is outside the flight", f"Give a time from {span}.")

    def state_at(self, time_s: float) -> tuple[Vec, Vec]:
        """In GCRF."""
        self.check(time_s)
        r, v = self.states_at(np.array([time_s])).reshape(2, 3)
        return vec(r), vec(v)

    def states_at(self, times_s: Floats) -> Floats:
        """In GCRF, with shape (n, 6). A time before the first sample is reached from the first two."""
        parts = np.array_split(times_s, len(times_s) // _AT_ONCE + 1)
        return np.concatenate([self._interpolated(part) for part in parts])

    def coasted(self, from_s: Floats, to_s: Floats) -> Floats:
        """Where it would be at each of the second times, had it not thrust since the first. They must be close."""
        return coasted(self.states_at(from_s), self.epoch_s + from_s, to_s - from_s)

    def _interpolated(self, times_s: Floats) -> Floats:
        index = np.clip(np.searchsorted(self.times_s, times_s) - 1, 0, len(self.times_s) - 2)
        span_s = self.times_s[index + 1] - self.times_s[index]
        share = (times_s - self.times_s[index]) / span_s
        falling = (np.linalg.norm(self._states[index, :3], axis=1) < _IN_THE_AIR_M) & (span_s <= _CLOSE_S)
        states = np.empty((len(times_s), 6))
        for rows, method in (falling, self._by_cubics), (~falling, self._by_elements):
            states[rows] = method(index[rows], span_s[rows], share[rows])
        return states

    def _by_elements(self, index: Indices, span_s: Floats, share: Floats) -> Floats:
        firsts, which = np.unique(index, return_inverse=True)
        to_gcrf = prograde_frames(self._states[firsts], self.epoch_s + self.times_s[firsts])
        before, after = (
            mean_table(turned_states(to_gcrf.mT, self._states[rows])) for rows in (firsts, firsts + 1)
        )
        return turned_states(
            to_gcrf[which], osculating_table(_between(before[which], after[which], span_s, share))
        )

    def _by_cubics(self, index: Indices, span_s: Floats, share: Floats) -> Floats:
        """Hermite's, for a fall through the air, which has no orbit to speak of."""
        before, after, along = self._states[index], self._states[index + 1], share[:, None]
        states = before + (after - before) * along
        chord_m = after[:, :3] - before[:, :3]
        early_m, late_m = (end[:, 3:] * span_s[:, None] - chord_m for end in (before, after))
        states[:, :3] += along * (1 - along) * (early_m * (1 - along) - late_m * along)
        return states

    def _mark_burns(self) -> None:
        """Add a sample at each ignition and cut-off that fell between two, so that no burn leaks into a coast."""
        edges_s = np.array([(burn.start_s, burn.stop_s) for burn in self.burns]).reshape(-1, 2)
        rows = np.array([(burn.first, burn.last) for burn in self.burns], int).reshape(-1, 2)
        new = np.abs(edges_s - self.times_s[rows]) > 1e-4
        edges_s, rows = edges_s[new], rows[new]
        states = coasted(self._states[rows], self.epoch_s + self.times_s[rows], edges_s - self.times_s[rows])
        places = np.searchsorted(self.times_s, edges_s)
        self.times_s = np.insert(self.times_s, places, edges_s)
        self._states = np.insert(self._states, places, states, axis=0)


def _between(before: Floats, after: Floats, span_s: Floats, share: Floats) -> Floats:
    """Straight lines, but for the mean longitude, which bends as the period changes. A row is an `Elements`."""

    def blend(first: Floats, last: Floats) -> Floats:
        return first + (last - first) * share

    def shortest(angle_rad: Floats) -> Floats:
        return (angle_rad + math.pi) % math.tau - math.pi

    ends = before.T, after.T
    axes_m, _, tilts, nodes, _, _ = zip(*ends, strict=True)
    longitudes = [each[3:].sum(axis=0) for each in ends]
    sweeps = [span_s * sum(secular_rates(*each[:3])) for each in ends]
    swept = sum(sweeps) / 2 + shortest(longitudes[1] - longitudes[0] - sum(sweeps) / 2)
    longitude = longitudes[0] + swept * share - (sweeps[1] - sweeps[0]) / 2 * share * (1 - share)
    perigee = blend(*(each[1] * np.exp(1j * (each[3] + each[4])) for each in ends))
    node = nodes[0] + shortest(nodes[1] - nodes[0]) * share
    anomaly = (longitude - np.angle(perigee)) % math.tau
    return np.column_stack(
        [blend(*axes_m), abs(perigee), blend(*tilts), node, np.angle(perigee) - node, anomaly]
    )
