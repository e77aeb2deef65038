"""A craft's true path at any time, from the samples that a run has kept.

Samples may lie many orbits apart, so what is interpolated is the mean elements, which change slowly.
"""

from __future__ import annotations

import cmath
import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from twin.astro.elements import Elements
from twin.astro.frames import teme_to_gcrf
from twin.astro.mean_elements import mean_elements, osculating_state, secular_rates
from twin.astro.time import format_utc, parse_utc
from twin.core.errors import InputError, suggest
from twin.geometry.vectors import Mat, Vec, cross, diagonal, product, transposed, vec

if TYPE_CHECKING:
    import pandas as pd

_UPSIDE_DOWN = diagonal(1.0, -1.0, -1.0)


class FlownPath:
    def __init__(self, samples: pd.DataFrame, epoch_s: float) -> None:
        self.craft = str(samples["craft"].iloc[0])
        self.epoch_s = epoch_s
        self.times_s = samples["time_s"].to_numpy()
        self._r = samples[[f"{axis}_gcrf_km" for axis in "xyz"]].to_numpy() * 1e3
        self._v = samples[[f"v{axis}_gcrf_km_s" for axis in "xyz"]].to_numpy() * 1e3
        self._ends = lru_cache(1)(self._read_ends)

    @staticmethod
    def of(truth: pd.DataFrame, epoch: str, craft: str | None = None) -> FlownPath:
        """Of the first craft, unless one is named."""
        names = truth["craft"]
        if craft is not None and not (names == craft).any():
            raise InputError("craft", f"the run has no craft {craft!r}", suggest(craft, names.unique()))
        return FlownPath(truth[names == (craft or names.iloc[0])], parse_utc(epoch))

    def state_at(self, time_s: float) -> tuple[Vec, Vec]:
        """In GCRF. A time before the first sample is reached from the first two."""
        if not -1e-3 <= time_s <= self.times_s[-1] + 1e-3:
            span = " to ".join(format_utc(self.epoch_s + end_s) for end_s in (0.0, self.times_s[-1]))
            raise InputError(f"{time_s:g} s", "this is outside the flight", f"Give a time from {span}.")
        index = int(np.clip(np.searchsorted(self.times_s, time_s) - 1, 0, len(self.times_s) - 2))
        to_gcrf, before, after = self._ends(index)
        start_s, end_s = self.times_s[index : index + 2].tolist()
        r, v = osculating_state(
            _between(before, after, end_s - start_s, (time_s - start_s) / (end_s - start_s))
        )
        return to_gcrf @ r, to_gcrf @ v

    def _read_ends(self, index: int) -> tuple[Mat, Elements, Elements]:
        """In a frame about the pole in which the orbit is prograde, so that no longitude is singular."""
        to_gcrf = teme_to_gcrf(self.epoch_s + self.times_s[index])
        if cross(vec(self._r[index]), vec(self._v[index])).z < 0:
            to_gcrf = product(to_gcrf, _UPSIDE_DOWN)
        back = transposed(to_gcrf)
        before, after = (
            mean_elements(back @ vec(self._r[i]), back @ vec(self._v[i])) for i in (index, index + 1)
        )
        return to_gcrf, before, after


def _between(before: Elements, after: Elements, span_s: float, share: float) -> Elements:
    """Straight lines, but for the mean longitude, which bends as the period changes."""

    def blend(first: complex, last: complex) -> complex:
        return first + (last - first) * share

    ends = before, after
    longitudes = [each.raan_rad + each.arg_perigee_rad + each.mean_anomaly_rad for each in ends]
    sweeps = [span_s * float(sum(secular_rates(*each[:3]))) for each in ends]
    swept = sum(sweeps) / 2 + math.remainder(longitudes[1] - longitudes[0] - sum(sweeps) / 2, math.tau)
    longitude = longitudes[0] + swept * share - (sweeps[1] - sweeps[0]) / 2 * share * (1 - share)
    perigee = blend(*(cmath.rect(each.eccentricity, each.raan_rad + each.arg_perigee_rad) for each in ends))
    node = before.raan_rad + math.remainder(after.raan_rad - before.raan_rad, math.tau) * share
    return Elements(
        blend(before.semi_major_axis_m, after.semi_major_axis_m).real,
        abs(perigee),
        blend(before.inclination_rad, after.inclination_rad).real,
        node,
        cmath.phase(perigee) - node,
        (longitude - cmath.phase(perigee)) % math.tau,
    )
